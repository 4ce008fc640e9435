//! Cylinders and cones over conic arcs, whose triangles are proven by their width alone.
//!
//! A cylinder is C(u) + v D. A point of a triangle is a blend of its corners, and the same blend of
//! their parameters gives a point of the surface. The part v D is the same in both, so what is left
//! is the error of interpolating C linearly. Over a width h that is at most h² max |C″| / 8, however
//! tall or slanted the triangle is.
//!
//! A cone is O + r(v) C(u). The same holds if each corner's share of u is weighted by its r. That
//! pairs a triangle with a curved part of the domain instead of its own. Together those parts cover
//! a block if its sides are parameter lines, so only whole cones go this way.
//!
//! Either way C need only be C¹ in Cartesian form, so triangles may cross the knots of a circle.

use batten_curves::rounding::GATHERED_ROUNDING;
use nalgebra::Vector3;

use super::criteria::Criteria;
use super::decomposition::{BezierDecomposition, Homogeneous, project};

/// What is added to a bound for the slack with which a surface counts as a cone.
const SLACK_SPARE: f64 = 1.002;
/// The bound is not used if it asks for this many times the segments that the arcs' bend does.
const MOST_WASTE: f64 = 1.08;
/// The share of the criteria that segments are sized for.
const AIM: f64 = 0.945;
/// The most that a segment is planned to turn, in radians: a quarter circle at its fastest.
const MOST_TURN: f64 = 1.7;

pub(super) struct Cone {
    /// The parameter that runs along the arcs.
    pub around: usize,
    /// For each span. Those with no kink between them have the same.
    paces: Vec<Pace>,
    /// The width of every span, if they are alike.
    span_width: Option<f64>,
}

/// How fast the wider rim bends, for a unit of its parameter.
#[derive(Clone, Copy, Default)]
struct Pace {
    /// A bound on |C″|.
    acceleration: f64,
    /// An estimate of the tangent's turn.
    turn: f64,
}

impl Cone {
    /// The cone that a surface is to within `slack`, and the knots at which its arcs have kinks.
    pub fn find(
        patches: &BezierDecomposition,
        slack: f64,
        trimmed: bool,
    ) -> Option<(Self, Vec<f64>)> {
        let ruling = patches.ruling.filter(|&k| patches.knots[k].len() == 2)?;
        let around = Some(1 - ruling).filter(|&k| patches.orders[k] == 3)?;
        let (knots, rates) = (&patches.knots[around], &patches.inverse_widths[around]);
        let rims = [0, 1].map(|end| {
            let strides = [1, patches.orders[0]];
            let conic = |span: usize| {
                let net = patches.net(if around == 0 { [span, 0] } else { [0, span] });
                Conic([0, 1, 2].map(|i| net[i * strides[around] + end * strides[ruling]]))
            };
            (0..rates.len()).map(conic).collect::<Vec<_>>()
        });
        let arcs = wider_of_similar(&rims, slack / 2.0, trimmed)?;

        let least_jump = slack / (rates.len() as f64 * (knots[rates.len()] - knots[0]));
        let is_kink = |&k: &usize| {
            let jump =
                arcs[k].velocities()[0] * rates[k] - arcs[k - 1].velocities()[2] * rates[k - 1];
            jump.norm() > least_jump
        };
        let kinks: Vec<usize> = (1..rates.len()).filter(is_kink).collect();
        let (mut paces, mut asked, mut needed) = (Vec::new(), 0.0, 0.0);
        for &end in kinks.iter().chain(&[rates.len()]) {
            let (start, mut most) = (paces.len(), Pace::default());
            for (arc, rate) in arcs[start..end].iter().zip(&rates[start..]) {
                let (acceleration, bend, speed) = arc.bend();
                most.acceleration = most.acceleration.max(acceleration * rate * rate);
                most.turn = most.turn.max(bend / speed * rate);
                needed += bend.sqrt();
            }
            asked += most.acceleration.sqrt() * (knots[end] - knots[start]);
            paces.resize(end, most);
        }
        let is_alike = |rate: &f64| (rate / rates[0] - 1.0).abs() <= GATHERED_ROUNDING.sqrt();
        let span_width = rates.iter().all(is_alike).then(|| rates[0].recip());
        let kinks = kinks.into_iter().map(|k| knots[k]).collect();
        (asked <= MOST_WASTE * needed).then_some((Self { around, paces, span_width }, kinks))
    }

    /// One over the widest step of the parameter that is proven to meet the `criteria` in a span.
    #[inline]
    pub fn rate(&self, span: usize, criteria: Criteria) -> f64 {
        let Pace { acceleration, turn } = self.paces[span];
        let by_distance = (SLACK_SPARE * acceleration / (8.0 * criteria.distance)).sqrt();
        by_distance.max(criteria.angle.map_or(0.0, |angle| turn / angle))
    }

    /// The segments to plan for a unit of the parameter. Spans that are alike each get a whole
    /// number, so that the mesh of a circle keeps its symmetry.
    pub fn planned_rate(&self, span: usize, criteria: Criteria) -> f64 {
        let rate = self.rate(span, criteria.scaled(AIM)).max(self.paces[span].turn / MOST_TURN);
        self.span_width.map_or(rate, |width| (rate * width).ceil() / width)
    }
}

