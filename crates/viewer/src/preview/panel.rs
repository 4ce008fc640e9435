//! The controls beside the model.

use std::collections::BTreeMap;
use std::time::Duration;

use batten_script::{Parameter, Value};
use batten_subdivision::{Named, Scheme};
use kiss3d::egui::{Button, Checkbox, Slider, SliderClamping, TextEdit, Ui};

use super::camera::Bearing;
use super::pipeline::Built;
use super::settings::{Look, Meshing, Overlay, Shading};
use super::viewport::Viewport;
use crate::widgets::{choice, figure, row, section, short};

const MAX_LEVELS: u32 = 7;

/// The ends of the tolerance's slider, relative to the tolerance that suits the model.
const TOLERANCES: (f64, f64) = (0.01, 100.0);

/// A control for each of a script's parameters. `moved` has the values that are not yet built.
pub fn parameters(ui: &mut Ui, parameters: &[Parameter], moved: &mut BTreeMap<String, String>) {
    if parameters.is_empty() {
        return;
    }
    section(ui, "Parameters");
    for parameter in parameters {
        let name = parameter.name();
        let text = moved.get(name).cloned().unwrap_or_else(|| parameter.value().to_string());
        if let Some(value) = row(ui, &name.replace('_', " "), |ui| control(ui, parameter, text)) {
            moved.insert(name.into(), value.to_string());
        }
    }
    if ui.add_enabled(!moved.is_empty(), Button::new("Reset")).clicked() {
        moved.clear();
    }
}

/// Shows the value in `text`, and returns a new one if it is changed.
fn control(ui: &mut Ui, parameter: &Parameter, mut text: String) -> Option<Value> {
    let (default, whole) = match *parameter.default() {
        Value::Whole(default) => (default as f64, true),
        Value::Real(default) => (default, false),
        Value::Bool(_) => {
            let mut on = text == "true";
            return ui.add(Checkbox::without_text(&mut on)).changed().then_some(Value::Bool(on));
        }
        _ => return ui.add(TextEdit::singleline(&mut text)).changed().then_some(Value::Text(text)),
    };
    let mut value = text.parse().unwrap_or(default);
    // With no range given the slider guesses one, and any number can be typed.
    let reach = if default == 0.0 { 1.0 } else { default.abs() };
    let (low, high) = parameter.range().unwrap_or((default - reach, default + reach));
    let clamping =
        if parameter.range().is_some() { SliderClamping::Edits } else { SliderClamping::Never };
    let slider = Slider::new(&mut value, low..=high).clamping(clamping).update_while_editing(false);
    let changed = ui
        .add(if whole { slider.integer() } else { slider.custom_formatter(|x, _| short(x)) })
        .changed();
    changed.then(|| if whole { Value::Whole(value.round() as i64) } else { Value::Real(value) })
}

pub fn meshing(ui: &mut Ui, built: &Built, meshing: &mut Meshing) {
    let content = &built.meshed.loaded.content;
    let is_exact = content.model().is_some() || !content.curves().is_empty();
    if let Some(usual) = content.default_tolerance().max_distance().filter(|_| is_exact) {
        section(ui, "Tessellation");
        let mut value = meshing.tolerance.unwrap_or(usual);
        let slider = Slider::new(&mut value, TOLERANCES.0 * usual..=TOLERANCES.1 * usual);
        let slider = slider.logarithmic(true).clamping(SliderClamping::Never);
        let slider = slider.custom_formatter(|x, _| short(x)).update_while_editing(false);
        let changed = row(ui, "Tolerance", |ui| ui.add(slider)).changed();
        if changed && value > 0.0 {
            meshing.tolerance = Some(value);
        }
        let mut automatic = meshing.tolerance.is_none();
        if row(ui, "", |ui| ui.checkbox(&mut automatic, "Automatic")).changed() {
            meshing.tolerance = (!automatic).then_some(usual);
        }
    }
    if content.mesh().is_some_and(|mesh| !mesh.faces().is_empty()) {
        section(ui, "Subdivision");
        let schemes: Vec<_> = Scheme::NAMES.iter().map(|known| (known.value, known.name)).collect();
        choice(ui, "Scheme", &mut meshing.scheme, &schemes);
        let slider =
            Slider::new(&mut meshing.levels, 0..=MAX_LEVELS).clamping(SliderClamping::Edits);
        row(ui, "Level", |ui| ui.add(slider));
        let possible = meshing.scheme.has_limit() && meshing.levels > 0;
        row(ui, "", |ui| {
            ui.add_enabled(possible, Checkbox::new(&mut meshing.limit, "On the limit surface"))
        });
    }
}

pub fn look(ui: &mut Ui, look: &mut Look) {
    section(ui, "Show");
    let shadings = [
        (Shading::Plain, "Plain"),
        (Shading::MeanCurvature, "Mean curvature"),
        (Shading::GaussianCurvature, "Gaussian curvature"),
        (Shading::Zebra, "Zebra stripes"),
    ];
    choice(ui, "Shading", &mut look.shading, &shadings);
    let overlays = [
        (Overlay::Wireframe, "Wireframe"),
        (Overlay::Net, "Net or cage"),
        (Overlay::Normals, "Normals"),
        (Overlay::Borders, "Open borders"),
    ];
    ui.columns(2, |columns| {
        for (i, (overlay, name)) in overlays.into_iter().enumerate() {
            let mut on = look.overlays.contains(&overlay);
            if columns[i % 2].checkbox(&mut on, name).changed() && !look.overlays.remove(&overlay) {
                look.overlays.insert(overlay);
            }
        }
    });
}

pub fn camera(ui: &mut Ui, viewport: &mut Viewport) {
    section(ui, "Camera");
    let views = [
        (Bearing::OBLIQUE, "Oblique"),
        (Bearing::FRONT, "Front"),
        (Bearing::SIDE, "Side"),
        (Bearing::TOP, "Top"),
    ];
    ui.horizontal(|ui| {
        for (bearing, name) in views {
            if ui.button(name).clicked() {
                viewport.look_from(bearing);
            }
        }
    });
    viewport.needs_framing |= ui.checkbox(&mut viewport.renderer.camera.y_up, "Y is up").changed();
}

pub fn figures(ui: &mut Ui, built: &Built) {
    section(ui, "Model");
    let (meshed, source) = (&built.meshed, &built.meshed.loaded.content);
    let parts = source.model().map_or(&[][..], |model| model.parts());
    let mesh = meshed.content.mesh();
    let counts = [
        ("Surfaces", parts.iter().map(|part| part.shell().faces().len()).sum()),
        ("Curves", meshed.content.polylines().len()),
        ("Vertices", mesh.map_or(0, |mesh| mesh.positions().len())),
        ("Faces", mesh.map_or(0, |mesh| mesh.faces().len())),
    ];
    for (name, count) in counts.into_iter().filter(|&(_, count)| count > 0) {
        figure(ui, name, grouped(count));
    }
    if let Some(count) = built.scene.borders {
        figure(ui, "Border edges", grouped(count));
    }
    if let Some([low, high]) = mesh.and_then(|mesh| mesh.bounds()) {
        figure(ui, "Size", <[f64; 3]>::from(high - low).map(short).join(" × "));
    }
    figure(ui, "Time to load", milliseconds(meshed.loaded.time));
    figure(ui, "Time to mesh", milliseconds(meshed.time));
}

fn milliseconds(time: Duration) -> String {
    format!("{:.1} ms", time.as_secs_f64() * 1e3)
}

/// A count with commas between its thousands.
fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
