//! Lofts match their sections by shape: against the prismoid formula, and for symmetry and creases.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use batten_curves::{Interpolation, NurbsCurve};
use batten_surfaces::*;
use nalgebra::{Affine3, Point2, Point3, Vector3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_holds, assert_volume, circle, lattice, p, polyline, square};

type Curve = NurbsCurve<3>;

pub fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Default::default()
    }
}

pub fn raised(curve: &Curve, z: f64) -> Curve {
    curve.translated(Vector3::z() * z).unwrap()
}

/// A rectangle about the origin with round corners. Sides that those use up are left out.
pub fn rounded(a: f64, b: f64, r: f64) -> Curve {
    let (x, y) = (a / 2.0 - r, b / 2.0 - r);
    let corner = |k: usize| {
        let centre = [p(x, y, 0.0), p(-x, y, 0.0), p(-x, -y, 0.0), p(x, -y, 0.0)][k % 4];
        Curve::arc(centre, r, FRAC_PI_2 * k as f64, FRAC_PI_2).unwrap()
    };
    let pieces = (0..4)
        .flat_map(|k| [corner(k), Curve::line(corner(k).end(), corner(k + 1).start()).unwrap()]);
    Curve::join(&pieces.filter(|piece| piece.length() > 1e-9).collect::<Vec<_>>(), 1e-9).unwrap()
}

fn rounded_area(a: f64, b: f64, r: f64) -> f64 {
    a * b - (4.0 - PI) * r * r
}

fn regular(sides: usize, radius: f64) -> Curve {
    let corner = |k: usize| {
        let (sin, cos) = (TAU * (k % sides) as f64 / sides as f64).sin_cos();
        [radius * cos, radius * sin, 0.0]
    };
    polyline(&(0..=sides).map(corner).collect::<Vec<_>>())
}

fn polar(count: usize, radius: impl Fn(f64) -> f64) -> Vec<Point3<f64>> {
    let point = |a: f64| p(radius(a) * a.cos(), radius(a) * a.sin(), 0.0);
    (0..count).map(|k| point(TAU * k as f64 / count as f64)).collect()
}

fn through(points: &[Point3<f64>]) -> Curve {
    Curve::interpolate(points, Interpolation::cubic().with_closed(true)).unwrap()
}

fn plan(curve: &Curve) -> NurbsCurve<2> {
    curve.mapped(|point| Point2::new(point.x, point.y)).unwrap()
}

/// The volume of a solid whose area is a quadratic, or a cubic, in the height.
fn prismoid(height: f64, area: impl Fn(f64) -> f64) -> f64 {
    height / 6.0 * (area(0.0) + 4.0 * area(0.5) + area(1.0))
}

/// The same shape with another start, direction, degree and set of knots.
fn redrawn(curve: &Curve, (seam, backwards): (f64, bool)) -> Curve {
    let (from, to) = curve.domain();
    let moved = curve.with_seam(from + (to - from) * seam).unwrap().with_domain(2.0, 5.0).unwrap();
    let moved = moved.elevated(1).unwrap().refined(&[2.0 + seam]).unwrap();
    if backwards { moved.reversed() } else { moved }
}

fn drawing() -> impl Strategy<Value = (f64, bool)> {
    (0.01..0.99, any::<bool>())
}

fn points(shell: &Shell) -> impl Iterator<Item = Point3<f64>> {
    let surfaces = shell.faces().iter().map(Face::surface);
    surfaces.flat_map(|surface| lattice(surface).into_iter().map(|(u, v)| surface.point(u, v)))
}

#[track_caller]
pub fn assert_symmetric(shell: &Shell, map: Affine3<f64>) {
    for point in points(shell) {
        let distance = shell.closest_point(map * point).unwrap().distance();
        assert!(distance < 1e-5, "the image of {point} is {distance} away");
    }
}

/// That the skin is one face, whose normal does not jump at a knot or at its seam.
#[track_caller]
pub fn assert_smooth(shell: &Shell) {
    let [face] = shell.faces() else { panic!("{} faces", shell.faces().len()) };
    let (surface, (from, to)) = (face.surface(), face.surface().domain(Direction::V));
    for (u, _) in surface.knots(Direction::U).breaks() {
        for v in [0.2, 0.5, 0.9].map(|share| from + (to - from) * share) {
            let [a, b] =
                [-1e-11, 1e-11].map(|by| surface.normal((u + by).rem_euclid(1.0), v).unwrap());
            assert!((a - b).norm() < 1e-5, "a crease of {} at ({u}, {v})", (a - b).norm());
        }
    }
}

fn ruled_loft(bottom: &Curve, top: &Curve, height: f64) -> Shell {
    loft([bottom.clone(), raised(top, height)], Loft::cubic()).unwrap()
}

#[test]
fn rounded_rectangles_of_unlike_proportions_do_not_twist() {
    let duct = ruled_loft(&rounded(60.0, 20.0, 3.0), &rounded(20.0, 60.0, 3.0), 40.0);
    assert_smooth(&duct);
    assert!((duct.capped().unwrap().volume().unwrap() - 58357.64).abs() < 0.005);
}

