//! Choosing a shell's faces and edges, and rounding, bevelling and hollowing it.

use std::sync::Arc;

use batten_curves::Bounds;
use batten_solids::SolidModeller;
use batten_surfaces::{Model, Shell};
use nalgebra::{Point3, Vector3};
use rhai::Dynamic;

use super::booleans::Painted;
use crate::binding::{Argument, Call, Callback, Library, named};
use crate::fault::{Result, fail};
use crate::language::Point;

pub(super) fn add(library: &mut Library) {
    library.add("bounds(shell)", |model: Arc<Model>| {
        let boxes = model.parts().iter().filter_map(|part| part.shell().bounds());
        Some(boxes.map(Bounds::from).collect::<Bounds<3>>())
            .filter(|it| !it.is_empty())
            .map(|it| it.corners())
    });
    library.add("edges(shell)", |shell: Arc<Shell>| {
        shell.edges().iter().map(|edge| edge.curve().clone()).collect::<Vec<_>>()
    });
    library.add("select_faces(shell, test)", |call: &Call, shell: Arc<Shell>, test: Dynamic| {
        match test.is_string() {
            true => Ok(shell.faces_of_kind(named(&test)?)),
            false => passing(call, &test, |test| shell.select_faces(test)),
        }
    });
    library.add("select_edges(shell, test)", |call: &Call, shell: Arc<Shell>, test: Dynamic| {
        match test.is_string() {
            true => Ok(shell.edges_of_kind(named(&test)?)),
            false => passing(call, &test, |test| shell.select_edges(test)),
        }
    });
    library.add(
        "fillet(shell, edges, radius)",
        |call: &Call, Painted(shell): Painted, edges: Dynamic, radius: f64| -> Result<_> {
            Ok(call.modeller().fillet(&shell, &some_edges(&edges)?, radius)?)
        },
    );
    library.add(
        "chamfer(shell, edges, distance)",
        |call: &Call, Painted(shell): Painted, edges: Dynamic, distance: f64| -> Result<_> {
            Ok(call.modeller().chamfer(&shell, &some_edges(&edges)?, distance)?)
        },
    );
    library.add(
        "hollow(shell, thickness, open_faces?)",
        |call: &Call,
         Painted(shell): Painted,
         thickness: f64,
         open: Option<Dynamic>|
         -> Result<_> {
            let open = open.as_ref().map_or(Ok(Vec::new()), indices)?;
            Ok(call.modeller().hollow(&shell, thickness, &open)?)
        },
    );
}

/// One index, or an array of them.
pub(super) fn indices(value: &Dynamic) -> Result<Vec<usize>> {
    if value.is_int() || value.is_float() {
        Ok(vec![usize::from_value(value)?])
    } else {
        Vec::from_value(value)
    }
}

fn some_edges(value: &Dynamic) -> Result<Vec<usize>> {
    let edges = indices(value).map_err(|fault| fault.within("`edges`"))?;
    if edges.is_empty() {
        fail!("no edge is chosen");
    }
    Ok(edges)
}

type Test<'a> = &'a mut dyn FnMut(Point3<f64>, Vector3<f64>) -> bool;

/// What `select` chooses by a script's function, unless that fails.
fn passing(
    call: &Call,
    test: &Dynamic,
    select: impl FnOnce(Test) -> Vec<usize>,
) -> Result<Vec<usize>> {
    let (test, mut last) =
        (Callback::from_value(test).map_err(|fault| fault.within("`test`"))?, Ok(false));
    let chosen = select(&mut |point, vector| {
        if last.is_ok() {
            last = call.back(&test, [Point(point.coords), Point(vector)]);
        }
        matches!(last, Ok(true))
    });
    last.map(|_| chosen)
}
