//! Each kind of surface, in a body whose volume or area is known.

use std::f64::consts::{PI, SQRT_2};

use super::*;

pub fn about_z(draft: &Draft, profile: &str) -> String {
    let axis = draft.add(format!("AXIS1_PLACEMENT('',{},$)", draft.point(ORIGIN)));
    draft.add(format!("SURFACE_OF_REVOLUTION('',{profile},{axis})"))
}

/// A circle in the xz plane, anticlockwise with z up.
pub fn meridian(draft: &Draft, centre: f64, radius: f64) -> String {
    draft.add(format!(
        "CIRCLE('',{},{radius:?})",
        draft.placement([centre, 0.0, 0.0], [0.0, -1.0, 0.0], X)
    ))
}

fn offset(draft: &Draft, surface: &str, distance: f64) -> String {
    draft.add(format!("OFFSET_SURFACE('',{surface},{distance:?},.F.)"))
}

/// The only face of a set of loose surfaces, in a file with degrees.
fn loose(draft: &Draft, surface: &str) -> Shell {
    only_shell(&read(draft.file_in_degrees(&draft.add(format!("GEOMETRIC_SET('',({surface}))")))))
}

/// The outward normal in the middle of a shell's first face, and the point there.
fn middle(shell: &Shell) -> ([f64; 3], [f64; 3]) {
    let mesh = tessellate(shell, Tolerance::distance(1e-3)).unwrap();
    let face = mesh.faces().len() / 2;
    (
        mesh.face_normal(face).unwrap().into(),
        mesh.positions()[mesh.faces().face(face)[0] as usize].into(),
    )
}

type Surface = fn(&Draft) -> String;

#[test]
fn every_way_to_state_a_cylinder_gives_the_same_can() {
    let walls: [(Surface, bool); 9] = [
        (|d| d.upright("CYLINDRICAL_SURFACE", 9.0, "2."), true),
        (|d| d.upright("CONICAL_SURFACE", 0.0, "2.,0."), true),
        (|d| about_z(d, &d.line([2.0, 0.0, 7.0], [2.0, 0.0, 8.0])), true),
        (|d| about_z(d, &d.line([0.0, 2.0, 8.0], [0.0, 2.0, 7.0])), false),
        (
            |d| {
                about_z(
                    d,
                    &d.add(format!(
                        "POLYLINE('',{})",
                        d.points(&[[0.0, 2.0, -1.0], [0.0, 2.0, 4.0]])
                    )),
                )
            },
            true,
        ),
        (
            |d| {
                d.add(format!(
                    "SURFACE_OF_LINEAR_EXTRUSION('',{},{})",
                    d.upright("CIRCLE", -50.0, "2."),
                    d.vector(Z, 0.1)
                ))
            },
            true,
        ),
        (|d| offset(d, &d.upright("CYLINDRICAL_SURFACE", 0.0, "2.5"), -0.5), true),
        (
            |d| {
                offset(
                    d,
                    &about_z(
                        d,
                        &d.add(format!(
                            "POLYLINE('',{})",
                            d.points(&[[3.0, 0.0, 3.0], [3.0, 0.0, 0.0]])
                        )),
                    ),
                    1.0,
                )
            },
            false,
        ),
        (
            |d| {
                d.add(format!(
                    "RECTANGULAR_TRIMMED_SURFACE('',{},0.,6.28,3.,0.,.T.,.F.)",
                    d.upright("CYLINDRICAL_SURFACE", 0.0, "2.")
                ))
            },
            false,
        ),
    ];
    for (wall, same_sense) in walls {
        let draft = Draft::default();
        let can = draft.drum(&wall(&draft), [(2.0, 0.0), (2.0, 3.0)], same_sense);
        assert_solid(&draft.file(&can), 12.0 * PI);
    }
}

