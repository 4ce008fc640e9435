//! Interpolation and least squares on a grid of points.

use batten_curves::{Approximation, Bounds, CurveError, Interpolation, NurbsCurve, Parameters};
use nalgebra::Point3;
use rayon::prelude::*;

use crate::check::check_point;
use crate::{Direction, NurbsSurface, SurfaceError};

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
        self.spacings[direction as usize].parameters = parameters;
        self
    }
}

impl Default for GridFit {
    fn default() -> Self {
        Self::cubic()
    }
}

/// How a surface passes across a series of rows or curves.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spacing {
    pub degree: usize,
    pub closed: bool,
    pub parameters: Parameters,
}

impl Spacing {
    pub fn new(degree: usize) -> Self {
        Self { degree, closed: false, parameters: Parameters::Chord }
    }

    /// The parameter of each of `rows`, which are called `what`; if closed, one more for the return.
    pub fn assign(
        &self,
        what: &'static str,
        rows: &[Vec<Point3<f64>>],
    ) -> Result<Vec<f64>, SurfaceError> {
        let (needed, found) = (2 + usize::from(self.closed), rows.len());
        if found < needed {
            return Err(CurveError::TooFew { what, needed, found }.into());
        }
        let count = found + usize::from(self.closed);
        let resolution = Bounds::of(rows.iter().flatten()).resolution();
        let mut parameters = vec![0.0];
        for index in 1..count {
            let distance = mean_distance(&rows[index - 1], &rows[index % found]);
            if distance <= resolution {
                return Err(SurfaceError::Repeated { what, indices: [index - 1, index % found] });
            }
            let step = match self.parameters {
                Parameters::Chord => distance,
                Parameters::Centripetal => distance.sqrt(),
                _ => 1.0,
            };
            parameters.push(parameters[index - 1] + step);
        }
        match &self.parameters {
            Parameters::Given(given) if given.len() == count => Ok(given.clone()),
            Parameters::Given(given) => {
                Err(CurveError::Count { what: "parameters", expected: count, found: given.len() }
                    .into())
            }
            _ => Ok(parameters.iter().map(|t| t / parameters[count - 1]).collect()),
        }
    }

    /// Drops the last of closed `rows` if it is the first again.
    pub fn drop_repeat(&self, rows: &mut Vec<Vec<Point3<f64>>>) {
        if let (true, [first, .., last]) = (self.closed, &rows[..])
            && mean_distance(first, last) <= Bounds::of(rows.iter().flatten()).resolution()
        {
            rows.pop();
        }
    }

    fn degree_for(&self, points: usize) -> usize {
        if self.closed { self.degree } else { self.degree.min(points.max(2) - 1) }
    }

    /// `points`, with the first again if closed.
    fn round(&self, points: &[Point3<f64>]) -> Vec<Point3<f64>> {
        [points, &points[..usize::from(self.closed)]].concat()
    }

    /// The clamped curve through `points`, whose knots depend on `parameters` alone.
    pub fn interpolate(
        &self,
        points: &[Point3<f64>],
        parameters: &[f64],
    ) -> Result<NurbsCurve<3>, CurveError> {
        let options = Interpolation::degree(self.degree_for(points.len()))
            .with_closed(self.closed)
            .with_parameters(Parameters::Given(parameters.to_vec()));
        Ok(NurbsCurve::interpolate(&self.round(points), options)?.clamped())
    }

    /// The surface through `curves`, which share their knots and weights and run along u.
    pub fn skin(
        &self,
        curves: &[NurbsCurve<3>],
        parameters: &[f64],
    ) -> Result<NurbsSurface, SurfaceError> {
        let column = |i: usize| {
            let points: Vec<_> = curves.iter().map(|curve| curve.points()[i]).collect();
            self.interpolate(&points, parameters)
        };
        let columns = (0..curves[0].points().len()).map(column).collect::<Result<Vec<_>, _>>()?;
        NurbsSurface::from_rails(&curves[0], &columns)
    }

