//! Tests every triangle of a block, and flips or splits edges until all pass.

use std::sync::atomic::{AtomicUsize, Ordering};

use batten_mesh::vectorised;

use super::bulge::Bulge;
use super::criteria::{Candidate, Criteria, Flaw, FlawKind, NEEDLE, flaw_on_flat, uprightness};
use super::remainder::Remainder;
use super::triangulation::{Triangulation, next, previous};
use super::window::{Sample, Window, blend};
use crate::Uv;

/// The depth from which nothing is flipped and the longest edge is split, which always converges.
const CAUTIOUS_DEPTH: u8 = 12;
/// The depth at which the parameters have run out of digits.
const MOST_DEPTH: u8 = 120;
/// Flips allowed for each triangle of the block, since they could go round in circles.
const FLIPS_PER_TRIANGLE: usize = 8;
/// A flip must bring an edge's blame down to this share.
const WORTH_FLIPPING: f64 = 0.9;
/// How far from a side towards the far corner a triangle on it is split.
const INWARD: f64 = 0.4;
/// Splits between two looks at the count of triangles.
const COUNT_INTERVAL: usize = 1024;

/// At a fold some triangles must lean and some normals must differ, however small they get. These
/// are the flips and splits that go to leaning, and the depth to which the angle is asked.
const MOST_RIGHTINGS: u8 = 3;
const ANGLE_DEPTH: u8 = 24;

/// What led to a triangle.
#[derive(Clone, Copy, Default)]
struct History {
    /// The number of splits.
    depth: u8,
    /// The number of flips and splits that were made for a triangle's shape, not its size.
    rightings: u8,
}

impl History {
    fn has_given_up(self, kind: FlawKind) -> bool {
        match kind {
            FlawKind::Leaning => self.rightings >= MOST_RIGHTINGS,
            FlawKind::Angle => self.depth >= ANGLE_DEPTH,
            FlawKind::Distance | FlawKind::NoArea | FlawKind::Inverted => false,
        }
    }

    /// After a change that was made for this kind of flaw, and took this many splits.
    fn after(self, kind: FlawKind, splits: u8) -> Self {
        Self {
            depth: self.depth.saturating_add(splits),
            rightings: self.rightings.saturating_add(u8::from(!kind.is_of_size())),
        }
    }

    fn longer(self, other: Self) -> Self {
        Self { depth: self.depth.max(other.depth), rightings: self.rightings.max(other.rightings) }
    }
}

pub(super) enum Failure {
    Degenerate(Uv),
    TooManyTriangles,
}

/// The triangles that refinement may still add, over all blocks.
pub(super) struct Allowance {
    pub limit: usize,
    left: AtomicUsize,
}

impl Allowance {
    pub fn new(limit: usize, planned: usize) -> Self {
        Self { limit, left: limit.saturating_sub(planned).into() }
    }
}

pub(super) struct Refiner<'a> {
    mesh: &'a mut Triangulation,
    window: &'a Window<'a>,
    criteria: Criteria,
    /// Whether gaps may have bent the outline, or left triangles with no area in the domain.
    has_gaps: bool,
    /// Whether a triangle has been left leaning.
    leans: bool,
    bulges: Vec<Bulge>,
    /// For each half-edge, twice its bulge's index plus its side; `None` when out of date.
    bulge_of: Vec<Option<u32>>,
    /// For each triangle, its history, and whether it waits in `pending`.
    states: Vec<(History, bool)>,
    pending: Vec<usize>,
    flips: usize,
}

impl<'a> Refiner<'a> {
    pub fn new(
        mesh: &'a mut Triangulation,
        window: &'a Window<'a>,
        criteria: Criteria,
        has_gaps: bool,
    ) -> Self {
        let count = mesh.triangle_count();
        let bulging =
            if window.patches.flat.is_none() && window.patches.cone.is_none() { count } else { 0 };
        let (bulges, bulge_of) = (Vec::with_capacity(2 * bulging), vec![None; 3 * bulging]);
        Self {
            mesh,
            window,
            criteria,
            has_gaps,
            leans: false,
            bulges,
            bulge_of,
            states: vec![(History::default(), true); count],
            pending: (0..count).rev().collect(),
            flips: 0,
        }
    }

    /// Leaves triangles that lean as they are, for a finer lattice to mend.
    pub fn give_up_righting(&mut self) {
        self.states.iter_mut().for_each(|(history, _)| history.rightings = MOST_RIGHTINGS);
    }

