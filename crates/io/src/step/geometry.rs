//! Points, frames, curves and surfaces.

use std::fmt::Display;
use std::io::{self, Write};

use batten_surfaces::{AnalyticCurve, AnalyticSurface, Placement};
use nalgebra::{Affine3, Point3, Vector3};
use rayon::prelude::*;

use super::file::{File, Id, List, add, logical};
use crate::print::Real;
use crate::spline::{Basis, Spline};

fn reals(values: &[f64]) -> impl Display {
    List(values.iter().copied().map(Real))
}

/// The multiplicities of the distinct knots, and those knots.
fn knot_lists(basis: &Basis) -> (impl Display, impl Display) {
    let (knots, times): (Vec<_>, Vec<_>) = basis.breaks().map(|(t, n)| (Real(t), n)).unzip();
    (List(times), List(knots))
}

impl File<'_, '_> {
    fn coordinates(&mut self, coordinates: &[f64]) -> io::Result<Id> {
        add!(self, "CARTESIAN_POINT('',{})", reals(coordinates))
    }

    fn control_point(&mut self, coordinates: &[f64]) -> io::Result<Id> {
        if let Some(&id) = self.shared_points.get(&key(coordinates)) {
            return Ok(id);
        }
        let id = self.coordinates(coordinates)?;
        self.shared_points.insert(key(coordinates), id);
        Ok(id)
    }

    pub fn point(&mut self, point: &Point3<f64>) -> io::Result<Id> {
        self.coordinates(&self.up.point_to_file(point))
    }

    fn direction(&mut self, direction: &Vector3<f64>) -> io::Result<Id> {
        add!(self, "DIRECTION('',{})", reals(&self.up.vector_to_file(direction)))
    }

    fn frame(&mut self, origin: &Point3<f64>, [z, x]: [Vector3<f64>; 2]) -> io::Result<Id> {
        let (origin, z, x) = (self.point(origin)?, self.direction(&z)?, self.direction(&x)?);
        add!(self, "AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
    }

    fn placement(&mut self, placement: &Placement) -> io::Result<Id> {
        self.frame(&placement.origin(), [placement.z(), placement.x()])
    }

    /// The frame that a rigid motion takes the file's own axes to.
    pub fn motion(&mut self, motion: &Affine3<f64>) -> io::Result<Id> {
        let axes =
            [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]].map(|axis| self.up.to_memory::<Vector3<f64>>(axis));
        self.frame(&(motion * Point3::origin()), axes.map(|axis| motion * axis))
    }

    pub fn analytic_curve(&mut self, curve: &AnalyticCurve) -> io::Result<Id> {
        let (kind, placement, sizes) = match *curve {
            AnalyticCurve::Line { axis } => {
                let direction = self.direction(&axis.direction())?;
                let (origin, step) =
                    (self.point(&axis.origin())?, add!(self, "VECTOR('',{direction},1.)")?);
                return add!(self, "LINE('',{origin},{step})");
            }
            AnalyticCurve::Circle { placement, radius } => ("CIRCLE", placement, vec![radius]),
            AnalyticCurve::Ellipse { placement, radii } => ("ELLIPSE", placement, radii.to_vec()),
        };
        self.placed(kind, &placement, &sizes, "")
    }

    pub fn analytic_surface(&mut self, surface: &AnalyticSurface) -> io::Result<Id> {
        let (kind, sizes, last) = match *surface {
            AnalyticSurface::Plane { .. } => ("PLANE", vec![], ""),
            AnalyticSurface::Cylinder { radius, .. } => ("CYLINDRICAL_SURFACE", vec![radius], ""),
            AnalyticSurface::Cone { radius, half_angle, .. } => {
                ("CONICAL_SURFACE", vec![radius, half_angle], "")
            }
            AnalyticSurface::Sphere { radius, .. } => ("SPHERICAL_SURFACE", vec![radius], ""),
            AnalyticSurface::Torus { major_radius: major, minor_radius: minor, .. } => {
                match major < minor {
                    true => ("DEGENERATE_TOROIDAL_SURFACE", vec![major, minor], ",.T."),
                    false => ("TOROIDAL_SURFACE", vec![major, minor], ""),
                }
            }
        };
        self.placed(kind, surface.placement(), &sizes, last)
    }

    fn placed(
        &mut self,
        kind: &str,
        frame: &Placement,
        sizes: &[f64],
        last: &str,
    ) -> io::Result<Id> {
        let frame = self.placement(frame)?;
        let sizes =
            std::fmt::from_fn(|f| sizes.iter().try_for_each(|&size| write!(f, ",{}", Real(size))));
        add!(self, "{kind}('',{frame}{sizes}{last})")
    }