    /// Curves of `count` control points on common knots, each near one of `rows`.
    fn approximate(
        &self,
        rows: &[Vec<Point3<f64>>],
        parameters: &[f64],
        count: usize,
    ) -> Result<Vec<NurbsCurve<3>>, CurveError> {
        let fit = |row: &Vec<Point3<f64>>, options: &Approximation| {
            let options = options.clone().with_parameters(Parameters::Given(parameters.to_vec()));
            Ok(NurbsCurve::approximate(&self.round(row), options)?.into_curve().clamped())
        };
        let mut options = Approximation::control_points(count)
            .with_degree(self.degree_for(count))
            .with_closed(self.closed);
        if !self.closed {
            // An open fit chooses its knots by its points, so one row chooses for all.
            options = Approximation::knots(fit(&rows[rows.len() / 2], &options)?.knots().clone());
        }
        let curves: Vec<_> = rows.par_iter().map(|row| fit(row, &options)).collect();
        curves.into_iter().collect()
    }
}

fn mean_distance(a: &[Point3<f64>], b: &[Point3<f64>]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).norm()).sum::<f64>() / a.len() as f64
}

fn transposed(rows: &[impl AsRef<[Point3<f64>]>]) -> Vec<Vec<Point3<f64>>> {
    let width = rows.first().map_or(0, |row| row.as_ref().len());
    (0..width).map(|i| rows.iter().map(|row| row.as_ref()[i]).collect()).collect()
}

/// Rows of equal length without the repeats of a closed direction, and the parameters both ways.
struct Lattice {
    rows: Vec<Vec<Point3<f64>>>,
    parameters: [Vec<f64>; 2],
}

impl Lattice {
    fn new(rows: &[impl AsRef<[Point3<f64>]>], options: &GridFit) -> Result<Self, SurfaceError> {
        for (index, row) in rows.iter().map(AsRef::as_ref).enumerate() {
            let expected = rows[0].as_ref().len();
            if row.len() != expected {
                return Err(SurfaceError::RowLength { index, expected, found: row.len() });
            }
            if let Some(place) = row.iter().position(|point| check_point("", point).is_err()) {
                return Err(CurveError::NotFinite {
                    what: "point",
                    index: index * expected + place,
                }
                .into());
            }
        }
        let [along_u, along_v] = &options.spacings;
        let mut columns = transposed(rows);
        along_u.drop_repeat(&mut columns);
        let mut rows = transposed(&columns);
        along_v.drop_repeat(&mut rows);
        let vs = along_v.assign("rows", &rows)?;
        Ok(Self { parameters: [along_u.assign("columns", &transposed(&rows))?, vs], rows })
    }
}

impl NurbsSurface {
    /// The B-spline surface through a grid of points, in linear time. Each row runs along u, and
    /// may be one point repeated, which makes a pole. The domain is the unit square unless
    /// parameters are given.
    pub fn interpolate(
        rows: &[impl AsRef<[Point3<f64>]>],
        options: GridFit,
    ) -> Result<Self, SurfaceError> {
        let Lattice { rows, parameters: [us, vs] } = Lattice::new(rows, &options)?;
        let [along_u, along_v] = &options.spacings;
        let curves = rows.iter().map(|row| along_u.interpolate(row, &us));
        along_v.skin(&curves.collect::<Result<Vec<_>, _>>()?, &vs)
    }

    /// The B-spline surface with `control_points` along u and v that is nearest to a grid of
    /// points, by least squares along the rows and then across them. It keeps the corners.
    pub fn approximate(
        rows: &[impl AsRef<[Point3<f64>]>],
        control_points: [usize; 2],
        options: GridFit,
    ) -> Result<Self, SurfaceError> {
        let Lattice { rows, parameters: [us, vs] } = Lattice::new(rows, &options)?;
        let [along_u, along_v] = &options.spacings;
        let curves = along_u.approximate(&rows, &us, control_points[0])?;
        let columns = transposed(&curves.iter().map(NurbsCurve::points).collect::<Vec<_>>());
        let columns = along_v.approximate(&columns, &vs, control_points[1])?;
        Self::from_rows(Direction::V, &columns, curves[0].knots().clone())
    }
}
