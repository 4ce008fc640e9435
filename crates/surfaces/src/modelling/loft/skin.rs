//! From the sections of a loft and its options to its faces.

use std::ops::Range;

use batten_curves::{CurveError, NurbsCurve};
use batten_mesh::Progress;
use nalgebra::Point3;
use rayon::prelude::*;

use super::contour::{Contour, SAME_POSITION};
use super::guides::{Correction, Guide};
use super::orient::{self, Rib};
use super::parallel::Offset;
use super::rails::{Matching, Rail};
use super::strips::{Strip, same_knots};
use super::tangents::{End, Steering};
use super::{Loft, LoftTangent, Series, measure};
use crate::fit::{Blend, EndTangents};
use crate::modelling::profile::is_point;
use crate::modelling::walls::{Walls, wall_shell};
use crate::{Direction, NurbsSurface, Shell, SurfaceError};

/// About this many points on each section stand for it when v is laid out.
const SAMPLES: f64 = 128.0;

pub(super) struct Skin<'a> {
    options: &'a Loft,
    progress: &'a Progress,
    /// The sections that are curves, and the curves beyond the ends that tangents continue.
    contours: Vec<Contour>,
    tips: [Option<Point3<f64>>; 2],
    /// Whether there is such a curve at each end.
    beyond: [bool; 2],
    guides: Vec<Guide>,
    rails: Vec<Rail>,
}

impl<'a> Skin<'a> {
    pub fn new(
        Series { mut ribs, tips }: Series,
        options: &'a Loft,
        progress: &'a Progress,
    ) -> Result<Self, SurfaceError> {
        let is_ring = options.spacing.closed;
        if is_ring && !(options.tangents == [None, None] && options.guides.is_empty()) {
            return Err(SurfaceError::Undefined("a closed loft takes neither tangents nor guides"));
        }
        let (closed, mut beyond) = (ribs[0].is_closed(), [false; 2]);
        for (end, tangent) in options.tangents.iter().enumerate() {
            if let Some(LoftTangent::Continuing(curve)) = tangent {
                let rib = (!is_point(curve)).then(|| Rib::new(curve.clamped())).transpose()?;
                let rib = rib.filter(|rib| rib.is_closed() == closed && tips[end].is_none());
                let rib = rib.ok_or(SurfaceError::Undefined(
                    "a section beyond an end must be open or closed like the curve at that end",
                ))?;
                ribs.insert(end * ribs.len(), rib);
                beyond[end] = true;
            }
        }
        progress.announce(ribs.len());
        if options.aligned {
            orient::run_alike(&mut ribs);
        }
        orient::face_outward(&mut ribs, tips);

        let contours: Vec<_> =
            ribs.into_par_iter().map(|rib| Contour::new(rib.curve, closed)).collect();
        let contours = contours.into_iter().collect::<Result<Vec<_>, _>>()?;
        let drawn_alike = measure::are_drawn_alike(&contours)?;
        let offset = |pair: &[Contour]| Offset::between([&pair[0], &pair[1]]);
        let offsets =
            contours.windows(2).map(|pair| (!drawn_alike).then(|| offset(pair)).flatten());
        let offsets = offsets.collect();
        let by_parameter = drawn_alike || measure::run_evenly(&contours)?;
        let measured = |contour: Contour| {
            progress.advance(1)?;
            Ok(contour.measured(by_parameter)?)
        };
        let contours: Vec<_> = contours.into_par_iter().map(measured).collect();
        let contours = contours.into_iter().collect::<Result<Vec<_>, SurfaceError>>()?;

        let mut skin = Self {
            options,
            progress,
            contours,
            tips,
            beyond,
            guides: Vec::new(),
            rails: Vec::new(),
        };
        for (index, curve) in options.guides.iter().enumerate() {
            let guide = Guide::new(index, curve, &skin.contours[skin.own_contours()], tips)?;
            skin.guides.push(guide);
        }
        let fixed = (1..skin.contours.len()).map(|k| skin.fixed_pairs(k)).collect();
        let borders = tips.map(|tip| tip.is_none() && !is_ring);
        let guided =
            (skin.own_contours().start, skin.guides.iter().map(|g| g.crossings[0]).collect());
        let contours = &skin.contours;
        skin.rails = Matching { contours, fixed, guided, offsets, drawn_alike, is_ring, borders }
            .rails(progress)?;
        Ok(skin)
    }

