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
