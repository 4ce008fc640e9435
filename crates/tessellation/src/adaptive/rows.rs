//! A block's first triangulation: rows of points inside its sides, stitched into strips.
//!
//! ```text
//!   ┌──┬───┬──┬───┐   All rows start and end at the same x, a little inside the block, so each
//!   │ ·─·──·──·─· │   strip joins two straight, parallel chains and cannot go wrong. The sides
//!   ├ ·──·───·──· ┤   keep the points that the wireframe gave them.
//!   └───┴────┴────┘
//! ```

use batten_mesh::vectorised;
use batten_surfaces::Side;

use super::criteria::Criteria;
use super::density::Density;
use super::divide::divide_pole;
use super::plan::Plan;
use super::triangulation::Triangulation;
use super::window::{Sample, Window};
use crate::Uv;
use crate::marks::{Mark, place};

/// How far inside the block the rows end, in steps along them.
const INSET: f64 = 0.9;

/// Nodes in a straight line, each with its coordinate along the line.
type Chain = Vec<(f64, u32)>;

struct Builder<'a> {
    window: &'a Window<'a>,
    along: usize,
    nodes: Vec<Sample>,
    origins: Vec<u32>,
}

/// Triangulates a block whose sides, in the order of [`Side::ALL`], have these rising marks.
pub(super) fn triangulate(
    window: &Window,
    plan: &Plan,
    sides: [&[Mark]; 4],
    criteria: Criteria,
) -> Result<Triangulation, Uv> {
    let (xs, ys) = (plan.ends(0), plan.ends(1));
    let (x_range, y_range) = ([xs[0], xs[xs.len() - 1]], [ys[0], ys[ys.len() - 1]]);
    // From here on, bottom and top are the sides along x.
    let order = if plan.along == 0 {
        Side::ALL
    } else {
        [Side::Left, Side::Top, Side::Right, Side::Bottom]
    };
    let mut sides = order.map(|side| sides[side as usize].to_vec());

    let upright_points = sides[1].len().max(sides[3].len()) > 2;
    let heights = plan.strips.divide(plan.strips.count().max(1 + usize::from(upright_points)));
    let rows = plan_rows(plan, &heights);
    for (k, opposite, row) in [(0, 2, rows.first()), (2, 0, rows.last())] {
        let beside = row.map_or_else(|| inner_values(&sides[opposite]), |row| row.xs.clone());
        spread_pole(&mut sides[k], &beside, window, criteria, |x| {
            place(plan.along, x, y_range[k / 2])
        })?;
    }
    for (k, x) in [(1, x_range[1]), (3, x_range[0])] {
        spread_pole(&mut sides[k], &heights, window, criteria, |y| place(plan.along, x, y))?;
    }

    let mut builder = Builder { window, along: plan.along, nodes: Vec::new(), origins: Vec::new() };
    let mut shared = Vec::new();
    let mut node = |[x, y]: [f64; 2], mark: &Mark| {
        shared.push(mark.vertex);
        (mark.at, builder.node(x, y))
    };
    let [bottom, top]: [Chain; 2] =
        [0, 1].map(|k| sides[2 * k].iter().map(|m| node([m.at, y_range[k]], m)).collect());
    let [left, right]: [Chain; 2] = [0, 1].map(|k| {
        let marks = &sides[3 - 2 * k];
        let end = |chain: &Chain, y: f64| (y, chain[k * (chain.len() - 1)].1);
        let inner = marks[1..marks.len() - 1].iter().map(|mark| node([x_range[k], mark.at], mark));
        std::iter::once(end(&bottom, y_range[0]))
            .chain(inner)
            .chain([end(&top, y_range[1])])
            .collect()
    });

    let chains: Vec<Chain> = vectorised(
        #[inline(always)]
        || {
            let mut chains = Vec::new();
            for (row, &y) in rows.iter().zip(&heights) {
                let mut chain = Vec::with_capacity(row.xs.len());
                for &x in &row.xs {
                    chain.push((x, builder.node(x, y)));
                }
                chains.push(chain);
            }
            chains
        },
    );
    let is_pole = |k: usize| sides[k][0].vertex == sides[k][1].vertex;
    let (mut below, mut below_y) = (&bottom, y_range[0]);
    for (index, (chain, &y)) in chains.iter().zip(&heights).chain([(&top, &y_range[1])]).enumerate()
    {
        let straight = index == 0 && is_pole(0) || index == rows.len() && is_pole(2);
        let shears = rows.get(index).or(rows.last()).map(|row| &row.shears).filter(|_| !straight);
        let cell = |x: f64| xs[1..xs.len() - 1].partition_point(|&end| end <= x);
        builder.stitch(below, chain, false, |x| {
            shears.map_or(0.0, |shears| shears[cell(x)] * (y - below_y))
        });
        (below, below_y) = (chain, y);
    }
    if !chains.is_empty() {
        let ends = |k: usize| -> Chain {
            heights.iter().zip(&chains).map(|(&y, row)| (y, row[k * (row.len() - 1)].1)).collect()
        };
        builder.stitch(&left, &ends(0), true, |_| 0.0);
        builder.stitch(&ends(1), &right, true, |_| 0.0);
    }
    Ok(Triangulation::new(builder.nodes, shared, builder.origins))
}

