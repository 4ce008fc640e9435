//! How a surface bends at a point.

use nalgebra::{Matrix2, Matrix3, Vector2, Vector3};

use crate::axis::across;
use crate::{NurbsSurface, Side};

/// Within this share of the domain of a pole, rounding spoils the usual formula more than taking
/// the pole's own curvature does.
const NEAR_POLE: f64 = 1e-5;
/// Curves through a pole whose curvatures are fitted.
const MERIDIANS: usize = 24;
/// A pole that its meridians leave at a steeper slope than this is the tip of a cone.
const BLUNT: f64 = 1e-3;

/// The curvature of a surface at a point. It is positive where the surface bends away from its
/// normal, as a ball does from its outward one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curvature {
    principal: [f64; 2],
    directions: [Vector3<f64>; 2],
}

impl Curvature {
    /// From the second fundamental form in two orthonormal tangents.
    fn new(form: Matrix2<f64>, [x, y]: [Vector3<f64>; 2]) -> Option<Self> {
        let (mean, half_difference) = (form.m11.midpoint(form.m22), (form.m11 - form.m22) / 2.0);
        let spread = half_difference.hypot(form.m12);
        let (sin, cos) = (form.m12.atan2(half_difference) / 2.0).sin_cos();
        (mean + spread).is_finite().then_some(Self {
            principal: [mean + spread, mean - spread],
            directions: [x * cos + y * sin, y * cos - x * sin],
        })
    }

    /// The product of the principal curvatures.
    pub fn gaussian(&self) -> f64 {
        self.principal[0] * self.principal[1]
    }

    /// The mean of the principal curvatures.
    pub fn mean(&self) -> f64 {
        self.principal[0].midpoint(self.principal[1])
    }

    /// The greatest and the least normal curvature.
    pub fn principal(&self) -> [f64; 2] {
        self.principal
    }

    /// The unit tangents along which the surface has its principal curvatures.
    pub fn directions(&self) -> [Vector3<f64>; 2] {
        self.directions
    }
}

impl NurbsSurface {
    /// The curvature at (u, v); on a knot, that of the span that follows. At a smooth pole it is
    /// fitted to the curves that meet there. `None` at the tip of a cone or another singular point.
    pub fn curvature(&self, u: f64, v: f64) -> Option<Curvature> {
        let near = |side: &Side| {
            let (across, (low, high)) = (side.along().other(), self.domain(side.along().other()));
            ([u, v][across as usize].clamp(low, high) - side.level(self)).abs()
                <= NEAR_POLE * (high - low)
        };
        let pole = Side::ALL.into_iter().filter(near).find(|&side| self.is_pole(side));
        pole.and_then(|pole| self.curvature_at_pole(pole)).or_else(|| self.regular_curvature(u, v))
    }

    /// Whether a side has shrunk to a point.
    pub(crate) fn is_pole(&self, side: Side) -> bool {
        self.iso_curve(side.along().other(), side.level(self)).is_ok_and(|curve| {
            curve.points().iter().all(|point| (point - curve.points()[0]).norm() <= self.noise)
        })
    }

    fn regular_curvature(&self, u: f64, v: f64) -> Option<Curvature> {
        let (d, width) = (self.partials(u, v, 2), self.widths());
        let (du, dv) = (d.at(1, 0), d.at(0, 1));
        let normal = self.regular_normal(du * width[0], dv * width[1])?;
        let x = du.normalize();
        let y = normal.cross(&x);
        let to_parameters = Matrix2::new(du.norm(), dv.dot(&x), 0.0, dv.dot(&y)).try_inverse()?;
        let [uu, uv, vv] = [d.at(2, 0), d.at(1, 1), d.at(0, 2)].map(|second| -second.dot(&normal));
        Curvature::new(to_parameters.tr_mul(&Matrix2::new(uu, uv, uv, vv)) * to_parameters, [x, y])
    }

    /// The least-squares fit of Euler's formula to the normal curvatures of the meridians.
    fn curvature_at_pole(&self, pole: Side) -> Option<Curvature> {
        let (low, high) = self.domain(pole.along());
        let place =
            |k: usize| pole.place(self, low + (high - low) * (k as f64 + 0.5) / MERIDIANS as f64);
        let normal = self.normal(place(0).x, place(0).y)?;
        let (axes, outward) = (across(&normal), pole.along().other() as usize);
        let (mut matrix, mut sums) = (Matrix3::zeros(), Vector3::zeros());
        for at in (0..MERIDIANS).map(place) {
            let d = self.partials(at.x, at.y, 2);
            let [first, second] = [1, 2].map(|order| d.at(order * (1 - outward), order * outward));
            let heading = first.try_normalize(self.noise / self.widths()[outward])?;
            if heading.dot(&normal).abs() > BLUNT {
                return None;
            }
            let way = Vector2::from(axes.map(|axis| heading.dot(&axis)));
            let terms = Vector3::new(way.x * way.x, 2.0 * way.x * way.y, way.y * way.y);
            matrix += terms * terms.transpose();
            sums -= terms * (second.dot(&normal) / first.norm_squared());
        }
        let form = matrix.cholesky()?.solve(&sums);
        Curvature::new(Matrix2::new(form.x, form.y, form.y, form.z), axes)
    }
}
