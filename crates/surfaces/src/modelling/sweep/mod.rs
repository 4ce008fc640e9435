//! Carrying a profile along a path.

mod motion;
mod pivots;

use std::f64::consts::TAU;

use batten_curves::rounding::ROUNDING;
use batten_curves::{Bounds, Interpolation, NurbsCurve, Parameters};
use batten_mesh::Progress;
use nalgebra::{Affine3, Point1, Point3, Vector3};

use self::motion::Motion;
use self::pivots::{Stage, stages};
use super::profile::{Outline, check_broadside, is_clockwise, polygon, resolution, smooth_pieces};
use super::walls::Walls;
use crate::check::{check_positive, check_value};
use crate::fit::{Stations, fit_curves};
use crate::{Direction, Modeller, NurbsSurface, Profile, Shell, SurfaceError, Transform};

/// The most turns of twist.
const MOST_TURNS: f64 = 1000.0;
/// Every point of the profile must advance by this share of the path's own advance. It covers
/// the error of the polygon that stands for the profile.
const LEAST_ADVANCE: f64 = 1e-3;
/// Places in each span of the path among which peaks of curvature are sought,
const BEND_SAMPLES: usize = 12;
/// and rounds of ternary search on each, which narrow it twenty-five thousand times.
const BEND_ROUNDS: usize = 25;

/// How a profile turns about its path.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum SweepFrame {
    /// As little as it can. Round a closed path it makes up evenly what it would come back short.
    #[default]
    RotationMinimising,
    /// With its x towards the centre of curvature, which the path must have everywhere.
    Frenet,
    /// With its y as near to this direction as it can be, which the path must never take.
    Up(Vector3<f64>),
}

/// Options of [`sweep`].
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    tolerance: f64,
    frame: SweepFrame,
    scale: Vec<f64>,
    twist: f64,
    in_place: bool,
}

impl Sweep {
    /// A sweep within this distance of the true one, with a rotation-minimising frame.
    pub fn tolerance(tolerance: f64) -> Self {
        Self {
            tolerance,
            frame: SweepFrame::default(),
            scale: vec![1.0],
            twist: 0.0,
            in_place: false,
        }
    }

    /// Sets how the profile turns about the path.
    pub fn with_frame(self, frame: SweepFrame) -> Self {
        Self { frame, ..self }
    }

    /// Scales the profile by factors at equal steps of the path's length, and smoothly between
    /// them: `[1.0, 0.5]` tapers. The first and last may be 0, which makes a tip.
    pub fn with_scale(self, factors: impl Into<Vec<f64>>) -> Self {
        Self { scale: factors.into(), ..self }
    }

    /// Turns the profile about the path by this angle in all, evenly by length, as a right-handed
    /// screw does. The limit is a thousand turns.
    pub fn with_twist(self, angle: f64) -> Self {
        Self { twist: angle, ..self }
    }

    /// If true, the profile is taken where it stands, as the section at the start of the path.
    pub fn with_in_place(self, in_place: bool) -> Self {
        Self { in_place, ..self }
    }

    /// The scale as a function of the share of the length.
    fn scale_law(&self) -> Result<NurbsCurve<1>, SurfaceError> {
        let factors = if self.scale.len() == 1 { self.scale.repeat(2) } else { self.scale.clone() };
        for (k, &factor) in factors.iter().enumerate() {
            let tip = factor == 0.0 && (k == 0 || k == factors.len() - 1);
            check_value("a scale factor", "positive, or 0 at an end", factor, factor > 0.0 || tip)?;
        }
        let options = Interpolation::degree(factors.len().clamp(2, 4) - 1)
            .with_parameters(Parameters::Uniform);
        let law = NurbsCurve::interpolate(
            &factors.into_iter().map(Point1::new).collect::<Vec<_>>(),
            options,
        )?;
        let (low, high) = law.bounds();
        check_positive("the largest scale factor", high.x)?;
        check_value(
            "the smooth curve through the scale factors",
            "above 0",
            low.x,
            low.x >= -ROUNDING * high.x,
        )?;
        Ok(law)
    }
}

/// What `profile` covers as it rides along `path`: the walls of a curve, or the solid of a planar
/// face. In each wall u runs along the profile and v along the path.
///
/// The profile is drawn in the xy plane. Its origin follows the path, and at the start its y is
/// as near to the z axis as it can be; on a path that sets out along z it is just moved there.
///
/// The tolerance is an estimate, met at probes with a factor of two to spare; lines and arcs
/// give exact results. A closed path closes. At a corner the sections tilt, evenly along both
/// legs, into a mitre. A profile that just touches the centre of a circular bend makes a pole. One
/// too large for a bend or a mitre is refused, but parts of the path that come near each other are
/// not compared.
pub fn sweep(
    profile: &impl Profile,
    path: &NurbsCurve<3>,
    options: Sweep,
) -> Result<Shell, SurfaceError> {
    Modeller::new().sweep(profile, path, options)
}

