//! Coons patches, bilinear and bicubic.

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use nalgebra::Point3;

use crate::ruled::common_denominator;
use crate::{NurbsSurface, SurfaceError};

const CORNERS: [&str; 4] = ["(1, 0)", "(1, 1)", "(0, 1)", "(0, 0)"];

/// The bilinear Coons patch of four sides, exactly, on the unit square.
///
/// The sides come in order round the patch, each in either direction: v = 0, u = 1, v = 1, u = 0.
/// They may differ in degree, knots and weights; the blend is that of their Cartesian points.
/// Ends must meet to a millionth of the patch's size.
pub fn coons(sides: [&NurbsCurve<3>; 4]) -> Result<NurbsSurface, SurfaceError> {
    blended(sides, Blend::linear)
}

/// The bicubically blended Coons patch of four sides, given as for [`coons`], exactly.
///
/// The blend 3t² − 2t³ makes the slope across a side depend only on the slopes at its two ends,
/// so patches whose sides go on smoothly from each other join smoothly.
pub fn bicubic_coons(sides: [&NurbsCurve<3>; 4]) -> Result<NurbsSurface, SurfaceError> {
    blended(sides, Blend::cubic)
}

fn blended(
    sides: [&NurbsCurve<3>; 4],
    blend: fn([NurbsCurve<3>; 2]) -> Result<Blend, SurfaceError>,
) -> Result<NurbsSurface, SurfaceError> {
    let backwards = directions(sides)?;
    // Going round, the third and fourth sides run against u and v.
    let [bottom, right, top, left] = [0, 1, 2, 3]
        .map(|k| if backwards[k] == (k < 2) { sides[k].reversed() } else { sides[k].clone() });
    let (along_u, along_v) = (blend([bottom, top])?, blend([left, right])?);
    let ([bottom, top], [left, right]) = (&along_u.sides, &along_v.sides);
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for (j, &v) in along_v.parameters.iter().enumerate() {
        for (i, &u) in along_u.parameters.iter().enumerate() {
            let bulge = |side: &NurbsCurve<3>| {
                let ends = side.points();
                ends[i] - ends[0].lerp(&ends[ends.len() - 1], u)
            };
            points.push(
                left.points()[j].lerp(&right.points()[j], u) + bulge(bottom).lerp(&bulge(top), v),
            );
            weights.push(bottom.weight(i) * left.weight(j));
        }
    }
    let rational = bottom.weights().is_some() || left.weights().is_some();
    NurbsSurface::checked(
        [bottom.knots().clone(), left.knots().clone()],
        points,
        rational.then_some(weights),
    )
}

/// Which sides to turn so that each ends where the next begins.
fn directions(sides: [&NurbsCurve<3>; 4]) -> Result<[bool; 4], SurfaceError> {
    let ends: [[Point3<f64>; 2]; 4] = sides.map(|side| [side.start(), side.end()]);
    let gaps = |turned: usize| {
        [0, 1, 2, 3].map(|k| {
            let next = (k + 1) % 4;
            (ends[k][1 - (turned >> k & 1)] - ends[next][turned >> next & 1]).norm()
        })
    };
    let total = |turned: usize| gaps(turned).iter().sum::<f64>();
    let best =
        (1..16).fold(0, |best, turned| if total(turned) < total(best) { turned } else { best });
    let tolerance = Bounds::of(sides.iter().flat_map(|side| side.points())).resolution();
    match gaps(best).into_iter().enumerate().find(|&(_, gap)| gap > tolerance) {
        Some((k, gap)) => {
            Err(SurfaceError::CornerGap { corner: CORNERS[k], sides: [k, (k + 1) % 4], gap })
        }
        None => Ok([0, 1, 2, 3].map(|k| best >> k & 1 == 1)),
    }
}

/// Two opposite sides, and the coefficients of the blending function in their common basis.
struct Blend {
    sides: [NurbsCurve<3>; 2],
    parameters: Vec<f64>,
}

impl Blend {
    fn cubic(sides: [NurbsCurve<3>; 2]) -> Result<Self, SurfaceError> {
        let ease = [0.0, 0.0, 1.0, 1.0].map(|x| Point3::new(x, 0.0, 0.0));
        let mut curves = common_denominator(&sides)?;
        curves.push(NurbsCurve::new(KnotVector::bezier(3)?, ease.to_vec())?);
        let curves = common_denominator(&curves)?;
        let parameters = curves[2].points().iter().map(|point| point.x).collect();
        Ok(Self { sides: [curves[0].clone(), curves[1].clone()], parameters })
    }

    /// A rational side raised one degree can hold the blend t as well: t = Σ Rᵢ(t) blendᵢ.
    fn linear(sides: [NurbsCurve<3>; 2]) -> Result<Self, SurfaceError> {
        let sides = common_denominator(&sides)?;
        let sides = [sides[0].clone(), sides[1].clone()];
        if sides[0].weights().is_none() {
            let (knots, p) = (sides[0].knots().knots(), sides[0].degree());
            let greville =
                knots[1..knots.len() - 1].windows(p).map(|run| run.iter().sum::<f64>() / p as f64);
            return Ok(Self { parameters: greville.collect(), sides });
        }
        let [a, b] = [sides[0].bezier_form()?, sides[1].bezier_form()?];
        let p = a.degree();
        let sides = [a.elevated(1)?, b.elevated(1)?];
        let mut parameters = vec![0.0; sides[0].points().len()];
        for pair in a.knots().breaks().windows(2) {
            let (from, to) = (pair[0].0, pair[1].0);
            let (old, new) = (a.knots().span(from) - p, sides[0].knots().span(from) - p - 1);
            for k in 0..=p + 1 {
                // The Bernstein coefficients of t · w(t), over those of w(t).
                let before = if k > 0 { k as f64 * a.weight(old + k - 1) } else { 0.0 };
                let after = if k <= p { (p + 1 - k) as f64 * a.weight(old + k) } else { 0.0 };
                parameters[new + k] = (before * to + after * from) / (before + after);
            }
        }
        Ok(Self { sides, parameters })
    }
}
