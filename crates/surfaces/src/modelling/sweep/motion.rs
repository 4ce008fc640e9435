//! Where a swept profile is at each place of its path.

use batten_curves::NurbsCurve;
use nalgebra::{Affine3, Matrix3, Point3, Vector3};

use super::SweepFrame;
use crate::axis::{PARALLEL, carried};
use crate::check::unit;
use crate::modelling::profile::{is_point, resolution, smooth_pieces};
use crate::transform::affine;
use crate::{Axis, SurfaceError, Transform};

/// Marks in each span of the path, from the nearest of which lengths and frames are carried on.
const MARKS: usize = 8;

/// A path with the frames, twist, scale and mitres that place a profile on it.
pub(super) struct Motion {
    /// The start of the path. The legs are relative to it, which keeps their digits.
    origin: Point3<f64>,
    legs: Vec<Leg>,
    frame: SweepFrame,
    twist: f64,
    scale: NurbsCurve<1>,
    closed: bool,
}

/// A part of the path between corners.
pub(super) struct Leg {
    pub curve: NurbsCurve<3>,
    marks: Vec<Mark>,
    /// At each end, how far a point of the profile slides along the path to reach the mitre.
    slides: [Vector3<f64>; 2],
}

#[derive(Clone, Copy)]
struct Mark {
    t: f64,
    /// From the start of the whole path.
    length: f64,
    tangent: Vector3<f64>,
    /// Where the profile's x points, before twist.
    side: Vector3<f64>,
}

/// The profile at one place. A point p of it advances by 1 − lag · p for each unit of path.
pub(super) struct Place {
    pub map: Affine3<f64>,
    pub lag_in_bend: Vector3<f64>,
    pub lag_in_mitres: Vector3<f64>,
}

impl Leg {
    fn ends(&self) -> [Mark; 2] {
        [self.marks[0], self.marks[self.marks.len() - 1]]
    }
}

impl Motion {
    pub fn new(
        path: &NurbsCurve<3>,
        frame: SweepFrame,
        twist: f64,
        scale: NurbsCurve<1>,
    ) -> Result<Self, SurfaceError> {
        let pieces = if is_point(path) { Vec::new() } else { smooth_pieces(path, &[], |_| false)? };
        if pieces.is_empty() {
            return Err(SurfaceError::Undefined("the path has no length"));
        }
        let frame = match frame {
            SweepFrame::Up(up) => SweepFrame::Up(unit("the length of the up direction", up)?),
            other => other,
        };
        let (origin, closed) =
            (path.start(), (path.end() - path.start()).norm() <= resolution(path));
        let mut motion = Self { origin, legs: Vec::new(), frame, twist, scale, closed };
        for piece in pieces {
            let leg = motion.next_leg(piece.translated(-origin.coords)?)?;
            motion.legs.push(leg);
        }
        if closed && frame == SweepFrame::RotationMinimising {
            let (first, last) = (motion.first(), motion.last());
            let back = carried(&last.side, &last.tangent, &first.tangent);
            let back = back.ok_or(SurfaceError::TightCorner { point: origin })?;
            motion.twist +=
                back.cross(&first.side).dot(&first.tangent).atan2(back.dot(&first.side));
        }
        for [before, after] in motion.neighbours() {
            let ends = [motion.legs[before].ends()[1], motion.legs[after].ends()[0]];
            let mitre = ends[0].tangent + ends[1].tangent;
            [motion.legs[before].slides[1], motion.legs[after].slides[0]] =
                ends.map(|end| motion.axes(&end).tr_mul(&mitre) / -end.tangent.dot(&mitre));
        }
        Ok(motion)
    }

    pub fn legs(&self) -> &[Leg] {
        &self.legs
    }

    fn first(&self) -> Mark {
        self.legs[0].ends()[0]
    }

    fn last(&self) -> Mark {
        self.legs[self.legs.len() - 1].ends()[1]
    }

    /// The legs that meet, the arriving one first.
    fn neighbours(&self) -> Vec<[usize; 2]> {
        let count = self.legs.len();
        (1..count + usize::from(self.closed)).map(|k| [k - 1, k % count]).collect()
    }

