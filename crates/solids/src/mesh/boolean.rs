//! Booleans of closed meshes, by the `manifold-rust` crate, which follows Smith, *Towards robust
//! inexact geometric computation* (2009).

use batten_curves::{Bounds, BoxTree};
use batten_mesh::{Mesh, Progress};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{Error, MeshGL64, OpType};
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use super::dress::dressed;
use crate::error::{Result, unresolved};
use crate::{Operation, SolidError};

/// Faces are flush if they are within this share of the meshes' size. Rounding may leave a film of
/// material or a crack between them, so the tools are then also tried this much larger or smaller.
const FLUSH: f64 = 1e-9;
/// Two such results differ by a film if their areas differ by this share of the size squared.
const FILM: f64 = 1e-7;

/// The first mesh, changed by each of the others.
pub(crate) fn combine(operation: Operation, meshes: &[&Mesh], progress: &Progress) -> Result<Mesh> {
    let triangles = meshes.iter().enumerate().map(|(index, mesh)| solid_triangles(index, mesh));
    let triangles = triangles.collect::<Result<Vec<_>>>()?;
    let source = Mesh::merge(&triangles)?;
    let Some(bounds) = source.bounds().map(Bounds::from) else { return Ok(source) };
    let (size, margin) = (bounds.diagonal(), FLUSH * bounds.diagonal() + 16.0 * bounds.rounding());
    // The crate's tolerance follows the coordinates, and not the size.
    let origin =
        if bounds.centre().coords.norm() > size { bounds.centre() } else { Point3::origin() };
    let mut result = attempt(operation, &triangles, origin, 0.0, progress)?;
    if has_flush_faces(&triangles, margin) {
        let growth = if operation == Operation::Intersection { -margin } else { margin };
        let other = attempt(operation, &triangles, origin, growth, progress)?;
        if result.surface_area() - other.surface_area() > FILM * size * size {
            result = other;
        }
    }

    let out = result.get_mesh_gl64(-1);
    let positions =
        out.vert_properties.as_chunks::<3>().0.iter().map(|&offset| origin + Vector3::from(offset));
    let corners =
        out.tri_verts.as_chunks::<3>().0.iter().map(|corners| corners.map(|it| it as u32));
    let fragments = corners.zip(out.face_id.iter().map(|&face| face as usize)).collect();
    let mesh = dressed(&source, positions.collect(), fragments)?;
    check_result(&mesh, &triangles).map(|()| mesh)
}

/// The result as seen from `origin`, with all the meshes but the first grown by a distance.
fn attempt(
    operation: Operation,
    meshes: &[Mesh],
    origin: Point3<f64>,
    growth: f64,
    progress: &Progress,
) -> Result<Manifold> {
    let (mut first_face, mut solids) = (0, Vec::new());
    for (index, mesh) in meshes.iter().enumerate() {
        let mut offsets: Vec<_> = mesh.positions().iter().map(|point| point - origin).collect();
        if index > 0 && growth != 0.0 {
            offsets
                .iter_mut()
                .zip(vertex_normals(mesh))
                .for_each(|(it, normal)| *it += normal * growth);
        }
        let faces = first_face..first_face + mesh.faces().len() as u64;
        first_face = faces.end;
        solids.push(Manifold::from_mesh_gl64(&MeshGL64 {
            num_prop: 3,
            vert_properties: offsets.iter().flatten().copied().collect(),
            tri_verts: mesh.faces().corners().iter().map(|&vertex| vertex.into()).collect(),
            face_id: faces.collect(),
            tolerance: 4.0 * growth.abs(),
            ..MeshGL64::default()
        }));
    }
    let (among_tools, with_first) = match operation {
        Operation::Union => (OpType::Add, OpType::Add),
        Operation::Difference => (OpType::Add, OpType::Subtract),
        Operation::Intersection => (OpType::Intersect, OpType::Intersect),
    };
    progress.announce(solids.len() - 1);
    let result = match all_of(&solids[1..], among_tools, progress)? {
        Some(tools) => solids[0].boolean(&tools, with_first),
        None => solids.remove(0),
    };
    match result.status() {
        Error::NoError => Ok(result),
        _ => Err(unresolved("the meshes cannot be combined", origin)),
    }
}

/// The mean of the normals round each vertex, weighted by their angles.
fn vertex_normals(mesh: &Mesh) -> Vec<Vector3<f64>> {
    let mut sums = vec![Vector3::zeros(); mesh.positions().len()];
    for (face, corners) in mesh.faces().iter().enumerate() {
        for k in 0..3 {
            let [a, b, c] = [0, 1, 2].map(|n| mesh.positions()[corners[(k + n) % 3] as usize]);
            sums[corners[k] as usize] +=
                mesh.face_normal(face).unwrap_or_default() * (b - a).angle(&(c - a));
        }
    }
    sums.into_iter().map(|sum| sum.try_normalize(0.0).unwrap_or_default()).collect()
}

