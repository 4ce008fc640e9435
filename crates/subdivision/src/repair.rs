//! Making a cage of the polygons that people export.

use std::borrow::Cow;
use std::fmt;

use batten_mesh::{HalfEdgeMesh, Mesh};
use nalgebra::Point3;

use crate::Scheme;
use crate::error::Result;
use crate::pieces::{has_no_area, pieces};

/// The repairs of [`repair_cage`] that change a cage's shape, and so are made only on request.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct Repair {
    weld: Option<f64>,
    triangulate: bool,
    split_non_manifold: bool,
    crease_angle: Option<f64>,
}

impl Repair {
    /// None of them.
    pub fn new() -> Self {
        Self::default()
    }

    /// Joins vertices within `distance` of each other, as [`Mesh::welded`] does.
    pub fn with_weld(self, distance: f64) -> Self {
        Self { weld: Some(distance), ..self }
    }

    /// Cuts polygons into triangles.
    pub fn with_triangulate(self, triangulate: bool) -> Self {
        Self { triangulate, ..self }
    }

    /// Cuts the cage apart where it is not manifold.
    pub fn with_split_non_manifold(self, split_non_manifold: bool) -> Self {
        Self { split_non_manifold, ..self }
    }

    /// Makes edges sharp whose faces differ in direction by more than `angle` radians.
    pub fn with_crease_angle(self, angle: f64) -> Self {
        Self { crease_angle: Some(angle), ..self }
    }
}

/// What [`repair_cage`] changed unasked, or found doubtful. A `face` is the first of its kind,
/// counted from zero.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants describe the fields")]
pub enum CageWarning {
    /// The cage has creases, and the scheme has none.
    IgnoredCreases { scheme: Scheme },
    /// So many faces are points or lines that join nothing, and were left out.
    DroppedFaces { count: usize, face: usize, near: Point3<f64> },
    /// So many faces named a vertex twice in a row, and now have fewer corners.
    RepeatedCorners { count: usize, face: usize },
    /// So many faces were wound against their neighbours, and were turned.
    TurnedFaces { count: usize },
    /// So many closed pieces were wound like the piece of their part that they lie in, and were
    /// turned.
    TurnedPieces { count: usize, near: Point3<f64> },
    /// So many closed pieces are wound inward though they lie in no other. They stay so.
    InsideOut { count: usize, near: Point3<f64> },
}

impl fmt::Display for CageWarning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let some =
            |count: usize, what| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        let place = |p: &Point3<f64>| format!("({:.4}, {:.4}, {:.4})", p.x, p.y, p.z);
        match self {
            Self::IgnoredCreases { scheme } => {
                write!(f, "{scheme} ignores the cage's creases; catmull-clark and loop honour them")
            }
            Self::DroppedFaces { count, face, near } => write!(
                f,
                "left out {} with no area, first face {face} (counting from 0) at {}",
                some(*count, "face"),
                place(near)
            ),
            Self::RepeatedCorners { count, face } => write!(
                f,
                "merged the repeated corners of {}, first face {face} (counting from 0)",
                some(*count, "face")
            ),
            Self::TurnedFaces { count } => {
                write!(f, "turned {} wound against the neighbouring faces", some(*count, "face"))
            }
            Self::TurnedPieces { count, near } => write!(
                f,
                "turned {}, first at {}: in one part, a closed piece inside another is a cavity",
                some(*count, "piece"),
                place(near)
            ),
            Self::InsideOut { count, near } => write!(
                f,
                "found {} wound inward with nothing round it, first at {}: as a mesh it is inside out",
                some(*count, "closed piece"),
                place(near)
            ),
        }
    }
}

