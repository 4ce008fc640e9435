use std::f64::consts::PI;

use batten_curves::NurbsCurve;
use batten_surfaces::{Face, NurbsSurface, Shell, SurfaceError, TrimLoop, ruled};
use nalgebra::{Point2, Point3};

use crate::{p, sphere};

fn disc(u: f64, v: f64, radius: f64) -> TrimLoop {
    TrimLoop::new(vec![NurbsCurve::circle(Point2::new(u, v), radius).unwrap()]).unwrap()
}

fn polygon(corners: &[[f64; 2]]) -> Result<TrimLoop, SurfaceError> {
    let points: Vec<_> = corners.iter().copied().map(Point2::from).collect();
    TrimLoop::new(vec![NurbsCurve::polyline(&points).unwrap()])
}

fn tube(radius: f64) -> NurbsSurface {
    let [low, high] = [0.0, 2.0].map(|z| NurbsCurve::circle(p(0.0, 0.0, z), radius).unwrap());
    ruled(&low, &high).unwrap()
}

/// The outward normal of a face at the middle of its domain.
fn outward(face: &Face) -> nalgebra::Vector3<f64> {
    let [u, v] = batten_surfaces::Direction::BOTH
        .map(|d| face.surface().domain(d))
        .map(|(a, b)| a.midpoint(b));
    face.surface().normal(u, v).unwrap() * if face.is_reversed() { -1.0 } else { 1.0 }
}

#[test]
fn a_face_contains_what_lies_between_its_loops() {
    let face =
        Face::trimmed(sphere(), Some(disc(0.5, 0.5, 0.4)), vec![disc(0.5, 0.6, 0.1)]).unwrap();
    // The lattice has rows through the circles' joints and tangent to them.
    for (i, j) in (0..=40).flat_map(|i| (0..=40).map(move |j| (i, j))) {
        let (u, v) = (f64::from(i) / 40.0, f64::from(j) / 40.0);
        let margins = [0.4 - (u - 0.5).hypot(v - 0.5), (u - 0.5).hypot(v - 0.6) - 0.1];
        if margins.iter().all(|margin| margin.abs() > 1e-6) {
            assert_eq!(face.contains(u, v), margins.iter().all(|&margin| margin > 0.0), "{u} {v}");
        }
    }
    let areas: Vec<f64> = face.loops().iter().map(|ring| ring.curves()[0].area()).collect();
    assert!((areas[0] - 0.16 * PI).abs() < 1e-12 && (areas[1] + 0.01 * PI).abs() < 1e-12);
}

#[test]
fn bad_loops_are_named() {
    let message = |outer, holes| Face::trimmed(sphere(), outer, holes).unwrap_err().to_string();
    let outer = || Some(disc(0.5, 0.5, 0.2));
    assert!(
        message(outer(), vec![disc(0.7, 0.5, 0.1)])
            .starts_with("hole 1 crosses or touches the outer loop")
    );
    assert!(message(outer(), vec![disc(0.1, 0.1, 0.05)]).starts_with("hole 1 lies outside"));
    assert!(
        message(None, vec![disc(0.5, 0.5, 0.2), disc(0.5, 0.5, 0.1)]).starts_with("hole 2 lies")
    );
    assert!(
        message(Some(disc(0.5, 0.75, 0.5)), vec![]).starts_with("the outer loop reaches v = 1.25")
    );
    let bow = polygon(&[[0.1, 0.1], [0.9, 0.9], [0.9, 0.1], [0.1, 0.5], [0.1, 0.1]]).unwrap();
    assert!(
        message(Some(bow), vec![])
            .contains("crosses or touches itself at (u, v) = (0.366667, 0.366667)")
    );
    assert!(matches!(
        polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]),
        Err(SurfaceError::OpenLoop { .. })
    ));
    assert!(matches!(polygon(&[[0.0, 0.0], [1.0, 1.0], [0.0, 0.0]]), Err(SurfaceError::EmptyLoop)));
    assert!(matches!(TrimLoop::new(Vec::new()), Err(SurfaceError::EmptyLoop)));

    let [outer, hole] = [0.0, 0.5].map(|z| NurbsCurve::circle(p(0.0, 0.0, z), 1.0 - z).unwrap());
    assert_eq!(
        Face::planar(&outer, &[hole]).unwrap_err().to_string(),
        "hole 1 leaves the face's plane by 5.000e-1"
    );
}

#[test]
fn an_edge_follows_its_trim_curve_over_the_surface() {
    let (surface, hole) = (sphere(), disc(0.3, 0.45, 0.2));
    let shell = Shell::sew([Face::trimmed(surface.clone(), None, vec![hole]).unwrap()]).unwrap();
    let loops = shell.loops(0);
    assert_eq!(loops.iter().map(Vec::len).collect::<Vec<_>>(), [4, 1]);
    assert_eq!(loops[0].iter().filter(|coedge| coedge.edge().is_none()).count(), 2);
    let (trace, edge) =
        (shell.trace(0, loops[1][0]).unwrap(), &shell.edges()[loops[1][0].edge().unwrap()]);
    for t in (0..=500).map(|k| f64::from(k) / 500.0) {
        let uv = trace.point(t);
        assert!((edge.curve().point(t) - surface.point(uv.x, uv.y)).norm() < 1e-7);
    }
}

