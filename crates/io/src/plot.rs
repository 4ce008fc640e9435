//! What an SVG plot shows, and from where.

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::{Point2, Point3};

/// How space is projected onto a plot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// x to the right and y up.
    #[default]
    Top,
    /// x to the right and z up.
    Front,
    /// y to the right and z up.
    Side,
    /// As from the front, with y receding at 45° and half its length.
    Oblique,
}

impl View {
    pub(crate) fn project(self, p: &Point3<f64>) -> Point2<f64> {
        match self {
            Self::Top => p.xy(),
            Self::Front => p.xz(),
            Self::Side => p.yz(),
            Self::Oblique => p.xz().map(|value| value + 0.5 * FRAC_1_SQRT_2 * p.y),
        }
    }

    pub(crate) fn axes(self) -> [&'static str; 2] {
        match self {
            Self::Top => ["x", "y"],
            Self::Front => ["x", "z"],
            Self::Side => ["y", "z"],
            Self::Oblique => ["x + 0.35y", "z + 0.35y"],
        }
    }
}

/// What an SVG plot shows besides the curves and their control polygons.
#[derive(Clone, Debug, Default)]
pub struct Plot {
    pub(crate) view: View,
    pub(crate) title: String,
    pub(crate) points: Vec<Point3<f64>>,
    pub(crate) comb: bool,
    pub(crate) circles: u8,
    pub(crate) basis: bool,
}

impl Plot {
    /// The view from the top, with nothing more.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the projection.
    pub fn with_view(self, view: View) -> Self {
        Self { view, ..self }
    }

    /// Puts a line of text above the plot.
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Marks these points.
    pub fn with_points(self, points: Vec<Point3<f64>>) -> Self {
        Self { points, ..self }
    }

    /// Draws the curvature comb. Teeth far longer than the rest are cut short.
    pub fn with_comb(self, comb: bool) -> Self {
        Self { comb, ..self }
    }

    /// Draws this many osculating circles, at equal distances along each curve.
    pub fn with_circles(self, circles: u8) -> Self {
        Self { circles, ..self }
    }

    /// Draws the first curve's basis functions below.
    pub fn with_basis(self, basis: bool) -> Self {
        Self { basis, ..self }
    }
}
