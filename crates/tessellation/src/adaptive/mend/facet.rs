//! A faulty triangle, seen again with the surface that it stands for.

use nalgebra::Vector3;

use crate::adaptive::block::Tile;
use crate::adaptive::draft::Draft;
use crate::adaptive::limits::{Spot, bounds_of};
use crate::adaptive::window::{Sample, blend};

/// The share of a fault's error that its spot allows.
const OF_ERROR: f64 = 1.0 / 3.0;
/// The least and the most of the distance so far that a new spot allows.
const OF_DISTANCE: [f64; 2] = [1.0 / 16.0, 0.5];
/// Normals that are still opposed after an edge has been halved this often jump at a fold.
const FOLD_HALVINGS: usize = 24;

pub(super) struct Facet<'a> {
    pub tile: &'a Tile<'a>,
    pub corners: [Sample; 3],
    /// The distance that it has been held to, or its length if that is less.
    pub distance: f64,
    /// An estimate of its true distance from the surface.
    pub error: f64,
    /// The farthest that the mesh has one of its corners from the surface.
    pub gap: f64,
}

impl<'a> Facet<'a> {
    pub fn new(draft: &Draft, tile: &'a Tile<'a>, triangle: usize) -> Self {
        let nodes = [0, 1, 2].map(|k| tile.corners[3 * triangle + k] as usize);
        let corners = nodes.map(|node| tile.window.sample(tile.places[node]));
        let limits = &draft.face_plans[tile.face].limits;
        let (mut length, mut error, mut gap) = (0.0f64, 0.0f64, 0.0f64);
        for (k, node) in nodes.into_iter().enumerate() {
            let (from, to) = (&corners[k], &corners[(k + 1) % 3]);
            let middle = tile.window.sample(blend(from.uv, to.uv, 0.5)).point;
            let chord = to.point - from.point;
            let heading = chord.try_normalize(0.0).unwrap_or_else(Vector3::zeros);
            length = length.max(chord.norm());
            error = error.max((middle - from.point).cross(&heading).norm());
            if let Some(&(vertex, _)) = tile.rim.get(node) {
                let own = tile.window.patches.origin + from.point;
                gap = gap.max((draft.wireframe.positions[vertex as usize] - own).norm());
            }
        }
        let distance = limits.distance(|| bounds_of(corners.map(|corner| corner.uv))).min(length);
        // The estimate also counts parameter lines that curve within the surface.
        Self { tile, corners, distance, error: error.min(distance), gap }
    }

    /// Its face, and the spot for a fault with this `error`, no finer than `floor`. `None` if the
    /// triangle is fine enough as it is, or cannot get much finer.
    pub fn spot(&self, error: f64, floor: f64) -> Option<(usize, Spot)> {
        let (wanted, [least, most]) = (OF_ERROR * error, OF_DISTANCE.map(|x| x * self.distance));
        let spot = Spot {
            bounds: bounds_of(self.corners.map(|corner| corner.uv)),
            distance: wanted.min(most).max(least).max(floor),
        };
        (floor <= most && wanted < self.distance).then_some((self.tile.face, spot))
    }

    /// Whether the surface's normal reverses at some point of one of its edges.
    pub fn spans_a_fold(&self) -> bool {
        (0..3).any(|k| {
            let (mut from, mut to) = (self.corners[k], self.corners[(k + 1) % 3]);
            (0..FOLD_HALVINGS).all(|_| {
                let middle = self.tile.window.sample(blend(from.uv, to.uv, 0.5));
                let like_from = middle.normal.dot(&from.normal) > middle.normal.dot(&to.normal);
                *(if like_from { &mut from } else { &mut to }) = middle;
                from.normal.dot(&to.normal) < 0.0
            })
        })
    }
}
