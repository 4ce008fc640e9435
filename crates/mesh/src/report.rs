use nalgebra::Vector3;
use rayon::prelude::*;

use crate::Mesh;
use crate::edges::{EdgeTable, NONE, Sets, run_alike};

/// What [`Mesh::check`] found. An edge is its two vertices, lower first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    edges: usize,
    components: usize,
    euler_characteristic: i64,
    unused_vertices: usize,
    border_loops: usize,
    border_edges: Vec<[u32; 2]>,
    non_manifold_edges: Vec<[u32; 2]>,
    flipped_edges: Vec<[u32; 2]>,
    non_manifold_vertices: Vec<u32>,
    degenerate_faces: Vec<usize>,
}

impl Mesh {
    /// Finds borders and faults, by vertex index alone, in about linear time.
    pub fn check(&self) -> Report {
        let (faces, count) = (&self.faces, self.positions.len());
        let mut report = Report::default();
        let (mut pieces, mut borders) = (Sets::new(count), Sets::new(count));
        let mut fans = Sets::new(faces.corners().len());
        let mut joins = 0;
        for (edge, sides) in EdgeTable::new(faces, count).iter() {
            report.edges += 1;
            joins += usize::from(pieces.join(edge[0], edge[1]));
            match *sides {
                [_] => {
                    report.border_edges.push(edge);
                    report.border_loops += usize::from(!borders.join(edge[0], edge[1]));
                }
                [a, b] if run_alike(faces, a, b) => report.flipped_edges.push(edge),
                [_, _] => {}
                _ => report.non_manifold_edges.push(edge),
            }
            sides.windows(2).for_each(|pair| fans.join_across(faces, pair[0], pair[1]));
        }
        let mut fan_of = vec![NONE; count];
        for (&vertex, corner) in faces.corners().iter().zip(0..) {
            let fan = fans.find(corner);
            if ![NONE, fan].contains(&std::mem::replace(&mut fan_of[vertex as usize], fan)) {
                report.non_manifold_vertices.push(vertex);
            }
        }
        report.non_manifold_vertices.sort_unstable();
        report.non_manifold_vertices.dedup();
        report.unused_vertices = fan_of.iter().filter(|&&fan| fan == NONE).count();
        let used = count - report.unused_vertices;
        report.components = used - joins;
        report.euler_characteristic = (used + faces.len()) as i64 - report.edges as i64;
        report.degenerate_faces =
            faces.par_iter().positions(|face| self.has_no_area(face)).collect();
        report
    }

    /// The faces of each piece that shares no vertex with another, all in rising order.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut joined = Sets::new(self.positions.len());
        for face in self.faces.iter() {
            for &vertex in &face[1..] {
                joined.join(face[0], vertex);
            }
        }
        let (mut numbers, mut components) = (vec![NONE; self.positions.len()], Vec::new());
        for (index, face) in self.faces.iter().enumerate() {
            let number = &mut numbers[joined.find(face[0]) as usize];
            if *number == NONE {
                *number = components.len() as u32;
                components.push(Vec::new());
            }
            components[*number as usize].push(index);
        }
        components
    }

    fn has_no_area(&self, face: &[u32]) -> bool {
        self.fan(face).all(|[a, b, c]| (b - a).cross(&(c - a)) == Vector3::zeros())
    }
}

impl Report {
    /// Whether there are faces, and every edge has exactly two, wound alike.
    pub fn is_closed(&self) -> bool {
        self.edges > 0
            && self.border_edges.is_empty()
            && self.non_manifold_edges.is_empty()
            && self.flipped_edges.is_empty()
    }

    /// The number of edges.
    pub fn edges(&self) -> usize {
        self.edges
    }

    /// The number of pieces that share no vertex.
    pub fn components(&self) -> usize {
        self.components
    }

    /// Used vertices, less edges, plus faces.
    pub fn euler_characteristic(&self) -> i64 {
        self.euler_characteristic
    }

    /// The number of vertices that no face uses.
    pub fn unused_vertices(&self) -> usize {
        self.unused_vertices
    }

    /// The number of independent loops that the border edges form.
    pub fn border_loops(&self) -> usize {
        self.border_loops
    }

    /// The edges with one face.
    pub fn border_edges(&self) -> &[[u32; 2]] {
        &self.border_edges
    }

    /// The edges with more than two faces.
    pub fn non_manifold_edges(&self) -> &[[u32; 2]] {
        &self.non_manifold_edges
    }

    /// The edges whose two faces are wound against each other.
    pub fn flipped_edges(&self) -> &[[u32; 2]] {
        &self.flipped_edges
    }

    /// The vertices at which faces meet that no edge there connects.
    pub fn non_manifold_vertices(&self) -> &[u32] {
        &self.non_manifold_vertices
    }

    /// The faces whose area is exactly zero.
    pub fn degenerate_faces(&self) -> &[usize] {
        &self.degenerate_faces
    }
}
