//! Edits that keep the shape, done row by row with the curve algorithms.

use std::borrow::Cow;

use batten_curves::{CurveError, NurbsCurve};
use nalgebra::{Point3, Vector4};

use crate::{Direction, NurbsSurface, SurfaceError};

impl NurbsSurface {
    fn edit_rows(
        &self,
        direction: Direction,
        edit: impl Fn(&NurbsCurve<3>) -> Result<NurbsCurve<3>, CurveError>,
    ) -> Result<Self, SurfaceError> {
        let rows = self.rows(direction)?.iter().map(edit).collect::<Result<Vec<_>, _>>()?;
        Self::from_rows(direction, &rows, self.knots(direction.other()).clone())
    }

    /// The same surface with the knot `t` inserted `times` times.
    pub fn insert_knot(
        &self,
        direction: Direction,
        t: f64,
        times: usize,
    ) -> Result<Self, SurfaceError> {
        self.edit_rows(direction, |row| row.insert_knot(t, times))
    }

    /// The same surface with all of `knots` inserted.
    pub fn refined(&self, direction: Direction, knots: &[f64]) -> Result<Self, SurfaceError> {
        self.edit_rows(direction, |row| row.refined(knots))
    }

    /// The same surface, clamped, with its inner knots repeated so that each span is a Bézier patch.
    pub fn bezier_form(&self) -> Result<Cow<'_, Self>, SurfaceError> {
        let mut surface = Cow::Borrowed(self);
        for direction in Direction::BOTH {
            let knots = self.knots(direction);
            if !knots.is_clamped() {
                surface = Cow::Owned(surface.edit_rows(direction, NurbsCurve::bezier_form)?);
            } else if let missing @ [_, ..] = &knots.missing_for_bezier()[..] {
                surface = Cow::Owned(surface.refined(direction, missing)?);
            }
        }
        Ok(surface)
    }

    /// The same surface with one degree raised by `by`.
    pub fn elevated(&self, direction: Direction, by: usize) -> Result<Self, SurfaceError> {
        self.edit_rows(direction, |row| row.elevated(by))
    }

    /// The part between two values of one parameter. It keeps its parameters.
    pub fn segment(&self, direction: Direction, from: f64, to: f64) -> Result<Self, SurfaceError> {
        self.edit_rows(direction, |row| row.segment(from, to))
    }

    /// The parts before and after `t`, which must lie inside the domain.
    pub fn split(&self, direction: Direction, t: f64) -> Result<(Self, Self), SurfaceError> {
        let (from, to) = self.domain(direction);
        Ok((self.segment(direction, from, t)?, self.segment(direction, t, to)?))
    }

    /// The same shape with one parameter running backwards, which turns the normal round.
    pub fn reversed(&self, direction: Direction) -> Result<Self, SurfaceError> {
        self.edit_rows(direction, |row| Ok(row.reversed()))
    }

    /// The curve along which the parameter `fixed` has the value `t`, clamped to the domain.
    pub fn iso_curve(&self, fixed: Direction, t: f64) -> Result<NurbsCurve<3>, SurfaceError> {
        let (across, along) = (self.knots(fixed), fixed.other());
        let (low, high) = across.domain();
        let (t, degree) = (t.clamp(low, high), across.degree());
        let span = across.span(t);
        let mut basis = vec![0.0; degree + 1];
        across.basis(span, t, 0, &mut basis);
        let first = span - degree;
        let mut active = (first..).zip(&basis).filter(|(_, value)| **value != 0.0);
        if let (Some((only, _)), None) = (active.next(), active.next()) {
            return self.row(along, only);
        }

        let knots = self.knots(along).clone();
        let (points, weights): (Vec<Point3<f64>>, Vec<f64>) = (0..knots.point_count())
            .map(|i| {
                let origin = self.points()[self.index(along, i, first)];
                let terms = (first..).zip(&basis);
                let sum: Vector4<f64> = terms
                    .map(|(k, b)| self.homogeneous(self.index(along, i, k), &origin) * *b)
                    .sum();
                (origin + sum.xyz() / sum.w, sum.w)
            })
            .unzip();
        Ok(match self.weights() {
            Some(_) => NurbsCurve::rational(knots, points, weights),
            None => NurbsCurve::new(knots, points),
        }?)
    }
}
