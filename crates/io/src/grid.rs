//! Rows of numbers, from a table or from the greys of a picture.

use std::io::Cursor;
use std::path::Path;

use nalgebra::{Point3, Vector3};
use png::{BitDepth, Decoder, Limits, Transformations};

use crate::error::{FileError, Limit, Result, Warnings};
use crate::load::load;
use crate::read_options::{ReadOptions, within};
use crate::{table, text};

const PNG_SIGNATURE: &[u8] = b"\x89PNG";
/// The shares of red, green and blue in a grey, by ITU-R BT.709.
const LUMA: [f64; 3] = [0.2126, 0.7152, 0.0722];

/// Rows of numbers, all equally long, from the top of a file down.
#[derive(Clone, Debug)]
pub struct NumberGrid {
    rows: Vec<Vec<f64>>,
    warnings: Warnings,
}

impl NumberGrid {
    /// Reads a table with any usual separator, less its headings and a first column of names; or a
    /// PNG, whose black is 0 and whose white is 1. It may have as many numbers as a file may have
    /// control points.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let (path, mut warnings) = (path.as_ref(), Warnings::default());
        let rows = load(path, options).and_then(|bytes| match bytes.starts_with(PNG_SIGNATURE) {
            true => greys(&bytes, options, &mut warnings),
            false => table::numbers(&text::decode(&bytes), &mut warnings),
        });
        let counted = rows.and_then(|rows| {
            within(
                Limit::ControlPoints,
                rows.iter().map(Vec::len).sum(),
                options.max_control_points,
            )
            .map(|()| rows)
        });
        Ok(Self { rows: counted.map_err(|error| error.in_file(path))?, warnings })
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<f64>] {
        &self.rows
    }

    /// What the reader passed over or guessed, each said once.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.0
    }

    /// The numbers as heights over a rectangle from the origin, laid as on a map: the rows of the
    /// result rise in y, so the file's last is the first. `size` is the rectangle's width and depth,
    /// and the height of a 1.
    pub fn heights(&self, size: Vector3<f64>) -> Vec<Vec<Point3<f64>>> {
        let share = |index: usize, count: usize| index as f64 / (count - 1).max(1) as f64;
        let rows = self.rows.iter().rev().enumerate().map(|(j, row)| {
            let point =
                |(i, &height)| Vector3::new(share(i, row.len()), share(j, self.rows.len()), height);
            row.iter().enumerate().map(|it| point(it).component_mul(&size).into()).collect()
        });
        rows.collect()
    }
}

fn greys(bytes: &[u8], options: &ReadOptions, warnings: &mut Warnings) -> Result<Vec<Vec<f64>>> {
    let damaged = |error| FileError::malformed(format!("the PNG is damaged: {error}"));
    let mut decoder =
        Decoder::new_with_limits(Cursor::new(bytes), Limits { bytes: options.max_bytes });
    decoder.set_transformations(Transformations::EXPAND);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    within(
        Limit::ControlPoints,
        (width as usize).saturating_mul(height as usize),
        options.max_control_points,
    )?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
    let (depth, channels) =
        (if frame.bit_depth == BitDepth::Sixteen { 2 } else { 1 }, frame.color_type.samples());
    // The bytes of a sample come highest first, and one byte stands for two that are the same.
    let sample = |bytes: &[u8]| {
        f64::from(u16::from_be_bytes([bytes[0], bytes[depth - 1]])) / f64::from(u16::MAX)
    };
    let mut grey = |pixel: &[u8]| {
        let [red, green, blue] =
            [0, 1, 2].map(|k| sample(&pixel[if channels < 3 { 0 } else { k * depth }..]));
        if red == green && green == blue {
            return red;
        }
        warnings.add("the picture is in colour, so its brightness is taken");
        LUMA[0] * red + LUMA[1] * green + LUMA[2] * blue
    };
    let lines = pixels[..frame.buffer_size()].chunks(frame.line_size);
    Ok(lines.map(|line| line.chunks(depth * channels).map(&mut grey).collect()).collect())
}