#[test]
fn a_wall_may_have_a_seam() {
    let draft = Draft::default();
    let (bottom, top) = (draft.ring(2.0, 0.0), draft.ring(2.0, 3.0));
    let (seam, _) = draft.straight([2.0, 0.0, 0.0], [2.0, 0.0, 3.0]);
    let bound = draft.bound(&[(&bottom, true), (&seam, true), (&top, false), (&seam, false)]);
    let wall = draft.face(&draft.upright("CYLINDRICAL_SURFACE", 0.0, "2."), &[bound], true);
    let can = draft.solid(&[wall, draft.cap(&bottom, 0.0, false), draft.cap(&top, 3.0, true)]);
    assert_solid(&draft.file(&can), 12.0 * PI);
}

#[test]
fn a_cone_is_found_on_either_side_of_its_apex() {
    let walls: [Surface; 6] = [
        |d| d.upright("CONICAL_SURFACE", 0.0, "2.,-45."),
        |d| d.upright("CONICAL_SURFACE", 2.0, "0.,45."),
        |d| d.add(format!("CONICAL_SURFACE('',{},1.,45.)", d.placement(Z, [0.0, 0.0, -1.0], X))),
        |d| about_z(d, &d.line([2.0, 0.0, 0.0], [1.0, 0.0, 1.0])),
        |d| about_z(d, &d.line([0.0, 0.0, 2.0], [1.0, 0.0, 3.0])),
        |d| offset(d, &d.upright("CONICAL_SURFACE", 0.0, "1.,-45."), 1.0 / SQRT_2),
    ];
    for (index, wall) in walls.into_iter().enumerate() {
        let draft = Draft::default();
        let base = draft.ring(2.0, 0.0);
        let mut bounds = vec![draft.bound(&[(&base, true)])];
        bounds.extend((index % 2 == 0).then(|| draft.vertex_bound([0.0, 0.0, 2.0])));
        let faces = [draft.face(&wall(&draft), &bounds, true), draft.cap(&base, 0.0, false)];
        assert_solid(&draft.file_in_degrees(&draft.solid(&faces)), 8.0 * PI / 3.0);
    }
}

#[test]
fn a_closed_surface_needs_no_edge() {
    // By Pappus's rule, for the part of a disc of radius 2 whose centre is 1 from the axis.
    let lemon = 2.0 * PI * (2.0 * 3f64.sqrt() - (4.0 * PI / 3.0 - 3f64.sqrt()));
    let bodies: [(Surface, [f64; 3], f64); 6] = [
        (|d| d.upright("SPHERICAL_SURFACE", 0.0, "3."), [0.0, 0.0, 3.0], 36.0 * PI),
        (
            |d| offset(d, &d.upright("SPHERICAL_SURFACE", 0.0, "1."), 2.0),
            [0.0, 0.0, 3.0],
            36.0 * PI,
        ),
        (|d| d.upright("TOROIDAL_SURFACE", 0.0, "3.,1."), [4.0, 0.0, 0.0], 6.0 * PI * PI),
        (|d| about_z(d, &meridian(d, 3.0, 1.0)), [4.0, 0.0, 0.0], 6.0 * PI * PI),
        (
            |d| d.upright("DEGENERATE_TOROIDAL_SURFACE", 0.0, "1.,2.,.T."),
            [3.0, 0.0, 0.0],
            8.0 * PI * PI + lemon,
        ),
        (|d| d.upright("DEGENERATE_TOROIDAL_SURFACE", 0.0, "1.,2.,.F."), X, lemon),
    ];
    for (surface, vertex, volume) in bodies {
        let draft = Draft::default();
        let face = draft.face(&surface(&draft), &[draft.vertex_bound(vertex)], true);
        assert_solid(&draft.file(&draft.solid(&[face])), volume);
    }
}