    /// Says whether some triangles may still face against the surface.
    pub fn run(mut self, allowance: &Allowance) -> Result<bool, Failure> {
        let mut counted = self.mesh.triangle_count();
        while let Some((triangle, flaw)) = vectorised(
            #[inline(always)]
            || self.next_flawed(),
        ) {
            self.mend(triangle, &flaw)?;
            let added = self.mesh.triangle_count() - counted;
            if added >= COUNT_INTERVAL {
                counted += added;
                let spend = |left: usize| left.checked_sub(added);
                allowance
                    .left
                    .fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend)
                    .map_err(|_| Failure::TooManyTriangles)?;
            }
        }
        Ok(self.leans)
    }

    #[inline(always)]
    fn next_flawed(&mut self) -> Option<(usize, Flaw)> {
        while let Some(triangle) = self.pending.pop() {
            self.states[triangle].1 = false;
            let Some(flaw) = self.flaw(triangle) else { continue };
            if self.is_ear(triangle) && !flaw.kind.is_of_size() {
                continue;
            }
            let history = self.states[triangle].0;
            // A face may be no wider than a needle.
            if flaw.kind == FlawKind::NoArea
                && history.rightings >= MOST_RIGHTINGS
                && self.window.patches.has_area(self.mesh.samples(triangle).map(|it| it.point))
            {
                continue;
            }
            if !history.has_given_up(flaw.kind) {
                return Some((triangle, flaw));
            }
            self.leans |= flaw.kind == FlawKind::Leaning;
        }
        None
    }

    #[inline(always)]
    fn flaw(&mut self, triangle: usize) -> Option<Flaw> {
        let (window, collapsed) = (self.window, self.mesh.is_collapsed(triangle));
        if let Some(flat) = &window.patches.flat {
            return flaw_on_flat(flat, self.mesh.samples(triangle), collapsed);
        }
        if let Some(cone) = &window.patches.cone {
            return self.criteria.flaw_on_cone(
                window,
                cone,
                self.mesh.samples(triangle),
                collapsed,
            );
        }
        let mut keys = [0; 3];
        for (k, key) in keys.iter_mut().enumerate() {
            *key = self.bulge_key(3 * triangle + k);
        }
        let bulges = keys.map(|key| &self.bulges[key / 2]);
        let candidate = Candidate {
            corners: self.mesh.samples(triangle),
            bulges,
            overhangs: [0, 1, 2].map(|k| bulges[k].side != keys[k] % 2),
            collapsed,
            quad: window.patches.ruling.and_then(|_| self.mesh.quad(triangle)),
        };
        self.criteria.flaw(window, &candidate)
    }

    /// Whether gaps have left a triangle flat or turned over in the domain, which no split mends.
    fn is_ear(&self, triangle: usize) -> bool {
        self.has_gaps && !self.mesh.is_anticlockwise(triangle, self.window.widths(), NEEDLE)
    }

    #[inline(always)]
    fn bulge_key(&mut self, half: usize) -> usize {
        if let Some(key) = self.bulge_of[half] {
            return key as usize;
        }
        let (mesh, key) = (&*self.mesh, 2 * self.bulges.len());
        let apexes =
            mesh.twin(half).map(|twin| [mesh.origin(previous(half)), mesh.origin(previous(twin))]);
        self.bulges.push(Bulge::new(
            self.window,
            mesh.origin(half),
            mesh.origin(next(half)),
            apexes,
        ));
        self.bulge_of[half] = Some(key as u32);
        if let Some(twin) = mesh.twin(half) {
            self.bulge_of[twin] = Some(key as u32 + 1);
        }
        key
    }

    fn mend(&mut self, triangle: usize, flaw: &Flaw) -> Result<(), Failure> {
        let history @ History { depth, .. } = self.states[triangle].0;
        let halves = [0, 1, 2].map(|k| 3 * triangle + k);
        let worst = |score: &dyn Fn(usize) -> f64| {
            // A thinner triangle on a side mends a distance or an angle, and worsens the rest.
            let thinner_helps = flaw.kind.is_of_size();
            let open =
                halves.into_iter().filter(|&half| thinner_helps || self.mesh.twin(half).is_some());
            open.max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(halves[0])
        };
        let mut half = worst(&|half| flaw.blame[half % 3]);
        if let Some(twin) = self.mesh.twin(half)
            && let history = history.longer(self.states[twin / 3].0)
            && (history.depth < CAUTIOUS_DEPTH || flaw.kind == FlawKind::Leaning)
            && self.flips < FLIPS_PER_TRIANGLE * self.mesh.triangle_count()
            && self.is_worth_flipping(half, twin, flaw.kind)
        {
            self.flips += 1;
            let changed = self.mesh.flip(half, twin);
            self.reopen(changed, [history.after(flaw.kind, 0); 2]);
            return Ok(());
        }
        if depth >= CAUTIOUS_DEPTH {
            let widths = self.window.widths();
            half = worst(&|half| {
                let (a, b) = (self.mesh.origin(half).uv, self.mesh.origin(next(half)).uv);
                ((a[0] - b[0]) / widths[0]).powi(2) + ((a[1] - b[1]) / widths[1]).powi(2)
            });
        }

        let [a, b, c] = [half, next(half), previous(half)].map(|half| self.mesh.origin(half).uv);
        let middle = blend(a, b, 0.5);
        let most_depth = if flaw.kind == FlawKind::Inverted { CAUTIOUS_DEPTH } else { MOST_DEPTH };
        if depth >= most_depth || middle == a || middle == b {
            return Err(Failure::Degenerate(middle));
        }
        if let Some(twin) = self.mesh.twin(half) {
            let [own, other] = [triangle, twin / 3].map(|k| self.states[k].0.after(flaw.kind, 1));
            let changed = self.mesh.split_edge(half, twin, self.window.sample(middle));
            self.reopen(changed, [own, own, other, other]);
        } else if !self.is_bent_side(half) {
            // A side is shared, so it stays. It passed as a line, so a thin triangle on it will too.
            let changed =
                self.mesh.split_triangle(half, self.window.sample(blend(middle, c, INWARD)));
            self.reopen(changed, [history.after(flaw.kind, 1); 3]);
        }
        Ok(())
    }

    /// Whether a side has been moved, by up to a gap, since it passed as a line, and passes no more.
    fn is_bent_side(&self, half: usize) -> bool {
        let [a, b] = [half, next(half)].map(|half| self.mesh.origin(half));
        self.has_gaps && self.criteria.fails_as_line(self.window, a, b)
    }

    fn is_worth_flipping(&self, half: usize, twin: usize, kind: FlawKind) -> bool {
        let [a, b, c, d] =
            [half, twin, previous(half), previous(twin)].map(|half| self.mesh.origin(half));
        let blame = |from: &Sample, to: &Sample, apexes: [&Sample; 2]| match kind {
            FlawKind::Distance if let Some(cone) = &self.window.patches.cone => {
                (from.uv[cone.around] - to.uv[cone.around]).powi(2)
            }
            FlawKind::Distance => {
                let remainder = Remainder::new(self.window, [from, to, to], 0.0, 0.0);
                Bulge::new(self.window, from, to, Some(apexes)).blame(0.0)
                    + 0.5 * remainder.share_of(from, to)
            }
            FlawKind::Angle => (from.normal - to.normal).norm(),
            FlawKind::NoArea | FlawKind::Leaning | FlawKind::Inverted => {
                (from.point - to.point).norm()
            }
        };
        let is_better = || blame(c, d, [a, b]) < WORTH_FLIPPING * blame(a, b, [c, d]);
        let is_more_upright = || {
            uprightness([a, d, c]).min(uprightness([b, c, d]))
                > uprightness([a, b, c]).min(uprightness([b, a, d]))
        };
        self.mesh.can_flip(half, twin)
            && if kind == FlawKind::Leaning { is_more_upright() } else { is_better() }
    }

    /// Queues changed triangles, and their neighbours, whose overhangs may have lain in them.
    fn reopen<const N: usize>(&mut self, changed: [usize; N], histories: [History; N]) {
        self.states.resize(self.mesh.triangle_count(), Default::default());
        self.bulge_of.resize(self.mesh.origins.len(), None);
        for (triangle, history) in changed.into_iter().zip(histories) {
            self.states[triangle].0 = history;
            for half in 3 * triangle..3 * triangle + 3 {
                for half in [self.mesh.twin(half), Some(half)].into_iter().flatten() {
                    self.bulge_of[half] = None;
                    if !std::mem::replace(&mut self.states[half / 3].1, true) {
                        self.pending.push(half / 3);
                    }
                }
            }
        }
    }
}
