use nalgebra::{Point, SVector};

use super::Projector;
use crate::control::{distance_to_segment, noise};
use crate::error::{CurveError, Result, check_positive};
use crate::{Bezier, NurbsCurve};

const MAX_PAIRS: usize = 4_000_000;

/// A place where two curves meet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intersection<const D: usize> {
    parameters: (f64, f64),
    point: Point<f64, D>,
    gap: f64,
}

impl<const D: usize> Intersection<D> {
    /// The parameters on the first and the second curve.
    pub fn parameters(&self) -> (f64, f64) {
        self.parameters
    }

    /// The point on the first curve.
    pub fn point(&self) -> Point<f64, D> {
        self.point
    }
}

impl<const D: usize> NurbsCurve<D> {
    /// The places where the curves come within `tolerance` of each other, in order along this one.
    /// A stretch on which they stay that close, at a touch or an overlap, counts once.
    pub fn intersections(&self, other: &Self, tolerance: f64) -> Result<Vec<Intersection<D>>> {
        check_positive("the tolerance", tolerance)?;
        let error = noise(self.points()).max(noise(other.points()));
        if tolerance < error {
            return Err(CurveError::Tolerance { tolerance, error });
        }
        let tree = Projector::new(other);
        let (mut found, mut budget) = (Vec::new(), MAX_PAIRS);
        for piece in self.beziers() {
            let mut pairs: Vec<_> =
                near(&tree, &piece, tolerance).map(|b| (piece.clone(), b.clone())).collect();
            while let Some((a, b)) = pairs.pop() {
                budget = budget.checked_sub(1).ok_or(CurveError::Limit {
                    what: "pairs of pieces; do the curves overlap?",
                    limit: MAX_PAIRS,
                })?;
                let (flat_a, flat_b) = (a.flatness(), b.flatness());
                let (gap, on_a) = chord_gap(&a, &b);
                if gap > flat_a + flat_b + tolerance {
                    continue;
                }
                let halves = if flat_a > flat_b { &a } else { &b }.halves();
                match halves.filter(|_| flat_a + flat_b > (0.25 * tolerance).max(error)) {
                    Some((x, y)) if flat_a > flat_b => pairs.extend([(x, b.clone()), (y, b)]),
                    Some((x, y)) => pairs.extend([(a.clone(), x), (a, y)]),
                    None => found.extend(
                        Some(polish(&a.into(), &b.into(), on_a)).filter(|hit| hit.gap <= tolerance),
                    ),
                }
            }
        }
        found.sort_by(|a, b| a.parameters.0.total_cmp(&b.parameters.0));
        let touches = |s: f64| tree.closest(&self.point(s)).distance() <= 2.0 * tolerance;
        let one_stretch =
            |a: f64, b: f64| [0.3, 0.5, 0.8].iter().all(|share| touches(a + share * (b - a)));
        let stretches: Vec<_> =
            found.chunk_by(|a, b| one_stretch(a.parameters.0, b.parameters.0)).collect();
        let mut hits: Vec<_> = stretches
            .iter()
            .filter_map(|run| run.iter().copied().min_by(|a, b| a.gap.total_cmp(&b.gap)))
            .collect();
        let (start, end) = self.domain();
        if hits.len() > 1
            && self.is_closed()
            && one_stretch(start, found[0].parameters.0)
            && one_stretch(found[found.len() - 1].parameters.0, end)
        {
            hits.pop();
        }
        Ok(hits)
    }
}

/// The pieces of `tree` whose boxes come within `tolerance` of the box of `piece`.
fn near<'a, const D: usize>(
    tree: &'a Projector<D>,
    piece: &Bezier<D>,
    tolerance: f64,
) -> impl Iterator<Item = &'a Bezier<D>> {
    tree.boxes.overlapping(piece.control_box().grown(tolerance)).map(|i| &tree.pieces[i])
}

/// How far along `u` the line from the origin comes closest to the line from `offset` along `v`.
fn closest_on_lines<const D: usize>(
    u: SVector<f64, D>,
    v: SVector<f64, D>,
    offset: SVector<f64, D>,
) -> f64 {
    let across = |w: SVector<f64, D>| w - v * (w.dot(&v) / v.norm_squared());
    across(offset).dot(&across(u)) / across(u).norm_squared()
}

/// The distance between the chords, and a point of either that is nearest the other.
fn chord_gap<const D: usize>(a: &Bezier<D>, b: &Bezier<D>) -> (f64, Point<f64, D>) {
    let chord = a.end() - a.start();
    let s = closest_on_lines(chord, b.end() - b.start(), b.start() - a.start());
    let crossing = a.start() + chord * if s.is_finite() { s.clamp(0.0, 1.0) } else { 0.0 };
    let candidates = [(crossing, b), (a.start(), b), (a.end(), b), (b.start(), a), (b.end(), a)];
    let gaps =
        candidates.map(|(p, other)| (distance_to_segment(&p, &other.start(), &other.end()), p));
    gaps.into_iter().fold(gaps[0], |best, gap| if gap.0 < best.0 { gap } else { best })
}

/// The closest approach of two nearly straight pieces, by Newton's method from near `guess`.
fn polish<const D: usize>(
    a: &NurbsCurve<D>,
    b: &NurbsCurve<D>,
    guess: Point<f64, D>,
) -> Intersection<D> {
    const STEPS: usize = 4;
    let (on_a, on_b) = (Projector::new(a), Projector::new(b));
    let from = |guess: Point<f64, D>| {
        let here = on_a.closest(&guess);
        let there = on_b.closest(&here.point());
        Intersection {
            parameters: (here.parameter(), there.parameter()),
            point: here.point(),
            gap: there.distance(),
        }
    };
    let mut best = from(guess);
    for _ in 0..STEPS {
        let (u, [there, v]) = (a.derivative(best.parameters.0), b.jet(best.parameters.1));
        let step = closest_on_lines(u, v, there - best.point.coords);
        match step.is_finite().then(|| from(best.point + u * step)) {
            Some(next) if next.gap < best.gap => best = next,
            _ => break,
        }
    }
    best
}