#[test]
fn the_boundary_tells_which_sheet_of_a_torus_is_meant() {
    // The barrel whose wall is r = √(25 − z²) − 1, for z from −3 to 3.
    let volume = PI * (138.0 - 2.0 * (12.0 + 25.0 * 0.6f64.asin()));
    let walls: [(Surface, bool); 4] = [
        (|d| d.upright("TOROIDAL_SURFACE", 0.0, "-1.,5."), true),
        (|d| d.upright("TOROIDAL_SURFACE", 0.0, "1.,5."), false),
        (|d| d.upright("DEGENERATE_TOROIDAL_SURFACE", 0.0, "1.,5.,.F."), true),
        (|d| about_z(d, &meridian(d, -1.0, 5.0)), true),
    ];
    for (wall, same_sense) in walls {
        let draft = Draft::default();
        assert_solid(
            &draft.file(&draft.drum(&wall(&draft), [(3.0, -3.0), (3.0, 3.0)], same_sense)),
            volume,
        );
    }
}

#[test]
fn profiles_without_end_are_cut_to_the_face() {
    // The hyperboloid r² = 1 + z², from a skew line and from a hyperbola.
    let walls: [Surface; 2] = [
        |d| about_z(d, &d.line(X, [1.0, 1.0, 1.0])),
        |d| {
            about_z(
                d,
                &d.add(format!("HYPERBOLA('',{},1.,1.)", d.placement(ORIGIN, [0.0, -1.0, 0.0], X))),
            )
        },
    ];
    for wall in walls {
        let draft = Draft::default();
        let drum = draft.drum(&wall(&draft), [(1.0, 0.0), (1.25, 0.75)], true);
        assert_solid(&draft.file(&drum), PI * (0.75 + 0.75f64.powi(3) / 3.0));
    }
    // The bowl z = r² / 4.
    let draft = Draft::default();
    let bowl =
        about_z(&draft, &draft.add(format!("PARABOLA('',{},1.)", draft.placement(ORIGIN, Y, Z))));
    let rim = draft.ring(2.0, 1.0);
    let faces =
        [draft.face(&bowl, &[draft.bound(&[(&rim, false)])], true), draft.cap(&rim, 1.0, true)];
    assert_solid(&draft.file(&draft.solid(&faces)), 2.0 * PI);

    let draft = Draft::default();
    let (profile, step) =
        (draft.line([50.0, 9.0, 0.0], [51.0, 9.0, 0.0]), draft.vector([1.0, 1.0, 0.0], 1.0));
    let slanted = draft.add(format!("SURFACE_OF_LINEAR_EXTRUSION('',{profile},{step})"));
    let face = draft.face(&slanted, &[draft.polygon(&[ORIGIN, X, Y])], true);
    assert_near(only_shell(&read(draft.file(&draft.sheet(&[face])))).area(), 0.5);
}

#[test]
fn each_form_of_spline_surface_has_its_knots() {
    let complex = "(BOUNDED_SURFACE()B_SPLINE_SURFACE(@)GEOMETRIC_REPRESENTATION_ITEM()QUASI_UNIFORM_SURFACE()\
                   RATIONAL_B_SPLINE_SURFACE(((1.,2.),(1.,2.),(3.,6.),(1.,2.),(1.,2.)))REPRESENTATION_ITEM('')SURFACE())";
    for (form, area) in [
        ("QUASI_UNIFORM_SURFACE('',@)", 8.0),
        ("BEZIER_SURFACE('',@)", 8.0),
        // A uniform quadratic starts halfway between two control points.
        ("UNIFORM_SURFACE('',@)", 6.0),
        ("B_SPLINE_SURFACE_WITH_KNOTS('',@,(3,2,3),(2,2),(0.,1.,5.),(3.,4.),$)", 8.0),
        ("B_SPLINE_SURFACE_WITH_KNOTS('',@,(1,1,1,2,3),(2,2),(0.,1.,2.,3.,4.),(3.,4.),$)", 7.0),
        (complex, 8.0),
    ] {
        let draft = Draft::default();
        let rows: Vec<_> =
            (0..5).map(|i| draft.points(&[[i as f64, 0.0, 0.0], [i as f64, 2.0, 0.0]])).collect();
        let net = format!("2,1,({}),.UNSPECIFIED.,.F.,.F.,.U.", rows.join(","));
        let shell = loose(&draft, &draft.add(form.replace('@', &net)));
        assert_near(shell.area(), area);
        assert_eq!(middle(&shell).0, Z);
    }
}

