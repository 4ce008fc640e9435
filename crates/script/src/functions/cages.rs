//! Cages, their creases, and subdivision.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use batten_curves::Bounds;
use batten_mesh::{Creases, Mesh};
use batten_subdivision::{
    Boundary, DEFAULT_LEVELS, PolylineScheme, Repair, Scheme, Subdivision, Weights, cage_to_nurbs,
    cages, level_for_tolerance, repair_cage, subdivide, subdivide_polyline,
};
use batten_surfaces::Model;
use nalgebra::Vector3;
use rhai::Dynamic;

use super::default_tolerance;
use super::meshes::existing_face;
use crate::binding::{Argument, Call, Callback, Library, Options, Points, named};
use crate::fault::{Result, fail};
use crate::language::Point;

pub(super) fn add(library: &mut Library) {
    library.add("cages::cuboid(size)", cages::cuboid);
    library.add("cages::grid(width, depth, columns, rows)", cages::grid);
    library.add("cages::prism(radius, height, sides)", cages::prism);
    library.add("cages::torus(radius, tube_radius, segments, sides)", cages::torus);
    library.add("select_faces(cage, test)", select_faces);
    library.add(
        "extrude_faces(cage, faces, offset)",
        |cage: Arc<Mesh>, Indices(faces): Indices, offset: Vector3<f64>| {
            cages::extrude_faces(&cage, &faces, offset)
        },
    );
    library.add(
        "scale_faces(cage, faces, factor)",
        |cage: Arc<Mesh>, Indices(faces): Indices, factor: f64| {
            cages::scale_faces(&cage, &faces, factor)
        },
    );
    library.add("outline(cage, faces)", outline);
    library.add("creased(cage, angle)", |call: &Call, cage: Mesh, angle: f64| {
        cage.creased(call.angle(angle))
    });
    library.add("with_creases(cage, edges, sharpness?)", with_creases);
    library.add(
        "with_corners(cage, vertices, sharpness?)",
        |cage: Mesh, vertices: Vec<u32>, sharpness: Sharpness| -> Result<_> {
            let mut creases = cage.creases().clone();
            for (sharpness, vertex) in sharpness.for_each_of(vertices.len())?.zip(vertices) {
                creases.set_corner(vertex, sharpness);
            }
            Ok(cage.with_creases(creases)?)
        },
    );
    library.add("subdivide(cage, #{scheme, levels, tolerance, limit, boundary, weights})", smooth);
    library.add("cage_to_nurbs(cage, #{scheme, tolerance, boundary})", limit_model);
    library.add(
        "subdivide_polyline(points, #{scheme, levels, closed, tension, degree})",
        smooth_polyline,
    );
}

/// One face's index, or several.
struct Indices(Vec<usize>);

impl Argument for Indices {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let indices = super::finishing::indices(value)?;
        if indices.is_empty() {
            fail!("no face is chosen");
        }
        Ok(Self(indices))
    }
}

/// One sharpness for all, or one for each.
enum Sharpness {
    All(f64),
    Each(Vec<f64>),
}

impl Argument for Sharpness {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Ok(match value.is_array() {
            true => Self::Each(Vec::from_value(value)?),
            false => Self::All(Option::from_value(value)?.unwrap_or(Creases::SHARP)),
        })
    }
}

impl Sharpness {
    fn for_each_of(self, count: usize) -> Result<std::vec::IntoIter<f64>> {
        match self {
            Self::All(sharpness) => Ok(vec![sharpness; count].into_iter()),
            Self::Each(values) if values.len() == count => Ok(values.into_iter()),
            Self::Each(values) => fail!("`sharpness` has {} numbers, not {count}", values.len()),
        }
    }
}

fn select_faces(call: &Call, cage: Arc<Mesh>, test: Callback) -> Result<Vec<usize>> {
    let mut chosen = Vec::new();
    for (index, face) in cage.faces().iter().enumerate() {
        let corners = face.iter().map(|&vertex| cage.positions()[vertex as usize].coords);
        let centre = corners.sum::<Vector3<f64>>() / face.len() as f64;
        let normal = cage.face_normal(index).unwrap_or_else(Vector3::zeros);
        if call.back(&test, [Point(centre), Point(normal)])? {
            chosen.push(index);
        }
    }
    Ok(chosen)
}

