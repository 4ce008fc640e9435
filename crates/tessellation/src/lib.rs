//! Crack-free tessellation of NURBS shells, to a tolerance that holds or on a fixed grid.
//!
//! ```
//! use batten_surfaces::torus;
//! use batten_tessellation::{Tolerance, tessellate};
//!
//! let mesh = tessellate(&torus(2.0, 0.5)?, Tolerance::distance(0.01))?;
//! assert!(mesh.check().is_closed() && mesh.self_intersections().is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`tessellate`] and [`tessellate_grid`] are the short ways in. A [`Tessellator`] adds progress,
//! warnings and meshes too large to hold. The rest of this page is about how [`tessellate`] works.
//!
//! # The idea
//!
//! There are two old ways to mesh a surface to a tolerance. One bounds the second derivatives of a
//! whole patch and takes a step that is safe everywhere (Filip, Magedson and Markot, 1986). It is
//! sure, and makes many times too many triangles. The other samples the error of each triangle and
//! splits those that look bad. It is thrifty, and misses whatever lies between the samples.
//!
//! This tessellator *guesses* like the second and *proves* like the first. Sampled curvature lays
//! out triangles that should just pass. Then each one is held to a bound that comes from the
//! control net, and the few that fail are flipped or split. Nothing that is guessed is trusted, so
//! a poor guess costs triangles and never accuracy.
//!
//! # From a shell to a mesh
//!
//! ```text
//!   ┌───────┬───────┐     ●──●──●─●─●──●──●     ●──●──●─●─●──●──●
//!   │       │       │     │       │       │     │╲ │╲ │╲│╱│ ╱│ ╱│
//!   │       │       │     ●       ●       ●     ●──·──·─●─·──·──●
//!   │       │       │     │       │       │     │╱ │╱ │╱│╲│ ╲│ ╲│
//!   └───────┴───────┘     ●──●──●─●─●──●──●     ●──●──●─●─●──●──●
//!    1. blocks             2. the wireframe      3. rows, stitched
//! ```
//!
//! 1. **Plan.** Faces are cut at their creases, and each surface is split into Bézier patches.
//!    Lines of constant u and v cut each face into *blocks* of a few thousand triangles. Curvature
//!    is sampled on a coarse grid, and says how far apart the rows of points in each block may be.
//! 2. **Divide the wireframe.** The shell's edges and the lines between blocks get their vertices,
//!    called *marks*, once, as finely as every face beside them needs. Both neighbours then use the
//!    same vertices, which is why there are no cracks and nothing is welded.
//! 3. **Triangulate each block**, in parallel. Neighbouring rows are stitched into strips. In a
//!    block that a pcurve crosses, the rows' points and the pcurve's marks go into a constrained
//!    Delaunay triangulation (Chew, 1989). A small trimmed face is one such block.
//! 4. **Prove each triangle**, as below. One that fails has its worst edge flipped or halved. The
//!    sides of a block never change, so blocks need not wait for each other.
//! 5. **Mend.** Where a triangle faces against the surface, or two walls of a solid cross, that
//!    part of the domain gets a finer lattice of points, and steps 2 to 4 are repeated for its faces.
//!
//! # The proof
//!
//! Between a flat triangle and the surface over it, put a third thing: the *quadratic interpolant*,
//! which agrees with the surface at the triangle's corners and at the middles of its edges.
//!
//! ```text
//!             ___.-●-.___          surface      ┐ the remainder: small, and bounded loosely
//!         _.-'.··´   `··.'-._      interpolant  ┤
//!       .'·´               `·'.                 │ the bulge: large, and known almost exactly
//!      ●───────────────────────●   triangle     ┘
//! ```
//!
//! - **The remainder**, from the surface to the interpolant, is of third order in the triangle's
//!   size. Taylor's theorem bounds it by the third derivatives, and those lie in the convex hull of
//!   the differences of the control net (Farin, 2002). That bound is loose, but of a small term.
//! - **The bulge**, from the interpolant to the triangle, is of second order. The interpolant is a
//!   rational quadratic Bézier triangle, with one control point for each edge. If those three
//!   points are moved onto the mesh, so is the whole patch, and no point of it moves farther than a
//!   known blend of the three moves. Only the part of a move that leaves the mesh counts, so an
//!   uneven parametrisation costs nothing.
//!
//! The triangle passes if the two add up to no more than the tolerance. Both bounds pair each point
//! of one side with a point of the other, so the distance holds both ways. Along a pcurve, the
//! region between the curve and its chord is bounded too, and gets a share of the tolerance.
//!
//! Most faces of a machined part need less. On a plane the triangles have no error, so only the
//! outline is divided. On a cylinder or cone the error depends only on how far a triangle reaches
//! round the axis, so there are no inner points, and one number for each span is the whole bound.
//!
//! # Sources
//!
//! - D. Filip, R. Magedson and R. Markot, "Surface algorithms using bounds on derivatives",
//!   *Computer Aided Geometric Design* 3 (1986).
//! - G. Farin, *Curves and Surfaces for CAGD*, 5th edition (2002), for the derivatives of Bézier
//!   patches and for Bézier triangles.
//! - L. Piegl and W. Tiller, *The NURBS Book*, 2nd edition (1997), for the Bézier decomposition.
//! - L. P. Chew, "Constrained Delaunay triangulations", *Algorithmica* 4 (1989). The `spade` crate
//!   computes them.
//! - P. Volino and N. Magnenat-Thalmann, "Efficient self-collision detection on smoothly
//!   discretized surface animations using geometrical shape regularity", *Computer Graphics Forum*
//!   13 (1994), for ruling out crossings by normals.

mod adaptive;
mod error;
mod flaws;
mod grid;
mod marks;
mod options;
mod shells;
mod skip;
mod slab;
mod smooth;
mod tessellator;
mod trim;
mod vertices;
mod warning;

pub use error::TessellationError;
pub use options::{DEFAULT_MAX_TRIANGLES, Grid, Tolerance};
pub use shells::Shells;
pub use slab::Slab;
pub use tessellator::{Tessellator, self_intersections, tessellate, tessellate_grid};
pub use warning::{TessellationWarning, WarningKind};

type Result<T> = std::result::Result<T, TessellationError>;
/// A point of a surface's domain.
type Uv = [f64; 2];
