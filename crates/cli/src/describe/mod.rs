//! Content in words and in JSON.

mod parts;

use batten::io::{Content, Polyline, SpooledMesh};
use batten::mesh::Mesh;
use batten::surfaces::Model;
use serde_json::{Map, Value, json};

/// The counts, for a summary line.
pub fn briefly(content: &Content) -> String {
    let in_memory = content.mesh().map(|mesh| (mesh.positions().len(), mesh.faces().len()));
    let spooled = content.spooled_mesh().map(|mesh| (mesh.vertex_count(), mesh.face_count()));
    let (vertices, faces) = in_memory.or(spooled).unwrap_or_default();
    let counts = [
        (vertices, "vertex", "vertices"),
        (faces, "face", "faces"),
        (content.model().map_or(0, surface_count), "surface", "surfaces"),
        (content.curves().len(), "curve", "curves"),
        (content.polylines().len(), "polyline", "polylines"),
    ];
    let present = counts.iter().filter(|(count, ..)| *count > 0);
    let phrases = present.map(|&(n, one, many)| format!("{n} {}", if n == 1 { one } else { many }));
    phrases.collect::<Vec<_>>().join(", ")
}

/// Every count and measure.
pub fn as_json(content: &Content) -> Map<String, Value> {
    let mut sections = Vec::new();
    sections.extend(content.model().map(model));
    sections.extend(content.mesh().map(mesh));
    sections.extend(content.spooled_mesh().map(spooled_mesh));
    if !content.curves().is_empty() {
        sections.push(json!({ "curves": content.curves().len() }));
    }
    if let polylines @ [_, ..] = content.polylines() {
        sections.push(json!({
            "polylines": polylines.len(),
            "polyline_points": polylines.iter().map(|line| line.points().len()).sum::<usize>(),
            "polyline_length": polylines.iter().map(Polyline::length).sum::<f64>(),
        }));
    }
    sections.iter().filter_map(Value::as_object).flat_map(Map::clone).collect()
}

/// The same with a model's tree and exact measures, which take longer.
pub fn in_full(content: &Content) -> Map<String, Value> {
    let mut fields = as_json(content);
    if let units @ [_, ..] = content.file_units() {
        fields.insert("file_units".into(), units.into());
    }
    fields.extend(content.model().into_iter().flat_map(parts::measures));
    fields
}

/// A line for each field, and then the tree.
pub fn as_table(fields: &Map<String, Value>) -> String {
    let width = fields.keys().map(String::len).max().unwrap_or(0);
    let shown = fields.iter().filter(|(_, value)| **value != json!([]) && !value.is_null());
    let row = |(name, value): (&String, _)| {
        let text = match name.as_str() {
            "tree" => parts::tree_lines(value).join(&format!("\n{:width$}  ", "")),
            _ => cell(value),
        };
        format!("{:width$}  {text}", name.replace("non_", "non-").replace('_', " "))
    };
    shown.map(row).collect::<Vec<_>>().join("\n")
}

fn cell(value: &Value) -> String {
    match value {
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.into(),
        Value::Number(number) if number.is_f64() => {
            number.as_f64().map(rounded).unwrap_or_default()
        }
        Value::Array(items) => {
            format!("({})", items.iter().map(cell).collect::<Vec<_>>().join(", "))
        }
        Value::Object(counts) => counts
            .iter()
            .map(|(kind, count)| format!("{count} {kind}"))
            .collect::<Vec<_>>()
            .join(", "),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// A number to eight digits, with an exponent only if it is very large or small.
pub fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.7e}").parse().unwrap_or(value);
    let plain = value == 0.0 || (1e-4..1e9).contains(&value.abs());
    if plain { format!("{}", value + 0.0) } else { format!("{value:e}") }
}

fn surface_count(model: &Model) -> usize {
    model.parts().iter().map(|part| part.prototype().faces().len()).sum()
}

fn model(model: &Model) -> Value {
    json!({
        "surfaces": surface_count(model),
        "shells": model.parts().len(),
        "closed": model.parts().iter().all(|part| part.prototype().is_closed()),
    })
}

fn spooled_mesh(mesh: &SpooledMesh) -> Value {
    json!({
        "vertices": mesh.vertex_count(),
        "faces": mesh.face_count(),
        "closed": mesh.is_closed(),
        "area": mesh.area(),
        "volume": mesh.volume(),
    })
}

fn mesh(mesh: &Mesh) -> Value {
    let (report, (area, volume)) = rayon::join(|| mesh.check(), || (mesh.area(), mesh.volume()));
    let attributes = [
        ("normals", mesh.normals().is_some()),
        ("uvs", mesh.uvs().is_some()),
        ("colours", mesh.colours().is_some()),
        ("parts", !mesh.parts().is_empty()),
        ("creases", !mesh.creases().is_empty()),
    ];
    json!({
        "vertices": mesh.positions().len(),
        "faces": mesh.faces().len(),
        "edges": report.edges(),
        "components": report.components(),
        "closed": report.is_closed(),
        "area": area,
        "volume": volume,
        "bounds": mesh.bounds().map(|corners| corners.map(<[f64; 3]>::from)),
        "attributes": attributes.iter().filter(|a| a.1).map(|a| a.0).collect::<Vec<_>>(),
        "border_edges": report.border_edges().len(),
        "border_loops": report.border_loops(),
        "non_manifold_edges": report.non_manifold_edges().len(),
        "non_manifold_vertices": report.non_manifold_vertices().len(),
        "flipped_edges": report.flipped_edges().len(),
        "degenerate_faces": report.degenerate_faces().len(),
        "unused_vertices": report.unused_vertices(),
    })
}
