//! Hollow solids against closed forms, and their walls measured.

use super::blends::{rounded_box, tee};
use super::*;

fn lid(solid: &Shell) -> Vec<usize> {
    solid.select_faces(|_, normal| normal.z > 0.999)
}

fn all(solid: &Shell) -> Vec<usize> {
    solid.select_edges(|_, _| true)
}

/// Each point of a hollow solid's mesh is on the outside, on an open face, or as far from the rest of
/// the outside as the wall is thick; or within `mitre` times that, beside a valley.
#[track_caller]
fn assert_even(solid: &Shell, thickness: f64, open: &[usize], mitre: f64) {
    let wall = hollow(solid, thickness, open).unwrap();
    let closed: Vec<usize> = (0..solid.faces().len()).filter(|face| !open.contains(face)).collect();
    let (outside, mut inner) = (solid.subset(&closed).unwrap(), 0);
    let mesh = meshed(&wall).unwrap();
    for &point in mesh.positions().iter().step_by(mesh.positions().len() / 150 + 1) {
        if solid.closest_point(point).unwrap().distance() > 1e-3 * thickness {
            let share = outside.closest_point(point).unwrap().distance() / thickness;
            assert!((1.0 - 1e-4..mitre + 1e-4).contains(&share), "{share} at {point}");
            inner += 1;
        }
    }
    assert!(inner > 3);
}

proptest! {
    #![proptest_config(config(10))]

    /// Fillets that are smaller than the wall vanish inside.
    #[test]
    fn a_rounded_box_in_any_pose(size in prop::array::uniform3(5.0..9.0), radius in 0.2..2.0, wall in 0.2..2.0, pose in pose(50.0)) {
        let (size, cube) = (Vector3::<f64>::from(size), cuboid(size.into())?.transformed(&pose)?);
        let inside = rounded_box(size.add_scalar(-2.0 * wall), f64::max(radius - wall, 0.0));
        assert_volume(&hollow(&fillet(&cube, &all(&cube), radius)?, wall, &[])?, rounded_box(size, radius) - inside);
    }

    /// A pyramid's apex becomes a ridge, unless its base is square.
    #[test]
    fn a_pyramid_keeps_an_even_wall(width in 5.0..12.0, height in 5.0..12.0, wall in 0.2..0.8) {
        let pyramid = loft([Section::from(rectangle(width, 8.0, 0.0)?), p(0.0, 0.0, height).into()], Loft::degree(1))?.capped()?;
        let [a, b] = [width / 2.0, 4.0].map(|half: f64| half * (1.0 - wall / height) - wall * half.hypot(height) / height);
        let rise = f64::min(a * height / (width / 2.0), b * height / 4.0);
        let area = |z: f64| 4.0 * (a - z * width / 2.0 / height) * (b - z * 4.0 / height);
        let inside = rise * (area(0.0) + 4.0 * area(rise / 2.0)) / 6.0;
        assert_volume(&hollow(&pyramid, wall, &[])?, width * 8.0 * height / 3.0 - inside);
    }
}

#[test]
fn a_cup_and_a_tray() -> Outcome {
    let (rod, cube) = (cylinder(5.0, 10.0)?, block([0.0; 3], [10.0, 8.0, 6.0]));
    let cup = hollow(&rod, 1.0, &lid(&rod))?;
    assert_volume(&cup, 106.0 * PI);
    assert_eq!((cup.faces().len(), cup.faces_of_kind(FaceKind::Cylinder).len()), (5, 2));
    assert_volume(&hollow(&cube, 1.0, &lid(&cube))?, 480.0 - 240.0);
    assert_volume(
        &hollow(&cube, 1.0, &cube.select_faces(|_, normal| normal.z.abs() > 0.5))?,
        480.0 - 288.0,
    );
    Ok(())
}

