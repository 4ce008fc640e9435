//! One run of a command: its reading and writing, its timings and its report.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use batten::io::{Content, Format, Parsed, PendingWrite, Units, WriteOptions, write_to};
use batten::mesh::Progress;
use serde_json::{Map, Value, json};

use crate::bar::Bar;
use crate::describe;
use crate::failure::{self, Usage};
use crate::flags::{Common, Input, Output, is_standard_output, is_stream};

/// What every command needs. It prints the summary or the JSON object when the command is done.
pub struct Job {
    flags: Common,
    fields: Map<String, Value>,
    summary: String,
    details: Vec<String>,
    warnings: Vec<String>,
    /// Whether a file's data goes to standard output.
    streams: bool,
    /// What the next `compute` reports to.
    progress: Progress,
    read: Duration,
    compute: Duration,
    write: Duration,
}

impl Job {
    pub fn start(flags: Common) -> Result<Self> {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(flags.threads.map_or(0, usize::from));
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        let pool = {
            let start_heap = crate::heap::prepare();
            start_heap();
            pool.start_handler(move |_| start_heap())
        };
        #[cfg(unix)]
        crate::ending::tidy_up_on_signals()?;
        pool.build_global()?;
        Ok(Self {
            flags,
            fields: Map::new(),
            summary: String::new(),
            details: Vec::new(),
            warnings: Vec::new(),
            streams: false,
            progress: Progress::new(),
            read: Duration::ZERO,
            compute: Duration::ZERO,
            write: Duration::ZERO,
        })
    }

