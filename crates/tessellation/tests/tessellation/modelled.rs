//! Every modelling operation gives solids whose meshes are closed and outward.

use std::f64::consts::{PI, TAU};

use batten_curves::{Interpolation, NurbsCurve};
use batten_surfaces::*;
use batten_tessellation::{Tolerance, tessellate};
use nalgebra::{Point3, Vector3};

use crate::shapes::p;

fn solids() -> Result<Vec<(&'static str, Shell)>, SurfaceError> {
    let polyline = |points: &[[f64; 3]]| {
        NurbsCurve::polyline(&points.iter().map(|&at| at.into()).collect::<Vec<_>>())
    };
    let square = |a: f64, z| polyline(&[[a, a, z], [-a, a, z], [-a, -a, z], [a, -a, z], [a, a, z]]);
    let circle = |radius, z| NurbsCurve::circle(p(0.0, 0.0, z), radius);
    let washer = Face::planar(&square(0.3, 0.0)?, &[circle(0.2, 0.0)?])?;
    let can = polyline(&[[0.0; 3], [1.0, 0.0, 0.0], [1.0, 0.0, 2.0], [0.0, 0.0, 2.0], [0.0; 3]])?;
    let outline =
        [p(0.0, 0.0, 0.0), p(1.0, 0.0, 0.4), p(1.3, 0.0, 1.5), p(0.7, 0.0, 3.0), p(1.0, 0.0, 4.0)];
    let outline = NurbsCurve::interpolate(
        &outline,
        Interpolation::cubic().with_start_tangent(Vector3::x() * 5.0),
    )?;
    let wobble = [
        p(2.0, 0.0, 0.0),
        p(0.0, 2.0, 1.0),
        p(-2.0, 0.5, 0.0),
        p(-1.0, -2.0, 0.7),
        p(1.0, -2.0, -0.5),
    ];
    let wobble = NurbsCurve::interpolate(&wobble, Interpolation::cubic().with_closed(true))?;
    let elbow = polyline(&[[0.0; 3], [2.0, 0.0, 0.0], [2.0, 2.0, 0.0], [3.0, 2.0, 2.0]])?;
    let spire =
        [Section::from(square(1.0, 0.0)?), circle(1.0, 1.0)?.into(), p(0.0, 0.0, 3.0).into()];
    let pebble = |u: f64, v: f64| {
        Point3::from(Vector3::new(v.sin() * u.cos(), 2.0 * v.sin() * u.sin(), v.cos()))
    };
    let options = || Sweep::tolerance(1e-4);
    Ok(vec![
        ("sphere", sphere(1.0)?),
        ("torus", torus(2.0, 0.5)?),
        ("cone", cone(1.0, 2.0)?),
        ("cuboid", cuboid(Vector3::new(1.0, 2.0, 3.0))?),
        ("washer", extrude(&washer, Vector3::new(0.1, 0.0, 0.5))?),
        ("can", revolve(&can, Axis::Z)?),
        ("wedge", revolve_by(&Face::planar(&can, &[])?, Axis::Z, 4.0)?),
        ("vase", thicken(&revolve(&outline, Axis::Z)?, -0.1, 1e-4)?),
        ("spire", loft(spire, Loft::cubic())?.capped()?),
        ("duct", sweep(&washer, &elbow, options())?),
        ("hollow ring", sweep(&washer, &wobble, options().with_twist(PI / 2.0))?),
        (
            "horn",
            sweep(
                &circle(0.3, 0.0)?,
                &helix(1.0, 1.0, 1.5, 1e-4)?,
                options().with_scale([1.0, 0.0]),
            )?
            .capped()?,
        ),
        (
            "pebble",
            Shell::sew([NurbsSurface::from_function(pebble, (0.0, TAU), (0.0, PI), 1e-4)?])?,
        ),
    ])
}

#[test]
fn modelled_solids_mesh_closed_at_any_scale_and_place() -> Result<(), SurfaceError> {
    let askew = Axis::new(p(3e4, -1e4, 2e4), Vector3::new(1.0, 2.0, 3.0))?;
    for (name, solid) in solids()? {
        let (volume, area) = (solid.volume()?, solid.area());
        for (solid, scale) in [(solid.mirrored(askew)?.scaled(1e-7)?, 1e-7), (solid, 1.0_f64)] {
            let mesh = tessellate(&solid, Tolerance::distance(0.005 * scale)).expect(name);
            let report = mesh.check();
            assert!(report.is_closed() && report.degenerate_faces().is_empty(), "{name} × {scale}");
            assert!(
                (mesh.volume() / scale.powi(3) - volume).abs() <= 0.005 * area,
                "{name} × {scale}"
            );
        }
    }
    Ok(())
}
