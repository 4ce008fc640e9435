//! The scripts in `examples/` and in the manual.

use std::fs;

use batten_io::WriteOptions;
use batten_mesh::Mesh;
use batten_script::{RunOptions, Script};

use crate::{PROJECT, run};

#[track_caller]
fn assert_solid(name: &str, mesh: &Mesh, parts: usize) {
    let report = mesh.check();
    assert!(report.is_closed() && report.flipped_edges().is_empty(), "{name} is not closed");
    assert!(report.non_manifold_vertices().is_empty(), "{name} is pinched");
    assert!(report.degenerate_faces().is_empty(), "{name} has degenerate triangles");
    assert_eq!(report.components(), parts, "{name}");
    assert!(mesh.volume() > 0.0, "{name} is inside out");
}

#[test]
fn every_model_of_the_gallery_is_a_printable_solid() {
    let manual = fs::read_to_string(format!("{PROJECT}/docs/scripting.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let paths = fs::read_dir(format!("{PROJECT}/examples")).unwrap().map(|e| e.unwrap().path());
    let scripts: Vec<_> = paths.filter(|path| path.extension() == Some("rhai".as_ref())).collect();
    assert!(scripts.len() >= 9);
    for path in scripts {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(manual.contains(name), "the manual does not list {name}");
        let outcome = Script::read(&path).and_then(|script| script.run(&RunOptions::new()));
        let outcome = outcome.unwrap_or_else(|error| panic!("{error}"));
        assert!(outcome.warnings().is_empty() && !outcome.parameters().is_empty(), "{name}");

        let exact = outcome.into_content().unwrap();
        let parts = exact.model().unwrap().parts();
        let count = if name == "bolt.rhai" { 2 } else { 1 };
        assert_eq!(parts.len(), count, "the parts of {name}");
        let volume: f64 = parts.iter().map(|part| part.shell().volume().unwrap()).sum();
        let meshed = exact.tessellated(&WriteOptions::new()).unwrap();
        let (mesh, tolerance) = (meshed.mesh().unwrap(), meshed.tolerance().unwrap());
        assert_solid(name, mesh, count);
        assert!((mesh.volume() - volume).abs() <= tolerance * mesh.area(), "{name}");

        let stl = folder.path().join("model.stl");
        batten_io::write(&stl, &meshed).unwrap();
        assert_solid(name, batten_io::read(&stl).unwrap().mesh().unwrap(), count);
    }
}

#[test]
fn the_scripts_of_the_manual_run() {
    let mut count = 0;
    for page in [
        "README.md",
        "docs/scripting.md",
        "docs/booleans.md",
        "docs/finishing.md",
        "docs/sketches.md",
    ] {
        let text = fs::read_to_string(format!("{PROJECT}/{page}")).unwrap();
        for block in text.split("```rhai\n").skip(1) {
            let outcome = run(block.split_once("```").unwrap().0);
            let outcome = outcome.unwrap_or_else(|error| panic!("{page}: {error}"));
            assert!(outcome.warnings().is_empty(), "{block}");
            outcome.into_content().unwrap().tessellated(&WriteOptions::new()).unwrap();
            count += 1;
        }
    }
    assert!(count >= 5);
}
