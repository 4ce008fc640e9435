//! Grids of parameters at which to sample a surface, and B-splines over them.

use nalgebra::Vector3;
use smallvec::SmallVec;

type Vector = Vector3<f64>;

/// A value of one parameter. The sample at a pair of them goes to the sum of their offsets.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub at: f64,
    pub offset: usize,
}

pub(crate) type Sites = SmallVec<[Site; 16]>;

/// The sites of a grid with these parameters, in which u varies fastest.
pub(crate) fn grid(us: &[f64], vs: &[f64]) -> [Sites; 2] {
    [(us, 1), (vs, us.len())].map(|(values, stride)| {
        values.iter().enumerate().map(|(k, &at)| Site { at, offset: k * stride }).collect()
    })
}

/// Each corner of a quad that is nearest to some of the sites, with those in that corner's child.
pub(crate) fn quadrants(sites: [&[Site]; 2]) -> impl Iterator<Item = (usize, [Sites; 2])> {
    let half = move |k: usize, is_high: bool| -> Sites {
        let mut half = Sites::new();
        for site in sites[k].iter().filter(|site| (site.at >= 0.5) == is_high) {
            half.push(Site {
                at: if is_high { 2.0 - 2.0 * site.at } else { 2.0 * site.at },
                ..*site
            });
        }
        half
    };
    let corners =
        [[false, false], [true, false], [true, true], [false, true]].into_iter().enumerate();
    corners.filter_map(move |(corner, [in_u, in_v])| {
        let (us, vs) = (half(0, in_u), half(1, in_v));
        let has_sites = !us.is_empty() && !vs.is_empty();
        has_sites.then_some((corner, if in_u == in_v { [us, vs] } else { [vs, us] }))
    })
}

/// The first of four control points that act at a site, and their weights.
pub(crate) type Shares = (usize, [f64; 4]);

/// Samples a B-spline whose net has rows of `width` points, measured from `origin`.
#[inline]
pub(crate) fn blend(
    (net, width, origin): (&[Vector], usize, Vector),
    shares: impl Fn(f64) -> Shares,
    [us, vs]: [&[Site]; 2],
    out: &mut [Vector],
) {
    let along: SmallVec<[Shares; 32]> = us.iter().map(|site| shares(site.at)).collect();
    let mut row: SmallVec<[Vector; 16]> = SmallVec::from_elem(Vector::zeros(), width);
    for v in vs {
        let (first, [a, b, c, d]) = shares(v.at);
        let rows = &net[first * width..][..4 * width];
        for (i, point) in row.iter_mut().enumerate() {
            *point = rows[i] * a
                + rows[width + i] * b
                + rows[2 * width + i] * c
                + rows[3 * width + i] * d;
        }
        for (u, &(first, [a, b, c, d])) in us.iter().zip(&along) {
            let row = &row[first..first + 4];
            out[u.offset + v.offset] = origin + (row[0] * a + row[1] * b + row[2] * c + row[3] * d);
        }
    }
}
