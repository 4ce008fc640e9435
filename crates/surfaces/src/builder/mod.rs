//! Shells from known topology.
//!
//! The caller knows which faces share which edges, and has each edge's curve in space. What a
//! [`Shell`] needs besides is each face as a region of a (u, v) plane. Once [`mend`] has removed
//! what is below the resolution, that is found face by face:
//!
//! 1. [`chart`] gives the surface coordinates that run on past any seam.
//! 2. [`project`] finds each edge's pcurve there.
//! 3. [`winding`] lays the pcurves of the [`loops`] end to end, and bridges the poles and the pinched [`joints`]. A
//!    loop that then ends a whole period from where it began winds round the surface.
//! 4. [`seams`] joins such loops in pairs by a seam, which makes one loop that closes.
//! 5. [`regions`] closes the small gaps at the joints, tells outer loops from holes, and takes as
//!    much of the surface as they cover.
//!
//! ```text
//!      ╭───────────╮              ┌◄──────── top ────────┐
//!      │╰─────────╯│              ▼      ╭──►──╮         ▲
//!      │     ◯     │     →       seam    ╰──◄──╯        seam
//!      ╰───────────╯              └──────── bottom ─────►┘
//! ```
//!
//! A seam may need a vertex where an edge has none. Then the edge is cut for all its faces, and
//! those are laid out again. A face that is all of its surface skips these steps: see [`whole`].

mod adopt;
mod chart;
mod joints;
mod layout;
mod loops;
mod mend;
mod outline;
mod project;
mod regions;
mod seams;
mod whole;
mod winding;

use batten_curves::{Bounds, NurbsCurve};
use batten_mesh::Progress;
use nalgebra::Point3;
use rayon::prelude::*;

use self::layout::{Laid, Layout, Outcome};
pub use self::outline::{EdgeUse, FaceOutline};
use crate::check::check_point;
use crate::shell::{Draft, control_bounds};
use crate::{Shell, SurfaceError};

/// Rounds of cutting edges: for poles, for seams, and for a neighbour's seams.
const MOST_ROUNDS: usize = 6;

/// Makes a [`Shell`] from vertices, edges with their own curves, and faces that are bounded by
/// loops of those edges. Nothing is sewn: faces are joined exactly where they use the same edge.
///
/// It projects the pcurves that are not given, inserts seams and poles, finds the outer loops,
/// measures the gaps, and turns the faces as [`Shell::sew`] does. Faces keep their order, though one
/// whose loops bound several regions becomes several. Edges and vertices are numbered anew: an edge
/// is cut at its corners and where a seam meets it. What is below the resolution goes: an edge that
/// short becomes a vertex, and a face that narrow between two edges becomes one edge.
///
/// ```
/// # use batten_curves::NurbsCurve;
/// # use batten_surfaces::*;
/// # use nalgebra::{Point3, Vector3};
/// // Half a ball: one circle, with a sphere on one side and a plane on the other.
/// let placement = Placement::new(Point3::origin(), Vector3::z(), Vector3::x())?;
/// let mut builder = ShellBuilder::new();
/// let vertex = builder.vertex(Point3::new(3.0, 0.0, 0.0));
/// let rim = builder.edge(NurbsCurve::circle(Point3::origin(), 3.0)?, [vertex, vertex]);
/// let (dome, base) = (AnalyticSurface::Sphere { placement, radius: 3.0 }, AnalyticSurface::Plane { placement });
/// builder.face(FaceOutline::on(dome).with_loop([EdgeUse::new(rim, true)]));
/// builder.face(FaceOutline::on(base).flipped().with_loop([EdgeUse::new(rim, false)]));
/// assert!((builder.build()?.volume()? - 18.0 * std::f64::consts::PI).abs() < 1e-8);
/// # Ok::<(), SurfaceError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ShellBuilder {
    pub(crate) draft: Draft,
    outlines: Vec<FaceOutline>,
    resolution: Option<f64>,
    is_oriented: bool,
    progress: Progress,
}

/// Goes on from a shell, whose edges and vertices keep their numbers for the faces to come.
impl From<Shell> for ShellBuilder {
    fn from(shell: Shell) -> Self {
        Draft::from(shell).into()
    }
}

impl From<Draft> for ShellBuilder {
    fn from(draft: Draft) -> Self {
        Self { draft, ..Self::default() }
    }
}

/// The faces that could not be made, each by the number that [`ShellBuilder::face`] gave it.
pub type BadFaces = Vec<(usize, SurfaceError)>;

impl ShellBuilder {
    /// One with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reports to `progress` while it builds, and stops if that is cancelled.
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Tells points apart down to this distance, where that is finer than the usual
    /// [`resolution`](Shell::resolution). It is for faces that are known to meet more closely.
    pub fn with_resolution(self, resolution: f64) -> Self {
        Self { resolution: Some(resolution), ..self }
    }

    /// Adds a vertex, and returns its number.
    pub fn vertex(&mut self, point: Point3<f64>) -> usize {
        self.draft.vertex(point)
    }

    /// Adds an edge whose curve runs from the first vertex to the second, and returns its number.
    /// It need not meet them exactly.
    pub fn edge(&mut self, curve: NurbsCurve<3>, vertices: [usize; 2]) -> usize {
        self.draft.edge(curve, vertices)
    }

