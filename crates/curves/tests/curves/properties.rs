use batten_curves::*;
use nalgebra::{Matrix3, Point3};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{across, near};

/// Rational curves with uneven, repeated and perhaps unclamped knots.
fn curves() -> impl Strategy<Value = NurbsCurve<3>> {
    let parts = (1..=5_usize, 1..6_usize).prop_flat_map(|(p, more)| {
        let step = prop_oneof![1 => Just(0.0), 3 => 0.01..1.0];
        (
            Just(p),
            vec(step, 2 * p + more + 1),
            vec(([-1.0..1.0, -1.0..1.0, -1.0..1.0], 0.2..5.0), p + more),
        )
    });
    parts.prop_filter_map("invalid knots", |(p, steps, controls)| {
        let knots = steps.iter().scan(-1.0, |sum, step| {
            *sum += step;
            Some(*sum)
        });
        let (points, weights) = controls.into_iter().map(|(p, w)| (Point3::from(p), w)).unzip();
        NurbsCurve::rational(KnotVector::new(p, knots.collect()).ok()?, points, weights).ok()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn points_are_convex_combinations(curve in curves()) {
        for t in across(&curve, 9) {
            let (first, shares) = curve.basis(t);
            assert!(shares.iter().all(|&share| share >= -1e-15));
            let sum = shares.iter().zip(&curve.points()[first..]).fold(Point3::origin(), |sum, (s, p)| sum + p.coords * *s);
            near(sum, curve.point(t), 1e-13);
            let mut rows = vec![0.0; 2 * shares.len()];
            curve.knots().basis(first + curve.degree(), t, 1, &mut rows);
            let (values, slopes) = rows.split_at(shares.len());
            near([values.iter().sum(), slopes.iter().sum()], [1.0, 0.0], 1e-12);
        }
    }

    #[test]
    fn affine_invariance_and_local_support(curve in curves()) {
        let map = |p: &Point3<f64>| Matrix3::new(1.0, 2.0, 0.0, -3.0, 0.5, 1.0, 0.0, 1.0, 4.0) * p + vector![5.0, 6.0, 7.0];
        let image = curve.mapped(map).unwrap();
        let moved = curve.mapped(|p| if *p == curve.points()[0] { map(p) } else { *p }).unwrap();
        for t in across(&curve, 9) {
            near(image.point(t), map(&curve.point(t)), 1e-12);
            if t > curve.knots().knots()[curve.degree() + 1] + 1e-9 && curve.knots().span(t) > curve.degree() {
                assert_eq!(moved.point(t), curve.point(t));
            }
        }
    }

    #[test]
    fn derivatives_match_differences(curve in curves()) {
        let (a, b) = curve.beziers()[0].domain();
        let (t, h) = (a.midpoint(b), 1e-5 * (b - a));
        for k in 1..4 {
            let difference = (curve.derivatives(t + h, k)[k - 1] - curve.derivatives(t - h, k)[k - 1]) / (2.0 * h);
            near(curve.derivatives(t, k)[k], difference, 1e-5 * (1.0 + difference.norm()));
        }
    }

    #[test]
    fn edits_keep_the_shape(curve in curves(), other in curves(), share in 0.05..0.95) {
        let (a, b) = curve.domain();
        let cut = a + share * (b - a);
        let (before, after) = curve.split(cut).unwrap();
        let mut new = vec![cut; curve.degree()];
        for end in [a, b] {
            new.extend(std::iter::repeat_n(end, curve.degree().saturating_sub(curve.knots().multiplicity(end))));
        }
        let mut same = vec![
            curve.clamped(),
            curve.refined(&new).unwrap(),
            curve.elevated(2).unwrap(),
            curve.elevated(1).unwrap().reduced(1, 1e-9).unwrap(),
            curve.insert_knot(cut, 1).unwrap().remove_knot(cut, 1, 1e-9).unwrap(),
            NurbsCurve::join(&[before.clone(), after.clone()], 1e-12).unwrap(),
            before,
            after,
        ];
        same.extend(curve.beziers().into_iter().map(NurbsCurve::from));
        for edited in &same {
            across(edited, 13).for_each(|t| near(edited.point(t), curve.point(t), 1e-10));
        }
        let both = compatible(&[curve.clone(), other]).unwrap();
        assert_eq!(both[0].knots(), both[1].knots());
        for t in across(&curve, 13) {
            near(curve.reversed().point(a + b - t), curve.point(t), 1e-10);
            near(both[0].point((t - a) / (b - a)), curve.point(t), 1e-10);
        }
    }

    #[test]
    fn flattening_keeps_its_tolerance(curve in curves(), digits in 0.0..4.0, scale in -6..=6) {
        let curve = curve.mapped(|p| p * 10_f64.powi(scale)).unwrap();
        let tolerance = 10_f64.powf(f64::from(scale) - digits);
        let flat = curve.flatten(tolerance).unwrap();
        for (t, p) in flat.parameters().windows(2).zip(flat.points().windows(2)) {
            for i in 1..16 {
                let (offset, chord) = (curve.point(t[0] + (t[1] - t[0]) * f64::from(i) / 16.0) - p[0], p[1] - p[0]);
                assert!((offset - chord * (offset.dot(&chord) / chord.norm_squared()).clamp(0.0, 1.0)).norm() <= tolerance);
            }
        }
    }

    #[test]
    fn measures_agree_with_dense_samples(curve in curves(), target in [-1.0..1.0, -1.0..1.0, -1.0..1.0]) {
        let (target, (low, high)) = (Point3::from(target), curve.bounds());
        let closest = curve.closest_point(target).unwrap();
        near([(curve.point(closest.parameter()) - target).norm()], [closest.distance()], 1e-12);
        let dense = curve.flatten(1e-5).unwrap().into_points();
        assert!(dense.iter().all(|p| (p - target).norm() >= closest.distance() - 1e-12));
        near(dense.iter().fold(dense[0], |a, b| a.inf(b)), low, 2e-5);
        near(dense.iter().fold(dense[0], |a, b| a.sup(b)), high, 2e-5);
        near([dense.windows(2).map(|p| (p[1] - p[0]).norm()).sum()], [curve.length()], 1e-3);
    }
}