/// The edges of a face, each with its lower vertex first.
fn edges_of(face: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    face.iter().zip(face.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)])
}

/// The edges that only one of the faces has.
fn outline(cage: Arc<Mesh>, Indices(faces): Indices) -> Result<Vec<[u32; 2]>> {
    let mut edges = BTreeSet::new();
    for face in BTreeSet::from_iter(faces) {
        for edge in edges_of(existing_face(&cage, face)?) {
            if !edges.remove(&edge) {
                edges.insert(edge);
            }
        }
    }
    Ok(edges.into_iter().collect())
}

fn with_creases(cage: Mesh, edges: Vec<[u32; 2]>, sharpness: Sharpness) -> Result<Mesh> {
    let existing: BTreeSet<_> = cage.faces().iter().flat_map(edges_of).collect();
    let mut creases = cage.creases().clone();
    for (sharpness, [a, b]) in sharpness.for_each_of(edges.len())?.zip(edges) {
        if !existing.contains(&[a.min(b), a.max(b)]) {
            fail!("no edge joins the vertices {a} and {b}");
        }
        creases.set_edge(a, b, sharpness);
    }
    Ok(cage.with_creases(creases)?)
}

/// The repaired cage, and the rules that the options name.
fn prepare<'a>(
    call: &Call,
    cage: &'a Mesh,
    options: &Options,
) -> Result<(Cow<'a, Mesh>, Subdivision)> {
    let scheme = options.get("scheme")?.unwrap_or_default();
    let (cage, warnings) = repair_cage(cage, scheme, Repair::new())?;
    warnings.iter().for_each(|warning| call.warn(warning));
    let how = Subdivision::new(scheme, options.get("levels")?.unwrap_or(DEFAULT_LEVELS));
    let how = options.apply("boundary", how, Subdivision::with_boundary)?;
    let how = match options.get("weights")? {
        Some(weights) if scheme == Scheme::DooSabin => how.with_weights(weights),
        Some(_) => fail!("the option `weights` is only for doo-sabin"),
        None => how,
    };
    let run = &call.session.options;
    Ok((cage, how.with_max_faces(run.max_faces).with_progress(run.progress.clone())))
}

fn smooth(call: &Call, cage: Arc<Mesh>, options: Options) -> Result<Mesh> {
    let (cage, how) = prepare(call, &cage, &options)?;
    let how = how.with_limit(options.flag("limit")?);
    let how = match (options.get("tolerance")?, options.get::<u32>("levels")?) {
        (Some(tolerance), None) => {
            how.clone().with_levels(level_for_tolerance(&cage, how, tolerance)?)
        }
        (Some(_), Some(_)) => fail!("give only one of the options `levels` and `tolerance`"),
        (None, _) => how,
    };
    Ok(subdivide(&cage, how)?)
}

fn limit_model(call: &Call, cage: Arc<Mesh>, options: Options) -> Result<Model> {
    let (cage, how) = prepare(call, &cage, &options)?;
    let size = cage.bounds().map_or(1.0, |corners| Bounds::from(corners).diagonal());
    let tolerance = options.get("tolerance")?.unwrap_or(default_tolerance(size));
    let limit = cage_to_nurbs(&cage, how, tolerance)?;
    call.session.record().limit_distance = Some(limit.max_distance());
    Ok(limit.into_model())
}

fn smooth_polyline(points: Points, options: Options) -> Result<Points> {
    let scheme: PolylineScheme = options.get("scheme")?.unwrap_or_default();
    let scheme = match (options.get("tension")?, options.get("degree")?) {
        (None, None) => Some(scheme),
        (Some(tension), None) => scheme.with_tension(tension),
        (None, Some(degree)) => scheme.with_degree(degree),
        (Some(_), Some(_)) => None,
    };
    let Some(scheme) = scheme else {
        fail!("`tension` is only for four-point, and `degree` only for lane-riesenfeld");
    };
    let levels = options.get("levels")?.unwrap_or(DEFAULT_LEVELS);
    Ok(subdivide_polyline(&points, options.flag("closed")?, scheme, levels)?)
}

macro_rules! by_name {
    ($($choice:ty),*) => {$(
        impl Argument for $choice {
            fn from_value(value: &Dynamic) -> Result<Self> {
                named(value)
            }
        }
    )*};
}
by_name!(Scheme, PolylineScheme, Boundary, Weights);
