//! Differential geometry at a parameter. Where a quantity does not exist, the answer is `None`.

use nalgebra::{Point, Point2, SVector, Vector2};

use crate::NurbsCurve;
use crate::control::noise;

pub(crate) fn left(v: Vector2<f64>) -> Vector2<f64> {
    Vector2::new(-v.y, v.x)
}

/// The signed angle from `a` to `b`.
pub(crate) fn turn(a: Vector2<f64>, b: Vector2<f64>) -> f64 {
    a.perp(&b).atan2(a.dot(&b))
}

pub(crate) fn curvature_vector<const D: usize>(
    first: SVector<f64, D>,
    second: SVector<f64, D>,
) -> SVector<f64, D> {
    (second - first * (second.dot(&first) / first.norm_squared())) / first.norm_squared()
}

impl<const D: usize> NurbsCurve<D> {
    /// The size below which the derivative of this `order` at `t` is rounding noise.
    fn derivative_noise(&self, t: f64, order: usize) -> f64 {
        let (p, span, knots) = (self.degree(), self.knots().span(t), self.knots().knots());
        noise(&self.points()[span - p..=span]) / (knots[span + 1] - knots[span]).powi(order as i32)
    }

    /// The unit tangent. Where the curve stops for an instant it is the direction in which it moves on,
    /// or at the end, the one in which it came.
    pub fn tangent(&self, t: f64) -> Option<SVector<f64, D>> {
        self.derivative(t).try_normalize(self.derivative_noise(t, 1)).or_else(|| {
            let sign: f64 = if t >= self.domain().1 { -1.0 } else { 1.0 };
            let mut higher = self.derivatives(t, self.degree()).into_iter().enumerate().skip(2);
            higher.find_map(|(k, d)| {
                Some(d.try_normalize(self.derivative_noise(t, k))? * sign.powi(k as i32 - 1))
            })
        })
    }

    /// The curvature times the principal normal: zero where the curve is straight.
    pub fn curvature_vector(&self, t: f64) -> Option<SVector<f64, D>> {
        let [_, first, second] = self.jet(t);
        let bend = curvature_vector(first, second);
        let straight = bend.norm() * first.norm_squared() <= self.derivative_noise(t, 2);
        (first.norm() > self.derivative_noise(t, 1))
            .then(|| if straight { SVector::zeros() } else { bend })
    }

    /// The curvature, which is never negative.
    pub fn curvature(&self, t: f64) -> Option<f64> {
        self.curvature_vector(t).map(|bend| bend.norm())
    }

    /// The unit vector towards the centre of curvature.
    pub fn principal_normal(&self, t: f64) -> Option<SVector<f64, D>> {
        self.curvature_vector(t)?.try_normalize(0.0)
    }

    /// The centre and radius of the osculating circle.
    pub fn osculating_circle(&self, t: f64) -> Option<(Point<f64, D>, f64)> {
        let bend = self.curvature_vector(t).filter(|bend| bend.norm_squared() > 0.0)?;
        Some((self.point(t) + bend / bend.norm_squared(), 1.0 / bend.norm()))
    }
}

impl NurbsCurve<2> {
    /// The unit tangent turned left.
    pub fn normal(&self, t: f64) -> Option<Vector2<f64>> {
        self.tangent(t).map(left)
    }

    /// The curvature, positive where the curve turns left.
    pub fn signed_curvature(&self, t: f64) -> Option<f64> {
        Some(self.curvature_vector(t)?.dot(&self.normal(t)?))
    }

    /// Every parameter at which the curvature changes sign, knots included. A straight stretch between
    /// opposite bends counts once, at its middle.
    pub fn inflections(&self) -> Vec<f64> {
        let mut found = Vec::new();
        // The side of the last bend, and where it ended.
        let mut last: Option<(bool, f64)> = None;
        for piece in self.beziers() {
            let (x, y) = (piece.heading(0), piece.heading(1));
            let bend = &x * &y.derivative() - &y * &x.derivative();
            let (start, end) = piece.domain;
            let cuts: Vec<_> = [start].into_iter().chain(piece.roots(&bend)).chain([end]).collect();
            for pair in cuts.windows(2).filter(|pair| pair[0] < pair[1]) {
                let Some(curvature) =
                    self.signed_curvature(pair[0].midpoint(pair[1])).filter(|&k| k != 0.0)
                else {
                    continue;
                };
                if let Some((_, ended)) = last.filter(|&(side, _)| side != (curvature > 0.0)) {
                    found.push(ended.midpoint(pair[0]));
                }
                last = Some((curvature > 0.0, pair[1]));
            }
        }
        found
    }
}

impl NurbsCurve<3> {
    /// The torsion, positive on a right-handed helix.
    pub fn torsion(&self, t: f64) -> Option<f64> {
        self.principal_normal(t)?;
        let [_, first, second, third] = self.jet(t);
        let across = first.cross(&second);
        Some(across.dot(&third) / across.norm_squared())
    }
}

/// The signed curvature at each vertex: twice its turning angle over the sum of its edges' lengths.
/// It is 0 at open ends and beside an edge of no length.
pub fn polyline_curvature(points: &[Point2<f64>], closed: bool) -> Vec<f64> {
    let n = points.len();
    let at = |i: usize| {
        let (a, b) = (points[i] - points[(i + n - 1) % n], points[(i + 1) % n] - points[i]);
        let turns = (closed || (0 < i && i + 1 < n)) && a.norm() > 0.0 && b.norm() > 0.0;
        if turns { 2.0 * turn(a, b) / (a.norm() + b.norm()) } else { 0.0 }
    };
    (0..n).map(at).collect()
}
