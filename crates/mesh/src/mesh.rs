use nalgebra::{Point2, Point3, Vector3};
use rayon::prelude::*;

use crate::error::{MeshError, Result, indexable};
use crate::{Attribute, Colour, Creases, Faces, Part};

/// A polygon mesh in flat arrays, with optional normals, UVs, colours, parts and creases.
///
/// Every index is in range and every number finite. Nothing is promised of the connectivity:
/// [`check`](Self::check) reports on it. A mesh with no faces is a point cloud.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<Point3<f64>>,
    pub(crate) faces: Faces,
    pub(crate) normals: Option<Attribute<Vector3<f64>>>,
    pub(crate) uvs: Option<Attribute<Point2<f64>>>,
    pub(crate) colours: Option<Attribute<Colour>>,
    pub(crate) parts: Vec<Part>,
    pub(crate) creases: Creases,
}

impl Mesh {
    /// A mesh of `faces` on `positions`. Vertices that no face uses are kept.
    pub fn new(positions: Vec<Point3<f64>>, faces: Faces) -> Result<Self> {
        indexable("vertices", positions.len())?;
        all_finite("vertex", &positions, |p| finite(p.coords.as_slice()))?;
        in_range("vertex", faces.corners(), positions.len(), &faces)?;
        Ok(Self { positions, faces, ..Self::default() })
    }

    /// As [`new`](Self::new), for an algorithm that has proved its indices to be in range and its
    /// positions finite, and so can spare a pass over both.
    #[doc(hidden)]
    pub fn from_valid(positions: Vec<Point3<f64>>, faces: Faces) -> Self {
        debug_assert_eq!(Self::new(positions.clone(), faces.clone()).err(), None);
        Self { positions, faces, ..Self::default() }
    }

    /// The same mesh with these normals.
    pub fn with_normals(self, normals: Attribute<Vector3<f64>>) -> Result<Self> {
        self.accepts("normal", &normals, |n| finite(n.as_slice()))?;
        Ok(Self { normals: Some(normals), ..self })
    }

    /// The same mesh with these texture coordinates.
    pub fn with_uvs(self, uvs: Attribute<Point2<f64>>) -> Result<Self> {
        self.accepts("UV", &uvs, |uv| finite(uv.coords.as_slice()))?;
        Ok(Self { uvs: Some(uvs), ..self })
    }

    /// The same mesh with these colours.
    pub fn with_colours(self, colours: Attribute<Colour>) -> Result<Self> {
        self.accepts("colour", &colours, |c| c.channels().iter().all(|x| x.is_finite()))?;
        Ok(Self { colours: Some(colours), ..self })
    }

    /// The same mesh with these parts, which must be in order and may leave faces out.
    pub fn with_parts(self, parts: Vec<Part>) -> Result<Self> {
        let mut end = 0;
        for (part, faces) in parts.iter().map(Part::faces).enumerate() {
            if faces.start < end || faces.end < faces.start || faces.end > self.faces.len() {
                return Err(MeshError::PartOutOfRange { part, faces: self.faces.len() });
            }
            end = faces.end;
        }
        Ok(Self { parts, ..self })
    }

    /// The same mesh with these creases. A pair of vertices that is no edge has no effect.
    pub fn with_creases(self, creases: Creases) -> Result<Self> {
        let count = self.positions.len();
        let edges = creases.edges().map(|([_, b], s)| ("crease", b, s)).enumerate();
        let corners = creases.corners().map(|(v, s)| ("sharp corner", v, s)).enumerate();
        for (place, (user, index, sharpness)) in edges.chain(corners) {
            if index as usize >= count {
                return Err(MeshError::IndexOutOfRange {
                    user,
                    place,
                    what: "vertex",
                    index,
                    count,
                });
            }
            if sharpness.is_nan() || sharpness < 0.0 {
                return Err(MeshError::InvalidSharpness { vertex: index, sharpness });
            }
        }
        Ok(Self { creases, ..self })
    }

    /// The position of each vertex.
    pub fn positions(&self) -> &[Point3<f64>] {
        &self.positions
    }

    /// The polygons.
    pub fn faces(&self) -> &Faces {
        &self.faces
    }

    /// The normals, if there are any.
    pub fn normals(&self) -> Option<&Attribute<Vector3<f64>>> {
        self.normals.as_ref()
    }

    /// The texture coordinates, if there are any.
    pub fn uvs(&self) -> Option<&Attribute<Point2<f64>>> {
        self.uvs.as_ref()
    }

    /// The colours, if there are any.
    pub fn colours(&self) -> Option<&Attribute<Colour>> {
        self.colours.as_ref()
    }

    /// The named parts, in the order of their faces.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The sharpness of edges and vertices.
    pub fn creases(&self) -> &Creases {
        &self.creases
    }

    fn accepts<T: Sync>(
        &self,
        what: &'static str,
        attribute: &Attribute<T>,
        is_finite: impl Fn(&T) -> bool + Sync,
    ) -> Result<()> {
        let values = attribute.values();
        let (per, expected, found) = match attribute.indices() {
            Some(indices) => ("corner", self.faces.corners().len(), indices.len()),
            None => ("vertex", self.positions.len(), values.len()),
        };
        if expected != found {
            return Err(MeshError::AttributeLength { what, per, expected, found });
        }
        in_range(what, attribute.indices().unwrap_or_default(), values.len(), &self.faces)?;
        all_finite(what, values, is_finite)
    }
}

/// Elements checked by one task. Within a block there is no early exit, so the loop vectorises.
pub(crate) const BLOCK: usize = 1 << 14;

fn first_invalid<T: Sync>(items: &[T], valid: impl Fn(&T) -> bool + Sync) -> Option<usize> {
    let sound = |block: &[T]| block.iter().fold(true, |all, item| all & valid(item));
    if items.par_chunks(BLOCK).all(sound) { None } else { items.iter().position(|x| !valid(x)) }
}

#[inline]
fn finite(numbers: &[f64]) -> bool {
    numbers.iter().fold(true, |all, x| all & x.is_finite())
}

fn all_finite<T: Sync>(
    what: &'static str,
    values: &[T],
    is_finite: impl Fn(&T) -> bool + Sync,
) -> Result<()> {
    first_invalid(values, is_finite)
        .map_or(Ok(()), |index| Err(MeshError::NotFinite { what, index }))
}

fn in_range(what: &'static str, indices: &[u32], count: usize, faces: &Faces) -> Result<()> {
    let limit = u32::try_from(count).unwrap_or(u32::MAX);
    first_invalid(indices, |&index| index < limit).map_or(Ok(()), |corner| {
        let (place, index) = (faces.face_of(corner), indices[corner]);
        Err(MeshError::IndexOutOfRange { user: "face", place, what, index, count })
    })
}