#[test]
fn a_duct_from_a_rounded_square_to_a_circle_takes_an_even_wall() -> Result<(), SurfaceError> {
    let duct = ruled_loft(&rounded(40.0, 40.0, 8.0), &circle([0.0; 3], 15.0), 40.0);
    assert_smooth(&duct);
    assert_symmetric(&duct, Axis::X.reflection());
    assert_symmetric(&duct, Axis::Z.rotation(FRAC_PI_2));
    assert_volume(&thicken(&duct, -0.01, 1e-3)?, 0.01 * duct.area(), 1e-3);
    Ok(())
}

#[test]
fn a_square_and_a_triangle_keep_their_mirror_and_their_common_corners() {
    let triangle =
        polyline(&[[10.0, -10.0, 0.0], [0.0, 10.0, 0.0], [-10.0, -10.0, 0.0], [10.0, -10.0, 0.0]]);
    let skin = ruled_loft(&square(10.0, 0.0), &triangle, 30.0);
    assert_symmetric(&skin, Axis::X.reflection());
    assert_eq!(skin.faces().len(), 5);
}

#[test]
fn no_side_is_taken_between_equal_twists() {
    let turned = |curve: &Curve, angle| curve.rotated(Axis::Z, angle).unwrap();
    let (slot, tile, wedge) = (rounded(60.0, 20.0, 10.0), regular(4, 20.0), regular(3, 20.0));
    let flower = through(&polar(40, |a| 20.0 + 3.0 * (5.0 * a).cos()));
    for (section, angle) in [(&slot, FRAC_PI_2), (&tile, PI / 4.0), (&wedge, PI), (&flower, PI)] {
        assert_symmetric(&ruled_loft(section, &turned(section, angle), 30.0), Axis::Y.reflection());
    }
    assert_smooth(&ruled_loft(&slot, &turned(&slot, FRAC_PI_2), 30.0));
}

#[test]
fn an_outline_and_its_offset_make_steiners_volume() -> Result<(), SurfaceError> {
    let ellipse = Curve::ellipse(Point3::origin(), Vector3::x() * 30.0, Vector3::y() * 10.0)?;
    let bean = through(&polar(11, |a| 20.0 + 4.0 * (2.0 * a).cos() + 2.0 * (3.0 * a).sin()));
    for outline in
        [rounded(60.0, 20.0, 3.0), rounded(60.0, 20.0, 10.0), ellipse, bean, regular(5, 20.0)]
    {
        let offset = plan(&outline).offset(-4.0, 1e-5)?.to_3d();
        let area = |t: f64| plan(&outline).area() + outline.length() * 4.0 * t + PI * 16.0 * t * t;
        assert_volume(&ruled_loft(&outline, &offset, 10.0).capped()?, prismoid(10.0, area), 2e-6);
        assert_volume(&ruled_loft(&offset, &outline, 10.0).capped()?, prismoid(10.0, area), 2e-6);
    }
    Ok(())
}

#[test]
fn a_sharp_tail_meets_a_blunt_one() -> Result<(), SurfaceError> {
    let sharp =
        polyline(&[[9.0, 0.0, 0.0], [2.0, 1.0, 0.0], [0.0; 3], [2.0, -1.0, 0.0], [9.0, 0.0, 0.0]]);
    let blunt = [
        [9.0, 0.02, 0.0],
        [2.0, 1.0, 0.0],
        [0.0; 3],
        [2.0, -1.0, 0.0],
        [9.0, -0.02, 0.0],
        [9.0, 0.02, 0.0],
    ];
    assert_volume(&ruled_loft(&sharp, &polyline(&blunt), 1.0).capped()?, 2.0 + 7.0 * 1.01, 1e-10);
    Ok(())
}

