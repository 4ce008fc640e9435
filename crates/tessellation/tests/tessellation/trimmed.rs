use std::f64::consts::PI;

use batten_curves::{KnotVector, NurbsCurve};
use batten_mesh::Mesh;
use batten_surfaces::{Direction, Face, NurbsSurface, Shell, TrimLoop, ruled};
use batten_tessellation::{Grid, Tolerance, tessellate, tessellate_grid};
use nalgebra::{Point2, Vector2};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::oracle::{border_loops, near_trimmed, parameters};
use crate::shapes::*;
use crate::tolerance::corners;

/// A centre and a radius, in a domain scaled to the unit square.
type Disc = [f64; 3];

fn rim(surface: &NurbsSurface, [x, y, radius]: Disc) -> NurbsCurve<2> {
    let circle = NurbsCurve::circle(Point2::new(x, y), radius).unwrap();
    circle.mapped(|p| <[f64; 2]>::from(parameters(surface, p.coords)).into()).unwrap()
}

fn trimmed(surface: &NurbsSurface, outer: Option<Disc>, holes: &[Disc]) -> Shell {
    let ring = |disc: Disc| TrimLoop::new(vec![rim(surface, disc)]).unwrap();
    let face =
        Face::trimmed(surface.clone(), outer.map(ring), holes.iter().copied().map(ring).collect());
    Shell::sew([face.unwrap()]).unwrap()
}

fn is_near(
    surface: &NurbsSurface,
    outer: Option<Disc>,
    holes: &[Disc],
    mesh: &Mesh,
    distance: f64,
) -> bool {
    let [(u0, u1), (v0, v1)] = Direction::BOTH.map(|direction| surface.domain(direction));
    let keeps = |u: f64, v: f64| {
        let within = |&[x, y, radius]: &Disc| {
            ((u - u0) / (u1 - u0) - x).hypot((v - v0) / (v1 - v0) - y) < radius
        };
        outer.iter().all(within) && !holes.iter().any(within)
    };
    let rims: Vec<_> = outer.iter().chain(holes).map(|&disc| rim(surface, disc)).collect();
    near_trimmed(surface, &rims, &keeps, mesh, distance)
}

#[track_caller]
pub fn checked(
    surface: &NurbsSurface,
    outer: Option<Disc>,
    holes: &[Disc],
    distance: f64,
    loops: usize,
) -> Mesh {
    let mesh = tessellate(&trimmed(surface, outer, holes), Tolerance::distance(distance)).unwrap();
    assert_eq!(border_loops(&mesh), loops, "border loops at {distance} with {holes:?}");
    assert!(
        is_near(surface, outer, holes, &mesh, distance),
        "distance at {distance} with {holes:?}"
    );
    mesh
}

fn prism(outlines: &[NurbsCurve<2>], height: f64) -> Shell {
    let wall = |outline: &NurbsCurve<2>| {
        let [low, high] = [0.0, height].map(|z| outline.mapped(|q| p(q.x, q.y, z)).unwrap());
        ruled(&low, &high).unwrap()
    };
    Shell::sew(outlines.iter().map(wall)).unwrap().capped().unwrap()
}

fn circle(x: f64, y: f64, radius: f64) -> NurbsCurve<2> {
    NurbsCurve::circle(Point2::new(x, y), radius).unwrap()
}

pub fn plate() -> Shell {
    let corners =
        [[0.0, 0.0], [4.0, 0.0], [4.0, 1.0], [2.0, 1.0], [2.0, 3.0], [0.0, 3.0], [0.0, 0.0]];
    let outline = NurbsCurve::polyline(&corners.map(Point2::from)).unwrap();
    prism(&[outline, circle(1.0, 2.0, 0.5), circle(3.0, 0.5, 0.25)], 0.5)
}

#[test]
fn holes_keep_the_tolerance_across_along_and_tangent_to_knot_lines() {
    let holes = [[0.25, 0.5, 0.1], [0.625, 0.375, 0.125], [0.6, 0.8, 0.1 + 1e-9]];
    for surface in [sphere(), torus(), can()] {
        for distance in [10.0, 0.1, 0.004] {
            checked(&surface, None, &holes, distance, 3);
        }
    }
}

