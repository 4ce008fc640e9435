use std::iter::repeat_n;
use std::sync::Arc;

use crate::error::{CurveError, Result, check_enough, check_range};

/// The highest degree of any curve. It bounds the cost of one evaluation.
pub const MAX_DEGREE: usize = 64;

/// The most control points that may be asked for by number.
const MAX_POINTS: usize = 100_000_000;

/// A degree and its knots: the basis of a B-spline, clamped or not.
///
/// Knots are finite and never decrease, none occurs more than degree + 1 times, and the domain is
/// not empty.
#[derive(Clone, Debug, PartialEq)]
pub struct KnotVector {
    degree: usize,
    /// Shared, as a surface's rows and a curve's images all have the same.
    knots: Arc<[f64]>,
}

pub(crate) fn check_degree(degree: usize) -> Result<()> {
    if (1..=MAX_DEGREE).contains(&degree) { Ok(()) } else { Err(CurveError::Degree { degree }) }
}

fn check_size(degree: usize, count: usize) -> Result<()> {
    check_degree(degree)?;
    if count > MAX_POINTS {
        return Err(CurveError::Limit { what: "control points", limit: MAX_POINTS });
    }
    check_enough("control points", degree + 1, count)
}

impl KnotVector {
    /// Takes the full list of knots: degree + 1 more than there are control points.
    pub fn new(degree: usize, knots: Vec<f64>) -> Result<Self> {
        Self::checked(degree, knots.into())
    }

    fn checked(degree: usize, knots: Arc<[f64]>) -> Result<Self> {
        check_degree(degree)?;
        check_enough("knots", 2 * degree + 2, knots.len())?;
        if let Some(index) = knots.iter().position(|t| !t.is_finite()) {
            return Err(CurveError::NotFinite { what: "knot", index });
        }
        if let Some(i) = knots.windows(2).position(|pair| pair[1] < pair[0]) {
            let (value, previous) = (knots[i + 1], knots[i]);
            return Err(CurveError::Order { what: "knot", index: i + 1, value, previous });
        }
        check_range(knots[degree], knots[knots.len() - degree - 1])?;
        check_range(knots[0], knots[knots.len() - 1])?;
        let vector = Self { degree, knots };
        if let Some(run) = vector.knots.windows(degree + 2).find(|run| run[0] == run[degree + 1]) {
            let (knot, count) = (run[0], vector.multiplicity(run[0]));
            return Err(CurveError::Multiplicity { knot, count, allowed: degree + 1 });
        }
        Ok(vector)
    }

    /// Even knots on [0, 1] for `count` control points, with the ends repeated so that the curve
    /// reaches its first and last control point.
    pub fn clamped(degree: usize, count: usize) -> Result<Self> {
        check_size(degree, count)?;
        let spans = count - degree;
        Self::clamped_on(degree, (0.0, 1.0), (1..spans).map(|i| i as f64 / spans as f64))
    }

    /// Even, unclamped knots with the domain [0, 1], for `count` control points.
    pub fn uniform(degree: usize, count: usize) -> Result<Self> {
        check_size(degree, count)?;
        let knot = |i: usize| (i as f64 - degree as f64) / (count - degree) as f64;
        Self::new(degree, (0..=count + degree).map(knot).collect())
    }

    /// Knots whose spacing repeats, given those of one period with both its ends. The curve is
    /// closed and smooth if its last `degree` control points repeat its first.
    pub fn periodic(degree: usize, period: &[f64]) -> Result<Self> {
        check_degree(degree)?;
        check_enough("knots", 2, period.len())?;
        let spans = period.len() as isize - 1;
        let length = period[period.len() - 1] - period[0];
        let knot = |i: isize| match i {
            _ if (0..=spans).contains(&i) => period[i as usize],
            _ if i < 0 => {
                period[0] - (period[spans as usize] - period[i.rem_euclid(spans) as usize])
                    + (i.div_euclid(spans) + 1) as f64 * length
            }
            _ => {
                period[spans as usize]
                    + (period[(i % spans) as usize] - period[0])
                    + (i / spans - 1) as f64 * length
            }
        };
        Self::new(degree, (-(degree as isize)..=spans + degree as isize).map(knot).collect())
    }

    /// The single span [0, 1], whose basis is Bernstein's.
    pub fn bezier(degree: usize) -> Result<Self> {
        Self::clamped_on(degree, (0.0, 1.0), [])
    }

