//! Outlines, regions and lettering.

use std::sync::Arc;

use batten_io::Font;
use batten_surfaces::{Face, offset_regions, onto_plane, polygon, rectangle, regions, slot};
use nalgebra::{Point3, Vector3};

use super::default_tolerance;
use super::modelling::faces;
use crate::binding::{Call, Library, Options};
use crate::fault::Result;
use crate::shape::{Curve, Shape, Shapes};

pub(super) fn add(library: &mut Library) {
    library.add(
        "rectangle(width, height, radius?)",
        |width: f64, height: f64, radius: Option<f64>| {
            rectangle(width, height, radius.unwrap_or(0.0))
        },
    );
    library.add("polygon(sides, radius)", polygon);
    library.add("slot(length, radius)", slot);
    library.add("rounded(curve, radius)", |curve: Arc<Curve>, radius: f64| curve.rounded(radius));
    library.add(
        "onto_plane(curve, origin, normal)",
        |curve: Arc<Curve>, origin: Point3<f64>, normal: Vector3<f64>| {
            onto_plane(&curve, origin, normal)
        },
    );
    library.add("regions(shapes)", enclosed);
    library.add(
        "offset_regions(shapes, distance, tolerance?)",
        |shapes: Shapes, distance: f64, tolerance: Option<f64>| -> Result<_> {
            let faces = enclosed(shapes)?;
            let sizes = faces
                .iter()
                .map(|face| face.surface().control_bounds())
                .map(|[low, high]| (high - low).norm());
            let tolerance =
                tolerance.unwrap_or_else(|| default_tolerance(sizes.fold(0.0, f64::max)));
            Ok(offset_regions(&faces, distance, tolerance)?)
        },
    );
    library.add(
        "text(string, size, #{font})",
        |call: &Call, string: String, size: f64, options: Options| -> Result<_> {
            let path =
                options.get::<String>("font")?.map(|name| call.session.open(call.script(), &name));
            let font = path.transpose()?.map(Font::read).transpose()?;
            Ok(font.unwrap_or_default().text(&string, size)?)
        },
    );
}

/// The faces among some shapes, and those that the curves among them enclose.
fn enclosed(Shapes(shapes): Shapes) -> Result<Vec<Face>> {
    let (curves, others) = shapes.into_iter().partition(|shape| matches!(shape, Shape::Curve(_)));
    Ok([faces(Shapes(others))?, regions(&Shapes(curves).each()?)?].concat())
}
