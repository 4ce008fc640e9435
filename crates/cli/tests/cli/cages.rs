//! Cages as people export them.

use super::Folder;

const TETRAHEDRON: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n";

#[test]
fn the_command_and_a_script_repair_a_cage_alike() {
    let folder = Folder::new();
    let faces = "f 1 3 2 2\nf 1 2 4 4\nf 2 3 4 4\nf 4 4 1 3\nv 3 0 0\nv 3 0 0\nv 3 0 0\nf 5 6 7\n";
    folder.write("cage.obj", &format!("{TETRAHEDRON}{faces}"));
    folder.write("cage.rhai", r#"subdivide(read("cage.obj"))"#);
    let command = folder.json("subdivide cage.obj -o a.obj");
    let script = folder.json("run cage.rhai -o b.obj");
    assert_eq!(command["closed"], true);
    assert_eq!(folder.read("a.obj"), folder.read("b.obj"));
    for report in [command, script] {
        let warnings = report["warnings"].to_string();
        for said in ["no area, first face 4", "repeated corners of 4 faces", "turned 1 face"] {
            assert!(warnings.contains(said), "{warnings}");
        }
    }
    folder.run("subdivide cage.obj -o a.step -s catmull-clark --boundary keep");
    let step = String::from_utf8(folder.read("a.step")).unwrap();
    assert_eq!(step.matches("MANIFOLD_SOLID_BREP").count(), 1);
}

#[test]
fn a_piece_wound_inward_is_a_cavity() {
    let folder = Folder::new();
    let inner =
        "v .2 .2 .2\nv .4 .2 .2\nv .2 .4 .2\nv .2 .2 .4\nf 5 6 7\nf 5 8 6\nf 6 8 7\nf 7 8 5\n";
    folder.write("cage.obj", &format!("{TETRAHEDRON}f 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n{inner}"));
    folder.run("subdivide cage.obj -o a.step -s catmull-clark");
    let step = String::from_utf8(folder.read("a.step")).unwrap();
    let count = |entity| step.matches(entity).count();
    assert_eq!((count("BREP_WITH_VOIDS"), count("MANIFOLD_SOLID_BREP")), (1, 0));
}
