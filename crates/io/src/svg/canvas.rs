//! SVG elements, and a framed panel with axes.

use std::collections::HashSet;

use nalgebra::{Point2, Vector2};

pub(super) const WIDTH: f64 = 800.0;
const LEFT: f64 = 80.0;
/// The width inside a panel's frame.
pub(super) const INNER: f64 = WIDTH - LEFT - 24.0;
/// The room below a panel for its numbers and the name of its axis.
pub(super) const BELOW: f64 = 48.0;

/// A rectangle of the page that shows the coordinates from `low` to `high`.
pub(super) struct Panel {
    pub top: f64,
    pub height: f64,
    pub low: Point2<f64>,
    pub high: Point2<f64>,
}

impl Panel {
    pub fn place(&self, p: Point2<f64>) -> Point2<f64> {
        let share = (p - self.low).component_div(&(self.high - self.low));
        Point2::new(LEFT + share.x * INNER, self.top + (1.0 - share.y) * self.height)
    }
}

/// The body of a page, in pixels from its top left corner.
#[derive(Default)]
pub(super) struct Canvas(String);

impl Canvas {
    /// One path of several strokes.
    pub fn strokes<S: IntoIterator<Item = Point2<f64>>>(
        &mut self,
        style: &str,
        strokes: impl IntoIterator<Item = S>,
    ) {
        self.0 += &format!("<path {style} d=\"");
        for stroke in strokes {
            let mut last = None;
            for p in stroke {
                // Steps that no one could see would only make the file large.
                if last.is_none_or(|last: Point2<f64>| (p - last).amax() > 0.2) {
                    self.0 +=
                        &format!("{}{:.2} {:.2}", if last.is_none() { 'M' } else { 'L' }, p.x, p.y);
                    last = Some(p);
                }
            }
        }
        self.0 += "\"/>\n";
    }

    /// Discs, at most one to a pixel.
    pub fn marks(
        &mut self,
        style: &str,
        radius: f64,
        centres: impl IntoIterator<Item = Point2<f64>>,
    ) {
        let mut taken = HashSet::new();
        self.0 += &format!("<g {style}>");
        for p in centres.into_iter().filter(|p| taken.insert((p.x as i64, p.y as i64))) {
            self.0 += &format!(r#"<circle cx="{:.2}" cy="{:.2}" r="{radius}"/>"#, p.x, p.y);
        }
        self.0 += "</g>\n";
    }

    pub fn text(&mut self, style: &str, at: Point2<f64>, text: &str) {
        let text = crate::print::xml_text(text);
        self.0 += &format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" fill=\"#222\" {style}>{text}</text>\n",
            at.x, at.y
        );
    }

    /// Draws the grid and axes of a panel, and inside its frame whatever `draw` adds.
    pub fn panel(&mut self, panel: &Panel, names: [&str; 2], draw: impl FnOnce(&mut Self)) {
        const MIDDLE: &str = r#"text-anchor="middle""#;
        let Panel { top, height, low, high } = *panel;
        for (x, label) in ticks(low.x, high.x, INNER / 60.0) {
            let ends = [low.y, high.y].map(|y| panel.place(Point2::new(x, y)));
            self.strokes(r##"stroke="#e6e6e6""##, [ends]);
            self.text(MIDDLE, ends[0] + Vector2::new(0.0, 16.0), &label);
        }
        for (y, label) in ticks(low.y, high.y, height / 36.0) {
            let ends = [low.x, high.x].map(|x| panel.place(Point2::new(x, y)));
            self.strokes(r##"stroke="#e6e6e6""##, [ends]);
            self.text(r#"text-anchor="end""#, ends[0] + Vector2::new(-6.0, 4.0), &label);
        }
        self.text(MIDDLE, Point2::new(LEFT + 0.5 * INNER, top + height + 34.0), names[0]);
        self.text(
            &format!(r#"{MIDDLE} transform="rotate(-90)""#),
            Point2::new(-top - 0.5 * height, 16.0),
            names[1],
        );
        let frame = format!(r#"x="{LEFT}" y="{top:.0}" width="{INNER}" height="{height:.0}""#);
        self.0 += &format!(
            "<clipPath id=\"at{top:.0}\"><rect {frame}/></clipPath>\n<g clip-path=\"url(#at{top:.0})\">\n"
        );
        draw(self);
        self.0 += &format!("</g>\n<rect {frame} stroke=\"#777\"/>\n");
    }

    pub fn page(self, height: f64) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height:.0}\" viewBox=\"0 0 {WIDTH} {height:.0}\" \
             fill=\"none\" stroke-linejoin=\"round\" font-family=\"sans-serif\" font-size=\"12\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            self.0
        )
    }
}

/// Round values in a range, at most `steps` steps across it, with their labels.
fn ticks(low: f64, high: f64, steps: f64) -> impl Iterator<Item = (f64, String)> {
    let least = (high - low) / steps;
    let power = 10_f64.powf(least.log10().floor());
    let step =
        power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0);
    let values = (0..20).map(move |i| ((low / step).ceil() + f64::from(i)) * step);
    values.take_while(move |&value| value <= high).map(move |value| {
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let plain = format!("{value:.decimals$}");
        let rounded: f64 = format!("{value:.12e}").parse().unwrap_or(value);
        (value, if decimals > 5 || step > 1e6 { format!("{rounded:e}") } else { plain })
    })
}
