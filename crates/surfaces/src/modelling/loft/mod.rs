//! A skin through a series of sections.

mod align;
mod strips;

use batten_curves::{CurveError, NurbsCurve, Parameters};
use nalgebra::Point3;

use self::align::{Rib, SAMPLES};
use super::profile::is_point;
use crate::check::check_point;
use crate::fit::Spacing;
use crate::ruled::common_denominator;
use crate::{Shell, SurfaceError};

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
}

impl Loft {
    /// A loft of this degree across the sections, or less if they are too few. 1 is ruled.
    pub fn degree(degree: usize) -> Self {
        Self { spacing: Spacing::new(degree), aligned: true }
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

    /// Sets how v advances from section to section. The default is their mean distance.
    pub fn with_parameters(mut self, parameters: Parameters) -> Self {
        self.spacing.parameters = parameters;
        self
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
/// Directions and seams are chosen so that the skin twists least. Sections with as many corners
/// are joined corner to corner, and others at equal shares of their length. The skin holds the
/// sections exactly, or to a billionth of their size if three or more have unlike weights.
pub fn loft(
    sections: impl IntoIterator<Item: Into<Section>>,
    options: Loft,
) -> Result<Shell, SurfaceError> {
    let Loft { spacing, aligned } = options;
    let Series { mut ribs, tips } =
        Series::new(sections.into_iter().map(Into::into).collect(), spacing.closed)?;
    if aligned {
        align::align(&mut ribs, spacing.closed)?;
    }
    align::face_outward(&mut ribs, tips);

    let tip = |k: usize| tips[k].map(|tip| vec![tip; SAMPLES + 1]);
    let rows = tip(0).into_iter().chain(ribs.iter().map(|rib| rib.samples.clone())).chain(tip(1));
    let parameters = spacing.assign("sections", &rows.collect::<Vec<_>>())?;
    let mut faces = Vec::new();
    for strip in strips::cut(&ribs)? {
        let strip = common_denominator(&strip)?;
        let tip = |k: usize| tips[k].map(|tip| strip[0].mapped(|_| tip)).transpose();
        let curves: Vec<_> =
            tip(0)?.into_iter().chain(strip.iter().cloned()).chain(tip(1)?).collect();
        if spacing.degree == 1 {
            for (k, range) in parameters.windows(2).enumerate() {
                let pair = [k, (k + 1) % curves.len()].map(|k| curves[k].clone());
                faces.push(Spacing::new(1).skin(&pair, range)?);
            }
        } else {
            faces.push(spacing.skin(&curves, &parameters)?);
        }
    }
    Shell::sew(faces)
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
