//! B-spline curves and surfaces, with each of the four ways to give their knots.

use std::iter::repeat_n;

use batten_curves::NurbsCurve;
use batten_surfaces::NurbsSurface;
use nalgebra::Point3;

use super::space::Space;
use super::syntax::{Entity, Fields};
use crate::cad::MendedKnots;
use crate::error::{Result, malformed};

impl Space<'_> {
    pub fn spline_curve(&self, curve: &Entity) -> Result<NurbsCurve<3>> {
        let mut fields = curve.fields("B_SPLINE_CURVE", 1);
        let (degree, ids) = (fields.count()?, fields.each(Fields::id)?);
        self.reading.spend(degree, ids.len())?;
        let mut given = curve.fields("B_SPLINE_CURVE_WITH_KNOTS", 6);
        let knots = match curve.kind() {
            "B_SPLINE_CURVE_WITH_KNOTS" => repeated(
                given.each(Fields::count)?,
                given.each(Fields::number)?,
                degree,
                ids.len(),
            )?,
            form => implied(form, degree, ids.len())?,
        };
        let along = MendedKnots::new(degree, knots, ids.len())?;
        let points = along.kept.iter().map(|&i| self.point(&curve.follow(ids[i])?));
        let mut points = points.collect::<Result<Vec<_>>>()?;
        along.close_tears(&mut points, 1);
        if !curve.is("RATIONAL_B_SPLINE_CURVE") {
            return Ok(NurbsCurve::new(along.knots, points)?);
        }
        let weights = curve.fields("RATIONAL_B_SPLINE_CURVE", 6).each(Fields::number)?;
        if weights.len() != ids.len() {
            malformed!("there are {} weights for {} control points", weights.len(), ids.len());
        }
        let weights = along.kept.iter().map(|&i| weights[i]).collect();
        Ok(NurbsCurve::rational(along.knots, points, weights)?)
    }

    pub fn spline_surface(&self, surface: &Entity) -> Result<NurbsSurface> {
        let mut fields = surface.fields("B_SPLINE_SURFACE", 1);
        let degrees = [fields.count()?, fields.count()?];
        let ids = fields.each(|row| row.each(Fields::id))?;
        let counts = [ids.len(), ids.first().map_or(0, Vec::len)];
        check_net("control points", &ids, counts)?;
        self.reading.spend(degrees[0].max(degrees[1]), counts[0] * counts[1])?;

        let mut given = surface.fields("B_SPLINE_SURFACE_WITH_KNOTS", 8);
        let [in_u, in_v] = match surface.kind() {
            "B_SPLINE_SURFACE_WITH_KNOTS" => {
                let [in_u, in_v] = [given.each(Fields::count)?, given.each(Fields::count)?];
                let in_u = repeated(in_u, given.each(Fields::number)?, degrees[0], counts[0])?;
                [in_u, repeated(in_v, given.each(Fields::number)?, degrees[1], counts[1])?]
            }
            form => [implied(form, degrees[0], counts[0])?, implied(form, degrees[1], counts[1])?],
        };
        let u = MendedKnots::new(degrees[0], in_u, counts[0])?;
        let v = MendedKnots::new(degrees[1], in_v, counts[1])?;

        // In the file v varies fastest.
        let places = || v.kept.iter().flat_map(|&j| u.kept.iter().map(move |&i| (i, j)));
        let points = places().map(|(i, j)| self.point(&surface.follow(ids[i][j])?));
        let mut points = points.collect::<Result<Vec<Point3<f64>>>>()?;
        u.close_tears(&mut points, 1);
        v.close_tears(&mut points, u.kept.len());
        if !surface.is("RATIONAL_B_SPLINE_SURFACE") {
            return Ok(NurbsSurface::new(u.knots, v.knots, points)?);
        }
        let weights =
            surface.fields("RATIONAL_B_SPLINE_SURFACE", 8).each(|row| row.each(Fields::number))?;
        check_net("weights", &weights, counts)?;
        let weights = places().map(|(i, j)| weights[i][j]).collect();
        Ok(NurbsSurface::rational(u.knots, v.knots, points, weights)?)
    }
}

fn check_net<T>(what: &str, net: &[Vec<T>], [rows, columns]: [usize; 2]) -> Result<()> {
    if net.len() != rows || net.iter().any(|row| row.len() != columns) {
        malformed!("the {what} are not {rows} rows of {columns}");
    }
    Ok(())
}

/// Each knot as often as its multiplicity says.
fn repeated(times: Vec<usize>, knots: Vec<f64>, degree: usize, count: usize) -> Result<Vec<f64>> {
    let (total, needed) =
        (times.iter().fold(0, |sum: usize, &n| sum.saturating_add(n)), count + degree + 1);
    if times.len() != knots.len() {
        malformed!("there are {} multiplicities for {} knots", times.len(), knots.len());
    } else if total > needed {
        malformed!("expected {needed} knots, but there are {total}");
    }
    Ok(knots.into_iter().zip(times).flat_map(|(knot, times)| repeat_n(knot, times)).collect())
}

/// The knots, a unit apart, that a uniform, quasi-uniform or Bézier form stands for.
fn implied(form: &str, degree: usize, count: usize) -> Result<Vec<f64>> {
    if degree == 0 || count <= degree {
        malformed!("no spline has degree {degree} and {count} control points");
    }
    let spans = (count - degree) as f64;
    let uniform = (0..=count + degree).map(|i| i as f64 - degree as f64);
    Ok(if form.starts_with("UNIFORM") {
        uniform.collect()
    } else if !form.starts_with("BEZIER") {
        uniform.map(|knot| knot.clamp(0.0, spans)).collect()
    } else if (count - 1).is_multiple_of(degree) {
        let piece = |i: usize| i.clamp(1, count + degree - 1).saturating_sub(1) / degree;
        (0..=count + degree).map(|i| piece(i) as f64).collect()
    } else {
        malformed!("{count} control points make no Bézier pieces of degree {degree}");
    })
}
