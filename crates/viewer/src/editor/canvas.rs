//! What the pointer does on the canvas.

use kiss3d::egui::{Key, PointerButton, Pos2, Response, Ui, Vec2};
use nalgebra::Point2;

use super::document::{Document, EditError};
use super::plane::Plane;
use super::shape::Shape;
use crate::widgets;

/// How near the pointer must come to take hold of something, in points.
const REACH: f32 = 10.0;

/// What is drawn besides the curve and its points.
#[derive(Clone, Copy, Debug)]
pub struct Overlays {
    pub polygon: bool,
    pub comb: bool,
    pub circle: bool,
    pub construction: bool,
    /// Where the circle and the construction are, from 0 to 1 through the domain.
    pub fraction: f64,
}

impl Default for Overlays {
    fn default() -> Self {
        Self { polygon: true, comb: false, circle: false, construction: false, fraction: 0.75 }
    }
}

impl Overlays {
    /// Whether the point at the movable parameter is marked.
    pub fn has_marker(&self) -> bool {
        self.circle || self.construction
    }
}

#[derive(Clone, Copy, Debug)]
enum Hold {
    /// A point, taken this far from its centre.
    Point(usize, Vec2),
    Marker,
    Plane,
}

#[derive(Debug, Default)]
pub struct Canvas {
    pub plane: Plane,
    pub overlays: Overlays,
    pub selected: Option<usize>,
    hold: Option<Hold>,
}

impl Canvas {
    /// Acts on this frame's input.
    pub fn interact(
        &mut self,
        ui: &Ui,
        response: &Response,
        document: &mut Document,
        shape: Option<&Shape>,
    ) -> Result<(), EditError> {
        let pointer = ui.input(|input| input.pointer.clone());
        if !pointer.any_down() {
            self.hold = None;
        }
        self.selected = self.selected.filter(|&index| index < document.points().len());
        if (widgets::plain_key(ui, Key::Delete) || widgets::plain_key(ui, Key::Backspace))
            && let Some(index) = self.selected
        {
            self.delete(index, document);
        }
        let Some(at) = pointer.latest_pos() else { return Ok(()) };
        if let Some(factor) = widgets::zoom(ui).filter(|_| response.contains_pointer()) {
            self.plane.zoom(factor, at);
        }
        if response.is_pointer_button_down_on() && pointer.any_pressed() {
            match self.point_at(at, document) {
                _ if pointer.primary_pressed() && !ui.input(|input| input.modifiers.shift) => {
                    self.press(at, document, shape)?;
                }
                Some(index) if pointer.button_pressed(PointerButton::Secondary) => {
                    self.delete(index, document);
                }
                _ => self.hold = Some(Hold::Plane),
            }
        } else if pointer.delta() != Vec2::ZERO {
            self.drag(at, pointer.delta(), document, shape);
        }
        Ok(())
    }

    /// Takes hold of what is at `at`, or else of a new point. That goes last, unless it is on a
    /// leg of the polygon, which it then divides.
    pub fn press(
        &mut self,
        at: Pos2,
        document: &mut Document,
        shape: Option<&Shape>,
    ) -> Result<(), EditError> {
        let marker = shape.filter(|_| self.overlays.has_marker());
        let marker = marker.map(|shape| shape.curve.point(shape.parameter(self.overlays.fraction)));
        let index = match self.point_at(at, document) {
            Some(index) => index,
            None if marker.is_some_and(|point| self.distance(point, at) <= REACH) => {
                self.hold = Some(Hold::Marker);
                return Ok(());
            }
            None => {
                let index = self.leg_at(at, document).unwrap_or(document.points().len());
                document.insert(index, self.plane.pick(at))?;
                index
            }
        };
        self.selected = Some(index);
        self.hold = Some(Hold::Point(index, self.plane.to_screen(document.points()[index]) - at));
        Ok(())
    }

    /// Moves what is held, as the pointer has gone `by` to `at`.
    pub fn drag(&mut self, at: Pos2, by: Vec2, document: &mut Document, shape: Option<&Shape>) {
        match (self.hold, shape) {
            // An undo in mid-drag may have taken the point away.
            (Some(Hold::Point(index, offset)), _) if index < document.points().len() => {
                document.move_point(index, self.plane.pick(at + offset));
            }
            (Some(Hold::Marker), Some(shape)) => {
                if let Ok(nearest) = shape.curve.closest_point(self.plane.to_plane(at)) {
                    self.overlays.fraction = shape.fraction(nearest.parameter());
                }
            }
            (Some(Hold::Plane), _) => self.plane.pan(by),
            _ => {}
        }
    }

    pub fn delete(&mut self, index: usize, document: &mut Document) {
        document.remove(index);
        (self.selected, self.hold) = (None, None);
    }

    /// The nearest point within reach.
    pub fn point_at(&self, at: Pos2, document: &Document) -> Option<usize> {
        let distances = document.points().iter().map(|&point| self.distance(point, at));
        nearest(distances, REACH)
    }

    /// The index of the point that ends the leg under `at`.
    fn leg_at(&self, at: Pos2, document: &Document) -> Option<usize> {
        let distances = document.points().windows(2).map(|leg| {
            let [a, b] = [leg[0], leg[1]].map(|point| self.plane.to_screen(point));
            let along = ((at - a).dot(b - a) / (b - a).length_sq()).clamp(0.0, 1.0);
            a.lerp(b, along).distance(at)
        });
        nearest(distances, REACH / 2.0).map(|leg| leg + 1)
    }

    fn distance(&self, point: Point2<f64>, at: Pos2) -> f32 {
        self.plane.to_screen(point).distance(at)
    }
}

fn nearest(distances: impl Iterator<Item = f32>, reach: f32) -> Option<usize> {
    let near = distances.enumerate().filter(|&(_, distance)| distance <= reach);
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}
