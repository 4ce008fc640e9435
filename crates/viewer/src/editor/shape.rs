//! The curve that a document describes, and what is drawn with it.

use batten_curves::{Approximation, Interpolation, Method, NurbsCurve, polyline_curvature};
use batten_subdivision::{PolylineScheme, subdivide_polyline};
use nalgebra::{Point, Point1, Point2, Vector2};

use super::document::{Document, EditError, Mode};

/// Subdivision stops early rather than make more points than this.
const MAX_SUBDIVIDED: usize = 1 << 16;

/// More basis functions than this cannot be told apart in the plot.
pub const MAX_PLOTTED: usize = 200;

/// About how many values of the parameter the basis is plotted at. The comb has half as many.
const SAMPLES: usize = 360;

/// The graph of a basis function where it is not zero, as pairs of parameter and value.
pub type Graph = Vec<[f64; 2]>;

pub struct Shape {
    /// For subdivision, the polyline of the last level.
    pub curve: NurbsCurve<2>,
    /// The mean and the greatest distance from the points, for a fit.
    pub distances: Option<[f64; 2]>,
    /// The functions that weight the control points. Empty past [`MAX_PLOTTED`].
    pub basis: Vec<Graph>,
    /// The signed curvature at each vertex, if the curve was made by subdivision.
    turns: Option<Vec<f64>>,
}

impl Shape {
    pub fn of(document: &Document) -> Result<Self, EditError> {
        let (degree, closed) = (document.usable_degree(), document.closed);
        let (points, parameters) = (document.points(), document.parameters.clone());
        if matches!(points, [first, rest @ ..] if rest.iter().all(|point| point == first)) {
            return Err(EditError::OnePlace);
        }
        let method = match document.mode {
            Mode::Nurbs => return Ok(Self::exact(document.nurbs()?, None)),
            Mode::Interpolation => Method::Interpolation(
                Interpolation::degree(degree).with_parameters(parameters).with_closed(closed),
            ),
            Mode::LeastSquares => Method::Approximation(
                Approximation::control_points(document.budget.min(points.len()))
                    .with_degree(degree)
                    .with_parameters(parameters)
                    .with_closed(closed),
            ),
            Mode::Spline => match document.spline.family {
                Some(family) => document.spline.method(family, parameters, closed)?,
                None => return Self::subdivided(document),
            },
        };
        let fit = method.fit(points)?;
        let distances = [fit.mean_error(), fit.max_error()];
        Ok(Self::exact(fit.into_curve(), Some(distances)))
    }

    fn exact(curve: NurbsCurve<2>, distances: Option<[f64; 2]>) -> Self {
        let mut basis = Vec::new();
        if curve.points().len() <= MAX_PLOTTED {
            basis.resize(curve.points().len(), Graph::new());
            for t in samples(&curve, SAMPLES) {
                let (first, values) = curve.basis(t);
                basis[first..].iter_mut().zip(values).for_each(|(graph, y)| graph.push([t, y]));
            }
        }
        Self { curve, distances, basis, turns: None }
    }

    fn subdivided(document: &Document) -> Result<Self, EditError> {
        let (points, count) = (document.points(), document.points().len());
        let fine = four_point(points, document)?;
        let mut turns =
            polyline_curvature(&fine[..fine.len() - usize::from(document.closed)], document.closed);
        turns.resize(fine.len(), turns[0]);
        // The scheme is linear, so a point's function is what becomes of a 1 there among zeros.
        let graph = |index| {
            let impulse: Vec<_> = (0..count).map(|i| Point1::new(f64::from(i == index))).collect();
            let values = four_point(&impulse, document)?;
            let last = (values.len() - 1) as f64;
            let pairs = values.iter().enumerate().step_by((values.len() / (4 * SAMPLES)).max(1));
            Ok(pairs.map(|(i, y)| [i as f64 / last, y.x]).collect())
        };
        let plotted = if count <= MAX_PLOTTED { count } else { 0 };
        let basis = (0..plotted).map(graph).collect::<Result<_, EditError>>()?;
        Ok(Self { curve: NurbsCurve::polyline(&fine)?, distances: None, basis, turns: Some(turns) })
    }

    pub fn is_subdivided(&self) -> bool {
        self.turns.is_some()
    }

    /// The parameter that lies `fraction` of the way through the domain.
    pub fn parameter(&self, fraction: f64) -> f64 {
        let (start, end) = self.curve.domain();
        (start + fraction * (end - start)).clamp(start, end)
    }

    /// The inverse of [`Shape::parameter`].
    pub fn fraction(&self, t: f64) -> f64 {
        let (start, end) = self.curve.domain();
        (t - start) / (end - start)
    }

    /// The point at `t` and its curvature vector; after subdivision, those of the nearest vertex.
    pub fn bend(&self, t: f64) -> Option<(Point2<f64>, Vector2<f64>)> {
        let Some(turns) = &self.turns else {
            return Some((self.curve.point(t), self.curve.curvature_vector(t)?));
        };
        let (points, last) = (self.curve.points(), turns.len() - 1);
        let i = ((t * last as f64).round() as usize).min(last);
        let along = (points[(i + 1).min(last)] - points[i.saturating_sub(1)]).try_normalize(0.0)?;
        Some((points[i], Vector2::new(-along.y, along.x) * turns[i]))
    }

    /// The root and tip of each tooth. Teeth point away from the centre of curvature, and the few
    /// that would dwarf the rest are cut short.
    pub fn comb(&self) -> Vec<[Point2<f64>; 2]> {
        let places = match self.is_subdivided() {
            true => (0..=SAMPLES).map(|i| i as f64 / SAMPLES as f64).collect(),
            false => samples(&self.curve, SAMPLES / 2),
        };
        let bends: Vec<_> = places.into_iter().filter_map(|t| self.bend(t)).collect();
        let mut sizes: Vec<_> = bends.iter().map(|(_, bend)| bend.norm()).collect();
        sizes.sort_by(f64::total_cmp);
        let (low, high) = self.curve.bounds();
        let size = (high - low).norm();
        // The floor keeps rounding on a straight line from being magnified.
        let usual = sizes.get(sizes.len() * 19 / 20).map_or(0.0, |usual| usual.max(0.1 / size));
        let tooth = |(point, bend): (Point2<f64>, Vector2<f64>)| {
            [point, point - bend.cap_magnitude(2.0 * usual) * (0.08 * size / usual)]
        };
        bends.into_iter().map(tooth).collect()
    }
}

/// A closed result repeats its first point.
fn four_point<const D: usize>(
    points: &[Point<f64, D>],
    document: &Document,
) -> Result<Vec<Point<f64, D>>, EditError> {
    let levels = document.spline.levels.min((MAX_SUBDIVIDED / points.len().max(1)).ilog2());
    let scheme = PolylineScheme::FourPoint { tension: document.spline.weight };
    let mut fine = subdivide_polyline(points, document.closed, scheme, levels)?;
    fine.extend(fine.first().copied().filter(|_| document.closed));
    Ok(fine)
}

/// About `count` parameters, or more if the spans are many, that cover each span from its start to
/// just short of its end.
fn samples(curve: &NurbsCurve<2>, count: usize) -> Vec<f64> {
    let breaks = curve.knots().breaks();
    let steps = (count / breaks.len()).max(if breaks.len() <= MAX_PLOTTED { 6 } else { 1 });
    let span = |pair: &[(f64, usize)]| {
        let (a, b) = (pair[0].0, pair[1].0);
        (0..steps).map(move |i| a + (b - a) * i as f64 / steps as f64).chain([b.next_down()])
    };
    breaks.windows(2).flat_map(span).collect()
}
