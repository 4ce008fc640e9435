//! Where a surface folds, and whether it has any area.

use std::ops::RangeInclusive;

use nalgebra::Point3;

use crate::{Direction, NurbsSurface};

/// The normals on the two sides of a knot are compared at these shares of each span along it.
const PROBES: [f64; 3] = [0.2, 0.5, 0.8];

impl NurbsSurface {
    /// The largest distance between the unit normals on the two sides of a knot.
    pub(crate) fn normal_jump(&self) -> f64 {
        /// Places in each span at which they are compared.
        const PLACES: usize = 6;

        let mut jump = 0.0_f64;
        for across in Direction::BOTH {
            let (breaks, along) =
                (self.knots(across).breaks(), self.knots(across.other()).steps(PLACES));
            let uv = |t: f64, s: f64| if across == Direction::U { [t, s] } else { [s, t] };
            for run in breaks.windows(3).filter(|run| run[1].1 >= self.degree(across)) {
                for pair in along.windows(2) {
                    let at = uv(run[1].0, pair[0].midpoint(pair[1]));
                    let [a, b] =
                        [run[0].0, run[2].0].map(|side| self.normal_towards(at, uv(side, pair[1])));
                    jump = a.zip(b).map_or(jump, |(a, b)| jump.max((a - b).norm()));
                }
            }
        }
        jump
    }

    /// The rising values of the parameter `across` at which the surface has a crease: a row of the
    /// control net has a corner there, halts on one side or becomes a pole, the surface narrows to
    /// a curve, or the normal jumps. A turn of `least_angle` radians or less is none, and control
    /// points within `resolution` are one.
    pub fn creases(&self, across: Direction, least_angle: f64, resolution: f64) -> Vec<f64> {
        let (knots, degree) = (self.knots(across), self.degree(across));
        if knots.point_count() == degree + 1 {
            return Vec::new();
        }
        let breaks = knots.breaks();
        let creases = breaks.windows(3).filter(|run| {
            let (t, repeats) = run[1];
            // The control points that act at the knot. If they coincide, the row passes through them.
            let after = knots.span(t) - degree;
            let (first, last) =
                (after.min(after + degree - repeats), after.max(after + degree - repeats));
            let is_curve =
                |span: usize| self.rows_coincide(across, span..=span + degree, resolution);
            if is_curve(after - repeats) != is_curve(after) {
                return true;
            }
            let (mut least_ratio, mut most_ratio) = (f64::INFINITY, 0.0_f64);
            let has_corner = self.net_rows(across).any(|point| {
                let near = |i: usize| (point(i) - point(first)).norm() <= resolution;
                if !(first..=last).all(near) {
                    return false;
                }
                if near(first - 1) != near(last + 1) {
                    return true;
                }
                // A row that halts on both sides may yet turn there, or rest for a whole span.
                let from = (after - repeats..first).rfind(|&i| !near(i));
                let to = (last + 1..=after + degree).find(|&i| !near(i));
                let (Some(from), Some(to)) = (from, to) else {
                    return from.is_some() != to.is_some();
                };
                let (arriving, leaving) = (point(first) - point(from), point(to) - point(last));
                if to == last + 1 {
                    let ratio = leaving.norm() / arriving.norm();
                    (least_ratio, most_ratio) = (least_ratio.min(ratio), most_ratio.max(ratio));
                }
                (arriving.normalize() - leaving.normalize()).norm() > least_angle
            });
            // Straight rows still fold the surface if their speeds change by different factors.
            has_corner
                || (repeats >= degree && most_ratio > least_ratio * (1.0 + least_angle))
                    && self.normal_jumps(across, [run[0].0, t, run[2].0], least_angle)
        });
        creases.map(|run| run[1].0).collect()
    }

    /// Whether all the rows that run in `direction` have the same points at these indices.
    fn rows_coincide(
        &self,
        direction: Direction,
        mut indices: RangeInclusive<usize>,
        resolution: f64,
    ) -> bool {
        indices.all(|i| {
            let first = self.points()[self.index(direction, i, 0)];
            self.net_rows(direction).all(|point| (point(i) - first).norm() <= resolution)
        })
    }

    fn normal_jumps(&self, across: Direction, [before, knot, after]: [f64; 3], least: f64) -> bool {
        let place = |s: f64, t: f64| if across == Direction::U { [s, t] } else { [t, s] };
        self.knots(across.other()).breaks().windows(2).any(|span| {
            PROBES.into_iter().any(|share| {
                let (t, end) = (span[0].0 + share * (span[1].0 - span[0].0), span[1].0);
                let normals = [before, after]
                    .map(|side| self.normal_towards(place(knot, t), place(side, end)));
                matches!(normals, [Some(a), Some(b)] if (a - b).norm() > least)
            })
        })
    }

    /// Whether the surface is more than `resolution` from being a curve of its own, or a line.
    pub(crate) fn has_area(&self, resolution: f64) -> bool {
        let extends = |direction| {
            let count = self.knots(direction).point_count();
            self.net_rows(direction)
                .any(|point| (1..count).any(|i| (point(i) - point(0)).norm() > resolution))
        };
        // A net along one straight line has extent both ways, yet no area.
        let offsets = || self.points().iter().map(|point| point - self.points()[0]);
        let axis = offsets().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        let axis = axis.unwrap_or_default();
        extends(Direction::U)
            && extends(Direction::V)
            && offsets().any(|offset| offset.cross(&axis).norm() > resolution * axis.norm())
    }

    /// The rows of the control net that run in `direction`, each as a function of the index along it.
    fn net_rows(
        &self,
        direction: Direction,
    ) -> impl Iterator<Item = impl Fn(usize) -> Point3<f64>> {
        (0..self.knots(direction.other()).point_count())
            .map(move |row| move |i| self.points()[self.index(direction, i, row)])
    }
}
