//! Intersections, sections, projections and splits.

use super::*;

fn sheet(half: f64, z: f64) -> Shell {
    let corners =
        [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(|[x, y]| p(half * x, half * y, z));
    Shell::sew([NurbsSurface::bezier(2, corners.to_vec()).unwrap()]).unwrap()
}

fn ellipsoid() -> Shell {
    sphere(1.0).unwrap().stretched(v(3.0, 2.0, 1.0)).unwrap()
}

fn area_in_plan(curve: &NurbsCurve<3>) -> f64 {
    assert!(curve.is_closed());
    curve.mapped(|point| point.xy()).unwrap().area()
}

#[test]
fn a_curve_crosses_and_touches() -> Outcome {
    let ring = torus(3.0, 1.0)?;
    let xs = |y: f64, z: f64, shell: &Shell| -> Vec<f64> {
        let line = NurbsCurve::line(p(-9.0, y, z), p(7.0, y, z)).unwrap();
        curve_intersections(&line, shell).iter().map(|hit| hit.point().x).collect()
    };
    let cases = [
        (xs(0.0, 0.0, &ring), vec![-4.0, -2.0, 2.0, 4.0]),
        (xs(0.0, 1.0, &ring), vec![-3.0, 3.0]),
        (xs(0.0, 1.001, &ring), vec![]),
        (xs(0.0, 1.0, &ellipsoid()), vec![0.0]),
        (xs(1.2, 0.8, &ellipsoid()), vec![0.0]),
        (xs(1.0, 0.5, &ellipsoid()), vec![-4.5_f64.sqrt(), 4.5_f64.sqrt()]),
        (xs(0.5, 1.0, &block([-1.0; 3], [1.0; 3])), vec![-1.0, 1.0]),
    ];
    for (found, expected) in cases {
        let is_right = found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-7);
        assert!(is_right && found.len() == expected.len(), "{found:?}, not {expected:?}");
    }
    Ok(())
}

#[test]
fn sections_run_anticlockwise_round_the_material() -> Outcome {
    let mut areas: Vec<_> = section(&torus(3.0, 1.0)?, p(0.0, 0.0, 0.6), Vector3::z())?
        .iter()
        .map(area_in_plan)
        .collect();
    areas.sort_by(f64::total_cmp);
    assert_eq!(areas.len(), 2);
    assert_near(areas[0], -PI * 2.2 * 2.2);
    assert_near(areas[1], PI * 3.8 * 3.8);

    for z in [0.0, 0.5, 0.9999] {
        let [oval] = &section(&ellipsoid(), p(7.0, 7.0, z), Vector3::z())?[..] else {
            panic!("{z}")
        };
        assert_eq!(AnalyticCurve::of(oval).map(|it| it.name()), Some("ellipse"), "{z}");
        assert_near(area_in_plan(oval), 6.0 * PI * (1.0 - z * z));
    }
    let lid = section(&block([0.0; 3], [1.0, 2.0, 3.0]), p(0.0, 0.0, 3.0), Vector3::z())?;
    assert_near(lid.iter().map(|it| area_in_plan(it).abs()).sum(), 2.0);
    assert!(section(&ellipsoid(), p(0.0, 0.0, 1.1), Vector3::z())?.is_empty());
    Ok(())
}

#[test]
fn a_plane_tangent_to_a_torus_twice_cuts_it_in_two_circles() -> Outcome {
    let normal = Axis::Y.rotation((1.0_f64 / 3.0).asin()) * Vector3::z();
    let arcs = section(&torus(3.0, 1.0)?, Point3::origin(), normal)?;
    assert_near(arcs.iter().map(NurbsCurve::length).sum(), 2.0 * TAU * 3.0);
    assert!(
        arcs.iter().all(|arc| matches!(AnalyticCurve::of(arc), Some(AnalyticCurve::Circle { .. })))
    );
    Ok(())
}

#[test]
fn every_small_loop_is_found() -> Outcome {
    // Six crests, of which the plane takes off only the very tops.
    let wave = |x: f64, y: f64| p(x, y, x.sin() * y.sin());
    let waves = NurbsSurface::from_function(wave, (0.1, 4.0 * PI), (0.1, 3.0 * PI), 1e-6)?;
    let loops = section(&Shell::sew([waves])?, p(0.0, 0.0, 1.0 - 1e-4), Vector3::z())?;
    assert_eq!(loops.len(), 6);
    assert!(loops.iter().all(|it| (area_in_plan(it).abs() / (TAU * 1e-4) - 1.0).abs() < 0.02));
    Ok(())
}

