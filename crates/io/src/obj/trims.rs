//! The `trim` and `hole` statements of a free-form surface.

use batten_curves::NurbsCurve;
use batten_surfaces::{Face, NurbsSurface, TrimLoop};

use super::freeform::part_of;
use super::scan::index;
use crate::error::{FileError, Result, malformed};
use crate::text::{Words, number};

/// A `trim` or `hole` statement.
pub(super) struct Chain {
    line: usize,
    is_hole: bool,
    /// The range used of each `curv2`, and its index.
    links: Vec<((f64, f64), usize)>,
}

impl Chain {
    /// `curves` is the number of `curv2` statements so far.
    pub fn parse(is_hole: bool, mut words: Words, line: usize, curves: usize) -> Result<Self> {
        let mut links = Vec::new();
        while let Some(from) = words.next() {
            let range = (number(from)?, number(words.require("the end of a curve's range")?)?);
            let curve =
                index(words.require("the number of a `curv2`")?, "`curv2`", curves, curves)?;
            links.push((range, curve as usize));
        }
        if links.is_empty() {
            malformed!("a loop needs a range and a `curv2`");
        }
        Ok(Self { line, is_hole, links })
    }

    fn build(&self, curves: &[NurbsCurve<2>]) -> Result<TrimLoop> {
        let link = |&(range, curve): &((f64, f64), usize)| {
            let whole = &curves[curve];
            let (from, to) = part_of(range, whole.domain())?.unwrap_or(whole.domain());
            let part = whole.segment(from, to)?;
            Ok(if range.0 > range.1 { part.reversed() } else { part })
        };
        let chain = self.links.iter().map(link).collect::<Result<_>>();
        chain.and_then(|chain| Ok(TrimLoop::new(chain)?)).map_err(|error| error.at_line(self.line))
    }
}

/// A face for each `trim`, with the holes that follow it. Holes before any are cut from the whole.
pub(super) fn faces(
    surface: &NurbsSurface,
    chains: &[Chain],
    curves: &[NurbsCurve<2>],
) -> Result<Vec<Face>> {
    let regions = chains.chunk_by(|_, next| next.is_hole).map(|region| {
        let mut loops = region.iter().map(|chain| chain.build(curves));
        let outer = if region[0].is_hole { None } else { loops.next().transpose()? };
        let face = Face::trimmed(surface.clone(), outer, loops.collect::<Result<_>>()?);
        face.map_err(|error| FileError::from(error).at_line(region[0].line))
    });
    regions.collect()
}
