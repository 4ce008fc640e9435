//! Joins tiles into one mesh.

use batten_mesh::{Faces, Mesh, vectorised, zeroed};
use nalgebra::Point3;
use rayon::prelude::*;

use super::block::Tile;
use crate::Result;
use crate::slab::localise;
use crate::smooth::Smooth;
use crate::vertices::{SharedVertices, Wedge, take};

/// The mesh with only those of the `positions` that the tiles use, and the old numbers of those.
pub(super) fn assemble_compactly(
    smooth: &Smooth,
    positions: &[Point3<f64>],
    tiles: &[Tile],
) -> Result<(Mesh, Vec<u32>)> {
    let mut used: Vec<u32> = tiles.iter().flat_map(|tile| &tile.rim).map(|rim| rim.0).collect();
    let (numbers, positions) = localise(used.iter_mut(), positions);
    let renumber = |vertex: u32| numbers.partition_point(|&number| number < vertex) as u32;
    Ok((assemble(smooth, &positions, tiles, renumber)?, numbers))
}

/// `renumber` gives the index in `positions` of each vertex on the tiles' rims.
pub(super) fn assemble(
    smooth: &Smooth,
    positions: &[Point3<f64>],
    tiles: &[Tile],
    renumber: impl Fn(u32) -> u32,
) -> Result<Mesh> {
    let inner_count = |tile: &Tile| tile.places.len() - tile.rim.len();
    let on_rims = tiles.iter().map(|tile| tile.rim.len()).sum();
    let mut shared = SharedVertices::new(positions, tiles.iter().map(inner_count).sum(), on_rims);
    let mut first_inner = shared.len();
    let rims: Vec<Vec<[u32; 2]>> = (tiles.iter())
        .map(|tile| {
            let chart = smooth.chart(tile.face);
            let corners = tile.rim.iter().zip(&tile.places).map(|(&(vertex, normal), &uv)| {
                let (normal, texture) = (chart.outward(normal), chart.texture(uv));
                let vertex = renumber(vertex);
                [vertex, shared.add(vertex, Wedge { face: chart.origin, normal, texture })]
            });
            corners.collect()
        })
        .collect();

    let mut arrays = shared.into_arrays();
    // Pages that are never written take no memory.
    let has_seams = arrays.has_seams();
    let total = tiles.iter().map(|tile| tile.corners.len()).sum();
    let (mut vertices, mut wedges) = (zeroed::<u32>(total), zeroed::<u32>(total));
    let (mut inner, mut rest) = (arrays.inner(), [&mut vertices[..], &mut wedges[..]]);
    let mut tasks = Vec::new();
    for (tile, rim) in tiles.iter().zip(rims) {
        let (count, corners) = (inner_count(tile), tile.corners.len());
        tasks.push((
            tile,
            rim,
            first_inner,
            inner.take(count),
            rest.each_mut().map(|rest| take(rest, corners)),
        ));
        first_inner += count;
    }
    tasks.into_par_iter().for_each(|(tile, rim, first_inner, out, [vertices, wedges])| {
        let chart = smooth.chart(tile.face);
        vectorised(
            #[inline(always)]
            || {
                for (k, &uv) in tile.places[rim.len()..].iter().enumerate() {
                    let sample = tile.window.sample(uv);
                    out.positions[k] = tile.window.patches.origin + sample.point;
                    out.normals[k] = chart.outward(sample.normal);
                    out.textures[k] = chart.texture(uv);
                }
            },
        );
        let order = if chart.reversed { [0, 2, 1] } else { [0, 1, 2] };
        let outputs = vertices.chunks_exact_mut(3).zip(wedges.chunks_exact_mut(3));
        for (corners, (vertices, wedges)) in tile.corners.chunks_exact(3).zip(outputs) {
            for (k, node) in order.map(|k| corners[k] as usize).into_iter().enumerate() {
                let inner = || [(first_inner + node - rim.len()) as u32; 2];
                let [vertex, wedge] = rim.get(node).copied().unwrap_or_else(inner);
                vertices[k] = vertex;
                if has_seams {
                    wedges[k] = wedge;
                }
            }
        }
    });
    let mesh = arrays.into_mesh(Faces::uniform(3, vertices)?, wedges)?;
    smooth.painted(mesh, tiles.iter().map(|tile| (tile.face, tile.corners.len() / 3)))
}
