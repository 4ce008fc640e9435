//! Reads the curves of a drawing's model space, with its blocks in place.

use std::collections::{BTreeSet, HashMap};

use batten_curves::{Bounds, NurbsCurve};
use dxf::entities::{Entity, EntityType, Insert};
use dxf::{Block, Drawing};
use nalgebra::{Affine3, Matrix4, Vector3};

use super::entities::{curve, object_frame, point};
use super::groups::needed_groups;
use crate::cad::DEEPEST;
use crate::error::{Cause, FileError, Limit, Result, malformed};
use crate::parsed::Parsed;
use crate::read_options::{Budget, ReadOptions, within};
use crate::text::{decode, quoted};
use crate::units::Units;

const BINARY_SIGNATURE: &[u8] = b"AutoCAD Binary DXF";
/// Entities that end within this share of the drawing's size of each other are one curve.
const SAME_END: f64 = 1e-6;
/// The millimetres in each unit of `$INSUNITS`, from 1 on.
const MILLIMETRES: [f64; 24] = [
    25.4,
    304.8,
    1_609_344.0,
    1.0,
    10.0,
    1e3,
    1e6,
    25.4e-6,
    25.4e-3,
    914.4,
    1e-7,
    1e-6,
    1e-3,
    100.0,
    1e4,
    1e5,
    1e12,
    1.495_978_707e14,
    9.460_730_472_580_8e18,
    3.085_677_581_491_367e19,
    1.2e6 / 3937.0,
    1e5 / 3937.0,
    3.6e6 / 3937.0,
    6.336e9 / 3937.0,
];

pub(crate) fn parse(bytes: &[u8], options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    if bytes.starts_with(BINARY_SIGNATURE) {
        return Err(FileError::unsupported("binary DXF is not read; save the drawing as text"));
    }
    let needed = needed_groups(&decode(bytes), parsed)?;
    let drawing = Drawing::load_with_encoding(&mut needed.as_bytes(), encoding_rs::UTF_8);
    let drawing = drawing
        .map_err(|_| FileError::malformed("the drawing's sections or units are not valid"))?;
    let unit = (drawing.header.default_drawing_units as usize)
        .checked_sub(1)
        .and_then(|it| MILLIMETRES.get(it));
    parsed.content.file_units.extend(unit.map(|&it| Units::name_of(it)));
    let scale = unit.map_or(1.0, |it| it / options.units.millimetres());
    let hidden = drawing.layers().filter(|layer| !layer.is_layer_on || layer.color.is_turned_off());
    let mut reader = Reader {
        blocks: drawing.blocks().map(|block| (block.name.to_uppercase(), block)).collect(),
        hidden: hidden.map(|layer| layer.name.to_uppercase()).collect(),
        budget: Budget::new(options),
        options,
        instances: 0,
        curves: Vec::new(),
    };
    let to_units = Affine3::from_matrix_unchecked(Matrix4::new_scaling(scale));
    for (index, entity) in drawing.entities().enumerate() {
        reader.add(entity, &to_units, 0).map_err(|error| match error.cause() {
            Cause::Curve(cause) => FileError::malformed(format!(
                "entity {}, on layer {}: {cause}",
                index + 1,
                quoted(&entity.common.layer)
            )),
            _ => error,
        })?;
    }
    if reader.curves.is_empty() {
        malformed!("the drawing has no lines, arcs, polylines or splines");
    }
    let size = Bounds::of(reader.curves.iter().flat_map(NurbsCurve::points)).diagonal();
    parsed.content.curves = NurbsCurve::chained(&reader.curves, SAME_END * size)?.into();
    Ok(())
}

struct Reader<'a> {
    blocks: HashMap<String, &'a Block>,
    hidden: BTreeSet<String>,
    options: &'a ReadOptions,
    budget: Budget<'a>,
    instances: usize,
    curves: Vec<NurbsCurve<3>>,
}

impl Reader<'_> {
    fn add(&mut self, entity: &Entity, map: &Affine3<f64>, depth: usize) -> Result<()> {
        self.options.progress.check()?;
        let common = &entity.common;
        if common.is_in_paper_space
            || !common.is_visible
            || self.hidden.contains(&common.layer.to_uppercase())
        {
            return self.budget.spend(1, 1);
        }
        if let EntityType::Insert(insert) = &entity.specific {
            return self.insert(insert, map, depth);
        }
        let Some(curve) = curve(entity)? else { return self.budget.spend(1, 1) };
        self.budget.spend(curve.degree(), curve.points().len())?;
        self.curves.push(curve.mapped(|it| self.options.up.to_memory((map * it).into()))?);
        Ok(())
    }

    fn insert(&mut self, insert: &Insert, map: &Affine3<f64>, depth: usize) -> Result<()> {
        within(Limit::Nesting, depth + 1, DEEPEST)?;
        let Some(&block) = self.blocks.get(&insert.name.to_uppercase()) else {
            malformed!("there is no block {}", quoted(&insert.name));
        };
        let placed = object_frame(&insert.extrusion_direction).into_inner()
            * Matrix4::new_translation(&point(&insert.location).coords)
            * Matrix4::new_rotation(Vector3::z() * insert.rotation.to_radians());
        let scales =
            Vector3::new(insert.x_scale_factor, insert.y_scale_factor, insert.z_scale_factor);
        let own = Matrix4::new_nonuniform_scaling(&scales)
            * Matrix4::new_translation(&-point(&block.base_point).coords);
        for (row, column) in (0..insert.row_count.max(1))
            .flat_map(|row| (0..insert.column_count.max(1)).map(move |it| (row, it)))
        {
            self.instances += 1;
            within(Limit::Instances, self.instances, self.options.max_instances)?;
            let step = Vector3::new(
                f64::from(column) * insert.column_spacing,
                f64::from(row) * insert.row_spacing,
                0.0,
            );
            let map = Affine3::from_matrix_unchecked(
                map.matrix() * placed * Matrix4::new_translation(&step) * own,
            );
            block.entities.iter().try_for_each(|entity| self.add(entity, &map, depth + 1))?;
        }
        Ok(())
    }
}
