//! Pieces, cavities, and what is inside.

use std::f64::consts::PI;

use batten_surfaces::{Axis, Shell, Transform, cuboid, cylinder, sphere, torus};
use nalgebra::{Point3, Vector3};

use crate::{assert_volume, p, refusal};

fn balls(radii: &[f64]) -> Shell {
    Shell::joined(radii.iter().map(|&radius| sphere(radius).unwrap()), None).unwrap()
}

#[test]
fn a_closed_piece_in_another_is_a_cavity() {
    let hollow = balls(&[8.0, 10.0]);
    assert_volume(&hollow, 4.0 / 3.0 * PI * 488.0, 1e-9);
    assert_volume(&hollow.mirrored(Axis::X).unwrap(), 4.0 / 3.0 * PI * 488.0, 1e-9);
    let [body] = &hollow.bodies()[..] else { panic!("not one body") };
    assert_eq!((body.outer(), body.cavities()), (&[1][..], &[vec![0]][..]));
    assert_volume(&hollow.subset(&[0]).unwrap(), 4.0 / 3.0 * PI * 512.0, 1e-9);

    let nested = balls(&[2.0, 4.0, 1.0, 3.0, 0.5]);
    assert_volume(&nested, 4.0 / 3.0 * PI * (64.0 - 27.0 + 8.0 - 1.0 + 0.125), 1e-9);
    assert_eq!(
        nested.bodies().iter().map(|body| body.cavities().len()).collect::<Vec<_>>(),
        [1, 1, 0]
    );
}

#[test]
fn a_very_thin_wall_still_has_its_cavity() {
    assert_volume(&balls(&[10.0, 9.999]), 4.0 / 3.0 * PI * (1000.0 - 9.999_f64.powi(3)), 1e-6);
}

#[test]
fn pieces_that_cross_or_only_share_a_box_are_solids() {
    let crossing = sphere(1.0).unwrap().translated(Vector3::new(1.0, 1.0, 0.3)).unwrap();
    for other in [sphere(2.0), torus(4.0, 1.2)] {
        let both = Shell::joined([other.unwrap(), crossing.clone()], None).unwrap();
        assert!(matches!(&both.bodies()[..], [a, b] if a.is_closed() && b.is_closed()));
    }
}

#[test]
fn points_are_inside_as_the_equations_say() {
    type Depth = fn(Point3<f64>) -> f64;
    let block = cuboid(Vector3::repeat(2.0)).unwrap();
    let block = block.translated(-block.control_bounds()[0].coords).unwrap();
    let solids: [(Shell, Depth); 4] = [
        (balls(&[2.5, 1.5]), |at| 0.5 - (at.coords.norm() - 2.0).abs()),
        (torus(2.0, 0.8).unwrap(), |at| 0.8 - (at.xy().coords.norm() - 2.0).hypot(at.z)),
        (cylinder(2.0, 1.5).unwrap(), |at| (2.0 - at.xy().coords.norm()).min(at.z).min(1.5 - at.z)),
        (block, |at| 1.0 - (at - p(1.0, 1.0, 1.0)).amax()),
    ];
    // The lattice lies in the planes of seams and faces, and on the axes through poles.
    let lattice =
        (0..343).map(|k| Point3::from([k % 7, k / 7 % 7, k / 49].map(|i| f64::from(i - 3))));
    for (solid, depth) in &solids {
        for point in lattice.clone().flat_map(|point| [point, 0.6 * point]) {
            if depth(point).abs() > 1e-3 {
                assert_eq!(solid.contains(point).unwrap(), depth(point) > 0.0, "{point}");
            }
        }
    }
    refusal(solids[3].0.subset(&[0, 1]).unwrap().contains(Point3::origin()), "open");
}
