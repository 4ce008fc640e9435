//! A sheet across any number of sides.
//!
//! The sheet is a field of heights over the plane that its sides go round, trimmed to them. Of all
//! such splines that follow the sides it is the one that bends least, as a thin plate does (Celniker
//! and Gossard, "Deformable curve and surface finite-elements for free-form shape design", 1991). So
//! it is one surface, as smooth at its middle as anywhere, and can be thickened.

use batten_curves::quadrature::gauss;
use batten_curves::{Bounds, FillRule, KnotVector, NurbsCurve, Region};
use nalgebra::{DMatrix, DVector, Point2, Vector2};

use crate::check::check_positive;
use crate::offset::Supports;
use crate::trim::Plane;
use crate::{
    EdgeUse, FaceOutline, Modeller, NurbsSurface, Placement, Shell, ShellBuilder, SurfaceError,
};

const DEGREE: usize = 5;
/// The spans across the plate, in the order in which they are tried.
const SPANS: [usize; 4] = [8, 14, 22, 32];
/// The plate reaches this share of its size beyond the sides.
const MARGIN: f64 = 0.1;
/// How much stiffer than one span of the plate a side holds its height, and its slope.
const GRIP: [f64; 2] = [4e9, 4e7];
/// The stiffness of the plate outside the sides, which is only there to keep it in hand.
const SLACK: f64 = 0.01;
/// Samples of each side, for each span of the plate.
const SAMPLES: usize = 8;
/// The angle by which the sheet may miss a neighbour's tangent plane, in radians.
const TANGENT: f64 = 5e-4;
/// A neighbour whose normal has less than this along the plate's stands square to it.
const STEEPEST: f64 = 0.05;
/// Sides meet if their ends are within this share of their size.
const SAME_CORNER: f64 = 1e-5;

/// A sheet across some curves, which are given in order round it and may each run either way.
///
/// Its edges are those curves, and its face is within an estimated `tolerance` of them. Along each
/// side that lies on one of the `neighbours` it is tangent to that, within 0.03°. Seen from some
/// direction, the sides must not cross, nor a neighbour be edge on.
pub fn fill(
    sides: &[NurbsCurve<3>],
    neighbours: &[&Shell],
    tolerance: f64,
) -> Result<Shell, SurfaceError> {
    Modeller::new().fill(sides, neighbours, tolerance)
}

impl Modeller {
    /// [`fill`].
    pub fn fill(
        &self,
        sides: &[NurbsCurve<3>],
        neighbours: &[&Shell],
        tolerance: f64,
    ) -> Result<Shell, SurfaceError> {
        check_positive("the tolerance", tolerance)?;
        if sides.is_empty() {
            return Err(SurfaceError::EmptyLoop);
        }
        let mut sides = NurbsCurve::end_to_end(sides.iter().map(NurbsCurve::clamped).collect());
        let (size, count) =
            (Bounds::of(sides.iter().flat_map(NurbsCurve::points)).diagonal(), sides.len());
        if let Some(k) = (0..count).find(|&k| {
            (sides[k].end() - sides[(k + 1) % count].start()).norm() > SAME_CORNER * size
        }) {
            return Err(SurfaceError::LooseEnd { point: sides[k].end() });
        }
        let mut plane =
            *Plane::spanning(&sides).ok_or(SurfaceError::EmptyLoop)?.analytic().placement();
        let mut pcurves = flattened(&sides, &plane)?;
        let outline = NurbsCurve::chained(&pcurves, 2.0 * SAME_CORNER * size)?;
        if !matches!(&Region::enclosed(&outline, FillRule::EvenOdd)?[..], [only] if only.holes().is_empty())
        {
            return Err(SurfaceError::Undefined(
                "the sides cross when seen from the front; fill in several parts",
            ));
        }
        let supports: Vec<_> = neighbours
            .iter()
            .filter(|it| !it.is_empty())
            .map(|shell| Supports::new(shell))
            .collect();
        // It faces as its neighbours do.
        if normals_along(&sides, &supports, 2, size)
            .iter()
            .flatten()
            .flatten()
            .map(|it| it.dot(&plane.z()))
            .sum::<f64>()
            < 0.0
        {
            plane = Placement::new(plane.origin(), -plane.z(), plane.x())?;
            sides = sides.iter().rev().map(NurbsCurve::reversed).collect();
            pcurves = flattened(&sides, &plane)?;
        }
        let square = Bounds::of(pcurves.iter().flat_map(NurbsCurve::points));
        let square = square.grown(MARGIN * square.diagonal());

        let mut worst = (f64::INFINITY, sides[0].start());
        for spans in SPANS {
            self.progress.announce(1);
            let pins = pins(&sides, &supports, &plane, SAMPLES * spans, size)?;
            let plate = Plate::new(square, spans)?;
            let heights = plate.settled(&pins).ok_or(SurfaceError::Unresolved)?;
            self.progress.advance(1)?;
            let misses = pins.iter().map(|pin| {
                (plate.miss(&heights, pin, tolerance), plane.point(pin.at.x, pin.at.y, pin.height))
            });
            worst =
                misses.fold((0.0, worst.1), |worst, it| if it.0 > worst.0 { it } else { worst });
            if worst.0 <= 1.0 {
                return sheet(plate.surface(&heights, &plane)?, sides, pcurves);
            }
        }
        Err(SurfaceError::NoFill { point: worst.1 })
    }
}