#[test]
fn small_faces_vanish() -> Outcome {
    let (cube, rod) = (block([0.0; 3], [10.0, 8.0, 6.0]), cylinder(5.0, 10.0)?);
    let pinned = union([&cube, &cylinder(0.5, 3.0)?.translated(v(5.0, 4.0, 6.0))?])?;
    for solid in [chamfer(&cube, &all(&cube), 0.3)?, fillet(&cube, &all(&cube), 1.0)?, pinned] {
        assert_volume(&hollow(&solid, 1.0, &[])?, solid.volume()? - 192.0);
    }
    for solid in [chamfer(&rod, &all(&rod), 0.3)?, fillet(&rod, &all(&rod), 0.5)?] {
        assert_volume(&hollow(&solid, 1.0, &[])?, solid.volume()? - 128.0 * PI);
    }
    Ok(())
}

#[test]
fn free_form_walls_are_even() -> Outcome {
    let duct = loft(
        [rectangle(10.0, 6.0, 0.0)?, NurbsCurve::circle(p(0.0, 1.0, 10.0), 3.0)?],
        Loft::cubic(),
    )?
    .capped()?;
    assert_even(&duct, 0.3, &lid(&duct), 1.0);
    let through = [p(3.0, 0.0, 0.0), p(2.7, 0.0, 3.0), p(1.7, 0.0, 6.0), p(0.0, 0.0, 9.0)];
    let bullet = revolve(
        &NurbsCurve::interpolate(&through, batten_curves::Interpolation::cubic())?,
        Axis::Z,
    )?
    .capped()?;
    assert_even(&bullet, 0.4, &[], 1.0);
    let (tee, ends) = (tee(PI / 2.0), |solid: &Shell| solid.faces_of_kind(FaceKind::Plane));
    assert_even(&tee, 1.0, &ends(&tee), 2f64.sqrt());
    let round = fillet(&tee, &tee.edges_of_kind(EdgeKind::New), 1.0)?;
    assert_even(&round, 1.0, &ends(&round), 1.0);
    Ok(())
}

#[test]
fn a_wall_that_does_not_fit_is_refused() -> Outcome {
    let cube = block([0.0; 3], [10.0, 8.0, 6.0]);
    let pierced = difference(&cube, [&cylinder(1.0, 6.0)?.translated(v(5.0, 2.5, 0.0))?])?;
    for (solid, wall) in [(&cube, 3.0), (&cube, 20.0), (&pierced, 1.0), (&cylinder(2.0, 9.0)?, 2.5)]
    {
        let error = hollow(solid, wall, &[]).unwrap_err().to_string();
        assert!(error.contains("thinner"), "{error}");
    }
    assert!(matches!(hollow(&cube, 1.0, &[6]), Err(SolidError::Index { .. })));
    assert!(matches!(hollow(&cube, -1.0, &[]), Err(SolidError::Size { .. })));
    assert!(matches!(hollow(&cube.subset(&[0])?, 1.0, &[]), Err(SolidError::Open { .. })));
    Ok(())
}

/// Two of the four edges at such a corner are convex, and two concave.
#[test]
fn blocks_that_step_past_each_other() -> Outcome {
    let steps = union([
        &block([0.0, 0.0, 0.0], [10.0, 10.0, 4.0]),
        &block([0.0, 0.0, 4.0], [8.0, 10.0, 8.0]),
        &block([8.0, 3.0, 4.0], [14.0, 7.0, 8.0]),
    ])?;
    // The inside is where a cube of the wall's half-side fits.
    let inside = 9.0 * 9.0 * 3.0 + 7.0 * 9.0 * 4.0 + 6.0 * 3.0 * 3.0 + 2.0 * 3.0 * 1.0;
    assert_volume(&hollow(&steps, 0.5, &[])?, steps.volume()? - inside);
    Ok(())
}

/// CAD files often have a drill's tip as two half cones.
#[test]
fn a_cone_in_halves_has_a_tip() -> Outcome {
    let whole = cone(3.0, 4.0)?;
    let halves = whole.split_faces(|face| {
        let (face, middle) =
            (&whole.faces()[face], |(from, to): (f64, f64)| vec![from.midpoint(to)]);
        Direction::BOTH.map(|way| {
            if face.surface().degree(way) == 2 {
                middle(face.surface().domain(way))
            } else {
                Vec::new()
            }
        })
    })?;
    assert_eq!(halves.shell.faces_of_kind(FaceKind::Cone).len(), 2);
    assert_volume(&hollow(&halves.shell, 0.5, &[])?, 12.0 * PI * (1.0 - 8.0 / 27.0));
    Ok(())
}