/// Adds the points of the rows that a block would have, and returns the number of rows.
pub(super) fn inner_points(plan: &Plan, points: &mut Vec<Uv>) -> usize {
    let heights = plan.strips.divide(plan.strips.count());
    for (row, &y) in plan_rows(plan, &heights).iter().zip(&heights) {
        points.extend(row.xs.iter().map(|&x| place(plan.along, x, y)));
    }
    heights.len()
}

struct Row {
    xs: Vec<f64>,
    shears: Vec<f64>,
}

fn plan_rows(plan: &Plan, heights: &[f64]) -> Vec<Row> {
    let (xs, ys) = (plan.ends(0), plan.ends(1));
    let levels: Vec<f64> = [&ys[..1], heights, &ys[ys.len() - 1..]].concat();
    let needs: Vec<_> = levels.windows(3).map(|y| plan.row((y[0], y[2]))).collect();

    let (start, end) = (xs[0], xs[xs.len() - 1]);
    let (mut from, mut to) = (0.5 * (start + end), 0.5 * (start + end));
    for (density, _) in needs.iter().filter(|(density, _)| density.total() > 2.0 * INSET) {
        from = from.min(density.reaches(INSET));
        to = to.max(density.reaches(density.total() - INSET));
    }
    let row = |(density, shears): (Density, Vec<f64>)| {
        if from >= to {
            return Row { xs: vec![from], shears };
        }
        let inner = density.between(from, to);
        Row { xs: [&[from][..], &inner.divide(inner.count()), &[to]].concat(), shears }
    };
    needs.into_iter().map(row).collect()
}

fn inner_values(marks: &[Mark]) -> Vec<f64> {
    marks[1..marks.len() - 1].iter().map(|mark| mark.at).collect()
}

/// If the side is a pole, gives it a node opposite each one `beside` it, so that the edges that
/// reach the pole follow the parameter lines. Like any side, it must pass as it stands.
fn spread_pole(
    side: &mut Vec<Mark>,
    beside: &[f64],
    window: &Window,
    criteria: Criteria,
    place: impl Fn(f64) -> Uv,
) -> Result<(), Uv> {
    if let [first, last] = side[..]
        && first.vertex == last.vertex
    {
        let stops =
            divide_pole(window, criteria, [&[first.at], beside, &[last.at]].concat(), place)?;
        *side = stops.into_iter().map(|at| Mark { at, ..first }).collect();
    }
    Ok(())
}

impl Builder<'_> {
    #[inline(always)]
    fn node(&mut self, x: f64, y: f64) -> u32 {
        self.nodes.push(self.window.sample(place(self.along, x, y)));
        self.nodes.len() as u32 - 1
    }

    /// Joins two parallel chains, `low` at the lower value of the other coordinate. `offset` gives
    /// how far along `high` a node of `low` is best joined.
    fn stitch(&mut self, low: &Chain, high: &Chain, upright: bool, offset: impl Fn(f64) -> f64) {
        let (mut i, mut j) = (0, 0);
        while i + 1 < low.len() || j + 1 < high.len() {
            let advance_low = j + 1 == high.len()
                || i + 1 < low.len()
                    && low[i].0 + low[i + 1].0 + 2.0 * offset(low[i].0)
                        <= high[j].0 + high[j + 1].0;
            let (a, c) = (low[i].1, high[j].1);
            let b = if advance_low { low[i + 1].1 } else { high[j + 1].1 };
            (i, j) = if advance_low { (i + 1, j) } else { (i, j + 1) };
            self.origins.extend(if upright == (self.along == 1) { [a, b, c] } else { [a, c, b] });
        }
    }
}
