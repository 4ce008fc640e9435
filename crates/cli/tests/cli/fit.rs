//! `batten fit`, its point tables and its plots.

use serde_json::json;

use crate::Folder;

#[test]
fn least_squares_matches_scipy() {
    let folder = Folder::new();
    folder.write("p.txt", "1 0\n2 -5\n14 10\n17 15\n20 12\n25 6\n");
    let fit = folder.json("fit p.txt -o p.obj --control-points 5");
    for (pointer, expected) in [
        ("/knots/4", 0.5761342703),
        ("/control_points/1/1", -14.3403715199),
        ("/mean_error", 0.46047),
    ] {
        assert!(
            (fit.pointer(pointer).unwrap().as_f64().unwrap() - expected).abs() < 1e-5,
            "{pointer}"
        );
    }
    assert_eq!(folder.json("info p.obj")["curves"], 1);
}

#[test]
fn every_form_of_table_gives_the_same_points() {
    let folder = Folder::new();
    for (name, text, flags) in [
        ("plain.csv", "1,0\n0.5,0.25\n0,0\n0.5,-0.5\n1,0", ""),
        (
            "german.CSV",
            "\u{feff}Profil 3\r\nx;y;\r\n1;0;\r\n0,5;0,25;\r\n;;\r\n0;0\r\n0,5;-0,5\r\n1;0\r\n",
            "",
        ),
        (
            "quoted.csv",
            "\"x\",\"y\"\n\"1\",\"0\"\n\"0,5\",\"0,25\"\n0, 0\n.5, -.5\n1.,0 # tail\n",
            "",
        ),
        (
            "wide.tsv",
            "name\ty\tx\tw\nthe tail\t0\t1\t9\nb\t.25\t.5\t\nc\t0\t0\t9\nd\t-.5\t.5\t9\ne\t0\t1\t9\n",
            " --columns 3,2",
        ),
        ("selig.dat", "FOIL 12\n1.0 ......\n1.0 (0.0)\n .5\t.25\n0 0\n5E-001 -.5\n1 0\n", ""),
        ("lednicer.dat", "FOIL\n3. 3.\n\n0 0\n.5 .25\n1 0\n\n0 0\n.5 -.5\n1 0\n", ""),
    ] {
        folder.write(name, text);
        let fit = folder.json(&format!("fit {name} -o out.obj --degree 1{flags}"));
        assert_eq!(
            fit["control_points"],
            json!([[1.0, 0.0], [0.5, 0.25], [0.0, 0.0], [0.5, -0.5], [1.0, 0.0]]),
            "{name}"
        );
    }
}

#[test]
fn families_pass_through_the_points_or_not() {
    let folder = Folder::new();
    for (flags, through) in [
        ("bspline --closed --degree 4", true),
        ("cubic-spline --ends bessel,not-a-knot", true),
        ("catmull-rom --start-tangent -1,0 --end-tangent 0,-1", true),
        ("kochanek-bartels --bias -0.5", true),
        ("lagrange", true),
        ("coons --ends tripled", false),
        ("bezier", false),
    ] {
        let fit = folder.json(&format!("fit data/section.csv -o out.obj --method {flags}"));
        assert_eq!(fit["max_error"].as_f64().unwrap() < 1e-9, through, "{flags}");
    }
}

#[test]
fn samples_and_plots() {
    let folder = Folder::new();
    folder.write("p.csv", "0,0,1\n4,0,1\n4,4,1\n");
    folder.run("fit p.csv -o out.csv -o out.svg --degree 1 --samples 3 --basis --title a<b");
    assert_eq!(folder.read("out.csv"), b"x,y,z\n0,0,1\n4,0,1\n4,4,1\n");
    let plain = String::from_utf8(folder.read("out.svg")).unwrap();
    assert!(
        plain.contains(">a&lt;b<")
            && plain.contains("basis functions")
            && !plain.contains("curvature")
    );
    folder.run("fit data/foil.dat -o out.svg --tolerance 1e-4 --comb --circles 3");
    let full = String::from_utf8(folder.read("out.svg")).unwrap();
    assert!(full.contains("curvature") && full.contains("osculating") && !full.contains("NaN"));
}

#[test]
fn faults_are_named() {
    let folder = Folder::new();
    folder.write("wide.csv", "# x,y,left,right\n1,2,3,4\n");
    folder.assert_fails("fit wide.csv -o out.obj", 1, "1 `x`, 2 `y`, 3 `left`, 4 `right`");
    folder.write("bad.csv", "1,2\n3,oops\n");
    folder.assert_fails("fit bad.csv -o out.obj", 1, "`oops`");
    folder.write("bad.csv", "x,y\nn/a,2\n3,4\n5,6\n");
    folder.assert_fails("fit bad.csv -o out.obj", 1, "line 2");
    for row in ["#DIV/0!,2", "2,#N/A"] {
        folder.write("bad.csv", &format!("0,0\n{row}\n3,4\n5,6\n7,1\n"));
        folder.assert_fails("fit bad.csv -o out.obj", 1, "line 2");
    }
    folder.write("few.csv", "1,2\n1,2\n3,4\n");
    folder.assert_fails("fit few.csv -o out.obj", 1, "at least 4 distinct points");
    folder.assert_fails("fit few.csv -o out.obj --tension 1", 2, "--tension needs");
    assert_eq!(folder.file_count(), 3);
}

#[test]
fn a_wild_curve_gets_a_warning() {
    let folder = Folder::new();
    let steps: String = (0..20).map(|i| format!("{i},{}\n", i / 10)).collect();
    folder.write("p.csv", &steps);
    assert_eq!(folder.json("fit p.csv -o out.obj")["warnings"], json!([]));
    let wild = folder.json("fit p.csv -o out.obj --method lagrange");
    assert!(wild["warnings"][0].as_str().unwrap().contains("swings far"));
}
