//! Area and volume by adaptive quadrature.

use batten_curves::quadrature::gauss;
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use crate::{Direction, Face, Modeller, NurbsSurface, Shell, SurfaceError, Transform, TrimLoop};

/// The error allowed in one cell, as a share of the integral's natural size on its patch.
const ACCURACY: f64 = 1e-11;
/// Halvings of one patch, in both directions together.
const MOST_DEPTH: usize = 40;
/// Between neighbouring weights in a greater ratio, a stretch of surface could hide from the nodes.
const UNEVEN: f64 = 8.0;
/// A span this share of its knots long is not halved.
const NARROWEST: f64 = 1e-13;

/// What is integrated, given a point and Su × Sv.
#[derive(Clone, Copy)]
enum Measure {
    Area,
    /// Of the cone from the origin.
    Volume,
    /// The first moment of the area along an axis.
    Moment(usize),
}

impl Measure {
    fn density(self, point: &Vector3<f64>, normal: &Vector3<f64>) -> f64 {
        match self {
            Self::Area => normal.norm(),
            Self::Volume => point.dot(normal) / 3.0,
            Self::Moment(axis) => point[axis] * normal.norm(),
        }
    }

    fn tolerance(self, surface: &NurbsSurface) -> f64 {
        let [low, high] = surface.control_bounds();
        let area = ACCURACY * (high - low).norm_squared();
        match self {
            Self::Area => area,
            Self::Volume | Self::Moment(_) => area * low.coords.norm().max(high.coords.norm()),
        }
    }

    /// The integral over `face`, with the origin moved to `apex`. NaN only if that move overflows.
    fn of(self, face: &Face, apex: &Point3<f64>) -> f64 {
        if let Some(exact) = self.of_plane(face, apex) {
            return exact;
        }
        let surface = tamed(face.surface());
        if face.loops().is_empty() {
            let patch =
                |first| surface.patch(first, apex).map_or(f64::NAN, |patch| self.of_patch(&patch));
            return surface.spans().into_par_iter().map(patch).collect::<Vec<_>>().iter().sum();
        }
        let Ok(face) = face.with_surface(surface).translated(-apex.coords) else { return f64::NAN };
        self.within_loops(&face, &Point3::origin(), Some(self.tolerance(face.surface())))
    }

    fn within_loops(self, face: &Face, apex: &Point3<f64>, tolerance: Option<f64>) -> f64 {
        face.integrate(tolerance, &|u, v| {
            let (point, [du, dv]) = face.surface().point_and_tangents(u, v);
            self.density(&(point - apex), &du.cross(&dv))
        })
    }

    /// On a parallelogram the densities of area and volume are constant.
    fn of_plane(self, face: &Face, apex: &Point3<f64>) -> Option<f64> {
        let axes = face.surface().plane_axes().filter(|_| !matches!(self, Self::Moment(_)));
        let ([du, dv], [width, height]) = (axes?, face.surface().widths());
        let loops = face.loops().iter().map(TrimLoop::area).reduce(|sum, area| sum + area);
        Some(
            loops.unwrap_or(width * height)
                * self.density(&(face.surface().points()[0] - apex), &du.cross(&dv)),
        )
    }

    /// Halves each cell in the direction in which that changes its integral more.
    fn of_patch(self, patch: &NurbsSurface) -> f64 {
        let tolerance = self.tolerance(patch);
        let domain = Direction::BOTH.map(|direction| patch.domain(direction));
        let (mut total, mut pending) = (0.0, vec![(domain, self.of_cell(patch, domain), 0)]);
        while let Some((cell, whole, depth)) = pending.pop() {
            let halves = [0, 1].map(|k| {
                let ((low, high), mut halves) = (cell[k], [cell; 2]);
                (halves[0][k].1, halves[1][k].0) = (low.midpoint(high), low.midpoint(high));
                halves.map(|half| (half, self.of_cell(patch, half), depth + 1))
            });
            let changes = halves.map(|[a, b]| a.1 + b.1 - whole);
            let worse = usize::from(changes[1].abs() > changes[0].abs());
            if depth < MOST_DEPTH && changes[worse].abs() > tolerance {
                pending.extend(halves[worse]);
            } else {
                total += whole + changes[0] + changes[1];
            }
        }
        total
    }

    fn of_cell(self, patch: &NurbsSurface, cell: [(f64, f64); 2]) -> f64 {
        let [us, vs] = cell.map(|(low, high)| gauss(low, high));
        self.of_nodes(patch, &Point3::origin(), &us, &vs)
    }

    /// The sum over a grid of parameters, each with its weight.
    fn of_nodes(
        self,
        surface: &NurbsSurface,
        apex: &Point3<f64>,
        us: &[(f64, f64)],
        vs: &[(f64, f64)],
    ) -> f64 {
        let (grid, mut sum) = (surface.grid(&us.iter().map(|(u, _)| *u).collect::<Vec<_>>()), 0.0);
        for &(v, weight) in vs {
            grid.frames(v, |i, point, [du, dv]| {
                sum += weight * us[i].1 * self.density(&(point - apex), &du.cross(&dv))
            });
        }
        sum / surface.widths()[0] / surface.widths()[1]
    }
}

