//! Instances, groups and face colours in the formats that keep them.

use std::io::{Cursor, read_to_string};

use batten_io::tessellation::{Grid, Tolerance, tessellate, tessellate_grid};
use batten_io::{Format, Units};
use batten_mesh::{Colour, Mesh};
use batten_surfaces::{Axis, Model, ModelPart, Shell, cuboid};
use nalgebra::{Affine3, Matrix4, Point3, Translation3, Vector3};
use serde_json::Value;

use crate::{options, written};

const RED: [f64; 3] = [1.0, 0.0, 0.0];

/// A brick with its two largest faces red.
fn brick() -> Shell {
    let brick = cuboid(Vector3::new(1.0, 2.0, 3.0)).unwrap();
    let areas: Vec<_> = brick.faces().iter().map(|face| face.area()).collect();
    brick.with_face_colours(|face| (areas[face] > 5.0).then_some(RED))
}

fn motion(k: usize) -> Affine3<f64> {
    let shift: Affine3<f64> = nalgebra::convert(Translation3::new(10.0 * k as f64, 1.0, 2.0));
    shift * Axis::X.rotation(0.3 * k as f64) * Axis::Z.rotation(1.0)
}

/// Three rows of two bricks.
fn wall() -> Model {
    let brick = ModelPart::new("brick", brick()).with_colour([0.0, 0.0, 1.0]);
    let row = Model::new(vec![brick.clone(), brick.placed(&motion(1)).unwrap()]).grouped("row");
    Model::new((2..5).flat_map(|k| row.placed(&motion(k)).unwrap().parts().to_vec()).collect())
        .grouped("wall")
}

fn area_of(mesh: &Mesh, colour: Option<Colour>) -> f64 {
    let parts =
        mesh.parts().iter().filter(|part| part.material().and_then(|it| it.colour()) == colour);
    let triangles = parts
        .flat_map(|part| mesh.faces().iter().skip(part.faces().start).take(part.faces().len()));
    let corner = |face: &[u32], k: usize| mesh.positions()[face[k] as usize];
    triangles
        .map(|face| {
            (corner(face, 1) - corner(face, 0)).cross(&(corner(face, 2) - corner(face, 0))).norm()
                / 2.0
        })
        .sum()
}

#[test]
fn each_instance_is_in_its_place_with_its_colours() {
    let wall = wall();
    for mesh in [
        tessellate(&wall, Tolerance::distance(0.1)).unwrap(),
        tessellate_grid(&wall, Grid::new(4)).unwrap(),
    ] {
        assert!(mesh.check().is_closed() && (mesh.volume() - 36.0).abs() < 1e-9);
        assert!((area_of(&mesh, Some(Colour::rgb(1.0, 0.0, 0.0))) - 6.0 * 12.0).abs() < 1e-9);
        assert!((area_of(&mesh, Some(Colour::rgb(0.0, 0.0, 1.0))) - 6.0 * 10.0).abs() < 1e-9);
        for vertex in wall.parts().iter().flat_map(|part| part.shell().vertices()) {
            assert!(mesh.positions().iter().any(|position| (position - vertex).norm() < 1e-12));
        }
    }
}

#[test]
fn gltf_has_one_mesh_and_the_tree() {
    let (bytes, _) = written(wall(), &options(Format::Gltf).with_units(Units::Metres));
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let file: Value = serde_json::from_slice(&bytes[20..][..length]).unwrap();
    let count = |list: &Value| list.as_array().unwrap().len();
    assert_eq!(
        [&file["meshes"], &file["meshes"][0]["primitives"], &file["nodes"]].map(count),
        [1, 2, 10]
    );

    let node = |index: &Value| &file["nodes"][index.as_u64().unwrap() as usize];
    let wall = node(&file["scenes"][0]["nodes"][0]);
    let row = node(&wall["children"][2]);
    let brick = node(&row["children"][1]);
    assert_eq!(
        [wall, row, brick].map(|node| node["name"].as_str().unwrap()),
        ["wall", "row", "brick"]
    );
    let matrix = |node: &Value| {
        Matrix4::from_iterator(node["matrix"].as_array().unwrap().iter().filter_map(Value::as_f64))
    };
    let y_up = |point: Point3<f64>| Point3::new(point.x, point.z, -point.y);
    let corner = Point3::new(1.0, 2.0, 3.0);
    let placed = (matrix(row) * matrix(brick)).transform_point(&y_up(corner));
    assert!((placed - y_up(motion(4) * motion(1) * corner)).norm() < 1e-12);
}

#[test]
fn three_mf_has_one_mesh_and_components() {
    let (bytes, _) = written(wall(), &options(Format::ThreeMf));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let text = read_to_string(archive.by_name("3D/3dmodel.model").unwrap()).unwrap();
    assert_eq!(["<mesh>", "<component ", "<item "].map(|tag| text.matches(tag).count()), [1, 9, 1]);
    let last = text.rsplit("transform=\"").next().unwrap().split('"').next().unwrap();
    let columns = nalgebra::Matrix3x4::from_iterator(
        last.split(' ').map(|word| word.parse::<f64>().unwrap()),
    );
    assert!((columns - motion(4).matrix().fixed_rows::<3>(0)).amax() < 1e-12);
}

#[test]
fn step_has_one_body_and_one_product_for_each_group() {
    let text = String::from_utf8(written(wall(), &options(Format::Step)).0).unwrap();
    let kinds =
        ["=MANIFOLD_SOLID_BREP(", "=PRODUCT(", "=NEXT_ASSEMBLY_USAGE_OCCURRENCE(", "=STYLED_ITEM("];
    assert_eq!(kinds.map(|kind| text.matches(kind).count()), [1, 3, 5, 3]);
}
