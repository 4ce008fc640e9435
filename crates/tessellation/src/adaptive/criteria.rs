//! The test that every triangle and every border segment must pass.

use nalgebra::Vector3;

use super::bulge::{Bulge, deviation};
use super::cone::Cone;
use super::flat::Flat;
use super::remainder::Remainder;
use super::ruled::rectangle_bound;
use super::window::{Sample, Window, blend};

/// What a border segment may use of the limits. The rest leaves room for its triangles.
const BORDER_SHARE: f64 = 0.95;
/// The angle is not asked of triangles smaller than this share of the surface: they would shrink
/// for ever round a singular point.
const SINGULAR_SIZE: f64 = 1e-3;
/// A triangle whose height is a smaller share than this of its length has no usable normal.
pub(super) const NEEDLE: f64 = 1e-9;
/// The cosine of the most that a triangle may lean from normals that agree with each other.
const MOST_LEAN: f64 = 0.5;
/// Three unit normals whose sum is this long agree to about 25°.
const AGREEING: f64 = 2.9;
/// The cosine of the most that a triangle may lean from the normal at any one of its corners. Seen
/// along that normal, the triangles round a vertex then all turn the same way, and none folds over.
const UPRIGHT: f64 = 0.1;
/// The share of the way from a corner to the centre that is just inside a triangle.
const JUST_INSIDE: f64 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Criteria {
    /// Infinite if only the angle counts.
    pub distance: f64,
    pub angle: Option<f64>,
}

/// Why a triangle fails, and how much each of its edges is to blame.
pub(super) struct Flaw {
    pub kind: FlawKind,
    pub blame: [f64; 3],
    /// About how many times too large the triangle is.
    pub excess: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FlawKind {
    Distance,
    Angle,
    NoArea,
    /// Within the tolerance, but it stands on edge or faces inward.
    Leaning,
    /// On a flat face, it does not face the same way.
    Inverted,
}

impl FlawKind {
    /// Whether a smaller triangle in the same place does better.
    pub fn is_of_size(self) -> bool {
        matches!(self, Self::Distance | Self::Angle)
    }
}

/// A triangle of the domain, with what [`deviation`] needs to know of its edges.
pub(super) struct Candidate<'a> {
    pub corners: [&'a Sample; 3],
    pub bulges: [&'a Bulge; 3],
    pub overhangs: [bool; 3],
    /// Whether it has two corners at one pole, or is otherwise known to be a line.
    pub collapsed: bool,
    /// On a ruled surface: its corners and the far corner of the neighbour across its diagonal.
    pub quad: Option<[&'a Sample; 4]>,
}

/// Three ways to show that a triangle is within `limit` of the surface, the cheapest first.
struct Proof<'a> {
    window: &'a Window<'a>,
    triangle: &'a Candidate<'a>,
    /// Between the mesh and the quadratic interpolant.
    deviation: f64,
    /// Between the interpolant and the surface.
    remainder: &'a Remainder,
    limit: f64,
}

impl Proof<'_> {
    #[inline(always)]
    fn by_control_net(&self) -> bool {
        self.deviation + self.remainder.bound() <= self.limit
    }

    #[inline(always)]
    fn by_ruled_quad(&self) -> bool {
        let Some(quad) = self.triangle.quad else { return false };
        rectangle_bound(self.window, quad, self.limit).is_some_and(|bound| bound <= self.limit)
    }

    #[inline(always)]
    fn by_sampled_remainder(&self) -> bool {
        let Self { window, triangle, deviation, remainder, limit } = *self;
        let middles = triangle.bulges.map(|bulge| &bulge.middle);
        deviation < limit
            && deviation + remainder.measured_bound(window, triangle.corners, middles) <= limit
    }
}

#[inline(always)]
fn by_edge(corners: [&Sample; 3], measure: impl Fn(&Sample, &Sample) -> f64) -> [f64; 3] {
    [
        measure(corners[0], corners[1]),
        measure(corners[1], corners[2]),
        measure(corners[2], corners[0]),
    ]
}

impl Criteria {
    /// This share of both limits.
    pub fn scaled(self, share: f64) -> Self {
        Self { distance: self.distance * share, angle: self.angle.map(|angle| angle * share) }
    }

