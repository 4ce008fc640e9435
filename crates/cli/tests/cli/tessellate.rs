use std::f64::consts::{FRAC_PI_2, PI};

use crate::Folder;

#[test]
fn the_can_is_a_closed_solid_in_every_format() {
    let folder = Folder::new();
    folder.run("tessellate data/can.obj -o a.obj -o a.ply -o a.stl --tolerance 0.001");
    for name in ["a.obj", "a.ply", "a.stl"] {
        let info = folder.json(&format!("info {name}"));
        assert_eq!(info["closed"], true, "{name}");
        // The radius is 0.5 and the height 2, so the side's area is 2π.
        assert!((info["volume"].as_f64().unwrap() - FRAC_PI_2).abs() < 2.0 * PI * 0.001);
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let folder = Folder::new();
    let [one, three] = [1, 3].map(|threads| {
        folder.run(&format!("tessellate data/torus.obj -o a.obj -t 0.001 --threads {threads}"));
        folder.read("a.obj")
    });
    assert!(one == three);
}

#[test]
fn a_grid_has_the_points_asked_for() {
    let report = Folder::new().json("tessellate data/saddle.obj -o a.obj --grid 5 --quads");
    assert_eq!((&report["vertices"], &report["faces"]), (&25.into(), &16.into()));
}

#[test]
fn curves_become_polylines() {
    let folder = Folder::new();
    folder.write(
        "arc.obj",
        "v 1 0 0\nv 1 1 0 0.7071067811865476\nv 0 1 0\n\
         cstype rat bezier\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend\n",
    );
    folder.run("tessellate arc.obj -o a.obj --tolerance 1e-4");
    let shortfall = FRAC_PI_2 - folder.json("info a.obj")["polyline_length"].as_f64().unwrap();
    // A chord with sagitta s is shorter than its arc of the unit circle by the share s / 3.
    assert!(0.0 < shortfall && shortfall < FRAC_PI_2 * 1e-4 / 3.0, "{shortfall}");
}

#[test]
fn the_default_tolerance_is_printed() {
    let summary = Folder::new().run("tessellate data/sphere.obj -o a.stl").stdout;
    assert!(String::from_utf8(summary).unwrap().contains("tolerance 0.0007 (the default"));
}

#[test]
fn refusals_say_what_would_work() {
    let folder = Folder::new();
    folder.assert_fails("tessellate data/sphere.obj -o a.stl --tolerance -1", 2, "above 0");
    folder.assert_fails("tessellate data/sphere.obj -o a.stl --grid 99999", 1, "--max-triangles");
    folder.assert_fails("convert data/sphere.obj -o a.stl", 1, "tessellate");
    assert_eq!(folder.file_count(), 0);
}
