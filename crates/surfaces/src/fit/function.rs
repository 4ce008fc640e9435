//! Surfaces that follow a function of two parameters.

use batten_curves::Bounds;
use nalgebra::Point3;

use super::{Stations, fit_surface};
use crate::check::{check_point, check_positive, check_value};
use crate::{Modeller, NurbsSurface, SurfaceError};

/// Places across each parameter at which a function is compared with its fit, at least.
const PROBES: usize = 96;
/// Spans to start from; a periodic quintic needs several to go round.
const SPANS: [usize; 2] = [1, 8];
/// Places along a side at which it is compared with the opposite side.
const SEAM_PROBES: usize = 23;
/// The share of the domain over which a slope at a seam is estimated.
const STEP: f64 = 1e-4;
/// Slopes that agree to this share are equal but for the error of that estimate.
const SAME_SLOPE: f64 = 1e-2;

impl NurbsSurface {
    /// The quintic surface within `tolerance` of `f`, parameter for parameter, over the ranges
    /// `u` and `v`.
    ///
    /// The tolerance is an estimate, met with a factor of two to spare at probes between all
    /// nodes, 96 or more each way: a narrower feature may go unseen. Where opposite sides
    /// coincide the surface is closed, and as smooth there as `f`. A side that is a point is a
    /// pole. More than 250,000 control points, or a jump in `f`, is an error.
    pub fn from_function(
        mut f: impl FnMut(f64, f64) -> Point3<f64>,
        u: (f64, f64),
        v: (f64, f64),
        tolerance: f64,
    ) -> Result<Self, SurfaceError> {
        Self::try_from_function(|u, v| Ok(f(u, v)), u, v, tolerance)
    }

    /// As [`NurbsSurface::from_function`], stopping at the first error of `f`.
    pub fn try_from_function<E: From<SurfaceError>>(
        f: impl FnMut(f64, f64) -> Result<Point3<f64>, E>,
        u: (f64, f64),
        v: (f64, f64),
        tolerance: f64,
    ) -> Result<Self, E> {
        Modeller::new().fit_function(f, u, v, tolerance)
    }
}

impl Modeller {
    /// [`NurbsSurface::try_from_function`]. The number of rounds is not known beforehand, so
    /// progress is reported only at the end.
    pub fn fit_function<E: From<SurfaceError>>(
        &self,
        mut f: impl FnMut(f64, f64) -> Result<Point3<f64>, E>,
        u: (f64, f64),
        v: (f64, f64),
        tolerance: f64,
    ) -> Result<NurbsSurface, E> {
        self.progress.announce(1);
        check_positive("the tolerance", tolerance)?;
        for (from, to) in [u, v] {
            check_value(
                "the width of a parameter's range",
                "positive and finite",
                to - from,
                from < to,
            )?;
        }
        let mut checked = |u: f64, v: f64| {
            self.progress.check().map_err(SurfaceError::from)?;
            let point = f(u, v)?;
            check_point("", &point).map_err(|_| SurfaceError::Function { u, v })?;
            Ok::<_, E>(point)
        };
        let along_u = stations(&mut checked, u, v, tolerance)?;
        let along_v = stations(|v, u| checked(u, v), v, u, tolerance)?;
        let surface =
            fit_surface([along_u, along_v], tolerance, |u, v| Ok::<_, E>((1.0, checked(u, v)?)))?;
        self.progress.advance(1).map_err(SurfaceError::from)?;
        Ok(surface)
    }
}

/// Stations for the first parameter of `f`: periodic if its ends meet with the same slope.
fn stations<E>(
    mut f: impl FnMut(f64, f64) -> Result<Point3<f64>, E>,
    along: (f64, f64),
    across: (f64, f64),
    tolerance: f64,
) -> Result<Stations, E> {
    let step = STEP * (along.1 - along.0);
    let mut crossings = Vec::new();
    for k in 0..=SEAM_PROBES {
        let v = (across.0 + (across.1 - across.0) * k as f64 / SEAM_PROBES as f64).min(across.1);
        let line = [along.1 - step, along.1, along.0, along.0 + step, along.0.midpoint(along.1)];
        crossings.push(line.into_iter().map(|u| f(u, v)).collect::<Result<Vec<_>, E>>()?);
    }
    let gap = Bounds::of(crossings.iter().flatten()).resolution().min(tolerance / 8.0);
    let steepest = crossings.iter().map(|p| (p[3] - p[2]).norm()).fold(0.0, f64::max);
    let periodic = crossings.iter().all(|p| {
        (p[2] - p[1]).norm() <= gap
            && ((p[3] - p[2]) - (p[1] - p[0])).norm() <= SAME_SLOPE * steepest
    });
    Ok(Stations::even(along, SPANS[usize::from(periodic)], periodic).with_probes(PROBES))
}
