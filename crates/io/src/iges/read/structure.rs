//! Subfigures, their instances and groups, as products.

use batten_surfaces::{ModelPart, Shell};
use hashbrown::{HashMap, HashSet};
use nalgebra::{Affine3, Matrix4};
use rayon::prelude::*;

use super::census::{Census, Role};
use super::curves::Curve;
use super::entity::{Entity, Fields};
use super::sections::Directory;
use super::{brep, trimmed};
use crate::cad::{Instance, Notes, Product, Rgb, part, sewn};
use crate::error::Result;
use crate::iges::kinds::*;

pub(super) struct Structure<'a, 'b> {
    file: &'a Directory<'a>,
    census: &'b Census,
    notes: &'b mut Notes,
    /// From the file's unit to the one that is asked for.
    scale: f64,
    products: Vec<Product>,
    /// The product of each definition that has been met.
    known: HashMap<usize, usize>,
}

/// An entity, with the map and the colour that its groups give it.
#[derive(Clone, Copy)]
struct Member<'a> {
    entity: Entity<'a>,
    map: Affine3<f64>,
    colour: Option<Rgb>,
}

/// What one product consists of.
#[derive(Default)]
struct Contents<'a> {
    /// The name and the faces of each group that has any.
    sheets: Vec<(String, Vec<Member<'a>>)>,
    others: Vec<Member<'a>>,
    /// An entity may be in several groups, but is there once.
    seen: HashSet<usize>,
}

impl<'a, 'b> Structure<'a, 'b> {
    /// The products that stand alone come last.
    pub fn read(
        file: &'a Directory<'a>,
        census: &'b Census,
        notes: &'b mut Notes,
    ) -> Result<Vec<Product>> {
        let scale = file.global.millimetres / file.reading.options.units.millimetres();
        let mut structure =
            Self { file, census, notes, scale, products: Vec::new(), known: HashMap::new() };
        let roots = census.roots.iter().map(|&index| Entity::at(file, index)).collect();
        let whole = structure.product(String::new(), roots, None)?;
        structure.products.push(whole);
        Ok(structure.products)
    }

    fn scaling(&self) -> Affine3<f64> {
        Affine3::from_matrix_unchecked(Matrix4::new_scaling(self.scale))
    }

    fn product(
        &mut self,
        name: String,
        entities: Vec<Entity<'a>>,
        colour: Option<Rgb>,
    ) -> Result<Product> {
        let mut contents = Contents::default();
        self.gather(String::new(), entities, self.scaling(), colour, &mut contents)?;
        let mut product =
            Product { bodies: self.sheets(contents.sheets)?, name, ..Product::default() };

        let bodies =
            contents.others.par_iter().filter(|member| Role::of(&member.entity) == Role::Body);
        let bodies = bodies.map(|Member { entity, map, colour }| {
            let mut notes = Notes::default();
            let (name, shell) = brep::body(entity, map, *colour, &mut notes)?;
            Ok((shell.map(|shell| part(&name, shell, entity.rgb().or(*colour))), notes))
        });
        for body in bodies.collect::<Vec<Result<_>>>() {
            let (body, notes) = body?;
            product.bodies.extend(body);
            self.notes.append(notes);
        }
        for member in contents.others {
            let outcome = match Role::of(&member.entity) {
                Role::Wire => Curve::nurbs_pieces(&member.entity, &member.map).map(|curves| {
                    let has_length = |curve: &batten_curves::NurbsCurve<3>| {
                        curve.points().iter().any(|&point| point != curve.start())
                    };
                    product.wires.extend(curves.into_iter().filter(has_length));
                }),
                Role::Instance => self.instances(member, &mut product.instances),
                Role::Unknown => Err(member.entity.unknown("shape")),
                _ => Ok(()),
            };
            outcome.or_else(|error| self.file.reading.skip(error, self.notes))?;
        }
        // A product's only body has the product's name, and so has one that lacks its own.
        let is_one = product.bodies.len() == 1 && !product.name.is_empty();
        for body in product.bodies.iter_mut().filter(|body| is_one || body.name().is_empty()) {
            *body = body.clone().with_name(&product.name);
        }
        Ok(product)
    }

