//! Shells from known topology.

use std::f64::consts::{PI, TAU};

use batten_curves::NurbsCurve;
use batten_surfaces::{
    AnalyticSurface, EdgeUse, FaceOutline, Placement, Shell, ShellBuilder, SurfaceError, cylinder,
};
use nalgebra::{Point3, Vector3};

use crate::{assert_volume, p, refusal, sphere};

fn level(z: f64) -> Placement {
    Placement::new(p(0.0, 0.0, z), Vector3::z(), Vector3::x()).unwrap()
}

fn plane(z: f64) -> FaceOutline {
    FaceOutline::on(AnalyticSurface::Plane { placement: level(z) })
}

/// A circle about a line along z, whose vertex is at this angle.
fn ring(builder: &mut ShellBuilder, centre: Point3<f64>, radius: f64, angle: f64) -> usize {
    let circle = NurbsCurve::arc(centre, radius, angle, TAU).unwrap();
    let vertex = builder.vertex(circle.start());
    builder.edge(circle, [vertex; 2])
}

fn along(edge: usize) -> [EdgeUse; 1] {
    [EdgeUse::new(edge, true)]
}

fn against(edge: usize) -> [EdgeUse; 1] {
    [EdgeUse::new(edge, false)]
}

/// Straight edges through these vertices and back to the first.
fn polygon(builder: &mut ShellBuilder, corners: &[(usize, Point3<f64>)]) -> Vec<EdgeUse> {
    let side = |k: usize| {
        let ((a, from), (b, to)) = (corners[k], corners[(k + 1) % corners.len()]);
        EdgeUse::new(builder.edge(NurbsCurve::line(from, to).unwrap(), [a, b]), true)
    };
    (0..corners.len()).map(side).collect()
}

fn seams(shell: &Shell) -> usize {
    shell.edge_uses().iter().filter(|uses| matches!(uses[..], [a, b] if a.0 == b.0)).count()
}

fn poles(shell: &Shell) -> usize {
    shell.boundaries().iter().flatten().filter(|coedge| coedge.edge().is_none()).count()
}

#[test]
fn a_wall_between_two_rings_gets_a_seam() {
    let spline = cylinder(2.0, 5.0).unwrap();
    let spline = spline.faces().iter().find(|face| face.analytic().unwrap().name() == "cylinder");
    let analytic = AnalyticSurface::Cylinder { placement: level(0.0), radius: 2.0 };
    for wall in [FaceOutline::on(analytic), FaceOutline::on(spline.unwrap().surface().clone())] {
        for angles in [[0.0, 0.0], [0.0, 2.0], [1.0, 4.5]] {
            let mut builder = ShellBuilder::new();
            let low = ring(&mut builder, p(0.0, 0.0, 1.0), 2.0, angles[0]);
            let high = ring(&mut builder, p(0.0, 0.0, 4.0), 2.0, angles[1]);
            builder.face(wall.clone().with_loop(against(high)).with_loop(along(low)));
            builder.face(plane(1.0).flipped().with_loop(against(low)));
            builder.face(plane(4.0).with_loop(along(high)));
            let can = builder.build().unwrap();
            assert_eq!((can.faces().len(), poles(&can)), (3, 0));
            assert!(seams(&can) >= 1 && can.widest_gap() < 1e-6, "{}", can.widest_gap());
            assert_volume(&can, 12.0 * PI, 1e-7);
        }
    }
}

#[test]
fn one_ring_on_a_cone_or_a_sphere_gets_a_pole() {
    let cone = AnalyticSurface::Cone { placement: level(0.6), radius: 0.8, half_angle: -PI / 4.0 };
    let ball = AnalyticSurface::Sphere { placement: level(0.0), radius: 1.0 };
    let cap = PI * 0.4 * 0.4 * (3.0 - 0.4) / 3.0;
    for (side, volume) in [
        (FaceOutline::on(cone), PI * 0.8_f64.powi(3) / 3.0),
        (FaceOutline::on(ball), cap),
        (FaceOutline::on(sphere()), cap),
    ] {
        let mut builder = ShellBuilder::new();
        let rim = ring(&mut builder, p(0.0, 0.0, 0.6), 0.8, 1.0);
        builder.face(side.with_loop(along(rim)));
        builder.face(plane(0.6).flipped().with_loop(against(rim)));
        assert_volume(&builder.build().unwrap(), volume, 1e-7);
    }
}

