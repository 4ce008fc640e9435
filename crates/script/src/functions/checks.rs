//! Where a shape runs into itself, and where it is open.

use std::sync::Arc;

use batten_mesh::Mesh;
use batten_surfaces::Model;
use batten_tessellation::self_intersections;

use crate::binding::{Call, Library, record};
use crate::fault::Result;

pub(super) fn add(library: &mut Library) {
    library.add("self_intersections(shell)", |call: &Call, model: Arc<Model>| -> Result<_> {
        let mut found = Vec::new();
        for (part, shape) in model.parts().iter().enumerate() {
            for pair in self_intersections(shape.shell())? {
                found.push(record!(call, point: pair.point(), faces: pair.faces(), part: part)?);
            }
        }
        Ok(found)
    });
    library.add("self_intersections(mesh)", |call: &Call, mesh: Arc<Mesh>| -> Result<Vec<_>> {
        let pairs = mesh.self_intersections().into_iter();
        pairs.map(|pair| record!(call, point: pair.point(), faces: pair.faces())).collect()
    });
    library.add("openings(shell)", |call: &Call, model: Arc<Model>| -> Result<_> {
        let mut found = Vec::new();
        for (part, shape) in model.parts().iter().enumerate() {
            for opening in shape.shell().openings() {
                let (point, gap, edges) =
                    (opening.point(), opening.gap(), opening.edges().to_vec());
                found.push(record!(call, point: point, gap: gap, edges: edges, part: part)?);
            }
        }
        Ok(found)
    });
}
