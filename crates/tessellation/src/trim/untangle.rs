//! Divides edges further where a face is thinner than their chords are coarse, and clips ears where
//! it is thinner than its gaps.

use batten_curves::Bounds;
use batten_surfaces::Coedge;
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
/// A place within this share of its length from a segment is on it.
const ON_SEGMENT: f64 = 1e-8;
/// No cut leaves a segment shorter than this share of the shell's resolution.
const SHORTEST_SEGMENT: f64 = 0.1;
/// The thickest ear, in the face's widest gaps.
const EAR_GAPS: f64 = 4.0;
/// The rounds that try ears so thin. A try that fails costs many triangulations.
const CLIPPING_ROUNDS: [usize; 5] = [1, 2, 3, 4, 6];
/// A tangle that outlasts this many rounds is taken to be real. It is clipped all the same if it is
/// thinner than one of these shares of the shell's size, the least that will do.
const PATIENT_ROUNDS: usize = 12;
const OVERLAPS: [f64; 3] = [1e-6, 3e-5, 1e-3];

/// The outlines of the trimmed `faces`, once none is tangled. Until then `edges` gain marks, and
/// `changed` is told of each edge that did.
pub(crate) fn untangle(
    smooth: &Smooth,
    faces: &[usize],
    (edges, positions): (&mut [Vec<Mark>], &mut Vec<Point3<f64>>),
    outline: impl Fn(usize, &[Vec<Mark>]) -> Result<Outline> + Sync,
    mut changed: impl FnMut(usize, &mut Vec<Mark>, &mut Vec<Point3<f64>>) -> Result<()>,
) -> Result<Vec<Outline>> {
    let size = Bounds::from(smooth.shell.control_bounds()).diagonal();
    let shortest = SHORTEST_SEGMENT * smooth.shell.resolution();
    // For each face: its outline while that is sound, and its count of segments at first.
    let (mut sound, mut firsts) = (vec![None; faces.len()], vec![usize::MAX; faces.len()]);
    for round in 1usize.. {
        let due: Vec<usize> = (0..faces.len()).filter(|&k| sound[k].is_none()).collect();
        let found = collect_in_order(due.par_iter().map(|&k| {
            let (outline, surface) = (outline(faces[k], edges)?, smooth.surface(faces[k]));
            let kept = outline.region().map(|region| outline.kept.keep(region));
            let Err(tangle) = kept else { return Ok((None, outline)) };
            let count = outline.next.len();
            let is_spent = round > MOST_ROUNDS || count > 2 * firsts[k].min(count) + MOST_ADDED;
            let gaps = EAR_GAPS * outline.gap(surface, positions).width;
            let within = |thickest: f64| outline.clipped(surface, gaps + thickest);
            let clipped = if is_spent || round.is_multiple_of(PATIENT_ROUNDS) {
                OVERLAPS.into_iter().find_map(|share| within(share * size))
            } else {
                let resolution = if round > 2 { smooth.shell.resolution() } else { 0.0 };
                CLIPPING_ROUNDS.contains(&round).then(|| within(resolution)).flatten()
            };
            match clipped {
                Some(clipped) => Ok((None, clipped)),
                None if is_spent => {
                    let node = cuts(&outline, tangle).first().map_or(0, |cut| cut.0);
                    Err(smooth.degenerate(faces[k], outline.nodes[node].uv))
                }
                None => Ok((Some(cuts(&outline, tangle)), outline)),
            }
        }))?;
        let mut all = Vec::new();
        for (k, (cuts, outline)) in due.into_iter().zip(found) {
            firsts[k] = firsts[k].min(outline.next.len());
            let Some(cuts) = cuts else {
                sound[k] = Some(outline);
                continue;
            };
            all.extend(cuts.into_iter().filter_map(|(node, share)| {
                let (edge, [from, to]) = outline.nodes[node].on_edge?;
                Some((edge, from + (to - from) * share))
            }));
        }
        if sound.iter().all(Option::is_some) {
            return Ok(sound.into_iter().flatten().collect());
        }
        all.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for cuts in all.chunk_by(|a, b| a.0 == b.0) {
            let (edge, mut marks) = (cuts[0].0, Vec::<Mark>::new());
            let (curve, mut cuts) =
                (smooth.shell.edges()[edge].curve(), cuts.iter().map(|cut| cut.1).peekable());
            for &mark in &edges[edge] {
                let room = marks.last().map_or(0.0, |last| 0.5 * NEAR_END * (mark.at - last.at));
                while let Some(at) = cuts.next_if(|&at| at < mark.at) {
                    let point = curve.point(at);
                    let is_apart = |other: &Mark| (curve.point(other.at) - point).norm() > shortest;
                    let has_room = |last: &Mark| at - last.at > room && is_apart(last);
                    if marks.last().is_some_and(has_room) && is_apart(&mark) {
                        marks.push(Mark { at, vertex: positions.len() as u32 });
                        positions.push(point);
                    }
                }
                marks.push(mark);
            }
            changed(edge, &mut marks, positions)?;
            edges[edge] = marks;
        }
        let is_cut = |edge: usize| all.binary_search_by_key(&edge, |cut| cut.0).is_ok();
        for (outline, &face) in sound.iter_mut().zip(faces) {
            outline.take_if(|_| {
                smooth.shell.boundaries()[face].iter().filter_map(Coedge::edge).any(is_cut)
            });
        }
    }
    unreachable!("the rounds are limited")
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
        let (before, each_way) = (cuts.len(), [(a, b), (b, a)]);
        for (own, other) in each_way {
            let shares = ends(other).into_iter().flat_map(|end| shares_beside(ends(own), end));
            cuts.extend(shares.map(|share| (own, share)));
        }
        if cuts.len() == before {
            cuts.extend([(a, 0.5), (b, 0.5)]);
        }
        // Where two loops touch, closing in on the place leaves an ear thin enough to clip.
        for (own, other) in each_way {
            let [from, to] = ends(own);
            let is_near = |end: Vector2<f64>| {
                ends(other).iter().any(|it| (it - end).norm() < NEAR_END * (to - from).norm())
            };
            match [from, to].map(is_near) {
                [true, false] => cuts.push((own, NEAR_END)),
                [false, true] => cuts.push((own, 1.0 - NEAR_END)),
                _ => {}
            }
        }
    }
    cuts
}

/// Where to cut a segment beside a place. If the place is on it, the cuts go on either side, since
/// two nodes in one place would leave a triangle with no area.
fn shares_beside([from, to]: [Vector2<f64>; 2], place: Vector2<f64>) -> Vec<f64> {
    let (along, offset) = (to - from, place - from);
    let [share, aside] =
        [along.dot(&offset), along.perp(&offset)].map(|x| x / along.norm_squared());
    if !(NEAR_END..1.0 - NEAR_END).contains(&share) {
        Vec::new()
    } else if aside.abs() > ON_SEGMENT {
        vec![share]
    } else {
        vec![share - NEAR_END / 2.0, share + NEAR_END / 2.0]
    }
}
