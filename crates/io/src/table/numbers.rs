//! Reads a table as rows of numbers, whatever they mean.

use super::fields::{Marks, content, is_failed_value, number, split, starts_as_number};
use super::layout::SEPARATORS;
use crate::error::{FileError, Result, Warnings, malformed};
use crate::text::quoted;

/// The rows are equally long. Headings above them, and a first column of names, are left out.
pub(crate) fn numbers(text: &str, warnings: &mut Warnings) -> Result<Vec<Vec<f64>>> {
    let lines: Vec<_> =
        (1..).zip(text.lines()).filter_map(|(line, text)| Some((line, content(text)?))).collect();
    let mut fields = Vec::new();
    let mut layout = |row| {
        SEPARATORS.iter().find_map(|&separator| {
            split(row, separator, &mut fields);
            let names =
                usize::from(!starts_as_number(fields.first()?) && !is_failed_value(fields[0]));
            // A title such as `Hull 2` is not a name and a number, nor is `1,2` a decimal.
            let is_row = fields.len() > names + usize::from(names == 1 || separator != b' ')
                && fields[names..].iter().all(|it| number(it).is_ok());
            is_row.then_some((separator, names, fields.len()))
        })
    };
    // Headings may hold numbers too, so the last row tells the form.
    let Some((separator, names, width)) = lines.iter().rev().find_map(|(_, row)| layout(row))
    else {
        malformed!("no row is all numbers");
    };
    let (mut rows, mut marks) = (Vec::<Vec<f64>>::new(), Marks::default());
    for &(line, row) in &lines {
        split(row, separator, &mut fields);
        let values = fields.get(names..).unwrap_or_default();
        let is_value = |field: &&str| number(field).is_ok() || is_failed_value(field);
        let is_heading = values.is_empty()
            || fields.len() != width && !is_value(&fields[0])
            || 2 * values.iter().copied().filter(is_value).count() < values.len();
        if rows.is_empty() && is_heading {
            continue;
        }
        let parsed = values
            .iter()
            .map(|field| number(field))
            .collect::<Result<Vec<_>>>()
            .map_err(|it| it.at_line(line))?;
        if let Some(first) = rows.first().filter(|first| first.len() != parsed.len()) {
            let message = format!(
                "the row {} has {} numbers, but the first has {}",
                quoted(row),
                parsed.len(),
                first.len()
            );
            return Err(FileError::malformed(message).at_line(line));
        }
        values.iter().for_each(|field| marks.note(line, field));
        rows.push(parsed);
    }
    marks.check(false, warnings).map(|()| rows)
}
