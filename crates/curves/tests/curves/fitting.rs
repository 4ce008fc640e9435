use std::f64::consts::TAU;

use batten_curves::*;
use nalgebra::Point2;

use crate::{near, points};

fn flower(count: usize) -> Vec<Point2<f64>> {
    let at = |a: f64| point![a.cos(), a.sin()] * (2.0 + 0.5 * (5.0 * a).cos());
    (0..count).map(|i| at(TAU * i as f64 / count as f64)).collect()
}

#[test]
fn interpolation_values() {
    let curve = NurbsCurve::interpolate(
        &points(&[[0, 0], [1, 3], [2, 7], [5, 9], [7, 3], [5, 0]]),
        Interpolation::cubic(),
    )
    .unwrap();
    near([curve.knots().knots()[4], curve.knots().knots()[5]], [0.3416190917, 0.5666032334], 1e-10);
    let expected = [
        [1.5429753679, 2.0502552770],
        [-0.0187654755, 6.4797849148],
        [8.1088538804, 11.6504003382],
        [7.5735024115, 0.4317180530],
    ];
    curve.points()[1..]
        .iter()
        .zip(expected)
        .for_each(|(found, expected)| near(*found, expected, 1e-10));
}

#[test]
fn interpolation_of_any_degree() {
    for (degree, count) in (1..=7).flat_map(|p| [(p, 3), (p, 8), (p, 41)]) {
        let data = flower(count);
        let options = Interpolation::degree(degree).with_parameters(Parameters::Centripetal);
        let closed = NurbsCurve::interpolate(&data, options.clone().with_closed(true)).unwrap();
        assert!(closed.closest_points(&data).unwrap().iter().all(|foot| foot.distance() < 1e-12));
        assert!(closed.continuity(&closed, 1e-12).unwrap().parametric() >= (degree - 1).min(2));
        near(closed.start(), data[0], 1e-12);
        if degree > 1 && count > degree {
            let (a, b) = (vector![1.0, 9.0], vector![-4.0, 2.0]);
            let open = Method::Interpolation(options.with_start_tangent(a).with_end_tangent(b))
                .fit(&data)
                .unwrap();
            assert!(open.max_error() < 1e-11);
            near(open.curve().derivative(0.0), a, 1e-10);
            near(open.curve().derivative(1.0), b, 1e-10);
        }
    }
}

#[test]
fn least_squares_values() {
    let data = points(&[[1, 0], [2, -5], [14, 10], [17, 15], [20, 12], [25, 6]]);
    let fit = |options| NurbsCurve::approximate(&data, options).unwrap();
    let options = Approximation::control_points(5);
    let plain = fit(options.clone());
    near([plain.curve().knots().knots()[4]], [0.5761342703], 1e-10);
    let expected = [
        [1.2881909259, -14.3403715199],
        [14.0469287164, 17.3665543094],
        [20.3491450710, 14.3863909980],
    ];
    plain.curve().points()[1..]
        .iter()
        .zip(expected)
        .for_each(|(found, expected)| near(*found, expected, 1e-10));
    for (rounds, mean) in [(0, 0.46047), (1, 0.3446), (5, 0.0732), (10, 0.0133)] {
        near([fit(options.clone().with_corrections(rounds)).mean_error()], [mean], 5e-5);
    }
    assert_eq!(fit(Approximation::knots(plain.curve().knots().clone())), plain);
    let pinned = fit(options.clone().with_weights(vec![1.0, 1.0, 1e9, 1.0, 1.0, 1.0]));
    assert!(pinned.curve().closest_point(data[2]).unwrap().distance() < 1e-7);
    near(fit(options.with_smoothing(1e9)).curve().point(0.5), [13.0, 3.0], 1e-7);
}

