//! The awkward cages against OpenSubdiv and CGAL, whose results are in `tests/reference.txt`.

use std::collections::BTreeSet;

use batten_subdivision::{Boundary, Subdivision, subdivide};

use super::*;

#[test]
fn three_levels_equal_those_of_other_libraries() {
    let text = std::fs::read_to_string(test_file("reference.txt")).unwrap().replace('\r', "");
    let mut names = BTreeSet::new();
    for case in text.split("\n\n").skip(1) {
        let (title, rows) = case.split_once('\n').unwrap();
        let words: Vec<_> = title.split(' ').collect();
        let [name, scheme, rule, stage, count] = words[..] else { panic!("{title}") };
        let scheme = match scheme {
            "catmull-clark" => Scheme::CatmullClark,
            "doo-sabin" => Scheme::DooSabin,
            "loop" => Scheme::Loop,
            _ => Scheme::Sqrt3,
        };
        let rules = [Boundary::EdgeOnly, Boundary::EdgeAndCorner, Boundary::Drop];
        let rule = rules.into_iter().find(|known| known.to_string() == rule).unwrap();
        let options = Subdivision::new(scheme, 3).with_boundary(rule).with_limit(stage == "limit");
        let fine = subdivide(&awkward_for(scheme, name), options).unwrap();
        let used: BTreeSet<_> = fine.faces().corners().iter().collect();
        let points: Vec<_> = used.iter().map(|&&v| fine.positions()[v as usize].coords).collect();
        assert_eq!(points.len().to_string(), count, "{title}");

        let mut rows = rows
            .lines()
            .map(|row| Vector3::from_iterator(row.split(' ').map(|x| x.parse::<f64>().unwrap())));
        for (power, expected) in (1..=2).zip(rows.by_ref()) {
            let sum: Vector3<f64> = points.iter().map(|p| p.map(|x| x.powi(power))).sum();
            let gap = (sum / points.len() as f64 - expected).norm();
            assert!(gap < 1e-12, "{title}: the mean of power {power} is off by {gap}");
        }
        for expected in rows {
            assert!(points.iter().any(|p| (p - expected).norm() < 1e-12), "{title}: {expected}");
        }
        names.insert(name);
    }
    assert_eq!(names, AWKWARD.into());
}
