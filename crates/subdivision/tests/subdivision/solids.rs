//! Closed cages give solids, whatever their creases.

use std::f64::consts::TAU;

use batten_curves::Bounds;
use batten_io::tessellation::{Tolerance, tessellate};
use batten_mesh::Creases;
use batten_subdivision::{Subdivision, cage_to_nurbs, subdivide};
use batten_surfaces::{Direction, Shell};
use nalgebra::{Rotation3, Similarity3};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::*;

fn solid(cage: &Mesh, scheme: Scheme, tolerance: f64) -> Shell {
    let model = cage_to_nurbs(cage, Subdivision::new(scheme, 0), tolerance).unwrap().into_model();
    let [part] = model.parts() else { panic!("the cage gave several parts") };
    let size = Bounds::of(cage.positions()).diagonal();
    assert!(part.shell().is_closed());
    assert!(part.shell().tolerance() < 2e-9 * size, "a gap of {}", part.shell().widest_gap());
    part.shell().clone()
}

fn pulled(cage: &Mesh, face: usize, length: f64, taper: f64) -> Mesh {
    let cage = cages::extrude_faces(cage, &[face], cage.face_normal(face).unwrap() * length);
    cages::scale_faces(&cage.unwrap(), &[face], taper).unwrap()
}

fn with_sharp_outline(cage: Mesh, face: usize, sharpness: f64) -> Mesh {
    let (mut creases, ring) = (cage.creases().clone(), cage.faces().face(face));
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    sides.for_each(|(&a, &b)| creases.set_edge(a, b, sharpness));
    cage.with_creases(creases).unwrap()
}

/// A prism with a creased dish in its top.
fn dish(sides: u32, sharpness: f64) -> Mesh {
    let top = sides as usize + 1;
    let cage = pulled(&cages::prism(18.0, 14.0, sides).unwrap(), top, 1.0, 0.65);
    pulled(&with_sharp_outline(cage, top, sharpness), top, -3.0, 0.6)
}

/// By Richardson's extrapolation, as an inscribed mesh's error falls fourfold with each level.
fn limit_volume(cage: &Mesh, scheme: Scheme) -> f64 {
    let at = |level| subdivide(cage, Subdivision::new(scheme, level).with_limit(true)).unwrap();
    (4.0 * at(6).volume() - at(5).volume()) / 3.0
}

#[test]
fn a_crease_that_is_all_but_infinitely_sharp_gives_a_solid() {
    for sharpness in [9.0, 9.5, 9.99] {
        let volume = solid(&dish(6, sharpness), Scheme::CatmullClark, 0.01).volume().unwrap();
        assert!((volume - 6870.40).abs() < 0.02, "{sharpness}: {volume}");
    }
}

#[test]
fn edges_of_no_length_are_poles() {
    // A sharp prism whose top is drawn to a point is a pyramid.
    let prism = cages::prism(1.0, 3.0, 4).unwrap().creased(0.1).unwrap();
    let drawn = |p: &Point3<f64>| if p.z > 0.0 { Point3::new(0.0, 0.0, p.z) } else { *p };
    let pyramid = Mesh::new(prism.positions().iter().map(drawn).collect(), prism.faces().clone());
    let pyramid = pyramid.unwrap().with_creases(prism.creases().clone()).unwrap();
    let shell = solid(&pyramid, Scheme::CatmullClark, 1e-3);
    assert_eq!((shell.vertices().len(), shell.edges().len()), (5, 8));
    assert!((shell.volume().unwrap() - 2.0).abs() < 1e-12);
}

/// As often just short of infinite as anywhere else.
fn sharpness() -> impl Strategy<Value = f64> {
    prop_oneof![0.0..8.0, 8.0..Creases::SHARP, (1..=10).prop_map(f64::from)]
}

