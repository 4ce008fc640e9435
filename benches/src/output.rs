use batten::io::Content;
use batten::mesh::Attribute;
use batten::prelude::*;

/// A result, kept so that freeing it is not timed.
#[allow(clippy::large_enum_variant, reason = "there is one at a time")]
pub enum Output {
    /// Of tessellation or subdivision.
    Mesh(Mesh),
    /// Points and normals on each surface.
    Samples(Vec<Vec<[Vector3<f64>; 2]>>),
    /// Of sewing.
    Shell(Shell),
    /// Of fitting.
    Curve(NurbsCurve<3>),
    /// Of reading.
    Content(Content<'static>),
    /// The length of a file that was written.
    Bytes(usize),
}

impl Output {
    /// How large the result is, and in what.
    pub fn count(&self) -> (usize, &'static str) {
        match self {
            Self::Mesh(mesh) => (mesh.faces().len(), "faces"),
            Self::Samples(samples) => (samples.iter().map(Vec::len).sum(), "points"),
            Self::Shell(shell) => (shell.faces().len(), "patches"),
            Self::Curve(curve) => (curve.points().len(), "control points"),
            Self::Content(content) => match (content.mesh(), content.model()) {
                (Some(mesh), _) => (mesh.faces().len(), "faces"),
                (_, Some(model)) => {
                    (model.parts().iter().map(|part| part.shell().faces().len()).sum(), "patches")
                }
                _ => (content.polylines().iter().map(|line| line.points().len()).sum(), "points"),
            },
            Self::Bytes(bytes) => (*bytes, "bytes"),
        }
    }

    /// The size in bytes of each array of a mesh or of samples. A shared array counts once.
    pub fn arrays(&self) -> Vec<usize> {
        match self {
            Self::Mesh(mesh) => {
                let (faces, normals, uvs) = (mesh.faces(), mesh.normals(), mesh.uvs());
                let mut indices =
                    vec![normals.and_then(Attribute::indices), uvs.and_then(Attribute::indices)];
                indices.dedup_by_key(|indices| indices.map(<[u32]>::as_ptr));
                let arrays = [
                    Some(size_of_val(mesh.positions())),
                    Some(size_of_val(faces.corners())),
                    faces.sides().is_none().then(|| size_of::<u32>() * (faces.len() + 1)),
                    normals.map(|normals| size_of_val(normals.values())),
                    uvs.map(|uvs| size_of_val(uvs.values())),
                ];
                let indices = indices.into_iter().flatten().map(size_of_val);
                arrays.into_iter().flatten().chain(indices).collect()
            }
            Self::Samples(samples) => samples.iter().map(|each| size_of_val(&each[..])).collect(),
            _ => Vec::new(),
        }
    }
}
