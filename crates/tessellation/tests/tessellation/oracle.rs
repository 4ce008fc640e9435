//! Measures a mesh against its surfaces, with no code from the tessellator.

use std::collections::HashMap;

use batten_curves::NurbsCurve;
use batten_mesh::Mesh;
use batten_surfaces::{Direction, NurbsSurface};
use nalgebra::{Matrix2, Point3, Vector2, Vector3};
use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

fn triangles(mesh: &Mesh) -> Vec<[Point3<f64>; 3]> {
    mesh.faces().iter().map(|face| [0, 1, 2].map(|k| mesh.positions()[face[k] as usize])).collect()
}

/// Panics on a face with no area, or an edge used twice in one direction. Returns the number of
/// border loops.
pub fn border_loops(mesh: &Mesh) -> usize {
    assert!(
        triangles(mesh).iter().all(|[a, b, c]| (b - a).cross(&(c - a)).norm() > 0.0),
        "a face has no area"
    );
    let mut edges = HashMap::new();
    for face in mesh.faces().iter() {
        for (k, &from) in face.iter().enumerate() {
            assert!(
                edges.insert((from, face[(k + 1) % face.len()]), ()).is_none(),
                "the edge from {} in {face:?} is flipped or not manifold",
                mesh.positions()[from as usize]
            );
        }
    }
    let mut border: HashMap<u32, u32> =
        edges.keys().copied().filter(|&(a, b)| !edges.contains_key(&(b, a))).collect();
    let mut loops = 0;
    while let Some(mut vertex) = border.keys().next().copied() {
        while let Some(next) = border.remove(&vertex) {
            vertex = next;
        }
        loops += 1;
    }
    loops
}

fn distance_to_triangle(point: &Point3<f64>, [a, b, c]: &[Point3<f64>; 3]) -> f64 {
    let (normal, sides) = ((b - a).cross(&(c - a)).normalize(), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(from, to)| (to - from).cross(&(point - from)).dot(&normal) >= 0.0) {
        return (point - a).dot(&normal).abs();
    }
    let to_side = |(from, to): (&Point3<f64>, &Point3<f64>)| {
        let t = (point - from).dot(&(to - from)) / (to - from).norm_squared();
        (point - from.lerp(to, t.clamp(0.0, 1.0))).norm()
    };
    sides.map(to_side).into_iter().fold(f64::INFINITY, f64::min)
}

/// The parameters at a place in the unit square.
pub fn parameters(surface: &NurbsSurface, unit: Vector2<f64>) -> (f64, f64) {
    let [(u0, u1), (v0, v1)] = Direction::BOTH.map(|direction| surface.domain(direction));
    (u0 + unit.x * (u1 - u0), v0 + unit.y * (v1 - v0))
}

fn lattice(steps: usize) -> impl Iterator<Item = Vector2<f64>> {
    (0..=steps).flat_map(move |i| {
        (0..=steps).map(move |j| Vector2::new(i as f64, j as f64) / steps as f64)
    })
}

fn point(surface: &NurbsSurface, unit: Vector2<f64>) -> Point3<f64> {
    let (u, v) = parameters(surface, unit);
    surface.point(u, v)
}

/// Damped Gauss–Newton descent from `start`: whether it comes within `tolerance` of `target`, at
/// parameters that it `keeps`.
fn comes_within(
    surface: &NurbsSurface,
    target: &Point3<f64>,
    mut at: Vector2<f64>,
    tolerance: f64,
    keeps: &dyn Fn(f64, f64) -> bool,
) -> bool {
    let (low, high) =
        (parameters(surface, Vector2::zeros()), parameters(surface, Vector2::repeat(1.0)));
    let mut damping = 1e-6;
    for _ in 0..60 {
        let (u, v) = parameters(surface, at);
        let partials = surface.partials(u, v, 1);
        let gap: Vector3<f64> = target.coords - partials.get(0, 0).unwrap();
        if gap.norm() <= tolerance && keeps(u, v) {
            return true;
        }
        let (du, dv) = (
            partials.get(1, 0).unwrap() * (high.0 - low.0),
            partials.get(0, 1).unwrap() * (high.1 - low.1),
        );
        let metric = Matrix2::new(du.dot(&du), du.dot(&dv), du.dot(&dv), dv.dot(&dv));
        let Some(inverse) = (metric + Matrix2::identity() * metric.trace() * damping).try_inverse()
        else {
            break;
        };
        let pull = Vector2::new(du.dot(&gap), dv.dot(&gap));
        // On a side of the domain only a step along it can help.
        let along = |k: usize| Vector2::ith(k, pull[k] / (metric[(k, k)] * (1.0 + damping)));
        let steps =
            [inverse * pull, along(0), along(1)].map(|step| (at + step).map(|t| t.clamp(0.0, 1.0)));
        let distance = |at: &Vector2<f64>| (target - point(surface, *at)).norm();
        let next = steps.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        if (target - point(surface, next)).norm() < gap.norm() {
            (at, damping) = (next, damping / 3.0);
        } else {
            damping *= 10.0;
        }
    }
    false
}