    /// The sag of an arc of this length that turns by the angle; infinite if there is no angle.
    #[inline(always)]
    pub fn sag_for_angle(&self, length: f64, window: &Window) -> f64 {
        let length = length.max(SINGULAR_SIZE * window.patches.size);
        self.angle.map_or(f64::INFINITY, |angle| length * angle / 8.0)
    }

    /// If a segment may not be a side of a block, where it cannot be split later: about how many
    /// times too long it is.
    pub fn border_excess(&self, window: &Window, a: &Sample, b: &Sample) -> Option<f64> {
        self.scaled(BORDER_SHARE).line_excess(window, a, b)
    }

    /// Whether no triangle on a segment can pass, however thin.
    pub fn fails_as_line(&self, window: &Window, a: &Sample, b: &Sample) -> bool {
        self.line_excess(window, a, b).is_some()
    }

    fn line_excess(&self, window: &Window, a: &Sample, b: &Sample) -> Option<f64> {
        let flat = window.patches.flat.as_ref();
        if window.patches.is_plane() || flat.is_some_and(|flat| flat.is_straight(a.uv, b.uv)) {
            return None;
        }
        if let Some(cone) = &window.patches.cone {
            return self.flaw_on_cone(window, cone, [a, b, b], true).map(|flaw| flaw.excess);
        }
        let middle = window.sample(blend(a.uv, b.uv, 0.5));
        let bulges = [(a, b), (b, &middle), (&middle, a)]
            .map(|(from, to)| Bulge::new(window, from, to, None));
        let line = Candidate {
            corners: [a, b, &middle],
            bulges: bulges.each_ref(),
            overhangs: [false; 3],
            collapsed: true,
            quad: None,
        };
        self.judge(window, &line, 0.5).map(|flaw| flaw.excess)
    }

    /// The test for a triangle of any surface that is neither flat nor a cone.
    #[inline(always)]
    pub fn flaw(&self, window: &Window, triangle: &Candidate) -> Option<Flaw> {
        self.judge(window, triangle, 1.0)
    }

    #[inline(always)]
    pub fn flaw_on_cone(
        &self,
        window: &Window,
        cone: &Cone,
        corners: [&Sample; 3],
        collapsed: bool,
    ) -> Option<Flaw> {
        let k = cone.around;
        let blame = by_edge(corners, |a, b| (a.uv[k] - b.uv[k]).powi(2));
        let span = window.span_at(k, corners.iter().map(|it| it.uv[k]).sum::<f64>() / 3.0);
        let excess = blame[0].max(blame[1]).max(blame[2]).sqrt() * cone.rate(span, *self);
        if excess > 1.0 {
            return Some(Flaw { kind: FlawKind::Distance, blame, excess });
        }
        self.flaw_of_shape(window, corners, Shape::of(corners, collapsed))
    }

    #[inline(always)]
    fn judge(&self, window: &Window, triangle: &Candidate, sag_share: f64) -> Option<Flaw> {
        let Candidate { corners, bulges, overhangs, collapsed, .. } = *triangle;
        let ([a, b, c], shape) = (corners, Shape::of(corners, collapsed));
        let mut limit = self.distance;
        if self.angle.is_some() {
            // Asking the like of the bound finds the bumps that lie between the corners.
            let longest = shape.lengths.into_iter().fold(0.0, f64::max).sqrt();
            limit = limit.min(2.0 * sag_share * self.sag_for_angle(longest, window));
        }

        let (deviation, dropped) = deviation(corners, bulges, overhangs, shape.normal);
        let weights =
            [a.weight, b.weight, c.weight, bulges[0].weight, bulges[1].weight, bulges[2].weight];
        let remainder = Remainder::new(
            window,
            corners,
            weights.into_iter().fold(f64::INFINITY, f64::min),
            limit.min(deviation).min(window.patches.size),
        );
        let proof = Proof { window, triangle, deviation, remainder: &remainder, limit };
        if !(proof.by_control_net() || proof.by_ruled_quad() || proof.by_sampled_remainder()) {
            let shares = by_edge(corners, |a, b| remainder.share_of(a, b));
            let blame = [0, 1, 2].map(|k| bulges[k].blame(f64::from(dropped[k])) + 0.5 * shares[k]);
            return Some(Flaw {
                kind: FlawKind::Distance,
                blame,
                excess: ((deviation + remainder.bound() / 4.0) / limit).sqrt(),
            });
        }
        self.flaw_of_shape(window, corners, shape)
    }

