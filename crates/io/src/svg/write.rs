use std::io::Write;

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point2, Point3, Vector2};

use super::canvas::{BELOW, Canvas, INNER, Panel, WIDTH};
use crate::content::Content;
use crate::error::{Result, Warnings};
use crate::plot::{Plot, View};
use crate::print::Sink;

const CURVE: &str = r##"stroke="#0b5cad" stroke-width="2""##;
const POINTS: &str = r##"fill="#111""##;
const POLYGON: &str = r##"stroke="#d9730d" stroke-dasharray="4 3""##;
const CONTROLS: &str = r##"stroke="#d9730d" fill="white""##;
const COMB: &str = r##"stroke="#2a9d6f" stroke-width="0.6""##;
const CIRCLES: &str = r##"stroke="#9a4fb5""##;
const BASIS: [&str; 5] = ["#0b5cad", "#d9730d", "#2a9d6f", "#9a4fb5", "#c2304a"];

const TEETH: usize = 240;

/// More control points than this would hide the curve.
const MAX_CONTROLS: usize = 2000;

/// How far a drawn curve may be from the true one, in pixels.
const ACCURACY: f64 = 0.05;

type Stroke = Vec<Point2<f64>>;

pub(crate) fn write(
    out: &mut Sink,
    content: &Content,
    plot: &Plot,
    warnings: &mut Warnings,
) -> Result<()> {
    let project = |points: &[Point3<f64>]| -> Stroke {
        points.iter().map(|p| plot.view.project(p)).collect()
    };
    let points = project(&plot.points);
    let mut lines: Vec<_> = (content.polylines().iter())
        .map(|line| {
            project(
                &[
                    line.points(),
                    &line.points()[..line.points().len().min(usize::from(line.is_closed()))],
                ]
                .concat(),
            )
        })
        .collect();
    let (mut polygons, mut teeth) = (Vec::new(), Vec::new());
    for curve in content.curves() {
        let (low, high) = curve.bounds();
        let size = (high - low).norm();
        lines.push(if size > 0.0 {
            project(curve.flatten(ACCURACY * size / WIDTH)?.points())
        } else {
            project(&[low])
        });
        if curve.points().len() <= MAX_CONTROLS {
            polygons.push(project(curve.points()));
        } else {
            warnings.add(format!(
                "left out control polygons and bases of more than {MAX_CONTROLS} points"
            ));
        }
        if plot.comb {
            teeth.extend(comb(curve, size)?.iter().map(|tooth| project(tooth)));
        }
    }
    let top = if plot.title.is_empty() { 36.0 } else { 60.0 };
    let panel = frame(
        top,
        lines.iter().chain(&teeth).chain([&points]).flatten(),
        polygons.iter().flatten(),
    );
    let mut circles = Vec::new();
    for curve in content.curves().iter().filter(|_| plot.circles > 0) {
        circles.extend(osculating_circles(curve, plot.circles.into(), plot.view)?);
    }

    let mut canvas = Canvas::default();
    canvas.text(
        r#"font-size="15" text-anchor="middle""#,
        Point2::new(0.5 * WIDTH, 24.0),
        &plot.title,
    );
    let place = |stroke: &Stroke| -> Stroke { stroke.iter().map(|&p| panel.place(p)).collect() };
    let layers = [
        ("curvature", COMB, &teeth),
        ("osculating circles", CIRCLES, &circles),
        ("control polygon", POLYGON, &polygons),
        ("curve", CURVE, &lines),
    ];
    let layers: Vec<_> = layers.into_iter().filter(|(_, _, strokes)| !strokes.is_empty()).collect();
    canvas.panel(&panel, plot.view.axes(), |canvas| {
        layers
            .iter()
            .for_each(|(_, style, strokes)| canvas.strokes(style, strokes.iter().map(place)));
        canvas.marks(CONTROLS, 3.0, polygons.iter().flat_map(place));
        canvas.marks(POINTS, if points.len() > 200 { 0.7 } else { 2.2 }, place(&points));
    });
    let mut at = panel.place(Point2::new(panel.low.x, panel.high.y)) - Vector2::new(0.0, 14.0);
    for (name, style, _) in layers.iter().rev() {
        canvas.strokes(style, [[at, at + Vector2::new(22.0, 0.0)]]);
        canvas.text("", at + Vector2::new(28.0, 4.0), name);
        at.x += 50.0 + 6.5 * name.len() as f64;
    }
    if !points.is_empty() {
        canvas.marks(POINTS, 2.2, [at]);
        canvas.text("", at + Vector2::new(10.0, 4.0), "points");
    }
    let mut bottom = top + panel.height + BELOW;
    if let Some(curve) =
        content.curves().first().filter(|curve| plot.basis && curve.points().len() <= MAX_CONTROLS)
    {
        bottom += basis(&mut canvas, curve, bottom);
    }
    Ok(out.write_all(canvas.page(bottom).as_bytes())?)
}

