//! What keeps a model's parts from being sound solids, whether or not they are meshed.

use batten_surfaces::{Model, ModelPart, Opening};
use rayon::prelude::*;

use crate::{Result, TessellationWarning, WarningKind, self_intersections};

impl TessellationWarning {
    /// A warning for each part that is all but closed, in that each of its
    /// [openings](batten_surfaces::Shell::openings) is a [crack](Opening::is_crack). It gives the
    /// widest. Of the instances of one shell, only the first is looked at.
    pub fn of_cracks(model: &Model) -> Vec<Self> {
        let widest_crack = |(part, shape): (usize, &ModelPart)| {
            let openings = shape.shell().openings();
            let widest = openings.iter().max_by(|a, b| a.gap().total_cmp(&b.gap()))?;
            let kind = WarningKind::Crack { width: widest.gap() };
            openings.iter().all(Opening::is_crack).then(|| Self {
                part,
                kind,
                point: widest.point(),
            })
        };
        originals(model).filter_map(widest_crack).collect()
    }

    /// A warning for each closed part that has [`self_intersections`]. Of the instances of one
    /// shell, only the first is looked at.
    pub fn of_self_intersections(model: &Model) -> Result<Vec<Self>> {
        let solids = originals(model).filter(|(_, shape)| shape.prototype().is_closed());
        let found = solids.map(|(part, shape)| {
            let kind = WarningKind::SelfIntersection;
            let pairs = self_intersections(shape.shell())?;
            Ok(pairs.first().map(|pair| Self { part, kind, point: pair.point() }))
        });
        found.collect::<Vec<_>>().into_iter().filter_map(Result::transpose).collect()
    }
}

fn originals(model: &Model) -> impl ParallelIterator<Item = (usize, &ModelPart)> {
    let originals = model.originals().into_par_iter().enumerate();
    originals
        .filter(|(part, original)| part == original)
        .map(|(part, _)| (part, &model.parts()[part]))
}
