//! Operations that make shells from curves and dimensions.

use std::sync::Arc;

use batten_solids::union;
use batten_surfaces::{
    Axis, Face, Loft, LoftTangent, Section, Shell, SurfaceError, Sweep, SweepFrame, cone, cuboid,
    cylinder, extrude, frustum, helix, revolve, revolve_by, sphere, torus,
};
use nalgebra::{Point3, Vector3};
use rhai::Dynamic;

use super::curves::tolerance_for;
use super::default_tolerance;
use crate::binding::{Argument, Call, Library, Options, choice, expected};
use crate::fault::Result;
use crate::shape::{Curve, Shape, Shapes};

/// Calls an operation with either kind of profile. Several faces give the union of their solids.
macro_rules! either {
    ($($operation:ident).+($profile:expr, $($argument:expr),*)) => {
        match $profile {
            Profile::Curve(curve) => $($operation).+(&*curve, $($argument),*).map_err(Into::into),
            Profile::Faces(faces) => united(faces.iter().map(|face| $($operation).+(face, $($argument),*))),
        }
    };
}

fn united(solids: impl Iterator<Item = Result<Shell, SurfaceError>>) -> Result<Shell> {
    let mut solids = solids.collect::<Result<Vec<_>, _>>()?;
    Ok(if solids.len() == 1 { solids.remove(0) } else { union(&solids)? })
}

pub(super) fn add(library: &mut Library) {
    library.add("sphere(radius)", sphere);
    library.add("cylinder(radius, height)", cylinder);
    library.add("cone(radius, height)", cone);
    library.add("frustum(bottom_radius, top_radius, height)", frustum);
    library.add("torus(major_radius, minor_radius)", torus);
    library.add("cuboid(size)", cuboid);

    library.add("extrude(profile, offset)", |profile: Profile, offset: Vector3<f64>| {
        either!(extrude(profile, offset))
    });
    library.add("revolve(profile, axis)", |profile: Profile, axis: Axis| {
        either!(revolve(profile, axis))
    });
    library.add("revolve_by(profile, axis, angle)", |profile: Profile, axis: Axis, angle: f64| {
        either!(revolve_by(profile, axis, angle))
    });
    library.add(
        "loft(sections, #{degree, closed, aligned, parameters, knots, start_tangent, end_tangent, \
         guides})",
        lofted,
    );
    library.add("sweep(profile, path, #{tolerance, frame, scale, twist, in_place})", swept);
    library.add(
        "fill(sides, #{tangent_to, tolerance})",
        |call: &Call, sides: Vec<Curve>, options: Options| -> Result<_> {
            let neighbours = options
                .get::<Shapes>("tangent_to")?
                .map_or(Ok(Vec::new()), Shapes::each::<Arc<Shell>>)?;
            let tolerance = options.get("tolerance")?.unwrap_or_else(|| tolerance_for(&sides));
            Ok(call.modeller().fill(
                &sides,
                &neighbours.iter().map(Arc::as_ref).collect::<Vec<_>>(),
                tolerance,
            )?)
        },
    );
    library.add(
        "helix(radius, pitch, turns, tolerance?)",
        |radius: f64, pitch: f64, turns: f64, tolerance: Option<f64>| {
            helix(radius, pitch, turns, tolerance.unwrap_or(default_tolerance(radius)))
        },
    );
    library.add(
        "thicken(shell, thickness, tolerance?)",
        |call: &Call, shell: Arc<Shell>, thickness: f64, tolerance: Option<f64>| {
            let [low, high] = shell.control_bounds();
            let tolerance = tolerance.unwrap_or(default_tolerance((high - low).norm()));
            call.modeller().thicken(&shell, thickness, tolerance)
        },
    );
}

fn lofted(call: &Call, sections: Vec<Section>, options: Options) -> Result<Shell> {
    let how = options.get("degree")?.map_or_else(Loft::cubic, Loft::degree);
    let how = options.apply("closed", how, Loft::with_closed)?;
    let how = options.apply("aligned", how, Loft::with_aligned)?;
    let how = options.apply("parameters", how, Loft::with_parameters)?;
    let how = options.apply("knots", how, Loft::with_knot_placement)?;
    let how = options.apply::<_, LoftTangent>("start_tangent", how, Loft::with_start_tangent)?;
    let how = options.apply::<_, LoftTangent>("end_tangent", how, Loft::with_end_tangent)?;
    let how = options.apply::<_, Vec<Curve>>("guides", how, Loft::with_guides)?;
    Ok(call.modeller().loft(sections, how)?)
}

fn swept(call: &Call, profile: Profile, path: Arc<Curve>, options: Options) -> Result<Shell> {
    let how = Sweep::tolerance(options.get("tolerance")?.unwrap_or(tolerance_for([&*path])));
    let how = options.apply("frame", how, Sweep::with_frame)?;
    let how = options.apply("scale", how, |how, factors: Vec<f64>| how.with_scale(factors))?;
    let how = options.apply("twist", how, |how, angle| how.with_twist(call.angle(angle)))?;
    let how = options.apply("in_place", how, Sweep::with_in_place)?;
    let modeller = call.modeller();
    either!(modeller.sweep(profile, &path, how.clone()))
}

enum Profile {
    Curve(Arc<Curve>),
    Faces(Vec<Face>),
}

impl Argument for Profile {
    fn from_value(value: &Dynamic) -> Result<Self> {
        (Arc::from_value(value).map(Self::Curve))
            .or_else(|_| Shapes::from_value(value).and_then(faces).map(Self::Faces))
            .map_err(|_| expected("a curve or a planar face", value))
    }
}

/// The faces of some faces and of sheets, such as the Booleans of regions give.
pub(super) fn faces(shapes: Shapes) -> Result<Vec<Face>> {
    let of_shape = |shape: Shape| match shape {
        Shape::Shell(shell) if !shell.is_closed() => Ok(shell.faces().to_vec()),
        Shape::Model(model) if !model.parts().iter().any(|part| part.shell().is_closed()) => {
            Ok(model.parts().iter().flat_map(|part| part.shell().faces()).cloned().collect())
        }
        _ => Face::from_value(&Dynamic::from(shape)).map(|face| vec![face]),
    };
    Ok(shapes.0.into_iter().map(of_shape).collect::<Result<Vec<_>>>()?.concat())
}

impl Argument for Section {
    fn from_value(value: &Dynamic) -> Result<Self> {
        (Curve::from_value(value).map(Self::from))
            .or_else(|_| Point3::from_value(value).map(Self::from))
            .map_err(|_| expected("a curve or a point", value))
    }
}

impl Argument for LoftTangent {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if value.is_string() {
            return choice(value, "tangent", &[("normal", Self::Normal)]);
        }
        (Curve::from_value(value).map(Self::from))
            .or_else(|_| Vector3::from_value(value).map(Self::from))
            .map_err(|_| expected("a vector, \"normal\" or a curve", value))
    }
}

impl Argument for SweepFrame {
    fn from_value(value: &Dynamic) -> Result<Self> {
        if !value.is_string() {
            return Vector3::from_value(value).map(Self::Up);
        }
        let choices = [("rotation-minimising", Self::RotationMinimising), ("frenet", Self::Frenet)];
        choice(value, "frame", &choices)
    }
}
