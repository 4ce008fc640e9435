//! Fillets and chamfers against closed forms, and against what a rolling ball must do.

use super::*;

/// A unit square less a quarter disc: its area, and how far its centroid is from the two sides.
const CORNER: f64 = 1.0 - PI / 4.0;
const LEVER: f64 = (10.0 - 3.0 * PI) / (12.0 - 3.0 * PI);

fn all(solid: &Shell) -> Vec<usize> {
    solid.select_edges(|_, _| true)
}

fn at_height(solid: &Shell, z: f64) -> Vec<usize> {
    solid.select_edges(|middle, _| (middle.z - z).abs() < 1e-6)
}

fn upright(solid: &Shell) -> Vec<usize> {
    solid.select_edges(|_, direction| direction.z.abs() > 0.99)
}

/// Steiner's formula for a box with all its edges rounded.
pub fn rounded_box(size: Vector3<f64>, radius: f64) -> f64 {
    let [a, b, c] = size.add_scalar(-2.0 * radius).into();
    a * b * c
        + 2.0 * radius * (a * b + b * c + c * a)
        + PI * radius.powi(2) * (a + b + c + 4.0 * radius / 3.0)
}

fn ell() -> Shell {
    union([&block([0.0; 3], [10.0, 4.0, 5.0]), &block([0.0; 3], [4.0, 10.0, 5.0])]).unwrap()
}

pub fn tee(angle: f64) -> Shell {
    let run = cylinder(5.0, 30.0).unwrap().translated(v(0.0, 0.0, -15.0)).unwrap();
    union([&run, &cylinder(3.0, 14.0).unwrap().rotated(Axis::Y, angle).unwrap()]).unwrap()
}

#[track_caller]
fn assert_sound(solid: &Shell) {
    meshed(solid).unwrap();
    assert_eq!(batten_tessellation::self_intersections(solid).unwrap().len(), 0);
}

#[track_caller]
fn assert_exact(solid: &Shell) {
    assert_eq!(solid.faces_of_kind(FaceKind::Spline), [0; 0]);
}

proptest! {
    #![proptest_config(config(12))]

    #[test]
    fn a_box_in_any_pose_has_ball_or_flat_corners(size in prop::array::uniform3(2.0..9.0), share in 0.05..0.49, pose in pose(50.0)) {
        let (size, cube) = (Vector3::<f64>::from(size), cuboid(size.into())?.transformed(&pose)?);
        let radius = share * size.min();
        let round = fillet(&cube, &all(&cube), radius)?;
        assert_volume(&round, rounded_box(size, radius));
        assert_exact(&round);
        let [a, b, c] = size.add_scalar(-2.0 * radius).into();
        let flat = a * b * c + 2.0 * radius * (a * b + b * c + c * a) + 2.0 * radius.powi(2) * (a + b + c + 2.0 * radius / 3.0);
        assert_volume(&chamfer(&cube, &all(&cube), radius)?, flat);
    }

    /// A convex solid rounded all over is the parallel body of its inset, which for a tetrahedron is
    /// a smaller copy of it.
    #[test]
    fn a_tetrahedron_obeys_steiners_formula(apex in prop::array::uniform3(0.5..3.0), share in 0.1..0.7) {
        let base = NurbsCurve::polyline(&[p(0.0, 0.0, 0.0), p(4.0, 0.0, 0.0), p(1.0, 4.0, 0.0), p(0.0, 0.0, 0.0)])?;
        let solid = loft([Section::from(base), Point3::from(apex).into()], Loft::degree(1))?.capped()?;
        let (volume, area, mut normals) = (solid.volume()?, solid.area(), Vec::new());
        solid.select_faces(|_, normal| { normals.push(normal); false });
        let edges = solid.edges().iter().zip(solid.edge_uses());
        let bend: f64 = edges.map(|(edge, uses)| edge.curve().length() * normals[uses[0].0].angle(&normals[uses[1].0]) / 2.0).sum();
        let (r, k) = (share * 3.0 * volume / area, 1.0 - share);
        let expected = volume * k * k * k + area * k * k * r + bend * k * r * r + 4.0 * PI / 3.0 * r * r * r;
        assert_volume(&fillet(&solid, &all(&solid), r)?, expected);
    }

    #[test]
    fn any_choice_of_a_prisms_edges_is_blended(chosen in prop::collection::vec(any::<bool>(), 15), lean in -0.3..0.3, is_round: bool) {
        let prism = extrude(&Face::planar(&polygon(5, 6.0)?, &[])?, v(6.0 * lean, 0.0, 6.0))?;
        let edges: Vec<usize> = all(&prism).into_iter().zip(chosen).filter(|it| it.1).map(|it| it.0).collect();
        let blended = if is_round { fillet(&prism, &edges, 0.8)? } else { chamfer(&prism, &edges, 0.8)? };
        assert_sound(&blended);
        assert_exact(&blended);
        // It is all of the prism's inset, and no more than the prism.
        assert!(difference(&blended, [&prism])?.is_empty());
        assert!(blended.volume()? > prism.volume()? - 0.4 * 8.0 * edges.len() as f64 - 1e-9);
    }
}

