//! How many segments a line needs, and where.

use smallvec::SmallVec;

/// Rising parameters, each with the number of segments needed up to it; linear in between.
#[derive(Clone, Default)]
pub(super) struct Density(pub Vec<(f64, f64)>);

impl Density {
    /// From the ends of some cells, and the segments that each needs per unit of parameter.
    pub fn from_rates(ends: &[f64], rates: impl Iterator<Item = f64>) -> Self {
        let mut total = 0.0;
        let rest = ends.windows(2).zip(rates).map(|(cell, rate)| {
            total += rate * (cell[1] - cell[0]);
            (cell[1], total)
        });
        Self(std::iter::once((ends[0], 0.0)).chain(rest).collect())
    }

    pub fn total(&self) -> f64 {
        self.0[self.0.len() - 1].1
    }

    /// The segments needed up to `t`.
    pub fn up_to(&self, t: f64) -> f64 {
        let after = self.0.partition_point(|point| point.0 <= t);
        match (after.checked_sub(1).map(|before| self.0[before]), self.0.get(after)) {
            (Some((from, low)), Some(&(to, high))) => low + (high - low) * (t - from) / (to - from),
            (Some((_, total)), None) => total,
            (None, _) => 0.0,
        }
    }

    /// The parameter up to which `need` segments are needed, which is between 0 and the total.
    pub fn reaches(&self, need: f64) -> f64 {
        let after = self.0.partition_point(|point| point.1 < need).clamp(1, self.0.len() - 1);
        let ((from, low), (to, high)) = (self.0[after - 1], self.0[after]);
        from + (to - from) * (need - low) / (high - low)
    }

    /// What it asks for between two parameters.
    pub fn between(&self, from: f64, to: f64) -> Self {
        let inner = self.0.iter().copied().filter(|&(t, _)| from < t && t < to);
        let ([first, last], mut points) =
            ([from, to].map(|t| (t, self.up_to(t))), Vec::with_capacity(self.0.len() + 2));
        points.extend(
            [first].into_iter().chain(inner).chain([last]).map(|(t, need)| (t, need - first.1)),
        );
        Self(points)
    }

    /// The same with each cell cut into equal `parts`.
    pub fn subdivided(&self, parts: usize) -> Self {
        let starts = self.0.windows(2).flat_map(|cell| {
            let [(from, low), (to, high)] = [cell[0], cell[1]];
            let shares = (0..parts).map(move |k| k as f64 / parts as f64);
            shares.map(move |share| (from + (to - from) * share, low + (high - low) * share))
        });
        Self(starts.chain(self.0.last().copied()).collect())
    }

    /// Between two parameters, the most that any of `densities` asks for at each place.
    pub fn envelope(densities: &[Self], from: f64, to: f64) -> Self {
        let inner = densities.iter().flat_map(|density| &density.0).map(|point| point.0);
        let mut ends: SmallVec<[f64; 32]> =
            inner.filter(|&t| from < t && t < to).chain([from, to]).collect();
        ends.sort_unstable_by(f64::total_cmp);
        ends.dedup();
        let mut so_far: SmallVec<[f64; 2]> = densities.iter().map(|it| it.up_to(from)).collect();
        let rates = ends.windows(2).map(|cell| {
            let needs = densities.iter().zip(&mut so_far).map(|(density, so_far)| {
                let need = density.up_to(cell[1]);
                need - std::mem::replace(so_far, need)
            });
            needs.fold(0.0, f64::max) / (cell[1] - cell[0])
        });
        Self::from_rates(&ends, rates)
    }

    /// The whole number of segments needed, at least one.
    pub fn count(&self) -> usize {
        // Rounding must not turn a need of exactly one into two.
        (self.total() as f32).ceil().max(1.0) as usize
    }

    /// The parameters that divide the need into `count` equal shares, without the two ends.
    pub fn divide(&self, count: usize) -> Vec<f64> {
        let (start, (end, total)) = (self.0[0].0, self.0[self.0.len() - 1]);
        // A little even spacing settles where points go on a line that needs none.
        const EVEN_SHARE: f64 = 1e-3;
        let level = |(t, need): (f64, f64)| need + EVEN_SHARE * (t - start) / (end - start);
        let mut cell = 0;
        let points = (1..count).map(|k| {
            let wanted = (total + EVEN_SHARE) * k as f64 / count as f64;
            while cell + 2 < self.0.len() && level(self.0[cell + 1]) < wanted {
                cell += 1;
            }
            let (low, high) = (self.0[cell], self.0[cell + 1]);
            low.0 + (high.0 - low.0) * (wanted - level(low)) / (level(high) - level(low))
        });
        let mut points: Vec<f64> = points.filter(|&t| start < t && t < end).collect();
        points.dedup();
        points
    }
}
