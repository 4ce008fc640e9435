//! Triangles that a file lists each by itself.

use batten_mesh::{Faces, Mesh, Part};

use crate::error::Result;
use crate::numbering::Numbering;
use crate::up::Up;

/// Loose triangles, not yet welded.
#[derive(Debug)]
pub(crate) struct Soup {
    pub corners: Corners,
    /// Each solid's name and first triangle.
    pub solids: Vec<(String, usize)>,
    pub up: Up,
}

/// The bits of each corner's coordinates.
#[derive(Debug)]
pub(crate) enum Corners {
    Float(Vec<[[u32; 3]; 3]>),
    Double(Vec<Vec<[u64; 3]>>),
}

impl Soup {
    /// Joins corners at exactly the same position.
    pub fn weld(self) -> Result<Mesh> {
        let up = self.up;
        // A closed surface has half as many vertices as triangles.
        let (positions, corners): (Vec<_>, _) = match self.corners {
            Corners::Float(triangles) => {
                let Numbering { numbers, keys } =
                    Numbering::new(triangles.as_flattened().iter().copied(), triangles.len() / 2);
                let point = |key: &[u32; 3]| up.to_memory(key.map(|x| f32::from_bits(x).into()));
                (keys.iter().map(point).collect(), numbers)
            }
            Corners::Double(pieces) => {
                let expected = pieces.iter().map(Vec::len).sum::<usize>() / 6;
                let Numbering { numbers, keys } =
                    Numbering::new(pieces.into_iter().flatten(), expected);
                (keys.iter().map(|key| up.to_memory(key.map(f64::from_bits))).collect(), numbers)
            }
        };
        let ends = self.solids.iter().skip(1).map(|solid| solid.1).chain([corners.len() / 3]);
        let solids = self.solids.iter().zip(ends).filter(|((_, start), end)| start < end);
        let mut parts: Vec<_> =
            solids.map(|((name, start), end)| Part::new(name, *start..end)).collect();
        if parts.len() == 1 && parts[0].name().is_empty() {
            parts.clear();
        }
        Ok(Mesh::new(positions, Faces::uniform(3, corners)?)?.with_parts(parts)?)
    }
}
