//! Meshes from and to whole arrays.

use std::borrow::Cow;

use batten::mesh::{Attribute, Faces, Mesh};
use batten::nalgebra::{Point3, Vector3};
use batten::script::host::{Datum, Failure, Shape};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use crate::errors::refusal;
use crate::job::Job;
use crate::{Handle, convert};

/// The result of a call of `mesh` on two sound arrays, without a value for each of their numbers.
/// Any other call is left to the library, which says what is wrong with it.
pub fn from_arrays(name: &str, arguments: &[Datum]) -> Option<Mesh> {
    let ("mesh", [Datum::Reals(point_axes, points), Datum::Reals(face_axes, corners)]) =
        (name, arguments)
    else {
        return None;
    };
    let (&[_, 3], &[_, sides]) = (&point_axes[..], &face_axes[..]) else { return None };
    let corners =
        corners.iter().map(|&index| Some(index as u32).filter(|&it| f64::from(it) == index));
    let faces = Faces::uniform(sides, corners.collect::<Option<_>>()?).ok()?;
    Mesh::new(bytemuck::cast_slice::<_, Point3<f64>>(points).into(), faces).ok()
}

/// The array behind the property of this name, or `None` if the mesh lacks it.
#[pyfunction]
pub fn mesh_array<'py>(
    py: Python<'py>,
    mesh: &Handle,
    name: String,
) -> PyResult<Bound<'py, PyAny>> {
    let Shape::Mesh(mesh) = mesh.0.clone() else { return Err(refusal("expected a mesh")) };
    if name == "triangles" {
        let corners: Vec<i64> = Job::new().run(py, move |_| {
            Ok(triangulated(&mesh)?.faces().corners().iter().map(|&index| index.into()).collect())
        })?;
        let axes = [corners.len() / 3, 3];
        return Ok(PyArray1::from_vec(py, corners).reshape(axes)?.into_any());
    }
    let array = Job::new().run(py, move |_| {
        let vertices = mesh.positions().len();
        Ok(match name.as_str() {
            "positions" => Some(reals(&[vertices], mesh.positions().to_vec())),
            "normals" => Some(reals(&[vertices], vertex_normals(&mesh))),
            "uvs" => mesh.uvs().map(|uvs| reals(&[vertices], at_vertices(&mesh, uvs))),
            "corner_normals" => {
                let mesh = triangulated(&mesh)?;
                Some(reals(&[mesh.faces().len(), 3], corner_normals(&mesh)))
            }
            "corner_uvs" => {
                let mesh = triangulated(&mesh)?;
                mesh.uvs().map(|uvs| reals(&[mesh.faces().len(), 3], at_corners(&mesh, uvs)))
            }
            "triangle_colours" => {
                face_colours(&*triangulated(&mesh)?).map(|all| reals(&[all.len()], all))
            }
            _ => None,
        })
    })?;
    convert::to_python(py, array.unwrap_or(Datum::Nothing))
}

/// Rows of numbers as an array with these axes before its last.
fn reals<T: bytemuck::Pod>(axes: &[usize], rows: Vec<T>) -> Datum {
    Datum::Reals([axes, &[size_of::<T>() / size_of::<f64>()]].concat(), bytemuck::cast_vec(rows))
}

fn triangulated(mesh: &Mesh) -> Result<Cow<'_, Mesh>, Failure> {
    match mesh.faces().sides() {
        Some(3) => Ok(Cow::Borrowed(mesh)),
        _ => mesh.triangulated().map(Cow::Owned).map_err(|error| Failure::Input(error.to_string())),
    }
}

fn at_corners<T: Copy>(mesh: &Mesh, attribute: &Attribute<T>) -> Vec<T> {
    let indices = attribute.corner_indices(mesh.faces());
    indices.iter().map(|&index| attribute.values()[index as usize]).collect()
}

/// At a seam, the value of the first face.
fn at_vertices<T: Copy + Default>(mesh: &Mesh, attribute: &Attribute<T>) -> Vec<T> {
    let Some(indices) = attribute.indices() else { return attribute.values().to_vec() };
    let mut values = vec![T::default(); mesh.positions().len()];
    for (&vertex, &index) in mesh.faces().corners().iter().zip(indices).rev() {
        values[vertex as usize] = attribute.values()[index as usize];
    }
    values
}

/// The mesh's own, or else those of its faces.
fn corner_normals(mesh: &Mesh) -> Vec<Vector3<f64>> {
    if let Some(normals) = mesh.normals() {
        return at_corners(mesh, normals);
    }
    let of_face = |(index, face): (usize, &[u32])| {
        std::iter::repeat_n(mesh.face_normal(index).unwrap_or_default(), face.len())
    };
    mesh.faces().iter().enumerate().flat_map(of_face).collect()
}

/// The mean of the normals at a vertex's corners, each weighed by its angle.
fn vertex_normals(mesh: &Mesh) -> Vec<Vector3<f64>> {
    if let Some(normals) = mesh.normals().filter(|normals| normals.indices().is_none()) {
        return normals.values().to_vec();
    }
    let (mut sums, mut normals) =
        (vec![Vector3::zeros(); mesh.positions().len()], corner_normals(mesh).into_iter());
    for face in mesh.faces().iter() {
        let point = |k: usize| mesh.positions()[face[k % face.len()] as usize];
        for (k, normal) in (0..face.len()).zip(&mut normals) {
            let angle = (point(k + 1) - point(k)).angle(&(point(k + face.len() - 1) - point(k)));
            sums[face[k] as usize] += normal * angle;
        }
    }
    sums.iter().map(|sum| sum.try_normalize(0.0).unwrap_or_default()).collect()
}

/// Red, green, blue and opacity, all 0 on a face whose material has no colour.
fn face_colours(mesh: &Mesh) -> Option<Vec<[f64; 4]>> {
    let mut colours = None;
    for part in mesh.parts() {
        if let Some(colour) = part.material().and_then(|material| material.colour()) {
            let all = colours.get_or_insert_with(|| vec![[0.0; 4]; mesh.faces().len()]);
            all[part.faces()].fill(colour.channels().map(f64::from));
        }
    }
    colours
}
