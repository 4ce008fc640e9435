//! Meshes again, more finely, wherever triangles fold or cross.
//!
//! A triangle that is within the tolerance can still be wrong: on a wire thinner than the tolerance
//! it may face inward, and in a thin wall it may pass through the other side. Both faults go once
//! the triangles there are nearer to the surface than the feature is thick.
//!
//! So each round finds the faulty triangles, and puts cells of half their size under them, in the
//! [`Lattice`] of their face. The lines through the cells are divided further, and only the faces
//! that this touches are meshed again. Rounds end when no fault is left, or when what is left
//! cannot be cured: the surfaces themselves meet or fold, a gap is to blame, or the cells have
//! become too fine or too costly.

mod facet;
mod folds;
mod meeting;
mod opposed;

use std::collections::BTreeMap;

use batten_curves::Bounds;
use batten_mesh::{Mesh, SelfIntersection};
use nalgebra::Point3;
use rayon::prelude::*;

use self::facet::Facet;
use self::folds::Folds;
use super::block::Tile;
use super::draft::Draft;
use super::lattice::{Cell, Lattice};
use crate::{Result, TessellationError, Tolerance, WarningKind};

/// Walls are not parted once their triangles' error is below this share of the mender's `scale`.
const FINEST_SHARE: f64 = 1e-3;
/// Nor once it is below this many times the gap at their corners, which refining cannot undo.
const FINEST_IN_GAPS: f64 = 2.0;
/// Folds are not followed on features narrower than this share of the `scale`.
const NARROWEST_SHARE: f64 = 1e-2;
/// Of two triangles that cross, one with less than this share of the other's error stays as it is.
const BLAMELESS_SHARE: f64 = 0.25;
/// About how many triangles a cell adds.
const TRIANGLES_PER_CELL: usize = 2;
/// How many of the crossings between two faces are followed to the surfaces in a round.
const TRIALS: usize = 16;
/// Two faces with this many crossings lie close all over, and not just along an edge.
const WIDESPREAD: usize = 100;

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
    /// The most searches for crossings.
    searches: usize,
    /// Whether walls are left as they are if parting them all would cost too much.
    is_thrifty: bool,
}

impl Budget {
    const CHEAP: Self = Self { size: [2, 5_000], work: [1, 50_000], searches: 6, is_thrifty: true };
    const THOROUGH: Self =
        Self { size: [8, 1_000_000], work: [24, 3_000_000], searches: 40, is_thrifty: false };

    fn size_for(&self, first_count: usize) -> usize {
        self.size[0] * first_count + self.size[1]
    }

    fn work_for(&self, first_count: usize) -> usize {
        self.work[0] * first_count + self.work[1]
    }
}

