//! The four sides of a surface's domain.

use batten_curves::NurbsCurve;
use nalgebra::Point2;

use crate::{Direction, NurbsSurface, SurfaceError};

/// A side of a surface's rectangular domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Where v is lowest.
    Bottom,
    /// Where u is highest.
    Right,
    /// Where v is highest.
    Top,
    /// Where u is lowest.
    Left,
}

impl Side {
    /// The sides, anticlockwise.
    pub const ALL: [Self; 4] = [Self::Bottom, Self::Right, Self::Top, Self::Left];

    /// The parameter that varies along this side.
    pub fn along(self) -> Direction {
        match self {
            Self::Bottom | Self::Top => Direction::U,
            Self::Right | Self::Left => Direction::V,
        }
    }

    /// Whether the other parameter has its highest value on this side.
    pub fn is_high(self) -> bool {
        matches!(self, Self::Right | Self::Top)
    }

    /// The value that the other parameter has on this side of `surface`.
    pub fn level(self, surface: &NurbsSurface) -> f64 {
        let (low, high) = surface.domain(self.along().other());
        if self.is_high() { high } else { low }
    }

    /// The point of this side of `surface` at which the parameter along it is `at`.
    pub(crate) fn place(self, surface: &NurbsSurface, at: f64) -> Point2<f64> {
        let mut place = Point2::from([self.level(surface); 2]);
        place[self.along() as usize] = at;
        place
    }

    /// This side of `surface` in space, clamped, with the parameter that runs along it.
    pub(crate) fn curve(self, surface: &NurbsSurface) -> Result<NurbsCurve<3>, SurfaceError> {
        let across = surface.knots(self.along().other());
        let curve = match (across.is_clamped(), self.is_high()) {
            (true, false) => surface.row(self.along(), 0)?,
            (true, true) => surface.row(self.along(), across.point_count() - 1)?,
            (false, _) => surface.iso_curve(self.along().other(), self.level(surface))?,
        };
        Ok(if curve.knots().is_clamped() { curve } else { curve.clamped() })
    }
}
