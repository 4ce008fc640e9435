//! Checks a drawing's groups, and keeps those that are read.
//!
//! The `dxf` crate ends a drawing in silence at the first entity that it cannot parse, even for a
//! value that has no bearing on the shape. So it is given only what is needed and known to be sound.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::error::{FileError, Result, malformed};
use crate::parsed::Parsed;
use crate::text::{number, quoted};

/// The entities that are read.
const READ: &str =
    "BLOCK ENDBLK LINE CIRCLE ARC ELLIPSE LWPOLYLINE POLYLINE VERTEX SEQEND SPLINE INSERT";
/// The most kinds of entity that a warning names.
const MOST_NAMED: usize = 12;

/// The text of the units, the layers, the blocks and the entities that are curves. What is left out
/// of the entities is reported.
pub(super) fn needed_groups(text: &str, parsed: &mut Parsed) -> Result<String> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).skip_while(|(_, line)| line.is_empty());
    let (mut kept, mut passed) = (String::new(), BTreeSet::new());
    let (mut section, mut entity, mut keeps, mut has_point) = ("", "", true, false);
    while let Some((line, code)) = lines.next() {
        let Ok(code) = code.parse::<i32>() else {
            return Err(
                FileError::malformed(format!("{} is not a group code", quoted(code))).at_line(line)
            );
        };
        let Some((line, value)) = lines.next() else { break };
        match (code, value, section) {
            (0, "SECTION" | "ENDSEC" | "EOF", _) => (section, keeps) = ("", true),
            (2, name, "") => section = name,
            (9, name, "HEADER") => keeps = name == "$INSUNITS",
            (0, name, "TABLES") => keeps = matches!(name, "TABLE" | "ENDTAB" | "LAYER"),
            (0, name, "ENTITIES" | "BLOCKS") => {
                keeps = READ.split(' ').any(|it| it == name);
                passed.extend(
                    (!keeps && name != "VIEWPORT" && section == "ENTITIES").then_some(name),
                );
            }
            (_, _, "" | "HEADER" | "TABLES" | "ENTITIES" | "BLOCKS") => {}
            _ => keeps = false,
        }
        (entity, has_point) =
            if code == 0 { (value, false) } else { (entity, has_point || code == 10) };
        if entity == "LWPOLYLINE" && !has_point && matches!(code, 20 | 40..=42) {
            return Err(FileError::malformed("a vertex must begin with its x").at_line(line));
        }
        if keeps {
            add(&mut kept, code, value).map_err(|error| error.at_line(line))?;
        }
        if (code, value) == (0, "EOF") {
            if !passed.is_empty() {
                let names: Vec<_> = passed.into_iter().take(MOST_NAMED).map(quoted).collect();
                parsed
                    .warnings
                    .add(format!("passed over entities that are not curves: {}", names.join(", ")));
            }
            return Ok(kept);
        }
    }
    Err(FileError::malformed("the file is cut off before its EOF").at_line(text.lines().count()))
}

/// Adds a group if it is a name, a coordinate, or a flag or a count that bears on the shape.
fn add(kept: &mut String, code: i32, value: &str) -> Result<()> {
    // Writing to a string cannot fail.
    _ = match code {
        0 | 2 | 8 | 9 => writeln!(kept, "{code}\n{value}"),
        10..=51 | 210 | 220 | 230 => writeln!(kept, "{code}\n{:e}", number(value)?),
        60 | 62 | 67 | 70 | 71 => match value.parse::<i16>() {
            Ok(flags) => writeln!(kept, "{code}\n{flags}"),
            Err(_) => malformed!("{} is not a small whole number", quoted(value)),
        },
        _ => Ok(()),
    };
    Ok(())
}
