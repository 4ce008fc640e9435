//! Faces, shells and named parts.

use std::sync::Arc;

use batten_curves::NurbsCurve;
use batten_io::Content;
use batten_mesh::{Colour, Material, Mesh, Part};
use batten_surfaces::{Face, Model, ModelPart, NurbsSurface, Shell, TrimLoop};
use nalgebra::Point3;
use rhai::Dynamic;

use crate::binding::{Argument, Call, Library, Options, expected, record};
use crate::fault::{Result, fail};
use crate::shape::{Curve, Shape, Shapes};

pub(super) fn add(library: &mut Library) {
    library.add("planar(outer, holes?)", |outer: Arc<Curve>, holes: Option<Shapes>| -> Result<_> {
        Ok(Face::planar(&outer, &holes.map_or(Ok(Vec::new()), Shapes::each)?)?)
    });
    library.add(
        "trimmed(surface, #{outer, holes})",
        |surface: NurbsSurface, loops: Options| -> Result<_> {
            Ok(Face::trimmed(
                surface,
                loops.get("outer")?,
                loops.get("holes")?.unwrap_or_default(),
            )?)
        },
    );
    library.add("flipped(face)", Face::flipped);
    library.add("sew(shapes, tolerance?)", sew);
    library.add("capped(shell)", |shell: Arc<Shell>| shell.capped());
    library.add("faces(shell)", |shell: Arc<Shell>| shell.faces().to_vec());
    library.add("surface(face)", |face: Arc<Face>| face.surface().clone());
    library.add("parts(model)", |model: Arc<Model>| {
        model.parts().iter().map(|part| Model::new(vec![part.clone()])).collect::<Vec<_>>()
    });
    library.add("part(name, shape, #{colour})", part);

    library.add("is_closed(shell)", |model: Arc<Model>| shells(&model).all(Shell::is_closed));
    library.add("area(shell)", |model: Arc<Model>| shells(&model).map(Shell::area).sum::<f64>());
    library.add("volume(shell)", |model: Arc<Model>| {
        shells(&model).map(Shell::volume).sum::<Result<f64, _>>()
    });
    library.add(
        "closest_point(shell, target)",
        |call: &Call, shell: Arc<Shell>, target: Point3<f64>| {
            let found = shell.closest_point(target)?;
            let (point, distance) = (found.point(), found.distance());
            record!(call, point: point, distance: distance, face: found.face(), parameters: found.parameters())
        },
    );
}

fn shells(model: &Model) -> impl Iterator<Item = &Shell> {
    model.parts().iter().map(ModelPart::shell)
}

fn sew(shapes: Shapes, tolerance: Option<f64>) -> Result<Shell> {
    let models = shapes.each::<Arc<Model>>()?;
    Ok(Shell::joined(models.iter().flat_map(|model| shells(model)).cloned(), tolerance)?)
}

/// Gives one name, and perhaps a colour, to a mesh or to each shell of a model.
fn part(name: String, shapes: Shapes, options: Options) -> Result<Shape> {
    let colour = options.get("colour")?.map(|Rgb(channels)| channels);
    let content: Content = shapes.into_content()?;
    match (content.model(), content.mesh(), content.curves()) {
        (Some(model), None, []) => {
            let named = |part: &ModelPart| {
                let named = part.clone().with_name(&name);
                colour.into_iter().fold(named, ModelPart::with_colour)
            };
            Ok(Model::new(model.parts().iter().map(named).collect()).into())
        }
        (None, Some(mesh), []) => {
            let parts = match colour.map(|rgb| rgb.map(|channel| channel as f32)) {
                Some([r, g, b]) => {
                    let material = Material::new(&name).with_colour(Colour::rgb(r, g, b));
                    vec![Part::new(&name, 0..mesh.faces().len()).with_material(material)]
                }
                None => renamed(mesh, &name),
            };
            Ok(Mesh::clone(mesh).with_parts(parts)?.into())
        }
        _ => fail!("a part is made of shells or of meshes"),
    }
}

/// Parts of one name that cover a mesh, and keep its materials.
fn renamed(mesh: &Mesh, name: &str) -> Vec<Part> {
    let (mut parts, mut next) = (Vec::new(), 0);
    for part in mesh.parts() {
        let Some(material) = part.material() else { continue };
        parts.push(Part::new(name, next..part.faces().start));
        parts.push(Part::new(name, part.faces()).with_material(material.clone()));
        next = part.faces().end;
    }
    parts.push(Part::new(name, next..mesh.faces().len()));
    parts.retain(|part| !part.faces().is_empty());
    parts
}

/// Red, green and blue in sRGB, from 0 to 1.
struct Rgb([f64; 3]);

impl Argument for Rgb {
    fn from_value(value: &Dynamic) -> Result<Self> {
        let hex = String::from_value(value).ok().and_then(|text| Colour::parse_rgb(&text));
        let channels = hex.or_else(|| <[f64; 3]>::from_value(value).ok());
        let valid = channels.filter(|all| all.iter().all(|channel| (0.0..=1.0).contains(channel)));
        valid.map(Self).ok_or_else(|| expected("\"#rrggbb\", or three numbers from 0 to 1", value))
    }
}

/// A closed curve in (u, v), or a chain of curves.
impl Argument for TrimLoop {
    fn from_value(value: &Dynamic) -> Result<Self> {
        Ok(Self::new(Shapes::from_value(value)?.each::<NurbsCurve<2>>()?)?)
    }
}
