//! The points at which the edges of each operand meet the other.

use batten_curves::{Bounds, BoxTree};
use batten_surfaces::kernel::DisjointSets;
use rayon::prelude::*;

use super::{Imprint, Vertex};
use crate::error::{Result, in_order};

/// A vertex on an edge, at a parameter.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub edge: usize,
    pub at: f64,
    pub vertex: usize,
}

pub(super) struct Found {
    pub cuts: Vec<Cut>,
    /// The edges that may lie on faces, each with such a face.
    pub overlaps: Vec<(usize, usize)>,
}

impl Imprint<'_> {
    /// Also records which faces each shared vertex was found on.
    pub(super) fn find_vertices(&mut self) -> Result<Found> {
        let contacts = in_order(self.wires.par_iter().map(|wire| {
            self.progress.check()?;
            let faces = self
                .faces_near(1 - wire.side, Bounds::of(wire.curve.points()).grown(wire.tolerance));
            let on = |face: usize| (face, self.face(face).contacts(wire.curve, wire.tolerance));
            Ok(faces.into_iter().filter(|_| wire.is_drawn).map(on).collect::<Vec<_>>())
        }))?;

        // The side of each vertex that was there before, whose own topology is to be kept.
        let mut sides = vec![None; self.vertices.len()];
        for wire in &self.wires[..self.shell.edges().len()] {
            wire.ends.into_iter().for_each(|end| sides[end] = Some(wire.side));
        }
        let (mut cuts, mut overlaps, mut on_faces) = (Vec::new(), Vec::new(), Vec::new());
        for (edge, (wire, contacts)) in self.wires.iter().zip(contacts).enumerate() {
            let (start, end) = wire.curve.domain();
            for (face, contacts) in contacts {
                overlaps.extend(contacts.overlaps.then_some((edge, face)));
                for at in contacts.parameters {
                    let mut vertex = wire.ends[usize::from(at == end)];
                    if start < at && at < end {
                        vertex = self.vertices.len();
                        let (point, tolerance) = (wire.curve.point(at), wire.tolerance);
                        self.vertices.push(Vertex { point, tolerance, is_shared: true });
                        cuts.push(Cut { edge, at, vertex });
                    }
                    self.vertices[vertex].is_shared = true;
                    on_faces.push((vertex, face));
                }
            }
        }
        sides.resize(self.vertices.len(), None);
        self.merge_vertices(&sides);

        on_faces.iter_mut().for_each(|(vertex, _)| *vertex = self.merged[*vertex]);
        on_faces.sort_unstable();
        on_faces.dedup();
        cuts.iter_mut().for_each(|cut| cut.vertex = self.merged[cut.vertex]);
        let on_borders = on_faces.par_iter().flat_map_iter(|&(vertex, face)| {
            let Vertex { point, tolerance, .. } = &self.vertices[vertex];
            let edges = self.face(face).edges_at(point, tolerance + self.tolerance);
            edges.filter_map(move |(coedge, at)| Some(Cut { edge: coedge.edge()?, at, vertex }))
        });
        cuts.par_extend(on_borders);
        on_faces.into_iter().for_each(|(vertex, face)| self.on_face[face].push(vertex));
        Ok(Found { cuts, overlaps })
    }

    /// Makes one vertex of each shared one and all that are within their tolerances of it.
    fn merge_vertices(&mut self, sides: &[Option<usize>]) {
        let ball = |vertex: &Vertex| Bounds::from(vertex.point).grown(vertex.tolerance);
        let (tree, mut sets) =
            (BoxTree::new(self.vertices.iter().map(ball)), DisjointSets::new(sides.len()));
        for (index, vertex) in self.vertices.iter().enumerate().filter(|(_, it)| it.is_shared) {
            for other in tree.overlapping(ball(vertex)) {
                let Vertex { point, tolerance, .. } = &self.vertices[other];
                if (sides[index].is_none() || sides[index] != sides[other])
                    && (point - vertex.point).norm() <= tolerance + vertex.tolerance
                {
                    sets.unite(index, other);
                }
            }
        }
        self.merged = sets.into_sets();
        for (index, &kept) in self.merged.iter().enumerate().filter(|(index, kept)| index != *kept)
        {
            let Vertex { point, tolerance, .. } = self.vertices[index];
            let kept = &mut self.vertices[kept];
            kept.tolerance = kept.tolerance.max(tolerance + (point - kept.point).norm());
            kept.is_shared = true;
        }
    }
}
