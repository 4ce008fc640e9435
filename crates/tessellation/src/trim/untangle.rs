//! Divides edges further where a face is thinner than their chords are coarse, and clips ears where
//! it is thinner than its gaps.

use batten_curves::Bounds;
use nalgebra::{Point3, Vector2};
use rayon::prelude::*;

use super::Outline;
use super::region::Tangle;
use crate::Result;
use crate::error::collect_in_order;
use crate::marks::Mark;
use crate::smooth::Smooth;

/// Each round quarters the error of the chords that cross, so this many reach rounding.
const MOST_ROUNDS: usize = 32;
/// Untangling may add this many segments to a face, and as many again as it began with. If that is
/// not enough, the loops themselves touch.
const MOST_ADDED: usize = 2048;
/// A cut nearer than this share to a segment's end would not help.
const NEAR_END: f64 = 0.02;
/// The thickest ear, in the face's widest gaps.
const EAR_GAPS: f64 = 4.0;
/// Crossings that outlast this many rounds are taken to be real, though the face has no gap.
const PATIENT_ROUNDS: usize = 12;

/// The outlines of the trimmed `faces`, once none is tangled. Until then `edges` gain marks, and
/// `changed` is told of each edge that did.
pub(crate) fn untangle(
    smooth: &Smooth,
    faces: &[usize],
    (edges, positions): (&mut [Vec<Mark>], &mut Vec<Point3<f64>>),
    outline: impl Fn(usize, &[Vec<Mark>]) -> Result<Outline> + Sync,
    mut changed: impl FnMut(usize, &mut Vec<Mark>, &mut Vec<Point3<f64>>) -> Result<()>,
) -> Result<Vec<Outline>> {
    let mut allowed = vec![None; faces.len()];
    for round in 1.. {
        let found = collect_in_order(faces.par_iter().map(|&face| {
            let outline = outline(face, edges)?;
            let Err(tangle) = outline.region() else { return Ok((None, outline)) };
            Ok(match clipped(smooth, face, (&outline, &tangle), positions, round) {
                Some(clipped) => (None, clipped),
                None => (Some(cuts(&outline, tangle)), outline),
            })
        }))?;
        if found.iter().all(|(cuts, _)| cuts.is_none()) {
            return Ok(found.into_iter().map(|(_, outline)| outline).collect());
        }
        let mut all = Vec::new();
        for ((&face, allowed), (cuts, outline)) in faces.iter().zip(&mut allowed).zip(found) {
            let Some(cuts) = cuts else { continue };
            let allowed = *allowed.get_or_insert(2 * outline.next.len() + MOST_ADDED);
            if round > MOST_ROUNDS || outline.next.len() > allowed {
                let node = cuts.first().map_or(0, |cut| cut.0);
                return Err(smooth.degenerate(face, outline.nodes[node].uv));
            }
            all.extend(cuts.into_iter().filter_map(|(node, share)| {
                let (edge, [from, to]) = outline.nodes[node].on_edge?;
                Some((edge, from + (to - from) * share))
            }));
        }
        all.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for cuts in all.chunk_by(|a, b| a.0 == b.0) {
            let (edge, mut marks) = (cuts[0].0, Vec::<Mark>::new());
            let (curve, mut cuts) =
                (smooth.shell.edges()[edge].curve(), cuts.iter().map(|cut| cut.1).peekable());
            for &mark in &edges[edge] {
                let room = marks.last().map_or(0.0, |last| 0.5 * NEAR_END * (mark.at - last.at));
                while let Some(at) = cuts.next_if(|&at| at < mark.at) {
                    if marks.last().is_some_and(|last| at - last.at > room) {
                        marks.push(Mark { at, vertex: positions.len() as u32 });
                        positions.push(curve.point(at));
                    }
                }
                marks.push(mark);
            }
            changed(edge, &mut marks, positions)?;
            edges[edge] = marks;
        }
    }
    unreachable!("the rounds are limited")
}

/// The outline with its tangle clipped off, if that lies within the face's gaps.
fn clipped(
    smooth: &Smooth,
    face: usize,
    (outline, tangle): (&Outline, &Tangle),
    positions: &[Point3<f64>],
    round: usize,
) -> Option<Outline> {
    let surface = smooth.surface(face);
    let gaps = EAR_GAPS * outline.gap(surface, positions).width;
    let resolution = Bounds::from(surface.control_bounds()).resolution();
    outline.all_ears(surface, gaps + resolution).or_else(|| {
        let Tangle::Crossings(pairs) = tangle else { return None };
        let thickest = if round > PATIENT_ROUNDS { gaps + resolution } else { gaps };
        outline.without_crossings(pairs.clone(), surface, thickest)
    })
}

/// Where to cut the outline's segments: each by its first node, and a share of its length.
fn cuts(outline: &Outline, tangle: Tangle) -> Vec<(usize, f64)> {
    let Tangle::Crossings(pairs) = tangle else {
        return (0..outline.next.len()).map(|node| (node, 0.5)).collect();
    };
    let ends =
        |node: usize| [node, outline.next[node]].map(|node| Vector2::from(outline.nodes[node].uv));
    let mut cuts = Vec::new();
    for [a, b] in pairs {
        // Towards a cusp, halving never ends. Chords of two close curves keep their order once
        // they start and end side by side.
        let before = cuts.len();
        for (own, other) in [(a, b), (b, a)] {
            let [from, to] = ends(own);
            let shares =
                ends(other).map(|end| (end - from).dot(&(to - from)) / (to - from).norm_squared());
            let inside =
                shares.into_iter().filter(|share| (NEAR_END..1.0 - NEAR_END).contains(share));
            cuts.extend(inside.map(|share| (own, share)));
        }
        if cuts.len() == before {
            cuts.extend([(a, 0.5), (b, 0.5)]);
        }
    }
    cuts
}
