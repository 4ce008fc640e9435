//! Which face sides lie on the same edge, found by sorting instead of hashing.

use rayon::prelude::*;

use crate::Faces;

/// Marks a missing index.
pub(crate) const NONE: u32 = u32::MAX;

/// The side of a face that starts at `corner`, filed under its lower vertex.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side {
    high: u32,
    pub corner: u32,
}

/// The sides of all faces, grouped by edge. Sides of no length in indices are left out.
pub(crate) struct EdgeTable {
    starts: Vec<u32>,
    sides: Vec<Side>,
}

impl EdgeTable {
    pub fn new(faces: &Faces, vertices: usize) -> Self {
        let mut starts = vec![0u32; vertices + 2];
        for_each_side(faces, |low, _| starts[low + 2] += 1);
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut sides = vec![Side::default(); starts[vertices + 1] as usize];
        for_each_side(faces, |low, side| {
            sides[starts[low + 1] as usize] = side;
            starts[low + 1] += 1;
        });
        starts.pop();
        let mut rest = sides.as_mut_slice();
        let buckets: Vec<_> = starts
            .windows(2)
            .filter_map(|pair| rest.split_off_mut(..(pair[1] - pair[0]) as usize))
            .collect();
        buckets.into_par_iter().for_each(<[Side]>::sort_unstable);
        Self { starts, sides }
    }

    /// Each edge, lower vertex first, with the sides on it.
    pub fn iter(&self) -> impl Iterator<Item = ([u32; 2], &[Side])> {
        self.starts.windows(2).zip(0..).flat_map(|(pair, low)| {
            self.sides[pair[0] as usize..pair[1] as usize]
                .chunk_by(|a, b| a.high == b.high)
                .map(move |sides| ([low, sides[0].high], sides))
        })
    }
}

fn for_each_side(faces: &Faces, mut visit: impl FnMut(usize, Side)) {
    let mut corner = 0;
    for face in faces.iter() {
        for (&a, &b) in face.iter().zip(face[1..].iter().chain(face)) {
            if a != b {
                visit(a.min(b) as usize, Side { high: a.max(b), corner });
            }
            corner += 1;
        }
    }
}

/// The corner after `corner` in its face.
pub(crate) fn next_corner(faces: &Faces, corner: u32) -> u32 {
    let range = faces.range(faces.face_of(corner as usize));
    if corner as usize + 1 == range.end { range.start as u32 } else { corner + 1 }
}

/// Whether two sides on one edge run the same way, which neighbours wound alike do not.
pub(crate) fn run_alike(faces: &Faces, a: Side, b: Side) -> bool {
    faces.corners()[a.corner as usize] == faces.corners()[b.corner as usize]
}

/// Disjoint sets, each known by its lowest member.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub fn new(len: usize) -> Self {
        Self((0..len as u32).collect())
    }

    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Joins two sets and says whether they were apart.
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }

    /// In sets of corners, joins those that two sides on one edge have at each of its ends.
    pub fn join_across(&mut self, faces: &Faces, a: Side, b: Side) {
        let ends = |side: Side| [side.corner, next_corner(faces, side.corner)];
        let ([a0, a1], [b0, b1]) = (ends(a), ends(b));
        let (b0, b1) = if run_alike(faces, a, b) { (b0, b1) } else { (b1, b0) };
        self.join(a0, b0);
        self.join(a1, b1);
    }
}
