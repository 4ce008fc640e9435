//! Makes a mesh of a PLY file's elements.

use std::sync::Arc;

use batten_mesh::{Attribute, Colour, Mesh};
use nalgebra::Point2;
use rayon::prelude::*;

use super::header::{Element, Encoding, Header, Property};
use super::records::{Plan, Role, Table, read_binary, read_text};
use crate::error::{FileError, Place, Result, Warnings, malformed};
use crate::numbering::{Numbering, double_key};
use crate::parsed::Parsed;
use crate::read_options::ReadOptions;
use crate::text::{self, Piece, quoted};
use crate::up::Up;
use crate::{polygons, vertex_colours};

/// The names that each column goes by.
const COLUMNS: [&[&str]; 13] = [
    &["x"],
    &["y"],
    &["z"],
    &["nx", "normal_x"],
    &["ny", "normal_y"],
    &["nz", "normal_z"],
    &["s", "u", "texture_u", "texture_s"],
    &["t", "v", "texture_v", "texture_t"],
    &["red", "r", "diffuse_red"],
    &["green", "g", "diffuse_green"],
    &["blue", "b", "diffuse_blue"],
    &["alpha", "a"],
    &["texcoord"],
];
const POSITION: usize = 0;
const NORMAL: usize = 3;
const UV: usize = 6;
const RED: usize = 8;
const ALPHA: usize = 11;
const CORNER_UVS: usize = 12;

pub(crate) fn parse(bytes: &[u8], options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let (up, progress) = (options.up, &options.progress);
    // A header in UTF-16 has to be decoded first, and can only have text after it.
    let decoded = bytes.iter().take(4).any(|&byte| byte == 0).then(|| text::decode(bytes));
    let bytes = decoded.as_ref().map_or(bytes, |text| text.as_bytes());
    let header = Header::parse(bytes, &mut parsed.warnings)?;
    let Some(vertex) = header.elements.iter().position(|element| element.name == "vertex") else {
        return Err(FileError::malformed("there is no `vertex` element").at_line(header.lines));
    };
    let mut plans = Vec::new();
    for (i, element) in header.elements.iter().enumerate() {
        let roles = roles(element, i == vertex, &mut parsed.warnings);
        let roles = roles.map_err(|error| error.at_line(element.line))?;
        plans.push(Plan { element, roles, vertex_count: header.elements[vertex].count });
    }
    let mut tables = if header.encoding == Encoding::Text {
        let text = text::decode(&bytes[header.bytes..]);
        read_text(
            Piece { text: &text, first_line: header.lines + 1 },
            &plans,
            progress,
            &mut parsed.warnings,
        )?
    } else {
        let big_endian = header.encoding == Encoding::BigEndian;
        let (tables, rest) = read_binary(bytes, header.bytes, big_endian, &plans, progress)?;
        let is_blank = rest.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace());
        if !is_blank
            && rest.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
        {
            let words = quoted(text::decode(rest).trim());
            parsed.warnings.add(format!("passed over the words after the data, from {words}"));
        } else if !is_blank {
            let message = format!("{} bytes follow the data that the header counts", rest.len());
            return Err(FileError::malformed(message).at(Place::Byte(bytes.len() - rest.len())));
        }
        tables
    };
    let vertices = std::mem::take(&mut tables[vertex]);
    let mut faces = Table::default();
    for table in tables.into_iter().filter(|table| !table.sides.is_empty()) {
        if faces.sides.is_empty() { faces = table } else { faces.append(table) }
    }
    parsed.content = mesh(&plans[vertex], &vertices, faces, up, &mut parsed.warnings)?.into();
    Ok(())
}

