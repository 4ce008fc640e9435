//! The Gordon surface through a network of curves.
//!
//! It is the skin through one family of curves, plus the skin through what that misses of the
//! other (Gordon, "Spline-blended surface interpolation through curve networks", 1969). For this
//! all curves of a family must meet each curve of the other at one parameter, so they are first
//! reparametrised.

use batten_curves::{CurveError, NurbsCurve, compatible};
use batten_mesh::Progress;

use crate::check::check_positive;
use crate::fit::{Blend, Stations, fit_curves, smooth_map};
use crate::modelling::{is_point, resolution};
use crate::{Direction, Modeller, NurbsSurface, SurfaceError};

/// Crossings whose shares of their curves agree this well are at the same parameter.
const SAME_SHARE: f64 = 1e-10;
/// Crossings this many tolerances apart are two, not one that is smeared.
const DISTINCT: f64 = 100.0;

/// The surface on the unit square through two families of curves, each of which passes within
/// `tolerance` of every curve of the other family, once.
///
/// The curves may come in any order and direction, and what lies beyond the outermost crossings
/// is left out. A family may be closed, and a curve at the border may be a point. The surface is
/// exact for polynomial curves that cross at common parameters; others are first refitted to half
/// the tolerance. Between the curves it is blended by cubic splines.
pub fn gordon(
    along_u: &[NurbsCurve<3>],
    along_v: &[NurbsCurve<3>],
    tolerance: f64,
) -> Result<NurbsSurface, SurfaceError> {
    Modeller::new().gordon(along_u, along_v, tolerance)
}

impl Modeller {
    /// [`gordon`].
    pub fn gordon(
        &self,
        along_u: &[NurbsCurve<3>],
        along_v: &[NurbsCurve<3>],
        tolerance: f64,
    ) -> Result<NurbsSurface, SurfaceError> {
        let [a, b] = families([along_u, along_v], tolerance, &self.progress)?;
        blended(&a, &b)
    }
}

fn families(
    [along_u, along_v]: [&[NurbsCurve<3>]; 2],
    tolerance: f64,
    progress: &Progress,
) -> Result<[Family; 2], SurfaceError> {
    check_positive("the tolerance", tolerance)?;
    if let Some(found) = [along_u.len(), along_v.len()].into_iter().find(|&found| found < 2) {
        return Err(CurveError::TooFew { what: "curves each way", needed: 2, found }.into());
    }
    let (mut on_u, mut on_v) = (vec![Vec::new(); along_u.len()], vec![Vec::new(); along_v.len()]);
    progress.announce(along_u.len() * along_v.len());
    for (j, a) in along_u.iter().enumerate() {
        for (i, b) in along_v.iter().enumerate() {
            let (s, t) = crossing(a, b, tolerance)?
                .map_err(|problem| SurfaceError::Network { curves: [j, i], problem })?;
            on_u[j].push(s);
            on_v[i].push(t);
            progress.advance(1)?;
        }
    }
    Ok([
        Family::new(Direction::U, along_u, &on_u, tolerance, progress)?,
        Family::new(Direction::V, along_v, &on_v, tolerance, progress)?,
    ])
}

/// The skin through one family, plus the skin through what it leaves of the other.
fn blended(a: &Family, b: &Family) -> Result<NurbsSurface, SurfaceError> {
    let skin = b.blend.skin(&a.in_order(b))?;
    let mut columns = compatible(&[skin.rows(Direction::V)?, b.in_order(a)].concat())?;
    let wanted = columns.split_off(columns.len() - b.curves.len());
    let skin = NurbsSurface::from_rows(Direction::V, &columns, skin.knots(Direction::U).clone())?;
    let mut misses = Vec::new();
    for (curve, &u) in wanted.iter().zip(&a.blend.parameters) {
        misses.push(sum(curve, &skin.iso_curve(Direction::U, u)?, -1.0)?);
    }
    let correction = a.blend.skin(&misses)?;
    let rows = compatible(&[skin.rows(Direction::U)?, correction.rows(Direction::V)?].concat())?;
    let (base, correction) = rows.split_at(rows.len() / 2);
    let rows =
        base.iter().zip(correction).map(|(a, b)| sum(a, b, 1.0)).collect::<Result<Vec<_>, _>>()?;
    NurbsSurface::from_rows(Direction::U, &rows, skin.knots(Direction::V).clone())
}

/// a + factor × b, for polynomial curves on the same knots.
fn sum(a: &NurbsCurve<3>, b: &NurbsCurve<3>, factor: f64) -> Result<NurbsCurve<3>, CurveError> {
    let points = a.points().iter().zip(b.points()).map(|(a, b)| a + b.coords * factor);
    NurbsCurve::new(a.knots().clone(), points.collect())
}

