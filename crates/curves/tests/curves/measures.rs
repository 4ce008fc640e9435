use std::f64::consts::{PI, TAU};

use batten_curves::*;
use nalgebra::Vector3;

use crate::{across, bezier, near, points};

#[test]
fn local_values() {
    let parabola = bezier(&[[1, 2], [0, -1], [-1, 1]]);
    near(parabola.derivative(0.5), [-2.0, -1.0], 1e-15);
    near([parabola.signed_curvature(0.5).unwrap()], [-4.0 / 5_f64.sqrt()], 1e-14);
    near(parabola.osculating_circle(0.5).unwrap().0, [-0.25, 0.75], 1e-14);
    // (3t, 3t², 3t³) has the torsion 1 at its start.
    let twisted = bezier(&[[0, 0, 0], [1, 0, 0], [2, 1, 0], [3, 3, 3]]);
    near([twisted.torsion(0.0).unwrap()], [1.0], 1e-14);
    near(twisted.frenet_frame(0.0).unwrap().binormal(), [0.0, 0.0, 1.0], 1e-14);
    let halting = bezier(&[[0, 0], [0, 0], [0, 2], [0, 2]]);
    assert_eq!([halting.tangent(0.0), halting.tangent(1.0)], [Some(vector![0.0, 1.0]); 2]);
    assert_eq!((halting.curvature(0.0), halting.osculating_circle(0.3)), (None, None));
    assert_eq!(bezier(&[[0, 0], [1, 1], [2, -1], [3, 0]]).inflections(), [0.5]);
    assert_eq!(
        polyline_curvature(&points(&[[0, 0], [1, 0], [1, -3]]), false),
        [0.0, -PI / 4.0, 0.0]
    );
}

#[test]
fn integrals() {
    let arch = bezier(&[[0, 0], [10, 15], [20, 15], [30, 0]]);
    near([arch.length(), arch.area()], [38.989266738851, -225.0], 1e-11);
    let short = |m| {
        arch.length()
            - NurbsCurve::polyline(&across(&arch, m).map(|t| arch.point(t)).collect::<Vec<_>>())
                .unwrap()
                .length()
    };
    near([short(20) / short(40)], [4.0], 0.01);
    let circle = NurbsCurve::circle(point![0.0, 0.0], 2.0).unwrap();
    for (i, t) in circle.equally_spaced(8).unwrap().into_iter().enumerate() {
        let angle = TAU * i as f64 / 7.0;
        near(circle.point(t), [2.0 * angle.cos(), 2.0 * angle.sin()], 1e-11);
    }
    let triangle = NurbsCurve::polyline(&points(&[[0, 0], [0, 1], [1, 0], [0, 0]])).unwrap();
    near([circle.total_curvature(), triangle.total_curvature()], [TAU, -TAU], 1e-13);
    let sharp =
        NurbsCurve::conic(point![0.0, 0.0], point![1.0, 0.0], point![1.0, 1.0], 1e8).unwrap();
    near([sharp.length()], [2.0], 1e-6);
}

#[test]
fn a_rotation_minimising_frame_unwinds_a_helix() {
    let t: Vec<_> = (0..=60).map(|i| f64::from(i) * 0.1).collect();
    let data: Vec<_> = t.iter().map(|&t| point![t.cos(), t.sin(), t]).collect();
    let helix = NurbsCurve::interpolate(
        &data,
        Interpolation::degree(7).with_parameters(Parameters::Given(t)),
    )
    .unwrap();
    let carried = helix.rotation_minimising_frames(&[0.0, 4.0], -Vector3::x()).unwrap()[1].normal();
    let (frenet, twist) = (helix.frenet_frame(4.0).unwrap(), 4.0 / 2_f64.sqrt());
    near(
        [carried.dot(&frenet.normal()), carried.dot(&frenet.binormal())],
        [twist.cos(), -twist.sin()],
        1e-6,
    );
}

#[test]
fn crossings_touches_and_overlaps() {
    let circle = |x, y| NurbsCurve::circle(point![x, y], 5.0).unwrap();
    let meet = |other: &NurbsCurve<2>| circle(0.0, 0.0).intersections(other, 1e-7).unwrap();
    let crossings = meet(&circle(6.0, 0.0));
    assert_eq!(crossings.len(), 2);
    near(crossings[0].point(), [3.0, 4.0], 1e-12);
    near(circle(6.0, 0.0).point(crossings[1].parameters().1), [3.0, -4.0], 1e-12);
    assert_eq!(
        [(10.0, 0.0), (6.0, 8.0), (0.0, 0.0), (10.001, 0.0)]
            .map(|(x, y)| meet(&circle(x, y)).len()),
        [1, 1, 1, 0]
    );
    let wave = bezier(&[[0, 0], [1, 9], [2, -6], [3, 3]]);
    assert_eq!(
        wave.intersections(&wave.mapped(|p| point![3.0 - p.y, p.x]).unwrap(), 1e-9).unwrap().len(),
        9
    );
}

