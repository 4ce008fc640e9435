//! Curves that a loft follows from section to section.
//!
//! Each guide is a rail. What the plain skin misses of it is a curve that is zero at every section,
//! and the skin is moved by a weighted sum of these, as in a Gordon surface. The weights interpolate
//! between the guides across the sections' plane, by a polyharmonic spline. That reproduces affine
//! maps, so guides that swell or shear a section keep its straight sides straight.

use batten_curves::{Bounds, CurveError, NurbsCurve, compatible};
use nalgebra::{DMatrix, DVector, Point3};

use super::contour::Contour;
use crate::SurfaceError;
use crate::fit::{Stations, fit_curves, preimage, smooth_map};
use crate::modelling::profile::polygon;

/// A guide may miss a section by this share of the loft's size.
const MOST_GAP: f64 = 1e-4;
/// Guides that are narrower one way than this share of their width lie along one line.
const IN_LINE: f64 = 0.2;

/// A curve that runs the way that the sections are listed.
pub(super) struct Guide {
    contour: Contour,
    /// Its position at each section and tip.
    stops: Vec<f64>,
    /// The position at which it meets each section that is a curve.
    pub crossings: Vec<f64>,
}

impl Guide {
    pub fn new(
        index: usize,
        curve: &NurbsCurve<3>,
        sections: &[Contour],
        tips: [Option<Point3<f64>>; 2],
    ) -> Result<Self, SurfaceError> {
        let points = sections.iter().flat_map(|section| section.curve.points());
        let reach = MOST_GAP * Bounds::of(points.chain(tips.iter().flatten())).diagonal();
        let (mut stops, mut crossings) = (Vec::new(), Vec::new());
        let mut stop_near = |point: Point3<f64>| {
            let foot = curve.closest_point(point)?;
            if foot.distance() > reach {
                let (section, gap) = (stops.len(), foot.distance());
                return Err(SurfaceError::GuideMisses { guide: index, section, gap, point });
            }
            stops.push(foot.parameter());
            Ok(())
        };
        tips[0].map(&mut stop_near).transpose()?;
        for section in sections {
            let at = section.position(nearest(&section.curve, curve, reach)?);
            let point = section.point(at);
            // A guide that all but meets a joint or an end is meant to.
            let ends = [0.0, 1.0].into_iter().filter(|_| !section.closed);
            let marked = section.joints.iter().filter(|(_, joint)| joint.feature.is_some());
            let gap = |&at: &f64| (section.point(at) - point).norm();
            let mark =
                marked.map(|joint| joint.0).chain(ends).min_by(|a, b| gap(a).total_cmp(&gap(b)));
            crossings.push(mark.filter(|mark| gap(mark) <= reach).unwrap_or(at));
            stop_near(point)?;
        }
        tips[1].map(&mut stop_near).transpose()?;

        let mut curve = curve.clamped();
        if stops[0] > stops[stops.len() - 1] {
            let (start, end) = curve.domain();
            stops.iter_mut().for_each(|t| *t = start + (end - *t));
            curve = curve.reversed();
        }
        if !stops.is_sorted_by(|a, b| a < b) {
            return Err(SurfaceError::Guide { index, problem: "meets the sections out of order" });
        }
        let contour = Contour::new(curve, false)?.measured(false)?;
        let stops = stops.into_iter().map(|t| contour.position(t)).collect();
        Ok(Self { contour, stops, crossings })
    }
}

/// The parameter at which `section` comes nearest to `guide`.
fn nearest(section: &NurbsCurve<3>, guide: &NurbsCurve<3>, reach: f64) -> Result<f64, CurveError> {
    if let Some(hit) = section.intersections(guide, reach)?.first() {
        return Ok(hit.parameters().0);
    }
    let points = polygon(section);
    let feet = guide.closest_points(&points)?;
    let foot = feet.iter().min_by(|a, b| a.distance().total_cmp(&b.distance()));
    Ok(section.closest_point(foot.map_or(guide.start(), |foot| foot.point()))?.parameter())
}

/// How guides move a skin.
pub(super) struct Correction {
    /// For each guide, the way from its rail to it, as a function of v.
    moves: Vec<NurbsCurve<3>>,
    /// A rail is a point with three coordinates for each section. These are the mean of the guides'
    /// rails, and the axes of their plane over their spread.
    centre: DVector<f64>,
    axes: DMatrix<f64>,
    /// The guides in that plane, a column each.
    sites: DMatrix<f64>,
    /// From the kernels and the affine terms at a place to the weights of the guides.
    solver: DMatrix<f64>,
    /// The size of the loft, which weights are given so that they are fitted as finely as points.
    size: f64,
}

