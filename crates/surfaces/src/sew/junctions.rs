//! Vertices: where ends of sides meet each other, and where they meet a side in a T.

use nalgebra::{Point3, Vector3};
use rayon::prelude::*;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::matching::Link;
use super::{BATCH, Piece, locate};
use crate::SurfaceError;

type Tree = RTree<GeomWithData<[f64; 3], usize>>;

fn tree_of(points: &[Point3<f64>], chosen: impl Iterator<Item = usize>) -> Tree {
    RTree::bulk_load(chosen.map(|k| GeomWithData::new(points[k].into(), k)).collect())
}

/// Gives the ends of all pieces their vertices, and returns those.
pub(super) fn merge_ends(pieces: &mut [Piece], tolerance: f64) -> Vec<Point3<f64>> {
    let ends: Vec<Point3<f64>> = pieces
        .iter()
        .map(|piece| piece.curve.points())
        .flat_map(|points| [points[0], points[points.len() - 1]])
        .collect();
    // Most ends are exact copies, which the tree need not hold.
    let mut seen = std::collections::HashMap::with_capacity(pieces.len());
    let original: Vec<usize> = ends
        .iter()
        .enumerate()
        .map(|(k, end)| *seen.entry(<[f64; 3]>::from(*end).map(f64::to_bits)).or_insert(k))
        .collect();
    let distinct = (0..ends.len()).filter(|&k| original[k] == k);
    let tree = tree_of(&ends, distinct.clone());

    let mut vertices = Vec::new();
    let mut vertex_of = vec![usize::MAX; ends.len()];
    for k in distinct {
        if vertex_of[k] == usize::MAX {
            for near in tree.locate_within_distance(ends[k].into(), tolerance * tolerance) {
                vertex_of[near.data] = vertex_of[near.data].min(vertices.len());
            }
            vertices.push(ends[k]);
        }
    }
    for (piece, ends) in pieces.iter_mut().zip(original.chunks(2)) {
        piece.vertices = [vertex_of[ends[0]], vertex_of[ends[1]]];
    }
    vertices
}

/// For each piece that found no partner, the parameters at which the ends of other such pieces
/// lie on it, rising, each with its vertex.
pub(super) fn cuts(
    pieces: &[Piece],
    links: &[Option<Link>],
    vertices: &[Point3<f64>],
    tolerance: f64,
) -> Vec<Vec<(f64, usize)>> {
    let mut uses = vec![0; pieces.len()];
    links.iter().flatten().for_each(|link| uses[link.first] += 1);
    let mut loose = vec![false; vertices.len()];
    for (piece, _) in pieces.iter().zip(&uses).filter(|(_, uses)| **uses == 1) {
        piece.vertices.iter().for_each(|&vertex| loose[vertex] = true);
    }
    let tree = tree_of(vertices, (0..vertices.len()).filter(|&vertex| loose[vertex]));

    let cuts_of = |piece: &Piece| {
        let mut cuts = Vec::new();
        let margin = Vector3::repeat(tolerance);
        for (range, [low, high]) in locate::spans(&piece.curve) {
            let reach = AABB::from_corners((low - margin).into(), (high + margin).into());
            for near in
                tree.locate_in_envelope(reach).filter(|near| !piece.vertices.contains(&near.data))
            {
                let (t, distance) = locate::in_span(&piece.curve, &vertices[near.data], range);
                if distance <= tolerance {
                    cuts.push((near.data, distance, t));
                }
            }
        }
        // A vertex by a knot is found from both spans: keep the nearer.
        cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        cuts.dedup_by_key(|cut| cut.0);
        let (from, to) = piece.curve.domain();
        let mut cuts: Vec<_> = cuts
            .into_iter()
            .filter(|cut| from < cut.2 && cut.2 < to)
            .map(|(vertex, _, t)| (t, vertex))
            .collect();
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        cuts.dedup_by_key(|cut| cut.0);
        cuts
    };
    let all = pieces.par_iter().zip(&uses).with_min_len(BATCH);
    all.map(|(piece, &uses)| if uses == 1 { cuts_of(piece) } else { Vec::new() }).collect()
}

/// Cuts the pieces, keeping their order.
pub(super) fn cut(
    pieces: Vec<Piece>,
    cuts: &[Vec<(f64, usize)>],
) -> Result<Vec<Piece>, SurfaceError> {
    let mut result = Vec::with_capacity(pieces.len());
    for (piece, cuts) in pieces.into_iter().zip(cuts) {
        if cuts.is_empty() {
            result.push(piece);
            continue;
        }
        let (from, to) = piece.curve.domain();
        let mut start = (from, piece.vertices[0]);
        for &end in cuts.iter().chain(&[(to, piece.vertices[1])]) {
            let curve = piece.curve.segment(start.0, end.0)?;
            result.push(Piece { curve, vertices: [start.1, end.1], ..piece });
            start = end;
        }
    }
    Ok(result)
}