/// The wider of two rims, if the other is within `slack` of a moved copy of it. That may be scaled
/// down too, unless they must be `equal`.
fn wider_of_similar(rims: &[Vec<Conic>; 2], slack: f64, equal: bool) -> Option<&[Conic]> {
    let offsets = |k: usize| {
        let (points, origin) = (rims[k].iter().flat_map(Conic::points), rims[k][0].points()[0]);
        points.map(move |point| point - origin)
    };
    let product =
        |j: usize, k: usize| offsets(j).zip(offsets(k)).map(|(a, b)| a.dot(&b)).sum::<f64>();
    let wider = usize::from(product(1, 1) > product(0, 0));
    let scale = if equal { 1.0 } else { (product(0, 1) / product(wider, wider)).clamp(0.0, 1.0) };
    let mut pairs = offsets(wider).zip(offsets(1 - wider));
    pairs.all(|(wide, narrow)| (wide * scale - narrow).norm() <= slack).then_some(&rims[wider])
}

/// A rational quadratic Bézier curve on [0, 1].
struct Conic([Homogeneous; 3]);

impl Conic {
    fn points(&self) -> [Vector3<f64>; 3] {
        self.0.each_ref().map(project)
    }

    /// The Bernstein coefficients of C′ w², with the first and last divided by their w².
    fn velocities(&self) -> [Vector3<f64>; 3] {
        let ([a, b, c], [u, v, w]) = (self.points(), self.0.map(|h| h.w));
        [(b - a) * (2.0 * v / u), (c - a) * (u * w), (c - b) * (2.0 * v / w)]
    }

    /// A bound on |C″|; and in the middle, the part of C″ across the curve, and |C′|.
    fn bend(&self) -> (f64, f64, f64) {
        let [a, b, c] = self.0;
        let (before, after) = (a.lerp(&b, 0.5), b.lerp(&c, 0.5));
        let middle = before.lerp(&after, 0.5);
        let halves = [Self([a, before, middle]), Self([middle, after, c])];
        let hulls = halves.each_ref().map(Self::acceleration_hull);
        let bound =
            hulls.as_flattened().iter().map(Vector3::norm_squared).fold(0.0, f64::max).sqrt();
        let velocity = halves[1].velocities()[0];
        let across = hulls[1][0].cross(&velocity).norm() / velocity.norm();
        (4.0 * bound, 4.0 * across, 2.0 * velocity.norm())
    }

    /// The control points of C″, which is (Q′ w − 2 Q w′) / w³ for Q = C′ w². With the binomials
    /// taken into their coefficients, Bernstein polynomials multiply as power series do.
    fn acceleration_hull(&self) -> [Vector3<f64>; 7] {
        let ([first, middle, last], [u, v, w]) = (self.velocities(), self.0.map(|h| h.w));
        let q = [first * (u * u), middle * 2.0, last * (w * w)];
        let (weight, slope) = ([u, 2.0 * v, w], [2.0 * (v - u), 2.0 * (w - v)]);
        let terms: [[Vector3<f64>; 4]; 2] =
            [product(&[q[1] - q[0] * 2.0, q[2] * 2.0 - q[1]], &weight), product(&q, &slope)];
        let numerator = [0, 1, 2, 3].map(|i| terms[0][i] - terms[1][i] * 2.0);
        let raised: [Vector3<f64>; 7] = product(&numerator, &[1.0, 3.0, 3.0, 1.0]);
        let cube: [f64; 7] = product(&product::<_, 5>(&weight, &weight), &weight);
        std::array::from_fn(|i| raised[i] / cube[i])
    }
}

fn product<T, const N: usize>(left: &[T], right: &[f64]) -> [T; N]
where
    T: Copy + Default + std::ops::AddAssign + std::ops::Mul<f64, Output = T>,
{
    let mut terms = [T::default(); N];
    for (i, &factor) in left.iter().enumerate() {
        right.iter().enumerate().for_each(|(j, &other)| terms[i + j] += factor * other);
    }
    terms
}

#[cfg(test)]
mod tests {
    use batten_curves::{Bezier, NurbsCurve};
    use nalgebra::Point3;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]
        #[test]
        fn the_bound_holds_the_second_derivative_closely(
            points in prop::array::uniform3(prop::array::uniform3(-1.0..1.0f64)),
            weights in prop::array::uniform3(0.6..1.4f64),
        ) {
            let curve = NurbsCurve::from(Bezier::rational(&points.map(Point3::from), &weights).unwrap());
            let seconds = (0..=200).map(|k| curve.derivatives(f64::from(k) / 200.0, 2)[2].norm());
            let sampled = seconds.fold(0.0, f64::max);
            let conic = Conic([0, 1, 2].map(|k| Vector3::from(points[k]).push(1.0) * weights[k]));
            prop_assert!((1.0 - 1e-12..1.15).contains(&(conic.bend().0 / sampled)));
        }
    }
}
