//! Meshes again, more finely, wherever triangles fold or cross.
//!
//! A triangle that is within the tolerance can still be wrong: on a wire thinner than the tolerance
//! it may face inward, and in a thin wall it may pass through the other side. Both faults go once
//! the triangles there are nearer to the surface than the feature is thick.
//!
//! So each round finds the faulty triangles, and makes the part of the domain under each a *spot*
//! that is held to a third of the error it has now. The lines through the spots are divided
//! further, and only the faces that this touches are meshed again. Rounds end when no fault is
//! left, or when what is left cannot be cured: the surfaces themselves meet or fold, a gap is to
//! blame, or the spots have become too fine or too costly.

mod facet;
mod meeting;
mod opposed;

use std::collections::BTreeMap;

use batten_mesh::{Mesh, SelfIntersection};
use nalgebra::Point3;
use rayon::prelude::*;

use self::facet::Facet;
use super::block::Tile;
use super::draft::Draft;
use super::limits::Spot;
use crate::options::check_count;
use crate::{Result, TessellationError, Tolerance, WarningKind};

/// No spot is finer than this share of the tolerance, or of the default one if that is less.
const FINEST_SHARE: f64 = 1e-3;
/// Nor is it finer than this many times the gap at its triangle, which refining cannot undo.
const FINEST_IN_GAPS: f64 = 2.0;
/// About how many triangles a spot adds.
const TRIANGLES_PER_SPOT: usize = 2;
/// How many of the crossings between two faces are followed to the surfaces in a round.
const TRIALS: usize = 16;
/// Walls that cannot be parted count as meeting, unless they are within this share of the shell's
/// size from an edge that they share: faces that leave an edge tangentially never can be parted.
const CUSP_SHARE: f64 = 1e-2;

/// Where to look for triangles that cross.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Search {
    Nowhere,
    /// Where a coarse mesh can make a sound solid cross itself.
    OpposedWalls,
    Everywhere,
}

/// What mending may cost, in triangles: so many times those of the first mesh, and so many more.
#[derive(Clone, Copy)]
struct Budget {
    size: [usize; 2],
    /// The sum over all rounds of the triangles that are made again.
    work: [usize; 2],
}

impl Budget {
    const CHEAP: Self = Self { size: [2, 5_000], work: [1, 50_000] };
    const THOROUGH: Self = Self { size: [8, 1_000_000], work: [24, 3_000_000] };
}

/// Two triangles that cross, by their faces.
struct Crossing {
    place: SelfIntersection,
    /// Whether both are as fine as any can be, with no gap to blame.
    is_finest: bool,
}

pub(super) struct Mender<'a> {
    draft: Draft<'a>,
    search: Search,
    /// For crossings. Folds always get the thorough one.
    budget: Budget,
    finest: f64,
    crossings: Vec<Crossing>,
    /// The pairs of faces whose surfaces are known to meet, with a place where they do.
    meetings: BTreeMap<[usize; 2], Point3<f64>>,
}

pub(super) struct Mended {
    pub mesh: Mesh,
    /// Where the shell runs into itself, by its own faces.
    pub intersections: Vec<SelfIntersection>,
    /// Some other place where the mesh crosses itself, and one where it faces the wrong way.
    crossing: Option<Point3<f64>>,
    fold: Option<Point3<f64>>,
}

impl Mended {
    pub fn warnings(&self) -> impl Iterator<Item = (WarningKind, Point3<f64>)> + use<> {
        let meeting = self.intersections.first().map(SelfIntersection::point);
        // Beside a true intersection, the other crossings are most likely part of it.
        let crossing = self.crossing.filter(|_| meeting.is_none());
        [
            (WarningKind::SelfIntersection, meeting),
            (WarningKind::CloseWalls, crossing),
            (WarningKind::Fold, self.fold),
        ]
        .into_iter()
        .filter_map(|(kind, point)| Some((kind, point?)))
    }
}