/// Makes polygons ready for `scheme`. A cage that needs nothing is not copied.
///
/// Beside what `repair` asks for, these are always mended, each with a warning:
///
/// - A corner that repeats the one before it goes, so a triangle written as a quad is a triangle.
/// - A face with under three corners left goes, and so does a piece that is a point or a line.
/// - Faces are wound like most of their piece.
/// - A closed piece inside another of the same part is wound against it, so that the mesh has the
///   cavities that [`cage_to_nurbs`](crate::cage_to_nurbs) gives the solid.
///
/// What is still not manifold is left for [`subdivide`](crate::subdivide) to name.
pub fn repair_cage(
    cage: &Mesh,
    scheme: Scheme,
    repair: Repair,
) -> Result<(Cow<'_, Mesh>, Vec<CageWarning>)> {
    let mut job = Repairing { cage: Cow::Borrowed(cage), warnings: Vec::new() };
    if !cage.creases().is_empty() && !scheme.honours_creases() {
        job.warnings.push(CageWarning::IgnoredCreases { scheme });
    }
    if let Some(distance) = repair.weld {
        job.replace(job.cage.welded(distance)?);
    }
    job.drop_degeneracies()?;
    if repair.triangulate {
        job.replace(job.cage.triangulated()?);
    }
    if let Some(connected) = job.connect(repair.split_non_manifold)? {
        job.wind_cavities(&connected, scheme)?;
    }
    if let Some(angle) = repair.crease_angle {
        job.cage = Cow::Owned(job.cage.into_owned().creased(angle)?);
    }
    Ok((job.cage, job.warnings))
}

struct Repairing<'a> {
    cage: Cow<'a, Mesh>,
    warnings: Vec<CageWarning>,
}

impl Repairing<'_> {
    fn replace(&mut self, cage: Mesh) {
        self.cage = Cow::Owned(cage);
    }

    fn drop_degeneracies(&mut self) -> Result<()> {
        let (cage, faces) = (&*self.cage, self.cage.faces());
        let distinct = |face: &[u32]| {
            face.iter().zip(face[1..].iter().chain(face)).filter(|(a, b)| a != b).count()
        };
        let (mut dropped, mut shortened) = (vec![false; faces.len()], Vec::new());
        for piece in cage.components() {
            let is_void = has_no_area(cage, &piece);
            for face in piece {
                let corners = distinct(faces.face(face));
                dropped[face] = is_void || corners < 3;
                if !dropped[face] && corners < faces.face(face).len() {
                    shortened.push(face);
                }
            }
        }
        if !dropped.contains(&false) {
            return Ok(());
        }
        if let Some(face) = dropped.iter().position(|&dropped| dropped) {
            let count = dropped.iter().filter(|&&dropped| dropped).count();
            let near = cage.positions()[faces.face(face)[0] as usize];
            self.warnings.push(CageWarning::DroppedFaces { count, face, near });
            self.replace(cage.without_faces(|face| dropped[face])?);
        }
        if let Some(&face) = shortened.iter().min() {
            self.warnings.push(CageWarning::RepeatedCorners { count: shortened.len(), face });
            self.replace(self.cage.without_repeated_corners()?);
        }
        Ok(())
    }

    /// Winds neighbours alike, and gives the connectivity if the cage is then manifold.
    fn connect(&mut self, may_split: bool) -> Result<Option<HalfEdgeMesh>> {
        if let Ok(connected) = HalfEdgeMesh::new(&self.cage) {
            return Ok(Some(connected));
        }
        let (oriented, count) = self.cage.oriented()?;
        self.warnings.extend((count > 0).then_some(CageWarning::TurnedFaces { count }));
        self.replace(if may_split { oriented.split_non_manifold()? } else { oriented });
        Ok(HalfEdgeMesh::new(&self.cage).ok())
    }

    fn wind_cavities(&mut self, connected: &HalfEdgeMesh, scheme: Scheme) -> Result<()> {
        let pieces = pieces(&self.cage, connected, scheme)?;
        let mut inside_out = pieces.iter().filter(|piece| piece.is_inside_out);
        if let Some(near) = inside_out.next().map(|piece| piece.bounds.centre()) {
            self.warnings.push(CageWarning::InsideOut { count: 1 + inside_out.count(), near });
        }
        let wrong: Vec<_> = pieces.iter().filter(|piece| piece.needs_turning).collect();
        if let Some(near) = wrong.first().map(|piece| piece.bounds.centre()) {
            self.warnings.push(CageWarning::TurnedPieces { count: wrong.len(), near });
            let mut turn = vec![false; self.cage.faces().len()];
            wrong.iter().flat_map(|piece| &piece.faces).for_each(|&face| turn[face] = true);
            self.replace(self.cage.turned(|face| turn[face])?);
        }
        Ok(())
    }
}
