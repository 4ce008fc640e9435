//! The offset of a shell that has creases, with sharp joins.
//!
//! Each face moves along its normal. At a crease the two offsets overlap or part, so both are
//! continued ([`support`]) and the new edge is where they meet ([`rail`]). A new vertex is where all
//! its faces meet. The topology is that of the shell, but for three events ([`graph`]):
//!
//! ```text
//!    an edge that would run       a face that is left with       a vertex whose faces no
//!    backwards collapses          two sides becomes an edge      longer meet is split
//!
//!     ───╮       ───┐              ─┬───┬─     ─┬─                 ╲ ╱       ╲   ╱
//!         ╲   →     │               │   │   →   │                   ●    →    ●─●
//!          │        │              ─┴───┴─     ─┴─                 ╱ ╲       ╱   ╲
//! ```
//!
//! That is the local method of Forsyth, "Shelling and offsetting bodies" (1995). It does not see
//! parts that run into each other from afar, so the result is measured against the shell, and is
//! refused where it is too near ([`check`]).

mod check;
mod faces;
mod graph;
mod rail;
mod support;
mod traced;
mod vertices;

use std::borrow::Cow;

use batten_mesh::Progress;

use self::graph::Graph;
pub use self::rail::{Flank, Frame, Rail, Station};
pub use self::support::Supports;
pub use self::traced::{traced, traced_together};
use crate::{Shell, ShellBuilder, SurfaceError};

/// Faces are cut, and edges count as sharp, where the normal jumps by more than this many radians.
pub const CREASE: f64 = 1e-3;

/// How many times the step in the offset at a joint must fit into the tolerance, for the fit to
/// pass over it.
pub const STEP_ROOM: f64 = 8.0;

/// The shell cut into smooth faces that each lie on one surface, and each face's original.
pub fn smooth_faces(shell: &Shell) -> Result<(Cow<'_, Shell>, Vec<usize>), SurfaceError> {
    let creased = shell.split_at_creases(CREASE)?;
    let (creased, origins) = match creased.shell.is_closed() == shell.is_closed() {
        true => (creased.shell, creased.origins),
        false => (Cow::Borrowed(shell), (0..shell.faces().len()).collect()),
    };
    let split = creased.split_at_analytic_joints()?;
    let origins = split.origins.iter().map(|&face| origins[face]).collect();
    match split.shell {
        Cow::Owned(split) => Ok((Cow::Owned(split), origins)),
        Cow::Borrowed(_) => Ok((creased, origins)),
    }
}

/// The solid between a shell and its offset.
pub(crate) fn wall(
    shell: &Shell,
    thickness: f64,
    tolerance: f64,
    progress: &Progress,
) -> Result<Shell, SurfaceError> {
    let (shell, _) = smooth_faces(shell)?;
    let supports = Supports::new(&shell);
    let graph = Graph::new(&supports, vec![thickness; shell.faces().len()], tolerance, progress)?;
    let mut builder = ShellBuilder::from(Shell::clone(&shell));
    let rims = graph.add_to(&mut builder)?;
    let wall = graph.built(builder)?;
    graph.check(&wall, shell.faces().len()..wall.faces().len() - rims).map(|()| wall)
}

/// The solid that is left when each face of a solid has moved outward by its `height`. Those that move
/// most are the wall's.
pub fn inset(
    solid: &Shell,
    height: &dyn Fn(usize) -> f64,
    tolerance: f64,
    progress: &Progress,
) -> Result<Shell, SurfaceError> {
    let (solid, origins) = smooth_faces(solid)?;
    let heights = origins.into_iter().map(height);
    let supports = Supports::new(&solid);
    let graph = Graph::new(&supports, heights.collect(), tolerance, progress)?;
    let mut builder = ShellBuilder::oriented(solid.resolution());
    graph.add_to(&mut builder)?;
    let inset = graph.built(builder)?;
    graph.check(&inset, 0..inset.faces().len()).map(|()| inset)
}