fn roles(element: &Element, is_vertex: bool, warnings: &mut Warnings) -> Result<Vec<Role>> {
    let mut roles = Vec::new();
    let mut ignored = Vec::new();
    for Property { name, length, .. } in &element.properties {
        let column = COLUMNS.iter().position(|names| names.contains(&name.as_str()));
        let indices = name == "vertex_indices" || name == "vertex_index";
        let role = match (element.name.as_str(), column, length) {
            (_, Some(column @ NORMAL..RED), None) if is_vertex => Role::Optional(column),
            (_, Some(column @ ..CORNER_UVS), None) if is_vertex => Role::Column(column),
            ("face", Some(CORNER_UVS), Some(_)) => Role::Optional(CORNER_UVS),
            ("face", _, Some(_)) if indices => Role::Polygon,
            ("tristrips", _, Some(_)) if indices => Role::Strips,
            _ => Role::Ignored,
        };
        if role == Role::Ignored {
            ignored.push(quoted(name));
        } else if roles.contains(&role) {
            malformed!("the property {} is given twice", quoted(name));
        }
        roles.push(role);
    }
    let has = |column| roles.iter().any(|role| role.column() == Some(column));
    if is_vertex && !(has(POSITION) && has(POSITION + 1)) {
        malformed!("vertices need the properties `x` and `y`");
    }
    if is_vertex {
        for (first, count) in [(NORMAL, 3), (UV, 2), (RED, 3)] {
            if !(first..first + count).all(has) {
                let stray = roles.iter().zip(&element.properties).filter(|(role, _)| {
                    let group = first..first + count + usize::from(first == RED);
                    role.column().is_some_and(|column| group.contains(&column))
                });
                ignored.extend(stray.map(|(_, property)| quoted(&property.name)));
            }
        }
    }
    if element.name == "face" && element.count > 0 && !roles.contains(&Role::Polygon) {
        malformed!("faces need the list `vertex_indices`");
    }
    if element.count > 0 && !ignored.is_empty() {
        let (name, ignored) = (quoted(&element.name), ignored.join(", "));
        warnings.add(format!("passed over {ignored} of the element {name}"));
    }
    Ok(roles)
}

fn mesh(
    plan: &Plan,
    vertices: &Table,
    faces: Table,
    up: Up,
    warnings: &mut Warnings,
) -> Result<Mesh> {
    let column = |i: usize| vertices.columns.get(i).map_or(&[][..], Vec::as_slice);
    let has = |first: usize, count: usize| (first..first + count).all(|i| !column(i).is_empty());
    let each = || (0..plan.vertex_count).into_par_iter();
    let triple =
        |first: usize, i: usize| [0, 1, 2].map(|k| *column(first + k).get(i).unwrap_or(&0.0));

    let positions = each().map(|i| up.to_memory(triple(POSITION, i))).collect();
    let mut mesh = Mesh::new(positions, polygons::faces(&faces.sides, faces.corners)?)?;
    if has(NORMAL, 3) {
        let normals: Vec<_> = each().map(|i| up.to_memory(triple(NORMAL, i))).collect();
        if polygons::are_normals(&normals, warnings) {
            mesh = mesh.with_normals(Attribute::per_vertex(normals))?;
        }
    }
    if has(RED, 3) {
        let full = [RED, RED + 1, RED + 2, ALPHA].map(|channel| {
            let property = plan.roles.iter().position(|&role| role == Role::Column(channel));
            property.map_or(1.0, |i| plan.element.properties[i].scalar.full_colour())
        });
        let colour = |i| {
            let channel = |k: usize| column(RED + k).get(i).map_or(1.0, |x| (x / full[k]) as f32);
            Colour::rgba(channel(0), channel(1), channel(2), channel(3))
        };
        let mut colours: Vec<_> = each().map(colour).collect();
        vertex_colours::bring_into_range(&mut colours, warnings);
        mesh = mesh.with_colours(Attribute::per_vertex(colours))?;
    }
    let corner_uvs = faces.columns.get(CORNER_UVS).filter(|uvs| !uvs.is_empty());
    match corner_uvs {
        Some(uvs) if uvs.len() == 2 * mesh.faces().corners().len() => {
            // Equal values share an index, so that only true seams are seams.
            let keys = uvs.chunks(2).map(|uv| double_key([uv[0], uv[1], 0.0]));
            let Numbering { numbers, keys } = Numbering::new(keys, plan.vertex_count);
            let uvs = keys.iter().map(|key| Point2::new(key[0], key[1]).map(f64::from_bits));
            let mut uvs: Vec<_> = uvs.collect();
            polygons::mend_uvs(&mut uvs, warnings);
            return Ok(mesh.with_uvs(Attribute::per_corner(uvs, Arc::new(numbers)))?);
        }
        Some(_) => warnings.add("passed over `texcoord`, which does not cover every corner"),
        None => {}
    }
    if has(UV, 2) {
        let mut uvs: Vec<_> =
            each().map(|i| Point2::new(column(UV)[i], column(UV + 1)[i])).collect();
        polygons::mend_uvs(&mut uvs, warnings);
        mesh = mesh.with_uvs(Attribute::per_vertex(uvs))?;
    }
    Ok(mesh)
}
