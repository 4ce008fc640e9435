//! The curves and surfaces of an offset whose topology is settled.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::iter::repeat_n;

use batten_curves::{Bounds, KnotVector, NurbsCurve};
use nalgebra::{Point2, Point3};
use rayon::prelude::*;

use super::graph::{Graph, Use, Wire, refusal};
use super::support::continued;
use super::traced::MOST_DEPTH;
use super::{CREASE, Station, traced};
use crate::fit::{Stations, fit_surface_within};
use crate::trim::{encloses, quintics};
use crate::{
    AnalyticCurve, AnalyticSurface, Direction, EdgeUse, FaceOutline, NurbsSurface, Placement,
    Shell, ShellBuilder, SurfaceError, ruled,
};

/// A face that ends within this share of a side of its surface ends on it.
const ON_SIDE: f64 = 1e-6;
/// A surface that is continued by less than this share gets no span for that, which would give
/// the mesh slivers.
const SHORTEST_SPAN: f64 = 1e-3;
/// An offset that passes a centre of curvature by this share has folded. At a tip it just reaches one.
const FOLDED: f64 = 1e-3;
/// An offset that needs more control points than these, and so many for each of its surface's,
/// has a fold or a cusp.
const MOST_POINTS: [usize; 2] = [40_000, 100];

/// A wire's curve, and its pcurve on each flank that is a spline.
struct Curves {
    curve: NurbsCurve<3>,
    pcurves: [Option<NurbsCurve<2>>; 2],
}

impl Graph<'_, '_> {
    /// Adds the offset's faces, and then one along each border of the shell, which must already be
    /// in the builder if it has any. Returns how many of those there are.
    pub fn add_to(&self, builder: &mut ShellBuilder) -> Result<usize, SurfaceError> {
        let curves = self
            .wires
            .par_iter()
            .map(|wire| (!wire.is_gone).then(|| self.curves(wire)).transpose());
        let curves = curves.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        let vertices: Vec<usize> =
            self.vertices.iter().map(|it| builder.vertex(it.point)).collect();
        let mut edges = vec![0; self.wires.len()];
        for (wire, curves) in curves.iter().enumerate() {
            let Some(Curves { curve, .. }) = curves else { continue };
            edges[wire] =
                builder.edge(curve.clone(), self.wires[wire].ends.map(|end| vertices[end]));
        }
        self.progress.announce(self.faces.iter().flatten().count());
        let outlines = self.faces.par_iter().enumerate().filter_map(|(face, loops)| {
            let outline = self.outline(face, loops.as_ref()?, &curves, &edges);
            Some(self.progress.advance(1).map_err(Into::into).and(outline))
        });
        for outline in outlines.collect::<Vec<_>>() {
            builder.face(outline?);
        }

        let (shell, mut rungs, mut rims) = (self.supports.shell, HashMap::new(), 0);
        for (index, (wire, curves)) in self.wires.iter().zip(&curves).enumerate() {
            let Some(border) = wire.border else { continue };
            let edge = &shell.edges()[border];
            let mut rung = |k: usize| -> Result<usize, SurfaceError> {
                let (near, far) = (edge.vertices()[k], wire.ends[k]);
                let line = NurbsCurve::line(shell.vertices()[near], self.vertices[far].point)?;
                Ok(*rungs.entry(near).or_insert_with(|| builder.edge(line, [near, vertices[far]])))
            };
            let along = curves.as_ref().map(|_| (edges[index], true));
            let walk =
                [Some((rung(0)?, true)), along, Some((rung(1)?, false)), Some((border, false))];
            let far = match curves {
                Some(curves) => curves.curve.clone(),
                None => edge.curve().mapped(|_| self.vertices[wire.ends[0]].point)?,
            };
            // Two arcs rule a cone only if they are parametrised alike.
            let near = match edge.analytic().zip(AnalyticCurve::of(&far)) {
                Some((near, _)) => {
                    near.between(&edge.curve().start(), &edge.curve().end(), true)?
                }
                None => edge.curve().clone(),
            };
            let rim = FaceOutline::on(ruled(&near, &far)?)
                .with_loop(walk.into_iter().flatten().map(|it| EdgeUse::new(it.0, it.1)));
            builder.face(self.coloured(rim, wire.rail.flanks[0].face));
            rims += 1;
        }
        Ok(rims)
    }

