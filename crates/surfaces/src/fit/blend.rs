//! How a surface passes across a series of rows: of points, or of curves' control points.
//!
//! Every column of the rows is interpolated by the same linear rule, so that whatever the rows
//! share, such as a symmetry or a smooth joint, the surface has too. The usual rule is a B-spline
//! with chord-length parameters. Where that swings, tamer rules are tried in turn: knots at the
//! parameters; a natural spline with Lee's centripetal parameters ("Choosing nodes in parametric
//! curve interpolation", 1989); and cardinal splines, ever tauter, which tend to the polygon.

use batten_curves::{
    CubicSpline, CurveError, Interpolation, KnotPlacement, NurbsCurve, Parameters, SplineEnd,
};
use nalgebra::{Point3, Vector3};

use super::spacing::{Spacing, mean_distance};
use crate::{NurbsSurface, SurfaceError};

/// The most columns that are tried for a swing.
const PROBED_COLUMNS: usize = 160;
/// Parts of each step at whose ends the rows in between are looked at.
const PARTS: usize = 8;
/// So are those this share of a step from each row, since a skin may leave a tip inside out.
const NEAR_ROW: f64 = 1.0 / 256.0;
/// Neighbouring steps are uneven if one is this many times as long as the other.
const UNEVEN: f64 = 2.0;
/// Among uneven steps a column may swing by this share of a step,
const MOST_SWING: f64 = 0.1;
/// and a row may shrink or swell beyond its neighbours by this share of the largest near by.
const MOST_SWELLING: f64 = 0.2;
/// Averaged knots are given up for this share of the allowance, if knots at the parameters halve it.
const NOTABLE: f64 = 0.2;
/// A side has turned round if it points backwards by this share of its length.
const TURNED: f64 = 1e-3;
/// The factors of a cardinal spline's tangents that are tried.
const SLACKS: [f64; 4] = [1.0, 0.5, 0.2, 0.05];

/// For the first and the last row, each column's derivative by distance, if it is prescribed.
pub(crate) type EndTangents = [Option<Vec<Vector3<f64>>>; 2];

/// A linear rule from one point in each row to a curve, whose knots do not depend on the points.
#[derive(Clone, Debug)]
pub(crate) struct Blend {
    rule: Rule,
    closed: bool,
    /// One for each row, and if closed one for the return.
    pub parameters: Vec<f64>,
    /// The length of the first and the last step.
    end_steps: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
enum Rule {
    BSpline { degree: usize, knots: KnotPlacement },
    Natural,
    Cardinal { slack: f64 },
}

impl Blend {
    /// A cubic B-spline on these parameters.
    pub fn cubic(parameters: Vec<f64>, closed: bool) -> Self {
        let rule = Rule::BSpline { degree: 3, knots: KnotPlacement::Averaged };
        Self { rule, closed, parameters, end_steps: [1.0; 2] }
    }

    /// The rule that `spacing` asks for across `rows`, which are called `what`. If it leaves the
    /// parameters and the knots open, the first rule that does not swing.
    pub fn across(
        what: &'static str,
        rows: &[Vec<Point3<f64>>],
        tangents: &EndTangents,
        spacing: &Spacing,
    ) -> Result<Self, SurfaceError> {
        let (degree, parameters) = (spacing.degree, spacing.assign(what, rows)?);
        let steps: Vec<f64> = (1..parameters.len())
            .map(|k| mean_distance(&rows[k - 1], &rows[k % rows.len()]))
            .collect();
        let usual = Self {
            rule: Rule::BSpline { degree, knots: spacing.knots.unwrap_or(KnotPlacement::Averaged) },
            closed: spacing.closed,
            parameters,
            end_steps: [steps[0], steps[steps.len() - 1]],
        };
        if degree < 2 || steps.len() < 2 || spacing.parameters.is_some() || spacing.knots.is_some()
        {
            return Ok(usual);
        }
        let with = |rule| Self { rule, ..usual.clone() };
        let excess = |blend: &Self| blend.excess(rows, tangents, &steps);
        let mut best = (excess(&usual)?, usual.clone());
        if best.0 > NOTABLE && !spacing.closed {
            let other = with(Rule::BSpline { degree, knots: KnotPlacement::AtParameters });
            best = Some((excess(&other)?, other)).filter(|o| 2.0 * o.0 < best.0).unwrap_or(best);
        }
        if best.0 <= 1.0 {
            return Ok(best.1);
        }
        let centripetal = Spacing { parameters: Some(Parameters::Centripetal), ..spacing.clone() };
        let natural = Self { parameters: centripetal.assign(what, rows)?, ..with(Rule::Natural) };
        for blend in [natural].into_iter().chain(SLACKS.map(|slack| with(Rule::Cardinal { slack })))
        {
            if excess(&blend)? <= 1.0 {
                return Ok(blend);
            }
        }
        // Not even the polygon is free of the fault, so it lies in the rows or the tangents.
        Ok(best.1)
    }

