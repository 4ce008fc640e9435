//! Pictures drawn with no display. They need a graphics adapter; Mesa's software one will do.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use batten_io::ReadOptions;
use batten_mesh::{Faces, Mesh};
use batten_viewer::{Editor, Mode, Overlay, Preview, Shading, ViewerError};
use image::{RgbImage, imageops};
use nalgebra::Point3;

const BACKGROUND: [u8; 3] = [250, 250, 248];
const SIDE: u32 = 240;

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data").join(name)
}

fn picture(draw: impl FnOnce(&Path) -> Result<(), ViewerError>) -> RgbImage {
    // The Vulkan loader is not safe to start on two threads at once.
    static DRIVER: Mutex<()> = Mutex::new(());
    let _turn = DRIVER.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("picture.png");
    draw(&path).unwrap();
    image::open(path).unwrap().into_rgb8()
}

fn pictures<const N: usize>(previews: [Preview; N]) -> [RgbImage; N] {
    let previews = previews.map(|preview| preview.with_size(SIDE, SIDE)).into();
    let sheet = picture(|path| Preview::contact_sheet(previews, N as u32, path));
    std::array::from_fn(|i| imageops::crop_imm(&sheet, i as u32 * SIDE, 0, SIDE, SIDE).to_image())
}

fn is_near(a: [u8; 3], b: [u8; 3], within: u8) -> bool {
    a.into_iter().zip(b).all(|(a, b)| a.abs_diff(b) <= within)
}

fn count(picture: &RgbImage, test: impl Fn([u8; 3]) -> bool) -> usize {
    picture.pixels().filter(|pixel| test(pixel.0)).count()
}

/// The colour at this share of the way from the middle to the right side.
fn probe(picture: &RgbImage, share: f64) -> [u8; 3] {
    picture.get_pixel((f64::from(SIDE) / 2.0 * (1.0 + share)) as u32, SIDE / 2).0
}

#[test]
fn a_sphere_is_a_lit_disc_on_a_plain_background() {
    let sphere = || Preview::open(sample("sphere.obj"));
    let [plain, zebra] = pictures([sphere(), sphere().with_shading(Shading::Zebra)]);
    let disc = std::f64::consts::PI * (0.86 * f64::from(SIDE) / 2.0).powi(2);
    let covered = count(&plain, |colour| !is_near(colour, BACKGROUND, 12)) as f64;
    assert!((covered / disc - 1.0).abs() < 0.02, "{covered} pixels, not {disc}");
    assert!(is_near(probe(&plain, 0.95), BACKGROUND, 1));
    assert!(probe(&plain, -0.4)[1] > probe(&plain, 0.7)[1] + 20, "the key light is on the left");

    // The mirror image of each of the room's 13 stripes crosses the middle column at least once.
    let column: Vec<_> = (40..SIDE - 40).map(|y| zebra.get_pixel(SIDE / 2, y).0[1] < 110).collect();
    assert!(column.windows(2).filter(|pair| pair[0] && !pair[1]).count() >= 12);
}

#[test]
fn a_torus_looks_the_same_far_from_the_origin() {
    let torus = |name| Preview::open(sample(name)).with_camera(0.0, std::f64::consts::FRAC_PI_2);
    let curvature = torus("torus.obj").with_shading(Shading::GaussianCurvature);
    let [near, far, curvature] = pictures([torus("torus.obj"), torus("far-torus.obj"), curvature]);
    assert!(
        is_near(probe(&far, 0.0), BACKGROUND, 1) && !is_near(probe(&far, 0.65), BACKGROUND, 30)
    );
    let differing = near.pixels().zip(far.pixels()).filter(|(a, b)| !is_near(a.0, b.0, 8)).count();
    assert!(differing < 200, "{differing}");

    let hole =
        (0..).map(|i| f64::from(i) / 100.0).find(|&x| !is_near(probe(&near, x), BACKGROUND, 8));
    let (inner, outer) = (probe(&curvature, hole.unwrap() + 0.03), probe(&curvature, 0.83));
    assert!(inner[2] > inner[0] + 40, "a saddle is blue: {inner:?}");
    assert!(outer[0] > outer[2] + 20, "a dome is red: {outer:?}");
}

#[test]
fn both_sides_are_lit_and_each_overlay_is_drawn() {
    let corners =
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, y]| Point3::new(x, y, 0.0));
    let square = Mesh::new(corners.into(), Faces::uniform(4, vec![0, 1, 2, 3]).unwrap()).unwrap();
    let from = |elevation| Preview::new(square.clone()).with_camera(0.3, elevation);
    let with = |overlay| from(0.8).with_overlay(overlay);
    let [above, below, overlaid @ ..] = pictures([
        from(0.8),
        from(-0.8),
        with(Overlay::Borders),
        with(Overlay::Net),
        with(Overlay::Normals),
        with(Overlay::Wireframe),
    ]);
    let (outside, inside) = (probe(&above, 0.0), probe(&below, 0.0));
    assert!(outside[1] > 110 && outside[2] > outside[0], "{outside:?}");
    assert!(inside[1] > 110 && inside[0] > inside[2], "{inside:?}");

    let tests: [fn([u8; 3]) -> bool; 4] = [
        |colour| is_near(colour, [194, 48, 74], 10),
        |colour| is_near(colour, [217, 115, 13], 30),
        |[r, g, b]| g > r.saturating_add(25) && g > b,
        |[.., b]| b < 165,
    ];
    for (index, (picture, test)) in overlaid.iter().zip(tests).enumerate() {
        assert!(count(&above, test) == 0 && count(picture, test) > 8, "overlay {index}");
    }
}

#[test]
fn the_editor_draws_each_mode() {
    let modes = [Mode::Nurbs, Mode::Interpolation, Mode::LeastSquares, Mode::Spline];
    let curves = modes.map(|mode| {
        let editor =
            Editor::open(sample("section.csv"), ReadOptions::new()).unwrap().with_mode(mode);
        let whole = picture(|path| editor.with_size(900, 600).screenshot(path));
        let canvas = imageops::crop_imm(&whole, 310, 50, 580, 360).to_image();
        let basis = imageops::crop_imm(&whole, 310, 440, 580, 140).to_image();
        assert!(count(&basis, |colour| is_near(colour, [42, 157, 111], 40)) > 50, "{mode:?}");
        assert!(count(&canvas, |colour| is_near(colour, [11, 92, 173], 10)) > 400, "{mode:?}");
        canvas
    });
    assert!((1..4).all(|i| !curves[..i].contains(&curves[i])));
}
