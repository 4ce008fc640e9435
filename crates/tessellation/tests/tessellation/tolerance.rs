use std::f64::consts::PI;

use batten_curves::{KnotVector, NurbsCurve};
use batten_mesh::Mesh;
use batten_surfaces::{Model, ModelPart, NurbsSurface, Shell, ruled};
use batten_tessellation::{TessellationError, Tolerance, tessellate};
use nalgebra::{Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::oracle::{border_loops, mesh_near_surfaces, parameters, surfaces_near_mesh};
use crate::shapes::*;

fn mesh(surfaces: &[NurbsSurface], tolerance: Tolerance) -> Mesh {
    tessellate(&Shell::sew(surfaces.to_vec()).unwrap(), tolerance).unwrap()
}

#[track_caller]
pub fn checked(surfaces: &[NurbsSurface], distance: f64, loops: usize) -> Mesh {
    let mesh = mesh(surfaces, Tolerance::distance(distance));
    assert_eq!(border_loops(&mesh), loops, "border loops at {distance}");
    assert!(surfaces_near_mesh(surfaces, &mesh, distance), "surface to mesh at {distance}");
    assert!(mesh_near_surfaces(surfaces, &mesh, distance), "mesh to surface at {distance}");
    mesh
}

/// The position and normal at every corner.
pub fn corners(mesh: &Mesh) -> Vec<(Point3<f64>, Vector3<f64>)> {
    let normals = mesh.normals().unwrap();
    let pairs = mesh.faces().corners().iter().zip(normals.corner_indices(mesh.faces()));
    pairs
        .map(|(&vertex, &normal)| {
            (mesh.positions()[vertex as usize], normals.values()[normal as usize])
        })
        .collect()
}

#[test]
fn closed_shells_give_closed_outward_meshes_at_every_tolerance() {
    for surfaces in
        [vec![sphere()], vec![torus().transposed()], vec![can()], vec![ring()], pillow(), top()]
    {
        for distance in [100.0, 1.0, 0.2, 0.02, 0.003] {
            assert!(checked(&surfaces, distance, 0).volume() > 0.0, "volume at {distance}");
        }
    }
}

#[test]
fn volumes_are_within_the_tolerance_times_the_area() {
    let solids = [
        (vec![sphere()], 4.0 * PI / 3.0),
        (vec![torus()], 0.18 * PI * PI),
        (vec![can()], 2.0 * PI),
        (top(), PI),
    ];
    for (surfaces, volume) in solids {
        let mesh = mesh(&surfaces, Tolerance::distance(1e-4));
        assert!((mesh.volume() - volume).abs() < 1e-4 * mesh.area());
    }
}

#[test]
fn the_oracle_notices_a_mesh_that_is_too_coarse() {
    let coarse = mesh(&[sphere()], Tolerance::distance(0.02));
    assert!(!surfaces_near_mesh(&[sphere()], &coarse, 0.01));
    assert!(!mesh_near_surfaces(&[sphere()], &coarse, 0.01));
}

#[test]
fn normals_are_the_surfaces_own_and_split_at_creases() {
    let ball = mesh(&[sphere().transposed()], Tolerance::distance(0.01));
    assert!(corners(&ball).iter().all(|(point, normal)| (point.coords - normal).norm() < 1e-9));
    assert_eq!(ball.positions().iter().filter(|point| point.xy().coords.norm() < 1e-9).count(), 2);

    for triangle in corners(&mesh(&[can()], Tolerance::distance(0.01))).chunks(3) {
        let on_cap = triangle.iter().all(|corner| (corner.0.z - triangle[0].0.z).abs() < 1e-12);
        for (point, normal) in triangle {
            let expected = if on_cap {
                Vector3::z() * (point.z - 1.0)
            } else {
                Vector3::new(point.x, point.y, 0.0)
            };
            assert!((normal - expected).norm() < 1e-9);
        }
    }
}

#[test]
fn uvs_lead_back_to_their_vertices_and_split_at_seams() {
    for surface in [torus(), can()] {
        let mesh = mesh(std::slice::from_ref(&surface), Tolerance::distance(0.01));
        let uvs = mesh.uvs().unwrap();
        let at_corners: Vec<_> =
            uvs.corner_indices(mesh.faces()).iter().map(|&k| uvs.values()[k as usize]).collect();
        for (uv, (point, _)) in at_corners.iter().zip(corners(&mesh)) {
            let (u, v) = parameters(&surface, uv.coords);
            assert!((surface.point(u, v) - point).norm() < 1e-12);
        }
        assert!(
            at_corners
                .chunks(3)
                .all(|t| (t[0].x - t[1].x).abs().max((t[0].x - t[2].x).abs()) < 0.5)
        );
    }
}

#[test]
fn counts_stay_near_the_least_possible() {
    let count = |surface: NurbsSurface| checked(&[surface], 1e-3, 2).faces().len() as f64;
    // A polygon within 0.001 of the unit circle needs this many sides.
    let sides = PI / (1.0f64 - 1e-3).acos();
    assert!(count(turned_polyline(&[[1.0, 0.0], [1.0, 50.0]])) < 1.3 * 2.0 * sides);
    assert!(count(turned_polyline(&[[1.0, 0.0], [0.3, 2.0]])) < 2.0 * 2.0 * sides);
    // Equilateral triangles inscribed in the unit sphere: 4π / (3√3/2 · tolerance).
    assert!((mesh(&[sphere()], Tolerance::distance(1e-3)).faces().len() as f64) < 1.8 * 4837.0);
    let plate = NurbsSurface::bezier(
        4,
        (0..16).map(|k| p(f64::from(k % 4), f64::from(k / 4), 0.0)).collect(),
    );
    assert_eq!(checked(&[plate.unwrap()], 1e-6, 1).faces().len(), 2);
}

#[test]
fn the_tolerance_holds_on_twisted_rational_ruled_surfaces() {
    let arc = |z, start| NurbsCurve::arc(p(0.3 * z, 0.0, z), 1.0 + 0.2 * z, start, 4.0).unwrap();
    for (height, twist) in [(0.1, 0.5), (2.0, 1.5), (30.0, 0.2)] {
        let surface = ruled(&arc(0.0, 0.0), &arc(height, twist)).unwrap();
        for distance in [0.3, 0.01] {
            checked(&[surface.transposed()], distance, 1);
            checked(std::slice::from_ref(&surface), distance, 1);
        }
    }
}

#[test]
fn a_pole_beside_a_wavy_surface_is_meshed() {
    let rim = (0..6).map(|k| p(f64::from(k).cos(), f64::from(k).sin(), f64::from(k % 2)));
    let rim: Vec<_> = rim.collect();
    let rows =
        [0.0, 0.01, 0.02, 1.0].map(|scale| rim.iter().map(|at| at * scale).collect::<Vec<_>>());
    let surface = NurbsSurface::new(
        KnotVector::clamped(3, 6).unwrap(),
        KnotVector::bezier(3).unwrap(),
        rows.concat(),
    );
    checked(&[surface.unwrap()], 3e-4, 1);
}

fn rolling(inner: [f64; 3]) -> NurbsSurface {
    let knots = KnotVector::new(3, [&[0.0; 4][..], &inner, &[1.0; 4]].concat()).unwrap();
    let net = (0..49).map(|k| p(f64::from(k % 7), f64::from(k / 7), f64::from(k * k).sin()));
    NurbsSurface::new(knots.clone(), knots, net.collect()).unwrap()
}

#[test]
fn very_uneven_knots_cost_few_triangles() {
    let count = |surface| mesh(&[surface], Tolerance::distance(0.01)).faces().len();
    let even = count(rolling([0.25, 0.5, 0.75]));
    for gap in [1e-3, 1e-6, 1e-9, 1e-12, 2e-16] {
        assert!(
            checked(&[rolling([0.5, 0.5 + gap, 0.8])], 0.01, 1).faces().len() < 4 * even,
            "{gap}"
        );
    }
    assert!(count(rolling([1e-9, 1e-5, 0.5])) < 10 * even);
}

#[test]
fn a_fold_does_not_defeat_the_angle() {
    let net =
        (0..9).map(|k| p([0.0, 2.0, 1.0][k % 3] + 0.1 * (k / 3 * k) as f64, (k / 3) as f64, 0.0));
    let folded = NurbsSurface::bezier(3, net.collect()).unwrap();
    assert_eq!(border_loops(&mesh(&[folded], Tolerance::angle(0.3))), 1);
}

#[test]
fn flat_faces_need_only_their_outlines() {
    let plate = |shift: &dyn Fn(f64, f64) -> [f64; 2]| {
        let net = (0..64)
            .map(|k| shift(f64::from(k % 8), f64::from(k / 8)))
            .map(|[x, y]| p(x, y, 0.3 * x));
        let knots = KnotVector::clamped(3, 8).unwrap();
        checked(&[NurbsSurface::new(knots.clone(), knots, net.collect()).unwrap()], 1e-3, 1)
    };
    let bump = |t: f64| t * (7.0 - t) / 12.0;
    assert_eq!(plate(&|x, y| [x + bump(x) * bump(y), y]).faces().len(), 2);
    let barrel = plate(&|x, y| [x + (x - 3.5) * bump(y) / 4.0, y + (y - 3.5) * bump(x) / 4.0]);
    assert!(barrel.faces().len() <= barrel.check().border_edges().len() + 8);
    // Three quarters of a ring: no point sees the whole outline.
    plate(&|x, y| [(9.0 - y) * (0.67 * x).cos(), (9.0 - y) * (0.67 * x).sin()]);
    plate(&|x, y| [(9.0 - y / 4.0) * (0.3 * x).cos(), (9.0 - y / 4.0) * (0.3 * x).sin()]);
}

fn spike() -> NurbsSurface {
    let knots = KnotVector::clamped(3, 30).unwrap();
    let net =
        (0..900).map(|k| p(f64::from(k % 30), f64::from(k / 30), if k == 403 { 5.0 } else { 0.0 }));
    NurbsSurface::new(knots.clone(), knots, net.collect()).unwrap()
}

#[test]
fn a_narrow_bump_is_found_by_distance_and_by_angle() {
    // The middle value of the uniform cubic basis is 2/3.
    let summit = |mesh: Mesh| {
        mesh.positions().iter().map(|point| point.z).fold(0.0, f64::max) - 5.0 * 4.0 / 9.0
    };
    assert!(summit(checked(&[spike()], 0.05, 1)).abs() <= 0.05);
    assert!(summit(mesh(&[spike()], Tolerance::angle(0.3))).abs() <= 0.05);
}

#[test]
fn normals_turn_by_no_more_than_the_angle() {
    for surfaces in [vec![sphere()], vec![torus()], vec![can()], top()] {
        for tolerance in [Tolerance::angle(0.2), Tolerance::distance(0.5).with_angle(0.2)] {
            let mesh = mesh(&surfaces, tolerance);
            assert_eq!(border_loops(&mesh), 0);
            let turns =
                |t: &[(_, Vector3<f64>)]| (0..3).all(|k| t[k].1.angle(&t[(k + 1) % 3].1) <= 0.2);
            assert!(corners(&mesh).chunks(3).all(turns));
        }
    }
}

#[test]
fn repeated_control_points_leave_no_empty_triangles() {
    checked(
        &[turned_polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])],
        0.01,
        0,
    );
    let corner = [
        [0.0, 0.0],
        [0.5, 0.0],
        [1.0, 0.0],
        [1.0, 0.0],
        [1.0, 0.0],
        [1.0, 1.0],
        [0.5, 1.0],
        [0.0, 1.0],
    ];
    let tripled =
        NurbsCurve::new(KnotVector::clamped(3, 8).unwrap(), corner.map(Into::into).to_vec())
            .unwrap();
    let mesh = checked(&[revolved(&tripled)], 0.01, 0);
    assert!(mesh.positions().iter().any(|point| (point - p(1.0, 0.0, 0.0)).norm() < 1e-12));
}