fn flattened(
    sides: &[NurbsCurve<3>],
    plane: &Placement,
) -> Result<Vec<NurbsCurve<2>>, SurfaceError> {
    sides
        .iter()
        .map(|side| Ok(side.mapped(|it| Point2::from(plane.coordinates(it).xy()))?))
        .collect()
}

fn sheet(
    surface: NurbsSurface,
    sides: Vec<NurbsCurve<3>>,
    pcurves: Vec<NurbsCurve<2>>,
) -> Result<Shell, SurfaceError> {
    let (mut builder, count) = (ShellBuilder::new(), sides.len());
    sides.iter().for_each(|side| _ = builder.vertex(side.start()));
    let steps = sides.into_iter().zip(pcurves).enumerate();
    let walk: Vec<_> = steps
        .map(|(k, (side, pcurve))| {
            EdgeUse::new(builder.edge(side, [k, (k + 1) % count]), true).with_pcurve(pcurve)
        })
        .collect();
    builder.face(FaceOutline::on(surface).with_loop(walk));
    builder.build()
}

/// A point of a side, in the plate's frame.
struct Pin {
    at: Point2<f64>,
    height: f64,
    slope: Option<Vector2<f64>>,
    /// The length of side that it stands for.
    length: f64,
}

fn shares(side: &NurbsCurve<3>, count: usize) -> impl Iterator<Item = f64> {
    let (from, to) = side.domain();
    (0..=count).map(move |k| from + (to - from) * k as f64 / count as f64)
}

/// For each side that lies on a neighbour, that one's normals at some steps along it.
fn normals_along(
    sides: &[NurbsCurve<3>],
    neighbours: &[Supports],
    count: usize,
    size: f64,
) -> Vec<Option<Vec<nalgebra::Vector3<f64>>>> {
    let along = |side: &NurbsCurve<3>, supports: &Supports| {
        let within = SAME_CORNER * size + supports.shell.tolerance();
        // At a corner another face may be as near, so the face is chosen a little way in.
        let middle = side.domain().0.midpoint(side.domain().1);
        let normal = |t: f64| {
            let near = supports
                .shell
                .closest_point(side.point(t + (middle - t) * TANGENT))
                .ok()
                .filter(|it| it.distance() <= within)?;
            Some(
                supports
                    .foot(near.face(), &side.point(t), <[f64; 2]>::from(near.parameters()).into())
                    .normal,
            )
        };
        shares(side, count).map(normal).collect()
    };
    sides.iter().map(|side| neighbours.iter().find_map(|supports| along(side, supports))).collect()
}

fn pins(
    sides: &[NurbsCurve<3>],
    neighbours: &[Supports],
    plane: &Placement,
    count: usize,
    size: f64,
) -> Result<Vec<Pin>, SurfaceError> {
    // A side that goes most of the way round needs as many as several would.
    let count = count * 4usize.div_ceil(sides.len());
    let all_normals = normals_along(sides, neighbours, count, size);
    if !neighbours.is_empty() && all_normals.iter().all(Option::is_none) {
        return Err(SurfaceError::Undefined(
            "no side lies on the shapes that the sheet is to be tangent to",
        ));
    }
    let mut pins = Vec::new();
    for (side, normals) in sides.iter().zip(all_normals) {
        let length = side.length() / count as f64;
        for (k, t) in shares(side, count).enumerate() {
            let (point, normal) = (side.point(t), normals.as_ref().map(|it| it[k]));
            if normal.is_some_and(|it| it.dot(&plane.z()).abs() < STEEPEST) {
                return Err(SurfaceError::NoFill { point });
            }
            let slope = normal.map(|it| {
                Vector2::new(it.dot(&plane.x()), it.dot(&plane.y())) / -it.dot(&plane.z())
            });
            let at = plane.coordinates(&point);
            pins.push(Pin { at: at.xy().into(), height: at.z, slope, length });
        }
    }
    Ok(pins)
}

