//! Writes binary glTF 2.0: one node for each named part or group, one mesh for all the instances of
//! a shape, and one primitive for each material.

mod buffer;
mod materials;

use std::io::Write;

use batten_curves::Bounds;
use batten_mesh::{Material, Mesh, Part};
use batten_surfaces::{ModelNode, NodeKind};
use nalgebra::{Affine3, Point3, Vector3};
use serde_json::{Value, json};

use self::buffer::Buffer;
use self::materials::{Palette, is_translucent, linear};
use crate::error::{FileError, Result, Warnings};
use crate::numbering::Numbering;
use crate::polygons::{runs, triangulated};
use crate::print::{Print, Sink, name_or_default};
use crate::scene::{self, Scene};
use crate::single_precision::{TOLERABLE_SHIFT, accuracy, largest_shift};
use crate::units::Units;
use crate::up::Up;

// The codes of OpenGL, which glTF uses.
const POINTS: u32 = 0;
const TRIANGLES: u32 = 4;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

pub(crate) fn write(
    out: &mut Sink,
    mesh: &Mesh,
    scene: Option<&Scene>,
    tolerance: Option<f64>,
    units: Units,
    warnings: &mut Warnings,
) -> Result<()> {
    let mesh = &*triangulated(scene.map_or(mesh, |scene| &scene.mesh))?;
    let Some([low, high]) = mesh.bounds() else {
        return Err(FileError::unsupported("there is nothing to write"));
    };
    let scale = units.millimetres() / Units::Metres.millimetres();
    if low.coords.amax().max(high.coords.amax()) * scale > f64::from(f32::MAX) {
        return Err(FileError::unsupported("a coordinate is too large for glTF; use .obj or .ply"));
    }
    // Vertices are single precision but a node's place is not, so it takes a far model's offset.
    let tolerable = TOLERABLE_SHIFT * accuracy(mesh, tolerance);
    let is_far = largest_shift(mesh) > tolerable;
    let origin = if is_far { nalgebra::center(&low, &high) } else { Point3::origin() };
    let shift = (high - low).norm() * f64::from(f32::EPSILON) / 4.0;
    if is_far && shift > tolerable {
        warnings.add(format!(
            "single precision moves vertices by up to {shift:.1e}; PLY and OBJ keep every digit"
        ));
    }

    let mut asset = Asset { origin, scale, ..Asset::default() };
    let runs = runs(mesh);
    let (loose, shapes) = scene::divide(scene, &runs);
    for object in loose.chunk_by(|a, b| a.name() == b.name()) {
        let shape = asset.shape(mesh, object);
        asset.root(object[0].name(), shape);
    }
    if let Some(scene) = scene {
        let shapes: Vec<_> =
            shapes.iter().map(|runs| (!runs.is_empty()).then(|| asset.shape(mesh, runs))).collect();
        let roots = asset.tree(&scene.tree, &|part| shapes[scene.shape_of_part[part]]);
        asset.roots.extend(roots);
    }
    if runs.is_empty() {
        let vertices: Vec<_> = (0..mesh.positions().len() as u32).map(|i| [i; 4]).collect();
        let mut points = json!({"mode": POINTS, "attributes": asset.attributes(mesh, &vertices)});
        if is_translucent(mesh) {
            asset.materials.push(None);
            points["material"] = 0.into();
        }
        let shape = asset.mesh("", vec![points]);
        asset.root("", shape);
    }
    asset.write(out, mesh, warnings)
}

#[derive(Default)]
struct Asset<'a> {
    origin: Point3<f64>,
    scale: f64,
    buffer: Buffer,
    accessors: Vec<Value>,
    materials: Vec<Option<&'a Material>>,
    meshes: Vec<Value>,
    nodes: Vec<Value>,
    roots: Vec<usize>,
}

impl<'a> Asset<'a> {
    fn root(&mut self, name: &str, shape: usize) {
        let node = self.node(name, &Affine3::identity(), json!({"mesh": shape}));
        self.roots.push(node);
    }

