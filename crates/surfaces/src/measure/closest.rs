//! The closest point, by a best-first search on the Bernstein form of the squared distance.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use batten_curves::rounding::GATHERED_ROUNDING;
use nalgebra::{Matrix2, Point3, Vector2};

use crate::check::check_point;
use crate::evaluate::binomial;
use crate::{Direction, NurbsSurface, SurfaceError};

/// A cell is settled when its squared distances agree to this share, or to their rounding.
const SETTLED: f64 = 1e-10;
/// Newton's method starts so near that a few steps reach all digits.
const POLISHES: usize = 4;

/// The point of a surface or a shell that is closest to a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfacePoint {
    face: usize,
    at: [f64; 2],
    point: Point3<f64>,
    distance: f64,
}

impl SurfacePoint {
    pub(crate) fn new(
        face: usize,
        surface: &NurbsSurface,
        at: [f64; 2],
        target: &Point3<f64>,
    ) -> Self {
        let point = surface.point(at[0], at[1]);
        Self { face, at, point, distance: (point - target).norm() }
    }

    /// The face of the shell that holds the point; 0 on a lone surface.
    pub fn face(&self) -> usize {
        self.face
    }

    /// The point's (u, v) on that face's surface.
    pub fn parameters(&self) -> (f64, f64) {
        self.at.into()
    }

    /// The point.
    pub fn point(&self) -> Point3<f64> {
        self.point
    }

    /// Its distance from the target.
    pub fn distance(&self) -> f64 {
        self.distance
    }
}

impl NurbsSurface {
    /// The closest point of the whole surface. Of points that are as close to within a
    /// ten-millionth of a span's size, any may be given.
    pub fn closest_point(&self, target: Point3<f64>) -> Result<SurfacePoint, SurfaceError> {
        check_point("a coordinate of the target", &target)?;
        closest_in_spans(0, self, &self.spans(), &target, None, &|_| true)
            .ok_or(SurfaceError::Undefined("the target is too far away to measure"))
    }
}

/// The closest local minimum of the distance in some spans that is `kept`, unless `known` is as close.
pub(crate) fn closest_in_spans(
    face: usize,
    surface: &NurbsSurface,
    spans: &[[usize; 2]],
    target: &Point3<f64>,
    known: Option<SurfacePoint>,
    kept: &dyn Fn([f64; 2]) -> bool,
) -> Option<SurfacePoint> {
    let pending = spans.iter().map(|&first| Pending {
        least: surface.span_bounds(first).distance(target).powi(2),
        region: Region::Span(first),
    });
    let mut pending: BinaryHeap<_> = pending.collect();
    while let Some(Pending { least, region }) = pending.pop() {
        if known.is_some_and(|known| known.distance * known.distance <= least) {
            break;
        }
        let cells = match region {
            Region::Span(first) => Cell::new(surface, first, target).into_iter().collect(),
            Region::Cell(cell) => match cell.divided() {
                Some(parts) => parts,
                None => {
                    let found = polished(face, surface, &cell, target);
                    if kept(found.at) {
                        return known
                            .filter(|known| known.distance < found.distance)
                            .or(Some(found));
                    }
                    continue;
                }
            },
        };
        let waiting = |cell: Cell| Pending { least: cell.range().0, region: Region::Cell(cell) };
        pending.extend(cells.into_iter().map(waiting));
    }
    known
}

/// Newton's method from the middle of a settled cell, keeping to the side that it may lie on.
fn polished(
    face: usize,
    surface: &NurbsSurface,
    cell: &Cell,
    target: &Point3<f64>,
) -> SurfacePoint {
    let mut best =
        SurfacePoint::new(face, surface, cell.domain.map(|(low, high)| low.midpoint(high)), target);
    for _ in 0..POLISHES {
        let (d, gap) = (surface.partials(best.at[0], best.at[1], 2), best.point - target);
        let (du, dv) = (d.at(1, 0), d.at(0, 1));
        let mixed = du.dot(&dv) + gap.dot(&d.at(1, 1));
        let (uu, vv) = (du.dot(&du) + gap.dot(&d.at(2, 0)), dv.dot(&dv) + gap.dot(&d.at(0, 2)));
        let slope = Vector2::new(gap.dot(&du), gap.dot(&dv));
        let both = Matrix2::new(uu, mixed, mixed, vv).try_inverse().map(|inverse| inverse * slope);
        let free = cell.counts.map(|count| count > 1);
        let steps = [
            both.filter(|_| free[0] && free[1]),
            free[0].then(|| Vector2::new(slope.x / uu, 0.0)),
            free[1].then(|| Vector2::new(0.0, slope.y / vv)),
        ];
        let moved = steps.into_iter().flatten().filter(|step| step.sum().is_finite()).map(|step| {
            let at = [0, 1].map(|k| (best.at[k] - step[k]).clamp(cell.patch[k].0, cell.patch[k].1));
            SurfacePoint::new(face, surface, at, target)
        });
        // Near the minimum the distance no longer tells better from worse.
        let allowed = best.distance * (1.0 + GATHERED_ROUNDING);
        let Some(next) = moved.into_iter().find(|next| next.distance <= allowed) else { break };
        best = next;
    }
    best
}

/// A region with a bound on its squared distance. The least bound is the greatest.
struct Pending {
    least: f64,
    region: Region,
}

enum Region {
    Span([usize; 2]),
    Cell(Cell),
}

impl Ord for Pending {
    fn cmp(&self, other: &Self) -> Ordering {
        other.least.total_cmp(&self.least)
    }
}

