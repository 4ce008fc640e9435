//! The groups and instances of a model.

use std::collections::HashMap;

use batten::script::host::{Datum, Shape};
use batten::surfaces::{Model, ModelNode, ModelPart, NodeKind};
use pyo3::prelude::*;

use crate::errors::refusal;
use crate::job::Job;
use crate::{Handle, convert};

/// Each distinct shape, unplaced, and the nodes at the top, which name shapes by their number.
#[pyfunction]
pub fn tree<'py>(py: Python<'py>, model: &Handle) -> PyResult<Bound<'py, PyAny>> {
    let Shape::Model(model) = model.0.clone() else { return Err(refusal("expected a model")) };
    let both = Job::new().run(py, move |_| {
        let (mut shapes, mut known) = (Vec::new(), HashMap::new());
        let number = |(part, original): (&ModelPart, usize)| {
            *known.entry((original, part.colour().map(|rgb| rgb.map(f64::to_bits)))).or_insert_with(
                || {
                    let plain = ModelPart::new(part.name(), part.prototype().clone());
                    let unplaced = part.colour().into_iter().fold(plain, ModelPart::with_colour);
                    shapes.push(Datum::Shape(Model::new(vec![unplaced]).into()));
                    shapes.len() - 1
                },
            )
        };
        let shape_of_part: Vec<_> =
            model.parts().iter().zip(model.originals()).map(number).collect();
        Ok(Datum::List(vec![Datum::List(shapes), nodes(&model.tree(), &model, &shape_of_part)]))
    })?;
    convert::to_python(py, both)
}

fn nodes(siblings: &[ModelNode], model: &Model, shape_of_part: &[usize]) -> Datum {
    let record = |node: &ModelNode| {
        let (part, children) = match node.kind() {
            NodeKind::Part(part) => (Some(*part), &[][..]),
            NodeKind::Group(children) => (None, &children[..]),
        };
        let colour = part.and_then(|part| model.parts()[part].colour());
        let rows = node.placement().matrix().transpose();
        Datum::record([
            ("name", Datum::Text(node.name().into())),
            ("placement", Datum::Reals(vec![4, 4], rows.as_slice().into())),
            ("shape", part.map_or(Datum::Nothing, |part| Datum::Whole(shape_of_part[part] as i64))),
            ("colour", colour.map_or(Datum::Nothing, Datum::vector)),
            ("children", nodes(children, model, shape_of_part)),
        ])
    };
    Datum::List(siblings.iter().map(record).collect())
}
