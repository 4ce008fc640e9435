//! Gauss–Legendre quadrature.

/// The five nodes and weights between `a` and `b`, exact to degree 9.
#[inline]
pub fn gauss(a: f64, b: f64) -> [(f64, f64); 5] {
    const INNER: (f64, f64) = (0.538_469_310_105_683_1, 0.478_628_670_499_366_47);
    const OUTER: (f64, f64) = (0.906_179_845_938_664, 0.236_926_885_056_189_08);
    let half = 0.5 * (b - a);
    [(-OUTER.0, OUTER.1), (-INNER.0, INNER.1), (0.0, 128.0 / 225.0), INNER, OUTER]
        .map(|(x, w)| (a + half * (1.0 + x), half * w))
}

/// The integral of `f` from `a` to `b`. An interval is halved until that changes its integral by
/// no more than `tolerance`, or it has been halved `depth` times; at 0 the rule is applied once.
pub fn integrate(f: &dyn Fn(f64) -> f64, (a, b): (f64, f64), tolerance: f64, depth: usize) -> f64 {
    refine(f, (a, b), rule(f, a, b), tolerance, depth)
}

fn rule(f: &dyn Fn(f64) -> f64, a: f64, b: f64) -> f64 {
    gauss(a, b).iter().map(|&(t, weight)| f(t) * weight).sum()
}

fn refine(
    f: &dyn Fn(f64) -> f64,
    (a, b): (f64, f64),
    whole: f64,
    tolerance: f64,
    depth: usize,
) -> f64 {
    let Some(depth) = depth.checked_sub(1) else { return whole };
    let middle = a.midpoint(b);
    let (first, second) = (rule(f, a, middle), rule(f, middle, b));
    if (first + second - whole).abs() > tolerance {
        refine(f, (a, middle), first, tolerance, depth)
            + refine(f, (middle, b), second, tolerance, depth)
    } else {
        first + second
    }
}