/// Whether two of the meshes have triangles side by side in one plane.
fn has_flush_faces(meshes: &[Mesh], margin: f64) -> bool {
    let of_mesh = |(index, mesh): (usize, &Mesh)| -> Vec<_> {
        mesh.faces()
            .iter()
            .flat_map(|face| mesh.fan(face))
            .map(|corners| (index, corners))
            .collect()
    };
    let triangles: Vec<(usize, [Point3<f64>; 3])> =
        meshes.iter().enumerate().flat_map(of_mesh).collect();
    let tree = BoxTree::new(triangles.iter().map(|(_, corners)| Bounds::of(corners)));
    triangles[meshes[0].faces().len()..].par_iter().any(|(own, corners @ [a, b, c])| {
        let Some(normal) = (b - a).cross(&(c - a)).try_normalize(0.0) else { return false };
        let mut near = tree.overlapping(Bounds::of(corners).grown(margin)).map(|k| &triangles[k]);
        near.any(|(other, points)| {
            other < own && points.iter().all(|it| (it - a).dot(&normal).abs() <= margin)
        })
    })
}

/// Combines them in pairs, so that each triangle takes part only a few times.
fn all_of(solids: &[Manifold], operation: OpType, progress: &Progress) -> Result<Option<Manifold>> {
    if solids.len() < 2 {
        progress.advance(solids.len())?;
        return Ok(solids.first().cloned());
    }
    let (before, after) = solids.split_at(solids.len() / 2);
    let (a, b) =
        rayon::join(|| all_of(before, operation, progress), || all_of(after, operation, progress));
    Ok(a?.zip(b?).map(|(a, b)| a.boolean(&b, operation)))
}

/// The mesh as triangles, unless it has no inside.
fn solid_triangles(index: usize, mesh: &Mesh) -> Result<Mesh> {
    let (report, position) = (mesh.check(), |vertex: u32| mesh.positions()[vertex as usize]);
    if let Some(&[a, b]) = report.border_edges().first() {
        return Err(SolidError::Open {
            index,
            point: position(a),
            gap: (position(a) - position(b)).norm(),
        });
    }
    let faults = [
        (report.non_manifold_edges(), "more than two faces meet"),
        (report.flipped_edges(), "its faces disagree on the outside, which `oriented` mends,"),
    ];
    if let Some((&[vertex, _], problem)) =
        faults.iter().find_map(|&(edges, it)| Some((edges.first()?, it)))
    {
        return Err(SolidError::Unsound { index, problem, point: position(vertex) });
    }
    if mesh.volume() < 0.0 {
        let problem = "it is inside out, which `oriented` mends,";
        return Err(SolidError::Unsound { index, problem, point: position(0) });
    }
    Ok(mesh.triangulated()?)
}

fn check_result(mesh: &Mesh, operands: &[Mesh]) -> Result<()> {
    let report = mesh.check();
    let faults = [report.border_edges(), report.non_manifold_edges(), report.flipped_edges()];
    if let Some(&[vertex, _]) = faults.concat().first() {
        return Err(unresolved(
            "the faces of the result do not close",
            mesh.positions()[vertex as usize],
        ));
    }
    // Where the result touches itself, the crate gives each side vertices of its own.
    let known: Vec<_> = operands.iter().flat_map(doubled_points).collect();
    let new = doubled_points(mesh).into_iter().find(|point| !known.contains(point));
    new.map_or(Ok(()), |point| Err(SolidError::Touches { point }))
}

/// The points that have two vertices, neither of them on an edge of no length.
fn doubled_points(mesh: &Mesh) -> Vec<Point3<f64>> {
    let mut is_plain = vec![true; mesh.positions().len()];
    for (a, b) in mesh
        .faces()
        .iter()
        .flat_map(|it| (0..3).map(|k| (it[k] as usize, it[(k + 1) % 3] as usize)))
    {
        is_plain[a] &= mesh.positions()[a] != mesh.positions()[b];
    }
    let plain = mesh.positions().iter().zip(is_plain).filter(|(_, is_plain)| *is_plain);
    let mut points: Vec<Point3<f64>> = plain.map(|(point, _)| *point).collect();
    points.sort_unstable_by_key(|point| <[f64; 3]>::from(*point).map(|x| (x + 0.0).to_bits()));
    points.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
}
