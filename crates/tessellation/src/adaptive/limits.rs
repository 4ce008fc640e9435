//! How one face shares its tolerance between its gaps, its pcurves and its triangles.

use super::criteria::Criteria;

/// The share of the distance that is always set aside for gaps between faces and for rounding.
const LEAST_RESERVE: f64 = 1e-3;
/// The part of that which goes to leaving out hairline spans and calling faces flat.
pub(super) const SLACK_SHARE: f64 = 2e-4;
/// A gap of up to this share of the distance is taken off it. A wider one is reported.
pub(super) const WIDEST_ABSORBED: f64 = 0.5;
/// What is set aside beyond a gap, since dividing again may find it a little wider.
const GAP_SPARE: f64 = 1.25;
/// What a face with a reported gap sets aside for its narrow ones.
const RESERVE_BESIDE_WIDE_GAP: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    asked: Criteria,
    /// The shares of the distance for gaps, and of the rest for the chords of pcurves.
    reserve: f64,
    chord_share: f64,
}

impl Limits {
    pub fn new(asked: Criteria, chord_share: f64) -> Self {
        Self { asked, reserve: LEAST_RESERVE, chord_share }
    }

    /// Sets enough aside for a gap of this width, and says whether that took more than before.
    pub fn allow_for(&mut self, gap: f64) -> bool {
        let (share, before) = (gap / self.asked.distance, self.reserve);
        if self.exceeded_by(gap) {
            self.reserve = before.max(RESERVE_BESIDE_WIDE_GAP);
        } else if gap > self.absorbed_gap() {
            self.reserve = SLACK_SHARE + GAP_SPARE * share;
        }
        self.reserve > before
    }

    /// How far a vertex may be from the face without spoiling the tolerance.
    pub fn absorbed_gap(&self) -> f64 {
        (self.reserve - SLACK_SHARE) * self.asked.distance
    }

    /// Whether a gap is too wide to be taken off the distance.
    pub fn exceeded_by(&self, gap: f64) -> bool {
        gap > (WIDEST_ABSORBED * self.asked.distance).max(self.absorbed_gap())
    }

    /// What is asked of triangles, and of the segments of borders.
    pub fn on_surface(&self) -> Criteria {
        self.part(1.0 - self.chord_share)
    }

    /// What is asked of the chords of pcurves.
    pub fn on_chords(&self) -> Criteria {
        self.part(if self.chord_share > 0.0 { self.chord_share } else { 1.0 })
    }

    fn part(&self, share: f64) -> Criteria {
        Criteria { distance: self.asked.distance * (1.0 - self.reserve) * share, ..self.asked }
    }
}
