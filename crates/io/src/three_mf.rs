//! Writes 3MF: a ZIP archive around one XML model.

use std::io::{self, Cursor, Write};

use batten_mesh::{Colour, Faces, Material, Mesh, Part};
use batten_surfaces::{ModelNode, NodeKind};
use nalgebra::Affine3;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::error::{FileError, Result, Warnings};
use crate::numbering::Numbering;
use crate::polygons::{runs, triangulated};
use crate::print::{Print, Sink, name_or_default, print_each, xml_text};
use crate::scene::{self, Scene};
use crate::text::quoted;
use crate::units::Units;
use crate::write_options::WriteOptions;

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;
const RELATIONSHIPS: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="rel0" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>"#;
const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
const MATERIAL_EXTENSION: &str = "http://schemas.microsoft.com/3dmanufacturing/material/2015/02";

// The identifiers of the resources.
const MATERIALS: usize = 1;
const COLOURS: usize = 2;
const FIRST_OBJECT: usize = 3;

/// Higher levels take several times as long over digits, and save little.
const DEFLATE_LEVEL: i64 = 2;
/// No triangle with its share of vertices and colours takes more text than this.
const MOST_BYTES_PER_TRIANGLE: usize = 600;

pub(crate) fn write(
    out: &mut Sink,
    mesh: &Mesh,
    scene: Option<&Scene>,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    if mesh.faces().is_empty() {
        return Err(FileError::unsupported(
            "3MF cannot hold points without faces; use .obj, .ply or .glb",
        ));
    }
    let mesh = &*triangulated(scene.map_or(mesh, |scene| &scene.mesh))?;
    let runs = runs(mesh);
    let (loose, shapes) = scene::divide(scene, &runs);
    let (mut build, loose) = (Build { scene, ..Build::default() }, objects(mesh, loose));
    for (k, &runs) in loose.iter().chain(&shapes).enumerate() {
        let is_kept = !runs.is_empty() && corners(mesh, runs).as_chunks().0.iter().any(is_triangle);
        let id = is_kept.then_some(FIRST_OBJECT + build.objects.len());
        if k < loose.len() {
            build.items.extend(id)
        } else {
            build.shapes.push(id)
        }
        if is_kept {
            build.objects.push(runs);
        } else if !runs.is_empty() {
            let name = quoted(name_of(runs));
            warnings.add(format!("left out {name}, since each of its faces repeats a vertex"));
        }
    }
    if build.objects.is_empty() {
        return Err(FileError::unsupported("every face repeats a vertex, which 3MF forbids"));
    }
    let (archive, is_closed) = rayon::join(|| archive(mesh, &build, options), || is_closed(mesh));
    if !is_closed? {
        warnings.add("the mesh is not closed, so a slicer will have to repair it");
    }
    Ok(out.write_all(&archive?)?)
}

/// The objects that have a mesh, and what is built of them.
#[derive(Default)]
struct Build<'a> {
    objects: Vec<&'a [Part]>,
    /// The identifiers of those that are built as they are.
    items: Vec<usize>,
    scene: Option<&'a Scene>,
    /// The identifier of each of the scene's shapes, unless it is left out.
    shapes: Vec<Option<usize>>,
}

impl Build<'_> {
    /// Writes an object for each group, and returns the attributes that place each node.
    fn place(
        &self,
        out: &mut Sink,
        scene: &Scene,
        nodes: &[ModelNode],
        next_id: &mut usize,
    ) -> io::Result<Vec<String>> {
        let mut placed = Vec::new();
        for node in nodes {
            let name = name_or_default(node.name());
            let members = match node.kind() {
                NodeKind::Group(members) => self.place(out, scene, members, next_id)?,
                NodeKind::Part(part) => match self.shapes[scene.shape_of_part[*part]] {
                    Some(id) if name_of(self.objects[id - FIRST_OBJECT]) == name => {
                        placed.push(reference(id, node.placement()));
                        continue;
                    }
                    // Only an object has a name, so an instance that has its own is one too.
                    shape => shape.iter().map(|&id| reference(id, &Affine3::identity())).collect(),
                },
            };
            if !members.is_empty() {
                writeln!(
                    out,
                    "<object id=\"{next_id}\" type=\"model\" name=\"{}\">\n<components>",
                    xml_text(name)
                )?;
                members.iter().try_for_each(|member| writeln!(out, "<component {member}/>"))?;
                writeln!(out, "</components>\n</object>")?;
                placed.push(reference(*next_id, node.placement()));
                *next_id += 1;
            }
        }
        Ok(placed)
    }
}

