//! `batten run`.

use std::io::{self, Read};
use std::path::{Path, PathBuf, absolute};

use anyhow::{Context, Result, bail};
use batten::io::{Content, Format, WriteOptions};
use batten::script::{Export, Outcome, Parameter, RunOptions, Script, Value};
use batten::subdivision::DEFAULT_MAX_FACES;
use clap::builder::RangedU64ValueParser;
use serde_json::json;

use crate::check;
use crate::failure::{self, Usage};
use crate::flags::{Output, ReadLimits, is_stream};
use crate::job::Job;
use crate::meshing::Meshing;

const EXAMPLES: &str = "\
Examples:
  batten run examples/vase.rhai -o vase.stl
  batten run examples/vase.rhai -o vase.stl --set height=120 --tolerance 0.02
  batten run examples/vase.rhai                    lists its parameters and measures";

/// Run a modelling script
///
/// The script's last value goes to each OUT, as a mesh if the format holds one. With nothing to
/// write, the result is measured and the script's parameters are listed.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
#[command(mut_arg("paths", |output| output.required(false)))]
pub struct Args {
    /// A Rhai script, or `-` for standard input
    script: PathBuf,
    #[command(flatten)]
    flags: ScriptFlags,
    #[command(flatten)]
    meshing: Meshing,
    #[command(flatten)]
    output: Output,
    /// Give OBJ the exact surfaces and curves, in place of a mesh
    #[arg(long, help_heading = "Output")]
    exact: bool,
    #[command(flatten)]
    limits: ReadLimits,
}

/// What a script is given, and how far it may go.
#[derive(clap::Args)]
pub struct ScriptFlags {
    /// Override one of the script's parameters; may be repeated
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    settings: Vec<(String, String)>,
    /// Let the script read and write under this folder too; may be repeated
    #[arg(long = "allow", value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// Stop a script that takes more steps
    #[arg(long, value_name = "N", default_value_t = RunOptions::MAX_OPERATIONS, help_heading = "Limits")]
    max_operations: u64,
    /// Stop a script that calls or nests more deeply
    #[arg(long, value_name = "N", default_value_t = RunOptions::MAX_DEPTH, help_heading = "Limits")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    max_depth: usize,
    /// Stop a script that uses a larger array or string
    #[arg(long, value_name = "N", default_value_t = RunOptions::MAX_SIZE, help_heading = "Limits")]
    max_size: usize,
    /// Stop a script whose shapes, beside the newest and the largest, take more bytes
    #[arg(long, value_name = "N", default_value_t = RunOptions::MAX_MEMORY, help_heading = "Limits")]
    max_memory: usize,
    /// Refuse to subdivide into more faces
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_FACES, help_heading = "Limits")]
    max_faces: usize,
}

impl ScriptFlags {
    pub fn options(&self) -> RunOptions {
        let options = RunOptions::new()
            .with_max_operations(self.max_operations)
            .with_max_depth(self.max_depth)
            .with_max_size(self.max_size)
            .with_max_memory(self.max_memory)
            .with_max_faces(self.max_faces);
        let options = self.folders.iter().fold(options, RunOptions::with_folder);
        self.settings.iter().fold(options, |all, (name, value)| all.with_setting(name, value))
    }
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, as in height=120")?;
    Ok((name.trim().into(), value.into()))
}

pub fn run(args: Args, job: &mut Job) -> Result<()> {
    for path in &args.output.paths {
        job.output_format(path)?;
    }
    let script = args.read()?;
    let options = (args.flags.options())
        .with_read_options(args.limits.options().with_units(args.output.units))
        .with_max_triangles(args.meshing.max_triangles)
        .with_print(|line| failure::tell(format_args!("{line}")));
    let outcome = job.compute(|| script.run(&options))?;
    outcome.warnings().iter().for_each(|warning| job.warn(warning));
    args.deliver(&outcome, job)?;
    job.field("parameters", outcome.parameters().iter().map(as_json).collect::<Vec<_>>());
    Ok(())
}

