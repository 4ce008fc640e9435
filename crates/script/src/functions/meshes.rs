//! Meshes: their making, mending and measures.

use std::sync::Arc;

use batten_io::{Content, WriteOptions};
use batten_mesh::{Faces, Mesh};
use batten_surfaces::Model;
use batten_tessellation::{Grid, TessellationWarning, Tolerance, tessellate_grid};

use crate::binding::{Call, Library, Options, Points};
use crate::fault::{Result, fail};
use crate::shape::{Shape, Shapes};

pub(super) fn add(library: &mut Library) {
    library.add("mesh(points, faces)", |points: Points, faces: Vec<Vec<u32>>| {
        Mesh::new(points, Faces::from_lists(faces)?)
    });
    library.add("tessellate(shapes, #{tolerance, angle})", tessellate);
    library.add(
        "tessellate_grid(shell, points, #{quads})",
        |call: &Call, model: Arc<Model>, points: usize, options: Options| -> Result<_> {
            let grid = Grid::new(points).with_max_triangles(call.session.options.max_triangles);
            Ok(tessellate_grid(&*model, grid.with_quads(options.flag("quads")?))?)
        },
    );
    library.add("merge(meshes)", |meshes: Shapes| -> Result<_> {
        Ok(Mesh::merge(meshes.each::<Arc<Mesh>>()?.iter().map(Arc::as_ref))?)
    });
    library.add("welded(mesh, distance?)", |mesh: Arc<Mesh>, distance: Option<f64>| {
        mesh.welded(distance.unwrap_or(0.0))
    });
    library.add("triangulated(mesh)", |mesh: Arc<Mesh>| mesh.triangulated());
    library.add("oriented(mesh)", |mesh: Arc<Mesh>| mesh.oriented().map(|(mesh, _)| mesh));
    library.add("split_non_manifold(mesh)", |mesh: Arc<Mesh>| mesh.split_non_manifold());

    library.add("positions(mesh)", |mesh: Arc<Mesh>| mesh.positions().to_vec());
    library.add("faces(mesh)", |mesh: Arc<Mesh>| {
        mesh.faces().iter().map(<[u32]>::to_vec).collect::<Vec<_>>()
    });
    library.add("face_normal(mesh, face)", |mesh: Arc<Mesh>, face: usize| {
        existing_face(&mesh, face).map(|_| mesh.face_normal(face))
    });
    library.add("is_closed(mesh)", |mesh: Arc<Mesh>| mesh.check().is_closed());
    library.add("area(mesh)", |mesh: Arc<Mesh>| mesh.area());
    library.add("volume(mesh)", |mesh: Arc<Mesh>| -> Result<_> {
        if !mesh.check().is_closed() {
            fail!("the mesh is not closed");
        }
        Ok(mesh.volume())
    });
    library.add("bounds(mesh)", |mesh: Arc<Mesh>| mesh.bounds());
}

/// The vertices of a face.
pub(super) fn existing_face(mesh: &Mesh, face: usize) -> Result<&[u32]> {
    match mesh.faces().len() {
        count if face < count => Ok(mesh.faces().face(face)),
        count => fail!("there is no face {face}; there are {count}, counted from 0"),
    }
}

/// The tolerance that the options `tolerance` and `angle` ask for.
pub(super) fn tolerance(call: &Call, options: &Options) -> Result<Option<Tolerance>> {
    let tolerance = match (options.get("tolerance")?, options.get("angle")?) {
        (Some(distance), Some(angle)) => Tolerance::distance(distance).with_angle(angle),
        (Some(distance), None) => Tolerance::distance(distance),
        (None, Some(angle)) => Tolerance::angle(angle),
        (None, None) => return Ok(None),
    };
    Ok(Some(tolerance.with_max_triangles(call.session.options.max_triangles)))
}

pub(super) fn tessellate(call: &Call, shapes: Shapes, options: Options) -> Result<Option<Mesh>> {
    if shapes.0.iter().any(|shape| matches!(shape, Shape::Curve(_))) {
        fail!("a curve gives no mesh; `flatten` gives its points");
    }
    let content = shapes.into_content()?;
    let limit = call.session.options.max_triangles;
    let tolerance = tolerance(call, &options)?
        .unwrap_or_else(|| content.default_tolerance().with_max_triangles(limit));
    let how = WriteOptions::new().with_progress(call.session.options.progress.clone());
    let Some(model) = content.model() else { return Ok(content.into_mesh()) };
    let meshed = Content::from(&content).tessellated(&how.with_tolerance(tolerance))?;
    for message in TessellationWarning::messages(meshed.tessellation_warnings(), model) {
        call.warn(message);
    }
    Ok(meshed.into_mesh())
}
