use std::borrow::Cow;

use batten_curves::rounding::ROUNDING;
use nalgebra::{Point2, Point3};

use crate::Mesh;
use crate::error::Result;

impl Mesh {
    /// The mesh with each polygon of n corners cut into n − 2 triangles on the same vertices.
    ///
    /// Ears are clipped in the polygon's own plane, so concave polygons, and holes joined to the
    /// outline by a doubled edge, are covered exactly. A polygon that crosses itself still gets
    /// its triangles. The cost is n times the number of concave corners.
    pub fn triangulated(&self) -> Result<Self> {
        if self.faces.sides() == Some(3) {
            return Ok(self.clone());
        }
        let mut outline = Outline::default();
        self.refaced(|face, out| {
            let first = self.faces.range(face).start;
            outline.project(self, self.faces.face(face));
            outline.clip_ears(|ear| out.push(&ear.map(|i| (first + i) as u32)));
        })
    }

    /// The vertices of the triangles of [`triangulated`](Self::triangulated).
    pub(crate) fn triangle_corners(&self) -> Cow<'_, [u32]> {
        if self.faces.sides() == Some(3) {
            return self.faces.corners().into();
        }
        let (mut outline, mut corners) = (Outline::default(), Vec::new());
        for vertices in self.faces.iter() {
            outline.project(self, vertices);
            outline.clip_ears(|ear| corners.extend(ear.map(|i| vertices[i])));
        }
        corners.into()
    }
}

/// An anticlockwise polygon, with buffers that are reused from face to face.
#[derive(Default)]
struct Outline {
    points: Vec<Point2<f64>>,
    /// The corners before and after each corner that is left.
    links: Vec<[usize; 2]>,
    /// Only a corner that is not convex can lie inside an ear.
    concave: Vec<usize>,
}

impl Outline {
    /// Becomes a face of a mesh, as seen along the axis nearest to its normal.
    fn project(&mut self, mesh: &Mesh, vertices: &[u32]) {
        let normal = mesh.area_vector(vertices);
        let axis = normal.iamax();
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        let flat = |p: Point3<f64>| Point2::new(p[u], p[v] * normal[axis].signum());
        self.points.clear();
        self.points.extend(vertices.iter().map(|&v| flat(mesh.positions[v as usize])));
    }

    fn clip_ears(&mut self, mut emit: impl FnMut([usize; 3])) {
        let count = self.points.len();
        self.links.clear();
        self.links.extend((0..count).map(|i| [(i + count - 1) % count, (i + 1) % count]));
        self.concave = (0..count).filter(|&i| !self.is_convex(i)).collect();
        let mut start = 1;
        for left in (3..=count).rev() {
            let around =
                || std::iter::successors(Some(start), |&i| Some(self.links[i][1])).take(left);
            let tip = around().find(|&i| self.is_ear(i)).unwrap_or(start);
            let [before, after] = self.links[tip];
            emit([before, tip, after]);
            self.links[before][1] = after;
            self.links[after][0] = before;
            let mut concave = std::mem::take(&mut self.concave);
            concave.retain(|&i| i != tip && !self.is_convex(i));
            self.concave = concave;
            // Skipping a corner halves the outline on each round, which avoids fans of slivers.
            start = self.links[after][1];
        }
    }

    fn is_convex(&self, corner: usize) -> bool {
        let [before, after] = self.links[corner];
        turn(self.points[before], self.points[corner], self.points[after]) > 0.0
    }

    fn is_ear(&self, tip: usize) -> bool {
        let [before, after] = self.links[tip];
        let [a, b, c] = [before, tip, after].map(|i| self.points[i]);
        let blocks = |p| {
            ![a, b, c].contains(&p)
                && turn(a, b, p) >= 0.0
                && turn(b, c, p) >= 0.0
                && turn(c, a, p) >= 0.0
        };
        self.is_convex(tip) && !self.concave.iter().any(|&i| blocks(self.points[i]))
    }
}

/// Twice the signed area of a triangle, or 0 if its corners are in line to within rounding.
fn turn(a: Point2<f64>, b: Point2<f64>, c: Point2<f64>) -> f64 {
    let (ab, ac) = (b - a, c - a);
    let area = ab.perp(&ac);
    let rounding = ROUNDING * (ab.amax() + ac.amax()) * a.coords.amax().max(b.coords.amax());
    if area.abs() > rounding { area } else { 0.0 }
}
