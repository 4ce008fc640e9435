//! The settings and the table of points.

use batten_curves::{Family, Parameters};
use kiss3d::egui::{Button, Label, RichText, ScrollArea, Slider, SliderClamping, TextEdit, Ui};
use nalgebra::Point2;

use super::canvas::Canvas;
use super::document::{Document, EditError, Knots, Mode, number};
use super::shape::Shape;
use super::spline::{Spline, TANGENTS};
use crate::theme;
use crate::widgets::{choice, complain, entry, exact, figure, row, section, short, typable};

/// The ends of the sliders. A curve from a file may have more.
const MAX_DEGREE: usize = 12;
const MAX_BUDGET: usize = 200;
const MAX_LEVELS: u32 = 8;

/// Draws the panel. An error is that of a button.
pub fn show(
    ui: &mut Ui,
    document: &mut Document,
    canvas: &mut Canvas,
    shape: Option<&Shape>,
) -> Result<(), EditError> {
    section(ui, "Curve");
    let mut outcome = Ok(());
    match document.mode {
        Mode::Nurbs => outcome = nurbs(ui, document, shape, canvas.overlays.fraction),
        Mode::Interpolation | Mode::LeastSquares => fit(ui, document, shape),
        Mode::Spline => spline(ui, document),
    }
    overlays(ui, canvas, shape);
    outcome.and(table(ui, document, canvas))
}

fn degree(ui: &mut Ui, document: &mut Document) {
    let mut degree = document.degree();
    let slider = Slider::new(&mut degree, 1..=MAX_DEGREE).clamping(SliderClamping::Edits);
    row(ui, "Degree", |ui| ui.add(slider));
    document.set_degree(degree);
    let (count, usable) = (document.points().len(), document.usable_degree());
    if count > 1 && usable < degree {
        ui.weak(format!("{count} points allow degree {usable}."));
    }
}

fn parameters(ui: &mut Ui, document: &mut Document) {
    let options = [
        (Parameters::Uniform, "Uniform"),
        (Parameters::Chord, "Chord length"),
        (Parameters::Centripetal, "Centripetal"),
    ];
    choice(ui, "Parameters", &mut document.parameters, &options);
}

fn closed(ui: &mut Ui, document: &mut Document) {
    row(ui, "", |ui| ui.checkbox(&mut document.closed, "Closed"));
}

fn nurbs(
    ui: &mut Ui,
    document: &mut Document,
    shape: Option<&Shape>,
    fraction: f64,
) -> Result<(), EditError> {
    degree(ui, document);
    let mut options = vec![
        (Knots::Clamped, "Uniform, clamped"),
        (Knots::Uniform, "Uniform"),
        (Knots::Periodic, "Uniform, closed"),
    ];
    if matches!(document.knots, Knots::Given(_)) {
        options.push((document.knots.clone(), "As given"));
    }
    choice(ui, "Knots", &mut document.knots, &options);
    let Some(shape) = shape else { return Ok(()) };
    let knots: Vec<_> = shape.curve.knots().knots().iter().map(|&knot| typable(knot)).collect();
    let field = |ui: &mut Ui| {
        entry(
            ui,
            "knots",
            |text| TextEdit::multiline(text).desired_rows(1).desired_width(f32::INFINITY),
            knots.join("  "),
            |text| document.type_knots(text),
        )
    };
    let fault = ScrollArea::vertical().id_salt("knots").max_height(80.0).show(ui, field).inner;
    fault.into_iter().for_each(|fault| complain(ui, fault));
    let t = shape.parameter(fraction);
    let t = short(t).parse().unwrap_or(t);
    match ui.button(format!("Insert a knot at t = {}", exact(t))).clicked() {
        true => document.insert_knot(t),
        false => Ok(()),
    }
}

fn fit(ui: &mut Ui, document: &mut Document, shape: Option<&Shape>) {
    degree(ui, document);
    let least_squares = document.mode == Mode::LeastSquares;
    if least_squares {
        let most = document.points().len().clamp(6, MAX_BUDGET);
        let slider = Slider::new(&mut document.budget, 2..=most).clamping(SliderClamping::Edits);
        row(ui, "Control points", |ui| ui.add(slider));
    }
    parameters(ui, document);
    closed(ui, document);
    let Some(shape) = shape else { return };
    if let Some([mean, most]) = shape.distances.filter(|_| least_squares) {
        figure(ui, "Mean distance", short(mean));
        figure(ui, "Maximum distance", short(most));
    }
    let points = shape.curve.points();
    ui.collapsing(format!("{} control points", points.len()), |ui| {
        ScrollArea::vertical().max_height(120.0).show_rows(ui, 14.0, points.len(), |ui, rows| {
            for i in rows {
                let text = format!("{},  {}", short(points[i].x), short(points[i].y));
                figure(ui, &(i + 1).to_string(), text);
            }
        })
    });
}

