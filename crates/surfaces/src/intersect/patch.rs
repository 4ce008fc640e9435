//! A face's surface as Bézier patches that are nearly flat, each in a box that is turned to fit it.

use batten_curves::{Bounds, BoxTree};
use nalgebra::{Point2, Point3, Vector3};

use crate::axis::across;
use crate::{Direction, Face, NurbsSurface};

/// The most that a patch's normals and parameter lines turn, in radians.
const FLAT: f64 = 0.5;
/// Halvings of one span. Only at a singular point do they not suffice.
const MOST_HALVINGS: usize = 10;
/// A leg of the net that is under this share of the patch's size has no direction, and legs at a
/// smaller angle than this have no normal.
const NOTHING: f64 = 1e-5;

pub(super) struct Patches {
    pub all: Vec<Patch>,
    pub boxes: BoxTree<3>,
}

impl Patches {
    /// Those that the box of the face's loops reaches.
    pub fn new(face: &Face) -> Self {
        let curves = face.loops().iter().take(1).flat_map(|ring| ring.curves());
        let kept = Bounds::of(curves.flat_map(|curve| curve.points()));
        let is_kept = |domain: &Bounds<2>| kept.is_empty() || kept.overlaps(domain);
        let (mut all, mut pending) = (Vec::new(), Vec::new());
        if let Ok(surface) = face.surface().bezier_form() {
            let spans = surface.spans().into_iter().filter(|&it| is_kept(&domain(&surface, it)));
            pending.extend(spans.map(|first| (Patch::of_span(&surface, first), 0)));
        }
        while let Some((patch, halvings)) = pending.pop() {
            let turns = [0, 1].map(|k| patch.bends[k].max(patch.swerves[k]));
            if turns[0].max(turns[1]) > FLAT && halvings < MOST_HALVINGS {
                let halves = patch.halves(usize::from(turns[1] > turns[0])).into_iter();
                pending
                    .extend(halves.filter(|it| is_kept(&it.domain)).map(|it| (it, halvings + 1)));
            } else {
                all.push(patch);
            }
        }
        Self { boxes: BoxTree::new(all.iter().map(|patch| patch.bounds)), all }
    }
}

fn domain(surface: &NurbsSurface, first: [usize; 2]) -> Bounds<2> {
    let [u, v] = surface.ranges(first);
    [Point2::new(u.0, v.0), Point2::new(u.1, v.1)].into()
}

/// A control point and its weight.
type Control = (Point3<f64>, f64);

pub(super) struct Patch {
    /// With u varying fastest.
    net: Vec<Control>,
    orders: [usize; 2],
    pub domain: Bounds<2>,
    pub bounds: Bounds<3>,
    /// Two tangents and the mean normal, and the net's box along them from its first point.
    axes: [Vector3<f64>; 3],
    extent: Bounds<3>,
    /// About how far the normal is from the mean, and how far it turns along u and along v.
    pub cone: f64,
    pub bends: [f64; 2],
    /// How far the parameter lines turn.
    swerves: [f64; 2],
    /// The longest chords along u and along v.
    pub chords: [Vector3<f64>; 2],
}

impl Patch {
    fn of_span(bezier: &NurbsSurface, first: [usize; 2]) -> Self {
        let control = |k: usize| (bezier.points()[k], bezier.weights().map_or(1.0, |it| it[k]));
        let orders = Direction::BOTH.map(|way| bezier.degree(way) + 1);
        Self::new(bezier.acting(first).map(control).collect(), orders, domain(bezier, first))
    }

