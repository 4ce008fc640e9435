use std::sync::Arc;

use nalgebra::{Affine3, Point2, Vector3};

use crate::error::{Result, indexable};
use crate::{Attribute, Colour, Creases, Faces, Mesh};

/// So many corners are worth another thread.
const PARALLEL: usize = 1 << 14;

impl Mesh {
    /// The mesh under an affine map. A mirroring map turns the faces, so that outward stays outward.
    pub fn transformed(&self, map: &Affine3<f64>) -> Result<Self> {
        let linear = map.matrix().fixed_view::<3, 3>(0, 0).into_owned();
        let mut mesh = self.clone();
        mesh.positions.iter_mut().for_each(|point| *point = map * *point);
        mesh.positions = Self::new(mesh.positions, Faces::default())?.positions;
        let [x, y, z] = [0, 1, 2].map(|axis| linear.column(axis).into_owned());
        let handedness = linear.determinant().signum();
        let [along_x, along_y, along_z] = [y.cross(&z), z.cross(&x), x.cross(&y)];
        for normal in mesh.normals.iter_mut().flat_map(|normals| &mut normals.values) {
            let mapped = along_x * normal.x + along_y * normal.y + along_z * normal.z;
            *normal = (mapped * handedness).try_normalize(0.0).unwrap_or(*normal);
        }
        if handedness < 0.0 { mesh.turned(|_| true) } else { Ok(mesh) }
    }

    /// Several meshes as one, with no welding.
    ///
    /// Normals are kept if all have them. Missing UVs become zero and missing colours white.
    pub fn merge<'a>(meshes: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        let meshes: Vec<_> = meshes.into_iter().filter(|mesh| !mesh.positions.is_empty()).collect();
        let total = |count: fn(&Self) -> usize| meshes.iter().map(|mesh| count(mesh)).sum();
        let (vertices, corners) =
            (total(|it| it.positions.len()), total(|it| it.faces.corners().len()));
        indexable("vertices", vertices)?;
        let polygons = || -> Result<Self> {
            let mut all = Self { positions: Vec::with_capacity(vertices), ..Self::default() };
            let (mut offsets, mut corners) = (vec![0], Vec::with_capacity(corners));
            offsets.reserve(total(|it| it.faces.len()));
            for mesh in &meshes {
                let (vertex, face, corner) =
                    (all.positions.len() as u32, offsets.len() - 1, corners.len());
                all.positions.extend_from_slice(&mesh.positions);
                corners.extend(mesh.faces.corners().iter().map(|v| v + vertex));
                offsets.extend(
                    (0..mesh.faces.len()).map(|f| (corner + mesh.faces.range(f).end) as u32),
                );
                all.parts.extend(mesh.parts.iter().map(|part| {
                    part.clone().with_faces(part.faces().start + face..part.faces().end + face)
                }));
                all.creases.copy_from(&mesh.creases, |v| v + vertex);
            }
            let uvs = merge_attribute(&meshes, Self::uvs, Point2::origin());
            Ok(Self { faces: Faces::polygons(offsets, corners)?, uvs, ..all })
        };
        let shading = || {
            let have_normals = meshes.iter().all(|mesh| mesh.normals.is_some());
            let normals =
                have_normals.then(|| merge_attribute(&meshes, Self::normals, Vector3::z()));
            (normals.flatten(), merge_attribute(&meshes, Self::colours, Colour::WHITE))
        };
        let (all, (normals, colours)) = if corners < PARALLEL {
            (polygons(), shading())
        } else {
            rayon::join(polygons, shading)
        };
        Ok(Self { normals, colours, ..all? })
    }

    /// The mesh without the chosen faces. Their vertices stay.
    pub fn without_faces(&self, chosen: impl Fn(usize) -> bool) -> Result<Self> {
        self.refaced(|face, out| {
            if !chosen(face) {
                out.push(&self.faces.range(face).map(|c| c as u32).collect::<Vec<_>>());
            }
        })
    }

    /// The mesh with the chosen faces wound the other way. Its normals stay as they are.
    pub fn turned(&self, chosen: impl Fn(usize) -> bool) -> Result<Self> {
        self.refaced(|face, out| {
            let mut corners: Vec<u32> = self.faces.range(face).map(|c| c as u32).collect();
            if chosen(face) {
                corners[1..].reverse();
            }
            out.push(&corners);
        })
    }

    /// Replaces each face by any number of polygons made of this mesh's corners.
    pub(crate) fn refaced(&self, mut replace: impl FnMut(usize, &mut Polygons)) -> Result<Self> {
        let mut out = Polygons { offsets: vec![0], corners: Vec::new() };
        let mut first_new = vec![0];
        for face in 0..self.faces.len() {
            replace(face, &mut out);
            first_new.push(out.offsets.len() - 1);
        }
        let parts = self.parts.iter().map(|part| {
            part.clone().with_faces(first_new[part.faces().start]..first_new[part.faces().end])
        });
        Ok(Self {
            positions: self.positions.clone(),
            normals: self.normals.as_ref().map(|a| a.on_corners(&out.corners)),
            uvs: self.uvs.as_ref().map(|a| a.on_corners(&out.corners)),
            colours: self.colours.as_ref().map(|a| a.on_corners(&out.corners)),
            parts: parts.collect(),
            creases: self.creases.clone(),
            faces: Faces::polygons(out.offsets, pick(self.faces.corners(), &out.corners))?,
        })
    }

    /// The same faces on other vertices, each a copy of the vertex `sources` names. Drops creases.
    pub(crate) fn revertexed(&self, sources: &[u32], corners: Vec<u32>) -> Self {
        let faces = self.faces.with_corners(corners);
        Self {
            positions: pick(&self.positions, sources),
            normals: self.normals.as_ref().map(|a| a.on_vertices(sources, &self.faces, &faces)),
            uvs: self.uvs.as_ref().map(|a| a.on_vertices(sources, &self.faces, &faces)),
            colours: self.colours.as_ref().map(|a| a.on_vertices(sources, &self.faces, &faces)),
            parts: self.parts.clone(),
            creases: Creases::new(),
            faces,
        }
    }
}

