use batten_io::{Format, ReadOptions};
use batten_mesh::{Faces, Mesh};
use nalgebra::Point3;
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

/// A mesh large enough to be printed and parsed in many pieces, with one very long face.
#[test]
fn large_meshes_keep_their_order() {
    let count = 60_000;
    let positions = (0..count).map(|i| Point3::new(f64::from(i), 0.5, f64::from(i % 7))).collect();
    let triangles = (2..count).map(|i| vec![i - 2, i - 1, i]);
    let faces = Faces::from_lists(triangles.chain([(0..300).collect()])).unwrap();
    let mesh = Mesh::new(positions, faces).unwrap();
    for options in
        [options(Format::Obj), options(Format::Ply), options(Format::Ply).with_ascii(true)]
    {
        assert!(read_mesh(written(&mesh, &options).0) == mesh);
    }
    let triangles = Faces::uniform(3, mesh.faces().corners()[..3 * 20_000].to_vec()).unwrap();
    let mesh = Mesh::new(mesh.positions()[..20_002].to_vec(), triangles).unwrap();
    for ascii in [false, true] {
        let back = read_mesh(written(&mesh, &options(Format::Stl).with_ascii(ascii)).0);
        assert!(back.positions() == mesh.positions() && back.faces() == mesh.faces());
    }
}

fn samples() -> Vec<(Format, Vec<u8>)> {
    let mesh = tetrahedron(0.0, 1.0);
    let mut samples = vec![
        (Format::Obj, include_bytes!("every-statement.obj").to_vec()),
        (Format::Patches, b"1\n1 2\n0 0 0\n1 0 2\n2 0 0\n0 1 0\n1 1 2\n2 1 0\n".to_vec()),
    ];
    for format in [Format::Ply, Format::Stl] {
        samples.extend(
            [false, true].map(|a| (format, written(&mesh, &options(format).with_ascii(a)).0)),
        );
    }
    samples
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn text_keeps_every_bit(
        points in prop::array::uniform3(any_point()),
    ) {
        let mesh = Mesh::new(points.to_vec(), Faces::from_lists([[0, 1, 2]]).unwrap()).unwrap();
        for format in [Format::Obj, Format::Ply, Format::Stl] {
            let back = read_mesh(written(&mesh, &options(format).with_ascii(true)).0);
            prop_assert_eq!(corner_positions(&back), points);
        }
    }

    #[test]
    fn a_damaged_file_is_read_or_refused_by_name(
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), prop::sample::select(&b"\0\n\r -.019/\\#e\xff"[..])),
            1..4,
        ),
        cut in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        for (format, mut bytes) in samples() {
            for (place, byte) in &edits {
                *place.get_mut(&mut bytes) = *byte;
            }
            bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
            if let Err(error) = read_as(bytes, &ReadOptions::new().with_format(format)) {
                prop_assert!(error.to_string().starts_with("test: "));
            }
        }
    }
}

fn any_point() -> impl Strategy<Value = Point3<f64>> {
    prop::array::uniform3(POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO).prop_map(Point3::from)
}
