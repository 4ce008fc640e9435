//! A model's meshes as glTF and 3MF can hold them: each shape once, and a tree that places them.

use std::ops::Range;

use batten_mesh::{Mesh, Part};
use batten_surfaces::{Model, ModelNode, NodeKind};
use batten_tessellation::{Slab, TessellationWarning, Tessellator};
use nalgebra::Affine3;

use crate::distinct::Distinct;
use crate::error::{FileError, Result};
use crate::polygons::{runs, triangulated};

#[derive(Debug)]
pub(crate) struct Scene {
    /// The triangles that belong to no shape, and then those of each shape, in its own space.
    pub mesh: Mesh,
    /// The faces of each shape.
    shapes: Vec<Range<usize>>,
    /// The shape of each part of the model. Parts have the same if they have one shell and colour.
    pub shape_of_part: Vec<usize>,
    pub tree: Vec<ModelNode>,
}

/// The mesh of a model after any other `polygons`, and its scene if it has instances or groups.
pub(crate) fn tessellate(
    tessellator: &Tessellator,
    model: &Model,
    polygons: Option<&Mesh>,
) -> Result<(Mesh, Option<Scene>, Vec<TessellationWarning>)> {
    let (mut meshes, mut warnings) = (vec![Mesh::default(); model.parts().len()], Vec::new());
    tessellator.slabs(model, usize::MAX, |slab: Slab| {
        warnings.extend_from_slice(slab.warnings());
        let part = slab.part();
        meshes[part] = slab.into_mesh();
        Ok::<_, FileError>(())
    })?;
    let tree = model.tree();
    let is_plain = |node: &ModelNode| {
        matches!(node.kind(), NodeKind::Part(_)) && *node.placement() == Affine3::identity()
    };
    let scene = (!tree.iter().all(is_plain)).then(|| Scene::new(model, tree, &meshes, polygons));
    let mesh = match (polygons, &mut meshes[..]) {
        (None, [only]) => std::mem::take(only),
        _ => Mesh::merge(polygons.into_iter().chain(&meshes))?,
    };
    Ok((mesh, scene.transpose()?, warnings))
}

impl Scene {
    /// `meshes` are those of the parts, in the model's space.
    fn new(
        model: &Model,
        tree: Vec<ModelNode>,
        meshes: &[Mesh],
        polygons: Option<&Mesh>,
    ) -> Result<Self> {
        // With every face in a part, no run of faces reaches from one shape into the next.
        let in_parts = |mesh: &Mesh| -> Result<Mesh> {
            let mesh = triangulated(mesh)?.into_owned();
            let parts = runs(&mesh);
            Ok(mesh.with_parts(parts)?)
        };
        let mut pieces = vec![polygons.map(in_parts).transpose()?.unwrap_or_default()];
        let Distinct { firsts, of_part: shape_of_part } = Distinct::shapes_of(model);
        let (mut shapes, mut end) = (Vec::new(), pieces[0].faces().len());
        for part in firsts {
            let piece = match model.parts()[part].placement() {
                Some(placement) => in_parts(&meshes[part].transformed(&placement.inverse())?)?,
                None => in_parts(&meshes[part])?,
            };
            shapes.push(end..end + piece.faces().len());
            end += piece.faces().len();
            pieces.push(piece);
        }
        Ok(Self { mesh: Mesh::merge(&pieces)?, shapes, shape_of_part, tree })
    }
}

/// Of the [`runs`] of a mesh that may be a scene's: those of no shape, and those of each shape.
pub(crate) fn divide<'a>(scene: Option<&Scene>, runs: &'a [Part]) -> (&'a [Part], Vec<&'a [Part]>) {
    let shapes = scene.map_or(&[][..], |scene| &scene.shapes);
    let from = |face: usize| runs.partition_point(|run| run.faces().start < face);
    let of_shape = |faces: &Range<usize>| &runs[from(faces.start)..from(faces.end)];
    let loose = &runs[..shapes.first().map_or(runs.len(), |faces| from(faces.start))];
    (loose, shapes.iter().map(of_shape).collect())
}
