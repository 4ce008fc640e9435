//! Cages to start from, and extrusion to shape them. All are centred on the origin, with z up.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use batten_mesh::{Creases, Faces, Mesh};
use nalgebra::{Point3, Vector3};

use crate::error::{Result, exists, require};

/// The most divisions of a primitive in one direction.
const MAX_DIVISIONS: u32 = 4096;

/// A box of six quads, facing −x, +x, −y, +y, −z and +z in that order.
pub fn cuboid(size: Vector3<f64>) -> Result<Mesh> {
    size.iter().try_for_each(|&side| positive("side", side))?;
    let corner =
        |i: usize| Vector3::from_fn(|axis, _| ((i >> axis & 1) as f64 - 0.5) * size[axis]).into();
    let quads =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    Ok(Mesh::new((0..8).map(corner).collect(), Faces::from_lists(quads)?)?)
}

/// A flat sheet of `columns` × `rows` quads, row after row, each count up to 4096.
pub fn grid(width: f64, depth: f64, columns: u32, rows: u32) -> Result<Mesh> {
    positive("width", width)?;
    positive("depth", depth)?;
    let (points, quads) = lattice([columns, rows], [false; 2], |u, v| {
        Point3::new((u - 0.5) * width, (v - 0.5) * depth, 0.0)
    })?;
    Ok(Mesh::new(points, Faces::from_lists(quads)?)?)
}

/// A prism: up to 4096 quads around, then the bottom and the top as single polygons.
pub fn prism(radius: f64, height: f64, sides: u32) -> Result<Mesh> {
    positive("radius", radius)?;
    positive("height", height)?;
    let (points, quads) =
        lattice([sides, 1], [true, false], |u, v| around(u, radius, (v - 0.5) * height))?;
    let caps = [(0..sides).rev().collect(), (sides..2 * sides).collect()];
    Ok(Mesh::new(points, Faces::from_lists(quads.into_iter().map(Vec::from).chain(caps))?)?)
}

/// A ring of `segments` × `sides` quads, each count up to 4096.
pub fn torus(radius: f64, tube_radius: f64, segments: u32, sides: u32) -> Result<Mesh> {
    positive("radius", radius)?;
    positive("tube radius", tube_radius)?;
    let (points, quads) = lattice([segments, sides], [true; 2], |u, v| {
        around(u, radius + tube_radius * (TAU * v).cos(), tube_radius * (TAU * v).sin())
    })?;
    Ok(Mesh::new(points, Faces::from_lists(quads)?)?)
}

/// Moves `faces` together by `offset`, and joins them to the rest with a quad on each edge of their
/// outline. Faces keep their indices and parts; the quads follow. Creases stay with the faces they
/// bound. UVs, colours and normals are dropped.
pub fn extrude_faces(cage: &Mesh, faces: &[usize], offset: Vector3<f64>) -> Result<Mesh> {
    let mut lists: Vec<Vec<u32>> = cage.faces().iter().map(Vec::from).collect();
    let mut chosen = vec![false; lists.len()];
    for &face in faces {
        exists("face", face, lists.len())?;
        chosen[face] = true;
    }
    let region = lists.iter().zip(&chosen).filter(|(_, chosen)| **chosen).map(|(list, _)| list);
    let sides: BTreeMap<_, _> = region
        .flat_map(|list| {
            list.iter()
                .zip(list.iter().cycle().skip(1))
                .map(|(&a, &b)| ([a, b], cage.creases().edge(a, b)))
        })
        .collect();
    let outline: Vec<_> = sides.keys().filter(|&&[a, b]| !sides.contains_key(&[b, a])).collect();
    let mut points = cage.positions().to_vec();
    let mut moved = BTreeMap::new();
    for &&[a, _] in &outline {
        moved.entry(a).or_insert_with(|| {
            points.push(points[a as usize]);
            points.len() as u32 - 1
        });
    }
    let mut creases: Creases = cage.creases().clone();
    for &[a, _] in sides.keys() {
        points[*moved.entry(a).or_insert(a) as usize] = cage.positions()[a as usize] + offset;
    }
    for (&[a, b], &sharpness) in sides.iter().filter(|(_, sharpness)| **sharpness > 0.0) {
        creases.set_edge(moved[&a], moved[&b], sharpness);
    }
    for (list, _) in lists.iter_mut().zip(&chosen).filter(|(_, chosen)| **chosen) {
        list.iter_mut().for_each(|vertex| *vertex = moved[vertex]);
    }
    lists.extend(outline.iter().map(|&&[a, b]| vec![a, b, moved[&b], moved[&a]]));
    Ok(Mesh::new(points, Faces::from_lists(lists)?)?
        .with_parts(cage.parts().to_vec())?
        .with_creases(creases)?)
}

/// Scales the vertices of `faces` by `factor` about their common centre, as after an extrusion.
/// Parts and creases are kept; UVs, colours and normals are dropped.
pub fn scale_faces(cage: &Mesh, faces: &[usize], factor: f64) -> Result<Mesh> {
    positive("factor", factor)?;
    let mut vertices = BTreeSet::new();
    for &face in faces {
        exists("face", face, cage.faces().len())?;
        vertices.extend(cage.faces().face(face).iter().map(|&v| v as usize));
    }
    let mut points = cage.positions().to_vec();
    let centre = vertices.iter().map(|&v| points[v].coords).sum::<Vector3<f64>>();
    let centre = Point3::from(centre / vertices.len() as f64);
    vertices.iter().for_each(|&v| points[v] = centre + (points[v] - centre) * factor);
    Ok(Mesh::new(points, cage.faces().clone())?
        .with_parts(cage.parts().to_vec())?
        .with_creases(cage.creases().clone())?)
}

fn positive(what: &'static str, value: f64) -> Result<()> {
    require(value > 0.0 && value.is_finite(), what, value, "positive and finite")
}

fn around(turns: f64, radius: f64, z: f64) -> Point3<f64> {
    Point3::new(radius * (TAU * turns).cos(), radius * (TAU * turns).sin(), z)
}

type Lattice = (Vec<Point3<f64>>, Vec<[u32; 4]>);

/// Quads over the unit square, joined up in the directions that are `closed`.
fn lattice(
    cells: [u32; 2],
    closed: [bool; 2],
    point: impl Fn(f64, f64) -> Point3<f64>,
) -> Result<Lattice> {
    for (count, closed) in cells.into_iter().zip(closed) {
        let (least, expected) = if closed { (3, "from 3 to 4096") } else { (1, "from 1 to 4096") };
        require(
            (least..=MAX_DIVISIONS).contains(&count),
            "number of divisions",
            count.into(),
            expected,
        )?;
    }
    let [across, up] = [0, 1].map(|axis| cells[axis] + u32::from(!closed[axis]));
    let pairs =
        |columns: u32, rows: u32| (0..rows).flat_map(move |j| (0..columns).map(move |i| (i, j)));
    let points = pairs(across, up).map(|(i, j)| {
        point(f64::from(i) / f64::from(cells[0]), f64::from(j) / f64::from(cells[1]))
    });
    let index = |i, j| j % up * across + i % across;
    let quads = pairs(cells[0], cells[1])
        .map(|(i, j)| [index(i, j), index(i + 1, j), index(i + 1, j + 1), index(i, j + 1)]);
    Ok((points.collect(), quads.collect()))
}
