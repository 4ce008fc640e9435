//! Joins the blocks into one mesh.

use batten_mesh::{Faces, Mesh, zeroed};
use nalgebra::Point3;
use rayon::prelude::*;

use super::Block;
use crate::Result;
use crate::smooth::Smooth;
use crate::vertices::{SharedVertices, Wedge, take};

pub(super) fn assemble(
    smooth: &Smooth,
    positions: Vec<Point3<f64>>,
    blocks: Vec<Block>,
) -> Result<Mesh> {
    let inner_count = |block: &Block| block.mesh.nodes.len() - block.mesh.shared.len();
    let corner_count = |block: &Block| {
        3 * (0..block.mesh.triangle_count()).filter(|&t| !block.mesh.is_collapsed(t)).count()
    };
    let corner_counts: Vec<usize> = blocks.par_iter().map(corner_count).collect();

    let mut shared = SharedVertices::new(positions, blocks.iter().map(inner_count).sum());
    let mut first_inner = shared.len();
    let rims: Vec<Vec<u32>> = (blocks.iter())
        .map(|block| {
            let chart = smooth.chart(block.face);
            let nodes = block.mesh.nodes.iter().zip(&block.mesh.shared);
            let wedges = nodes.map(|(node, &vertex)| {
                let (normal, texture) = (chart.outward(node.normal), chart.texture(node.uv));
                shared.add(vertex, Wedge { face: chart.origin, normal, texture })
            });
            wedges.collect()
        })
        .collect();

    let mut arrays = shared.into_arrays();
    let total = corner_counts.iter().sum();
    let (mut vertices, mut wedges) = (zeroed::<u32>(total), zeroed::<u32>(total));
    let (mut inner, mut rest_vertices, mut rest_wedges) =
        (arrays.inner(), &mut vertices[..], &mut wedges[..]);
    let mut tasks = Vec::new();
    for ((block, rim), corners) in blocks.into_iter().zip(rims).zip(corner_counts) {
        let count = inner_count(&block);
        tasks.push((
            block,
            rim,
            first_inner,
            inner.take(count),
            take(&mut rest_vertices, corners),
            take(&mut rest_wedges, corners),
        ));
        first_inner += count;
    }
    tasks.into_par_iter().for_each(
        |(Block { face, window, mesh }, rim, first_inner, out, vertices, wedges)| {
            let chart = smooth.chart(face);
            for (k, node) in mesh.nodes[rim.len()..].iter().enumerate() {
                out.positions[k] = window.patchwork.origin + node.point;
                out.normals[k] = chart.outward(node.normal);
                out.textures[k] = chart.texture(node.uv);
            }
            let order = if chart.reversed { [0, 2, 1] } else { [0, 1, 2] };
            let triangles =
                (0..mesh.triangle_count()).filter(|&triangle| !mesh.is_collapsed(triangle));
            for ((triangle, vertices), wedges) in
                triangles.zip(vertices.chunks_exact_mut(3)).zip(wedges.chunks_exact_mut(3))
            {
                for (k, node) in
                    order.map(|k| mesh.origins[3 * triangle + k] as usize).into_iter().enumerate()
                {
                    (vertices[k], wedges[k]) = match node.checked_sub(rim.len()) {
                        Some(inner) => ((first_inner + inner) as u32, (first_inner + inner) as u32),
                        None => (mesh.shared[node], rim[node]),
                    };
                }
            }
        },
    );
    arrays.into_mesh(Faces::uniform(3, vertices)?, wedges)
}
