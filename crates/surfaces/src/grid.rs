//! Points and normals on a parameter grid, as products of small basis tables.

use nalgebra::{Point3, Vector3, Vector4};

use crate::{Direction, NurbsSurface};

/// A surface prepared for evaluation at the same u values along many rows of constant v.
///
/// A row costs one pass over the control net's width, then (degree + 1) vector products for each
/// point. The instruction set is chosen at run time, and every choice gives the same bits.
#[derive(Clone, Debug)]
pub struct SurfaceGrid<'a> {
    surface: &'a NurbsSurface,
    origin: Point3<f64>,
    /// Each u value, with the first control point that acts on it.
    columns: Vec<(f64, usize)>,
    /// For each u value, the basis and then its derivative, scaled to the whole domain.
    table: Vec<f64>,
}

impl NurbsSurface {
    /// Tabulates the basis at `us`, which are clamped to the domain.
    pub fn grid(&self, us: &[f64]) -> SurfaceGrid<'_> {
        let stride = 2 * (self.degree(Direction::U) + 1);
        let mut table = vec![0.0; us.len() * stride];
        let columns = us.iter().zip(table.chunks_mut(stride));
        let columns = columns.map(|(&u, out)| (u, self.tabulate(Direction::U, u, out))).collect();
        SurfaceGrid { surface: self, origin: self.points()[0], columns, table }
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
        self.frames(
            v,
            #[inline(always)]
            |index, point, [du, dv]| {
                let singular = || self.surface.normal(self.columns[index].0, v);
                visit(index, point, self.surface.regular_normal(du, dv).or_else(singular));
            },
        );
    }

    /// As [`SurfaceGrid::row`], with both tangents, each scaled to the whole domain.
    #[inline]
    pub(crate) fn frames(
        &self,
        v: f64,
        mut visit: impl FnMut(usize, Point3<f64>, [Vector3<f64>; 2]),
    ) {
        let surface = self.surface;
        let order = surface.degree(Direction::V) + 1;
        let mut basis = vec![0.0; 2 * order];
        let first = surface.tabulate(Direction::V, v, &mut basis);
        let curve: Vec<[Vector4<f64>; 2]> = (0..surface.knots(Direction::U).point_count())
            .map(|i| {
                (0..order).fold([Vector4::zeros(); 2], |[point, slope], j| {
                    let h = surface
                        .homogeneous(surface.index(Direction::U, i, first + j), &self.origin);
                    [point + h * basis[j], slope + h * basis[order + j]]
                })
            })
            .collect();
        pulp::Arch::new().dispatch(
            #[inline(always)]
            // Constant orders let the compiler unroll the common degrees.
            || match surface.degree(Direction::U) + 1 {
                3 => self.sweep(3, &curve, &mut visit),
                4 => self.sweep(4, &curve, &mut visit),
                order => self.sweep(order, &curve, &mut visit),
            },
        );
    }

    #[inline(always)]
    fn sweep(
        &self,
        order: usize,
        curve: &[[Vector4<f64>; 2]],
        visit: &mut impl FnMut(usize, Point3<f64>, [Vector3<f64>; 2]),
    ) {
        let columns = self.columns.iter().zip(self.table.chunks_exact(2 * order));
        for (index, (&(_, first), basis)) in columns.enumerate() {
            let [mut h, mut hu, mut hv] = [Vector4::zeros(); 3];
            for (i, [point, slope]) in curve[first..first + order].iter().enumerate() {
                h += point * basis[i];
                hu += point * basis[order + i];
                hv += slope * basis[i];
            }
            let scale = h.w.recip();
            let point = h.xyz() * scale;
            let tangent = |d: Vector4<f64>| (d.xyz() - point * d.w) * scale;
            visit(index, self.origin + point, [tangent(hu), tangent(hv)]);
        }
    }
}
