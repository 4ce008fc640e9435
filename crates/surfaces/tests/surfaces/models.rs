//! Instances, groups and colours.

use batten_surfaces::{Axis, Model, ModelPart, NodeKind, Transform, cuboid, extrude};
use nalgebra::{Affine3, Point3, Translation3, Vector3};

use crate::{assert_volume, square};

fn shift(x: f64) -> Affine3<f64> {
    nalgebra::convert(Translation3::new(x, 0.0, 0.0))
}

fn brick() -> ModelPart {
    ModelPart::new("brick", cuboid(Vector3::new(1.0, 2.0, 3.0)).unwrap())
}

#[test]
fn only_a_rigid_motion_shares_the_shell() {
    let (brick, motion) = (brick(), shift(5.0) * Axis::Y.rotation(0.7));
    let moved = brick.placed(&motion).unwrap();
    assert!(moved.shares_shell_with(&brick));
    for (placed, vertex) in moved.shell().vertices().iter().zip(brick.shell().vertices()) {
        assert!((placed - motion * vertex).norm() < 1e-12);
    }
    let mirrored = moved.placed(&Axis::X.reflection()).unwrap();
    assert!(!mirrored.shares_shell_with(&brick));
    assert_volume(mirrored.shell(), 6.0, 1e-12);
    assert_volume(moved.scaled(2.0).unwrap().shell(), 48.0, 1e-12);
}

#[test]
fn a_group_that_is_placed_twice_is_two_nodes() {
    let brick = brick();
    let pair = Model::new(vec![brick.clone(), brick.placed(&shift(2.0)).unwrap()]).grouped("pair");
    let wall = Model::new(
        [10.0, 20.0]
            .iter()
            .flat_map(|&x| pair.placed(&shift(x)).unwrap().parts().to_vec())
            .collect(),
    );
    assert_eq!(wall.originals(), [0; 4]);
    assert_eq!(wall.tree().len(), 2);
    for (node, x) in wall.tree().iter().zip([10.0, 20.0]) {
        let NodeKind::Group(members) = node.kind() else { panic!("not a group") };
        let places =
            [node, &members[0], &members[1]].map(|node| (node.placement() * Point3::origin()).x);
        assert_eq!((node.name(), places), ("pair", [x, 0.0, 2.0]));
    }
}

#[test]
fn face_colours_outlast_transforms_caps_and_splitting() {
    let red = [1.0, 0.0, 0.0];
    let tube = extrude(&square(1.0, 0.0), Vector3::z()).unwrap().with_face_colours(|_| Some(red));
    let block = tube.mirrored(Axis::X).unwrap().capped().unwrap();
    let split = block.split_at_creases(0.01).unwrap().shell;
    let painted = split.faces().iter().filter(|face| face.colour() == Some(red));
    assert_eq!((split.faces().len(), painted.count()), (6, 4));
    assert_volume(&split, 4.0, 1e-12);
}
