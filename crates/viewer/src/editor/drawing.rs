//! Draws the canvas.

use std::f64::consts::PI;

use kiss3d::egui::{Align2, Color32, Painter, Rect, Stroke, Vec2, pos2, vec2};
use nalgebra::{Point2, Rotation2};

use super::canvas::Canvas;
use super::document::{Document, Mode};
use super::plane::Plane;
use super::shape::Shape;
use crate::{theme, widgets};

/// How far the drawn curve may be from the true one, in points.
const ACCURACY: f64 = 0.1;

/// The finest that a curve is drawn, relative to its size, however close the view.
const FINEST: f64 = 1e-7;

/// Past this many, points are drawn small and without numbers.
const CROWD: usize = 40;

/// Draws in the coordinates of the plane.
struct Pen<'a> {
    painter: &'a Painter,
    plane: Plane,
}

pub fn draw(painter: &Painter, canvas: &Canvas, document: &Document, shape: Option<&Shape>) {
    let (pen, overlays) = (Pen { painter, plane: canvas.plane }, canvas.overlays);
    pen.grid();
    let own_polygon = document.mode == Mode::Nurbs || shape.is_none_or(Shape::is_subdivided);
    if overlays.polygon && own_polygon {
        let polygon = shape.filter(|shape| !shape.is_subdivided());
        let polygon = polygon.map_or(document.points(), |shape| shape.curve.points());
        pen.line(polygon, 1.0, theme::MUTED.gamma_multiply(0.7));
    }
    if let Some(shape) = shape {
        if overlays.comb {
            pen.comb(shape);
        }
        if overlays.polygon && !own_polygon {
            pen.control_points(shape.curve.points());
        }
        if document.mode == Mode::LeastSquares {
            pen.residuals(document.points(), shape);
        }
        pen.curve(shape);
        let t = shape.parameter(overlays.fraction);
        if overlays.circle {
            pen.osculating_circle(shape, t);
        }
        if overlays.construction && !shape.is_subdivided() {
            pen.construction(shape, t);
        }
        if overlays.has_marker() {
            pen.dot(shape.curve.point(t), 5.0, Color32::WHITE, Stroke::new(2.0, theme::PURPLE));
        }
    }
    pen.points(document, canvas.selected);
}

impl Pen<'_> {
    fn line(&self, points: &[Point2<f64>], width: f32, colour: Color32) {
        let mut points: Vec<_> = points.iter().map(|&point| self.plane.to_screen(point)).collect();
        points.dedup();
        self.painter.line(points, Stroke::new(width, colour));
    }

    fn dot(&self, point: Point2<f64>, radius: f32, fill: Color32, rim: Stroke) {
        self.painter.circle(self.plane.to_screen(point), radius, fill, rim);
    }

    fn grid(&self) {
        let area = self.plane.area;
        let stroke = |value| Stroke::new(1.0, if value == 0.0 { theme::AXIS } else { theme::RULE });
        let label = |at, anchor, value| {
            self.painter.text(at, anchor, widgets::exact(value), theme::small_font(), theme::MUTED)
        };
        let mut free_from = area.left() + 24.0;
        for (value, y) in self.plane.grid(1) {
            self.painter.hline(area.x_range(), y, stroke(value));
        }
        for (value, x) in self.plane.grid(0) {
            self.painter.vline(x, area.y_range(), stroke(value));
            if x > free_from {
                let at = pos2(x + 4.0, area.bottom() - 3.0);
                free_from = label(at, Align2::LEFT_BOTTOM, value).right();
            }
        }
        for (value, y) in self.plane.grid(1).filter(|&(_, y)| y < area.bottom() - 16.0) {
            label(pos2(area.left() + 6.0, y - 1.0), Align2::LEFT_BOTTOM, value);
        }
    }

    fn curve(&self, shape: &Shape) {
        let (low, high) = shape.curve.bounds();
        let tolerance = (ACCURACY * self.plane.pixel()).max(FINEST * (high - low).norm());
        if let Ok(flat) = shape.curve.flatten(tolerance) {
            self.line(flat.points(), 2.5, theme::BLUE);
        }
    }

    fn control_points(&self, points: &[Point2<f64>]) {
        self.line(points, 1.0, theme::ORANGE.gamma_multiply(0.7));
        let side = Vec2::splat(if points.len() > CROWD { 4.0 } else { 7.0 });
        for &point in points {
            let square = Rect::from_center_size(self.plane.to_screen(point), side);
            self.painter.rect_filled(square, 1.0, theme::ORANGE);
        }
    }

    fn residuals(&self, points: &[Point2<f64>], shape: &Shape) {
        for (&point, nearest) in
            points.iter().zip(shape.curve.closest_points(points).unwrap_or_default())
        {
            self.line(&[point, nearest.point()], 1.5, theme::RED);
        }
    }

    fn comb(&self, shape: &Shape) {
        let teeth = shape.comb();
        teeth.iter().for_each(|tooth| self.line(tooth, 1.0, theme::GREEN.gamma_multiply(0.4)));
        for pair in teeth.windows(2) {
            self.line(&[pair[0][1], pair[1][1]], 1.2, theme::GREEN);
        }
    }

    /// Only the arc that can be in view is drawn, so that a huge circle is as smooth as a small one.
    fn osculating_circle(&self, shape: &Shape, t: f64) {
        const STEPS: i32 = 90;
        let Some((point, bend)) = shape.bend(t) else { return };
        let (radius, area) = (1.0 / bend.norm(), self.plane.area);
        let reach = area.size().length() + area.center().distance(self.plane.to_screen(point));
        let half_turn = (2.0 * f64::from(reach) * self.plane.pixel() / radius).min(PI);
        // Flatter than this, the centre is so far off that rounding would shift the arc.
        if half_turn < FINEST {
            return;
        }
        let centre = point + bend * radius * radius;
        let turned = |i| Rotation2::new(half_turn * f64::from(i) / f64::from(STEPS));
        let arc: Vec<_> = (-STEPS..=STEPS).map(|i| centre + turned(i) * (point - centre)).collect();
        self.line(&arc, 1.3, theme::PURPLE);
        self.line(&[point, centre], 1.0, theme::PURPLE.gamma_multiply(0.5));
        self.dot(centre, 2.5, theme::PURPLE, Stroke::NONE);
    }

    fn construction(&self, shape: &Shape, t: f64) {
        let stages = shape.curve.construction(t);
        for (stage, points) in stages.iter().enumerate().skip(1) {
            let colour = theme::ORANGE
                .lerp_to_gamma(theme::PURPLE, stage as f32 / (stages.len() - 1) as f32);
            self.line(points, 1.5, colour);
            points.iter().for_each(|&point| self.dot(point, 3.2, colour, Stroke::NONE));
        }
    }

    fn points(&self, document: &Document, selected: Option<usize>) {
        let crowded = document.points().len() > CROWD;
        let radius = if crowded { 3.0 } else { 5.5 };
        for (index, &point) in document.points().iter().enumerate() {
            let colour =
                if document.mode == Mode::Nurbs { theme::series(index) } else { theme::INK };
            if selected == Some(index) {
                self.dot(point, 11.0, colour.gamma_multiply(0.2), Stroke::NONE);
            }
            self.dot(point, radius, colour, Stroke::new(radius / 4.0, theme::BACKGROUND));
            if !crowded {
                let at = self.plane.to_screen(point) + vec2(-7.0, -6.0);
                self.painter.text(
                    at,
                    Align2::RIGHT_BOTTOM,
                    index + 1,
                    theme::small_font(),
                    theme::INK,
                );
            }
        }
    }
}
