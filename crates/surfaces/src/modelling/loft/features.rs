//! Pairing the corners, and the ends of the rounds, of two sections.
//!
//! A pairing is taken only if it is better than every other. Two that are equally good may be
//! mirror images of each other, and either would make a symmetric loft lopsided.

use super::contour::{Contour, SAME_POSITION};
use super::joints::Feature;
use super::link::Link;

/// A pairing may twist the loft by this share of a turn, beyond the least.
const MOST_TWIST: f64 = 0.3;
/// The number of pairings on each side of the least twisted that are compared.
const CANDIDATES: i64 = 8;
/// Pairings whose costs agree to this share are equally good.
const SAME_COST: f64 = 1e-6;
/// A side below this share of a section only blunts a corner, as at an airfoil's tail.
const BLUNT: f64 = 0.03;
/// Lone corners are paired within this distance,
const REACH: f64 = 0.08;
/// if it is below this share of that to anything else.
const CLEARLY_NEAREST: f64 = 0.45;

/// A feature of a section, at a position.
#[derive(Clone, Copy)]
pub(super) struct Landmark {
    pub at: f64,
    feature: Feature,
    /// Whether a closed section turns inward there.
    is_convex: bool,
}

pub(super) fn landmarks(contour: &Contour) -> Vec<Landmark> {
    let features = contour.joints.iter().filter_map(|&(at, joint)| {
        let is_convex =
            contour.normal.is_none_or(|normal| joint.axis.dot(&normal) > -SAME_POSITION);
        Some(Landmark { at, feature: joint.feature?, is_convex })
    });
    features.collect()
}

/// What `base` gives, with the `fixed` pairs kept, and whether the first and the second section
/// may have a corner that fans out into a round of the other.
pub(super) struct Pairing<'a> {
    pub base: &'a Link,
    pub fixed: &'a [[f64; 2]],
    pub closed: bool,
    pub may_fan: [bool; 2],
}