#[test]
fn rims_and_bosses_obey_pappus() -> Outcome {
    let rod = cylinder(5.0, 6.0)?;
    let rim = fillet(&rod, &at_height(&rod, 6.0), 1.0)?;
    assert_volume(&rim, 150.0 * PI - TAU * CORNER * (5.0 - LEVER));
    assert_eq!(rim.faces_of_kind(FaceKind::Torus).len(), 1);
    let bevelled = chamfer(&rod, &all(&rod), 1.0)?;
    assert_volume(&bevelled, 150.0 * PI - TAU * (5.0 - 1.0 / 3.0));
    assert_eq!(bevelled.faces_of_kind(FaceKind::Cone).len(), 2);

    // The second fillet is wider than its boss.
    for (boss, radius) in [(3.0, 1.0), (1.0, 3.0)] {
        let part = union([&block([-9.0, -9.0, -2.0], [9.0, 9.0, 0.0]), &cylinder(boss, 6.0)?])?;
        let foot = fillet(&part, &part.edges_of_kind(EdgeKind::New), radius)?;
        assert_volume(
            &foot,
            648.0
                + 6.0 * PI * boss * boss
                + TAU * CORNER * radius * radius * (boss + LEVER * radius),
        );
        assert_exact(&foot);
    }
    Ok(())
}

#[test]
fn two_blends_meet_in_a_mitre() -> Outcome {
    let (cube, overlap) = (block([0.0; 3], [10.0, 8.0, 6.0]), 5.0 / 3.0 - PI / 2.0);
    assert_volume(
        &fillet(&cube, &at_height(&cube, 6.0), 1.0)?,
        480.0 - 36.0 * CORNER + 4.0 * overlap,
    );
    assert_volume(&chamfer(&cube, &at_height(&cube, 6.0), 1.0)?, 480.0 - 18.0 + 4.0 / 3.0);
    // Five corners overlap, and at the sixth the fillets reach round.
    assert_volume(
        &fillet(&ell(), &at_height(&ell(), 5.0), 1.0)?,
        320.0 - 40.0 * CORNER + 4.0 * overlap,
    );
    Ok(())
}

#[test]
fn the_faces_at_the_ends_shrink_or_grow() -> Outcome {
    let ell = ell();
    let inner = fillet(&ell, &ell.edges_of_kind(EdgeKind::Concave), 1.0)?;
    assert_volume(&inner, 5.0 * (64.0 + CORNER));
    assert_eq!(inner.faces().len(), 9);
    for edge in ell.edges_of_kind(EdgeKind::Convex) {
        let length = ell.edges()[edge].curve().length();
        assert_volume(&fillet(&ell, &[edge], 1.0)?, 320.0 - length * CORNER);
    }
    Ok(())
}

#[test]
fn a_fillet_follows_a_tangent_chain() -> Outcome {
    let cube = block([0.0; 3], [10.0, 8.0, 6.0]);
    for corner in [1.0, 1.5, 3.0] {
        let post = fillet(&cube, &upright(&cube), corner)?;
        let path = 36.0 - 8.0 * corner + TAU * (corner - LEVER);
        let round = fillet(&post, &at_height(&post, 6.0)[..1], 1.0)?;
        assert_volume(&round, 6.0 * (80.0 - 4.0 * CORNER * corner * corner) - path * CORNER);
        assert_exact(&round);
    }
    Ok(())
}

#[test]
fn convex_fillets_roll_round_concave_ones() -> Outcome {
    let round = fillet(&ell(), &all(&ell()), 1.0)?;
    // Each rim has its straight parts, five quarter turns outward and one inward.
    let rim = 28.0 + PI / 2.0 * (5.0 * (1.0 - LEVER) + 1.0 + LEVER);
    assert_volume(&round, 5.0 * (64.0 - 4.0 * CORNER) - 2.0 * rim * CORNER);
    Ok(())
}

