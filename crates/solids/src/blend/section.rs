//! The cross-section of a blend, wherever along its edge that is.

use batten_curves::{Bounds, NurbsCurve};
use batten_surfaces::Direction;
use batten_surfaces::kernel::{Foot, Frame, Place, Station};
use nalgebra::{Point2, Point3, Vector3};

use super::ends::Wall;
use super::{Blend, Profile};
use crate::error::Result;

/// A contact passes to another face at most this often in being found.
const MOST_PASSES: usize = 4;
/// Each step towards a chamfer's spring gains as many bits as the face is flat.
const MOST_STEPS: usize = 60;
/// Another face can take over a contact if it is within this share of the blend's size.
const WITHIN_REACH: f64 = 0.5;

/// A contact within this share of its surface's domain of a knot is on it.
const ALONG_KNOT: f64 = 1e-9;

/// A circular arc or a line, from the left face to the right one.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub faces: [usize; 2],
    /// The (u, v) of the contacts, on faces that are splines.
    pub places: [Point2<f64>; 2],
    pub contacts: [Point3<f64>; 2],
    /// The middle control point and its weight.
    pub apex: Point3<f64>,
    pub weight: f64,
    pub centre: Point3<f64>,
    /// The edge's direction, and one that points out of the solid.
    pub onward: Vector3<f64>,
    pub outward: Vector3<f64>,
    /// Whether it touches both faces.
    pub fits: bool,
}

impl Section {
    /// The point at a share of the way across.
    pub fn point(&self, share: f64) -> Point3<f64> {
        let [middle, right] = [2.0 * self.weight * share * (1.0 - share), share * share];
        let arm =
            (self.apex - self.contacts[0]) * middle + (self.contacts[1] - self.contacts[0]) * right;
        self.contacts[0] + arm / ((1.0 - share).powi(2) + middle + right)
    }

    /// The face on one side, and the place of the contact.
    pub fn wall(&self, side: usize) -> Wall {
        (self.faces[side], self.places[side])
    }

    pub fn curve(&self, profile: Profile) -> Result<NurbsCurve<3>> {
        let [left, right] = self.contacts;
        Ok(match profile {
            Profile::Round => NurbsCurve::conic(left, self.apex, right, self.weight)?,
            Profile::Flat => NurbsCurve::line(left, right)?,
        })
    }
}

impl Blend<'_, '_> {
    /// The section across an edge at a parameter, which may be beyond its ends.
    pub fn section(&self, edge: usize, t: f64) -> Section {
        let rail = &self.rails[edge];
        let (frame, mut faces) = (self.supports.frame(rail, t), rail.flanks.map(|it| it.face));
        let (onward, outward) = (frame.tangent, frame.feet[0].normal + frame.feet[1].normal);
        if self.profile == Profile::Flat {
            let feet = [0, 1].map(|side| self.set_back(&frame, side, &mut faces[side]));
            let ([left, right], places) = (feet.map(|foot| foot.point), feet.map(|foot| foot.at));
            let fits = [left, right]
                .iter()
                .all(|it| ((it - frame.base).norm() - self.size).abs() <= self.tolerance);
            let apex = nalgebra::center(&left, &right);
            return Section {
                faces,
                places,
                contacts: [left, right],
                apex,
                weight: 1.0,
                centre: apex,
                onward,
                outward,
                fits,
            };
        }
        let mut ball = self.supports.station(rail, &frame);
        for _ in 0..MOST_PASSES {
            let Station { point, mut feet, .. } = ball;
            let passed = [0, 1]
                .map(|k| self.pass_on(&mut faces[k], &mut feet[k], &point, rail.flanks[k].height));
            if passed == [false; 2] {
                break;
            }
            ball = self.supports.settle(&frame, faces, Station { feet, ..ball });
        }
        let (centre, contacts) = (ball.point, ball.feet.map(|foot| foot.point));
        let weight = (ball.feet[0].normal + ball.feet[1].normal).norm() / 2.0;
        let apex =
            centre + (nalgebra::center(&contacts[0], &contacts[1]) - centre) / (weight * weight);
        let fits = ball.miss <= self.tolerance && apex.coords.sum().is_finite();
        Section {
            faces,
            places: ball.feet.map(|foot| foot.at),
            contacts,
            apex,
            weight,
            centre,
            onward,
            outward,
            fits,
        }
    }