    /// The clamped curve through `points`, with these derivatives by distance at its ends.
    pub fn curve(
        &self,
        points: &[Point3<f64>],
        tangents: [Option<Vector3<f64>>; 2],
    ) -> Result<NurbsCurve<3>, CurveError> {
        let (t, last) = (&self.parameters, self.parameters.len() - 1);
        let leaving = tangents[0].map(|way| way * (self.end_steps[0] / (t[1] - t[0])));
        let arriving = tangents[1].map(|way| way * (self.end_steps[1] / (t[last] - t[last - 1])));
        let conditions = points.len() + tangents.iter().flatten().count();
        let points = [points, &points[..usize::from(self.closed)]].concat();
        let given = Parameters::Given(t.clone());
        let curve = match self.rule {
            Rule::BSpline { degree, knots } => {
                let degree = if self.closed { degree } else { degree.min(conditions.max(2) - 1) };
                let options = Interpolation::degree(degree).with_knot_placement(knots);
                let options = leaving.into_iter().fold(options, Interpolation::with_start_tangent);
                let options = arriving.into_iter().fold(options, Interpolation::with_end_tangent);
                NurbsCurve::interpolate(
                    &points,
                    options.with_closed(self.closed).with_parameters(given),
                )
            }
            Rule::Natural => {
                let [start, end] = [leaving, arriving]
                    .map(|end| end.map_or(SplineEnd::Natural, SplineEnd::Clamped));
                let ends =
                    if self.closed { CubicSpline::closed() } else { CubicSpline::new(start, end) };
                NurbsCurve::cubic_spline(&points, ends.with_parameters(given))
            }
            Rule::Cardinal { slack } => {
                let step = |k: usize| (points[k + 1] - points[k], t[k + 1] - t[k]);
                let mean = |a: usize, b: usize| (step(a).0 + step(b).0) / (step(a).1 + step(b).1);
                let tangent = |k: usize| match k {
                    _ if self.closed || (0 < k && k < last) => {
                        mean((k + last - 1) % last, k % last) * slack
                    }
                    0 => leaving.unwrap_or(mean(0, 0)),
                    _ => arriving.unwrap_or(mean(last - 1, last - 1)),
                };
                NurbsCurve::ferguson(t, &points, &(0..=last).map(tangent).collect::<Vec<_>>())
            }
        };
        Ok(curve?.clamped())
    }

    fn column(
        &self,
        rows: &[impl AsRef<[Point3<f64>]>],
        tangents: &EndTangents,
        i: usize,
    ) -> Result<NurbsCurve<3>, CurveError> {
        let points: Vec<_> = rows.iter().map(|row| row.as_ref()[i]).collect();
        self.curve(&points, tangents.each_ref().map(|end| end.as_ref().map(|end| end[i])))
    }

    /// The curve through each column of `rows`.
    pub fn columns(
        &self,
        rows: &[impl AsRef<[Point3<f64>]>],
        tangents: &EndTangents,
    ) -> Result<Vec<NurbsCurve<3>>, CurveError> {
        (0..rows[0].as_ref().len()).map(|i| self.column(rows, tangents, i)).collect()
    }

