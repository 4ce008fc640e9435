//! Circular arcs in the plane, biarcs, and curves made of them.

use std::f64::consts::TAU;

use nalgebra::{Point2, Rotation2, Vector2};

use crate::control::{distance_to_segment, noise};
use crate::error::{CurveError, Result, check_points, check_positive, check_value};
use crate::measure::{left, turn};
use crate::offset::PROBED_SHARE;
use crate::{Bezier, NurbsCurve};

const MAX_ARCS: usize = 200_000;

/// An arc that turns less than this, in radians, is a line: its centre would be lost in rounding.
const STRAIGHT: f64 = 1e-9;

/// Each span is compared with its arcs at this many steps.
const PROBES: usize = 32;

/// A circular arc or a straight line, given by its ends and the angle through which it turns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlaneArc {
    start: Point2<f64>,
    end: Point2<f64>,
    sweep: f64,
}

impl PlaneArc {
    fn new(start: Point2<f64>, end: Point2<f64>, sweep: f64) -> Self {
        Self { start, end, sweep: if sweep.abs() < STRAIGHT { 0.0 } else { sweep } }
    }

    /// Its first point.
    pub fn start(&self) -> Point2<f64> {
        self.start
    }

    /// Its last point.
    pub fn end(&self) -> Point2<f64> {
        self.end
    }

    /// The angle, positive anticlockwise and 0 for a line.
    pub fn sweep(&self) -> f64 {
        self.sweep
    }

    /// The centre and radius, unless it is a line.
    pub fn circle(&self) -> Option<(Point2<f64>, f64)> {
        let half = (self.end - self.start) * 0.5;
        let inward = half + left(half) / (0.5 * self.sweep).tan();
        (self.sweep != 0.0).then(|| (self.start + inward, inward.norm()))
    }

    /// The point a `share` of the way along.
    pub fn point(&self, share: f64) -> Point2<f64> {
        let half = 0.5 * self.sweep;
        let scale = if half == 0.0 { share } else { (share * half).sin() / half.sin() };
        self.start + Rotation2::new((share - 1.0) * half) * (self.end - self.start) * scale
    }

    /// The same arc or line, exactly.
    pub fn to_nurbs(&self) -> Result<NurbsCurve<2>> {
        if self.sweep == 0.0 {
            return NurbsCurve::line(self.start, self.end);
        }
        // Built on chords, not on the centre, which may be very far away.
        let spans = (self.sweep.abs() / (0.25 * TAU)).ceil();
        let half = 0.5 * self.sweep / spans;
        let at =
            |i: usize| if i == spans as usize { self.end } else { self.point(i as f64 / spans) };
        let span = |i| {
            let chord = (at(i + 1) - at(i)) * 0.5;
            NurbsCurve::conic(
                at(i),
                at(i) + chord - left(chord) * half.tan(),
                at(i + 1),
                half.cos(),
            )
        };
        NurbsCurve::join(&(0..spans as usize).map(span).collect::<Result<Vec<_>>>()?, 0.0)?
            .with_domain(0.0, 1.0)
    }

    fn distance(&self, p: &Point2<f64>) -> f64 {
        let (chord, half) = (self.end - self.start, 0.5 * self.sweep);
        if half == 0.0 {
            return distance_to_segment(p, &self.start, &self.end);
        }
        let (tangent, offset) = (Rotation2::new(-half) * chord.normalize(), p - self.start);
        let curvature = 2.0 * half.sin() / chord.norm();
        let (x, y) = (offset.dot(&tangent), tangent.perp(&offset));
        let angle = (curvature * x).atan2(1.0 - curvature * y);
        let share = (angle * half.signum()).rem_euclid(TAU) / self.sweep.abs();
        (p - self.point(share.min(1.0))).norm().min(offset.norm())
    }
}

/// Two arcs that meet smoothly, from one point and direction to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Biarc {
    joints: PlaneArc,
    arcs: [PlaneArc; 2],
}