/// Whether samples of the surfaces are within `tolerance` of the mesh.
pub fn surfaces_near_mesh(surfaces: &[NurbsSurface], mesh: &Mesh, tolerance: f64) -> bool {
    let points = surfaces.iter().flat_map(|surface| lattice(83).map(|unit| point(surface, unit)));
    points_near_mesh(points, mesh, tolerance)
}

fn points_near_mesh(
    mut points: impl Iterator<Item = Point3<f64>>,
    mesh: &Mesh,
    tolerance: f64,
) -> bool {
    let boxes = triangles(mesh).into_iter().map(|[a, b, c]| {
        GeomWithData::new(
            Rectangle::from_corners(a.inf(&b).inf(&c).into(), a.sup(&b).sup(&c).into()),
            [a, b, c],
        )
    });
    let (tree, margin) = (
        RTree::<GeomWithData<Rectangle<[f64; 3]>, _>>::bulk_load(boxes.collect()),
        Vector3::repeat(tolerance),
    );
    points.all(|point| {
        let reach = AABB::from_corners((point - margin).into(), (point + margin).into());
        tree.locate_in_envelope_intersecting(reach)
            .any(|near| distance_to_triangle(&point, &near.data) <= tolerance)
    })
}

/// The edge midpoints and centres of the triangles, each with the UVs of it and of its corners.
fn probes(mesh: &Mesh) -> impl Iterator<Item = (Point3<f64>, [Vector2<f64>; 4])> {
    let uvs = mesh.uvs().unwrap();
    let corners = uvs.corner_indices(mesh.faces()).chunks(3);
    triangles(mesh).into_iter().zip(corners).flat_map(|([a, b, c], corners)| {
        [[0.5, 0.0], [0.0, 0.5], [0.5, 0.5], [1.0 / 3.0; 2]].map(|[s, t]| {
            let target = a + (b - a) * s + (c - a) * t;
            let [a, b, c] = [0, 1, 2].map(|k| uvs.values()[corners[k] as usize].coords);
            (target, [a + (b - a) * s + (c - a) * t, a, b, c])
        })
    })
}

/// Whether the probes of the mesh are within `tolerance` of the surfaces.
pub fn mesh_near_surfaces(surfaces: &[NurbsSurface], mesh: &Mesh, tolerance: f64) -> bool {
    probes(mesh).all(|(target, starts)| {
        starts.into_iter().chain(lattice(12)).chain(lattice(101)).any(|start| {
            surfaces
                .iter()
                .any(|surface| comes_within(surface, &target, start, tolerance, &|_, _| true))
        })
    })
}

/// Whether the mesh and the part of a surface that it `keeps`, bounded by `rims`, are within
/// `tolerance` of each other, both ways.
pub fn near_trimmed(
    surface: &NurbsSurface,
    rims: &[NurbsCurve<2>],
    keeps: &dyn Fn(f64, f64) -> bool,
    mesh: &Mesh,
    tolerance: f64,
) -> bool {
    const STEPS: usize = 4000;
    let on_rim = |rim: &NurbsCurve<2>, k: usize| {
        let (from, to) = rim.domain();
        let uv = rim.point(from + (to - from) * k as f64 / STEPS as f64);
        surface.point(uv.x, uv.y)
    };
    let chords = rims.iter().flat_map(|rim| {
        (0..STEPS).map(move |k| Line::new(on_rim(rim, k).into(), on_rim(rim, k + 1).into()))
    });
    let chords = RTree::<Line<[f64; 3]>>::bulk_load(chords.collect());
    let kept = lattice(83).map(|unit| parameters(surface, unit)).filter(|&(u, v)| keeps(u, v));
    let points =
        kept.map(|(u, v)| surface.point(u, v)).chain(chords.iter().map(|chord| chord.from.into()));
    points_near_mesh(points, mesh, tolerance)
        && probes(mesh).all(|(target, starts)| {
            chords.locate_within_distance(target.into(), tolerance * tolerance).next().is_some()
                || starts
                    .into_iter()
                    .chain(lattice(12))
                    .chain(lattice(101))
                    .any(|start| comes_within(surface, &target, start, tolerance, keeps))
        })
}