    /// The builder's shell, or the place of what stands in its way.
    pub fn built(&self, builder: ShellBuilder) -> Result<Shell, SurfaceError> {
        let first = builder.draft.faces.len();
        builder.with_progress(self.progress.clone()).build().map_err(|error| match error {
            SurfaceError::Face { index, .. } => {
                let loops = self.faces.iter().flatten().nth(index - first);
                let vertex =
                    loops.and_then(|it| it.first()).map_or(0, |walk| self.ends(walk[0])[0]);
                refusal("a face runs into itself", self.vertices[vertex].origin)
            }
            other => other,
        })
    }

    fn curves(&self, wire: &Wire) -> Result<Curves, SurfaceError> {
        self.progress.check()?;
        let (supports, rail, [from, to]) = (self.supports, &wire.rail, wire.range);
        if from >= to {
            return Err(refusal("an edge turns back", rail.guide.start()));
        }
        // A border leans sideways as far as it must to reach its vertices.
        let leans = [0, 1]
            .map(|k| self.vertices[wire.ends[k]].point - supports.frame(rail, wire.range[k]).mitre);
        let (known, lost) = (RefCell::new(HashMap::new()), Cell::new(None));
        let solve = |t: f64| {
            let mut frame = supports.frame(rail, t);
            if wire.border.is_some() {
                frame.mitre += leans[0].lerp(&leans[1], (t - from) / (to - from));
            }
            let station = supports.station(rail, &frame);
            let is_met = station.miss <= self.widest_gap;
            lost.set(lost.get().or((!is_met).then_some(frame.base)));
            station
        };
        let station = |t: f64| -> Station {
            *known.borrow_mut().entry(t.to_bits()).or_insert_with(|| solve(t))
        };
        let (breaks, met) = (rail.breaks(wire.range), || {
            lost.get().map_or(Ok(()), |it| Err(refusal("its faces do not meet", it)))
        });
        breaks.windows(2).for_each(|span| _ = station(span[0].midpoint(span[1])));
        met()?;
        let curve = traced(&breaks, self.accuracy, &|t| station(t).point);
        met()?;
        let pcurve = |k: usize| {
            let (face, height) = (rail.flanks[k].face, rail.flanks[k].height);
            let is_close = |_, a: &Point2<f64>, b: &Point2<f64>| {
                (supports.raised(face, *a, height) - supports.raised(face, *b, height)).norm()
                    <= self.accuracy
            };
            let fit = || quintics(&breaks, MOST_DEPTH, &mut |t| station(t).feet[k].at, &is_close);
            supports.face(face).analytic().is_none().then(fit).transpose()
        };
        let curve = curve?.ok_or(refusal("an edge turns back", rail.guide.start()))?;
        Ok(Curves { curve, pcurves: [pcurve(0)?, pcurve(1)?] })
    }

    fn outline(
        &self,
        face: usize,
        loops: &[Vec<Use>],
        curves: &[Option<Curves>],
        edges: &[usize],
    ) -> Result<FaceOutline, SurfaceError> {
        let pcurve =
            |&(wire, forward): &Use| curves[wire].as_ref()?.pcurves[usize::from(!forward)].as_ref();
        let (mut outline, faces_out) = match self.supports.face(face).analytic() {
            Some((surface, faces_out)) => {
                let height = if faces_out { self.heights[face] } else { -self.heights[face] };
                (FaceOutline::on(surface.offset(height)?), faces_out)
            }
            None => {
                let pcurves: Vec<_> = loops.iter().flatten().filter_map(pcurve).collect();
                (
                    FaceOutline::on(self.surface(face, &pcurves)?),
                    !self.supports.shell.faces()[face].is_reversed(),
                )
            }
        };
        for walk in loops {
            outline = outline.with_loop(walk.iter().map(|step @ &(wire, forward)| {
                let walked =
                    pcurve(step).map(|it| if forward { it.clone() } else { it.reversed() });
                walked.into_iter().fold(EdgeUse::new(edges[wire], forward), EdgeUse::with_pcurve)
            }));
        }
        Ok(self.coloured(if faces_out { outline } else { outline.flipped() }, face))
    }

    fn coloured(&self, outline: FaceOutline, like: usize) -> FaceOutline {
        self.supports.shell.faces()[like]
            .colour()
            .into_iter()
            .fold(outline, FaceOutline::with_colour)
    }

