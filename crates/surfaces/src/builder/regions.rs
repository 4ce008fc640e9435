//! From loops that close in the chart to faces: which loop is in which, exact joints, and surfaces.

use std::collections::HashMap;

use batten_curves::quadrature::gauss;
use batten_curves::{Bounds, BoxTree, NurbsCurve};
use nalgebra::{Point2, Vector2};

use super::layout::{Layout, Loop, Step, hull, reverse};
use super::project::with;
use crate::shell::{Draft, Pcurve};
use crate::trim::encloses;
use crate::{Coedge, Direction, Face, SurfaceError, TrimLoop};

/// The share of the resolution by which a parameter line may be moved onto a knot.
const SNAP: f64 = 0.1;
/// Joints of one vertex that are within this share of the face's extent are one place.
const SAME_PLACE: f64 = 1e-2;
/// The least width of a face's domain, as a share of its other width or of its coordinates.
const THINNEST: f64 = 1e-9;

/// The area that a loop encloses in the chart, positive anticlockwise.
pub(super) fn area(walk: &Loop) -> f64 {
    let (origin, mut twice) = (walk[0].start(), 0.0);
    for (step, next) in walk.iter().zip(walk.iter().cycle().skip(1)) {
        let curve = &step.pcurve;
        if curve.degree() == 1 {
            twice += curve
                .points()
                .windows(2)
                .map(|leg| (leg[0] - origin).perp(&(leg[1] - origin)))
                .sum::<f64>();
        } else {
            let nodes = curve.knots().breaks();
            let nodes = nodes.windows(2).flat_map(|span| gauss(span[0].0, span[1].0));
            twice += nodes
                .map(|(s, weight)| weight * (curve.point(s) - origin).perp(&curve.derivative(s)))
                .sum::<f64>();
        }
        twice += (step.end() - origin).perp(&(next.start() - origin));
    }
    twice / 2.0
}

