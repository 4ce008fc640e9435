use std::f64::consts::{FRAC_1_SQRT_2, PI};

use batten_curves::*;
use nalgebra::Point2;

use crate::{across, bezier, near, points};

#[test]
fn beziers_are_their_polynomials() {
    let arch = bezier(&[[0, 0], [10, 15], [20, 15], [30, 0]]);
    let twisted = bezier(&[[0, 0, 0], [1, 1, 0], [0, 1, 1], [0, 0, 2]]);
    let quartic = bezier(&[[0, 0], [1, 3], [2, 2], [3, 3], [4, 0]]);
    let hodograph = arch.beziers()[0].hodograph().unwrap();
    for t in across(&arch, 7) {
        let (t2, t3) = (t * t, t * t * t);
        near(arch.point(t), [30.0 * t, 45.0 * (t - t2)], 1e-13);
        near(hodograph.point(t), [30.0, 45.0 - 90.0 * t], 1e-13);
        near(twisted.point(t), [3.0 * (t3 - 2.0 * t2 + t), 3.0 * (t - t2), 3.0 * t2 - t3], 1e-14);
        near(quartic.point(t), [4.0 * t, 12.0 * (t - 2.0 * t2 + 2.0 * t3 - t * t3)], 1e-14);
        near(quartic.derivatives(t, 5)[3], [0.0, 144.0 - 288.0 * t], 1e-12);
    }
    assert_eq!(bernstein(2, 0.25, 1).unwrap(), [[0.5625, 0.375, 0.0625], [-1.5, 1.0, 0.5]]);
    assert_eq!(arch.construction(0.5)[2], points(&[[10.0, 11.25], [20.0, 11.25]]));
    near(arch.beziers()[0].elevated(1).unwrap().points()[1], [7.5, 11.25], 1e-14);
}

#[test]
fn basis_values() {
    let knots = KnotVector::new(2, vec![-2.0, -1.0, 0.0, 1.0, 1.4, 1.8, 3.0, 4.0, 5.0]).unwrap();
    for (i, t, value) in [
        (2, 0.5, 0.1785714286),
        (2, 1.2, 0.8035714286),
        (3, 1.2, 0.125),
        (3, 1.6, 0.8125),
        (3, 2.4, 0.1875),
    ] {
        let (span, mut row) = (knots.span(t), [0.0; 3]);
        knots.basis(span, t, 0, &mut row);
        near([row[i + 2 - span]], [value], 1e-10);
    }
}

#[test]
fn knot_insertion_values() {
    let polygon = points(&[[0, 0], [1, 1], [0, 3], [2, 5], [4, 6], [6, 4], [8, 2], [6, 2]]);
    let curve = NurbsCurve::new(KnotVector::clamped(3, 8).unwrap(), polygon).unwrap();
    let finer = curve.insert_knot(0.5, 1).unwrap();
    for (found, expected) in finer.points()[3..].iter().zip([
        [5.0 / 3.0, 14.0 / 3.0],
        [3.0, 5.5],
        [13.0 / 3.0, 17.0 / 3.0],
        [6.0, 4.0],
    ]) {
        near(*found, expected, 1e-14);
    }
    near(finer.remove_knot(0.5, 1, 1e-12).unwrap().points()[3], [2.0, 5.0], 1e-12);
    assert!(matches!(curve.remove_knot(0.4, 1, 1e-3), Err(CurveError::Tolerance { .. })));
    assert!(matches!(curve.reduced(1, 1e-3), Err(CurveError::Tolerance { .. })));
    assert!(matches!(curve.insert_knot(0.4, 3), Err(CurveError::Multiplicity { count: 4, .. })));
}

#[test]
fn a_weight_pulls_the_curve() {
    let knots = KnotVector::new(3, vec![0.0, 0.0, 0.0, 0.0, 0.3, 0.6, 1.0, 1.0, 1.0, 1.0]).unwrap();
    let polygon = points(&[[-3, -4], [-1, 0], [3, -2], [4, 5], [7, -2], [10, -5]]);
    for (w, expected) in [
        (1.0, [3.6936885865, 1.6097883598]),
        (5.0, [3.2575778838, -0.6596267191]),
        (0.2, [4.0488571429, 3.458]),
    ] {
        let curve =
            NurbsCurve::rational(knots.clone(), polygon.clone(), vec![1.0, 1.0, w, 1.0, 1.0, 1.0]);
        near(curve.unwrap().point(0.5), expected, 1e-10);
    }
}

