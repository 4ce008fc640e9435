//! Where the plane lies on the screen.

use batten_curves::Bounds;
use batten_curves::rounding::ROUNDING;
use kiss3d::egui::{Pos2, Rect, Vec2, pos2};
use nalgebra::{Point2, Vector2};

/// How far off the screen, in points, a position is kept; egui's `f32` overflows far beyond.
const FAR: f64 = 1e7;

/// The least distance between grid lines, in points.
const GRID_SPACING: f64 = 48.0;

#[derive(Clone, Copy, Debug)]
pub struct Plane {
    /// The canvas.
    pub area: Rect,
    centre: Point2<f64>,
    /// Points on the screen to a unit of the plane.
    scale: f64,
}

impl Default for Plane {
    fn default() -> Self {
        Self { area: Rect::ZERO, centre: Point2::new(5.0, 3.0), scale: 50.0 }
    }
}

impl Plane {
    /// The length in the plane of one point on the screen.
    pub fn pixel(&self) -> f64 {
        1.0 / self.scale
    }

    pub fn to_screen(self, point: Point2<f64>) -> Pos2 {
        let offset = ((point - self.centre) * self.scale).cap_magnitude(FAR);
        self.area.center() + Vec2::new(offset.x as f32, -offset.y as f32)
    }

    pub fn to_plane(self, position: Pos2) -> Point2<f64> {
        self.centre + self.offset(position - self.area.center())
    }

    /// The point under `position`, with no more digits than a pixel can tell apart.
    pub fn pick(&self, position: Pos2) -> Point2<f64> {
        self.to_plane(position).map(|x| self.rounded(x))
    }

    pub fn pan(&mut self, by: Vec2) {
        self.centre -= self.offset(by);
    }

    /// Magnifies, keeping the point under `fixed` in place.
    pub fn zoom(&mut self, factor: f64, fixed: Pos2) {
        let before = self.to_plane(fixed);
        self.set_scale(self.scale * factor);
        self.centre += before - self.to_plane(fixed);
    }

    /// Brings all the points into view.
    pub fn frame(&mut self, points: impl Iterator<Item = Point2<f64>>) {
        const FILL: f64 = 0.8;
        let bounds: Bounds<2> = points.collect();
        if bounds.is_empty() {
            return *self = Self { area: self.area, ..Self::default() };
        }
        let size = bounds.size();
        self.centre = bounds.centre();
        let fit =
            (f64::from(self.area.width()) / size.x).min(f64::from(self.area.height()) / size.y);
        self.set_scale(if fit.is_finite() { FILL * fit } else { self.scale });
    }

    /// The round coordinates along `axis` at which the grid has lines, and where those lie.
    pub fn grid(&self, axis: usize) -> impl Iterator<Item = (f64, f32)> {
        let least = GRID_SPACING / self.scale;
        let decade = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|k| k * decade).into_iter().find(|&step| step >= least);
        let step = step.unwrap_or(10.0 * decade);
        let corner = pos2(self.area.left(), self.area.bottom());
        let first = (self.to_plane(corner)[axis] / step).ceil();
        let count = f64::from(self.area.size()[axis]) / (step * self.scale);
        (0..=count as u32).map(move |i| {
            let value = self.rounded((first + f64::from(i)) * step);
            (value, self.to_screen(Point2::new(value, value))[axis])
        })
    }

    fn offset(&self, on_screen: Vec2) -> Vector2<f64> {
        Vector2::new(f64::from(on_screen.x), -f64::from(on_screen.y)) / self.scale
    }

    fn rounded(&self, value: f64) -> f64 {
        let decimals = self.scale.log10().ceil().max(0.0) as usize;
        format!("{value:.decimals$}").parse().unwrap_or(value)
    }

    /// Stops short of where neighbouring pixels would be the same number.
    fn set_scale(&mut self, scale: f64) {
        const LEAST: f64 = 1e-100;
        let finest = (ROUNDING * self.centre.coords.amax()).max(LEAST);
        self.scale = scale.min(1.0 / finest).max(LEAST);
    }
}
