//! Directions and seams of sections, chosen so that a loft does not twist.

use batten_curves::NurbsCurve;
use nalgebra::{Point3, Vector3};

use super::strips::standard_arc;
use crate::SurfaceError;
use crate::axis::carried;
use crate::modelling::profile::{area_vector, resolution, smooth_pieces};

/// Equal steps of length at which sections are compared.
pub(super) const SAMPLES: usize = 128;
/// A seam moves by up to this share of the length to reach a corner, or to stay where it is.
const TO_CORNER: f64 = 0.02;
/// It moves by up to this share to reach a knot, which spares the loft a sliver of a span.
const TO_KNOT: f64 = 0.005;
/// The error of the search for a seam, as a share of the length.
const SEARCH_ERROR: f64 = 1e-5;
/// A seam that turns by less than this, in radians, was meant to be smooth.
const SMOOTH_SEAM: f64 = 1e-3;
/// How much more it counts that two sections are passed the same way than that they are parallel.
/// With this much, neighbours on a ring may be up to 132° apart.
const PASSAGE: f64 = 4.0;

/// A section that is a curve.
pub(super) struct Rib {
    pub curve: NurbsCurve<3>,
    /// Points at equal steps of length, both ends included.
    pub samples: Vec<Point3<f64>>,
}

impl Rib {
    pub fn new(curve: NurbsCurve<3>) -> Result<Self, SurfaceError> {
        let samples = curve.equally_spaced(SAMPLES + 1)?.iter().map(|&t| curve.point(t)).collect();
        Ok(Self { curve, samples })
    }

    pub fn is_closed(&self) -> bool {
        (self.curve.end() - self.curve.start()).norm() <= resolution(&self.curve)
    }

    pub fn coincides(&self, other: &Self) -> bool {
        let resolution = resolution(&self.curve);
        self.samples.iter().zip(&other.samples).all(|(a, b)| (a - b).norm() <= resolution)
    }

    fn reverse(&mut self) {
        self.curve = self.curve.reversed();
        self.samples.reverse();
    }

    fn centre(&self) -> Point3<f64> {
        let (first, points) = (self.samples[0], &self.samples[usize::from(self.is_closed())..]);
        first + points.iter().map(|p| p - first).sum::<Vector3<f64>>() / points.len() as f64
    }

    fn spokes(&self) -> Vec<Vector3<f64>> {
        let centre = self.centre();
        self.samples.iter().map(|point| point - centre).collect()
    }

    /// The direction from which a closed rib runs anticlockwise, unless it encloses nothing.
    fn normal(&self) -> Option<Vector3<f64>> {
        let least =
            resolution(&self.curve) * (self.samples[1] - self.samples[0]).norm() * SAMPLES as f64;
        area_vector(&self.samples).try_normalize(least).filter(|_| self.is_closed())
    }

    /// The corners of a closed rib: each as a share of the length, and as a parameter.
    fn corners(&self) -> Result<Vec<(f64, f64)>, SurfaceError> {
        let (mut corners, mut length) = (Vec::new(), 0.0);
        for piece in smooth_pieces(&self.curve, &[], |_| false)? {
            corners.push((length, piece.domain().0));
            length += piece.length();
        }
        let (start, end) = self.curve.domain();
        let tangents = self.curve.tangent(start).zip(self.curve.tangent(end));
        let smooth = tangents.is_some_and(|(a, b)| (a - b).norm() < SMOOTH_SEAM);
        Ok(corners.into_iter().skip(usize::from(smooth)).map(|(at, t)| (at / length, t)).collect())
    }

    fn start_at(&mut self, t: f64) -> Result<(), SurfaceError> {
        if t != self.curve.domain().0 {
            *self = Self::new(self.curve.with_seam(t)?)?;
        }
        Ok(())
    }

