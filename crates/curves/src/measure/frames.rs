use nalgebra::{Point3, Vector3};

use crate::NurbsCurve;
use crate::error::{CurveError, Result};
use crate::parameters::check_increasing;

/// Steps of the double reflection method in each span. Its error falls with their fourth power.
const STEPS: usize = 32;

/// Unit vectors whose sum or rejection is shorter than this are taken as parallel.
const PARALLEL: f64 = 1e-9;

/// A point of a curve with three right-handed unit vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    origin: Point3<f64>,
    tangent: Vector3<f64>,
    normal: Vector3<f64>,
}

impl Frame {
    /// The point of the curve.
    pub fn origin(&self) -> Point3<f64> {
        self.origin
    }

    /// The direction of the curve.
    pub fn tangent(&self) -> Vector3<f64> {
        self.tangent
    }

    /// The first direction across the curve.
    pub fn normal(&self) -> Vector3<f64> {
        self.normal
    }

    /// Tangent × normal.
    pub fn binormal(&self) -> Vector3<f64> {
        self.tangent.cross(&self.normal)
    }

    /// Wang, Jüttler, Zheng and Liu's two reflections. On the spot, they are the least rotation.
    fn carried(self, origin: Point3<f64>, tangent: Vector3<f64>) -> Self {
        let reflect = |v: Vector3<f64>, mirror: Vector3<f64>| v - mirror * (2.0 * v.dot(&mirror));
        let chord = (origin - self.origin)
            .try_normalize(crate::control::noise(&[origin]) / PARALLEL.sqrt());
        let mirror = chord.unwrap_or(self.tangent);
        let normal = reflect(self.normal, mirror);
        let second = (tangent - reflect(self.tangent, mirror)).try_normalize(PARALLEL);
        let normal = second.map_or(normal, |mirror| reflect(normal, mirror));
        Self { origin, tangent, normal: (normal - tangent * normal.dot(&tangent)).normalize() }
    }
}

impl NurbsCurve<3> {
    /// The Frenet frame, which does not exist where the curve is straight.
    pub fn frenet_frame(&self, t: f64) -> Option<Frame> {
        Some(Frame {
            origin: self.point(t),
            tangent: self.tangent(t)?,
            normal: self.principal_normal(t)?,
        })
    }

    /// Frames that do not twist about the curve, at increasing parameters, however far apart.
    /// The first normal is the part of `up` that lies across the curve.
    pub fn rotation_minimising_frames(
        &self,
        parameters: &[f64],
        up: Vector3<f64>,
    ) -> Result<Vec<Frame>> {
        check_increasing(parameters)?;
        parameters.iter().try_for_each(|&t| self.knots().check_inside(t))?;
        let Some(&start) = parameters.first() else { return Ok(Vec::new()) };
        let tangent = self
            .tangent(start)
            .ok_or(CurveError::Undefined("the curve has no direction at the first frame"))?;
        let normal = (up - tangent * up.dot(&tangent)).try_normalize(PARALLEL * up.norm());
        let normal = normal
            .filter(|n| n.norm().is_finite())
            .ok_or(CurveError::Undefined("the up direction must lie across the curve"))?;
        let mut frame = Frame { origin: self.point(start), tangent, normal };
        let mut frames = vec![frame];
        for pair in parameters.windows(2) {
            let mut from = pair[0];
            for &to in self.knots().between(pair[0], pair[1]).iter().chain(&pair[1..]) {
                // The last step stops just short of a knot, so that a corner is turned on the spot.
                let steps = (1..STEPS).map(|i| from + (to - from) * i as f64 / STEPS as f64);
                for t in steps.chain([to.next_down().max(from), to]) {
                    frame = frame.carried(self.point(t), self.tangent(t).unwrap_or(frame.tangent));
                }
                from = to;
            }
            frames.push(frame);
        }
        Ok(frames)
    }
}
