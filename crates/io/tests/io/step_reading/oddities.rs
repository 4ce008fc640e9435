//! Faces as real programs write them, which the shell builder must make sense of.

use std::f64::consts::PI;

use super::surfaces::{about_z, meridian};
use super::*;

/// The surface of degree 1 whose rows along u are these pairs of points.
fn strip(draft: &Draft, rows: &[[[f64; 3]; 2]]) -> String {
    let rows: Vec<_> = rows.iter().map(|row| draft.points(row)).collect();
    draft.add(format!("QUASI_UNIFORM_SURFACE('',1,1,({}),$,.F.,.F.,.F.)", rows.join(",")))
}

/// The file's one face has this area, also as a mesh, and is no farther than `gap` from its edges.
#[track_caller]
fn assert_sheet(draft: &Draft, face: String, area: f64, gap: f64) -> Shell {
    let shell = only_shell(&read(draft.file(&draft.sheet(&[face]))));
    assert_near(shell.area(), area);
    assert!(shell.widest_gap() <= gap, "{}", shell.widest_gap());
    let meshed = tessellate(&shell, Tolerance::distance(1e-3)).unwrap().area();
    assert!((meshed / area - 1.0).abs() < 0.01, "{meshed}");
    shell
}

#[test]
fn edges_may_meet_where_the_surface_is_all_but_a_point() {
    for half in [0.0, 1e-13, 1e-4, 5e-3] {
        let draft = Draft::default();
        let (narrow, wide) =
            ([[0.0, -half, 0.0], [0.0, half, 0.0]], [[4.0, -1.0, 0.0], [4.0, 1.0, 0.0]]);
        let [low, high] =
            [0, 1].map(|k| draft.edge(ORIGIN, wide[k], &draft.line(narrow[k], wide[k]), true));
        let bound = draft.bound(&[(low, true), draft.straight(wide[0], wide[1]), (high, false)]);
        let face = draft.face(&strip(&draft, &[narrow, wide]), &[bound], true);
        let shell = only_shell(&read(draft.file(&draft.sheet(&[face]))));
        assert!((shell.area() - 4.0).abs() <= 5.0 * half + 1e-9, "{half}: {}", shell.area());
        assert!(shell.widest_gap() <= 2.0 * half + 1e-9, "{half}: {}", shell.widest_gap());
        let mesh = tessellate(&shell, Tolerance::distance(1e-3)).unwrap();
        assert!((mesh.area() - 4.0).abs() < 0.05, "{half}: {}", mesh.area());
    }
}

#[test]
fn an_edge_may_creep_away_from_a_pole() {
    let draft = Draft::default();
    let (left, right) = ([4.0, -1.0, 0.0], [4.0, 1.0, 0.0]);
    let doubling = (0..=24).rev().map(|k| left.map(|x| x / f64::from(1 << k)));
    let points: Vec<_> = [ORIGIN].into_iter().chain(doubling).collect();
    let side = draft.edge(
        ORIGIN,
        left,
        &draft.add(format!("POLYLINE('',{})", draft.points(&points))),
        true,
    );
    let bound =
        draft.bound(&[(side, true), draft.straight(left, right), draft.straight(right, ORIGIN)]);
    let fan = strip(&draft, &[[ORIGIN, [1e-15, 0.0, 0.0]], [left, right]]);
    assert_sheet(&draft, draft.face(&fan, &[bound], true), 4.0, 1e-5);
}

#[test]
fn a_surface_may_pass_the_same_place_twice() {
    // A wall goes once and a quarter round a square, and the face is on its last corner.
    let plan = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0], [0.0, 0.0], [2.0, 0.0]];
    let mut corners = [X, [1.0, 0.0, 1.0], Z, [0.0, 1.0, 1.0], Y, ORIGIN];
    for _ in 0..corners.len() {
        let draft = Draft::default();
        let wall = strip(&draft, &plan.map(|[x, y]| [[x, y, 0.0], [x, y, 1.0]]));
        assert_sheet(&draft, draft.face(&wall, &[draft.polygon(&corners)], true), 2.0, 1e-5);
        corners.rotate_left(1);
    }
}

