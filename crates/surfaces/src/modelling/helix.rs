//! The helix, which no NURBS holds exactly.

use std::f64::consts::TAU;

use batten_curves::NurbsCurve;
use nalgebra::Point3;

use crate::SurfaceError;
use crate::check::{check_finite, check_positive, check_value};
use crate::fit::{Stations, fit_curves};

const MOST_TURNS: f64 = 1000.0;
/// With this many spans to a turn the direction and curvature are good too, at any tolerance.
const SPANS_PER_TURN: f64 = 12.0;

/// A quintic on [0, 1] within `tolerance` of the helix about the z axis that starts at
/// (`radius`, 0, 0) and rises by `pitch` in each turn. Negative `turns` make it left-handed; the
/// limit is a thousand.
pub fn helix(
    radius: f64,
    pitch: f64,
    turns: f64,
    tolerance: f64,
) -> Result<NurbsCurve<3>, SurfaceError> {
    check_positive("the radius", radius)?;
    check_finite("the pitch", pitch)?;
    check_value(
        "the number of turns",
        "at most 1000 and not zero",
        turns,
        turns != 0.0 && turns.abs() <= MOST_TURNS,
    )?;
    let spans = (SPANS_PER_TURN * turns.abs()).ceil() as usize;
    let mut curves = fit_curves(Stations::even((0.0, 1.0), spans, false), tolerance, |t| {
        let (sin, cos) = (TAU * (turns * t).fract()).sin_cos();
        Ok((1.0, vec![Point3::new(radius * cos, radius * sin, pitch * turns.abs() * t)]))
    })?;
    Ok(curves.remove(0))
}
