//! Reading: from a path or a stream, through the format's parser, to [`Content`].

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use batten_mesh::Progress;
use batten_surfaces::{Face, Model, ModelPart, Shell};

use crate::error::{Result, Warnings, malformed};
use crate::format::Ability;
use crate::{Cause, Content, FileError, Format, Limit, Up, obj, patches, ply, stl, table, text};

/// How to read a file, and how much of it to accept.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    format: Option<Format>,
    pub(crate) up: Up,
    pub(crate) columns: Vec<usize>,
    pub(crate) progress: Progress,
    pub(crate) file_filter: FileFilter,
    max_bytes: usize,
    max_degree: usize,
    max_control_points: usize,
}

#[derive(Clone)]
pub(crate) struct FileFilter(pub Arc<dyn Fn(&Path) -> bool + Send + Sync>);

impl fmt::Debug for FileFilter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("FileFilter")
    }
}

impl ReadOptions {
    /// The default limit on the size of a file: 2 GiB.
    pub const MAX_BYTES: usize = 1 << 31;
    /// The default limit on degree. CAD systems stop at about 25.
    pub const MAX_DEGREE: usize = 32;
    /// The default limit on the control points in a file.
    pub const MAX_CONTROL_POINTS: usize = 20_000_000;

    /// The format is detected, Z is up and the default limits apply.
    pub fn new() -> Self {
        Self {
            format: None,
            up: Up::Z,
            columns: Vec::new(),
            progress: Progress::new(),
            file_filter: FileFilter(Arc::new(|_| true)),
            max_bytes: Self::MAX_BYTES,
            max_degree: Self::MAX_DEGREE,
            max_control_points: Self::MAX_CONTROL_POINTS,
        }
    }

    /// Reads this format, whatever the file's name and first bytes.
    pub fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Says which axis is up in the file; it is turned to become Z.
    pub fn with_up(self, up: Up) -> Self {
        Self { up, ..self }
    }

    /// Takes a table's coordinates from these two or three columns, counted from 1. With none
    /// chosen, a table of more than three columns is an error.
    pub fn with_columns(self, columns: Vec<usize>) -> Self {
        Self { columns, ..self }
    }

    /// Reports to `progress`, and stops if it is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Opens a file that the file names, such as OBJ's material file, only if `allows` it.
    pub fn with_file_filter(self, allows: impl Fn(&Path) -> bool + Send + Sync + 'static) -> Self {
        Self { file_filter: FileFilter(Arc::new(allows)), ..self }
    }

    /// Refuses a larger file.
    pub fn with_max_bytes(self, max_bytes: usize) -> Self {
        Self { max_bytes, ..self }
    }

    /// Refuses a curve or surface of higher degree.
    pub fn with_max_degree(self, max_degree: usize) -> Self {
        Self { max_degree, ..self }
    }

    /// Refuses a file whose curves and surfaces have more control points in all.
    pub fn with_max_control_points(self, max_control_points: usize) -> Self {
        Self { max_control_points, ..self }
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// Reads a file of any readable [`Format`]. Surfaces are sewn, and STL is welded.
///
/// A signature in the file decides the format; failing that the extension, then the look of it.
pub fn read(path: impl AsRef<Path>) -> Result<Content<'static>> {
    read_with(path, &ReadOptions::new())
}

/// As [`read`], with options.
pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Content<'static>> {
    Parsed::from_path(path, options)?.assemble()
}

/// Reads text in UTF-8, UTF-16 or Latin-1. Lines of the result end in LF or CRLF.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = load(path, &ReadOptions::new()).map_err(|error| error.in_file(path))?;
    Ok(text::decode(&bytes).into_owned())
}

/// A file that is parsed, but whose surfaces are not yet sewn nor its STL triangles welded.
/// It lets a caller read from a stream, or time the two steps apart.
#[derive(Debug, Default)]
pub struct Parsed {
    name: PathBuf,
    pub(crate) content: Content<'static>,
    pub(crate) soup: Option<stl::Soup>,
    pub(crate) surfaces: Vec<SurfacePart>,
    pub(crate) warnings: Warnings,
}

/// Faces that are to be sewn into one part of a model.
#[derive(Debug, Default)]
pub(crate) struct SurfacePart {
    pub name: String,
    pub faces: Vec<Face>,
}

