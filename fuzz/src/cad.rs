//! CAD files that get past the parser: IGES from its entities alone, and sound solids made unsound.

use std::sync::LazyLock;

use batten_curves::NurbsCurve;
use batten_io::{Format, WriteOptions, write_to};
use batten_surfaces::{
    Axis, Face, Shell, cone, cylinder, extrude, revolve, revolve_by, sphere, torus,
};

/// A file of the entities that are the lines of `text`. Each has its form, the pointer to its
/// transformation, and then its parameters.
pub fn iges(text: &str) -> String {
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for line in text.lines() {
        let [form, transform, data] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else { continue };
        let (kind, first) = (data.split(',').next().unwrap_or_default(), parameters.len() + 1);
        let data: Vec<char> = data.chars().chain([';']).collect();
        parameters.extend(data.chunks(64).map(|chunk| format!("{:72}", String::from_iter(chunk))));
        directory.push(format!("{kind:>8}{first:8}{:32}{transform:>8}", ""));
        directory.push(format!("{kind:>8}{:16}{:8}{form:>8}", "", parameters.len() + 1 - first));
    }
    let sections =
        [vec![",,,,,,,,,,,,1.,2;".to_owned()], directory, parameters, vec![String::new()]];
    let lines = "GDPT".chars().zip(&sections).flat_map(|(letter, lines)| {
        (1..).zip(lines).map(move |(number, line)| format!("{line:72}{letter}{number:7}\n"))
    });
    lines.collect()
}

fn solids() -> Result<Vec<Shell>, batten_surfaces::SurfaceError> {
    let circle = |x: f64, radius: f64| NurbsCurve::circle([x, 0.0, 0.0].into(), radius);
    let blob = [[1.0, 0.0, 0.0], [3.0, 0.0, 0.0], [4.0, 0.0, 2.0], [2.0, 0.0, 1.0]].map(Into::into);
    let blob = NurbsCurve::periodic(3, &blob)?;
    Ok(vec![
        cylinder(1.0, 2.0)?,
        cone(1.0, 2.0)?,
        sphere(2.0)?,
        torus(3.0, 1.0)?,
        revolve(&blob, Axis::Z)?,
        revolve_by(&Face::planar(&blob, &[])?, Axis::Z, 2.0)?,
        revolve_by(
            &Face::planar(&circle(0.0, 1.0)?, &[])?,
            Axis::new([3.0, 0.0, 0.0].into(), [0.0, 1.0, 0.0].into())?,
            1.0,
        )?,
        extrude(&Face::planar(&circle(0.0, 3.0)?, &[circle(1.0, 1.0)?])?, [0.0, 0.0, 1.0].into())?,
    ])
}

/// The STEP file of the solid that the first byte chooses. Each further four bytes change one of
/// its numbers or senses.
pub fn bent_step(bytes: &[u8]) -> String {
    static FILES: LazyLock<Vec<String>> = LazyLock::new(|| {
        let file = |solid: Shell| {
            let mut file = Vec::new();
            write_to(&mut file, solid, &WriteOptions::new().with_format(Format::Step)).unwrap();
            String::from_utf8(file).unwrap()
        };
        solids().unwrap().into_iter().map(file).collect()
    });
    let [choice, edits @ ..] = bytes else { return String::new() };
    let file = &FILES[usize::from(*choice) % FILES.len()];
    let (shape, rest) = file.split_at(file.find("MANIFOLD_SOLID_BREP").unwrap());
    let mut words: Vec<String> = shape.split_inclusive([',', '(', ')']).map(Into::into).collect();
    let body = |word: &str| word[..word.len() - 1].trim().to_owned();
    let is_value = |word: &String| {
        body(word).contains('.') && body(word).parse::<f64>().is_ok()
            || matches!(&*body(word), ".T." | ".F.")
    };
    let values: Vec<usize> = (0..words.len()).filter(|&k| is_value(&words[k])).collect();
    for &[low, high, way, amount] in edits.as_chunks().0 {
        let word = &mut words[values[usize::from(u16::from_le_bytes([low, high])) % values.len()]];
        let step = f64::from(amount as i8);
        let new = match (body(word).parse::<f64>(), way % 4) {
            (Ok(_), 0) => format!("{:E}", step / 16.0),
            (Ok(value), 1) => format!("{:E}", -value),
            (Ok(value), _) => format!("{:E}", value + step * 0.5_f64.powi(i32::from(way / 8))),
            (Err(_), _) => (if body(word) == ".T." { ".F." } else { ".T." }).to_owned(),
        };
        *word = new + &word[word.len() - 1..];
    }
    words.concat() + rest
}
