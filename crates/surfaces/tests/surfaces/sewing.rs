use batten_curves::NurbsCurve;
use batten_surfaces::Direction::{U, V};
use batten_surfaces::{Face, NurbsSurface, Shell, ruled};
use nalgebra::Vector3;

use crate::{bezier, p, revolved, sphere};

/// How many edges have one face, and how many have two.
fn free_and_shared(shell: &Shell) -> (usize, usize) {
    let uses = |edge| {
        shell.boundaries().iter().flatten().filter(|coedge| coedge.edge() == Some(edge)).count()
    };
    let with = |count| (0..shell.edges().len()).filter(|&edge| uses(edge) == count).count();
    (with(1), with(2))
}

fn outward(face: &Face) -> (Vector3<f64>, Vector3<f64>) {
    let [u, v] = [U, V].map(|d| face.surface().domain(d)).map(|(low, high)| 0.6 * low + 0.4 * high);
    let normal = face.surface().normal(u, v).unwrap();
    (face.surface().point(u, v).coords, if face.is_reversed() { -normal } else { normal })
}

fn square(x: [f64; 2], y: [f64; 2]) -> NurbsSurface {
    NurbsSurface::bezier(2, y.iter().flat_map(|&y| x.map(|x| p(x, y, 0.0))).collect()).unwrap()
}

#[test]
fn a_sphere_has_a_seam_and_two_poles_and_faces_outward() {
    for surface in [sphere(), sphere().transposed()] {
        let shell = Shell::sew([surface]).unwrap();
        assert!(shell.is_closed());
        assert_eq!((shell.vertices().len(), free_and_shared(&shell)), (2, (0, 1)));
        let (point, normal) = outward(&shell.faces()[0]);
        assert!((point - normal).norm() < 1e-12);
    }
}

#[test]
fn circles_with_different_seams_are_sewn() {
    let line = |a: [f64; 2], b: [f64; 2]| {
        revolved(&NurbsCurve::line(p(a[0], 0.0, a[1]), p(b[0], 0.0, b[1])).unwrap())
    };
    let rim = NurbsCurve::arc(p(0.0, 0.0, 1.0), 1.0, 0.7, std::f64::consts::TAU).unwrap();
    let lid = ruled(&rim, &bezier(&[p(0.0, 0.0, 1.0); 2])).unwrap();
    let shell =
        Shell::sew([lid, line([1.0, 1.0], [1.0, -1.0]), line([0.0, -1.0], [1.0, -1.0])]).unwrap();
    assert!(shell.is_closed());
    assert!(shell.faces().iter().map(outward).all(|(point, normal)| point.dot(&normal) > 0.99));
}

#[test]
fn a_t_junction_of_unlike_faces_is_sewn_and_oriented() {
    let uneven = [p(1.0, 0.4, 0.0), p(1.0, 0.45, 0.0), p(1.0, 1.0, 0.0)];
    let upper = ruled(&bezier(&uneven), &bezier(&[p(2.0, 0.4, 0.0), p(2.0, 1.0, 0.0)])).unwrap();
    let faces = [
        square([0.0, 1.0], [0.0, 1.0]),
        square([1.0, 2.0], [0.0, 0.4]).transposed(),
        upper.reversed(V).unwrap(),
    ];
    let shell = Shell::sew(faces).unwrap();
    assert_eq!((shell.is_closed(), free_and_shared(&shell)), (false, (7, 3)));
    assert!(shell.faces().iter().all(|face| outward(face).1 == Vector3::z()));

    for (face, boundary) in shell.faces().iter().zip(shell.boundaries()) {
        for coedge in boundary {
            let curve = shell.edges()[coedge.edge().unwrap()].curve();
            let t = 0.3 * curve.domain().0 + 0.7 * curve.domain().1;
            let side = coedge.side().unwrap();
            let side = face.surface().iso_curve(side.along().other(), side.is_high().into());
            let s = shell.own_parameter(coedge, t);
            assert!((side.unwrap().point(s) - curve.point(t)).norm() < 1e-12);
            assert!((shell.edge_parameter(coedge, s) - t).abs() < 1e-12);
        }
    }
}

#[test]
fn sides_that_only_share_their_ends_stay_apart() {
    let arch = bezier(&[p(1.0, 0.0, 0.0), p(1.0, 0.5, 0.01), p(1.0, 1.0, 0.0)]);
    let faces = [
        square([0.0, 1.0], [0.0, 1.0]),
        ruled(&arch, &bezier(&[p(2.0, 0.0, 0.0), p(2.0, 1.0, 0.0)])).unwrap(),
    ];
    assert_eq!(free_and_shared(&Shell::sew(faces.clone()).unwrap()), (8, 0));
    assert_eq!(free_and_shared(&Shell::sew_within(faces, 0.01).unwrap()), (6, 1));
}
