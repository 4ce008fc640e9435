//! Putting a curve on a shell.

use batten_curves::{Bounds, NurbsCurve};
use batten_mesh::Progress;
use batten_surfaces::kernel::quintics;
use batten_surfaces::{Axis, Shell, Transform, extrude};
use nalgebra::{Point3, Vector3};

use crate::boolean::joined;
use crate::error::Result;
use crate::section::intersections;

/// The share of the shell's resolution to which a curve of closest points is fitted.
const ACCURACY: f64 = 0.02;
/// The fewest spans of such a curve, and the most halvings of each. A corner takes them all.
const LEAST_SPANS: usize = 16;
const MOST_DEPTH: usize = 22;
/// The closest point has jumped where it moves this many times as fast as the curve.
const JUMP: f64 = 1e3;

pub(crate) fn projected(
    curve: &NurbsCurve<3>,
    shell: &Shell,
    direction: Option<Vector3<f64>>,
    progress: &Progress,
) -> Result<Vec<NurbsCurve<3>>> {
    if shell.is_empty() {
        return Ok(Vec::new());
    }
    let Some(direction) = direction else { return pulled(curve, shell, progress) };
    let way = Axis::new(Point3::origin(), direction)?.direction();
    let (own, other) = (Bounds::of(curve.points()), Bounds::from(shell.control_bounds()));
    let (ahead, reach) =
        ((other.centre() - own.centre()).dot(&way), own.diagonal() + other.diagonal());
    let walls = extrude(&curve.translated(way * (ahead - reach))?, way * (2.0 * reach))?;
    intersections(shell, &walls, progress)
}

/// The curves of the shell's points that are closest to those of a curve.
fn pulled(curve: &NurbsCurve<3>, shell: &Shell, progress: &Progress) -> Result<Vec<NurbsCurve<3>>> {
    shell.closest_point(curve.start())?;
    let mut foot =
        |t: f64| match progress.check().ok().map(|()| shell.closest_point(curve.point(t))) {
            Some(Ok(found)) => found.point(),
            _ => Point3::origin(),
        };
    let close =
        |_, a: &Point3<f64>, b: &Point3<f64>| (a - b).norm() <= ACCURACY * shell.resolution();
    let breaks = curve.knots().steps(LEAST_SPANS.div_ceil(curve.knots().breaks().len() - 1));
    let image = quintics(&breaks, MOST_DEPTH, &mut foot, &close)?;
    progress.check()?;

    let mut runs = vec![Vec::new()];
    for span in image.beziers() {
        let ((from, to), length) = (span.domain(), Bounds::of(&span.points()).diagonal());
        let step = (curve.point(to) - curve.point(from)).norm();
        if length > JUMP * step + shell.resolution() {
            runs.push(Vec::new());
        } else if let Some(run) = runs.last_mut().filter(|_| length > step / JUMP) {
            run.push(NurbsCurve::from(&span));
        }
    }
    if let [first, .., last] = &mut runs[..]
        && last
            .last()
            .zip(first.first())
            .is_some_and(|(a, b)| (a.end() - b.start()).norm() <= shell.resolution())
    {
        first.splice(0..0, last.drain(..));
    }
    runs.iter().filter(|run| !run.is_empty()).map(|run| joined(run)).collect()
}
