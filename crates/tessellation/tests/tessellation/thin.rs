//! Features thinner than the tolerance: meshes neither fold nor cross, and shells that do are found.

use std::f64::consts::{PI, TAU};

use batten_curves::{Bounds, Interpolation, KnotVector, NurbsCurve, Parameters};
use batten_mesh::Mesh;
use batten_surfaces::{
    Axis, Face, Loft, NurbsSurface, Shell, Sweep, Transform, cuboid, extrude, helix, loft, ruled,
    sweep,
};
use batten_tessellation::{Tessellator, Tolerance, WarningKind, self_intersections};
use nalgebra::{Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::oracle::{border_loops, mesh_near_surfaces, surfaces_near_mesh};
use crate::shapes::*;
use crate::tolerance::corners;

fn default_for(shell: &Shell) -> Tolerance {
    Tolerance::for_size(Bounds::from(shell.control_bounds()).diagonal())
}

fn meshed(shell: &Shell, tolerance: Tolerance) -> (Mesh, Vec<WarningKind>) {
    let (mesh, warnings) = Tessellator::from(tolerance).mesh_with_warnings(shell).unwrap();
    (mesh, warnings.iter().map(|warning| warning.kind()).collect())
}

fn all_face_with_the_surface(mesh: &Mesh) -> bool {
    corners(mesh).chunks(3).all(|triangle| {
        let [a, b, c] = [0, 1, 2].map(|k| triangle[k].0);
        triangle.iter().all(|(_, normal)| (b - a).cross(&(c - a)).dot(normal) > 0.0)
    })
}

#[track_caller]
fn sound(shell: &Shell, tolerance: Tolerance) -> Mesh {
    let (mesh, warnings) = meshed(shell, tolerance);
    assert_eq!(warnings, []);
    assert_eq!((border_loops(&mesh), mesh.check().unused_vertices()), (0, 0));
    assert!(all_face_with_the_surface(&mesh));
    assert_eq!(mesh.self_intersections().first(), None);
    mesh
}

fn turned(shell: Shell, angle: f64) -> Shell {
    let askew = Axis::new(p(3.0, -1.0, 2.0), Vector3::new(1.0, 2.0, 3.0)).unwrap();
    shell.rotated(askew, angle).unwrap()
}

fn circle(x: f64, y: f64, radius: f64) -> NurbsCurve<3> {
    NurbsCurve::circle(p(x, y, 0.0), radius).unwrap()
}

fn coil(wire_radius: f64, pitch: f64, turns: f64) -> Shell {
    let path = helix(40.0, pitch, turns, 0.002).unwrap();
    sweep(&circle(0.0, 0.0, wire_radius), &path, Sweep::tolerance(0.002)).unwrap().capped().unwrap()
}

/// A bowl whose wall is this thick, between spheres that are parametrised unlike.
fn bowl(thickness: f64) -> Shell {
    let arc = |radius: f64, via: f64| {
        let at = |angle: f64| p(radius * angle.sin(), 0.0, -radius * angle.cos());
        NurbsCurve::arc_through(at(0.0), at(via), at(1.9)).unwrap()
    };
    let [outer, inner] = [arc(1.0, 0.5), arc(1.0 - thickness, 1.0)];
    let rim = NurbsCurve::line(outer.end(), inner.end()).unwrap();
    let revolution = |profile| NurbsSurface::revolution(profile, Axis::Z, TAU).unwrap();
    let inside = revolution(&inner).rotated(Axis::Z, 0.4).unwrap();
    Shell::sew([revolution(&outer), revolution(&rim), inside]).unwrap()
}

/// Two twisted sheets that meet along one side, at an angle of about `thickness`, and the three
/// narrow faces that close them.
fn blade(thickness: f64, twist: f64) -> Vec<NurbsSurface> {
    let net = |slope: f64| {
        (0..16).map(move |k| {
            let (x, y) = (f64::from(k % 4), f64::from(k / 4));
            p(x, 3.0 * y, twist * x * y + (x - 1.0).powi(2) / 3.0 + (2.0 * y).sin() + slope * x)
        })
    };
    let [top, bottom]: [Vec<_>; 2] = [thickness, 0.0].map(|slope| net(slope).collect());
    let between = |first: usize, step: usize| {
        let row = |net: &[Point3<f64>]| (0..4).map(|k| net[first + k * step]).collect::<Vec<_>>();
        NurbsSurface::bezier(4, [row(&top), row(&bottom)].concat()).unwrap()
    };
    // The underside is parametrised unlike the top, so that their triangles do not match.
    let weights = (0..16).map(|k| 1.3f64.powi(k / 4)).collect();
    let cubic = || KnotVector::bezier(3).unwrap();
    let underside = NurbsSurface::rational(cubic(), cubic(), bottom.clone(), weights).unwrap();
    let upside = NurbsSurface::bezier(4, top.clone()).unwrap();
    vec![upside, underside.transposed(), between(0, 1), between(12, 1), between(3, 4)]
}

#[test]
fn a_wire_twelve_tolerances_thick_does_not_cross_itself() {
    let mesh = sound(&coil(0.25, 15.5, 1.0), Tolerance::distance(0.04));
    let length = (TAU * 40.0).hypot(15.5);
    assert!((mesh.volume() - PI * 0.0625 * length).abs() < 0.04 * TAU * 0.25 * length);
}

#[test]
fn a_long_spring_does_not_cross_itself_at_the_default_tolerance() {
    let shell = coil(0.25, 15.5, 12.0);
    assert!(sound(&shell, default_for(&shell)).faces().len() < 150_000);
}

/// A slender wing with a curled tip, whose section all but halts at its thin, blunt tail.
fn wing() -> Shell {
    let point = |k: i32| {
        let x = (1.0 - (PI * f64::from(k) / 20.0).cos()) / 2.0;
        let half = 0.2969 * x.sqrt() - x * (0.126 + x * (0.3516 - x * (0.2843 - x * 0.1015)));
        p(x, 0.0, 0.16 * x * (1.0 - x) - f64::from(k.signum()) * 0.6 * half)
    };
    let points: Vec<_> = (-20..=20).map(point).collect();
    let evenly = Interpolation::cubic().with_parameters(Parameters::Uniform);
    let skin = NurbsCurve::interpolate(&points, evenly).unwrap();
    let tail = NurbsCurve::line(points[40], points[0]).unwrap();
    let section = NurbsCurve::join(&[skin, tail], 1e-12).unwrap();
    let sections = (0..9).map(|k| {
        let out = (f64::from(k) * PI / 16.0).sin();
        let chord = 60.0 * (1.0 - 0.7 * out) * (1.0 - 0.4 * out.powi(12));
        let offset = Vector3::new(0.04 * out.powi(12), out, 0.03 * out + 0.04 * out.powi(12));
        section.mapped(|at| (at - Vector3::x() / 4.0) * chord + offset * 800.0).unwrap()
    });
    loft(sections, Loft::cubic()).unwrap().capped().unwrap()
}

#[test]
fn the_sides_of_a_trailing_edge_do_not_cross() {
    let shell = wing();
    let (mesh, warnings) = meshed(&shell, default_for(&shell));
    assert_eq!((warnings, border_loops(&mesh), mesh.self_intersections()), (vec![], 0, vec![]));
    assert!(mesh.faces().len() < 20_000, "{}", mesh.faces().len());
}

#[test]
fn parting_walls_keeps_the_tolerance_on_any_number_of_threads() {
    let sides = blade(0.03, 0.3);
    let shell = Shell::sew(sides.clone()).unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| sound(&shell, Tolerance::distance(0.02)))
    };
    let mesh = on(1);
    assert!(mesh == on(3));
    assert!(surfaces_near_mesh(&sides, &mesh, 0.02) && mesh_near_surfaces(&sides, &mesh, 0.02));
}

