use nalgebra::Point3;

use super::airfoil;
use crate::error::{Result, malformed};
use crate::{FileError, Parsed, Polyline, ReadOptions, text};

/// In order of preference. A space stands for any run of white space.
const SEPARATORS: [char; 4] = [';', '\t', ',', ' '];

/// Fills `fields`, less quotes and empty fields at the end.
fn split<'a>(line: &'a str, separator: char, fields: &mut Vec<&'a str>) {
    let mut quoted = false;
    let parts = line.split(|c: char| {
        quoted ^= c == '"';
        !quoted && (c == separator || (separator == ' ' && c.is_whitespace()))
    });
    fields.clear();
    let parts = parts.filter(|part| separator != ' ' || !part.is_empty());
    fields.extend(parts.map(|part| part.trim().trim_matches(['"', '\'']).trim()));
    fields.truncate(fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1));
}

/// A comma left inside a field is a decimal comma. Airfoil tables put estimates in brackets.
fn number(field: &str) -> Result<f64> {
    let bare = field.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(field);
    match bare.split_once(',') {
        Some((whole, fraction)) if !fraction.is_empty() => {
            text::number(&format!("{whole}.{fraction}")).or_else(|_| text::number(field))
        }
        _ => text::number(bare),
    }
}

fn starts_as_number(line: &str) -> bool {
    line.trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// The chosen fields, or with none chosen all of them, as numbers. Only three are kept.
fn point(fields: &[&str], columns: &[usize]) -> Result<Point3<f64>> {
    let mut point = Point3::origin();
    let count = if columns.is_empty() { fields.len().clamp(2, 3) } else { columns.len() };
    for axis in 0..count {
        let column = columns.get(axis).copied().unwrap_or(axis + 1);
        let Some(field) = fields.get(column - 1) else {
            malformed!("the row has no column {column}")
        };
        point[axis] = number(field)?;
    }
    Ok(point)
}

/// Splits at the first separator that makes the line a row of points, and tells which it was.
fn find_separator<'a>(line: &'a str, columns: &[usize], fields: &mut Vec<&'a str>) -> Option<char> {
    SEPARATORS.into_iter().find(|&separator| {
        split(line, separator, fields);
        point(fields, columns).is_ok()
    })
}

/// Whether most of the first lines hold two numbers or more.
pub(crate) fn resembles(head: &str) -> bool {
    let is_row = |line: &str| {
        let fields = line.split(|c: char| c.is_whitespace() || ";,\"".contains(c));
        fields.filter(|field| number(field).is_ok()).count() >= 2
    };
    let rows: Vec<_> = text::lines(head).take(50).map(|(_, line)| is_row(line)).collect();
    2 * rows.iter().filter(|&&is_row| is_row).count() > rows.len()
}

/// A spreadsheet writes a failed formula with a `#`, which would hide its row as a comment.
fn refuse_failed_formulas(text: &str) -> Result<()> {
    const ERRORS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.trim_start_matches([' ', '\t', '"']);
        if let Some(error) = ERRORS.iter().find(|error| line.starts_with(**error)) {
            return Err(
                FileError::malformed(format!("expected a number, found `{error}`")).at_line(number)
            );
        }
    }
    Ok(())
}

/// Reads the rows as one polyline.
pub(crate) fn parse(text: &str, options: &ReadOptions, parsed: &mut Parsed) -> Result<()> {
    let columns = &options.columns[..];
    if !matches!(columns.len(), 0 | 2 | 3) || columns.contains(&0) {
        return Err(FileError::unsupported("choose two or three columns, counted from 1"));
    }
    refuse_failed_formulas(text)?;
    let is_empty = |line: &str| line.chars().all(|c| c.is_whitespace() || ";,\"".contains(c));
    let (mut fields, mut headings, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    let mut layout = None;
    for (number, line) in text::lines(text).filter(|(_, line)| !is_empty(line)) {
        if line.ends_with("...") && starts_as_number(line) {
            parsed.warnings.add(format!("line {number}: left out a row with a missing value"));
            continue;
        }
        let Some((separator, width)) = layout else {
            if let Some(separator) = find_separator(line, columns, &mut fields) {
                if columns.is_empty() && fields.len() > 3 {
                    return Err(too_many_columns(text, number, separator, &fields));
                }
                layout = Some((separator, fields.len()));
                rows.push((number, point(&fields, columns)?));
            } else {
                headings.push((number, line));
            }
            continue;
        };
        split(line, separator, &mut fields);
        let mut row = point(&fields, columns);
        // Tabs and spaces are often mixed.
        if row.is_err() && separator == '\t' {
            split(line, ' ', &mut fields);
            row = point(&fields, columns).or(row);
        }
        if row.is_ok() && columns.is_empty() && fields.len() != width {
            row = Err(FileError::malformed(format!(
                "the row has {} columns, but the first has {width}",
                fields.len()
            )));
        }
        rows.push((number, row.map_err(|error| error.at_line(number))?));
    }
    let Some((separator, width)) = layout else {
        match columns {
            [] => malformed!(
                "no row is two or three numbers; if there are other columns, choose with --columns"
            ),
            _ => malformed!("no row has numbers in the columns {columns:?}"),
        }
    };
    for (line, heading) in headings {
        split(heading, separator, &mut fields);
        // A title such as `NACA 2412` also looks like a row of two words.
        let is_value =
            |field: &&str| number(field).is_ok() && (separator != ' ' || field.contains('.'));
        let is_damaged_row = fields.len() == width && fields.iter().any(is_value);
        if is_damaged_row && separator != ' ' {
            point(&fields, columns).map_err(|error| error.at_line(line))?;
        }
        if is_damaged_row || starts_as_number(heading) {
            parsed
                .warnings
                .add(format!("line {line}: took {} for a heading", text::quoted(heading)));
        }
    }
    if width == 2 {
        airfoil::arrange(&mut rows, &mut parsed.warnings);
    }
    let points = rows.into_iter().map(|(_, point)| options.up.to_memory(point.into())).collect();
    parsed.content.polylines.to_mut().push(Polyline::new(points, false));
    Ok(())
}

/// Lists the columns by their headings, or else by their first values.
fn too_many_columns(text: &str, first_row: usize, separator: char, values: &[&str]) -> FileError {
    const LISTED: usize = 20;
    let above = text.lines().take(first_row - 1).filter(|line| !line.trim().is_empty()).last();
    let mut names = Vec::new();
    split(above.unwrap_or("").trim_start_matches(['#', ' ']), separator, &mut names);
    let names = if names.len() == values.len() { &names } else { values };
    let list: Vec<_> =
        (1..=LISTED).zip(names).map(|(i, name)| format!("{i} {}", text::quoted(name))).collect();
    let message = format!(
        "there are {} columns ({}); choose two or three, as in --columns 1,2",
        values.len(),
        list.join(", ")
    );
    FileError::malformed(message).at_line(first_row)
}