#[test]
fn a_large_face_keeps_the_tolerance_in_whole_blocks_and_in_those_that_holes_cross() {
    // One hole is within a block, one touches the line between two, and one swallows a corner.
    let holes = [[0.1, 0.3, 0.01], [0.375, 0.5, 0.125], [0.75, 0.5, 0.2]];
    for surface in [sphere(), torus()] {
        let mesh = checked(&surface, None, &holes, 4e-4, 3);
        assert!(mesh.self_intersections().is_empty());
        let whole = tessellate(&Shell::sew([surface]).unwrap(), Tolerance::distance(4e-4)).unwrap();
        // The trims take a quarter of the tolerance.
        assert!(3 * mesh.faces().len() < 4 * whole.faces().len());
    }
}

#[test]
fn the_oracle_notices_a_hole_that_is_too_small() {
    let mesh = checked(&sphere(), None, &[[0.3, 0.5, 0.1]], 0.01, 1);
    assert!(!is_near(&sphere(), None, &[[0.3, 0.5, 0.11]], &mesh, 0.01));
    assert!(!is_near(&sphere(), None, &[[0.3, 0.5, 0.09]], &mesh, 0.01));
}

#[test]
fn a_plate_with_holes_has_its_volume_and_no_inner_points() {
    let mesh = tessellate(&plate(), Tolerance::distance(1e-5)).unwrap();
    assert_eq!(border_loops(&mesh), 0);
    assert!((mesh.volume() - 0.5 * (8.0 - 0.3125 * PI)).abs() < 1e-5 * 0.5 * 1.5 * PI);
    // A circle of radius r needs π √(r / 2d) chords, and each rim has two.
    let least: f64 = [0.5f64, 0.25].map(|r| 2.0 * PI * (r / 2e-5).sqrt()).iter().sum();
    assert!(
        (mesh.positions().len() as f64) < 1.25 * least,
        "{} for {least}",
        mesh.positions().len()
    );
}

#[test]
fn walls_thinner_than_the_tolerance_stay_closed() {
    let arch = |height: f64| [[0.0, 0.0], [0.5, height], [1.0, 0.0]].map(Point2::from).to_vec();
    let [outer, inner] =
        [1.0, 0.98].map(|h| NurbsCurve::new(KnotVector::bezier(2).unwrap(), arch(h)).unwrap());
    // Horns whose sides meet in a cusp, paced unlike.
    let horn =
        [[0.0, 0.0], [0.5, 0.0], [1.0, 1.0], [1.0, 1.1], [0.3, 0.0], [0.0, 0.0]].map(Point2::from);
    let knots = KnotVector::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 3.0, 3.0, 3.0]).unwrap();
    let shapes = [
        vec![circle(0.0, 0.0, 1.0), circle(0.0005, 0.0003, 0.999)],
        vec![circle(0.0, 0.0, 1.0), circle(0.7, 0.7, 0.005)],
        vec![NurbsCurve::join(&[outer, inner.reversed().elevated(1).unwrap()], 0.0).unwrap()],
        vec![NurbsCurve::new(knots, horn.to_vec()).unwrap()],
    ];
    for shell in shapes.map(|outlines| prism(&outlines, 1.0)) {
        let by_distance =
            [1.0, 0.05, 0.001].map(|distance| tessellate(&shell, Tolerance::distance(distance)));
        let on_grid = [4, 9].map(|points| tessellate_grid(&shell, Grid::new(points)));
        for mesh in by_distance.into_iter().chain(on_grid).map(Result::unwrap) {
            assert_eq!(border_loops(&mesh), 0);
            // Walls this close may cross, but a cap's triangles must not fold over.
            for triangle in corners(&mesh).chunks(3).filter(|corners| corners[0].1.z.abs() > 0.5) {
                let [a, b, c] = [0, 1, 2].map(|k| triangle[k].0);
                assert!((b - a).cross(&(c - a)).z * (a.z - 0.5) > 0.0);
            }
        }
    }
}

