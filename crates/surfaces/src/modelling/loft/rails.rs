//! The rails of a loft: lines across all its sections, through points that correspond.

use batten_mesh::Progress;
use rayon::prelude::*;

use super::contour::{Contour, SAME_POSITION};
use super::features::{Landmark, Pairing, landmarks, nearest_corners};
use super::link::Link;
use super::parallel::Offset;
use super::phase::Spectrum;
use super::strips::redrawn;
use crate::SurfaceError;

/// The knots of sections that are drawn alike are lined up if that twists them by no more than this.
const TO_KNOT: f64 = 0.02;

pub(super) struct Rail {
    /// Its position on each section.
    pub at: Vec<f64>,
    /// Whether a section has a corner or an end there, so that two faces meet.
    pub is_edge: bool,
}

/// What is known of how sections correspond, before their shapes are compared.
pub(super) struct Matching<'a> {
    pub contours: &'a [Contour],
    /// For each section but the last, pairs of positions on it and the next that must correspond.
    pub fixed: Vec<Vec<[f64; 2]>>,
    /// A section, and the positions on it at which guides need rails.
    pub guided: (usize, Vec<f64>),
    /// For each section but the last, whether the next is its offset.
    pub offsets: Vec<Option<Offset>>,
    pub drawn_alike: bool,
    /// Whether the loft returns to its first section.
    pub is_ring: bool,
    /// Whether the first and the last section are borders of the skin, where a face may end in a point.
    pub borders: [bool; 2],
}