#[test]
fn a_face_may_be_used_up() -> Outcome {
    let (bar, cube, rod) =
        (block([0.0; 3], [10.0, 4.0, 4.0]), block([0.0; 3], [4.0; 3]), cylinder(5.0, 6.0)?);
    assert_volume(&fillet(&bar, &upright(&bar), 2.0)?, 4.0 * (24.0 + 4.0 * PI));
    assert_volume(&fillet(&bar, &all(&bar), 2.0)?, 24.0 * PI + 32.0 * PI / 3.0);
    assert_volume(&fillet(&cube, &all(&cube), 2.0)?, 32.0 * PI / 3.0);
    assert_volume(&fillet(&cube, &upright(&cube)[..1], 4.0)?, 16.0 * PI);
    assert_volume(&fillet(&rod, &at_height(&rod, 6.0), 5.0)?, 25.0 * PI + 250.0 * PI / 3.0);
    Ok(())
}

/// The ball behind each point of a fillet touches both pipes.
#[test]
fn a_ball_rolls_round_a_tee() -> Outcome {
    for angle in [PI / 2.0, 1.0] {
        let (tee, branch) = (tee(angle), v(angle.sin(), 0.0, angle.cos()));
        let round = fillet(&tee, &tee.edges_of_kind(EdgeKind::New), 1.0)?;
        assert_sound(&round);
        let fillets = round.faces_of_kind(FaceKind::Spline);
        assert!(!fillets.is_empty());
        for face in fillets.into_iter().map(|face| &round.faces()[face]) {
            let [us, vs] = Direction::BOTH.map(|way| face.surface().knots(way).steps(2));
            for (&s, &t) in us.iter().flat_map(|s| vs.iter().map(move |t| (s, t))) {
                let normal = face.surface().normal(s, t).unwrap()
                    * if face.is_reversed() { -1.0 } else { 1.0 };
                let centre = face.surface().point(s, t).coords + normal;
                assert!(
                    (centre.xy().norm() - 6.0).abs() < 1e-4
                        && (centre.cross(&branch).norm() - 4.0).abs() < 1e-4
                );
            }
        }
    }
    Ok(())
}

#[test]
fn a_hole_in_a_cage_is_rounded_alike_at_both_ends() -> Outcome {
    let cage = batten_subdivision::cages::cuboid(v(20.0, 20.0, 20.0))?;
    let scheme = batten_subdivision::Subdivision::new(batten_subdivision::Scheme::CatmullClark, 0);
    let ball = batten_subdivision::cage_to_nurbs(&cage, scheme, 1e-3)?.into_model().parts()[0]
        .shell()
        .clone();
    let bead = difference(&ball, [&cylinder(3.0, 40.0)?.translated(v(1.0, 2.0, -20.0))?])?;
    let round = fillet(&bead, &bead.edges_of_kind(EdgeKind::New), 1.0)?;
    assert_sound(&round);
    assert_eq!(all(&round), [0; 0], "no edge is sharp");
    assert_near(2.0 * cut(&round, p(0.0, 0.0, 0.0), Vector3::z())?.volume()?, round.volume()?);
    Ok(())
}

#[test]
fn what_has_no_room_is_refused_with_its_edge() -> Outcome {
    let cube = block([0.0; 3], [10.0, 8.0, 6.0]);
    let post = fillet(&cube, &upright(&cube), 0.5)?;
    let pierced = difference(&cube, [&cylinder(0.2, 5.0)?.translated(v(5.0, 0.5, 3.0))?])?;
    let undermined = difference(&cube, [&sphere(0.4)?.translated(v(5.0, 0.6, 5.4))?])?;
    let front = |solid: &Shell| solid.select_edges(|middle, _| middle.y < 0.01 && middle.z > 5.9);
    for (solid, edges, radius) in [
        (&cube, all(&cube), 3.5),
        (&cube, front(&cube), 7.0),
        (&post, at_height(&post, 6.0), 1.0),
        (&pierced, front(&pierced), 1.5),
        (&undermined, front(&undermined), 2.0),
    ] {
        let error = fillet(solid, &edges, radius).unwrap_err();
        assert!(
            matches!(error, SolidError::NoRoom { edge, .. } if edges.contains(&edge)),
            "{error}"
        );
        assert!(error.to_string().contains("radius"), "{error}");
    }
    assert!(matches!(fillet(&cube, &[12], 1.0), Err(SolidError::Index { index: 12, .. })));
    for radius in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(fillet(&cube, &[0], radius), Err(SolidError::Size { .. })));
    }
    assert!(matches!(fillet(&sphere(1.0)?, &[0], 0.1), Err(SolidError::NoBlend { edge: 0, .. })));
    Ok(())
}

