//! Solids from expressions in JSON, which `compare/occt_solids_peer.py` reads too.

use anyhow::{Context, Result, bail};
use batten::prelude::*;
use serde_json::{Value, from_value};

/// The solid of a list that has an operation's name and then its arguments.
pub fn solid(expression: &Value) -> Result<Shell> {
    let (name, arguments) =
        expression.as_array().and_then(|list| list.split_first()).context("expected a list")?;
    let argument = |k: usize| arguments.get(k).context("an argument is missing");
    let number = |k: usize| argument(k)?.as_f64().context("expected a number");
    let vector =
        |k: usize| anyhow::Ok(Vector3::from(from_value::<[f64; 3]>(argument(k)?.clone())?));
    let axis = || anyhow::Ok(Axis::new(Point3::origin(), vector(1)?)?);
    let (first, rest) = (
        || solid(argument(0)?),
        |from: usize| arguments.iter().skip(from).map(solid).collect::<Result<Vec<_>>>(),
    );
    Ok(match name.as_str().context("expected a name")? {
        "cuboid" => cuboid(vector(0)?)?,
        "sphere" => sphere(number(0)?)?,
        "cylinder" => cylinder(number(0)?, number(1)?)?,
        "cone" => cone(number(0)?, number(1)?)?,
        "frustum" => frustum(number(0)?, number(1)?, number(2)?)?,
        "torus" => torus(number(0)?, number(1)?)?,
        "translated" => first()?.translated(vector(1)?)?,
        "rotated" => first()?.rotated(axis()?, number(2)?)?,
        "scaled" => first()?.scaled(number(1)?)?,
        "mirrored" => first()?.mirrored(axis()?)?,
        "union" => union(&rest(0)?)?,
        "intersection" => intersection(&rest(0)?)?,
        "difference" => difference(&first()?, &rest(1)?)?,
        "fillet" => {
            let shape = first()?;
            let sharp = [EdgeKind::Convex, EdgeKind::Concave].map(|kind| shape.edges_of_kind(kind));
            fillet(&shape, &sharp.concat(), number(1)?)?
        }
        other => bail!("there is no operation `{other}`"),
    })
}
