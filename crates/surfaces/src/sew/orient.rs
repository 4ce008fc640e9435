//! Turning faces to agree with their neighbours, and outward.

use batten_curves::Bounds;
use nalgebra::Point3;
use rayon::prelude::*;

use super::BATCH;
use crate::measure::closest_on;
use crate::{Direction, Face, Shell};
use batten_curves::quadrature::gauss;

pub(super) fn orient(shell: &mut Shell) {
    let uses = shell.edge_uses();
    let mut reversed: Vec<Option<bool>> = vec![None; shell.faces.len()];
    let (mut solids, mut hollows) = (Vec::new(), Vec::new());
    let mut all_closed = true;
    for seed in 0..shell.faces.len() {
        if reversed[seed].is_some() {
            continue;
        }
        reversed[seed] = Some(shell.faces[seed].is_reversed());
        let (mut group, mut next, mut closed) = (vec![seed], 0, true);
        while let Some(&face) = group.get(next) {
            next += 1;
            for edge in shell.boundaries[face].iter().filter_map(|coedge| coedge.edge) {
                let [(a, along_a), (b, along_b)] = uses[edge][..] else {
                    closed = false;
                    continue;
                };
                let other = if a == face { b } else { a };
                let wanted = reversed[face]
                    .map(|own| own ^ (along_a.follows_edge() == along_b.follows_edge()));
                if reversed[other].is_none() {
                    reversed[other] = wanted;
                    group.push(other);
                }
                closed &= reversed[other] == wanted;
            }
        }
        let inward = closed && {
            let apex = shell.faces[seed].surface().points()[0];
            let volumes = group.par_iter().with_min_len(BATCH).map(|&face| {
                let volume = cone_volume(&shell.faces[face], &apex);
                if reversed[face] == Some(true) { -volume } else { volume }
            });
            volumes.collect::<Vec<_>>().iter().sum::<f64>() < 0.0
        };
        let as_given =
            group.iter().all(|&face| reversed[face] == Some(shell.faces[face].is_reversed()));
        for &face in &group {
            reversed[face] = reversed[face].map(|reversed| reversed ^ inward);
        }
        all_closed &= closed;
        if closed {
            if inward && as_given { &mut hollows } else { &mut solids }.push(group);
        }
    }
    shell.closed = all_closed;
    for (face, wanted) in shell.faces.iter_mut().zip(reversed) {
        face.reversed = wanted == Some(true);
    }
    if !hollows.is_empty() {
        keep_cavities(shell, &solids, &hollows);
    }
}

/// Turns back those groups that were given facing inward and lie in a solid.
fn keep_cavities(shell: &mut Shell, solids: &[Vec<usize>], hollows: &[Vec<usize>]) {
    let faces =
        |group: &[usize]| -> Vec<&Face> { group.iter().map(|&face| &shell.faces[face]).collect() };
    let boxes: Vec<_> = solids
        .iter()
        .map(|solid| {
            Bounds::of(faces(solid).into_iter().flat_map(|face| face.surface().points())).corners()
        })
        .collect();
    let is_cavity = |hollow: &&Vec<usize>| {
        let point = shell.vertices[shell.boundaries[hollow[0]][0].vertices[0]];
        let mut around =
            solids.iter().zip(&boxes).filter(|(_, [low, high])| *low <= point && point <= *high);
        around.any(|(solid, _)| is_behind(&faces(solid), point))
    };
    let cavities: Vec<_> = hollows.par_iter().filter(is_cavity).collect();
    cavities.into_iter().flatten().for_each(|&face| shell.faces[face].reversed ^= true);
}

/// Whether a point lies on the inner side of the nearest of some faces.
fn is_behind(faces: &[&Face], point: Point3<f64>) -> bool {
    closest_on(faces, point).is_ok_and(|nearest| {
        let (face, (u, v)) = (faces[nearest.face()], nearest.parameters());
        let height = face
            .surface()
            .normal(u, v)
            .map_or(0.0, |normal| normal.dot(&(point - nearest.point())));
        if face.is_reversed() { height > 0.0 } else { height < 0.0 }
    })
}

/// The signed volume of the cone from `apex` to the face, well enough to tell inside from outside.
fn cone_volume(face: &Face, apex: &Point3<f64>) -> f64 {
    let surface = face.surface();
    if !face.loops().is_empty() {
        let [low, high] = surface.control_bounds();
        let size = (high - low).norm();
        let tolerance = surface.noise * size * (size + (low - apex).norm());
        return face.integrate(tolerance, |u, v| {
            let partials = surface.partials(u, v, 1);
            (partials.at(0, 0) - apex.coords).dot(&partials.at(1, 0).cross(&partials.at(0, 1)))
                / 3.0
        });
    }
    let [(us, weights_u), (vs, weights_v)] = Direction::BOTH.map(|direction| {
        let pieces = surface.degree(direction).div_ceil(3);
        let (low, high) = surface.domain(direction);
        let mut nodes: (Vec<f64>, Vec<f64>) = Default::default();
        for pair in surface.knots(direction).breaks().windows(2) {
            let half = (pair[1].0 - pair[0].0) / (2 * pieces) as f64;
            for middle in (0..pieces).map(|k| pair[0].0 + half * (2 * k + 1) as f64) {
                nodes.extend(
                    gauss(middle - half, middle + half)
                        .map(|(t, weight)| (t, weight / (high - low))),
                );
            }
        }
        nodes
    });
    let (grid, mut volume) = (surface.grid(&us), 0.0);
    for (&v, weight) in vs.iter().zip(weights_v) {
        grid.frames(v, |i, point, [du, dv]| {
            volume += weight * weights_u[i] * (point - apex).dot(&du.cross(&dv))
        });
    }
    volume / 3.0
}