#[test]
fn a_torus_may_touch_its_axis() {
    // The funnel r = 1 − √(1 − z²), above the centre or below it, with a seam or without.
    let volume = PI * (5.0 / 3.0 - PI / 2.0);
    for radii in ["1.,1.", "1.000000001,1.", "0.999999999,1."] {
        for (height, has_seam) in [(1.0, true), (1.0, false), (-1.0, true), (-1.0, false)] {
            let (draft, up) = (Draft::default(), height > 0.0);
            let rim = draft.ring(1.0, height);
            let seam = draft.edge([1.0, 0.0, height], ORIGIN, &meridian(&draft, 1.0, 1.0), up);
            let walk = [(&rim, !up), (&seam, true), (&seam, false)];
            let bound = draft.bound(&walk[..if has_seam { 3 } else { 1 }]);
            let wall = draft.face(&draft.upright("TOROIDAL_SURFACE", 0.0, radii), &[bound], false);
            let funnel =
                only_shell(&read(draft.file(&draft.solid(&[wall, draft.cap(&rim, height, up)]))));
            assert_near(funnel.volume().unwrap(), volume);
            assert!(funnel.widest_gap() < 1e-8);
        }
    }
}

#[test]
fn a_seam_may_pass_through_the_centre_of_a_torus() {
    let draft = Draft::default();
    let (start, equator) = ([2.0, 0.0, 0.0], draft.ring(2.0, 0.0));
    let tube = draft.edge(start, start, &meridian(&draft, 1.0, 1.0), true);
    let bound = draft.bound(&[(&equator, true), (&tube, true), (&equator, false), (&tube, false)]);
    let horn = draft.face(&draft.upright("TOROIDAL_SURFACE", 0.0, "1.,1."), &[bound], true);
    assert_near(
        only_shell(&read(draft.file(&draft.solid(&[horn])))).volume().unwrap(),
        2.0 * PI * PI,
    );

    // Its inner half, between two rims.
    let draft = Draft::default();
    let rims = [1.0, -1.0].map(|height| draft.bound(&[(draft.ring(1.0, height), height > 0.0)]));
    let waist = draft.face(&draft.upright("TOROIDAL_SURFACE", 0.0, "1.,1."), &rims, true);
    assert_near(
        only_shell(&read(draft.file(&draft.sheet(&[waist])))).area(),
        2.0 * PI * (PI - 2.0),
    );
}

#[test]
fn a_whole_surface_closes_though_its_axis_is_a_little_off() {
    let draft = Draft::default();
    let plane = draft.placement([2e-5, 1e-5, 0.0], [0.0, -1.0, 0.0], Z);
    let outline = draft.add(format!("ELLIPSE('',{plane},3.,2.)"));
    let egg = draft.face(&about_z(&draft, &outline), &[draft.vertex_bound([0.0, 0.0, 3.0])], true);
    let content = read(draft.file(&draft.solid(&[egg])));
    assert!((only_shell(&content).volume().unwrap() - 16.0 * PI).abs() < 2e-3);
    assert!(content.warnings().is_empty());
}

#[test]
fn a_profile_may_cross_its_axis() {
    // The top of a ball or a spheroid, from the half of its outline that rises or the one that falls.
    for (height, falls) in [(2.0, false), (2.0, true), (1.0, false), (1.0, true)] {
        let draft = Draft::default();
        let plane = draft.placement(ORIGIN, [0.0, -1.0, 0.0], X);
        let outline = draft.add(format!("ELLIPSE('',{plane},2.,{height:?})"));
        let (start, top) = ([if falls { -2.0 } else { 2.0 }, 0.0, 0.0], [0.0, 0.0, height]);
        let rim = draft.edge(start, start, &draft.upright("CIRCLE", 0.0, "2."), true);
        let seam = draft.edge(start, top, &outline, !falls);
        let walk = [(&rim, true), (&seam, true), (&seam, false)];
        let bound = draft.bound(&walk[..if falls { 3 } else { 1 }]);
        let dome = draft.face(&about_z(&draft, &outline), &[bound], !falls);
        let file = draft.file(&draft.solid(&[dome, draft.cap(&rim, 0.0, false)]));
        assert_solid(&file, 8.0 * PI * height / 3.0);
        assert!(only_shell(&read(file)).vertices().iter().all(|vertex| vertex.z > -1e-9));
    }
}