fn reference(id: usize, placement: &Affine3<f64>) -> String {
    if *placement == Affine3::identity() {
        return format!(r#"objectid="{id}""#);
    }
    let numbers: Vec<_> =
        placement.matrix().fixed_rows::<3>(0).iter().map(f64::to_string).collect();
    format!(r#"objectid="{id}" transform="{}""#, numbers.join(" "))
}

/// 3MF forbids a triangle that repeats a vertex.
fn is_triangle(&[a, b, c]: &[u32; 3]) -> bool {
    a != b && b != c && c != a
}

/// Whether the triangles that are written close.
fn is_closed(mesh: &Mesh) -> Result<bool> {
    let triangles = mesh.faces().corners().as_chunks().0;
    if triangles.iter().all(is_triangle) {
        return Ok(mesh.check().is_closed());
    }
    let kept = triangles.iter().copied().filter(is_triangle).flatten().collect();
    Ok(Mesh::new(mesh.positions().to_vec(), Faces::uniform(3, kept)?)?.check().is_closed())
}

fn name_of(object: &[Part]) -> &str {
    name_or_default(object.iter().map(Part::name).find(|name| !name.is_empty()).unwrap_or_default())
}

fn archive(mesh: &Mesh, build: &Build, options: &WriteOptions) -> Result<Vec<u8>> {
    let entry = SimpleFileOptions::DEFAULT
        .compression_method(zip::CompressionMethod::Deflated)
        .compression_level(Some(DEFLATE_LEVEL));
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        zip.start_file(name, entry).map_err(io::Error::from)?;
        writeln!(zip, "{DECLARATION}\n{text}")?;
    }
    let is_large = mesh.faces().len() > u32::MAX as usize / MOST_BYTES_PER_TRIANGLE;
    zip.start_file("3D/3dmodel.model", entry.large_file(is_large)).map_err(io::Error::from)?;
    Sink::fill(&mut zip, &options.progress, |out| Ok(model(out, mesh, build, options.units)?))?;
    Ok(zip.finish().map_err(io::Error::from)?.into_inner())
}

fn model(out: &mut Sink, mesh: &Mesh, build: &Build, units: Units) -> io::Result<()> {
    let unit = match units {
        Units::Micrometres => "micron",
        Units::Millimetres => "millimeter",
        Units::Centimetres => "centimeter",
        Units::Metres => "meter",
        Units::Inches => "inch",
        Units::Feet => "foot",
    };
    writeln!(out, "{DECLARATION}")?;
    writeln!(out, r#"<model unit="{unit}" xmlns="{CORE}" xmlns:m="{MATERIAL_EXTENSION}">"#)?;
    writeln!(out, "<metadata name=\"Application\">Batten</metadata>\n<resources>")?;

    let runs = || build.objects.iter().copied().flatten();
    let mut materials = Vec::new();
    if let Some(colours) = mesh.colours() {
        writeln!(out, r#"<m:colorgroup id="{COLOURS}">"#)?;
        print_each(out, 0..colours.values().len(), |buffer, i| {
            buffer.text("<m:color color=\"").text(&hex(colours.values()[i])).text("\"/>\n");
        })?;
        writeln!(out, "</m:colorgroup>")?;
    } else if runs().any(|run| run.material().is_some()) {
        writeln!(out, r#"<basematerials id="{MATERIALS}">"#)?;
        for material in runs().map(Part::material) {
            if !materials.contains(&material) {
                let name = xml_text(material.map_or("plain", Material::name));
                let colour = hex(material.and_then(Material::colour).unwrap_or(Colour::WHITE));
                writeln!(out, r#"<base name="{name}" displaycolor="{colour}"/>"#)?;
                materials.push(material);
            }
        }
        writeln!(out, "</basematerials>")?;
    }

    for (id, runs) in (FIRST_OBJECT..).zip(&build.objects) {
        object(out, id, mesh, runs, &materials)?;
    }
    let mut items: Vec<_> =
        build.items.iter().map(|&id| reference(id, &Affine3::identity())).collect();
    if let Some(scene) = build.scene {
        items.extend(build.place(
            out,
            scene,
            &scene.tree,
            &mut (FIRST_OBJECT + build.objects.len()),
        )?);
    }
    writeln!(out, "</resources>\n<build>")?;
    items.iter().try_for_each(|item| writeln!(out, "<item {item}/>"))?;
    writeln!(out, "</build>\n</model>")
}

/// A slicer needs each object closed, so parts that share vertices stay together.
fn objects<'a>(mesh: &Mesh, runs: &'a [Part]) -> Vec<&'a [Part]> {
    let mut first_user = vec![usize::MAX; mesh.positions().len()];
    let mut starts = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let mut earliest = index - usize::from(index > 0 && runs[index - 1].name() == run.name());
        for &vertex in corners(mesh, std::slice::from_ref(run)) {
            let user = &mut first_user[vertex as usize];
            *user = index.min(*user);
            earliest = earliest.min(*user);
        }
        starts.push(index);
        starts.truncate(starts.partition_point(|&start| start <= earliest));
    }
    starts.push(runs.len());
    starts.windows(2).map(|pair| &runs[pair[0]..pair[1]]).collect()
}

fn corners<'a>(mesh: &'a Mesh, runs: &[Part]) -> &'a [u32] {
    &mesh.faces().corners()[3 * runs[0].faces().start..3 * runs[runs.len() - 1].faces().end]
}

