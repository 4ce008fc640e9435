//! Cuts a face into blocks, and plans the rows of points in each.

use std::ops::Range;

use batten_surfaces::Side;
use rayon::prelude::*;

use super::criteria::Criteria;
use super::curvature::{Bend, Spacing};
use super::decomposition::BezierDecomposition;
use super::density::Density;
use super::window::Window;
use crate::marks::Lines;

/// Steps along a side of a block: enough to pay for dividing its sides, few enough to stay in the cache.
const BLOCK_STEPS: f64 = 40.0;
/// The fewest and most cells that a face is sampled in each way, unless it has more spans.
const CELLS: (f64, f64) = (3.0, 64.0);
/// Sample cells for each step that a ball of the face's size would need.
const CELLS_PER_STEP: f64 = 0.3;
/// The widest gap between rows that is tried, as a multiple of what the most bent cell allows.
const WIDEST_TRIED: f64 = 1.4;
/// The share of a cell's widest gap that leaves as much error to the rows as to the gap.
const SAFE_GAP: f64 = 0.7;
/// The ratio between the row gaps that are tried.
const GAP_RATIO: f64 = 0.84;
/// The extra cost of a cell whose rows are too far apart, so that refinement must halve them.
const HALVING: f64 = 3.2;

/// What a row costs in points, however straight it is.
const LEAST_POINTS: f64 = 2.0;

/// A face's sampled bend, and the lines that cut it into blocks.
pub(super) struct Layout {
    /// The ends of the sample cells, each way.
    ends: [Vec<f64>; 2],
    bends: Vec<Bend>,
    /// The indices in `ends` of the lines.
    cuts: [Vec<usize>; 2],
    /// Which sides of the face are poles.
    poles: [bool; 4],
    /// The parameter that rows are known to be best along.
    along: Option<usize>,
}

/// The cells that each span of parameter `k` is sampled in.
fn cells_in_span(patches: &BezierDecomposition, k: usize, criteria: Criteria) -> usize {
    if patches.flat.is_some() || patches.cone.is_some() {
        return 1;
    }
    let for_angle = criteria.angle.map_or(0.0, |angle| 4.0 / angle);
    let as_ball = CELLS_PER_STEP * (patches.size / criteria.distance).sqrt().max(for_angle);
    let (cells, spans) = (as_ball.clamp(CELLS.0, CELLS.1) as usize, patches.knots[k].len() - 1);
    let parts = cells.div_ceil(spans).max(if spans < cells * 4 { 2 } else { 1 });
    let steps = (patches.second_differences(k) / (8.0 * criteria.distance)).sqrt();
    parts.min((steps.max(CELLS_PER_STEP * for_angle) as usize).saturating_add(1))
}

impl Layout {
    /// A `trimmed` face is cut only at its kinks, since its outline must be marked at each line.
    pub fn new(
        patches: &BezierDecomposition,
        poles: [bool; 4],
        trimmed: bool,
        criteria: Criteria,
    ) -> Self {
        let ends = [0, 1].map(|k| {
            let (knots, parts) = (&patches.knots[k], cells_in_span(patches, k, criteria));
            let spans = knots.len() - 1;
            let cut = |span: &[f64]| {
                let (from, to) = (span[0], span[1]);
                (0..parts).map(move |k| from + (to - from) * k as f64 / parts as f64)
            };
            let mut ends: Vec<f64> = knots.windows(2).flat_map(cut).chain([knots[spans]]).collect();
            ends.dedup();
            ends
        });
        let [us, vs] = &ends;
        let (columns, rows) = (us.len() - 1, vs.len() - 1);
        let window = Window::new(patches, [us[0], vs[0]], [us[columns], vs[rows]]);
        let mut bends = vec![Bend::default(); columns * rows];
        bends.par_chunks_mut(columns).zip(vs.par_windows(2)).with_min_len(16).for_each(
            |(row, v)| {
                for (bend, u) in row.iter_mut().zip(us.windows(2)) {
                    *bend = Bend::at(&window, [0.5 * (u[0] + u[1]), 0.5 * (v[0] + v[1])], criteria);
                }
            },
        );
        let along =
            patches.cone.as_ref().map(|cone| cone.around).or(patches.is_plane().then_some(0));
        let mut layout = Self { ends, bends, cuts: Default::default(), poles, along };
        let steps = if trimmed || along.is_some() { f64::INFINITY } else { BLOCK_STEPS };
        layout.cuts = [0, 1].map(|k| layout.cuts_along(k, &patches.kinks[k], steps));
        layout
    }

