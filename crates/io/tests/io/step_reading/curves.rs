//! Each kind of curve, as an edge and as a wire.

use std::f64::consts::PI;

use batten_curves::NurbsCurve;

use super::*;
use crate::assert_warns;

type Curve = fn(&Draft) -> String;

/// The area in the xy plane between an edge on the curve and its chord, which is on the edge's left.
fn segment_area(curve: Curve, from: [f64; 3], to: [f64; 3], same_sense: bool) -> f64 {
    let draft = Draft::default();
    let mut edges = vec![(draft.edge(from, to, &curve(&draft), same_sense), true)];
    edges.extend((from != to).then(|| draft.straight(to, from)));
    let face = draft.face(&draft.upright("PLANE", 0.0, ""), &[draft.bound(&edges)], true);
    only_shell(&read(draft.file(&draft.sheet(&[face])))).area()
}

fn wire(curve: impl Fn(&Draft) -> String) -> NurbsCurve<3> {
    let draft = Draft::default();
    let set = draft.add(format!("GEOMETRIC_CURVE_SET('',({},{}))", draft.point(X), curve(&draft)));
    read(draft.file_in_degrees(&set)).curves()[0].clone()
}

/// The square with corners at ±x and ±y, from +x, anticlockwise.
fn diamond(draft: &Draft) -> String {
    draft.add(format!(
        "POLYLINE('',{})",
        draft.points(&[X, Y, [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0], X])
    ))
}

#[test]
fn an_edge_is_the_part_of_a_conic_between_its_vertices() {
    let circle: Curve = |d| d.upright("CIRCLE", 0.0, "1.");
    let clockwise: Curve =
        |d| d.add(format!("CIRCLE('',{},1.)", d.placement(ORIGIN, [0.0, 0.0, -1.0], X)));
    assert_near(segment_area(circle, X, Y, true), PI / 4.0 - 0.5);
    assert_near(segment_area(circle, Y, X, true), 0.75 * PI + 0.5);
    assert_near(segment_area(clockwise, X, Y, false), PI / 4.0 - 0.5);
    assert_near(segment_area(clockwise, Y, Y, false), PI);
    assert_near(
        segment_area(|d| d.upright("ELLIPSE", 0.0, "1.,3."), [-1.0, 0.0, 0.0], X, true),
        1.5 * PI,
    );
    // By Archimedes, two thirds of the rectangle round it.
    assert_near(
        segment_area(
            |d| d.upright("PARABOLA", 0.0, "1."),
            [4.0, 4.0, 0.0],
            [4.0, -4.0, 0.0],
            false,
        ),
        64.0 / 3.0,
    );
    let hyperbola: Curve = |d| d.upright("HYPERBOLA", 0.0, "4.,4.");
    assert_near(
        segment_area(hyperbola, [5.0, 3.0, 0.0], [5.0, -3.0, 0.0], false),
        15.0 - 16.0 * 2f64.ln(),
    );
}

#[test]
fn an_edge_may_cross_the_seam_of_a_closed_spline() {
    let (below, above) = ([0.5, -0.5, 0.0], [0.5, 0.5, 0.0]);
    assert_near(segment_area(diamond, below, above, true), 0.25);
    assert_near(segment_area(diamond, above, below, true), 1.75);
    assert_near(segment_area(diamond, above, above, true), 2.0);
    assert_near(segment_area(diamond, Y, X, true), 2.0);
}

#[test]
fn curves_that_wrap_another_give_the_same_edge() {
    let wrapped: [(Curve, bool); 4] = [
        (
            |d| {
                d.add(format!("SURFACE_CURVE('',{},(),.CURVE_3D.)", d.upright("CIRCLE", 0.0, "1.")))
            },
            true,
        ),
        (
            |d| {
                d.add(format!(
                    "INTERSECTION_CURVE('',{},(),.PCURVE_S1.)",
                    d.upright("CIRCLE", 0.0, "1.")
                ))
            },
            true,
        ),
        (
            |d| {
                d.add(format!(
                    "TRIMMED_CURVE('',{},({}),({}),.F.,.CARTESIAN.)",
                    d.upright("CIRCLE", 0.0, "1."),
                    d.point(Y),
                    d.point(X)
                ))
            },
            false,
        ),
        (
            |d| {
                d.add(format!(
                    "OFFSET_CURVE_3D('',{},2.,.F.,{})",
                    d.upright("CIRCLE", 0.0, "3."),
                    d.direction(Z)
                ))
            },
            true,
        ),
    ];
    for (curve, same_sense) in wrapped {
        assert_near(segment_area(curve, X, Y, same_sense), PI / 4.0 - 0.5);
    }
}

