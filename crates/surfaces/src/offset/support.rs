//! The surfaces of a shell's faces, continued past their borders.

use batten_curves::Bounds;
use nalgebra::{Matrix2, Point2, Point3, Vector2, Vector3};

use super::{CREASE, STEP_ROOM};
use crate::intersect::{Foot, IndexedFace};
use crate::lazy::Lazy;
use crate::{Direction, NurbsSurface, Shell, Side};

/// Newton's method needs a handful of steps from the place of a nearby edge.
const MOST_STEPS: usize = 24;
/// The longest of them, as a share of the domain.
const LONGEST_STEP: f64 = 0.2;
/// Added to the equations, for poles and for centres of curvature, where every way is as good.
const DAMPING: f64 = 1e-9;
/// Unit normals that differ by less than this are the same but for rounding.
const SAME_NORMAL: f64 = 1e-9;
/// A place within this share of the domain of its border is on it.
const ON_BORDER: f64 = 1e-9;
/// Iterations stop at this share of the shell's size.
const SETTLED: f64 = 1e-13;

/// Answers how high a point is above the surface of any face of a shell. A plane, quadric or torus
/// goes on as itself, and a spline by its Taylor series of second order.
pub struct Supports<'a> {
    /// The shell.
    pub shell: &'a Shell,
    /// The diagonal of its box.
    pub size: f64,
    /// The distance at which an iteration has arrived.
    pub settled: f64,
    faces: Vec<Lazy<(IndexedFace<'a>, [bool; 4])>>,
}

impl<'a> Supports<'a> {
    /// Those of a shell.
    pub fn new(shell: &'a Shell) -> Self {
        let bounds = Bounds::from(shell.control_bounds());
        let (size, faces) = (bounds.diagonal(), shell.faces().iter().map(|_| Lazy::default()));
        Self { shell, size, settled: SETTLED * size + bounds.rounding(), faces: faces.collect() }
    }

    /// A face, and which sides of its surface are poles.
    fn entry(&self, face: usize) -> &(IndexedFace<'a>, [bool; 4]) {
        self.faces[face].get_or_init(|| {
            let surface = self.shell.faces()[face].surface();
            (IndexedFace::new(self.shell, face), Side::ALL.map(|side| surface.is_pole(side)))
        })
    }