    /// The contours that are sections.
    fn own_contours(&self) -> Range<usize> {
        usize::from(self.beyond[0])..self.contours.len() - usize::from(self.beyond[1])
    }

    /// The positions on contours `k` − 1 and `k` that the caller has matched.
    fn fixed_pairs(&self, k: usize) -> Vec<[f64; 2]> {
        let (own, [a, b]) = (self.own_contours(), [&self.contours[k - 1], &self.contours[k]]);
        let mut pairs = Vec::new();
        if !self.options.aligned {
            pairs.push([a.start(), b.start()]);
            if same_knots(&a.curve, &b.curve) && a.start() == 0.0 && b.start() == 0.0 {
                let (ours, theirs) = (a.curve.knots().breaks(), b.curve.knots().breaks());
                let joints = ours.iter().zip(theirs).filter(|(ours, _)| ours.1 >= a.curve.degree());
                pairs.extend(
                    joints.map(|(ours, theirs)| [a.position(ours.0), b.position(theirs.0)]),
                );
            }
        }
        if own.start < k && k < own.end {
            let crossings = |guide: &Guide| [k - 1, k].map(|k| guide.crossings[k - own.start]);
            pairs.extend(self.guides.iter().map(crossings));
        }
        // All in the lap that starts at the first pair.
        if let Some(first) = pairs.first().copied().filter(|_| a.closed) {
            let after = |at: f64, first: f64| at - (at - first + SAME_POSITION).floor();
            pairs.iter_mut().for_each(|pair| *pair = [0, 1].map(|k| after(pair[k], first[k])));
        }
        pairs
    }

    /// A row for each tip and contour, from one for each contour.
    fn with_tips(&self, rows: impl Iterator<Item = Vec<Point3<f64>>>) -> Vec<Vec<Point3<f64>>> {
        let mut rows: Vec<_> = rows.collect();
        for (end, tip) in self.tips.iter().enumerate() {
            if let Some(tip) = tip {
                rows.insert(end * rows.len(), vec![*tip; rows[0].len()]);
            }
        }
        rows
    }

    /// Matching points on all contours, about evenly spread.
    fn samples(&self) -> Vec<Vec<Point3<f64>>> {
        let row = |(k, contour): (usize, &Contour)| {
            let points = self.rails.windows(2).flat_map(|pair| {
                let count =
                    ((pair[1].mean() - pair[0].mean() - SAME_POSITION) * SAMPLES).ceil().max(1.0);
                let (from, to) = (pair[0].at[k], pair[1].at[k]);
                (0..count as usize)
                    .map(move |i| contour.point(from + (to - from) * (i as f64 + 0.5) / count))
            });
            points.collect()
        };
        self.with_tips(self.contours.iter().enumerate().map(row))
    }

