//! Reading: from a path or a stream, through the format's parser, to [`Content`].

use std::io::Read;
use std::path::Path;

use crate::content::Content;
use crate::error::{FileError, Result, malformed};
use crate::format::{Ability, Format};
use crate::load::{drain, load};
use crate::parsed::Parsed;
use crate::read_options::ReadOptions;
use crate::{detect, dxf, iges, obj, patches, ply, step, stl, svg, table, text};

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
}

fn parse(bytes: &[u8], path: Option<&Path>, options: &ReadOptions) -> Result<Parsed> {
    if bytes.trim_ascii().is_empty() {
        malformed!("the file is empty");
    }
    let readable = Format::list(|format| format.can(Ability::Read));
    let format = (options.format)
        .or_else(|| detect::by_signature(bytes))
        .or_else(|| Format::from_path(path?))
        .or_else(|| detect::by_look(bytes, !options.columns.is_empty()))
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
        // Inside the pool, their many small parallel steps need not wake and wait for it.
        Format::Step => rayon::scope(|_| step::parse(&text::decode(bytes), options, &mut parsed))?,
        Format::Iges => rayon::scope(|_| iges::parse(&text::decode(bytes), options, &mut parsed))?,
        Format::Svg => svg::parse(&text::decode(bytes), options, &mut parsed)?,
        Format::Dxf => dxf::parse(bytes, options, &mut parsed)?,
        Format::Gltf | Format::ThreeMf => {
            return Err(FileError::unsupported(format!(
                "{format} is only written; Batten reads {readable}"
            )));
        }
        Format::Patches => patches::parse(&text::decode(bytes), options, &mut parsed)?,
    }
    options.progress.advance(1)?;
    Ok(parsed)
}
