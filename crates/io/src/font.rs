//! Lettering, from TrueType and OpenType fonts.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use batten_curves::{Bezier, FillRule, NurbsCurve, Region};
use batten_surfaces::{Face, Placement};
use nalgebra::{Point2, Point3, Vector2, Vector3};
use rustybuzz::UnicodeBuffer;
use rustybuzz::ttf_parser::{GlyphId, OutlineBuilder};

use crate::error::{FileError, Result, malformed};
use crate::load::load;
use crate::read_options::{Budget, ReadOptions};
use crate::text::quoted;

/// Far more than a part can carry, and few enough to be set in seconds.
const MOST_CHARACTERS: usize = 10_000;

/// A TrueType or OpenType font. The default is DejaVu Sans.
#[derive(Clone, Debug)]
pub struct Font {
    data: Cow<'static, [u8]>,
    path: Option<PathBuf>,
}

impl Default for Font {
    fn default() -> Self {
        Self { data: dejavu::sans::regular().into(), path: None }
    }
}

impl Font {
    /// Reads a `.ttf` or `.otf` file, or the first font of a collection.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let font = load(path, &ReadOptions::new())
            .map(|data| Self { data: data.into(), path: Some(path.into()) });
        font.and_then(|font| font.face().map(drop).map(|()| font))
            .map_err(|error| error.in_file(path))
    }

    fn face(&self) -> Result<rustybuzz::Face<'_>> {
        rustybuzz::Face::from_slice(&self.data, 0).ok_or_else(|| {
            FileError::malformed("it is not a TrueType or OpenType font, or is damaged")
        })
    }

    /// The exact outlines of some text, as flat faces in the xy plane, with the font's kerning and
    /// ligatures. The first line starts at the origin and runs along x, and the others lie below it.
    /// `size` is the height of an em. Letters that overlap are united.
    pub fn text(&self, text: &str, size: f64) -> Result<Vec<Face>> {
        self.set(text, size)
            .map_err(|error| self.path.iter().fold(error, |error, path| error.in_file(path)))
    }

    fn set(&self, text: &str, size: f64) -> Result<Vec<Face>> {
        if !(size.is_finite() && size > 0.0) || text.chars().count() > MOST_CHARACTERS {
            return Err(FileError::unsupported(format!(
                "text needs a size above 0, and at most {MOST_CHARACTERS} characters"
            )));
        }
        let (face, limits) = (self.face()?, ReadOptions::new());
        let (scale, plane) = (
            size / f64::from(face.units_per_em()),
            Placement::new(Point3::origin(), Vector3::z(), Vector3::x())?,
        );
        let (leading, mut budget, mut faces) = (
            f64::from(face.height()) + f64::from(face.line_gap()),
            Budget::new(&limits),
            Vec::new(),
        );
        for (row, line) in text.lines().enumerate() {
            let mut buffer = UnicodeBuffer::new();
            buffer.push_str(line);
            let (glyphs, mut outline) = (rustybuzz::shape(&face, &[], buffer), Outline::default());
            let mut pen = Vector2::new(0.0, -leading * row as f64);
            for (glyph, place) in glyphs.glyph_infos().iter().zip(glyphs.glyph_positions()) {
                if glyph.glyph_id == 0 {
                    let letter = line[glyph.cluster as usize..].chars().next().unwrap_or_default();
                    malformed!(
                        "the font has no {} (U+{:04X}); choose another font",
                        quoted(&letter.to_string()),
                        u32::from(letter)
                    );
                }
                outline.origin = pen + Vector2::new(place.x_offset, place.y_offset).cast();
                face.outline_glyph(GlyphId(glyph.glyph_id as u16), &mut outline);
                pen += Vector2::new(place.x_advance, place.y_advance).cast();
            }
            let mut loops = Vec::new();
            for contour in outline.contours.iter().filter(|it| !it.is_empty()) {
                budget.spend(1, contour.len())?;
                let segments =
                    contour.iter().map(|points| Bezier::new(points).map(NurbsCurve::from));
                loops.push(
                    NurbsCurve::join(&segments.collect::<Result<Vec<_>, _>>()?, 0.0)?
                        .mapped(|it| it * scale)?,
                );
            }
            for region in Region::enclosed(&loops, FillRule::NonZero)? {
                faces.push(Face::of_region(&region, &plane)?);
            }
        }
        Ok(faces)
    }
}

/// Some text in the default font. See [`Font::text`].
pub fn text(text: &str, size: f64) -> Result<Vec<Face>> {
    Font::default().text(text, size)
}

/// Closed contours of Bézier curves, in the font's units.
#[derive(Default)]
struct Outline {
    contours: Vec<Vec<Vec<Point2<f64>>>>,
    origin: Vector2<f64>,
    start: Point2<f64>,
    at: Point2<f64>,
}

impl Outline {
    fn place(&self, [x, y]: [f32; 2]) -> Point2<f64> {
        Point2::new(x, y).cast() + self.origin
    }

    fn draw(&mut self, points: &[Point2<f64>]) {
        if let Some(contour) =
            self.contours.last_mut().filter(|_| points.iter().any(|&it| it != self.at))
        {
            contour.push([&[self.at], points].concat());
        }
        self.at = points[points.len() - 1];
    }
}

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.close();
        self.contours.push(Vec::new());
        (self.start, self.at) = (self.place([x, y]), self.place([x, y]));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.draw(&[self.place([x, y])]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.draw(&[[x1, y1], [x, y]].map(|it| self.place(it)));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.draw(&[[x1, y1], [x2, y2], [x, y]].map(|it| self.place(it)));
    }

    fn close(&mut self) {
        self.draw(&[self.start]);
    }
}
