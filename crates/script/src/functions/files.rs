//! Reading and writing, within the sandbox.

use std::path::PathBuf;
use std::sync::Arc;

use batten_io::{ColourSpace, Content, Format, NumberGrid, ReadOptions, Units, Up};
use nalgebra::Vector3;
use rhai::Dynamic;

use super::meshes::tolerance;
use crate::Export;
use crate::binding::{Argument, Call, Library, Options, Points, Returned};
use crate::fault::{Result, fail};
use crate::shape::{Curve, Shape, Shapes};

pub(super) fn add(library: &mut Library) {
    library.add("read(path, #{up, units, skip_bad_faces, colour_space})", read);
    library.add("read_points(path, #{columns, up})", read_points);
    library.add("read_table(path)", |call: &Call, name: String| {
        grid(call, &name).map(|it| it.rows().to_vec())
    });
    library.add("read_heights(path, size)", |call: &Call, name: String, size: Vector3<f64>| {
        grid(call, &name).map(|it| it.heights(size))
    });
    library.add(
        "write(path, shapes, #{tolerance, angle, exact, ascii, up, units, colour_space})",
        write,
    );
}

fn load(call: &Call, name: &str, options: &Options) -> Result<Content<'static>> {
    let session = call.session;
    let path = session.open(call.script(), name)?;
    let sandbox = session.sandbox.clone();
    let how = session.options.read.clone().with_progress(session.options.progress.clone());
    let how = how.with_file_filter(move |path| sandbox.admit(path).is_ok());
    let how = options.apply("up", how, ReadOptions::with_up)?;
    let how = options.apply("colour_space", how, ReadOptions::with_colour_space)?;
    let how = options.apply("units", how, ReadOptions::with_units)?;
    let how = options.apply("skip_bad_faces", how, ReadOptions::with_skip_bad_faces)?;
    let how = options.apply("columns", how, ReadOptions::with_columns)?;
    let content = batten_io::read_with(&path, &how)?;
    let materials = content.material_files().iter().flat_map(|file| session.sandbox.admit(file));
    materials.for_each(|real| session.depend_on(real));
    for warning in content.warnings() {
        session.warn(format!("{}: {warning}", path.display()));
    }
    Ok(content)
}

fn read(call: &Call, name: String, options: Options) -> Result<Dynamic> {
    let content = load(call, &name, &options)?;
    let mut shapes: Vec<_> = content.model().cloned().map(Shape::from).into_iter().collect();
    shapes.extend(content.curves().iter().cloned().map(Shape::from));
    for line in content.polylines() {
        shapes.push(Curve::polyline(&line.path().collect::<Points>())?.into());
    }
    shapes.extend(content.into_mesh().map(Shape::from));
    if shapes.len() == 1 { shapes.remove(0).into_value(call) } else { shapes.into_value(call) }
}

fn read_points(call: &Call, name: String, options: Options) -> Result<Points> {
    let content = load(call, &name, &options)?;
    match (content.polylines(), content.mesh()) {
        ([line], None) => Ok(line.path().collect()),
        ([], Some(mesh)) => Ok(mesh.positions().to_vec()),
        _ => fail!("{name} is not one list of points; `read` gives its shapes"),
    }
}

fn grid(call: &Call, name: &str) -> Result<NumberGrid> {
    let (session, path) = (call.session, call.session.open(call.script(), name)?);
    let grid = NumberGrid::read(&path, &session.options.read)?;
    session.spend(grid.rows().iter().map(Vec::len).sum::<usize>() as u64)?;
    grid.warnings()
        .iter()
        .for_each(|warning| session.warn(format!("{}: {warning}", path.display())));
    Ok(grid)
}

fn write(call: &Call, name: String, shapes: Shapes, options: Options) -> Result<()> {
    let (path, sandbox) = (PathBuf::from(&name), &call.session.sandbox);
    let real_path = sandbox.admit(&path)?;
    if Format::for_output(&path)? == Format::Obj {
        sandbox.admit(&path.with_extension("mtl"))?;
    }
    // The shapes of a file stay in memory until the script has ended.
    let claim = Arc::new(());
    call.session.hold(Arc::<()>::downgrade(&claim), shapes.0.iter().map(Shape::bytes).sum())?;
    call.session.record().claims.push(claim);
    call.session.spend(shapes.0.iter().map(Shape::point_count).sum::<usize>() as u64 / 4)?;
    let export = Export {
        path,
        real_path,
        content: shapes.into_content()?,
        tolerance: tolerance(call, &options)?,
        exact: options.flag("exact")?,
        ascii: options.get("ascii")?,
        up: options.get("up")?,
        units: options.get("units")?,
        colour_space: options.get("colour_space")?,
    };
    let exports = &mut call.session.record().exports;
    if exports.iter().any(|earlier| earlier.real_path == export.real_path) {
        fail!("{name} is written twice; an array puts several shapes in one file");
    }
    if exports.len() == MAX_EXPORTS {
        fail!("a script writes at most {MAX_EXPORTS} files");
    }
    exports.push(export);
    Ok(())
}

/// Enough for the frames of an animation, while a runaway loop does not fill a folder.
const MAX_EXPORTS: usize = 10_000;

/// Lets options be given by the names that the library knows.
macro_rules! by_name {
    ($($kind:ty),*) => {$(
        impl Argument for $kind {
            fn from_value(value: &Dynamic) -> Result<Self> {
                Ok(String::from_value(value)?.parse()?)
            }
        }
    )*};
}

by_name!(ColourSpace, Units, Up);
