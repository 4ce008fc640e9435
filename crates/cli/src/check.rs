//! Reports where shapes run into themselves, and where they are open.

use batten::io::Content;
use batten::mesh::{Mesh, SelfIntersection};
use batten::surfaces::{Model, Opening};
use batten::tessellation::{TessellationWarning, self_intersections};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::describe::rounded;
use crate::job::Job;

/// How many places of each kind the text lists, and the JSON object.
const MOST_LINES: usize = 5;
const MOST_ENTRIES: usize = 100;
/// A larger mesh is checked only on request, since that takes far longer than making it.
const MOST_FACES_UNASKED: usize = 100_000;

/// One place, for the text and for the JSON object.
struct Finding {
    words: String,
    fields: Value,
}

/// Lists the borders of the shells, the narrowest first: those are the least likely to be meant.
pub fn list_openings(content: &Content, job: &mut Job) {
    let Some(model) = content.model() else { return };
    let mut openings: Vec<(usize, Opening)> = job.compute(|| {
        let of_part = |part: usize| {
            model.parts()[part].shell().openings().into_iter().map(move |opening| (part, opening))
        };
        originals(model).into_par_iter().flat_map_iter(of_part).collect()
    });
    openings.sort_by(|a, b| a.1.gap().total_cmp(&b.1.gap()));
    let findings = openings.iter().map(|(part, opening)| {
        let (point, gap) = (opening.point().into(), opening.gap());
        Finding {
            words: format!("gap {} at {}{}", rounded(gap), place(point), in_part(model, *part)),
            fields: json!({"point": point, "gap": gap, "edges": opening.edges(), "part": part}),
        }
    });
    list("opening", openings.len(), findings, job);
}

/// Lists the pairs of faces that meet, in each shell and in the mesh.
pub fn list_self_intersections(content: &Content, job: &mut Job) {
    let mesh = content.mesh().filter(|mesh| !mesh.faces().is_empty());
    if mesh.is_none() && content.model().is_none() {
        return;
    }
    let mut pairs: Vec<(Option<usize>, SelfIntersection)> = Vec::new();
    let mut is_complete = true;
    if let Some(model) = content.model() {
        let of_part = |part: usize| (part, self_intersections(model.parts()[part].shell()));
        let found: Vec<_> = job.compute(|| originals(model).into_par_iter().map(of_part).collect());
        for (part, result) in found {
            match result {
                Ok(found) => pairs.extend(found.into_iter().map(|pair| (Some(part), pair))),
                Err(error) => {
                    let owner = in_part(model, part);
                    job.warn(format_args!("could not look for self-intersections{owner}: {error}"));
                    is_complete = false;
                }
            }
        }
    }
    let found = job.compute(|| mesh.map(Mesh::self_intersections).unwrap_or_default());
    if found.len() == Mesh::MAX_SELF_INTERSECTIONS {
        job.warn(format_args!("stopped counting self-intersections at {}", found.len()));
    }
    pairs.extend(found.into_iter().map(|pair| (None, pair)));

    let findings = pairs.iter().map(|&(part, pair)| {
        let (point, [a, b]) = (pair.point().into(), pair.faces());
        let faces = if a == b { format!("face {a}") } else { format!("faces {a} and {b}") };
        let owner = content.model().zip(part).map(|(model, part)| in_part(model, part));
        Finding {
            words: format!("{faces} at {}{}", place(point), owner.unwrap_or_default()),
            fields: json!({"point": point, "faces": [a, b], "part": part}),
        }
    });
    // The text must not say that there are none where it could not look.
    if is_complete || !pairs.is_empty() || job.prints_json() {
        list("self_intersection", pairs.len(), findings, job);
    }
}

/// Warns of solids that run into themselves or are all but closed. `meshed` is what was made of
/// `exact`, if anything, whose warnings have been given.
pub fn warn_of_flaws(exact: &Content, meshed: Option<&Content>, prefix: &str, job: &mut Job) {
    if !job.shows_warnings() {
        return;
    }
    if let Some(model) = exact.model() {
        let mut flaws = job.compute(|| TessellationWarning::of_cracks(model));
        // The tessellator meets only some self-intersections on its way, and has told of those.
        let given = meshed.map_or(&[][..], Content::tessellation_warnings);
        let is_new = |flaw: &TessellationWarning| {
            !given.iter().any(|given| (given.part(), given.kind()) == (flaw.part(), flaw.kind()))
        };
        match job.compute(|| TessellationWarning::of_self_intersections(model)) {
            Ok(found) => flaws.extend(found.into_iter().filter(is_new)),
            Err(error) => {
                job.warn(format_args!("{prefix}could not look for self-intersections: {error}"))
            }
        }
        for message in TessellationWarning::messages(&flaws, model) {
            job.warn(format_args!("{prefix}{message}"));
        }
    }
    let mesh = exact.mesh().filter(|mesh| mesh.faces().len() <= MOST_FACES_UNASKED);
    let solid = job.compute(|| mesh.filter(|mesh| mesh.check().is_closed()));
    if let Some(pair) = job.compute(|| solid?.self_intersections().first().copied()) {
        job.warn(format_args!(
            "{prefix}the mesh runs into itself at {}",
            place(pair.point().into())
        ));
    }
}

/// Reports how many of a kind there are, and the first few.
fn list(kind: &str, count: usize, findings: impl Iterator<Item = Finding>, job: &mut Job) {
    if job.prints_json() {
        let entries: Vec<_> = findings.take(MOST_ENTRIES).map(|found| found.fields).collect();
        job.field(&format!("{kind}_count"), count);
        job.field(&format!("{kind}s"), entries);
        return;
    }
    let kind = kind.replace('_', "-");
    job.add_line(match count {
        0 => format!("no {kind}s"),
        1 => format!("1 {kind}:"),
        _ => format!("{count} {kind}s:"),
    });
    findings.take(MOST_LINES).for_each(|found| job.add_line(format_args!("  {}", found.words)));
    if count > MOST_LINES {
        job.add_line(format_args!("  and {} more", count - MOST_LINES));
    }
}

/// The parts that are not instances of an earlier one.
fn originals(model: &Model) -> Vec<usize> {
    let parts = model.originals().into_iter().enumerate();
    parts.filter_map(|(part, original)| (part == original).then_some(part)).collect()
}

fn in_part(model: &Model, part: usize) -> String {
    match model.parts()[part].name() {
        "" if model.parts().len() == 1 => String::new(),
        "" => format!(" in part {part}"),
        name => format!(" in `{}`", name.replace(char::is_control, " ")),
    }
}

/// A point to eight digits of its largest coordinate, so that rounding does not show in the others.
fn place(point: [f64; 3]) -> String {
    let largest = point.iter().fold(f64::MIN_POSITIVE, |largest, x| x.abs().max(largest));
    let decimals = (7.0 - largest.log10().floor()).max(0.0) as usize;
    let [x, y, z] = point.map(|x| rounded(format!("{x:.decimals$}").parse().unwrap_or(x)));
    format!("({x}, {y}, {z})")
}
