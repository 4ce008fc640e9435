//! Each kind of curve and surface.

use std::f64::consts::{PI, SQRT_2, TAU};

use batten_curves::NurbsCurve;

use super::*;
use crate::point;

/// Adds a surface, and returns the pointer to it.
type Write = fn(&mut Draft) -> usize;

fn only_curve(draft: &Draft) -> NurbsCurve<3> {
    let content = read(draft.finish());
    let [curve] = content.curves() else { panic!("there are {} curves", content.curves().len()) };
    curve.clone()
}

#[test]
fn curves_have_their_ends_and_lengths() {
    let parabola = 5.0_f64.sqrt() + 2.0_f64.asinh() / 2.0;
    for (form, entity, start, end, length) in [
        (0, "110,1.,2.,3.,4.,6.,3.", [1.0, 2.0, 3.0], [4.0, 6.0, 3.0], 5.0),
        (0, "100,7.,1.,1.,1.,3.,3.,1.", [1.0, 3.0, 7.0], [3.0, 1.0, 7.0], 3.0 * PI),
        (1, "104,1.,0.,1.,-2.,0.,-3.,0.,3.,0.,1.,2.", [3.0, 0.0, 0.0], [1.0, 2.0, 0.0], PI),
        (3, "104,1.,0.,0.,0.,-1.,0.,0.,1.,1.,-1.,1.", [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0], parabola),
        (11, "106,1,3,2.,0.,0.,3.,0.,3.,4.", [0.0, 0.0, 2.0], [3.0, 4.0, 2.0], 7.0),
        (63, "106,1,3,0.,0.,0.,3.,0.,3.,4.", ORIGIN, ORIGIN, 12.0),
        (13, "106,3,2,0.,0.,0.,9.,9.,9.,0.,0.,2.,9.,9.,9.", ORIGIN, [0.0, 0.0, 2.0], 2.0),
        (
            0,
            "112,3,1,3,1,1.,3.,-1.,1.,0.,0.,1.,-2.,1.,0.,0.,0.,0.,0.",
            [-1.0, 1.0, 0.0],
            [1.0, 1.0, 0.0],
            parabola,
        ),
        (
            0,
            "126,1,1,0,0,1,0,0.,0.,4.,4.,2.,2.,0.,0.,0.,8.,0.,0.,1.,3.",
            [2.0, 0.0, 0.0],
            [6.0, 0.0, 0.0],
            4.0,
        ),
    ] {
        let mut draft = Draft::new();
        draft.of_form(form, entity);
        let curve = only_curve(&draft);
        assert!((curve.start().coords - nalgebra::Vector3::from(start)).norm() < 1e-12, "{entity}");
        assert!((curve.end().coords - nalgebra::Vector3::from(end)).norm() < 1e-12, "{entity}");
        assert_near(curve.length(), length);
    }
}

#[test]
fn turned_conics_satisfy_their_equations() {
    for (form, [a, b, c, f], ends) in
        [(1, [1.0, 1.0, 1.0, -1.0], "1.,0.,-1.,1."), (2, [0.0, 1.0, 0.0, -2.0], "4.,.5,1.,2.")]
    {
        let mut draft = Draft::new();
        draft.of_form(form, format!("104,{a},{b},{c},0.,0.,{f},0.,{ends}"));
        let curve = only_curve(&draft);
        for at in curve.knots().steps(5).into_iter().map(|t| curve.point(t)) {
            assert!(
                (a * at.x * at.x + b * at.x * at.y + c * at.y * at.y + f).abs() < 1e-12
                    && at.y > -1e-12
            );
        }
    }
}

#[test]
fn an_offset_curve_is_to_the_left_of_its_normal_and_transforms_nest() {
    let mut draft = Draft::new();
    let arc = draft.add("100,0.,0.,0.,3.,0.,0.,3.");
    let offset = draft.add(format!("130,{arc},1,0,0,0,1.,0.,0.,0.,0.,0.,1.,0.,0."));
    let quarter_turn = draft.add("124,0.,-1.,0.,0.,1.,0.,0.,0.,0.,0.,1.,0.");
    let shift = draft.add("124,1.,0.,0.,10.,0.,1.,0.,0.,0.,0.,1.,0.");
    (draft.entity(offset).transform, draft.entity(quarter_turn).transform) = (quarter_turn, shift);
    let curve = only_curve(&draft);
    assert_near(curve.length(), PI);
    assert!((curve.start() - point(10.0, 2.0, 0.0)).norm() < 1e-6);
}

