use std::io::{self, Write};

use anyhow::{Context, Result};
use batten::io::{Content, Format, Parsed, Polyline, ReadOptions, WriteOptions, write_to};
use batten::prelude::*;
use batten::script::{RunOptions, Script};
use rayon::prelude::*;

use crate::{Output, inputs};

/// Work whose input is ready.
pub type Work = Box<dyn Fn() -> Result<Output> + Send + Sync>;

/// Makes the input for a size.
type Prepare = fn(usize) -> Result<Work>;

/// Each workload's name and usual size. The size counts points, patches, faces, holes or solids,
/// roughly.
pub const WORKLOADS: &[(&str, usize, Prepare)] = &[
    ("evaluate/grid", 500_000, evaluate_grid),
    ("evaluate/scattered", 100_000, evaluate_scattered),
    ("sew/patches", 10_000, sew),
    ("tessellate/patches", 1_000, tessellate_patches),
    ("tessellate/surface", 200_000, tessellate_surface),
    ("tessellate/holes", 1_000, |holes| mesh_solid(inputs::drilled_plate(holes)?)),
    ("tessellate/analytic", 300, |solids| mesh_model(inputs::primitives(solids)?)),
    ("tessellate/trimmed", 100, |holes| mesh_solid(inputs::pierced_waves(holes)?)),
    ("tessellate/instances", 1_000, |count| mesh_model(inputs::instances(count)?)),
    ("script/holes", 1_024, script_to_mesh),
    ("boolean/holes", 100, drill),
    ("fillet/holes", 30, round),
    ("subdivide/to-nurbs", 300, to_nurbs),
    ("subdivide/doo-sabin", 300_000, |faces| refine(Scheme::DooSabin, faces)),
    ("subdivide/catmull-clark", 300_000, |faces| refine(Scheme::CatmullClark, faces)),
    ("subdivide/loop", 300_000, |faces| refine(Scheme::Loop, faces)),
    ("subdivide/sqrt3", 300_000, |faces| refine(Scheme::Sqrt3, faces)),
    ("subdivide/butterfly", 300_000, |faces| refine(Scheme::Butterfly, faces)),
    ("subdivide/kobbelt", 300_000, |faces| refine(Scheme::Kobbelt, faces)),
    ("fit/interpolate", 100_000, interpolate),
    ("fit/least-squares", 10_000, |n| approximate(n, Approximation::control_points(4 + n / 50))),
    ("fit/tolerance", 1_000, |points| approximate(points, Approximation::tolerance(1e-4))),
    ("write/obj", 100_000, |faces| write(mesh(faces)?, text(Format::Obj))),
    ("write/ply", 100_000, |faces| write(mesh(faces)?, binary(Format::Ply))),
    ("write/ply-text", 100_000, |faces| write(mesh(faces)?, text(Format::Ply))),
    ("write/stl", 100_000, |faces| write(mesh(faces)?, binary(Format::Stl))),
    ("write/stl-text", 100_000, |faces| write(mesh(faces)?, text(Format::Stl))),
    ("write/csv", 100_000, |points| write(polyline(points), text(Format::Csv))),
    ("write/obj-surfaces", 5_000, |patches| write(shell(patches)?, text(Format::Obj))),
    ("write/step", 300, |holes| write(inputs::drilled_plate(holes)?.into(), text(Format::Step))),
    ("read/obj", 100_000, |faces| read_back(mesh(faces)?, text(Format::Obj))),
    ("read/ply", 100_000, |faces| read_back(mesh(faces)?, binary(Format::Ply))),
    ("read/ply-text", 100_000, |faces| read_back(mesh(faces)?, text(Format::Ply))),
    ("read/stl", 100_000, |faces| read_back(mesh(faces)?, binary(Format::Stl))),
    ("read/stl-text", 100_000, |faces| read_back(mesh(faces)?, text(Format::Stl))),
    ("read/csv", 100_000, |points| read_back(polyline(points), text(Format::Csv))),
    ("read/obj-surfaces", 5_000, |patches| read_back(shell(patches)?, text(Format::Obj))),
    ("read/step", 300, |holes| read_back(inputs::drilled_plate(holes)?.into(), text(Format::Step))),
    ("read/iges", 300, |holes| read_back(inputs::drilled_plate(holes)?.into(), text(Format::Iges))),
    ("read/bpt", 5_000, |patches| read(inputs::patch_file(&inputs::patches(patches)?)?)),
];

/// `side` × `side` points and unit normals on each surface.
pub fn evaluate_grids(surfaces: Vec<NurbsSurface>, side: usize) -> Work {
    let evaluate = move |surface: &NurbsSurface| {
        let [us, vs] = Direction::BOTH.map(|direction| {
            let (start, end) = surface.domain(direction);
            let step = |i| start + (end - start) * i as f64 / (side - 1) as f64;
            (0..side).map(step).collect::<Vec<_>>()
        });
        let (grid, mut samples) = (surface.grid(&us), batten::mesh::zeroed(side * side));
        samples.par_chunks_mut(side).zip(vs).for_each(|(row, v)| {
            grid.row(v, |i, point, normal| row[i] = [point.coords, normal.unwrap_or_default()]);
        });
        samples
    };
    Box::new(move || Ok(Output::Samples(surfaces.par_iter().map(evaluate).collect())))
}

fn evaluate_grid(points: usize) -> Result<Work> {
    const SIDE: usize = 128;
    Ok(evaluate_grids(inputs::patches(points.div_ceil(SIDE * SIDE))?, SIDE))
}