impl Layout<'_> {
    /// A face for each outer loop, and the seams' edges.
    pub fn faces(&self, loops: Vec<Loop>) -> Result<Draft, SurfaceError> {
        let (mut added, mut seams) = (Draft::default(), vec![None; self.new_edges.len()]);
        for mut region in self.regions(loops)? {
            self.settle_levels(&mut region)?;
            close_joints(&mut region)?;
            let (face, boundary) = self.face(region)?;
            for coedge in boundary.iter().filter(|coedge| coedge.forward) {
                let seam = coedge.edge.and_then(|edge| edge.checked_sub(self.draft.edges.len()));
                if let Some(curve @ None) = seam.map(|seam| &mut seams[seam]) {
                    *curve = Some(coedge.lifted(&face)?);
                }
            }
            let domain = Direction::BOTH.map(|way| face.surface.domain(way));
            let fills = |it: Bounds<2>| (0..2).all(|k| (it.low[k], it.high[k]) == domain[k]);
            let whole = face.rectangle().is_some_and(fills).then(|| face.untrimmed(&boundary));
            let (face, boundary) = whole.transpose()?.flatten().unwrap_or((face, boundary));
            added.face(face, boundary);
        }
        for (curve, &vertices) in seams.into_iter().zip(&self.new_edges) {
            added.edge(curve.ok_or(SurfaceError::Unbounded)?, vertices);
        }
        Ok(added)
    }

    /// Each outer loop, anticlockwise and near the first period, and then its holes, clockwise.
    fn regions(&self, loops: Vec<Loop>) -> Result<Vec<Vec<Loop>>, SurfaceError> {
        let (areas, mut loops): (Vec<f64>, Vec<Loop>) =
            loops.into_iter().map(|walk| (area(&walk), walk)).unzip();
        let middle = Point2::from(self.chart.limits.map(|(low, high)| low.midpoint(high)));
        for walk in &mut loops {
            let offset = self.chart.whole_periods(middle - hull(walk).centre());
            walk.iter_mut().try_for_each(|step| step.shift(offset))?;
        }
        let mut by_size: Vec<usize> = (0..loops.len()).collect();
        by_size.sort_by(|&a, &b| areas[b].abs().total_cmp(&areas[a].abs()));
        let mut rank = vec![0; loops.len()];
        by_size.iter().enumerate().for_each(|(place, &k)| rank[k] = place);

        // A loop is a hole in the smallest loop round it, unless that is a hole itself.
        let (hulls, mut holder) =
            (loops.iter().map(hull).collect::<Vec<_>>(), vec![None; loops.len()]);
        let tree = BoxTree::new(hulls.iter().copied());
        for &inner in by_size.iter().skip(1) {
            let near = |bounds: &Bounds<2>| {
                let offset = self.chart.whole_periods(bounds.centre() - hulls[inner].centre());
                bounds.overlaps(&hulls[inner].corners().map(|corner| corner + offset).into())
            };
            let mut larger: Vec<usize> =
                tree.search(near).filter(|&k| rank[k] < rank[inner]).collect();
            larger.sort_by_key(|&k| std::cmp::Reverse(rank[k]));
            let around = larger.into_iter().find_map(|outer| {
                Some((outer, self.offset_into(&loops[inner], &loops[outer], hulls[outer])?))
            });
            holder[inner] = around.filter(|&(outer, _)| holder[outer].is_none());
        }

        let mut regions: Vec<Vec<Loop>> = vec![Vec::new(); loops.len()];
        for (k, mut walk) in loops.into_iter().enumerate() {
            if areas[k] != 0.0 && (areas[k] > 0.0) != holder[k].is_none() {
                reverse(&mut walk);
            }
            match holder[k] {
                None => regions[k].insert(0, walk),
                Some((outer, offset)) => {
                    walk.iter_mut().try_for_each(|step| step.shift(offset))?;
                    regions[outer].push(walk);
                }
            }
        }
        regions.retain(|region| !region.is_empty());
        Ok(regions)
    }

    /// The whole periods that move one loop inside another, if any do.
    fn offset_into(
        &self,
        inner: &Loop,
        outer: &Loop,
        outer_hull: Bounds<2>,
    ) -> Option<Vector2<f64>> {
        // Most of three points decide, since the loops may touch.
        let probes = [0.21, 0.53, 0.86].map(|share| {
            let place = share * inner.len() as f64;
            let (curve, (from, to)) =
                (&inner[place as usize].pcurve, inner[place as usize].pcurve.domain());
            curve.point(from + (to - from) * (0.1 + 0.8 * place.fract()))
        });
        let [in_u, in_v] = [0, 1].map(|k| {
            let Some(period) = self.chart.periods[k] else { return vec![0.0] };
            let [first, last] =
                outer_hull.corners().map(|corner| (corner[k] - probes[0][k]) / period);
            (first.ceil() as i64..=last.floor() as i64).map(|turns| turns as f64 * period).collect()
        });
        let offsets = in_u.iter().flat_map(|&u| in_v.iter().map(move |&v| Vector2::new(u, v)));
        offsets.into_iter().find(|offset| {
            let inside = |k: usize| {
                let probe = probes[k] + offset;
                outer_hull.contains(&probe)
                    && encloses(&mut outer.iter().map(|step| &step.pcurve), probe)
            };
            let [first, second] = [inside(0), inside(1)];
            if first == second { first } else { inside(2) }
        })
    }

    /// Moves parameter lines onto the knots that they all but follow, and into line with each other.
    fn settle_levels(&self, region: &mut [Loop]) -> Result<(), SurfaceError> {
        for walk in region {
            let count = walk.len();
            let continues =
                |walk: &Loop, k: usize| walk[k].fixed == walk[(k + count - 1) % count].fixed;
            let first = (0..count).find(|&k| !continues(walk, k)).unwrap_or(0);
            for k in (first..count).chain(0..first) {
                let Some(fixed) = walk[k].fixed else { continue };
                let (start, end) = (walk[k].start(), walk[k].end());
                let before = walk[(k + count - 1) % count].end()[fixed];
                let stays = |at: Point2<f64>| {
                    let moved = self.chart.point(with(at, fixed, before)) - self.chart.point(at);
                    moved.norm() <= self.slack()
                };
                let level = if k != first && continues(walk, k) && stays(start) && stays(end) {
                    before
                } else {
                    let slack = SNAP * self.draft.resolution + self.gap;
                    self.chart.settled(
                        fixed,
                        start[fixed],
                        (start[1 - fixed], end[1 - fixed]),
                        slack,
                    )
                };
                if level != start[fixed] {
                    walk[k].pcurve = walk[k].pcurve.mapped(|point| with(*point, fixed, level))?;
                }
            }
        }
        Ok(())
    }

    fn face(&self, region: Vec<Loop>) -> Result<(Face, Vec<Coedge>), SurfaceError> {
        let (surface, analytic) = self.chart.surface(self.range(&region))?;
        let (mut face, mut boundary) = (Face::new(surface).lying_on(analytic), Vec::new());
        for (ring, walk) in region.into_iter().enumerate() {
            for (curve, step) in walk.iter().enumerate() {
                let (pcurve, edge) =
                    (Pcurve::Trim { ring, curve }, step.edge.map(|(edge, _)| edge));
                let coedge = Coedge::new(pcurve, step.pcurve.domain(), step.vertices, edge);
                boundary.push(Coedge {
                    forward: step.edge.is_none_or(|(_, forward)| forward),
                    ..coedge
                });
            }
            face.loops.push(TrimLoop::of_closed_chain(
                walk.into_iter().map(|step| step.pcurve).collect(),
            ));
        }
        Ok((face, boundary))
    }

    /// The part of the chart that a face's surface must cover.
    fn range(&self, region: &[Loop]) -> Bounds<2> {
        let is_flat = self.chart.periods == [None; 2];
        let bounds_of = |step: &Step| match is_flat || step.fixed.is_some() {
            true => Bounds::of(step.pcurve.points()),
            // The ends are exact, and the extremes between them may only add rounding to those.
            false => {
                let ends = Bounds::of(&[step.start(), step.end()]);
                let (low, high) = step.pcurve.bounds();
                ends.union(Bounds { low, high }.grown(-Bounds { low, high }.rounding()))
            }
        };
        let mut range: Bounds<2> = region.iter().flatten().map(bounds_of).collect();
        for k in 0..2 {
            let along = (range.low[1 - k], range.high[1 - k]);
            let slack = if self.chart.spline().is_some() {
                self.slack()
            } else {
                SNAP * self.draft.resolution
            };
            let [low, high] =
                range.corners().map(|corner| self.chart.settled(k, corner[k], along, slack));
            if low < high {
                (range.low[k], range.high[k]) = (low, high);
            }
            let least = THINNEST * range.diagonal().max(range.reach());
            range.high[k] = range.high[k].max(range.low[k] + least);
        }
        range
    }
}

