//! Where a mesh runs into itself.

use batten_mesh::{Faces, Mesh};
use nalgebra::{Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

type Corners = [[i64; 3]; 3];

fn soup(triangles: &[Corners], scale: f64) -> Mesh {
    let corners = triangles.iter().flatten();
    let positions: Vec<_> = corners.map(|p| Point3::from(p.map(|x| x as f64 * scale))).collect();
    let faces = Faces::uniform(3, (0..positions.len() as u32).collect()).unwrap();
    Mesh::new(positions, faces).unwrap()
}

fn pairs(mesh: &Mesh) -> Vec<[usize; 2]> {
    mesh.self_intersections().iter().map(|found| found.faces()).collect()
}

fn cube(low: [f64; 3]) -> Mesh {
    let corner = |i: usize| Point3::from(low) + Vector3::from_fn(|k, _| 2.0 * (i >> k & 1) as f64);
    Mesh::new((0..8).map(corner).collect(), Faces::from_lists(crate::CUBE).unwrap()).unwrap()
}

const FLOOR: Corners = [[0, 0, 0], [8, 0, 0], [0, 8, 0]];

#[test]
fn neighbours_meet_only_if_they_overlap() {
    let cases = [
        ("flat across an edge", [[0, 0, 0], [8, 0, 0], [4, -4, 0]], false),
        ("all but folded", [[0, 0, 0], [8, 0, 0], [0, 1 << 50, 1]], false),
        ("folded", [[0, 0, 0], [8, 0, 0], [4, 9, 0]], true),
        ("opposite at a corner", [[0, 0, 0], [-8, 0, 0], [0, -8, 0]], false),
        ("over a corner", [[0, 0, 0], [4, 1, 1], [1, 4, 1]], false),
        ("through from a corner", [[0, 0, 0], [2, 2, 1], [2, 2, -1]], true),
        ("inside from a corner", [[0, 0, 0], [2, 1, 0], [1, 2, 0]], true),
        ("standing on it", [[2, 2, 0], [2, 2, 5], [3, 2, 5]], true),
        ("twice", FLOOR, true),
        ("with no area", [[2, 2, -1], [2, 2, 1], [2, 2, 2]], false),
    ];
    for (name, other, meets) in cases {
        for scale in [1.0, 2f64.powi(-900), 2f64.powi(900)] {
            assert_eq!(pairs(&soup(&[FLOOR, other], scale)).len(), usize::from(meets), "{name}");
        }
    }
}

#[test]
fn polygons_are_named_once_with_a_point_on_both() {
    assert_eq!(pairs(&cube([0.0; 3])), [[0; 2]; 0]);
    assert_eq!(pairs(&Mesh::default()), [[0; 2]; 0]);
    let mesh = Mesh::merge(&[cube([0.0; 3]), cube([1.0; 3])]).unwrap();
    // Each high face of the first meets the two low faces of the second that are across it.
    assert_eq!(pairs(&mesh), [[1, 8], [1, 10], [3, 6], [3, 10], [5, 6], [5, 8]]);
    for found in mesh.self_intersections() {
        let ([high, low], point) = (found.faces(), found.point());
        assert_eq!((point[high / 2], point[(low - 6) / 2]), (2.0, 1.0));
        assert!(point.iter().all(|x| (1.0..=2.0).contains(x)));
    }
}

#[test]
fn a_heap_of_faces_gives_a_bounded_list_on_any_number_of_threads() {
    let heap = soup(&vec![FLOOR; 600], 1.0);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| pairs(&heap))
    };
    let found = on(1);
    assert!(found.len() == Mesh::MAX_SELF_INTERSECTIONS && found == on(3));
}

/// Whether some axis separates two triangles, in whole numbers.
fn are_apart(a: Corners, b: Corners) -> bool {
    let [a, b] = [a, b].map(|corners| corners.map(Vector3::from));
    let sides: Vec<_> = (0..3).flat_map(|k| [a, b].map(|t| t[(k + 1) % 3] - t[k])).collect();
    let across: Vec<_> = sides.iter().flat_map(|s| sides.iter().map(|t| s.cross(t))).collect();
    let in_plane = across.iter().flat_map(|n| sides.iter().map(|s| n.cross(s)));
    in_plane
        .chain(across.iter().copied())
        .any(|axis| a.iter().map(|p| p.dot(&axis)).max() < b.iter().map(|p| p.dot(&axis)).min())
}

/// The reference. Triangles that share corners overlap if one still meets the other after it is
/// cut back from those corners, by less than the lattice can resolve.
fn overlap(a: Corners, b: Corners) -> bool {
    const FINE: i64 = 1000;
    let has_area = |[p, q, r]: [Vector3<i64>; 3]| (q - p).cross(&(r - p)) != Vector3::zeros();
    if !has_area(a.map(Vector3::from)) || !has_area(b.map(Vector3::from)) {
        return false;
    }
    let (shared, own): (Vec<_>, Vec<_>) = a.into_iter().partition(|p| b.contains(p));
    let near = |p: [i64; 3], q: [i64; 3]| [0, 1, 2].map(|k| p[k] * (FINE - 1) + q[k]);
    let whole = |p| near(p, p);
    let rest = match (&shared[..], &own[..]) {
        (_, []) => return true,
        (&[p, q], &[r]) => vec![[near(p, r), near(q, r), whole(r)]],
        (&[p], &[q, r]) => {
            vec![[near(p, q), whole(q), whole(r)], [near(p, q), whole(r), near(p, r)]]
        }
        _ => vec![a.map(whole)],
    };
    rest.into_iter().any(|part| !are_apart(part, b.map(whole)))
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// On so small a lattice, most pairs touch, share corners or are coplanar.
    #[test]
    fn the_pairs_are_those_that_no_axis_separates(
        triangles in prop::collection::vec([[0..4i64, 0..3i64, 0..2i64], [0..4i64, 0..3i64, 0..2i64], [0..4i64, 0..3i64, 0..3i64]], 2..30),
    ) {
        let all = (0..triangles.len()).flat_map(|a| (a + 1..triangles.len()).map(move |b| [a, b]));
        let expected: Vec<_> = all.filter(|&[a, b]| overlap(triangles[a], triangles[b])).collect();
        prop_assert_eq!(pairs(&soup(&triangles, 0.125)), expected);
    }
}
