use std::fs;

use batten_io::tessellation::Tolerance;
use batten_io::{Format, PendingWrite, WriteOptions, write, write_to, write_with};
use batten_mesh::{Colour, Material, Part};

use crate::*;

#[test]
fn a_failed_or_dropped_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.stl");
    fs::write(&path, "old").unwrap();
    assert!(write(&path, tetrahedron(0.0, 1e300)).is_err());
    drop(PendingWrite::new(&path, tetrahedron(0.0, 1.0), &WriteOptions::new()).unwrap());
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_permissions_and_the_links_to_it() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file.stl", "link.stl"].map(|name| folder.path().join(name));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    write(&link, tetrahedron(0.0, 1.0)).unwrap();
    let metadata = fs::metadata(&file).unwrap();
    assert_eq!((metadata.len(), metadata.permissions().mode() & 0o777), (284, 0o640));
    assert!(link.is_symlink());
}

#[test]
fn the_signature_outranks_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("MESH.OBJ");
    assert_eq!(Format::from_path(&path), Some(Format::Obj));
    for format in [Format::Ply, Format::Stl] {
        write_with(&path, tetrahedron(0.0, 1.0), &options(format)).unwrap();
        assert_eq!(batten_io::read(&path).unwrap().mesh().unwrap().faces().len(), 4);
    }
}

#[test]
fn colours_of_materials_go_in_a_second_file() {
    let folder = tempfile::tempdir().unwrap();
    let material = Material::new("red glass").with_colour(Colour::rgba(1.0, 0.1, 0.0, 0.5));
    let parts = vec![Part::new("side", 1..2).with_material(material)];
    let mesh = tetrahedron(0.0, 1.0).with_parts(parts).unwrap();
    let path = folder.path().join("my part.obj");
    write(&path, &mesh).unwrap();
    assert_eq!(batten_io::read(&path).unwrap().mesh(), Some(&mesh));
    let (materials, _) = tobj::load_mtl(path.with_extension("mtl")).unwrap();
    assert_eq!(materials[0].diffuse, Some([1.0, 0.1, 0.0]));
}

#[test]
fn a_material_file_may_have_comments_and_transparency() {
    let folder = tempfile::tempdir().unwrap();
    let [obj, mtl] = ["a.obj", "a.mtl"].map(|name| folder.path().join(name));
    fs::write(mtl, "\u{feff}NEWMTL glass\t# clear\rKd .5 1. 0 # green\rTr 0.75\r").unwrap();
    fs::write(&obj, "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl glass\nf 1 2 3").unwrap();
    let mesh = batten_io::read(obj).unwrap().into_mesh().unwrap();
    let colour = mesh.parts()[0].material().unwrap().colour();
    assert_eq!(colour, Some(Colour::rgba(0.5, 1.0, 0.0, 0.25)));
}

#[test]
fn a_format_that_cannot_hold_the_content_names_one_that_can() {
    let refusal =
        |text: &str, options| write_to(Vec::new(), read(text), &options).unwrap_err().to_string();
    assert!(refusal("v 0 0 0\nv 1 0 0\nl 1 2", options(Format::Stl)).contains("use .obj"));
    assert!(refusal("v 0 0 0", options(Format::Stl)).contains(".ply"));
    let patch = "1\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 0";
    assert!(refusal(patch, options(Format::Ply).with_exact(true)).contains("tessellate"));
}

#[test]
fn surfaces_are_tessellated_on_the_way_to_a_mesh_format() {
    let patch = read("1\n1 2\n0 0 0\n1 0 2\n2 0 0\n0 1 0\n1 1 2\n2 1 0\n");
    let fine = options(Format::Stl).with_tolerance(Tolerance::distance(1e-4));
    // The length of the parabola z = x (2 − x) from 0 to 2.
    let area = 5f64.sqrt() + 2f64.asinh() / 2.0;
    assert!((read_mesh(written(&patch, &fine).0).area() - area).abs() < 1e-3);
}

#[test]
fn an_empty_solid_is_not_written() {
    for format in [Format::Stl, Format::Step, Format::Iges, Format::Obj] {
        let error = batten_io::write_to(
            Vec::new(),
            batten_surfaces::Shell::empty(),
            &crate::options(format),
        );
        assert!(error.unwrap_err().to_string().contains("empty"), "{format}");
    }
}
