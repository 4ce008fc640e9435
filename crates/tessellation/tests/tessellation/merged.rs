//! Nets whose control points were merged where they lay close, as some exporters do. Their sides
//! rest for whole spans, halt in corners, and enclose bands with no area.

use batten_curves::KnotVector;
use batten_surfaces::{Direction, NurbsSurface, Shell};
use batten_tessellation::{TessellationError, Tolerance, tessellate};
use nalgebra::Point3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::oracle::border_loops;
use crate::shapes::p;

/// Cubic Bézier spans of unit width along u, ruled from one row to the other.
fn between(rows: [&[Point3<f64>]; 2]) -> NurbsSurface {
    let spans = rows[0].len() / 3;
    let inner = (0..=spans).flat_map(|knot| [knot as f64; 3]);
    let knots = [0.0].into_iter().chain(inner).chain([spans as f64]).collect();
    let (u, v) = (KnotVector::new(3, knots).unwrap(), KnotVector::bezier(1).unwrap());
    NurbsSurface::new(u, v, rows.concat()).unwrap()
}

#[test]
fn a_face_is_cut_where_its_net_rests_turns_or_narrows_to_a_curve() {
    let row = |xs: [f64; 7], y: f64| xs.map(|x| p(x, y, 0.0));
    let even = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
    let [apex, b, c] = [p(0.0, 0.0, 0.0), p(1.0, 4.0, 0.0), p(3.0, 8.0, 0.0)];
    let mut bump = row(even, 0.0);
    bump[5].y = 4.0;
    for (rows, area) in [
        ([row([3.0, 3.0, 3.0, 3.0, 3.0, 5.0, 5.0], 0.0), row(even, 1.0)], 4.0),
        ([[apex, b, b, b, b, c, c], [apex; 7]], 2.0),
        ([row(even, 0.0), bump], 3.0),
    ] {
        let surface = between([&rows[0], &rows[1]]);
        assert_eq!(surface.creases(Direction::U, 1e-6, 1e-6), [1.0]);
        let mesh = tessellate(&Shell::sew([surface]).unwrap(), Tolerance::distance(1e-3)).unwrap();
        assert_eq!(border_loops(&mesh), 1);
        assert!((mesh.area() - area).abs() < 0.01, "{} for {area}", mesh.area());
    }
}

/// Moves each point onto the first within `reach` of it.
fn merge(points: &mut [Point3<f64>], reach: f64) {
    for k in 0..points.len() {
        points[k] = *points[..=k].iter().find(|it| (*it - points[k]).norm() < reach).unwrap();
    }
}

/// The skins and end caps of a tapered wing. If they are merged `apart`, they no longer quite meet.
fn wing(spans: usize, height: f64, taper: f64, reach: f64, apart: bool) -> Vec<NurbsSurface> {
    let count = 3 * spans + 1;
    let row = |(is_tip, side): (bool, f64)| {
        let (scale, y) = if is_tip { (taper, 20.0) } else { (1.0, 0.0) };
        let shares = (0..count).map(move |k| k as f64 / (count - 1) as f64);
        shares.map(move |t| p(10.0 * scale * t * t, y, side * scale * height * t * (1.0 - t * t)))
    };
    let ring = [(false, 0.0), (false, 1.0), (true, 1.0), (true, 0.0), (true, -1.0), (false, -1.0)];
    let mut points: Vec<_> = ring.into_iter().flat_map(row).collect();
    if !apart {
        merge(&mut points, reach);
    }
    let face = |k: usize| {
        let mut net = [k, (k + 1) % 6].map(|k| &points[k * count..][..count]).concat();
        merge(&mut net, reach);
        between([&net[..count], &net[count..]])
    };
    (0..6).map(face).collect()
}

proptest! {
    #![proptest_config(Config { cases: 128, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn a_wing_with_merged_points_has_no_hole(
        spans in 4..16usize, height in 1.0..4.0, taper in 0.3..1.0, reach in 0.02..0.2f64,
        apart in any::<bool>(), power in -2.5..-0.5f64,
    ) {
        let faces = wing(spans, height, taper, reach, apart);
        let shell = Shell::sew_within(faces, if apart { 2.0 * reach } else { 1e-6 }).unwrap();
        prop_assume!(shell.is_closed());
        let tolerance = 10f64.powf(power);
        match tessellate(&shell, Tolerance::distance(tolerance)) {
            Err(TessellationError::Degenerate { .. }) if apart => {}
            result => {
                let mesh = result.unwrap();
                prop_assert_eq!(mesh.check().border_edges().len(), 0);
                let slack = (tolerance + shell.widest_gap()) * mesh.area();
                prop_assert!((mesh.volume() - shell.volume().unwrap()).abs() < slack);
            }
        }
    }
}
