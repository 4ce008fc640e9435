//! The two splits that keep the old vertices and add one on each edge.
//!
//! Old vertices come first, then face points if any, then edge points. Each half-edge gets the
//! child face at its origin, whose first side is its own first half.

use batten_mesh::{Creases, FaceId, Faces, HalfEdgeId, HalfEdgeMesh, VertexId, zeroed};

use crate::error::Result;
use crate::fill::{fill, tabulate};
use crate::level::{Level, NONE, SHARP};
use crate::quads::side;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Split {
    /// A polygon becomes one quad for each corner.
    Quads,
    /// A triangle becomes three at its corners and then one in the middle.
    Triangles,
}

impl Split {
    pub fn first_edge_point(self, level: &Level) -> usize {
        level.vertices().len() + if self == Self::Quads { level.faces().len() } else { 0 }
    }

    pub fn vertices(self, level: &Level) -> usize {
        self.first_edge_point(level) + level.edges().len()
    }

    pub fn faces(self, level: &Level) -> Result<Faces> {
        let (edges, first) = (level.edges(), self.first_edge_point(level) as u32);
        let (origin, on_edge) = (|h| u32::from(level.origin(h)), |h| first + edges.of(level, h));
        let centre = |face: FaceId| level.vertices().len() as u32 + u32::from(face);
        Ok(match self {
            Self::Quads if level.polygons().sides() == Some(4) => {
                let quads = tabulate(
                    level.faces().len(),
                    #[inline(always)]
                    |face| {
                        let (a, b, c, d) =
                            (side(face, 0), side(face, 1), side(face, 2), side(face, 3));
                        let [ab, bc, cd, da] = edges.of_sides(level, a, first);
                        [
                            [origin(a), ab, centre(face), da],
                            [origin(b), bc, centre(face), ab],
                            [origin(c), cd, centre(face), bc],
                            [origin(d), da, centre(face), cd],
                        ]
                    },
                );
                Faces::uniform(4, quads.into_flattened().into_flattened())?
            }
            Self::Quads => {
                let quad =
                    |h| [origin(h), on_edge(h), centre(level.face(h)), on_edge(level.previous(h))];
                Faces::uniform(4, tabulate(level.half_edges().len(), quad).into_flattened())?
            }
            Self::Triangles => {
                let triangles = tabulate(
                    level.faces().len(),
                    #[inline(always)]
                    |face| {
                        let [a, b, c] = triangle_sides(face);
                        let [ab, bc, ca] = edges.of_sides(level, a, first);
                        let (a, b, c) = (origin(a), origin(b), origin(c));
                        [a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca]
                    },
                );
                Faces::uniform(3, triangles.into_flattened())?
            }
        })
    }

    /// The number of a side of the child face at the origin of `h`.
    fn child(self, h: HalfEdgeId, side: u32) -> u32 {
        let h = u32::from(h);
        side + match self {
            Self::Quads => 4 * h,
            Self::Triangles => 3 * (h + h / 3),
        }
    }

    /// The side of a child face that ends at its old vertex.
    fn last_side(self) -> u32 {
        if self == Self::Quads { 3 } else { 2 }
    }

    fn outgoing(self, level: &Level) -> Vec<u32> {
        let edges = level.edges();
        let mut outgoing = zeroed(self.vertices(level));
        let (old, new) = outgoing.split_at_mut(level.vertices().len());
        let (in_faces, on_edges) = new.split_at_mut(new.len() - edges.len());
        fill(old, |v| level.leaving(v).map_or(NONE, |h| self.child(h, 0)));
        fill(in_faces, |face| level.sides(face).next().map_or(NONE, |h| self.child(h, 2)));
        fill(
            on_edges,
            #[inline(always)]
            |edge| {
                let h = edges.half(edge);
                let onward = self.child(level.next(h), self.last_side());
                level.twin(h).map_or(onward, |_| onward.min(self.child(h, 1)))
            },
        );
        outgoing
    }

    pub fn level(self, level: &Level) -> Result<Level> {
        let last = self.last_side();
        let child = |h, side| self.child(h, side);
        let first_half = |h| level.twin(h).map_or(NONE, |t| child(level.next(t), last));
        let second_half = |h| level.twin(h).map_or(NONE, |t| child(t, 0));
        let twins = match self {
            Self::Quads => tabulate(
                level.half_edges().len(),
                #[inline(always)]
                |h| {
                    let before = level.previous(h);
                    [first_half(h), child(level.next(h), 2), child(before, 1), second_half(before)]
                },
            )
            .into_flattened(),
            Self::Triangles => tabulate(
                level.faces().len(),
                #[inline(always)]
                |face| {
                    let ([a, b, c], middle) = (triangle_sides(face), 12 * u32::from(face) + 9);
                    [
                        [first_half(a), middle + 2, second_half(c)],
                        [first_half(b), middle, second_half(a)],
                        [first_half(c), middle + 1, second_half(b)],
                        [child(b, 1), child(c, 1), child(a, 1)],
                    ]
                },
            )
            .into_flattened()
            .into_flattened(),
        };
        let mesh = HalfEdgeMesh::from_valid(self.faces(level)?, twins, self.outgoing(level));
        let mut refined = Level::new(mesh);
        refined.generations =
            [&level.generations[..], &[level.vertices().len(), self.first_edge_point(level)]]
                .concat();
        if level.edge_sharpness.iter().any(|&s| decayed(s) > 0.0) {
            refined.edge_sharpness = vec![0.0; refined.half_edges().len()];
            for (h, &sharpness) in level.half_edges().zip(&level.edge_sharpness) {
                for half in [child(h, 0), child(level.next(h), last)] {
                    refined.edge_sharpness[half as usize] = decayed(sharpness);
                }
            }
        }
        refined.vertex_sharpness = level.vertex_sharpness.iter().map(|&s| decayed(s)).collect();
        Ok(refined)
    }

    /// The sharpness that is left after this split, for a result that may be subdivided again.
    pub fn creases(self, level: &Level, cage: &Creases) -> Creases {
        let mut creases = Creases::new();
        for (h, sharpness) in
            level.half_edges().zip(level.edge_sharpness.iter().map(|&s| decayed(s)))
        {
            if sharpness > 0.0 {
                let middle = self.first_edge_point(level) as u32 + level.edge_of()(h);
                for end in [level.origin(h), level.target(h)] {
                    creases.set_edge(end.into(), middle, sharpness.into());
                }
            }
        }
        for (vertex, given) in cage.corners() {
            let sharpness = decayed(level.corner_sharpness(VertexId::new(vertex as usize)));
            if given > 0.0 && sharpness > 0.0 {
                creases.set_corner(vertex, sharpness.into());
            }
        }
        creases
    }
}

#[inline(always)]
fn triangle_sides(face: FaceId) -> [HalfEdgeId; 3] {
    let side = |k| HalfEdgeId::new(3 * face.index() + k);
    [side(0), side(1), side(2)]
}

/// A sharpness one level later.
pub(crate) fn decayed(sharpness: f32) -> f32 {
    if sharpness >= SHARP { SHARP } else { (sharpness - 1.0).max(0.0) }
}
