//! Cages as people export them, and the cavities in them.

use std::borrow::Cow;

use batten_mesh::Part;
use batten_subdivision::{
    CageWarning, Repair, Subdivision, SubdivisionError, cage_to_nurbs, repair_cage, subdivide,
};
use nalgebra::Translation3;

use super::*;

const CORNERS: [[f64; 3]; 4] = [[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];
const TETRAHEDRON: [&[u32]; 4] = [&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]];

fn repaired(cage: &Mesh) -> (Mesh, Vec<CageWarning>) {
    let (cage, warnings) = repair_cage(cage, Scheme::CatmullClark, Repair::new()).unwrap();
    (cage.into_owned(), warnings)
}

#[test]
fn a_sound_cage_is_left_alone() {
    for name in ["n-gons", "several-parts", "borders", "valence-2", "unused-vertices"] {
        let cage = awkward(name);
        let (same, warnings) = repair_cage(&cage, Scheme::CatmullClark, Repair::new()).unwrap();
        assert!(matches!(same, Cow::Borrowed(_)) && warnings.is_empty(), "{name}: {warnings:?}");
    }
}

#[test]
fn a_triangle_written_as_a_quad_is_a_triangle() {
    let faces: [&[u32]; 5] =
        [&[0, 2, 1, 1], &[0, 0, 1, 3], &[1, 2, 2, 2, 3], &[2, 0, 3, 2], &[3, 3, 1, 1]];
    let (cage, warnings) = repaired(&mesh(&CORNERS, &faces));
    assert_eq!(cage, mesh(&CORNERS, &TETRAHEDRON));
    let dropped = CageWarning::DroppedFaces { count: 1, face: 4, near: CORNERS[3].into() };
    assert_eq!(warnings, [dropped, CageWarning::RepeatedCorners { count: 4, face: 0 }]);
}

#[test]
fn a_piece_with_no_area_is_left_out_or_named() {
    let line = [[3., 0., 0.], [3.1, 0.2, 0.3], [3.3, 0.6, 0.9]];
    for stray in [[[3., 0., 0.]; 3], line] {
        let faces = [&TETRAHEDRON[..], &[&[4, 5, 6]]].concat();
        let cage = mesh(&[&CORNERS[..], &stray].concat(), &faces);
        let convert = |cage| cage_to_nurbs(cage, Subdivision::new(Scheme::CatmullClark, 0), 1e-3);
        assert!(matches!(convert(&cage), Err(SubdivisionError::NoArea { face: 4, .. })));
        let (sound, warnings) = repaired(&cage);
        assert!(matches!(warnings[..], [CageWarning::DroppedFaces { count: 1, face: 4, .. }]));
        let solid = convert(&sound).unwrap().into_model();
        assert!(matches!(solid.parts(), [part] if part.shell().is_closed()));
    }
}

/// A cube centred on the x axis, wound inward if its side is negative, in a part of this name.
type Cube = (f64, f64, &'static str);

fn cubes(cubes: &[Cube]) -> Mesh {
    let cube = |&(side, x, _): &Cube| {
        let cube = cages::cuboid(Vector3::repeat(side.abs())).unwrap();
        let cube = cube.transformed(&nalgebra::convert(Translation3::new(x, 0.0, 0.0))).unwrap();
        cube.turned(|_| side < 0.0).unwrap()
    };
    let mut end = 0;
    let parts = cubes.chunk_by(|a, b| a.2 == b.2).map(|run| {
        end += 6 * run.len();
        Part::new(run[0].2, end - 6 * run.len()..end)
    });
    Mesh::merge(&cubes.iter().map(cube).collect::<Vec<_>>())
        .unwrap()
        .with_parts(parts.collect())
        .unwrap()
}

#[test]
fn mesh_and_solid_have_the_same_cavities() {
    // The cubes, the sum of the cubes of the sides that is solid, the parts, and the warnings.
    let cases: [(&[Cube], f64, usize, usize); 9] = [
        (&[(20., 0., "a"), (-16., 0., "a")], 3904., 1, 0),
        (&[(-16., 0., "a"), (20., 0., "b")], 3904., 1, 0),
        (&[(20., 0., "a"), (16., 0., "a")], 3904., 1, 1),
        (&[(20., 0., "a"), (16., 0., "b")], 12096., 2, 0),
        (&[(20., 0., "a"), (-16., 0., "a"), (10., 0., "a")], 4904., 2, 0),
        (&[(10., 0., "a"), (20., 0., "a"), (16., 0., "a"), (4., 0., "a")], 4840., 2, 1),
        (&[(20., 0., "a"), (-4., 4., "a"), (-4., -4., "a"), (10., 40., "a")], 8872., 2, 0),
        // A thin wall, off centre.
        (&[(20., 0., "a"), (-19., 0.3, "a")], 1141., 1, 0),
        // This one lies in the other, and its limit does not.
        (&[(20., 0., "a"), (3., 8.2, "a")], 8027., 2, 0),
    ];
    for scheme in [Scheme::CatmullClark, Scheme::DooSabin] {
        let options = Subdivision::new(scheme, 5).with_limit(true);
        let unit = subdivide(&cube(), options.clone()).unwrap().volume() / 8.0;
        for (pieces, cubed, parts, warned) in cases {
            if scheme == Scheme::DooSabin && cubed == 8027. {
                continue; // Doo–Sabin's limit touches the middle of each face, so it lies within.
            }
            let cage = cubes(pieces);
            let (sound, warnings) = repair_cage(&cage, scheme, Repair::new()).unwrap();
            let mesh = subdivide(&sound, options.clone()).unwrap();
            let model = cage_to_nurbs(&sound, options.clone(), 1e-2).unwrap().into_model();
            let solid: f64 = model.parts().iter().map(|part| part.shell().volume().unwrap()).sum();
            let case = format!("{scheme}, {pieces:?}: {} and {solid}", mesh.volume());
            assert_eq!((model.parts().len(), warnings.len()), (parts, warned), "{case}");
            assert!((mesh.volume() / (cubed * unit) - 1.0).abs() < 1e-9, "{case}");
            assert!((solid / (cubed * unit) - 1.0).abs() < 2e-3, "{case}");
        }
    }
}

#[test]
fn a_piece_that_breaks_through_is_no_cavity() {
    let cage = cubes(&[(20., 0., "a"), (-16., 2., "a")]);
    assert!(matches!(repaired(&cage).1[..], [CageWarning::InsideOut { count: 1, .. }]));
}

#[test]
fn a_hollow_cube_has_one_volume_as_mesh_and_as_solid() {
    let cage = cubes(&[(20., 0., "a"), (-16., 0., "a")]);
    let options = Subdivision::new(Scheme::CatmullClark, 6).with_limit(true);
    let mesh = subdivide(&cage, options.clone()).unwrap();
    let model = cage_to_nurbs(&cage, options, 1e-3).unwrap().into_model();
    let [part] = model.parts() else { panic!("the cavity is a part of its own") };
    for volume in [mesh.volume(), part.shell().volume().unwrap()] {
        assert!((volume - 1279.0).abs() < 1.0, "{volume}");
    }
}

#[test]
fn a_lone_piece_wound_inward_is_reported_and_kept() {
    let cage = cubes(&[(-2., 5., "a")]);
    let warning = CageWarning::InsideOut { count: 1, near: Point3::new(5., 0., 0.) };
    assert_eq!(repaired(&cage), (cage, vec![warning]));
}