    pub(crate) fn clamped_on(
        degree: usize,
        (start, end): (f64, f64),
        inner: impl IntoIterator<Item = f64>,
    ) -> Result<Self> {
        check_degree(degree)?;
        let knots = repeat_n(start, degree + 1).chain(inner).chain(repeat_n(end, degree + 1));
        Self::checked(degree, knots.collect())
    }

    /// The degree of the basis functions, at least 1.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// All the knots, with repeats.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The number of basis functions, and so of control points.
    #[inline]
    pub fn point_count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The first and last parameter. Both belong to the domain.
    #[inline]
    pub fn domain(&self) -> (f64, f64) {
        (self.knots[self.degree], self.knots[self.point_count()])
    }

    /// Whether the first and the last knot each occur degree + 1 times.
    pub fn is_clamped(&self) -> bool {
        self.domain() == (self.knots[0], self.knots[self.knots.len() - 1])
    }

    /// The index `i` of the non-empty span `knots[i]..knots[i + 1]` that holds `t`, which is
    /// clamped to the domain. Control points `i - degree..=i` act on it.
    #[inline]
    pub fn span(&self, t: f64) -> usize {
        let (start, end) = self.domain();
        let t = t.max(start);
        let inner = &self.knots[self.degree + 1..self.point_count()];
        self.degree + inner.partition_point(|&knot| knot <= t && knot < end)
    }

    /// The indices of the non-empty spans of the domain.
    pub(crate) fn spans(&self) -> impl Iterator<Item = usize> {
        (self.degree..self.point_count()).filter(|&i| self.knots[i] < self.knots[i + 1])
    }

    /// How often `t` occurs among the knots.
    pub fn multiplicity(&self, t: f64) -> usize {
        self.knots.partition_point(|&knot| knot <= t) - self.knots.partition_point(|&knot| knot < t)
    }

    /// The distinct knots of the domain, its ends included, with their multiplicities.
    pub fn breaks(&self) -> Vec<(f64, usize)> {
        let (start, end) = self.domain();
        let runs = self.knots.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
        runs.filter(|(t, _)| (start..=end).contains(t)).collect()
    }

    /// The knot that is within a billionth of the domain from `t`, or else `t`. A cut that close to
    /// a knot would leave a span of rounding noise.
    #[doc(hidden)]
    pub fn snapped(&self, t: f64) -> f64 {
        const AT_KNOT: f64 = 1e-9;
        let (span, (first, last)) = (self.span(t), self.domain());
        let is_near = |knot: &f64| (knot - t).abs() <= AT_KNOT * (last - first);
        self.knots()[span..=span + 1].iter().copied().find(is_near).unwrap_or(t)
    }

    /// The parameters that divide each span into `count` equal steps, the domain's ends included.
    #[doc(hidden)]
    pub fn steps(&self, count: usize) -> Vec<f64> {
        let breaks = self.breaks();
        let starts = breaks.windows(2).flat_map(|pair| {
            (0..count).map(move |k| pair[0].0 + (pair[1].0 - pair[0].0) * k as f64 / count as f64)
        });
        starts.chain([self.domain().1]).collect()
    }

    /// The knots to insert so that each inner one is repeated as often as the degree.
    #[doc(hidden)]
    pub fn missing_for_bezier(&self) -> Vec<f64> {
        let missing = |(t, count)| std::iter::repeat_n(t, self.degree.saturating_sub(count));
        self.breaks().into_iter().flat_map(missing).collect()
    }

    /// A range of the domain, less any rounding by which it reaches past a knot into another span.
    pub(crate) fn without_hairlines(&self, a: f64, b: f64) -> (f64, f64) {
        const HAIRLINE: f64 = 1e-13;
        let inner = self.between(a, b);
        let (Some(&first), Some(&last)) = (inner.first(), inner.last()) else { return (a, b) };
        let (before, after) = (self.knots[self.span(a)], self.knots[self.span(last) + 1]);
        let from = if first - a <= HAIRLINE * (first - before) { first } else { a };
        let to = if b - last <= HAIRLINE * (after - last) { last } else { b };
        if from < to { (from, to) } else { (a, b) }
    }

    /// The knots strictly between `a` and `b`.
    pub(crate) fn between(&self, a: f64, b: f64) -> &[f64] {
        let after = &self.knots[self.knots.partition_point(|&knot| knot <= a)..];
        &after[..after.partition_point(|&knot| knot < b)]
    }

