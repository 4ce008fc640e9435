//! The criteria that apply at each place of one face.

use batten_curves::{Bounds, BoxTree};
use nalgebra::Point2;

use super::criteria::Criteria;
use super::window::{Sample, Window};
use crate::Uv;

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
/// A segment of a border heeds spots this share of its own extent away, so that the triangles on
/// it are seldom held to a finer distance than it was.
const BORDER_REACH: f64 = 0.5;

/// A rectangle of the domain that is held to a finer distance than the rest.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub bounds: Bounds<2>,
    pub distance: f64,
}

pub(super) struct Limits {
    asked: Criteria,
    /// The shares of the distance for gaps, and of the rest for the chords of pcurves.
    reserve: f64,
    chord_share: f64,
    spots: Vec<Spot>,
    tree: Option<BoxTree<2>>,
}

pub(super) fn bounds_of<const N: usize>(places: [Uv; N]) -> Bounds<2> {
    places.into_iter().map(Point2::from).collect()
}

impl Limits {
    pub fn new(asked: Criteria, chord_share: f64) -> Self {
        Self { asked, reserve: LEAST_RESERVE, chord_share, spots: Vec::new(), tree: None }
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

    pub fn add_spots(&mut self, spots: impl IntoIterator<Item = Spot>) {
        self.spots.extend(spots);
        self.tree = Some(BoxTree::new(self.spots.iter().map(|spot| spot.bounds)));
    }

    /// The whole distance that is allowed within some bounds, which are found only if needed.
    #[inline(always)]
    pub fn distance(&self, bounds: impl FnOnce() -> Bounds<2>) -> f64 {
        let everywhere = self.asked.distance * (1.0 - self.reserve);
        self.tree.as_ref().map_or(everywhere, |tree| self.finest(tree, bounds()).min(everywhere))
    }

    #[cold]
    fn finest(&self, tree: &BoxTree<2>, bounds: Bounds<2>) -> f64 {
        tree.overlapping(bounds).map(|spot| self.spots[spot].distance).fold(f64::INFINITY, f64::min)
    }

    #[inline(always)]
    fn shared(&self, distance: f64) -> (Criteria, Criteria) {
        Criteria { distance, ..self.asked }.shared(self.chord_share)
    }

    /// The criteria for the surface, and for the chords of pcurves, away from all spots.
    pub fn overall(&self) -> (Criteria, Criteria) {
        self.shared(self.distance(Bounds::empty))
    }

    /// The same for a segment of a border.
    pub fn on_border(&self, a: Uv, b: Uv) -> (Criteria, Criteria) {
        self.shared(self.distance(|| {
            let bounds = bounds_of([a, b]);
            let reach = bounds.size() * BORDER_REACH;
            [bounds.low - reach, bounds.high + reach].into()
        }))
    }

    #[inline(always)]
    pub fn on_triangle(&self, corners: [&Sample; 3]) -> Criteria {
        self.shared(self.distance(|| bounds_of(corners.map(|corner| corner.uv)))).0
    }

    /// See [`Criteria::border_excess`].
    pub fn border_excess(&self, window: &Window, a: &Sample, b: &Sample) -> Option<f64> {
        self.on_border(a.uv, b.uv).0.border_excess(window, a, b)
    }
}
