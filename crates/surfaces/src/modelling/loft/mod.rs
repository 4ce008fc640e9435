//! A skin through a series of sections.
//!
//! A loft is made in three stages.
//!
//! 1. **Positions.** Each section gets a measure of position along it that depends on its shape
//!    alone, not on where it starts or how it was drawn (`contour`, `measure`).
//! 2. **Rails.** Neighbouring sections are matched: corner to corner and round to round if they
//!    have the same run of them (`features`), along their normals if one is the other's offset
//!    (`parallel`), and otherwise by the shift that twists least (`phase`). Matched points are
//!    carried through all the sections as rails (`rails`). Each choice follows from the shapes, and
//!    none is made between equals, so a symmetry that all sections share is the skin's too.
//! 3. **Skin.** Between rails through corners the sections are brought to common knots (`strips`),
//!    and their control points are interpolated across them (Piegl and Tiller, *The NURBS Book*,
//!    section 10.3), with any end tangents (`tangents`). Guides add a correction (`guides`).

mod contour;
mod features;
mod guides;
mod joints;
mod link;
mod measure;
mod orient;
mod parallel;
mod phase;
mod rails;
mod skin;
mod strips;
mod tangents;

use batten_curves::{CurveError, KnotPlacement, NurbsCurve, Parameters};
use nalgebra::Point3;

use self::orient::Rib;
use self::skin::Skin;
pub use self::tangents::LoftTangent;
use super::profile::is_point;
use crate::check::check_point;
use crate::fit::Spacing;
use crate::{Modeller, Shell, SurfaceError};

/// What a loft passes through.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Section {
    /// An open or a closed curve.
    Curve(NurbsCurve<3>),
    /// A tip, which must come first or last.
    Point(Point3<f64>),
}

impl From<NurbsCurve<3>> for Section {
    fn from(curve: NurbsCurve<3>) -> Self {
        Self::Curve(curve)
    }
}

impl From<&NurbsCurve<3>> for Section {
    fn from(curve: &NurbsCurve<3>) -> Self {
        Self::Curve(curve.clone())
    }
}

impl From<Point3<f64>> for Section {
    fn from(point: Point3<f64>) -> Self {
        Self::Point(point)
    }
}

/// Options of [`loft`].
#[derive(Clone, Debug, PartialEq)]
pub struct Loft {
    spacing: Spacing,
    aligned: bool,
    tangents: [Option<LoftTangent>; 2],
    guides: Vec<NurbsCurve<3>>,
}

impl Loft {
    /// A loft of this degree across the sections, or less if they are too few. 1 is ruled.
    pub fn degree(degree: usize) -> Self {
        Self {
            spacing: Spacing::new(degree),
            aligned: true,
            tangents: [None, None],
            guides: Vec::new(),
        }
    }

    /// A loft that is cubic across the sections.
    pub fn cubic() -> Self {
        Self::degree(3)
    }

    /// Returns to the first section, as smoothly there as anywhere. It may be repeated last.
    pub fn with_closed(mut self, closed: bool) -> Self {
        self.spacing.closed = closed;
        self
    }

    /// If false, each section keeps its direction and its start, however much that twists the
    /// loft. [`NurbsCurve::reversed`] and [`NurbsCurve::with_seam`] set them.
    pub fn with_aligned(self, aligned: bool) -> Self {
        Self { aligned, ..self }
    }

    /// Sets how v advances from section to section. The default is their mean distance. Unless
    /// this or the knots are set, a skin that would swing among uneven steps, or pass through
    /// itself, is made with a tamer cubic.
    pub fn with_parameters(mut self, parameters: Parameters) -> Self {
        self.spacing.parameters = Some(parameters);
        self
    }

    /// Sets where the knots across the sections lie.
    pub fn with_knot_placement(mut self, placement: KnotPlacement) -> Self {
        self.spacing.knots = Some(placement);
        self
    }

    /// Sets how the skin leaves its first section.
    pub fn with_start_tangent(mut self, tangent: impl Into<LoftTangent>) -> Self {
        self.tangents[0] = Some(tangent.into());
        self
    }

    /// Sets how the skin arrives at its last section.
    pub fn with_end_tangent(mut self, tangent: impl Into<LoftTangent>) -> Self {
        self.tangents[1] = Some(tangent.into());
        self
    }

    /// Makes the skin follow these curves from section to section. Each must meet every section,
    /// in order, within a ten-thousandth of the loft's size; the skin misses it by no more.
    pub fn with_guides(self, guides: impl Into<Vec<NurbsCurve<3>>>) -> Self {
        Self { guides: guides.into(), ..self }
    }
}

impl Default for Loft {
    fn default() -> Self {
        Self::cubic()
    }
}

/// The skin through `sections`, which are all open or all closed, and may differ in degree, knots
/// and weights. In each face u runs along the sections and v across them.
///
/// Sections are matched by their shapes, wherever they start and whichever way they run: corner to
/// corner, round to round, and otherwise so that the skin twists least. It has every symmetry that
/// they share, and a crease only where one has a corner. It holds the sections exactly, or to a
/// billionth of its size if they must be reparametrised for this.
pub fn loft(
    sections: impl IntoIterator<Item: Into<Section>>,
    options: Loft,
) -> Result<Shell, SurfaceError> {
    Modeller::new().loft(sections, options)
}

impl Modeller {
    /// [`loft`].
    pub fn loft(
        &self,
        sections: impl IntoIterator<Item: Into<Section>>,
        options: Loft,
    ) -> Result<Shell, SurfaceError> {
        let sections = sections.into_iter().map(Into::into).collect();
        let series = Series::new(sections, options.spacing.closed)?;
        Skin::new(series, &options, &self.progress)?.shell()
    }
}

/// The curves of a loft, and the points before and after them.
struct Series {
    ribs: Vec<Rib>,
    tips: [Option<Point3<f64>>; 2],
}

impl Series {
    fn new(sections: Vec<Section>, closed: bool) -> Result<Self, SurfaceError> {
        let found = sections.len();
        if found < 2 {
            return Err(CurveError::TooFew { what: "sections", needed: 2, found }.into());
        }
        let (mut ribs, mut tips) = (Vec::<Rib>::new(), [None; 2]);
        for (index, section) in sections.into_iter().enumerate() {
            let refuse = |problem| Err(SurfaceError::Section { index, problem });
            let tip = match section {
                Section::Point(point) => point,
                Section::Curve(curve) if is_point(&curve) => curve.start(),
                Section::Curve(curve) => {
                    ribs.push(Rib::new(curve.clamped())?);
                    match (ribs[0].is_closed(), ribs[ribs.len() - 1].is_closed()) {
                        (true, false) => return refuse("is open, but those before it are closed"),
                        (false, true) => return refuse("is closed, but those before it are open"),
                        _ => continue,
                    }
                }
            };
            if closed || (0 < index && index < found - 1) {
                return refuse("is a point, which can only start or end an open loft");
            }
            check_point("a coordinate of a tip", &tip)?;
            tips[usize::from(index > 0)] = Some(tip);
        }
        if ribs.is_empty() {
            return Err(SurfaceError::Undefined("a loft needs a curve among its sections"));
        }
        if closed && ribs[0].coincides(&ribs[found - 1]) {
            ribs.pop();
        }
        Ok(Self { ribs, tips })
    }
}
