//! The names that `o`, `g` and `usemtl` give to the faces that follow them.

use std::collections::HashMap;

use batten_mesh::Part;

use super::mtl::Library;

/// What programs call the lack of a group.
const NO_GROUP: [&str; 4] = ["", "off", "default", "(null)"];

/// The names in force.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Label<'a> {
    pub object: &'a str,
    /// The line of the `o` statement.
    pub object_line: usize,
    pub group: &'a str,
    pub material: &'a str,
}

impl<'a> Label<'a> {
    /// The group's name, or outside any group the object's.
    pub fn name(&self) -> &'a str {
        let is_object = !self.object.is_empty() && NO_GROUP.contains(&self.group);
        if is_object { self.object } else { self.group }
    }
}

/// The first face under each label.
#[derive(Default)]
pub(super) struct Runs<'a>(Vec<(usize, Label<'a>)>);

impl<'a> Runs<'a> {
    pub fn start(&mut self, face: usize, label: Label<'a>) {
        let key = |label: Label<'a>| (label.object, label.name(), label.material);
        self.0.pop_if(|run| run.0 == face);
        if key(self.0.last().map(|run| run.1).unwrap_or_default()) != key(label) {
            self.0.push((face, label));
        }
    }

    /// A part for each run that has a name or a material. A group that several objects have is
    /// called `object_group` in each, so that they stay apart.
    pub fn parts(&self, faces: usize, library: &Library) -> Vec<Part> {
        let ends = self.0.iter().skip(1).map(|run| run.0).chain([faces]);
        let runs = self.0.iter().zip(ends).map(|(&(start, label), end)| (start..end, label));
        let runs = runs.filter(|(faces, _)| !faces.is_empty());
        // For each name, the object in which it is used, unless there are several.
        let mut owners = HashMap::new();
        for (_, label) in runs.clone() {
            owners
                .entry(label.name())
                .or_insert(Some(label.object))
                .take_if(|o| *o != label.object);
        }
        let part = |(faces, label): (_, Label)| {
            let Label { object, material, .. } = label;
            let part = match label.name() {
                "" if material.is_empty() => return None,
                name if owners[name].is_some() || ["", name].contains(&object) => {
                    Part::new(name, faces)
                }
                name => Part::new(format!("{object}_{name}"), faces),
            };
            Some(if material.is_empty() {
                part
            } else {
                part.with_material(library.material(material))
            })
        };
        runs.filter_map(part).collect()
    }
}
