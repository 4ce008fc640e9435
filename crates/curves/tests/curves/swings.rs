//! What a fitted curve does between its points.

use std::f64::consts::PI;

use batten_curves::*;
use nalgebra::Point2;

use crate::{across, near, points};

/// Uneven steps on a circle of radius 100.
fn uneven() -> Vec<Point2<f64>> {
    points(&[
        [100.0, 0.0],
        [88.3, 46.9],
        [10.5, 99.5],
        [8.7, 99.6],
        [7.0, 99.8],
        [-62.9, 77.7],
        [-75.5, 65.6],
        [-97.0, 24.2],
        [-100.0, 0.0],
    ])
}

#[test]
fn knots_leave_their_means_where_those_swing() {
    let stray = |options| {
        let curve = NurbsCurve::interpolate(&uneven(), options).unwrap();
        let misses = across(&curve, 4000).map(|t| (curve.point(t).coords.norm() - 100.0).abs());
        [misses.fold(0.0, f64::max)]
    };
    let placed = |placement| Interpolation::cubic().with_knot_placement(placement);
    near(stray(Interpolation::cubic()), [0.58], 0.005);
    near(stray(placed(KnotPlacement::AtParameters)), [0.58], 0.005);
    near(stray(placed(KnotPlacement::Averaged)), [12.16], 0.005);
}

#[test]
fn a_swing_that_stays_is_warned_of_with_its_cure() {
    let warning = |options, points: &[Point2<f64>]| {
        Method::Interpolation(options).fit(points).unwrap().warning(points)
    };
    assert_eq!(warning(Interpolation::cubic(), &uneven()), None);
    let step = points(&[[10, 0], [10, 20], [4, 21], [4, 80]]);
    let message = warning(Interpolation::cubic(), &step).unwrap().to_string();
    assert!(message.contains("swings far") && message.contains("centripetal"), "{message}");
}

#[test]
fn three_points_make_a_parabola_unless_a_degree_is_given() {
    let three = points(&[[-1, 1], [0, 0], [1, 1]]);
    let through = NurbsCurve::interpolate(&three, Interpolation::default()).unwrap();
    let near_by = NurbsCurve::approximate(&three, Approximation::tolerance(1e-6)).unwrap();
    for curve in [&through, near_by.curve()] {
        across(curve, 9).map(|t| curve.point(t)).for_each(|p| near([p.y], [p.x * p.x], 1e-6));
    }
    assert!(NurbsCurve::interpolate(&three, Interpolation::cubic()).is_err());
}

#[test]
fn the_sides_of_a_thin_curled_tail_do_not_cross() {
    for (count, camber, tolerance) in (0..36)
        .map(|k| ([31, 61, 81][k % 3], [0.1, 0.3, 0.5][k / 3 % 3], [1e-2, 3e-3, 1e-3, 2e-4][k / 9]))
    {
        let point = |k: usize| {
            let angle = 2.0 * PI * (k % (count - 1)) as f64 / (count - 1) as f64;
            let x = 0.5 + 0.5 * angle.cos();
            let half = 0.1 * angle.sin() * (1.0 - x);
            point![x, camber * x * (1.0 - x.powi(6)) + half]
        };
        let foil: Vec<_> = (0..count).map(point).collect();
        let fit = NurbsCurve::approximate(&foil, Approximation::tolerance(tolerance)).unwrap();
        assert!(fit.max_error() <= tolerance);
        let outline: Vec<_> = across(fit.curve(), 600).map(|t| fit.curve().point(t)).collect();
        let parts = |a: &[Point2<f64>], b: &[Point2<f64>]| {
            (a[1] - a[0]).perp(&(b[0] - a[0])) * (a[1] - a[0]).perp(&(b[1] - a[0])) < 0.0
        };
        let sides: Vec<_> = outline[1..600].windows(2).collect();
        let crosses = (0..sides.len()).any(|i| {
            sides[..i].iter().any(|other| parts(sides[i], other) && parts(other, sides[i]))
        });
        assert!(!crosses, "{count} points, camber {camber}, tolerance {tolerance}");
    }
}

#[test]
fn settings_that_a_family_would_ignore_are_refused() {
    let mut settings = FitSettings::<2>::default();
    assert_eq!(settings.method(), Ok(Method::Interpolation(Interpolation::default())));
    settings.ends = vec!["free".into()];
    assert!(matches!(settings.method(), Err(CurveError::Setting { name: "ends", .. })));
    settings.family = Family::Coons;
    assert_eq!(settings.method(), Ok(Method::Coons(CoonsEnds::Open)));
    for known in Family::NAMES {
        for ends in known.value.ends() {
            (settings.family, settings.ends) = (known.value, vec![ends.into()]);
            assert!(settings.method().is_ok(), "{} with {ends}", known.name);
        }
    }
}