/// Prisms and rings with some faces pulled out, and creases and corners anywhere.
fn creased_cage() -> impl Strategy<Value = Mesh> {
    let base = prop_oneof![
        (3..7_u32, 1.0..3.0).prop_map(|(sides, height)| cages::prism(1.5, height, sides).unwrap()),
        (4..6_u32, 3..5_u32).prop_map(|(round, tube)| cages::torus(3.0, 1.0, round, tube).unwrap()),
    ];
    let pulls = prop::collection::vec((any::<Index>(), 0.2..0.5, 0.5..0.9), 0..3);
    let sharp = |count| prop::collection::vec((any::<Index>(), sharpness()), 0..count);
    (base, pulls, sharp(6), sharp(3), sharp(2)).prop_map(
        |(mut cage, pulls, edges, rings, corners)| {
            let first_faces = cage.faces().len();
            for (face, length, taper) in pulls {
                cage = pulled(&cage, face.index(first_faces), length, taper);
            }
            let mut creases = Creases::new();
            for (face, sharpness) in edges {
                let face = cage.faces().face(face.index(cage.faces().len()));
                creases.set_edge(face[0], face[1], sharpness);
            }
            for (vertex, sharpness) in corners {
                creases.set_corner(vertex.index(cage.positions().len()) as u32, sharpness);
            }
            rings.into_iter().fold(
                cage.with_creases(creases).unwrap(),
                |cage, (face, sharpness)| {
                    with_sharp_outline(cage, face.index(first_faces), sharpness)
                },
            )
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn creased_cages_give_tight_solids_of_the_limits_volume(
        cage in creased_cage(),
        scale in (-3.0..3.0).prop_map(|power: f64| 10_f64.powf(power)),
        turn in prop::array::uniform3(-2.0..2.0),
    ) {
        let pose = Similarity3::new(Vector3::repeat(20.0 * scale), turn.into(), scale);
        let cage = cage.transformed(&nalgebra::convert(pose)).unwrap();
        for scheme in [Scheme::CatmullClark, Scheme::DooSabin] {
            let shell = solid(&cage, scheme, 1e-3 * scale);
            let [vertices, edges] = [shell.vertices().len(), shell.edges().len()].map(|n| n as i64);
            let euler = vertices - edges + shell.faces().len() as i64;
            prop_assert_eq!(euler, cage.check().euler_characteristic());
            let ratio = shell.volume().unwrap() / limit_volume(&cage, scheme);
            prop_assert!((ratio - 1.0).abs() < 2e-4, "{scheme}: {ratio}");
        }
    }

    #[test]
    fn a_dish_is_symmetric_and_does_not_cross_itself(
        sides in 3..8_u32,
        sharpness in sharpness(),
        at in prop::array::uniform2(0.0..1.0),
    ) {
        let cage = dish(sides, sharpness);
        for scheme in [Scheme::CatmullClark, Scheme::DooSabin] {
            let limit = subdivide(&cage, Subdivision::new(scheme, 3).with_limit(true)).unwrap();
            prop_assert_eq!(limit.self_intersections(), []);
        }
        let shell = solid(&cage, Scheme::CatmullClark, 0.01);
        let mesh = tessellate(&shell, Tolerance::distance(0.05)).unwrap();
        prop_assert_eq!(mesh.self_intersections(), []);
        let turn = Rotation3::from_axis_angle(&Vector3::z_axis(), TAU / f64::from(sides));
        for face in shell.faces().iter().step_by(7) {
            let surface = face.surface();
            let [u, v] = Direction::BOTH.map(|way| surface.domain(way).1 * at[way as usize]);
            let point = surface.point(u, v);
            for image in [turn * point, Point3::new(point.x, -point.y, point.z)] {
                let near = shell.faces().iter().map(|face| face.surface());
                let near = near.filter(|it| Bounds::from(it.control_bounds()).distance(&image) < 1e-6);
                let apart = near.map(|surface| surface.closest_point(image).unwrap().distance());
                prop_assert!(apart.fold(f64::MAX, f64::min) < 1e-6, "{image}");
            }
        }
    }

    #[test]
    fn a_prism_with_every_edge_sharp_keeps_its_volume(sides in 3..10_u32, radius in 0.1..10.0, height in 0.1..10.0) {
        let cage = cages::prism(radius, height, sides).unwrap().creased(0.1).unwrap();
        let exact = height * radius * radius * f64::from(sides) * (TAU / f64::from(sides)).sin() / 2.0;
        let volume = solid(&cage, Scheme::CatmullClark, 1e-3).volume().unwrap();
        prop_assert!((volume / exact - 1.0).abs() < 1e-10, "{volume} for {exact}");
    }
}