impl PartialOrd for Pending {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pending {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pending {}

/// The squared distance over a rectangle of a patch, or over a part of its side.
#[derive(Clone)]
struct Cell {
    /// Bernstein coefficients of the numerator and the denominator, u varying fastest.
    terms: Vec<Vector2<f64>>,
    counts: [usize; 2],
    domain: [(f64, f64); 2],
    patch: [(f64, f64); 2],
    noise: f64,
}

impl Cell {
    fn new(surface: &NurbsSurface, first: [usize; 2], target: &Point3<f64>) -> Option<Self> {
        let patch = surface.patch(first, target)?;
        let domain = surface.ranges(first);
        let [u, v] = Direction::BOTH.map(|direction| patch.domain(direction));
        let patch =
            patch.segment(Direction::U, u.0, u.1).ok()?.segment(Direction::V, v.0, v.1).ok()?;
        let [p, q] = Direction::BOTH.map(|direction| patch.degree(direction));
        let scaled = |k: usize| {
            let (i, j) = (k % (p + 1), k / (p + 1));
            (
                j * (2 * p + 1) + i,
                patch.homogeneous(k, &Point3::origin()) * (binomial(p, i) * binomial(q, j)),
            )
        };
        let net: Vec<_> = (0..patch.points().len()).map(scaled).collect();
        let counts = [2 * p + 1, 2 * q + 1];
        let mut terms = vec![Vector2::zeros(); counts[0] * counts[1]];
        for ((k, a), (l, b)) in net.iter().flat_map(|a| net.iter().map(move |b| (a, b))) {
            terms[k + l] += Vector2::new(a.xyz().dot(&b.xyz()), a.w * b.w);
        }
        for (k, term) in terms.iter_mut().enumerate() {
            *term /= binomial(2 * p, k % counts[0]) * binomial(2 * q, k / counts[0]);
        }
        let farthest =
            patch.points().iter().fold(0.0, |most: f64, p| most.max(p.coords.norm_squared()));
        Some(Self { terms, counts, domain, patch: domain, noise: GATHERED_ROUNDING * farthest })
    }

    /// Bounds on the squared distance.
    fn range(&self) -> (f64, f64) {
        let values = self.terms.iter().map(|term| term.x / term.y);
        values.fold((f64::INFINITY, 0.0), |(low, high), value| (low.min(value), high.max(value)))
    }

    fn stride(&self, direction: usize) -> usize {
        if direction == 0 { 1 } else { self.counts[0] }
    }

    /// How far along `direction` term `k` lies.
    fn place(&self, k: usize, direction: usize) -> usize {
        k / self.stride(direction) % self.counts[direction]
    }

    /// Each term with the next in `direction`.
    fn pairs(&self, direction: usize) -> impl Iterator<Item = (Vector2<f64>, Vector2<f64>)> {
        let later = (0..self.terms.len()).filter(move |&k| self.place(k, direction) > 0);
        later.map(move |k| (self.terms[k - self.stride(direction)], self.terms[k]))
    }

    /// The parts that may hold a local minimum of the patch, or `None` if the cell is settled.
    fn divided(&self) -> Option<Vec<Self>> {
        let (low, high) = self.range();
        for direction in (0..2).filter(|&k| self.counts[k] > 1) {
            // The slope of N / D has the sign of N′ − (N / D) D′, which is linear in the ratio.
            let slopes = |sign: f64| {
                self.pairs(direction).all(|(a, b)| {
                    let clear = |ratio: f64| {
                        sign * (b.x - a.x - ratio * (b.y - a.y)) > self.noise * a.y.min(b.y)
                    };
                    clear(low) && clear(high)
                })
            };
            if let Some(sign) = [1.0, -1.0].into_iter().find(|&sign| slopes(sign)) {
                return Some(self.side(direction, sign < 0.0).into_iter().collect());
            }
        }
        if high - low <= SETTLED * high + 4.0 * self.noise {
            return None;
        }
        let change = |direction: usize| {
            self.pairs(direction).map(|(a, b)| (b.x / b.y - a.x / a.y).abs()).fold(0.0, f64::max)
        };
        self.halves(usize::from(change(1) > change(0)))
    }

    /// One side of the cell, if it lies on the border of the patch.
    fn side(&self, direction: usize, high: bool) -> Option<Self> {
        let end = |(from, to): (f64, f64)| if high { to } else { from };
        let level = end(self.domain[direction]);
        (level == end(self.patch[direction])).then(|| {
            let place = if high { self.counts[direction] - 1 } else { 0 };
            let on_side = (0..self.terms.len()).filter(|&k| self.place(k, direction) == place);
            let mut side = Self { terms: on_side.map(|k| self.terms[k]).collect(), ..*self };
            (side.counts[direction], side.domain[direction]) = (1, (level, level));
            side
        })
    }

    /// De Casteljau's halves, unless no parameter is left between the ends.
    fn halves(&self, direction: usize) -> Option<Vec<Self>> {
        let ((from, to), stride, count) =
            (self.domain[direction], self.stride(direction), self.counts[direction]);
        let middle = Some(from.midpoint(to)).filter(|&middle| from < middle && middle < to)?;
        let (mut before, mut after) = (self.clone(), self.clone());
        (before.domain[direction].1, after.domain[direction].0) = (middle, middle);
        for start in (0..self.terms.len()).filter(|&k| self.place(k, direction) == 0) {
            for level in 1..count {
                for k in (0..count - level).map(|i| start + i * stride) {
                    after.terms[k] = (after.terms[k] + after.terms[k + stride]) / 2.0;
                }
                before.terms[start + level * stride] = after.terms[start];
            }
        }
        Some(vec![before, after])
    }
}
