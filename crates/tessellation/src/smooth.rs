//! A shell cut at its creases, so that the mesh keeps them as it keeps edges.

use std::borrow::Cow;

use batten_surfaces::{Direction, Face, NurbsSurface, Shell};
use nalgebra::{Point2, Point3, Vector3};
use rayon::prelude::*;

use crate::error::collect_in_order;
use crate::{Result, TessellationError, Uv};

/// Legs of the control net whose directions differ by less than this many radians are in line.
const IN_LINE: f64 = 1e-6;

/// A shell in which every face is smooth and has area.
pub(crate) struct Smooth<'a> {
    pub shell: Cow<'a, Shell>,
    original: &'a Shell,
    /// The face of the original shell that each face was cut from. Parameters are unchanged.
    pub origins: Vec<usize>,
}

impl<'a> Smooth<'a> {
    pub fn new(original: &'a Shell) -> Result<Self> {
        let faces = original.faces();
        let pieces = faces
            .par_iter()
            .with_min_len(64)
            .map(|face| pieces(face.surface(), original.tolerance()));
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
            for face in pieces.into_iter().map(|piece| Face::new(piece.into_owned())) {
                origins.push(origin);
                cut.push(if faces[origin].is_reversed() { face.flipped() } else { face });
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

    pub fn surface(&self, face: usize) -> &NurbsSurface {
        self.shell.faces()[face].surface()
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

/// The same surface, clamped, with its inner knots repeated so that each span is a Bézier patch.
pub(crate) fn bezier_form(surface: &NurbsSurface) -> Result<Cow<'_, NurbsSurface>> {
    let mut surface = Cow::Borrowed(surface);
    for direction in Direction::BOTH {
        if !surface.knots(direction).is_clamped() {
            let (from, to) = surface.domain(direction);
            surface = Cow::Owned(surface.segment(direction, from, to)?);
        }
        let degree = surface.degree(direction);
        let missing =
            |(t, count): (f64, usize)| std::iter::repeat_n(t, degree.saturating_sub(count));
        let knots: Vec<f64> =
            surface.knots(direction).breaks().into_iter().flat_map(missing).collect();
        if !knots.is_empty() {
            surface = Cow::Owned(surface.refined(direction, &knots)?);
        }
    }
    Ok(surface)
}

/// The smooth pieces of a surface, without those that have no area.
fn pieces(surface: &NurbsSurface, tolerance: f64) -> Result<Vec<Cow<'_, NurbsSurface>>> {
    let mut pieces = vec![Cow::Borrowed(surface)];
    for direction in Direction::BOTH {
        let mut cuts = creases(surface, direction, tolerance);
        if !cuts.is_empty() {
            let (from, to) = surface.domain(direction);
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
