//! The faces of the blend along one edge.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::kernel::{quintics, traced};
use batten_surfaces::{AnalyticCurve, AnalyticSurface, FaceOutline, NurbsSurface, Placement};
use nalgebra::{Point, Point3, SVector};

use super::ends::{Ending, reversed};
use super::section::Section;
use super::sheet::Patch;
use super::{Blend, Profile};
use crate::error::Result;

/// Steps in which a blend is searched for changes of face, and for running backwards.
const STEPS: usize = 24;
const HALVINGS: usize = 44;
/// Halvings of a span in fitting.
const MOST_DEPTH: usize = 10;
/// A face is no shorter than this share of its blend.
const SHORTEST: f64 = 1e-4;
/// The shares across a section at which it is compared with an analytic surface.
const ACROSS: [f64; 3] = [0.0, 0.4, 1.0];

/// The sections of one edge, each worked out once.
struct Strip<'b, 's, 'a> {
    blend: &'b Blend<'s, 'a>,
    edge: usize,
    known: RefCell<HashMap<u64, Section>>,
    /// Where one did not fit.
    lost: Cell<Option<f64>>,
}

impl Blend<'_, '_> {
    /// One face for each pair of faces that the blend of an edge runs along.
    pub fn strip(&self, edge: usize, [start, end]: [&Ending; 2]) -> Result<Vec<Patch>> {
        let strip = Strip { blend: self, edge, known: Default::default(), lost: Cell::new(None) };
        let range = [start.extent[0].min(end.extent[0]), end.extent[1].max(start.extent[1])];
        let mut is_used_up = true;
        for side in 0..2 {
            let length = strip.spring_length(side, [start.stops[side], end.stops[side]])?;
            is_used_up &= length <= self.tolerance;
        }
        if is_used_up && (0..2).all(|side| strip.is_same_place(start.stops[side], end.stops[side])) {
            return Ok(Vec::new());
        }
        let changes = strip.changes(range)?;
        let clear = SHORTEST * (range[1] - range[0]);
        let between = changes.iter().filter(|&&t| start.extent[1] + clear < t && t < end.extent[0] - clear);
        let mut endings = vec![start.clone()];
        for &t in between {
            endings.push(self.square(edge, t)?);
        }
        endings.push(end.clone());
        endings.windows(2).map(|pair| strip.patch([&pair[0], &pair[1]], &changes)).collect()
    }
}

