//! Writes curves and polylines as DXF, in the version of AutoCAD 2000.

use batten_curves::{Bounds, NurbsCurve};
use nalgebra::{Point2, Point3};

use super::drawing::Drawing;
use crate::content::Content;
use crate::error::{Result, Warnings, malformed};
use crate::print::Sink;
use crate::spline::Spline;
use crate::up::Up;
use crate::write_options::WriteOptions;

// The flags of splines, polylines and vertices.
const CLOSED: usize = 1;
const RATIONAL: usize = 4;
const PLANAR: usize = 8;
const POLYLINE_IN_SPACE: usize = 8;
const VERTEX_IN_SPACE: usize = 32;

/// Points whose heights differ by less than this share of their largest coordinate are level.
const LEVELNESS: f64 = 1e-12;

pub(crate) fn write(
    out: &mut Sink,
    content: &Content,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let turn = |point: &Point3<f64>| Point3::from(options.up.point_to_file(point));
    let mut drawing = Drawing::new();
    for curve in content.curves() {
        let curve = curve.mapped(turn)?;
        match (options.arcs, level(curve.points())) {
            (None, level) => spline(&mut drawing, &curve, level.is_some()),
            (Some(tolerance), Some(level)) => arcs(&mut drawing, &curve, level, tolerance)?,
            (Some(tolerance), None) => {
                warnings.add("a curve that is not parallel to the XY plane gets lines but no arcs");
                let mut points = curve.flatten(tolerance)?.into_points();
                points.truncate(points.len() - usize::from(curve.is_closed()));
                polyline(&mut drawing, &points, curve.is_closed())?;
            }
        }
    }
    for line in content.polylines() {
        let points: Vec<_> = line.points().iter().map(turn).collect();
        polyline(&mut drawing, &points, line.is_closed())?;
    }
    Ok(drawing.write(out, options.units)?)
}

/// The height of points that are all at one height.
fn level(points: &[Point3<f64>]) -> Option<f64> {
    let noise = LEVELNESS * Bounds::of(points).reach();
    let level = points.first()?.z;
    points.iter().all(|point| (point.z - level).abs() <= noise).then_some(level)
}

/// A closed curve is not flagged so, since readers take that flag to mean periodic knots.
fn spline(drawing: &mut Drawing, curve: &NurbsCurve<3>, is_level: bool) {
    let spline = Spline::curve(curve, Up::Z);
    let basis = &spline.bases[0];
    drawing.entity("SPLINE").text(100, "AcDbSpline");
    if is_level {
        drawing.point(210, &[0.0, 0.0, 1.0]);
    }
    let rational = usize::from(spline.weights.is_some());
    drawing.integer(70, rational * RATIONAL + usize::from(is_level) * PLANAR);
    drawing.integer(71, basis.degree).integer(72, basis.knots.len());
    drawing.integer(73, spline.points.len()).integer(74, 0);
    basis.knots.iter().for_each(|&knot| _ = drawing.number(40, knot));
    spline.weights.iter().flatten().for_each(|&weight| _ = drawing.number(41, weight));
    spline.points.iter().for_each(|point| _ = drawing.point(10, point));
}

/// One polyline for the whole curve, so that a cutter sees one contour.
fn arcs(drawing: &mut Drawing, curve: &NurbsCurve<3>, level: f64, tolerance: f64) -> Result<()> {
    let arcs = curve.mapped(|point| point.xy())?.to_arcs(tolerance)?;
    let mut vertices: Vec<_> =
        arcs.iter().map(|arc| (arc.start(), (arc.sweep() / 4.0).tan())).collect();
    let closed = curve.is_closed() && arcs.len() > 1;
    vertices.extend(arcs.last().filter(|_| !closed).map(|arc| (arc.end(), 0.0)));
    if vertices.is_empty() {
        malformed!("a curve has no length");
    }
    plane_polyline(drawing, &vertices, level, closed);
    Ok(())
}

fn polyline(drawing: &mut Drawing, points: &[Point3<f64>], closed: bool) -> Result<()> {
    crate::content::check_polyline(points)?;
    if let Some(level) = level(points) {
        let vertices: Vec<_> = points.iter().map(|point| (point.xy(), 0.0)).collect();
        plane_polyline(drawing, &vertices, level, closed);
        return Ok(());
    }
    drawing.entity("POLYLINE").text(100, "AcDb3dPolyline").integer(66, 1).point(10, &[0.0; 3]);
    drawing.integer(70, POLYLINE_IN_SPACE + usize::from(closed) * CLOSED);
    for point in points {
        drawing.entity("VERTEX").text(100, "AcDbVertex").text(100, "AcDb3dPolylineVertex");
        drawing.point(10, point.coords.as_slice()).integer(70, VERTEX_IN_SPACE);
    }
    drawing.entity("SEQEND");
    Ok(())
}

/// Each vertex has the bulge of the segment that leaves it: the tangent of a quarter of its turn.
fn plane_polyline(
    drawing: &mut Drawing,
    vertices: &[(Point2<f64>, f64)],
    level: f64,
    closed: bool,
) {
    drawing.entity("LWPOLYLINE").text(100, "AcDbPolyline").integer(90, vertices.len());
    drawing.integer(70, usize::from(closed) * CLOSED).number(38, level);
    for (point, bulge) in vertices {
        drawing.point(10, point.coords.as_slice());
        if *bulge != 0.0 {
            drawing.number(42, *bulge);
        }
    }
}
