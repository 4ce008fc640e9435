use std::collections::HashMap;

use batten_mesh::{Faces, Mesh, Progress};
use batten_surfaces::{Model, ModelPart, Shell};
use batten_tessellation::{Grid, TessellationError, Tessellator, Tolerance};

use crate::oracle::border_loops;
use crate::shapes::*;

fn model() -> Model {
    let shells = [vec![sphere()], vec![can()], top()].map(|faces| Shell::sew(faces).unwrap());
    let holed = crate::trimmed::plate();
    Model::new(shells.into_iter().chain([holed]).map(|shell| ModelPart::new("", shell)).collect())
}

fn tessellators() -> [Tessellator; 2] {
    [Tolerance::distance(1e-4).into(), Grid::new(70).into()]
}

#[test]
fn slabs_join_by_their_shared_numbers_into_the_whole_mesh() {
    for tessellator in tessellators() {
        let (mut positions, mut corners, mut met, mut slabs) =
            (Vec::new(), Vec::new(), HashMap::new(), 0);
        let joined = tessellator.slabs(&model(), 4000, |slab| -> Result<(), TessellationError> {
            let vertices = slab.mesh().positions().iter().enumerate().map(|(k, &position)| {
                let new = positions.len();
                let index =
                    slab.shared().get(k).map_or(new, |&number| *met.entry(number).or_insert(new));
                positions.resize(new.max(index + 1), position);
                assert_eq!(positions[index], position);
                index as u32
            });
            let vertices: Vec<u32> = vertices.collect();
            corners.extend(slab.mesh().faces().corners().iter().map(|&k| vertices[k as usize]));
            slabs += 1;
            Ok(())
        });
        joined.unwrap();
        let joined = Mesh::new(positions, Faces::uniform(3, corners).unwrap()).unwrap();
        let whole = tessellator.mesh(&model()).unwrap();
        assert!(slabs > 10, "{slabs}");
        assert_eq!(border_loops(&joined), 0);
        assert_eq!(joined.faces().len(), whole.faces().len());
        assert!((joined.volume() / whole.volume() - 1.0).abs() < 1e-6);
    }
}

#[test]
fn progress_ends_at_one_and_cancelling_stops_the_work() {
    for tessellator in tessellators() {
        let progress = Progress::new();
        let (tessellator, mut fractions) =
            (tessellator.with_progress(progress.clone()), Vec::new());
        let watched = tessellator.slabs(&model(), 4000, |_| -> Result<(), TessellationError> {
            fractions.push(progress.fraction());
            Ok(())
        });
        assert!(watched.is_ok() && fractions.is_sorted() && fractions[0] < 0.1);
        assert_eq!(progress.fraction(), 1.0);
        progress.cancel();
        assert!(matches!(tessellator.mesh(&model()), Err(TessellationError::Cancelled(_))));
    }
}

#[test]
fn a_colour_becomes_the_material_of_its_part() {
    let part = ModelPart::new("ball", Shell::sew([sphere()]).unwrap()).with_colour([1.0, 0.5, 0.0]);
    let mesh = Tessellator::from(Grid::new(5)).mesh(&Model::new(vec![part])).unwrap();
    let material = mesh.parts()[0].material().unwrap();
    assert_eq!(material.name(), "colour_ff8000");
    assert_eq!(material.colour().unwrap().channels(), [1.0, 0.5, 0.0, 1.0]);
}