    /// The surface through `curves`, which share their knots and weights and run along u.
    pub fn skin(&self, curves: &[NurbsCurve<3>]) -> Result<NurbsSurface, SurfaceError> {
        let rows: Vec<_> = curves.iter().map(NurbsCurve::points).collect();
        NurbsSurface::from_rails(&curves[0], &self.columns(&rows, &[None, None])?)
    }

    /// The worst swing or swelling, over what is allowed; infinite if the surface turns inside out.
    fn excess(
        &self,
        rows: &[Vec<Point3<f64>>],
        tangents: &EndTangents,
        steps: &[f64],
    ) -> Result<f64, CurveError> {
        let probed = (0..rows[0].len()).step_by(rows[0].len().div_ceil(PROBED_COLUMNS));
        let columns = probed.map(|i| self.column(rows, tangents, i));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let row_at = |v: f64| columns.iter().map(|column| column.point(v)).collect::<Vec<_>>();
        let rows: Vec<_> = self.parameters.iter().map(|&v| row_at(v)).collect();
        let sizes: Vec<f64> = rows.iter().map(|row| radius(row)).collect();
        let count = steps.len();
        let is_uneven = (0..count - usize::from(!self.closed))
            .map(|k| steps[k] / steps[(k + 1) % count])
            .any(|ratio| ratio.max(ratio.recip()) > UNEVEN);

        let mut worst = 0.0_f64;
        for (k, pair) in self.parameters.windows(2).enumerate() {
            let neighbours = match self.closed {
                true => [Some((k + count - 1) % count), Some((k + 2) % count)],
                false => [k.checked_sub(1), Some(k + 2).filter(|&after| after <= count)],
            };
            let is_steered =
                (k == 0 && tangents[0].is_some()) || (k + 1 == count && tangents[1].is_some());
            let is_judged = is_uneven && !is_steered;
            let near = neighbours.into_iter().flatten().chain([k, k + 1]);
            let largest = near.map(|row| sizes[row]).fold(0.0, f64::max);
            let shares = (1..PARTS).map(|part| part as f64 / PARTS as f64);
            for share in shares.chain([NEAR_ROW, 1.0 - NEAR_ROW]) {
                let row = row_at(pair[0] + (pair[1] - pair[0]) * share);
                if turns_round(&row, [&rows[k], &rows[k + 1]], share) {
                    return Ok(f64::INFINITY);
                }
                let (size, [a, b]) = (radius(&row), [sizes[k], sizes[k + 1]]);
                if is_judged && largest > 0.0 {
                    let swelling = (size - a.max(b)).max(a.min(b) - size);
                    worst = worst.max(swelling / (MOST_SWELLING * largest));
                }
            }
            for (i, column) in columns.iter().enumerate().filter(|_| is_judged) {
                let swing =
                    column.swing((pair[0], pair[1]), neighbours.map(|row| Some(rows[row?][i])));
                let step = steps[k].max((rows[k + 1][i] - rows[k][i]).norm());
                worst = worst.max(swing / (MOST_SWING * step));
            }
        }
        Ok(worst)
    }
}

/// The root mean square distance of the points from their centre.
fn radius(row: &[Point3<f64>]) -> f64 {
    let offsets = || row.iter().map(|point| point - row[0]);
    let centre = offsets().sum::<Vector3<f64>>() / row.len() as f64;
    (offsets().map(|offset| (offset - centre).norm_squared()).sum::<f64>() / row.len() as f64)
        .sqrt()
}

/// Whether a side of `row` points against that side of both the rows between which it lies, at this
/// `share` of the way, where those agree.
fn turns_round(row: &[Point3<f64>], [before, after]: [&[Point3<f64>]; 2], share: f64) -> bool {
    (1..row.len()).any(|i| {
        let [side, a, b] = [row, before, after].map(|row| row[i] - row[i - 1]);
        let agree = 2.0 * a.dot(&b) >= a.norm() * b.norm();
        let between = a.lerp(&b, share);
        agree && side.dot(&between) < -TURNED * between.norm_squared()
    })
}
