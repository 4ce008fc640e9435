//! What a result is made of, and what is refused.

use batten_mesh::Progress;

use super::*;

/// The numbers of faces, edges and vertices.
fn counts(shell: &Shell) -> [usize; 3] {
    [shell.faces().len(), shell.edges().len(), shell.vertices().len()]
}

fn kinds(shell: &Shell) -> Vec<&'static str> {
    let mut kinds: Vec<_> =
        shell.faces().iter().map(|it| it.analytic().map_or("spline", |it| it.name())).collect();
    kinds.sort_unstable();
    kinds
}

fn egg() -> Shell {
    let ribs = [(0.0, 1.0), (1.0, 1.4), (2.0, 1.1), (3.0, 0.6)].map(|(z, size)| {
        let corners = [[1.0, 0.0], [0.6, 0.9], [-0.8, 0.7], [-1.0, -0.4], [0.2, -1.1]];
        NurbsCurve::periodic(3, &corners.map(|[x, y]| p(size * x, size * y, z))).unwrap()
    });
    loft(ribs, Loft::cubic()).unwrap().capped().unwrap()
}

proptest! {
    #![proptest_config(config(6))]

    #[test]
    fn pieces_of_one_surface_are_merged(pose in pose(9.0)) {
        let posed = |shell: Shell| shell.transformed(&pose).unwrap();
        let [a, b] = [block([0.0; 3], [2.0; 3]), block([1.0, 0.0, 0.0], [5.0, 2.0, 2.0])].map(posed);
        prop_assert_eq!(counts(&union([&a, &b])?), [6, 12, 8]);

        let rod = cylinder(1.0, 2.0)?;
        let longer = union(&[rod.rotated(Axis::Z, 1.0)?.translated(v(0.0, 0.0, 2.0))?, rod].map(posed))?;
        prop_assert_eq!(kinds(&longer), ["cylinder", "plane", "plane"]);
        assert_volume(&longer, 4.0 * PI);

        let pin = posed(cylinder(0.5, 2.0)?.translated(v(1.0, 1.0, 0.0))?);
        let drilled = difference(&a, [&pin])?;
        prop_assert_eq!(counts(&drilled), [7, 15, 10]);
        prop_assert_eq!(counts(&union([&drilled, &pin])?), [6, 12, 8]);
    }

    #[test]
    fn a_free_form_solid_can_be_cut_and_put_together_again(pose in pose(0.4)) {
        let (egg, tool) = (egg(), sphere(1.2)?.transformed(&pose)?.translated(v(0.8, 0.0, 1.5))?);
        let parts = [difference(&egg, [&tool])?, intersection([&egg, &tool])?];
        let again = union(&parts)?;
        assert_volume(&again, egg.volume()?);
        prop_assert!(kinds(&again).iter().all(|&kind| kind != "sphere"));
        prop_assert!(difference(&again, [&egg])?.is_empty());
    }

    #[test]
    fn walls_with_round_corners_share_their_flat_parts(pose in pose(9.0)) {
        let arc = |x: f64, start: f64| NurbsCurve::elliptical_arc(p(x, 0.0, 0.0), Vector3::x(), Vector3::y(), start, PI);
        let line = |from: f64, y: f64| NurbsCurve::line(p(from, y, 0.0), p(-from, y, 0.0));
        let sides = [arc(2.0, -PI / 2.0)?, line(2.0, 1.0)?, arc(-2.0, PI / 2.0)?, line(-2.0, -1.0)?];
        let slot = extrude(&Face::planar(&NurbsCurve::join(&sides, 1e-9)?, &[])?, Vector3::z())?;
        let shapes = [slot, block([0.0, -1.0, 0.0], [5.0, 1.0, 1.0])].map(|it| it.transformed(&pose).unwrap());
        let both = union(&shapes)?;
        assert_volume(&both, 14.0 + PI / 2.0);
        prop_assert_eq!(both.faces().len(), 6);
    }
}

