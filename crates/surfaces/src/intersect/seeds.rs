//! Points on every branch that reaches no edge, and the points where two faces are tangent.
//!
//! Patches of the two faces are halved until they are apart, or their normals are. In the second
//! case they meet in one plain arc at most, and Newton's method finds a point of it. Patches that
//! stay parallel end up so small that the height of one over the other is a quadratic. Its
//! stationary point then tells what is there:
//!
//! ```text
//!                 height 0        height not 0
//!     a bowl      a touch  ·      a small loop  ○   or nothing
//!     a saddle    a node   ╳      two branches  )(
//! ```

use nalgebra::{Point2, Point3, Vector2, Vector3};

use super::pair::{FacePair, Station};
use super::patch::Patch;
use crate::axis::across;

/// The most that either normal turns over a pair of patches, in radians, if they cross,
const COARSE: f64 = 1.0;
/// and if they may be parallel.
const FINE: f64 = 0.08;
/// Normals are estimated from the control net, and may be this much nearer to parallel.
const CONE_MARGIN: f64 = 0.03;
/// Halvings of a pair. Only at a singular point do they not suffice.
const MOST_DEPTH: usize = 24;
/// Places of a patch that are tried for lying on the other.
const PROBES: [[f64; 2]; 5] =
    [[0.47, 0.53], [0.11, 0.17], [0.87, 0.13], [0.19, 0.89], [0.83, 0.81]];
/// Newton's method for a stationary point: its steps, and the share of a patch over which it takes
/// differences.
const MOST_STEPS: usize = 8;
const DIFFERENCE: f64 = 1e-4;
/// A curvature under this share of the other is none, so the surfaces are parallel along a line.
const RIDGE: f64 = 1e-4;

#[derive(Default)]
pub(super) struct Seeds {
    /// Common points.
    pub points: Vec<Station>,
    /// Where branches cross, each with the distance within which the faces cannot be told apart.
    pub nodes: Vec<(Station, f64)>,
    pub touches: Vec<Station>,
    /// Whether the faces have an area in common.
    pub coincide: bool,
}

/// A point where the normals are parallel.
struct Stationary {
    station: Station,
    /// The second derivatives of the height, the larger first, and their directions.
    curvatures: [f64; 2],
    directions: [Vector3<f64>; 2],
}

