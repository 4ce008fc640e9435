//! The awkward outlines that CAD files have: loops that touch, slits, slivers and tiny edges.

use std::collections::HashMap;
use std::f64::consts::PI;

use batten_curves::{KnotVector, NurbsCurve};
use batten_mesh::Mesh;
use batten_surfaces::{AnalyticSurface, EdgeUse, FaceOutline, Placement, Shell, ShellBuilder};
use batten_tessellation::{Tolerance, tessellate};
use nalgebra::Vector3;

use crate::shapes::{p, revolved};

/// A level face that has these loops. Equal corners are one vertex, and equal sides one edge.
pub fn polygon(builder: &mut ShellBuilder, loops: &[&[[f64; 2]]], z: f64) -> FaceOutline {
    let placement = Placement::new(p(0.0, 0.0, z), Vector3::z(), Vector3::x()).unwrap();
    let corners = loops.concat();
    let vertices: Vec<_> = corners.iter().map(|&[x, y]| builder.vertex(p(x, y, z))).collect();
    let vertex = |corner: [f64; 2]| vertices[corners.iter().position(|&c| c == corner).unwrap()];
    let (mut outline, mut edges) =
        (FaceOutline::on(AnalyticSurface::Plane { placement }), HashMap::new());
    for ring in loops {
        let sides = ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| {
            if let Some(&edge) = edges.get(&[to, from].map(vertex)) {
                return EdgeUse::new(edge, false);
            }
            let line = NurbsCurve::line(p(from[0], from[1], z), p(to[0], to[1], z)).unwrap();
            let edge = builder.edge(line, [from, to].map(vertex));
            edges.insert([from, to].map(vertex), edge);
            EdgeUse::new(edge, true)
        });
        outline = outline.with_loop(sides);
    }
    outline
}

fn shell_of(outline: impl FnOnce(&mut ShellBuilder) -> FaceOutline) -> Shell {
    let mut builder = ShellBuilder::new();
    let outline = outline(&mut builder);
    builder.face(outline);
    builder.build().unwrap()
}

/// Checks that the mesh of a level face has its area, no triangle without any, and only the face's
/// own border, which is this long.
#[track_caller]
fn check(shell: &Shell, area: f64, border: f64, within: f64) -> Mesh {
    let mesh = tessellate(shell, Tolerance::distance(1e-3)).unwrap();
    let report = mesh.check();
    assert!(report.degenerate_faces().is_empty() && report.flipped_edges().is_empty());
    assert!(report.non_manifold_edges().is_empty() && report.unused_vertices() == 0);
    let length =
        |&[a, b]: &[u32; 2]| (mesh.positions()[a as usize] - mesh.positions()[b as usize]).norm();
    let found: f64 = report.border_edges().iter().map(length).sum();
    assert!((mesh.area() - area).abs() <= within, "area {}", mesh.area());
    assert!((found - border).abs() <= within, "border {found}");
    mesh
}

#[track_caller]
fn check_polygon(loops: &[&[[f64; 2]]], area: f64, border: f64, within: f64) -> Mesh {
    check(&shell_of(|builder| polygon(builder, loops, 0.0)), area, border, within)
}

const SQUARE: &[[f64; 2]] = &[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];

#[test]
fn loops_may_touch_at_a_vertex() {
    let at_corner = &[[0.0, 0.0], [3.0, 4.0], [4.0, 3.0]];
    check_polygon(&[SQUARE, at_corner], 96.5, 50.0 + 2f64.sqrt(), 1e-12);
    let [first, second] =
        [[[2.0, 2.0], [5.0, 6.0], [5.0, 2.0]], [[5.0, 6.0], [8.0, 6.0], [8.0, 2.0]]];
    check_polygon(&[SQUARE, &first, &second], 88.0, 64.0, 1e-12);
}

#[test]
fn a_hole_may_touch_or_just_cross_the_middle_of_a_side() {
    for y in [0.0, 1e-9, -1e-9, -1e-4] {
        check_polygon(&[SQUARE, &[[5.0, y], [5.0, 4.0], [8.0, 4.0]]], 94.0, 52.0, 2e-3);
        let round = shell_of(|builder| {
            let circle = NurbsCurve::circle(p(4.3, 2.0 + y, 0.0), 2.0).unwrap();
            let vertex = builder.vertex(circle.start());
            let hole = EdgeUse::new(builder.edge(circle, [vertex; 2]), false);
            polygon(builder, &[SQUARE], 0.0).with_loop([hole])
        });
        check(&round, 100.0 - 4.0 * PI, 40.0 + 4.0 * PI, 4.0 * PI * 1e-3);
    }
}

#[test]
fn a_slit_leaves_no_crack() {
    let slit = &[[0.0, 0.0], [3.0, 6.0], [0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];
    check_polygon(&[slit], 100.0, 40.0, 1e-12);
}

#[test]
fn slivers_and_tiny_edges_are_kept() {
    for width in [1e-3, 1e-4, 3e-5] {
        let sliver = &[[0.0, 0.0], [4.0, 4.0 - width], [10.0, 10.0], [7.0, 7.0 + width]];
        check_polygon(&[sliver], 10.0 * width, 20.0 * 2f64.sqrt(), 1e-6);
        let clipped = &[[width, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0], [0.0, width]];
        let mesh = check_polygon(&[clipped], 100.0, 40.0, width);
        assert_eq!(mesh.positions().len(), 5);
    }
}

#[test]
fn sides_may_cross_by_less_than_the_tolerance() {
    // The two sides of a spike change places before they reach its tip.
    let spike = &[[0.0, 0.0], [9.0, 1e-4], [10.0, 0.0], [8.0, -1e-4], [0.0, 4.0]];
    check_polygon(&[spike], 16.0, 16.0 + 80f64.sqrt(), 2e-3);
}

#[test]
fn a_hole_narrower_than_its_gaps_may_be_inside_out() {
    // Two edges bow apart across the plane, and seen along its normal they change sides.
    let shell = shell_of(|builder| {
        let ends = [3.0, 7.0].map(|x| builder.vertex(p(x, 5.0, 0.0)));
        let [upper, lower] = [1.0, -1.0].map(|side| {
            let net = [(3.0, 0.0, 0.0), (4.0, 1e-4, 3e-3), (6.0, -3e-4, 3e-3), (7.0, 0.0, 0.0)];
            let net = net.map(|(x, y, z)| p(x, 5.0 + side * y, side * z));
            builder
                .edge(NurbsCurve::new(KnotVector::bezier(3).unwrap(), net.to_vec()).unwrap(), ends)
        });
        polygon(builder, &[SQUARE], 0.0)
            .with_loop([EdgeUse::new(upper, true), EdgeUse::new(lower, false)])
    });
    check(&shell, 100.0, 48.0, 2e-3);
}

#[test]
fn a_funnel_that_ends_in_a_cusp_is_meshed() {
    // The inner quarter of a horn torus, which a fillet as wide as its wall leaves.
    let arc = NurbsCurve::arc([1.0, 0.0].into(), 1.0, PI / 2.0, PI / 2.0).unwrap();
    let shell = Shell::sew([revolved(&arc)]).unwrap().capped().unwrap();
    let mesh = tessellate(&shell, Tolerance::distance(1e-3)).unwrap();
    assert!(mesh.check().is_closed() && mesh.faces().len() < 20_000, "{}", mesh.faces().len());
    assert!((mesh.volume() - PI * (5.0 / 3.0 - PI / 2.0)).abs() < 1e-3 * mesh.area());
}