#[test]
fn only_the_last_booleans_edges_are_new() -> Outcome {
    let part = union([&block([-9.0, -9.0, -2.0], [9.0, 9.0, 0.0]), &cylinder(3.0, 6.0)?])?;
    let drills =
        [-6.0, 6.0].map(|x| cylinder(1.0, 9.0).unwrap().translated(v(x, 0.0, -4.0)).unwrap());
    let drilled = difference(&part, &drills)?.translated(v(1.0, 2.0, 3.0))?;
    let length = |solid: &Shell| {
        solid
            .edges_of_kind(EdgeKind::New)
            .iter()
            .map(|&it| solid.edges()[it].curve().length())
            .sum()
    };
    assert_near(length(&part), 3.0 * TAU);
    assert_near(length(&drilled), 4.0 * TAU);
    Ok(())
}

/// The faces of such a pocket meet its top at unlike angles, so its fillets end at unlike depths.
#[test]
fn a_pocket_and_a_boss_on_a_curved_face_are_mitred() -> Outcome {
    let rod = cylinder(5.5, 24.0)?.translated(v(0.0, 0.0, -12.0))?.rotated(Axis::X, PI / 2.0)?;
    let bar = block([-2.0, -3.0, 0.0], [3.0, 3.0, 9.0]);
    for part in [union([&rod, &bar])?, difference(&rod, [&bar])?] {
        let rim = part.edges_of_kind(EdgeKind::New);
        for blended in [fillet(&part, &rim, 0.4)?, chamfer(&part, &rim, 0.4)?] {
            assert_sound(&blended);
            assert_near(
                2.0 * cut(&blended, p(0.0, 0.0, 0.0), Vector3::y())?.volume()?,
                blended.volume()?,
            );
        }
    }
    Ok(())
}

#[test]
fn a_spring_crosses_a_seam() -> Outcome {
    let egg = sphere(6.0)?.stretched(v(1.5, 1.2, 1.0))?;
    let rounded = |x: f64| -> Result<f64, SolidError> {
        let bead = difference(&egg, [&cylinder(2.0, 9.0)?.translated(v(x, 0.7, 0.0))?])?;
        let round = fillet(&bead, &bead.edges_of_kind(EdgeKind::New), 0.4)?;
        assert_sound(&round);
        Ok(round.volume()?)
    };
    // Only one of these holes is on the seam.
    assert_near(rounded(4.0)?, rounded(-4.0)?);
    Ok(())
}

/// The wing is one face that meets itself at its tail, at unlike angles above and below.
#[test]
fn a_wing_root_is_mitred_round_a_sharp_tail() -> Outcome {
    let side = |points: [[f64; 2]; 4]| {
        batten_curves::Bezier::new(&points.map(|[x, y]| p(x, y, 0.0))).map(NurbsCurve::from)
    };
    let body = cylinder(8.0, 60.0)?.translated(v(0.0, 0.0, -30.0))?.rotated(Axis::Y, PI / 2.0)?;
    let added = |up: f64| -> Result<f64, SolidError> {
        let upper = side([[10.0, 0.0], [-2.0, 3.0 * up], [-8.0, 2.0 * up], [-8.0, 0.0]])?;
        let lower = side([[-8.0, 0.0], [-8.0, -2.0 * up], [-2.0, -2.0 * up], [10.0, 0.0]])?;
        let foil = Face::planar(&NurbsCurve::join(&[upper, lower], 0.0)?, &[])?;
        let plane = union([&body, &extrude(&foil, v(0.0, 0.0, 30.0))?])?;
        let round = fillet(&plane, &plane.edges_of_kind(EdgeKind::New), 0.5)?;
        assert_sound(&round);
        Ok(round.volume()? - plane.volume()?)
    };
    let (one, mirrored) = (added(1.0)?, added(-1.0)?);
    assert!(one > 0.0 && (one - mirrored).abs() < 1e-3 * one, "{one} and {mirrored}");
    Ok(())
}
