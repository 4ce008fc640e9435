//! The colours of surfaces.

use hashbrown::HashMap;
use rayon::prelude::*;

use super::syntax::{Entity, Exchange, Fields, Id, Value};
use crate::cad::{Notes, Rgb};
use crate::error::Result;

/// The colours that `DRAUGHTING_PRE_DEFINED_COLOUR` can name.
const NAMED: [(&str, Rgb); 8] = [
    ("black", [0.0, 0.0, 0.0]),
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("white", [1.0, 1.0, 1.0]),
];

/// The colour of each face, shell, body, representation or instance that has one.
#[derive(Default)]
pub(super) struct Styles {
    of_items: HashMap<Id, Rgb>,
    /// By the relationship or representation that places the instance.
    of_instances: HashMap<Id, Rgb>,
}

/// What one styled item says.
struct Style {
    item: Id,
    /// The instance to which it is confined.
    context: Option<Id>,
    overrides: bool,
    colour: Rgb,
}

impl Styles {
    /// A style that cannot be read leaves the shape right, so it is only a warning.
    pub fn read(file: &Exchange, styled_items: &[Id], notes: &mut Notes) -> Self {
        let styles: Vec<_> = styled_items.par_iter().map(|&id| style(&file.entity(id)?)).collect();
        if let Some(Err(error)) = styles.iter().find(|style| style.is_err()) {
            notes.warn(format!("{error}; colours that cannot be read are left out"));
        }
        let mut styles: Vec<Style> = styles.into_iter().flatten().flatten().collect();
        styles.sort_by_key(|style| style.overrides);
        let mut found = Self::default();
        for Style { item, context, colour, .. } in styles {
            match context {
                Some(instance) => found.of_instances.insert(instance, colour),
                None => found.of_items.insert(item, colour),
            };
        }
        found
    }

    pub fn of_item(&self, item: Id) -> Option<Rgb> {
        self.of_items.get(&item).copied()
    }

    pub fn of_instance(&self, placer: Id) -> Option<Rgb> {
        self.of_instances.get(&placer).copied()
    }
}

fn style(styled: &Entity) -> Result<Option<Style>> {
    const IN_CONTEXT: &str = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM";
    let mut fields = styled.fields("STYLED_ITEM", 1);
    let (assignments, item) = (fields.each(Fields::entity)?, fields.optional(Fields::id)?);
    let Some(item) = item else { return Ok(None) };
    for assignment in assignments {
        let mut fields = assignment.fields("PRESENTATION_STYLE_ASSIGNMENT", 0);
        let Some(colour) = first_colour(&assignment, fields.list()?)? else { continue };
        let context = if styled.is(IN_CONTEXT) {
            // An instance is painted whole or not at all: its faces are those of every other.
            let path = styled.fields(IN_CONTEXT, 4).each(Fields::id)?;
            match path[..] {
                [instance] if !super::faces::is_face(styled.follow(item)?.kind()) => Some(instance),
                _ => return Ok(None),
            }
        } else {
            assignment.fields("PRESENTATION_STYLE_BY_CONTEXT", 1).optional(Fields::id)?
        };
        return Ok(Some(Style {
            item,
            context,
            overrides: styled.kind() != "STYLED_ITEM",
            colour,
        }));
    }
    Ok(None)
}

/// The first colour of a surface among a list of styles, which may hold `NULL_STYLE` too.
fn first_colour(owner: &Entity, styles: Fields) -> Result<Option<Rgb>> {
    for value in styles.values() {
        if let Value::Reference(id) = *value
            && let Some(colour) = colour(&owner.follow(id)?)?
        {
            return Ok(Some(colour));
        }
    }
    Ok(None)
}

/// Follows the chain of styles that leads to a surface's colour. Those of curves and points lead nowhere.
fn colour(style: &Entity) -> Result<Option<Rgb>> {
    let kind = style.kind();
    let mut fields = style.fields(kind, 0);
    match kind {
        "SURFACE_STYLE_USAGE"
        | "FILL_AREA_STYLE_COLOUR"
        | "SURFACE_STYLE_RENDERING"
        | "SURFACE_STYLE_RENDERING_WITH_PROPERTIES" => {
            fields.skip(1).optional(Fields::entity)?.map_or(Ok(None), |next| colour(&next))
        }
        "SURFACE_SIDE_STYLE" | "FILL_AREA_STYLE" => first_colour(style, fields.skip(1).list()?),
        "SURFACE_STYLE_FILL_AREA" => colour(&fields.entity()?),
        _ if style.is("COLOUR_RGB") => {
            let mut fields = style.fields("COLOUR_RGB", 1);
            Ok(Some(
                [fields.number()?, fields.number()?, fields.number()?].map(|c| c.clamp(0.0, 1.0)),
            ))
        }
        _ if style.is("DRAUGHTING_PRE_DEFINED_COLOUR") => {
            let name = style.fields("PRE_DEFINED_ITEM", 0).name();
            Ok(NAMED.iter().find(|row| row.0.eq_ignore_ascii_case(&name)).map(|row| row.1))
        }
        _ => Ok(None),
    }
}
