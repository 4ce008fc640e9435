//! Interpolation and least squares on a grid of points.

use batten_curves::{CurveError, KnotPlacement, NurbsCurve, Parameters};
use nalgebra::Point3;

use super::{Blend, Spacing};
use crate::check::check_point;
use crate::{Direction, Modeller, NurbsSurface, SurfaceError};

/// Options of [`NurbsSurface::interpolate`] and [`NurbsSurface::approximate`].
#[derive(Clone, Debug, PartialEq)]
pub struct GridFit {
    spacings: [Spacing; 2],
}

impl GridFit {
    /// An open surface of these degrees, with chord-length parameters. A degree is lowered if
    /// there are too few points for it.
    pub fn degrees(in_u: usize, in_v: usize) -> Self {
        Self { spacings: [in_u, in_v].map(Spacing::new) }
    }

    /// An open bicubic with chord-length parameters.
    pub fn cubic() -> Self {
        Self::degrees(3, 3)
    }

    /// Makes one direction periodic. Its first points may be repeated last.
    pub fn with_closed(mut self, direction: Direction, closed: bool) -> Self {
        self.spacings[direction as usize].closed = closed;
        self
    }

    /// Sets how one parameter advances. Distances are means over the grid.
    pub fn with_parameters(mut self, direction: Direction, parameters: Parameters) -> Self {
        self.spacings[direction as usize].parameters = Some(parameters);
        self
    }

    /// Sets where the knots of one open direction lie, in an interpolation.
    pub fn with_knot_placement(mut self, direction: Direction, placement: KnotPlacement) -> Self {
        self.spacings[direction as usize].knots = Some(placement);
        self
    }
}

impl Default for GridFit {
    fn default() -> Self {
        Self::cubic()
    }
}

fn transposed(rows: &[impl AsRef<[Point3<f64>]>]) -> Vec<Vec<Point3<f64>>> {
    let width = rows.first().map_or(0, |row| row.as_ref().len());
    (0..width).map(|i| rows.iter().map(|row| row.as_ref()[i]).collect()).collect()
}

/// The rows, checked, and without the repeats of a closed direction.
fn lattice(
    rows: &[impl AsRef<[Point3<f64>]>],
    options: &GridFit,
) -> Result<Vec<Vec<Point3<f64>>>, SurfaceError> {
    for (index, row) in rows.iter().map(AsRef::as_ref).enumerate() {
        let expected = rows[0].as_ref().len();
        if row.len() != expected {
            return Err(SurfaceError::RowLength { index, expected, found: row.len() });
        }
        if let Some(place) = row.iter().position(|point| check_point("", point).is_err()) {
            return Err(
                CurveError::NotFinite { what: "point", index: index * expected + place }.into()
            );
        }
    }
    let [along_u, along_v] = &options.spacings;
    let mut columns = transposed(rows);
    along_u.drop_repeat(&mut columns);
    let mut rows = transposed(&columns);
    along_v.drop_repeat(&mut rows);
    Ok(rows)
}

impl NurbsSurface {
    /// The B-spline surface through a grid of points, in linear time. Each row runs along u, and
    /// may be one point repeated, which makes a pole. The domain is the unit square unless
    /// parameters are given.
    ///
    /// A direction whose parameters and knots are not set gets a tamer cubic if it would swing
    /// among uneven steps, as a [loft](crate::loft) does.
    pub fn interpolate(
        rows: &[impl AsRef<[Point3<f64>]>],
        options: GridFit,
    ) -> Result<Self, SurfaceError> {
        Modeller::new().interpolate_surface(rows, options)
    }

    /// The B-spline surface with `control_points` along u and v that is nearest to a grid of
    /// points, by least squares along the rows and then across them. It keeps the corners.
    pub fn approximate(
        rows: &[impl AsRef<[Point3<f64>]>],
        control_points: [usize; 2],
        options: GridFit,
    ) -> Result<Self, SurfaceError> {
        Modeller::new().approximate_surface(rows, control_points, options)
    }
}

impl Modeller {
    /// [`NurbsSurface::interpolate`].
    pub fn interpolate_surface(
        &self,
        rows: &[impl AsRef<[Point3<f64>]>],
        options: GridFit,
    ) -> Result<NurbsSurface, SurfaceError> {
        let (rows, [along_u, along_v]) = (lattice(rows, &options)?, &options.spacings);
        // The pass across the rows costs as much as that along them.
        self.progress.announce(2 * rows.len());
        let along_v = Blend::across("rows", &rows, &[None, None], along_v)?;
        let along_u = Blend::across("columns", &transposed(&rows), &[None, None], along_u)?;
        let curves = rows.iter().map(|row| {
            self.progress.advance(1)?;
            Ok::<_, SurfaceError>(along_u.curve(row, [None; 2])?)
        });
        let surface = along_v.skin(&curves.collect::<Result<Vec<_>, _>>()?)?;
        self.progress.advance(rows.len())?;
        Ok(surface)
    }

    /// [`NurbsSurface::approximate`].
    pub fn approximate_surface(
        &self,
        rows: &[impl AsRef<[Point3<f64>]>],
        control_points: [usize; 2],
        options: GridFit,
    ) -> Result<NurbsSurface, SurfaceError> {
        let (rows, [along_u, along_v]) = (lattice(rows, &options)?, &options.spacings);
        let vs = along_v.assign("rows", &rows)?;
        let us = along_u.assign("columns", &transposed(&rows))?;
        let curves = along_u.approximate(&rows, &us, control_points[0], &self.progress)?;
        let columns = transposed(&curves.iter().map(NurbsCurve::points).collect::<Vec<_>>());
        let columns = along_v.approximate(&columns, &vs, control_points[1], &self.progress)?;
        NurbsSurface::from_rows(Direction::V, &columns, curves[0].knots().clone())
    }
}
