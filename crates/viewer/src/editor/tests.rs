use batten_curves::{Family, Parameters};
use batten_io::{Plot, ReadOptions};
use kiss3d::egui::{Rect, Vec2, pos2, vec2};
use nalgebra::{Point2, Vector2};

use super::canvas::Canvas;
use super::document::{Document, Knots, MAX_POINTS, Mode};
use super::session::Session;
use super::shape::Shape;
use super::spline::{Spline, TANGENTS};

const WAVE: [[f64; 2]; 6] =
    [[0.0, 0.0], [1.0, 3.0], [2.0, 7.0], [5.0, 9.0], [7.0, 3.0], [9.0, 4.0]];

fn document(mode: Mode, points: &[[f64; 2]]) -> Document {
    let mut document = Document::through(points.iter().map(|&p| p.into()).collect());
    document.mode = mode;
    document
}

fn quarter_circle() -> Document {
    let mut arc = document(Mode::Nurbs, &[[2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]);
    arc.type_weight(1, &0.5f64.sqrt().to_string()).unwrap();
    arc
}

fn canvas() -> Canvas {
    let mut canvas = Canvas::default();
    canvas.plane.area = Rect::from_min_size(pos2(0.0, 0.0), vec2(800.0, 600.0));
    canvas
}

#[test]
fn a_typed_weight_makes_a_circle_whose_basis_sums_to_one() {
    let shape = Shape::of(&quarter_circle()).unwrap();
    let (point, bend) = shape.bend(0.3).unwrap();
    assert!((point.coords.norm() - 2.0).abs() < 1e-12);
    assert!((bend + point.coords / 4.0).norm() < 1e-12);
    assert!(shape.comb().iter().all(|[_, tip]| tip.coords.norm() > 2.1));

    let peak = shape.basis[1].iter().map(|&[_, y]| y).fold(0.0, f64::max);
    assert!((peak - (2f64.sqrt() - 1.0)).abs() < 1e-12, "w / (1 + w), not ½: {peak}");
    for i in 0..shape.basis[0].len() {
        assert!((shape.basis.iter().map(|graph| graph[i][1]).sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn an_invalid_entry_names_its_fault_and_changes_nothing() {
    let mut document = document(Mode::Nurbs, &WAVE);
    let before = document.clone();
    let faults = [
        (document.type_coordinate(0, 1, "1,5"), "“1,5” is not a number"),
        (document.type_coordinate(0, 1, "nan"), "not a number"),
        (document.type_coordinate(0, 1, "1e200"), "too large"),
        (document.type_coordinate(0, 1, " "), "a number is needed"),
        (document.type_weight(2, "0"), "above 0"),
        (document.type_knots("0 0 0 0 1 1 1 1"), "expected 10 knots, but there are 8"),
        (document.type_knots("0 0 0 0 2 1 3 3 3 3"), "out of order"),
        (document.insert_knot(1.5), "outside the domain"),
    ];
    for (outcome, message) in faults {
        let fault = outcome.unwrap_err().to_string();
        assert!(fault.contains(message), "{fault}");
    }
    assert_eq!(document, before);
}

#[test]
fn knot_insertion_keeps_the_shape() {
    for knots in [Knots::Clamped, Knots::Uniform, Knots::Periodic] {
        let mut document = document(Mode::Nurbs, &WAVE);
        document.knots = knots;
        document.type_weight(2, "3").unwrap();
        let before = document.nurbs().unwrap();
        document.insert_knot(0.4).unwrap();
        let after = document.nurbs().unwrap();
        assert_eq!(after.points().len(), before.points().len() + 1);
        for t in [0.0, 0.2, 0.4, 0.77, 1.0] {
            assert!((after.point(t) - before.point(t)).norm() < 1e-12);
        }
    }
}

#[test]
fn given_knots_follow_the_number_of_points() {
    let mut document = document(Mode::Nurbs, &WAVE);
    document.type_knots("0, 0, 0, 0, 1, 4, 6, 6, 6, 6").unwrap();
    document.insert(6, Point2::new(11.0, 0.0)).unwrap();
    let knots = |inner: &[f64]| Knots::Given([&[0.0; 4], inner, &[6.0; 4]].concat());
    assert_eq!(document.knots, knots(&[1.0, 4.0, 5.0]));
    document.remove(0);
    assert_eq!(document.knots, knots(&[4.0, 5.0]));
    while document.points().len() > 2 {
        document.remove(1);
        assert!(document.nurbs().is_ok());
    }
    assert_eq!(document.knots, Knots::Clamped);
}

#[test]
fn least_squares_reports_its_distances() {
    // The line keeps both ends, so it is the x axis.
    let mut document =
        document(Mode::LeastSquares, &[[0.0, 0.0], [1.0, 1.0], [2.0, -3.0], [3.0, 0.0]]);
    document.set_degree(1);
    document.budget = 2;
    let [mean, most] = Shape::of(&document).unwrap().distances.unwrap();
    assert!((mean - 1.0).abs() < 1e-12 && (most - 3.0).abs() < 1e-12);
}

#[test]
fn every_family_makes_a_curve_with_each_of_its_ends() {
    for (family, name) in Spline::families() {
        let mut curves = Vec::new();
        let ends = Spline { family, ..Spline::default() }.offered_ends();
        for (ends, closed) in ends.into_iter().map(|ends| (ends, false)).chain([("natural", true)])
        {
            let mut document = document(Mode::Spline, &WAVE);
            (document.spline.family, document.spline.ends, document.closed) =
                (family, ends, closed);
            let curve = Shape::of(&document).unwrap().curve;
            assert_eq!(curve.is_closed(), closed && family.is_none_or(Family::can_close), "{name}");
            let meets = curve.closest_point(WAVE[2].into()).unwrap().distance() < 1e-9;
            assert_eq!(meets, !matches!(family, Some(Family::Coons | Family::Bezier)), "{name}");
            assert!(!curves.contains(&curve), "{name} ignores {ends:?}");
            curves.push(curve);
        }
    }
}

#[test]
fn given_tangents_are_the_end_derivatives() {
    let mut document = document(Mode::Spline, &WAVE);
    document.parameters = Parameters::Uniform;
    document.spline.ends = TANGENTS;
    document.spline.tangents = [Vector2::new(0.0, 2.0), Vector2::new(-1.0, 0.0)];
    let curve = Shape::of(&document).unwrap().curve;
    assert!((curve.derivative(0.0) - Vector2::new(0.0, 2.0)).norm() < 1e-12);
    assert!((curve.derivative(5.0) - Vector2::new(-1.0, 0.0)).norm() < 1e-12);
}

#[test]
fn the_four_point_basis_has_the_weights_of_the_scheme() {
    let mut document = document(Mode::Spline, &WAVE);
    (document.spline.family, document.spline.levels, document.closed) = (None, 1, true);
    let sixteenths: Vec<_> =
        Shape::of(&document).unwrap().basis[2].iter().map(|&[_, y]| 16.0 * y).collect();
    assert_eq!(sixteenths, [0.0, -1.0, 0.0, 9.0, 16.0, 9.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn few_or_coincident_points_never_panic() {
    let modes = [Mode::Nurbs, Mode::Interpolation, Mode::LeastSquares]
        .map(|mode| (mode, Some(Family::CubicSpline)));
    for (mode, family) in modes
        .into_iter()
        .chain(Spline::families().into_iter().map(|(family, _)| (Mode::Spline, family)))
    {
        for (count, closed) in (0..6).flat_map(|count| [(count, false), (count, true)]) {
            for points in [&WAVE[..count], &[[1.0, 1.0]; 6][..count]] {
                let mut document = document(mode, points);
                (document.spline.family, document.closed) = (family, closed);
                let teeth = Shape::of(&document).map(|shape| shape.comb()).unwrap_or_default();
                assert!(teeth.iter().flatten().all(|p| p.x.is_finite() && p.y.is_finite()));
            }
        }
    }
}

#[test]
fn a_press_adds_takes_or_inserts_a_point() {
    // The middle of the canvas is (5, 3), and a unit is 50 points.
    let (mut canvas, mut document) = (canvas(), Document::default());
    for at in [pos2(400.0, 300.0), pos2(600.0, 300.0), pos2(500.0, 302.0), pos2(603.0, 304.0)] {
        canvas.press(at, &mut document, None).unwrap();
    }
    canvas.drag(pos2(653.0, 204.0), Vec2::ZERO, &mut document, None);
    assert_eq!(document.points(), [[5.0, 3.0], [7.0, 2.96], [10.0, 5.0]].map(Point2::from));
}

#[test]
fn framing_and_zooming_work_far_from_the_origin() {
    let mut plane = canvas().plane;
    let points = WAVE.map(|[x, y]| Point2::new(1e9 + x * 1e-3, y * 1e-3));
    plane.frame(points.into_iter());
    let spread = Rect::from_points(&points.map(|point| plane.to_screen(point)));
    assert!(plane.area.contains_rect(spread) && spread.height() > 400.0);
    let fixed = plane.to_screen(points[1]);
    plane.zoom(3.0, fixed);
    assert!(plane.to_screen(points[1]).distance(fixed) < 0.1);
}

#[test]
fn undo_takes_back_all_since_the_last_checkpoint() {
    let mut session = Session::new(document(Mode::Nurbs, &WAVE));
    let start = session.document.clone();
    (1..5).for_each(|x| session.document.move_point(0, Point2::new(x.into(), 0.0)));
    session.checkpoint();
    let moved = session.document.clone();
    session.document.clear();
    session.undo();
    assert_eq!(session.document, moved);
    assert!(session.is_changed());
    session.undo();
    assert_eq!(session.document, start);
    assert!(!session.is_changed() && !session.can_undo());
    session.redo();
    assert_eq!(session.document, moved);
    session.document.remove(0);
    session.checkpoint();
    assert!(!session.can_redo());
}

#[test]
fn saved_curves_and_points_open_again() {
    let folder = tempfile::tempdir().unwrap();
    let open =
        |name| Session::open(&folder.path().join(name), &ReadOptions::new()).unwrap().document;
    let mut session = Session::default();
    session.document = quarter_circle();
    session.document.insert_knot(0.3).unwrap();
    let curve = session.document.nurbs().unwrap();

    session.save_points(&folder.path().join("arc.csv")).unwrap();
    session.save_curve(&folder.path().join("arc.svg"), &curve, Plot::new()).unwrap();
    assert!(session.is_changed(), "neither file has the weights");
    assert_eq!(open("arc.csv").points(), session.document.points());

    session.save_curve(&folder.path().join("arc.obj"), &curve, Plot::new()).unwrap();
    assert!(!session.is_changed());
    assert_eq!(open("arc.obj").nurbs().unwrap(), curve);
}

#[test]
fn what_cannot_be_edited_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let many: String = (0..=MAX_POINTS).map(|i| format!("{i},0\n")).collect();
    for (name, text, message) in [
        ("space.csv", "0,0,0\n1,1,2\n", "point 2 is not in the plane"),
        ("mesh.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "but there are 0"),
        ("many.csv", &many, "10001 points"),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        let fault = Session::open(&path, &ReadOptions::new()).unwrap_err().to_string();
        assert!(fault.contains(message) && fault.contains(name), "{fault}");
    }
}