    /// What may yet be wrong with a triangle that is near enough to the surface.
    #[inline(always)]
    fn flaw_of_shape(&self, window: &Window, corners: [&Sample; 3], shape: Shape) -> Option<Flaw> {
        let ([a, b, c], Shape { lengths, normal, collapsed }) = (corners, shape);
        if let Some(angle) = self.angle {
            let least = SINGULAR_SIZE * window.patches.size;
            let turns = by_edge(corners, |a, b| (a.normal - b.normal).norm());
            let blame = [0, 1, 2].map(|k| if lengths[k] > least * least { turns[k] } else { 0.0 });
            let excess = blame[0].max(blame[1]).max(blame[2]) / (2.0 * (angle / 2.0).sin());
            if excess > 1.0 {
                return Some(Flaw { kind: FlawKind::Angle, blame, excess });
            }
        }
        if collapsed {
            return None;
        }
        let Some(normal) = normal else {
            return Some(Flaw { kind: FlawKind::NoArea, blame: lengths, excess: 1.0 });
        };
        let sum = a.normal + b.normal + c.normal;
        let leans = if sum.norm_squared() > AGREEING * AGREEING {
            normal.dot(&sum) <= 3.0 * MOST_LEAN
        } else {
            faces_against(window, normal, corners)
        };
        leans.then_some(Flaw { kind: FlawKind::Leaning, blame: lengths, excess: 1.0 })
    }
}

/// A triangle in space.
#[derive(Clone, Copy)]
struct Shape {
    /// The squares of its edges.
    lengths: [f64; 3],
    /// The unit normal, if it has area.
    normal: Option<Vector3<f64>>,
    collapsed: bool,
}

impl Shape {
    #[inline(always)]
    fn of(corners @ [a, b, c]: [&Sample; 3], collapsed: bool) -> Self {
        let lengths = by_edge(corners, |a, b| (a.point - b.point).norm_squared());
        let longest = lengths[0].max(lengths[1]).max(lengths[2]);
        let area = (b.point - a.point).cross(&(c.point - a.point));
        let normal = area.try_normalize(NEEDLE * longest).filter(|_| !collapsed);
        Self { lengths, normal, collapsed }
    }
}

/// On a flat face a triangle need only face the same way.
#[inline(always)]
pub(super) fn flaw_on_flat(flat: &Flat, corners: [&Sample; 3], collapsed: bool) -> Option<Flaw> {
    let [a, b, c] = corners.map(|corner| corner.point);
    let blame = by_edge(corners, |a, b| (a.point - b.point).norm_squared());
    let upward = (b - a).cross(&(c - a)).dot(&flat.normal) > NEEDLE * blame.iter().sum::<f64>();
    (!upward && !collapsed).then_some(Flaw { kind: FlawKind::Inverted, blame, excess: 1.0 })
}

/// Whether a triangle with this unit normal stands on edge, or worse, at one of its corners.
#[inline(always)]
pub(super) fn faces_against(window: &Window, normal: Vector3<f64>, corners: [&Sample; 3]) -> bool {
    let leans = |surface: Vector3<f64>| normal.dot(&surface) <= UPRIGHT;
    corners
        .iter()
        .any(|corner| leans(corner.normal) && leans(typical_normal(window, corner, corners)))
}

/// The normal at a corner, unless that is unlike the normals just inside the triangle. It is so at
/// a singular point, or where a parameter all but halts and turns back.
#[cold]
fn typical_normal(window: &Window, corner: &Sample, [a, b, c]: [&Sample; 3]) -> Vector3<f64> {
    let centre = blend(blend(a.uv, b.uv, 0.5), c.uv, 1.0 / 3.0);
    let inside = window.sample(blend(corner.uv, centre, JUST_INSIDE)).normal;
    if inside.dot(&corner.normal) < MOST_LEAN { inside } else { corner.normal }
}

/// The cosine of the most that a triangle leans from the normal at one of its corners.
pub(super) fn uprightness(corners @ [a, b, c]: [&Sample; 3]) -> f64 {
    let area = (b.point - a.point).cross(&(c.point - a.point));
    let cosines = |normal: Vector3<f64>| corners.map(|corner| normal.dot(&corner.normal));
    area.try_normalize(0.0).map_or(-1.0, |normal| Vector3::from(cosines(normal)).min())
}
