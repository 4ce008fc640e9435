//! The points and settings that define the curve, and the edits that keep them valid.

use batten_curves::{CurveError, KnotVector, NurbsCurve, Parameters};
use batten_subdivision::SubdivisionError;
use nalgebra::Point2;

use super::spline::Spline;

/// The most points that the editor holds; each change refits all of them.
pub const MAX_POINTS: usize = 10_000;

/// The largest number that can be typed: squares and cubes of it are still finite.
const MAX_NUMBER: f64 = 1e100;

/// How the editor makes a curve from its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// The points are the control points of a NURBS curve.
    Nurbs,
    /// A B-spline passes through the points.
    Interpolation,
    /// A B-spline with fewer control points passes near them.
    LeastSquares,
    /// One of the classical splines, or four-point subdivision.
    Spline,
}

/// Why an entry was refused, or the points make no curve.
#[derive(Debug, thiserror::Error)]
pub enum EditError {
    #[error("a number is needed")]
    Blank,
    #[error("“{0}” is not a number")]
    NotANumber(String),
    #[error("“{0}” is too large")]
    TooLarge(String),
    #[error("a weight must be above 0")]
    Weight,
    #[error("the points are all in one place")]
    OnePlace,
    #[error("the editor holds at most {MAX_POINTS} points")]
    Full,
    #[error(transparent)]
    Curve(#[from] CurveError),
    #[error(transparent)]
    Subdivision(#[from] SubdivisionError),
}

/// The knots of [`Mode::Nurbs`].
#[derive(Clone, Debug, PartialEq)]
pub enum Knots {
    /// Even, and repeated at the ends so that the curve reaches them.
    Clamped,
    /// Even throughout.
    Uniform,
    /// Even, with the first points used again at the end.
    Periodic,
    /// As typed, read or made by insertion.
    Given(Vec<f64>),
}

/// All that undo restores.
#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    points: Vec<Point2<f64>>,
    /// One for each point, kept in every mode.
    weights: Vec<f64>,
    degree: usize,
    pub mode: Mode,
    pub knots: Knots,
    pub parameters: Parameters,
    /// How many control points least squares may use.
    pub budget: usize,
    /// Whether a fit or a spline returns to its start.
    pub closed: bool,
    pub spline: Spline,
}

impl Default for Document {
    fn default() -> Self {
        Self {
            points: Vec::new(),
            weights: Vec::new(),
            degree: 3,
            mode: Mode::Nurbs,
            knots: Knots::Clamped,
            parameters: Parameters::Chord,
            budget: 6,
            closed: false,
            spline: Spline::default(),
        }
    }
}

impl Document {
    /// Interpolates the points, as `batten fit` does.
    pub fn through(points: Vec<Point2<f64>>) -> Self {
        let (weights, budget) = (vec![1.0; points.len()], (points.len() / 4).clamp(6, 24));
        Self { points, weights, budget, mode: Mode::Interpolation, ..Self::default() }
    }

    /// Becomes the control points, weights and knots of `curve`.
    pub fn adopt(&mut self, curve: &NurbsCurve<2>) {
        self.points = curve.points().to_vec();
        self.weights = (0..self.points.len()).map(|i| curve.weight(i)).collect();
        self.degree = curve.degree();
        self.knots = Knots::Given(curve.knots().knots().to_vec());
        self.mode = Mode::Nurbs;
    }

