//! Faces that keep only part of their surface.

mod caps;
mod chain;
mod check;
mod integrate;
mod lift;
mod planar;
mod quintics;

pub use chain::TrimLoop;
pub use chain::encloses;
pub(crate) use planar::Plane;
pub(crate) use quintics::distinct;
pub use quintics::quintics;

use nalgebra::Point2;

use crate::{Direction, Face, NurbsSurface, SurfaceError};

impl Face {
    /// The part of a surface inside `outer`, or all of it, less the `holes`.
    ///
    /// Loops may run either way. They must stay in the surface's domain, and neither cross nor
    /// touch; each hole must lie inside the outer loop and outside the other holes.
    pub fn trimmed(
        surface: NurbsSurface,
        outer: Option<TrimLoop>,
        holes: Vec<TrimLoop>,
    ) -> Result<Self, SurfaceError> {
        let domain = Direction::BOTH.map(|direction| surface.domain(direction));
        let outer = match outer {
            Some(outer) => outer,
            None if holes.is_empty() => return Ok(Self::new(surface)),
            None => TrimLoop::rectangle(domain)?,
        };
        let holes = holes.into_iter().map(|hole| hole.turning(false));
        let loops: Vec<_> = std::iter::once(outer.turning(true)).chain(holes).collect();
        check::check(&loops, domain)?;
        let mut face = Self::new(surface);
        face.loops = loops;
        Ok(face)
    }

    /// Whether the face keeps the point (u, v) of its surface. On a loop, either answer may come.
    pub fn contains(&self, u: f64, v: f64) -> bool {
        let point = Point2::new(u, v);
        let in_domain = Direction::BOTH.into_iter().all(|direction| {
            let (low, high) = self.surface.domain(direction);
            (low..=high).contains(&point[direction as usize])
        });
        in_domain && self.loops.iter().enumerate().all(|(k, ring)| ring.encloses(point) == (k == 0))
    }
}
