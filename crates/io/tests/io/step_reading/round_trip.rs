//! What Batten writes reads back the same.

use batten_curves::NurbsCurve;
use batten_io::{Format, Units};
use batten_surfaces::{
    Axis, Face, Model, ModelPart, Transform, cone, cuboid, cylinder, extrude, frustum, revolve,
    sphere, thicken, torus,
};
use nalgebra::Vector3;

use super::*;
use crate::{options, point, written};

#[test]
fn solids_and_sheets_keep_their_faces_measures_names_and_colours() {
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
        ModelPart::new(format!("Gehäuse's \\ {i}"), shell.unwrap()).with_colour([
            0.1 * i as f64,
            0.5,
            1.0,
        ])
    };
    let model = Model::new(shells.into_iter().enumerate().map(part).collect());
    let (file, _) = written(&model, &options(Format::Step).with_units(Units::Inches));
    let back = read_as(file, &ReadOptions::new().with_units(Units::Inches)).unwrap();
    assert_eq!(
        (back.model().unwrap().parts().len(), back.warnings()),
        (model.parts().len(), &[][..])
    );
    for (before, after) in model.parts().iter().zip(back.model().unwrap().parts()) {
        assert_eq!((before.name(), before.colour()), (after.name(), after.colour()));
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

#[test]
fn curves_keep_their_shape() {
    let arc = NurbsCurve::arc(point(1.0, 2.0, 3.0), 2.0, 0.5, 4.0).unwrap();
    let back = read(written(&arc, &options(Format::Step)).0);
    assert_near(back.curves()[0].length(), 8.0);
    assert!((back.curves()[0].start() - arc.start()).norm() < 1e-12);
}