    /// The offset of a spline face within some pcurves, with the same parameters.
    fn surface(
        &self,
        face: usize,
        pcurves: &[&NurbsCurve<2>],
    ) -> Result<NurbsSurface, SurfaceError> {
        let (shell, height) = (self.supports.shell, self.heights[face]);
        let surface = shell.faces()[face].surface();
        let covered = Bounds::of(pcurves.iter().flat_map(|it| it.points()));
        let ranges = Direction::BOTH.map(|way| {
            let (k, (start, end)) = (way as usize, surface.domain(way));
            let snapped = |t: f64, side: f64| {
                if (t - side).abs() <= ON_SIDE * (end - start) { side } else { t }
            };
            [snapped(covered.low[k], start), snapped(covered.high[k], end)]
        });
        let is_within = |way: Direction| {
            ranges[way as usize]
                .iter()
                .all(|&t| (surface.domain(way).0..=surface.domain(way).1).contains(&t))
        };
        if height == 0.0 && Direction::BOTH.into_iter().all(is_within) {
            return Ok(surface.clone());
        }
        let place = surface.point(covered.centre().x, covered.centre().y);
        for (way, [from, to]) in Direction::BOTH.into_iter().zip(ranges) {
            let creases = surface.creases(way, CREASE, shell.resolution());
            if let Some(t) = creases.into_iter().find(|&t| from < t && t < to) {
                let mut at = covered.centre();
                at[way as usize] = t;
                let [before, after] = [from, to].map(|side| {
                    let mut towards = at;
                    towards[way as usize] = side;
                    surface.normal_towards(at.into(), towards.into()).unwrap_or_default()
                });
                return Err(SurfaceError::Crease {
                    point: surface.point(at.x, at.y),
                    angle: before.angle(&after),
                });
            }
        }
        let [u, v] =
            Direction::BOTH.map(|way| knots_over(surface.knots(way), ranges[way as usize]));
        let (stations, weights) =
            ([Stations::like(&u?, 1), Stations::like(&v?, 1)], surface.denominator()?);
        let most = MOST_POINTS[0] + MOST_POINTS[1] * surface.points().len();
        let offset = |u: f64, v: f64| -> Result<(f64, Point3<f64>), SurfaceError> {
            self.progress.check()?;
            let at = Point2::new(u, v);
            let outward = if shell.faces()[face].is_reversed() { -height } else { height };
            let bend = surface
                .curvature(u, v)
                .map_or(0.0, |it| it.principal()[usize::from(outward > 0.0)]);
            if outward * bend < -1.0 - FOLDED && encloses(&mut pcurves.iter().copied(), at) {
                return Err(SurfaceError::TooThick {
                    point: surface.point(u, v),
                    radius: bend.abs().recip(),
                });
            }
            let weight = weights.as_ref().map_or(1.0, |weights| continued(weights, at)[0].x);
            Ok((weight, self.supports.raised(face, at, height)))
        };
        fit_surface_within(most, stations, self.accuracy, offset).map_err(|error| match error {
            SurfaceError::Cancelled(_) | SurfaceError::TooThick { .. } => error,
            _ => refusal("a face bends too tightly", place),
        })
    }
}

/// Knots for a spline over another range, beyond whose own domain it has two derivatives.
fn knots_over(knots: &KnotVector, [from, to]: [f64; 2]) -> Result<KnotVector, SurfaceError> {
    let (degree, (start, end)) = (knots.degree(), knots.domain());
    let clear = |t: f64| (to - from) * if t == start || t == end { SHORTEST_SPAN } else { ON_SIDE };
    let inner =
        knots.breaks().into_iter().filter(|&(t, _)| from + clear(t) < t && t < to - clear(t));
    let inner = inner.flat_map(|(t, count)| match t == start || t == end {
        true => repeat_n(t, degree.saturating_sub(2).max(usize::from(degree > 1))),
        false => repeat_n(t, count),
    });
    let all = repeat_n(from, degree + 1).chain(inner).chain(repeat_n(to, degree + 1));
    Ok(KnotVector::new(degree, all.collect())?)
}

impl AnalyticSurface {
    /// The surface at a height along its normal.
    fn offset(&self, height: f64) -> Result<Self, SurfaceError> {
        let mut moved = *self;
        match &mut moved {
            Self::Plane { placement } => {
                *placement = Placement::new(
                    placement.point(0.0, 0.0, height),
                    placement.z(),
                    placement.x(),
                )?;
            }
            Self::Cone { radius, half_angle, .. } => *radius += height / half_angle.cos(),
            Self::Cylinder { radius, .. }
            | Self::Sphere { radius, .. }
            | Self::Torus { minor_radius: radius, .. } => *radius += height,
        }
        Ok(moved)
    }
}