#[test]
fn a_given_tolerance_warns_where_parting_is_dear() {
    let shell = bowl(1e-4);
    let (mesh, warnings) = meshed(&shell, Tolerance::distance(0.01));
    assert_eq!(warnings, [WarningKind::CloseWalls]);
    assert!(border_loops(&mesh) == 0 && !mesh.self_intersections().is_empty());
    assert!(mesh.faces().len() < 30_000, "{}", mesh.faces().len());
}

#[test]
fn the_limit_on_triangles_ends_the_parting_and_not_the_mesh() {
    let shell = bowl(1e-4);
    let (mesh, warnings) = meshed(&shell, default_for(&shell).with_max_triangles(40_000));
    assert!(warnings == [WarningKind::CloseWalls] && mesh.faces().len() <= 40_000);
}

#[test]
fn a_fold_is_reported_where_it_is() {
    // x = 4u − 3u² turns back at u = 2/3.
    let net = (0..6).map(|k| p([0.0, 2.0, 1.0][k % 3] + 0.1 * (k / 3) as f64, (k / 3) as f64, 0.0));
    let knots = [2, 1].map(|degree| KnotVector::bezier(degree).unwrap());
    let folded = NurbsSurface::new(knots[0].clone(), knots[1].clone(), net.collect()).unwrap();
    let tessellator = Tessellator::from(Tolerance::distance(1e-3));
    let (_, warnings) = tessellator.mesh_with_warnings(&Shell::sew([folded]).unwrap()).unwrap();
    assert_eq!(warnings.iter().map(|w| w.kind()).collect::<Vec<_>>(), [WarningKind::Fold]);
    assert!(warnings[0].to_string().starts_with("the surface folds at ("));
}

