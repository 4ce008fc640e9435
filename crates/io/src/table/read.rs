//! Reads the rows of a table as one polyline.

use super::airfoil;
use super::fields::{Marks, content, is_punctuation, number};
use super::layout::Layout;
use crate::content::Polyline;
use crate::error::{FileError, Result, Warnings};
use crate::parsed::Parsed;
use crate::read_options::ReadOptions;
use crate::text;

/// Whether most of the first lines hold two numbers or more.
pub(crate) fn resembles(head: &str) -> bool {
    let is_row =
        |line: &str| line.split(is_punctuation).filter(|field| number(field).is_ok()).count() >= 2;
    let rows: Vec<_> = head.lines().filter_map(content).map(is_row).collect();
    // However long the title, only rows follow it.
    let rows = &rows[rows.iter().position(|&is_row| is_row).unwrap_or(0)..];
    2 * rows.iter().filter(|&&is_row| is_row).count() > rows.len()
}

pub(crate) fn parse(text: &str, options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let columns = &options.columns[..];
    if !matches!(columns.len(), 0 | 2 | 3) || columns.contains(&0) {
        return Err(FileError::unsupported("choose two or three columns, counted from 1"));
    }
    let (layout, body) = Layout::find(text, columns, &mut parsed.warnings)?;
    let body = layout.without_notes(body, &mut parsed.warnings);
    let pieces = text::parse_pieces(&body.split(|_| true), &options.progress, |_, piece| {
        let (mut rows, mut fields) = (Vec::new(), Vec::new());
        let (mut marks, mut warnings) = (Marks::default(), Warnings::default());
        for (line, text) in (piece.first_line..).zip(piece.text.lines()) {
            let Some(row) = layout.row(line, text, &mut warnings) else { continue };
            rows.push((line, layout.read_row(row, &mut fields).map_err(|e| e.at_line(line))?));
            layout.columns.iter().for_each(|&column| marks.note(line, fields[column]));
        }
        Ok((rows, marks, warnings))
    })?;
    let mut rows = Vec::with_capacity(pieces.iter().map(|piece| piece.0.len()).sum());
    let mut marks = Marks::default();
    for (more_rows, more_marks, warnings) in pieces {
        rows.extend(more_rows);
        marks = marks.followed_by(more_marks);
        warnings.0.into_iter().for_each(|warning| parsed.warnings.add(warning));
    }
    marks.check(layout.may_be_airfoil(), &mut parsed.warnings)?;
    if layout.columns.len() == 2 {
        airfoil::arrange(&mut rows, &mut parsed.warnings);
    }
    let points = rows.into_iter().map(|(_, point)| options.up.to_memory(point.into())).collect();
    parsed.content.polylines.to_mut().push(Polyline::new(points, false));
    Ok(())
}
