use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use batten_subdivision::{Scheme, cages};
use nalgebra::{Point3, Vector2, Vector3};

use super::camera::{Ball, Bearing, Camera};
use super::pipeline::{Built, Pipeline, Source};
use super::settings::{Overlay, Settings, Shading};
use super::skin::Skin;
use super::worker::{News, Worker};
use crate::error::Result;

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data").join(name)
}

fn build(path: PathBuf, settings: &Settings) -> Built {
    Pipeline::new(Source::File(path)).build(settings).unwrap()
}

/// Where a point falls in a view of this aspect, from −1 to 1, and its depth.
fn seen(camera: &Camera, ball: Ball, point: &Point3<f64>, aspect: f64) -> Point3<f64> {
    (camera.projection(ball, aspect) * camera.view(ball)).transform_point(&ball.local(point).into())
}

#[test]
fn a_framed_model_fills_the_view_at_any_size_and_place() {
    for (size, offset, aspect) in
        [(1.0, 0.0, 1.6), (1e-150, 0.0, 0.5), (1e-2, 1e9, 1.0), (1e200, 0.0, 3.0)]
    {
        let corner = |i: u32| Vector3::new(i & 1, i & 2, i & 4).cast::<f64>();
        let points: Vec<_> =
            (0..8).map(|i| Point3::from(corner(i) * size).map(|x| x + offset)).collect();
        let (ball, mut camera) = (Ball::around(points.iter().copied()), Camera::default());
        camera.frame(ball, points.iter().map(|point| ball.local(point)), aspect);
        let places: Vec<_> =
            points.iter().map(|point| seen(&camera, ball, point, aspect)).collect();
        let reach = places.iter().map(|place| place.xy().coords.amax()).fold(0.0, f64::max);
        assert!((reach - 0.86).abs() < 1e-3, "{size}: {reach}");
        assert!(places.iter().all(|place| (0.0..1.0).contains(&place.z)));
    }
}

#[test]
fn the_model_follows_the_pointer() {
    let (ball, mut camera) = (Ball { centre: Point3::origin(), radius: 1.0 }, Camera::default());
    camera.bearing = Bearing::FRONT;
    let place = |camera: &Camera, y| seen(camera, ball, &Point3::new(0.0, y, 0.0), 1.0).xy().coords;
    camera.pan(Vector2::new(0.25, 0.1));
    assert!((place(&camera, 0.0) - Vector2::new(0.5, -0.2)).norm() < 1e-12);
    camera.zoom(2.0, Vector2::new(0.25, 0.1), ball);
    assert!((place(&camera, 0.0) - Vector2::new(0.5, -0.2)).norm() < 1e-12);
    let near_side = place(&camera, -0.2);
    camera.orbit(Vector2::new(0.02, 0.02));
    let moved = place(&camera, -0.2) - near_side;
    assert!(moved.x > 0.0 && moved.y < 0.0, "{moved}");
}

#[test]
fn curvatures_are_those_of_a_torus() {
    let mut settings = Settings::default();
    settings.meshing.tolerance = Some(1e-3);
    let built = build(sample("torus.obj"), &settings);
    let mesh = built.meshed.content.mesh().unwrap();
    let [_, high] = mesh.bounds().unwrap();
    let (tube, ring) = (high.z, high.x - high.z);
    let skin = Skin::new(mesh, Ball { centre: Point3::origin(), radius: 1.0 }).unwrap();
    let errors = skin.positions.iter().zip(skin.curvatures()).map(|(point, [mean, gaussian])| {
        let from_axis = point.xy().norm();
        let (across, round) = (1.0 / tube, (from_axis - ring) / (tube * from_axis));
        Vector2::new(
            (mean - across.midpoint(round)) * tube,
            (gaussian - across * round) * tube * tube,
        )
    });
    let worst = errors.map(|error| error.amax()).fold(0.0, f64::max);
    assert!(worst < 0.03, "{worst} of the greatest curvature");
}

#[test]
fn the_curvature_scale_is_in_the_units_of_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ball.rhai");
    std::fs::write(&path, "sphere(4)").unwrap();
    for (shading, expected) in
        [(Shading::MeanCurvature, 0.25), (Shading::GaussianCurvature, 0.0625)]
    {
        let mut settings = Settings::default();
        settings.look.shading = shading;
        let scale = build(path.clone(), &settings).scene.scale.unwrap();
        assert!((scale / expected - 1.0).abs() < 1e-6, "{scale}");
    }
}

#[test]
fn a_cage_is_shaded_flat_and_its_subdivision_smooth() {
    let mut pipeline = Pipeline::new(Source::Memory(Arc::new(
        cages::cuboid(Vector3::repeat(2.0)).unwrap().into(),
    )));
    let mut settings = Settings::default();
    settings.look.overlays.extend([Overlay::Wireframe, Overlay::Net, Overlay::Borders]);
    let scene = pipeline.build(&settings).unwrap().scene;
    assert_eq!((scene.vertices.len(), scene.strokes.len(), scene.borders), (24, 12, Some(0)));

    // Loop needs triangles: 12 of them, then 4³ times as many.
    (settings.meshing.scheme, settings.meshing.levels) = (Scheme::Loop, 3);
    let scene = pipeline.build(&settings).unwrap().scene;
    assert_eq!((scene.triangles.len(), scene.vertices.len()), (768, 386));
    assert_eq!(scene.guides.len(), 12 + 8, "the cage's own edges and vertices");
}

