//! Patch lists whose line ends mean nothing, as programs that read a number at a time accept.

use super::nets::BICUBIC_POINTS;
use crate::text::whole;

/// The values cut into the lines of the first dialect that accounts for every one of them.
pub(super) fn rows(values: &[f64]) -> Option<Vec<&[f64]>> {
    let dialects: [fn(&mut Cutter, usize) -> Option<()>; 4] = [
        |cutter, patches| (0..patches).try_for_each(|_| cutter.sized_patch(1)),
        |cutter, patches| (0..patches).try_for_each(|_| cutter.sized_patch(0)),
        |cutter, patches| cutter.rows(patches.checked_mul(BICUBIC_POINTS)?, 3),
        |cutter, patches| {
            cutter.rows(patches, BICUBIC_POINTS)?;
            let [points] = cutter.counts()?;
            cutter.rows(points, 3)
        },
    ];
    dialects.into_iter().find_map(|dialect| {
        let mut cutter = Cutter { rest: values, rows: Vec::new() };
        let [patches] = cutter.counts()?;
        dialect(&mut cutter, patches)?;
        cutter.rest.is_empty().then_some(cutter.rows)
    })
}

struct Cutter<'a> {
    rest: &'a [f64],
    rows: Vec<&'a [f64]>,
}

impl Cutter<'_> {
    fn rows(&mut self, count: usize, width: usize) -> Option<()> {
        let values = self.rest.split_off(..count.checked_mul(width)?)?;
        self.rows.extend(values.chunks(width));
        Some(())
    }

    /// Cuts off a row of whole numbers.
    fn counts<const N: usize>(&mut self) -> Option<[usize; N]> {
        let counts = self.rest.first_chunk::<N>()?.iter().map(|&value| whole(value).ok());
        let counts = counts.collect::<Option<Vec<_>>>()?;
        self.rows(1, N)?;
        counts.try_into().ok()
    }

    /// Cuts off two sizes, each `less` than the points on its side, and the points.
    fn sized_patch(&mut self, less: usize) -> Option<()> {
        let [m, n] = self.counts()?;
        self.rows(m.checked_add(less)?.checked_mul(n.checked_add(less)?)?, 3)
    }
}
