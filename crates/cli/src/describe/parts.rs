//! The parts of a model: their exact measures and their tree.

use batten::surfaces::{Model, ModelNode, NodeKind};
use serde_json::{Map, Value, json};

/// Counts and measures take in every instance, though each shell is measured once.
pub fn measures(model: &Model) -> Map<String, Value> {
    let mut copies = vec![0_usize; model.parts().len()];
    model.originals().into_iter().for_each(|original| copies[original] += 1);
    let (mut kinds, mut area, mut volume, mut gap) = (Vec::new(), 0.0, None, 0.0_f64);
    for (part, copies) in model.parts().iter().zip(copies).filter(|(_, copies)| *copies > 0) {
        let shell = part.prototype();
        for face in shell.faces() {
            let kind = face.analytic().map_or("spline", |surface| surface.name());
            match kinds.iter_mut().find(|(known, _)| *known == kind) {
                Some((_, count)) => *count += copies,
                None => kinds.push((kind, copies)),
            }
        }
        area += copies as f64 * shell.area();
        if let Ok(inside) = shell.volume() {
            *volume.get_or_insert(0.0) += copies as f64 * inside;
        }
        gap = gap.max(shell.widest_gap());
    }
    kinds.sort_by_key(|&(kind, count)| (std::cmp::Reverse(count), kind));
    let fields = [
        ("surface_kinds", kinds.into_iter().collect()),
        ("exact_area", json!(area)),
        ("exact_volume", json!(volume)),
        ("widest_gap", json!(gap)),
        ("tree", tree(model, &model.tree())),
    ];
    fields.into_iter().map(|(name, value)| (name.into(), value)).collect()
}

fn tree(model: &Model, nodes: &[ModelNode]) -> Value {
    let node = |node: &ModelNode| match node.kind() {
        NodeKind::Group(members) => json!({ "name": node.name(), "members": tree(model, members) }),
        NodeKind::Part(index) => {
            let shell = model.parts()[*index].prototype();
            json!({ "name": node.name(), "surfaces": shell.faces().len(), "closed": shell.is_closed() })
        }
    };
    nodes.iter().map(node).collect()
}

/// The tree of [`measures`] as indented lines. Members that are alike share a line.
pub fn tree_lines(nodes: &Value) -> Vec<String> {
    let (mut alike, mut places) = (Vec::<(&Value, usize)>::new(), std::collections::HashMap::new());
    for node in nodes.as_array().into_iter().flatten() {
        let place = *places.entry(node.to_string()).or_insert(alike.len());
        alike.extend((place == alike.len()).then_some((node, 0)));
        alike[place].1 += 1;
    }
    let lines = |(node, count): (&Value, usize)| {
        let name = node["name"].as_str().filter(|name| !name.is_empty()).unwrap_or("(unnamed)");
        let name = name.replace(char::is_control, " ");
        let times = if count > 1 { format!(" × {count}") } else { String::new() };
        let body = node["surfaces"].as_u64().map(|faces| {
            let kind = if node["closed"] == true { "solid" } else { "sheet" };
            format!(": {kind}, {faces} surface{}", if faces == 1 { "" } else { "s" })
        });
        let members = tree_lines(&node["members"]).into_iter().map(|line| format!("  {line}"));
        [format!("{name}{times}{}", body.unwrap_or_default())].into_iter().chain(members)
    };
    alike.into_iter().flat_map(lines).collect()
}
