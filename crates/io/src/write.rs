//! Writing: fits [`Content`] to what a format holds, then hands it to the format's writer.

use std::io::Write;
use std::path::{Path, PathBuf};

use batten_mesh::{Mesh, Part};

use crate::atomic::{PendingFile, folder_of};
use crate::content::Content;
use crate::error::{FileError, Result, Warnings};
use crate::format::Ability::{WriteCurves, WriteMesh, WriteSurfaces};
use crate::format::Format;
use crate::obj::MaterialFile;
use crate::print::Sink;
use crate::spool::{DEFAULT_TRIANGLES_IN_MEMORY, Polygons};
use crate::up::Up;
use crate::write_options::WriteOptions;
use crate::{brep, dxf, gltf, iges, obj, ply, step, stl, svg, table, three_mf};

/// Writes a mesh, a shell, curves or other [`Content`] in the format that the extension names.
///
/// The file appears whole or not at all. Returns warnings of what the format could not keep, and
/// of where a mesh made on the way falls short.
pub fn write<'a>(path: impl AsRef<Path>, content: impl Into<Content<'a>>) -> Result<Vec<String>> {
    write_with(path, content, &WriteOptions::new())
}

/// As [`write`](write()), with options.
pub fn write_with<'a>(
    path: impl AsRef<Path>,
    content: impl Into<Content<'a>>,
    options: &WriteOptions,
) -> Result<Vec<String>> {
    PendingWrite::new(path, content, options)?.commit()
}

/// Writes to a stream, in the format that `options` must name.
pub fn write_to<'a>(
    mut out: impl Write + Send,
    content: impl Into<Content<'a>>,
    options: &WriteOptions,
) -> Result<Vec<String>> {
    let format = options.format.ok_or_else(|| FileError::unsupported("a stream needs a format"))?;
    let mut warnings = Warnings::default();
    let content = fit(content.into(), format, &std::env::temp_dir(), options, &mut warnings)?;
    Sink::fill(&mut out, &options.progress, |out| {
        encode(out, &content, format, None, options, &mut warnings)
    })?;
    Ok(warnings.0)
}

/// A file written in full under a temporary name, so that several can be replaced together or
/// not at all. Dropping it leaves the destination as it was.
#[derive(Debug)]
#[must_use = "nothing is replaced until `commit`"]
pub struct PendingWrite {
    files: Vec<PendingFile>,
    paths: Vec<PathBuf>,
    warnings: Warnings,
}

impl PendingWrite {
    /// Does all of [`write_with`] but the renaming.
    pub fn new<'a>(
        path: impl AsRef<Path>,
        content: impl Into<Content<'a>>,
        options: &WriteOptions,
    ) -> Result<Self> {
        let path = path.as_ref();
        let format = options.format.map_or_else(|| Format::for_output(path), Ok)?;
        let (mut files, mut warnings) = (Vec::new(), Warnings::default());
        let content = fit(content.into(), format, folder_of(path), options, &mut warnings);
        let content = content.map_err(|error| error.in_file(path))?;
        let library = (format == Format::Obj)
            .then(|| MaterialFile::beside(path, &content, options.colour_space, &mut warnings))
            .flatten();
        if let Some(MaterialFile { path, text, .. }) = &library {
            files.push(PendingFile::new(path, &options.progress, |out| {
                Ok(out.write_all(text.as_bytes())?)
            })?);
        }
        files.push(PendingFile::new(path, &options.progress, |out| {
            encode(out, &content, format, library.as_ref(), options, &mut warnings)
        })?);
        let paths = [path.to_owned()].into_iter().chain(library.map(|file| file.path)).collect();
        Ok(Self { files, paths, warnings })
    }

    /// The file that was asked for, and then any that go with it, such as OBJ's material file.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// Gives the file its name, and returns the warnings.
    pub fn commit(self) -> Result<Vec<String>> {
        self.files.into_iter().try_for_each(PendingFile::commit)?;
        Ok(self.warnings.0)
    }
}