/// A face, and the box in its domain of a triangle that is too large.
type Spot = (usize, Bounds<2>);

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
    /// The tolerance, or the default one if that is less.
    scale: f64,
    /// The triangles of the first mesh, and the sum of those that have been made again.
    first_count: usize,
    work: usize,
    /// The faces that have been meshed since the last search for crossings.
    unsearched: Vec<bool>,
    /// The faces that lie too close to another to be parted from it, and so are left as they are.
    hopeless: Vec<bool>,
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
            scale: least,
            first_count: 0,
            work: 0,
            unsearched: vec![true; draft.face_plans.len()],
            hopeless: vec![false; draft.face_plans.len()],
            crossings: Vec::new(),
            meetings: BTreeMap::new(),
            draft,
        }
    }

    pub fn run(mut self) -> Result<Mended> {
        self.draft.mesh_faces(&self.draft.faces())?;
        self.first_count = self.draft.triangle_count();
        let (mut folds, mut searches) = (Folds::default(), 0);
        loop {
            // Folds go first, since they are found without assembling the mesh.
            let spots = folds.spots(&self.draft, NARROWEST_SHARE * self.scale);
            let cells = self.cells_at(spots, Budget::THOROUGH);
            let round = if !cells.is_empty() {
                self.refine(&cells)
            } else if let worsened @ [_, ..] = &folds.give_up_worsened(&self.draft)[..] {
                self.undo(worsened)
            } else {
                let mesh = self.draft.assemble()?;
                let spots = self.spots_at_crossings(&mesh);
                let cells = self.cells_at(spots, self.budget);
                searches += 1;
                if cells.is_empty() || searches == self.budget.searches {
                    return Ok(self.finish(mesh));
                }
                self.refine(&cells)
            };
            match round {
                Ok(()) => {}
                Err(error @ TessellationError::Cancelled(_)) => return Err(error),
                // The tiles so far keep the tolerance, and their faults are reported.
                Err(_) => {
                    let mesh = self.draft.assemble()?;
                    self.spots_at_crossings(&mesh);
                    return Ok(self.finish(mesh));
                }
            }
        }
    }

    /// The new cells that some spots need, by face. There are none if they would cost too much.
    fn cells_at(&mut self, spots: Vec<Spot>, budget: Budget) -> Vec<(usize, Cell)> {
        let mut cells = Vec::new();
        for (face, bounds) in spots {
            let face_plan = &mut self.draft.face_plans[face];
            let lattice = face_plan.lattice.take().unwrap_or_else(|| Lattice::new(face_plan));
            cells.extend(lattice.cells_to_halve(bounds).into_iter().map(|cell| (face, cell)));
            face_plan.lattice = Some(lattice);
        }
        cells.sort_unstable();
        cells.dedup();
        let size = self.draft.triangle_count() + TRIANGLES_PER_CELL * cells.len();
        if size > budget.size_for(self.first_count) || self.work > budget.work_for(self.first_count)
        {
            cells.clear();
        }
        cells
    }

    fn refine(&mut self, cells: &[(usize, Cell)]) -> Result<()> {
        for &(face, cell) in cells {
            self.draft.face_plans[face].lattice.iter_mut().for_each(|lattice| lattice.insert(cell));
        }
        let faces = cells.chunk_by(|a, b| a.0 == b.0).map(|on_face| on_face[0].0);
        let changed = self.draft.divide(faces.collect())?;
        self.work += self.draft.mesh_faces(&changed)?;
        changed.into_iter().for_each(|face| self.unsearched[face] = true);
        Ok(())
    }

    /// Meshes the shell afresh, without the cells of these faces.
    fn undo(&mut self, faces: &[usize]) -> Result<()> {
        faces.iter().for_each(|&face| self.draft.face_plans[face].lattice = None);
        self.work += self.draft.begin_again()?;
        self.unsearched.fill(true);
        Ok(())
    }

    /// Also brings `crossings` and `meetings` up to date.
    fn spots_at_crossings(&mut self, mesh: &Mesh) -> Vec<Spot> {
        let draft = &self.draft;
        let unsearched =
            std::mem::replace(&mut self.unsearched, vec![false; draft.face_plans.len()]);
        let is_new = |[a, b]: [usize; 2]| unsearched[a] || unsearched[b];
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

        // Parting two walls takes about as many times their triangles as their error must fall.
        let room = self.budget.size_for(self.first_count).saturating_sub(draft.triangle_count());
        let is_too_costly = |pairs: &&[SelfIntersection]| {
            let trials = pairs.iter().step_by(pairs.len().div_ceil(TRIALS));
            let costs = trials.filter_map(|pair| {
                let facets = facets_of(pair);
                let fall = facets[0].error.max(facets[1].error)
                    / meeting::separation(&facets, pair.point())?;
                Some(fall * pairs.len() as f64)
            });
            let (costly, cheap): (Vec<f64>, Vec<f64>) = costs.partition(|&cost| cost > room as f64);
            costly.len() > cheap.len()
        };
        let groups = found.chunk_by(|a, b| faces_of(a) == faces_of(b));
        let groups = groups.filter(|pairs| self.budget.is_thrifty && pairs.len() >= WIDESPREAD);
        groups
            .filter(is_too_costly)
            .flat_map(|pairs| faces_of(&pairs[0]))
            .for_each(|face| self.hopeless[face] = true);

        let finest = (FINEST_SHARE * self.scale).max(draft.bounds.accuracy());
        let judged = found.par_iter().map(|pair| {
            let [a, b] = facets_of(pair);
            let (error, of_gaps) = (a.error.max(b.error), FINEST_IN_GAPS * a.gap.max(b.gap));
            let is_curable = error > finest.max(of_gaps)
                && !faces_of(pair).iter().any(|&face| self.hopeless[face]);
            let blamed = |facet: &Facet| is_curable && facet.error >= BLAMELESS_SHARE * error;
            let spots = [&a, &b].map(|facet| blamed(facet).then(|| facet.spot()));
            let place = SelfIntersection::new(faces_of(pair), pair.point());
            let crossing = Crossing { place, is_finest: error.max(of_gaps) <= finest };
            (crossing, pair.faces().into_iter().zip(spots))
        });
        let (crossings, spots): (Vec<_>, Vec<_>) = judged.unzip();
        self.crossings.retain(|crossing| !is_new(crossing.place.faces()));
        self.crossings.extend(crossings);

        let by_triangle = spots.into_iter().flatten().filter_map(|(k, spot)| Some((k, spot?)));
        by_triangle.collect::<BTreeMap<_, _>>().into_values().collect()
    }

    fn finish(mut self, mesh: Mesh) -> Mended {
        // Walls that cannot be parted count as meeting, unless they leave an edge tangentially.
        for Crossing { place, .. } in self.crossings.iter().filter(|crossing| crossing.is_finest) {
            if !self.meetings.contains_key(&place.faces())
                && !meeting::is_in_cusp(&self.draft, place)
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
        let fold = self.draft.tiles.iter().find_map(Tile::fold);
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