fn spline(ui: &mut Ui, document: &mut Document) {
    let families = Spline::families();
    let titles: Vec<_> = families.iter().map(|(family, title)| (*family, title.as_str())).collect();
    choice(ui, "Family", &mut document.spline.family, &titles);
    let family = document.spline.family;
    if family.is_some_and(Family::takes_parameters) {
        parameters(ui, document);
    }
    let spline = &mut document.spline;
    let offered = spline.offered_ends();
    if !offered.is_empty() && !document.closed {
        if !offered.contains(&spline.ends) {
            spline.ends = offered[0];
        }
        choice(ui, "Ends", &mut spline.ends, &Vec::from_iter(offered.iter().map(|&it| (it, it))));
        if spline.ends == TANGENTS {
            for (name, tangent) in
                ["Start tangent", "End tangent"].into_iter().zip(&mut spline.tangents)
            {
                let faults = row(ui, name, |ui| {
                    [0, 1].map(|axis| {
                        cell(ui, (name, 0, axis), 76.0, tangent[axis], |text| {
                            number(text).map(|value| tangent[axis] = value)
                        })
                    })
                });
                faults.into_iter().flatten().for_each(|fault| complain(ui, fault));
            }
        }
    }
    let mut shape = |name, value| row(ui, name, |ui| _ = ui.add(Slider::new(value, -1.0..=1.0)));
    match family {
        Some(Family::CatmullRom) => shape("Tension", &mut spline.tension),
        Some(Family::KochanekBartels) => {
            shape("Tension", &mut spline.tension);
            shape("Continuity", &mut spline.continuity);
            shape("Bias", &mut spline.bias);
        }
        None => {
            row(ui, "Tension", |ui| ui.add(Slider::new(&mut spline.weight, 0.0..=0.25)));
            row(ui, "Levels", |ui| ui.add(Slider::new(&mut spline.levels, 0..=MAX_LEVELS)));
        }
        _ => {}
    }
    if family.is_none_or(Family::can_close) {
        closed(ui, document);
    }
}

fn overlays(ui: &mut Ui, canvas: &mut Canvas, shape: Option<&Shape>) {
    section(ui, "Show");
    let overlays = &mut canvas.overlays;
    let one_span =
        shape.is_some_and(|shape| shape.curve.points().len() == shape.curve.degree() + 1);
    ui.columns(2, |columns| {
        columns[0].checkbox(&mut overlays.polygon, "Control polygon");
        columns[0].checkbox(&mut overlays.comb, "Curvature comb");
        columns[1].checkbox(&mut overlays.circle, "Osculating circle");
        columns[1].checkbox(
            &mut overlays.construction,
            if one_span { "de Casteljau" } else { "de Boor" },
        );
    });
    let Some(shape) = shape else { return };
    let (mut t, (start, end)) = (shape.parameter(overlays.fraction), shape.curve.domain());
    let slider = Slider::new(&mut t, start..=end).custom_formatter(|t, _| short(t));
    if row(ui, "Parameter t", |ui| ui.add(slider.clamping(SliderClamping::Edits))).changed() {
        overlays.fraction = shape.fraction(t);
    }
    if let Some((_, bend)) = shape.bend(t).filter(|_| overlays.circle) {
        figure(ui, "Radius of curvature", short(1.0 / bend.norm()));
    }
}

fn cell(
    ui: &mut Ui,
    key: (&str, usize, usize),
    width: f32,
    value: f64,
    accept: impl FnOnce(&str) -> Result<(), EditError>,
) -> Option<String> {
    entry(ui, key, |text| TextEdit::singleline(text).desired_width(width), typable(value), accept)
}

fn table(ui: &mut Ui, document: &mut Document, canvas: &mut Canvas) -> Result<(), EditError> {
    let weighted = document.mode == Mode::Nurbs;
    section(ui, if weighted { "Points: x, y, weight" } else { "Points: x, y" });
    let (count, height) = (document.points().len(), ui.spacing().interact_size.y);
    let width = if weighted { 72.0 } else { 99.0 };
    let (mut doomed, mut added) = (None, false);
    let rows = ScrollArea::vertical().id_salt("points").auto_shrink(false);
    rows.show_rows(ui, height, count + 1, |ui, rows| {
        for i in rows {
            if i == count {
                added = ui.button("Add a point").clicked();
                continue;
            }
            let mut faults = Vec::new();
            ui.horizontal(|ui| {
                let colour = if canvas.selected == Some(i) { theme::BLUE } else { theme::MUTED };
                ui.add_sized(
                    [26.0, height],
                    Label::new(RichText::new(format!("{}", i + 1)).color(colour)),
                );
                for axis in 0..2 {
                    faults.extend(cell(
                        ui,
                        ("point", i, axis),
                        width,
                        document.points()[i][axis],
                        |text| document.type_coordinate(i, axis, text),
                    ));
                }
                if weighted {
                    faults.extend(cell(
                        ui,
                        ("weight", i, 0),
                        48.0,
                        document.weights()[i],
                        |text| document.type_weight(i, text),
                    ));
                }
                if ui.add(Button::new("×").frame_when_inactive(false)).clicked() {
                    doomed = Some(i);
                }
            });
            faults.into_iter().for_each(|fault| complain(ui, fault));
        }
    });
    if added {
        let next = match *document.points() {
            [] => Point2::origin(),
            [only] => Point2::new(only.x + 1.0, only.y),
            [.., before, last] => last + (last - before),
        };
        document.insert(count, canvas.plane.pick(canvas.plane.to_screen(next)))?;
    }
    doomed.into_iter().for_each(|index| canvas.delete(index, document));
    Ok(())
}
