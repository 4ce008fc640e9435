//! What STEP says about shapes: their units, names, colours and places in an assembly.

use std::collections::hash_map::{Entry, HashMap};
use std::io;

use nalgebra::Affine3;

use super::file::{File, Id, List, Text, add};
use crate::print::Real;
use crate::units::Units;

/// What all the products of a file share.
pub(super) struct Contexts {
    product: Id,
    definition: Id,
    /// The units of length, angle and solid angle.
    units: [Id; 3],
    uncertainty: Id,
    origin: Id,
}

/// A named shape.
#[derive(Clone, Copy)]
pub(super) struct Product<'a> {
    name: &'a str,
    pub definition: Id,
    shape: Id,
    /// Its own system of coordinates.
    space: Id,
}

impl Contexts {
    /// Points within `uncertainty` of each other are the same point.
    pub fn new(file: &mut File, units: Units, uncertainty: f64) -> io::Result<Self> {
        let application = add!(
            file,
            "APPLICATION_CONTEXT('core data for automotive mechanical design processes')"
        )?;
        add!(
            file,
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        )?;
        let length = length_unit(file, units)?;
        Ok(Self {
            product: add!(file, "PRODUCT_CONTEXT('',{application},'mechanical')")?,
            definition: add!(
                file,
                "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
            )?,
            units: [
                length,
                add!(file, "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")?,
                add!(file, "(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")?,
            ],
            uncertainty: add!(
                file,
                "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
                Real(uncertainty)
            )?,
            origin: file.motion(&Affine3::identity())?,
        })
    }

    /// A product whose shape has only these frames so far.
    pub fn product<'a>(
        &self,
        file: &mut File,
        name: &'a str,
        frames: &[Id],
    ) -> io::Result<Product<'a>> {
        let text = Text(name);
        let product = add!(file, "PRODUCT({text},{text},'',({}))", self.product)?;
        add!(file, "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")?;
        let version = add!(file, "PRODUCT_DEFINITION_FORMATION('','',{product})")?;
        let definition =
            add!(file, "PRODUCT_DEFINITION('design','',{version},{})", self.definition)?;
        let space = add!(
            file,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({}))\n\
             GLOBAL_UNIT_ASSIGNED_CONTEXT({})REPRESENTATION_CONTEXT('','3D'))",
            self.uncertainty,
            List(self.units)
        )?;
        let frames = List([&self.origin].into_iter().chain(frames));
        let shape = add!(file, "SHAPE_REPRESENTATION({text},{frames},{space})")?;
        let property = add!(file, "PRODUCT_DEFINITION_SHAPE('','',{definition})")?;
        add!(file, "SHAPE_DEFINITION_REPRESENTATION({property},{shape})")?;
        Ok(Product { name, definition, shape, space })
    }

    /// A product that consists of others, each in its place.
    pub fn assembly<'a>(
        &self,
        file: &mut File,
        name: &'a str,
        parts: &[(Product, Affine3<f64>)],
    ) -> io::Result<Product<'a>> {
        let frames =
            parts.iter().map(|part| file.motion(&part.1)).collect::<io::Result<Vec<_>>>()?;
        let (whole, origin) = (self.product(file, name, &frames)?, self.origin);
        for (number, ((part, _), frame)) in (1..).zip(parts.iter().zip(frames)) {
            let usage = add!(
                file,
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{},'',{},{},$)",
                Text(part.name),
                whole.definition,
                part.definition
            )?;
            let property = add!(file, "PRODUCT_DEFINITION_SHAPE('','',{usage})")?;
            let motion = add!(file, "ITEM_DEFINED_TRANSFORMATION('','',{origin},{frame})")?;
            let relation = add!(
                file,
                "(REPRESENTATION_RELATIONSHIP('','',{},{})\n\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
                 SHAPE_REPRESENTATION_RELATIONSHIP())",
                part.shape,
                whole.shape
            )?;
            add!(file, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{property})")?;
        }
        Ok(whole)
    }
}

impl Product<'_> {
    /// Adds a representation of this kind to the shape, if there are any items for it.
    pub fn represent(&self, file: &mut File, kind: &str, items: &[Id]) -> io::Result<()> {
        if !items.is_empty() {
            let items = add!(file, "{kind}({},{},{})", Text(self.name), List(items), self.space)?;
            add!(file, "SHAPE_REPRESENTATION_RELATIONSHIP('','',{},{items})", self.shape)?;
        }
        Ok(())
    }

    /// Colours bodies and faces.
    pub fn paint(
        &self,
        file: &mut File,
        items: impl Iterator<Item = (Id, [f64; 3])>,
    ) -> io::Result<()> {
        let (mut styles, mut styled) = (HashMap::new(), Vec::new());
        for (item, colour) in items {
            let style = match styles.entry(colour.map(f64::to_bits)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(style(file, colour)?),
            };
            styled.push(add!(file, "STYLED_ITEM('color',({style}),{item})")?);
        }
        if !styled.is_empty() {
            let kind = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION";
            add!(file, "{kind}('',{},{})", List(&styled), self.space)?;
        }
        Ok(())
    }
}

fn style(file: &mut File, colour: [f64; 3]) -> io::Result<Id> {
    let [r, g, b] = colour.map(Real);
    let mut style = add!(file, "COLOUR_RGB('',{r},{g},{b})")?;
    for (before, after) in [
        ("FILL_AREA_STYLE_COLOUR('',", ")"),
        ("FILL_AREA_STYLE('',(", "))"),
        ("SURFACE_STYLE_FILL_AREA(", ")"),
        ("SURFACE_SIDE_STYLE('',(", "))"),
        ("SURFACE_STYLE_USAGE(.BOTH.,", ")"),
        ("PRESENTATION_STYLE_ASSIGNMENT((", "))"),
    ] {
        style = add!(file, "{before}{style}{after}")?;
    }
    Ok(style)
}

fn length_unit(file: &mut File, units: Units) -> io::Result<Id> {
    let mut metric = |prefix| add!(file, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))");
    let name = match units {
        Units::Micrometres => return metric(".MICRO."),
        Units::Millimetres => return metric(".MILLI."),
        Units::Centimetres => return metric(".CENTI."),
        Units::Metres => return metric("$"),
        Units::Inches => "INCH",
        Units::Feet => "FOOT",
    };
    let (millimetre, size) = (metric(".MILLI.")?, Real(units.millimetres()));
    let size = add!(file, "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),{millimetre})")?;
    let dimensions = add!(file, "DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)")?;
    add!(file, "(CONVERSION_BASED_UNIT('{name}',{size})LENGTH_UNIT()NAMED_UNIT({dimensions}))")
}
