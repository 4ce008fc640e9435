//! That arguments and options reach the library as they were meant, by closed forms.

use std::f64::consts::{PI, SQRT_2, TAU};

use crate::{assert_values, run, value};

#[test]
fn solids_have_their_volumes() {
    let torus = 2.0 * PI * PI * 3.0;
    assert_values(
        1e-8,
        &[
            ("sphere(2).volume()", 32.0 * PI / 3.0),
            ("cylinder(2, 3).mirrored(Z).volume()", 12.0 * PI),
            ("cone(2, 3).scaled(1/2).volume()", PI / 2.0),
            ("[cuboid([1, 2, 3])].stretched([2, 1, -1])[0].volume()", 12.0),
            ("torus(3, 1).area()", 4.0 * PI * PI * 3.0),
            ("revolve(ellipse([3, 0, 0], X, Z), Z).volume()", torus),
            (
                "revolve_by(planar(circle([0, 0], 1)), axis([3, 0], Y), 90.degrees).volume()",
                torus / 4.0,
            ),
            ("loft([circle([0, 0], 2), circle(Z * 3, 1)]).capped().volume()", 7.0 * PI),
            ("loft([circle([0, 0], 2), Z * 3]).capped().volume()", 4.0 * PI),
            (
                // Two corners closer than the samples by which sections are aligned.
                "let foil = polyline([[9, 0.005], [2, 1], [0, 0], [2, -1], [9, -0.005]], #{ closed: true });
                 loft([foil, foil.translated(Z), foil.reversed().translated(Z * 2)]).capped().volume()",
                2.0 * (2.0 + 7.0 * 1.005),
            ),
            ("frustum(2, 1, 3).volume()", 7.0 * PI),
            (
                "let square = polyline([[0, 0], [9, 0], [9, 5], [0, 5]], #{ closed: true });
                 extrude(planar(square, [circle([2, 2], 1), circle([6, 2], 1/2)]), Z * 2).volume()",
                2.0 * (45.0 - 1.25 * PI),
            ),
            (
                "revolve(elliptical_arc([0, 0], X * 2, Z * 2, 0, PI / 2), Z).thicken(-1).volume()",
                14.0 * PI / 3.0,
            ),
        ],
    );
    assert_values(
        1e-3,
        &[
            ("sweep(circle([0, 0], 1), circle([0, 0], 3)).volume()", torus),
            (
                "sweep(planar(circle([0, 0], 2)), line([0, 0], Z * 3), #{ scale: [1, 1/2] }).volume()",
                7.0 * PI,
            ),
            ("tessellate(sphere(1), #{ tolerance: 2e-4 }).volume()", 4.0 * PI / 3.0),
            ("helix(3, 4 * TAU, 2).length()", 10.0 * TAU),
        ],
    );
}

#[test]
fn curves_and_surfaces_have_their_measures() {
    assert_values(
        1e-9,
        &[
            ("arc([1, 1], 2, 0, 45.degrees).length()", PI / 2.0),
            ("circle([0, 0], 2).reversed().area()", -4.0 * PI),
            ("bezier([X, X + Y, Y], #{ weights: [1, sqrt(1/2), 1] }).curvature(0.3)", 1.0),
            ("nurbs_curve([X, X + Y, Y], #{ knots: [0, 0, 1, 3, 3] }).point(2).x", 0.5),
            (
                "interpolate([[0, 0], [1, 1], [2, 4]], #{ degree: 2, parameters: [0, 1, 2] }).point(1/2).y",
                0.25,
            ),
            ("interpolate([X, Y, -X, -Y], #{ start_tangent: Z }).tangent(0).z", 1.0),
            (
                "cubic_spline([[0, 0], [1, 1], [2, 0]], #{ parameters: \"uniform\" }).point(1/2).y",
                0.6875,
            ),
            ("lagrange([[0, 0], [1, 1], [2, 4]], #{ parameters: \"uniform\" }).point(1/4).y", 0.25),
            ("coons_cubic([[0, 0], [0, 6], [6, 6], [6, 0]]).start().y", 5.0),
            ("line([0, 0], [2, 2]).closest_point([0, 2]).distance", SQRT_2),
            ("intersections(circle([0, 0], 2), line([0, 0], [9, 9]), 1e-12)[0].point.x", SQRT_2),
            (
                "subdivide_polyline([[0, 0], [4, 0], [4, 4]], #{ scheme: \"chaikin\", levels: 1, closed: true }).len()",
                6.0,
            ),
            ("bezier_surface([[[0, 0], X], [Y, [1, 1, 4]]]).point(1/2, 1/4).z", 0.5),
            ("sphere(2).faces()[0].surface().curvature(0.3, 0.4).gaussian", 0.25),
            ("sphere(2).closest_point([3, 0, 4]).distance", 3.0),
            (
                "trimmed(bezier_surface([[[0, 0], X], [Y, X + Y]]), #{ holes: [circle([0.5, 0.5], 1/4)] }).area()",
                1.0 - PI / 16.0,
            ),
        ],
    );
}

