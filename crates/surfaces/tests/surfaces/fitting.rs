//! Surfaces from functions, grids of points and networks of curves.

use std::f64::consts::{PI, TAU};

use batten_curves::{Interpolation, NurbsCurve, Parameters};
use batten_surfaces::Direction::{U, V};
use batten_surfaces::*;
use nalgebra::{Point3, Vector3};

use crate::{assert_holds, assert_volume, bezier, circle, p, polyline, refusal, unit_lattice};

const UNIT: (f64, f64) = (0.0, 1.0);

fn ball(u: f64, v: f64) -> Point3<f64> {
    let ((sin, cos), (radius, z)) = ((TAU * u).sin_cos(), (PI * v).sin_cos());
    p(radius * cos, radius * sin, -z)
}

fn grid([in_u, in_v]: [u32; 2], f: impl Fn(f64, f64) -> Point3<f64>) -> Vec<Vec<Point3<f64>>> {
    let shares = |count: u32| (0..=count).map(move |k| f64::from(k) / f64::from(count));
    shares(in_v).map(|v| shares(in_u).map(|u| f(u, v)).collect()).collect()
}

fn assert_follows(surface: &NurbsSurface, f: impl Fn(f64, f64) -> Point3<f64>, tolerance: f64) {
    let error =
        unit_lattice().map(|(u, v)| (surface.point(u, v) - f(u, v)).norm()).fold(0.0, f64::max);
    assert!(error <= tolerance, "{error} > {tolerance}");
}

#[test]
fn functions_are_followed_to_the_tolerance() -> Result<(), SurfaceError> {
    let functions: [fn(f64, f64) -> Point3<f64>; 5] = [
        ball,
        |u, v| p(u, v, (32.0 * PI * u).sin() * v / 9.0),
        |u, v| p(u, v, (-400.0 * ((u - 0.3).powi(2) + (v - 0.6).powi(2))).exp()),
        |u, v| p(u, v, (u - 0.37).abs()),
        |u, v| p(u, v, v.sqrt()),
    ];
    for f in functions {
        for tolerance in [1e-1, 1e-3, 1e-5] {
            assert_follows(&NurbsSurface::from_function(f, UNIT, UNIT, tolerance)?, f, tolerance);
        }
    }
    Ok(())
}

#[test]
fn closed_functions_close_smoothly() -> Result<(), SurfaceError> {
    let far = |u, v| ball(u, v) + Vector3::repeat(1e6);
    let surface = NurbsSurface::from_function(far, UNIT, UNIT, 1e-2)?;
    assert!((surface.normal(0.0, 0.3).unwrap() - surface.normal(1.0, 0.3).unwrap()).norm() < 1e-7);
    assert_volume(&Shell::sew([surface])?, 4.0 * PI / 3.0, 1e-2);
    let ring = |u: f64, v: f64| p((3.0 + v.cos()) * u.cos(), (3.0 + v.cos()) * u.sin(), v.sin());
    let ring = NurbsSurface::from_function(ring, (-PI, PI), (1.0, 1.0 + TAU), 1e-8)?;
    assert_volume(&Shell::sew([ring])?, 6.0 * PI * PI, 1e-8);
    Ok(())
}

#[test]
fn bad_functions_are_refused() {
    let fit = |f: fn(f64, f64) -> f64, tolerance| {
        NurbsSurface::from_function(|u, v| p(u, v, f(u, v)), UNIT, UNIT, tolerance)
    };
    refusal(fit(|u, _| (0.5 - u).sqrt(), 0.1), "no finite point");
    refusal(fit(|u, _| (u + 0.3).floor(), 0.01), "jumps there");
    refusal(fit(|u, v| u * v, 1e-20), "too fine");
    refusal(fit(|u, v| u * v, 0.0), "tolerance");
    refusal(NurbsSurface::from_function(ball, (1.0, 1.0), UNIT, 0.1), "range");
    refusal(
        NurbsSurface::try_from_function(|_, _| Err(SurfaceError::NoFaces), UNIT, UNIT, 0.1),
        "one face",
    );
}

#[test]
fn grid_fits_reproduce_a_bicubic() -> Result<(), SurfaceError> {
    let f = |u: f64, v: f64| p(u, v, u.powi(3) * v - 2.0 * u * v.powi(3));
    let even = || {
        GridFit::cubic()
            .with_parameters(U, Parameters::Uniform)
            .with_parameters(V, Parameters::Uniform)
    };
    assert_follows(&NurbsSurface::interpolate(&grid([6, 4], f), even())?, f, 1e-13);
    let fitted = NurbsSurface::approximate(&grid([20, 15], f), [6, 5], even())?;
    assert_eq!([U, V].map(|direction| fitted.knots(direction).point_count()), [6, 5]);
    assert_follows(&fitted, f, 1e-13);

    // Least squares averages out a ripple that interpolation would follow.
    let rippled = grid([60, 60], |u, v| {
        f(u, v) + Vector3::z() * 0.01 * (50.0 * PI * u).sin() * (50.0 * PI * v).sin()
    });
    assert_follows(&NurbsSurface::approximate(&rippled, [4, 4], even())?, f, 1e-3);
    Ok(())
}