#[test]
fn faces_keep_their_colours() -> Outcome {
    let [red, blue] = [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
    let a = block([0.0; 3], [2.0; 3]).with_face_colours(|_| Some(red));
    let b = block([1.0, 0.0, 0.0], [5.0, 2.0, 2.0]).with_face_colours(|_| Some(blue));
    let both = union([&a, &b])?;
    let area_in =
        |colour| both.faces().iter().filter(|it| it.colour() == Some(colour)).map(Face::area).sum();
    assert_near(area_in(red), 20.0);
    assert_near(area_in(blue), 28.0);
    Ok(())
}

#[test]
fn lines_and_conics_stay_exact() -> Outcome {
    let rod = cylinder(1.0, 6.0)?.translated(v(0.0, 0.0, -3.0))?;
    let common = intersection([&rod, &rod.rotated(Axis::Y, 1.0)?])?;
    assert!(
        common.edges().iter().all(|edge| edge.analytic().is_some()) && common.widest_gap() < 1e-6
    );

    // A plane along a cone's axis cuts it in a hyperbola, here z = 2 − 2 √(¼ + y²).
    let halved = cut(&cone(1.0, 2.0)?, p(0.5, 0.0, 0.0), Vector3::x())?;
    let hyperbolas: Vec<_> =
        halved.edges().iter().filter(|edge| edge.analytic().is_none()).collect();
    assert!(!hyperbolas.is_empty());
    for curve in hyperbolas.iter().map(|edge| edge.curve()) {
        let miss = |t: f64| curve.point(t).z - 2.0 + 2.0 * curve.point(t).y.hypot(0.5);
        assert!(
            curve.degree() == 2
                && curve.knots().steps(7).into_iter().all(|t| miss(t).abs() < 1e-12)
        );
    }
    Ok(())
}

#[test]
fn what_would_touch_itself_is_refused_with_the_place() -> Outcome {
    let cube = block([-1.0; 3], [1.0; 3]);
    let tip = cone(0.5, 1.0)?.translated(v(0.2, 0.1, -2.0))?;
    let egg = sphere(1.0)?.stretched(v(0.5, 0.3, 0.4))?.rotated(Axis::X, PI / 2.0)?;
    let results = [
        (union([&cube, &block([1.0; 3], [2.0; 3])]), p(1.0, 1.0, 1.0)),
        (union([&cube, &block([1.0, 1.0, -1.0], [2.0, 2.0, 1.0])]), p(1.0, 1.0, 0.0)),
        (union([&cube, &tip]), p(0.2, 0.1, -1.0)),
        (difference(&cube, [&egg.translated(v(0.0, 0.0, 0.7))?]), p(0.0, 0.0, 1.0)),
        (
            difference(&cube, [&sphere(0.5)?.rotated(Axis::X, 1.0)?.translated(v(0.0, 0.5, 0.0))?]),
            p(0.0, 1.0, 0.0),
        ),
    ];
    for (result, place) in results {
        let is_named = matches!(&result, Err(SolidError::Touches { point, .. }) if (point - place).norm() < 1e-3);
        assert!(is_named, "{place}: {:?}", result.map(|it| counts(&it)));
    }
    // The same contacts are harmless where one side goes.
    assert_eq!(counts(&difference(&cube, [&tip])?), [6, 12, 8]);
    Ok(())
}

#[test]
fn an_open_operand_is_refused_with_the_place() -> Outcome {
    let tube = extrude(&NurbsCurve::circle(p(0.0, 0.0, 5.0), 1.0)?, Vector3::z())?;
    let error = union([&sphere(1.0)?, &tube]).unwrap_err();
    assert!(matches!(error, SolidError::Open { index: 1, point, .. } if point.z >= 5.0), "{error}");
    Ok(())
}

#[test]
fn an_empty_result_is_an_operand() -> Outcome {
    let ball = sphere(1.0)?;
    let nothing = difference(&ball, [&ball])?.translated(Vector3::x())?;
    assert_eq!((nothing.volume()?, nothing.area(), solids(&nothing)?.len()), (0.0, 0.0, 0));
    assert!(
        intersection([&ball, &nothing])?.is_empty() && difference(&nothing, [&ball])?.is_empty()
    );
    assert_volume(&union([&nothing, &ball, &nothing])?, 4.0 * PI / 3.0);
    assert_volume(&difference(&ball, [&nothing])?, 4.0 * PI / 3.0);
    Ok(())
}

#[test]
fn regions_of_a_plane_combine() -> Outcome {
    let disc = |x: f64, radius: f64| {
        Shell::sew([Face::planar(&NurbsCurve::circle(p(x, 0.0, 0.0), radius)?, &[])?])
    };
    let (a, b) = (disc(0.0, 1.0)?, disc(1.0, 1.0)?.rotated(Axis::X, PI)?);
    let lens = 2.0 * PI / 3.0 - 0.75_f64.sqrt();
    let results = [
        union([&a, &b])?,
        intersection([&a, &b])?,
        difference(&a, [&b])?,
        difference(&a, [&disc(0.2, 0.5)?])?,
    ];
    for (region, area) in results.iter().zip([TAU - lens, lens, PI - lens, 0.75 * PI]) {
        assert_eq!(region.faces().len(), 1);
        assert_volume(&extrude(&region.faces()[0], v(0.0, 0.0, 2.0))?, 2.0 * area);
    }
    assert_eq!(solids(&union([&a, &disc(3.0, 1.0)?])?)?.len(), 2);
    assert!(intersection([&a, &disc(3.0, 1.0)?])?.is_empty());
    Ok(())
}

#[test]
fn the_result_does_not_depend_on_the_threads() -> Outcome {
    let tools: Vec<_> = (0..6)
        .map(|k| sphere(0.6)?.translated(v(0.9, 0.1, 0.5 * f64::from(k))))
        .collect::<Result<_, _>>()?;
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let shell = pool.install(|| difference(&egg(), &tools)).unwrap();
        (shell.faces().to_vec(), shell.vertices().to_vec())
    };
    assert!(on(1) == on(5));
    Ok(())
}

#[test]
fn it_can_be_cancelled() -> Outcome {
    let progress = Progress::new();
    progress.cancel();
    let result = Modeller::new().with_progress(progress).union([&egg(), &sphere(1.0)?]);
    assert!(matches!(result, Err(SolidError::Cancelled(_))));
    Ok(())
}
