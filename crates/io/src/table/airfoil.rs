//! Airfoil files. Selig's form runs from the trailing edge over the top and back. Lednicer's has two
//! counts, then each side from the leading edge.

use nalgebra::Point3;

use crate::error::Warnings;

/// A point and its line number.
type Row = (usize, Point3<f64>);

/// Puts Lednicer's form in Selig's order, and points out a row that is far off a unit chord.
pub(super) fn arrange(rows: &mut Vec<Row>, warnings: &mut Warnings) {
    if let Some(upper) = upper_side(rows) {
        let (line, counts) = rows.remove(0);
        warnings.add(format!(
            "line {line}: took ({}, {}) for the counts of a Lednicer airfoil, and put its points \
             in Selig's order",
            counts.x, counts.y
        ));
        rows[..upper].reverse();
        if rows[upper].1 == rows[upper - 1].1 {
            rows.remove(upper);
        }
    }
    let mut off_chord = rows.iter().filter(|(_, point)| point.coords.amax() > 1.01);
    if let (Some((line, point)), None) = (off_chord.next(), off_chord.next())
        && rows.len() > 10
        && point.coords.amax() > 10.0
    {
        warnings.add(format!(
            "line {line}: ({}, {}) is far from all the other points; is it in other units?",
            point.x, point.y
        ));
    }
}

/// The number of points on the first side, if the first row counts the two sides, in either order.
fn upper_side(rows: &[Row]) -> Option<usize> {
    let ((_, counts), points) = rows.split_first()?;
    let counts = [counts.x, counts.y];
    if counts.iter().any(|&count| count < 2.0 || count.fract() != 0.0)
        || counts[0] + counts[1] != points.len() as f64
    {
        return None;
    }
    counts.map(|count| count as usize).into_iter().find(|&count| {
        let (upper, lower) = points.split_at(count);
        are_sides(upper, lower)
    })
}

/// Whether two lists of points both run along one chord, from the same leading edge.
fn are_sides(upper: &[Row], lower: &[Row]) -> bool {
    /// The share of the chord by which the sides may start or end apart, or step back.
    const SLACK: f64 = 0.1;
    let ([(_, nose), .., (_, tail)], [(_, other_nose), .., (_, other_tail)]) = (upper, lower)
    else {
        return false;
    };
    let slack = SLACK * (tail.x - nose.x);
    let advances = |side: &[Row]| side.windows(2).all(|pair| pair[1].1.x > pair[0].1.x - slack);
    (other_nose - nose).norm() < slack
        && (other_tail.x - tail.x).abs() < slack
        && advances(upper)
        && advances(lower)
}
