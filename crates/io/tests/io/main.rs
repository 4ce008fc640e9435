//! Reading and writing, through the public interface.

mod cad;
mod cad_round_trip;
mod exports;
mod files;
mod freeform;
mod iges_reading;
mod instances;
mod layers;
mod materials;
mod obj;
mod oddities;
mod outlines;
mod patches;
mod ply;
mod ply_rs;
mod progress;
mod round_trip;
mod spool;
mod step;
mod step_reading;
mod stl;
mod table_rows;
mod tables;
mod text;

use batten_io::{Content, FileError, Format, Parsed, Place, ReadOptions, WriteOptions, write_to};
use batten_mesh::{Faces, Mesh};
use nalgebra::Point3;

fn read_as(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Content<'static>, FileError> {
    Parsed::from_reader(bytes.as_ref(), "test", options)?.assemble()
}

/// Reads with no file name to go by.
#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> Content<'static> {
    read_as(bytes, &ReadOptions::new()).unwrap()
}

#[track_caller]
fn read_mesh(bytes: impl AsRef<[u8]>) -> Mesh {
    read(bytes).into_mesh().unwrap()
}

#[track_caller]
fn assert_refused(format: Format, bytes: impl AsRef<[u8]>, place: Place, words: &str) {
    let error = read_as(bytes, &ReadOptions::new().with_format(format)).unwrap_err();
    assert_eq!(error.place(), Some(place), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[track_caller]
fn assert_warns(warnings: &[String], words: &str) {
    assert_eq!(warnings.iter().filter(|w| w.contains(words)).count(), 1, "{warnings:?}");
}

fn options(format: Format) -> WriteOptions {
    WriteOptions::new().with_format(format)
}

#[track_caller]
fn written<'a>(content: impl Into<Content<'a>>, options: &WriteOptions) -> (Vec<u8>, Vec<String>) {
    let mut bytes = Vec::new();
    let warnings = write_to(&mut bytes, content, options).unwrap();
    (bytes, warnings)
}

/// The corner of a cube, facing outward; its volume is `size`³ / 6.
fn tetrahedron(origin: f64, size: f64) -> Mesh {
    let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let positions = corners.map(|corner| Point3::from(corner.map(|x| origin + size * x)));
    let faces = Faces::from_lists([[0, 1, 3], [0, 3, 2], [0, 2, 1], [1, 2, 3]]).unwrap();
    Mesh::new(positions.to_vec(), faces).unwrap()
}

/// The position of each corner, which does not depend on how the vertices are numbered.
fn corner_positions(mesh: &Mesh) -> Vec<Point3<f64>> {
    mesh.faces().corners().iter().map(|&i| mesh.positions()[i as usize]).collect()
}

fn point(x: f64, y: f64, z: f64) -> Point3<f64> {
    Point3::new(x, y, z)
}