/// Whether a place is within the polygon of the pins.
fn is_within(pins: &[Pin], at: Point2<f64>) -> bool {
    let sides = pins.iter().zip(pins.iter().cycle().skip(1)).map(|(a, b)| (a.at - at, b.at - at));
    sides.filter(|(a, b)| (a.y > 0.0) != (b.y > 0.0) && a.perp(b) * (b.y - a.y) > 0.0).count() % 2
        == 1
}

/// The splines over a rectangle.
struct Plate {
    knots: [KnotVector; 2],
    /// The control points in each direction, and the mean length of a span.
    count: usize,
    span: f64,
}

impl Plate {
    fn new(square: Bounds<2>, spans: usize) -> Result<Self, SurfaceError> {
        let [u, v] = [0, 1].map(|k| {
            let steps = (0..=spans + 2 * DEGREE)
                .map(|i| i.saturating_sub(DEGREE).min(spans) as f64 / spans as f64);
            KnotVector::new(
                DEGREE,
                steps.map(|share| square.low[k] + square.size()[k] * share).collect(),
            )
        });
        Ok(Self {
            knots: [u?, v?],
            count: spans + DEGREE,
            span: square.size().mean() / spans as f64,
        })
    }

    /// The control points that act at a place, each with its share in a derivative there.
    fn row(&self, at: Point2<f64>, orders: [usize; 2]) -> Vec<(usize, f64)> {
        let [(i, us), (j, vs)] = [0, 1].map(|k| {
            let (span, mut values) = (self.knots[k].span(at[k]), [0.0; 3 * (DEGREE + 1)]);
            self.knots[k].basis(span, at[k], 2, &mut values);
            (span - DEGREE, values[orders[k] * (DEGREE + 1)..][..=DEGREE].to_vec())
        });
        let terms = (j..)
            .zip(vs)
            .flat_map(|(j, v)| (i..).zip(&us).map(move |(i, u)| (j * self.count + i, u * v)));
        terms.collect()
    }

    /// The heights of the control points that make the least of the bending and of the misses.
    fn settled(&self, pins: &[Pin]) -> Option<DVector<f64>> {
        let unknowns = self.count * self.count;
        let (mut matrix, mut values) =
            (DMatrix::zeros(unknowns, unknowns), DVector::zeros(unknowns));
        let mut add = |at: Point2<f64>, orders: [usize; 2], value: f64, weight: f64| {
            let row = self.row(at, orders);
            for &(i, a) in &row {
                values[i] += weight * a * value;
                row.iter().for_each(|&(j, b)| matrix[(j, i)] += weight * a * b);
            }
        };
        let [us, vs] = self.knots.each_ref().map(|knots| {
            Vec::from_iter(knots.steps(1).windows(2).flat_map(|it| gauss(it[0], it[1])))
        });
        for (&(u, width), &(v, height)) in us.iter().flat_map(|u| vs.iter().map(move |v| (u, v))) {
            let stiffness = if is_within(pins, Point2::new(u, v)) { 1.0 } else { SLACK };
            for (orders, times) in [([2, 0], 1.0), ([1, 1], 2.0), ([0, 2], 1.0)] {
                add(Point2::new(u, v), orders, 0.0, stiffness * times * width * height);
            }
        }
        for pin in pins {
            add(pin.at, [0, 0], pin.height, GRIP[0] * pin.length / self.span.powi(3));
            for (k, slope) in pin.slope.iter().flatten().enumerate() {
                add(pin.at, [1 - k, k], *slope, GRIP[1] * pin.length / self.span);
            }
        }
        Some(matrix.cholesky()?.solve(&values))
    }

    /// How far the plate misses a pin, as a share of what is allowed.
    fn miss(&self, heights: &DVector<f64>, pin: &Pin, tolerance: f64) -> f64 {
        let value = |orders| {
            self.row(pin.at, orders).iter().map(|&(k, share)| heights[k] * share).sum::<f64>()
        };
        let normal = |slope: Vector2<f64>| slope.push(-1.0).normalize();
        let angle = pin.slope.map_or(0.0, |it| {
            (normal(it) - normal(Vector2::new(value([1, 0]), value([0, 1])))).norm()
        });
        ((value([0, 0]) - pin.height).abs() / tolerance).max(angle / TANGENT)
    }

    fn surface(
        &self,
        heights: &DVector<f64>,
        plane: &Placement,
    ) -> Result<NurbsSurface, SurfaceError> {
        let greville = |k: usize, i: usize| {
            self.knots[k].knots()[i + 1..=i + DEGREE].iter().sum::<f64>() / DEGREE as f64
        };
        let points = heights.iter().enumerate().map(|(k, &height)| {
            plane.point(greville(0, k % self.count), greville(1, k / self.count), height)
        });
        NurbsSurface::new(self.knots[0].clone(), self.knots[1].clone(), points.collect())
    }
}
