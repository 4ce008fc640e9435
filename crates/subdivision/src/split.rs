//! The two splits that keep the old vertices and add one on each edge.
//!
//! Old vertices come first, then face points if any, then edge points. Each half-edge gets the
//! child face at its origin, whose first side is its own first half.

use batten_mesh::{Creases, Faces, zeroed};

use crate::error::Result;
use crate::fill::{fill, tabulate};
use crate::level::{Level, NONE, SHARP};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Split {
    /// A polygon becomes one quad for each corner.
    Quads,
    /// A triangle becomes three at its corners and then one in the middle.
    Triangles,
}

impl Split {
    pub fn first_edge_point(self, level: &Level) -> usize {
        level.vertices() + if self == Self::Quads { level.faces.len() } else { 0 }
    }

    pub fn vertices(self, level: &Level) -> usize {
        self.first_edge_point(level) + level.edges().halves.len()
    }

    pub fn faces(self, level: &Level) -> Result<Faces> {
        let (edge_of, first) = (level.edge_of(), self.first_edge_point(level) as u32);
        let (corners, on_edge) = (level.faces.corners(), |h: usize| first + edge_of(h));
        Ok(match self {
            Self::Quads if level.faces.sides() == Some(4) => {
                let quads = tabulate(level.faces.len(), |face| {
                    let (h, centre) = (4 * face, (level.vertices() + face) as u32);
                    let (ab, bc, cd, da) =
                        (on_edge(h), on_edge(h + 1), on_edge(h + 2), on_edge(h + 3));
                    [
                        [corners[h], ab, centre, da],
                        [corners[h + 1], bc, centre, ab],
                        [corners[h + 2], cd, centre, bc],
                        [corners[h + 3], da, centre, cd],
                    ]
                });
                Faces::uniform(4, quads.into_flattened().into_flattened())?
            }
            Self::Quads => {
                let centre = |h| (level.vertices() + level.face(h)) as u32;
                let quad = |h| [corners[h], on_edge(h), centre(h), on_edge(level.previous(h))];
                Faces::uniform(4, tabulate(corners.len(), quad).into_flattened())?
            }
            Self::Triangles => {
                let triangles = tabulate(level.faces.len(), |face| {
                    let sides = [3 * face, 3 * face + 1, 3 * face + 2];
                    let ([a, b, c], [ab, bc, ca]) = (sides.map(|h| corners[h]), sides.map(on_edge));
                    [a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca]
                });
                Faces::uniform(3, triangles.into_flattened())?
            }
        })
    }

    /// The first half-edge of the child face at the origin of `h`.
    fn child(self, h: usize) -> usize {
        match self {
            Self::Quads => 4 * h,
            Self::Triangles => 3 * (h + h / 3),
        }
    }

    /// The side of a child face that ends at its old vertex.
    fn last_side(self) -> usize {
        if self == Self::Quads { 3 } else { 2 }
    }

    fn outgoing(self, level: &Level) -> Vec<u32> {
        let halves = &level.edges().halves;
        let mut outgoing = zeroed(self.vertices(level));
        let (old, on_edges) = outgoing.split_at_mut(self.first_edge_point(level));
        fill(old, |v| match level.outgoing.get(v) {
            Some(&NONE) => NONE,
            Some(&h) => self.child(h as usize) as u32,
            None => self.child(level.faces.range(v - level.vertices()).start) as u32 + 2,
        });
        fill(on_edges, |edge| {
            let h = halves[edge] as usize;
            let onward = self.child(level.next(h)) + self.last_side();
            level.twin(h).map_or(onward, |_| onward.min(self.child(h) + 1)) as u32
        });
        outgoing
    }

    pub fn level(self, level: &Level) -> Result<Level> {
        let last = self.last_side();
        let child = |h, side| (self.child(h) + side) as u32;
        let first_half = |h| level.twin(h).map_or(NONE, |t| child(level.next(t), last));
        let second_half = |h| level.twin(h).map_or(NONE, |t| child(t, 0));
        let twins = match self {
            Self::Quads => tabulate(level.half_edges(), |h| {
                let before = level.previous(h);
                [first_half(h), child(level.next(h), 2), child(before, 1), second_half(before)]
            })
            .into_flattened(),
            Self::Triangles => tabulate(level.faces.len(), |face| {
                let ([a, b, c], middle) =
                    ([3 * face, 3 * face + 1, 3 * face + 2], 12 * face as u32 + 9);
                [
                    [first_half(a), middle + 2, second_half(c)],
                    [first_half(b), middle, second_half(a)],
                    [first_half(c), middle + 1, second_half(b)],
                    [child(b, 1), child(c, 1), child(a, 1)],
                ]
            })
            .into_flattened()
            .into_flattened(),
        };
        let mut refined = Level::with_outgoing(self.faces(level)?, twins, self.outgoing(level));
        if level.edge_sharpness.iter().any(|&s| softened(s) > 0.0) {
            refined.edge_sharpness = vec![0.0; refined.half_edges()];
            for (h, &sharpness) in level.edge_sharpness.iter().enumerate() {
                for half in [child(h, 0), child(level.next(h), last)] {
                    refined.edge_sharpness[half as usize] = softened(sharpness);
                }
            }
        }
        refined.vertex_sharpness = level.vertex_sharpness.iter().map(|&s| softened(s)).collect();
        Ok(refined)
    }

    /// The sharpness that is left after this split, for a result that may be subdivided again.
    pub fn creases(self, level: &Level, cage: &Creases) -> Creases {
        let mut creases = Creases::new();
        for (h, sharpness) in level.edge_sharpness.iter().map(|&s| softened(s)).enumerate() {
            if sharpness > 0.0 {
                let middle = self.first_edge_point(level) as u32 + level.edge_of()(h);
                for end in [level.origin(h), level.target(h)] {
                    creases.set_edge(end as u32, middle, sharpness.into());
                }
            }
        }
        for (vertex, given) in cage.corners() {
            let sharpness = softened(level.corner_sharpness(vertex as usize));
            if given > 0.0 && sharpness > 0.0 {
                creases.set_corner(vertex, sharpness.into());
            }
        }
        creases
    }
}

/// A sharpness one level later.
pub(crate) fn softened(sharpness: f32) -> f32 {
    if sharpness >= SHARP { SHARP } else { (sharpness - 1.0).max(0.0) }
}
