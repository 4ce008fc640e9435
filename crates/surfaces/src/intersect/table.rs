//! The pairs of analytic surfaces whose intersections have a closed form that is worth having:
//! those that are commonest, and those that can be tangent along a whole curve.
//!
//! Surfaces of revolution about one axis meet in circles where their meridians meet. Planes and
//! cylinders along one direction meet in lines where their cross-sections do. Either way that is
//! lines and circles in a plane.

use nalgebra::{Point3, Vector2, Vector3};

use super::pair::FacePair;
use crate::analytic::Meridian;
use crate::axis::across;
use crate::{AnalyticCurve, AnalyticSurface, Axis, Placement};

/// An ellipse that is this many times as long as the faces loses too many digits.
const LONGEST_ELLIPSE: f64 = 1e4;

/// What two whole surfaces have in common.
#[derive(Default)]
pub(super) struct Common {
    pub is_same: bool,
    /// Each with whether the surfaces cross there.
    pub curves: Vec<(AnalyticCurve, bool)>,
    pub touches: Vec<Point3<f64>>,
}

impl FacePair<'_> {
    /// Whether both faces lie on one analytic surface.
    pub fn are_on_one_surface(&self) -> bool {
        self.look_up().is_some_and(|common| common.is_same)
    }

    pub(super) fn look_up(&self) -> Option<Common> {
        let surfaces = [self.faces[0].analytic?.0, self.faces[1].analytic?.0];
        let [a, b] = self.faces.map(|face| face.bounds);
        let near = (if a.diagonal() < b.diagonal() { a } else { b }).centre();
        self.extruded(&surfaces, near)
            .or_else(|| self.coaxial(&surfaces, near))
            .or_else(|| self.ellipse(&surfaces))
    }

    /// Whether an angle of this sine makes no difference over the faces.
    fn is_nil(&self, sine: f64) -> bool {
        sine.abs() * self.size <= self.tolerance
    }

    fn extruded(&self, surfaces: &[AnalyticSurface; 2], near: Point3<f64>) -> Option<Common> {
        let [first, second] = surfaces.each_ref().map(|surface| surface.placement().z());
        let way = match surfaces {
            [AnalyticSurface::Cylinder { .. }, _] => first,
            [_, AnalyticSurface::Cylinder { .. }] => second,
            _ if self.is_nil(first.cross(&second).norm()) => across(&first)[0],
            _ => first.cross(&second).normalize(),
        };
        let [x, y] = across(&way);
        let seen = |offset: Vector3<f64>| Vector2::new(offset.dot(&x), offset.dot(&y));
        let section = |surface: &AnalyticSurface| match *surface {
            AnalyticSurface::Plane { placement } if self.is_nil(placement.z().dot(&way)) => {
                let offset = (placement.origin() - near).dot(&placement.z());
                Some(Outline::Line { normal: seen(placement.z()), offset })
            }
            AnalyticSurface::Cylinder { placement, radius }
                if self.is_nil(placement.z().cross(&way).norm()) =>
            {
                Some(Outline::Circle {
                    centre: seen(-axis_of(&placement)?.resolve(&near).1),
                    radius,
                })
            }
            _ => None,
        };
        let Some(points) = self.meet([section(&surfaces[0])?, section(&surfaces[1])?]) else {
            return Some(Common { is_same: true, ..Common::default() });
        };
        let line = |(at, crosses): (Vector2<f64>, bool)| {
            Some((
                AnalyticCurve::Line { axis: Axis::new(near + x * at.x + y * at.y, way).ok()? },
                crosses,
            ))
        };
        Some(Common { curves: points.into_iter().filter_map(line).collect(), ..Common::default() })
    }

    fn coaxial(&self, surfaces: &[AnalyticSurface; 2], near: Point3<f64>) -> Option<Common> {
        use AnalyticSurface::{Plane, Sphere};
        let axis = match surfaces {
            [Sphere { placement: a, .. }, Sphere { placement: b, .. }] => {
                let between = (b.origin() - a.origin()).try_normalize(self.rounding);
                Axis::new(a.origin(), between.unwrap_or(a.z())).ok()?
            }
            [Sphere { placement: a, .. }, Plane { placement: b }]
            | [Plane { placement: b }, Sphere { placement: a, .. }] => {
                Axis::new(a.origin(), b.z()).ok()?
            }
            [Plane { .. } | Sphere { .. }, other] | [other, _] => axis_of(other.placement())?,
        };
        let (z, origin) =
            (axis.direction(), axis.origin() + axis.direction() * axis.resolve(&near).0);
        let meridian = |surface: &AnalyticSurface| {
            let frame = surface.placement();
            let is_upright =
                matches!(surface, Sphere { .. }) || self.is_nil(frame.z().cross(&z).norm());
            let (level, sign) =
                ((frame.origin() - origin).dot(&frame.z()), frame.z().dot(&z).signum());
            let is_centred = |point: &Point3<f64>| axis.resolve(point).1.norm() <= self.tolerance;
            let outline = match surface.meridian() {
                None => Outline::Line { normal: Vector2::y() * sign, offset: level },
                Some(Meridian::Line { radius, slope })
                    if is_centred(&(frame.origin() - frame.z() * level)) =>
                {
                    let (normal, radius) =
                        (Vector2::new(1.0, -slope * sign), radius - slope * level);
                    Outline::Line { normal: normal.normalize(), offset: radius / normal.norm() }
                }
                Some(Meridian::Circle { major, minor }) if is_centred(&frame.origin()) => {
                    let centre = Vector2::new(major, (frame.origin() - origin).dot(&z));
                    Outline::Circle { centre, radius: minor }
                }
                Some(_) => return None,
            };
            is_upright.then_some(outline)
        };
        // Each face of a cone is on one nappe, which is made the one with a positive radius.
        let [first, second] = [0, 1].map(|k| {
            let [u, v] = crate::Direction::BOTH.map(|way| self.faces[k].face.surface().domain(way));
            let inner = self.faces[k].face.surface().point(u.0.midpoint(u.1), v.0.midpoint(v.1));
            meridian(&surfaces[k].nappe_at(&inner))
        });
        let Some(points) = self.meet([first?, second?]) else {
            return Some(Common { is_same: true, ..Common::default() });
        };
        let mut common = Common::default();
        for (at, crosses) in points {
            if at.x > self.tolerance {
                let placement = Placement::new(origin + z * at.y, z, Vector3::zeros()).ok()?;
                common.curves.push((AnalyticCurve::Circle { placement, radius: at.x }, crosses));
            } else if at.x >= -self.tolerance {
                common.touches.push(origin + z * at.y);
            }
        }
        Some(common)
    }

    fn ellipse(&self, surfaces: &[AnalyticSurface; 2]) -> Option<Common> {
        use AnalyticSurface::{Cylinder, Plane};
        let ([Plane { placement: plane }, Cylinder { placement: tube, radius }]
        | [Cylinder { placement: tube, radius }, Plane { placement: plane }]) = *surfaces
        else {
            return None;
        };
        let cosine = plane.z().dot(&tube.z());
        let centre =
            tube.origin() + tube.z() * ((plane.origin() - tube.origin()).dot(&plane.z()) / cosine);
        let short = plane.z().cross(&tube.z()).try_normalize(0.0)?;
        let placement = Placement::new(centre, plane.z(), short.cross(&plane.z())).ok()?;
        let radii = [radius / cosine.abs(), radius];
        let curves = vec![(AnalyticCurve::Ellipse { placement, radii }, true)];
        (radii[0] <= LONGEST_ELLIPSE * radius.min(self.size))
            .then_some(Common { curves, ..Common::default() })
    }

    /// The common points, each with whether the two cross there; `None` if they are the same.
    fn meet(&self, outlines: [Outline; 2]) -> Option<Vec<(Vector2<f64>, bool)>> {
        // The points of a circle that are this far along a direction from its centre.
        let chord =
            |centre: Vector2<f64>, radius: f64, way: Vector2<f64>, along: f64, overlap: f64| {
                if overlap.abs() <= self.tolerance {
                    return vec![(centre + way * radius.copysign(along), false)];
                }
                let half =
                    Vector2::new(-way.y, way.x) * ((radius - along) * (radius + along)).sqrt();
                let ends = [half, -half].map(|half| (centre + way * along + half, true));
                ends.into_iter().filter(|_| overlap > 0.0).collect()
            };
        match outlines {
            [Outline::Line { normal: a, offset: p }, Outline::Line { normal: b, offset: q }] => {
                if self.is_nil(a.perp(&b)) {
                    return ((p - q * a.dot(&b).signum()).abs() > self.tolerance).then(Vec::new);
                }
                Some(vec![(Vector2::new(p * b.y - q * a.y, q * a.x - p * b.x) / a.perp(&b), true)])
            }
            [Outline::Line { normal, offset }, Outline::Circle { centre, radius }]
            | [Outline::Circle { centre, radius }, Outline::Line { normal, offset }] => {
                let along = offset - normal.dot(&centre);
                Some(chord(centre, radius, normal, along, radius - along.abs()))
            }
            [
                Outline::Circle { centre, radius },
                Outline::Circle { centre: other, radius: second },
            ] => {
                let apart = (other - centre).norm();
                if apart <= self.tolerance {
                    return ((radius - second).abs() > self.tolerance).then(Vec::new);
                }
                let along = (apart + (radius - second) * (radius + second) / apart) / 2.0;
                let overlap = (radius + second - apart).min(apart - (radius - second).abs());
                Some(chord(centre, radius, (other - centre) / apart, along, overlap))
            }
        }
    }
}

fn axis_of(placement: &Placement) -> Option<Axis> {
    Axis::new(placement.origin(), placement.z()).ok()
}

/// A meridian or a cross-section.
#[derive(Clone, Copy)]
enum Outline {
    /// The points whose product with the unit `normal` is `offset`.
    Line {
        normal: Vector2<f64>,
        offset: f64,
    },
    Circle {
        centre: Vector2<f64>,
        radius: f64,
    },
}
