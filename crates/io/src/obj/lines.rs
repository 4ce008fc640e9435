//! Makes polylines of `l` statements. Blender writes one for each edge, in any order and direction.

use std::collections::HashMap;

/// Chains of vertices, in the order of the file.
#[derive(Default)]
pub(super) struct Lines(Vec<Line>);

struct Line {
    vertices: Vec<u32>,
    /// Whether it began as a single segment, and so may be a piece of a longer line.
    is_loose: bool,
}

impl Lines {
    /// Takes in a statement. A segment that goes on from the line before is part of it.
    pub fn push(&mut self, vertices: Vec<u32>) {
        if let (&[a, b], Some(Line { vertices: last, .. })) = (&vertices[..], self.0.last_mut()) {
            for (from, to) in [(a, b), (b, a)] {
                if last.last() == Some(&from) && last[0] != from {
                    return last.push(to);
                }
            }
        }
        self.0.push(Line { is_loose: vertices.len() == 2, vertices });
    }

    /// Joins loose lines wherever exactly two of their ends meet. Each result runs the way of its
    /// first piece, and a closed one repeats its first vertex.
    pub fn joined(self) -> Vec<Vec<u32>> {
        let mut ends = HashMap::<u32, Vec<usize>>::new();
        for (i, line) in self.0.iter().enumerate().filter(|(_, line)| line.is_loose) {
            for end in [0, line.vertices.len() - 1] {
                ends.entry(line.vertices[end]).or_default().push(i);
            }
        }
        let mut left: Vec<_> = self.0.into_iter().map(Some).collect();
        let mut chains = Vec::new();
        for i in 0..left.len() {
            let Some(Line { vertices: mut chain, is_loose }) = left[i].take() else { continue };
            // Grows one end, and then the other.
            for _ in 0..if is_loose { 2 } else { 0 } {
                while let end = chain[chain.len() - 1]
                    && let [a, b] = ends[&end][..]
                    && let Some(mut next) = left[a].take().or_else(|| left[b].take())
                {
                    if next.vertices[0] != end {
                        next.vertices.reverse();
                    }
                    chain.extend(&next.vertices[1..]);
                }
                chain.reverse();
            }
            chains.push(chain);
        }
        chains
    }
}