#[test]
fn open_sections_are_matched_by_length_however_they_are_drawn() -> Result<(), SurfaceError> {
    let arch =
        Curve::elliptical_arc(p(0.0, 0.0, 9.0), Vector3::x() * 5.0, Vector3::y() * 3.0, 0.0, PI)?;
    let (start, rest) = arch.split(0.2)?;
    let uneven = Curve::join(&[start.with_domain(0.0, 7.0)?, rest], 1e-9)?;
    let eave = polyline(&[[5.0, 0.0, 0.0], [4.0, 0.0, 0.0], [-5.0, 0.0, 0.0]]);
    let sheet = loft([&eave, &uneven], Loft::cubic())?;
    assert_symmetric(&sheet, Axis::X.reflection());
    assert!((sheet.area() / loft([&eave, &arch], Loft::cubic())?.area() - 1.0).abs() < 1e-8);
    Ok(())
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn rounded_rectangles_and_slots_make_prismoids(
        sides in prop::array::uniform4(10.0..60.0_f64),
        rounds in prop::array::uniform2(0.05..0.45_f64),
        slots in any::<bool>(),
        drawings in prop::array::uniform2(drawing()),
    ) {
        let [a, b] = [0, 1].map(|k| match (sides[2 * k], sides[2 * k + 1]) {
            (x, y) if slots => [x + y, y, y / 2.0],
            (x, y) => [x, y, rounds[k] * x.min(y)],
        });
        let [bottom, top] = [(a, 0), (b, 1)].map(|([x, y, r], k)| redrawn(&rounded(x, y, r), drawings[k]));
        let duct = ruled_loft(&bottom, &top, 40.0);
        let at = |k: usize, t: f64| a[k] + (b[k] - a[k]) * t;
        assert_smooth(&duct);
        assert_volume(&duct.capped().unwrap(), prismoid(40.0, |t| rounded_area(at(0, t), at(1, t), at(2, t))), 1e-8);
    }

    #[test]
    fn ellipses_make_prismoids(axes in prop::array::uniform4(2.0..20.0_f64), drawings in prop::array::uniform2(drawing())) {
        let [bottom, top] = [0, 1].map(|k| {
            let (x, y) = (Vector3::x() * axes[2 * k], Vector3::y() * axes[2 * k + 1]);
            redrawn(&Curve::ellipse(Point3::origin(), x, y).unwrap(), drawings[k])
        });
        let at = |k: usize, t: f64| axes[k] + (axes[k + 2] - axes[k]) * t;
        assert_volume(&ruled_loft(&bottom, &top, 9.0).capped().unwrap(), prismoid(9.0, |t| PI * at(0, t) * at(1, t)), 1e-7);
    }

    #[test]
    fn a_twisted_star_keeps_its_lobes(
        lobes in 3..9_usize,
        twist in -0.3..0.3_f64,
        pointed in any::<bool>(),
        drawing in drawing(),
    ) {
        let radius = |a: f64| 20.0 + 4.0 * (lobes as f64 * a).cos();
        let corners = polar(2 * lobes, radius);
        let star = match pointed {
            true => Curve::polyline(&[&corners[..], &corners[..1]].concat()).unwrap(),
            false => through(&polar(6 * lobes, radius)),
        };
        let twist = twist * TAU / lobes as f64;
        let skin = ruled_loft(&star, &redrawn(&star.rotated(Axis::Z, twist).unwrap(), drawing), 30.0);
        // Halfway up, each point is in the middle of a chord of its circle.
        let area = |t: f64| plan(&star).area() * (1.0 - 4.0 * t * (1.0 - t) * (twist / 2.0).sin().powi(2));
        assert_volume(&skin.capped().unwrap(), prismoid(30.0, area), 1e-7);
    }

    #[test]
    fn a_shared_symmetry_is_kept_however_the_sections_are_drawn(
        shapes in prop::collection::vec((0..5_usize, 10.0..30.0_f64, 10.0..30.0_f64, drawing()), 2..4),
    ) {
        let section = |k: usize| {
            let (kind, a, b, _) = shapes[k];
            let shape = match kind {
                0 => circle([0.0; 3], a),
                1 => rounded(2.0 * a, 2.0 * b, 5.0),
                2 => through(&polar(8, |angle| a + b / 10.0 * (2.0 * angle).cos())),
                _ => regular(2 * kind - 2, 1.0).stretched(Vector3::new(a, b, 1.0)).unwrap(),
            };
            raised(&shape, 40.0 * k as f64)
        };
        let sections: Vec<_> = (0..shapes.len()).map(section).collect();
        let skin = loft(sections.iter().zip(&shapes).map(|(curve, shape)| redrawn(curve, shape.3)), Loft::cubic()).unwrap();
        assert_symmetric(&skin, Axis::X.reflection());
        assert_symmetric(&skin, Axis::Z.rotation(PI));
        sections.iter().for_each(|section| assert_holds(&skin, section, 1e-6));
        if shapes.iter().all(|shape| shape.0 < 3) {
            assert_smooth(&skin);
        }
        let plain = loft(&sections, Loft::cubic()).unwrap().capped().unwrap();
        assert_volume(&skin.capped().unwrap(), plain.volume().unwrap(), 1e-6);
    }

    #[test]
    fn free_forms_give_one_skin_however_they_are_drawn(
        radii in prop::array::uniform2(prop::collection::vec(14.0..20.0_f64, 5..8)),
        drawings in prop::array::uniform2(drawing()),
    ) {
        let [bottom, top] = radii.each_ref().map(|radii| {
            let points = polar(radii.len(), |_| 1.0).into_iter().zip(radii).map(|(point, &radius)| point * radius);
            Curve::periodic(3, &points.collect::<Vec<_>>()).unwrap()
        });
        let skin = ruled_loft(&redrawn(&bottom, drawings[0]), &redrawn(&top, drawings[1]), 20.0);
        assert_smooth(&skin);
        let plain = ruled_loft(&bottom, &top, 20.0).capped().unwrap();
        assert_volume(&skin.capped().unwrap(), plain.volume().unwrap(), 1e-7);
    }
}
