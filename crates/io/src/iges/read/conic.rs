//! An arc of the conic A x² + B xy + C y² + D x + E y + F = 0.
//!
//! Turning the axes removes the term in xy, and completing the squares gives the standard form.

use batten_surfaces::kernel::BasisCurve;
use nalgebra::{Affine3, Point3, Vector2};

use super::curves::{Curve, angles, frame};
use super::entity::Fields;
use crate::error::{Result, malformed};

/// The form that says that a conic is a parabola, whatever its rounded coefficients say.
const PARABOLA: i64 = 3;
/// A square's coefficient that is under this share of the other's is 0.
const NEGLIGIBLE: f64 = 1e-12;

pub(super) fn read(fields: &mut Fields, form: i64, map: &Affine3<f64>) -> Result<Curve> {
    let [a, b, c, d, e, f, z] = fields.numbers()?;
    let ends = [fields.numbers()?, fields.numbers()?].map(Vector2::from);
    let turn = if b == 0.0 { 0.0 } else { b.atan2(a - c) / 2.0 };
    let axes = [Vector2::new(turn.cos(), turn.sin()), Vector2::new(-turn.sin(), turn.cos())];
    let squares = axes.map(|axis| a * axis.x * axis.x + b * axis.x * axis.y + c * axis.y * axis.y);
    let linear = axes.map(|axis| d * axis.x + e * axis.y);
    let middle = |k: usize| -linear[k] / (2.0 * squares[k]);
    let lost = |k: usize| squares[k] * middle(k) * middle(k);
    let at = |point: Vector2<f64>| Point3::new(point.x, point.y, z);

    let flatter = usize::from(squares[1].abs() < squares[0].abs());
    if form == PARABOLA || squares[flatter].abs() <= NEGLIGIBLE * squares[1 - flatter].abs() {
        let across = 1 - flatter;
        let apex =
            axes[across] * middle(across) + axes[flatter] * ((lost(across) - f) / linear[flatter]);
        let focal_length = -linear[flatter] / (4.0 * squares[across]);
        let sideways = axes[across] * (ends[1] - ends[0]).dot(&axes[across]).signum();
        let (placement, [along, aside]) =
            frame(map, at(apex), [axes[flatter] * focal_length.signum(), sideways])?;
        let focal_length = focal_length.abs() * aside * aside / along;
        let range = ends.map(|end| aside * (end - apex).dot(&sideways) / (2.0 * focal_length));
        return Ok(Curve { basis: BasisCurve::Parabola { placement, focal_length }, range });
    }

    let centre = axes[0] * middle(0) + axes[1] * middle(1);
    let squared_radii = squares.map(|square| (lost(0) + lost(1) - f) / square);
    let [start, end] = ends.map(|end| end - centre);
    let radii = squared_radii.map(|square| square.abs().sqrt());
    match squared_radii.map(|square| square > 0.0) {
        [true, true] => {
            let (placement, scales) = frame(map, at(centre), axes)?;
            let on_circle =
                |end: Vector2<f64>| Vector2::from([0, 1].map(|k| end.dot(&axes[k]) / radii[k]));
            let basis =
                BasisCurve::Ellipse { placement, radii: [0, 1].map(|k| scales[k] * radii[k]) };
            Ok(Curve { basis, range: angles(on_circle(start), on_circle(end)) })
        }
        [false, false] => malformed!("no point satisfies the conic's equation"),
        [_, second_is_real] => {
            let (real, imaginary) = (usize::from(second_is_real), usize::from(!second_is_real));
            let towards = axes[real] * start.dot(&axes[real]).signum();
            let sideways = axes[imaginary] * (end - start).dot(&axes[imaginary]).signum();
            let (placement, scales) = frame(map, at(centre), [towards, sideways])?;
            let range = [start, end].map(|end| (end.dot(&sideways) / radii[imaginary]).asinh());
            let radii = [scales[0] * radii[real], scales[1] * radii[imaginary]];
            Ok(Curve { basis: BasisCurve::Hyperbola { placement, radii }, range })
        }
    }
}