impl Strip<'_, '_, '_> {
    fn section(&self, t: f64) -> Section {
        // After one that does not fit, all are the same, so that a fit ends at once.
        let t = self.lost.get().unwrap_or(t);
        let section = *self.known.borrow_mut().entry(t.to_bits()).or_insert_with(|| self.blend.section(self.edge, t));
        self.lost.set((!section.fits).then_some(t));
        section
    }

    fn no_room(&self, t: f64) -> crate::SolidError {
        self.blend.no_room(self.edge, self.blend.rails[self.edge].guide.point(t))
    }

    /// What was made of the sections, if they all fitted.
    fn checked<T>(&self, made: T) -> Result<T> {
        self.blend.progress.check()?;
        self.lost.get().map_or(Ok(made), |t| Err(self.no_room(t)))
    }

    fn is_same_place(&self, a: f64, b: f64) -> bool {
        ACROSS.iter().all(|&it| (self.section(a).point(it) - self.section(b).point(it)).norm() <= self.blend.tolerance)
    }

    /// About how long a spring is. It must not run backwards.
    fn spring_length(&self, side: usize, range: [f64; 2]) -> Result<f64> {
        let (steps, mut length) = (steps(range), 0.0);
        for pair in steps.windows(2) {
            let [a, b] = self.checked([self.section(pair[0]), self.section(pair[1])])?;
            let advance = (b.contacts[side] - a.contacts[side]).dot(&a.onward);
            if advance < -self.blend.tolerance / STEPS as f64 {
                return Err(self.no_room(pair[0]));
            }
            length += advance;
        }
        Ok(length)
    }

    /// The parameters at which a spring passes to another face.
    fn changes(&self, range: [f64; 2]) -> Result<Vec<f64>> {
        let (mut changes, clear) = (Vec::<f64>::new(), SHORTEST * (range[1] - range[0]));
        for pair in steps([range[0] + clear, range[1] - clear]).windows(2) {
            let mut from = pair[0];
            while from < pair[1] && self.section(from).faces != self.section(pair[1]).faces {
                let (faces, mut to) = (self.section(from).faces, pair[1]);
                for _ in 0..HALVINGS {
                    let middle = from.midpoint(to);
                    *if self.section(middle).faces == faces { &mut from } else { &mut to } = middle;
                }
                changes.push(to);
                from = to + clear;
            }
        }
        changes.dedup_by(|next, kept| *next - *kept < clear);
        self.checked(changes)
    }

    fn breaks(&self, range: [f64; 2], changes: &[f64]) -> Vec<f64> {
        let clear = SHORTEST * (range[1] - range[0]);
        let mut breaks = self.blend.rails[self.edge].breaks(range);
        breaks.extend(changes.iter().filter(|&&t| range[0] + clear < t && t < range[1] - clear));
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|next, kept| *next - *kept < SHORTEST * clear);
        breaks
    }

    fn path(&self, range: [f64; 2], changes: &[f64], of: impl Fn(Section) -> Point3<f64>) -> Result<Option<NurbsCurve<3>>> {
        if range[0] >= range[1] {
            return Ok(None);
        }
        Ok(self.checked(traced(&self.breaks(range, changes), self.blend.accuracy, &|t| of(self.section(t))))??)
    }

    fn patch(&self, [start, end]: [&Ending; 2], changes: &[f64]) -> Result<Patch> {
        let spring = |k: usize| self.path([start.stops[k], end.stops[k]], changes, |it| it.contacts[k]).map(Vec::from_iter);
        let walk = [start.walked(0), spring(1)?, end.walked(1), reversed(&spring(0)?)].concat();
        let range = [start.extent[0].min(end.extent[0]), end.extent[1].max(start.extent[1])];
        let middle = self.section(range[0].midpoint(range[1]));
        let outline = match self.analytic(range, changes)? {
            Some(surface) if surface.normal_near(&middle.point(0.5)).dot(&middle.outward) > 0.0 => FaceOutline::on(surface),
            Some(surface) => FaceOutline::on(surface).flipped(),
            None => FaceOutline::on(self.spline(&self.breaks(range, changes))?).flipped(),
        };
        Ok(Patch { outline, walk, like: middle.faces[0], edge: self.edge })
    }

    /// The plane, cylinder, cone, sphere or torus that the sections lie on, if any.
    fn analytic(&self, range: [f64; 2], changes: &[f64]) -> Result<Option<AnalyticSurface>> {
        use AnalyticSurface::{Cone, Cylinder, Plane, Sphere, Torus};
        let (first, radius) = (self.section(range[0].midpoint(range[1])), self.blend.size);
        let (centre, across) = (first.centre, first.contacts[1] - first.contacts[0]);
        let spine = self.path(range, changes, |section| section.centre)?;
        let candidates = match (self.blend.profile, spine.as_ref().map(AnalyticCurve::of)) {
            (Profile::Round, None) => {
                let left = self.section(range[0]).contacts;
                let right = self.section(range[1]).contacts;
                let pole = usize::from((left[1] - right[1]).norm() + (first.contacts[1] - left[1]).norm() < (left[0] - right[0]).norm() + (first.contacts[0] - left[0]).norm());
                let placement = Placement::new(centre, first.contacts[pole] - centre, left[1 - pole] - centre)?;
                vec![Sphere { placement, radius }]
            }
            (Profile::Round, Some(Some(AnalyticCurve::Line { axis }))) => {
                vec![Cylinder { placement: Placement::new(centre, axis.direction(), first.contacts[0] - centre)?, radius }]
            }
            (Profile::Round, Some(Some(AnalyticCurve::Circle { placement, radius: major }))) => {
                // A ball that reaches over the axis may touch on the far side of it.
                let opposite = Placement::new(placement.origin(), placement.z(), -placement.x())?;
                let lemon = (major < radius).then_some(Torus { placement: opposite, major_radius: -major, minor_radius: radius });
                [Torus { placement, major_radius: major, minor_radius: radius }].into_iter().chain(lemon).collect()
            }
            (Profile::Flat, Some(Some(AnalyticCurve::Line { axis }))) => {
                vec![Plane { placement: Placement::new(centre, axis.direction().cross(&across), across)? }]
            }
            (Profile::Flat, Some(Some(AnalyticCurve::Circle { placement, radius }))) => {
                let (rise, spread) = (across.dot(&placement.z()), across.dot(&(centre - placement.origin())) / radius);
                vec![match (rise.abs() <= self.blend.accuracy, spread.abs() <= self.blend.accuracy) {
                    (true, _) => Plane { placement },
                    (_, true) => Cylinder { placement, radius },
                    _ => Cone { placement, radius, half_angle: (spread / rise).atan() },
                }]
            }
            _ => Vec::new(),
        };
        let points = || steps(range).into_iter().flat_map(|t| ACROSS.map(|it| self.section(t).point(it)));
        Ok(candidates.into_iter().find(|surface| points().all(|it| surface.distance(&it) <= self.blend.accuracy)))
    }

    /// The sections as a surface, with u along the edge and v from left to right.
    fn spline(&self, breaks: &[f64]) -> Result<NurbsSurface> {
        let (origin, size) = (self.section(breaks[0]).centre, self.blend.size);
        // The three control points, the middle one with its weight, all as lengths.
        let mut controls = |t: f64| {
            let Section { contacts: [left, right], apex, weight, .. } = self.section(t);
            let arms = [left - origin, (apex - origin) * weight, right - origin];
            Point::from(SVector::<f64, 10>::from_iterator(arms.iter().flatten().copied().chain([weight * size])))
        };
        let close = |_, a: &Point<f64, 10>, b: &Point<f64, 10>| (a - b).amax() <= self.blend.accuracy;
        let rows = quintics(breaks, MOST_DEPTH, &mut controls, &close);
        let (rows, is_round) = (self.checked(rows)??, self.blend.profile == Profile::Round);
        let net = [0, 1, 2].into_iter().filter(|&row| is_round || row != 1).flat_map(|row| {
            rows.points().iter().map(move |all| {
                let weight = if row == 1 { all[9] / size } else { 1.0 };
                (origin + all.coords.fixed_rows::<3>(3 * row) / weight, weight)
            })
        });
        let ((points, weights), along) = (net.unzip(), rows.knots().clone());
        let surface = match is_round {
            true => NurbsSurface::rational(along, KnotVector::bezier(2)?, points, weights),
            false => NurbsSurface::new(along, KnotVector::bezier(1)?, points),
        };
        surface.map_err(|_| self.no_room(breaks[0]))
    }
}

fn steps([from, to]: [f64; 2]) -> Vec<f64> {
    (0..=STEPS).map(|k| from + (to - from) * k as f64 / STEPS as f64).collect()
}