#[test]
fn a_rectangular_trimmed_surface_is_a_face() {
    let cases: [(Surface, &str, f64, f64); 6] = [
        (|d| d.upright("PLANE", 1.0, ""), "1.,3.,5.,2.,.T.,.F.", 6.0, -1.0),
        (|d| d.upright("CYLINDRICAL_SURFACE", 0.0, "2."), "315.,45.,0.,3.,.T.,.T.", 3.0 * PI, 1.0),
        (|d| d.upright("CYLINDRICAL_SURFACE", 0.0, "2."), "315.,45.,0.,3.,.F.,.T.", 9.0 * PI, -1.0),
        (
            |d| d.upright("CONICAL_SURFACE", 0.0, "0.,45."),
            "0.,360.,1.,2.,.T.,.T.",
            3.0 * SQRT_2 * PI,
            0.0,
        ),
        (|d| d.upright("SPHERICAL_SURFACE", 0.0, "2."), "0.,180.,30.,90.,.T.,.T.", 2.0 * PI, 1.0),
        (
            |d| offset(d, &d.upright("SPHERICAL_SURFACE", 0.0, "1."), 1.0),
            "0.,180.,30.,0.,.T.,.F.",
            2.0 * PI,
            -1.0,
        ),
    ];
    for (basis, trim, area, outward) in cases {
        let draft = Draft::default();
        let shell = loose(
            &draft,
            &draft.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{},{trim})", basis(&draft))),
        );
        assert_near(shell.area(), area);
        let (normal, point) = middle(&shell);
        assert!((0..3).map(|k| normal[k] * point[k]).sum::<f64>() * outward >= 0.0, "{trim}");
    }
}

#[test]
fn a_surface_may_be_bounded_by_curves_in_its_own_plane() {
    let boundary = |draft: &Draft, surface: &str, corners: &[[f64; 2]]| {
        let sides = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(a, b)| {
            let [a, b] =
                [a, b].map(|[u, v]| draft.add(format!("CARTESIAN_POINT('',({u:?},{v:?}))")));
            let side = draft.add(format!("POLYLINE('',({b},{a}))"));
            let definition = draft.add(format!("DEFINITIONAL_REPRESENTATION('',({side}),$)"));
            let pcurve = draft.add(format!("PCURVE('',{surface},{definition})"));
            draft.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.F.,{pcurve})"))
        });
        draft.add(format!("BOUNDARY_CURVE('',({}),.F.)", sides.collect::<Vec<_>>().join(",")))
    };
    let draft = Draft::default();
    let wall = draft.upright("CYLINDRICAL_SURFACE", 0.0, "2.");
    let outer = boundary(&draft, &wall, &[[0.0, 0.0], [90.0, 0.0], [0.0, 4.0]]);
    assert_near(
        loose(&draft, &draft.add(format!("CURVE_BOUNDED_SURFACE('',{wall},({outer}),.F.)"))).area(),
        2.0 * PI,
    );

    let draft = Draft::default();
    let net = [[ORIGIN, [0.0, 4.0, 0.0]], [[4.0, 0.0, 0.0], [4.0, 4.0, 0.0]]]
        .map(|row| draft.points(&row));
    let square = draft.add(format!("BEZIER_SURFACE('',1,1,({}),$,.F.,.F.,.F.)", net.join(",")));
    let hole = boundary(&draft, &square, &[[0.25, 0.25], [0.25, 0.75], [0.75, 0.25]]);
    assert_near(
        loose(&draft, &draft.add(format!("CURVE_BOUNDED_SURFACE('',{square},({hole}),.T.)")))
            .area(),
        14.0,
    );
}
