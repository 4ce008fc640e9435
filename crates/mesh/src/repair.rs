use crate::Mesh;
use crate::edges::{EdgeTable, NONE, Sets, next_corner, run_alike};
use crate::error::Result;

impl Mesh {
    /// Winds neighbouring faces alike, and says how many were turned.
    ///
    /// In each piece the majority decides. A one-sided piece, such as a Möbius band, keeps some
    /// flipped edges.
    pub fn oriented(&self) -> Result<(Self, usize)> {
        let faces = &self.faces;
        let mut across = vec![None; faces.corners().len()];
        for (_, sides) in EdgeTable::new(faces, self.positions.len()).iter() {
            if let [a, b] = *sides {
                for (from, to) in [(a, b), (b, a)] {
                    across[from.corner as usize] =
                        Some((faces.face_of(to.corner as usize), run_alike(faces, a, b)));
                }
            }
        }
        let (mut seen, mut turn) = (vec![false; faces.len()], vec![false; faces.len()]);
        for seed in 0..faces.len() {
            if std::mem::replace(&mut seen[seed], true) {
                continue;
            }
            let (mut piece, mut done) = (vec![seed], 0);
            while let Some(&face) = piece.get(done) {
                done += 1;
                for &(other, flipped) in across[faces.range(face)].iter().flatten() {
                    if !std::mem::replace(&mut seen[other], true) {
                        turn[other] = turn[face] != flipped;
                        piece.push(other);
                    }
                }
            }
            if 2 * piece.iter().filter(|&&face| turn[face]).count() > piece.len() {
                piece.iter().for_each(|&face| turn[face] ^= true);
            }
        }
        Ok((self.turned(|face| turn[face])?, turn.iter().filter(|&&turned| turned).count()))
    }

    /// Cuts the mesh apart at non-manifold edges and vertices and at flipped edges, so that a
    /// [`HalfEdgeMesh`](crate::HalfEdgeMesh) can hold it. Copies of vertices are added at the end.
    pub fn split_non_manifold(&self) -> Result<Self> {
        let mut mesh = self.split_fans(&[]);
        // An edge whose ends both stayed whole is still shared: its faces are cut loose.
        let faces = &mesh.faces;
        let mut loose = vec![false; faces.len()];
        for (_, sides) in EdgeTable::new(faces, mesh.positions.len()).iter() {
            if sides.len() > 2 || matches!(*sides, [a, b] if run_alike(faces, a, b)) {
                sides.iter().for_each(|side| loose[faces.face_of(side.corner as usize)] = true);
            }
        }
        for (face, vertices) in faces.iter().enumerate() {
            loose[face] |= crate::faces::repeated(vertices).is_some();
        }
        if loose.contains(&true) {
            mesh = mesh.split_fans(&loose);
        }
        Ok(mesh)
    }

    /// Gives each fan of soundly joined faces its own vertex. `loose` faces join nothing.
    fn split_fans(&self, loose: &[bool]) -> Self {
        let faces = &self.faces;
        let is_loose = |corner: u32| loose.get(faces.face_of(corner as usize)) == Some(&true);
        let mut fans = Sets::new(faces.corners().len());
        for (_, sides) in EdgeTable::new(faces, self.positions.len()).iter() {
            if let [a, b] = *sides
                && !(run_alike(faces, a, b) || is_loose(a.corner) || is_loose(b.corner))
            {
                fans.join_across(faces, a, b);
            }
        }
        let mut sources: Vec<u32> = (0..self.positions.len() as u32).collect();
        let mut taken = vec![false; sources.len()];
        let mut corners = vec![NONE; faces.corners().len()];
        for (corner, &vertex) in faces.corners().iter().enumerate() {
            let fan = fans.find(corner as u32) as usize;
            corners[corner] = if fan != corner {
                corners[fan]
            } else if std::mem::replace(&mut taken[vertex as usize], true) {
                sources.push(vertex);
                sources.len() as u32 - 1
            } else {
                vertex
            };
        }
        let mut mesh = self.revertexed(&sources, corners);
        for corner in 0..faces.corners().len() {
            let ends = [corner, next_corner(faces, corner as u32) as usize];
            let ([a, b], [new_a, new_b]) =
                (ends.map(|c| faces.corners()[c]), ends.map(|c| mesh.faces.corners()[c]));
            if self.creases.edge(a, b) > 0.0 {
                mesh.creases.set_edge(new_a, new_b, self.creases.edge(a, b));
            }
            if self.creases.corner(a) > 0.0 {
                mesh.creases.set_corner(new_a, self.creases.corner(a));
            }
        }
        mesh
    }

    /// The mesh with a sharp crease on every edge whose two faces differ in direction by more
    /// than `angle` radians.
    pub fn creased(mut self, angle: f64) -> Result<Self> {
        if !(angle.is_finite() && angle >= 0.0) {
            return Err(crate::MeshError::InvalidMeasure { what: "crease angle", value: angle });
        }
        for ([a, b], sides) in EdgeTable::new(&self.faces, self.positions.len()).iter() {
            let normal = |i: usize| self.face_normal(self.faces.face_of(sides[i].corner as usize));
            if sides.len() == 2
                && normal(0).zip(normal(1)).is_some_and(|(m, n)| m.angle(&n) > angle)
            {
                self.creases.set_edge(a, b, crate::Creases::SHARP);
            }
        }
        Ok(self)
    }
}
