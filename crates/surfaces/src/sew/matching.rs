//! Which free edges are the same curve.

use batten_curves::{Bounds, BoxTree};
use batten_mesh::Progress;
use nalgebra::Vector3;
use rayon::prelude::*;

use crate::shell::{Agreement, BATCH, DisjointSets, Draft, Merges, uses_in};
use crate::{Coedge, Face, SurfaceError};

/// Two edges that agree, the earlier first.
struct Match {
    edges: [usize; 2],
    forward: bool,
    agreement: Agreement,
}

/// The joins of `free` edges that are `within` a distance of each other. At the resolution, all
/// that coincide become one, as do their ends. Beyond it each edge takes its best partner alone.
pub(super) fn matches(
    draft: &Draft,
    free: &[usize],
    within: f64,
    progress: &Progress,
) -> Result<Merges, SurfaceError> {
    let (exact, mut merges) = (within <= draft.resolution, Merges::new(draft));
    let clusters = clusters(draft, free, within);
    if exact {
        merges.vertices = clusters.clone();
    }
    let clusters = clusters.into_sets();
    let ends = |edge: usize| draft.edges[edge].vertices.map(|vertex| clusters[vertex]);
    let key = |&edge: &usize| (ends(edge)[0].min(ends(edge)[1]), ends(edge)[0].max(ends(edge)[1]));
    let mut order: Vec<_> = free.iter().map(|edge| (key(edge), *edge)).collect();
    order.par_sort_unstable();

    let mut users = vec![None; if exact { 0 } else { draft.edges.len() }];
    for (edge, face, coedge) in uses_in(&draft.boundaries).filter(|_| !exact) {
        users[edge] = Some((face, coedge));
    }
    let compare = |a: usize, b: usize| {
        if !exact
            && let (Some((face, first)), Some((other, second))) = (users[a], users[b])
            && face == other
            && !may_join(&draft.faces[face], [first, second], within)
        {
            return None;
        }
        let ways =
            [true, false].into_iter().filter(|&way| ends(a)[0] == ends(b)[usize::from(!way)]);
        let [first, second] = [a, b].map(|edge| &draft.edges[edge].curve);
        let found = ways.filter_map(|forward| {
            let agreement = Agreement::of_curves(first, second, forward, within, draft.resolution)?;
            Some(Match { edges: [a, b], forward, agreement })
        });
        found.min_by(|a, b| a.agreement.gap.total_cmp(&b.agreement.gap))
    };
    let groups: Vec<_> =
        order.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1).collect();
    let matches_in = |group: &&[(_, usize)]| {
        let edges: Vec<usize> = group.iter().map(|&(_, edge)| edge).collect();
        match progress.check() {
            Err(_) => Vec::new(),
            Ok(()) if exact => all_alike(&edges, &compare),
            Ok(()) => best_pairs(draft, &edges, within, &compare),
        }
    };
    let found: Vec<_> = groups.par_iter().with_min_len(BATCH / 4).map(matches_in).collect();
    progress.check()?;
    for Match { edges, forward, agreement } in found.into_iter().flatten() {
        merges.join(draft, edges, forward, agreement);
    }
    Ok(merges)
}

type Compare<'a> = &'a dyn Fn(usize, usize) -> Option<Match>;

/// Joins each edge to the first that it agrees with.
fn all_alike(edges: &[usize], compare: Compare) -> Vec<Match> {
    let (mut kept, mut matches) = (Vec::new(), Vec::new());
    for &edge in edges {
        match kept.iter().find_map(|&first| compare(first, edge)) {
            Some(found) => matches.push(found),
            None => kept.push(edge),
        }
    }
    matches
}

/// Pairs off edges, the closest first.
fn best_pairs(draft: &Draft, edges: &[usize], within: f64, compare: Compare) -> Vec<Match> {
    let boxes: Vec<_> = edges.iter().map(|&k| Bounds::of(draft.edges[k].curve.points())).collect();
    let (tree, mut matches) = (BoxTree::new(boxes.iter().copied()), Vec::new());
    for (a, bounds) in boxes.iter().enumerate() {
        let later = tree.overlapping(bounds.grown(within)).filter(|&b| a < b);
        matches.extend(later.filter_map(|b| compare(edges[a], edges[b])));
    }
    matches.sort_by(|a, b| a.agreement.gap.total_cmp(&b.agreement.gap));
    let mut taken = std::collections::HashSet::new();
    matches.retain(|found| {
        let is_open = !found.edges.iter().any(|edge| taken.contains(edge));
        taken.extend(found.edges.into_iter().filter(|_| is_open));
        is_open
    });
    matches
}

/// Whether two coedges of one face could be a seam: they are not just the sides of a part of it
/// that is narrower than `within`, nor neighbours.
pub(crate) fn may_join(face: &Face, coedges: [&Coedge; 2], within: f64) -> bool {
    let [a, b] = coedges.map(|c| c.pcurve.place(face, c.range.0.midpoint(c.range.1)));
    let [a, between, b] = [a, nalgebra::center(&a, &b), b].map(|at| face.surface.point(at.x, at.y));
    (between - a).norm().min((between - b).norm()) > within.max((a - b).norm())
}

/// The ends of edges, in sets that are linked by steps of at most `within`.
fn clusters(draft: &Draft, edges: &[usize], within: f64) -> DisjointSets {
    let (mut sets, mut is_end) =
        (DisjointSets::new(draft.vertices.len()), vec![false; draft.vertices.len()]);
    edges.iter().flat_map(|&edge| draft.edges[edge].vertices).for_each(|end| is_end[end] = true);
    // Most ends are exact copies, or far from all others even along one line. The tree need hold
    // neither. The line is askew, and so short that rounding cannot part ends that are near.
    let along = |end: usize| draft.vertices[end].coords.dot(&Vector3::new(0.2113, 0.1373, 0.0719));
    let mut ends: Vec<_> =
        (0..is_end.len()).filter(|&k| is_end[k]).map(|k| (along(k), k)).collect();
    ends.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    ends.dedup_by(|&mut (_, end), &mut (_, first)| {
        let is_copy = draft.vertices[end] == draft.vertices[first];
        if is_copy {
            sets.unite(first, end);
        }
        is_copy
    });
    let crowds = ends.chunk_by(|a, b| b.0 - a.0 <= within).filter(|crowd| crowd.len() > 1);
    let distinct: Vec<usize> = crowds.flatten().map(|&(_, end)| end).collect();
    let tree = BoxTree::new(distinct.iter().map(|&end| draft.vertices[end].into()));
    let links = distinct.par_iter().with_min_len(BATCH).flat_map_iter(|&end| {
        let point = draft.vertices[end];
        let near = tree.overlapping(Bounds::from(point).grown(within)).map(|k| distinct[k]);
        near.filter(move |&other| end < other && (draft.vertices[other] - point).norm() <= within)
            .map(move |other| (end, other))
    });
    links.collect::<Vec<_>>().into_iter().for_each(|(end, other)| sets.unite(end, other));
    sets
}
