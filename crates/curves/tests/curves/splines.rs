use batten_curves::SplineEnd::*;
use batten_curves::*;

use crate::{across, near, points};

#[track_caller]
fn slopes<const N: usize>(x: [f64; N], y: [f64; N], options: CubicSpline<1>, expected: [f64; N]) {
    let curve = NurbsCurve::cubic_function(&x, &y, options).unwrap();
    near(x.map(|x| curve.point(x).x), y, 1e-13);
    near(x.map(|x| curve.derivative(x).x), expected, 1e-13);
}

#[test]
fn end_conditions() {
    let both = |end| CubicSpline::new(end, end);
    for (options, numerators, denominator) in [
        (CubicSpline::natural(), [169, -2, 7, 142, 97], 56.0),
        (CubicSpline::cyclic(), [19, 1, 1, 19, 19], 8.0),
        (CubicSpline::anticyclic(), [9, 9, -3, 45, -9], 14.0),
        (both(Quadratic), [22, -2, 1, 13, 7], 5.0),
        (both(NotAKnot), [50, -7, 2, 23, 2], 8.0),
        (both(Bessel), [392, -19, 20, 275, 224], 112.0),
        (CubicSpline::first_tangents(vector![4.4], vector![-0.4]), [22, -2, 1, 13, 7], 5.0),
    ] {
        slopes(
            [0.0, 1.0, 2.0, 3.0, 4.0],
            [0.0, 2.0, 1.0, 3.0, 5.0],
            options,
            numerators.map(|n| f64::from(n) / denominator),
        );
    }
    slopes([0.0, 1.0, 3.0], [1.0, 0.0, 16.0], both(Natural), [-2.5, 2.0, 11.0]);
    let (x, y) = ([0.0, 1.0, 2.0], [0.0, 1.0, 0.0]);
    slopes(x, y, CubicSpline::new(Clamped(vector![1.0]), Clamped(vector![0.0])), [1.0, -0.25, 0.0]);
    slopes(
        x,
        y,
        CubicSpline::new(SecondDerivative(vector![2.5]), SecondDerivative(vector![-5.0])),
        [0.5625, 0.625, -3.0625],
    );
    slopes(x, y, both(NotAKnot), [2.0, 0.0, -2.0]);
    slopes([0.0, 2.0], [0.0, 1.0], both(Quadratic), [0.5, 0.5]);
    let x = [0.0, 0.5, 2.0, 2.25, 4.0];
    slopes(x, x.map(|x| x * x * x), both(NotAKnot), x.map(|x| 3.0 * x * x));
    let many: Vec<_> = (0..30).map(f64::from).collect();
    let marched = NurbsCurve::cubic_function(
        &many,
        &many,
        CubicSpline::first_tangents(vector![1.0], vector![1.0]),
    );
    assert!(matches!(marched, Err(CurveError::Limit { .. })));
}

#[test]
fn splines_as_curves() {
    let open = NurbsCurve::cubic_spline(
        &points(&[[2, 0], [-1, 1], [-1, -1]]),
        CubicSpline::natural().with_parameters(Parameters::Uniform),
    )
    .unwrap();
    for (t, expected) in [(0.0, [-3.75, 1.75]), (1.0, [-1.5, -0.5]), (2.0, [0.75, -2.75])] {
        near(open.derivative(t), expected, 1e-14);
    }
    let corners = points(&[[0, 0, 0], [1, 0, 0], [1, 1, 1], [0, 1, 0]]);
    let closed = NurbsCurve::cubic_spline(
        &corners,
        CubicSpline::closed().with_parameters(Parameters::Uniform),
    )
    .unwrap();
    for (t, expected) in across(&closed, 4).zip(points(&[
        [1, -1, 0],
        [1, 1, 1],
        [-1, 1, 0],
        [-1, -1, -1],
        [1, -1, 0],
    ])) {
        near(closed.derivative(t), expected * 0.75, 1e-14);
    }
    near(closed.point(0.5), [0.5, -0.1875, -0.09375], 1e-14);
}

#[test]
fn chords_and_hermite_pieces_converge_at_their_rates() {
    for h in [0.4_f64, 0.2, 0.1] {
        // Centred where the second and fourth derivatives of the cosine are greatest.
        let (t, ends) = ([-0.5 * h, 0.5 * h], [point![(0.5 * h).cos()]; 2]);
        let cubic = NurbsCurve::ferguson(&t, &ends, &t.map(|t| vector![-t.sin()])).unwrap();
        let chord = NurbsCurve::polyline(&ends).unwrap();
        for ratio in [
            (1.0 - chord.point(0.5).x) / (h * h / 8.0),
            (1.0 - cubic.point(0.0).x) / (h.powi(4) / 384.0),
        ] {
            assert!(1.0 - h * h < ratio && ratio <= 1.0, "{ratio}");
        }
    }
}

