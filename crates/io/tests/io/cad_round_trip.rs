//! What Batten writes reads back the same.

use batten_curves::NurbsCurve;
use batten_io::{Format, ReadOptions, Units};
use batten_surfaces::{
    Axis, Face, Model, ModelPart, NodeKind, Shell, Transform, cone, cuboid, cylinder, extrude,
    frustum, revolve, sphere, thicken, torus,
};
use nalgebra::Vector3;

use crate::cad::assert_near;
use crate::{options, point, read, read_as, written};

#[test]
fn solids_and_sheets_keep_their_faces_measures_names_and_colours() {
    [Format::Step, Format::Iges].into_iter().for_each(assert_parts_return);
}

fn assert_parts_return(format: Format) {
    let blob =
        [point(1.0, 0.0, 0.0), point(3.0, 0.0, 0.0), point(4.0, 0.0, 2.0), point(2.0, 0.0, 1.0)];
    let blob = NurbsCurve::periodic(3, &blob).unwrap();
    let shells = [
        cuboid(Vector3::new(1.0, 2.0, 3.0)),
        sphere(2.0),
        torus(3.0, 1.0),
        cylinder(1.0, 2.0).and_then(|can| can.stretched(Vector3::new(1.0, 2.0, 1.0))),
        cone(1.0, 2.0).and_then(|cone| cone.rotated(Axis::X, 1.0)),
        frustum(2.0, 1.0, 1.0),
        revolve(&blob, Axis::Z),
        extrude(&blob, Vector3::y()),
        Face::planar(&blob, &[]).and_then(|face| extrude(&face, Vector3::new(1.0, 1.0, 0.0))),
        sphere(2.0).and_then(|ball| thicken(&ball, 0.5, 1e-6)),
    ];
    let part = |(i, shell): (usize, Result<Shell, _>)| {
        let shell = shell.unwrap();
        let has_several = shell.faces().len() > 1;
        let shell =
            shell.with_face_colours(|face| (has_several && face == 1).then_some([0.25, 0.0, 0.75]));
        ModelPart::new(format!("Gehäuse's \\U+0041 😀 ({i}')"), shell).with_colour([
            0.1 * i as f64,
            0.5,
            1.0,
        ])
    };
    let model = Model::new(shells.into_iter().enumerate().map(part).collect());
    let (file, _) = written(&model, &options(format).with_units(Units::Inches));
    let back = read_as(file, &ReadOptions::new().with_units(Units::Inches)).unwrap();
    assert_eq!(
        (back.model().unwrap().parts().len(), back.warnings()),
        (model.parts().len(), &[][..])
    );
    for (before, after) in model.parts().iter().zip(back.model().unwrap().parts()) {
        assert_eq!((before.name(), colours(before)), (after.name(), colours(after)));
        let (before, after) = (before.shell(), after.shell());
        assert_eq!(
            (before.faces().len(), before.is_closed()),
            (after.faces().len(), after.is_closed())
        );
        assert_near(after.area(), before.area());
        if before.is_closed() {
            assert_near(after.volume().unwrap(), before.volume().unwrap());
        }
    }
}

/// The part's colour and that of each face, in thousandths, in order.
fn colours(part: &ModelPart) -> Vec<Option<[i32; 3]>> {
    let faces = part.shell().faces().iter().map(|face| face.colour().or(part.colour()));
    let rounded = |colour: [f64; 3]| colour.map(|channel| (1000.0 * channel).round() as i32);
    let mut colours: Vec<_> =
        faces.chain([part.colour()]).map(|colour| colour.map(rounded)).collect();
    colours.sort_unstable();
    colours
}

#[test]
fn step_keeps_the_tree_and_the_instances() {
    let peg = Model::new(vec![ModelPart::new(
        "peg",
        cone(1.0, 2.0).unwrap().translated(Vector3::x() * 5.0).unwrap(),
    )]);
    let turned = |model: &Model, axis: Axis| {
        let copies = [0.5, 2.0].map(|angle| model.placed(&axis.rotation(angle)).unwrap());
        Model::new(copies.iter().flat_map(Model::parts).cloned().collect())
    };
    let model = turned(&turned(&peg, Axis::Z).grouped("pair"), Axis::Y).grouped("all");
    let (file, _) = written(&model, &options(Format::Step).with_up(batten_io::Up::Y));
    let back =
        read_as(file, &ReadOptions::new().with_up(batten_io::Up::Y)).unwrap().into_model().unwrap();
    assert_eq!(back.originals(), [0; 4]);
    let [all] = &back.tree()[..] else { panic!("not one root") };
    assert!(
        all.name() == "all"
            && matches!(all.kind(), NodeKind::Group(pairs) if pairs.len() == 2 && pairs[1].name() == "pair")
    );
    for (before, after) in model.parts().iter().zip(back.parts()) {
        let is_there = |vertex| {
            after.shell().vertices().iter().any(|other| nalgebra::distance(other, vertex) < 1e-9)
        };
        assert!(before.shell().vertices().iter().all(is_there));
    }
}

#[test]
fn curves_keep_their_shape() {
    let arc = NurbsCurve::arc(point(1.0, 2.0, 3.0), 2.0, 0.5, 4.0).unwrap();
    for format in [Format::Step, Format::Iges] {
        let back = read(written(&arc, &options(format)).0);
        assert_near(back.curves()[0].length(), 8.0);
        assert!((back.curves()[0].start() - arc.start()).norm() < 1e-12);
    }
}
