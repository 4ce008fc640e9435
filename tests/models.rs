//! The surfaces in `data/`, from file to mesh.

use std::f64::consts::PI;

use batten::prelude::*;

fn mesh(name: &str, distance: f64) -> Mesh {
    let content = batten::io::read(format!("data/{name}.obj")).unwrap();
    let mesh = tessellate(content.model().unwrap(), Tolerance::distance(distance)).unwrap();
    let report = mesh.check();
    assert!(report.degenerate_faces().is_empty(), "{name}");
    assert!(report.non_manifold_edges().is_empty() && report.flipped_edges().is_empty(), "{name}");
    mesh
}

#[test]
fn closed_models_have_their_volumes() {
    let torus = 2.0 * PI * PI * 0.09;
    for (name, volume) in
        [("sphere", 4.0 * PI / 3.0), ("torus", torus), ("far-torus", torus), ("can", PI / 2.0)]
    {
        for distance in [0.01, 0.001] {
            let mesh = mesh(name, distance);
            assert!(mesh.check().is_closed(), "{name}");
            assert!((mesh.volume() - volume).abs() <= distance * mesh.area(), "{name}");
        }
    }
}

#[test]
fn sheets_have_one_border() {
    for name in ["saddle", "waves", "spike", "weights", "crease", "quilt"] {
        for distance in [10.0, 0.01, 0.001] {
            assert_eq!(mesh(name, distance).check().border_loops(), 1, "{name} at {distance}");
        }
    }
}
