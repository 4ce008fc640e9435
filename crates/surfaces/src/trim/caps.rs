//! Closing a shell's planar borders.

use batten_curves::NurbsCurve;

use super::TrimLoop;
use super::planar::Plane;
use crate::{Face, Shell, SurfaceError};

/// The share of the sewing tolerance by which a border may leave its plane and still sew to a cap.
const FLATNESS: f64 = 0.5;
/// Borders of more edges than this are not searched for a fold, which takes cubic time.
const MOST_FOLDED_EDGES: usize = 256;

/// Free edges end to end.
type Border = Vec<NurbsCurve<3>>;

impl Shell {
    /// The shell with flat faces over its planar borders.
    ///
    /// A border inside another in the same plane is a hole in that one's cap, as on a pipe. A
    /// border that folds once, as on a wedge of a ball, gets a cap on each side of the fold. Other
    /// borders stay open, and it is an error if all do. A closed shell comes back as it is.
    pub fn capped(&self) -> Result<Self, SurfaceError> {
        let borders = self.borders();
        if borders.is_empty() {
            return Ok(self.clone());
        }
        let (count, slack) = (borders.len(), FLATNESS * self.tolerance);
        let mut planes: Vec<(Plane, Vec<TrimLoop>)> = Vec::new();
        for (plane, border) in borders.into_iter().flat_map(|border| flat_parts(border, slack)) {
            match planes.iter_mut().find(|(known, _)| known.distance(&border) <= slack) {
                Some((known, loops)) => loops.push(known.project(&border)?),
                None => {
                    let loops = vec![plane.project(&border)?];
                    planes.push((plane, loops));
                }
            }
        }
        // A cap on a flat sheet would only cover it again.
        let points = || self.faces.iter().flat_map(|face| face.surface().points());
        planes.retain(|(plane, _)| plane.distance_of(points()) > self.tolerance);
        if planes.is_empty() {
            return Err(SurfaceError::NoPlanarBorder { borders: count });
        }
        let mut faces = self.faces.clone();
        for (plane, loops) in planes {
            faces.extend(nested_faces(&plane, &loops)?);
        }
        Self::sew_within(faces, self.tolerance)
    }

    /// The closed chains of edges that have one face.
    fn borders(&self) -> Vec<Border> {
        let mut free: Vec<bool> = self.edge_uses().iter().map(|uses| uses.len() == 1).collect();
        let mut at_vertex = vec![Vec::new(); self.vertices.len()];
        for (index, edge) in self.edges.iter().enumerate().filter(|&(index, _)| free[index]) {
            edge.vertices.iter().for_each(|&vertex| at_vertex[vertex].push(index));
        }

        let mut borders = Vec::new();
        for seed in 0..self.vertices.len() {
            // The walk so far: each curve with the vertex that it leaves.
            let (mut walk, mut vertex) = (Vec::new(), seed);
            let mut place_in_walk = std::collections::HashMap::new();
            while let Some(&index) = at_vertex[vertex].iter().find(|&&index| free[index]) {
                free[index] = false;
                let edge = &self.edges[index];
                let forward = edge.vertices[0] == vertex;
                place_in_walk.insert(vertex, walk.len());
                walk.push((
                    vertex,
                    if forward { edge.curve.clone() } else { edge.curve.reversed() },
                ));
                vertex = edge.vertices[usize::from(forward)];
                if let Some(&start) = place_in_walk.get(&vertex) {
                    let (vertices, border): (Vec<_>, Border) = walk.drain(start..).unzip();
                    vertices.iter().for_each(|vertex| _ = place_in_walk.remove(vertex));
                    borders.push(border);
                }
            }
        }
        borders
    }
}

/// The border in its plane, or its two halves in theirs, each closed by the fold; or nothing.
fn flat_parts(border: Border, slack: f64) -> Vec<(Plane, Border)> {
    let flat = |chain: Border| {
        Plane::spanning(&chain).filter(|plane| plane.distance(&chain) <= slack).zip(Some(chain))
    };
    if let Some(whole) = flat(border.clone()) {
        return vec![whole];
    }
    let count = if border.len() <= MOST_FOLDED_EDGES { border.len() } else { 0 };
    let half = |from: usize, to: usize| {
        let mut chain: Border = (from..to).map(|k| border[k % count].clone()).collect();
        chain.push(NurbsCurve::line(chain[chain.len() - 1].end(), chain[0].start()).ok()?);
        flat(chain)
    };
    let mut folds = (0..count).flat_map(|from| (from + 1..count).map(move |to| (from, to)));
    folds
        .find_map(|(from, to)| Some(vec![half(from, to)?, half(to, from + count)?]))
        .unwrap_or_default()
}

/// A face for each loop that lies within an even number of others, with those directly in it as holes.
fn nested_faces(plane: &Plane, loops: &[TrimLoop]) -> Result<Vec<Face>, SurfaceError> {
    let around: Vec<Vec<usize>> = (loops.iter().enumerate())
        .map(|(inner, ring)| {
            // Not a joint, where two borders may touch.
            let (curve, (from, to)) = (&ring.curves()[0], ring.curves()[0].domain());
            let point = curve.point(from.midpoint(to));
            (0..loops.len()).filter(|&k| k != inner && loops[k].encloses(point)).collect()
        })
        .collect();
    let outers = (0..loops.len()).filter(|&k| around[k].len().is_multiple_of(2));
    let faces = outers.map(|outer| {
        let inside =
            |k: &usize| around[*k].len() == around[outer].len() + 1 && around[*k].contains(&outer);
        let holes = (0..loops.len()).filter(inside).map(|k| loops[k].clone());
        plane.face(loops[outer].clone(), holes.collect())
    });
    faces.collect()
}
