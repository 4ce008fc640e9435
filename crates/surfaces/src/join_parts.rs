//! Joins the open parts of a model that meet.

use crate::{Model, ModelPart, Shell, SurfaceError};

impl Model {
    /// The model with its open parts sewn into one, if any two of them share an edge, so that no
    /// mesh cracks between them. That part comes last. It has no name, and keeps a colour only if
    /// all of them had the same.
    pub fn with_open_parts_joined(self) -> Result<Self, SurfaceError> {
        let (closed, open): (Vec<_>, Vec<_>) =
            self.parts().iter().partition(|part| part.prototype().is_closed());
        let [first, _, ..] = open[..] else { return Ok(self) };
        let joined = Shell::joined(open.iter().map(|part| part.shell().clone()), None)?;
        if shared_edges(&joined) <= open.iter().map(|part| shared_edges(part.shell())).sum() {
            return Ok(self);
        }
        let colour = first.colour().filter(|&c| open.iter().all(|part| part.colour() == Some(c)));
        let joined = colour.into_iter().fold(ModelPart::new("", joined), ModelPart::with_colour);
        Ok(Self::new(closed.into_iter().cloned().chain([joined]).collect()))
    }
}

/// How many more times edges are used than there are edges.
fn shared_edges(shell: &Shell) -> usize {
    let uses = shell.boundaries().iter().flatten().filter(|coedge| coedge.edge().is_some());
    uses.count() - shell.edges().len()
}