    /// Moves the seam on by about `share` of the length.
    fn shift(&mut self, share: f64) -> Result<(), SurfaceError> {
        let apart = |other: f64| (share - other - (share - other).round()).abs();
        let corner = self.corners()?.into_iter().min_by(|a, b| apart(a.0).total_cmp(&apart(b.0)));
        if let Some((_, t)) = corner.filter(|corner| apart(corner.0) <= TO_CORNER) {
            return self.start_at(t);
        }
        // A circle is drawn afresh from its seam, so any seam is as good as a knot.
        let circle = standard_arc(&self.curve).is_some();
        if apart(0.0) <= if circle { SEARCH_ERROR } else { TO_CORNER } {
            return Ok(());
        }
        let length = self.curve.length();
        let t = self.curve.parameters_at_lengths(&[share.rem_euclid(1.0) * length])?[0];
        let (knots, span) = (self.curve.knots().knots(), self.curve.knots().span(t));
        let reach = length * if circle { SEARCH_ERROR } else { TO_KNOT };
        let near = |knot: &f64| (self.curve.point(*knot) - self.curve.point(t)).norm() <= reach;
        self.start_at([knots[span], knots[span + 1]].into_iter().find(near).unwrap_or(t))
    }

    /// Turns this rib to run the same way as `guide`.
    fn run_with(&mut self, guide: &Self) {
        let agreement = if let Some((theirs, ours)) = guide.normal().zip(self.normal()) {
            let way = (self.centre() - guide.centre()).try_normalize(resolution(&self.curve));
            theirs.dot(&ours) + way.map_or(0.0, |way| PASSAGE * theirs.dot(&way) * ours.dot(&way))
        } else {
            let (theirs, ours) = (guide.spokes(), self.spokes());
            let size = (theirs[0] - theirs[SAMPLES]).norm() * SAMPLES as f64;
            // Sections square to each other, as on a ring of four, stay as they were given.
            let tie = resolution(&self.curve) * size;
            tie + (0..=SAMPLES).map(|k| theirs[k].dot(&(ours[k] - ours[SAMPLES - k]))).sum::<f64>()
        };
        if agreement < 0.0 {
            self.reverse();
        }
    }

    /// The spokes of `guide`, laid in this rib's plane.
    fn laid(&self, guide: &Self) -> Vec<Vector3<f64>> {
        let mut theirs = guide.spokes();
        if let Some((from, to)) = guide.normal().zip(self.normal()) {
            theirs
                .iter_mut()
                .for_each(|spoke| *spoke = carried(spoke, &from, &to).unwrap_or(*spoke));
        }
        theirs
    }

    /// For each sample as the seam, how well this closed rib matches `guide`.
    fn matches(&self, guide: &Self) -> Vec<f64> {
        let (theirs, ours) = (self.laid(guide), self.spokes());
        let score = |shift| (0..SAMPLES).map(|k| theirs[k].dot(&ours[(k + shift) % SAMPLES])).sum();
        (0..SAMPLES).map(score).collect()
    }

    /// For each corner as the seam, how well this closed rib matches `guide`. If that starts at
    /// one of as many corners, sides are compared with sides: samples could not tell apart two
    /// corners as close as those of an airfoil's blunt tail.
    fn corner_matches(
        &self,
        guide: &Self,
        corners: &[(f64, f64)],
    ) -> Result<Vec<f64>, SurfaceError> {
        let their_corners = guide.corners()?;
        if their_corners.len() != corners.len() || their_corners[0].0 != 0.0 {
            let scores = self.matches(guide);
            let score = |share: f64| scores[(share * SAMPLES as f64).round() as usize % SAMPLES];
            return Ok(corners.iter().map(|corner| score(corner.0)).collect());
        }
        let steps = SAMPLES.div_ceil(corners.len());
        let theirs = along_sides(&self.laid(guide), &their_corners, steps);
        let ours = along_sides(&self.spokes(), corners, steps);
        let score = |corner: usize| {
            theirs.iter().zip(ours.iter().cycle().skip(corner * steps)).map(|(a, b)| a.dot(b)).sum()
        };
        Ok((0..corners.len()).map(score).collect())
    }
}

