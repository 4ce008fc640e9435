//! A faulty triangle, seen again with the surface that it stands for.

use batten_curves::Bounds;
use nalgebra::{Point2, Vector2, Vector3};

use crate::adaptive::block::Tile;
use crate::adaptive::draft::Draft;
use crate::adaptive::window::{Sample, blend};

/// The cosine of a turn that is sharp, and the most halvings of an edge in search of one.
const SHARP: f64 = 0.5;
const MOST_HALVINGS: usize = 40;

pub(super) struct Facet<'a> {
    pub tile: &'a Tile<'a>,
    pub corners: [Sample; 3],
    /// An estimate of its distance from the surface.
    pub error: f64,
    /// The farthest that the mesh has one of its corners from the surface.
    pub gap: f64,
    /// Whether all its corners are on the sides of its block.
    spans_block: bool,
}

impl<'a> Facet<'a> {
    pub fn new(draft: &Draft, tile: &'a Tile<'a>, triangle: usize) -> Self {
        let nodes = [0, 1, 2].map(|k| tile.corners[3 * triangle + k] as usize);
        let corners = nodes.map(|node| tile.window.sample(tile.places[node]));
        let (mut error, mut gap) = (0.0f64, 0.0f64);
        for (k, node) in nodes.into_iter().enumerate() {
            let (from, to) = (&corners[k], &corners[(k + 1) % 3]);
            let middle = tile.window.sample(blend(from.uv, to.uv, 0.5)).point;
            let chord = to.point - from.point;
            let heading = chord.try_normalize(0.0).unwrap_or_else(Vector3::zeros);
            error = error.max((middle - from.point).cross(&heading).norm());
            if let Some(&(vertex, _)) = tile.rim.get(node) {
                let own = tile.window.patches.origin + from.point;
                gap = gap.max((draft.wireframe.positions[vertex as usize] - own).norm());
            }
        }
        let error = if tile.window.patches.flat.is_some() { 0.0 } else { error };
        Self {
            tile,
            corners,
            error,
            gap,
            spans_block: nodes.iter().all(|&node| node < tile.rim.len()),
        }
    }

    /// Its face, and its box in that face's domain.
    pub fn spot(&self) -> (usize, Bounds<2>) {
        (self.tile.face, self.corners.iter().map(|corner| Point2::from(corner.uv)).collect())
    }

    /// Whether what makes it faulty is at least this wide. A sliver along a side, with its third
    /// corner inside the block, is thin only because that side is coarse.
    pub fn is_wider_than(&self, width: f64) -> bool {
        self.width() > width || !self.spans_block && self.error > width
    }

    /// The least width of the part of the surface that it stands for.
    fn width(&self) -> f64 {
        let [a, b, c] = self.corners.map(|corner| Vector2::from(corner.uv));
        let [along_u, along_v] = self.tile.window.partials(((a + b + c) / 3.0).into());
        let [first, second] = [b - a, c - a].map(|side| along_u * side.x + along_v * side.y);
        first.cross(&second).norm() / first.norm().max(second.norm()).max((first - second).norm())
    }

    /// Whether the surface turns sharply within this `length` of one of its edges.
    pub fn turns_within(&self, length: f64) -> bool {
        (0..3).any(|k| {
            let (mut from, mut to) = (self.corners[k], self.corners[(k + 1) % 3]);
            for _ in 0..MOST_HALVINGS {
                if from.normal.dot(&to.normal) > SHARP || (from.point - to.point).norm() <= length {
                    break;
                }
                let middle = self.tile.window.sample(blend(from.uv, to.uv, 0.5));
                let like_from = middle.normal.dot(&from.normal) > middle.normal.dot(&to.normal);
                *(if like_from { &mut from } else { &mut to }) = middle;
            }
            from.normal.dot(&to.normal) <= SHARP
        })
    }
}