#[test]
fn tolerances_hold_with_few_control_points() {
    let data = flower(400);
    for (degree, closed, tolerance, most) in [
        (3, true, 1e-2, 36),
        (3, false, 1e-4, 110),
        (2, true, 1e-3, 90),
        (1, false, 1e-2, 80),
        (5, true, 1e-11, 405),
    ] {
        let fit = NurbsCurve::approximate(
            &data,
            Approximation::tolerance(tolerance).with_degree(degree).with_closed(closed),
        )
        .unwrap();
        assert!(
            fit.curve()
                .closest_points(&data)
                .unwrap()
                .iter()
                .all(|foot| foot.distance() <= tolerance)
        );
        assert!(
            fit.curve().points().len() <= most,
            "{} at degree {degree}",
            fit.curve().points().len()
        );
        assert_eq!(fit.curve().is_closed(), closed);
    }
}

#[test]
fn awkward_points_give_a_sound_curve_or_a_reason() {
    let mut data = flower(60);
    data.splice(10..10, [data[10]; 30]);
    for (count, closed) in (12..=60).flat_map(|count| [(count, false), (count, true)]) {
        let fit = NurbsCurve::approximate(
            &data,
            Approximation::control_points(count).with_closed(closed),
        )
        .unwrap();
        assert!(fit.max_error() < 0.6 && fit.curve().length() < 25.0, "{count} {closed}");
    }
    assert!(Method::Interpolation(Interpolation::cubic()).fit(&data).unwrap().max_error() < 1e-12);
    let too_few =
        |needed, found| Err(CurveError::TooFew { what: "distinct points", needed, found });
    assert_eq!(NurbsCurve::interpolate(&data[9..20], Interpolation::cubic()), too_few(4, 2));
    assert_eq!(NurbsCurve::interpolate(&data[10..20], Interpolation::cubic()), too_few(2, 1));
    assert_eq!(
        NurbsCurve::approximate(&data, Approximation::control_points(61)).map(Fit::into_curve),
        too_few(61, 60)
    );
    let starved = Approximation::knots(KnotVector::clamped(3, 200).unwrap());
    assert!(NurbsCurve::approximate(&data, starved.clone()).is_err());
    assert!(
        NurbsCurve::approximate(&data, starved.with_smoothing(1e-12)).unwrap().max_error() < 1e-3
    );
}

#[test]
fn many_points_are_routine() {
    let data = flower(200_000);
    for closed in [false, true] {
        assert!(
            Method::Interpolation(Interpolation::cubic().with_closed(closed))
                .fit(&data)
                .unwrap()
                .max_error()
                < 1e-12
        );
    }
}

#[test]
fn long_interpolation_meets_every_condition() {
    let count = 3 * 4096 - 1;
    let data = flower(count);
    let even = |i: usize| i as f64;
    let uneven = |i: usize| i as f64 + 0.45 * (i as f64).sin();
    // Steps that keep growing carry a point's pull far along the curve.
    let ramps = |i: usize| (i / 100) as f64 + 1.2_f64.powi(i as i32 % 100 - 100);
    let spacings: [&dyn Fn(usize) -> f64; 3] = [&even, &uneven, &ramps];
    for (degree, spacing) in (1..=5).flat_map(|p| spacings.map(|spacing| (p, spacing))) {
        let t: Vec<_> = (0..count).map(spacing).collect();
        let plain = Interpolation::degree(degree).with_parameters(Parameters::Given(t.clone()));
        let (a, b) = (vector![0.001, 0.0], vector![0.0, 0.002]);
        let with_tangents = plain.clone().with_start_tangent(a).with_end_tangent(b);
        for options in [plain, with_tangents].into_iter().take(degree) {
            let curve = NurbsCurve::interpolate(&data, options).unwrap();
            let noise = 1e-14 * curve.points().iter().map(|p| p.coords.amax()).fold(0.0, f64::max);
            t.iter().zip(&data).for_each(|(&t, &point)| near(curve.point(t), point, noise));
            if curve.points().len() > count {
                near(curve.derivative(t[count - 1]), b, 1e3 * noise);
            }
        }
    }
}
