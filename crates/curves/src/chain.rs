//! Curves that are meant to follow each other, but may each run either way.

use crate::NurbsCurve;

impl<const D: usize> NurbsCurve<D> {
    /// Reverses those of the curves that must be for each to start near the end of the one before,
    /// so that the gaps are least. If that is most of them, the list is reversed in their place.
    pub fn end_to_end(mut curves: Vec<Self>) -> Vec<Self> {
        let ends: Vec<_> = curves.iter().map(|curve| [curve.start(), curve.end()]).collect();
        // A curve that fits either way, as a closed one does, is left as it is.
        let reluctance = crate::Bounds::of(curves.iter().flat_map(Self::points)).resolution();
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
