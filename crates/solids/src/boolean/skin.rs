//! The regions that a result keeps, joined along their pieces as a half-edge structure.

use std::borrow::Cow;

use batten_surfaces::kernel::DisjointSets;
use nalgebra::Point3;

use crate::SolidError;
use crate::error::{Result, unresolved};
use crate::imprint::{Imprint, Region, Step};

/// A region that is kept, and whether its other side is now the outside.
#[derive(Clone, Copy)]
pub(crate) struct Kept<'a> {
    pub region: &'a Region,
    pub is_flipped: bool,
}

pub(super) struct Half<'a> {
    pub step: Cow<'a, Step>,
    /// Its region, among those that are kept.
    pub region: usize,
    pub next: usize,
    pub twin: Option<usize>,
}

pub(super) struct Skin<'a, 'i> {
    pub imprint: &'a Imprint<'i>,
    pub kept: &'a [Kept<'a>],
    pub halves: Vec<Half<'a>>,
}

impl<'a, 'i> Skin<'a, 'i> {
    /// Joins the regions. If they are to be a solid, each piece must have just two, and the result
    /// must not touch itself.
    pub fn new(imprint: &'a Imprint<'i>, kept: &'a [Kept<'a>], is_solid: bool) -> Result<Self> {
        let mut halves = Vec::new();
        for (region, kept) in kept.iter().enumerate() {
            for walk in &kept.region.loops {
                let (first, count) = (halves.len(), walk.len());
                halves.extend((0..count).map(|k| {
                    let step = match kept.is_flipped {
                        true => Cow::Owned(walk[count - 1 - k].reversed()),
                        false => Cow::Borrowed(&walk[k]),
                    };
                    Half { step, region, next: first + (k + 1) % count, twin: None }
                }));
            }
        }
        let mut order = Vec::from_iter(0..halves.len());
        order.sort_by_key(|&half| halves[half].step.piece);
        let uses = order.chunk_by(|&a, &b| halves[a].step.piece == halves[b].step.piece);
        let (mut twins, mut pinched) = (Vec::new(), None);
        for uses in uses {
            let point = || imprint.pieces[halves[uses[0]].step.piece].point(0.5);
            let forward = uses.iter().filter(|&&half| halves[half].step.forward).count();
            match *uses {
                [a, b] if forward == 1 => twins.extend([(a, b), (b, a)]),
                _ if !is_solid => {}
                _ if 2 * forward == uses.len() => pinched = pinched.or_else(|| Some(point())),
                _ => return Err(unresolved("the faces of the result do not close", point())),
            }
        }
        twins.into_iter().for_each(|(half, twin)| halves[half].twin = Some(twin));
        let skin = Self { imprint, kept, halves };
        match pinched.or_else(|| is_solid.then(|| skin.pinched_point()).flatten()) {
            Some(point) => Err(SolidError::Touches { point }),
            None => Ok(skin),
        }
    }

    pub fn face_of(&self, half: usize) -> usize {
        self.kept[self.halves[half].region].region.face
    }

    /// The vertex that a half leaves.
    pub fn start(&self, half: usize) -> usize {
        self.imprint.ends_of(&self.halves[half].step)[0]
    }

    /// A point at which two sheets of the skin meet.
    fn pinched_point(&self) -> Option<Point3<f64>> {
        let imprint = self.imprint;
        // The halves that leave a vertex must make one fan.
        let mut fans = DisjointSets::new(self.halves.len());
        self.halves.iter().for_each(|half| fans.unite(half.next, half.twin.unwrap_or(half.next)));
        let mut fan_at = vec![None; imprint.vertices.len()];
        for half in 0..self.halves.len() {
            let (vertex, fan) = (self.start(half), fans.find(half));
            if *fan_at[vertex].get_or_insert(fan) != fan && imprint.vertices[vertex].is_shared {
                return Some(imprint.vertices[vertex].point);
            }
        }

        let mut regions = vec![Vec::new(); imprint.on_face.len()];
        self.kept.iter().for_each(|kept| regions[kept.region.face].push(kept.region));
        let keeps = |face: usize, point: &Point3<f64>| {
            let at = || imprint.face(face).locate(point, None, imprint.tolerance);
            regions[face].iter().any(|region| region.contains(at()))
        };
        let tip_on = |face: usize| {
            let tips = imprint.loose_vertices(face).into_iter().filter(|&it| fan_at[it].is_some());
            tips.map(|vertex| imprint.vertices[vertex].point).find(|point| keeps(face, point))
        };
        let mut touches = imprint.touches.iter();
        let touch = touches.find(|(faces, point)| faces.iter().all(|&face| keeps(face, point)));
        touch.map(|touch| touch.1).or_else(|| (0..regions.len()).find_map(tip_on))
    }
}
