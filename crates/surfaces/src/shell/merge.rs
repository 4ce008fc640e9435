//! Making one edge of two, and one vertex of several.

use super::{Agreement, Draft};
use crate::SurfaceError;

/// Sets of indices, each known by its lowest member.
#[derive(Clone)]
pub struct DisjointSets(Vec<usize>);

impl DisjointSets {
    /// Each item in a set of its own.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The set of an item.
    pub fn find(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    /// Makes one set of those of two items.
    pub fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// The set of each item.
    pub fn into_sets(mut self) -> Vec<usize> {
        (0..self.0.len()).map(|item| self.find(item)).collect()
    }
}

/// What is to become of a draft's edges and vertices. Those that are merged away keep their
/// numbers, unused.
pub(crate) struct Merges {
    pub vertices: DisjointSets,
    fates: Vec<Fate>,
}

#[derive(Clone, Copy)]
enum Fate {
    Kept,
    Collapsed,
    Replaced { by: usize, forward: bool, agreement: Agreement },
}

impl Merges {
    pub fn new(draft: &Draft) -> Self {
        let vertices = DisjointSets::new(draft.vertices.len());
        Self { vertices, fates: vec![Fate::Kept; draft.edges.len()] }
    }

    /// Makes a pole of an edge.
    pub fn collapse(&mut self, draft: &Draft, edge: usize) {
        let [start, end] = draft.edges[edge].vertices;
        self.vertices.unite(start, end);
        self.fates[edge] = Fate::Collapsed;
    }

    /// Replaces an edge by one that is kept, and that runs the same way if `forward`.
    pub fn join(&mut self, draft: &Draft, [kept, edge]: [usize; 2], forward: bool, how: Agreement) {
        let ([a, b], [c, d]) = (draft.edges[kept].vertices, draft.edges[edge].vertices);
        self.vertices.unite(a, if forward { c } else { d });
        self.vertices.unite(b, if forward { d } else { c });
        self.fates[edge] = Fate::Replaced { by: kept, forward, agreement: how };
    }
}

impl Draft {
    pub fn merge(&mut self, Merges { vertices, fates }: Merges) -> Result<(), SurfaceError> {
        for coedge in self.boundaries.iter_mut().flatten() {
            let Some(old) = coedge.edge else { continue };
            match fates[old] {
                Fate::Kept => {}
                Fate::Collapsed => (coedge.edge, coedge.own_curve) = (None, None),
                Fate::Replaced { by, forward, agreement } => {
                    let old = &self.edges[old];
                    if !agreement.linear && coedge.own_curve.is_none() {
                        let own = if coedge.forward { &old.curve } else { &old.curve.reversed() };
                        let (from, to) = coedge.range;
                        coedge.own_curve = Some(Box::new(own.with_domain(from, to)?));
                    }
                    (coedge.edge, coedge.forward) = (Some(by), coedge.forward == forward);
                    self.edges[by].gap = self.edges[by].gap.max(old.gap + agreement.gap);
                }
            }
        }
        let vertices = vertices.into_sets();
        self.renumber(|edge| edge, |vertex| vertices[vertex]);
        Ok(())
    }
}
