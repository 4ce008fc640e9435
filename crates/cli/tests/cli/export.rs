//! Outputs for CAD programs, cutters and slicers.

use crate::Folder;

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

#[test]
fn surfaces_stay_exact_beside_a_mesh() {
    let folder = Folder::new();
    folder.run("convert data/can.obj -o a.step -o a.igs --units cm");
    let report =
        folder.json("tessellate data/can.obj -o b.stp -o b.iges -o b.glb -o b.3mf --units cm");
    assert_eq!(report["closed"], true);
    assert!(text(&folder, "a.step").contains("SI_UNIT(.CENTI.,.METRE.)"));
    assert!(folder.read("a.step") == folder.read("b.stp"));
    assert!(folder.read("a.igs") == folder.read("b.iges"));
}

#[test]
fn dxf_has_splines_unless_arcs_are_asked_for() {
    let folder = Folder::new();
    folder.run("fit data/section.csv -o spline.dxf -o curve.obj");
    folder.run("convert curve.obj -o arcs.dxf --arcs 0.01");
    folder.run("tessellate curve.obj -o same.dxf --tolerance 0.01");
    assert!(text(&folder, "spline.dxf").contains("\nSPLINE\n"));
    assert!(text(&folder, "arcs.dxf").contains("\nLWPOLYLINE\n"));
    assert!(folder.read("arcs.dxf") == folder.read("same.dxf"));
}

#[test]
fn a_wrong_format_is_refused_with_advice_and_no_file() {
    let folder = Folder::new();
    folder.assert_fails("convert data/cages/cube.obj -o a.obj -o a.step", 1, "subdividing");
    folder.assert_fails("convert data/can.obj -o a.glb", 1, "tessellate");
    folder.assert_fails("convert data/can.obj -o a.gltf", 2, ".glb");
    folder.assert_fails("convert data/can.obj -o a.step --units furlong", 2, "mm, cm, m, in");
    assert_eq!(folder.file_count(), 0);
}
