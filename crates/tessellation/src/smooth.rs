//! A shell cut at its creases, so that the mesh keeps them as it keeps edges.

use std::borrow::Cow;

use batten_surfaces::{Direction, Face, NurbsSurface, Shell, Side};
use nalgebra::{Point2, Point3, Vector3};
use rayon::prelude::*;

use crate::error::collect_in_order;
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
        let faces = original.faces();
        let pieces =
            faces.par_iter().with_min_len(64).map(|face| pieces(face, original.tolerance()));
        let pieces = collect_in_order(pieces)?;
        if pieces.iter().all(|pieces| pieces.len() == 1 && matches!(pieces[0], Cow::Borrowed(_))) {
            return Ok(Self {
                shell: Cow::Borrowed(original),
                original,
                origins: (0..faces.len()).collect(),
            });
        }
        let (mut origins, mut cut) = (Vec::new(), Vec::new());
        for (origin, pieces) in pieces.into_iter().enumerate() {
            for face in pieces {
                origins.push(origin);
                cut.push(face.into_owned());
            }
        }
        if cut.is_empty() {
            return Err(TessellationError::NoArea);
        }
        Ok(Self {
            shell: Cow::Owned(Shell::sew_within(cut, original.tolerance())?),
            original,
            origins,
        })
    }

    /// Cuts each whole face further, at the rising values of v that `cuts` gives.
    pub fn banded(self, cuts: impl Fn(&Self, usize) -> Vec<f64>) -> Result<Self> {
        let (mut origins, mut bands) = (Vec::new(), Vec::new());
        for (index, face) in self.shell.faces().iter().enumerate() {
            let (from, to) = face.surface().domain(Direction::V);
            if self.is_trimmed(index) {
                bands.push(face.clone());
            } else {
                for range in [&[from][..], &cuts(&self, index), &[to]].concat().windows(2) {
                    bands.push(facing_like(
                        face,
                        face.surface().segment(Direction::V, range[0], range[1])?,
                    ));
                }
            }
            origins.resize(bands.len(), self.origins[index]);
        }
        let shell = Cow::Owned(Shell::sew_within(bands, self.original.tolerance())?);
        Ok(Self { shell, origins, ..self })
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
                    let trace = self.shell.trace(face, coedge)?;
                    Side::ALL.into_iter().find(|side| {
                        let level = side.level(self.surface(face));
                        trace.points().iter().all(|p| p[side.along().other() as usize] == level)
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
        Direction::BOTH
            .map(|direction| creases(self.surface(face), direction, self.shell.tolerance()))
    }

    /// How the face's parameters and normals appear in the mesh.
    pub fn chart(&self, face: usize) -> Chart {
        let origin = self.origins[face];
        let domains = Direction::BOTH.map(|d| self.original.faces()[origin].surface().domain(d));
        Chart { origin, domains, reversed: self.shell.faces()[face].is_reversed() }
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

/// The smooth pieces of a face that have area. A face that is trimmed, other than to a rectangle
/// of its domain, stays in one piece.
fn pieces(face: &Face, tolerance: f64) -> Result<Vec<Cow<'_, Face>>> {
    let mut surface = Cow::Borrowed(face.surface());
    if !face.loops().is_empty() {
        let Some(ranges) = rectangle(face) else {
            return Ok(has_area(&surface, tolerance)
                .then_some(Cow::Borrowed(face))
                .into_iter()
                .collect());
        };
        for (direction, (from, to)) in Direction::BOTH.into_iter().zip(ranges) {
            let (low, high) = surface.domain(direction);
            surface = Cow::Owned(surface.segment(direction, from.max(low), to.min(high))?);
        }
    }
    let faces = smooth_pieces(surface, tolerance)?.into_iter().map(|piece| match piece {
        Cow::Borrowed(_) => Cow::Borrowed(face),
        Cow::Owned(piece) => Cow::Owned(facing_like(face, piece)),
    });
    Ok(faces.collect())
}

fn facing_like(face: &Face, piece: NurbsSurface) -> Face {
    if face.is_reversed() { Face::new(piece).flipped() } else { Face::new(piece) }
}

/// The ranges of u and v, if the face's one loop follows the sides of their rectangle.
fn rectangle(face: &Face) -> Option<[(f64, f64); 2]> {
    let [outer] = face.loops() else { return None };
    let ranges = [0, 1].map(|k| {
        let values = outer.curves().iter().map(|curve| curve.points()[0][k]);
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
    });
    let sides = [(0, ranges[0].0), (0, ranges[0].1), (1, ranges[1].0), (1, ranges[1].1)];
    let on_side =
        |points: &[Point2<f64>]| sides.iter().any(|&(k, at)| points.iter().all(|p| p[k] == at));
    outer.curves().iter().all(|curve| on_side(curve.points())).then_some(ranges)
}

fn smooth_pieces(
    surface: Cow<'_, NurbsSurface>,
    tolerance: f64,
) -> Result<Vec<Cow<'_, NurbsSurface>>> {
    let all_cuts = Direction::BOTH.map(|direction| creases(&surface, direction, tolerance));
    let mut pieces = vec![surface];
    for (direction, mut cuts) in Direction::BOTH.into_iter().zip(all_cuts) {
        if !cuts.is_empty() {
            let (from, to) = pieces[0].domain(direction);
            cuts.insert(0, from);
            cuts.push(to);
            let parts = pieces.iter().flat_map(|piece| {
                cuts.windows(2)
                    .map(|pair| Ok(Cow::Owned(piece.segment(direction, pair[0], pair[1])?)))
            });
            pieces = parts.collect::<Result<_>>()?;
        }
    }
    pieces.retain(|piece| has_area(piece, tolerance));
    Ok(pieces)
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

/// The knots at which some row of the net has a corner, or comes to a halt.
fn creases(surface: &NurbsSurface, direction: Direction, tolerance: f64) -> Vec<f64> {
    let (knots, degree) = (surface.knots(direction), surface.degree(direction));
    let breaks = knots.breaks();
    let inner = breaks[1..breaks.len() - 1].iter().filter(|&&(t, repeats)| {
        // The control points that act at the knot. If they coincide, the row passes through them.
        let after = knots.span(t) - degree;
        let (first, last) =
            (after.min(after + degree - repeats), after.max(after + degree - repeats));
        rows(surface, direction).any(|point| {
            let near = |i: usize| (point(i) - point(first)).norm() <= tolerance;
            if !(first..=last).all(near) {
                return false;
            }
            if near(first - 1) || near(last + 1) {
                return near(first - 1) != near(last + 1);
            }
            let (arriving, leaving) =
                (point(first) - point(first - 1), point(last + 1) - point(last));
            (arriving.normalize() - leaving.normalize()).norm() > IN_LINE
        })
    });
    inner.map(|&(t, _)| t).collect()
}

fn has_area(surface: &NurbsSurface, tolerance: f64) -> bool {
    let extends = |direction| {
        let count = surface.knots(direction).point_count();
        rows(surface, direction)
            .any(|point| (1..count).any(|i| (point(i) - point(0)).norm() > tolerance))
    };
    // A net along one straight line has extent both ways, yet no area.
    let points = surface.points();
    let offsets = || points.iter().map(|point| point - points[0]);
    let axis =
        offsets().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared())).unwrap_or_default();
    extends(Direction::U)
        && extends(Direction::V)
        && offsets().any(|offset| offset.cross(&axis).norm() > tolerance * axis.norm())
}