    /// Writes the degree + 1 basis functions that act on `span` at `t`, then their first
    /// derivatives, and so on up to `order`, by the Cox–de Boor recurrence. It does not allocate.
    ///
    /// # Panics
    /// If `span` is not one that [`span`](Self::span) returns, or `out` is shorter than
    /// (order + 1)(degree + 1).
    pub fn basis(&self, span: usize, t: f64, order: usize, out: &mut [f64]) {
        // Constants let the compiler unroll the common cases.
        match (self.degree, order) {
            (1, 0) => self.basis_of(1, span, t, 0, out),
            (1, 1) => self.basis_of(1, span, t, 1, out),
            (2, 0) => self.basis_of(2, span, t, 0, out),
            (2, 1) => self.basis_of(2, span, t, 1, out),
            (3, 0) => self.basis_of(3, span, t, 0, out),
            (3, 1) => self.basis_of(3, span, t, 1, out),
            (degree, _) => self.basis_of(degree, span, t, order, out),
        }
    }

    #[inline(always)]
    fn basis_of(&self, p: usize, span: usize, t: f64, order: usize, out: &mut [f64]) {
        let (values, rows) = out[..(order + 1) * (p + 1)].split_at_mut(p + 1);
        let knots = &self.knots[span + 1 - p..=span + p];
        rows.fill(0.0);
        values[0] = 1.0;
        for d in 1..=p {
            // The k-th derivatives are differences of the functions of degree p - k.
            let k = p - d + 1;
            if k <= order {
                rows[(k - 1) * (p + 1)..][..d].copy_from_slice(&values[..d]);
            }
            raise(knots, d, t, values);
        }
        for (k, row) in rows.chunks_exact_mut(p + 1).take(p).enumerate() {
            for d in p - k..=p {
                let mut carried = 0.0;
                for j in 0..d {
                    let share = d as f64 * row[j] / (knots[p + j] - knots[p - d + j]);
                    row[j] = carried - share;
                    carried = share;
                }
                row[d] = carried;
            }
        }
    }

    pub(crate) fn check_inside(&self, t: f64) -> Result<()> {
        let (start, end) = self.domain();
        if (start..=end).contains(&t) {
            Ok(())
        } else {
            Err(CurveError::OutsideDomain { t, start, end })
        }
    }

    /// The same spacing on the domain from `a` to `b`.
    pub(crate) fn with_domain(&self, a: f64, b: f64) -> Result<Self> {
        check_range(a, b)?;
        if (a, b) == self.domain() {
            return Ok(self.clone());
        }
        Self::checked(self.degree, self.mapped((a, b), true))
    }

    /// The mirror image on the same domain.
    pub(crate) fn reversed(&self) -> Self {
        Self { degree: self.degree, knots: self.mapped(self.domain(), false) }
    }

    /// The rising knots, moved so that the ends of the domain land exactly on `low` and `high`, or
    /// unless `forward` on `high` and `low`. Each keeps its multiplicity.
    fn mapped(&self, (low, high): (f64, f64), forward: bool) -> Arc<[f64]> {
        let ((start, end), last) = (self.domain(), self.knots.len() - 1);
        let (a, b, final_knot) = if forward { (low, high, end) } else { (high, low, start) };
        let old = |i: usize| self.knots[if forward { i } else { last - i }];
        let map = |t: f64| {
            if t >= end {
                b + (t - end) / (end - start) * (b - a)
            } else if t > start {
                (a + (t - start) / (end - start) * (b - a)).clamp(low, high)
            } else {
                a + (t - start) / (end - start) * (b - a)
            }
        };
        let mut mapped: Arc<[f64]> = (0..last + 1).map(|i| map(old(i))).collect();
        // Rounding may merge knots that differed; part them again.
        let (knots, differ) = (Arc::make_mut(&mut mapped), |i: usize| old(i) != old(i + 1));
        for i in (0..last).take_while(|&i| old(i + 1) != final_knot) {
            knots[i + 1] = if differ(i) { knots[i + 1].max(knots[i].next_up()) } else { knots[i] };
        }
        for i in (0..last).rev() {
            knots[i] =
                if differ(i) { knots[i].min(knots[i + 1].next_down()) } else { knots[i + 1] };
        }
        mapped
    }
}

/// Turns the basis functions of one degree lower into those of `degree`. The span lies between the
/// middle two of `knots`.
#[inline(always)]
pub(crate) fn raise(knots: &[f64], degree: usize, t: f64, values: &mut [f64]) {
    let middle = knots.len() / 2;
    let mut carried = 0.0;
    for j in 0..degree {
        let (low, high) = (knots[middle - degree + j], knots[middle + j]);
        let share = values[j] / (high - low);
        values[j] = carried + (high - t) * share;
        carried = (t - low) * share;
    }
    values[degree] = carried;
}
