//! Batten's side of the comparison: times one task as the peers' drivers do, and prints JSON.

mod expression;

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use batten::prelude::*;
use batten_benches::{Output, WORKLOADS, Work, evaluate_grids};
use clap::{Parser, Subcommand};
use rayon::prelude::*;
use serde_json::{Map, json};

#[derive(Parser)]
struct Args {
    #[command(subcommand)]
    task: Task,
    /// Report the best time of this many runs
    #[arg(long, global = true, default_value_t = 5)]
    runs: usize,
    /// Use this many threads [default: all]
    #[arg(long, global = true)]
    threads: Option<usize>,
    /// Write the mesh here
    #[arg(long, global = true)]
    out: Option<PathBuf>,
    /// Also time allocating and filling arrays of the result's sizes
    #[arg(long, global = true)]
    fill: bool,
}

#[derive(Subcommand)]
enum Task {
    /// Print each workload's usual size
    List,
    /// One of the workloads of `cargo bench`
    Workload { name: String, size: usize },
    /// Mesh a file's surfaces to a tolerance
    Tessellate { model: PathBuf, tolerance: f64 },
    /// Points and normals on a grid
    Grid { model: PathBuf, side: usize },
    /// The same grid as a joined mesh with UVs
    GridMesh { model: PathBuf, side: usize },
    /// Make a solid from an expression in JSON
    Solid { expression: String },
    /// Subdivide a cage
    Subdivide { cage: PathBuf, scheme: String, levels: u32 },
}

fn main() -> Result<()> {
    let args = Args::parse();
    rayon::ThreadPoolBuilder::new().num_threads(args.threads.unwrap_or(0)).build_global()?;
    let idle = memory("RssAnon");
    let work: Work = match args.task {
        Task::List => {
            let sizes = WORKLOADS.iter().map(|&(name, size, _)| (name.into(), size.into()));
            println!("{}", json!(sizes.collect::<Map<_, _>>()));
            return Ok(());
        }
        Task::Workload { name, size } => {
            WORKLOADS.iter().find(|row| row.0 == name).context("no such workload")?.2(size)?
        }
        Task::Tessellate { model, tolerance } => {
            let model = read_model(&model)?;
            Box::new(move || Ok(Output::Mesh(tessellate(&model, Tolerance::distance(tolerance))?)))
        }
        Task::Grid { model, side } => {
            let model = read_model(&model)?;
            let faces = model.parts().iter().flat_map(|part| part.shell().faces());
            evaluate_grids(faces.map(|face| face.surface().clone()).collect(), side)
        }
        Task::GridMesh { model, side } => {
            let model = read_model(&model)?;
            Box::new(move || Ok(Output::Mesh(tessellate_grid(&model, Grid::new(side))?)))
        }
        Task::Solid { expression } => {
            let expression = serde_json::from_str(&expression)?;
            Box::new(move || Ok(Output::Shell(expression::solid(&expression)?)))
        }
        Task::Subdivide { cage, scheme, levels } => {
            let cage = batten::io::read(cage)?.into_mesh().context("the file has no mesh")?;
            let scheme = match scheme.as_str() {
                "catmull-clark" => Scheme::CatmullClark,
                "doo-sabin" => Scheme::DooSabin,
                "loop" => Scheme::Loop,
                _ => bail!("the schemes compared are catmull-clark, doo-sabin and loop"),
            };
            Box::new(move || Ok(Output::Mesh(subdivide(&cage, Subdivision::new(scheme, levels))?)))
        }
    };

    // Linux then forgets the peak reached while the input was made.
    let forgotten = fs::write("/proc/self/clear_refs", "5").is_ok();
    let (first, output) = best_of(1, &work);
    // The program's own code does not count.
    let peak = || Some(memory("VmHWM")?.saturating_sub(idle? + memory("RssFile")?));
    let (peak, output) = (peak(), output?);
    if let (Some(path), Output::Mesh(mesh)) = (args.out, &output) {
        batten::io::write(path, mesh)?;
    }
    let ((count, unit), arrays) = (output.count(), output.arrays());
    drop(output);
    let seconds = if args.runs > 1 { first.min(best_of(args.runs - 1, &work).0) } else { first };
    let report = json!({
        "seconds": seconds,
        "count": count,
        "unit": unit,
        "bytes": arrays.iter().sum::<usize>(),
        "peak_bytes": peak.filter(|_| forgotten),
        "fill_seconds": args.fill.then(|| best_of(args.runs, || fill(&arrays)).0),
    });
    println!("{report}");
    Ok(())
}

fn read_model(path: &Path) -> Result<Model> {
    batten::io::read(path)?.into_model().context("the file has no surfaces")
}

/// The least time and the last result. Freeing a result is not timed.
fn best_of<T>(runs: usize, work: impl Fn() -> T) -> (f64, T) {
    let timed = || {
        let start = Instant::now();
        let result = black_box(work());
        (start.elapsed().as_secs_f64(), result)
    };
    let earlier = (1..runs).map(|_| timed().0).fold(f64::INFINITY, f64::min);
    let (seconds, result) = timed();
    (seconds.min(earlier), result)
}

/// The least that any method must do: allocate each array, and write to all of it.
fn fill(arrays: &[usize]) -> Vec<Vec<u64>> {
    const WORDS_PER_TASK: usize = 1 << 14;
    let fill = |bytes: &usize| {
        let mut array = batten::mesh::zeroed(bytes / size_of::<u64>());
        array.par_chunks_mut(WORDS_PER_TASK).for_each(|chunk| chunk.fill(1));
        array
    };
    arrays.par_iter().map(fill).collect()
}

/// A size in bytes from Linux's account of this process.
fn memory(field: &str) -> Option<usize> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with(field))?;
    Some(1024 * line.split_whitespace().nth(1)?.parse::<usize>().ok()?)
}
