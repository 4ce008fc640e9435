//! Uniform subdivision of a whole cage.

use batten_mesh::{Creases, Mesh};
use nalgebra::Point3;

use crate::Subdivision;
use crate::attributes::Attributes;
use crate::deviation::deviation;
use crate::error::{Result, SubdivisionError, require};
use crate::level::{Level, Value};
use crate::limit::{limit_normals, limit_values};
use crate::schemes::Step;
use crate::size::check_size;

/// Progress counts later steps like this one, so that its sums cannot overflow.
const COSTLIEST: u32 = 12;

/// Subdivides a cage, which must be an oriented manifold; it may be open and in several pieces.
///
/// UVs, colours, parts and what is left of creases come along; the cage's normals do not. Time and
/// memory are linear in the result, and a result that is too large is refused before any work.
pub fn subdivide(cage: &Mesh, options: Subdivision) -> Result<Mesh> {
    let mut level = Level::of_cage(cage, &options)?;
    check_size(&level, &options)?;
    if options.levels == 0 && !options.limit {
        return Ok(cage.clone());
    }
    let mut attributes = Attributes::new(cage, &level, &options)?;
    let mut points = coordinates(cage.positions());
    // A step has three stages, and each costs four times what it did in the step before.
    let (progress, cost) = (&options.progress, |depth: u32| 4_usize.pow(depth.min(COSTLIEST)));
    let steps = options.levels + u32::from(options.limit);
    progress.announce((0..steps).map(|depth| 3 * cost(depth)).sum());
    for depth in 0..options.levels {
        let step = Step::new(&level, &options, depth);
        attributes.refine(&step, &options)?;
        progress.advance(cost(depth))?;
        points = step.values(&points);
        progress.advance(cost(depth))?;
        if depth + 1 == steps {
            let split = options.scheme.split().filter(|_| options.scheme.honours_creases());
            let creases =
                split.map_or_else(Creases::new, |split| split.creases(&level, cage.creases()));
            let mesh = attributes.finish(points, step.faces()?)?.with_creases(creases)?;
            progress.advance(cost(depth))?;
            return Ok(mesh);
        }
        level = step.level()?;
        progress.advance(cost(depth))?;
    }
    attributes.move_to_limit(&level, &options);
    progress.advance(cost(options.levels))?;
    let normals = limit_normals(&level, &options, &points);
    progress.advance(cost(options.levels))?;
    points = limit_values(&level, &options, &points);
    progress.advance(cost(options.levels))?;
    Ok(attributes.finish(points, level.into_polygons())?.with_normals(normals)?)
}

/// The lowest level, from 1, at which the result of [`subdivide`] is within `tolerance` of the
/// limit surface. The level in `options` is ignored.
///
/// The distance is an estimate with a margin, from limit points and normals, not a proven bound.
pub fn level_for_tolerance(cage: &Mesh, options: Subdivision, tolerance: f64) -> Result<u32> {
    /// How much closer one level comes on a smooth surface, with room for luck.
    const BEST_GAIN: f64 = 6.0;
    require(tolerance > 0.0, "tolerance", tolerance, "positive")?;
    let base = Level::of_cage(cage, &options.clone().with_limit(true))?;
    check_size(&base, &options.clone().with_levels(1))?;
    let (mut level, mut points, mut depth) = (base.clone(), coordinates(cage.positions()), 0);
    loop {
        let step = Step::new(&level, &options, depth);
        (points, level, depth) = (step.values(&points), step.level()?, depth + 1);
        options.progress.check()?;
        let deviation = deviation(&level, &options, &points);
        if deviation <= tolerance {
            return Ok(depth);
        }
        let more = ((deviation / tolerance).log(BEST_GAIN) as u32).max(1);
        if check_size(&base, &options.clone().with_levels(depth.saturating_add(more))).is_err() {
            let limit = options.max_faces;
            return Err(SubdivisionError::ToleranceTooFine {
                tolerance,
                limit,
                level: depth,
                deviation,
            });
        }
    }
}

/// A cage's topology, refined once, to be applied to new positions many times.
#[derive(Clone, Debug)]
pub struct Refiner {
    options: Subdivision,
    /// From the cage on; the last level only if the limit is wanted.
    levels: Vec<Level>,
    mesh: Mesh,
}

impl Refiner {
    /// Refines a cage as [`subdivide`] does, and keeps the levels.
    pub fn new(cage: &Mesh, options: Subdivision) -> Result<Self> {
        let mesh = subdivide(cage, options.clone())?;
        let mut levels = vec![Level::of_cage(cage, &options)?];
        for depth in 0..options.levels.saturating_sub(u32::from(!options.limit)) {
            levels.push(Step::new(&levels[depth as usize], &options, depth).level()?);
        }
        Ok(Self { options, levels, mesh })
    }

    /// The subdivided cage, whose faces and UVs hold for any positions.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The positions of the vertices of [`mesh`](Self::mesh) when the cage's are moved to `cage`.
    pub fn positions(&self, cage: &[Point3<f64>]) -> Result<Vec<Point3<f64>>> {
        let expected = self.levels[0].vertices().len();
        if cage.len() != expected {
            return Err(SubdivisionError::PositionCount { expected, found: cage.len() });
        }
        if let Some(index) = cage.iter().position(|p| !p.iter().all(|x| x.is_finite())) {
            return Err(SubdivisionError::NotFinite { index });
        }
        let mut points = coordinates(cage);
        for (level, depth) in self.levels.iter().zip(0..) {
            if depth < self.options.levels {
                points = Step::new(level, &self.options, depth).values(&points);
            } else if self.options.limit {
                points = limit_values(level, &self.options, &points);
            }
        }
        Ok(bytemuck::cast_vec(points))
    }
}

pub(crate) fn coordinates(points: &[Point3<f64>]) -> Vec<Value<3>> {
    points.iter().map(|point| point.coords).collect()
}
