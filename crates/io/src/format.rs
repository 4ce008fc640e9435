//! The file formats, with their names and what each holds.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::FileError;
use crate::text;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Wavefront OBJ: meshes, polylines, and free-form curves and surfaces.
    Obj,
    /// Stanford PLY: meshes and point clouds.
    Ply,
    /// STL: triangles.
    Stl,
    /// Bézier patches: `.bpt`, `.bez` and Newell's indexed form. Read only.
    Patches,
    /// A table of points. It is written as CSV, and read with any usual separator or as an airfoil file.
    Csv,
    /// SVG: read as flat faces and curves, and written as a plot of curves and polylines.
    Svg,
    /// STEP: exact solids, sheets, curves and assemblies. AP203, AP214 and AP242 are read.
    Step,
    /// IGES 5.3: exact surfaces, solids and curves.
    Iges,
    /// DXF: curves and polylines.
    Dxf,
    /// Binary glTF 2.0, `.glb`: triangles and point clouds. Written only.
    Gltf,
    /// 3MF: triangles for slicers. Written only.
    ThreeMf,
}

/// What can be done with a format.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ability {
    Read,
    WriteMesh,
    WriteSurfaces,
    WriteCurves,
}
use Ability::{Read, WriteCurves, WriteMesh, WriteSurfaces};

/// Each format's name, extensions and abilities.
const TABLE: &[(Format, &str, &[&str], &[Ability])] = &[
    (Format::Obj, "OBJ", &["obj"], &[Read, WriteMesh, WriteSurfaces, WriteCurves]),
    (Format::Ply, "PLY", &["ply"], &[Read, WriteMesh]),
    (Format::Stl, "STL", &["stl"], &[Read, WriteMesh]),
    (Format::Patches, "BPT", &["bpt", "bez"], &[Read]),
    (Format::Csv, "CSV", &["csv"], &[Read, WriteCurves]),
    (Format::Svg, "SVG", &["svg"], &[Read, WriteCurves]),
    (Format::Step, "STEP", &["step", "stp"], &[Read, WriteSurfaces, WriteCurves]),
    (Format::Iges, "IGES", &["igs", "iges"], &[Read, WriteSurfaces, WriteCurves]),
    (Format::Dxf, "DXF", &["dxf"], &[Read, WriteCurves]),
    (Format::Gltf, "glTF", &["glb"], &[WriteMesh]),
    (Format::ThreeMf, "3MF", &["3mf"], &[WriteMesh]),
];

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// The format that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }

    /// The format in which a path would be written, or an error that lists the extensions.
    pub fn for_output(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        Self::from_path(path).filter(|format| format.is_writable()).ok_or_else(|| {
            let known = Self::list(Self::is_writable);
            let message = format!("the extension names no format that is written; use {known}");
            FileError::unsupported(message).in_file(path)
        })
    }

    /// The extensions, without their dots; the usual one is first.
    pub fn extensions(self) -> &'static [&'static str] {
        self.row().2
    }

    /// Whether a mesh can be written in it.
    pub fn holds_meshes(self) -> bool {
        self.can(WriteMesh)
    }

    /// Whether it can be written from a [`SpooledMesh`](crate::SpooledMesh).
    pub fn streams(self) -> bool {
        matches!(self, Self::Stl | Self::Ply)
    }

    /// Whether exact surfaces can be written in it.
    pub fn holds_surfaces(self) -> bool {
        self.can(WriteSurfaces)
    }

    pub(crate) fn can(self, ability: Ability) -> bool {
        self.row().3.contains(&ability)
    }

    pub(crate) fn is_writable(self) -> bool {
        self.row().3.iter().any(|&ability| ability != Read)
    }

    fn row(self) -> &'static (Format, &'static str, &'static [&'static str], &'static [Ability]) {
        TABLE.iter().find(|row| row.0 == self).expect("every format has a row")
    }

    /// The extensions of the chosen formats, as in `.obj, .ply or .stl`.
    pub(crate) fn list(chosen: impl Fn(Self) -> bool) -> String {
        let formats = Self::all().filter(|&format| chosen(format));
        let names: Vec<_> = formats.map(|format| format!(".{}", format.extensions()[0])).collect();
        match names.as_slice() {
            [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
            _ => names.concat(),
        }
    }
}

impl FromStr for Format {
    type Err = FileError;

    /// Takes an extension with or without its dot, in any letter case.
    fn from_str(name: &str) -> Result<Self, FileError> {
        let name = name.trim_start_matches('.');
        let named =
            |format: &Self| format.extensions().iter().any(|e| e.eq_ignore_ascii_case(name));
        Self::all().find(named).ok_or_else(|| {
            let (name, known) = (text::quoted(name), Self::list(|_| true));
            FileError::unsupported(format!("{name} is not a known format; use {known}"))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.row().1)
    }
}
