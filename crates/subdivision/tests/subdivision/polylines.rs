use batten_subdivision::{PolylineScheme, subdivide_polyline};
use nalgebra::Point2;

const SQUARE: [Point2<f64>; 4] =
    [Point2::new(1., -1.), Point2::new(1., 1.), Point2::new(-1., 1.), Point2::new(-1., -1.)];

#[test]
fn four_point_rounds_a_square_and_reproduces_cubics() {
    let round = subdivide_polyline(&SQUARE, true, PolylineScheme::FOUR_POINT, 1).unwrap();
    assert_eq!(
        (round.len(), round[0], round[1], round[7]),
        (8, SQUARE[0], Point2::new(1.25, 0.0), Point2::new(0.0, -1.25))
    );
    let cubic = [0., 1., 2., 3., 4.].map(|x| Point2::new(x, x * x * x));
    let fine = subdivide_polyline(&cubic, false, PolylineScheme::FOUR_POINT, 3).unwrap();
    assert!(fine.len() == 33 && fine.iter().all(|p| (p.y - p.x.powi(3)).abs() < 1e-12));
}

#[test]
fn lane_riesenfeld_has_the_b_spline_masks_and_keeps_ends() {
    let once = |scheme| subdivide_polyline(&SQUARE, true, scheme, 1).unwrap();
    assert_eq!(once(PolylineScheme::CHAIKIN)[..2], [Point2::new(1., -0.5), Point2::new(1., 0.5)]);
    assert_eq!(
        once(PolylineScheme::LaneRiesenfeld { degree: 3 })[..2],
        [Point2::new(0.75, -0.75), Point2::new(1., 0.)]
    );
    for degree in 1..=32 {
        let line = [Point2::new(0., 0.), Point2::new(8., 0.)];
        let fine =
            subdivide_polyline(&line, false, PolylineScheme::LaneRiesenfeld { degree }, 3).unwrap();
        let even = [0., 0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.];
        let expected =
            if degree % 2 == 0 { even.to_vec() } else { (0..9).map(f64::from).collect() };
        assert_eq!(fine.iter().map(|p| p.x).collect::<Vec<_>>(), expected);
    }
    assert!(subdivide_polyline(&SQUARE, true, PolylineScheme::CHAIKIN, 30).is_err());
}
