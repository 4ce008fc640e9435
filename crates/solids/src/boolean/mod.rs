//! Union, difference and intersection of shells.

mod assemble;
mod classify;
mod merge;
mod operands;
mod skin;

use std::borrow::Cow;
use std::collections::VecDeque;

use batten_curves::{Bounds, BoxTree};
use batten_mesh::Progress;
use batten_surfaces::Shell;

pub(crate) use self::classify::Side;
pub(crate) use self::merge::joined;
pub(crate) use self::operands::{Operands, check_closed};
pub(crate) use self::skin::Kept;
use crate::error::Result;
use crate::imprint::Drawn;
use crate::{Operation, SolidError};

impl Operation {
    /// Whether a region of the operand with this number is kept, and if so whether flipped.
    pub(crate) fn keeps(self, operand: usize, side: Side) -> Option<bool> {
        match (self, operand, side) {
            (Self::Union, _, Side::Outside)
            | (Self::Intersection, _, Side::Inside)
            | (Self::Union | Self::Intersection, 0, Side::Along)
            | (Self::Difference, 0, Side::Outside | Side::Against) => Some(false),
            (Self::Difference, 1, Side::Inside) => Some(true),
            _ => None,
        }
    }
}

/// The first shape, changed by each of the others. They are all solids, or all regions of a plane.
pub(crate) fn combine(
    operation: Operation,
    shapes: &[&Shell],
    progress: &Progress,
) -> Result<Shell> {
    let regions = operands::as_regions(shapes)?;
    let is_solid = regions.is_none();
    let shapes = regions.as_ref().map_or_else(|| shapes.to_vec(), |all| all.iter().collect());
    // A union of one shape is that shape, with the edges that were new in it.
    let aged = |shape| if shapes.len() > 1 { Shell::aged(shape) } else { Cow::Borrowed(shape) };
    let shapes: Vec<Cow<Shell>> = shapes.iter().copied().map(aged).collect();
    let shapes: Vec<&Shell> = shapes.iter().map(Cow::as_ref).collect();
    if is_solid {
        shapes.iter().enumerate().try_for_each(|(index, shape)| check_closed(index, shape))?;
    }
    let mut result = Cow::Borrowed(shapes[0]);
    let mut batches = match operation {
        Operation::Intersection => shapes[1..].iter().map(|&shape| vec![shape]).collect(),
        _ => batches(&shapes[1..]),
    };
    // A step that fails may succeed after the others, since they can take away where it touches.
    let mut failures = 0;
    while let Some(tools) = batches.pop_front() {
        match step(operation, &result, &tools, is_solid, progress) {
            Ok(shell) => (result, failures) = (Cow::Owned(shell), 0),
            Err(SolidError::Touches { .. } | SolidError::Unresolved { .. })
                if failures < batches.len() =>
            {
                batches.push_back(tools);
                failures += 1;
            }
            Err(error) => return Err(error),
        }
    }
    Ok(result.into_owned())
}

/// The tools in a few groups, within each of which no two boxes meet. Such a group is one solid.
fn batches<'a>(tools: &[&'a Shell]) -> VecDeque<Vec<&'a Shell>> {
    let bounds = |tool: &&Shell| Bounds::from(tool.control_bounds()).grown(tool.tolerance());
    let tools: Vec<&Shell> = tools.iter().copied().filter(|tool| !tool.is_empty()).collect();
    let tree = BoxTree::new(tools.iter().map(bounds));
    let (mut batches, mut batch_of) = (VecDeque::<Vec<&Shell>>::new(), Vec::new());
    for tool in &tools {
        let mut is_taken = vec![false; batches.len() + 1];
        let earlier = tree.overlapping(bounds(tool)).filter_map(|other| batch_of.get(other));
        earlier.for_each(|&batch: &usize| is_taken[batch] = true);
        let batch = is_taken.iter().take_while(|&&is_taken| is_taken).count();
        batches.resize(batches.len().max(batch + 1), Vec::new());
        batches[batch].push(tool);
        batch_of.push(batch);
    }
    batches
}

fn step(
    operation: Operation,
    shape: &Shell,
    tools: &[&Shell],
    is_solid: bool,
    progress: &Progress,
) -> Result<Shell> {
    if shape.is_empty() || tools[0].is_empty() {
        return Ok(if operation == Operation::Union {
            Shell::side_by_side(tools)?
        } else {
            Shell::empty()
        });
    }
    let operands = Operands::new(shape, tools)?;
    operands.imprinted(Drawn::Faces, progress, |imprint| {
        let regions = imprint.all_regions(imprint.shell.faces().len())?;
        let encloses = |operand: usize, point| match is_solid {
            true => operands.shells[operand].encloses(point, imprint.tolerance),
            false => Some(false),
        };
        let sides = imprint.classify(&regions, &encloses)?;
        let kept = regions.iter().zip(sides).filter_map(|(region, side)| {
            Some(Kept { region, is_flipped: operation.keeps(imprint.side_of(region.face), side)? })
        });
        imprint.assemble(&kept.collect::<Vec<_>>(), is_solid)
    })
}
