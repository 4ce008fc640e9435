//! Points, planes, curves and surfaces.

use std::fmt::Display;
use std::io;

use nalgebra::Vector3;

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
    pub fn point(&mut self, coordinates: &[f64]) -> io::Result<Id> {
        add!(self, "CARTESIAN_POINT('',{})", reals(coordinates))
    }

    fn direction(&mut self, direction: Vector3<f64>) -> io::Result<Id> {
        add!(self, "DIRECTION('',{})", reals(direction.normalize().as_slice()))
    }

    /// A frame with this z axis.
    pub fn placement(&mut self, origin: [f64; 3], z: Vector3<f64>) -> io::Result<Id> {
        let x = Vector3::ith(z.iamin(), 1.0);
        let x = x - z * (x.dot(&z) / z.norm_squared());
        let (origin, z, x) = (self.point(&origin)?, self.direction(z)?, self.direction(x)?);
        add!(self, "AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
    }

    pub fn plane(&mut self, origin: [f64; 3], normal: [f64; 3]) -> io::Result<Id> {
        let placement = self.placement(origin, normal.into())?;
        add!(self, "PLANE('',{placement})")
    }

    /// The endless line through two points, whose parameter is the distance from the first.
    pub fn line(&mut self, from: [f64; 3], to: [f64; 3]) -> io::Result<Id> {
        let direction = self.direction(Vector3::from(to) - Vector3::from(from))?;
        let (origin, step) = (self.point(&from)?, add!(self, "VECTOR('',{direction},1.)")?);
        add!(self, "LINE('',{origin},{step})")
    }

    /// A curve in space, or with `dimensions` 2 in a parameter plane.
    pub fn curve(&mut self, curve: &Spline, dimensions: usize) -> io::Result<Id> {
        let points = curve.points.iter().map(|point| self.point(&point[..dimensions]));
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

    pub fn surface(&mut self, surface: &Spline) -> io::Result<Id> {
        let points = surface.points.iter().map(|point| self.point(point));
        let points = points.collect::<io::Result<Vec<_>>>()?;
        let (u, v) = (&surface.bases[0], &surface.bases[1]);
        let [closed_u, closed_v] = [0, 1].map(|direction| logical(surface.is_closed(direction)));
        let ((times_u, knots_u), (times_v, knots_v)) = (knot_lists(u), knot_lists(v));
        let (degree_u, degree_v, points) = (u.degree, v.degree, table(&points, u.point_count()));
        let net = format_args!(
            "{degree_u},{degree_v},{points},\n.UNSPECIFIED.,{closed_u},{closed_v},.F."
        );
        let knots = format_args!("{times_u},{times_v},\n{knots_u},\n{knots_v},.UNSPECIFIED.");
        match &surface.weights {
            None => add!(self, "B_SPLINE_SURFACE_WITH_KNOTS('',{net},{knots})"),
            Some(weights) => add!(
                self,
                "(BOUNDED_SURFACE()B_SPLINE_SURFACE({net})\nB_SPLINE_SURFACE_WITH_KNOTS({knots})\n\
                 GEOMETRIC_REPRESENTATION_ITEM()\n\
                 RATIONAL_B_SPLINE_SURFACE({})\nREPRESENTATION_ITEM('')SURFACE())",
                table(&weights.iter().copied().map(Real).collect::<Vec<_>>(), u.point_count())
            ),
        }
    }
}

/// A net in which u varies fastest, as one line for each u.
fn table<T: Display>(items: &[T], in_u: usize) -> impl Display {
    List((0..in_u).map(move |i| {
        std::fmt::from_fn(move |f| write!(f, "\n{}", List(items[i..].iter().step_by(in_u))))
    }))
}
