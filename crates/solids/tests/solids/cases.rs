//! The cases of `cases.json`. Each has an expression, and the volume and the number of its pieces
//! from a closed form or from two other kernels. If that number is null the result touches itself.

use rayon::prelude::*;
use serde_json::Value;

use super::*;

/// The value of an expression, with each operand of its Booleans moved by `pose`.
fn evaluate(expression: &Value, pose: &Affine3<f64>) -> Result<Shell, SolidError> {
    let [name, arguments @ ..] = &expression.as_array().unwrap()[..] else { panic!() };
    let number = |k: usize| arguments[k].as_f64().unwrap();
    let vector = |k: usize| Vector3::from_fn(|axis, _| arguments[k][axis].as_f64().unwrap());
    let inner = || evaluate(&arguments[0], &Affine3::identity());
    let operands = || arguments.iter().map(|it| evaluate(it, pose)).collect::<Result<Vec<_>, _>>();
    let shape = match name.as_str().unwrap() {
        "union" => return union(&operands()?),
        "intersection" => return intersection(&operands()?),
        "difference" => return operands().and_then(|all| difference(&all[0], &all[1..])),
        "cuboid" => cuboid(vector(0)),
        "sphere" => sphere(number(0)),
        "cylinder" => cylinder(number(0), number(1)),
        "cone" => cone(number(0), number(1)),
        "frustum" => frustum(number(0), number(1), number(2)),
        "torus" => torus(number(0), number(1)),
        "translated" => inner()?.translated(vector(1)),
        "stretched" => inner()?.stretched(vector(1)),
        "rotated" => inner()?.rotated(Axis::new(Point3::origin(), vector(1))?, number(2)),
        other => panic!("{other}"),
    };
    Ok(shape?.transformed(pose)?)
}

fn judge(case: &Value, pose: &Affine3<f64>) -> Result<(), String> {
    let result = match (evaluate(&case["expression"], pose), case["solids"].as_u64()) {
        (Err(SolidError::Touches { .. }), None) => return Ok(()),
        (Ok(_), None) => return Err("it touches itself, and was not refused".into()),
        (result, _) => result.map_err(|error| error.to_string())?,
    };
    let [volume, tolerance] = ["volume", "tolerance"].map(|key| case[key].as_f64().unwrap());
    let (found, pieces) = (result.volume().unwrap(), solids(&result).unwrap().len());
    if (found - volume).abs() > tolerance * volume || case["solids"] != pieces {
        return Err(format!("{pieces} solids of volume {found}, not {volume}"));
    }
    if result.is_empty() { Ok(()) } else { meshed(&result).map(drop) }
}

fn faults(pose: &Affine3<f64>) -> Vec<String> {
    let cases: Vec<Value> = serde_json::from_str(include_str!("cases.json")).unwrap();
    let fault = |case: &Value| Some(format!("{}: {}", case["name"], judge(case, pose).err()?));
    cases.par_iter().filter_map(fault).collect()
}

#[test]
fn every_case_is_right() {
    assert_eq!(faults(&Affine3::identity()).join("\n"), "");
}

proptest! {
    #![proptest_config(config(2))]

    #[test]
    fn every_case_is_right_in_any_pose(pose in pose(5.0)) {
        prop_assert_eq!(faults(&pose).join("\n"), "");
    }
}