#[test]
fn joints() {
    let first = Bezier::new(&points(&[[0, 0], [1, 2], [3, 3], [4, 2]])).unwrap();
    let smooth = first.continued(2, &[point![9.0, 0.0]]).unwrap();
    assert_eq!(smooth.points(), points(&[[4, 2], [5, 1], [5, -2], [9, 0]]));
    let orders = |next: NurbsCurve<2>| {
        NurbsCurve::from(&first).continuity(&next, 1e-9).map(|c| (c.geometric(), c.parametric()))
    };
    assert_eq!(orders((&smooth).into()), Some((2, 2)));
    assert_eq!(orders(NurbsCurve::from(smooth).with_domain(0.0, 2.0).unwrap()), Some((2, 0)));
    assert_eq!(orders(first.continued(1, &[point![9.0, 0.0]]).unwrap().into()), Some((1, 1)));
    assert_eq!(orders(bezier(&[[4, 2], [5, 5]])), Some((0, 0)));
    assert_eq!(orders(bezier(&[[4, 3], [5, 5]])), None);
    assert_eq!(
        NurbsCurve::join(&[first.into(), bezier(&[[4, 3], [5, 5]])], 0.1),
        Err(CurveError::Gap { index: 1, gap: 1.0 })
    );
}

#[test]
fn offsets_and_arcs_keep_their_tolerance() {
    let wave = bezier(&[[0, 0], [3, 4], [6, -4], [9, 1]]);
    for tolerance in [1e-1, 1e-3, 1e-6] {
        let offset = wave.offset(-0.5, tolerance).unwrap();
        let arcs: Vec<_> =
            wave.to_arcs(tolerance).unwrap().iter().map(|arc| arc.to_nurbs().unwrap()).collect();
        assert!(
            arcs.windows(2)
                .all(|pair| pair[0].continuity(&pair[1], 1e-12).unwrap().geometric() >= 1)
        );
        for (curve, distance) in [(offset, 0.5), (NurbsCurve::join(&arcs, 1e-12).unwrap(), 0.0)] {
            across(&curve, 499).for_each(|t| {
                near(
                    [wave.closest_point(curve.point(t)).unwrap().distance()],
                    [distance],
                    tolerance,
                )
            });
        }
    }
    let square = NurbsCurve::polyline(&points(&[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]])).unwrap();
    near([square.offset(-1.0, 1e-9).unwrap().area()], [12.0 + PI], 1e-10);
    assert_eq!(
        square.to_arcs(1e-9).unwrap().iter().map(PlaneArc::sweep).collect::<Vec<_>>(),
        [0.0; 4]
    );
    assert_eq!(NurbsCurve::circle(point![0.0, 0.0], 1.0).unwrap().to_arcs(1e-9).unwrap().len(), 2);
    assert!(bezier(&[[0, 0], [2, 2], [0, 2], [2, 0]]).to_arcs(1e-3).is_ok());
}

#[test]
fn biarcs_meet_smoothly_on_the_joint_circle() {
    let (leaving, arriving) = (vector![0.6, 0.8], vector![1.0, 0.0]);
    for share in [0.2, 0.5, 0.9] {
        let biarc =
            Biarc::new(point![0.0, 0.0], leaving, point![4.0, 0.0], arriving, share).unwrap();
        let [a, b] = biarc.arcs().map(|arc| arc.to_nurbs().unwrap());
        near(a.tangent(0.0).unwrap(), leaving, 1e-13);
        near(b.tangent(1.0).unwrap(), arriving, 1e-13);
        assert_eq!(a.continuity(&b, 0.0).unwrap().geometric(), 1);
        near(biarc.joint_circle().circle().unwrap().0, [2.0, -4.0], 1e-13);
        near(
            [(biarc.to_nurbs().unwrap().point(1.0) - point![2.0, -4.0]).norm_squared()],
            [20.0],
            1e-12,
        );
    }
}

#[test]
fn offsets_of_halting_curves() {
    let halting = bezier(&[[0, 0], [0, 0], [2, 2], [4, 0]]);
    let offset = halting.offset(0.2, 1e-4).unwrap();
    across(&offset, 99).for_each(|t| {
        near([halting.closest_point(offset.point(t)).unwrap().distance()], [0.2], 1e-4)
    });
    assert!(bezier(&[[1, 1], [1, 1]]).offset(0.2, 1e-4).is_err());
}