/// The same surface with knots added until neighbouring weights are alike.
fn tamed(surface: &NurbsSurface) -> NurbsSurface {
    let mut surface = surface.clone();
    loop {
        let count = surface.points().len();
        for direction in Direction::BOTH {
            let knots = knots_to_tame(&surface, direction);
            if !knots.is_empty()
                && let Ok(finer) = surface.refined(direction, &knots)
            {
                surface = finer;
            }
        }
        if surface.points().len() == count {
            return surface;
        }
    }
}

/// The middle of the longest span under each pair of uneven weights.
fn knots_to_tame(surface: &NurbsSurface, direction: Direction) -> Vec<f64> {
    let Some(weights) = surface.weights() else { return Vec::new() };
    let (knots, (start, end)) = (surface.knots(direction), surface.domain(direction));
    let uneven = |&i: &usize| {
        (0..surface.knots(direction.other()).point_count()).any(|row| {
            let [a, b] = [i - 1, i].map(|i| weights[surface.index(direction, i, row)]);
            a.max(b) > UNEVEN * a.min(b)
        })
    };
    let middle = |i: usize| {
        let spans = knots.knots()[i..=i + knots.degree()]
            .windows(2)
            .filter(|t| start <= t[0] && t[1] <= end);
        let longest = spans.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
        (longest[1] - longest[0] > NARROWEST * start.abs().max(end.abs()))
            .then(|| longest[0].midpoint(longest[1]))
    };
    let mut middles: Vec<f64> =
        (1..knots.point_count()).filter(uneven).filter_map(middle).collect();
    middles.sort_by(f64::total_cmp);
    middles.dedup();
    middles
}

impl NurbsSurface {
    /// The area, to an estimated ten digits.
    pub fn area(&self) -> f64 {
        Face::new(self.clone()).area()
    }
}

impl Face {
    /// The area within the trims, to an estimated ten digits.
    pub fn area(&self) -> f64 {
        let [low, high] = self.surface().control_bounds();
        Measure::Area.of(self, &nalgebra::center(&low, &high))
    }

    /// The centre of the area within the trims.
    pub fn centroid(&self) -> Point3<f64> {
        let [low, high] = self.surface().control_bounds();
        let middle = nalgebra::center(&low, &high);
        let moments = Vector3::from_fn(|axis, _| Measure::Moment(axis).of(self, &middle));
        middle + moments / self.area().max(f64::MIN_POSITIVE)
    }

    /// The signed volume of the cone from `apex` to the face, well enough to tell inside from outside.
    pub(crate) fn rough_cone_volume(&self, apex: &Point3<f64>) -> f64 {
        let volume = Measure::Volume.of_plane(self, apex).unwrap_or_else(|| match self.loops() {
            [] => rough_cone_volume(self.surface(), apex),
            _ => Measure::Volume.within_loops(self, apex, None),
        });
        if self.is_reversed() { -volume } else { volume }
    }
}

/// By one Gauss rule for each span, and more at high degrees.
fn rough_cone_volume(surface: &NurbsSurface, apex: &Point3<f64>) -> f64 {
    let [us, vs] = Direction::BOTH.map(|way| {
        let stops = surface.knots(way).steps(surface.degree(way).div_ceil(3));
        stops.windows(2).flat_map(|range| gauss(range[0], range[1])).collect::<Vec<_>>()
    });
    Measure::Volume.of_nodes(surface, apex, &us, &vs)
}

impl Shell {
    /// The area of all faces, to an estimated ten digits.
    pub fn area(&self) -> f64 {
        self.faces()
            .par_iter()
            .map(Face::area)
            .collect::<Vec<_>>()
            .iter()
            .fold(0.0, |sum, a| sum + a)
    }

    /// The volume inside a closed shell, less its cavities, to an estimated ten digits.
    pub fn volume(&self) -> Result<f64, SurfaceError> {
        Modeller::new().volume(self)
    }
}

impl Modeller {
    /// [`Shell::volume`].
    pub fn volume(&self, shell: &Shell) -> Result<f64, SurfaceError> {
        if !shell.is_closed() {
            return Err(SurfaceError::NotClosed);
        }
        let [low, high] = shell.control_bounds();
        self.progress.announce(shell.faces().len());
        let cone = |face: &Face| {
            self.progress.advance(1)?;
            let volume = Measure::Volume.of(face, &nalgebra::center(&low, &high));
            Ok(if face.is_reversed() { -volume } else { volume })
        };
        let cones: Vec<Result<f64, SurfaceError>> = shell.faces().par_iter().map(cone).collect();
        cones.into_iter().try_fold(0.0, |sum, cone| Ok(sum + cone?))
    }
}
