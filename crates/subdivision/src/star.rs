//! The faces around a vertex, as they are once all passing sharpness has run out.

use crate::level::{Level, SHARP};
use crate::schemes::approximating::Rule;

/// The faces around a vertex, divided into sectors by the edges that stay sharp for ever.
pub(crate) struct Star<'a> {
    level: &'a Level,
    /// The half-edges out of the vertex, from a lasting edge if there is one.
    fan: Vec<usize>,
    /// The rule that the vertex ends up with.
    pub rule: Rule,
    /// The steps until it does, and until its edges do.
    pub fading_steps: u32,
}

impl<'a> Star<'a> {
    pub fn of(level: &'a Level, vertex: usize) -> Self {
        let mut fan: Vec<_> = level.around(vertex).collect();
        let start = fan.iter().position(|&h| level.stays_sharp(h));
        fan.rotate_left(start.unwrap_or(0));
        let all = fan.iter().map(|&h| level.sharpness(h)).chain([level.corner_sharpness(vertex)]);
        let fading = all.filter(|&sharpness| sharpness < SHARP).fold(0.0, f32::max);
        Self { level, fan, rule: Rule::lasting(level, vertex), fading_steps: fading.ceil() as u32 }
    }

    /// The half-edges of each sector, anticlockwise.
    pub fn sectors(&self) -> impl Iterator<Item = &[usize]> {
        self.fan.chunk_by(|_, &h| !self.level.stays_sharp(h))
    }

    /// Whether the sector ends up as part of a uniform B-spline.
    pub fn is_regular(&self, sector: &[usize]) -> bool {
        match self.rule {
            Rule::Smooth => sector.len() == 4 && !self.level.stays_sharp(sector[0]),
            Rule::Crease(_) => sector.len() == 2,
            Rule::Corner => sector.len() == 1,
        }
    }
}