#[test]
fn the_mesh_is_the_same_on_any_number_of_threads() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| format!("{:?}", mesh(&top(), Tolerance::distance(3e-4))))
    };
    assert!(on(1) == on(5));
}

#[test]
fn the_parts_of_a_model_keep_their_names() {
    let parts = [("ball", sphere()), ("can", can())]
        .map(|(name, s)| ModelPart::new(name, Shell::sew([s]).unwrap()));
    let mesh = tessellate(&Model::new(parts.to_vec()), Tolerance::distance(0.1)).unwrap();
    assert_eq!(mesh.parts().iter().map(|part| part.name()).collect::<Vec<_>>(), ["ball", "can"]);
}

#[test]
fn impossible_requests_are_refused() {
    let refusal =
        |surface, tolerance| tessellate(&Shell::sew([surface]).unwrap(), tolerance).unwrap_err();
    use TessellationError::*;
    assert!(matches!(refusal(sphere(), Tolerance::distance(f64::NAN)), Distance(_)));
    assert!(matches!(refusal(sphere(), Tolerance::angle(0.0)), Angle(_)));
    assert!(matches!(refusal(sphere(), Tolerance::distance(1e-12)), TooManyTriangles { .. }));
    assert!(matches!(
        refusal(sphere(), Tolerance::distance(1e-3).with_max_triangles(4000)),
        TooManyTriangles { .. }
    ));
    assert!(matches!(refusal(sphere(), Tolerance::distance(1e-16)), FinerThanModel { .. }));
    let line =
        NurbsSurface::bezier(2, (0..4).map(|k| p(f64::from(k), 0.0, 0.0)).collect()).unwrap();
    assert!(matches!(refusal(line, Tolerance::distance(0.1)), NoArea));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn the_promises_hold_on_random_rational_surfaces(
        (surface, scale) in (-6.0..6.0f64).prop_flat_map(|power| (random_surface(10f64.powf(power)), Just(10f64.powf(power)))),
        power in -2.7..1.0f64,
    ) {
        checked(&[surface], scale * 10f64.powf(power), 1);
    }
}

#[test]
fn a_cavity_stays_one_and_a_solid_given_inward_is_turned() {
    use batten_surfaces::{Face, Transform};
    let inward =
        |shell: Shell| shell.faces().iter().cloned().map(Face::flipped).collect::<Vec<_>>();
    let [outer, small] =
        [1.0, 0.25].map(|scale| Shell::sew([can().scaled(scale).unwrap()]).unwrap());
    let volume = |offset: [f64; 3]| {
        let faces =
            [outer.faces().to_vec(), inward(small.translated(offset.into()).unwrap())].concat();
        tessellate(&Shell::sew(faces).unwrap(), Tolerance::distance(1e-4)).unwrap().volume()
            / (2.0 * PI)
    };
    assert!((volume([0.0, 0.0, 0.25]) - 63.0 / 64.0).abs() < 1e-3);
    // In a corner of the can's box, but not in the can.
    assert!((volume([-0.95, 0.95, 0.25]) - 65.0 / 64.0).abs() < 1e-3);
}