fn evaluate_scattered(points: usize) -> Result<Work> {
    let surface = inputs::waves()?.parts()[0].shell().faces()[0].surface().clone();
    Ok(Box::new(move || {
        let sample = |i: usize| {
            let [u, v] = [2.0, 3.0].map(|n: f64| (i as f64 * n.sqrt()).fract());
            [surface.point(u, v).coords, surface.normal(u, v).unwrap_or_default()]
        };
        Ok(Output::Samples(vec![(0..points).into_par_iter().map(sample).collect()]))
    }))
}

fn sew(patches: usize) -> Result<Work> {
    let patches = inputs::patches(patches)?;
    Ok(Box::new(move || Ok(Output::Shell(Shell::sew(patches.iter().cloned())?))))
}

fn tessellate_patches(patches: usize) -> Result<Work> {
    let shell = Shell::sew(inputs::patches(patches)?)?;
    Ok(Box::new(move || Ok(Output::Mesh(tessellate(&shell, Tolerance::distance(5e-4))?))))
}

fn tessellate_surface(triangles: usize) -> Result<Work> {
    // The count is inversely proportional to the tolerance.
    let (waves, distance) = (inputs::waves()?, 20.0 / triangles as f64);
    Ok(Box::new(move || Ok(Output::Mesh(tessellate(&waves, Tolerance::distance(distance))?))))
}

fn mesh_solid(shell: Shell) -> Result<Work> {
    mesh_model(Model::new(vec![ModelPart::new("", shell)]))
}

fn mesh_model(model: Model) -> Result<Work> {
    Ok(Box::new(move || Ok(Output::Mesh(tessellate(&model, Tolerance::distance(0.01))?))))
}

fn script_to_mesh(holes: usize) -> Result<Work> {
    let script = Script::new("holes.rhai", include_str!("holes.rhai"));
    let options = RunOptions::new().with_setting("side", holes.isqrt().max(1).to_string());
    Ok(Box::new(move || {
        let model = script.run(&options)?.into_content().and_then(Content::into_model);
        Ok(Output::Mesh(tessellate(&model.context("no solid")?, Tolerance::distance(0.01))?))
    }))
}

fn drill(holes: usize) -> Result<Work> {
    let (plate, drills) = inputs::plate_and_drills(holes)?;
    Ok(Box::new(move || Ok(Output::Shell(difference(&plate, &drills)?))))
}

fn round(holes: usize) -> Result<Work> {
    let plate = inputs::drilled_plate(holes)?;
    let edges = plate.edges_of_kind(EdgeKind::Convex);
    Ok(Box::new(move || Ok(Output::Shell(fillet(&plate, &edges, 0.5)?))))
}

/// Every vertex of a cage of triangles is irregular.
fn to_nurbs(faces: usize) -> Result<Work> {
    let cage = inputs::triangles(faces)?;
    Ok(Box::new(move || {
        let limit = cage_to_nurbs(&cage, Subdivision::new(Scheme::CatmullClark, 0), 1e-4)?;
        Ok(Output::Content(limit.into_model().into()))
    }))
}

fn refine(scheme: Scheme, faces: usize) -> Result<Work> {
    const LEVELS: u32 = 4;
    let faces = faces / if scheme == Scheme::Sqrt3 { 3_usize } else { 4 }.pow(LEVELS);
    let cage = if scheme.needs_triangles() { inputs::triangles } else { inputs::quads }(faces)?;
    Ok(Box::new(move || Ok(Output::Mesh(subdivide(&cage, Subdivision::new(scheme, LEVELS))?))))
}

fn interpolate(points: usize) -> Result<Work> {
    let points = inputs::path(points);
    Ok(Box::new(move || {
        Ok(Output::Curve(NurbsCurve::interpolate(&points, Interpolation::cubic())?))
    }))
}

fn approximate(points: usize, options: Approximation) -> Result<Work> {
    let points = inputs::path(points);
    Ok(Box::new(move || {
        Ok(Output::Curve(NurbsCurve::approximate(&points, options.clone())?.into_curve()))
    }))
}

fn mesh(faces: usize) -> Result<Content<'static>> {
    Ok(inputs::triangles(faces)?.into())
}

fn shell(patches: usize) -> Result<Content<'static>> {
    Ok(Shell::sew(inputs::patches(patches)?)?.into())
}

fn polyline(points: usize) -> Content<'static> {
    Polyline::new(inputs::path(points), false).into()
}

fn binary(format: Format) -> WriteOptions {
    WriteOptions::new().with_format(format).with_exact(true)
}

fn text(format: Format) -> WriteOptions {
    binary(format).with_ascii(true)
}

/// Counts bytes and keeps none, so that no disk is timed.
struct Counter(usize);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += std::hint::black_box(bytes).len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write(content: Content<'static>, options: WriteOptions) -> Result<Work> {
    Ok(Box::new(move || {
        let mut counter = Counter(0);
        write_to(&mut counter, &content, &options)?;
        Ok(Output::Bytes(counter.0))
    }))
}

fn read_back(content: Content, options: WriteOptions) -> Result<Work> {
    let mut file = Vec::new();
    write_to(&mut file, content, &options)?;
    read(file)
}

/// Welding and sewing are part of reading.
fn read(file: Vec<u8>) -> Result<Work> {
    Ok(Box::new(move || {
        let parsed = Parsed::from_reader(&file[..], "input", &ReadOptions::new())?;
        Ok(Output::Content(parsed.assemble()?))
    }))
}