impl Correction {
    /// `crossings` are each guide's points on the sections, and `rails` the skin's curves through
    /// them, which meet the sections at `parameters`, from 0 to 1.
    pub fn new(
        guides: &[Guide],
        crossings: &[Vec<Point3<f64>>],
        rails: &[NurbsCurve<3>],
        parameters: &[f64],
    ) -> Result<Self, SurfaceError> {
        let mut joints: Vec<_> = parameters.iter().map(|&v| (v, 1)).collect();
        joints.extend(rails[0].knots().breaks().into_iter().map(|(v, _)| (v, 2)));
        let (mut maps, mut gaps) = (Vec::new(), Vec::new());
        for (guide, rail) in guides.iter().zip(rails) {
            let map = smooth_map(parameters, &guide.stops, false)?;
            let own =
                guide.contour.joints_between(guide.stops[0], guide.stops[guide.stops.len() - 1]);
            joints.extend(own.map(|(at, joint)| (preimage(&map, at), joint.order_by_length())));
            maps.push(map);
            // The sections stay where they are, so the guide gives way by what it misses of them.
            let gap =
                |(&at, &v): (&f64, &f64)| Point3::from(guide.contour.point(at) - rail.point(v));
            let misses: Vec<_> = guide.stops.iter().zip(parameters).map(gap).collect();
            gaps.push(NurbsCurve::ferguson(
                parameters,
                &misses,
                &vec![Default::default(); misses.len()],
            )?);
        }
        let bounds = Bounds::of(
            rails
                .iter()
                .chain(guides.iter().map(|g| &g.contour.curve))
                .flat_map(NurbsCurve::points),
        );
        let moves = fit_curves(Stations::jointed(joints), bounds.accuracy(), |v| {
            let way = |k: usize| {
                gaps[k].point(v) * -1.0
                    + (guides[k].contour.point(maps[k].point(v).x) - rails[k].point(v))
            };
            Ok((1.0, (0..guides.len()).map(way).collect()))
        })?;

        let places = DMatrix::from_columns(
            &crossings.iter().map(|points| stacked(points)).collect::<Vec<_>>(),
        );
        let centre = places.column_mean();
        let offsets =
            DMatrix::from_fn(places.nrows(), places.ncols(), |i, j| places[(i, j)] - centre[i]);
        let axes = principal_axes(&offsets, bounds.resolution());
        let sites = &axes * offsets;
        let (count, size) = (guides.len(), guides.len() + 1 + sites.nrows());
        let mut system = DMatrix::zeros(size, size);
        for (k, site) in sites.column_iter().enumerate() {
            let terms = terms(&sites, &site.into_owned());
            system.set_column(k, &terms);
            system.set_row(k, &terms.transpose());
        }
        let solver =
            system.try_inverse().ok_or(SurfaceError::Undefined("two guides of a loft coincide"))?;
        Ok(Self {
            moves,
            centre,
            axes,
            sites,
            solver: solver.rows(0, count).into_owned(),
            size: bounds.diagonal(),
        })
    }

    /// For the rail through one point of each section, the weight of each guide as the x of a point.
    pub fn weights(&self, points: &[Point3<f64>]) -> Vec<Point3<f64>> {
        let place = &self.axes * (stacked(points) - &self.centre);
        let weights = &self.solver * terms(&self.sites, &place);
        weights.iter().map(|weight| Point3::new(weight * self.size, 0.0, 0.0)).collect()
    }

    /// The `columns` of a skin's net, moved as the control points of the fitted `weights` say.
    pub fn applied(
        &self,
        columns: &[NurbsCurve<3>],
        weights: &[NurbsCurve<3>],
    ) -> Result<Vec<NurbsCurve<3>>, CurveError> {
        let all = compatible(&[&self.moves, columns].concat())?;
        let (moves, columns) = all.split_at(self.moves.len());
        let moved = |(i, column): (usize, &NurbsCurve<3>)| {
            let mut points = column.points().to_vec();
            for (way, weight) in moves.iter().zip(weights) {
                let weight = weight.points()[i].x / self.size;
                points
                    .iter_mut()
                    .zip(way.points())
                    .for_each(|(point, way)| *point += way.coords * weight);
            }
            NurbsCurve::new(column.knots().clone(), points)
        };
        columns.iter().enumerate().map(moved).collect()
    }
}

fn stacked(points: &[Point3<f64>]) -> DVector<f64> {
    DVector::from_iterator(3 * points.len(), points.iter().flat_map(|point| point.iter().copied()))
}

/// As rows, the two directions at most in which the columns of `offsets` spread, over the widest spread.
fn principal_axes(offsets: &DMatrix<f64>, resolution: f64) -> DMatrix<f64> {
    let eigen = offsets.tr_mul(offsets).symmetric_eigen();
    let mut order: Vec<usize> = (0..offsets.ncols()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let spread = |k: usize| eigen.eigenvalues[k].max(0.0).sqrt();
    let widest = spread(order[0]);
    let kept = order.iter().take(2).filter(|&&k| spread(k) > (IN_LINE * widest).max(resolution));
    let axes: Vec<_> =
        kept.map(|&k| offsets * eigen.eigenvectors.column(k) / (spread(k) * widest)).collect();
    DMatrix::from_fn(axes.len(), offsets.nrows(), |i, j| axes[i][j])
}

/// The cubed distances from `place` to the sites, then 1, then its coordinates.
fn terms(sites: &DMatrix<f64>, place: &DVector<f64>) -> DVector<f64> {
    let kernels = sites.column_iter().map(|site| (site - place).norm().powi(3));
    DVector::from_vec(kernels.chain([1.0]).chain(place.iter().copied()).collect())
}
