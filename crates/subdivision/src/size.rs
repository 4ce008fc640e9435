//! The size of every level, known before any is made.

use crate::error::{Result, SubdivisionError};
use crate::level::{Level, NONE};
use crate::{Boundary, Scheme, Subdivision};

/// Deeper levels fit no memory, unless a cage only shrinks.
pub(crate) const MAX_LEVELS: u32 = 32;

#[derive(Clone, Copy)]
struct Size {
    faces: u128,
    corners: u128,
    border_edges: u128,
    border_corners: u128,
    /// Inner vertices with three faces or more, and the corners at them.
    fans: u128,
    fan_corners: u128,
}

impl Size {
    fn of(level: &Level) -> Self {
        let (faces, corners) = (level.faces().len() as u128, level.half_edges().len() as u128);
        let mut size =
            Self { faces, corners, border_edges: 0, border_corners: 0, fans: 0, fan_corners: 0 };
        for v in level.vertices() {
            let valence = level.outgoing(v).count() as u128;
            if level.border_from(v).is_some() {
                size.border_edges += 1;
                size.border_corners += valence;
            } else if valence > 2 {
                size.fans += 1;
                size.fan_corners += valence;
            }
        }
        size
    }

    /// Only Doo–Sabin needs more than the faces and corners to be kept up.
    fn refined(self, options: &Subdivision) -> Self {
        let Self { faces, corners, border_edges, border_corners, fans, fan_corners } = self;
        match options.scheme {
            Scheme::CatmullClark | Scheme::Kobbelt => {
                Self { faces: corners, corners: 4 * corners, ..self }
            }
            Scheme::Loop | Scheme::Butterfly => {
                Self { faces: 4 * faces, corners: 4 * corners, ..self }
            }
            Scheme::Sqrt3 => Self { faces: 3 * faces, corners: 3 * corners, ..self },
            Scheme::DooSabin => {
                let inner_edges = (corners - border_edges) / 2;
                let mut next = Self {
                    faces: faces + inner_edges + fans,
                    corners: corners + 4 * inner_edges + fan_corners,
                    border_edges: border_corners,
                    border_corners: 3 * border_corners - 2 * border_edges,
                    fans: corners - border_corners,
                    fan_corners: 0,
                };
                if options.boundary != Boundary::Drop {
                    next.faces += 2 * border_edges;
                    next.corners += 6 * border_edges + border_corners;
                    (next.border_edges, next.border_corners, next.fans) =
                        (2 * border_edges, 4 * border_edges, corners);
                }
                Self { fan_corners: next.corners - next.border_corners, ..next }
            }
        }
    }
}

/// Refuses a result that has too many faces, or more corners than can be indexed.
pub(crate) fn check_size(cage: &Level, options: &Subdivision) -> Result<()> {
    let level = options.levels;
    if level > MAX_LEVELS {
        return Err(SubdivisionError::TooManyLevels { levels: level, limit: MAX_LEVELS });
    }
    let excess = |size: &Size| {
        [("faces", size.faces, options.max_faces), ("corners", size.corners, NONE as usize - 1)]
            .into_iter()
            .find(|&(_, count, limit)| count > limit as u128)
    };
    let sizes = std::iter::successors(Some(Size::of(cage)), |size| Some(size.refined(options)));
    let sizes: Vec<_> = sizes.skip(1).take(level as usize).collect();
    sizes.last().and_then(excess).map_or(Ok(()), |(what, count, limit)| {
        let highest = sizes.iter().take_while(|size| excess(size).is_none()).count() as u32;
        Err(SubdivisionError::TooLarge { level, what, count, limit, highest })
    })
}
