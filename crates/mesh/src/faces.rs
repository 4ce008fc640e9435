use std::ops::Range;

use rayon::prelude::*;

use crate::error::{MeshError, Result, indexable};
use crate::mesh::BLOCK;

/// Polygons as one flat array of vertex indices, anticlockwise seen from outside.
///
/// A *corner* is a position in that array. Faces of one size store no offsets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Faces {
    corners: Vec<u32>,
    layout: Layout,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Layout {
    Uniform(usize),
    Offsets(Vec<u32>),
}

impl Default for Faces {
    fn default() -> Self {
        Self { corners: Vec::new(), layout: Layout::Uniform(3) }
    }
}

impl Faces {
    /// Faces that all have `sides` corners.
    pub fn uniform(sides: usize, corners: Vec<u32>) -> Result<Self> {
        indexable("corners", corners.len())?;
        if sides < 3 {
            return Err(MeshError::TooFewCorners { face: 0, sides });
        }
        if !corners.len().is_multiple_of(sides) {
            return Err(MeshError::RaggedFaces { corners: corners.len() });
        }
        if corners.is_empty() {
            return Ok(Self::default());
        }
        Ok(Self { corners, layout: Layout::Uniform(sides) })
    }

    /// Faces of any sizes: face `i` has the corners `offsets[i]..offsets[i + 1]`.
    pub fn polygons(offsets: Vec<u32>, corners: Vec<u32>) -> Result<Self> {
        indexable("corners", corners.len())?;
        if offsets.first() != Some(&0) || offsets.last() != Some(&(corners.len() as u32)) {
            return Err(MeshError::RaggedFaces { corners: corners.len() });
        }
        let sides = |pair: &[u32]| pair[1].saturating_sub(pair[0]) as usize;
        let ends = offsets[1..].par_chunks(BLOCK).zip(offsets.par_chunks(BLOCK));
        let fewest = |(ends, starts): (&[u32], &[u32])| {
            ends.iter()
                .zip(starts)
                .fold(3, |fewest, (end, &start)| end.saturating_sub(start).min(fewest))
        };
        if ends.map(fewest).any(|sides| sides < 3)
            && let Some(face) = offsets.windows(2).position(|pair| sides(pair) < 3)
        {
            return Err(MeshError::TooFewCorners { face, sides: sides(&offsets[face..]) });
        }
        let first = offsets.get(..2).map_or(3, sides);
        if offsets.windows(2).all(|pair| sides(pair) == first) {
            return Self::uniform(first, corners);
        }
        Ok(Self { corners, layout: Layout::Offsets(offsets) })
    }

    /// Faces from one list of vertices each.
    pub fn from_lists(lists: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Result<Self> {
        let (mut offsets, mut corners) = (vec![0], Vec::new());
        for list in lists {
            corners.extend_from_slice(list.as_ref());
            offsets.push(corners.len() as u32);
        }
        Self::polygons(offsets, corners)
    }

    /// Faces of the same sizes on other vertices, one for each corner.
    pub(crate) fn with_corners(&self, corners: Vec<u32>) -> Self {
        debug_assert_eq!(corners.len(), self.corners.len());
        Self { corners, layout: self.layout.clone() }
    }

    /// The number of faces.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.layout {
            Layout::Uniform(sides) => self.corners.len() / sides,
            Layout::Offsets(offsets) => offsets.len() - 1,
        }
    }

    /// Whether there are no faces.
    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// The number of sides, if all faces have the same. No faces count as triangles.
    #[inline]
    pub fn sides(&self) -> Option<usize> {
        match self.layout {
            Layout::Uniform(sides) => Some(sides),
            Layout::Offsets(_) => None,
        }
    }

    /// The vertex at each corner, face after face.
    #[inline]
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }

    /// The corners of a face, as positions in [`corners`](Self::corners).
    #[inline]
    pub fn range(&self, face: usize) -> Range<usize> {
        match &self.layout {
            Layout::Uniform(sides) => face * sides..(face + 1) * sides,
            Layout::Offsets(offsets) => offsets[face] as usize..offsets[face + 1] as usize,
        }
    }

    /// The vertices of a face. Panics if there is no such face.
    #[inline]
    pub fn face(&self, face: usize) -> &[u32] {
        &self.corners[self.range(face)]
    }

    /// The face to which a corner belongs; a binary search if the faces differ in size.
    pub fn face_of(&self, corner: usize) -> usize {
        match &self.layout {
            Layout::Uniform(sides) => corner / sides,
            Layout::Offsets(offsets) => offsets.partition_point(|&o| o as usize <= corner) - 1,
        }
    }

    /// The vertices of each face.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|face| self.face(face))
    }

    /// The vertices of each face, in parallel.
    pub fn par_iter(&self) -> impl IndexedParallelIterator<Item = &[u32]> {
        (0..self.len()).into_par_iter().map(|face| self.face(face))
    }
}

/// A vertex that a face uses twice.
pub(crate) fn repeated(face: &[u32]) -> Option<u32> {
    /// Up to this many corners, comparing all pairs is quicker than sorting.
    const FEW: usize = 16;
    if face.len() <= FEW {
        return (1..face.len()).find(|&i| face[..i].contains(&face[i])).map(|i| face[i]);
    }
    let mut sorted = face.to_vec();
    sorted.sort_unstable();
    sorted.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}