/// Makes each step start exactly where the one before ends. A parameter line stays one, and loops
/// that touch at a vertex do so at one place.
fn close_joints(region: &mut [Loop]) -> Result<(), SurfaceError> {
    let near = region.iter().map(hull).collect::<Bounds<2>>().size() * SAME_PLACE;
    // Each place, with the coordinates that a parameter line holds.
    let mut places: Vec<(Point2<f64>, [bool; 2])> = Vec::new();
    let (mut at_vertex, mut joints) = (HashMap::<usize, Vec<usize>>::new(), Vec::new());
    for walk in region.iter() {
        for (before, step) in walk.iter().cycle().skip(walk.len() - 1).zip(walk) {
            let middle = nalgebra::center(&before.end(), &step.start());
            let known = at_vertex.entry(step.vertices[0]).or_default();
            let on_pole = before.edge.is_none() || step.edge.is_none();
            let same =
                known.iter().copied().find(|&k| !on_pole && (places[k].0 - middle).abs() <= near);
            let place = same.unwrap_or_else(|| {
                places.push((middle, [false; 2]));
                known.extend((!on_pole).then_some(places.len() - 1));
                places.len() - 1
            });
            for (line, end) in [(before, before.end()), (step, step.start())] {
                if let Some(fixed) = line.fixed.filter(|&fixed| !places[place].1[fixed]) {
                    (places[place].0[fixed], places[place].1[fixed]) = (end[fixed], true);
                }
            }
            joints.push(place);
        }
    }
    let mut joints = &joints[..];
    for walk in region {
        let count = walk.len();
        for (k, step) in walk.iter_mut().enumerate() {
            step.pcurve =
                with_ends(&step.pcurve, [k, (k + 1) % count].map(|k| places[joints[k]].0))?;
        }
        joints = &joints[count..];
    }
    Ok(())
}

/// The clamped curve with these ends. The change is spread along it, so that it cannot double back.
fn with_ends(
    curve: &NurbsCurve<2>,
    [start, end]: [Point2<f64>; 2],
) -> Result<NurbsCurve<2>, SurfaceError> {
    let (last, (from, to), degree) = (curve.points().len() - 1, curve.domain(), curve.degree());
    let moves = [start - curve.points()[0], end - curve.points()[last]];
    let mut index = 0..;
    Ok(curve.mapped(|point| match index.next().unwrap_or(0) {
        0 => start,
        k if k == last => end,
        k => {
            let greville =
                curve.knots().knots()[k + 1..=k + degree].iter().sum::<f64>() / degree as f64;
            point + moves[0].lerp(&moves[1], (greville - from) / (to - from))
        }
    })?)
}
