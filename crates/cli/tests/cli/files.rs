//! Which files a run writes, and what it says of them.

use serde_json::json;

use crate::Folder;

const CAGE: &str = "mtllib kit.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl wood\nf 1 2 3\n";
const KIT: &str = "newmtl wood\nKd 0.5 0.5 0.5\nmap_Kd wood.png\nnewmtl brass\nKd 0.7 0.6 0.2\n";

fn with_cage() -> Folder {
    let folder = Folder::new();
    folder.write("cage.obj", CAGE);
    folder.write("kit.mtl", KIT);
    folder
}

#[test]
fn the_materials_of_the_input_survive_and_every_file_is_listed() {
    let folder = with_cage();
    let report = folder.json("subdivide cage.obj -o kit.obj");
    assert_eq!(report["outputs"], json!(["kit.obj", "kit-2.mtl"]));
    assert_eq!(folder.read("kit.mtl"), KIT.as_bytes());
    assert_eq!(folder.read("kit-2.mtl"), b"newmtl wood\nKd 0.5 0.5 0.5\nd 1\nmap_Kd wood.png\n");
    // Half the light is 0.7354 in sRGB.
    let summary = folder.run("convert cage.obj -o a.obj --input-colour-space linear").stdout;
    assert!(summary.starts_with(b"wrote a.obj, a.mtl: "));
    assert!(folder.read("a.mtl").starts_with(b"newmtl wood\nKd 0.73535"));
}

#[test]
fn a_wide_table_names_the_flag_or_the_option() {
    let folder = Folder::new();
    folder.write("wide.csv", "1,2,3,4\n5,6,7,8\n");
    folder.write("a.rhai", r#"polyline(read_points("wide.csv"))"#);
    folder.assert_fails("info wide.csv", 1, "--columns 1,2");
    folder.assert_fails(
        "run a.rhai",
        1,
        "choose two or three, as in `read_points(path, #{ columns",
    );
}

#[cfg(unix)]
#[test]
fn standard_output_by_any_name_gets_only_the_data() {
    let folder = with_cage();
    std::os::unix::fs::symlink("/dev/stdout", folder.0.path().join("link")).unwrap();
    let data = |name| folder.run(&format!("convert cage.obj --format obj -o {name}")).stdout;
    assert_eq!(["/dev/stdout", "/dev/fd/1", "link"].map(data), ["-"; 3].map(data));
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_not_yet_made_stays_a_link() {
    let folder = with_cage();
    let path = |name: &str| folder.0.path().join(name);
    for (target, link) in
        [("second.stl", "first.stl"), ("new.stl", "second.stl"), ("o.stl", "o.stl")]
    {
        std::os::unix::fs::symlink(target, path(link)).unwrap();
    }
    folder.run("convert cage.obj -o first.stl");
    assert!(path("first.stl").is_symlink() && path("second.stl").is_symlink());
    assert_eq!(folder.read("new.stl").len(), 84 + 50);
    folder.assert_fails("convert cage.obj -o o.stl", 1, "circle");
}

/// Permissions do not bind root, but nobody can make a file in `/proc`.
#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_takes_no_file_is_blamed() {
    with_cage().assert_fails("convert cage.obj -o /proc/a.stl", 1, "in the folder /proc:");
}