    /// A curve in space, or with `dimensions` 2 in a parameter plane.
    pub fn curve(&mut self, curve: &Spline, dimensions: usize) -> io::Result<Id> {
        let points = curve.points.iter().map(|point| self.control_point(&point[..dimensions]));
        let points = points.collect::<io::Result<Vec<_>>>()?;
        let (basis, closed) = (&curve.bases[0], logical(curve.is_closed(0)));
        let (times, knots) = knot_lists(basis);
        let net = format_args!("{},{},.UNSPECIFIED.,{closed},.F.", basis.degree, List(&points));
        let knots = format_args!("{times},{knots},.UNSPECIFIED.");
        match &curve.weights {
            None => add!(self, "B_SPLINE_CURVE_WITH_KNOTS('',{net},\n{knots})"),
            Some(weights) => add!(
                self,
                "(BOUNDED_CURVE()B_SPLINE_CURVE({net})\nB_SPLINE_CURVE_WITH_KNOTS({knots})\n\
                 CURVE()GEOMETRIC_REPRESENTATION_ITEM()\n\
                 RATIONAL_B_SPLINE_CURVE({})REPRESENTATION_ITEM(''))",
                reals(weights)
            ),
        }
    }

    /// Control points that surfaces have on their borders are written once for all.
    pub fn surfaces(&mut self, surfaces: &[&Spline]) -> io::Result<Vec<Id>> {
        /// So many are printed side by side.
        const BATCH: usize = 32;
        let (mut ids, mut numbered, mut texts) = (Vec::new(), Vec::new(), Vec::new());
        // While one batch is printed, the one before is written and the next is numbered.
        for batch in surfaces.chunks(BATCH).chain([&[][..]; 2]) {
            let write_and_number = || -> io::Result<Vec<Numbered>> {
                texts.into_iter().try_for_each(|text: io::Result<Vec<u8>>| self.append(&text?))?;
                Ok(batch.iter().map(|surface| self.numbered(surface)).collect())
            };
            let next;
            (next, texts) =
                rayon::join(write_and_number, || numbered.par_iter().map(Numbered::text).collect());
            numbered = next?;
            ids.extend(numbered.iter().map(|surface| surface.id));
        }
        Ok(ids)
    }

    fn numbered<'s>(&mut self, surface: &'s Spline) -> Numbered<'s> {
        let (width, count) = (surface.bases[0].point_count(), surface.points.len());
        let (mut points, mut new) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for (k, point) in surface.points.iter().enumerate() {
            let on_border = k < width || k + width >= count || (k + 1) % width < 2;
            let known = on_border.then(|| self.shared_points.get(&key(point)).copied()).flatten();
            let id = known.unwrap_or_else(|| self.reserve());
            if known.is_none() {
                new.push(k);
                self.shared_points.extend(on_border.then(|| (key(point), id)));
            }
            points.push(id);
        }
        Numbered { surface, points, new, id: self.reserve() }
    }
}

/// A point of a parameter plane has no third coordinate, and so never the key of one in space.
fn key(coordinates: &[f64]) -> [u64; 3] {
    [0, 1, 2].map(|k| coordinates.get(k).map_or(u64::MAX, |x| (x + 0.0).to_bits()))
}

/// A surface whose entities have their numbers.
struct Numbered<'a> {
    surface: &'a Spline,
    points: Vec<Id>,
    /// Which of the points are yet to be written.
    new: Vec<usize>,
    id: Id,
}

impl Numbered<'_> {
    fn text(&self) -> io::Result<Vec<u8>> {
        /// About the bytes that a control point takes.
        const POINT: usize = 100;
        let Self { surface, points, new, id } = self;
        let mut out = Vec::with_capacity(POINT * points.len());
        for &k in new {
            let [x, y, z] = surface.points[k].map(Real);
            writeln!(out, "{}=CARTESIAN_POINT('',({x},{y},{z}));", points[k])?;
        }
        let (u, v) = (&surface.bases[0], &surface.bases[1]);
        let [closed_u, closed_v] = [0, 1].map(|direction| logical(surface.is_closed(direction)));
        let ((times_u, knots_u), (times_v, knots_v)) = (knot_lists(u), knot_lists(v));
        let (degree_u, degree_v, points) = (u.degree, v.degree, table(points, u.point_count()));
        let net = format_args!(
            "{degree_u},{degree_v},{points},\n.UNSPECIFIED.,{closed_u},{closed_v},.F."
        );
        let knots = format_args!("{times_u},{times_v},\n{knots_u},\n{knots_v},.UNSPECIFIED.");
        match &surface.weights {
            None => writeln!(out, "{id}=B_SPLINE_SURFACE_WITH_KNOTS('',{net},{knots});"),
            Some(weights) => writeln!(
                out,
                "{id}=(BOUNDED_SURFACE()B_SPLINE_SURFACE({net})\nB_SPLINE_SURFACE_WITH_KNOTS({knots})\n\
                 GEOMETRIC_REPRESENTATION_ITEM()\n\
                 RATIONAL_B_SPLINE_SURFACE({})\nREPRESENTATION_ITEM('')SURFACE());",
                table(&weights.iter().copied().map(Real).collect::<Vec<_>>(), u.point_count())
            ),
        }?;
        Ok(out)
    }
}

/// A net in which u varies fastest, as one line for each u.
fn table<T: Display>(items: &[T], in_u: usize) -> impl Display {
    List((0..in_u).map(move |i| {
        std::fmt::from_fn(move |f| write!(f, "\n{}", List(items[i..].iter().step_by(in_u))))
    }))
}