#[test]
fn a_plane_curve_is_seen_face_on() {
    let scene = build(sample("section.csv"), &Settings::default()).scene;
    assert_eq!((scene.guides.len(), scene.best_bearing()), (8, Bearing::TOP));
}

#[test]
fn a_setting_that_the_script_no_longer_takes_is_dropped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ball.rhai");
    std::fs::write(&path, r#"sphere(parameter("a", 1.0, 0, 2) + parameter("b", 1.0, 0, 2))"#)
        .unwrap();
    let parameters = [("a", "0.5"), ("b", "7"), ("gone", "1")].map(|(n, v)| (n.into(), v.into()));
    let built = build(path, &Settings { parameters: parameters.into(), ..Settings::default() });
    let [_, high] = built.meshed.content.mesh().unwrap().bounds().unwrap();
    assert!((high.z - 1.5).abs() < 1e-2);
}

#[test]
fn a_material_file_is_followed_even_before_it_exists() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().canonicalize().unwrap().join(name);
    std::fs::write(path("a.obj"), "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    std::fs::write(path("a.rhai"), r#"read("a.obj")"#).unwrap();
    for source in ["a.obj", "a.rhai"] {
        let mut pipeline = Pipeline::new(Source::File(path(source)));
        pipeline.build(&Settings::default()).unwrap();
        assert!(pipeline.files_read.contains(&path("a.mtl")), "{source}");
    }
}

/// Waits for a build that satisfies `wanted`.
fn await_build(worker: &Worker, wanted: impl Fn(Result<Box<Built>>) -> bool) {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(120) {
        match worker.news() {
            Some(News::Finished(_, outcome)) => {
                if wanted(outcome) {
                    return;
                }
            }
            _ => std::thread::sleep(Duration::from_millis(5)),
        }
    }
    panic!("no such build came");
}

#[test]
fn every_way_of_saving_brings_a_new_build() {
    let folder = tempfile::tempdir().unwrap();
    let [path, spare] = ["ball.rhai", "ball.tmp"].map(|name| folder.path().join(name));
    let has_radius = |radius: f64| {
        move |outcome: Result<Box<Built>>| {
            outcome.is_ok_and(|built| (built.scene.ball.radius / 3f64.sqrt() - radius).abs() < 0.1)
        }
    };
    std::fs::write(&path, "sphere(1)").unwrap();
    let worker = Worker::start(Pipeline::new(Source::File(path.clone())), Settings::default());
    await_build(&worker, has_radius(1.0));

    std::fs::write(&path, "\nsphere(").unwrap();
    await_build(&worker, |outcome| outcome.is_err_and(|e| e.to_string().contains("ball.rhai:2")));

    std::fs::write(&spare, "sphere(2)").unwrap();
    std::fs::rename(&spare, &path).unwrap();
    await_build(&worker, has_radius(2.0));

    std::fs::write(&path, r#"import "size" as size; sphere(size::radius)"#).unwrap();
    await_build(&worker, |outcome| outcome.is_err_and(|e| e.to_string().contains("size")));
    std::fs::write(folder.path().join("size.rhai"), "export const radius = 3;").unwrap();
    await_build(&worker, has_radius(3.0));
}

#[test]
fn the_face_or_the_edge_under_the_pointer_is_named() {
    let cube = batten_surfaces::cuboid(Vector3::repeat(2.0)).unwrap();
    let source = Source::Memory(Arc::new(cube.clone().into()));
    let (scene, mut camera) =
        (Pipeline::new(source).build(&Settings::default()).unwrap().scene, Camera::default());
    assert_eq!(scene.strokes.len(), 12);
    camera.frame(scene.ball, scene.points(), 1.0);
    let to_screen = camera.projection(scene.ball, 1.0) * camera.view(scene.ball);
    let pick = |at: [f64; 3]| {
        scene.pick(&to_screen, seen(&camera, scene.ball, &at.into(), 1.0).xy(), 0.01)
    };

    let top = cube.select_faces(|_, normal| normal.z > 0.5)[0];
    let front_top = cube.select_edges(|middle, _| middle.y < 0.1 && middle.z > 1.9)[0];
    assert_eq!(pick([1.0, 1.0, 2.0]), Some(format!("face {top}")));
    assert_eq!(pick([0.7, 0.0, 2.0]), Some(format!("edge {front_top}")));
    assert!(pick([0.0, 1.6, 0.0]).unwrap().starts_with("face"), "a hidden edge is not picked");
    assert_eq!(pick([-3.0, 0.0, 2.0]), None);
}