/// A panel with one scale on both axes that holds `shown`, and what is not too far of `wanted`.
fn frame<'a>(
    top: f64,
    shown: impl Iterator<Item = &'a Point2<f64>>,
    wanted: impl Iterator<Item = &'a Point2<f64>>,
) -> Panel {
    let shown = Some(Bounds::of(shown))
        .filter(|shown| !shown.is_empty())
        .unwrap_or(Point2::origin().into());
    let reach = shown.grown(0.3 * shown.size().amax());
    let Bounds { low, high } =
        shown.union(wanted.map(|p| p.sup(&reach.low).inf(&reach.high)).collect());
    let size = Some(high - low).filter(|size| size.amax() > 0.0).unwrap_or(Vector2::repeat(1.0));
    const MARGINS: f64 = 40.0;
    let pixel = (size.x / (INNER - MARGINS)).max(size.y / 520.0);
    let height = (size.y / pixel + MARGINS).max(160.0).round();
    let (centre, half) =
        (nalgebra::center(&low, &high), Vector2::new(INNER, height) * (0.5 * pixel));
    Panel { top, height, low: centre - half, high: centre + half }
}

/// Teeth that point away from the centres of curvature, then the line through their tips.
fn comb(curve: &NurbsCurve<3>, size: f64) -> Result<Vec<Vec<Point3<f64>>>> {
    let at = |t| Some((curve.point(t), curve.curvature_vector(t)?));
    let bends: Vec<_> = curve.equally_spaced(TEETH)?.into_iter().filter_map(at).collect();
    let mut sizes: Vec<_> = bends.iter().map(|(_, bend)| bend.norm()).collect();
    sizes.sort_by(f64::total_cmp);
    let usual = sizes.get(sizes.len() * 19 / 20).map_or(0.0, |usual| usual.max(0.1 / size));
    let tooth = |&(point, bend): &(Point3<f64>, nalgebra::Vector3<f64>)| {
        vec![point, point - bend.cap_magnitude(2.0 * usual) * (0.06 * size / usual)]
    };
    let mut strokes: Vec<_> = bends.iter().map(tooth).collect();
    strokes.push(strokes.iter().map(|tooth| tooth[1]).collect());
    Ok(strokes)
}

fn osculating_circles(curve: &NurbsCurve<3>, count: usize, view: View) -> Result<Vec<Stroke>> {
    /// A circle this many times the curve's length is a straight line on the page.
    const LARGEST: f64 = 100.0;
    let (mut strokes, length) = (Vec::new(), curve.length());
    for t in curve.equally_spaced(2 * count + 1)?.into_iter().skip(1).step_by(2) {
        let Some(((centre, radius), tangent)) = curve.osculating_circle(t).zip(curve.tangent(t))
        else {
            continue;
        };
        if radius < LARGEST * length {
            let circle = NurbsCurve::ellipse(centre, curve.point(t) - centre, tangent * radius)?;
            strokes.push(
                circle
                    .mapped(|p| view.project(p))?
                    .flatten(ACCURACY * length / WIDTH)?
                    .into_points(),
            );
        }
    }
    Ok(strokes)
}

/// Draws a panel of the basis functions, and returns the height that it takes.
fn basis(canvas: &mut Canvas, curve: &NurbsCurve<3>, top: f64) -> f64 {
    let (start, end) = curve.domain();
    let panel =
        Panel { top, height: 150.0, low: Point2::new(start, 0.0), high: Point2::new(end, 1.05) };
    let mut functions = vec![Vec::new(); curve.points().len()];
    for span in curve.knots().breaks().windows(2) {
        let (a, b) = (span[0].0, span[1].0);
        let steps = (0.5 * INNER * (b - a) / (end - start)).max(4.0) as u32;
        for t in
            (0..=steps).map(|i| (a + (b - a) * f64::from(i) / f64::from(steps)).min(b.next_down()))
        {
            let (first, values) = curve.basis(t);
            functions[first..]
                .iter_mut()
                .zip(values)
                .for_each(|(function, value)| function.push(panel.place(Point2::new(t, value))));
        }
    }
    canvas.panel(&panel, ["parameter", "basis functions"], |canvas| {
        for (function, colour) in functions.into_iter().zip(BASIS.iter().cycle()) {
            canvas.strokes(&format!(r#"stroke="{colour}" stroke-width="1.3""#), [function]);
        }
    });
    panel.height + BELOW
}
