//! A shell cut at its creases, so that the mesh keeps them as it keeps edges.

use std::borrow::Cow;

use batten_mesh::{Material, Mesh, Part};
use batten_surfaces::{Direction, NurbsSurface, Shell, Side, SplitShell, SurfaceError};
use nalgebra::{Point2, Point3, Vector3};

use crate::{Result, TessellationError, Uv};

/// Legs of the control net whose directions differ by less than this many radians are in line.
const IN_LINE: f64 = 1e-6;

/// A shell in which every face has area, and every whole face is smooth.
pub(crate) struct Smooth<'a> {
    pub shell: Cow<'a, Shell>,
    original: &'a Shell,
    /// The face of the original shell that each face was cut from. Parameters are unchanged.
    pub origins: Vec<usize>,
}

impl<'a> Smooth<'a> {
    pub fn new(original: &'a Shell) -> Result<Self> {
        match original.split_at_creases(IN_LINE) {
            Ok(SplitShell { shell, origins, .. }) => Self { shell, original, origins }.unopened(),
            Err(SurfaceError::NoFaces) => Err(TessellationError::NoArea),
            Err(error) => Err(error.into()),
        }
    }

    /// Refuses a solid in which leaving out a band with no area has made a hole.
    fn unopened(self) -> Result<Self> {
        if self.shell.is_closed() || !self.original.is_closed() {
            return Ok(self);
        }
        let Some(hole) = self.shell.openings().into_iter().next() else { return Ok(self) };
        let (face, coedge) = self.shell.edge_uses()[hole.edges()[0]][0];
        Err(self.degenerate(face, self.shell.pcurve(face, coedge)?.start().into()))
    }

    /// Cuts each whole face further, at the rising values of v that `cuts` gives.
    pub fn banded(self, cuts: impl Fn(&Self, usize) -> Vec<f64>) -> Result<Self> {
        let bands = self.shell.split_faces(|face| [Vec::new(), cuts(&self, face)])?;
        let origins = bands.origins.iter().map(|&face| self.origins[face]).collect();
        Ok(Self { shell: Cow::Owned(bands.shell.into_owned()), origins, original: self.original })
    }

    pub fn surface(&self, face: usize) -> &NurbsSurface {
        self.shell.faces()[face].surface()
    }

    /// The faces that have trim loops.
    pub fn trimmed_faces(&self) -> Vec<usize> {
        (0..self.origins.len()).filter(|&face| self.is_trimmed(face)).collect()
    }

    pub fn is_trimmed(&self, face: usize) -> bool {
        !self.shell.faces()[face].loops().is_empty()
    }

    /// Which sides of a face's domain it has poles on, and no edges.
    pub fn poles(&self, face: usize) -> Result<[bool; 4]> {
        let mut found = [None; 4];
        for coedge in &self.shell.boundaries()[face] {
            let side = match coedge.side() {
                None => {
                    let pcurve = self.shell.pcurve(face, coedge)?;
                    Side::ALL.into_iter().find(|side| {
                        let level = side.level(self.surface(face));
                        pcurve.points().iter().all(|p| p[side.along().other() as usize] == level)
                    })
                }
                side => side,
            };
            if let Some(side) = side {
                *found[side as usize].get_or_insert(true) &= coedge.edge().is_none();
            }
        }
        Ok(found.map(|all| all == Some(true)))
    }

    /// The knots at which a face has creases, each way. Only a trimmed face still has any.
    pub fn creases(&self, face: usize) -> [Vec<f64>; 2] {
        Direction::BOTH.map(|direction| {
            self.surface(face).creases(direction, IN_LINE, self.shell.resolution())
        })
    }

    /// How the face's parameters and normals appear in the mesh.
    pub fn chart(&self, face: usize) -> Chart {
        let origin = self.origins[face];
        let domains = Direction::BOTH.map(|d| self.original.faces()[origin].surface().domain(d));
        Chart { origin, domains, reversed: self.shell.faces()[face].is_reversed() }
    }

    /// The mesh with a nameless part for each run of polygons whose faces have a colour. `counts`
    /// gives its polygons in order, as so many of each face.
    pub fn painted(
        &self,
        mesh: Mesh,
        counts: impl Iterator<Item = (usize, usize)>,
    ) -> Result<Mesh> {
        let (mut runs, mut end) = (Vec::<(std::ops::Range<usize>, [f64; 3])>::new(), 0);
        for (face, count) in counts.filter(|&(_, count)| count > 0) {
            match (self.shell.faces()[face].colour(), runs.last_mut()) {
                (Some(colour), Some((run, same))) if run.end == end && *same == colour => {
                    run.end += count
                }
                (Some(colour), _) => runs.push((end..end + count, colour)),
                (None, _) => {}
            }
            end += count;
        }
        let part = |(run, colour)| Part::new("", run).with_material(Material::from_rgb(colour));
        Ok(mesh.with_parts(runs.into_iter().map(part).collect())?)
    }

    pub fn degenerate(&self, face: usize, [u, v]: Uv) -> TessellationError {
        TessellationError::Degenerate { face: self.origins[face], u, v }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Chart {
    pub origin: usize,
    pub domains: [(f64, f64); 2],
    pub reversed: bool,
}

impl Chart {
    /// The texture coordinate: the original surface's domain as the unit square.
    #[inline]
    pub fn texture(&self, uv: Uv) -> Point2<f64> {
        let [(u0, u1), (v0, v1)] = self.domains;
        Point2::new((uv[0] - u0) / (u1 - u0), (uv[1] - v0) / (v1 - v0))
    }

    #[inline]
    pub fn outward(&self, normal: Vector3<f64>) -> Vector3<f64> {
        if self.reversed { -normal } else { normal }
    }
}

/// The rows of the control net that run in `direction`, each as a function of the index along it.
pub(crate) fn rows(
    surface: &NurbsSurface,
    direction: Direction,
) -> impl Iterator<Item = impl Fn(usize) -> Point3<f64>> {
    let in_u = surface.knots(Direction::U).point_count();
    let (along, across) = if direction == Direction::U { (1, in_u) } else { (in_u, 1) };
    (0..surface.knots(direction.other()).point_count())
        .map(move |j| move |i| surface.points()[i * along + j * across])
}