#[test]
fn cages_are_built_and_subdivided() {
    let cube =
        "let cube = cages::cuboid([2, 2, 2]); let top = cube.select_faces(|c, n| n.z > 1/2);";
    for (code, expected) in [
        ("cube.extrude_faces(top, Z).volume()", 12.0),
        ("cube.extrude_faces(top, Z * 3).scale_faces(top, 1/2).volume()", 15.0),
        ("cube.outline(0..2).len()", 8.0),
        ("cube.outline([0, 2]).len()", 6.0),
        ("cube.subdivide(#{ levels: 1 }).faces().len()", 26.0),
        // One step of Catmull–Clark takes the corners of this cube to 5/9, and the limit to 1/2.
        ("cube.subdivide(#{ scheme: \"Catmull_Clark\", levels: 1 }).positions()[7].x", 5.0 / 9.0),
        ("cube.subdivide(#{ scheme: \"catmull-clark\", limit: true }).positions()[7].x", 0.5),
        ("cube.with_corners([7]).subdivide(#{ scheme: \"catmull-clark\" }).positions()[7].x", 1.0),
        ("cube.creased(1).cage_to_nurbs(#{ scheme: \"catmull-clark\" }).volume()", 8.0),
    ] {
        assert_values(1e-9, &[(&format!("{cube} {code}"), expected)]);
    }
    assert_eq!(
        value("mesh([X, Y, Z], [[0, 1, 2]]).mirrored(Z).bounds()"),
        "[[0, 0, -1], [1, 1, 0]]"
    );
}

#[test]
fn parts_keep_their_names_and_colours() {
    let outcome = run(r##"[part("ball", sphere(1), #{ colour: "#ff0033" }).translated(X),
            [line(X, Y), part("box", cages::cuboid([1, 1, 1]), #{ colour: [0, 1, 0] })]]"##);
    let content = outcome.unwrap().into_content().unwrap();
    let ball = &content.model().unwrap().parts()[0];
    assert_eq!((ball.name(), ball.colour()), ("ball", Some([1.0, 0.0, 0.2])));
    let cage = &content.mesh().unwrap().parts()[0];
    assert_eq!(cage.name(), "box");
    assert_eq!(cage.material().unwrap().colour().unwrap().channels(), [0.0, 1.0, 0.0, 1.0]);
    assert_eq!(content.curves().len(), 1);
}

#[test]
fn a_shell_with_a_mesh_gives_a_mesh_and_says_so() {
    let outcome = run("difference(cages::cuboid([2, 2, 2]), cuboid([3, 3, 3]))").unwrap();
    assert!(matches!(outcome.warnings(), [only] if only.contains("gives a mesh")));
    assert!((outcome.into_content().unwrap().mesh().unwrap().volume() - 7.0).abs() < 1e-12);
}

#[test]
fn the_faces_of_a_boolean_keep_the_colours_of_their_parts() {
    let script = r##"part("a", cuboid([2, 2, 2]), #{ colour: "#ff0000" }).difference(sphere(1))"##;
    let content = run(script).unwrap().into_content().unwrap();
    let faces = content.model().unwrap().parts()[0].shell().faces();
    assert_eq!(faces.iter().filter(|face| face.colour() == Some([1.0, 0.0, 0.0])).count(), 6);
    assert_eq!(faces.len(), 7);
}

/// Such a sliver is thin because the side of its face is coarse, not because the face is narrow.
#[test]
fn no_sliver_along_a_side_faces_the_wrong_way() {
    let script = r#"
        let rod = cylinder(5.5, 24).translated(Z * -12).rotated(X, PI / 2);
        let bar = cuboid([6.83, 5.15, 11.86]).translated([-2, -2, -2])
            .rotated([0.22, 0.73, 0.1], 0.01).translated([-0.34, 0.11, 0]);
        let part = rod.difference(bar);
        part.fillet(part.select_edges("new"), 0.17)
    "#;
    let content = crate::run(script).unwrap().into_content().unwrap();
    assert!(
        content
            .tessellated(&batten_io::WriteOptions::new())
            .unwrap()
            .tessellation_warnings()
            .is_empty()
    );
}
