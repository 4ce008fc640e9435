//! The flags that commands share.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use batten::io::{ColourSpace, FileError, Format, ReadOptions, Units, Up, WriteOptions};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};

/// Whether a path stands for standard input or output.
pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether a path to write is `-`, or leads to a name that the system has for standard output.
pub fn is_standard_output(path: &Path) -> bool {
    /// More than any real chain has, and an end to a circle.
    const MOST_LINKS: usize = 8;
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let names = ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].map(Path::new);
    let mut chain = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS);
    is_stream(path) || chain.any(|path| names.contains(&path.as_path()))
}

/// Flags of every command.
#[derive(Args)]
#[command(next_help_heading = "Every command", next_display_order = 900)]
pub struct Common {
    /// Use N threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print no summary and no warnings
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Print the results as one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// The format of `-`, or of a file whose extension does not say: obj, ply, stl, step, glb and so on
    #[arg(long, global = true)]
    pub format: Option<Format>,
}

/// The file to read.
#[derive(Args)]
pub struct Input {
    /// The file to read, or `-` for standard input
    #[arg(value_name = "INPUT")]
    pub path: PathBuf,
    /// The axis that is up in the input
    #[arg(long, value_name = "AXIS", default_value_t, help_heading = "Input")]
    #[arg(value_parser = one_of(Up::ALL, Up::name), ignore_case = true)]
    input_up: Up,
    /// What the colours in the input's .mtl file mean; Blender's are linear
    #[arg(long, value_name = "SPACE", default_value_t, help_heading = "Input")]
    #[arg(value_parser = one_of(ColourSpace::ALL, ColourSpace::name), ignore_case = true)]
    input_colour_space: ColourSpace,
    /// The two or three columns of a table that hold the coordinates, counted from 1
    #[arg(long, value_name = "I,J[,K]", value_parser = columns, help_heading = "Input")]
    columns: Option<Columns>,
    #[command(flatten)]
    pub limits: ReadLimits,
}

impl Input {
    pub fn options(&self) -> ReadOptions {
        self.limits
            .options()
            .with_up(self.input_up)
            .with_colour_space(self.input_colour_space)
            .with_columns(self.columns.clone().unwrap_or_default())
    }
}

/// How much of a file to accept.
#[derive(Args)]
pub struct ReadLimits {
    /// Refuse a larger input
    #[arg(long, value_name = "N", default_value_t = ReadOptions::MAX_BYTES, help_heading = "Limits")]
    max_bytes: usize,
    /// Refuse curves and surfaces of higher degree
    #[arg(long, value_name = "N", default_value_t = ReadOptions::MAX_DEGREE, help_heading = "Limits")]
    max_degree: usize,
    /// Refuse an input with more control points
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = ReadOptions::MAX_CONTROL_POINTS)]
    max_control_points: usize,
    /// Refuse an assembly of more bodies, counting every instance
    #[arg(long, value_name = "N", default_value_t = ReadOptions::MAX_INSTANCES, help_heading = "Limits")]
    max_instances: usize,
    /// Leave out each face that cannot be read from a CAD file or meshed, with a warning
    #[arg(long, help_heading = "Input")]
    pub skip_bad_faces: bool,
}

impl ReadLimits {
    pub fn options(&self) -> ReadOptions {
        ReadOptions::new()
            .with_max_bytes(self.max_bytes)
            .with_max_degree(self.max_degree)
            .with_max_control_points(self.max_control_points)
            .with_max_instances(self.max_instances)
            .with_skip_bad_faces(self.skip_bad_faces)
    }
}

/// The units of a command that writes no model.
#[derive(Args)]
pub struct InputUnits {
    /// What the lengths of a CAD file are converted to: um, mm, cm, m, in or ft
    #[arg(long, value_name = "UNIT", default_value_t, help_heading = "Input")]
    pub units: Units,
}

/// The files to write.
#[derive(Args)]
pub struct Output {
    /// A file to write (meshes: .obj, .ply, .stl, .glb, .3mf; exact: .step, .igs, .obj; curves also .dxf, .csv, .svg), or `-` for standard output; may be repeated
    #[arg(
        short = 'o',
        long = "output",
        value_name = "OUT",
        required = true,
        help_heading = "Output"
    )]
    pub paths: Vec<PathBuf>,
    /// Write PLY and STL as text
    #[arg(long, help_heading = "Output")]
    ascii: bool,
    /// Give binary PLY double precision even where single would be harmless
    #[arg(long, help_heading = "Output")]
    double: bool,
    /// Repeat PLY vertices along seams and creases, to keep the UVs and normals there
    #[arg(long, help_heading = "Output")]
    split_seams: bool,
    /// Give DXF lines and arcs within this distance of each curve, in place of splines
    #[arg(long, value_name = "T", value_parser = positive, help_heading = "Output")]
    pub arcs: Option<f64>,
    /// What a length of 1 in the model stands for, and so what a CAD file is converted to: um, mm, cm, m, in or ft
    #[arg(long, value_name = "UNIT", default_value_t, help_heading = "Output")]
    pub units: Units,
    /// The axis that is to be up in the output; glTF always has Y up, and 3MF Z
    #[arg(long, value_name = "AXIS", default_value_t, help_heading = "Output")]
    #[arg(value_parser = one_of(Up::ALL, Up::name), ignore_case = true)]
    up: Up,
    /// What the colours in a written .mtl file mean; Blender's are linear
    #[arg(long, value_name = "SPACE", default_value_t, help_heading = "Output")]
    #[arg(value_parser = one_of(ColourSpace::ALL, ColourSpace::name), ignore_case = true)]
    colour_space: ColourSpace,
}

impl Output {
    /// Commands tessellate for themselves, so writing never does.
    pub fn options(&self) -> WriteOptions {
        let options = WriteOptions::new()
            .with_units(self.units)
            .with_exact(true)
            .with_ascii(self.ascii)
            .with_double(self.double)
            .with_split_seams(self.split_seams)
            .with_up(self.up)
            .with_colour_space(self.colour_space);
        self.arcs.into_iter().fold(options, WriteOptions::with_arcs)
    }
}

/// Parses one of the library's values by its name, and lists the names in the help.
fn one_of<T>(all: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> + use<T>
where
    T: Copy + FromStr<Err = FileError> + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|name| name.parse::<T>())
}

/// The alias keeps clap from taking the list for a repeated flag.
type Columns = Vec<usize>;

fn columns(text: &str) -> Result<Columns, &'static str> {
    let columns: Option<Columns> =
        text.split(',').map(|word| word.trim().parse().ok().filter(|&i| i > 0)).collect();
    columns
        .filter(|columns| matches!(columns.len(), 2 | 3))
        .ok_or("expected two or three numbers from 1 up, as in 1,2")
}

/// Parses a flag's value that must be a finite number above zero.
pub fn positive(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|value: &f64| value.is_finite() && *value > 0.0);
    value.ok_or("expected a number above 0")
}
