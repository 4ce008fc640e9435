//! The exact outlines of SVG's paths and basic shapes, in their own coordinates.

use std::f64::consts::{FRAC_PI_2, TAU};

use batten_curves::{Bezier, Bounds, NurbsCurve};
use nalgebra::{Point2, Rotation2, Vector2};
use roxmltree::Node;
use svgtypes::{Length, LengthUnit, PathParser, PathSegment, PointsParser};

use crate::error::{FileError, Result, malformed};
use crate::text::quoted;

/// CSS has 96 pixels to the inch, and a default font of 16.
pub(super) const PIXELS_PER_MILLIMETRE: f64 = 96.0 / 25.4;
const EM: f64 = 16.0;
/// Relative coordinates are rounded one by one, so a path may miss its start by this share of its size.
const CLOSING_GAP: f64 = 1e-4;

/// A length in pixels. A percentage is of `whole`.
pub(super) fn length(node: Node, name: &str, whole: f64) -> Result<Option<f64>> {
    let Some(text) = node.attribute(name).map(str::trim).filter(|it| !matches!(*it, "" | "auto"))
    else {
        return Ok(None);
    };
    let Ok(Length { number, unit }) = text.parse() else {
        malformed!("the {name} {} is not a length", quoted(text))
    };
    Ok(Some(
        number
            * match unit {
                LengthUnit::None | LengthUnit::Px => 1.0,
                LengthUnit::Em => EM,
                LengthUnit::Ex => EM / 2.0,
                LengthUnit::In => 96.0,
                LengthUnit::Cm => 10.0 * PIXELS_PER_MILLIMETRE,
                LengthUnit::Mm => PIXELS_PER_MILLIMETRE,
                LengthUnit::Pt => 96.0 / 72.0,
                LengthUnit::Pc => 96.0 / 6.0,
                LengthUnit::Percent => whole / 100.0,
            },
    ))
}

/// Two lengths, along x and y of a viewport, each 0 if it is not given.
pub(super) fn pair(node: Node, [x, y]: [&str; 2], viewport: Vector2<f64>) -> Result<Vector2<f64>> {
    Ok(Vector2::new(
        length(node, x, viewport.x)?.unwrap_or(0.0),
        length(node, y, viewport.y)?.unwrap_or(0.0),
    ))
}