#[test]
fn a_curve_is_trimmed_by_points_or_by_parameters_in_the_file_s_units() {
    let trimmed = |basis: Curve, trim: &str| {
        wire(|d| d.add(format!("TRIMMED_CURVE('',{},{trim},$)", basis(d))))
    };
    let circle: Curve = |d| d.upright("CIRCLE", 0.0, "2.");
    assert_near(trimmed(circle, "(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(90.)),.T.").length(), PI);
    assert_near(
        trimmed(circle, "(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(90.)),.F.").length(),
        3.0 * PI,
    );
    assert_near(
        trimmed(circle, "(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(360.)),.T.").length(),
        4.0 * PI,
    );
    // The first entity of these files is the point (1, 0, 0).
    assert_near(
        trimmed(circle, "(#1,PARAMETER_VALUE(0.)),(PARAMETER_VALUE(-90.)),.T.").length(),
        3.0 * PI,
    );
    let line =
        trimmed(|d| d.line(X, [1.0, 4.0, 0.0]), "(PARAMETER_VALUE(2.)),(PARAMETER_VALUE(0.5)),.F.");
    assert_eq!([line.start().y, line.end().y], [8.0, 2.0]);
    assert_near(
        trimmed(diamond, "(PARAMETER_VALUE(3.5)),(PARAMETER_VALUE(1.)),.T.").length(),
        1.5 * 2f64.sqrt(),
    );
}

#[test]
fn each_form_of_spline_curve_has_its_knots() {
    for (form, ends) in [
        ("QUASI_UNIFORM_CURVE('',@)", [0.0, 4.0]),
        ("BEZIER_CURVE('',@)", [0.0, 4.0]),
        ("UNIFORM_CURVE('',@)", [0.5, 3.5]),
        // The first and last points have no effect.
        ("B_SPLINE_CURVE_WITH_KNOTS('',@,(4,4),(0.,1.),$)", [1.0, 3.0]),
        // One period of a closed curve.
        ("B_SPLINE_CURVE_WITH_KNOTS('',@,(1,1,1,1,1,1),(0.,1.,2.,3.,4.,5.),$)", [0.5, 0.5]),
    ] {
        let points = [0.0, 1.0, 2.0, 3.0, 4.0].map(|x| [x, 0.0, 0.0]);
        let curve =
            wire(|d| d.add(form.replace('@', &format!("2,{},$,.F.,.F.", d.points(&points)))));
        assert_eq!([curve.start().x, curve.end().x], ends, "{form}");
    }
    let arc = wire(|d| {
        d.add(format!(
            "(BEZIER_CURVE()BOUNDED_CURVE()B_SPLINE_CURVE(2,{},$,.F.,.F.)CURVE()\
             RATIONAL_B_SPLINE_CURVE((1.,1.,2.))REPRESENTATION_ITEM(''))",
            d.points(&[X, [1.0, 1.0, 0.0], Y])
        ))
    });
    assert_near(arc.length(), PI / 2.0);
    // Two pieces whose common point was rounded in two ways.
    let torn = [ORIGIN, X, [1.0000001, 0.0, 0.0], [1.0, 1.0, 0.0]];
    let torn = wire(|d| {
        d.add(format!(
            "B_SPLINE_CURVE_WITH_KNOTS('',1,{},$,.F.,.F.,(2,2,2),(0.,1.,2.),$)",
            d.points(&torn)
        ))
    });
    assert_near(torn.length(), 2.0);
}

#[test]
fn wireframes_and_composite_curves_are_curves() {
    let composite = wire(|d| {
        let [a, b] = [([ORIGIN, X], 'T'), ([[1.0, 2.0, 0.0], X], 'F')].map(|(ends, sense)| {
            let side = d.add(format!("POLYLINE('',{})", d.points(&ends)));
            d.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.{sense}.,{side})"))
        });
        d.add(format!("COMPOSITE_CURVE('',({a},{b}),.F.)"))
    });
    assert_near(composite.length(), 3.0);

    let draft = Draft::default();
    let set = draft.add(format!(
        "CONNECTED_EDGE_SET('',({},{}))",
        draft.ring(1.0, 0.0),
        draft.straight(X, ORIGIN).0
    ));
    let axes = draft.add(format!(
        "GEOMETRIC_SET('',({},{}))",
        draft.line(X, Y),
        draft.upright("PLANE", 0.0, "")
    ));
    draft.product("wires", &[&draft.add(format!("EDGE_BASED_WIREFRAME_MODEL('',({set}))")), &axes]);
    let content = read(draft.text());
    assert_near(content.curves().iter().map(NurbsCurve::length).sum(), 2.0 * PI + 1.0);
    assert_warns(content.warnings(), "without end");
}