    /// For each contact, its face and how many of that one's rough knots lie below it in u and in v.
    /// Curvature jumps at such a knot, so a ball's contact turns a corner there.
    pub fn cells(&self, section: &Section) -> [[usize; 3]; 2] {
        [0, 1].map(|side| {
            let (face, at) = (section.faces[side], section.places[side]);
            let [u, v] = Direction::BOTH.map(|way| {
                let knots = self.supports.shell.faces()[face].surface().knots(way);
                let (start, end) = knots.domain();
                // A spring that runs along a knot stays on one side of it.
                let level = (at[way as usize] - ALONG_KNOT * (end - start)).min(end);
                knots
                    .breaks()
                    .iter()
                    .filter(|&&(t, count)| start < t && t < level && count + 1 >= knots.degree())
                    .count()
            });
            if self.supports.face(face).analytic().is_some() { [face, 0, 0] } else { [face, u, v] }
        })
    }

    /// The point of one side that is the blend's size away from the edge.
    fn set_back(&self, frame: &Frame, side: usize, face: &mut usize) -> Foot {
        let mut foot = frame.feet[side];
        let mut way = foot.normal.cross(&frame.tangent) * if side == 0 { 1.0 } else { -1.0 };
        for _ in 0..MOST_STEPS {
            let target = frame.base + way * self.size;
            foot = self.foot_on_skin(face, &target, &foot);
            if (foot.point - target).norm() <= self.supports.settled {
                break;
            }
            // Newton's step round the circle of that radius.
            let round = frame.tangent.cross(&way);
            way = (way
                - round * (foot.height / (self.size * round.dot(&foot.normal))).clamp(-0.5, 0.5))
            .normalize();
        }
        foot
    }

    /// The foot of a point near a face, on that or on one that goes on from it smoothly.
    pub fn foot_on_skin(&self, face: &mut usize, target: &Point3<f64>, near: &Foot) -> Foot {
        let mut foot = self.supports.foot(*face, target, near.at);
        let height = foot.height;
        self.pass_on(face, &mut foot, target, height);
        foot
    }

    /// If the foot of a point is off its face, passes to a face of the same skin that it is on, and
    /// returns whether there is one.
    fn pass_on(
        &self,
        face: &mut usize,
        foot: &mut Foot,
        target: &Point3<f64>,
        height: f64,
    ) -> bool {
        let (supports, reach) = (self.supports, WITHIN_REACH * self.size);
        let is_on = |face: usize, foot: &Foot| {
            supports.covers(face, foot)
                && supports.face(face).place(&foot.point, Some(foot.at), self.accuracy)
                    != Place::Outside
        };
        let near = self.boxes.overlapping(Bounds::from(foot.point).grown(reach));
        // A spline may go on from itself, across a seam or a pole.
        let is_within = supports.covers(*face, foot);
        let others: Vec<usize> = near
            .filter(|&it| (it != *face || !is_within) && self.skins[it] == self.skins[*face])
            .collect();
        if others.is_empty() || is_on(*face, foot) {
            return false;
        }
        let feet = others
            .into_iter()
            .map(|it| (it, supports.foot(it, target, supports.place_near(it, &foot.point))));
        let like = feet.filter(|(_, it)| {
            it.normal.dot(&foot.normal) > 0.0
                && (it.height - height).abs() < reach
                && (it.point - foot.point).norm() < 2.0 * reach
        });
        let away = |it: &(usize, Foot)| (it.1.point - foot.point).norm();
        let found = like
            .filter(|(face, foot)| is_on(*face, foot))
            .min_by(|a, b| away(a).total_cmp(&away(b)));
        found.inspect(|&found| (*face, *foot) = found).is_some()
    }
}
