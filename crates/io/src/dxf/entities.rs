//! A drawing's entities as exact curves.

use std::f64::consts::TAU;

use batten_curves::{CubicSpline, NurbsCurve, Parameters, SplineEnd};
use dxf::entities::{Entity, EntityType, Spline};
use nalgebra::{Affine3, Matrix3, Point3, Vector3};

use crate::cad::MendedKnots;
use crate::error::{Result, malformed};

/// The format's rule: a normal whose x and y are both below this takes its x axis from y, not z.
const NEARLY_Z: f64 = 1.0 / 64.0;
/// Angles that differ by less than this many radians are the same, as they are printed.
const SAME_ANGLE: f64 = 1e-9;
/// A bulge below this is a straight line, as its centre would be lost in rounding.
const NO_BULGE: f64 = 1e-8;

pub(super) fn point(point: &dxf::Point) -> Point3<f64> {
    Point3::new(point.x, point.y, point.z)
}

fn vector(vector: &dxf::Vector) -> Vector3<f64> {
    Vector3::new(vector.x, vector.y, vector.z)
}

/// The coordinates in which a flat entity with this normal is given.
pub(super) fn object_frame(normal: &dxf::Vector) -> Affine3<f64> {
    let z = vector(normal).try_normalize(0.0).unwrap_or_else(Vector3::z);
    let x =
        if z.xy().amax() < NEARLY_Z { Vector3::y() } else { Vector3::z() }.cross(&z).normalize();
    Affine3::from_matrix_unchecked(Matrix3::from_columns(&[x, z.cross(&x), z]).to_homogeneous())
}

/// The anticlockwise turn between two angles; a whole one if they are the same.
fn sweep(from: f64, to: f64) -> f64 {
    Some((to - from).rem_euclid(TAU))
        .filter(|it| (SAME_ANGLE..TAU - SAME_ANGLE).contains(it))
        .unwrap_or(TAU)
}

/// `None` if it is no curve, or has no length.
pub(super) fn curve(entity: &Entity) -> Result<Option<NurbsCurve<3>>> {
    let (curve, normal) = match &entity.specific {
        EntityType::Line(line) => {
            return bulging(&[(point(&line.p1), 0.0), (point(&line.p2), 0.0)], false);
        }
        EntityType::Spline(spline) => return self::spline(spline).map(Some),
        EntityType::Ellipse(ellipse) => {
            let (x, from) = (vector(&ellipse.major_axis), ellipse.start_parameter);
            let y =
                (object_frame(&ellipse.normal) * Vector3::z()).cross(&x) * ellipse.minor_axis_ratio;
            return Ok(Some(NurbsCurve::elliptical_arc(
                point(&ellipse.center),
                x,
                y,
                from,
                sweep(from, ellipse.end_parameter),
            )?));
        }
        EntityType::Circle(circle) => {
            (Some(NurbsCurve::circle(point(&circle.center), circle.radius)?), &circle.normal)
        }
        EntityType::Arc(arc) => {
            let [from, to] = [arc.start_angle, arc.end_angle].map(f64::to_radians);
            (
                Some(NurbsCurve::arc(point(&arc.center), arc.radius, from, sweep(from, to))?),
                &arc.normal,
            )
        }
        EntityType::LwPolyline(line) => {
            let vertices: Vec<_> = line
                .vertices
                .iter()
                .map(|it| (Point3::new(it.x, it.y, entity.common.elevation), it.bulge))
                .collect();
            (bulging(&vertices, line.is_closed())?, &line.extrusion_direction)
        }
        EntityType::Polyline(line) if !line.is_3d_polygon_mesh() && !line.is_polyface_mesh() => {
            let vertices = line.vertices().filter(|it| !it.is_spline_frame_control_point());
            if line.is_3d_polyline() {
                return bulging(
                    &Vec::from_iter(vertices.map(|it| (point(&it.location), 0.0))),
                    line.is_closed(),
                );
            }
            let vertices = vertices
                .map(|it| (Point3::new(it.location.x, it.location.y, line.location.z), it.bulge));
            (bulging(&Vec::from_iter(vertices), line.is_closed())?, &line.normal)
        }
        EntityType::Polyline(_) => {
            malformed!("the drawing holds a mesh, but only curves are read from DXF")
        }
        _ => return Ok(None),
    };
    let frame = object_frame(normal);
    Ok(curve.map(|curve| curve.mapped(|it| frame * it)).transpose()?)
}

/// Each vertex has the bulge of the segment that leaves it: the tangent of a quarter of its turn.
fn bulging(vertices: &[(Point3<f64>, f64)], is_closed: bool) -> Result<Option<NurbsCurve<3>>> {
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| is_closed));
    let segments = vertices.iter().zip(ends).filter(|(from, to)| from.0 != to.0).map(
        |(&(from, bulge), &(to, _))| {
            if bulge.abs() < NO_BULGE {
                return NurbsCurve::line(from, to);
            }
            NurbsCurve::arc_through(
                from,
                nalgebra::center(&from, &to) + (to - from).cross(&Vector3::z()) * (bulge / 2.0),
                to,
            )
        },
    );
    let segments = segments.collect::<Result<Vec<_>, _>>()?;
    Ok((!segments.is_empty()).then(|| NurbsCurve::join(&segments, f64::MAX)).transpose()?)
}

fn spline(spline: &Spline) -> Result<NurbsCurve<3>> {
    let points: Vec<_> = spline.control_points.iter().map(point).collect();
    if points.is_empty() {
        let end = |tangent: &dxf::Point| {
            point(tangent).coords.try_normalize(0.0).map_or(SplineEnd::Natural, SplineEnd::Clamped)
        };
        let how = match spline.is_closed() {
            true => CubicSpline::closed(),
            false => CubicSpline::new(end(&spline.start_tangent), end(&spline.end_tangent)),
        };
        let through: Vec<_> = spline.fit_points.iter().map(point).collect();
        return Ok(NurbsCurve::cubic_spline(&through, how.with_parameters(Parameters::Chord))?);
    }
    let weights = &spline.weight_values;
    if !weights.is_empty() && weights.len() != points.len() {
        malformed!("a spline has {} weights for {} control points", weights.len(), points.len());
    }
    let degree = usize::try_from(spline.degree_of_curve).unwrap_or(0);
    let MendedKnots { knots, kept } =
        MendedKnots::new(degree, spline.knot_values.clone(), points.len())?;
    let points = kept.iter().map(|&k| points[k]).collect();
    Ok(match weights.is_empty() {
        true => NurbsCurve::new(knots, points)?,
        false => NurbsCurve::rational(knots, points, kept.iter().map(|&k| weights[k]).collect())?,
    })
}