#[test]
fn a_disc_sews_back_into_its_hole() {
    let (surface, disc) = (torus(), [0.4, 0.45, 0.2]);
    let faces = [trimmed(&surface, None, &[disc]), trimmed(&surface, Some(disc), &[])];
    let shell = Shell::sew(faces.map(|shell| shell.faces()[0].clone())).unwrap();
    let mesh = tessellate(&shell, Tolerance::distance(1e-3)).unwrap();
    assert_eq!(border_loops(&mesh), 0);
    assert!((mesh.volume() - 0.18 * PI * PI).abs() < 1e-3 * mesh.area());
}

#[test]
fn creases_of_a_trimmed_face_are_kept() {
    let shell = trimmed(&can(), None, &[[0.3, 0.4, 0.2]]);
    let meshes =
        [tessellate(&shell, Tolerance::distance(0.01)), tessellate_grid(&shell, Grid::new(24))];
    for mesh in meshes.map(Result::unwrap) {
        assert_eq!(border_loops(&mesh), 1);
        for triangle in corners(&mesh).chunks(3) {
            let flat = triangle.iter().filter(|(_, normal)| normal.z.abs() > 0.999).count();
            let upright = triangle.iter().filter(|(_, normal)| normal.z.abs() < 1e-9).count();
            assert!(flat == 3 || upright == 3, "{triangle:?}");
        }
    }
}

#[test]
fn the_angle_holds_along_a_trim_curve() {
    let disc = Face::planar(&circle(0.0, 0.0, 1.0).to_3d(), &[]).unwrap();
    let mesh =
        tessellate(&Shell::sew([disc]).unwrap(), Tolerance::angle(10f64.to_radians())).unwrap();
    assert!((36..48).contains(&mesh.positions().len()), "{}", mesh.positions().len());
}

#[test]
fn a_rectangle_is_meshed_as_a_whole_surface() {
    let corners = [[0.0, 0.25], [1.0, 0.25], [1.0, 0.5], [0.0, 0.5], [0.0, 0.25]].map(Point2::from);
    let outer = TrimLoop::new(vec![NurbsCurve::polyline(&corners).unwrap()]).unwrap();
    let shell = Shell::sew([Face::trimmed(torus(), Some(outer), Vec::new()).unwrap()]).unwrap();
    let mesh = tessellate_grid(&shell, Grid::new(9).with_quads(true)).unwrap();
    assert_eq!((mesh.faces().len(), border_loops(&mesh)), (16, 2));
    assert!(
        mesh.uvs()
            .unwrap()
            .values()
            .iter()
            .all(|uv| (uv.coords - Vector2::new(uv.x, 0.375)).norm() <= 0.125)
    );
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn the_promises_hold_on_random_trimmed_surfaces(
        surface in random_surface(1.0),
        outer in prop::option::of(0.42..0.5f64),
        hole in [0.35..0.65f64, 0.35..0.65f64, 0.01..0.2f64],
        power in -2.5..0.5f64,
    ) {
        checked(&surface, outer.map(|radius| [0.5, 0.5, radius]), &[hole], 10f64.powf(power), 2);
    }
}

#[test]
fn a_loop_that_crosses_itself_within_one_span_is_refused() {
    let curl = [[0.4, 0.2], [1.0, 0.9], [0.0, 0.9], [0.6, 0.2]].map(Point2::from);
    let curl = NurbsCurve::new(KnotVector::bezier(3).unwrap(), curl.to_vec()).unwrap();
    let chord = NurbsCurve::line(curl.end(), curl.start()).unwrap();
    let face = Face::trimmed(torus(), Some(TrimLoop::new(vec![curl, chord]).unwrap()), Vec::new());
    assert!(matches!(face, Err(batten_surfaces::SurfaceError::LoopsCross { .. })));
}
