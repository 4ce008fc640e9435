//! Curves.

use batten_curves::{Bounds, NurbsCurve};
use batten_surfaces::kernel::BasisCurve;
use nalgebra::{Point2, Point3};

use super::space::{Space, direction};
use super::syntax::{Entity, Fields, Value};
use crate::error::{Result, malformed};

/// Segments of a composite curve meet if their ends are within this share of its size.
const JOINT: f64 = 1e-2;

impl Space<'_> {
    pub fn curve(&self, curve: &Entity) -> Result<BasisCurve> {
        self.any_curve(curve).map_err(|error| curve.locate(error))
    }

    fn any_curve(&self, curve: &Entity) -> Result<BasisCurve> {
        let kind = curve.kind();
        let placement = || self.placement(&curve.fields("CONIC", 1).entity()?);
        let mut sizes = curve.fields(kind, 2);
        let mut size = || match self.length(&mut sizes)? {
            size if size > 0.0 || (kind == "PARABOLA" && size < 0.0) => Ok(size),
            size => Err(curve.fault(format!("a conic cannot have the size {size:?}"))),
        };
        Ok(match kind {
            "LINE" => {
                let mut fields = curve.fields(kind, 1);
                let (origin, vector) = (self.point(&fields.entity()?)?, fields.entity()?);
                // An edge needs only the direction, and some programs give no length with it.
                let along = direction(&mut vector.fields("VECTOR", 1))?;
                let step =
                    Some(self.length(&mut vector.fields("VECTOR", 2))?).filter(|&s| s != 0.0);
                BasisCurve::Line { origin, step: along * step.unwrap_or(self.length) }
            }
            "CIRCLE" => BasisCurve::Ellipse { placement: placement()?, radii: [size()?; 2] },
            "ELLIPSE" => BasisCurve::Ellipse { placement: placement()?, radii: [size()?, size()?] },
            "HYPERBOLA" => {
                BasisCurve::Hyperbola { placement: placement()?, radii: [size()?, size()?] }
            }
            "PARABOLA" => BasisCurve::Parabola { placement: placement()?, focal_length: size()? },
            "B_SPLINE_CURVE_WITH_KNOTS"
            | "B_SPLINE_CURVE"
            | "BEZIER_CURVE"
            | "UNIFORM_CURVE"
            | "QUASI_UNIFORM_CURVE" => BasisCurve::Spline(self.spline_curve(curve)?),
            "POLYLINE" => {
                let points = curve.fields(kind, 1).each(|point| self.point(&point.entity()?))?;
                self.reading.spend(1, points.len())?;
                let segments = points.len().saturating_sub(1) as f64;
                BasisCurve::Spline(NurbsCurve::polyline(&points)?.with_domain(0.0, segments)?)
            }
            "TRIMMED_CURVE" => self.trimmed_curve(curve)?,
            "COMPOSITE_CURVE"
            | "COMPOSITE_CURVE_ON_SURFACE"
            | "BOUNDARY_CURVE"
            | "OUTER_BOUNDARY_CURVE" => {
                let segments = self.segments(curve)?;
                let bounds = Bounds::of(segments.iter().flat_map(|segment| segment.points()));
                BasisCurve::Spline(NurbsCurve::join(&segments, JOINT * bounds.diagonal())?)
            }
            "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                let mut fields = curve.fields("SURFACE_CURVE", 1);
                match fields.optional(Fields::entity)? {
                    Some(in_space) => self.curve(&in_space)?,
                    None => self.curve(&fields.list()?.entity()?)?,
                }
            }
            "PCURVE" | "BOUNDED_PCURVE" => self.fitted(self.lifted(curve)?)?,
            "OFFSET_CURVE_3D" => {
                let mut fields = curve.fields(kind, 1);
                let (basis, distance) = (self.curve(&fields.entity()?)?, self.length(&mut fields)?);
                self.fitted(basis.offset(distance, direction(fields.skip(1))?)?)?
            }
            _ => return Err(curve.unknown("curve")),
        })
    }

    /// Counts a curve that has been fitted towards the limits.
    fn fitted(&self, curve: BasisCurve) -> Result<BasisCurve> {
        if let BasisCurve::Spline(spline) = &curve {
            self.reading.spend(1, spline.points().len())?;
        }
        Ok(curve)
    }

    /// What the file's parameter on a curve is multiplied by.
    pub fn unit_along(&self, curve: &BasisCurve) -> f64 {
        if matches!(curve.untrimmed().0, BasisCurve::Ellipse { .. }) { self.angle } else { 1.0 }
    }

    /// Each end is given as a point, a parameter or both. A point cannot be in the wrong unit, so
    /// it comes first, but on a spline, which may pass it twice, the parameter does.
    fn trimmed_curve(&self, curve: &Entity) -> Result<BasisCurve> {
        let mut fields = curve.fields("TRIMMED_CURVE", 1);
        let basis = self.curve(&fields.entity()?)?;
        let mut end = || {
            let (mut point, mut parameter) = (None, None);
            for value in fields.list()?.values() {
                match *value {
                    Value::Reference(id) => point = Some(self.point(&curve.follow(id)?)?),
                    Value::Number(t) => parameter = Some(t * self.unit_along(&basis)),
                    _ => {}
                }
            }
            match (point, parameter, &basis) {
                (Some(point), Some(t), BasisCurve::Spline(spline)) if passes(spline, t, &point) => {
                    Ok(t)
                }
                (Some(point), ..) => Ok(basis.parameter(&point)?),
                (None, Some(t), _) => Ok(t),
                (None, None, _) => malformed!("an end has neither a point nor a parameter"),
            }
        };
        let ends: [Result<f64>; 2] = [end(), end()];
        let [from, to] = ends;
        Ok(BasisCurve::Trimmed {
            ends: [from?, to?],
            forward: fields.flag()?,
            basis: Box::new(basis),
        })
    }

    /// The whole of a curve that must have ends.
    pub fn bounded_curve(&self, curve: &Entity) -> Result<NurbsCurve<3>> {
        let whole = self.curve(curve)?.whole().map_err(|error| curve.locate(error))?;
        whole.ok_or_else(|| {
            curve.fault("a curve without ends is used where one with ends is needed")
        })
    }

    /// The segments of a composite curve, each running the composite's way.
    pub fn segments(&self, composite: &Entity) -> Result<Vec<NurbsCurve<3>>> {
        let segments = composite.fields("COMPOSITE_CURVE", 1).each(|segment| {
            let segment = segment.entity()?;
            let mut fields = segment.fields("COMPOSITE_CURVE_SEGMENT", 0);
            let (same_sense, curve) =
                (fields.skip(1).flag()?, self.bounded_curve(&fields.entity()?)?);
            self.reading.spend(1, curve.points().len())?;
            Ok(if same_sense { curve } else { curve.reversed() })
        })?;
        // Some programs get the sense of a segment wrong, or list them against the way that they run.
        Ok(NurbsCurve::end_to_end(segments))
    }

    /// The curve in space that a `PCURVE` stands for.
    fn lifted(&self, pcurve: &Entity) -> Result<BasisCurve> {
        let mut fields = pcurve.fields("PCURVE", 1);
        let (surface, definition) = (self.surface(&fields.entity()?)?, fields.entity()?);
        let curve = definition.fields("REPRESENTATION", 0).skip(1).list()?.entity()?;
        let [u, v] = self.units_across(&surface);
        let in_plane = self.of_parameters().bounded_curve(&curve)?;
        let in_plane = in_plane.mapped(|point| Point2::new(point.x * u, point.y * v))?;
        Ok(BasisCurve::Spline(surface.curve_along(&in_plane)?))
    }
}

/// Whether the curve is at the point for this parameter, well enough to tell which passage is meant.
fn passes(curve: &NurbsCurve<3>, t: f64, point: &Point3<f64>) -> bool {
    let (first, last) = curve.domain();
    (curve.point(t.clamp(first, last)) - point).norm()
        <= JOINT * Bounds::of(curve.points()).diagonal()
}
