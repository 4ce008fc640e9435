use std::f64::consts::PI;

use batten_io::tessellation::{Grid, Tolerance};
use batten_io::{Content, Format, write_to};
use batten_surfaces::{Model, ModelPart, Transform, cylinder, sphere};

use crate::*;

#[test]
fn a_spooled_mesh_is_written_as_one_in_memory_is() {
    let folder = tempfile::tempdir().unwrap();
    let ball = ModelPart::new("ball", sphere(1.0).unwrap());
    let can = ModelPart::new(
        "can",
        cylinder(1.0, 2.0).unwrap().translated([3.0, 0.0, 0.0].into()).unwrap(),
    );
    for (parts, volume, smooth) in
        [(vec![ball.clone()], 4.0 * PI / 3.0, true), (vec![can, ball], 10.0 * PI / 3.0, false)]
    {
        let model = Model::new(parts);
        for format in [Format::Ply, Format::Stl] {
            let by_distance = options(format).with_tolerance(Tolerance::distance(3e-4));
            for in_memory in
                [by_distance, options(format).with_grid(Grid::new(80).with_quads(true))]
            {
                let spooling = in_memory.clone().with_spool(folder.path(), 3000);
                let content = Content::from(&model).tessellated(&spooling).unwrap();
                let spool = content.spooled_mesh().unwrap();
                assert!(spool.is_closed() && (spool.volume() / volume - 1.0).abs() < 3e-3);

                let (bytes, warnings) = written(&content, &spooling);
                let (expected, expected_warnings) = written(&model, &in_memory);
                assert_eq!((bytes.len(), warnings), (expected.len(), expected_warnings));
                let (mesh, expected) = (read_mesh(bytes), read_mesh(expected));
                assert!(mesh.check().is_closed());
                assert_eq!(mesh.positions().len(), spool.vertex_count());
                assert!((mesh.area() / expected.area() - 1.0).abs() < 1e-6);
                assert_eq!(mesh.normals().is_some(), smooth && format == Format::Ply);
                let mut normals = mesh
                    .normals()
                    .iter()
                    .flat_map(|normals| normals.values())
                    .zip(mesh.positions())
                    .collect::<Vec<_>>()
                    .into_iter();
                assert!(normals.all(|(normal, point)| (normal - point.coords).norm() < 1e-6));

                let refusal = write_to(Vec::new(), &content, &options(Format::Obj)).unwrap_err();
                assert!(refusal.to_string().contains("whole mesh in memory"), "{refusal}");
            }
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
