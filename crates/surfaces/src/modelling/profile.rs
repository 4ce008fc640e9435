//! What is extruded, revolved or swept.

use batten_curves::{Bezier, Bounds, NurbsCurve};
use nalgebra::{Point2, Point3, Vector3};

use crate::shell::Draft;
use crate::{Face, Shell, SurfaceError};

/// Chords for each curved span of a polygon that stands for a curve: a quarter circle then
/// strays by three ten-thousandths of its radius.
const CHORDS: usize = 32;

/// What can be extruded, revolved or swept: a [`NurbsCurve`], which makes walls, or a planar
/// [`Face`], holes and all, which makes a solid.
pub trait Profile: Outlined {}

impl Profile for NurbsCurve<3> {}
impl Profile for Face {}

/// Seals [`Profile`].
pub trait Outlined {
    fn outline(&self) -> Result<Outline, SurfaceError>;
}

/// A curve; or a face, with its outer border and then its holes.
pub struct Outline {
    pub(super) curves: Vec<NurbsCurve<3>>,
    pub(super) face: Option<Face>,
}

impl Outlined for NurbsCurve<3> {
    fn outline(&self) -> Result<Outline, SurfaceError> {
        if is_point(self) {
            return Err(SurfaceError::Undefined("the profile has no length"));
        }
        Ok(Outline { curves: vec![self.clamped()], face: None })
    }
}

impl Outlined for Face {
    fn outline(&self) -> Result<Outline, SurfaceError> {
        let lone = Draft::loose(vec![self.clone()], self.surface().noise)?.finish_oriented()?;
        let mut curves = Vec::new();
        for coedges in lone.loops(0) {
            let edges = coedges.iter().filter_map(|coedge| {
                let curve = lone.edges()[coedge.edge()?].curve();
                Some(if coedge.follows_edge() { curve.clone() } else { curve.reversed() })
            });
            curves.push(NurbsCurve::join(&edges.collect::<Vec<_>>(), 2.0 * lone.tolerance())?);
        }
        let (surface, normal) = (self.surface(), area_vector(&polygon(&curves[0])).normalize());
        let in_plane =
            |point: &Point3<f64>| (point - curves[0].start()).dot(&normal).abs() <= surface.noise;
        if !surface.points().iter().all(in_plane) {
            return Err(SurfaceError::Undefined("a face must be planar to serve as a profile"));
        }
        Ok(Outline { curves, face: Some(self.clone()) })
    }
}

/// Passes a shell that is closed by construction, unless parts of it were too thin to tell apart.
pub(super) fn solid(shell: Shell) -> Result<Shell, SurfaceError> {
    if shell.is_closed() { Ok(shell) } else { Err(SurfaceError::Unresolved) }
}

/// The distance within which two points of `curve` count as one.
pub(crate) fn resolution(curve: &NurbsCurve<3>) -> f64 {
    Bounds::of(curve.points()).resolution()
}

pub(crate) fn is_point(curve: &NurbsCurve<3>) -> bool {
    within(curve.points(), resolution(curve))
}

fn within(points: &[Point3<f64>], distance: f64) -> bool {
    points.iter().all(|point| (point - points[0]).norm() <= distance)
}

/// The parts of `curve` between its corners and `cuts`, leaving out those with no length and
/// the spans that are `idle`.
pub(super) fn smooth_pieces(
    curve: &NurbsCurve<3>,
    cuts: &[f64],
    idle: impl Fn(&[Point3<f64>]) -> bool,
) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
    let skipped = |span: &Bezier<3>| within(&span.points(), 0.0) || idle(&span.points());
    let mut stops = [curve.corners(), cuts.to_vec()].concat();
    let skips = curve.beziers().into_iter().filter(skipped).map(|span| span.domain());
    stops.extend(skips.chain([curve.domain()]).flat_map(<[f64; 2]>::from));
    stops.sort_by(f64::total_cmp);
    stops.dedup();
    let (mut pieces, resolution) = (Vec::new(), resolution(curve));
    for pair in stops.windows(2) {
        let piece = curve.segment(pair[0], pair[1])?;
        if !within(piece.points(), resolution) && !idle(piece.points()) {
            pieces.push(piece);
        }
    }
    Ok(pieces)
}

/// Points along `curve`, with both ends and every knot.
pub(super) fn polygon(curve: &NurbsCurve<3>) -> Vec<Point3<f64>> {
    let chords = if curve.degree() == 1 { 1 } else { CHORDS };
    curve.knots().steps(chords).into_iter().map(|t| curve.point(t)).collect()
}

/// The area of a polygon, times the direction from which it runs anticlockwise.
pub(super) fn area_vector(polygon: &[Point3<f64>]) -> Vector3<f64> {
    let fan = polygon.windows(2).map(|pair| (pair[0] - polygon[0]).cross(&(pair[1] - polygon[0])));
    fan.sum::<Vector3<f64>>() / 2.0
}

/// Whether `curve` runs clockwise as seen from the unit `direction`, so that walls made along it
/// would face inward.
pub(super) fn is_clockwise(curve: &NurbsCurve<3>, direction: &Vector3<f64>) -> bool {
    let [low, high] = Bounds::of(curve.points()).corners();
    area_vector(&polygon(curve)).dot(direction) < -resolution(curve) * (high - low).norm()
}

/// Refuses a curve that, seen along its motion by `view`, is a point or a line drawn twice.
pub(super) fn check_broadside(
    curve: &NurbsCurve<3>,
    view: impl Fn(&Point3<f64>) -> Point2<f64>,
) -> Result<(), SurfaceError> {
    let (seen, resolution) =
        (polygon(curve).iter().map(view).collect::<Vec<_>>(), resolution(curve));
    let reach =
        seen.iter().map(|point| point - seen[0]).max_by(|a, b| a.norm().total_cmp(&b.norm()));
    let covers_area = reach.and_then(|reach| reach.try_normalize(resolution)).is_some_and(|line| {
        let travel: f64 = seen.windows(2).map(|pair| (pair[1] - pair[0]).dot(&line).abs()).sum();
        seen.iter().any(|point| (point - seen[0]).perp(&line).abs() > resolution)
            || travel <= (seen[seen.len() - 1] - seen[0]).norm() + resolution
    });
    if covers_area { Ok(()) } else { Err(SurfaceError::EdgeOn { point: curve.start() }) }
}