impl<'a> Mender<'a> {
    pub fn new(draft: Draft<'a>, tolerance: Tolerance, search: Search) -> Self {
        let distances = [tolerance, Tolerance::for_size(draft.bounds.diagonal())];
        let least = distances.iter().filter_map(Tolerance::max_distance).fold(f64::MAX, f64::min);
        Self {
            search,
            budget: if tolerance.is_default { Budget::THOROUGH } else { Budget::CHEAP },
            finest: (FINEST_SHARE * least).max(draft.bounds.accuracy()),
            crossings: Vec::new(),
            meetings: BTreeMap::new(),
            draft,
        }
    }

    pub fn run(mut self) -> Result<Mended> {
        let mut changed = self.draft.faces();
        self.draft.mesh_faces(&changed)?;
        let mut mesh = self.draft.assemble()?;
        let (first_count, mut work) = (mesh.faces().len(), 0);
        loop {
            let affords = |budget: Budget, spots: &[(usize, Spot)]| {
                let amount = |[times, more]: [usize; 2]| times * first_count + more;
                mesh.faces().len() + TRIANGLES_PER_SPOT * spots.len() <= amount(budget.size)
                    && work <= amount(budget.work)
            };
            let fold = self.draft.tiles.iter().find_map(Tile::fold);
            let wanted = [
                (self.budget, self.spots_at_crossings(&mesh, &changed)),
                (Budget::THOROUGH, self.spots_at_folds()),
            ];
            let wanted = wanted.into_iter().filter(|(budget, spots)| affords(*budget, spots));
            let spots: Vec<_> = wanted.flat_map(|(_, spots)| spots).collect();
            if spots.is_empty() {
                return Ok(self.finish(mesh, fold));
            }
            match self.refine(spots) {
                Ok(finer) => (mesh, changed) = finer,
                Err(error @ TessellationError::Cancelled(_)) => return Err(error),
                // The mesh so far keeps the tolerance, and its faults are reported.
                Err(_) => return Ok(self.finish(mesh, fold)),
            }
            let tiles = self.draft.tiles.iter();
            let new = tiles.filter(|tile| changed.binary_search(&tile.face).is_ok());
            work += new.map(Tile::triangle_count).sum::<usize>();
        }
    }

    /// The mesh with these spots, each on a face, and the faces that they have changed.
    fn refine(&mut self, mut spots: Vec<(usize, Spot)>) -> Result<(Mesh, Vec<usize>)> {
        spots.sort_by_key(|&(face, _)| face);
        let faces = spots.chunk_by(|a, b| a.0 == b.0).map(|on_face| {
            let face = on_face[0].0;
            self.draft.face_plans[face].limits.add_spots(on_face.iter().map(|&(_, spot)| spot));
            face
        });
        let faces = faces.collect();
        let changed = self.draft.divide(faces)?;
        self.draft.mesh_faces(&changed)?;
        let mesh = self.draft.assemble()?;
        check_count(mesh.faces().len() as f64, self.draft.max_triangles)?;
        Ok((mesh, changed))
    }

    fn spots_at_folds(&self) -> Vec<(usize, Spot)> {
        let tiles = self.draft.tiles.iter();
        let inverted = tiles.flat_map(|tile| tile.inverted.iter().map(move |&k| (tile, k)));
        let facets = inverted.map(|(tile, triangle)| Facet::new(&self.draft, tile, triangle));
        let curable = facets.filter(|facet| !facet.spans_a_fold());
        let floor = |facet: &Facet| self.finest.max(FINEST_IN_GAPS * facet.gap);
        curable.filter_map(|facet| facet.spot(facet.error, floor(&facet))).collect()
    }

