//! Cages as NURBS, measured against uniform subdivision.

use batten_io::tessellation::{Tolerance, tessellate};
use batten_mesh::{Colour, Creases, Material, Part, Progress};
use batten_subdivision::{
    Boundary, LimitModel, Subdivision, SubdivisionError, Weights, cage_to_nurbs, subdivide,
};
use batten_surfaces::{Direction, NurbsSurface, Shell};
use nalgebra::{Matrix3x2, Translation3, Vector2};
use rayon::prelude::*;

use super::*;

const BOTH: [Scheme; 2] = [Scheme::CatmullClark, Scheme::DooSabin];

fn convert(cage: &Mesh, scheme: Scheme, tolerance: f64) -> LimitModel {
    cage_to_nurbs(cage, Subdivision::new(scheme, 0), tolerance).unwrap()
}

fn shells(result: &LimitModel) -> impl Iterator<Item = &Shell> {
    result.model().parts().iter().map(|part| part.shell())
}

fn surfaces(result: &LimitModel) -> Vec<&NurbsSurface> {
    shells(result).flat_map(Shell::faces).map(|face| face.surface()).collect()
}

/// The parameters and the point at the middle of a span.
type Seed = (Vector2<f64>, Point3<f64>);

/// Finds distances by Gauss–Newton steps from the middles of the nearest spans.
struct Gauge<'a>(Vec<(&'a NurbsSurface, Vec<Seed>)>);

impl<'a> Gauge<'a> {
    fn new(result: &'a LimitModel) -> Self {
        let seeds = |surface: &'a NurbsSurface| {
            let [us, vs] = Direction::BOTH.map(|direction| {
                let breaks = surface.knots(direction).breaks();
                breaks.windows(2).map(|span| (span[0].0 + span[1].0) / 2.0).collect::<Vec<_>>()
            });
            let middles = us.iter().flat_map(|&u| vs.iter().map(move |&v| Vector2::new(u, v)));
            (surface, middles.map(|at| (at, surface.point(at.x, at.y))).collect())
        };
        Self(surfaces(result).into_iter().map(seeds).collect())
    }

    /// Faces farther away than `reach` are passed over.
    fn distance(&self, point: &Point3<f64>, reach: f64) -> f64 {
        let near = self.0.iter().filter(|(surface, _)| {
            let [low, high] = surface.control_bounds();
            (point.sup(&low).inf(&high) - point).norm() <= reach
        });
        let starts = near.flat_map(|(surface, seeds)| {
            let mut seeds: Vec<_> = seeds.iter().map(|(at, p)| ((p - point).norm(), *at)).collect();
            seeds.sort_by(|a, b| a.0.total_cmp(&b.0));
            // The nearest may lie across a seam.
            seeds.into_iter().take(4).map(|(_, at)| (*surface, at))
        });
        let descend = |(surface, mut at): (&NurbsSurface, Vector2<f64>)| {
            let end = Vector2::from(Direction::BOTH.map(|direction| surface.domain(direction).1));
            let mut best = f64::MAX;
            for _ in 0..16 {
                let partials = surface.partials(at.x, at.y, 1);
                let [here, du, dv] =
                    [(0, 0), (1, 0), (0, 1)].map(|(i, j)| partials.get(i, j).unwrap());
                let (miss, tangents) = (point.coords - here, Matrix3x2::from_columns(&[du, dv]));
                best = best.min(miss.norm());
                let Some(inverse) = tangents.tr_mul(&tangents).try_inverse() else { break };
                // The sides may be singular, so a step goes only most of the way to one.
                let free = at + inverse * tangents.tr_mul(&miss);
                at = free.sup(&(at * 0.1)).inf(&end.lerp(&at, 0.1));
            }
            best
        };
        starts.map(descend).fold(f64::MAX, f64::min)
    }
}

