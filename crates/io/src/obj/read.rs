//! The second stage of reading OBJ: groups, materials, polylines and crease tags.

use std::path::Path;
use std::sync::Arc;

use batten_mesh::{Attribute, Creases, Mesh};
use nalgebra::Point2;

use super::freeform::FreeForm;
use super::labels::{Label, Runs};
use super::lines::Lines;
use super::mtl::{Library, NO_MATERIAL};
use super::scan::{MISSING, Scan, Statement, index, scan, until_slash};
use crate::content::{Content, Polyline};
use crate::error::{Result, Warnings, malformed};
use crate::parsed::Parsed;
use crate::read_options::ReadOptions;
use crate::text::{self, Words, count, number, quoted, uncommented};
use crate::{polygons, vertex_colours};

pub(crate) fn resembles(text: &str) -> bool {
    text::lines(text).any(|(_, line)| {
        let mut words = Words(line);
        matches!(words.next(), Some("v" | "V")) && words.coordinates().is_ok()
    })
}

/// `path` is where material files are looked for.
pub(crate) fn parse(
    text: &str,
    path: Option<&Path>,
    options: &ReadOptions,
    parsed: &mut Parsed,
) -> Result<()> {
    let scan = scan(text, options)?;
    let mut reader = Reader {
        scan: &scan,
        folder: path.and_then(Path::parent),
        options,
        warnings: &mut parsed.warnings,
        free_form: FreeForm::new(&scan, options),
        library: Library::default(),
        label: Label::default(),
        runs: Runs::default(),
        lines: Lines::default(),
        creases: Creases::new(),
    };
    for statement in &scan.statements {
        reader.statement(statement).map_err(|error| error.at_line(statement.line))?;
    }
    if scan.positions.is_empty() {
        malformed!("there are no vertices; is this an OBJ file?");
    }
    let Reader { free_form, library, runs, lines, creases, .. } = reader;
    let parts = runs.parts(scan.sides.len(), &library);
    let points = |line: Vec<u32>| line.iter().map(|&i| scan.positions[i as usize]).collect();
    let polylines = lines.joined().into_iter().map(|line| Polyline::new(points(line), false));
    let polylines: Vec<_> = polylines.collect();
    let (curves, surfaces) = free_form.finish(&library, &mut parsed.warnings)?;
    let only_points = curves.is_empty() && surfaces.is_empty() && polylines.is_empty();
    let mut content = Content::default().with_curves(curves).with_polylines(polylines);
    if only_points || !scan.sides.is_empty() {
        let mesh = mesh(scan, &mut parsed.warnings)?;
        content = content.with_mesh(mesh.with_parts(parts)?.with_creases(creases)?);
    }
    content.material_files = library.files;
    (parsed.content, parsed.surfaces) = (content, surfaces);
    Ok(())
}

/// Whether an unknown keyword can be passed over. A mangled vertex or face, as in `v1 0 0` or
/// `v,1,0,0`, cannot: every later index would be wrong.
fn is_harmless(keyword: &str) -> bool {
    let letters = keyword.trim_end_matches(|c: char| c.is_ascii_digit());
    !matches!(letters, "" | "v" | "vt" | "vn" | "f")
        && letters.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_')
}

struct Reader<'a, 'w> {
    scan: &'a Scan<'a>,
    folder: Option<&'a Path>,
    options: &'a ReadOptions,
    warnings: &'w mut Warnings,
    free_form: FreeForm<'a>,
    library: Library,
    label: Label<'a>,
    runs: Runs<'a>,
    lines: Lines,
    creases: Creases,
}

