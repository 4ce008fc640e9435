//! A mesh and a plane.

use std::collections::BTreeMap;

use batten_curves::{Bounds, NurbsCurve};
use batten_mesh::{Faces, Mesh, Progress};
use batten_surfaces::Axis;
use nalgebra::{Point3, Vector3};

use super::combine;
use super::dress::{Fragment, dressed};
use crate::Operation;
use crate::error::Result;
use crate::section::plane_over;

/// The part of a mesh of triangles that is behind a plane, and its new border.
struct Clipped {
    positions: Vec<Point3<f64>>,
    fragments: Vec<Fragment>,
    /// The new sides, each running against its fragment.
    border: Vec<[u32; 2]>,
}

impl Clipped {
    /// A vertex on the plane counts as in front of it.
    fn new(mesh: &Mesh, plane: Axis) -> Self {
        let rounding = Bounds::of(mesh.positions()).rounding();
        let height = |point: &Point3<f64>| {
            Some((point - plane.origin()).dot(&plane.direction())).filter(|it| it.abs() > rounding)
        };
        let heights: Vec<f64> =
            mesh.positions().iter().map(|it| height(it).unwrap_or(0.0)).collect();
        let (mut positions, mut fragments, mut border) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = BTreeMap::new();
        // The point at which an edge leaves what is kept; from a vertex to itself, that vertex.
        let mut vertex = |behind: u32, ahead: u32| {
            let [low, high] = [behind, ahead].map(|vertex| heights[vertex as usize]);
            let behind = if high == 0.0 { ahead } else { behind };
            *known.entry([behind, ahead]).or_insert_with(|| {
                let [from, to] = [behind, ahead].map(|vertex| mesh.positions()[vertex as usize]);
                positions.push(if behind == ahead {
                    from
                } else {
                    from.lerp(&to, low / (low - high))
                });
                positions.len() as u32 - 1
            })
        };
        for (face, corners) in mesh.faces().iter().enumerate() {
            let (mut polygon, mut side) = (Vec::new(), [None; 2]);
            for (a, b) in (0..3).map(|k| (corners[k], corners[(k + 1) % 3])) {
                let [first, second] = [a, b].map(|vertex| heights[vertex as usize] < 0.0);
                polygon.extend(first.then(|| vertex(a, a)));
                if first != second {
                    let crossing = if first { vertex(a, b) } else { vertex(b, a) };
                    side[usize::from(first)] = Some(crossing);
                    polygon.extend((!polygon.contains(&crossing)).then_some(crossing));
                }
            }
            border.extend(side[0].zip(side[1]).filter(|(a, b)| a != b).map(<[u32; 2]>::from));
            fragments.extend(
                (2..polygon.len()).map(|k| ([polygon[0], polygon[k - 1], polygon[k]], face)),
            );
        }
        Self { positions, fragments, border }
    }
}

pub(crate) fn section(
    mesh: &Mesh,
    origin: Point3<f64>,
    normal: Vector3<f64>,
) -> Result<Vec<NurbsCurve<3>>> {
    let Clipped { positions, border, .. } =
        Clipped::new(&mesh.triangulated()?, Axis::new(origin, normal)?);
    let (mut onward, mut arrivals) = (vec![Vec::new(); positions.len()], vec![0; positions.len()]);
    for [from, to] in border {
        onward[from as usize].push(to as usize);
        arrivals[to as usize] += 1;
    }
    // Open lines go first, from their starts.
    let mut starts = Vec::from_iter(0..positions.len());
    starts.sort_by_key(|&vertex| arrivals[vertex] >= onward[vertex].len());
    let mut lines = Vec::new();
    for start in starts {
        while !onward[start].is_empty() {
            let line = std::iter::successors(Some(start), |&vertex| onward[vertex].pop());
            lines.push(NurbsCurve::polyline(
                &line.map(|vertex| positions[vertex]).collect::<Vec<_>>(),
            )?);
        }
    }
    Ok(lines)
}

pub(crate) fn cut(
    mesh: &Mesh,
    origin: Point3<f64>,
    normal: Vector3<f64>,
    progress: &Progress,
) -> Result<Mesh> {
    if !mesh.check().is_closed() {
        let triangles = mesh.triangulated()?;
        let Clipped { positions, fragments, .. } =
            Clipped::new(&triangles, Axis::new(origin, normal)?);
        return dressed(&triangles, positions, fragments);
    }
    let bounds = Bounds::of(mesh.positions());
    let (frame, half) = plane_over(bounds, origin, normal)?;
    let depth = (frame.origin() - bounds.centre()).norm() + half;
    let corner = |k: usize| {
        let [x, y] = [k & 1, k >> 1 & 1].map(|bit| (2.0 * bit as f64 - 1.0) * half);
        frame.origin() + frame.x() * x + frame.y() * y - frame.z() * if k < 4 { depth } else { 0.0 }
    };
    let sides =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]];
    let behind = Mesh::new((0..8).map(corner).collect(), Faces::from_lists(sides)?)?;
    combine(Operation::Intersection, &[mesh, &behind], progress)
}