#[test]
fn circles_and_conics() {
    let circle = NurbsCurve::circle(point![0.0, 0.0], 1.0).unwrap();
    assert_eq!(
        circle.knots().knots(),
        [0.0, 0.0, 0.0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1.0, 1.0, 1.0]
    );
    assert_eq!(circle.points()[..4], points(&[[1, 0], [1, 1], [0, 1], [-1, 1]]));
    near([circle.weight(1)], [FRAC_1_SQRT_2], 1e-15);
    let quarter = &circle.beziers()[0];
    let skewed = quarter.reparametrised(3.0).unwrap();
    near(skewed.point(0.25 * 0.5), quarter.point(0.25 * 0.75), 1e-15);
    near([skewed.standardised().weights()[1]], [FRAC_1_SQRT_2], 1e-15);
    assert!(skewed.is_circular_arc(1e-12));
    assert!(!Bezier::new(&quarter.points()).unwrap().is_circular_arc(1e-3));

    let arc = NurbsCurve::arc_through(
        point![2.0, 0.0, 1.0],
        point![0.0, 2.0, 1.0],
        point![0.0, -2.0, 1.0],
    )
    .unwrap();
    near([arc.length()], [3.0 * PI], 1e-11);
    let ellipse =
        NurbsCurve::ellipse(point![1.0, 1.0], vector![3.0, 0.0], vector![0.0, 2.0]).unwrap();
    near([ellipse.area()], [6.0 * PI], 1e-11);
}

#[test]
fn flattening_is_safe_and_thrifty() {
    let wave = bezier(&[[0, 0], [1, 1], [2, -1], [3, 0]]);
    near([wave.bounds().1.y], [0.288675], 1e-6);
    assert!(wave.flatten(0.28).unwrap().points().len() > 2);
    let circle = NurbsCurve::circle(point![0.0, 0.0], 1.0).unwrap();
    for tolerance in [1e-2_f64, 1e-4, 1e-6] {
        let least = PI / (1.0 - tolerance).acos();
        let segments = circle.flatten(tolerance).unwrap().points().len() as f64 - 1.0;
        assert!(least <= segments && segments <= 1.05 * least + 1.0, "{segments} for {least}");
    }
    assert_eq!(circle.flatten(100.0).unwrap().points().len(), 4);
    assert!(matches!(circle.flatten(1e-13), Err(CurveError::Limit { .. })));
    let corner = NurbsCurve::polyline(&points(&[[0, 0], [1, 0], [5, 0], [5, 1]])).unwrap();
    assert_eq!(corner.flatten(10.0).unwrap().points(), points(&[[0, 0], [5, 0], [5, 1]]));
}

#[test]
fn bad_input_names_its_cause() {
    assert!(matches!(
        KnotVector::new(1, vec![0.0, 2.0, 1.0, 3.0]),
        Err(CurveError::Order { index: 2, .. })
    ));
    assert!(matches!(
        KnotVector::new(1, vec![0.0, 1.0, 1.0, 3.0]),
        Err(CurveError::EmptyDomain { .. })
    ));
    assert!(matches!(KnotVector::clamped(3, usize::MAX), Err(CurveError::Limit { .. })));
    let broken = KnotVector::new(1, vec![0.0, 0.0, 1.0, 1.0, 2.0, 2.0]).unwrap();
    assert!(NurbsCurve::new(broken.clone(), points(&[[0], [1], [1], [3]])).is_ok());
    assert_eq!(
        NurbsCurve::new(broken, points(&[[0], [1], [2], [3]])),
        Err(CurveError::Discontinuous { knot: 1.0, gap: 1.0 })
    );
    assert!(matches!(
        Bezier::rational(&points(&[[0], [1]]), &[1.0, 0.0]),
        Err(CurveError::Weight { index: 1, .. })
    ));
    assert!(matches!(
        Bezier::new(&points(&[[0.0], [f64::NAN]])),
        Err(CurveError::NotFinite { index: 1, .. })
    ));
}

#[test]
fn flattening_awkward_curves() {
    let conic =
        |w| NurbsCurve::conic(point![0.0, 0.0], point![1.0, 0.0], point![1.0, 1.0], w).unwrap();
    let cusp = bezier(&[[0, 0], [2, 2], [0, 2], [2, 0]]);
    let far = cusp.mapped(|p| p + vector![1e8, 1e8]).unwrap().with_domain(1e6, 1e6 + 1.0).unwrap();
    let doubling_back = bezier(&[[0, 0], [5, 0], [-4, 0], [1, 0]]);
    for curve in
        [conic(1e-9), conic(1e9), cusp, far, doubling_back, bezier(&[[1, 1], [1, 1], [1, 1]])]
    {
        let flat = curve.flatten(1e-4).unwrap();
        assert!(flat.points().len() < 150);
        let crowded = (1..50).map(|i| curve.domain().0 + 0.5_f64.powi(i));
        let samples: Vec<_> = across(&curve, 500).chain(crowded).map(|t| curve.point(t)).collect();
        let feet = NurbsCurve::polyline(flat.points()).unwrap().closest_points(&samples).unwrap();
        assert!(feet.iter().all(|foot| foot.distance() <= 1e-4));
    }
}

#[test]
fn rounding_leaves_no_hairline_span_and_merges_no_knots() {
    let circle = NurbsCurve::circle(Point2::origin(), 1.0).unwrap();
    let half = circle.segment(0.5_f64.next_down(), 1.0).unwrap();
    assert_eq!((half.domain(), half.points().len()), ((0.5_f64.next_down(), 1.0), 5));

    let knots = KnotVector::new(1, vec![0.0, 0.0, 1e-20, 1.0, 1.0]).unwrap();
    let steep = NurbsCurve::new(knots, circle.points()[..3].to_vec()).unwrap();
    assert_eq!(steep.with_domain(1.0, 2.0).unwrap().knots().breaks().len(), 3);
}
