//! Meshes.

use std::sync::Arc;

use batten_mesh::{Attribute, Colour, Creases, Faces, Material, Mesh, Part, Texture};

use super::{Snapshot, load, save, save_list, save_optional_list};

/// Faces of one size have that size, and others a size of 0 and then their offsets.
impl Snapshot for Faces {
    fn save(&self, out: &mut Vec<u8>) {
        save_list(self.corners(), out);
        self.sides().unwrap_or(0).save(out);
        if self.sides().is_none() {
            let ends = (0..self.len()).map(|face| self.range(face).end as u32);
            Vec::from_iter([0].into_iter().chain(ends)).save(out);
        }
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        match (load(input)?, load(input)?) {
            (corners, 0) => Self::polygons(load(input)?, corners).ok(),
            (corners, sides) => Self::uniform(sides, corners).ok(),
        }
    }
}

impl<T: Snapshot> Snapshot for Attribute<T> {
    fn save(&self, out: &mut Vec<u8>) {
        save_list(self.values(), out);
        save_optional_list(self.indices(), out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        Some(match (load(input)?, load(input)?) {
            (values, Some(indices)) => Self::per_corner(values, Arc::new(indices)),
            (values, None) => Self::per_vertex(values),
        })
    }
}

impl Snapshot for Colour {
    fn save(&self, out: &mut Vec<u8>) {
        self.channels().save(out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        load(input).map(|[r, g, b, a]: [f32; 4]| Self::rgba(r, g, b, a))
    }
}

impl Snapshot for Texture {
    fn save(&self, out: &mut Vec<u8>) {
        let path = self.path().to_string_lossy().into_owned();
        save!(out; self.keyword().to_owned(), path, self.options().to_owned());
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let [keyword, path, options]: [String; 3] = [load(input)?, load(input)?, load(input)?];
        Some(Self::new(keyword, path).with_options(options))
    }
}

impl Snapshot for Material {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; self.name().to_owned(), self.colour());
        save_list(self.properties(), out);
        save_list(self.textures(), out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let material = Self::new(String::load(input)?);
        let material = Option::load(input)?.into_iter().fold(material, Self::with_colour);
        let properties = Vec::<(String, String)>::load(input)?.into_iter();
        let material = properties.fold(material, |it, (key, value)| it.with_property(key, value));
        Some(Vec::load(input)?.into_iter().fold(material, Self::with_texture))
    }
}

impl Snapshot for Part {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; self.name().to_owned(), self.faces().start, self.faces().end, self.material().cloned());
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let part = Self::new(String::load(input)?, load(input)?..load(input)?);
        Some(Option::load(input)?.into_iter().fold(part, Self::with_material))
    }
}

impl Snapshot for Creases {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; Vec::from_iter(self.edges()), Vec::from_iter(self.corners()));
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let mut creases = Self::new();
        for ([a, b], sharpness) in Vec::<([u32; 2], f64)>::load(input)? {
            creases.set_edge(a, b, sharpness);
        }
        for (vertex, sharpness) in Vec::<(u32, f64)>::load(input)? {
            creases.set_corner(vertex, sharpness);
        }
        Some(creases)
    }
}

impl Snapshot for Mesh {
    fn save(&self, out: &mut Vec<u8>) {
        save_list(self.positions(), out);
        save!(out; self.faces(), self.normals().cloned(), self.uvs().cloned(), self.colours().cloned());
        save_list(self.parts(), out);
        self.creases().save(out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let mesh = Self::new(load(input)?, load(input)?).ok()?;
        let mesh = Option::load(input)?.into_iter().try_fold(mesh, Self::with_normals).ok()?;
        let mesh = Option::load(input)?.into_iter().try_fold(mesh, Self::with_uvs).ok()?;
        let mesh = Option::load(input)?.into_iter().try_fold(mesh, Self::with_colours).ok()?;
        mesh.with_parts(load(input)?).ok()?.with_creases(load(input)?).ok()
    }
}