#[test]
fn a_face_of_no_width_becomes_an_edge() {
    let draft = Draft::default();
    let face = |corners: [[f64; 3]; 3], normal, bound| {
        let plane = draft
            .add(format!("PLANE('',{})", draft.placement(corners[0], normal, [1.0, 2.0, 3.0])));
        draft.face(&plane, &[bound], true)
    };
    let plain = |corners: [[f64; 3]; 3], normal| face(corners, normal, draft.polygon(&corners));
    let twin = draft.edge(Y, X, &draft.line(Y, X), true);
    let slope = draft.bound(&[(twin.clone(), false), draft.straight(Y, Z), draft.straight(Z, X)]);
    let faces = [
        plain([ORIGIN, Y, X], [0.0, 0.0, -1.0]),
        plain([ORIGIN, X, Z], [0.0, -1.0, 0.0]),
        plain([ORIGIN, Z, Y], [-1.0, 0.0, 0.0]),
        face([X, Y, Z], [1.0; 3], slope),
        face([X, Y, Z], [1.0, 1.0, 0.0], draft.bound(&[draft.straight(X, Y), (twin, true)])),
    ];
    let file = draft.file(&draft.solid(&faces));
    assert_solid(&file, 1.0 / 6.0);
    assert_eq!((only_shell(&read(&file)).edges().len(), read(&file).warnings()), (6, &[][..]));
}

#[test]
fn an_edge_that_is_walked_there_and_back_bounds_nothing() {
    let draft = Draft::default();
    let (outer, inner) = (draft.ring(2.0, 0.0), draft.ring(1.0, 0.0));
    let [(tie, _), (spur, _)] = [[2.0, 0.0, 0.0], [1.5, 0.5, 0.0]].map(|to| draft.straight(X, to));
    let walk = [
        (&outer, true),
        (&tie, false),
        (&spur, true),
        (&spur, false),
        (&inner, false),
        (&tie, true),
    ];
    let washer = draft.face(&draft.upright("PLANE", 0.0, ""), &[draft.bound(&walk)], true);
    assert_eq!(assert_sheet(&draft, washer, 3.0 * PI, 1e-9).edges().len(), 2);

    // A ball whose only edge is along its equator.
    let draft = Draft::default();
    let seam = draft.edge(X, Y, &draft.upright("CIRCLE", 0.0, "1."), true);
    let bound = draft.bound(&[(&seam, true), (&seam, false)]);
    let ball = draft.face(&draft.upright("SPHERICAL_SURFACE", 0.0, "1."), &[bound], true);
    assert_solid(&draft.file(&draft.solid(&[ball])), 4.0 * PI / 3.0);
}

#[test]
fn one_loop_may_list_both_rims() {
    let draft = Draft::default();
    let bound = draft.bound(&[(draft.ring(2.0, 0.0), true), (draft.ring(2.0, 3.0), false)]);
    let wall = draft.face(&draft.upright("CYLINDRICAL_SURFACE", 0.0, "2."), &[bound], true);
    assert_sheet(&draft, wall, 12.0 * PI, 1e-9);
}

#[test]
fn segments_may_have_the_wrong_sense_or_order() {
    let corners = [ORIGIN, X, [1.0, 2.0, 0.0], [1.0, 2.0, 4.0]];
    for (order, senses) in
        [([0, 1, 2], "FTT"), ([0, 1, 2], "TFT"), ([2, 1, 0], "TTT"), ([2, 1, 0], "TTF")]
    {
        let draft = Draft::default();
        let segments = order.into_iter().zip(senses.chars()).map(|(k, sense)| {
            let side = draft.add(format!("POLYLINE('',{})", draft.points(&corners[k..k + 2])));
            draft.add(format!("COMPOSITE_CURVE_SEGMENT($,.{sense}.,{side})"))
        });
        let path = draft
            .add(format!("COMPOSITE_CURVE('',({}),.F.)", segments.collect::<Vec<_>>().join(",")));
        let content = read(draft.file(&path));
        assert_near(content.curves()[0].length(), 7.0);
        assert_eq!(content.curves()[0].end(), corners[3].into());
    }
}

#[test]
fn a_vertex_may_miss_a_knot_by_rounding() {
    // The edges run at another pace than the wall's arcs, and end a hair to either side of a knot.
    for hair in [-3e-16, 3e-16, 1e-15] {
        let draft = Draft::default();
        let [start, end] = [0.0, 1.0].map(|z| [[0.6, -0.8, z], [hair, 1.0, z]]);
        let arc = |[from, to]: [[f64; 3]; 2]| {
            draft.edge(from, to, &draft.upright("CIRCLE", from[2], "1."), true)
        };
        let walk = [
            (arc(start), true),
            draft.straight(start[1], end[1]),
            (arc(end), false),
            draft.straight(end[0], start[0]),
        ];
        let profile = draft.add(format!("POLYLINE('',{})", draft.points(&[X, [1.0, 0.0, 1.0]])));
        let wall = draft.face(&about_z(&draft, &profile), &[draft.bound(&walk)], true);
        assert_sheet(&draft, wall, PI / 2.0 + 0.8_f64.asin(), 1e-6);
    }
}
