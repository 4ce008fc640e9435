//! Each kind of body and of topology.

use batten_io::Up;

use super::*;
use crate::assert_warns;

#[test]
fn a_solid_may_have_voids() {
    let draft = Draft::default();
    let [outer, inner] = [2.0, 1.0].map(|half| draft.closed_shell(&draft.cube_faces(half)));
    let void = draft.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},.F.)"));
    assert_solid(&draft.file(&draft.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"))), 56.0);
}

#[test]
fn a_faceted_body_shares_the_sides_of_its_polygons() {
    let draft = Draft::default();
    let face = |(side, (mut corners, normal)): (usize, ([[f64; 3]; 4], _))| {
        let sense = if side % 2 == 0 { 'T' } else { 'F' };
        if sense == 'F' {
            corners.reverse();
        }
        let polygon = draft.add(format!("POLY_LOOP('',{})", draft.points(&corners)));
        let bound = draft.add(format!("FACE_OUTER_BOUND('',{polygon},.{sense}.)"));
        let plane =
            draft.add(format!("PLANE('',{})", draft.placement(corners[0], normal, [1.0; 3])));
        draft.add(if side < 3 {
            format!("FACE_SURFACE('',({bound}),{plane},.T.)")
        } else {
            format!("FACE('',({bound}))")
        })
    };
    let shell =
        draft.closed_shell(&Draft::cube_sides(1.0).enumerate().map(face).collect::<Vec<_>>());
    let file = draft.file(&draft.add(format!("FACETED_BREP('',{shell})")));
    assert_solid(&file, 8.0);
    assert_eq!((only_shell(&read(&file)).edges().len(), read(&file).warnings()), (12, &[][..]));
}

#[test]
fn oriented_faces_and_shells_turn_a_sheet_over() {
    for (face_sense, shell_sense, up) in
        [('T', 'T', 1.0), ('F', 'T', -1.0), ('T', 'F', -1.0), ('F', 'F', 1.0)]
    {
        let draft = Draft::default();
        let face = draft.cap(&draft.ring(1.0, 0.0), 0.0, true);
        let face = draft.add(format!("ORIENTED_FACE('',*,{face},.{face_sense}.)"));
        let shell = draft.add(format!("OPEN_SHELL('',({face}))"));
        let shell = draft.add(format!("ORIENTED_OPEN_SHELL('',*,{shell},.{shell_sense}.)"));
        let content =
            read(draft.file(&draft.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))));
        let mesh = tessellate(&only_shell(&content), Tolerance::distance(0.1)).unwrap();
        assert_eq!(mesh.face_normal(0).unwrap().z, up);
    }
}

#[test]
fn the_outer_loop_need_not_be_first_or_marked() {
    let draft = Draft::default();
    let [hole, rim] = [(1.0, false), (2.0, true)]
        .map(|(radius, way)| draft.bound(&[(draft.ring(radius, 0.0), way)]));
    let washer = draft.face(&draft.upright("PLANE", 0.0, ""), &[hole, rim], true);
    let file = draft.file(&draft.sheet(&[washer]));
    for file in [file.replace("FACE_BOUND", "FACE_OUTER_BOUND"), file] {
        assert_near(only_shell(&read(file)).area(), 3.0 * std::f64::consts::PI);
    }
}

#[test]
fn the_file_s_topology_holds_across_a_gap() {
    let draft = Draft::default();
    let wall = draft.upright("CYLINDRICAL_SURFACE", 0.0, "2.01");
    let shell = only_shell(&read(draft.file(&draft.drum(&wall, [(2.0, 0.0), (2.0, 3.0)], true))));
    assert!((0.0099..0.021).contains(&shell.widest_gap()), "{}", shell.widest_gap());
    assert!(tessellate(&shell, Tolerance::distance(1e-3)).unwrap().check().is_closed());
}