/// Limit points of uniform subdivision: those closest to each vertex of the first level, where the
/// irregular vertices are, and a spread of others.
fn limit_points(cage: &Mesh, options: Subdivision) -> Vec<Point3<f64>> {
    let options = options.with_limit(true);
    let levels = if cage.faces().len() > 100 { 4 } else { 6 };
    let fine = subdivide(cage, options.clone().with_levels(levels)).unwrap();
    let mut valences = vec![0; fine.positions().len()];
    fine.faces().corners().iter().for_each(|&v| valences[v as usize] += 1);
    let is_odd = |face: &&[u32]| {
        face.len() != 4 || face.iter().any(|&v| ![2, 4].contains(&valences[v as usize]))
    };
    let odd: Vec<_> = fine.faces().iter().filter(is_odd).flatten().collect();
    let spread = fine.faces().corners().iter().step_by(fine.faces().corners().len() / 150 + 1);
    let chosen = odd.iter().copied().step_by(odd.len() / 150 + 1).chain(spread);
    // At the end of a crease, `subdivide` follows OpenSubdiv and only comes close to the limit.
    let creases_at = |v: &u32| {
        let lasting = cage.creases().edges().filter(|&(_, sharpness)| sharpness >= Creases::SHARP);
        lasting.filter(|(ends, _)| ends.contains(v)).count()
    };
    chosen.filter(|v| creases_at(v) != 1).map(|&v| fine.positions()[v as usize]).collect()
}

#[test]
fn awkward_cages_are_within_the_distance_claimed() {
    let rules = [
        (Scheme::CatmullClark, Boundary::EdgeOnly),
        (Scheme::CatmullClark, Boundary::EdgeAndCorner),
        (Scheme::DooSabin, Boundary::EdgeOnly),
    ];
    for (scheme, boundary) in rules {
        for (name, cage) in awkward_cages(scheme) {
            let closed = cage.check().is_closed();
            if boundary == Boundary::EdgeAndCorner && (closed || name == "valence-300") {
                continue;
            }
            let options = Subdivision::new(scheme, 0).with_boundary(boundary);
            let points = limit_points(&cage, options.clone());
            let tolerances: &[f64] = if name == "valence-300" { &[1e-2] } else { &[1e-2, 1e-5] };
            for &tolerance in tolerances {
                let case = format!("{scheme}, {boundary}, {name}, {tolerance}");
                let result = cage_to_nurbs(&cage, options.clone(), tolerance).unwrap();
                let (claimed, gauge) = (result.max_distance(), Gauge::new(&result));
                let distances = points.par_iter().map(|point| gauge.distance(point, tolerance));
                let measured = distances.reduce(|| 0.0, f64::max);
                assert!(claimed <= tolerance, "{case}");
                assert!(measured <= claimed + 1e-12, "{case}: {measured} > {claimed}");
                assert!(result.max_normal_jump() < 0.001_f64.to_radians(), "{case}");
                assert!(shells(&result).all(|shell| shell.is_closed() == closed), "{case}");
            }
        }
    }
}

#[test]
fn neighbours_share_their_sides_and_their_normals() {
    for scheme in BOTH {
        let result = convert(&awkward("n-gons"), scheme, 1e-3);
        let shell = shells(&result).next().unwrap();
        let mut seen = vec![Vec::new(); shell.edges().len()];
        for (face, coedges) in shell.faces().iter().zip(shell.boundaries()) {
            assert!(!face.is_reversed());
            for coedge in coedges {
                let (edge, surface) = (coedge.edge().unwrap(), face.surface());
                let side = coedge.side().unwrap();
                let (from, to) = shell.edges()[edge].curve().domain();
                let near_ends = (1..16).map(|k| 0.55_f64.powi(k)).flat_map(|t| [t, 1.0 - t]);
                seen[edge].extend(near_ends.chain([0.0, 1.0]).map(|t| {
                    let mut at = [side.level(surface); 2];
                    at[side.along() as usize] = shell.own_parameter(coedge, from + (to - from) * t);
                    (surface.point(at[0], at[1]), surface.normal(at[0], at[1]).unwrap())
                }));
            }
        }
        for (one, other) in seen.iter().map(|both| both.split_at(both.len() / 2)) {
            for ((p, m), (q, n)) in one.iter().zip(other) {
                assert!((p - q).norm() < 1e-13 && (m - n).norm() < 1e-9, "{scheme} at {p}");
            }
        }
    }
}

#[test]
fn a_regular_cage_is_one_exact_face_with_its_own_knots() {
    let torus = cages::torus(2.0, 0.7, 7, 5).unwrap();
    for (scheme, degree) in BOTH.into_iter().zip([3, 2]) {
        let result = convert(&torus, scheme, 1e-3);
        let [surface] = surfaces(&result)[..] else { panic!("{scheme} gave several faces") };
        assert_eq!(surface.points().len(), (7 + degree) * (5 + degree));
        assert!(result.max_distance() == 0.0 && shells(&result).all(Shell::is_closed));
        let (gauge, points) =
            (Gauge::new(&result), limit_points(&torus, Subdivision::new(scheme, 0)));
        assert!(points.iter().all(|point| gauge.distance(point, 1e-9) < 1e-13));
    }
    // The cubic B-spline over samples of x² is x² + 1/3.
    let options = Subdivision::new(Scheme::CatmullClark, 0).with_boundary(Boundary::EdgeAndCorner);
    let result = cage_to_nurbs(&graph(|x, y| x * x * y), options, 1e-3).unwrap();
    let [surface] = surfaces(&result)[..] else { panic!("the sheet has several faces") };
    let p = surface.point(6.7, 9.9);
    assert!((p.z - (p.x * p.x + 1.0 / 3.0) * p.y).abs() < 1e-13);
}

