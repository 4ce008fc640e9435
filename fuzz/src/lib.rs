//! What the fuzz targets do. Any error is a fair answer; a panic, a hang or a wrong result is not.

mod cad;
mod shapes;

use std::fs;
use std::sync::{LazyLock, Once};

use batten_io::tessellation::{Grid, Tolerance, tessellate, tessellate_grid};
use batten_io::{Content, FileError, Format, Parsed, ReadOptions, WriteOptions, write_to};

const MAX_TRIANGLES: usize = 20_000;

/// The fuzzer learns most from a run that takes the same path every time.
fn use_one_thread() {
    static ONCE: Once = Once::new();
    let pool = || rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    ONCE.call_once(|| pool().build_global().unwrap());
}

fn read(bytes: &[u8], format: Option<Format>) -> Result<Content<'static>, FileError> {
    use_one_thread();
    let options = format.into_iter().fold(ReadOptions::new(), ReadOptions::with_format);
    Parsed::from_reader(bytes, "input", &options)?.assemble()
}

/// Reads a file. Whatever is then written of it must read back with as many elements.
pub fn parse(bytes: &[u8], format: Option<Format>) {
    let Ok(content) = read(bytes, format) else { return };
    let formats = [Format::Obj, Format::Ply, Format::Stl, Format::Obj];
    let format = formats[bytes.len() % 4];
    let options = WriteOptions::new().with_format(format).with_exact(true);
    let mut file = Vec::new();
    if let Some(mesh) = content.mesh() {
        assert!(mesh.positions().iter().flat_map(|point| point.iter()).all(|x| x.is_finite()));
        mesh.check();
        if mesh.positions().is_empty() {
            return;
        }
    }
    if write_to(&mut file, &content, &options.with_ascii(bytes.len() % 8 < 4)).is_err() {
        return;
    }
    let back = read(&file, Some(format)).expect("what is written can be read");
    let faces = |content: &Content| content.mesh().map_or(0, |mesh| mesh.faces().len());
    match format {
        Format::Stl => assert!(faces(&back) >= faces(&content)),
        _ => assert_eq!(faces(&back), faces(&content)),
    }
    if format == Format::Obj {
        assert_eq!(back.curves().len(), content.curves().len());
    }
}

/// Reads a material file, whose faults are never more than warnings.
pub fn materials(bytes: &[u8]) {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    use_one_thread();
    let [obj, mtl] = ["a.obj", "a.mtl"].map(|name| FOLDER.path().join(name));
    fs::write(&obj, "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    fs::write(mtl, bytes).unwrap();
    batten_io::read(obj).unwrap();
}

/// Parses, sews and meshes the surfaces that the bytes describe.
pub fn surface(bytes: &[u8]) {
    let [mode, bytes @ ..] = bytes else { return };
    let file = shapes::free_form(bytes);
    if std::env::var_os("BATTEN_FUZZ_SHOW").is_some() {
        println!("{file}");
    }
    let Some(model) = read(file.as_bytes(), None).ok().and_then(Content::into_model) else {
        return;
    };
    let limited = |tolerance: Tolerance| tolerance.with_max_triangles(MAX_TRIANGLES);
    let mesh = match mode % 4 {
        0 => tessellate_grid(&model, Grid::new(5)),
        1 => tessellate(&model, limited(Tolerance::distance(0.5).with_angle(1.0))),
        _ => tessellate(&model, limited(Tolerance::distance(0.1))),
    };
    let Ok(mesh) = mesh else { return };
    let normals = mesh.normals().expect("surfaces have normals").values();
    assert!(normals.iter().all(|normal| (normal.norm() - 1.0).abs() < 1e-6));
    assert!(mesh.faces().len() <= MAX_TRIANGLES && mesh.area().is_finite());
}

/// Reads a CAD file and meshes it. What was read as closed must give a closed mesh.
pub fn cad(bytes: &[u8], format: Format) {
    use_one_thread();
    let options = ReadOptions::new().with_format(format).with_max_control_points(10_000);
    let options = options.with_max_instances(100).with_skip_bad_faces(bytes.len() % 2 == 0);
    let content = Parsed::from_reader(bytes, "input", &options).and_then(Parsed::assemble);
    let Ok(content) = content else { return };
    let tolerance = content.default_tolerance().with_max_triangles(MAX_TRIANGLES);
    for part in content.model().iter().flat_map(|model| model.parts()) {
        let Ok(mesh) = tessellate(part.shell(), tolerance) else { continue };
        assert!(mesh.area().is_finite());
        assert!(!part.shell().is_closed() || mesh.check().border_edges().is_empty());
    }
}

/// Reads and meshes IGES. Bytes that begin with a digit are only its entities.
pub fn iges(bytes: &[u8]) {
    match bytes.first().is_some_and(u8::is_ascii_digit) {
        true => cad(cad::iges(&String::from_utf8_lossy(bytes)).as_bytes(), Format::Iges),
        false => cad(bytes, Format::Iges),
    }
}

/// Builds and meshes the faces of a solid whose geometry the bytes have changed.
pub fn faces(bytes: &[u8]) {
    use_one_thread();
    let file = cad::bent_step(bytes);
    if std::env::var_os("BATTEN_FUZZ_SHOW").is_some() {
        println!("{file}");
    }
    cad(file.as_bytes(), Format::Step);
}
