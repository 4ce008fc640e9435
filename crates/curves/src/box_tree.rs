//! A bounding volume hierarchy: the spatial index of curves, meshes and shells.

use nalgebra::Point;
use smallvec::{SmallVec, smallvec};

use crate::Bounds;

/// The most items under a leaf.
const LEAF: usize = 4;
/// A subtree of this many items is worth another thread.
const PARALLEL: usize = 4096;

/// A tree over the boxes of some items, which it knows by their indices.
///
/// Each node halves its items at the median of their centres, along the axis on which those spread
/// most. Building takes O(n log n), and a search among well-spread boxes O(log n).
#[derive(Clone, Debug)]
pub struct BoxTree<const D: usize> {
    /// Node `i` has the children `2i` and `2i + 1`, and the root is 1. The second half are leaves.
    nodes: Vec<Bounds<D>>,
    items: Vec<(Bounds<D>, usize)>,
}

impl<const D: usize> BoxTree<D> {
    /// The tree of these boxes, numbered from 0.
    pub fn new(boxes: impl IntoIterator<Item = Bounds<D>>) -> Self {
        Self::of_items(boxes.into_iter().zip(0..).collect())
    }

    fn of_items(mut items: Vec<(Bounds<D>, usize)>) -> Self {
        let (count, leaves) = (items.len(), items.len().div_ceil(LEAF).next_power_of_two());
        divide(&mut items, [0, leaves], &|leaf| leaf * count / leaves);
        let mut tree = Self { nodes: vec![Bounds::empty(); 2 * leaves], items };
        for node in (1..2 * leaves).rev() {
            tree.nodes[node] = match tree.leaf(node) {
                Some(items) => items.iter().map(|item| item.0).collect(),
                None => tree.nodes[2 * node].union(tree.nodes[2 * node + 1]),
            };
        }
        tree
    }

    /// The box of all the items.
    pub fn bounds(&self) -> Bounds<D> {
        self.nodes[1]
    }

    #[inline]
    fn leaf(&self, node: usize) -> Option<&[(Bounds<D>, usize)]> {
        let (count, leaves) = (self.items.len(), self.nodes.len() / 2);
        let leaf = node.checked_sub(leaves)?;
        Some(&self.items[leaf * count / leaves..(leaf + 1) * count / leaves])
    }

    /// The items whose boxes pass `test`, which must also pass any box that holds one that does.
    pub fn search(&self, test: impl Fn(&Bounds<D>) -> bool) -> impl Iterator<Item = usize> {
        let (mut pending, mut items): (SmallVec<[usize; 32]>, _) = (smallvec![1], [].iter());
        std::iter::from_fn(move || {
            loop {
                if let Some((_, index)) = items.find(|(bounds, _)| test(bounds)) {
                    return Some(*index);
                }
                let node = pending.pop()?;
                if test(&self.nodes[node]) {
                    match self.leaf(node) {
                        Some(leaf) => items = leaf.iter(),
                        None => pending.extend_from_slice(&[2 * node + 1, 2 * node]),
                    }
                }
            }
        })
    }

    /// The items whose boxes have a point in common with `bounds`.
    pub fn overlapping(&self, bounds: Bounds<D>) -> impl Iterator<Item = usize> {
        self.search(move |other| other.overlaps(&bounds))
    }

    /// Visits the items whose boxes are nearer to `target` than the best distance so far, near ones
    /// first. That starts at `within`, and `visit` returns it anew.
    pub fn nearest(
        &self,
        target: &Point<f64, D>,
        mut within: f64,
        mut visit: impl FnMut(usize) -> f64,
    ) {
        let away = |node: usize| (self.nodes[node].distance(target), node);
        let mut pending: SmallVec<[_; 32]> = smallvec![away(1)];
        while let Some((distance, node)) = pending.pop() {
            if distance >= within {
                continue;
            }
            let Some(items) = self.leaf(node) else {
                let (a, b) = (away(2 * node), away(2 * node + 1));
                pending.extend_from_slice(&if a <= b { [b, a] } else { [a, b] });
                continue;
            };
            let mut items: SmallVec<[_; LEAF]> =
                items.iter().map(|(bounds, index)| (bounds.distance(target), *index)).collect();
            items.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            for (distance, index) in items {
                if distance < within {
                    within = visit(index);
                }
            }
        }
    }
}

/// Orders the items of a range of leaves, given the place of each leaf's first item.
fn divide<const D: usize>(
    items: &mut [(Bounds<D>, usize)],
    [from, to]: [usize; 2],
    first_item: &(dyn Fn(usize) -> usize + Sync),
) {
    if to - from < 2 {
        return;
    }
    let axis = items.iter().map(|item| item.0.centre()).collect::<Bounds<D>>().size().imax();
    let key = |item: &(Bounds<D>, usize)| item.0.low[axis] + item.0.high[axis];
    let middle = from.midpoint(to);
    let count = first_item(middle) - first_item(from);
    items.select_nth_unstable_by(count, |a, b| key(a).total_cmp(&key(b)));
    let (before, after) = items.split_at_mut(count);
    let mut first = || divide(before, [from, middle], first_item);
    let mut second = || divide(after, [middle, to], first_item);
    if count >= PARALLEL {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Point2;

    use super::*;

    #[test]
    fn searches_agree_with_trying_every_box() {
        let spread = |k: usize, root: f64| (k as f64 * root.sqrt()).fract();
        for count in [0, 1, 4, 5, 9, 33, 500] {
            let point = |k: usize| Point2::new(spread(k, 2.0), spread(k, 3.0));
            let boxes: Vec<_> =
                (0..count).map(|k| Bounds::from(point(k)).grown(0.05 * spread(k, 5.0))).collect();
            let tree = BoxTree::new(boxes.iter().copied());
            for target in (1000..1020).map(point) {
                let near = Bounds::from(target).grown(0.1);
                let mut found: Vec<_> = tree.overlapping(near).collect();
                found.sort_unstable();
                let all: Vec<_> = (0..count).filter(|&k| boxes[k].overlaps(&near)).collect();
                assert_eq!(found, all);

                let (distance, mut least) = (|k| (point(k) - target).norm(), f64::INFINITY);
                tree.nearest(&target, least, |k| {
                    least = least.min(distance(k));
                    least
                });
                assert_eq!(least, (0..count).map(distance).fold(f64::INFINITY, f64::min));
            }
        }
    }
}
