//! Writes OBJ's free-form curves and surfaces. Each knows its indices in advance, so many are
//! printed at once.

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::{Direction, Face};
use nalgebra::Point3;
use rayon::prelude::*;

use crate::error::Result;
use crate::print::{ITEMS_PER_BUFFER, Print, Sink, print_batches};
use crate::up::Up;

/// The numbers of `v`, `vp` and `curv2` statements so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub vertices: usize,
    plane_points: usize,
    plane_curves: usize,
}

/// A curve or a face.
pub(super) trait FreeForm: Sync {
    /// Adds the statements that [`print`](Self::print) makes.
    fn count(&self, counts: &mut Counts);

    fn print(&self, text: &mut Vec<u8>, before: Counts, up: Up);
}

pub(super) fn write_all(
    out: &mut Sink,
    shapes: &[impl FreeForm],
    counts: &mut Counts,
    up: Up,
) -> Result<()> {
    let vertices_before = counts.vertices;
    let count = |shape| {
        let before = *counts;
        FreeForm::count(shape, counts);
        before
    };
    let before: Vec<_> = shapes.iter().map(count).collect();
    let per_buffer = (ITEMS_PER_BUFFER * shapes.len()) / (counts.vertices - vertices_before + 1);
    Ok(print_batches(out, 0..shapes.len(), per_buffer.max(1), |text, i| {
        shapes[i].print(text, before[i], up);
    })?)
}

impl FreeForm for NurbsCurve<3> {
    fn count(&self, counts: &mut Counts) {
        counts.vertices += self.points().len();
    }

    fn print(&self, text: &mut Vec<u8>, before: Counts, up: Up) {
        vertices(text, self.points(), self.weights(), up);
        element(text, "curv", &[self.knots()], self.weights().is_some(), before.vertices);
        text.text("end\n");
    }
}

impl FreeForm for Face {
    fn count(&self, counts: &mut Counts) {
        counts.vertices += self.surface().points().len();
        for curve in self.loops().iter().flat_map(|ring| ring.curves()) {
            counts.plane_points += curve.points().len();
            counts.plane_curves += 1;
        }
    }

    fn print(&self, text: &mut Vec<u8>, mut before: Counts, up: Up) {
        // OBJ has no flag for the side that is out, but exchanging u and v turns a surface.
        let turned = self.is_reversed().then(|| self.surface().transposed());
        let mut loops = Vec::new();
        for (k, ring) in self.loops().iter().enumerate() {
            let backward = || ring.curves().iter().rev().map(NurbsCurve::reversed).collect();
            let backward: Option<Vec<_>> = turned.is_some().then(backward);
            loops.text(if k == 0 { "trim" } else { "hole" });
            for curve in backward.as_deref().unwrap_or(ring.curves()) {
                for (i, point) in curve.points().iter().enumerate() {
                    let point = if turned.is_some() { point.yx() } else { *point };
                    text.text("vp").numbers(point.coords.as_slice());
                    text.numbers(weight(curve.weights(), i)).text("\n");
                }
                let rational = curve.weights().is_some();
                element(text, "curv2", &[curve.knots()], rational, before.plane_points);
                text.text("end\n");
                before.plane_points += curve.points().len();
                before.plane_curves += 1;
                loops.numbers(&<[f64; 2]>::from(curve.domain()));
                loops.text(" ").integer(before.plane_curves);
            }
            loops.text("\n");
        }
        let surface = turned.as_ref().unwrap_or(self.surface());
        let knots = Direction::BOTH.map(|direction| surface.knots(direction));
        vertices(text, surface.points(), surface.weights(), up);
        element(text, "surf", &knots, surface.weights().is_some(), before.vertices);
        text.extend(loops);
        text.text("end\n");
    }
}

fn weight(weights: Option<&[f64]>, i: usize) -> &[f64] {
    weights.map_or(&[], |weights| &weights[i..=i])
}

/// One net may be all of a large file, so it too is printed in parallel.
fn vertices(text: &mut Vec<u8>, points: &[Point3<f64>], weights: Option<&[f64]>, up: Up) {
    let print = |mut text: Vec<u8>, (i, point)| {
        text.text("v").numbers(&up.point_to_file(point)).numbers(weight(weights, i)).text("\n");
        text
    };
    if points.len() <= ITEMS_PER_BUFFER {
        *text = points.iter().enumerate().fold(std::mem::take(text), print);
        return;
    }
    let points = points.par_iter().enumerate().with_min_len(ITEMS_PER_BUFFER);
    let pieces: Vec<_> = points.fold(Vec::new, print).collect();
    pieces.iter().for_each(|piece| text.extend_from_slice(piece));
}

/// Prints from `cstype` to the last `parm`, for control points that follow `before` others.
fn element(
    text: &mut Vec<u8>,
    keyword: &str,
    knots: &[&KnotVector],
    rational: bool,
    before: usize,
) {
    text.text(if rational { "cstype rat bspline\ndeg" } else { "cstype bspline\ndeg" });
    knots.iter().for_each(|knots| _ = text.text(" ").integer(knots.degree()));
    text.text("\n").text(keyword);
    if keyword != "curv2" {
        knots.iter().for_each(|knots| _ = text.numbers(&<[f64; 2]>::from(knots.domain())));
    }
    let points: usize = knots.iter().map(|knots| knots.point_count()).product();
    (1..=points).for_each(|i| _ = text.text(" ").integer(before + i));
    for (knots, statement) in knots.iter().zip(["\nparm u", "\nparm v"]) {
        text.text(statement).numbers(knots.knots());
    }
    text.text("\n");
}