#[test]
fn creases_on_a_regular_cage_are_exact_too() {
    let mut creases = Creases::new();
    (0..6).for_each(|i| creases.set_edge(i, (i + 1) % 6, 2.5));
    (0..6).for_each(|i| creases.set_edge(12 + i, 12 + (i + 1) % 6, Creases::SHARP));
    let torus = cages::torus(2.0, 0.7, 6, 4).unwrap().with_creases(creases).unwrap();
    let result = convert(&torus, Scheme::CatmullClark, 1e-3);
    assert_eq!((surfaces(&result).len(), result.max_distance()), (2, 0.0));
    let points = limit_points(&torus, Subdivision::new(Scheme::CatmullClark, 0));
    let gauge = Gauge::new(&result);
    assert!(points.iter().all(|point| gauge.distance(point, 1e-9) < 1e-13));

    let sharp = convert(&cube().creased(1.0).unwrap(), Scheme::CatmullClark, 1e-3);
    assert_eq!(surfaces(&sharp).iter().map(|s| s.points().len()).collect::<Vec<_>>(), [16; 6]);
}

#[test]
fn the_faces_tessellate_to_the_volume_of_the_limit() {
    let body = cages::extrude_faces(&cube(), &[1], Vector3::new(2.0, 0.5, 0.0)).unwrap();
    let body = subdivide(&body, Subdivision::new(Scheme::CatmullClark, 1)).unwrap();
    let body = cages::extrude_faces(&body, &[20], Vector3::new(0.0, 0.0, 1.0)).unwrap();
    let far = body.transformed(&nalgebra::convert(Translation3::new(1e6, 0.0, 0.0))).unwrap();
    for cage in [body, far, awkward("valence-2"), awkward("corners")] {
        for scheme in BOTH {
            let result = convert(&cage, scheme, 1e-4);
            let mesh = tessellate(result.model(), Tolerance::distance(1e-3)).unwrap();
            let limit = subdivide(&cage, Subdivision::new(scheme, 5).with_limit(true)).unwrap();
            assert!(mesh.check().is_closed(), "{scheme}");
            assert!((mesh.volume() - limit.volume()).abs() < 1e-3 * limit.area(), "{scheme}");
        }
    }
}

#[test]
fn pieces_keep_their_names_and_colours() {
    let red = Material::new("red").with_colour(Colour::rgb(1.0, 0.0, 0.5));
    let parts = vec![
        Part::new("lid", 0..1),
        Part::new("box", 1..6).with_material(red),
        Part::new("spike", 6..10),
    ];
    let cage = awkward("several-parts").with_parts(parts).unwrap();
    let result = convert(&cage, Scheme::CatmullClark, 1e-3);
    let parts = result.model().parts().iter();
    let found: Vec<_> = parts.map(|p| (p.name(), p.colour(), p.shell().faces().len())).collect();
    assert_eq!(found, [("box", Some([1.0, 0.0, 0.5]), 6), ("spike", None, 12)]);
}

#[test]
fn refusals_name_the_cause() {
    let smooth = Subdivision::new(Scheme::CatmullClark, 0);
    let error = |options, tolerance| cage_to_nurbs(&cube(), options, tolerance).unwrap_err();
    let centroid = Subdivision::new(Scheme::DooSabin, 0).with_weights(Weights::Centroid);
    assert!(matches!(error(centroid, 1e-3), SubdivisionError::NoNurbs));
    assert!(matches!(error(smooth.clone(), f64::NAN), SubdivisionError::OutOfRange { .. }));
    assert!(matches!(error(smooth.clone(), 1e-30), SubdivisionError::ToleranceOutOfReach { .. }));

    let progress = Progress::new();
    cage_to_nurbs(&cube(), smooth.clone().with_progress(progress.clone()), 1e-3).unwrap();
    assert_eq!(progress.fraction(), 1.0);
    progress.cancel();
    assert!(matches!(error(smooth.with_progress(progress), 1e-3), SubdivisionError::Cancelled(_)));
}
