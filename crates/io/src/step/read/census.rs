//! One pass over all keywords, for the entities that nothing refers to and reading starts from.

use super::shapes::{is_body, is_tessellated};
use super::syntax::{Exchange, Id};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Ties a representation to the product or instance whose shape it is.
    ShapeDefinition,
    /// Ties two representations, perhaps with a map between them.
    Relationship,
    /// Says that one product is used in another.
    Usage,
    /// Ties a usage to the relationship that places it.
    PlacedUsage,
    Style,
    Representation,
    Body,
    /// What is not shape, by the words that the warning uses.
    PassedOver(&'static str),
}

/// The entities of each role, in the file's order.
pub(super) struct Census(Vec<(Role, Id)>);

impl Census {
    pub fn of(file: &Exchange) -> Self {
        let mut found = file.select(role);
        found.sort_by_key(|&(role, _)| role);
        Self(found)
    }

    pub fn all(&self, role: Role) -> Vec<Id> {
        let from = self.0.partition_point(|found| found.0 < role);
        self.0[from..].iter().take_while(|found| found.0 == role).map(|found| found.1).collect()
    }

    /// The kinds of thing that are not read.
    pub fn passed_over(&self) -> Vec<&'static str> {
        let kind = |found: &(Role, Id)| {
            if let Role::PassedOver(kind) = found.0 { Some(kind) } else { None }
        };
        let mut kinds: Vec<_> = self.0.iter().filter_map(kind).collect();
        kinds.dedup();
        kinds
    }
}

fn role(keyword: &str) -> Option<Role> {
    Some(match keyword {
        // Nine entities in ten are one of these.
        "CARTESIAN_POINT" | "DIRECTION" | "ORIENTED_EDGE" | "EDGE_CURVE" | "AXIS2_PLACEMENT_3D"
        | "VERTEX_POINT" | "LINE" | "VECTOR" => return None,
        "SHAPE_DEFINITION_REPRESENTATION" | "PROPERTY_DEFINITION_REPRESENTATION" => {
            Role::ShapeDefinition
        }
        "SHAPE_REPRESENTATION_RELATIONSHIP" | "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => {
            Role::Relationship
        }
        "NEXT_ASSEMBLY_USAGE_OCCURRENCE" => Role::Usage,
        "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => Role::PlacedUsage,
        "STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM" | "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM" => {
            Role::Style
        }
        "PRESENTATION_LAYER_ASSIGNMENT" => Role::PassedOver("layers"),
        "INVISIBILITY" => Role::PassedOver("marks of invisibility"),
        "SURFACE_STYLE_TRANSPARENT" => Role::PassedOver("transparency"),
        "CONSTRUCTIVE_GEOMETRY_REPRESENTATION" => Role::PassedOver("construction geometry"),
        "DOCUMENT_FILE" => Role::PassedOver("references to other files"),
        "DRAUGHTING_CALLOUT" | "DATUM" | "DIMENSIONAL_SIZE" | "DIMENSIONAL_LOCATION" => {
            Role::PassedOver("annotations")
        }
        _ if keyword.contains("ANNOTATION_") || keyword.ends_with("_TOLERANCE") => {
            Role::PassedOver("annotations")
        }
        _ if keyword.starts_with("CAMERA_MODEL") => Role::PassedOver("saved views"),
        _ if keyword.ends_with("SHAPE_REPRESENTATION") => Role::Representation,
        _ if is_body(keyword) || (is_tessellated(keyword) && keyword.starts_with("TESS")) => {
            Role::Body
        }
        _ => return None,
    })
}