impl FacePair<'_> {
    pub(super) fn seeds(&self) -> Seeds {
        let (mut seeds, [first, second]) =
            (Seeds::default(), self.faces.map(|face| face.patches()));
        for a in first.boxes.overlapping(self.faces[1].bounds.grown(self.tolerance)) {
            for b in second.boxes.overlapping(first.all[a].bounds.grown(self.tolerance)) {
                self.search([&first.all[a], &second.all[b]], 0, &mut seeds);
            }
        }
        seeds
    }

    fn search(&self, patches @ [a, b]: [&Patch; 2], depth: usize, seeds: &mut Seeds) {
        if a.is_apart(b, self.tolerance) {
            return;
        }
        let may_be_parallel = a.normal().cross(&b.normal()).norm() < a.cone + b.cone + CONE_MARGIN;
        // The patch over which the other surface bends less stands for both.
        let spans = [(a, b), (b, a)].map(|(own, other)| own.chords.map(|it| other.bend_over(&it)));
        let span =
            |side: usize| (spans[side][0].max(spans[side][1]), patches[side].bounds.diagonal());
        let small = usize::from(span(1) < span(0));
        let need = |(side, k): (usize, usize)| {
            patches[side].bends[k].max(if side == small { spans[side][k] } else { 0.0 })
        };
        let ways = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        let (side, k) = ways.max_by(|&a, &b| need(a).total_cmp(&need(b))).unwrap_or_default();
        let is_last =
            need((side, k)) <= if may_be_parallel { FINE } else { COARSE } || depth == MOST_DEPTH;

        if may_be_parallel && (depth == 0 || is_last) && self.coincide(patches) {
            seeds.coincide = true;
        } else if is_last {
            let near = patches.map(|patch| patch.domain.centre());
            let centre = self.faces[small].face.surface().point(near[small].x, near[small].y);
            let size = patches[small].bounds.diagonal();
            seeds.points.extend(self.solve(centre, None, near, 2.0 * size));
            if may_be_parallel && let Some(stationary) = self.stationary(centre, near, size) {
                self.seeds_round(&stationary, size, seeds);
            }
        } else {
            for half in &patches[side].halves(k) {
                self.search(if side == 0 { [half, b] } else { [a, half] }, depth + 1, seeds);
            }
        }
    }

    /// Whether two patches are one surface wherever they lie over each other.
    fn coincide(&self, patches: [&Patch; 2]) -> bool {
        let mut count = 0;
        for (side, shares) in (0..2).flat_map(|side| PROBES.map(|shares| (side, shares))) {
            let domain = patches[side].domain;
            let at = domain.low + domain.size().component_mul(&Vector2::from(shares));
            let point = self.faces[side].face.surface().point(at.x, at.y);
            let foot = self.faces[1 - side].foot(&point, patches[1 - side].domain.centre());
            let beyond = (point - foot.point - foot.normal * foot.height).norm();
            if beyond <= self.tolerance.max(foot.height.abs()) {
                if foot.height.abs() > self.tolerance {
                    return false;
                }
                count += 1;
            }
        }
        count > 2
    }

    /// The stationary point of the first surface's height over the second, within about `size`.
    fn stationary(
        &self,
        start: Point3<f64>,
        near: [Point2<f64>; 2],
        size: f64,
    ) -> Option<Stationary> {
        let on_first = |point: Point3<f64>, near: [Point2<f64>; 2]| {
            let below = self.faces[0].foot(&point, near[0]);
            Station { point: below.point, feet: [below, self.faces[1].foot(&below.point, near[1])] }
        };
        let (mut here, step) = (on_first(start, near), DIFFERENCE * size);
        for _ in 0..MOST_STEPS {
            let [x, y] = across(&here.feet[0].normal);
            let gradient = |station: &Station| {
                let [own, other] = station.feet.map(|foot| foot.normal);
                let slope = other - own * own.dot(&other);
                Vector2::new(slope.dot(&x), slope.dot(&y))
            };
            let slope = gradient(&here);
            let [by_x, by_y] = [x, y].map(|way| {
                (gradient(&on_first(here.point + way * step, here.places())) - slope) / step
            });
            let (mean, skew) = (by_x.x.midpoint(by_y.y), by_x.y.midpoint(by_y.x));
            let half_difference = (by_x.x - by_y.y) / 2.0;
            let spread = half_difference.hypot(skew).copysign(mean);
            let (sin, cos) = ((skew / spread).atan2(half_difference / spread) / 2.0).sin_cos();
            let ways = [Vector2::new(cos, sin), Vector2::new(-sin, cos)];
            let mut curvatures = [mean + spread, mean - spread];
            if curvatures[1].abs() < RIDGE * curvatures[0].abs() {
                curvatures[1] = 0.0;
            }
            let directions = ways.map(|way| x * way.x + y * way.y);
            let curved = (0..2).filter(|&k| curvatures[k] != 0.0);
            let shift: Vector3<f64> =
                curved.map(|k| directions[k] * (-slope.dot(&ways[k]) / curvatures[k])).sum();
            let is_in_reach = (here.point + shift - start).norm() <= size;
            if !is_in_reach {
                return None;
            }
            here = on_first(here.point + shift, here.places());
            if shift.norm() <= self.tolerance {
                return Some(Stationary { station: here, curvatures, directions });
            }
        }
        None
    }

    fn seeds_round(&self, stationary: &Stationary, size: f64, seeds: &mut Seeds) {
        let &Stationary { station, curvatures: [tight, slack], directions } = stationary;
        let (height, mut offsets) = (station.feet[1].height, Vec::new());
        if height.abs() > self.tolerance {
            let reaches = [tight, slack].map(|curvature| (-2.0 * height / curvature).sqrt());
            offsets.extend(
                (0..2).filter(|&k| reaches[k] <= 4.0 * size).map(|k| directions[k] * reaches[k]),
            );
        } else if tight * slack < 0.0 {
            seeds.nodes.push((station, (2.0 * self.tolerance / slack.abs()).sqrt().min(size)));
            let [x, y] = [directions[0] * slack.abs().sqrt(), directions[1] * tight.abs().sqrt()];
            offsets.extend([x + y, x - y].map(|way| way.normalize() * size));
        } else {
            seeds.touches.push(station);
        }
        for offset in offsets.into_iter().flat_map(|offset| [offset, -offset]) {
            seeds.points.extend(self.solve(
                station.point + offset,
                None,
                station.places(),
                offset.norm(),
            ));
        }
    }
}
