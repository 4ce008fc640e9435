//! Cuts a face into blocks, and plans the rows of points in each.

use std::ops::Range;

use batten_surfaces::Side;
use nalgebra::Vector2;
use rayon::prelude::*;

use super::criteria::Criteria;
use super::curvature::{Bend, Spacing};
use super::decomposition::BezierDecomposition;
use super::density::Density;
use super::window::Window;
use crate::marks::Lines;

/// Steps along a side of a block: enough to pay for dividing its sides, few enough to stay in the cache.
const BLOCK_STEPS: f64 = 40.0;
/// The same on a trimmed face, where a block that the outline crosses is slow. Such a face is cut
/// only if it is a whole block each way, since each line adds marks to the outline.
const TRIMMED_BLOCK_STEPS: f64 = 24.0;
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

/// The bands of a block that are tried each way, to choose the direction of its rows.
const TRIAL_BANDS: usize = 4;
/// What a row costs in points, however straight it is.
const LEAST_POINTS: f64 = 2.0;

/// What bounds a face.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rim {
    /// The sides of its domain.
    Whole,
    Trimmed,
    /// Trims with a gap wider than the tolerance allows. A line that grazed them would leave a
    /// sliver for the gap to turn over, so the face is cut only at its kinks.
    Loose,
}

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
    /// Whether it is cut for its size, and not only at its kinks.
    pub is_large: bool,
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

/// These cuts, and enough between them for blocks of about so many `steps` of the density.
fn cut_further(cuts: &[usize], Density(totals): &Density, steps: f64) -> Vec<usize> {
    let mut all = vec![0];
    for &[start, end] in cuts.array_windows() {
        let (low, high) = (totals[start].1, totals[end].1);
        let parts = (((high - low) / steps).round() as usize).clamp(1, end - start);
        let levels = (1..parts).map(|part| low + (high - low) * part as f64 / parts as f64);
        let inner = levels.map(|level| totals.partition_point(|point| point.1 < level));
        all.extend(inner.filter(|&cut| start < cut && cut < end).chain([end]));
    }
    all.dedup();
    all
}

impl Layout {
    pub fn new(
        patches: &BezierDecomposition,
        poles: [bool; 4],
        rim: Rim,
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
        let mut layout =
            Self { ends, bends, cuts: Default::default(), poles, along, is_large: false };
        let steps = (along.is_none() && rim != Rim::Loose)
            .then(|| [0, 1].map(|k| layout.steps_along(k)))
            .filter(|it| rim == Rim::Whole || it.iter().all(|it| it.total() >= BLOCK_STEPS));
        let in_block = if rim == Rim::Whole { BLOCK_STEPS } else { TRIMMED_BLOCK_STEPS };
        layout.is_large = steps.is_some();
        layout.cuts = [0, 1].map(|k| {
            let ends = &layout.ends[k];
            let at_kinks = patches.kinks[k].iter().map(|&kink| ends.partition_point(|&t| t < kink));
            let cuts: Vec<_> = [0].into_iter().chain(at_kinks).chain([ends.len() - 1]).collect();
            match &steps {
                Some(steps) => cut_further(&cuts, &steps[k], in_block),
                None => cuts,
            }
        });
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

    /// About how many steps the mesh takes along parameter `k`.
    fn steps_along(&self, k: usize) -> Density {
        let (ends, bands) = (&self.ends[k], self.ends[1 - k].len() - 1);
        let [width, height] =
            [k, 1 - k].map(|k| self.ends[k][self.ends[k].len() - 1] - self.ends[k][0]);
        let rates = (0..ends.len() - 1).map(|i| {
            (0..bands).map(|j| self.bend(k, i, j).rough_rate(height / width)).sum::<f64>()
                / bands as f64
        });
        Density::from_rates(ends, rates)
    }

    pub fn lines(&self) -> Lines {
        [0, 1].map(|k| self.cuts[k].iter().map(|&cut| self.ends[k][cut]).collect())
    }

    /// The number of blocks each way.
    pub fn block_counts(&self) -> [usize; 2] {
        [self.cuts[0].len() - 1, self.cuts[1].len() - 1]
    }

    /// The triangles of a block with its rows along parameter `k`, from a few of its bands.
    fn rough_triangles(&self, k: usize, [along, across]: [Range<usize>; 2]) -> f64 {
        let (count, mut band) = (across.len().min(TRIAL_BANDS), Band::new(self, k, along, &across));
        let ends = &self.ends[1 - k];
        let each = (0..count).map(|trial| {
            let index = across.start + (2 * trial + 1) * across.len() / (2 * count);
            let height = ends[index + 1] - ends[index];
            Vector2::new(band.best_gap(index).1 * height, height)
        });
        let sums: Vector2<f64> = each.sum();
        sums.x / sums.y
    }

    /// Plans a block with its rows along whichever parameter is cheaper, or round its pole.
    pub fn plan(&self, block: [usize; 2]) -> Plan {
        let counts = self.block_counts();
        let at_pole = |k: usize| {
            Side::ALL.into_iter().filter(|side| side.along() as usize == k).any(|side| {
                self.poles[side as usize]
                    && block[1 - k] == if side.is_high() { counts[1 - k] - 1 } else { 0 }
            })
        };
        let cells =
            |k: usize| [k, 1 - k].map(|k| self.cuts[k][block[k]]..self.cuts[k][block[k] + 1]);
        let plan = |k: usize| Plan::new(self, k, cells(k));
        match [0, 1].into_iter().find(|&k| at_pole(k)).or(self.along) {
            Some(k) => plan(k),
            None => {
                let [along_u, along_v] = [0, 1].map(|k| self.rough_triangles(k, cells(k)));
                plan(usize::from(along_v < along_u))
            }
        }
    }
}

/// The rows of one block. They run along x, and follow each other in y.
pub(super) struct Plan {
    /// The parameter that is x.
    pub along: usize,
    /// The ends of the block's sample cells in x and in y.
    ends: [Vec<f64>; 2],
    /// The gap between rows that suits each band of cells.
    gaps: Vec<f64>,
    /// The spacing in each cell, band after band.
    spacings: Vec<Spacing>,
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

/// Works out the bands of cells of one block, one after another.
struct Band<'a> {
    layout: &'a Layout,
    along: usize,
    cells: Range<usize>,
    /// The block's extent in x and in y.
    width: f64,
    height: f64,
    bends: Vec<Bend>,
    /// How many steps below its widest the gap of the band before was.
    narrowings: i32,
}

impl<'a> Band<'a> {
    fn new(layout: &'a Layout, along: usize, cells: Range<usize>, bands: &Range<usize>) -> Self {
        let extent = |k: usize, cells: &Range<usize>| {
            layout.ends[k][cells.end] - layout.ends[k][cells.start]
        };
        let (width, height) = (extent(along, &cells), extent(1 - along, bands));
        Self { layout, along, cells, width, height, bends: Vec::new(), narrowings: 0 }
    }

