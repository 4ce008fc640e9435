//! The new curves in which faces meet.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{Imprint, Inner, Piece, Vertex};
use crate::error::{Result, in_order};
use batten_surfaces::kernel::{Branch, FacePair, Meeting, Stop};

/// What a face is known to have in common with the other operand. Each list rises.
struct Known {
    vertices: Vec<usize>,
    pieces: Vec<usize>,
    poles: Vec<usize>,
}

impl Imprint<'_> {
    pub(super) fn find_branches(&mut self) -> Result<()> {
        let known: Vec<Known> =
            (0..self.inner.len()).into_par_iter().map(|face| self.known(face)).collect();
        let near = |first: usize| {
            self.faces_near(1, self.bounds[first]).into_iter().map(move |it| [first, it])
        };
        let pairs: Vec<[usize; 2]> = self.sides[0].clone().flat_map(near).collect();
        self.progress.announce(pairs.len());
        let meetings = in_order(pairs.par_iter().with_max_len(8).map(|&faces| {
            let [a, b] = faces.map(|face| &known[face]);
            let vertices = in_both(&a.vertices, &b.vertices);
            let stop = |vertex: &usize| {
                let Vertex { point, tolerance, .. } = self.vertices[*vertex];
                Stop {
                    point,
                    tolerance,
                    is_pole: a.poles.contains(vertex) || b.poles.contains(vertex),
                }
            };
            let shared = in_both(&a.pieces, &b.pieces).into_iter().map(|piece| &self.pieces[piece]);
            let shared: Vec<_> = shared.map(|piece| (&*piece.curve, piece.tolerance)).collect();
            let pair = FacePair::new(faces.map(|face| self.face(face)), self.tolerance);
            let meeting = pair.meeting(&vertices.iter().map(stop).collect::<Vec<_>>(), &shared)?;
            self.progress.advance(1)?;
            Ok((vertices, meeting))
        }))?;
        for (faces, (vertices, meeting)) in pairs.into_iter().zip(meetings) {
            self.add_meeting(faces, vertices, meeting);
        }
        Ok(())
    }

    fn known(&self, face: usize) -> Known {
        let sorted = |mut items: Vec<usize>| {
            items.sort_unstable();
            items.dedup();
            items
        };
        let ends = self.pieces_of(face).flat_map(|piece| self.pieces[piece].ends);
        let ends = ends.filter(|&end| self.vertices[end].is_shared);
        let poles = self.shell.boundaries()[face].iter().filter(|coedge| coedge.edge().is_none());
        Known {
            vertices: sorted(ends.chain(self.on_face[face].iter().copied()).collect()),
            pieces: sorted(self.pieces_of(face).filter(|&it| self.pieces[it].is_shared).collect()),
            poles: poles.map(|pole| self.merged[pole.vertices()[0]]).collect(),
        }
    }

    /// `vertices` are those of the meeting's stops.
    fn add_meeting(&mut self, faces: [usize; 2], mut vertices: Vec<usize>, meeting: Meeting) {
        let tolerance = self.tolerance;
        let mut new_vertex = |point| {
            self.vertices.push(Vertex { point, tolerance, is_shared: true });
            self.vertices.len() - 1
        };
        vertices.extend(meeting.nodes.into_iter().map(&mut new_vertex));
        for Branch { curve, ends, crosses } in meeting.branches {
            let ends =
                ends.map_or_else(|| [new_vertex(curve.start()); 2], |it| it.map(|k| vertices[k]));
            for (face, is_first) in faces.into_iter().zip([true, false]) {
                let is_left_inside = crosses.then_some(is_first);
                self.inner[face].push(Inner { piece: self.pieces.len(), is_left_inside });
            }
            self.pieces.push(Piece { curve: Cow::Owned(curve), ends, tolerance, is_shared: true });
        }
        self.touches.extend(meeting.touches.into_iter().map(|point| (faces, point)));
        if meeting.coincide {
            (0..2).for_each(|k| self.coincident[faces[k]].push(faces[1 - k]));
        }
    }
}

/// The items of two rising lists that are in both. It costs about as much as the shorter is long.
fn in_both(a: &[usize], b: &[usize]) -> Vec<usize> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    short.iter().copied().filter(|item| long.binary_search(item).is_ok()).collect()
}