    fn gather(
        &self,
        name: String,
        entities: Vec<Entity<'a>>,
        map: Affine3<f64>,
        colour: Option<Rgb>,
        contents: &mut Contents<'a>,
    ) -> Result<()> {
        let mut faces = Vec::new();
        for entity in entities {
            match Role::of(&entity) {
                _ if !contents.seen.insert(entity.index) => {}
                Role::Group => {
                    let (members, own_name) =
                        entity.read(|fields| Ok((self.members(fields)?, fields.name())))?;
                    let own_name = if own_name.is_empty() { name.clone() } else { own_name };
                    self.gather(
                        own_name,
                        members,
                        entity.within(&map)?,
                        entity.rgb().or(colour),
                        contents,
                    )?;
                }
                Role::Face => faces.push(Member { entity, map, colour }),
                _ => contents.others.push(Member { entity, map, colour }),
            }
        }
        contents.sheets.extend((!faces.is_empty()).then_some((name, faces)));
        Ok(())
    }

    /// Some writers list the pieces of a face beside the face.
    fn members(&self, fields: &mut Fields<'a, '_>) -> Result<Vec<Entity<'a>>> {
        let listed = fields.list(Fields::pointer)?.into_iter().flatten();
        Ok(listed.filter(|member| !self.census.is_piece[member.index]).collect())
    }

    /// The faces of each group, sewn. Groups that are open are sewn to each other if they have no
    /// names to lose, or if that closes them.
    fn sheets(&mut self, groups: Vec<(String, Vec<Member<'a>>)>) -> Result<Vec<ModelPart>> {
        // The resolution that a file states says little of how well its faces meet.
        let (stated, mut parts) = (0.0, Vec::new());
        let face = |Member { entity, map, colour }: &Member| {
            trimmed::face(entity, map, *colour)
                .map_err(|error| error.at(entity.place()).in_face(entity.face_name().0))
        };
        let built: Vec<Vec<_>> =
            groups.par_iter().map(|(_, members)| members.par_iter().map(face).collect()).collect();
        for ((name, members), faces) in groups.iter().zip(built) {
            let mut shells = Vec::new();
            for face in faces {
                face.map(|shell| shells.extend(shell))
                    .or_else(|error| self.file.reading.skip(error, self.notes))?;
            }
            if !shells.is_empty() {
                let shell =
                    sewn(shells, stated).map_err(|error| error.at(members[0].entity.place()))?;
                parts.push(part(name, shell, members[0].colour));
            }
        }
        let open = || parts.iter().filter(|part| !part.shell().is_closed());
        if open().count() > 1 {
            let joined = sewn(open().map(|part| Shell::clone(part.shell())).collect(), stated)?;
            if joined.is_closed() || open().all(|part| part.name().is_empty()) {
                parts.retain(|part| part.shell().is_closed());
                parts.push(part("", joined, None));
            }
        }
        Ok(parts)
    }

    fn instances(
        &mut self,
        Member { entity, map, colour }: Member<'a>,
        found: &mut Vec<Instance>,
    ) -> Result<()> {
        let map = entity.within(&map)?;
        let placed = entity.read(|fields| match entity.kind {
            INSTANCE => {
                let (definition, offset, scale) =
                    (fields.entity()?, fields.vector()?, fields.optional()?);
                let own = Matrix4::new_scaling(scale.filter(|&scale| scale != 0.0).unwrap_or(1.0));
                Ok(vec![(
                    definition,
                    map * Affine3::from_matrix_unchecked(own.append_translation(&offset)),
                )])
            }
            SOLID_ASSEMBLY => {
                let items = fields.list(Fields::entity)?;
                let place =
                    |item| Ok((item, fields.pointer()?.map_or(Ok(map), |own| own.as_map(&map))?));
                items.into_iter().map(place).collect()
            }
            _ => Ok(vec![(fields.entity()?, map)]),
        })?;
        for (definition, map) in placed {
            // The definition is converted to the new unit already.
            let mut matrix = map.into_inner();
            matrix.fixed_view_mut::<3, 3>(0, 0).unscale_mut(self.scale);
            let (product, map) =
                (self.definition(definition)?, Affine3::from_matrix_unchecked(matrix));
            found.push(Instance {
                product,
                map,
                colour: entity.rgb().or(colour),
                place: entity.place(),
            });
        }
        Ok(())
    }

    /// A definition gets its number before its contents, so that a circle of them is found later.
    fn definition(&mut self, entity: Entity<'a>) -> Result<usize> {
        if let Some(&product) = self.known.get(&entity.index) {
            return Ok(product);
        }
        let (name, members) = match entity.kind {
            SUBFIGURE => entity.read(|fields| {
                fields.skip(1);
                Ok((fields.text(), self.members(fields)?))
            })?,
            _ => (String::new(), vec![entity]),
        };
        let index = self.products.len();
        self.known.insert(entity.index, index);
        self.products.push(Product::default());
        self.products[index] = self.product(name, members, entity.rgb())?;
        Ok(index)
    }
}
