//! Which entities stand on their own. The directory's flags are often wrong about that, so it is
//! found from what refers to what.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::entity::{Entity, Fields};
use super::sections::Directory;
use crate::cad::Notes;
use crate::error::Result;
use crate::iges::kinds::*;

/// What an entity that stands on its own becomes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Wire,
    /// A face that shares its edges with none.
    Face,
    /// A solid or a sheet, with its topology.
    Body,
    Group,
    Instance,
    /// A shape of a kind that is not read.
    Unknown,
    /// Not a shape. The text says what it is.
    PassedOver(&'static str),
    /// It only says something of other entities.
    Support,
}

impl Role {
    pub fn of(entity: &Entity) -> Self {
        const ENDLESS: Role = Role::PassedOver("lines and surfaces without end");
        match (entity.kind, entity.form) {
            (LINE, 1..) | (PLANE, 0) | (PLANE_SURFACE | CYLINDER | CONE, _) => ENDLESS,
            (POINT | 125 | 132, _) | (POINT_LIST, 1..=3) => Self::PassedOver("points"),
            (POINT_LIST, 20..=40) | (200..=299 | 404 | 410, _) => Self::PassedOver("annotations"),
            (
                ARC | COMPOSITE_CURVE | CONIC | POINT_LIST | LINE | POLYNOMIAL_CURVE | SPLINE_CURVE
                | OFFSET_CURVE | BOUNDARY | CURVE_ON_SURFACE,
                _,
            ) => {
                if entity.is_auxiliary {
                    Self::PassedOver("annotations")
                } else {
                    Self::Wire
                }
            }
            (
                PLANE | POLYNOMIAL_SURFACE | RULED_SURFACE | REVOLUTION | TABULATED_CYLINDER
                | SPLINE_SURFACE | OFFSET_SURFACE | BOUNDED_SURFACE | TRIMMED_SURFACE | SPHERE
                | TORUS,
                _,
            ) => Self::Face,
            (SOLID | SHELL | FACE, _) => Self::Body,
            (ASSOCIATIVITY, 1 | 7 | 14 | 15) => Self::Group,
            (INSTANCE | SOLID_INSTANCE | SOLID_ASSEMBLY, _) => Self::Instance,
            (150..=168 | 180 | 412 | 414 | 416, _) => Self::Unknown,
            (134..=138 | 146 | 148 | 418, _) => Self::PassedOver("finite elements"),
            (320 | 420, _) => Self::PassedOver("networks"),
            (600.., _) => Self::PassedOver("a program's own entities"),
            _ => Self::Support,
        }
    }
}

pub(super) struct Census {
    /// The entities that are in no group or subfigure, and no piece of another.
    pub roots: Vec<usize>,
    /// Whether each entity is a piece of another's shape.
    pub is_piece: Vec<bool>,
}

impl Census {
    pub fn of<'a>(file: &'a Directory<'a>, notes: &mut Notes) -> Self {
        let (count, entity) = (file.entries.len(), |index| Entity::at(file, index));
        // A fault is reported later, if the entity is needed.
        let listed = (0..count).into_par_iter().map(|index| {
            let (entity, mut found) = (entity(index), Vec::new());
            _ = references(&entity, &mut found);
            found
        });
        let (mut is_piece, mut is_member) = (vec![false; count], vec![false; count]);
        for (index, found) in listed.collect::<Vec<_>>().into_iter().enumerate() {
            let is_list = matches!(file.entries[index].kind, ASSOCIATIVITY | SUBFIGURE);
            let marks = if is_list { &mut is_member } else { &mut is_piece };
            found.into_iter().filter(|&other| other != index).for_each(|other| marks[other] = true);
        }

        let (mut roots, mut passed_over, mut hidden) = (Vec::new(), BTreeSet::new(), 0);
        for entity in (0..count).filter(|&index| !is_piece[index]).map(entity) {
            match Role::of(&entity) {
                Role::Support => {}
                Role::PassedOver(what) => {
                    passed_over.extend((!entity.is_dependent).then_some(what))
                }
                // It belongs to something that is passed over.
                Role::Wire if entity.is_dependent && !is_member[entity.index] => {}
                _ => {
                    hidden += usize::from(entity.is_hidden);
                    roots.extend((!is_member[entity.index]).then_some(entity.index));
                }
            }
        }
        if !passed_over.is_empty() {
            notes.warn(format!(
                "what is not shape is passed over: {}",
                Vec::from_iter(passed_over).join(", ")
            ));
        }
        if hidden > 0 {
            notes.warn(format!(
                "shapes that are marked as hidden are read like the others: {hidden}"
            ));
        }
        Self { roots, is_piece }
    }
}

/// Adds the entities that this one is made of, or lists.
fn references(entity: &Entity, found: &mut Vec<usize>) -> Result<()> {
    // In these patterns `p` is a pointer and `-` is any other parameter. A list has its count before it.
    let mut take = |fields: &mut Fields, pattern: &str| -> Result<()> {
        for letter in pattern.chars() {
            match letter {
                'p' => found.extend(fields.pointer().ok().flatten().map(|other| other.index)),
                _ => fields.skip(1),
            }
        }
        Ok(())
    };
    let (head, item, inner) = match entity.kind {
        PLANE => ("----p", None, None),
        RULED_SURFACE | REVOLUTION => ("pp", None, None),
        TABULATED_CYLINDER | SOLID_INSTANCE | PLANE_SURFACE | CYLINDER | CONE | SPHERE | TORUS => {
            ("p", None, None)
        }
        OFFSET_CURVE => ("p-p", None, None),
        OFFSET_SURFACE => ("----p", None, None),
        CURVE_ON_SURFACE => ("-ppp", None, None),
        COMPOSITE_CURVE | SOLID_ASSEMBLY => ("", Some("p"), None),
        ASSOCIATIVITY if Role::of(entity) == Role::Group => ("", Some("p"), None),
        SUBFIGURE => ("--", Some("p"), None),
        BOUNDARY => ("--p", Some("p-"), Some("p")),
        BOUNDED_SURFACE => ("-p", Some("p"), None),
        SOLID => ("p-", Some("p-"), None),
        SHELL => ("", Some("p-"), None),
        EDGE_LIST => ("", Some("p----"), None),
        LOOP => ("", Some("----"), Some("-p")),
        FACE => ("p", None, None),
        TRIMMED_SURFACE => {
            return entity.read(|fields| {
                take(fields, "p-")?;
                let holes = fields.count()?;
                fields.repeat(holes.saturating_add(1), |fields| take(fields, "p")).map(drop)
            });
        }
        _ => return Ok(()),
    };
    entity.read(|fields| {
        take(fields, head)?;
        let Some(item) = item else { return Ok(()) };
        let each = |fields: &mut Fields| {
            take(fields, item)?;
            inner.map_or(Ok(()), |inner| fields.list(|fields| take(fields, inner)).map(drop))
        };
        fields.list(each).map(drop)
    })
}