/// The spokes at `steps` equal steps from each corner towards the next.
fn along_sides(spokes: &[Vector3<f64>], corners: &[(f64, f64)], steps: usize) -> Vec<Vector3<f64>> {
    let spoke = |share: f64| {
        let place = share * SAMPLES as f64;
        let k = place as usize % SAMPLES;
        spokes[k].lerp(&spokes[k + 1], place.fract())
    };
    let ends = corners[1..].iter().map(|corner| corner.0).chain([corners[0].0 + 1.0]);
    let side = |(&(from, _), to): (&(f64, f64), f64)| {
        (0..steps).map(move |step| spoke(from + (to - from) * step as f64 / steps as f64))
    };
    corners.iter().zip(ends).flat_map(side).collect()
}

/// The place of the highest of cyclic `scores`, as a share from −½ to ½, by the parabola there.
fn peak(scores: &[f64]) -> f64 {
    let best = (0..SAMPLES).fold(0, |best, k| if scores[k] > scores[best] { k } else { best });
    let [before, after] =
        [SAMPLES - 1, 1].map(|step| scores[best] - scores[(best + step) % SAMPLES]);
    let between =
        if before + after > 0.0 { 0.5 * (before - after) / (before + after) } else { 0.0 };
    let share = (best as f64 + between) / SAMPLES as f64;
    share - share.round()
}

/// Aligns each rib with its neighbour, outward from the first that has a corner to start at.
pub(super) fn align(ribs: &mut [Rib], ring: bool) -> Result<(), SurfaceError> {
    if !ribs[0].is_closed() {
        for k in 1..ribs.len() {
            let (before, rest) = ribs.split_at_mut(k);
            rest[0].run_with(&before[k - 1]);
        }
        return Ok(());
    }
    let corners = ribs.iter().map(Rib::corners).collect::<Result<Vec<_>, _>>()?;
    let cornered = corners.iter().position(|corners| !corners.is_empty());
    let first = cornered.unwrap_or(0);
    if let Some(&(_, t)) = corners[first].first() {
        ribs[first].start_at(t)?;
    }
    let mut corner_count = corners[first].len();
    let onward = (first + 1..ribs.len()).map(|k| [k, k - 1]);
    for pair in onward.chain((0..first).rev().map(|k| [k, k + 1])) {
        let [rib, guide] = ribs.get_disjoint_mut(pair).expect("neighbours are two ribs");
        rib.run_with(guide);
        let corners = rib.corners()?;
        if corners.is_empty() || corners.len() != corner_count {
            rib.shift(peak(&rib.matches(guide)))?;
        } else {
            let scores = rib.corner_matches(guide, &corners)?;
            let best = (0..corners.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
            rib.start_at(corners[best.unwrap_or(0)].1)?;
        }
        corner_count = if corners.is_empty() { corner_count } else { corners.len() };
    }
    if ring && cornered.is_none() {
        // Seams carried round a ring that is not flat come back turned; every gap takes a share.
        let count = ribs.len();
        let excess = peak(&ribs[0].matches(&ribs[count - 1]));
        for (k, rib) in ribs.iter_mut().enumerate().skip(1) {
            rib.shift(-excess * k as f64 / count as f64)?;
        }
    }
    Ok(())
}

/// Reverses all ribs if they run clockwise about the loft's course, which would face it inward.
pub(super) fn face_outward(ribs: &mut [Rib], tips: [Option<Point3<f64>>; 2]) {
    let tip = |k: usize| tips[k].map(|tip| (tip, Vector3::zeros()));
    let slices = ribs.iter().map(|rib| (rib.centre(), area_vector(&rib.samples)));
    let slices: Vec<_> = tip(0).into_iter().chain(slices).chain(tip(1)).collect();
    let slab = |pair: &[(Point3<f64>, Vector3<f64>)]| {
        (pair[1].0 - pair[0].0).dot(&(pair[0].1 + pair[1].1))
    };
    let noise = resolution(&ribs[0].curve) * ribs[0].spokes()[0].norm_squared();
    if slices.windows(2).map(slab).sum::<f64>() < -noise {
        ribs.iter_mut().for_each(Rib::reverse);
    }
}
