use std::sync::Arc;

use batten_mesh::{Attribute, Colour, HalfEdgeMesh, Part, Progress};
use batten_subdivision::{Boundary, Refiner, Subdivision, SubdivisionError, subdivide};
use nalgebra::{Affine3, Matrix4, Point2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[test]
fn awkward_cages_keep_their_topology_and_have_the_predicted_size() {
    let dropping = (Scheme::DooSabin, Boundary::Drop);
    for (scheme, boundary) in SCHEMES.map(|s| (s, Boundary::EdgeOnly)).into_iter().chain([dropping])
    {
        for (name, cage) in awkward_cages(scheme) {
            let options = Subdivision::new(scheme, 4).with_boundary(boundary);
            let fine = subdivide(&cage, options.clone()).unwrap();
            HalfEdgeMesh::new(&fine).unwrap().check_invariants().unwrap();
            let [before, after] = [&cage, &fine]
                .map(Mesh::check)
                .map(|r| (r.euler_characteristic(), r.border_loops()));
            assert_eq!(before, after, "{scheme} on {name}");
            let Err(SubdivisionError::TooLarge { count, .. }) =
                subdivide(&cage, options.with_max_faces(0))
            else {
                panic!("{scheme} on {name} was not refused");
            };
            assert_eq!(count, fine.faces().len() as u128, "{scheme} on {name}");
            if matches!(scheme, Scheme::Butterfly | Scheme::Kobbelt) {
                assert!(fine.positions().starts_with(cage.positions()));
            }
        }
    }
}

#[test]
fn uv_islands_colours_and_parts_come_through() {
    for scheme in SCHEMES {
        let cage = if scheme.needs_triangles() { cube().triangulated().unwrap() } else { cube() };
        // Side i of the cube is a part, and an island in the square at u = 10 i.
        let (corners, faces) = (cage.faces().corners(), cage.faces().len() / 6);
        let uvs = corners.iter().enumerate().map(|(corner, &v)| {
            let (side, p) = (corner * 6 / corners.len(), cage.positions()[v as usize]);
            Point2::new(10.0 * side as f64 + p[(side / 2 + 1) % 3], p[(side / 2 + 2) % 3])
        });
        let uvs =
            Attribute::per_corner(uvs.collect(), Arc::new((0..corners.len() as u32).collect()));
        let colours = Attribute::per_vertex(vec![Colour::rgb(0.25, 0.5, 1.0); 8]);
        let parts = (0..6).map(|i| Part::new("side", i * faces..(i + 1) * faces)).collect();
        let cage =
            cage.with_uvs(uvs).unwrap().with_colours(colours).unwrap().with_parts(parts).unwrap();
        let fine = subdivide(&cage, Subdivision::new(scheme, 3)).unwrap();
        assert!(fine.check().is_closed());
        assert!(fine.colours().unwrap().values().iter().all(|&c| c == Colour::rgb(0.25, 0.5, 1.0)));
        let uvs = fine.uvs().unwrap();
        let islands = Faces::from_lists(
            (0..fine.faces().len()).map(|f| &uvs.indices().unwrap()[fine.faces().range(f)]),
        );
        let flat = uvs.values().iter().map(|uv| Point3::new(uv.x, uv.y, 0.0)).collect();
        let flat = Mesh::new(flat, islands.unwrap()).unwrap();
        assert_eq!(flat.check().components(), 6, "{scheme}");
        assert_eq!(
            fine.parts().iter().map(|part| part.faces().len()).sum::<usize>(),
            fine.faces().len()
        );
        for (side, part) in fine.parts().iter().enumerate() {
            let centre = Point3::new(10.0 * side as f64, 0.0, 0.0);
            let mut corners = part.faces().flat_map(|face| flat.faces().face(face));
            assert!(
                corners.all(|&i| (flat.positions()[i as usize] - centre).amax() < 1.0 + 1e-12),
                "{scheme}"
            );
        }
    }
}

#[test]
fn stopping_between_steps_changes_no_bit() {
    for scheme in SCHEMES.into_iter().filter(|&scheme| scheme != Scheme::Sqrt3) {
        for (name, cage) in awkward_cages(scheme) {
            let steps =
                |cage: &Mesh, count| subdivide(cage, Subdivision::new(scheme, count)).unwrap();
            // Parts reorder Doo–Sabin's faces at the end.
            let cage = cage.with_parts(Vec::new()).unwrap();
            assert!(steps(&steps(&cage, 2), 2) == steps(&cage, 4), "{scheme} on {name}");
        }
    }
}

#[test]
fn progress_is_reported_and_cancelling_stops_the_work() {
    for limit in [false, true] {
        let progress = Progress::new();
        let options = Subdivision::new(Scheme::CatmullClark, 2).with_limit(limit);
        let options = options.with_progress(progress.clone());
        subdivide(&cube(), options.clone()).unwrap();
        assert_eq!(progress.fraction(), 1.0);
        progress.cancel();
        assert!(matches!(subdivide(&cube(), options), Err(SubdivisionError::Cancelled(_))));
    }
}

#[test]
fn overflow_is_an_error() {
    let huge = cages::cuboid(Vector3::repeat(f64::MAX)).unwrap();
    assert!(subdivide(&huge, Subdivision::new(Scheme::CatmullClark, 1)).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn refiners_commute_with_affine_maps(entries in prop::array::uniform12(-3.0..3.0)) {
        let matrix = Matrix4::from_row_iterator(entries.into_iter().chain([0.0, 0.0, 0.0, 1.0]));
        let map = Affine3::from_matrix_unchecked(matrix);
        for scheme in SCHEMES {
            for (name, cage) in awkward_cages(scheme) {
                let options = Subdivision::new(scheme, 2).with_limit(scheme.honours_creases());
                let refiner = Refiner::new(&cage, options).unwrap();
                let moved: Vec<_> = cage.positions().iter().map(|p| map * p).collect();
                let moved = refiner.positions(&moved).unwrap();
                prop_assert_eq!(moved.len(), refiner.mesh().positions().len());
                let mut pairs = moved.iter().zip(refiner.mesh().positions());
                prop_assert!(pairs.all(|(p, q)| (p - map * q).norm() < 1e-11), "{scheme} on {name}");
            }
        }
    }
}