    /// The bend in cell `along` of band `across`, with x as parameter `k`.
    #[inline]
    fn bend(&self, k: usize, along: usize, across: usize) -> Bend {
        let columns = self.ends[0].len() - 1;
        if k == 0 {
            self.bends[across * columns + along]
        } else {
            self.bends[along * columns + across].transposed()
        }
    }

    /// Cuts at every kink, and between kinks into blocks of about this many steps.
    fn cuts_along(&self, k: usize, kinks: &[f64], steps: f64) -> Vec<usize> {
        let (ends, bands) = (&self.ends[k], self.ends[1 - k].len() - 1);
        let at_kinks = kinks.iter().map(|&kink| ends.partition_point(|&t| t < kink));
        let at_kinks = at_kinks.chain([ends.len() - 1]);
        if steps.is_infinite() {
            return [0].into_iter().chain(at_kinks).collect();
        }
        let [width, height] =
            [k, 1 - k].map(|k| self.ends[k][self.ends[k].len() - 1] - self.ends[k][0]);
        let rates = (0..ends.len() - 1).map(|i| {
            (0..bands).map(|j| self.bend(k, i, j).rough_rate(height / width)).sum::<f64>()
                / bands as f64
        });
        let density = Density::from_rates(ends, rates);
        let mut cuts = vec![0];
        for end in at_kinks {
            let start = cuts[cuts.len() - 1];
            let (low, high) = (density.0[start].1, density.0[end].1);
            let parts = (((high - low) / steps).round() as usize).clamp(1, end - start);
            let levels = (1..parts).map(|part| low + (high - low) * part as f64 / parts as f64);
            let inner = levels.map(|level| density.0.partition_point(|point| point.1 < level));
            cuts.extend(inner.filter(|&cut| start < cut && cut < end).chain([end]));
            cuts.dedup();
        }
        cuts
    }

    pub fn lines(&self) -> Lines {
        [0, 1].map(|k| self.cuts[k].iter().map(|&cut| self.ends[k][cut]).collect())
    }

    /// The number of blocks each way.
    pub fn block_counts(&self) -> [usize; 2] {
        [self.cuts[0].len() - 1, self.cuts[1].len() - 1]
    }

    /// Plans a block with its rows along whichever parameter is cheaper, or round its pole.
    pub fn plan(&self, block: [usize; 2]) -> Plan<'_> {
        let counts = self.block_counts();
        let at_pole = |k: usize| {
            Side::ALL.into_iter().filter(|side| side.along() as usize == k).any(|side| {
                self.poles[side as usize]
                    && block[1 - k] == if side.is_high() { counts[1 - k] - 1 } else { 0 }
            })
        };
        let plan = |k: usize| {
            Plan::new(
                self,
                k,
                [k, 1 - k].map(|k| self.cuts[k][block[k]]..self.cuts[k][block[k] + 1]),
            )
        };
        match [0, 1].into_iter().find(|&k| at_pole(k)).or(self.along) {
            Some(k) => plan(k),
            None => std::cmp::min_by(plan(0), plan(1), |a, b| a.triangles.total_cmp(&b.triangles)),
        }
    }
}

/// The rows of one block. They run along x, and follow each other in y.
pub(super) struct Plan<'a> {
    layout: &'a Layout,
    /// The parameter that is x.
    pub along: usize,
    /// The block's sample cells in x and in y.
    cells: [Range<usize>; 2],
    /// The gap between rows that suits each band of cells.
    gaps: Vec<f64>,
    /// The strips between rows that are needed along y.
    pub strips: Density,
    /// An estimate of the count.
    pub triangles: f64,
}

/// The spacing in a cell, and its cost in points per unit of x.
#[inline]
fn spacing_or_halved(bend: &Bend, gap: f64, width: f64) -> (Spacing, f64) {
    let whole = bend.spacing(gap);
    let limit = bend.widest_gap();
    if gap < SAFE_GAP * limit {
        return (whole, whole.rate);
    }
    let narrower = (0.5 * gap).min(SAFE_GAP * limit);
    let halved = bend.spacing(narrower);
    let cost = halved.rate.max(LEAST_POINTS / width) * HALVING * 0.5 * gap / narrower;
    if whole.rate <= cost { (whole, whole.rate) } else { (halved, cost) }
}

