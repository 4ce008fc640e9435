//! The curve beside an edge that keeps given heights above its two faces.
//!
//! It is the edge of a wall's other side, and the path of a fillet's ball. Each of its points lies
//! in a plane across the edge, where it is found by Gauss–Newton steps from the mitre of the two
//! normals. As the faces become tangent their heights no longer tell where it lies sideways, and a
//! weak third equation then keeps it on that mitre.

use batten_curves::NurbsCurve;
use nalgebra::{Matrix3, Point3, Vector3};

use super::{CREASE, Supports};
use crate::intersect::Foot;
use crate::{AnalyticCurve, AnalyticSurface, Coedge};

/// Faces count as more or less tangent while their unit normals are closer than this.
const NEARLY_TANGENT: f64 = 0.05;
/// The weight of the equation that keeps a rail on the mitre. It costs a gap of its square.
const WEAK: f64 = 1e-4;
/// The weight of staying put, which settles what nothing else does.
const DAMPING: f64 = 1e-13;
const MOST_STEPS: usize = 24;
/// The longest step, as a share of the shell's size or of an edge's domain.
const LONGEST_STEP: f64 = 0.25;
/// The share of an edge's domain over which a rate is measured.
const NUDGE: f64 = 1e-6;
/// An edge halts where it has less than this share of its mean speed.
const HALTING: f64 = 0.05;
/// The shares of an edge at which it is tested for a crease.
const PROBES: [f64; 3] = [0.1, 0.5, 0.9];

/// One side of a rail.
#[derive(Clone, Copy)]
pub struct Flank<'a> {
    /// The face.
    pub face: usize,
    /// Its use of the edge, if it has one.
    pub coedge: Option<&'a Coedge>,
    /// The height to keep above it.
    pub height: f64,
}

/// An edge, and what to keep to on its left and right, as seen from outside.
#[derive(Clone)]
pub struct Rail<'a> {
    /// The edge's curve. Beyond its ends it goes on along its osculating circles.
    pub guide: NurbsCurve<3>,
    /// A border has the same face twice.
    pub flanks: [Flank<'a>; 2],
    /// Along a smooth ruling of a cone, its tangent planes stand for it. Those have no tip.
    pub(super) planes: Option<[Foot; 2]>,
}

/// The plane across a rail at one parameter.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The point of the edge.
    pub base: Point3<f64>,
    /// The plane's unit normal, which runs with the edge.
    pub tangent: Vector3<f64>,
    /// The feet of the base.
    pub feet: [Foot; 2],
    /// Where the rail would be if the faces were planes.
    pub mitre: Point3<f64>,
    heights: [f64; 2],
    /// 1 where the faces are tangent, and 0 at a clear crease.
    tangency: f64,
    /// Whether the faces are taken for the tangent planes of the feet.
    is_flat: bool,
}

/// A point of a rail.
#[derive(Clone, Copy)]
pub struct Station {
    /// The point.
    pub point: Point3<f64>,
    /// Its feet on the two faces.
    pub feet: [Foot; 2],
    /// How far it is from the heights that it should have.
    pub miss: f64,
}