impl Modeller {
    /// [`sweep`].
    pub fn sweep(
        &self,
        profile: &impl Profile,
        path: &NurbsCurve<3>,
        options: Sweep,
    ) -> Result<Shell, SurfaceError> {
        swept(&profile.outline()?, path, &options, &self.progress)
    }
}

fn swept(
    outline: &Outline,
    path: &NurbsCurve<3>,
    options: &Sweep,
    progress: &Progress,
) -> Result<Shell, SurfaceError> {
    check_positive("the tolerance", options.tolerance)?;
    let twist = options.twist;
    check_value("the twist", "at most 1000 turns", twist, twist.abs() <= MOST_TURNS * TAU)?;
    let motion = Motion::new(path, options.frame, twist, options.scale_law()?)?;
    let drawing =
        if options.in_place { motion.start_frame().inverse() } else { Affine3::identity() };
    let curves = outline.curves.iter().map(|curve| drawn(curve, &drawing, options.in_place));
    let curves = curves.collect::<Result<Vec<_>, _>>()?;

    let (stages, mut pieces) = (stages(&motion, &curves[0])?, Vec::new());
    for curve in &curves {
        let cuts = stages.iter().filter_map(|stage| Some(stage.pivot?.touches(curve)));
        let cuts = cuts.collect::<Result<Vec<_>, _>>()?.concat();
        pieces.push(smooth_pieces(curve, &cuts, |_| false)?);
    }
    let (border, net) = (polygon(&curves[0]), pieces.iter().flatten().flat_map(NurbsCurve::points));
    let net: Vec<Point3<f64>> = net.copied().collect();

    let empty =
        |own: &Vec<_>| Walls { surfaces: Vec::new(), pieces: own.len(), along: Direction::U };
    let mut walls: Vec<Walls> = pieces.iter().map(empty).collect();
    progress.announce(stages.len());
    for stage in &stages {
        let rails = rails(&motion, stage, &net, &border, options, progress)?;
        let mut rest = &rails[..];
        for (walls, pieces) in walls.iter_mut().zip(&pieces) {
            for piece in pieces {
                let (own, later) = rest.split_at(piece.points().len());
                let moves = !stage.pivot.is_some_and(|pivot| pivot.holds(piece.points()));
                walls
                    .surfaces
                    .push(moves.then(|| NurbsSurface::from_rails(piece, own)).transpose()?);
                rest = later;
            }
        }
        progress.advance(1)?;
    }
    if walls[0].surfaces.iter().all(Option::is_none) {
        return Err(SurfaceError::EdgeOn { point: path.start() });
    }
    for joint in motion.joints()? {
        if is_turned(&curves, joint, resolution(path))? && stages.len() == 1 {
            // CAD kernels let a face meet itself only point for point.
            walls.iter_mut().try_for_each(halve)?;
        }
    }
    outline.shell(walls, motion.ends()?.map(|end| Some(end? * drawing)))
}

/// A curve of the profile in the frame of the path, running anticlockwise.
fn drawn(
    curve: &NurbsCurve<3>,
    drawing: &Affine3<f64>,
    in_place: bool,
) -> Result<NurbsCurve<3>, SurfaceError> {
    let drawn = curve.transformed(drawing)?;
    if !in_place && drawn.points().iter().any(|point| point.z.abs() > resolution(curve)) {
        return Err(SurfaceError::Undefined(
            "the profile of a sweep must be drawn in the xy plane, unless it is marked as in place",
        ));
    }
    check_broadside(&drawn, Point3::xy)
        .map_err(|_| SurfaceError::EdgeOn { point: curve.start() })?;
    Ok(if is_clockwise(&drawn, &Vector3::z()) { drawn.reversed() } else { drawn })
}