/// Tessellates if need be, perhaps by way of `folder`, and refuses or warns of what the format cannot hold.
fn fit<'a>(
    mut content: Content<'a>,
    format: Format,
    folder: &Path,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<Content<'a>> {
    let refuse = |what: &str, ability, or: &str| {
        let formats = Format::list(|format| format.can(ability));
        Err(FileError::unsupported(format!("{format} cannot hold {what}; use {formats}{or}")))
    };
    if !format.is_writable() {
        let formats = Format::list(Format::is_writable);
        return Err(FileError::unsupported(format!("{format} is only read; use {formats}")));
    }
    content = content.without_empty_parts(warnings)?;
    if content.model.is_some() && !options.exact && format.holds_meshes() {
        let spool = options.spool.clone().unwrap_or((folder.into(), DEFAULT_TRIANGLES_IN_MEMORY));
        let options = WriteOptions { spool: format.streams().then_some(spool), ..options.clone() };
        content = content.with_surfaces_tessellated(&options, warnings)?;
    }
    if content.spool.is_some() && !format.streams() {
        let formats = Format::list(Format::streams);
        return Err(FileError::unsupported(format!(
            "{format} needs the whole mesh in memory; use {formats}"
        )));
    }
    let has_mesh = content.mesh.is_some() || content.spool.is_some();
    if content.model.is_some() && !format.can(WriteSurfaces) {
        let or = if format.holds_meshes() { ", or tessellate them" } else { "" };
        return refuse("exact surfaces", WriteSurfaces, or);
    }
    if content.mesh.is_some() && !format.can(WriteMesh) {
        let or = ", or turn a cage into surfaces by subdividing it to a tolerance";
        return refuse("a mesh", WriteMesh, if format.holds_surfaces() { or } else { "" });
    }
    if content.has_lines() && !format.can(WriteCurves) {
        if !has_mesh {
            return refuse("curves or polylines", WriteCurves, "");
        }
        warnings.add(format!("left out the curves and polylines, which {format} cannot hold"));
    }
    if !has_mesh && content.model.is_none() && !content.has_lines() {
        return Err(FileError::unsupported("there is nothing to write"));
    }
    if format != Format::Obj && content.mesh().is_some_and(|mesh| !mesh.creases().is_empty()) {
        warnings.add("left out the crease tags, which only OBJ holds");
    }
    let mut materials = content.mesh().into_iter().flat_map(Mesh::parts).filter_map(Part::material);
    if matches!(format, Format::Ply | Format::ThreeMf)
        && materials.any(|material| !material.textures().is_empty())
    {
        warnings.add("left out the textures, which only OBJ and glTF hold");
    }
    if format == Format::ThreeMf && options.up != Up::Z {
        warnings.add("kept Z up, as 3MF always has it");
    }
    if matches!(format, Format::Step | Format::Iges) {
        brep::warn_of_limits(&content, options.units, warnings);
    }
    Ok(content)
}

fn encode(
    out: &mut Sink,
    content: &Content,
    format: Format,
    material_library: Option<&MaterialFile>,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let polygons =
        content.spooled_mesh().map(Polygons::Spool).or(content.mesh().map(Polygons::Memory));
    match (format, polygons) {
        (Format::Obj, _) => obj::write(out, content, material_library, options.up, warnings),
        (Format::Ply, Some(mesh)) => ply::write(out, mesh, content.tolerance, options, warnings),
        (Format::Stl, Some(mesh)) => stl::write(out, mesh, content.tolerance, options, warnings),
        (Format::Csv, _) => table::write(out, content, options, warnings),
        (Format::Svg, _) => svg::write(out, content, &options.plot, warnings),
        (Format::Step, _) => step::write(out, content, options),
        (Format::Iges, _) => iges::write(out, content, options),
        (Format::Dxf, _) => dxf::write(out, content, options, warnings),
        (Format::Gltf, Some(Polygons::Memory(mesh))) => gltf::write(
            out,
            mesh,
            content.scene.as_deref(),
            content.tolerance,
            options.units,
            warnings,
        ),
        (Format::ThreeMf, Some(Polygons::Memory(mesh))) => {
            three_mf::write(out, mesh, content.scene.as_deref(), options, warnings)
        }
        _ => unreachable!("`fit` refuses what a format cannot hold"),
    }
}