impl Matching<'_> {
    /// The rails in order. For closed sections the last is the first again, a lap on.
    pub fn rails(&self, progress: &Progress) -> Result<Vec<Rail>, SurfaceError> {
        let (contours, closed) = (self.contours, self.contours[0].closed);
        let spectra: Vec<_> = contours.par_iter().filter(|_| closed).map(Spectrum::new).collect();
        let (mut rails, mut links) = (Vec::new(), Vec::new());
        let ends = if closed { Vec::new() } else { vec![0.0, 1.0] };
        let marks = |k: usize| {
            let guided = self.guided.1.iter().copied().filter(move |_| k == self.guided.0);
            corners(&contours[k]).chain(guided)
        };
        self.add(&mut rails, &links, ends.into_iter().chain(marks(0)));
        // Those of the last section that had any, as positions on the latest.
        let mut known = landmarks(&contours[0]);
        for (k, next) in contours.iter().enumerate().skip(1) {
            progress.check()?;
            let (own, edges) = (landmarks(next), rails.iter().filter(|rail| rail.is_edge));
            let edges: Vec<f64> = edges.map(|rail| rail.at[k - 1]).collect();
            let spectra = closed.then(|| [&spectra[k - 1], &spectra[k]]);
            let (link, pairs) = self.link(k, spectra, [&known, &own], &edges)?;
            self.add(&mut rails, &links, pairs.iter().map(|pair| pair[0]));
            for rail in &mut rails {
                let at = link.forward(rail.at[k - 1]);
                rail.at.push(next.joint_at(at).map_or(at, |(at, _)| at));
            }
            known.iter_mut().for_each(|mark| mark.at = link.forward(mark.at));
            known = if own.is_empty() { known } else { own };
            links.push(link);
            self.add(&mut rails, &links, pairs.iter().map(|pair| pair[1]).chain(marks(k)));
        }
        if rails.is_empty() {
            rails.push(self.seam(&links, &spectra));
        }
        Ok(self.in_order(rails))
    }

    /// The link from section `k` − 1 to `k`, and the pairs of it that need rails.
    fn link(
        &self,
        k: usize,
        spectra: Option<[&Spectrum; 2]>,
        landmarks: [&[Landmark]; 2],
        edges: &[f64],
    ) -> Result<(Link, Vec<[f64; 2]>), SurfaceError> {
        let sections = [&self.contours[k - 1], &self.contours[k]];
        let (closed, fixed) = (sections[0].closed, &self.fixed[k - 1]);
        let base = match spectra {
            Some([a, b]) if fixed.is_empty() => Link::shifted(a.shift_to(b)),
            _ => Link::through(fixed, closed).ok_or(SurfaceError::Section {
                index: k,
                problem: "meets the guides in another order than the one before",
            })?,
        };
        let may_fan = [k == 1 && self.borders[0], k + 1 == self.contours.len() && self.borders[1]];
        let (mut link, mut pairs) =
            match (Pairing { base: &base, fixed, closed, may_fan }.whole(landmarks), spectra) {
                (Some(link), _) => (link.clone(), link.pairs),
                (None, Some([a, b])) if fixed.is_empty() => {
                    let shift = base.forward(0.0);
                    let shift = a.lobe_shift_to(b, shift).unwrap_or(shift);
                    (Link::shifted(self.knot_shift(sections, shift).unwrap_or(shift)), Vec::new())
                }
                (None, _) => (base.clone(), base.pairs),
            };
        let refine = |link: &mut Link, pairs: &mut Vec<[f64; 2]>, more: Vec<[f64; 2]>| {
            if let Some(finer) = Link::through(&[more, pairs.clone()].concat(), closed) {
                (*pairs, *link) = (finer.pairs.clone(), finer);
            }
        };
        if let Some(offset) = &self.offsets[k - 1] {
            let facing = offset.pairs(sections, &link, &pairs)?;
            refine(&mut link, &mut pairs, facing);
        }
        let theirs: Vec<f64> = corners(sections[1]).collect();
        let nearest = nearest_corners(&link, &pairs, [edges, &theirs], closed);
        refine(&mut link, &mut pairs, nearest);
        Ok((link, pairs))
    }

    /// The shift near `shift` that takes every knot to a knot, which keeps the skin's net small.
    fn knot_shift(&self, [a, b]: [&Contour; 2], shift: f64) -> Option<f64> {
        let first = a.joints.first().filter(|_| self.drawn_alike)?.0;
        let twists = b.joints.iter().map(|joint| joint.0 - first - shift).map(|by| by - by.round());
        let lines_up =
            |by: &f64| a.joints.iter().all(|joint| b.joint_at(joint.0 + shift + by).is_some());
        let mut twists: Vec<f64> =
            twists.filter(|by| by.abs() <= TO_KNOT).filter(lines_up).collect();
        twists.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        match twists[..] {
            [a, b, ..] if b.abs() - a.abs() <= SAME_POSITION => None,
            _ => Some(shift + twists.first()?),
        }
    }

    /// Adds a rail through each of `positions` that has none, on the section that `links` lead to.
    fn add(&self, rails: &mut Vec<Rail>, links: &[Link], positions: impl Iterator<Item = f64>) {
        let closed = self.contours[0].closed;
        let place = |at: f64| if closed { at - (at + SAME_POSITION).floor() } else { at };
        let mut taken: Vec<f64> = rails.iter().map(|rail| place(rail.at[links.len()])).collect();
        taken.sort_by(f64::total_cmp);
        for position in positions {
            let next = taken.partition_point(|&at| at < place(position) - SAME_POSITION);
            if taken.get(next).is_none_or(|&at| at > place(position) + SAME_POSITION) {
                taken.insert(next, place(position));
                rails.push(Rail { at: self.traced_back(links, position), is_edge: false });
            }
        }
        for rail in rails.iter_mut().filter(|rail| !rail.is_edge) {
            let is_corner = |(contour, &at): (&Contour, &f64)| {
                contour.joint_at(at).is_some_and(|(_, joint)| joint.is_corner())
            };
            let is_end =
                !closed && rail.at.iter().all(|at| (at - at.round()).abs() <= SAME_POSITION);
            rail.is_edge = is_end || self.contours.iter().zip(&rail.at).any(is_corner);
        }
    }

    fn traced_back(&self, links: &[Link], position: f64) -> Vec<f64> {
        let snapped = |k: usize, at: f64| self.contours[k].joint_at(at).map_or(at, |(at, _)| at);
        let mut at = vec![snapped(links.len(), position); links.len() + 1];
        for (k, link) in links.iter().enumerate().rev() {
            at[k] = snapped(k, link.backward(at[k + 1]));
        }
        at
    }

    /// The one rail of closed sections that have no features.
    fn seam(&self, links: &[Link], spectra: &[Spectrum]) -> Rail {
        // A circle is drawn afresh from the rail, so it is another section that keeps its start.
        let keeper = self.contours.iter().position(|c| redrawn(&c.curve).is_none()).unwrap_or(0);
        let mut at = self.traced_back(&links[..keeper], 0.0);
        links[keeper..].iter().for_each(|link| at.push(link.forward(at[at.len() - 1])));
        if self.is_ring {
            // Carried round a ring that is not flat, it comes back turned; every gap takes a share.
            let (last, count) = (&spectra[links.len()], at.len() as f64);
            let shift = last.shift_to(&spectra[0]);
            let excess =
                at[links.len()] + last.lobe_shift_to(&spectra[0], shift).unwrap_or(shift) - at[0];
            at.iter_mut()
                .zip(0..)
                .for_each(|(at, k)| *at -= (excess - excess.round()) * f64::from(k) / count);
        }
        Rail { at, is_edge: false }
    }

    fn in_order(&self, mut rails: Vec<Rail>) -> Vec<Rail> {
        if !self.contours[0].closed {
            rails.sort_by(|a, b| a.mean().total_cmp(&b.mean()));
            return rails;
        }
        let first = rails.iter().find(|rail| rail.is_edge).unwrap_or(&rails[0]).mean();
        for rail in &mut rails {
            let lap = (rail.mean() - first).floor();
            rail.at.iter_mut().for_each(|at| *at -= lap);
        }
        rails.sort_by(|a, b| a.mean().total_cmp(&b.mean()));
        let again = rails[0].at.iter().map(|at| at + 1.0).collect();
        rails.push(Rail { at: again, is_edge: rails[0].is_edge });
        rails
    }
}

impl Rail {
    pub fn mean(&self) -> f64 {
        self.at.iter().sum::<f64>() / self.at.len() as f64
    }
}

fn corners(contour: &Contour) -> impl Iterator<Item = f64> {
    contour.joints.iter().filter(|(_, joint)| joint.is_corner()).map(|joint| joint.0)
}
