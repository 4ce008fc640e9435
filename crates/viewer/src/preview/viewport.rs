//! The part of the window that shows the model.

use kiss3d::egui::{
    Align2, Key, Mesh, Painter, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2, pos2,
    vec2,
};
use nalgebra::{Matrix4, Point2, Vector2, Vector3};

use super::camera::{Bearing, Camera};
use super::renderer::{RAMP, Renderer};
use super::scene::Scene;
use super::settings::Shading;
use crate::{theme, widgets};

pub struct Viewport {
    pub renderer: Renderer,
    /// Whether the camera is to frame the model as soon as there is one.
    pub needs_framing: bool,
    /// Whether the first model chooses the bearing.
    free_bearing: bool,
}

/// An edge is picked within so many points of the pointer.
const PICK_REACH: f64 = 5.0;

impl Viewport {
    pub fn new(bearing: Option<Bearing>) -> Self {
        let mut camera = Camera::default();
        camera.bearing = bearing.unwrap_or(camera.bearing);
        Self {
            renderer: Renderer::new(camera),
            needs_framing: true,
            free_bearing: bearing.is_none(),
        }
    }

    pub fn look_from(&mut self, bearing: Bearing) {
        self.renderer.camera.bearing = bearing;
        self.needs_framing = true;
    }

    /// Takes the rest of `ui`, and moves the camera as the pointer asks.
    pub fn show(&mut self, ui: &mut Ui, scene: Option<&Scene>) {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        let area = response.rect;
        (self.renderer.area, self.renderer.pixels_per_point) = (area, ui.pixels_per_point());
        let Some(scene) = scene.filter(|_| area.is_positive()) else { return };
        if std::mem::take(&mut self.free_bearing) {
            self.look_from(scene.best_bearing());
        }
        let asked = response.double_clicked() || widgets::plain_key(ui, Key::F);
        if std::mem::take(&mut self.needs_framing) || asked {
            self.renderer.camera.frame(scene.ball, scene.points(), area.aspect_ratio().into());
        }
        self.steer(ui, &response, scene);
        if let Some(at) = response.hover_pos().filter(|_| !response.dragged())
            && let Some(label) = self.pick(scene, area, at)
        {
            painter.text(
                at + vec2(14.0, 14.0),
                Align2::LEFT_TOP,
                label,
                theme::small_font(),
                theme::INK,
            );
        }
        if let Some(scale) = scene.scale {
            legend(&painter, area, scene.shading, scale);
        }
    }

    fn pick(&self, scene: &Scene, area: Rect, at: Pos2) -> Option<String> {
        let (camera, half, at) = (&self.renderer.camera, area.size() / 2.0, at - area.center());
        let to_screen =
            Matrix4::new_nonuniform_scaling(&Vector3::new(half.x, -half.y, 1.0).cast::<f64>())
                * camera.projection(scene.ball, area.aspect_ratio().into())
                * camera.view(scene.ball);
        scene.pick(&to_screen, Point2::new(at.x, at.y).cast(), PICK_REACH)
    }

    fn steer(&mut self, ui: &Ui, response: &Response, scene: &Scene) {
        let (camera, area) = (&mut self.renderer.camera, response.rect);
        let in_heights =
            |by: Vec2| Vector2::new(by.x, by.y).cast::<f64>() / f64::from(area.height());
        if response.dragged_by(PointerButton::Primary) && !ui.input(|input| input.modifiers.shift) {
            camera.orbit(in_heights(response.drag_delta()));
        } else if response.dragged() {
            camera.pan(in_heights(response.drag_delta()));
        }
        if let Some((at, factor)) = response.hover_pos().zip(widgets::zoom(ui)) {
            camera.zoom(factor, in_heights(at - area.center()), scene.ball);
        }
    }

    /// Draws the directions of the axes in a corner.
    pub fn compass(&self, painter: &Painter) {
        let origin = self.renderer.area.left_bottom() + vec2(48.0, -48.0);
        let rotation = self.renderer.camera.rotation().cast::<f32>();
        for (axis, (name, colour)) in
            [("x", theme::RED), ("y", theme::GREEN), ("z", theme::BLUE)].into_iter().enumerate()
        {
            let arm = vec2(rotation[(0, axis)], -rotation[(1, axis)]);
            painter.line_segment([origin, origin + 24.0 * arm], Stroke::new(1.5, colour));
            painter.text(
                origin + 33.0 * arm,
                Align2::CENTER_CENTER,
                name,
                theme::small_font(),
                colour,
            );
        }
    }
}

fn legend(painter: &Painter, area: Rect, shading: Shading, scale: f64) {
    let bar = Rect::from_min_size(area.right_bottom() - vec2(204.0, 40.0), vec2(180.0, 8.0));
    let mut strip = Mesh::default();
    for (i, colour) in (0..).zip(RAMP) {
        let x = bar.left() + bar.width() * i as f32 / (RAMP.len() - 1) as f32;
        strip.colored_vertex(pos2(x, bar.top()), colour);
        strip.colored_vertex(pos2(x, bar.bottom()), colour);
        if i > 0 {
            strip.add_triangle(2 * i - 2, 2 * i - 1, 2 * i);
            strip.add_triangle(2 * i - 1, 2 * i, 2 * i + 1);
        }
    }
    painter.add(strip);
    let label = |at: Pos2, down: f32, anchor, text: &str| {
        painter.text(at + vec2(0.0, down), anchor, text, theme::small_font(), theme::INK);
    };
    let name =
        if shading == Shading::MeanCurvature { "Mean curvature" } else { "Gaussian curvature" };
    label(bar.left_top(), -4.0, Align2::LEFT_BOTTOM, name);
    label(bar.left_bottom(), 4.0, Align2::LEFT_TOP, &widgets::short(-scale));
    label(bar.center_bottom(), 4.0, Align2::CENTER_TOP, "0");
    label(bar.right_bottom(), 4.0, Align2::RIGHT_TOP, &widgets::short(scale));
}
