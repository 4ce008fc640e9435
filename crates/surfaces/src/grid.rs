//! Points and normals on a parameter grid, as products of small basis tables.

use batten_mesh::vectorised;
use nalgebra::{Point3, Vector3, Vector4};

use crate::{Direction, NurbsSurface};

const LANES: usize = 4;
/// One number for each of several columns, worked on together.
type Lanes = Vector4<f64>;
/// The x, y and z of a vector for each of them.
type Vectors = [Lanes; 3];

/// A surface prepared for evaluation at the same u values along many rows of constant v.
///
/// A row costs one pass over the control net's width, then (degree + 1) vector products for each
/// point. The instruction set is chosen at run time, and every choice gives the same bits.
#[derive(Clone, Debug)]
pub struct SurfaceGrid<'a> {
    surface: &'a NurbsSurface,
    origin: Point3<f64>,
    us: Vec<f64>,
    bundles: Vec<Bundle>,
    /// For each bundle, the basis and then its derivative, scaled to the whole domain.
    table: Vec<Lanes>,
}

/// Up to [`LANES`] neighbouring columns in one span.
#[derive(Clone, Debug)]
struct Bundle {
    start: usize,
    len: usize,
    /// The first control point that acts on them.
    first: usize,
}

#[inline(always)]
fn lane([x, y, z]: &Vectors, k: usize) -> Vector3<f64> {
    Vector3::new(x[k], y[k], z[k])
}

#[inline(always)]
fn squares([x, y, z]: &Vectors) -> Lanes {
    x.component_mul(x) + y.component_mul(y) + z.component_mul(z)
}

/// One homogeneous coordinate of a bundle's points, and its derivatives by u and by v.
#[inline(always)]
fn blend(controls: &[[Vector4<f64>; 2]], basis: &[Lanes], axis: usize) -> [Lanes; 3] {
    let ((values, slopes), mut sums) = (basis.split_at(controls.len()), [Lanes::zeros(); 3]);
    for (([point, rise], value), slope) in controls.iter().zip(values).zip(slopes) {
        sums[0] += value * point[axis];
        sums[1] += slope * point[axis];
        sums[2] += value * rise[axis];
    }
    sums
}

impl NurbsSurface {
    /// Tabulates the basis at `us`, which are clamped to the domain.
    pub fn grid(&self, us: &[f64]) -> SurfaceGrid<'_> {
        let mut basis = vec![0.0; 2 * (self.degree(Direction::U) + 1)];
        let (mut bundles, mut table) = (Vec::<Bundle>::new(), Vec::<Lanes>::new());
        for (start, &u) in us.iter().enumerate() {
            let first = self.tabulate(Direction::U, u, &mut basis);
            match bundles.last_mut().filter(|last| last.first == first && last.len < LANES) {
                Some(last) => {
                    let entries = table.iter_mut().rev().zip(basis.iter().rev());
                    entries.for_each(|(lanes, &value)| lanes[last.len] = value);
                    last.len += 1;
                }
                None => {
                    bundles.push(Bundle { start, len: 1, first });
                    table.extend(basis.iter().map(|&value| Lanes::repeat(value)));
                }
            }
        }
        SurfaceGrid { surface: self, origin: self.points()[0], us: us.to_vec(), bundles, table }
    }

    fn tabulate(&self, direction: Direction, t: f64, out: &mut [f64]) -> usize {
        let knots = self.knots(direction);
        let (low, high) = knots.domain();
        let span = knots.span(t);
        knots.basis(span, t.clamp(low, high), 1, out);
        out[knots.degree() + 1..].iter_mut().for_each(|slope| *slope *= high - low);
        span - knots.degree()
    }
}

impl SurfaceGrid<'_> {
    /// Calls `visit` with the index, point and normal of each u value on the row at `v`.
    /// Normals are those of [`NurbsSurface::normal`].
    #[inline]
    pub fn row(&self, v: f64, mut visit: impl FnMut(usize, Point3<f64>, Option<Vector3<f64>>)) {
        self.sweep(
            v,
            #[inline(always)]
            |bundle, [points, du, dv]| {
                let minor =
                    |a: usize, b: usize| du[a].component_mul(&dv[b]) - du[b].component_mul(&dv[a]);
                let normals = [minor(1, 2), minor(2, 0), minor(0, 1)];
                let (uu, vv, nn) = (squares(du), squares(dv), squares(&normals));
                let scale = Lanes::repeat(1.0).component_div(&Lanes::new(
                    nn.x.sqrt(),
                    nn.y.sqrt(),
                    nn.z.sqrt(),
                    nn.w.sqrt(),
                ));
                for (k, index) in (0..LANES).zip(bundle.start..bundle.start + bundle.len) {
                    let normal = if self.surface.is_regular(uu[k], vv[k], nn[k]) {
                        Some(lane(&normals, k) * scale[k])
                    } else {
                        self.surface.normal(self.us[index], v)
                    };
                    visit(index, self.origin + lane(points, k), normal);
                }
            },
        );
    }

    /// As [`SurfaceGrid::row`], with both tangents, each scaled to the whole domain.
    pub(crate) fn frames(
        &self,
        v: f64,
        mut visit: impl FnMut(usize, Point3<f64>, [Vector3<f64>; 2]),
    ) {
        self.sweep(v, |bundle, [points, du, dv]| {
            for k in 0..bundle.len {
                visit(bundle.start + k, self.origin + lane(points, k), [lane(du, k), lane(dv, k)]);
            }
        });
    }

    /// Calls `visit` with each bundle's points, from the origin, and their two tangents.
    #[inline(always)]
    fn sweep(&self, v: f64, mut visit: impl FnMut(&Bundle, &[Vectors; 3])) {
        let (curve, order) = (self.row_curve(v), self.surface.degree(Direction::U) + 1);
        let rational = self.surface.weights().is_some();
        vectorised(
            #[inline(always)]
            || {
                for (bundle, basis) in self.bundles.iter().zip(self.table.chunks_exact(2 * order)) {
                    let controls = &curve[bundle.first..][..order];

                    let mut axes = [
                        blend(controls, basis, 0),
                        blend(controls, basis, 1),
                        blend(controls, basis, 2),
                    ];
                    if rational {
                        let [weight, by_u, by_v] = blend(controls, basis, 3);
                        let scale = Lanes::repeat(1.0).component_div(&weight);
                        for [point, du, dv] in &mut axes {
                            *point = point.component_mul(&scale);
                            *du = (*du - point.component_mul(&by_u)).component_mul(&scale);
                            *dv = (*dv - point.component_mul(&by_v)).component_mul(&scale);
                        }
                    }
                    let [x, y, z] = axes;
                    visit(bundle, &[[x[0], y[0], z[0]], [x[1], y[1], z[1]], [x[2], y[2], z[2]]]);
                }
            },
        );
    }

    /// The homogeneous control points of the row at `v`, each with its derivative by v.
    fn row_curve(&self, v: f64) -> Vec<[Vector4<f64>; 2]> {
        let surface = self.surface;
        let order = surface.degree(Direction::V) + 1;
        let mut basis = vec![0.0; 2 * order];
        let first = surface.tabulate(Direction::V, v, &mut basis);
        let controls = (0..surface.knots(Direction::U).point_count()).map(|i| {
            (0..order).fold([Vector4::zeros(); 2], |[point, slope], j| {
                let h =
                    surface.homogeneous(surface.index(Direction::U, i, first + j), &self.origin);
                [point + h * basis[j], slope + h * basis[order + j]]
            })
        });
        controls.collect()
    }
}
