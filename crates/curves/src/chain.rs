//! Curves that are meant to follow each other, but may each run either way.

use crate::arrangement::clusters;
use crate::error::Result;
use crate::{Bounds, NurbsCurve};

impl<const D: usize> NurbsCurve<D> {
    /// Joins curves, in any order and running either way, wherever just two ends are within
    /// `tolerance` of each other. A chain that comes back to its start is closed exactly.
    pub fn chained(curves: &[Self], tolerance: f64) -> Result<Vec<Self>> {
        // End 2k is the start of curve k, and 2k + 1 its end.
        let ends: Vec<_> = curves.iter().flat_map(|curve| [curve.start(), curve.end()]).collect();
        let mut meetings = vec![Vec::new(); ends.len()];
        let nodes = clusters(&ends, tolerance);
        (0..ends.len())
            .filter(|&end| !curves[end / 2].is_closed())
            .for_each(|end| meetings[nodes[end]].push(end));
        let mate = |end: usize| match meetings[nodes[end]][..] {
            [a, b] if a == end || b == end => Some(a + b - end),
            _ => None,
        };
        let (mut is_used, mut chains) = (vec![false; curves.len()], Vec::new());
        for curve in 0..curves.len() {
            if is_used[curve] {
                continue;
            }
            // The ends by which the curves are entered.
            let back = std::iter::successors(Some(2 * curve), |&end| {
                mate(end).map(|it| it ^ 1).filter(|&it| it / 2 != curve)
            });
            let first = back.last().filter(|&it| mate(it).is_none()).unwrap_or(2 * curve);
            let entries: Vec<_> =
                std::iter::successors(Some(first), |&end| mate(end ^ 1).filter(|&it| it != first))
                    .collect();
            entries.iter().for_each(|end| is_used[end / 2] = true);
            let parts = entries.iter().map(|&end| {
                if end % 2 == 0 { curves[end / 2].clone() } else { curves[end / 2].reversed() }
            });
            let chain = Self::join(&parts.collect::<Vec<_>>(), f64::MAX)?;
            chains.push(if mate(first).is_some() { chain.shut() } else { chain });
        }
        Ok(chains)
    }

    /// Reverses those of the curves that must be for each to start near the end of the one before,
    /// so that the gaps are least. If that is most of them, the list is reversed in their place.
    #[doc(hidden)]
    pub fn end_to_end(mut curves: Vec<Self>) -> Vec<Self> {
        let ends: Vec<_> = curves.iter().map(|curve| [curve.start(), curve.end()]).collect();
        // A curve that fits either way, as a closed one does, is left as it is.
        let reluctance = Bounds::of(curves.iter().flat_map(Self::points)).resolution();
        // For each curve as it is and reversed: the least sum of gaps up to it, and whether the
        // curve before is reversed for that.
        let mut best = vec![[(0.0, false), (reluctance, false)]];
        for pair in ends.windows(2) {
            let before = best[best.len() - 1];
            best.push([0, 1].map(|way| {
                let after =
                    |last: usize| before[last].0 + (pair[1][way] - pair[0][1 - last]).norm();
                (after(0).min(after(1)) + reluctance * way as f64, after(1) < after(0))
            }));
        }
        let [(as_given, _), (reversed, _)] = best[best.len() - 1];
        let (mut is_reversed, mut turns) = (reversed < as_given, vec![false; curves.len()]);
        for (turn, choices) in turns.iter_mut().zip(&best).rev() {
            (*turn, is_reversed) = (is_reversed, choices[usize::from(is_reversed)].1);
        }
        let most = 2 * turns.iter().filter(|&&turn| turn).count() > curves.len();
        for (curve, _) in curves.iter_mut().zip(turns).filter(|(_, turn)| *turn != most) {
            *curve = curve.reversed();
        }
        if most {
            curves.reverse();
        }
        curves
    }
}