    /// Reads the input of a command that writes no file.
    pub fn read(&mut self, input: &Input, units: Units) -> Result<Content<'static>> {
        self.read_as(input, self.flags.format, units)
    }

    /// Reads the input, once it is clear that the outputs make sense.
    pub fn read_for(&mut self, input: &Input, output: &Output) -> Result<Content<'static>> {
        let mut format = self.flags.format;
        let mut used = Format::from_path(&input.path).is_none();
        for path in &output.paths {
            used |= Some(self.output_format(path)?) == format;
            // `--format` describes the input only if no output needs it.
            format = format.filter(|_| Format::from_path(path).is_some());
        }
        if let (Some(format), false) = (format, used) {
            bail!(Usage(format!("--format names {format}, but the extensions say otherwise")));
        }
        self.read_as(
            input,
            format.filter(|_| Format::from_path(&input.path).is_none()),
            output.units,
        )
    }

    fn read_as(
        &mut self,
        input: &Input,
        format: Option<Format>,
        units: Units,
    ) -> Result<Content<'static>> {
        let options = format.into_iter().fold(input.options(), |o, format| o.with_format(format));
        let progress = Progress::new();
        // A bar would write over what is being typed.
        let typed = is_stream(&input.path) && io::stdin().is_terminal();
        let bar = self.bar("reading", &progress).filter(|_| !typed);
        let options = options.with_units(units).with_progress(progress);
        let parsed = timed(&mut self.read, || match is_stream(&input.path) {
            true => Parsed::from_reader(io::stdin().lock(), "standard input", &options),
            false => Parsed::from_path(&input.path, &options),
        })?;
        drop(bar);
        let content = self.compute(|| parsed.assemble())?;
        for warning in content.warnings() {
            self.warn(format_args!("{}: {warning}", input.path.display()));
        }
        Ok(content)
    }

    /// The format in which an output will be written.
    pub fn output_format(&self, path: &Path) -> Result<Format, Usage> {
        let named = Format::from_path(path);
        match self.flags.format.filter(|_| named.is_none()) {
            _ if is_standard_output(path) && self.flags.json => Err(Usage(format!(
                "--json and `-o {}` cannot share standard output",
                path.display()
            ))),
            Some(format) => Ok(format),
            None if is_standard_output(path) && named.is_none() => {
                Err(Usage(format!("`-o {}` needs --format", path.display())))
            }
            None => Format::for_output(path).map_err(|error| Usage(error.to_string())),
        }
    }

    /// Runs `work`, and counts its time as `compute`.
    pub fn compute<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let _bar = self.bar("working", &self.progress);
        self.progress = Progress::new();
        timed(&mut self.compute, work)
    }

    /// The handle that the progress bar follows during the next [`compute`](Self::compute).
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    fn bar(&self, label: impl Into<String>, progress: &Progress) -> Option<Bar> {
        let wanted = !self.flags.quiet && io::stderr().is_terminal();
        wanted.then(|| Bar::start(label.into(), progress.clone()))
    }

    /// Writes every output, or none if one fails, and reports on the content.
    pub fn write(&mut self, output: &Output, content: &Content) -> Result<()> {
        self.write_with(output, content, &output.options())
    }

    /// As [`write`](Self::write), with more options than the shared flags give.
    pub fn write_with(
        &mut self,
        output: &Output,
        content: &Content,
        options: &WriteOptions,
    ) -> Result<()> {
        let files = output.paths.iter().map(|path| (path.as_path(), content, options.clone()));
        self.write_all(&files.collect::<Vec<_>>())?;
        self.describe(content);
        Ok(())
    }

    /// Writes each content to its path, or none if one fails.
    pub fn write_all(&mut self, outputs: &[(&Path, &Content, WriteOptions)]) -> Result<()> {
        let start = Instant::now();
        let (streams, files): (Vec<_>, Vec<_>) =
            outputs.iter().partition(|o| is_standard_output(o.0));
        let mut pending = Vec::new();
        for &(path, content, ref options) in files {
            let options = options.clone().with_format(self.output_format(path)?);
            let progress = Progress::new();
            let _bar = self.bar(format!("writing {}", path.display()), &progress);
            pending
                .push((path, PendingWrite::new(path, content, &options.with_progress(progress))?));
        }
        if let Some(&&(path, content, ref options)) = streams.first() {
            self.streams = true;
            let options = options.clone().with_format(self.output_format(path)?);
            // No bar here: the terminal may be showing the data, or the next program of the pipe.
            match write_to(io::BufWriter::new(io::stdout()), content, &options).map_err(Into::into)
            {
                Ok(warnings) => warnings.iter().for_each(|warning| self.warn(warning)),
                Err(error) if failure::is_closed_pipe(&error) => {}
                Err(error) => return Err(error),
            }
        }
        let mut written = HashMap::new();
        for (path, file) in pending {
            written.insert(path, file.paths().to_vec());
            for warning in file.commit()? {
                self.warn(format_args!("{}: {warning}", path.display()));
            }
        }
        self.write += start.elapsed();

        let names = |outputs: &[(&Path, &Content, _)]| -> Vec<_> {
            let files = |&(path, ..): &(&Path, _, _)| {
                written.get(path).cloned().unwrap_or_else(|| vec![path.into()])
            };
            outputs.iter().flat_map(files).map(|path| path.display().to_string()).collect()
        };
        let mut groups: Vec<_> = outputs.chunk_by(|a, b| std::ptr::eq(a.1, b.1)).collect();
        // The details that follow the last line are about the mesh.
        groups.sort_by_key(|alike| alike[0].1.mesh().is_some());
        let lines = groups.into_iter().map(|alike| {
            format!("wrote {}: {}", names(alike).join(", "), describe::briefly(alike[0].1))
        });
        self.summary = lines.collect::<Vec<_>>().join("\n");
        self.field("outputs", names(outputs));
        Ok(())
    }

    /// The options for a command that leaves the reading of its input to the viewer.
    #[cfg(feature = "view")]
    pub fn read_options(&self, input: &Input) -> batten::io::ReadOptions {
        self.flags.format.into_iter().fold(input.options(), |o, format| o.with_format(format))
    }

    /// Runs `draw`, which writes a picture to `path`, and reports it.
    #[cfg(feature = "view")]
    pub fn picture(
        &mut self,
        path: &Path,
        draw: impl FnOnce() -> Result<(), batten::viewer::ViewerError>,
    ) -> Result<()> {
        self.compute(draw)?;
        self.summary = format!("wrote {}", path.display());
        self.field("outputs", vec![path.to_string_lossy()]);
        Ok(())
    }

    /// Reports on content in full.
    pub fn show(&mut self, content: &Content) {
        let fields = describe::in_full(content);
        if self.flags.json {
            self.fields.extend(fields);
        } else {
            self.summary = describe::as_table(&fields);
        }
    }

    /// Measuring takes time, so it is done only for `--json`.
    pub fn describe(&mut self, content: &Content) {
        if self.flags.json {
            self.fields.extend(describe::as_json(content));
        }
    }

    /// Whether the fields will be printed, and so are worth working out.
    pub fn prints_json(&self) -> bool {
        self.flags.json
    }

    /// Whether warnings will be printed, and so are worth looking for.
    pub fn shows_warnings(&self) -> bool {
        self.flags.json || !self.flags.quiet
    }

    /// Adds a field to the JSON object.
    pub fn field(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.into(), value.into());
    }

    /// Adds a few words to the end of the summary line.
    pub fn detail(&mut self, detail: impl Display) {
        self.details.push(detail.to_string());
    }

    /// Adds a line below the summary.
    pub fn add_line(&mut self, line: impl Display) {
        self.summary += &format!("\n{line}");
    }

    /// Prints a warning now, and lists it in the JSON object.
    pub fn warn(&mut self, warning: impl Display) {
        if !self.flags.quiet {
            failure::tell(format_args!("warning: {warning}"));
        }
        self.warnings.push(warning.to_string());
    }

    pub fn finish(mut self) -> Result<()> {
        let summary = [&[self.summary][..], &self.details].concat().join(", ");
        if self.flags.json {
            let [read, compute, write] =
                [self.read, self.compute, self.write].map(|d| d.as_secs_f64());
            self.fields.insert("warnings".into(), self.warnings.into());
            self.fields.insert(
                "seconds".into(),
                json!({"read": read, "compute": compute, "write": write}),
            );
            writeln!(io::stdout(), "{}", Value::Object(self.fields))?;
        } else if self.flags.quiet || summary.is_empty() {
            return Ok(());
        } else if self.streams {
            failure::tell(format_args!("{summary}"));
        } else {
            writeln!(io::stdout(), "{summary}")?;
        }
        Ok(())
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}