#[test]
fn walks_close_and_keep_the_face_on_their_left() {
    let shell = Shell::sew([tube(1.0)]).unwrap().capped().unwrap();
    for face in 0..3 {
        let [walk] = &shell.loops(face)[..] else { panic!("one loop") };
        let traces: Vec<_> = walk.iter().map(|coedge| shell.trace(face, coedge).unwrap()).collect();
        assert!(NurbsCurve::join(&traces, 1e-12).unwrap().area() > 0.0);
        for (coedge, trace) in walk.iter().zip(&traces) {
            let edge = shell.edges()[coedge.edge().unwrap()].curve();
            let at = |curve_domain: (f64, f64), share: f64| {
                curve_domain.0 + (curve_domain.1 - curve_domain.0) * share
            };
            let uv = trace.point(at(trace.domain(), 0.25));
            let expected =
                edge.point(at(edge.domain(), if coedge.follows_edge() { 0.25 } else { 0.75 }));
            assert!((shell.faces()[face].surface().point(uv.x, uv.y) - expected).norm() < 1e-12);
        }
    }
}

#[test]
fn caps_close_pipes_and_face_outward() {
    let pipe = Shell::sew([tube(1.0), tube(0.5)]).unwrap().capped().unwrap();
    assert!(pipe.is_closed());
    assert_eq!(
        pipe.faces().iter().map(|face| face.loops().len()).collect::<Vec<_>>(),
        [0, 0, 2, 2]
    );
    for cap in &pipe.faces()[2..] {
        assert!((outward(cap).z - (cap.surface().points()[0].z - 1.0)).abs() < 1e-12);
    }
    // Half way round, both walls are on the negative x axis.
    assert!(outward(&pipe.faces()[0]).x < -0.99 && outward(&pipe.faces()[1]).x > 0.99);
}

#[test]
fn a_wedge_gets_two_caps_and_a_bent_border_none() {
    let wedge = sphere().segment(batten_surfaces::Direction::U, 0.0, 0.3).unwrap();
    let capped = Shell::sew([wedge]).unwrap().capped().unwrap();
    assert!(capped.is_closed() && capped.faces().len() == 3);

    let net = |z: &dyn Fn(f64, f64) -> f64| -> Vec<Point3<f64>> {
        (0..9)
            .map(|k| (f64::from(k % 3), f64::from(k / 3)))
            .map(|(x, y)| p(x, y, z(x, y)))
            .collect()
    };
    for points in [net(&|x, y| (x - 1.0).powi(2) - (y - 1.0).powi(2)), net(&|_, _| 0.0)] {
        let sheet = Shell::sew([NurbsSurface::bezier(3, points).unwrap()]).unwrap();
        assert!(matches!(sheet.capped(), Err(SurfaceError::NoPlanarBorder { borders: 1, .. })));
    }
}

#[test]
fn neighbouring_spans_may_not_cross() {
    let polygon = [[0.625, 0.875], [0.125, 0.375], [0.875, 0.0], [0.25, 1.0]].map(Point2::from);
    let curl = TrimLoop::new(vec![NurbsCurve::periodic(2, &polygon).unwrap()]).unwrap();
    let error = Face::trimmed(sphere(), None, vec![curl]).unwrap_err();
    assert!(matches!(error, SurfaceError::LoopsCross { loops: [1, 1], .. }), "{error}");
}

#[test]
fn a_sharp_tail_may_curl_at_its_tip() {
    let station = |k: i32| {
        let x = (1.0 - (PI * f64::from(k) / 20.0).cos()) / 2.0;
        p(120.0 * x, 12.0 * f64::from(k.signum()) * x.sqrt() * (1.0 - x), 0.0)
    };
    let points: Vec<_> = (-20..=20).map(station).collect();
    let options =
        batten_curves::Interpolation::cubic().with_parameters(batten_curves::Parameters::Uniform);
    let face = Face::planar(&NurbsCurve::interpolate(&points, options).unwrap(), &[]).unwrap();
    assert!((face.area() / (120.0 * 12.0 * 8.0 / 15.0) - 1.0).abs() < 1e-3);
}

#[test]
fn an_outline_that_loops_within_one_span_is_refused_with_the_point() {
    let arch = crate::bezier(
        &[[0.0, 0.0], [30.0, 20.0], [-10.0, 20.0], [20.0, 0.0]].map(|[x, y]| p(x, y, 0.0)),
    );
    let chord = NurbsCurve::line(arch.end(), arch.start()).unwrap();
    let outline = NurbsCurve::join(&[arch, chord], 1e-9).unwrap();
    crate::refusal(Face::planar(&outline, &[]), "crosses or touches itself at (10, 8.5714");
}
