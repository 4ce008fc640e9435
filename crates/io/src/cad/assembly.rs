//! Products that place each other, and the content that they add up to.

use batten_curves::NurbsCurve;
use batten_mesh::Mesh;
use batten_surfaces::{Model, ModelPart, Transform};
use hashbrown::HashSet;
use nalgebra::{Affine3, Matrix3, Vector3};

use super::{DEEPEST, Reading, Rgb};
use crate::content::Content;
use crate::error::{Cause, FileError, Limit, Place, Result};
use crate::read_options::within;
use crate::units::Units;

/// A map that changes volumes by less than this share does so by rounding alone.
const RIGID: f64 = 1e-12;

/// A part or an assembly, in its own coordinates.
#[derive(Default)]
pub(crate) struct Product {
    pub name: String,
    pub bodies: Vec<ModelPart>,
    pub wires: Vec<NurbsCurve<3>>,
    pub meshes: Vec<Mesh>,
    pub instances: Vec<Instance>,
}

/// One use of a product in another.
pub(crate) struct Instance {
    /// The index of the product that is placed.
    pub product: usize,
    pub map: Affine3<f64>,
    /// Replaces the colours of its bodies.
    pub colour: Option<Rgb>,
    /// The entity that places it.
    pub place: Place,
}

/// How much a product comes to, with all that it places.
#[derive(Clone, Copy, Default)]
struct Size {
    levels: usize,
    instances: usize,
    /// The control points of wires, and the faces and vertices of meshes, which each instance copies.
    points: usize,
    /// The control points of shells, which only an instance that is scaled or mirrored copies.
    shared_points: usize,
}

/// A product with all that it places.
#[derive(Clone, Default)]
struct Whole {
    parts: Vec<ModelPart>,
    wires: Vec<NurbsCurve<3>>,
    meshes: Vec<Mesh>,
}

/// Every product that no other places, with all that is in it. `units` are those in which the
/// file gave its shapes, in millimetres.
pub(crate) fn assemble(
    products: Vec<Product>,
    units: impl IntoIterator<Item = f64>,
    reading: &Reading,
) -> Result<Content<'static>> {
    let mut survey =
        Survey { products: &products, sizes: vec![None; products.len()], order: Vec::new() };
    let mut uses = vec![0_usize; products.len()];
    for (index, product) in products.iter().enumerate() {
        survey.size(index, &mut Vec::new())?;
        product.instances.iter().for_each(|instance| uses[instance.product] += 1);
    }
    let Survey { sizes, order, .. } = survey;
    let roots: Vec<usize> = (0..uses.len()).filter(|&index| uses[index] == 0).collect();
    let total = roots.iter().filter_map(|&root| sizes[root]).fold(Size::default(), Size::plus);
    within(Limit::Instances, total.instances, reading.options.max_instances)?;
    within(Limit::ControlPoints, total.points, reading.options.max_control_points)?;

    let (mut products, mut wholes) = (products, vec![Whole::default(); uses.len()]);
    for index in order {
        reading.options.progress.check()?;
        let product = std::mem::take(&mut products[index]);
        let placed: Vec<usize> = product.instances.iter().map(|it| it.product).collect();
        wholes[index] = Whole::of(product, &wholes)?;
        // Each level holds all that is below it, so those that are done with must go.
        for inner in placed {
            uses[inner] -= 1;
            if uses[inner] == 0 {
                wholes[inner] = Whole::default();
            }
        }
    }
    let axes = [Vector3::x(), Vector3::y(), Vector3::z()];
    let axes = axes.map(|axis| reading.options.up.to_memory::<Vector3<f64>>(axis.into()));
    let upright = Affine3::from_matrix_unchecked(Matrix3::from_columns(&axes).to_homogeneous());
    let mut all = Whole::default();
    roots.iter().try_for_each(|&root| all.add(&wholes[root], &upright, None))?;

    let mut content = Content::default().with_curves(all.wires);
    let mut named = HashSet::new();
    content.file_units =
        units.into_iter().map(Units::name_of).filter(|name| named.insert(name.clone())).collect();
    if !all.meshes.is_empty() {
        content = content.with_mesh(Mesh::merge(&all.meshes)?);
    }
    Ok(if all.parts.is_empty() { content } else { content.with_model(Model::new(all.parts)) })
}

/// Measures products before any is copied, and orders them so that each follows those it places.
struct Survey<'a> {
    products: &'a [Product],
    sizes: Vec<Option<Size>>,
    order: Vec<usize>,
}

impl Survey<'_> {
    fn size(&mut self, index: usize, path: &mut Vec<usize>) -> Result<Size> {
        if let Some(size) = self.sizes[index] {
            return Ok(size);
        }
        let product = &self.products[index];
        let wires = product.wires.iter().map(|wire| wire.points().len());
        let meshes = product.meshes.iter().map(|mesh| mesh.faces().len() + mesh.positions().len());
        let (instances, points) = (product.bodies.len(), wires.chain(meshes).sum());
        let faces = product.bodies.iter().flat_map(|body| body.shell().faces());
        let shared_points = faces.map(|face| face.surface().points().len()).sum();
        let mut size = Size { levels: 0, instances, points, shared_points };
        path.push(index);
        for Instance { product, place, map, .. } in &product.instances {
            let too_deep = || Cause::PastLimit { limit: Limit::Nesting, allowed: DEEPEST };
            if path.contains(product) {
                let message = "the reference is circular: it places an assembly within itself";
                return Err(FileError::malformed(message).at(*place));
            } else if path.len() > DEEPEST {
                return Err(FileError::from(too_deep()).at(*place));
            }
            let inner = self.size(*product, path)?;
            if inner.levels >= DEEPEST {
                return Err(FileError::from(too_deep()).at(*place));
            }
            let is_rigid = (map.matrix().determinant() - 1.0).abs() <= RIGID;
            let points =
                inner.points.saturating_add(if is_rigid { 0 } else { inner.shared_points });
            size = size.plus(Size { levels: inner.levels + 1, points, ..inner });
        }
        path.pop();
        self.sizes[index] = Some(size);
        self.order.push(index);
        Ok(size)
    }
}

impl Size {
    fn plus(self, other: Self) -> Self {
        Self {
            levels: self.levels.max(other.levels),
            instances: self.instances.saturating_add(other.instances),
            points: self.points.saturating_add(other.points),
            shared_points: self.shared_points.saturating_add(other.shared_points),
        }
    }
}

impl Whole {
    /// A product that is one body is that part. Any other is a node of the tree.
    fn of(product: Product, wholes: &[Self]) -> Result<Self> {
        let Product { name, bodies, wires, meshes, instances } = product;
        let own_parts = bodies.len();
        let mut whole = Self { parts: bodies, wires, meshes };
        for Instance { product, map, colour, place } in instances {
            whole.add(&wholes[product], &map, colour).map_err(|error| error.at(place))?;
        }
        if own_parts != 1 || whole.parts.len() != 1 {
            whole.parts = Model::new(whole.parts).grouped(&name).parts().to_vec();
        }
        Ok(whole)
    }

    fn add(&mut self, other: &Self, map: &Affine3<f64>, colour: Option<Rgb>) -> Result<()> {
        for part in &other.parts {
            let part = if *map == Affine3::identity() { part.clone() } else { part.placed(map)? };
            self.parts.push(colour.into_iter().fold(part, ModelPart::with_colour));
        }
        for wire in &other.wires {
            self.wires.push(wire.transformed(map)?);
        }
        for mesh in &other.meshes {
            self.meshes.push(mesh.transformed(map)?);
        }
        Ok(())
    }
}