    fn new(net: Vec<Control>, orders: [usize; 2], domain: Bounds<2>) -> Self {
        let bounds: Bounds<3> = net.iter().map(|control| control.0).collect();
        let (strides, least) = ([1, orders[0]], NOTHING * bounds.diagonal());
        let along = |index: usize, k: usize| index / strides[k] % orders[k];
        let leg = |index: usize, k: usize| {
            let from = index - strides[k] * usize::from(along(index, k) + 1 == orders[k]);
            (net[from + strides[k]].0 - net[from].0).try_normalize(least)
        };
        let frames: Vec<_> = (0..net.len())
            .map(|index| {
                let [u, v] = [leg(index, 0), leg(index, 1)];
                [u, v, u.zip(v).and_then(|(u, v)| u.cross(&v).try_normalize(NOTHING))]
            })
            .collect();
        let normals = || frames.iter().filter_map(|frame| frame[2]);
        let normal = normals().sum::<Vector3<f64>>().try_normalize(0.0).unwrap_or_else(Vector3::z);
        let cone = normals().map(|other| (other - normal).norm()).fold(0.0, f64::max);

        let (mut bends, mut swerves, mut chords) = ([0.0; 2], [0.0; 2], [Vector3::zeros(); 2]);
        for (k, row) in (0..2).flat_map(|k| (0..orders[1 - k]).map(move |row| (k, row))) {
            let index = |i: usize| row * strides[1 - k] + i * strides[k];
            let turn = |which: usize| {
                let mut ways = (0..orders[k]).filter_map(|i| frames[index(i)][which]);
                let first = ways.next().unwrap_or_default();
                ways.map(|way| (way - first).norm()).fold(0.0, f64::max)
            };
            (bends[k], swerves[k]) = (turn(2).max(bends[k]), turn(k).max(swerves[k]));
            let chord = net[index(orders[k] - 1)].0 - net[index(0)].0;
            if chord.norm_squared() > chords[k].norm_squared() {
                chords[k] = chord;
            }
        }
        let longest = chords[usize::from(chords[1].norm_squared() > chords[0].norm_squared())];
        let y = normal.cross(&longest).try_normalize(least).unwrap_or_else(|| across(&normal)[1]);
        let axes = [y.cross(&normal), y, normal];
        let extent = net.iter().map(|control| seen(&axes, control.0 - net[0].0)).collect();
        Self { net, orders, domain, bounds, axes, extent, cone, bends, swerves, chords }
    }

    /// De Casteljau's halves, along parameter `k`.
    pub fn halves(&self, k: usize) -> [Self; 2] {
        let (strides, count) = ([1, self.orders[0]], self.orders[k]);
        let (mut before, mut after) = (self.net.clone(), self.net.clone());
        for start in (0..self.orders[1 - k]).map(|row| row * strides[1 - k]) {
            for level in 1..count {
                for index in (0..count - level).map(|i| start + i * strides[k]) {
                    let ((a, first), (b, second)) = (after[index], after[index + strides[k]]);
                    after[index] =
                        (a + (b - a) * (second / (first + second)), first.midpoint(second));
                }
                before[start + level * strides[k]] = after[start];
            }
        }
        let (mut low, mut high, middle) = (self.domain, self.domain, self.domain.centre()[k]);
        (low.high[k], high.low[k]) = (middle, middle);
        [Self::new(before, self.orders, low), Self::new(after, self.orders, high)]
    }

    /// The mean normal, either way out.
    pub fn normal(&self) -> Vector3<f64> {
        self.axes[2]
    }

    /// The lesser side of its box.
    pub fn width(&self) -> f64 {
        self.extent.size().xy().min()
    }

    /// The box of some points, along this one's axes.
    fn view(&self, points: impl Iterator<Item = Point3<f64>>) -> Bounds<3> {
        points.map(|point| seen(&self.axes, point - self.net[0].0)).collect()
    }

    /// Whether the hull of some points may come within `margin`.
    pub fn may_meet(&self, points: impl Iterator<Item = Point3<f64>>, margin: f64) -> bool {
        self.view(points).overlaps(&self.extent.grown(margin))
    }

    /// Whether some points all are within `margin` of its box.
    pub fn is_beside(&self, points: impl Iterator<Item = Point3<f64>>, margin: f64) -> bool {
        let near = self.extent.grown(margin);
        self.view(points).corners().iter().all(|corner| near.contains(corner))
    }

    pub fn is_apart(&self, other: &Self, margin: f64) -> bool {
        let reaches = |a: &Self, b: &Self| a.may_meet(b.net.iter().map(|it| it.0), margin);
        !(self.bounds.grown(margin).overlaps(&other.bounds)
            && reaches(self, other)
            && reaches(other, self))
    }

    /// About how far the normal would turn over an offset, if the surface went on as it is here.
    pub fn bend_over(&self, offset: &Vector3<f64>) -> f64 {
        let share = |k: usize| {
            (offset.dot(&self.chords[k]) / self.chords[k].norm_squared().max(f64::MIN_POSITIVE))
                .abs()
        };
        share(0) * self.bends[0] + share(1) * self.bends[1]
    }
}

fn seen(axes: &[Vector3<f64>; 3], offset: Vector3<f64>) -> Point3<f64> {
    Point3::from(axes.map(|axis| axis.dot(&offset)))
}