    pub fn points(&self) -> &[Point2<f64>] {
        &self.points
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The degree asked for.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The degree asked for, or the highest that there are points for.
    pub fn usable_degree(&self) -> usize {
        self.degree.min(self.points.len().saturating_sub(1)).max(1)
    }

    /// Given knots suit one degree only, so they give way to clamped ones.
    pub fn set_degree(&mut self, degree: usize) {
        if degree != self.degree && matches!(self.knots, Knots::Given(_)) {
            self.knots = Knots::Clamped;
        }
        self.degree = degree;
    }

    /// Adds a point before point `index`, or last. Given knots gain one beside it.
    pub fn insert(&mut self, index: usize, point: Point2<f64>) -> Result<(), EditError> {
        self.check_room()?;
        let degree = self.usable_degree();
        if let Knots::Given(knots) = &mut self.knots {
            let spans = (degree..self.points.len()).filter(|&i| knots[i] < knots[i + 1]);
            if let Some(span) = spans.min_by_key(|span| span.abs_diff(index + degree / 2)) {
                knots.insert(span + 1, knots[span].midpoint(knots[span + 1]));
            }
        }
        self.points.insert(index, point);
        self.weights.insert(index, 1.0);
        self.drop_unfit_knots();
        Ok(())
    }

    /// Deletes a point. Given knots lose the inner one nearest to it.
    pub fn remove(&mut self, index: usize) {
        let (degree, count) = (self.usable_degree(), self.points.len());
        if let Knots::Given(knots) = &mut self.knots
            && count > degree + 1
        {
            knots.remove((index + degree.div_ceil(2)).clamp(degree + 1, count - 1));
        }
        self.points.remove(index);
        self.weights.remove(index);
        self.drop_unfit_knots();
    }

    /// Deletes all points, and keeps the settings.
    pub fn clear(&mut self) {
        self.points.clear();
        self.weights.clear();
        self.drop_unfit_knots();
    }

    pub fn move_point(&mut self, index: usize, to: Point2<f64>) {
        self.points[index] = to;
    }

    pub fn type_coordinate(
        &mut self,
        index: usize,
        axis: usize,
        text: &str,
    ) -> Result<(), EditError> {
        self.points[index][axis] = number(text)?;
        Ok(())
    }

    pub fn type_weight(&mut self, index: usize, text: &str) -> Result<(), EditError> {
        self.weights[index] = Some(number(text)?).filter(|&w| w > 0.0).ok_or(EditError::Weight)?;
        Ok(())
    }

    /// Takes knots set apart by spaces or commas, if they make a curve with the points.
    pub fn type_knots(&mut self, text: &str) -> Result<(), EditError> {
        let words = text.split([' ', ',', ';', '\n', '\t']).filter(|word| !word.is_empty());
        let knots = Knots::Given(words.map(number).collect::<Result<_, _>>()?);
        Self { knots: knots.clone(), ..self.clone() }.nurbs()?;
        self.knots = knots;
        Ok(())
    }

    /// Adds the knot `t` and a control point, leaving the shape as it is.
    pub fn insert_knot(&mut self, t: f64) -> Result<(), EditError> {
        self.check_room()?;
        self.adopt(&self.nurbs()?.insert_knot(t, 1)?);
        Ok(())
    }

    /// The curve of [`Mode::Nurbs`].
    pub fn nurbs(&self) -> Result<NurbsCurve<2>, CurveError> {
        let (degree, count) = (self.usable_degree(), self.points.len());
        let knots = match &self.knots {
            Knots::Clamped => KnotVector::clamped(degree, count)?,
            Knots::Uniform => KnotVector::uniform(degree, count)?,
            Knots::Periodic => KnotVector::uniform(degree, count + degree)?,
            Knots::Given(knots) if knots.len() != count + degree + 1 => {
                let (expected, found) = (count + degree + 1, knots.len());
                return Err(CurveError::Count { what: "knots", expected, found });
            }
            Knots::Given(knots) => KnotVector::new(degree, knots.clone())?,
        };
        let points = self.points.iter().cycle().take(knots.point_count()).copied().collect();
        if self.weights.iter().all(|&weight| weight == 1.0) {
            return NurbsCurve::new(knots, points);
        }
        let weights = self.weights.iter().cycle().take(knots.point_count()).copied().collect();
        NurbsCurve::rational(knots, points, weights)
    }

    fn check_room(&self) -> Result<(), EditError> {
        if self.points.len() < MAX_POINTS { Ok(()) } else { Err(EditError::Full) }
    }

    fn drop_unfit_knots(&mut self) {
        if matches!(self.knots, Knots::Given(_)) && self.nurbs().is_err() {
            self.knots = Knots::Clamped;
        }
    }
}

/// Reads a typed number.
pub fn number(text: &str) -> Result<f64, EditError> {
    let text = text.trim();
    match text.replace('−', "-").parse::<f64>() {
        Ok(value) if value.abs() <= MAX_NUMBER => Ok(value),
        Ok(value) if !value.is_nan() => Err(EditError::TooLarge(text.into())),
        _ if text.is_empty() => Err(EditError::Blank),
        _ => Err(EditError::NotANumber(text.into())),
    }
}