#[test]
fn whole_surfaces_have_their_areas() {
    let cases: [(Write, f64); 8] = [
        (|draft| draft.disc(2.0, 3.0), 9.0 * PI),
        (
            |draft| {
                let [axis, side] = [0.0, 2.0].map(|x| draft.line([x, 0.0, 0.0], [x, 0.0, 3.0]));
                draft.add(format!("120,{axis},{side},1.,2.5"))
            },
            9.0,
        ),
        (
            |draft| {
                let arc = draft.add("100,0.,0.,0.,2.,0.,0.,2.");
                draft.add(format!("122,{arc},2.,0.,5."))
            },
            5.0 * PI,
        ),
        (
            |draft| {
                let [a, b] = [draft.circle(ORIGIN, 1.0), draft.circle([0.0, 0.0, 1.0], 2.0)];
                draft.add(format!("118,{a},{b},0,0"))
            },
            3.0 * PI * SQRT_2,
        ),
        (
            |draft| {
                // At equal lengths the rulings are parallel, though the first rail's speed varies.
                let uneven = draft.add(
                    "126,2,2,0,0,1,0,0.,0.,0.,1.,1.,1.,1.,1.,1.,0.,0.,0.,1.,0.,0.,4.,0.,0.,0.,1.",
                );
                let backwards = draft.line([4.0, 3.0, 0.0], [0.0, 3.0, 0.0]);
                draft.add(format!("118,{uneven},{backwards},1,0"))
            },
            12.0,
        ),
        (
            |draft| {
                let power = |k: usize, value: f64| {
                    (0..16)
                        .map(|i| if i == k { format!(",{value}") } else { ",0".into() })
                        .collect::<String>()
                };
                draft.add(format!(
                    "114,3,1,1,1,0.,2.,0.,3.{}{}{}",
                    power(1, 2.0),
                    power(4, 1.0),
                    power(0, 5.0)
                ))
            },
            12.0,
        ),
        (
            |draft| {
                draft.add("128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,0,0,0,4,0,0,0,2,0,4,2,0,0.,.5,0.,1.")
            },
            4.0,
        ),
        (
            |draft| {
                let arc = draft.add("100,0.,0.,0.,2.,0.,0.,2.");
                let wall = draft.add(format!("122,{arc},2.,0.,5."));
                draft.add(format!("140,-1.,-1.,0.,.5,{wall}"))
            },
            3.75 * PI,
        ),
    ];
    for (write, area) in cases {
        let mut draft = Draft::new();
        write(&mut draft);
        assert_area(&draft, area);
    }
}

#[test]
fn a_sphere_and_a_torus_need_no_loops() {
    for (entity, volume) in [("196,1,3.", 36.0 * PI), ("198,1,3,3.,1.", 6.0 * PI * PI)] {
        let mut draft = Draft::new();
        draft.add("116,1.,2.,3.");
        draft.add("123,0.,1.,0.");
        draft.add(entity);
        assert_solid(&draft.finish(), volume);
    }
}

/// The rectangle of parameters, in either direction.
fn rectangle(draft: &mut Draft, [u, v]: [[f64; 2]; 2], backwards: bool) -> usize {
    let mut corners = [[u[0], v[0], 0.0], [u[1], v[0], 0.0], [u[1], v[1], 0.0], [u[0], v[1], 0.0]];
    if backwards {
        corners.reverse();
    }
    draft.polygon(&corners)
}

#[test]
fn pcurves_alone_are_in_the_standards_parameters_and_may_run_either_way() {
    let cases: [(Write, [[f64; 2]; 2], f64); 5] = [
        (
            |draft| {
                let axis = draft.line(ORIGIN, [0.0, 1.0, 0.0]);
                let meridian = draft.add("100,0.,0.,0.,0.,-2.,0.,2.");
                draft.add(format!("120,{axis},{meridian},0.,{TAU}"))
            },
            [[TAU, TAU + PI / 6.0], [1.0, 2.0]],
            2.0,
        ),
        (
            |draft| {
                let arc = draft.add("100,0.,0.,0.,0.,2.,-2.,0.");
                draft.add(format!("122,{arc},0.,2.,5."))
            },
            [[0.0, 0.25], [0.2, 0.6]],
            PI / 2.0,
        ),
        (|draft| draft.of_form(1, "192,1,3,2.,5"), [[0.0, 360.0], [1.0, 4.0]], 12.0 * PI),
        (|draft| draft.of_form(1, "194,1,3,0.,45.,5"), [[0.0, 90.0], [0.0, 2.0]], PI * SQRT_2),
        (
            |draft| draft.of_form(1, "198,1,3,3.,1.,5"),
            [[0.0, 90.0], [10.0, 100.0]],
            PI / 2.0 * (1.5 * PI + 1.0),
        ),
    ];
    for ((surface, ranges, area), backwards) in
        cases.into_iter().flat_map(|case| [(case, false), (case, true)])
    {
        let mut draft = Draft::new();
        ["116,0.,0.,0.", "123,0.,0.,1.", "123,1.,0.,0."]
            .into_iter()
            .for_each(|entity| _ = draft.add(entity));
        let (surface, outer) = (surface(&mut draft), rectangle(&mut draft, ranges, backwards));
        draft.trimmed(surface, Some([outer, 0]), &[]);
        assert_area(&draft, area);
    }
}

const SQUARE: &str =
    "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,0,0,0,4,0,0,0,4,0,4,4,0,0.,1.,0.,1.";

#[test]
fn holes_may_be_cut_from_a_whole_surface() {
    let mut draft = Draft::new();
    let (square, hole) = (draft.add(SQUARE), draft.circle([2.0, 2.0, 0.0], 1.0));
    draft.trimmed(square, None, &[[0, hole]]);
    assert_area(&draft, 16.0 - PI);
}

#[test]
fn whichever_of_a_loops_two_forms_is_sound_is_used() {
    for (height, size) in [(0.0, 0.9), (3.0, 0.5)] {
        let mut draft = Draft::new();
        let (square, pcurve) = (draft.add(SQUARE), rectangle(&mut draft, [[0.0, size]; 2], false));
        let curve = draft.polygon(
            &[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]].map(|[x, y]| [x, y, height]),
        );
        draft.trimmed(square, Some([pcurve, curve]), &[]);
        assert_area(&draft, 4.0);
    }
}

#[test]
fn a_boundary_may_have_reversed_and_missing_sides() {
    let mut draft = Draft::new();
    let square = draft.add(SQUARE);
    let [bottom, right] = [ORIGIN, [3.0, 2.0, 0.0]].map(|start| draft.line(start, [3.0, 0.0, 0.0]));
    let boundary = draft.add(format!("141,0,1,{square},2,{bottom},1,0,{right},2,0"));
    draft.list(&format!("143,0,{square}"), &[boundary]);
    assert_area(&draft, 3.0);
}
