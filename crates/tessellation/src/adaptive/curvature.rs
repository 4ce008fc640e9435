//! An estimate, from sampled curvature, of the size of triangle that will pass.
//!
//! Nothing here is trusted: it only decides how much is left for refinement to do.

use nalgebra::Vector3;

use super::cone::Cone;
use super::criteria::Criteria;
use super::decomposition::{Homogeneous, project};
use super::window::Window;
use crate::Uv;

/// The share of the tolerance that triangles are sized for.
const AIM: f64 = 0.91;
/// How much a line's sideways bend counts beside its bend out of the surface.
const SIDEWAYS: f64 = 0.15;
/// How much the third derivative adds to the bend.
const THIRD: f64 = 0.21;
/// The most that the rows may be offset from each other, in steps along them.
const MOST_SHEAR: f64 = 1.0;

/// The error of an edge (x, y), as a share of the tolerance, is |xx x² + 2 xy x y + yy y²|, and the
/// normal turns along it by `turn` · (|x|, |y|) of the angle. Rows run along x.
#[derive(Clone, Copy, Default)]
pub(super) struct Bend {
    xx: f64,
    xy: f64,
    yy: f64,
    /// What `xx` and `yy` gain in size from effects that have no sign.
    extra: [f64; 2],
    turn: [f64; 2],
}

/// The points needed per unit of x in a row, and how far along x the next row is best joined.
#[derive(Clone, Copy)]
pub(super) struct Spacing {
    pub rate: f64,
    pub shear: f64,
}

impl Bend {
    /// The bend at `uv`, with x as u.
    pub fn at(window: &Window, uv: Uv, criteria: Criteria) -> Self {
        if window.patches.flat.is_some() {
            return Self::default();
        }
        if let Some(cone @ &Cone { around, .. }) = window.patches.cone.as_ref() {
            let rate = cone.planned_rate(window.span_at(around, uv[around]), criteria);
            let bend = Self { xx: rate * rate, ..Self::default() };
            return if around == 0 { bend } else { bend.transposed() };
        }
        let jet = window.jet::<3>(uv);
        let (point, scale) = (project(&jet[0][0]), jet[0][0].w.recip());
        let reduce = |h: Homogeneous| (h.xyz() - point * h.w) * scale;
        // The terms of the quotient rule that are left out are tangents.
        let [su, sv, suu, suv, svv] =
            [jet[1][0], jet[0][1], jet[2][0], jet[1][1], jet[0][2]].map(reduce);
        let area = su.cross(&sv);
        let Some(normal) = area.try_normalize(0.0) else { return Self::default() };
        let [l, m, n] = [suu, suv, svv].map(|second| second.dot(&normal));

        let sag = 1.0 / (8.0 * AIM * criteria.distance);
        let [i, j] = window.spans_over(uv, uv).map(|spans| spans.start);
        let patch = window.patches.bounds([i, j]);
        let distance = (patch.centre - point).norm();
        let extra = [(su, suu, l, 0), (sv, svv, n, 3)].map(
            |(first, second, bend, k): (Vector3<f64>, Vector3<f64>, f64, usize)| {
                let sideways =
                    second.dot(&normal.cross(&first)).abs() / first.norm() * SIDEWAYS * sag;
                let third = (patch.third[k].numerator + distance * patch.third[k].weight)
                    * scale
                    * THIRD
                    * sag;
                let bend = (bend.abs() * sag).max(sideways);
                // One over the step, were either term alone; the cubic term acts as that much bend.
                let rate = bend.sqrt().max((third as f32).cbrt().into());
                (sideways - (bend - sideways).max(0.0)).max(0.0)
                    + if rate > 0.0 { third / rate } else { 0.0 }
            },
        );
        let turn = criteria.angle.map_or([0.0; 2], |angle| {
            [sv * l - su * m, sv * m - su * n]
                .map(|change| change.norm() / (area.norm() * angle * AIM))
        });
        let bend = Self { xx: l * sag, xy: m * sag, yy: n * sag, extra, turn };
        let finite =
            (bend.xx + bend.xy + bend.yy + extra[0] + extra[1] + turn[0] + turn[1]).is_finite();
        if finite { bend } else { Self::default() }
    }

    /// The same bend with x and y exchanged.
    pub fn transposed(self) -> Self {
        let swap = |[a, b]: [f64; 2]| [b, a];
        Self { xx: self.yy, yy: self.xx, extra: swap(self.extra), turn: swap(self.turn), ..self }
    }

    /// A rough number of steps per unit of x, for a region `aspect` times as high as it is wide.
    pub fn rough_rate(&self, aspect: f64) -> f64 {
        let along = self.xx.abs() + self.extra[0];
        (2.0 * (along + self.turn[0].powi(2)) + self.xy.abs() * aspect).sqrt()
    }

    /// Rows closer than this are sure to have a spacing.
    pub fn widest_gap(&self) -> f64 {
        (self.yy.abs() + self.extra[1]).sqrt().max(self.turn[1]).recip()
    }

    /// The spacing for rows `gap` apart. The rate is infinite if they are too far apart.
    #[inline]
    pub fn spacing(&self, gap: f64) -> Spacing {
        let (along, twist) = (self.xx.abs() + self.extra[0], self.xy.abs() * gap);
        // The rate at which along x² + 2 twist x uses up `room`.
        let rate = |twist: f64, room: f64| {
            if room > 0.0 {
                (twist + (twist * twist + along * room).sqrt()) / room
            } else {
                f64::INFINITY
            }
        };
        let rate_for = |twist: f64, yy: f64| {
            let room = 1.0 - (yy.abs() + self.extra[1]) * gap * gap;
            if yy * self.xx >= 0.0 || room <= 0.0 {
                return rate(twist, room);
            }
            // On a saddle the two bends cancel, so each must fit alone, with the twist.
            let spare = twist * twist - self.xx.abs() * room;
            let across = if spare > 0.0 { (twist + spare.sqrt()) / room } else { 0.0 };
            rate(twist, 1.0 + (yy.abs() - self.extra[1]) * gap * gap).max(along.sqrt()).max(across)
        };
        let mut best = Spacing { rate: rate_for(twist, self.yy), shear: 0.0 };
        if self.xx != 0.0 {
            let shear = -self.xy / self.xx;
            let rate = rate_for(0.0, self.yy + self.xy * shear);
            if rate < best.rate && shear.abs() * gap * rate <= MOST_SHEAR {
                best = Spacing { rate, shear };
            }
        }
        if self.turn != [0.0; 2] {
            let room = 1.0 - (self.turn[1] * gap).powi(2);
            best.rate =
                best.rate.max(if room > 0.0 { self.turn[0] / room.sqrt() } else { f64::INFINITY });
        }
        best
    }
}
