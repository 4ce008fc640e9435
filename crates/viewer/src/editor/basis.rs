//! The plot of the basis functions.

use kiss3d::egui::{Align2, Sense, Shape as Figure, Stroke, Ui, pos2, remap, remap_clamp, vec2};

use super::canvas::Canvas;
use super::shape::{MAX_PLOTTED, Shape};
use crate::{theme, widgets};

/// Fills the rest of `ui` with the plot. A drag in it moves the parameter of the overlays.
///
/// The function of control point `stressed` is drawn bolder.
pub fn plot(ui: &mut Ui, canvas: &mut Canvas, shape: Option<&Shape>, stressed: Option<usize>) {
    let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::drag());
    let mut area = response.rect;
    (area.min, area.max) = (area.min + vec2(18.0, 8.0), area.max - vec2(26.0, 24.0));
    let label =
        |at, anchor, text: &str| painter.text(at, anchor, text, theme::small_font(), theme::MUTED);
    let Some(shape) = shape else { return };
    if shape.basis.is_empty() {
        label(area.center(), Align2::CENTER_CENTER, &format!("There are more than {MAX_PLOTTED}."));
        return;
    }
    let values = shape.basis.iter().flatten().map(|&[_, y]| y as f32);
    let (least, most) = values.fold((0.0, 1.0), |(a, b): (f32, f32), y| (a.min(y), b.max(y)));
    let x = |t: f64| area.left() + area.width() * shape.fraction(t) as f32;
    let y = |value: f64| remap(value as f32, least..=most, area.bottom()..=area.top());

    for (value, text) in [(0.0, "0"), (1.0, "1")] {
        painter.hline(area.x_range(), y(value), Stroke::new(1.0, theme::AXIS));
        label(pos2(area.left() - 8.0, y(value)), Align2::RIGHT_CENTER, text);
    }
    let breaks = if shape.is_subdivided() { Vec::new() } else { shape.curve.knots().breaks() };
    let mut free_from = f32::NEG_INFINITY;
    for (knot, times) in breaks {
        painter.vline(x(knot), area.y_range(), Stroke::new(1.0, theme::AXIS.gamma_multiply(0.5)));
        let tip = pos2(x(knot), area.bottom() + 2.0);
        let mark = vec![tip, tip + vec2(3.5, 6.0), tip + vec2(-3.5, 6.0)];
        painter.add(Figure::convex_polygon(mark, theme::MUTED, Stroke::NONE));
        if tip.x > free_from {
            let repeats = if times > 1 { format!(" ×{times}") } else { String::new() };
            let text = format!("{}{repeats}", widgets::short(knot));
            free_from = label(tip + vec2(0.0, 8.0), Align2::CENTER_TOP, &text).right() + 32.0;
        }
    }
    for (index, graph) in shape.basis.iter().enumerate() {
        let mut points: Vec<_> = graph.iter().map(|&[t, value]| pos2(x(t), y(value))).collect();
        points.dedup();
        let width = if stressed == Some(index) { 3.2 } else { 1.5 };
        painter.line(points, Stroke::new(width, theme::series(index)));
    }

    let overlays = &mut canvas.overlays;
    if let Some(at) = response.interact_pointer_pos() {
        overlays.fraction = remap_clamp(at.x, area.x_range(), 0.0..=1.0).into();
    }
    let marker = x(shape.parameter(overlays.fraction));
    painter.vline(marker, area.y_range(), Stroke::new(1.0, theme::INK));
    painter.circle(
        pos2(marker, area.top()),
        4.0,
        theme::BACKGROUND,
        Stroke::new(2.0, theme::PURPLE),
    );
}