/// New faces, as corners of an old mesh.
pub(crate) struct Polygons {
    offsets: Vec<u32>,
    corners: Vec<u32>,
}

impl Polygons {
    pub fn push(&mut self, corners: &[u32]) {
        self.corners.extend_from_slice(corners);
        self.offsets.push(self.corners.len() as u32);
    }
}

impl Creases {
    /// Adds `other` with its vertices renumbered. Where two fall together the sharper stays.
    pub(crate) fn copy_from(&mut self, other: &Self, renumber: impl Fn(u32) -> u32) {
        for ([a, b], sharpness) in other.edges().map(|(edge, s)| (edge.map(&renumber), s)) {
            self.set_edge(a, b, sharpness.max(self.edge(a, b)));
        }
        for (vertex, sharpness) in other.corners().map(|(v, s)| (renumber(v), s)) {
            self.set_corner(vertex, sharpness.max(self.corner(vertex)));
        }
    }
}

impl<T: Copy + PartialEq> Attribute<T> {
    fn on_corners(&self, sources: &[u32]) -> Self {
        let indices = self.indices().map(|indices| Arc::new(pick(indices, sources)));
        Self { values: self.values.clone(), indices }
    }

    /// Stays per vertex unless vertices with different values have become one.
    fn on_vertices(&self, sources: &[u32], old: &Faces, new: &Faces) -> Self {
        if self.indices.is_some() {
            return self.clone();
        }
        let values = pick(&self.values, sources);
        let mut pairs = old.corners().iter().zip(new.corners());
        if pairs.all(|(&old, &new)| self.values[old as usize] == values[new as usize]) {
            Self::per_vertex(values)
        } else {
            Self::per_corner(self.values.clone(), Arc::new(old.corners().to_vec()))
        }
    }
}

fn pick<T: Copy>(values: &[T], indices: &[u32]) -> Vec<T> {
    indices.iter().map(|&index| values[index as usize]).collect()
}

fn merge_attribute<T: Copy>(
    meshes: &[&Mesh],
    get: impl Fn(&Mesh) -> Option<&Attribute<T>>,
    missing: T,
) -> Option<Attribute<T>> {
    let present = || meshes.iter().filter_map(|mesh| get(mesh));
    present().next()?;
    let corners = meshes.iter().map(|mesh| mesh.faces.corners().len()).sum();
    let mut indices = present().any(|a| a.indices.is_some()).then(|| Vec::with_capacity(corners));
    let mut values = Vec::with_capacity(present().map(|a| a.values.len()).sum());
    for mesh in meshes {
        let (attribute, first) = (get(mesh), values.len());
        if let Some(indices) = &mut indices {
            let own = attribute.and_then(Attribute::indices).unwrap_or(mesh.faces.corners());
            indices.extend(own.iter().map(|index| index + first as u32));
        }
        match attribute {
            Some(attribute) => values.extend_from_slice(&attribute.values),
            None => values.resize(first + mesh.positions.len(), missing),
        }
    }
    Some(Attribute { values, indices: indices.map(Arc::new) })
}