impl<'a> Reader<'a, '_> {
    fn statement(&mut self, statement: &'a Statement<'a>) -> Result<()> {
        let mut words = Words(&statement.text);
        let keyword = uncommented(words.require("a keyword")?).to_ascii_lowercase();
        let name = text::name(words.0);
        let words = Words(uncommented(words.0));
        match keyword.as_str() {
            "o" => {
                let object_line = statement.line;
                self.relabel(
                    statement,
                    Label { object: name, object_line, group: "", ..self.label },
                );
            }
            "g" => self.relabel(statement, Label { group: name, ..self.label }),
            "usemtl" => {
                let material = if name == NO_MATERIAL { "" } else { name };
                self.relabel(statement, Label { material, ..self.label });
            }
            "mtllib" => self.library.load(self.folder, name, self.options, self.warnings),
            "l" => self.line(words, statement)?,
            "t" => self.tag(words)?,
            // Normals say what smoothing groups would.
            "s" => {}
            _ if self.free_form.statement(&keyword, words, statement, self.label)? => {}
            _ if !is_harmless(&keyword) => {
                let found = quoted(statement.text.trim_ascii());
                malformed!("expected a statement with spaces between its fields, found {found}");
            }
            _ => self.warnings.add(format!("passed over {} statements", quoted(&keyword))),
        }
        Ok(())
    }

    fn relabel(&mut self, statement: &Statement, label: Label<'a>) {
        self.label = label;
        self.runs.start(statement.faces_before, label);
    }

    fn line(&mut self, words: Words, statement: &Statement) -> Result<()> {
        let (so_far, total) = (statement.positions_before, self.scan.positions.len());
        let vertices = words.map(|word| index(until_slash(word).0, "vertex", so_far, total));
        let vertices = vertices.collect::<Result<Vec<_>>>()?;
        if vertices.len() < 2 {
            malformed!("a line needs at least 2 vertices");
        }
        self.lines.push(vertices);
        Ok(())
    }

    /// OpenSubdiv's `t NAME integers/reals/strings ...`, whose vertices count from 0.
    fn tag(&mut self, mut words: Words) -> Result<()> {
        let name = words.require("the tag's name")?.to_ascii_lowercase();
        if name != "crease" && name != "corner" {
            self.warnings.add(format!("passed over {} tags", quoted(&name)));
            return Ok(());
        }
        let (integers, rest) = until_slash(words.require("counts such as 2/1/0")?);
        let (integers, reals) = (count(integers)?, count(until_slash(rest).0)?);
        let total = self.scan.positions.len();
        let mut vertex = |_| match count(words.require("a vertex")?)? {
            vertex if vertex < total => Ok(vertex as u32),
            vertex => malformed!("there is no vertex {vertex}: tags count the {total} from 0"),
        };
        let vertices = (0..integers).map(&mut vertex).collect::<Result<Vec<_>>>()?;
        let mut real = |_| match number(words.require("a sharpness")?)? {
            sharpness if sharpness >= 0.0 => Ok(sharpness),
            sharpness => malformed!("the sharpness {sharpness} is negative"),
        };
        let sharpness = (0..reals).map(&mut real).collect::<Result<Vec<_>>>()?;
        let per_item = if name == "crease" { 2 } else { 1 };
        if integers % per_item != 0 || (reals != 1 && reals != integers / per_item) {
            malformed!(
                "each {name} needs {per_item} vertices, and a sharpness of its own or one for all"
            );
        }
        for (item, &sharpness) in vertices.chunks(per_item).zip(sharpness.iter().cycle()) {
            match *item {
                [a, b] => self.creases.set_edge(a, b, sharpness),
                _ => self.creases.set_corner(item[0], sharpness),
            }
        }
        Ok(())
    }
}

fn mesh(scan: Scan, warnings: &mut Warnings) -> Result<Mesh> {
    let Scan { positions, mut colours, paint, mut uvs, normals, sides, corners, .. } = scan;
    let (mut corner_uvs, corner_normals) = (scan.corner_uvs, scan.corner_normals);
    let (vertex_count, corner_count) = (positions.len(), corners.len());
    let complete = |indices: &[u32]| indices.len() == corner_count && !indices.contains(&MISSING);
    let mut mesh = Mesh::new(positions, polygons::faces(&sides, corners)?)?;
    if scan.dangling {
        warnings.add("passed over indices of UVs or normals, of which the file has none");
    }
    if colours.is_empty() && paint.len() == vertex_count {
        colours = paint;
    } else if !paint.is_empty() {
        let count = paint.len();
        let why = if colours.is_empty() {
            format!("it has {count} colours for {vertex_count} vertices")
        } else {
            "the vertices have colours of their own".into()
        };
        warnings.add(format!("passed over the `#MRGB` paint, since {why}"));
    }
    if !colours.is_empty() {
        colours.resize(vertex_count, vertex_colours::UNPAINTED);
        vertex_colours::bring_into_range(&mut colours, warnings);
        mesh = mesh.with_colours(Attribute::per_vertex(colours))?;
    }
    if !corner_uvs.is_empty() {
        polygons::mend_uvs(&mut uvs, warnings);
        if !complete(&corner_uvs) {
            warnings.add("only some faces have UVs; the others get (0, 0)");
            corner_uvs.resize(corner_count, MISSING);
            corner_uvs.iter_mut().for_each(|index| *index = (*index).min(uvs.len() as u32));
            uvs.push(Point2::origin());
        }
        let uvs = attribute(uvs, corner_uvs, &mesh);
        mesh = mesh.with_uvs(uvs)?;
    }
    if complete(&corner_normals) && (corner_count > 0 || normals.len() == vertex_count) {
        if polygons::are_normals(&normals, warnings) {
            let normals = attribute(normals, corner_normals, &mesh);
            mesh = mesh.with_normals(normals)?;
        }
    } else if !corner_normals.is_empty() {
        warnings.add("passed over the normals, since only some faces have them");
    }
    Ok(mesh)
}

fn attribute<T>(values: Vec<T>, indices: Vec<u32>, mesh: &Mesh) -> Attribute<T> {
    if values.len() == mesh.positions().len() && indices == mesh.faces().corners() {
        Attribute::per_vertex(values)
    } else {
        Attribute::per_corner(values, Arc::new(indices))
    }
}