impl Parsed {
    /// Parses a file, and the material files that it names.
    pub fn from_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let parsed = load(path, options).and_then(|bytes| parse(&bytes, Some(path), options));
        Self::named(parsed, path)
    }

    /// Parses a stream, which errors call `name`. No other file is opened.
    pub fn from_reader(reader: impl Read, name: &str, options: &ReadOptions) -> Result<Self> {
        let parsed = drain(reader, 0, options).and_then(|bytes| parse(&bytes, None, options));
        Self::named(parsed, Path::new(name))
    }

    fn named(parsed: Result<Self>, name: &Path) -> Result<Self> {
        let parsed = parsed.map_err(|error| error.in_file(name))?;
        Ok(Self { name: name.to_owned(), ..parsed })
    }

    /// Sews and welds.
    pub fn assemble(self) -> Result<Content<'static>> {
        let Self { name, mut content, soup, surfaces, warnings } = self;
        if let Some(soup) = soup {
            content = content.with_mesh(soup.weld().map_err(|error| error.in_file(&name))?);
        }
        if !surfaces.is_empty() {
            content = content.with_model(sew(surfaces).map_err(|error| error.in_file(&name))?);
        }
        Ok(Content { warnings, ..content })
    }
}

/// Sews each part. Some programs give every patch a name of its own, so open parts that turn out
/// to share edges become one, lest the mesh crack between them.
fn sew(parts: Vec<SurfacePart>) -> Result<Model> {
    let sew = |part: SurfacePart| Ok(ModelPart::new(part.name, Shell::sew(part.faces)?));
    let mut parts = parts.into_iter().map(sew).collect::<Result<Vec<_>>>()?;
    let open: Vec<_> = parts.iter().map(ModelPart::shell).filter(|s| !s.is_closed()).collect();
    if open.len() > 1 {
        let joined = Shell::sew(open.iter().flat_map(|shell| shell.faces()).cloned())?;
        if shared_edges(&joined) > open.into_iter().map(shared_edges).sum() {
            parts.retain(|part| part.shell().is_closed());
            parts.push(ModelPart::new("", joined));
        }
    }
    Ok(Model::new(parts))
}

/// How many more times edges are used than there are edges.
fn shared_edges(shell: &Shell) -> usize {
    let uses = shell.boundaries().iter().flatten().filter(|coedge| coedge.edge().is_some());
    uses.count() - shell.edges().len()
}

fn load(path: &Path, options: &ReadOptions) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    let length = usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX);
    within(Limit::Bytes, length, options.max_bytes)?;
    drain(file, length, options)
}

fn drain(reader: impl Read, expected: usize, options: &ReadOptions) -> Result<Vec<u8>> {
    /// Cancellation is looked for after this many bytes.
    const STRETCH: u64 = 1 << 24;
    let mut reader = reader.take((options.max_bytes as u64).saturating_add(1));
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected).map_err(std::io::Error::from)?;
    while reader.by_ref().take(STRETCH).read_to_end(&mut bytes)? as u64 == STRETCH {
        options.progress.check()?;
    }
    within(Limit::Bytes, bytes.len(), options.max_bytes)?;
    Ok(bytes)
}

fn parse(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Parsed> {
    if bytes.trim_ascii().is_empty() {
        malformed!("the file is empty");
    }
    let readable = Format::list(|format| format.can(Ability::Read));
    let format = (options.format)
        .or_else(|| Format::from_signature(bytes))
        .or_else(|| Format::from_path(path?))
        .or_else(|| Format::guess(bytes))
        .ok_or_else(|| {
            FileError::unsupported(format!("unknown format; Batten reads {readable}"))
        })?;
    let mut parsed = Parsed::default();
    // One unit stands for all that the parser does not announce.
    options.progress.announce(1);
    match format {
        Format::Obj => obj::parse(&text::decode(bytes), path, options, &mut parsed)?,
        Format::Ply => ply::parse(bytes, options, &mut parsed)?,
        Format::Stl => stl::parse(bytes, options, &mut parsed)?,
        Format::Csv => table::parse(&text::decode(bytes), options, &mut parsed)?,
        Format::Svg
        | Format::Step
        | Format::Iges
        | Format::Dxf
        | Format::Gltf
        | Format::ThreeMf => {
            return Err(FileError::unsupported(format!(
                "{format} is only written; Batten reads {readable}"
            )));
        }
        Format::Patches => patches::parse(&text::decode(bytes), options, &mut parsed)?,
    }
    options.progress.advance(1)?;
    Ok(parsed)
}

fn within(limit: Limit, found: usize, allowed: usize) -> Result<()> {
    if found > allowed { Err(Cause::PastLimit { limit, allowed }.into()) } else { Ok(()) }
}

/// Holds a file's curves and surfaces to the limits.
pub(crate) struct Budget<'a> {
    options: &'a ReadOptions,
    control_points: usize,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, control_points: 0 }
    }

    pub fn spend(&mut self, degree: usize, control_points: usize) -> Result<()> {
        self.control_points = self.control_points.saturating_add(control_points);
        within(Limit::Degree, degree, self.options.max_degree)?;
        within(Limit::ControlPoints, self.control_points, self.options.max_control_points)
    }
}
