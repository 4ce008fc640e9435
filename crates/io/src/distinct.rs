//! The shapes that a file needs for a model: one for all the parts with the same shell and colour.

use std::collections::HashMap;

use batten_surfaces::Model;

pub(crate) struct Distinct {
    /// The first part that has each shape.
    pub firsts: Vec<usize>,
    /// The shape of each part.
    pub of_part: Vec<usize>,
}

impl Distinct {
    pub fn shapes_of(model: &Model) -> Self {
        let (mut firsts, mut of_part, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        for (index, (part, original)) in model.parts().iter().zip(model.originals()).enumerate() {
            let colour = part.colour().map(|colour| colour.map(f64::to_bits));
            of_part.push(*known.entry((original, colour)).or_insert_with(|| {
                firsts.push(index);
                firsts.len() - 1
            }));
        }
        Self { firsts, of_part }
    }
}