impl<'a> Plan<'a> {
    fn new(layout: &'a Layout, along: usize, cells: [Range<usize>; 2]) -> Self {
        let mut plan = Self {
            layout,
            along,
            cells,
            gaps: Vec::new(),
            strips: Density::default(),
            triangles: 0.0,
        };
        let (xs, ys) = (plan.ends(0), plan.ends(1));
        let (width, height) = (plan.extent(0), plan.extent(1));
        let mut bends = Vec::new();
        for (band, y) in plan.cells[1].clone().zip(ys.windows(2)) {
            bends.clear();
            bends.extend(plan.cells[0].clone().map(|cell| layout.bend(along, cell, band)));
            // The triangles of a block that was like this band throughout, with a quarter of a
            // strip more for rounding their number up.
            let cost = |gap: f64| {
                let points: f64 = bends
                    .iter()
                    .zip(xs.windows(2))
                    .map(|(bend, x)| spacing_or_halved(bend, gap, width).1 * (x[1] - x[0]))
                    .sum();
                let strips = height / gap;
                2.0 * points.max(1.0)
                    + 2.0 * (points + 1.0).max(LEAST_POINTS) * (strips - 1.0)
                    + 0.5 * points
            };
            let tightest = bends.iter().map(Bend::widest_gap).fold(f64::INFINITY, f64::min);
            let mut gap = (WIDEST_TRIED * tightest).min(height);
            let (mut best, mut misses) = ((gap, cost(gap)), 0);
            while misses < 2 {
                gap *= GAP_RATIO;
                let cost = cost(gap);
                (best, misses) = if cost < best.1 {
                    ((gap, cost), 0)
                } else {
                    (best, misses + usize::from(gap < tightest))
                };
            }
            plan.gaps.push(best.0);
            plan.triangles += best.1 * (y[1] - y[0]) / height;
        }
        plan.strips = Density::from_rates(ys, plan.gaps.iter().map(|gap| gap.recip()));
        plan
    }

    /// The ends of the cells in x (0) or y (1).
    pub fn ends(&self, axis: usize) -> &'a [f64] {
        &self.layout.ends[axis ^ self.along][self.cells[axis].start..=self.cells[axis].end]
    }

    fn extent(&self, axis: usize) -> f64 {
        let ends = self.ends(axis);
        ends[ends.len() - 1] - ends[0]
    }

    /// The density of a row that serves the strips from `y.0` to `y.1`, and the shear in each cell.
    pub fn row(&self, y: (f64, f64)) -> (Density, Vec<f64>) {
        let ys = self.ends(1);
        let first = ys[1..ys.len() - 1].partition_point(|&end| end <= y.0);
        let last = ys[1..ys.len() - 1].partition_point(|&end| end < y.1).max(first);
        let width = self.extent(0);
        let squeeze = self.strips.total() / self.strips.count() as f64;
        let spacings = self.cells[0].clone().map(|cell| {
            let each = (first..=last).map(|band| {
                let bend = self.layout.bend(self.along, cell, self.cells[1].start + band);
                spacing_or_halved(&bend, self.gaps[band] * squeeze, width).0
            });
            each.fold(Spacing { rate: 0.0, shear: 0.0 }, |most, next| {
                if next.rate > most.rate { next } else { most }
            })
        });
        let (rates, shears): (Vec<f64>, _) =
            spacings.map(|spacing| (spacing.rate, spacing.shear)).unzip();
        (Density::from_rates(self.ends(0), rates.into_iter()), shears)
    }

    /// The density that the block asks of one of its sides.
    pub fn side(&self, side: Side) -> Density {
        if side.along() as usize != self.along {
            return self.strips.clone();
        }
        let ys = self.ends(1);
        let (low, high) = (ys[0], ys[ys.len() - 1]);
        let reach = if self.strips.count() == 1 {
            high - low
        } else {
            0.5 * self.gaps[if side.is_high() { self.gaps.len() - 1 } else { 0 }]
        };
        self.row(if side.is_high() { (high - reach, high) } else { (low, low + reach) }).0
    }
}