    /// The nodes for a model's tree. A part all of whose faces were skipped has no shape.
    fn tree(
        &mut self,
        nodes: &[ModelNode],
        shape_of: &dyn Fn(usize) -> Option<usize>,
    ) -> Vec<usize> {
        let add = |node: &ModelNode| {
            let contents = match node.kind() {
                NodeKind::Part(part) => json!({"mesh": shape_of(*part)?}),
                NodeKind::Group(members) => {
                    json!({"children": Some(self.tree(members, shape_of)).filter(|all| !all.is_empty())?})
                }
            };
            Some(self.node(node.name(), node.placement(), contents))
        };
        nodes.iter().filter_map(add).collect()
    }

    fn node(&mut self, name: &str, placement: &Affine3<f64>, mut node: Value) -> usize {
        node["name"] = name_or_default(name).into();
        let origin = if node.get("mesh").is_some() { self.origin } else { Point3::origin() };
        let place = placement * origin * self.scale;
        let axes = [Vector3::x(), Vector3::y(), Vector3::z()];
        if axes.iter().any(|axis| placement * axis != *axis) {
            let turned = axes.map(|axis| placement * Up::Y.to_memory::<Vector3<f64>>(axis.into()));
            let column = |[x, y, z]: [f64; 3], last: f64| [x, y, z, last];
            let columns = turned.iter().map(|axis| column(Up::Y.vector_to_file(axis), 0.0));
            let columns = columns.chain([column(Up::Y.point_to_file(&place), 1.0)]);
            node["matrix"] = columns.flatten().collect();
        } else if place != Point3::origin() {
            node["translation"] = json!(Up::Y.point_to_file(&place));
        }
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn shape(&mut self, mesh: &Mesh, runs: &'a [Part]) -> usize {
        let mut alike: Vec<Vec<&Part>> = Vec::new();
        for run in runs {
            match alike.iter_mut().find(|others| others[0].material() == run.material()) {
                Some(others) => others.push(run),
                None => alike.push(vec![run]),
            }
        }
        let primitives =
            alike.iter().map(|runs| self.triangles(mesh, runs, runs[0].material())).collect();
        self.mesh(runs[0].name(), primitives)
    }

    fn mesh(&mut self, name: &str, primitives: Vec<Value>) -> usize {
        self.meshes.push(json!({"name": name_or_default(name), "primitives": primitives}));
        self.meshes.len() - 1
    }

    /// glTF has one index for all attributes, so a vertex is repeated along each seam.
    fn triangles(&mut self, mesh: &Mesh, runs: &[&Part], material: Option<&'a Material>) -> Value {
        let faces = mesh.faces();
        let sources = [
            None,
            mesh.normals().and_then(|normals| normals.indices()),
            mesh.uvs().and_then(|uvs| uvs.indices()),
            mesh.colours().and_then(|colours| colours.indices()),
        ]
        .map(|indices| indices.unwrap_or(faces.corners()));
        let corners = runs.iter().flat_map(|run| 3 * run.faces().start..3 * run.faces().end);
        let count = runs.iter().map(|run| run.faces().len()).sum();
        let vertices = Numbering::new(corners.map(|i| sources.map(|indices| indices[i])), count);
        let attributes = self.attributes(mesh, &vertices.keys);

        let start = self.buffer.bytes.len();
        self.buffer.bytes.extend(vertices.numbers.iter().flat_map(|index| index.to_le_bytes()));
        let count = vertices.numbers.len();
        let layout = json!({"type": "SCALAR", "componentType": UNSIGNED_INT, "count": count});
        let indices = self.accessor(start, ELEMENT_ARRAY_BUFFER, layout);

        let known = self.materials.iter().position(|&known| known == material);
        let material = known.unwrap_or_else(|| {
            self.materials.push(material);
            self.materials.len() - 1
        });
        json!({"mode": TRIANGLES, "attributes": attributes, "indices": indices, "material": material})
    }

    /// Each vertex is the indices of its position, normal, UV and colour.
    fn attributes(&mut self, mesh: &Mesh, vertices: &[[u32; 4]]) -> Value {
        let indices = |slot: usize| vertices.iter().map(move |vertex| vertex[slot] as usize);
        let (origin, scale) = (self.origin, self.scale);
        let positions =
            indices(0).map(|i| Up::Y.vector_to_file(&((mesh.positions()[i] - origin) * scale)));
        let position = self.vectors(positions.clone());
        let stored = positions.map(|position| Point3::from(position.map(|x| f64::from(x as f32))));
        let Bounds { low, high } = stored.collect::<Bounds<3>>();
        self.accessors[position]["min"] = low.coords.as_slice().into();
        self.accessors[position]["max"] = high.coords.as_slice().into();

        let mut attributes = json!({"POSITION": position});
        // A point cloud has no corners to look a value up by.
        let has_value = |indices: Option<&[u32]>| indices.is_none_or(|list| !list.is_empty());
        if let Some(normals) = mesh.normals().filter(|normals| has_value(normals.indices())) {
            let unit = |i: usize| normals.values()[i].try_normalize(0.0).unwrap_or(Vector3::z());
            let normals = indices(1).map(|i| Up::Y.vector_to_file(&unit(i)));
            attributes["NORMAL"] = self.vectors(normals).into();
        }
        if let Some(uvs) = mesh.uvs().filter(|uvs| has_value(uvs.indices())) {
            // The origin of an image is its top left corner in glTF.
            let uvs = indices(2).map(|i| uvs.values()[i]).map(|uv| [uv.x, 1.0 - uv.y]);
            attributes["TEXCOORD_0"] = self.vectors(uvs).into();
        }
        if let Some(colours) = mesh.colours().filter(|colours| has_value(colours.indices())) {
            let colours = indices(3).map(|i| linear(colours.values()[i]));
            attributes["COLOR_0"] = self.vectors(colours).into();
        }
        attributes
    }

    fn vectors<const N: usize>(
        &mut self,
        values: impl ExactSizeIterator<Item = [f64; N]>,
    ) -> usize {
        let (start, count) = (self.buffer.bytes.len(), values.len());
        self.buffer.bytes.reserve(count * N * size_of::<f32>());
        values.for_each(|value| _ = self.buffer.bytes.floats(&value));
        let layout = json!({"type": format!("VEC{N}"), "componentType": FLOAT, "count": count});
        self.accessor(start, ARRAY_BUFFER, layout)
    }

    /// Describes the buffer from `start` to its end.
    fn accessor(&mut self, start: usize, target: u32, mut layout: Value) -> usize {
        layout["bufferView"] = self.buffer.view(start, Some(target)).into();
        self.accessors.push(layout);
        self.accessors.len() - 1
    }

    fn write(mut self, out: &mut Sink, mesh: &Mesh, warnings: &mut Warnings) -> Result<()> {
        let materials = Palette::new(mesh, &mut self.buffer, warnings).fields(&self.materials);
        let mut root = json!({
            "asset": {"version": "2.0", "generator": "Batten"},
            "scene": 0,
            "scenes": [{"nodes": self.roots}],
            "nodes": self.nodes,
            "meshes": self.meshes,
            "accessors": self.accessors,
            "bufferViews": self.buffer.views,
            "buffers": [{"byteLength": self.buffer.bytes.len()}],
        });
        for (name, list) in materials {
            root[name] = list.into();
        }
        let mut text = root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');

        const HEADERS: usize = 12 + 8 + 8;
        let length = u32::try_from(HEADERS + text.len() + self.buffer.bytes.len())
            .map_err(|_| FileError::unsupported("glTF cannot hold more than 4 GiB; use .ply"))?;
        out.write_all([*b"glTF", 2u32.to_le_bytes(), length.to_le_bytes()].as_flattened())?;
        for (kind, chunk) in [(*b"JSON", text), (*b"BIN\0", self.buffer.bytes)] {
            out.write_all([(chunk.len() as u32).to_le_bytes(), kind].as_flattened())?;
            out.write_all(&chunk)?;
        }
        Ok(())
    }
}
