//! Telling from a NURBS surface that it is a plane, cylinder, cone, sphere or torus.
//!
//! On a surface of revolution one centre of curvature lies on the axis, and on a torus the other
//! lies on the tube's core. So the curvatures at three points propose each kind, and a proposal
//! stands only if samples in every span lie on it.

use batten_curves::rounding::ROUNDING;
use nalgebra::{Point3, Vector3};

use super::curve::circle_through;
use super::surface::Meridian;
use super::{AnalyticCurve, AnalyticSurface, Placement};
use crate::{Curvature, Direction, NurbsSurface};

/// The three points, as shares of the domain. They are far apart each way, and on no knot line
/// that a symmetric surface would have.
const PROBES: [[f64; 2]; 3] = [[0.13, 0.47], [0.43, 0.89], [0.79, 0.17]];

struct Probe {
    point: Point3<f64>,
    normal: Vector3<f64>,
    curvature: Curvature,
}

impl Probe {
    fn centre(&self, curvature: f64) -> Point3<f64> {
        self.point - self.normal / curvature
    }

    /// Which principal curvature is the tighter.
    fn tighter(&self) -> usize {
        let [first, second] = self.curvature.principal();
        usize::from(second.abs() > first.abs())
    }

    fn tight_centre(&self) -> Point3<f64> {
        self.centre(self.curvature.principal()[self.tighter()])
    }
}

impl AnalyticSurface {
    /// What a surface lies on to a billionth of its size, however it was made and parametrised.
    /// The two normals may be opposite.
    pub fn of(surface: &NurbsSurface) -> Option<Self> {
        let tolerance = surface.bounds.accuracy();
        if let Some(plane) = plane(surface.points(), tolerance) {
            return Some(plane);
        }
        let [a, b, c] = PROBES.map(|shares| {
            let [u, v] = [0, 1].map(|k| at_share(surface, Direction::BOTH[k], shares[k]));
            let (normal, curvature) = (surface.normal(u, v)?, surface.curvature(u, v)?);
            Some(Probe { point: surface.point(u, v), normal, curvature })
        });
        let probes = [a?, b?, c?];
        // On one span, the equation of a quadric is a polynomial of twice the degree.
        let [us, vs] =
            Direction::BOTH.map(|way| surface.knots(way).steps(2 * surface.degree(way) + 1));
        let holds = |proposal: &Self| {
            let on_it = |point: Point3<f64>| proposal.distance(&point) <= tolerance;
            // Beside a vast radius, as a flat spot proposes, rounding would hide any distance.
            let radius = proposal.meridian().map_or(0.0, |meridian| match meridian {
                Meridian::Line { radius, .. } => radius.abs(),
                Meridian::Circle { major, minor } => major.abs() + minor,
            });
            let reach = radius + (probes[0].point - proposal.placement().origin()).norm();
            proposal.check().is_ok()
                && ROUNDING * reach <= tolerance
                && probes.iter().all(|probe| on_it(probe.point))
                && vs.iter().all(|&v| us.iter().all(|&u| on_it(surface.point(u, v))))
        };
        let quadrics = [sphere(&probes), cylinder(&probes), cone(&probes)].into_iter().flatten();
        let tori = (0..2).filter_map(|k| tori(&probes, probes[0].curvature.principal()[k]));
        let mut found = quadrics.chain(tori.flatten()).find(holds)?;
        if let (Self::Sphere { placement, .. }, Some(axis)) = (&mut found, polar_axis(surface)) {
            *placement = Placement::new(placement.origin(), axis, placement.x()).ok()?;
        }
        // The angle starts at a side of the domain, which is where a seam would be.
        let sides = [[0.0, 0.0], [0.0, 0.5], [0.5, 0.0]].map(|shares| {
            let [u, v] = [0, 1].map(|k| at_share(surface, Direction::BOTH[k], shares[k]));
            surface.point(u, v)
        });
        let is_aside =
            |point: &&Point3<f64>| found.placement().coordinates(point).xy().norm() > surface.noise;
        let facing = sides.iter().find(is_aside).map(|point| found.placement().facing(point));
        Some(found.placed(facing.unwrap_or(*found.placement()), 1.0))
    }
}