/// The curves that the points of `net` trace along one stage. The wall is a convex combination of
/// them, so it is as accurate as they are.
fn rails(
    motion: &Motion,
    Stage { leg, range, pivot }: &Stage,
    net: &[Point3<f64>],
    border: &[Point3<f64>],
    options: &Sweep,
    progress: &Progress,
) -> Result<Vec<NurbsCurve<3>>, SurfaceError> {
    let path = leg.curve.segment(range.0, range.1)?;
    let weights = (0..path.points().len()).map(|k| Point1::new(path.weight(k)));
    let denominator = NurbsCurve::new(path.knots().clone(), weights.collect())?;
    let roughness = if options.frame == SweepFrame::Frenet { 2 } else { 1 };
    let reach = border.iter().fold(0.0, |reach: f64, point| reach.max(point.coords.norm()));
    let checked_map = |t: f64| {
        progress.check()?;
        let place = motion.place(leg, t)?;
        let stalls = |lag: Vector3<f64>| {
            let most = 1.0 - LEAST_ADVANCE;
            lag.norm() * reach > most && border.iter().any(|point| lag.dot(&point.coords) > most)
        };
        // At the end of a stage the bend is that of the next, which is judged by itself.
        let is_own = t < range.1 || t == leg.curve.domain().1;
        if is_own && pivot.is_none() && stalls(place.lag_in_bend + place.lag_in_mitres) {
            let point = place.map * Point3::origin();
            return Err(match leg.curve.curvature(t) {
                Some(curvature) if stalls(place.lag_in_bend) => {
                    SurfaceError::TightBend { point, radius: curvature.recip() }
                }
                _ => SurfaceError::TightCorner { point },
            });
        }
        Ok(place.map)
    };
    for t in tightest_bends(&path) {
        checked_map(t)?;
    }
    fit_curves(Stations::like(path.knots(), roughness), options.tolerance, |t| {
        let map = checked_map(t)?;
        Ok((denominator.point(t).x, net.iter().map(|point| map * point).collect()))
    })
}

/// The parameters at which the curvature peaks, which the samples of a coarse fit could miss.
fn tightest_bends(curve: &NurbsCurve<3>) -> Vec<f64> {
    let curvature = |t: f64| curve.curvature(t).unwrap_or(0.0);
    let samples: Vec<_> =
        curve.knots().steps(BEND_SAMPLES).into_iter().map(|t| (t, curvature(t))).collect();
    let peaks = samples.windows(3).filter(|run| run[1].1 > run[0].1 && run[1].1 >= run[2].1);
    let climb = |run: &[(f64, f64)]| {
        let (mut low, mut high) = (run[0].0, run[2].0);
        for _ in 0..BEND_ROUNDS {
            let third = (high - low) / 3.0;
            if curvature(low + third) < curvature(high - third) {
                low += third
            } else {
                high -= third
            }
        }
        low.midpoint(high)
    };
    peaks.map(climb).collect()
}

/// Makes two legs of one, by cutting its walls across the path at their middle knot.
fn halve(walls: &mut Walls) -> Result<(), SurfaceError> {
    let mut later = vec![None; walls.pieces];
    for (wall, later) in walls.surfaces.iter_mut().zip(&mut later) {
        let Some(whole) = wall else { continue };
        let middle = match &whole.knots(Direction::V).breaks()[..] {
            [start, end] => start.0.midpoint(end.0),
            knots => knots[knots.len() / 2].0,
        };
        let halves = whole.split(Direction::V, middle)?;
        (*whole, *later) = (halves.0, Some(halves.1));
    }
    walls.surfaces.append(&mut later);
    Ok(())
}

/// Whether two placings of the profile differ by one of its symmetries. It is an error if they do
/// not cover each other.
fn is_turned(
    curves: &[NurbsCurve<3>],
    [arriving, leaving]: [Affine3<f64>; 2],
    path_resolution: f64,
) -> Result<bool, SurfaceError> {
    let placed = |map: &Affine3<f64>| {
        curves.iter().map(|curve| curve.mapped(|point| map * point)).collect::<Result<Vec<_>, _>>()
    };
    let (before, after) = (placed(&arriving)?, placed(&leaving)?);
    let [net_before, net_after] =
        [&before, &after].map(|side| side.iter().flat_map(NurbsCurve::points));
    let gap = Bounds::of(net_before.clone()).resolution().max(path_resolution);
    if net_before.zip(net_after).all(|(a, b)| (a - b).norm() <= gap) {
        return Ok(false);
    }
    let points: Vec<_> = before.iter().flat_map(polygon).collect();
    let feet =
        after.iter().map(|curve| curve.closest_points(&points)).collect::<Result<Vec<_>, _>>()?;
    if (0..points.len()).all(|k| feet.iter().any(|feet| feet[k].distance() <= gap)) {
        Ok(true)
    } else {
        Err(SurfaceError::Mismatch { point: leaving * Point3::origin() })
    }
}