fn object(
    out: &mut Sink,
    id: usize,
    mesh: &Mesh,
    runs: &[Part],
    materials: &[Option<&Material>],
) -> io::Result<()> {
    let material_of = |run: &Part| materials.iter().position(|&known| known == run.material());
    let colours = mesh.colours().map(|colours| colours.corner_indices(mesh.faces()));
    let name = xml_text(name_of(runs));
    write!(out, r#"<object id="{id}" type="model" name="{name}""#)?;
    let default = material_of(&runs[0]);
    if let Some((group, index)) = colours.map(|_| (COLOURS, 0)).or(default.map(|i| (MATERIALS, i)))
    {
        write!(out, r#" pid="{group}" pindex="{index}""#)?;
    }

    writeln!(out, ">\n<mesh>\n<vertices>")?;
    let corners = corners(mesh, runs);
    let vertices = Numbering::new(corners.iter().copied(), corners.len() / 6);
    print_each(out, 0..vertices.keys.len(), |buffer, i| {
        let point = mesh.positions()[vertices.keys[i] as usize];
        buffer.text("<vertex x=\"").number(point.x).text("\" y=\"").number(point.y);
        buffer.text("\" z=\"").number(point.z).text("\"/>\n");
    })?;

    writeln!(out, "</vertices>\n<triangles>")?;
    let (triangles, first) = (vertices.numbers.as_chunks::<3>().0, runs[0].faces().start);
    for run in runs {
        let material = material_of(run).filter(|&index| Some(index) != default);
        print_each(out, run.faces(), |buffer, face| {
            let triangle = &triangles[face - first];
            if !is_triangle(triangle) {
                return;
            }
            indices(buffer.text("<triangle"), "v", triangle);
            if let Some(colours) = colours {
                buffer.text(" pid=\"").integer(COLOURS).text("\"");
                indices(buffer, "p", &colours[3 * face..][..3]);
            } else if let Some(material) = material {
                buffer.text(" pid=\"").integer(MATERIALS).text("\"");
                indices(buffer, "p", &[material as u32]);
            }
            buffer.text("/>\n");
        })?;
    }
    writeln!(out, "</triangles>\n</mesh>\n</object>")
}

/// Attributes such as `v1="4" v2="7"`.
fn indices(buffer: &mut Vec<u8>, letter: &str, values: &[u32]) {
    for (i, &value) in (1..).zip(values) {
        buffer.text(" ").text(letter).integer(i).text("=\"").integer(value as usize).text("\"");
    }
}

fn hex(colour: Colour) -> String {
    format!("#{:08X}", u32::from_be_bytes(colour.channels().map(|x| (x * 255.0).round() as u8)))
}
