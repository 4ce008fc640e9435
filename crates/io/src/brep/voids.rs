//! Which closed shells are cavities in others.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::f64::consts::TAU;

use batten_mesh::Mesh;
use batten_surfaces::Shell;
use batten_tessellation::{Tolerance, tessellate};
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use super::Body;
use crate::error::Result;

/// Shells are compared as meshes that follow them to this share of their size.
const ACCURACY: f64 = 5e-4;
/// The number of points spread over a shell that must be inside another, besides its extremes.
const PROBES: usize = 64;

/// Makes each closed shell that lies in a solid one of its voids. A shell in a void is a solid
/// again, and shells that cross each other stay apart.
pub(super) fn nest(shells: Vec<Cow<Shell>>) -> Result<Vec<Body>> {
    let closed = shells.iter().enumerate().filter(|(_, shell)| shell.is_closed());
    let solids: Vec<_> = closed.map(|(index, shell)| Solid::new(index, shell)).collect();
    let mut holders = vec![Vec::new(); shells.len()];
    for inner in &solids {
        for outer in solids.iter().filter(|outer| outer.index != inner.index) {
            if outer.holds(inner)? {
                holders[inner.index].push(outer.index);
            }
        }
    }

    let mut outermost_first: Vec<_> = (0..shells.len()).collect();
    outermost_first.sort_by_key(|&shell| holders[shell].len());
    let mut bodies: Vec<_> =
        shells.into_iter().map(|shell| Some(Body { shell, voids: Vec::new() })).collect();
    for inner in outermost_first {
        let nearest = holders[inner].iter().max_by_key(|&&outer| holders[outer].len());
        if let Some(Ok([Some(outer), void])) = nearest.map(|&o| bodies.get_disjoint_mut([o, inner]))
        {
            outer.voids.extend(void.take().map(|body| body.shell));
        }
    }
    Ok(bodies.into_iter().flatten().collect())
}

/// A closed shell, which is meshed only if boxes cannot settle the question.
struct Solid<'a> {
    index: usize,
    shell: &'a Shell,
    bounds: [Point3<f64>; 2],
    mesh: OnceCell<Mesh>,
}

impl<'a> Solid<'a> {
    fn new(index: usize, shell: &'a Shell) -> Self {
        Self { index, shell, bounds: shell.control_bounds(), mesh: OnceCell::new() }
    }

    fn tolerance(&self) -> f64 {
        ACCURACY * (self.bounds[1] - self.bounds[0]).norm()
    }

    fn mesh(&self) -> Result<&Mesh> {
        if let Some(mesh) = self.mesh.get() {
            return Ok(mesh);
        }
        let mesh = tessellate(self.shell, Tolerance::distance(self.tolerance()))?;
        Ok(self.mesh.get_or_init(|| mesh))
    }

    fn holds(&self, inner: &Self) -> Result<bool> {
        let [low, high] = self.bounds;
        if !inner.shell.vertices().iter().all(|vertex| low < *vertex && *vertex < high) {
            return Ok(false);
        }
        let (outer, mesh) = (self.mesh()?, inner.mesh()?);
        // Behind a thin wall, a point of the inner shell may be outside the outer one's mesh.
        let probes = probes(mesh, self.tolerance().min(4.0 * inner.tolerance()));
        Ok(mesh.volume() < outer.volume() && probes.par_iter().all(|probe| encloses(outer, probe)))
    }
}

/// Points at this depth under the middles of triangles, the outermost ones among them.
fn probes(mesh: &Mesh, depth: f64) -> Vec<Point3<f64>> {
    let under = |(face, corners): (usize, &[u32])| {
        let sum: Vector3<f64> = corners.iter().map(|&i| mesh.positions()[i as usize].coords).sum();
        Some(Point3::from(sum / 3.0 - mesh.face_normal(face)? * depth))
    };
    let points: Vec<_> = mesh.faces().iter().enumerate().filter_map(under).collect();
    let extremes = (0..3).flat_map(|axis| {
        let order = move |a: &&Point3<f64>, b: &&Point3<f64>| a[axis].total_cmp(&b[axis]);
        [points.iter().min_by(order), points.iter().max_by(order)]
    });
    extremes.flatten().chain(points.iter().step_by(points.len() / PROBES + 1)).copied().collect()
}

/// Whether the triangles wind round a point, by the solid angles of Van Oosterom and Strackee.
fn encloses(mesh: &Mesh, point: &Point3<f64>) -> bool {
    let half_angle = |corners: &[u32]| {
        let [a, b, c] =
            [0, 1, 2].map(|i| (mesh.positions()[corners[i] as usize] - point).normalize());
        a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    mesh.faces().iter().map(half_angle).sum::<f64>() > TAU / 2.0
}