#[test]
fn a_closed_surface_needs_no_loop() {
    let placement = Placement::new(p(1.0, 2.0, 3.0), Vector3::new(1.0, 1.0, 0.0), Vector3::z());
    let placement = placement.unwrap();
    let torus = AnalyticSurface::Torus { placement, major_radius: 3.0, minor_radius: 1.0 };
    let ball = AnalyticSurface::Sphere { placement, radius: 3.0 };
    for (surface, volume, counts) in [(torus, 6.0 * PI * PI, (2, 0)), (ball, 36.0 * PI, (1, 2))] {
        let mut builder = ShellBuilder::new();
        builder.face(FaceOutline::on(surface));
        let solid = builder.build().unwrap();
        assert_eq!((seams(&solid), poles(&solid)), counts);
        assert_volume(&solid, volume, 1e-9);
    }
}

#[test]
fn loops_may_touch_at_a_vertex() {
    let mut builder = ShellBuilder::new();
    let points = [[0, 0], [4, 0], [4, 4], [0, 4], [1, 2], [2, 1]];
    let points = points.map(|[x, y]| p(x.into(), y.into(), 0.0));
    let [a, b, c, d, e, f] = points.map(|point| (builder.vertex(point), point));
    let (hole, outer) = (polygon(&mut builder, &[a, e, f]), polygon(&mut builder, &[a, b, c, d]));
    builder.face(plane(0.0).with_loop(hole).with_loop(outer));
    assert!((builder.build().unwrap().area() - 14.5).abs() < 1e-12);
}

#[test]
fn a_face_that_cannot_be_made_is_named_or_skipped() {
    let mut builder = ShellBuilder::new();
    let rim = ring(&mut builder, Point3::origin(), 1.0, 0.0);
    builder.face(plane(0.0).with_loop(along(rim)));
    builder.face(plane(7.0).with_loop(against(rim)));
    refusal(builder.clone().build(), "face 1: an edge is 7.000e0 from the surface");
    let (disc, bad) = builder.clone().build_skipping().unwrap();
    assert!((disc.unwrap().area() - PI).abs() < 1e-9);
    assert!(matches!(bad[..], [(1, SurfaceError::EdgeOffSurface { .. })]));

    builder.face(plane(0.0).with_loop(along(9)));
    refusal(builder.build(), "there is no edge 9");
}

#[test]
fn a_face_that_ends_just_past_a_right_angle_has_no_thin_span_and_stays_exact() {
    let (sweep, mut builder) = (PI / 2.0 + 2e-4, ShellBuilder::new());
    let arcs = [0.0, 1.0].map(|z| NurbsCurve::arc(p(0.0, 0.0, z), 2.0, 0.0, sweep).unwrap());
    let ends = arcs.each_ref().map(|arc| [arc.start(), arc.end()]);
    let corners = ends.map(|ends| ends.map(|end| builder.vertex(end)));
    let [low, high] = [0, 1].map(|k| builder.edge(arcs[k].clone(), corners[k]));
    let [left, right] = [0, 1].map(|k| {
        builder
            .edge(NurbsCurve::line(ends[0][k], ends[1][k]).unwrap(), [corners[0][k], corners[1][k]])
    });
    let wall = FaceOutline::on(AnalyticSurface::Cylinder { placement: level(0.0), radius: 2.0 });
    builder.face(wall.with_loop([along(low), along(right), against(high), against(left)].concat()));
    let shell = builder.build().unwrap();
    assert_eq!(shell.faces()[0].surface().points().len(), 3 * 2);
    assert!((shell.area() - 2.0 * sweep).abs() < 1e-7 && shell.widest_gap() < 1e-6);
}
