//! The directions of sections, chosen so that they all run the same way and the skin faces outward.

use batten_curves::NurbsCurve;
use nalgebra::{Point3, Vector3};

use crate::SurfaceError;
use crate::modelling::profile::{area_vector, resolution};

/// Equal steps of length at which sections are compared.
const SAMPLES: usize = 128;
/// How much more it counts that two sections are passed the same way than that they are parallel.
/// With this much, neighbours on a ring may be up to 132° apart.
const PASSAGE: f64 = 4.0;

/// A section that is a curve.
pub(super) struct Rib {
    pub curve: NurbsCurve<3>,
    /// Points at equal steps of length, both ends included.
    samples: Vec<Point3<f64>>,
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

    /// Turns this rib to run the same way as `other`.
    fn run_with(&mut self, other: &Self) {
        let agreement = if let Some((theirs, ours)) = other.normal().zip(self.normal()) {
            let way = (self.centre() - other.centre()).try_normalize(resolution(&self.curve));
            theirs.dot(&ours) + way.map_or(0.0, |way| PASSAGE * theirs.dot(&way) * ours.dot(&way))
        } else {
            let (theirs, ours) = (other.spokes(), self.spokes());
            let size = (theirs[0] - theirs[SAMPLES]).norm() * SAMPLES as f64;
            // Sections square to each other, as on a ring of four, stay as they were given.
            let tie = resolution(&self.curve) * size;
            tie + (0..=SAMPLES).map(|k| theirs[k].dot(&(ours[k] - ours[SAMPLES - k]))).sum::<f64>()
        };
        if agreement < 0.0 {
            self.reverse();
        }
    }
}

/// Turns each rib to run the same way as the one before.
pub(super) fn run_alike(ribs: &mut [Rib]) {
    for k in 1..ribs.len() {
        let (before, rest) = ribs.split_at_mut(k);
        rest[0].run_with(&before[k - 1]);
    }
}

/// Reverses all ribs if they run clockwise about the way that the loft goes, which would face it inward.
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