#[test]
fn a_grid_may_close_and_have_poles() -> Result<(), SurfaceError> {
    let (rows, closed) = (grid([24, 16], ball), GridFit::cubic().with_closed(U, true));
    let through = Shell::sew([NurbsSurface::interpolate(&rows, closed.clone())?])?;
    assert!(through.closest_point(rows[5][7])?.distance() < 1e-12);
    assert_volume(&through, 4.0 * PI / 3.0, 1e-4);
    assert_volume(
        &Shell::sew([NurbsSurface::approximate(&rows, [12, 9], closed)?])?,
        4.0 * PI / 3.0,
        1e-3,
    );

    let ragged = [&rows[1][..], &rows[2][1..]];
    refusal(NurbsSurface::interpolate(&ragged, GridFit::cubic()), "row 1 has 24 points");
    refusal(NurbsSurface::interpolate(&rows[..0], GridFit::cubic()), "at least 2 rows");
    refusal(NurbsSurface::approximate(&rows, [99, 4], GridFit::cubic()), "at least 99");
    Ok(())
}

#[test]
fn a_bicubic_coons_patch_follows_its_formula() -> Result<(), SurfaceError> {
    let bottom = NurbsCurve::arc_through(p(0.0, 0.0, 0.0), p(0.5, 0.0, 0.3), p(1.0, 0.0, 0.0))?;
    let top = bezier(&[p(0.0, 1.0, 0.0), p(0.2, 1.0, 1.0), p(1.0, 1.0, 1.0)]);
    let left = polyline(&[[0.0; 3], [0.0, 1.0, 0.0]]);
    let right = bezier(&[p(1.0, 0.0, 0.0), p(1.3, 0.5, 0.0), p(1.0, 1.0, 1.0)]);
    let formula = |u: f64, v: f64| {
        let [a, b] = [u, v].map(|t| t * t * (3.0 - 2.0 * t));
        let corners =
            left.start().lerp(&right.start(), a).lerp(&left.end().lerp(&right.end(), a), b);
        bottom.point(u).lerp(&top.point(u), b) + (left.point(v).lerp(&right.point(v), a) - corners)
    };
    assert_follows(&bicubic_coons([&bottom, &right, &top, &left])?, formula, 1e-13);
    Ok(())
}

#[test]
fn a_gordon_surface_reproduces_what_is_cubic_one_way() -> Result<(), SurfaceError> {
    let f = |u: f64, v: f64| p(u, v, u.powi(5) * v.powi(3) + u * u * v.powi(5));
    let quintic = |f: &dyn Fn(f64) -> Point3<f64>| {
        let points: Vec<_> = (0..6).map(|k| f(f64::from(k) / 5.0)).collect();
        NurbsCurve::interpolate(
            &points,
            Interpolation::degree(5).with_parameters(Parameters::Uniform),
        )
        .unwrap()
    };
    let along_u = [0.0, 0.7, 0.2, 1.0].map(|v| quintic(&|u| f(u, v)));
    let mut along_v = [1.0, 0.4, 0.0, 0.5].map(|u| quintic(&|v| f(u, v)));
    along_v[1] = along_v[1].reversed();
    assert_follows(&gordon(&along_u, &along_v, 1e-9)?, f, 1e-9);
    refusal(gordon(&along_u, &along_u, 1e-9), "curve 1 along v do not cross");
    Ok(())
}

#[test]
fn a_network_may_be_closed_and_uneven_and_end_in_points() -> Result<(), SurfaceError> {
    let pole = |z: f64| polyline(&[[0.0, 0.0, z]; 2]);
    let rings = [
        pole(-1.0),
        circle([0.0, 0.0, -0.6], 0.8),
        circle([0.0, 0.0, 0.8], 0.6).reversed(),
        pole(1.0),
    ];
    let meridian = |a: f64| {
        NurbsCurve::arc_through(p(0.0, 0.0, -1.0), p(a.cos(), a.sin(), 0.0), p(0.0, 0.0, 1.0))
    };
    let meridians = [0.3, 1.4, 2.0, 3.5, 5.0].map(|angle| meridian(angle).unwrap());
    let skin = Shell::sew([gordon(&rings, &meridians, 1e-6)?])?;
    rings.iter().chain(&meridians).for_each(|curve| assert_holds(&skin, curve, 1e-6));
    assert_volume(&skin, 4.0 * PI / 3.0, 0.02);

    let line = |a: [f64; 2], b: [f64; 2]| polyline(&[[a[0], a[1], 0.0], [b[0], b[1], 0.0]]);
    let fan =
        [[0.0, 0.0], [0.02, 0.6], [0.9, 0.7], [1.0, 1.0]].map(|[a, b]| line([a, 0.0], [b, 1.0]));
    let sheet = gordon(&[line([-1.0, 0.0], [2.0, 0.0]), line([0.0, 1.0], [1.0, 1.0])], &fan, 1e-6)?;
    assert!((sheet.area() - 1.0).abs() < 1e-8);
    Ok(())
}
