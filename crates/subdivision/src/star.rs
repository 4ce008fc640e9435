//! The faces around a vertex, as they are once all semi-sharp features have decayed.

use batten_mesh::{HalfEdgeId, VertexId};
use smallvec::SmallVec;

use crate::level::{Level, SHARP};
use crate::schemes::approximating::Rule;

/// The faces around a vertex, divided into sectors by its infinitely sharp edges.
pub(crate) struct Star<'a> {
    level: &'a Level,
    /// The half-edges out of the vertex, from an infinitely sharp edge if there is one.
    fan: SmallVec<[HalfEdgeId; 8]>,
    /// The rule that the vertex ends up with.
    pub rule: Rule,
    /// The steps until it does, and until its edges do.
    pub semi_sharp_levels: u32,
}

impl<'a> Star<'a> {
    pub fn of(level: &'a Level, vertex: VertexId) -> Self {
        let mut fan: SmallVec<_> = level.outgoing(vertex).collect();
        let start = fan.iter().position(|&h| level.is_infinitely_sharp(h));
        fan.rotate_left(start.unwrap_or(0));
        let all = fan.iter().map(|&h| level.sharpness(h)).chain([level.corner_sharpness(vertex)]);
        let semi_sharp = all.filter(|&sharpness| sharpness < SHARP).fold(0.0, f32::max);
        Self {
            level,
            fan,
            rule: Rule::at_limit(level, vertex),
            semi_sharp_levels: semi_sharp.ceil() as u32,
        }
    }

    /// The half-edges of each sector, anticlockwise.
    pub fn sectors(&self) -> impl Iterator<Item = &[HalfEdgeId]> {
        self.fan.chunk_by(|_, &h| !self.level.is_infinitely_sharp(h))
    }

    /// Whether the sector ends up as part of a uniform B-spline.
    pub fn is_regular(&self, sector: &[HalfEdgeId]) -> bool {
        match self.rule {
            Rule::Smooth => sector.len() == 4 && !self.level.is_infinitely_sharp(sector[0]),
            Rule::Crease(_) => sector.len() == 2,
            Rule::Corner => sector.len() == 1,
        }
    }
}
