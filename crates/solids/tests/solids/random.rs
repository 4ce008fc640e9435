//! Random pairs of primitives, lofts, sweeps and cages.

use batten_curves::Interpolation;
use batten_subdivision::{Scheme, Subdivision, cage_to_nurbs, cages};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rayon::prelude::*;

use super::*;

/// A solid about 3 across round the origin, from a kind and some numbers between 0 and 1.
fn solid(kind: usize, [a, b, c, d]: [f64; 4]) -> Result<Shell, Box<dyn std::error::Error>> {
    let oval = |z: f64, x: f64, y: f64| {
        NurbsCurve::elliptical_arc(p(0.0, 0.0, z), v(x, 0.0, 0.0), v(0.0, y, 0.0), 0.0, TAU)
    };
    let blob = |z: f64, size: f64| {
        let corner = |k: u8| {
            let (radius, angle) = (
                size * (1.0 + 0.3 * (f64::from(k) * (7.0 * d + z)).sin()),
                TAU * f64::from(k) / 6.0,
            );
            p(radius * angle.cos(), radius * angle.sin(), z)
        };
        NurbsCurve::periodic(3, &[0, 1, 2, 3, 4, 5].map(corner))
    };
    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
    let square =
        |z: f64, size: f64| NurbsCurve::polyline(&square.map(|[x, y]| p(size * x, size * y, z)));
    let path = [p(0.0, 0.0, -2.0), p(a - 0.5, 0.3, -0.7), p(0.2, b - 0.5, 0.7), p(c, 0.0, 2.0)];
    let path = NurbsCurve::interpolate(&path, Interpolation::cubic())?;
    let limit = |cage: Mesh| -> Result<Shell, Box<dyn std::error::Error>> {
        let model =
            cage_to_nurbs(&cage, Subdivision::new(Scheme::CatmullClark, 0), 1e-3)?.into_model();
        Ok(model.parts()[0].shell().clone())
    };
    let shape = match kind {
        0 => cuboid(v(1.0 + a, 1.0 + b, 1.0 + 2.0 * c))?,
        1 => sphere(0.7 + a)?,
        2 => cylinder(0.3 + a, 1.0 + 2.0 * b)?,
        3 => frustum(0.8 + a, if c < 0.5 { 0.0 } else { d }, 1.5 + b)?,
        4 => torus(1.0 + 0.5 * a, 0.2 + 0.5 * b)?,
        5 => loft([blob(0.0, 0.7 + a)?, blob(1.2, 0.6 + b)?, blob(2.5, 0.6 + c)?], Loft::cubic())?
            .capped()?,
        6 => loft([square(0.0, 0.5 + 0.5 * a)?, oval(2.0, 0.5 + b, 0.5 + c)?], Loft::cubic())?
            .capped()?,
        7 => {
            let ribs =
                [oval(1.0, 0.6 + 0.5 * a, 0.8)?, oval(2.0, 0.8, 0.6 + 0.5 * b)?].map(Section::from);
            let [first, last] = [0.0, 3.0].map(|z| Section::from(p(0.0, 0.0, z)));
            loft([first].into_iter().chain(ribs).chain([last]), Loft::cubic())?
        }
        8 => sweep(
            &Face::planar(&oval(0.0, 0.2 + 0.2 * d, 0.3)?, &[])?,
            &path,
            Sweep::tolerance(1e-3),
        )?,
        9 => sweep(
            &Face::planar(&square(0.0, 0.15 + 0.1 * d)?, &[])?,
            &path,
            Sweep::tolerance(1e-3).with_twist(a),
        )?,
        10 => limit(cages::prism(1.2 + a, 2.0 + b, 3 + (3.0 * c) as u32)?)?,
        _ => limit(cages::torus(1.6 + 0.4 * a, 0.6 + 0.3 * b, 4 + (3.0 * c) as u32, 4)?)?,
    };
    Ok(shape.translated(-Bounds::from(shape.control_bounds()).centre().coords)?)
}

enum Fault {
    Refused(SolidError),
    Wrong(String),
}

/// Holds the three Booleans of two solids against each other, and against those of fine meshes.
fn judge(a: &Shell, b: &Shell) -> Result<(), Fault> {
    let results = [union([a, b]), intersection([a, b]), difference(a, [b])];
    let results = results.into_iter().collect::<Result<Vec<_>, _>>().map_err(Fault::Refused)?;
    let [first, second, either, both, only] =
        [a, b, &results[0], &results[1], &results[2]].map(|shell| shell.volume().unwrap());
    let miss = (either + both - first - second).abs().max((only + both - first).abs());
    if miss > 1e-6 * (first + second) {
        return Err(Fault::Wrong(format!("the volumes miss by {miss}")));
    }
    for result in results.iter().filter(|result| !result.is_empty()) {
        meshed(result).map_err(Fault::Wrong)?;
    }
    let distance = 1e-3;
    let meshes = [a, b].map(|shell| tessellate(shell, Tolerance::distance(distance)).unwrap());
    let common = intersection(&meshes).map_err(|error| Fault::Wrong(error.to_string()))?;
    if (common.volume() - both).abs() > distance * (common.area() + distance.sqrt()) {
        return Err(Fault::Wrong(format!("{both} in common, but {} by meshes", common.volume())));
    }
    Ok(())
}

/// The numbers of pairs that were refused and wrong.
fn faults(pairs: usize) -> [usize; 2] {
    let (one, mut runner) =
        ((0..12_usize, prop::array::uniform4(0.0..1.0), pose(0.7)), TestRunner::new(config(1)));
    let pairs: Vec<_> = (0..pairs)
        .map(|_| [(); 2].map(|()| one.new_tree(&mut runner).unwrap().current()))
        .collect();
    let faults = pairs.par_iter().enumerate().with_max_len(1).filter_map(|(index, pair)| {
        let [a, b] = pair
            .map(|(kind, numbers, pose)| solid(kind, numbers).unwrap().transformed(&pose).unwrap());
        let (is_wrong, words) = match judge(&a, &b).err()? {
            Fault::Refused(error) => (false, format!("refused: {error}")),
            Fault::Wrong(words) => (true, format!("wrong: {words}")),
        };
        println!("pair {index}, of kinds {} and {}, is {words}", pair[0].0, pair[1].0);
        Some(is_wrong)
    });
    let faults: Vec<bool> = faults.collect();
    [false, true].map(|kind| faults.iter().filter(|&&is_wrong| is_wrong == kind).count())
}

#[test]
fn a_few_random_pairs_are_right() {
    assert_eq!(faults(16), [0, 0]);
}

#[test]
#[ignore = "takes minutes"]
fn of_a_thousand_random_pairs_none_is_wrong_and_few_are_refused() {
    let [refused, wrong] = faults(1000);
    assert!(wrong == 0 && refused <= 10, "{refused} refused, and {wrong} wrong");
}