#[test]
fn a_cut_is_capped_if_the_shape_is_closed() -> Outcome {
    let up = v(0.0, 0.0, 2.0);
    assert_volume(&cut(&ellipsoid(), p(0.0, 0.0, -0.5), up)?, 6.0 * PI * 0.25 * 2.5 / 3.0);
    assert_volume(&cut(&ellipsoid(), p(0.0, 0.0, 1e9), up)?, 8.0 * PI);
    assert!(cut(&ellipsoid(), p(0.0, 0.0, -1e9), up)?.is_empty());
    let tube = extrude(&NurbsCurve::circle(Point3::origin(), 1.0)?, v(0.0, 0.0, 9.0))?;
    let stub = cut(&tube, p(0.0, 0.0, 4.0), v(1.0, 2.0, 3.0))?;
    assert!(!stub.is_closed());
    assert_near(stub.area(), 4.0 * TAU);
    Ok(())
}

#[test]
fn curves_are_projected_along_a_direction_or_to_the_closest_points() -> Outcome {
    let (ball, hoop) =
        (sphere(5.0)?.rotated(Axis::X, 1.0)?, NurbsCurve::circle(p(0.0, 0.0, 8.0), 3.0)?);
    let mut heights: Vec<_> =
        projected(&hoop, &ball, Some(Vector3::z()))?.iter().map(|it| it.start().z).collect();
    heights.sort_by(f64::total_cmp);
    assert!(matches!(heights[..], [low, high] if (low + 4.0).abs() + (high - 4.0).abs() < 1e-9));
    let [pulled] = &projected(&hoop, &ball, None)?[..] else { panic!() };
    assert_near(pulled.length(), TAU * 15.0 / 73.0_f64.sqrt());

    // Inside a box, the closest point jumps from wall to wall.
    let line = NurbsCurve::line(p(0.1, 1.0, 2.0), p(1.0, 0.1, 2.0))?;
    let pieces = projected(&line, &block([0.0; 3], [4.0; 3]), None)?;
    assert!(pieces.len() == 2 && pieces.iter().all(|piece| (piece.length() - 0.45).abs() < 1e-6));
    Ok(())
}

#[test]
fn solids_and_sheets_are_split() -> Outcome {
    let volumes =
        |pieces: Vec<Shell>| pieces.iter().map(|it| it.volume().unwrap()).collect::<Vec<_>>();
    let cube = block([-1.0; 3], [1.0; 3]);
    let by_sheet = volumes(split(&cube, &sheet(3.0, 0.5))?);
    let by_solid = volumes(split(&cube, &block([-2.0, -2.0, -0.5], [2.0, 2.0, 0.5]))?);
    let found = [by_sheet, by_solid].concat();
    assert_eq!(found.len(), 5);
    found.into_iter().zip([6.0, 2.0, 4.0, 2.0, 2.0]).for_each(|(a, b)| assert_near(a, b));
    let short = sheet(1.5, 0.5).translated(v(1.0, 0.0, 0.0))?;
    assert!(matches!(split(&cube, &short), Err(SolidError::NotThrough { .. })));

    let areas = |pieces: Vec<Shell>| {
        let mut areas: Vec<_> = pieces.iter().map(Shell::area).collect();
        areas.sort_by(f64::total_cmp);
        areas
    };
    let hoop = NurbsCurve::circle(p(0.0, 0.0, 4.0), 3.0)?;
    let across = NurbsCurve::line(p(-4.0, 0.0, 4.0), p(4.0, 0.0, 4.0))?;
    let found = [
        areas(split(&sheet(4.0, 4.0), &sphere(5.0)?)?),
        areas(split_along(&sphere(5.0)?.rotated(Axis::X, 1.0)?, std::slice::from_ref(&hoop))?),
        areas(split_along(&sheet(4.0, 4.0), &[hoop.clone(), across])?),
    ];
    let (disc, rest) = (9.0 * PI, 64.0 - 9.0 * PI);
    let expected =
        [disc, rest, 10.0 * PI, 90.0 * PI, disc / 2.0, disc / 2.0, rest / 2.0, rest / 2.0];
    assert_eq!(found.concat().len(), expected.len());
    found.concat().into_iter().zip(expected).for_each(|(a, b)| assert_near(a, b));
    assert!(matches!(split_along(&sphere(6.0)?, &[hoop]), Err(SolidError::OffShell { .. })));
    Ok(())
}