#[test]
fn cardinal_ends_equal_their_phantom_points() {
    let v = points(&[[0, 0], [1, 2], [3, 3], [4, 0]]);
    let (s, q) = (0.25, vector![1.0, -2.0]);
    let natural = |[a, b, c]: [usize; 3]| v[b] - (v[b] - v[a]) * (1.5 / s) + (v[c] - v[a]) * 0.5;
    for (ends, before, after) in [
        (CardinalEnds::Doubled, v[0], v[3]),
        (CardinalEnds::Clamped(q, q), v[1] - q / s, v[2] + q / s),
        (CardinalEnds::Natural, natural([0, 1, 2]), natural([3, 2, 1])),
        (CardinalEnds::Closed, v[3], v[0]),
    ] {
        let curve = NurbsCurve::cardinal(&v, Cardinal::new(0.5).with_ends(ends)).unwrap();
        let free = NurbsCurve::cardinal(
            &[&[before], &v[..], &[after]].concat(),
            Cardinal::new(0.5).with_ends(CardinalEnds::Free),
        )
        .unwrap();
        across(&free, 10).for_each(|t| near(curve.point(t - 1.0), free.point(t), 1e-13));
        near(curve.point(1.5), [2.0, 2.65625], 1e-14);
    }
    // Steps 1 and 2: the parabola through the points has the slope (2 d₀ + d₁) / 3.
    let options = Cardinal::catmull_rom().with_parameters(Parameters::Centripetal);
    near(
        NurbsCurve::cardinal(&points(&[[0, 0], [1, 0], [1, 4]]), options).unwrap().derivative(1.0),
        [2.0 / 3.0, 2.0 / 3.0],
        1e-14,
    );
}

#[test]
fn kochanek_bartels_values() {
    let v = points(&[[0, 0], [1, 2], [3, 3], [4, 0]]);
    for ([t, c, b], expected) in [
        ([0.0; 3], [2.0, 2.8125]),
        ([0.5, 0.0, 0.0], [2.0, 2.65625]),
        ([0.0, -1.0, 0.0], [2.0, 2.5]),
        ([0.2, 0.5, -0.25], [1.9875, 2.90625]),
    ] {
        let (shape, plain) = (Tcb::new(t, c, b), Tcb::default());
        for options in [
            KochanekBartels::new(shape).with_closed(true),
            KochanekBartels::per_point(vec![plain, shape, shape, plain]),
        ] {
            near(NurbsCurve::kochanek_bartels(&v, options).unwrap().point(1.5), expected, 1e-14);
        }
    }
}

#[test]
fn coons_cubics_and_conversions() {
    let arch = Bezier::new(&points(&[[0, 0], [10, 15], [20, 15], [30, 0]])).unwrap();
    let substitute = arch.to_coons().unwrap();
    assert_eq!(substitute[..], points(&[[-30, -75], [0, 15], [30, 15], [60, -75]]));
    near(Bezier::coons(&substitute).unwrap().point(0.2), [6.0, 7.2], 1e-13);
    near(
        NurbsCurve::coons(&arch.points(), CoonsEnds::Substitute).unwrap().point(0.2),
        [6.0, 7.2],
        1e-13,
    );
    let (a, b, leaving, arriving) = arch.to_ferguson().unwrap();
    assert_eq!(
        (leaving, Bezier::ferguson(a, b, leaving, arriving).unwrap()),
        (vector![30.0, 45.0], arch)
    );

    let five = points(&[[0, 0], [1, 3], [2, 2], [3, 3], [4, 0]]);
    let curve = NurbsCurve::coons(&five, CoonsEnds::Substitute).unwrap();
    for (t, point, tangent) in [(0.0, [0.0, 0.0], [3.0, 9.0]), (2.0, [4.0, 0.0], [3.0, -9.0])] {
        near(curve.point(t), point, 1e-14);
        near(curve.derivative(t), tangent, 1e-14);
    }
    near(NurbsCurve::coons(&five, CoonsEnds::Tripled).unwrap().end(), [4.0, 0.0], 1e-14);
    let closed = NurbsCurve::coons(&five, CoonsEnds::Closed).unwrap();
    assert_eq!(closed.continuity(&closed, 1e-14).unwrap().parametric(), 2);
    near(closed.point(1.0), NurbsCurve::periodic(3, &five).unwrap().point(0.2), 1e-14);
}

#[test]
fn polynomials_are_reproduced() {
    let f = |t: f64| point![t.powi(4) - t];
    let t = [-1.0, 0.0, 0.5, 2.0, 3.0];
    let lagrange = Lagrange::new(&t.map(f), Parameters::Given(t.to_vec())).unwrap();
    let nodes = [
        (-1.0, vec![vector![2.0]]),
        (1.0, vec![vector![0.0], vector![3.0], vector![12.0]]),
        (3.0, vec![vector![78.0]]),
    ];
    for found in [
        lagrange.point(1.7),
        lagrange.to_nurbs().unwrap().point(1.7),
        NurbsCurve::hermite(&nodes).unwrap().point(1.7),
    ] {
        near(found, f(1.7), 1e-12);
    }
}