/// The parameters at which two curves cross, or what is wrong with them.
fn crossing(
    a: &NurbsCurve<3>,
    b: &NurbsCurve<3>,
    tolerance: f64,
) -> Result<Result<(f64, f64), &'static str>, CurveError> {
    const APART: &str = "do not cross within the tolerance";
    if is_point(a) || is_point(b) {
        let on_a = a.closest_point(b.start())?;
        let on_b = b.closest_point(on_a.point())?;
        return Ok((on_b.distance() <= tolerance)
            .then_some((on_a.parameter(), on_b.parameter()))
            .ok_or(APART));
    }
    Ok(match &a.intersections(b, tolerance)?[..] {
        [] => Err(APART),
        [first, rest @ ..]
            if rest.iter().all(|x| (x.point() - first.point()).norm() <= DISTINCT * tolerance) =>
        {
            Ok(first.parameters())
        }
        _ => Err("cross more than once"),
    })
}

/// Polynomial curves on common knots that meet the other family at common parameters.
struct Family {
    curves: Vec<NurbsCurve<3>>,
    /// The other family's curves, in the order in which they are met.
    order: Vec<usize>,
    /// How to blend along these curves, with the parameters at which those are met.
    blend: Blend,
}

impl Family {
    fn new(
        direction: Direction,
        curves: &[NurbsCurve<3>],
        met: &[Vec<f64>],
        tolerance: f64,
        progress: &Progress,
    ) -> Result<Self, SurfaceError> {
        let proper: Vec<usize> = (0..curves.len()).filter(|&k| !is_point(&curves[k])).collect();
        let &first =
            proper.first().ok_or(SurfaceError::Undefined("a family of curves has only points"))?;
        let closed =
            curves.iter().all(|curve| (curve.end() - curve.start()).norm() <= resolution(curve));
        let mut order: Vec<usize> = (0..met[0].len()).collect();
        if closed && order.len() < 3 {
            return Err(CurveError::TooFew {
                what: "curves across closed ones",
                needed: 3,
                found: order.len(),
            }
            .into());
        }
        order.sort_by(|&a, &b| met[first][a].total_cmp(&met[first][b]));

        let (mut curves, mut shares) = (curves.to_vec(), vec![None; curves.len()]);
        for &index in &proper {
            let met: Vec<f64> = order.iter().map(|&other| met[index][other]).collect();
            let run = run_through(&curves[index], &met, closed)?;
            let (curve, own) = run.ok_or(SurfaceError::Tangled { direction, index })?;
            (curves[index], shares[index]) = (curve, Some(own));
        }
        let mean =
            |k: usize| shares.iter().flatten().map(|own| own[k]).sum::<f64>() / proper.len() as f64;
        let crossings: Vec<f64> = (0..order.len() + usize::from(closed)).map(mean).collect();

        let in_step =
            |own: &Vec<f64>| own.iter().zip(&crossings).all(|(a, b)| (a - b).abs() <= SAME_SHARE);
        let curves = if shares.iter().flatten().all(in_step)
            && curves.iter().all(|c| c.weights().is_none())
        {
            compatible(&curves)?
        } else {
            let map = |own: &Option<Vec<f64>>| {
                smooth_map(&crossings, own.as_ref().unwrap_or(&crossings), closed)
            };
            let maps = shares.iter().map(map).collect::<Result<Vec<_>, _>>()?;
            let stations = Stations::even((0.0, 1.0), (2 * crossings.len()).max(8), closed);
            fit_curves(stations, tolerance / 2.0, |u| {
                progress.check()?;
                let points =
                    curves.iter().zip(&maps).map(|(curve, map)| curve.point(map.point(u).x));
                Ok((1.0, points.collect()))
            })?
        };
        Ok(Self { curves, order, blend: Blend::cubic(crossings, closed) })
    }

    fn in_order(&self, other: &Self) -> Vec<NurbsCurve<3>> {
        other.order.iter().map(|&k| self.curves[k].clone()).collect()
    }
}

/// `curve` on [0, 1] from the first of the parameters `met` to the last, or round to the first
/// again, with their new values. Nothing if neither direction meets them in order.
fn run_through(
    curve: &NurbsCurve<3>,
    met: &[f64],
    closed: bool,
) -> Result<Option<(NurbsCurve<3>, Vec<f64>)>, CurveError> {
    let ((start, end), first, last) = (curve.domain(), met[0], met[met.len() - 1]);
    for backwards in [false, true] {
        let advance = met.iter().map(|t| if backwards { first - t } else { t - first });
        let advance: Vec<f64> = if closed {
            advance.map(|step| step.rem_euclid(end - start)).chain([end - start]).collect()
        } else {
            advance.collect()
        };
        if advance.is_sorted_by(|a, b| a < b) {
            let run = if closed {
                curve.with_seam(first)
            } else {
                curve.segment(first.min(last), first.max(last))
            };
            let run = if backwards { run?.reversed() } else { run? };
            let shares = advance.iter().map(|step| step / advance[advance.len() - 1]).collect();
            return Ok(Some((run.with_domain(0.0, 1.0)?, shares)));
        }
    }
    Ok(None)
}