/// One curve for each subpath, or `None` if the element is no shape.
pub(super) fn outline(node: Node, viewport: Vector2<f64>) -> Result<Option<Vec<NurbsCurve<2>>>> {
    let (mut pen, pair) = (Pen::default(), |names| pair(node, names, viewport));
    let radii = || -> Result<_> {
        let (x, y) = (length(node, "rx", viewport.x)?, length(node, "ry", viewport.y)?);
        Ok(Vector2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    match node.tag_name().name() {
        "path" => pen.follow(node.attribute("d").unwrap_or_default())?,
        "line" => {
            pen.move_to(pair(["x1", "y1"])?.into())?;
            pen.draw(&[pair(["x2", "y2"])?.into()])?;
        }
        name @ ("polyline" | "polygon") => {
            for (index, (x, y)) in
                PointsParser::from(node.attribute("points").unwrap_or_default()).enumerate()
            {
                if index == 0 { pen.move_to([x, y].into())? } else { pen.draw(&[[x, y].into()])? }
            }
            pen.finish(name == "polygon")?;
        }
        name @ ("circle" | "ellipse") => {
            let radius = length(node, "r", viewport.norm() / 2f64.sqrt())?.unwrap_or(0.0);
            let radii = if name == "circle" { Vector2::repeat(radius) } else { radii()? };
            if radii.min() > 0.0 {
                pen.curves.push(NurbsCurve::ellipse(
                    pair(["cx", "cy"])?.into(),
                    Vector2::x() * radii.x,
                    Vector2::y() * radii.y,
                )?);
            }
        }
        "rect" => pen.rectangle(pair(["x", "y"])?.into(), pair(["width", "height"])?, radii()?)?,
        _ => return Ok(None),
    }
    pen.finish(false)?;
    Ok(Some(pen.curves))
}

#[derive(Default)]
struct Pen {
    curves: Vec<NurbsCurve<2>>,
    segments: Vec<NurbsCurve<2>>,
    start: Point2<f64>,
    at: Point2<f64>,
}

impl Pen {
    fn move_to(&mut self, point: Point2<f64>) -> Result<()> {
        self.finish(false)?;
        (self.start, self.at) = (point, point);
        Ok(())
    }

    /// A Bézier curve from where the pen is.
    fn draw(&mut self, points: &[Point2<f64>]) -> Result<()> {
        if points.iter().any(|&point| point != self.at) {
            self.segments.push(Bezier::new(&[&[self.at], points].concat())?.into());
        }
        self.at = points[points.len() - 1];
        Ok(())
    }

    fn finish(&mut self, closes: bool) -> Result<()> {
        let gap =
            CLOSING_GAP * Bounds::of(self.segments.iter().flat_map(NurbsCurve::points)).diagonal();
        if closes && (self.at - self.start).norm() > gap {
            self.draw(&[self.start])?;
        }
        if !self.segments.is_empty() {
            let curve = NurbsCurve::join(&std::mem::take(&mut self.segments), f64::MAX)?;
            self.curves.extend(NurbsCurve::chained(&[curve], gap)?);
        }
        self.at = if closes { self.start } else { self.at };
        Ok(())
    }

    fn rectangle(
        &mut self,
        corner: Point2<f64>,
        size: Vector2<f64>,
        radii: Vector2<f64>,
    ) -> Result<()> {
        let radii = if radii.min() > 0.0 { radii.inf(&(size / 2.0)) } else { Vector2::zeros() };
        let ways =
            [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]].map(Vector2::from);
        self.move_to(corner + radii.component_mul(&ways[0]))?;
        for way in ways.windows(2).filter(|_| size.min() > 0.0) {
            let tip = corner + size / 2.0 + (way[0] - way[1]).component_mul(&size) / 2.0;
            let [before, after] = [-way[0], way[1]].map(|it| tip + radii.component_mul(&it));
            if (before - self.at).norm() > Bounds::of([&corner, &tip]).rounding() {
                self.draw(&[before])?;
            }
            self.segments.extend(
                (before != after)
                    .then(|| NurbsCurve::conic(before, tip, after, (FRAC_PI_2 / 2.0).cos()))
                    .transpose()?,
            );
            self.at = after;
        }
        self.finish(true)
    }

    fn follow(&mut self, data: &str) -> Result<()> {
        // The last control point, and the degree of the curve that may mirror it.
        let mut last = (Point2::origin(), 0);
        for segment in PathParser::from(data) {
            let segment = segment.map_err(|error| {
                FileError::malformed(format!("the path data is faulty: {error}"))
            })?;
            let (at, origin) = (self.at, if segment.is_abs() { Point2::origin() } else { self.at });
            let point = |x: f64, y: f64| origin + Vector2::new(x, y);
            let mirrored = |degree: usize| if last.1 == degree { at + (at - last.0) } else { at };
            let controls = match segment {
                PathSegment::LineTo { x, y, .. } => vec![point(x, y)],
                PathSegment::HorizontalLineTo { x, .. } => vec![Point2::new(origin.x + x, at.y)],
                PathSegment::VerticalLineTo { y, .. } => vec![Point2::new(at.x, origin.y + y)],
                PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                    vec![point(x1, y1), point(x2, y2), point(x, y)]
                }
                PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                    vec![mirrored(3), point(x2, y2), point(x, y)]
                }
                PathSegment::Quadratic { x1, y1, x, y, .. } => vec![point(x1, y1), point(x, y)],
                PathSegment::SmoothQuadratic { x, y, .. } => vec![mirrored(2), point(x, y)],
                PathSegment::MoveTo { x, y, .. } => {
                    self.move_to(point(x, y)).map(|()| Vec::new())?
                }
                PathSegment::ClosePath { .. } => self.finish(true).map(|()| Vec::new())?,
                PathSegment::EllipticalArc {
                    rx,
                    ry,
                    x_axis_rotation,
                    large_arc,
                    sweep,
                    x,
                    y,
                    ..
                } => {
                    let tilt = Rotation2::new(x_axis_rotation.to_radians());
                    self.arc(point(x, y), Vector2::new(rx, ry).abs(), tilt, large_arc, sweep)
                        .map(|()| Vec::new())?
                }
            };
            last = (controls.len().checked_sub(2).map_or(at, |k| controls[k]), controls.len());
            if !controls.is_empty() {
                self.draw(&controls)?;
            }
        }
        Ok(())
    }

    /// Finds the centre as the appendix on implementation of SVG 1.1 does, where the ellipse is a
    /// unit circle.
    fn arc(
        &mut self,
        to: Point2<f64>,
        radii: Vector2<f64>,
        tilt: Rotation2<f64>,
        is_large: bool,
        is_rising: bool,
    ) -> Result<()> {
        if radii.min() == 0.0 || to == self.at {
            return self.draw(&[to]);
        }
        let half = tilt.inverse_transform_vector(&(to - self.at)).component_div(&radii) / 2.0;
        // Radii that are too short grow until they reach.
        let (half, radii) = (half / half.norm().max(1.0), radii * half.norm().max(1.0));
        let depth = (1.0 - half.norm_squared()).max(0.0).sqrt()
            * if is_large == is_rising { -1.0 } else { 1.0 };
        let start = -half - Vector2::new(-half.y, half.x).normalize() * depth;
        let small = 2.0 * half.norm().atan2(depth.abs());
        let sweep = if is_large { TAU - small } else { small } * if is_rising { 1.0 } else { -1.0 };
        let [x, y] = [Vector2::x() * radii.x, Vector2::y() * radii.y].map(|it| tilt * it);
        self.segments.push(NurbsCurve::elliptical_arc(
            self.at - x * start.x - y * start.y,
            x,
            y,
            start.y.atan2(start.x),
            sweep,
        )?);
        self.at = to;
        Ok(())
    }
}