impl Biarc {
    /// The biarc whose joint lies a `share` of the way along the [joint circle](Self::joint_circle),
    /// strictly between 0 and 1. A half gives arcs with equal chords.
    pub fn new(
        start: Point2<f64>,
        leaving: Vector2<f64>,
        end: Point2<f64>,
        arriving: Vector2<f64>,
        share: f64,
    ) -> Result<Self> {
        check_points("point or tangent", &[start, leaving.into(), end, arriving.into()])?;
        check_value("the joint's share", "between 0 and 1", share, 0.0 < share && share < 1.0)?;
        let chord = end - start;
        if [chord, leaving, arriving].iter().any(|v| v.norm() == 0.0) {
            return Err(CurveError::Undefined(
                "a biarc needs two distinct points and two directions",
            ));
        }
        let joints = PlaneArc::new(start, end, turn(chord, arriving) - turn(chord, leaving));
        let joint = joints.point(share);
        let arcs = [
            PlaneArc::new(start, joint, 2.0 * turn(leaving, joint - start)),
            PlaneArc::new(joint, end, 2.0 * turn(end - joint, arriving)),
        ];
        if [joints, arcs[0], arcs[1]].iter().any(|arc| arc.sweep.abs() > TAU - STRAIGHT) {
            return Err(CurveError::Undefined("this biarc would pass through infinity"));
        }
        Ok(Self { joints, arcs })
    }

    /// The two arcs.
    pub fn arcs(&self) -> [PlaneArc; 2] {
        self.arcs
    }

    /// The arc or line from start to end on which the joints of all these biarcs lie.
    pub fn joint_circle(&self) -> PlaneArc {
        self.joints
    }

    /// Both arcs as one curve, on [0, 2].
    pub fn to_nurbs(&self) -> Result<NurbsCurve<2>> {
        NurbsCurve::join(&[self.arcs[0].to_nurbs()?, self.arcs[1].to_nurbs()?], 0.0)
    }
}

impl NurbsCurve<2> {
    /// Lines and arcs within an estimated `tolerance`, which meet smoothly wherever the curve is smooth.
    pub fn to_arcs(&self, tolerance: f64) -> Result<Vec<PlaneArc>> {
        check_positive("the tolerance", tolerance)?;
        let noise = noise(self.points());
        let mut arcs = Vec::new();
        let mut pending: Vec<_> = self.smooth_runs().into_iter().rev().collect();
        while let Some(mut run) = pending.pop() {
            match fit_arcs(&run, PROBED_SHARE * tolerance, noise) {
                Some(fitted) => arcs.extend(fitted),
                None if run.len() > 1 => pending.extend([run.split_off(run.len() / 2), run]),
                None => {
                    let halves = run[0].halves().filter(|_| tolerance > noise);
                    let (before, after) =
                        halves.ok_or(CurveError::Tolerance { tolerance, error: noise })?;
                    pending.extend([vec![after], vec![before]]);
                }
            }
            if arcs.len() > MAX_ARCS {
                return Err(CurveError::Limit {
                    what: "arcs; use a larger tolerance",
                    limit: MAX_ARCS,
                });
            }
        }
        Ok(arcs)
    }
}

/// One arc, or else a biarc, with the ends and end directions of a smooth run, if either fits.
fn fit_arcs(run: &[Bezier<2>], tolerance: f64, noise: f64) -> Option<Vec<PlaneArc>> {
    let (start, end) = (run[0].start(), run[run.len() - 1].end());
    let Some(leaving) = run.iter().find_map(|piece| piece.leaving(noise)) else {
        return Some(Vec::new());
    };
    let arriving = run.iter().rev().find_map(|piece| piece.arriving(noise))?;
    let (first, second) = (turn(leaving, end - start), turn(end - start, arriving));
    // Past a half turn an arc could stray from the curve unseen by the probes.
    if first.abs().max(second.abs()) > 0.25 * TAU + STRAIGHT || start == end {
        // Only a cusp stays this bent at any size.
        let is_speck =
            run.iter().all(|piece| piece.distance_bound(&start, &start) <= 0.01 * tolerance);
        return is_speck.then(|| vec![PlaneArc::new(start, end, 0.0)]);
    }
    let arcs = match (first - second).abs() < STRAIGHT {
        true => vec![PlaneArc::new(start, end, first + second)],
        false => Biarc::new(start, leaving, end, arriving, 0.5).ok()?.arcs.to_vec(),
    };
    let fits = |piece: &Bezier<2>| {
        let (piece, (a, b)) = (piece.standardised(), piece.domain);
        let mut probes = (0..=PROBES).map(|i| piece.point(a + (b - a) * i as f64 / PROBES as f64));
        probes.all(|p| arcs.iter().any(|arc| arc.distance(&p) <= tolerance))
    };
    run.iter().all(fits).then_some(arcs)
}