    fn next_leg(&self, curve: NurbsCurve<3>) -> Result<Leg, SurfaceError> {
        let (start, point) = (curve.domain().0, self.origin + curve.start().coords);
        let tangent = curve.tangent(start).ok_or(SurfaceError::TightCorner { point })?;
        let (length, side) = match self.legs.last().map(|leg| leg.ends()[1]) {
            Some(end) => (end.length, carried(&end.side, &end.tangent, &tangent)),
            None => {
                let level = |up: Vector3<f64>| up.cross(&tangent).try_normalize(PARALLEL);
                (0.0, level(Vector3::z()).or_else(|| level(Vector3::y())))
            }
        };
        let side = side.ok_or(SurfaceError::TightCorner { point })?;
        let mut last = self.advance(&curve, &Mark { t: start, length, tangent, side }, start)?;
        let mut marks = vec![last];
        for t in curve.knots().steps(MARKS).into_iter().skip(1) {
            let next = self.advance(&curve, &last, t)?;
            let point = self.origin + curve.point(t).coords;
            let side = carried(&last.side, &last.tangent, &next.tangent);
            let side = side.ok_or(SurfaceError::TightBend { point, radius: 0.0 })?;
            if side.dot(&next.side) < 0.0 && self.frame != SweepFrame::RotationMinimising {
                return Err(self.no_frame(point));
            }
            marks.push(next);
            last = next;
        }
        Ok(Leg { curve, marks, slides: [Vector3::zeros(); 2] })
    }

    fn no_frame(&self, point: Point3<f64>) -> SurfaceError {
        let cause = match self.frame {
            SweepFrame::Frenet => "is straight or changes the side to which it bends",
            _ => "runs along the up direction",
        };
        SurfaceError::NoFrame { point, cause }
    }

    /// The mark at `t`, from one at or before it.
    fn advance(&self, curve: &NurbsCurve<3>, from: &Mark, t: f64) -> Result<Mark, SurfaceError> {
        let (tangent, moved) = (curve.tangent(t).unwrap_or(from.tangent), t > from.t);
        let side = match self.frame {
            SweepFrame::RotationMinimising if moved => {
                Some(curve.rotation_minimising_frames(&[from.t, t], from.side)?[1].normal())
            }
            SweepFrame::RotationMinimising => Some(from.side),
            SweepFrame::Frenet => curve.principal_normal(t),
            SweepFrame::Up(up) => up.cross(&tangent).try_normalize(PARALLEL),
        };
        let side = side.ok_or_else(|| self.no_frame(self.origin + curve.point(t).coords))?;
        let length = from.length + if moved { curve.segment(from.t, t)?.length() } else { 0.0 };
        Ok(Mark { t, length, tangent, side })
    }

    fn scale_at(&self, mark: &Mark) -> f64 {
        self.scale.point(mark.length / self.last().length).x
    }

    /// The profile's axes at a mark, twisted.
    fn unit_axes(&self, mark: &Mark) -> Matrix3<f64> {
        let frame =
            Matrix3::from_columns(&[mark.side, mark.tangent.cross(&mark.side), mark.tangent]);
        let twist = Axis::Z.rotation(self.twist * mark.length / self.last().length);
        frame * twist.matrix().fixed_view::<3, 3>(0, 0)
    }

    fn axes(&self, mark: &Mark) -> Matrix3<f64> {
        self.unit_axes(mark) * self.scale_at(mark)
    }

    pub fn place(&self, leg: &Leg, t: f64) -> Result<Place, SurfaceError> {
        let before = leg.marks.partition_point(|mark| mark.t <= t).max(1) - 1;
        let (mark, [start, end]) = (self.advance(&leg.curve, &leg.marks[before], t)?, leg.ends());
        let (axes, length) = (self.axes(&mark), end.length - start.length);
        let slide = leg.slides[0].lerp(&leg.slides[1], (mark.length - start.length) / length);
        let linear = axes + mark.tangent * slide.transpose();
        Ok(Place {
            map: affine(linear, self.origin.coords + leg.curve.point(t).coords),
            lag_in_bend: axes.tr_mul(&leg.curve.curvature_vector(t).unwrap_or_default()),
            lag_in_mitres: (leg.slides[0] - leg.slides[1]) / length,
        })
    }

    fn end_of(&self, leg: usize, end: usize) -> Result<Affine3<f64>, SurfaceError> {
        Ok(self.place(&self.legs[leg], self.legs[leg].ends()[end].t)?.map)
    }

    /// The rigid motion from the xy plane to the start of the path.
    pub fn start_frame(&self) -> Affine3<f64> {
        affine(self.unit_axes(&self.first()), self.origin.coords)
    }

    /// The profile as it arrives at each corner or seam of the path, and as it leaves.
    pub fn joints(&self) -> Result<Vec<[Affine3<f64>; 2]>, SurfaceError> {
        let joint =
            |[before, after]: [usize; 2]| Ok([self.end_of(before, 1)?, self.end_of(after, 0)?]);
        self.neighbours().into_iter().map(joint).collect()
    }

    /// The profile at each end of the path, unless that is a tip or the path is closed.
    pub fn ends(&self) -> Result<[Option<Affine3<f64>>; 2], SurfaceError> {
        let open = |leg: usize, end: usize, mark: Mark| {
            (!self.closed && self.scale_at(&mark) > 0.0).then(|| self.end_of(leg, end)).transpose()
        };
        Ok([open(0, 0, self.first())?, open(self.legs.len() - 1, 1, self.last())?])
    }
}