#[test]
fn a_solid_whose_faces_have_edges_of_their_own_is_sewn() {
    let draft = Draft::default();
    let rims = [(draft.ring(2.0, 0.0), true), (draft.ring(2.0, 3.0), false)]
        .map(|rim| draft.bound(&[rim]));
    let wall = draft.face(&draft.upright("CYLINDRICAL_SURFACE", 0.0, "2."), &rims, true);
    let [bottom, top] =
        [0.0, 3.0].map(|height| draft.cap(&draft.ring(2.0, height), height, height > 0.0));
    let file = draft.file(&draft.solid(&[wall, bottom, top]));
    assert_solid(&file, 12.0 * std::f64::consts::PI);
    assert_warns(read(file).warnings(), "it was sewn");
}

#[test]
fn tessellated_bodies_are_meshes() {
    let draft = Draft::default();
    let list = || {
        draft.add("COORDINATES_LIST('',5,((9.,9.,9.),(0.,0.,0.),(6.,0.,0.),(0.,6.,0.),(0.,0.,6.)))")
    };
    let faces = [
        format!("TRIANGULATED_FACE('',{},3,((0.,0.,-1.)),$,(2,4,3),((1,2,3)))", list()),
        format!("COMPLEX_TRIANGULATED_FACE('',{},5,(),$,(),((2,3,5,4,4)),((2,5,4)))", list()),
    ];
    let solid = draft
        .add(format!("TESSELLATED_SOLID('',({}),$)", faces.map(|face| draft.add(face)).join(",")));
    draft.add(format!("STYLED_ITEM('',{},{solid})", draft.styles("COLOUR_RGB('',1.,0.5,0.)")));
    draft.product_in("corner", &[&solid], &draft.context(10.0, 1.0));
    let mesh = read(draft.text()).into_mesh().unwrap();
    assert_near(mesh.volume(), 36_000.0);
    assert!(mesh.check().is_closed() && mesh.faces().len() == 4);
    let part = &mesh.parts()[0];
    assert_eq!((part.name(), part.material().unwrap().name()), ("corner", "colour_ff8000"));
    assert!(
        refusal(&draft.text().replace("(2,4,3)", "(2,4,6)"))
            .to_string()
            .contains("no point 6 among 5")
    );

    // Beside the exact body, its triangles are not read.
    let draft = Draft::default();
    let list = draft.add("COORDINATES_LIST('',3,((0.,0.,0.),(6.,0.,0.),(0.,6.,0.)))");
    draft.product(
        "both",
        &[
            &draft.can(),
            &draft.add(format!("TRIANGULATED_SURFACE_SET('',{list},3,(),(),((1,2,3)))")),
        ],
    );
    assert!(read(draft.text()).mesh().is_none());
}

#[test]
fn a_body_needs_no_product() {
    let draft = Draft::default();
    let cube = draft.solid(&draft.cube_faces(1.0));
    assert_solid(&draft.text(), 8.0);
    assert_warns(read(draft.text()).warnings(), "no unit of length");
    draft.representation(&[&cube], &draft.context(10.0, 1.0));
    assert_solid(&draft.text(), 8000.0);
    // Beside a product it is a leftover.
    assert_warns(read(draft.file(&draft.can())).warnings(), &format!("1, from {cube}"));
}

#[test]
fn what_is_not_shape_is_reported_once() {
    let draft = Draft::default();
    for _ in 0..3 {
        draft.add("PRESENTATION_LAYER_ASSIGNMENT('','',(#9999))");
        draft.add("(GEOMETRIC_TOLERANCE('','',#9999,#9999)POSITION_TOLERANCE())");
    }
    assert_eq!(
        read(draft.file(&draft.can())).warnings(),
        ["what is not shape is passed over: annotations, layers"]
    );
}

#[test]
fn y_may_be_up() {
    let draft = Draft::default();
    let content = read_as(draft.file(&draft.can()), &ReadOptions::new().with_up(Up::Y)).unwrap();
    assert!(only_shell(&content).vertices().iter().any(|vertex| vertex.y == -3.0));
}
