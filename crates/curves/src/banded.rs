//! Banded systems, taken a row at a time. Time and memory are linear in their size.

use nalgebra::SVector;

use crate::control::Scratch;
use crate::error::{CurveError, Result};

pub(crate) const SINGULAR: CurveError = CurveError::Undefined(
    "the points do not determine the curve, as some spans hold too few of them; use fewer control points, or smoothing",
);

/// A pivot below this share of its row or column is rounding noise.
const LEAST_PIVOT: f64 = 1e-13;

/// Fill-in that has decayed this far is dropped before it turns subnormal, which is slow.
const NEGLIGIBLE: f64 = 1e-100;

/// Gaussian elimination of a square system. It does not pivot: collocation matrices, being totally
/// positive, do not need that.
pub(crate) struct Elimination<const D: usize> {
    /// The entries right of the unit diagonal, `reach` for each row.
    upper: Vec<f64>,
    values: Vec<SVector<f64, D>>,
    reach: usize,
}

impl<const D: usize> Elimination<D> {
    pub fn new(size: usize, width: usize) -> Self {
        let reach = width - 1;
        Self { upper: vec![0.0; size * reach], values: Vec::with_capacity(size), reach }
    }

    /// Adds the next equation, whose entries start at column `first`, no earlier than the last one's.
    #[inline(always)]
    pub fn push(
        &mut self,
        first: usize,
        row: &mut [f64],
        mut value: SVector<f64, D>,
    ) -> Result<()> {
        let index = self.values.len();
        let diagonal = index.checked_sub(first).filter(|&d| d < row.len()).ok_or(SINGULAR)?;
        let original = row[diagonal].abs();
        for k in 0..diagonal {
            let (factor, above) = (row[k], &self.upper[(first + k) * self.reach..]);
            row[k + 1..].iter_mut().zip(above).for_each(|(entry, u)| *entry -= factor * u);
            value -= self.values[first + k] * factor;
        }
        let scale = 1.0 / row[diagonal];
        if row[diagonal].abs() <= LEAST_PIVOT * original || !scale.is_finite() {
            return Err(SINGULAR);
        }
        let upper = &mut self.upper[index * self.reach..];
        upper.iter_mut().zip(&row[diagonal + 1..]).for_each(|(u, entry)| *u = entry * scale);
        self.values.push(value * scale);
        Ok(())
    }

    pub fn solve(mut self) -> Vec<SVector<f64, D>> {
        for (i, upper) in self.upper.chunks_exact(self.reach).enumerate().rev() {
            let known = self.values[i + 1..].iter().zip(upper);
            self.values[i] = known.fold(self.values[i], |value, (x, u)| value - x * *u);
        }
        self.values
    }
}

/// Least squares by Givens rotations, which do not square the condition as normal equations do.
///
/// In a cyclic system columns wrap around. The columns that are met twice are kept as a dense
/// border after the band.
pub(crate) struct LeastSquares<const D: usize> {
    /// For each unknown, `width` entries from the diagonal on, then `border` entries.
    triangle: Vec<f64>,
    values: Vec<SVector<f64, D>>,
    width: usize,
    border: usize,
    row: Vec<f64>,
}

impl<const D: usize> LeastSquares<D> {
    pub fn new(unknowns: usize, width: usize, cyclic: bool) -> Self {
        let border = if cyclic { (width - 1).min(unknowns) } else { 0 };
        let (triangle, values) =
            (vec![0.0; unknowns * (width + border)], vec![SVector::zeros(); unknowns]);
        Self { triangle, values, width, border, row: vec![0.0; width + border] }
    }

    /// Adds an equation whose entries start at column `first`, no earlier than the last one's.
    pub fn push(&mut self, first: usize, entries: &[f64], mut value: SVector<f64, D>) {
        let Self { triangle, values, width, border, row } = self;
        let (width, border, band) = (*width, *border, values.len() - *border);
        let start = first.saturating_sub(border);
        row.fill(0.0);
        for (column, entry) in (first..).zip(entries) {
            let column = if column < values.len() { column } else { column % values.len() };
            row[if column < border { width + column } else { column - border - start }] += entry;
        }
        let mut rotate = |i: usize, pivot: usize, row: &mut [f64]| {
            let kept = &mut triangle[i * row.len()..][..row.len()];
            if row[pivot].abs() > NEGLIGIBLE {
                let scale = 1.0 / (kept[pivot] * kept[pivot] + row[pivot] * row[pivot]).sqrt();
                let (cos, sin) = (kept[pivot] * scale, row[pivot] * scale);
                for (a, b) in kept[pivot..].iter_mut().zip(&mut row[pivot..]) {
                    (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
                }
                (values[i], value) = (values[i] * cos + value * sin, value * cos - values[i] * sin);
            }
        };
        for i in start..band.min(start + width) {
            rotate(i, 0, row);
            row.copy_within(1..width, 0);
            row[width - 1] = 0.0;
        }
        for k in 0..border {
            if row[width + k].abs() <= NEGLIGIBLE {
                row[width + k] = 0.0;
            }
            rotate(band + k, width + k, row);
        }
    }

    pub fn solve(self) -> Result<Vec<SVector<f64, D>>> {
        let Self { triangle, mut values, width, border, .. } = self;
        let band = values.len() - border;
        let largest = triangle.iter().fold(0.0, |most: f64, entry| most.max(entry.abs()));
        for (i, row) in triangle.chunks_exact(width + border).enumerate().rev() {
            let pivot = if i < band { 0 } else { width + i - band };
            if row[pivot].abs() <= LEAST_PIVOT * largest {
                return Err(SINGULAR);
            }
            let column = |k: usize| if k < width { i + k } else { band + k - width };
            let known: Scratch<_> = (pivot + 1..row.len())
                .filter(|&k| row[k] != 0.0)
                .map(|k| values[column(k)] * row[k])
                .collect();
            values[i] = (values[i] - known.iter().sum::<SVector<f64, D>>()) / row[pivot];
        }
        values.rotate_right(border);
        Ok(values)
    }
}