    /// One face.
    pub fn face(&self, face: usize) -> &IndexedFace<'a> {
        &self.entry(face).0
    }

    /// How closely what lies at a `height` above a face can be fitted. A face that is all but smooth
    /// has small steps there, which no fit can follow.
    pub fn finest_fit(&self, face: usize, height: f64) -> f64 {
        STEP_ROOM * self.shell.faces()[face].surface().normal_jump().min(CREASE) * height.abs()
    }

    /// A place from which to seek the foot of a point, when none is known.
    pub fn place_near(&self, face: usize, target: &Point3<f64>) -> Point2<f64> {
        match self.face(face).analytic() {
            Some(_) => Point2::origin(),
            None => self.face(face).locate(target, None, self.settled),
        }
    }

    /// The foot of a point, found from the place `near`.
    pub fn foot(&self, face: usize, target: &Point3<f64>, near: Point2<f64>) -> Foot {
        if self.face(face).analytic().is_some() {
            return self.face(face).find_foot(target, 0.0);
        }
        let surface = self.shell.faces()[face].surface();
        let (mut at, widths) = (near, Vector2::from(surface.widths()));
        let mut steps = 0..MOST_STEPS;
        loop {
            let [point, du, dv, uu, uv, vv] = continued(surface, at);
            let (offset, normal) = (target.coords - point, self.normal(face, at, [du, dv]));
            let height = offset.dot(&normal);
            let is_last =
                steps.next().is_none() || (offset - normal * height).norm() <= self.settled;
            let damping =
                DAMPING * ((du * widths.x).norm_squared() + (dv * widths.y).norm_squared());
            let second = |a: &Vector3<f64>, b, ab| a.dot(b) - offset.dot(ab);
            let (a, b, c) = (second(&du, &du, &uu), second(&du, &dv, &uv), second(&dv, &dv, &vv));
            let hessian =
                Matrix2::new(a + damping / widths.x.powi(2), b, b, c + damping / widths.y.powi(2));
            match hessian
                .try_inverse()
                .map(|it| it * Vector2::new(offset.dot(&du), offset.dot(&dv)))
            {
                Some(step) if !is_last && step.sum().is_finite() => {
                    at += step / (step.component_div(&widths).amax() / LONGEST_STEP).max(1.0);
                }
                _ => return Foot { at, point: point.into(), normal, height },
            }
        }
    }

    /// Whether a foot is on the surface itself, and not on its continuation.
    pub fn covers(&self, face: usize, foot: &Foot) -> bool {
        let surface = self.shell.faces()[face].surface();
        let beyond =
            (foot.at - clamped(surface, foot.at)).component_div(&Vector2::from(surface.widths()));
        self.face(face).analytic().is_some() || beyond.amax() <= ON_BORDER
    }

    /// The foot of a point that is expected at a `height` above a foot `like` this one. That also
    /// serves at a centre of curvature, which has many feet, and beyond.
    pub(super) fn foot_like(
        &self,
        face: usize,
        target: &Point3<f64>,
        like: &Foot,
        height: f64,
    ) -> Foot {
        if self.face(face).analytic().is_some() {
            let below = self.foot(face, &(target - like.normal * height), like.at);
            if (below.normal - like.normal).norm() <= SAME_NORMAL {
                return Foot { height: below.height + height, ..below };
            }
        }
        self.foot(face, target, like.at)
    }

    /// The point at a height above a place.
    pub(super) fn raised(&self, face: usize, at: Point2<f64>, height: f64) -> Point3<f64> {
        let [point, du, dv, ..] = continued(self.shell.faces()[face].surface(), at);
        (point + self.normal(face, at, [du, dv]) * height).into()
    }

    fn normal(&self, face: usize, at: Point2<f64>, [du, dv]: [Vector3<f64>; 2]) -> Vector3<f64> {
        let (poles, face) = (self.entry(face).1, &self.shell.faces()[face]);
        let (surface, within) = (face.surface(), clamped(face.surface(), at));
        // Beyond a pole one tangent has turned round.
        let is_beyond = |side: Side| {
            let k = side.along().other() as usize;
            poles[side as usize] && at[k] != within[k] && within[k] == side.level(surface)
        };
        let sign = if Side::ALL.into_iter().any(is_beyond) { -1.0 } else { 1.0 };
        let [width, height] = surface.widths();
        let normal = surface.regular_normal(du * width, dv * height).map(|it| it * sign);
        let normal =
            normal.or_else(|| surface.normal(within.x, within.y)).unwrap_or_else(Vector3::z);
        if face.is_reversed() { -normal } else { normal }
    }
}

fn clamped(surface: &NurbsSurface, at: Point2<f64>) -> Point2<f64> {
    let within =
        |way: Direction| at[way as usize].clamp(surface.domain(way).0, surface.domain(way).1);
    Direction::BOTH.map(within).into()
}

/// The point at any place, and its derivatives by u, v, uu, uv and vv.
pub(super) fn continued(surface: &NurbsSurface, at: Point2<f64>) -> [Vector3<f64>; 6] {
    let within = clamped(surface, at);
    let (partials, beyond) = (surface.partials(within.x, within.y, 2), at - within);
    let [along_u, along_v] = [beyond.x, beyond.y].map(|step| [1.0, step, step * step / 2.0]);
    [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)].map(|(p, q)| {
        let orders = (p..3).flat_map(|i| (q..3).map(move |j| (i, j)));
        orders.map(|(i, j)| partials.at(i, j) * (along_u[i - p] * along_v[j - q])).sum()
    })
}
