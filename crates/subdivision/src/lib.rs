//! Subdivision of polylines and polygon cages, and a cage's limit surface as NURBS.
//!
//! ```
//! use batten_subdivision::{Scheme, Subdivision, cages, subdivide};
//!
//! let cube = cages::cuboid([2.0, 2.0, 2.0].into())?;
//! let smooth = subdivide(&cube, Subdivision::new(Scheme::CatmullClark, 3))?;
//! assert_eq!(smooth.faces().len(), 6 * 4 * 4 * 4);
//! # Ok::<(), batten_subdivision::SubdivisionError>(())
//! ```
//!
//! # The method
//!
//! A *cage*, or control mesh, is a coarse polygon mesh. One step of subdivision splits its faces,
//! and places each vertex of the finer mesh at a weighted mean of old vertices nearby. The weights
//! are called a *mask*. Step after step, the *levels* tend to a smooth *limit surface*.
//!
//! ```text
//!   ●───────●     ●───○───●     ●───────●        ●           ●
//!   │       │     │   │   │     │ ○───○ │       ╱ ╲         ╱ ╲
//!   │       │     ○───○───○     │ │   │ │      ╱   ╲       ○───○
//!   │       │     │   │   │     │ ○───○ │     ╱     ╲     ╱ ╲ ╱ ╲
//!   ●───────●     ●───○───●     ●───────●    ●───────●   ●───○───●
//!    a quad     Catmull–Clark   Doo–Sabin   a triangle     Loop
//! ```
//!
//! A *primal* scheme keeps each old vertex (●), and adds new ones (○) on the edges and perhaps in
//! the faces. A *dual* scheme replaces each vertex by one for each corner at it. An *approximating*
//! scheme moves the old vertices, so the surface shrinks from its cage; an *interpolating* one
//! leaves them where they are, at the price of a less fair surface.
//!
//! | [`Scheme`] | Kind | On a regular grid it gives | Source |
//! |---|---|---|---|
//! | Doo–Sabin | dual, approximating | biquadratic B-splines | Doo and Sabin, 1978 |
//! | Catmull–Clark | primal, approximating | bicubic B-splines | Catmull and Clark, 1978 |
//! | Loop | primal, approximating | quartic box splines | Loop, 1987 |
//! | √3 | primal, approximating | a C² surface | Kobbelt, 2000 |
//! | Modified butterfly | primal, interpolating | a C¹ surface | Zorin, Schröder and Sweldens, 1996 |
//! | Kobbelt | primal, interpolating | the four-point scheme, both ways | Kobbelt, 1996 |
//!
//! Take Catmull–Clark. A *face point* is the centroid of its face. An *edge point* is the mean of
//! the edge's two ends and the two face points beside it. An old vertex `v` with `n` edges, which
//! is its *valence*, moves to `(n − 2)/n · v + (Σ neighbours + Σ face points)/n²`. Where `n` is 4
//! this is knot insertion in a bicubic B-spline, so there the limit is that B-spline. Any other
//! vertex is *extraordinary*. After the first step no new ones arise, so they grow ever more
//! isolated in a regular grid.
//!
//! ## Creases
//!
//! Along a sharp edge the masks read only the vertices of the crease, which so becomes a B-spline
//! curve of its own, and a *corner* does not move at all (Hoppe and others, 1994). A border is such
//! a crease. A *semi-sharp* edge of sharpness `s` takes the sharp masks for `s` steps and the smooth
//! ones after, which rounds it like a small fillet (DeRose, Kass and Truong, 1998). As in
//! OpenSubdiv, a fraction blends the two, and 10 is *infinitely sharp*. An *irregular* vertex is one
//! round which the limit is no B-spline, whether for its valence or for its creases.
//!
//! ## The limit surface
//!
//! A step maps the ring round a vertex to a smaller ring of the same shape, by a fixed matrix. Its
//! dominant left eigenvector is a mask for the vertex's limit, and the next two give the tangents
//! there (Halstead, Kass and DeRose, 1993). [`Subdivision::with_limit`] applies them.
//!
//! Between the vertices, [`LimitSurface`] subdivides only the faces round the point, until it lies
//! on a regular patch (Nießner, Loop, Meyer and DeRose, 2012). [`cage_to_nurbs`] takes regular
//! regions as the B-splines that they are. Round an irregular vertex the limit is an endless nest
//! of polynomial rings: knots at ½, ¼, ⅛ … hold as many as the tolerance needs, and a cap fills the
//! rest (Peters, 2000).
//!
//! # The code
//!
//! Topology, masks and data are apart, as in OpenSubdiv. Each module cites its source in full.
//!
//! | Modules | Job |
//! |---|---|
//! | `repair`, `pieces` | From exported polygons to a manifold cage, and its cavities |
//! | `level`, `edges` | One level: a [`HalfEdgeMesh`](batten_mesh::HalfEdgeMesh), with sharpness |
//! | `split` | The next level of a primal scheme. A child's indices are arithmetic on its parent's, so nothing is hashed or sorted and every loop is parallel |
//! | `schemes` | The masks, which positions, UVs and colours all pass through |
//! | `refine`, `attributes`, `size` | [`subdivide`], level by level |
//! | `limit`, `deviation` | Limit points and normals, and a level's distance from them |
//! | `star`, `adaptive`, `evaluate` | The limit surface at any parameters |
//! | `nurbs` | The limit surface as a shell of B-spline faces |

mod adaptive;
mod attributes;
pub mod cages;
mod deviation;
mod edges;
mod error;
mod evaluate;
mod fill;
mod level;
mod limit;
mod names;
mod nurbs;
mod options;
mod pieces;
mod polyline;
mod quads;
mod refine;
mod repair;
mod schemes;
mod sites;
mod size;
mod split;
mod star;

pub use batten_curves::{Name, Named};
pub use error::SubdivisionError;
pub use evaluate::{LimitPoint, LimitSurface};
pub use nurbs::{LimitModel, cage_to_nurbs, default_nurbs_tolerance};
pub use options::{Boundary, DEFAULT_LEVELS, DEFAULT_MAX_FACES, Scheme, Subdivision, Weights};
pub use polyline::{PolylineScheme, subdivide_polyline};
pub use refine::{Refiner, level_for_tolerance, subdivide};
pub use repair::{CageWarning, Repair, repair_cage};