impl Pairing<'_> {
    /// Pairs all features, or else all corners, if the two sections have the same run of them.
    pub fn whole(&self, sections: [&[Landmark]; 2]) -> Option<Link> {
        type Reading<'a> = &'a dyn Fn(&[Landmark]) -> Vec<Landmark>;
        let readings: [Reading; 4] = [
            &|all| as_turns(all, self.closed, 0.0),
            &corners,
            &|all| {
                corners(all).into_iter().map(|mark| Landmark { is_convex: true, ..mark }).collect()
            },
            &|all| as_turns(&corners(all), self.closed, BLUNT),
        ];
        readings.into_iter().find_map(|reading| self.in_order(sections.map(reading)))
    }

    /// The best of the ways to pair two lists in cyclic order, by the sum of squared twists.
    fn in_order(&self, [a, b]: [Vec<Landmark>; 2]) -> Option<Link> {
        if a.len() != b.len() || a.is_empty() {
            return None;
        }
        let count = a.len() as i64;
        let expected: Vec<f64> = a.iter().map(|mark| self.base.forward(mark.at)).collect();
        let lead: f64 = b.iter().zip(&expected).map(|(mark, expected)| mark.at - expected).sum();
        // Each step further round adds one lap to the sum of the twists.
        let least = -lead.round() as i64;
        let steps = if self.closed { least - CANDIDATES..=least + CANDIDATES } else { 0..=0 };
        let mut found = Vec::new();
        for step in steps
            .filter(|&step| (lead + step as f64).abs() <= MOST_TWIST * count as f64 || !self.closed)
        {
            let partner = |k: usize| {
                let place = k as i64 + step;
                let mark = b[place.rem_euclid(count) as usize];
                Landmark { at: mark.at + place.div_euclid(count) as f64, ..mark }
            };
            let alike = |k: usize| {
                (a[k].feature, a[k].is_convex) == (partner(k).feature, partner(k).is_convex)
            };
            if (0..a.len()).all(alike) {
                let cost: f64 = (0..a.len()).map(|k| (partner(k).at - expected[k]).powi(2)).sum();
                let pairs: Vec<_> = (0..a.len()).map(|k| [a[k].at, partner(k).at]).collect();
                found.push((cost, pairs));
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        match &found[..] {
            [best, second, ..] if second.0 - best.0 <= SAME_COST * second.0 => None,
            _ => self.link(&found.first()?.1),
        }
    }

    /// The link through `pairs`. A corner that may not fan out goes to the middle of its round.
    fn link(&self, pairs: &[[f64; 2]]) -> Option<Link> {
        let mut link = Link::through(pairs, self.closed)?;
        for side in (0..2).filter(|&side| !self.may_fan[side] || !self.fixed.is_empty()) {
            // Twice round, so that a fan across the seam is whole in the second lap.
            let laps = link.pairs.iter().chain(&link.pairs[1..]).enumerate();
            let laps: Vec<_> = laps
                .map(|(k, pair)| pair.map(|at| at + f64::from(u8::from(k >= link.pairs.len()))))
                .collect();
            let all = if self.closed { &laps } else { &link.pairs };
            let middles: Vec<_> = (all.chunk_by(|a, b| b[side] - a[side] <= SAME_POSITION))
                .map(|fan| [0, 1].map(|k| fan[0][k].midpoint(fan[fan.len() - 1][k])))
                .collect();
            let ends = usize::from(self.closed);
            link = Link::through(&middles[ends..middles.len() - ends], self.closed)?;
        }
        let link = Link::through(&[&link.pairs, self.fixed].concat(), self.closed)?;
        (self.fixed.is_empty() || !(link.fans_out(0) || link.fans_out(1))).then_some(link)
    }
}

fn corners(landmarks: &[Landmark]) -> Vec<Landmark> {
    landmarks.iter().copied().filter(|mark| mark.feature == Feature::Corner).collect()
}

/// The landmarks with each corner as a round of no length, and two that are within `blunt` of each
/// other as the ends of one round.
fn as_turns(landmarks: &[Landmark], closed: bool, blunt: f64) -> Vec<Landmark> {
    let count = landmarks.len();
    let is_blunt = |k: usize| {
        let (mark, next) = (landmarks[k], landmarks[(k + 1) % count]);
        let length = next.at - mark.at + if k + 1 == count { 1.0 } else { 0.0 };
        (closed || k + 1 < count) && length < blunt && mark.is_convex == next.is_convex
    };
    let ends = |(k, &mark): (usize, &Landmark)| match mark.feature {
        Feature::Corner => {
            let tightens = (!is_blunt((k + count - 1) % count)).then_some(Feature::Tightens);
            let eases = (!is_blunt(k)).then_some(Feature::Eases);
            [tightens, eases].map(|feature| Some(Landmark { feature: feature?, ..mark }))
        }
        _ => [Some(mark), None],
    };
    landmarks.iter().enumerate().flat_map(ends).flatten().collect()
}

/// Pairs of corners, one from each list, that `link` takes near each other and to nothing else so
/// near. `kept` are the pairs that are settled.
pub(super) fn nearest_corners(
    link: &Link,
    kept: &[[f64; 2]],
    [ours, theirs]: [&[f64]; 2],
    closed: bool,
) -> Vec<[f64; 2]> {
    // All by their places on the second section, and with their own positions in that lap.
    let mut marks: Vec<(f64, [Option<f64>; 2])> =
        kept.iter().map(|pair| (pair[1], pair.map(Some))).collect();
    marks.extend(ours.iter().map(|&at| (link.forward(at), [Some(at), None])));
    marks.extend(theirs.iter().map(|&at| (at, [None, Some(at)])));
    let moved =
        |(place, own): (f64, [Option<f64>; 2]), by: f64| (place + by, own.map(|at| Some(at? + by)));
    let laps: &[f64] = if closed { &[-1.0, 0.0, 1.0] } else { &[0.0] };
    let mut marks: Vec<_> = (marks.into_iter())
        .map(|mark| moved(mark, if closed { -mark.0.floor() } else { 0.0 }))
        .flat_map(|mark| laps.iter().map(move |&lap| moved(mark, lap)))
        .collect();
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));
    marks.dedup_by(|next, kept| {
        let same = next.0 - kept.0 <= SAME_POSITION;
        kept.1 = [0, 1].map(|k| kept.1[k].or(next.1[k].filter(|_| same)));
        same
    });
    let met = marks.iter().filter_map(|(_, own)| Some([own[0]?, own[1]?]));
    let near = marks.windows(4).filter_map(|run| {
        let [before, gap, after] = [0, 1, 2].map(|k| run[k + 1].0 - run[k].0);
        let is_clear = gap <= REACH && gap < CLEARLY_NEAREST * before.min(after);
        match (run[1].1, run[2].1) {
            ([Some(a), None], [None, Some(b)]) | ([None, Some(b)], [Some(a), None]) => {
                is_clear.then_some([a, b])
            }
            _ => None,
        }
    });
    met.chain(near).collect()
}