impl<'a> Rail<'a> {
    /// The rail of an edge with these one or two uses, at the height that each face is given.
    pub fn of_edge(
        supports: &Supports<'a>,
        edge: usize,
        uses: &[(usize, &'a Coedge)],
        height: impl Fn(usize) -> f64,
    ) -> Self {
        let shell = supports.shell;
        let mut uses = [uses[0], uses[uses.len() - 1]];
        if uses[0].1.follows_edge() == shell.faces()[uses[0].0].is_reversed() {
            uses.reverse();
        }
        let flank = |(face, coedge)| Flank { face, coedge: Some(coedge), height: height(face) };
        let mut rail = Self {
            guide: shell.edges()[edge].curve().clone(),
            flanks: uses.map(flank),
            planes: None,
        };
        let is_cone = |it: &Flank| {
            matches!(supports.face(it.face).analytic(), Some((AnalyticSurface::Cone { .. }, _)))
        };
        if rail.flanks.iter().any(is_cone)
            && matches!(shell.edges()[edge].analytic(), Some(AnalyticCurve::Line { .. }))
        {
            let middle = supports.frame(&rail, rail.ends()[0].midpoint(rail.ends()[1]));
            let are_analytic =
                rail.flanks.iter().all(|it| supports.face(it.face).analytic().is_some());
            rail.planes =
                (are_analytic && middle.convexity().abs() <= CREASE).then_some(middle.feet);
        }
        rail
    }

    /// The parameters at the edge's ends.
    pub fn ends(&self) -> [f64; 2] {
        self.guide.domain().into()
    }

    /// Two rising parameters, and the edge's knots that lie well between them.
    pub fn breaks(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        let clear = NUDGE * (to - from);
        let knots = self.guide.knots().breaks().into_iter().map(|(t, _)| t);
        let inner = knots.filter(|&t| from + clear < t && t < to - clear);
        std::iter::once(from).chain(inner).chain([to]).collect()
    }

    /// The length for each unit of the parameter beyond an end: as at that end, unless it halts.
    fn speed_beyond(&self, end: f64) -> f64 {
        let legs = self.guide.points().windows(2).map(|pair| (pair[1] - pair[0]).norm());
        let mean = legs.sum::<f64>() / (self.ends()[1] - self.ends()[0]);
        self.guide.derivative(end).norm().max(HALTING * mean)
    }

    /// The length along the edge from its start to a parameter. Unlike that, it has no kinks.
    pub fn length_to(&self, t: f64) -> f64 {
        let [start, end] = self.ends();
        let within = self.guide.segment(start, t.clamp(start, end)).map_or(0.0, |it| it.length());
        within + (t - t.clamp(start, end)) * self.speed_beyond(t.clamp(start, end))
    }

    /// The inverse of [`Self::length_to`], as a function that is quick to call.
    pub fn by_length(&self) -> impl Fn(f64) -> f64 + Sync + use<> {
        let spans: Vec<_> = self.guide.beziers().into_iter().map(NurbsCurve::from).collect();
        let (mut starts, speeds) = (vec![0.0], self.ends().map(|end| self.speed_beyond(end)));
        spans.iter().for_each(|span| starts.push(starts[starts.len() - 1] + span.length()));
        move |length| {
            let k = starts.partition_point(|&start| start <= length).clamp(1, spans.len()) - 1;
            let within = length.clamp(starts[k], starts[k + 1]);
            let t = spans[k]
                .parameters_at_lengths(&[within - starts[k]])
                .map_or(spans[k].domain().0, |it| it[0]);
            t + (length - within) / speeds[usize::from(length > within)]
        }
    }

    /// The edge's point and unit tangent.
    fn guide_at(&self, t: f64) -> (Point3<f64>, Vector3<f64>) {
        let [start, end] = self.ends();
        let within = t.clamp(start, end);
        let point = self.guide.point(within);
        let tangent = self.guide.tangent(within).unwrap_or_else(Vector3::x);
        if t == within {
            return (point, tangent);
        }
        let length = (t - within) * self.speed_beyond(within);
        let bend = self.guide.curvature_vector(within).unwrap_or_default();
        let turn = bend.norm() * length;
        let sinc = |x: f64| if x == 0.0 { 1.0 } else { x.sin() / x };
        let (along, aside) = (length * sinc(turn), (length * sinc(turn / 2.0)).powi(2) / 2.0);
        (point + tangent * along + bend * aside, tangent * turn.cos() + bend * along)
    }
}

impl Frame {
    /// The sine of the angle between the normals, positive at a convex edge.
    pub fn convexity(&self) -> f64 {
        self.feet[0].normal.cross(&self.feet[1].normal).dot(&self.tangent)
    }
}

/// The foot of a point on the tangent plane of another.
fn on_plane(plane: &Foot, point: &Point3<f64>) -> Foot {
    let height = (point - plane.point).dot(&plane.normal);
    Foot { point: point - plane.normal * height, height, ..*plane }
}

/// Linear equations for a step, to be met as well as they can be.
#[derive(Default)]
pub(super) struct Equations {
    matrix: Matrix3<f64>,
    values: Vector3<f64>,
    /// The most by which a height is missed before the step.
    pub miss: f64,
}

impl Equations {
    /// Asks for a step of `length` along `way`, whose own length is the weight.
    pub fn add(&mut self, way: Vector3<f64>, length: f64) {
        self.matrix += way * way.transpose();
        self.values += way * length;
    }

    /// The step, unless it is too short to matter.
    pub fn step(&self, supports: &Supports) -> Option<Vector3<f64>> {
        let step = (self.matrix + Matrix3::identity() * DAMPING).cholesky()?.solve(&self.values);
        let is_worth_it = step.norm() > supports.settled && self.values.norm() > supports.settled;
        is_worth_it.then(|| step.cap_magnitude(LONGEST_STEP * supports.size))
    }
}

impl Supports<'_> {
    /// The plane across a rail.
    pub fn frame(&self, rail: &Rail, t: f64) -> Frame {
        let ((base, onward), [start, end]) = (rail.guide_at(t), rail.ends());
        let feet = rail.flanks.map(|Flank { face, coedge, .. }| {
            let near = match coedge.filter(|_| self.face(face).analytic().is_none()) {
                Some(coedge) => self.shell.place_on_edge(face, coedge, t.clamp(start, end)),
                None => self.place_near(face, &base),
            };
            self.foot(face, &base, near)
        });
        let feet = rail.planes.map_or(feet, |planes| planes.map(|plane| on_plane(&plane, &base)));
        let [a, b] = feet.map(|foot| foot.normal);
        let tangency = (1.0 - (a - b).norm_squared() / NEARLY_TANGENT.powi(2)).max(0.0).powi(2);
        // Tangent faces keep the gap that they have, since no step sideways would close it.
        let half_gap = tangency * (feet[0].height - feet[1].height) / 2.0;
        let heights = [rail.flanks[0].height + half_gap, rail.flanks[1].height - half_gap];
        let [rise_a, rise_b] = [0, 1].map(|k| heights[k] - feet[k].height);
        let part = |way: Vector3<f64>, rise: f64| way * (rise / (way.norm_squared() + DAMPING));
        let mitre = base + part(a + b, rise_a + rise_b) + part(a - b, rise_a - rise_b);
        let across = a.cross(&b) * a.cross(&b).dot(&onward).signum();
        let level = onward - a * onward.dot(&a);
        let tangent = (across + level * tangency).try_normalize(0.0).unwrap_or(onward);
        Frame { base, tangent, feet, mitre, heights, tangency, is_flat: rail.planes.is_some() }
    }

    /// The [convexity](Frame::convexity) of a rail's edge where it is sharpest, of a few places.
    pub fn convexity(&self, rail: &Rail) -> f64 {
        let [start, end] = rail.ends();
        let sines = PROBES.map(|share| self.frame(rail, start + (end - start) * share).convexity());
        sines.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    /// Adds what a rail asks of a point, and returns its feet, which are found from some before.
    pub(super) fn ask(
        &self,
        equations: &mut Equations,
        frame: &Frame,
        faces: [usize; 2],
        Station { point, feet, .. }: &Station,
    ) -> [Foot; 2] {
        let feet = [0, 1].map(|k| match frame.is_flat {
            true => on_plane(&feet[k], point),
            false => self.foot_like(faces[k], point, &feet[k], frame.heights[k]),
        });
        for (foot, height) in feet.iter().zip(frame.heights) {
            equations.add(foot.normal, height - foot.height);
            equations.miss = equations.miss.max((height - foot.height).abs());
        }
        let sideways = frame.feet[0].normal.cross(&frame.tangent) * (WEAK * frame.tangency);
        equations.add(sideways, sideways.dot(&(frame.mitre - point)));
        feet
    }

    /// The point of a rail in a frame, above some `faces`, found from a station near it.
    pub fn settle(&self, frame: &Frame, faces: [usize; 2], mut station: Station) -> Station {
        let mut steps = 0..MOST_STEPS;
        loop {
            let mut equations = Equations::default();
            station.feet = self.ask(&mut equations, frame, faces, &station);
            equations.add(frame.tangent, frame.tangent.dot(&(frame.mitre - station.point)));
            match steps.next().and(equations.step(self)) {
                Some(step) => station.point += step,
                None => return Station { miss: equations.miss, ..station },
            }
        }
    }

    /// The point of a rail in a frame.
    pub fn station(&self, rail: &Rail, frame: &Frame) -> Station {
        let start = Station { point: frame.mitre, feet: frame.feet, miss: 0.0 };
        self.settle(frame, rail.flanks.map(|flank| flank.face), start)
    }

    /// The parameter, near `t`, of the plane across a rail that holds a point.
    pub fn parameter(&self, rail: &Rail, point: &Point3<f64>, t: f64) -> f64 {
        let ahead = |t: f64| {
            let frame = self.frame(rail, t);
            (point - frame.base).dot(&frame.tangent)
        };
        self.root(rail, t, ahead).0
    }

    /// Where a length that varies along a rail is zero, by Newton's method from `t`; and what is
    /// left of the length there.
    pub fn root(&self, rail: &Rail, mut t: f64, length: impl Fn(f64) -> f64) -> (f64, f64) {
        let [start, end] = rail.ends();
        let (mut left, mut reach) = (length(t), end - start);
        for _ in 0..MOST_STEPS {
            if left.abs() <= self.settled {
                break;
            }
            let nudge = NUDGE * (end - start) * (start.midpoint(end) - t).signum();
            let step = (left * nudge / (left - length(t + nudge))).clamp(-reach, reach);
            if !step.is_finite() {
                break;
            }
            match length(t + step) {
                less if less.abs() < left.abs() => (t, left, reach) = (t + step, less, 2.0 * reach),
                _ => reach = step.abs() * LONGEST_STEP,
            }
        }
        (t, left)
    }
}
