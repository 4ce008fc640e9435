use super::Folder;

#[test]
fn cages_and_polylines_are_subdivided() {
    let folder = Folder::new();
    let cut = folder.json("subdivide data/cages/cube.obj -o a.obj --levels 1");
    assert_eq!(
        (&cut["vertices"], &cut["faces"], &cut["closed"]),
        (&24.into(), &26.into(), &true.into())
    );
    let sharp =
        folder.json("subdivide data/cages/cube.obj -o a.ply -s catmull-clark --crease-angle 30");
    assert!((sharp["volume"].as_f64().unwrap() - 8.0).abs() < 1e-12);
    folder.write("square.csv", "1,-1\n1,1\n-1,1\n-1,-1\n");
    folder.run("subdivide square.csv -o b.obj --scheme four-point --closed --levels 1");
    assert!(String::from_utf8(folder.read("b.obj")).unwrap().contains("v 1.25 0"));
}

#[test]
fn a_cage_becomes_nurbs_faces() {
    let folder = Folder::new();
    let command = "subdivide data/cages/stool.obj -s catmull-clark";
    let report = folder.json(&format!("{command} -o exact.obj --exact --tolerance 0.0001"));
    assert!((1e-5..=1e-4).contains(&report["max_distance"].as_f64().unwrap()));
    assert!(report["max_normal_jump_degrees"].as_f64().unwrap() < 0.1);
    let faces = folder.json("tessellate exact.obj -o a.ply --tolerance 0.001");
    let limit = folder.json(&format!("{command} -o b.ply --levels 5 --limit"));
    let [found, expected] = [&faces, &limit].map(|mesh| mesh["volume"].as_f64().unwrap());
    assert!(faces["closed"] == true && (found / expected - 1.0).abs() < 0.005);
    let both = folder.json(&format!("{command} -o a.step -o a.igs -o a.stl --tolerance 0.01"));
    let step = String::from_utf8(folder.read("a.step")).unwrap();
    assert_eq!(step.matches("MANIFOLD_SOLID_BREP").count(), 1);
    assert_eq!(both["surfaces"], step.matches("ADVANCED_FACE").count());
    assert_eq!(both["closed"], true);
    folder.assert_fails(&format!("{command} -o a.obj --exact --levels 2"), 2, "--tolerance");
    folder.assert_fails("subdivide data/cages/cube.obj -o a.obj --exact -s kobbelt", 2, "NURBS");
}

#[test]
fn refusals_name_the_way_on() {
    let folder = Folder::new();
    folder.assert_fails("subdivide data/cages/cube.obj -o a.obj -s loop", 1, "--triangulate");
    folder.assert_fails("subdivide data/cages/cube.obj -o a.obj -l 20", 1, "level that fits is 11");
    folder.assert_fails(
        "subdivide data/cages/cube.obj -o a.obj --tension 0.1",
        2,
        "does not apply",
    );
    folder.write(
        "fin.obj",
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 0 -1 0\nf 1 2 3\nf 2 1 4\nf 1 2 5\n",
    );
    folder.assert_fails("subdivide fin.obj -o a.obj", 1, "--split-non-manifold");
    folder.run("subdivide fin.obj -o a.obj --split-non-manifold");
}

#[track_caller]
fn assert_has_vertex(obj: &[u8], expected: [f64; 3]) {
    let text = String::from_utf8_lossy(obj);
    let mut vertices = text.lines().filter_map(|line| line.strip_prefix("v "));
    let near = |(word, x): (&str, f64)| (word.parse::<f64>().unwrap() - x).abs() < 1e-14;
    assert!(vertices.any(|line| line.split(' ').zip(expected).all(near)), "{text}");
}

#[test]
fn the_default_is_doo_sabin_with_classic_weights() {
    let folder = Folder::new();
    folder.write("quad.obj", "v 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 0\nf 1 2 3 4\n");
    for (flags, height) in [("", 1.0 / 16.0), (" --weights centroid", 1.0 / 8.0)] {
        folder.run(&format!("subdivide quad.obj -o out.obj --levels 1 --boundary drop{flags}"));
        assert_has_vertex(&folder.read("out.obj"), [0.25, 0.25, height]);
    }
}

#[test]
fn four_point_takes_a_point_list() {
    let folder = Folder::new();
    folder.write("square.csv", "1,1\n-1,1\n-1,-1\n1,-1\n");
    folder.run("subdivide square.csv -o out.obj --scheme four-point --closed --levels 1");
    assert_has_vertex(&folder.read("out.obj"), [1.25, 0.0, 0.0]);
}
