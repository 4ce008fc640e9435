//! The faces of the blend along one edge.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::kernel::{STEP_ROOM, traced, traced_together};
use batten_surfaces::{
    AnalyticCurve, AnalyticSurface, FaceOutline, NurbsSurface, Placement, SurfaceError,
};
use nalgebra::{Point3, Vector3};

use super::ends::{Ending, reversed};
use super::section::Section;
use super::sheet::Patch;
use super::{Blend, Profile};
use crate::error::Result;

/// Steps in which a blend is searched for changes of face, and for running backwards.
const STEPS: usize = 24;
const HALVINGS: usize = 44;
/// A face is no shorter than this share of its blend.
const SHORTEST: f64 = 1e-4;
/// A share of a blend over which it is as good as straight.
const HAIR: f64 = 1e-8;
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
        if is_used_up && (0..2).all(|side| strip.is_same_place(start.stops[side], end.stops[side]))
        {
            return Ok(Vec::new());
        }
        let changes = strip.changes(range)?;
        let clear = SHORTEST * (range[1] - range[0]);
        let is_new_face =
            |t: f64| strip.section(t - clear / 2.0).faces != strip.section(t + clear / 2.0).faces;
        let between = changes.iter().filter(|&&t| {
            start.extent[1] + clear < t && t < end.extent[0] - clear && is_new_face(t)
        });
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
        let section = *self
            .known
            .borrow_mut()
            .entry(t.to_bits())
            .or_insert_with(|| self.blend.section(self.edge, t));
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
        ACROSS.iter().all(|&it| {
            (self.section(a).point(it) - self.section(b).point(it)).norm() <= self.blend.tolerance
        })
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

    /// The parameters at which a spring passes to another face, or over a rough knot.
    fn changes(&self, range: [f64; 2]) -> Result<Vec<f64>> {
        let (mut changes, clear) = (Vec::<f64>::new(), SHORTEST * (range[1] - range[0]));
        let cells = |t: f64| self.blend.cells(&self.section(t));
        for pair in steps([range[0] + clear, range[1] - clear]).windows(2) {
            let mut from = pair[0];
            while from < pair[1] && cells(from) != cells(pair[1]) {
                let (first, mut to) = (cells(from), pair[1]);
                for _ in 0..HALVINGS {
                    let middle = from.midpoint(to);
                    *if cells(middle) == first { &mut from } else { &mut to } = middle;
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

    fn path(
        &self,
        range: [f64; 2],
        changes: &[f64],
        of: impl Fn(Section) -> Point3<f64>,
    ) -> Result<Option<NurbsCurve<3>>> {
        if range[0] >= range[1] {
            return Ok(None);
        }
        Ok(self.checked(traced(&self.breaks(range, changes), self.blend.accuracy, &|t| {
            of(self.section(t))
        }))??)
    }

    fn patch(&self, [start, end]: [&Ending; 2], changes: &[f64]) -> Result<Patch> {
        let spring = |k: usize| {
            self.path([start.stops[k], end.stops[k]], changes, |it| it.contacts[k])
                .map(Vec::from_iter)
        };
        let walk = [start.walked(0), spring(1)?, end.walked(1), reversed(&spring(0)?)].concat();
        let range = [start.extent[0].min(end.extent[0]), end.extent[1].max(start.extent[1])];
        let middle = self.section(range[0].midpoint(range[1]));
        let outline = match self.analytic(range, changes)? {
            Some(surface) if surface.normal_near(&middle.point(0.5)).dot(&middle.outward) > 0.0 => {
                FaceOutline::on(surface)
            }
            Some(surface) => FaceOutline::on(surface).flipped(),
            None => FaceOutline::on(self.spline(range, changes)?).flipped(),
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
                let pole = usize::from(
                    (left[1] - right[1]).norm() + (first.contacts[1] - left[1]).norm()
                        < (left[0] - right[0]).norm() + (first.contacts[0] - left[0]).norm(),
                );
                let placement =
                    Placement::new(centre, first.contacts[pole] - centre, left[1 - pole] - centre)?;
                vec![Sphere { placement, radius }]
            }
            (Profile::Round, Some(Some(AnalyticCurve::Line { axis }))) => {
                vec![Cylinder {
                    placement: Placement::new(
                        centre,
                        axis.direction(),
                        first.contacts[0] - centre,
                    )?,
                    radius,
                }]
            }
            (Profile::Round, Some(Some(AnalyticCurve::Circle { placement, radius: major }))) => {
                // A ball that reaches over the axis may touch on the far side of it.
                let opposite = Placement::new(placement.origin(), placement.z(), -placement.x())?;
                let lemon = (major < radius).then_some(Torus {
                    placement: opposite,
                    major_radius: -major,
                    minor_radius: radius,
                });
                [Torus { placement, major_radius: major, minor_radius: radius }]
                    .into_iter()
                    .chain(lemon)
                    .collect()
            }
            (Profile::Flat, Some(Some(AnalyticCurve::Line { axis }))) => {
                vec![Plane {
                    placement: Placement::new(centre, axis.direction().cross(&across), across)?,
                }]
            }
            (Profile::Flat, Some(Some(AnalyticCurve::Circle { placement, radius }))) => {
                let (rise, spread) = (
                    across.dot(&placement.z()),
                    across.dot(&(centre - placement.origin())) / radius,
                );
                vec![match (rise.abs() <= self.blend.accuracy, spread.abs() <= self.blend.accuracy)
                {
                    (true, _) => Plane { placement },
                    (_, true) => Cylinder { placement, radius },
                    _ => Cone { placement, radius, half_angle: (spread / rise).atan() },
                }]
            }
            _ => Vec::new(),
        };
        let points =
            || steps(range).into_iter().flat_map(|t| ACROSS.map(|it| self.section(t).point(it)));
        Ok(candidates
            .into_iter()
            .find(|surface| points().all(|it| surface.distance(&it) <= self.blend.accuracy)))
    }

    /// The sections as a surface, with u along the edge and v from left to right.
    fn spline(&self, range: [f64; 2], changes: &[f64]) -> Result<NurbsSurface> {
        let (blend, edge, origin) = (self.blend, self.edge, self.section(range[0]).centre);
        let (parameter, [from, to]) =
            (blend.rails[edge].by_length(), range.map(|t| blend.rails[edge].length_to(t)));
        let inner = changes.iter().filter(|&&t| range[0] < t && t < range[1]);
        let joints: Vec<f64> =
            inner.map(|&t| (blend.rails[edge].length_to(t) - from) / (to - from)).collect();
        // The three control points, the middle one times its weight, and that weight as a length.
        let controls = |share: f64| {
            blend.progress.check()?;
            let Section { contacts: [left, right], apex, weight, fits, .. } =
                blend.section(edge, parameter(from + (to - from) * share));
            let all = vec![
                left,
                origin + (apex - origin) * weight,
                right,
                origin + Vector3::x() * (weight * blend.size),
            ];
            fits.then_some(all).ok_or(SurfaceError::Unresolved)
        };
        // Where faces are all but tangent the sections take a small step, which the fit passes over.
        let step = |from: f64, by: f64| {
            let [a, b, c] = [0.0, by, 2.0 * by].map(|it| controls(from + it).unwrap_or_default());
            a.iter()
                .zip(&b)
                .zip(&c)
                .map(|((a, b), c)| ((a - b) + (c - b)).norm())
                .fold(0.0, f64::max)
        };
        let steps = joints
            .iter()
            .map(|&at| step(at - HAIR / 2.0, HAIR))
            .chain([step(0.0, SHORTEST), step(1.0, -SHORTEST)]);
        let within = self
            .section(range[0].midpoint(range[1]))
            .faces
            .map(|face| blend.supports.finest_fit(face, blend.size));
        let accuracy =
            steps.map(|step| STEP_ROOM * step).chain(within).fold(blend.accuracy, f64::max);
        let rows = self
            .checked(traced_together(&joints, accuracy, &controls))?
            .map_err(|_| self.no_room(range[0]))?;
        let (along, [left, right]) =
            (rows[0].knots().clone(), [rows[0].points(), rows[2].points()]);
        let surface = if blend.profile == Profile::Round {
            let weights: Vec<f64> =
                rows[3].points().iter().map(|it| (it.x - origin.x) / blend.size).collect();
            let apexes: Vec<_> = rows[1]
                .points()
                .iter()
                .zip(&weights)
                .map(|(it, &weight)| origin + (it - origin) / weight)
                .collect();
            let ones = vec![1.0; weights.len()];
            NurbsSurface::rational(
                along,
                KnotVector::bezier(2)?,
                [left, &apexes, right].concat(),
                [&ones[..], &weights, &ones].concat(),
            )
        } else {
            NurbsSurface::new(along, KnotVector::bezier(1)?, [left, right].concat())
        };
        surface.map_err(|_| self.no_room(range[0]))
    }
}

fn steps([from, to]: [f64; 2]) -> Vec<f64> {
    (0..=STEPS).map(|k| from + (to - from) * k as f64 / STEPS as f64).collect()
}
