//! B-splines that stand in for the limit surface at irregular vertices.
//!
//! ```text
//!   ┌─┬─┬───┬───────┐     Toward such a vertex the limit is rings of polynomials, each half as
//!   │ │ │   │       │     wide as the last. A B-spline with the knots ½, ¼, ⅛ … holds them all
//!   ├─┼─┼───┼───────┤     exactly, down to the corner cell. Only one control point acts on that
//!   ├─┼─┼───┼───────┤     cell alone, and it goes to the limit of the vertex (Peters, "Patching
//!   ●─┴─┴───┴───────┘     Catmull–Clark meshes").
//! ```
//!
//! Neighbouring caps then share their side, and their tangent planes too except in the corner
//! cell. Making that cell's side flat closes the rest of the jump, at any valence.

use std::sync::OnceLock;

use batten_curves::KnotVector;
use batten_mesh::{HalfEdgeId, Progress, VertexId};
use nalgebra::Vector3;
use rayon::prelude::*;

use super::axis::{Axis, control_points, dyadic_breaks};
use super::layout::Layout;
use crate::adaptive::{Evaluator, MAX_DEPTH};
use crate::error::{Result, SubdivisionError};
use crate::quads::child_quad;
use crate::schemes::approximating::Rule;
use crate::sites::{Site, blend, grid};
use crate::star::Star;

type Vector = Vector3<f64>;

/// Rings inside the corner cell that the distance is bounded on. The distance peaks in them,
/// since it is zero at the vertex.
const INNER_RINGS: u32 = 4;
/// The most halvings in a cap: the evaluator must reach the inner rings and the sites within the last.
/// It also keeps the knots further apart than a CAD kernel's parametric resolution of 1e-9.
const MAX_HALVINGS: u32 = MAX_DEPTH - INNER_RINGS - 2;
/// No vertex comes closer by more than this with one halving.
const BEST_GAIN: f64 = 4.0;

/// What a corner of one of the layout's quads asks of its face.
#[derive(Clone, Default)]
pub(super) struct Corner {
    /// The quad needs the knots ½, ¼ … toward the corner: this many.
    pub halvings: u32,
    /// The quarter of the quad at the corner, if no B-spline equals it.
    pub cap: Option<Cap>,
    /// The distance of the cap from the limit surface.
    pub distance: f64,
    /// Whether the limit surface comes to a point, with no tangent plane.
    pub is_pointed: bool,
}

/// A B-spline with the same knots both ways.
#[derive(Clone)]
pub(super) struct Cap {
    knots: KnotVector,
    net: Vec<Vector>,
}

impl Cap {
    pub fn sample(&self, sites: [&[Site]; 2], out: &mut [Vector]) {
        let (knots, width) = (&self.knots, self.knots.point_count());
        let shares = |t: f64| {
            let (span, mut weights) = (knots.span(t), [0.0; 4]);
            let first = (span - knots.degree()).min(width - weights.len());
            knots.basis(span, t, 0, &mut weights[span - knots.degree() - first..]);
            (first, weights)
        };
        blend((&self.net, width, Vector::zeros()), shares, sites, out);
    }
}

/// The axes for caps of so many halvings: their own, and that of the rings on which they are
/// compared with the limit surface. Each is made when first needed.
struct Axes {
    degree: usize,
    known: [OnceLock<[Axis; 2]>; MAX_HALVINGS as usize + 1],
}

impl Axes {
    fn get(&self, halvings: u32) -> &[Axis; 2] {
        self.known[halvings as usize].get_or_init(|| {
            let own = Axis::past_first_span(self.degree, dyadic_breaks(halvings, 0));
            let altered = dyadic_breaks(halvings + INNER_RINGS, halvings - self.degree as u32);
            [own, Axis::bezier(self.degree, altered)]
        })
    }
}

/// The corner at each half-edge of the layout. It advances `progress` by the layout's vertices.
pub(super) fn corners(layout: &Layout, tolerance: f64, progress: &Progress) -> Result<Vec<Corner>> {
    let axes = Axes { degree: layout.quarters.basis.degree(), known: Default::default() };
    let at_vertex = |vertex| {
        progress.advance(1)?;
        let (star, mut corners) = (Star::of(&layout.quads, vertex), Vec::new());
        for fan in
            star.sectors().filter(|fan| fan.iter().any(|&h| layout.is_kept(layout.quads.face(h))))
        {
            if !star.is_regular(fan) {
                let caps = Sector::new(layout, &star, fan)?.within(tolerance, &axes, progress)?;
                corners.extend(fan.iter().copied().zip(caps));
            } else if star.semi_sharp_levels > 0 {
                let corner = Corner { halvings: star.semi_sharp_levels, ..Corner::default() };
                corners.extend(fan.iter().map(|&h| (h, corner.clone())));
            }
        }
        Ok(corners)
    };
    let found: Vec<Result<_>> = (0..layout.quads.vertices().len())
        .into_par_iter()
        .map(VertexId::new)
        .map(at_vertex)
        .collect();
    let mut corners = vec![Corner::default(); layout.quads.half_edges().len()];
    for found in found {
        found?.into_iter().for_each(|(h, corner)| corners[h] = corner);
    }
    Ok(corners)
}