    /// Brings `crossings` and `meetings` up to date, given the faces that have `changed`.
    fn spots_at_crossings(&mut self, mesh: &Mesh, changed: &[usize]) -> Vec<(usize, Spot)> {
        let draft = &self.draft;
        let is_new = |faces: [usize; 2]| faces.iter().any(|f| changed.binary_search(f).is_ok());
        let starts = first_triangles(&draft.tiles);
        let found = match self.search {
            Search::Nowhere => return Vec::new(),
            Search::OpposedWalls => {
                opposed::crossings(mesh, &draft.tiles, &starts, draft.bounds.rounding(), is_new)
            }
            Search::Everywhere => mesh.self_intersections(),
        };
        let tile_of = |triangle: usize| starts.partition_point(|&start| start <= triangle) - 1;
        let faces_of = |pair: &SelfIntersection| pair.faces().map(|k| draft.tiles[tile_of(k)].face);
        let facets_of = |pair: &SelfIntersection| {
            pair.faces()
                .map(|k| Facet::new(draft, &draft.tiles[tile_of(k)], k - starts[tile_of(k)]))
        };
        let mut found: Vec<_> = found.into_iter().filter(|pair| is_new(faces_of(pair))).collect();
        found.retain(|pair| !self.meetings.contains_key(&faces_of(pair)));
        found.sort_by_key(faces_of);

        let groups = found.par_chunk_by(|a, b| faces_of(a) == faces_of(b));
        self.meetings.par_extend(groups.filter_map(|pairs| {
            let mut trials = pairs.iter().step_by(pairs.len().div_ceil(TRIALS));
            let point =
                trials.find_map(|pair| meeting::find(draft, &facets_of(pair), pair.point()));
            Some((faces_of(&pairs[0]), point?))
        }));
        found.retain(|pair| !self.meetings.contains_key(&faces_of(pair)));

        let judged = found.par_iter().map(|pair| {
            let [a, b] = facets_of(pair);
            let floor = self.finest.max(FINEST_IN_GAPS * a.gap.max(b.gap));
            let spots = [&a, &b].map(|facet| facet.spot(a.error.max(b.error), floor));
            let is_finest = spots.iter().all(Option::is_none) && floor == self.finest;
            let place = SelfIntersection::new(faces_of(pair), pair.point());
            (Crossing { place, is_finest }, pair.faces().into_iter().zip(spots))
        });
        let (crossings, spots): (Vec<_>, Vec<_>) = judged.unzip();
        self.crossings.retain(|crossing| !is_new(crossing.place.faces()));
        self.crossings.extend(crossings);

        // A triangle that crosses several others gets the finest of its spots.
        let spots = spots.into_iter().flatten().filter_map(|(k, spot)| Some((k, spot?)));
        let mut spots: Vec<_> = spots.collect();
        spots.sort_by(|(j, a), (k, b)| j.cmp(k).then(a.1.distance.total_cmp(&b.1.distance)));
        spots.dedup_by_key(|&mut (triangle, _)| triangle);
        spots.into_iter().map(|(_, spot)| spot).collect()
    }

    fn finish(mut self, mesh: Mesh, fold: Option<Point3<f64>>) -> Mended {
        let cusp = CUSP_SHARE * self.draft.bounds.diagonal();
        for Crossing { place, .. } in self.crossings.iter().filter(|crossing| crossing.is_finest) {
            if !self.meetings.contains_key(&place.faces())
                && !meeting::is_near_common_border(&self.draft, place, cusp)
            {
                self.meetings.insert(place.faces(), place.point());
            }
        }
        let origins = &self.draft.smooth.origins;
        let meetings = self.meetings.into_iter();
        let mut intersections: Vec<_> = meetings
            .map(|(faces, at)| SelfIntersection::new(faces.map(|f| origins[f]), at))
            .collect();
        intersections.sort_by_key(SelfIntersection::faces);
        intersections.dedup_by_key(|found| found.faces());
        let crossing = self.crossings.first().map(|crossing| crossing.place.point());
        Mended { mesh, intersections, crossing, fold }
    }
}

/// Where each tile's triangles start in the assembled mesh.
fn first_triangles(tiles: &[Tile]) -> Vec<usize> {
    let start = |next: &mut usize, tile: &Tile| {
        Some(std::mem::replace(next, *next + tile.triangle_count()))
    };
    tiles.iter().scan(0, start).collect()
}