#[test]
fn a_shell_that_runs_into_itself_is_found_with_the_place() {
    // The profile crosses itself at radius 2 and height 1.
    let bow_tie = [[1.0, 0.0], [3.0, 2.0], [3.0, 0.0], [1.5, 1.5], [1.0, 0.0]];
    let bow_tie = Shell::sew([turned_polyline(&bow_tie)]).unwrap();
    let found = self_intersections(&bow_tie).unwrap();
    let at = found[0].point();
    assert_eq!((found.len(), found[0].faces()), (1, [0, 0]));
    assert!((at.xy().coords.norm() - 2.0).abs() < 1e-6 && (at.z - 1.0).abs() < 1e-6, "{at}");
    assert_eq!(meshed(&bow_tie, default_for(&bow_tie)).1, [WarningKind::SelfIntersection]);

    let block = cuboid(Vector3::repeat(2.0)).unwrap();
    let other = block.translated(Vector3::new(1.0, 0.9, 0.8)).unwrap();
    let both = Shell::sew([block.faces(), other.faces()].concat()).unwrap();
    assert_eq!(self_intersections(&both).unwrap().len(), 6);

    let wall = |from: Point3<f64>, to: Point3<f64>| {
        let line = NurbsCurve::line(from, to).unwrap();
        ruled(&line, &line.mapped(|at| at + Vector3::z()).unwrap()).unwrap()
    };
    let sheets =
        [wall(p(0.0, 0.0, 0.0), p(3.0, 0.0, 0.0)), wall(p(1.0, -1.0, 0.5), p(1.0, 2.0, 0.5))];
    let found = self_intersections(&Shell::sew(sheets).unwrap()).unwrap();
    assert!((found[0].point().xy() - p(1.0, 0.0, 0.0).xy()).norm() < 1e-9);
}

#[test]
fn coils_that_overlap_are_told_from_coils_that_all_but_touch() {
    assert_ne!(self_intersections(&coil(3.0, 5.8, 1.2)).unwrap(), []);
    assert_eq!(self_intersections(&coil(3.0, 6.02, 1.2)).unwrap(), []);
    assert_eq!(self_intersections(&Shell::sew(blade(1e-2, 0.2)).unwrap()).unwrap(), []);
    assert_eq!(self_intersections(&Shell::sew(top()).unwrap()).unwrap(), []);
}

proptest! {
    #![proptest_config(Config { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn thin_tubes_neither_fold_nor_cross_at_any_tolerance(
        radius in 0.05..1.0f64, pitch in 5.0..60.0f64, turns in 0.2..1.2f64, power in -1.5..1.5f64,
    ) {
        sound(&coil(radius, pitch, turns), Tolerance::distance(radius * 10f64.powf(power).max(0.1)));
    }

    #[test]
    fn wedges_do_not_cross_at_the_default_tolerance(
        power in -2.0..-0.5f64, twist in 0.0..0.6f64, angle in 0.0..PI,
    ) {
        let shell = turned(Shell::sew(blade(10f64.powf(power), twist)).unwrap(), angle);
        sound(&shell, default_for(&shell));
    }

    #[test]
    fn thin_pipes_do_not_cross_at_the_default_tolerance(
        power in -4.5..-2.5f64, length in 0.1..30.0f64, spin in 0.0..TAU, angle in 0.0..PI,
    ) {
        let wall = 10f64.powf(power);
        let bore = circle(wall / 2.0, 0.0, 1.0 - wall).rotated(Axis::Z, spin).unwrap();
        let section = Face::planar(&circle(0.0, 0.0, 1.0), &[bore]).unwrap();
        let shell = turned(extrude(&section, Vector3::z() * length).unwrap(), angle);
        prop_assert!(sound(&shell, default_for(&shell)).volume() > 0.0);
    }
}

#[test]
fn a_bowl_no_thicker_than_the_default_tolerance_does_not_cross() {
    let shell = turned(bowl(8e-4), 1.0);
    assert!(default_for(&shell).max_distance() >= Some(8e-4));
    sound(&shell, default_for(&shell));
}

#[test]
fn slivers_on_sheared_parameter_lines_face_with_the_surface() {
    // Towards a blunt tip, the parameter lines of such a skin bend far more than the skin does.
    for (length, beam) in [(600.0, 80.0), (500.0, 70.0), (400.0, 90.0)] {
        let point = |u: f64, v: f64| {
            let bent = u + 0.2 * (PI * u).sin() * (3.0 * TAU * v).sin();
            Point3::new(length * bent, beam * v, 2.0 * (TAU * bent).sin() * (PI * v).cos())
        };
        let surface = NurbsSurface::from_function(point, (0.0, 1.0), (0.0, 1.0), 1e-3).unwrap();
        let (mesh, warnings) = meshed(&Shell::sew([surface]).unwrap(), Tolerance::distance(0.1));
        assert!(warnings.is_empty() && all_face_with_the_surface(&mesh), "{length}: {warnings:?}");
    }
}