impl Args {
    fn read(&self) -> Result<Script> {
        if !is_stream(&self.script) {
            return Ok(Script::read(&self.script)?);
        }
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes)?;
        Ok(Script::new("standard input", bytes))
    }

    /// Writes the script's files and the outputs, all or none, and reports on the result.
    fn deliver(&self, outcome: &Outcome, job: &mut Job) -> Result<()> {
        let (paths, exports) = (&self.output.paths, outcome.exports());
        let only_measures = paths.is_empty() && exports.is_empty();
        if outcome.content().is_none() && (only_measures || !paths.is_empty()) {
            bail!("the script does not end with a shape, which would be its result");
        }
        let is_exported =
            |path| exports.iter().any(|e| absolute(e.path()).ok() == absolute(path).ok());
        if let Some(path) = paths.iter().find(|&path| is_exported(path)) {
            bail!(Usage(format!("the script writes {} itself", path.display())));
        }
        let exported = exports.iter().map(|export| self.prepared(export, job));
        let exported = exported.collect::<Result<Vec<_>>>()?;
        let mut files: Vec<_> = (exports.iter().zip(&exported))
            .map(|(export, (content, options))| (export.path(), content, options.clone()))
            .collect();

        let Some(exact) = outcome.content().filter(|_| only_measures || !paths.is_empty()) else {
            job.describe(files[0].1);
            return job.write_all(&files);
        };
        let takes_mesh = paths.iter().map(|path| self.takes_mesh(path, job));
        let takes_mesh = takes_mesh.collect::<Result<Vec<_>>>()?;
        let options = self.write_options(exact);
        let meshed = (only_measures || takes_mesh.contains(&true))
            .then(|| self.meshing.apply(exact, options.clone(), paths, "", job))
            .transpose()
            .with_context(|| self.script.display().to_string())?;
        check::warn_of_flaws(exact, meshed.as_ref(), "", job);
        let result = meshed.as_ref().unwrap_or(exact);
        if only_measures {
            job.show(result);
            outcome.parameters().iter().for_each(|parameter| job.add_line(as_flag(parameter)));
            job.field("tolerance", result.tolerance());
            return Ok(());
        }
        for (path, takes_mesh) in paths.iter().zip(takes_mesh) {
            files.push((path, if takes_mesh { result } else { exact }, options.clone()));
        }
        job.write_all(&files)?;
        job.describe(result);
        self.meshing.report(result, job);
        Ok(())
    }

    /// What goes into one of the script's own files, and how.
    fn prepared<'a>(
        &self,
        export: &'a Export,
        job: &mut Job,
    ) -> Result<(Content<'a>, WriteOptions)> {
        let options = export.options(self.write_options(export.content()));
        let (exact, path) = (export.content(), export.path());
        let prefix = format!("{}: ", path.display());
        let meshed = (self.takes_mesh(path, job)? && !export.is_exact())
            .then(|| self.meshing.apply(exact, options.clone(), &[path], &prefix, job))
            .transpose()
            .with_context(|| path.display().to_string())?;
        check::warn_of_flaws(exact, meshed.as_ref(), &prefix, job);
        Ok((meshed.unwrap_or_else(|| exact.into()), options))
    }

    fn write_options(&self, content: &Content) -> WriteOptions {
        let options = self.output.options().with_skip_bad_faces(self.limits.skip_bad_faces);
        self.meshing.options(content, options)
    }

    fn takes_mesh(&self, path: &Path, job: &Job) -> Result<bool> {
        let format = job.output_format(path)?;
        Ok(format.holds_meshes() && !(self.exact && format == Format::Obj))
    }
}

fn as_flag(parameter: &Parameter) -> String {
    let range = parameter.range().map(|(least, greatest)| format!("  ({least} to {greatest})"));
    format!("--set {}={}{}", parameter.name(), parameter.value(), range.unwrap_or_default())
}

fn as_json(parameter: &Parameter) -> serde_json::Value {
    let plain = |value: &Value| match value {
        Value::Whole(whole) => json!(whole),
        Value::Real(real) => json!(real),
        Value::Bool(truth) => json!(truth),
        other => json!(other.to_string()),
    };
    json!({
        "name": parameter.name(),
        "value": plain(parameter.value()),
        "default": plain(parameter.default()),
        "range": parameter.range(),
    })
}
