//! A correspondence between the positions on two neighbouring sections.

use super::contour::SAME_POSITION;

/// Pairs of positions that never fall on either side, and straight interpolation between them.
#[derive(Clone)]
pub(super) struct Link {
    /// For closed sections the last is the first again, a lap on.
    pub pairs: Vec<[f64; 2]>,
    closed: bool,
}

impl Link {
    /// The link through `pairs`, which come in any order and lap, and through the ends of open
    /// sections. There is none if they would cross. Closed sections need one pair at least.
    pub fn through(pairs: &[[f64; 2]], closed: bool) -> Option<Self> {
        let lap = |[a, b]: [f64; 2]| {
            let lap = if closed { (a + SAME_POSITION).floor() } else { 0.0 };
            [a - lap, b - lap]
        };
        let mut pairs: Vec<_> = pairs.iter().copied().map(lap).collect();
        pairs.extend([[0.0; 2], [1.0; 2]].into_iter().filter(|_| !closed));
        pairs.sort_by(|a, b| (a[0] + a[1]).total_cmp(&(b[0] + b[1])));
        let same =
            |a: &[f64; 2], b: &[f64; 2]| (0..2).all(|k| (a[k] - b[k]).abs() <= SAME_POSITION);
        pairs.dedup_by(|next, kept| same(next, kept));
        if closed {
            let again = pairs.first()?.map(|at| at + 1.0);
            pairs.pop_if(|last| same(last, &again));
            pairs.push(again);
        }
        let rises = |run: &[[f64; 2]]| (0..2).all(|k| run[1][k] - run[0][k] >= -SAME_POSITION);
        pairs.windows(2).all(rises).then_some(Self { pairs, closed })
    }

    /// The link of closed sections that adds `shift` to every position.
    pub fn shifted(shift: f64) -> Self {
        Self { pairs: vec![[0.0, shift], [1.0, 1.0 + shift]], closed: true }
    }

    /// Whether it joins one point of a section to a whole piece of the other.
    pub fn fans_out(&self, side: usize) -> bool {
        self.pairs.windows(2).any(|run| run[1][side] - run[0][side] <= SAME_POSITION)
    }

    pub fn forward(&self, position: f64) -> f64 {
        self.map(position, 0)
    }

    pub fn backward(&self, position: f64) -> f64 {
        self.map(position, 1)
    }

    fn map(&self, position: f64, from: usize) -> f64 {
        let lap = if self.closed { (position - self.pairs[0][from]).floor() } else { 0.0 };
        let next = self.pairs.partition_point(|pair| pair[from] <= position - lap);
        let next = next.clamp(1, self.pairs.len() - 1);
        let (a, b, to) = (self.pairs[next - 1], self.pairs[next], 1 - from);
        let share = (position - lap - a[from]) / (b[from] - a[from]);
        lap + a[to] + (b[to] - a[to]) * if share > 0.0 { share.min(1.0) } else { 0.0 }
    }
}
