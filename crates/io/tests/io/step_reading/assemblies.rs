//! Products, instances, units, names and colours.

use batten_io::Units;
use batten_surfaces::{Model, ModelNode, NodeKind};
use nalgebra::Point3;

use super::draft::Product;
use super::*;

/// A cube of side 2 about the origin.
fn cube(draft: &Draft, name: &str) -> Product {
    draft.product(name, &[&draft.solid(&draft.cube_faces(1.0))])
}

fn model(draft: &Draft) -> Model {
    read(draft.text()).into_model().unwrap()
}

fn centres(model: &Model) -> Vec<[f64; 3]> {
    let centre = |corners: &[Point3<f64>]| {
        [0, 1, 2].map(|k| {
            (corners.iter().map(|corner| corner[k]).sum::<f64>() * 1e6 / 8.0).round() / 1e6
        })
    };
    model.parts().iter().map(|part| centre(part.shell().vertices())).collect()
}

fn outline(nodes: &[ModelNode]) -> String {
    let node = |node: &ModelNode| match node.kind() {
        NodeKind::Group(children) => format!("{}({})", node.name(), outline(children)),
        _ => node.name().into(),
    };
    nodes.iter().map(node).collect::<Vec<_>>().join(" ")
}

#[test]
fn instances_share_their_shell_and_keep_the_tree() {
    let draft = Draft::default();
    let (nut, pair, frame) =
        (cube(&draft, "nut"), draft.product("pair", &[]), draft.product("frame", &[]));
    draft.place(&nut, &pair, [5.0, 0.0, 0.0]);
    draft.place(&nut, &pair, [9.0, 0.0, 0.0]);
    draft.place(&pair, &frame, ORIGIN);
    let turned =
        draft.relationship(&pair.shape, &frame.shape, &draft.placement([0.0, 0.0, 7.0], Z, Y));
    draft.place_by(&turned, &pair, &frame);
    let model = model(&draft);
    assert_eq!(outline(&model.tree()), "frame(pair(nut nut) pair(nut nut))");
    assert_eq!(
        centres(&model),
        [[5.0, 0.0, 0.0], [9.0, 0.0, 0.0], [0.0, 5.0, 7.0], [0.0, 9.0, 7.0]]
    );
    assert!(model.parts().iter().all(|part| part.shares_shell_with(&model.parts()[0])));
}

#[test]
fn a_relationship_may_be_stated_from_the_parent() {
    let draft = Draft::default();
    let (nut, frame) = (cube(&draft, "nut"), draft.product("frame", &[]));
    let reversed =
        draft.relationship(&frame.shape, &nut.shape, &draft.placement([3.0, 0.0, 0.0], Z, X));
    draft.place_by(&reversed, &nut, &frame);
    // With no relationship at all, it stays where it was modelled.
    draft.usage(&nut, &frame);
    assert_eq!(centres(&model(&draft)), [[-3.0, 0.0, 0.0], ORIGIN]);
}

#[test]
fn a_mapped_item_is_an_instance_and_may_scale_and_mirror() {
    let draft = Draft::default();
    let nut = cube(&draft, "nut");
    let source =
        draft.add(format!("REPRESENTATION_MAP({},{})", draft.placement(Y, Z, X), nut.shape));
    let (down, origin) = (draft.direction([0.0, -1.0, 0.0]), draft.point([0.0, 0.0, 9.0]));
    let operator =
        draft.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,{down},{origin},2.,$)"));
    let [moved, scaled] = [draft.placement(X, Z, X), operator]
        .map(|to| draft.add(format!("MAPPED_ITEM('',{source},{to})")));
    let frame = draft.product("frame", &[&moved, &scaled]);
    draft.usage(&nut, &frame);
    // The first instance again, stated the other way.
    draft.place(&nut, &frame, [1.0, -1.0, 0.0]);
    let model = model(&draft);
    assert_eq!(outline(&model.tree()), "frame(nut nut)");
    assert_eq!(centres(&model), [[0.0, 2.0, 9.0], [1.0, -1.0, 0.0]]);
    assert_near(model.parts()[0].shell().volume().unwrap(), 64.0);
}

#[test]
fn each_representation_has_its_own_units() {
    let draft = Draft::default();
    let nut =
        draft.product_in("nut", &[&draft.solid(&draft.cube_faces(0.5))], &draft.context(25.4, 1.0));
    let frame = draft.product_in(
        "frame",
        &[&draft.solid(&draft.cube_faces(0.01))],
        &draft.context(1000.0, 1.0),
    );
    draft.place(&nut, &frame, [0.254, 0.0, 0.0]);
    assert_eq!(centres(&model(&draft))[1], [254.0, 0.0, 0.0]);
    assert_eq!(read(draft.text()).file_units(), ["in", "m"]);

    let inches = read_as(draft.text(), &ReadOptions::new().with_units(Units::Inches)).unwrap();
    assert_eq!(centres(inches.model().unwrap())[1], [10.0, 0.0, 0.0]);
    assert_near(inches.model().unwrap().parts()[1].shell().volume().unwrap(), 1.0);
}

#[test]
fn a_product_gathers_the_representations_that_are_tied_to_it() {
    let draft = Draft::default();
    let (part, context) = (draft.product("part", &[]), draft.context(1.0, 1.0));
    let named = draft
        .add(format!("MANIFOLD_SOLID_BREP('core',{})", draft.closed_shell(&draft.cube_faces(1.0))));
    let [a, b] = [named, draft.can()].map(|body| draft.representation(&[&body], &context));
    draft.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{},{a})", part.shape));
    draft.add(format!("SHAPE_REPRESENTATION_RELATIONSHIP('','',{b},{a})"));
    assert_eq!(outline(&model(&draft).tree()), "part(core part)");
}

#[test]
fn bodies_faces_and_instances_have_colours() {
    let draft = Draft::default();
    let faces = draft.cube_faces(1.0);
    let solid = draft.solid(&faces);
    let (nut, frame) = (draft.product("nut", &[&solid]), draft.product("frame", &[]));
    draft.place(&nut, &frame, ORIGIN);
    let second = draft.place(&nut, &frame, [5.0, 0.0, 0.0]);
    let [grey, red, blue] = [
        "COLOUR_RGB('',0.5,0.5,0.5)",
        "DRAUGHTING_PRE_DEFINED_COLOUR('red')",
        "COLOUR_RGB('',0.,0.,1.)",
    ]
    .map(|colour| draft.styles(colour));
    let base = draft.add(format!("STYLED_ITEM('',{grey},{solid})"));
    draft.add(format!("OVER_RIDING_STYLED_ITEM('',{red},{},{base})", faces[2]));
    draft.add(format!("STYLED_ITEM('',{blue},{})", faces[2]));
    draft.add(format!(
        "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',{blue},{},{base},({second}))",
        nut.shape
    ));
    draft.add(format!("STYLED_ITEM('',(#9999),{})", faces[3]));

    let content = read(draft.text());
    let parts = content.model().unwrap().parts();
    assert_eq!([parts[0].colour(), parts[1].colour()], [Some([0.5; 3]), Some(Z)]);
    let colours: Vec<_> = parts[0].shell().faces().iter().map(|face| face.colour()).collect();
    assert_eq!(colours, [None, None, Some(X), None, None, None]);
    crate::assert_warns(content.warnings(), "#9999");
}