    /// The triangles of a block that was like this band throughout, with a quarter of a strip more
    /// for rounding their number up.
    fn triangles(&self, gap: f64) -> f64 {
        let cells =
            self.bends.iter().zip(self.layout.ends[self.along][self.cells.start..].windows(2));
        let points: f64 =
            cells.map(|(bend, x)| spacing_or_halved(bend, gap, self.width).1 * (x[1] - x[0])).sum();
        let strips = self.height / gap;
        2.0 * points.max(1.0)
            + 2.0 * (points + 1.0).max(LEAST_POINTS) * (strips - 1.0)
            + 0.5 * points
    }

    /// The gap between rows that suits a band, and its [`triangles`](Self::triangles). The search
    /// starts a step wider than where that of the band before ended.
    fn best_gap(&mut self, band: usize) -> (f64, f64) {
        self.bends.clear();
        self.bends.extend(self.cells.clone().map(|cell| self.layout.bend(self.along, cell, band)));
        let tightest = self.bends.iter().map(Bend::widest_gap).fold(f64::INFINITY, f64::min);
        let mut step = (self.narrowings - 1).max(0);
        let mut gap = (WIDEST_TRIED * tightest).min(self.height) * GAP_RATIO.powi(step);
        let mut best = (gap, self.triangles(gap));
        self.narrowings = step;
        loop {
            (gap, step) = (gap * GAP_RATIO, step + 1);
            let triangles = self.triangles(gap);
            if triangles < best.1 {
                (best, self.narrowings) = ((gap, triangles), step);
            } else if !(SAFE_GAP * tightest..).contains(&gap) {
                return best;
            }
        }
    }
}

impl Plan {
    fn new(layout: &Layout, along: usize, cells: [Range<usize>; 2]) -> Self {
        let mut band = Band::new(layout, along, cells[0].clone(), &cells[1]);
        let ys = &layout.ends[1 - along][cells[1].start..=cells[1].end];
        let (mut gaps, mut triangles) = (Vec::with_capacity(cells[1].len()), 0.0);
        for (index, y) in cells[1].clone().zip(ys.windows(2)) {
            let (gap, count) = band.best_gap(index);
            gaps.push(gap);
            triangles += count * (y[1] - y[0]) / band.height;
        }
        let strips = Density::from_rates(ys, gaps.iter().map(|gap| gap.recip()));
        let squeeze = strips.total() / strips.count() as f64;
        let mut spacings = Vec::with_capacity(cells[0].len() * gaps.len());
        for (index, gap) in cells[1].clone().zip(&gaps) {
            let bends = cells[0].clone().map(|cell| layout.bend(along, cell, index));
            spacings
                .extend(bends.map(|bend| spacing_or_halved(&bend, gap * squeeze, band.width).0));
        }
        let ends = [layout.ends[along][cells[0].start..=cells[0].end].to_vec(), ys.to_vec()];
        Self { along, ends, gaps, spacings, strips, triangles }
    }

    /// The ends of the cells in x (0) or y (1).
    pub fn ends(&self, axis: usize) -> &[f64] {
        &self.ends[axis]
    }

    /// The density of a row that serves the strips from `y.0` to `y.1`, and the shear in each cell.
    pub fn row(&self, y: (f64, f64)) -> (Density, Vec<f64>) {
        let ys = self.ends(1);
        let first = ys[1..ys.len() - 1].partition_point(|&end| end <= y.0);
        let last = ys[1..ys.len() - 1].partition_point(|&end| end < y.1).max(first);
        let width = self.ends[0].len() - 1;
        let mut shears = Vec::with_capacity(width);
        let rates = (0..width).map(|cell| {
            let each = (first..last + 1).map(|band| self.spacings[band * width + cell]);
            let most = each.fold(Spacing { rate: 0.0, shear: 0.0 }, |most, next| {
                if next.rate > most.rate { next } else { most }
            });
            shears.push(most.shear);
            most.rate
        });
        (Density::from_rates(self.ends(0), rates), shears)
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