    /// Adds a face, and returns its number.
    pub fn face(&mut self, outline: FaceOutline) -> usize {
        self.outlines.push(outline);
        self.draft.faces.len() + self.outlines.len() - 1
    }

    /// The shell. The first face that cannot be made is the error [`SurfaceError::Face`].
    pub fn build(mut self) -> Result<Shell, SurfaceError> {
        match self.add_faces()?.into_iter().next() {
            Some((index, cause)) => Err(SurfaceError::Face { index, cause: Box::new(cause) }),
            None => self.draft.finish_foreign(self.is_oriented),
        }
    }

    /// The shell of the faces that can be made, if any can, and why each of the others cannot.
    pub fn build_skipping(mut self) -> Result<(Option<Shell>, BadFaces), SurfaceError> {
        let bad = self.add_faces()?;
        let shell =
            (!self.draft.faces.is_empty()).then(|| self.draft.finish_foreign(self.is_oriented));
        Ok((shell.transpose()?, bad))
    }

    fn add_faces(&mut self) -> Result<BadFaces, SurfaceError> {
        self.check_numbers()?;
        let size = self.size();
        if self.draft.faces.is_empty() {
            let finest = self.resolution.map_or(f64::INFINITY, |given| given.max(size.rounding()));
            self.draft.resolution = size.resolution().min(finest);
        }
        self.mend_edges()?;
        self.progress.announce(self.outlines.len());

        let (first, mut bad) = (self.draft.faces.len(), Vec::new());
        for (index, laid) in (first..).zip(self.lay_out(size.diagonal())?) {
            match laid {
                Ok(laid) => laid.add_to(&mut self.draft),
                Err(cause) => bad.push((index, cause)),
            }
        }
        if self.draft.resolution == 0.0 {
            self.draft.resolution = control_bounds(&self.draft.faces).resolution();
        }
        self.draft.measure(&self.draft.coedges_of(first..self.draft.faces.len()))?;
        Ok(bad)
    }

    fn check_numbers(&self) -> Result<(), SurfaceError> {
        let Draft { edges, vertices, .. } = &self.draft;
        vertices.iter().try_for_each(|vertex| check_point("a coordinate of a vertex", vertex))?;
        let ends =
            edges.iter().flat_map(|edge| edge.vertices).map(|k| ("vertex", k, vertices.len()));
        let uses =
            self.outlines.iter().flat_map(FaceOutline::edges).map(|k| ("edge", k, edges.len()));
        match ends.chain(uses).find(|(_, index, count)| index >= count) {
            Some((what, index, count)) => Err(SurfaceError::Index { what, index, count }),
            None => Ok(()),
        }
    }

    /// The box of the edges. A surface may be far larger than its face.
    fn size(&self) -> Bounds<3> {
        let edges = self.outlines.iter().flat_map(FaceOutline::edges);
        let curves = edges.map(|edge| Bounds::of(self.draft.edges[edge].curve.points()));
        curves.collect::<Bounds<3>>().union(control_bounds(&self.draft.faces))
    }

    /// Returns which outlines changed.
    fn split_edges(&mut self, cuts: Vec<(usize, f64)>) -> Result<Vec<bool>, SurfaceError> {
        let pieces = self.draft.split_edges(cuts, self.draft.resolution)?;
        Ok(self.outlines.iter_mut().map(|outline| outline.use_pieces(&pieces)).collect())
    }

    fn lay_out(&mut self, size: f64) -> Result<Vec<Result<Laid, SurfaceError>>, SurfaceError> {
        let count = self.outlines.len();
        let mut results: Vec<Option<Result<Laid, SurfaceError>>> =
            (0..count).map(|_| None).collect();
        for round in 0..=MOST_ROUNDS {
            // Planes ask for no cuts, so they wait until the others have had theirs.
            let is_curved = |&k: &usize| !self.outlines[k].is_plane();
            let mut due: Vec<usize> = (0..count).filter(|&k| results[k].is_none()).collect();
            if round < MOST_ROUNDS && due.iter().any(is_curved) {
                due.retain(is_curved);
            }
            let lay = |&k: &usize| {
                self.progress.check()?;
                let outcome = Layout::of(&self.draft, &self.outlines[k], size);
                self.progress.advance(usize::from(!matches!(outcome, Ok(Outcome::Cut(_)))))?;
                outcome
            };
            let (outcomes, mut cuts) = (due.par_iter().map(lay).collect::<Vec<_>>(), Vec::new());
            self.progress.check()?;
            for (k, outcome) in due.into_iter().zip(outcomes) {
                match outcome {
                    Ok(Outcome::Cut(wanted)) => cuts.extend(wanted),
                    Ok(Outcome::Laid(laid)) => results[k] = Some(Ok(laid)),
                    Err(cause) => results[k] = Some(Err(cause)),
                }
            }
            if !cuts.is_empty() && round < MOST_ROUNDS {
                let changed = results.iter_mut().zip(self.split_edges(cuts)?);
                let undone =
                    changed.filter(|(_, changed)| *changed).filter_map(|(laid, _)| laid.take());
                self.progress.announce(undone.count());
            }
        }
        let unsettled = || Err(SurfaceError::Undefined("no seam can be laid across the face"));
        Ok(results.into_iter().map(|result| result.unwrap_or_else(unsettled)).collect())
    }
}