/// The quads at an irregular vertex between two infinitely sharp creases, or all the way round.
struct Sector<'a> {
    layout: &'a Layout,
    star: &'a Star<'a>,
    fan: &'a [HalfEdgeId],
    evaluator: Evaluator<'a>,
    /// The limit of the vertex.
    centre: Vector,
    degree: usize,
}

impl<'a> Sector<'a> {
    fn new(layout: &'a Layout, star: &'a Star, fan: &'a [HalfEdgeId]) -> Result<Self> {
        let mut evaluator = Evaluator::new(&layout.quarters);
        let (mut centre, corner) = ([Vector::zeros()], [Site { at: 0.0, offset: 0 }]);
        evaluator.sample(child_quad(fan[0]), [&corner; 2], &mut centre)?;
        Ok(Self {
            layout,
            star,
            fan,
            evaluator,
            centre: centre[0],
            degree: layout.quarters.basis.degree(),
        })
    }

    fn within(mut self, tolerance: f64, axes: &Axes, progress: &Progress) -> Result<Vec<Corner>> {
        // The flattening reaches across degree + 1 spans, which must lie within the cap.
        let mut halvings = (self.degree as u32).max(self.star.semi_sharp_levels);
        loop {
            progress.check()?;
            let enough = if halvings == MAX_HALVINGS { f64::INFINITY } else { tolerance };
            let corners = self.corners(halvings, axes, enough)?;
            let distance = corners.iter().map(|corner| corner.distance).fold(0.0, f64::max);
            if distance <= tolerance {
                return Ok(corners);
            }
            if halvings == MAX_HALVINGS {
                let near = (self.layout.centre + self.centre).into();
                return Err(SubdivisionError::ToleranceOutOfReach { tolerance, distance, near });
            }
            let more = ((distance / tolerance).log(BEST_GAIN) as u32).clamp(1, MAX_HALVINGS);
            halvings = (halvings + more).min(MAX_HALVINGS);
        }
    }

    /// The corners in order, up to the first whose distance is more than `enough`.
    fn corners(&mut self, halvings: u32, axes: &Axes, enough: f64) -> Result<Vec<Corner>> {
        let ([axis, altered], fan) = (axes.get(halvings), self.fan);
        let nets = fan.iter().map(|&h| Ok(control_points([axis; 2], &self.limit(h, axis)?)));
        let mut nets = nets.collect::<Result<Vec<_>>>()?;
        self.make_smooth(&mut nets, axis.point_count());
        let ([us, vs], mut corners) = (grid(altered.sites(), altered.sites()), Vec::new());
        for (&h, net) in fan.iter().zip(nets) {
            let (cap, mut gaps) = (Cap { knots: axis.knots()?, net }, self.limit(h, altered)?);
            let mut own = vec![Vector::zeros(); gaps.len()];
            cap.sample([&us, &vs], &mut own);
            gaps.iter_mut().zip(own).for_each(|(gap, own)| *gap -= own);
            let gaps = control_points([altered; 2], &gaps);
            let distance = gaps.iter().map(Vector::norm_squared).fold(0.0, f64::max).sqrt();
            let is_pointed = self.star.rule == Rule::Corner;
            corners.push(Corner { halvings: halvings + 1, cap: Some(cap), distance, is_pointed });
            if distance > enough {
                break;
            }
        }
        Ok(corners)
    }

    /// The limit surface at all pairs of sites, in the quarter at `h`.
    fn limit(&mut self, h: HalfEdgeId, axis: &Axis) -> Result<Vec<Vector>> {
        let [us, vs] = grid(axis.sites(), axis.sites());
        let mut samples = vec![Vector::zeros(); us.len() * vs.len()];
        self.evaluator.sample(child_quad(h), [&us, &vs], &mut samples)?;
        samples[0] = self.centre;
        Ok(samples)
    }

    /// Gives the nets, of `width` points a row, one tangent plane along each smooth side.
    fn make_smooth(&self, nets: &mut [Vec<Vector>], width: usize) {
        let quads = &self.layout.quads;
        let along_crease = match self.star.rule {
            Rule::Corner => return,
            Rule::Crease(_) => (nets[0][1] - self.centre).try_normalize(0.0),
            Rule::Smooth if nets.len() == 2 && !quads.is_infinitely_sharp(self.fan[0]) => {
                // Both sides of a vertex of valence 2 start toward one point, and would fold there.
                let start = nets[0][1];
                return nets.iter_mut().for_each(|net| net[0] = start);
            }
            Rule::Smooth => None,
        };
        let area = |net: &Vec<Vector>| (net[width + 1] - self.centre).cross(&(net[width] - net[1]));
        let normal: Vector = nets.iter().map(area).sum();
        // A plane through the crease's tangent leaves the crease, and so the far side, untouched.
        let normal = along_crease.map_or(normal, |along| normal - along * along.dot(&normal));
        let Some(normal) = normal.try_normalize(0.0) else { return };
        for (net, &h) in nets.iter_mut().zip(self.fan) {
            let sides = [(h, [1, width]), (quads.previous(h), [width, 1])];
            for (_, [along, inward]) in
                sides.into_iter().filter(|side| !quads.is_infinitely_sharp(side.0))
            {
                for index in (0..=self.degree).flat_map(|i| [i * along, i * along + inward]) {
                    let height = normal.dot(&(net[index] - self.centre));
                    net[index] -= normal * height;
                }
            }
        }
    }
}