    pub fn shell(&self) -> Result<Shell, SurfaceError> {
        let samples = self.samples();
        let own = usize::from(self.beyond[0])..samples.len() - usize::from(self.beyond[1]);
        let steering = |end: usize| {
            let ([own, inner], contour) = match end {
                0 => ([own.start, own.start + 1], self.own_contours().start),
                _ => ([own.end - 1, own.end - 2], self.own_contours().end - 1),
            };
            let place = End {
                own,
                inner,
                is_tip: self.tips[end].is_some(),
                normal: self.contours[contour].normal,
            };
            self.options.tangents[end]
                .as_ref()
                .map(|tangent| Steering::new(tangent, &place, &samples))
                .transpose()
        };
        if own.len() < 2 {
            return Err(CurveError::TooFew { what: "sections", needed: 3, found: own.len() }.into());
        }
        let steerings = [steering(0)?, steering(1)?];
        let tangents = |rows: &[Vec<Point3<f64>>]| -> EndTangents {
            steerings.each_ref().map(|end| end.as_ref().map(|end| end.derivatives(rows)))
        };
        let mut blend = Blend::across(
            "sections",
            &samples[own.clone()],
            &tangents(&samples),
            &self.options.spacing,
        )?;
        if !self.guides.is_empty() {
            let (first, last) = (blend.parameters[0], blend.parameters[own.len() - 1]);
            blend.parameters.iter_mut().for_each(|v| *v = (*v - first) / (last - first));
        }
        let columns = |rows: Vec<Vec<Point3<f64>>>| {
            let rows = self.with_tips(rows.into_iter());
            blend.columns(&rows[own.clone()], &tangents(&rows))
        };
        let correction = self.correction(columns, &blend.parameters)?;

        let edges = (0..self.rails.len()).filter(|&k| self.rails[k].is_edge);
        let mut edges: Vec<usize> =
            [0].into_iter().chain(edges).chain([self.rails.len() - 1]).collect();
        edges.dedup();
        let mut strips = Vec::new();
        self.progress.announce(edges.len() - 1);
        for pair in edges.windows(2) {
            let strip = Strip { contours: &self.contours, rails: &self.rails[pair[0]..=pair[1]] };
            let mut curves = match &correction {
                Some(correction) => strip.fitted(self.progress, |at| correction.weights(at))?,
                None => {
                    strip.exact()?.map_or_else(|| strip.fitted(self.progress, |_| vec![]), Ok)?
                }
            };
            let weights = curves.split_off(self.contours.len());
            let mut columns =
                columns(curves.iter().map(|curve| curve.points().to_vec()).collect())?;
            if let Some(correction) = &correction {
                columns = correction.applied(&columns, &weights)?;
            }
            strips.push(NurbsSurface::from_rails(&curves[0], &columns)?);
            self.progress.advance(1)?;
        }
        wall_shell(vec![self.walls(strips, &blend.parameters)?])
    }

    /// The strips as walls. A ruled loft has a crease, and so an edge, at each of `sections`.
    fn walls(&self, strips: Vec<NurbsSurface>, sections: &[f64]) -> Result<Walls, SurfaceError> {
        if self.options.spacing.degree > 1 {
            return Ok(Walls::of_one_leg(strips, Direction::U));
        }
        let surfaces = sections.windows(2).flat_map(|gap| {
            strips.iter().map(|strip| strip.segment(Direction::V, gap[0], gap[1]).map(Some))
        });
        let surfaces = surfaces.collect::<Result<_, _>>()?;
        Ok(Walls { surfaces, pieces: strips.len(), along: Direction::U })
    }

    /// What the guides do to the skin whose `columns` pass through rows of points on the contours.
    fn correction(
        &self,
        columns: impl Fn(Vec<Vec<Point3<f64>>>) -> Result<Vec<NurbsCurve<3>>, CurveError>,
        parameters: &[f64],
    ) -> Result<Option<Correction>, SurfaceError> {
        if self.guides.is_empty() {
            return Ok(None);
        }
        let first = self.own_contours().start;
        let crossings = |guide: &Guide| {
            let gap = |rail: &Rail| {
                let apart = |(at, crossing): (&f64, &f64)| match at - crossing {
                    apart if self.contours[0].closed => (apart - apart.round()).abs(),
                    apart => apart.abs(),
                };
                rail.at[first..].iter().zip(&guide.crossings).map(apart).sum::<f64>()
            };
            let rail = self
                .rails
                .iter()
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
                .unwrap_or(&self.rails[0]);
            self.contours.iter().zip(&rail.at).map(|(contour, &at)| contour.point(at)).collect()
        };
        let crossings: Vec<Vec<_>> = self.guides.iter().map(crossings).collect();
        let row = |k: usize| crossings.iter().map(|points| points[k]).collect();
        let rails = columns((0..self.contours.len()).map(row).collect())?;
        Correction::new(&self.guides, &crossings, &rails, parameters).map(Some)
    }
}
