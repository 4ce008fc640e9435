//! A camera that orbits a point, in double precision so that it works far from the origin.

use std::f64::consts::{FRAC_PI_2, TAU};

use batten_curves::Bounds;
use nalgebra::{Matrix3, Matrix4, Point3, Rotation3, Vector2, Vector3};

/// The tangent of half the vertical field of view: a long lens, which distorts little.
const SPREAD: f64 = 0.21;

/// The share of the view that a framed model fills.
const FILL: f64 = 0.86;

/// How far the camera can go in and out, relative to the model's radius. Nearer than this, the
/// single precision of the vertices shows.
const RANGE: (f64, f64) = (1e-4, 1e3);

/// A ball that holds a model.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    pub centre: Point3<f64>,
    pub radius: f64,
}

impl Ball {
    /// The ball round the points' bounding box. What has no size gets radius 1.
    pub fn around(points: impl Iterator<Item = Point3<f64>>) -> Self {
        let bounds: Bounds<3> = points.collect();
        let [low, high] = if bounds.is_empty() { Default::default() } else { bounds.corners() };
        let half = high / 2.0 - low / 2.0;
        // Unlike the norm, this neither overflows nor underflows.
        let radius = half.x.hypot(half.y).hypot(half.z);
        Self { centre: low + half, radius: if radius.is_normal() { radius } else { 1.0 } }
    }

    /// The point's place in the ball, were that of radius 1 about the origin.
    pub fn local(&self, point: &Point3<f64>) -> Vector3<f64> {
        (point - self.centre) / self.radius
    }
}

/// Where the eye is seen from the model, in radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bearing {
    /// From the front (−Y) towards the right (+X).
    pub azimuth: f64,
    /// Above the horizon.
    pub elevation: f64,
}

impl Bearing {
    pub const FRONT: Self = Self { azimuth: 0.0, elevation: 0.0 };
    pub const SIDE: Self = Self { azimuth: FRAC_PI_2, elevation: 0.0 };
    pub const TOP: Self = Self { azimuth: 0.0, elevation: FRAC_PI_2 };
    pub const OBLIQUE: Self = Self { azimuth: 0.52, elevation: 0.42 };
}

#[derive(Clone, Copy, Debug)]
pub struct Camera {
    pub bearing: Bearing,
    /// Whether the model's Y axis, not its Z, points up on the screen.
    pub y_up: bool,
    target: Point3<f64>,
    distance: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self { bearing: Bearing::OBLIQUE, y_up: false, target: Point3::origin(), distance: 1.0 }
    }
}

impl Camera {
    /// Turns the model's directions into the view's: x to the right, y up, z towards the eye.
    pub fn rotation(&self) -> Matrix3<f64> {
        let about_x = |angle| Rotation3::from_axis_angle(&Vector3::x_axis(), angle);
        let spin = Rotation3::from_axis_angle(&Vector3::z_axis(), -self.bearing.azimuth);
        let upright = about_x(if self.y_up { FRAC_PI_2 } else { 0.0 });
        (about_x(self.bearing.elevation - FRAC_PI_2) * spin * upright).into_inner()
    }

    /// Takes the [local](Ball::local) coordinates of `ball` to the view's, at the same scale.
    pub fn view(&self, ball: Ball) -> Matrix4<f64> {
        let eye =
            self.rotation() * ball.local(&self.target) + Vector3::z() * self.distance / ball.radius;
        self.rotation().to_homogeneous().append_translation(&-eye)
    }

    /// The perspective that follows [`Camera::view`], with depths from 0 to 1 across the ball.
    pub fn projection(&self, ball: Ball, aspect: f64) -> Matrix4<f64> {
        /// Normals are drawn a little outside the ball.
        const MARGIN: f64 = 1.2;
        let centre = -self.view(ball)[(2, 3)];
        let near = (centre - MARGIN).max(0.02 * self.distance / ball.radius);
        let far = (centre + MARGIN).max(2.0 * near);
        let depth = far / (near - far);
        Matrix4::from_row_slice(
            [
                [1.0 / (SPREAD * aspect), 0.0, 0.0, 0.0],
                [0.0, 1.0 / SPREAD, 0.0, 0.0],
                [0.0, 0.0, depth, near * depth],
                [0.0, 0.0, -1.0, 0.0],
            ]
            .as_flattened(),
        )
    }

    /// Moves, without turning, to where the points just fill a view of this width over height.
    /// They are given in the local coordinates of `ball`.
    pub fn frame(&mut self, ball: Ball, points: impl Iterator<Item = Vector3<f64>>, aspect: f64) {
        let (rotation, slope) = (self.rotation(), Vector2::new(aspect, 1.0) * SPREAD * FILL);
        // Each side of the pyramid of view is slid in until it touches a point.
        let (mut low, mut high) = (Vector2::repeat(f64::MAX), Vector2::repeat(f64::MIN));
        let (mut back, mut front) = (f64::MAX, f64::MIN);
        for point in points.map(|point| rotation * point) {
            low = low.inf(&(point.xy() - slope * point.z));
            high = high.sup(&(point.xy() + slope * point.z));
            (back, front) = (back.min(point.z), front.max(point.z));
        }
        if back > front {
            return;
        }
        // A lone point, or a line seen end on, touches no side.
        let eye = (high - low).component_div(&(2.0 * slope)).max().max(front + 0.1);
        let target = ((low + high) / 2.0).push(back.midpoint(front));
        self.target = ball.centre + rotation.tr_mul(&target) * ball.radius;
        self.distance = (eye - target.z) * ball.radius;
    }

    /// Turns the model with a drag, measured in heights of the view, right and down.
    pub fn orbit(&mut self, drag: Vector2<f64>) {
        const TURN: f64 = 0.7 * TAU;
        self.bearing.azimuth -= TURN * drag.x;
        self.bearing.elevation =
            (self.bearing.elevation + TURN * drag.y).clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// Slides the model with a drag, measured as for [`Camera::orbit`].
    pub fn pan(&mut self, drag: Vector2<f64>) {
        let shift = Vector3::new(drag.x, -drag.y, 0.0) * 2.0 * SPREAD * self.distance;
        self.target -= self.rotation().tr_mul(&shift);
    }

    /// Magnifies about the place that a drag of `fixed` from the middle of the view would reach.
    pub fn zoom(&mut self, factor: f64, fixed: Vector2<f64>, ball: Ball) {
        let (least, most) = (RANGE.0 * ball.radius, RANGE.1 * ball.radius);
        self.pan(-fixed);
        self.distance =
            (self.distance / factor).clamp(least.min(self.distance), most.max(self.distance));
        self.pan(fixed);
    }
}