fn at_share(surface: &NurbsSurface, way: Direction, share: f64) -> f64 {
    let (low, high) = surface.domain(way);
    low + (high - low) * share
}

/// The plane of a wide triangle on the points, if it holds them all.
fn plane(points: &[Point3<f64>], tolerance: f64) -> Option<AnalyticSurface> {
    let longer = |a: &Vector3<f64>, b: &Vector3<f64>| a.norm_squared().total_cmp(&b.norm_squared());
    let arms = points.iter().map(|point| point - points[0]);
    let longest = arms.clone().max_by(longer)?;
    let normal = arms.clone().map(|arm| longest.cross(&arm)).max_by(longer)?;
    let placement = Placement::new(points[0], normal, points[1] - points[0]).ok()?;
    let is_flat = arms.into_iter().all(|arm| arm.dot(&placement.z()).abs() <= tolerance);
    is_flat.then_some(AnalyticSurface::Plane { placement })
}

fn sphere([probe, ..]: &[Probe; 3]) -> Option<AnalyticSurface> {
    let curvature = probe.curvature.mean();
    let placement = Placement::new(probe.centre(curvature), Vector3::z(), Vector3::x()).ok()?;
    Some(AnalyticSurface::Sphere { placement, radius: curvature.abs().recip() })
}

fn cylinder([probe, ..]: &[Probe; 3]) -> Option<AnalyticSurface> {
    let (centre, ruling) =
        (probe.tight_centre(), probe.curvature.directions()[1 - probe.tighter()]);
    let placement = Placement::new(centre, ruling, probe.normal).ok()?;
    Some(AnalyticSurface::Cylinder { placement, radius: (probe.point - centre).norm() })
}

fn cone(probes: &[Probe; 3]) -> Option<AnalyticSurface> {
    let ([a, b, c], probe) = (probes.each_ref().map(Probe::tight_centre), &probes[0]);
    let axis = [b - a, c - a, c - b].into_iter().max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
    let (axis, outward) = (axis.try_normalize(0.0)?, probe.point - a);
    // The radius grows towards the side that the outward normal leans away from.
    let axis = if outward.dot(&axis) > 0.0 { -axis } else { axis };
    let origin = a + axis * outward.dot(&axis);
    let (placement, radius) =
        (Placement::new(origin, axis, outward).ok()?, (probe.point - origin).norm());
    Some(AnalyticSurface::Cone { placement, radius, half_angle: (a - origin).norm().atan2(radius) })
}

/// The ring or apple, and the lemon, whose tube has this curvature.
fn tori(probes: &[Probe; 3], curvature: f64) -> Option<[AnalyticSurface; 2]> {
    let core = circle_through(probes.each_ref().map(|probe| probe.centre(curvature)))?;
    let AnalyticCurve::Circle { placement, radius } = core else { return None };
    let minor_radius = curvature.abs().recip();
    Some([radius, -radius].map(|major_radius| AnalyticSurface::Torus {
        placement,
        major_radius,
        minor_radius,
    }))
}

/// The axis of a sphere on which one family of parameter lines are parallels.
fn polar_axis(surface: &NurbsSurface) -> Option<Vector3<f64>> {
    Direction::BOTH.into_iter().rev().find_map(|fixed| {
        let [a, b] = [PROBES[0][0], PROBES[1][0]].map(|share| {
            match AnalyticCurve::of(
                &surface.iso_curve(fixed, at_share(surface, fixed, share)).ok()?,
            )? {
                AnalyticCurve::Circle { placement, .. } => Some(placement.z()),
                _ => None,
            }
        });
        a.filter(|a| b.is_some_and(|b| a.cross(&b).norm() <= crate::axis::PARALLEL))
    })
}
