use std::io::Write;

use nalgebra::Point3;

use crate::content::{Content, Polyline};
use crate::error::{Result, Warnings};
use crate::print::{Print, Sink, print_each};
use crate::write_options::WriteOptions;

/// Writes polylines and sampled curves as CSV, with no z column if it would be all zero.
pub(crate) fn write(
    out: &mut Sink,
    content: &Content,
    options: &WriteOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut lines = Content::from(content);
    if let Some(count) = options.samples {
        for curve in std::mem::take(&mut lines.curves).iter() {
            let points = curve.equally_spaced(count)?.into_iter().map(|t| curve.point(t));
            lines.polylines.to_mut().push(Polyline::new(points.collect(), false));
        }
    }
    let lines = lines.tessellated(options)?;
    let rows = |line: &Polyline| -> Vec<Point3<f64>> {
        line.path().map(|point| options.up.point_to_file(&point).into()).collect()
    };
    let tables: Vec<_> = lines.polylines().iter().map(rows).collect();
    if tables.len() > 1 {
        warnings.add("only an empty row parts one line from the next");
    }
    let flat = tables.iter().flatten().all(|point| point.z == 0.0);
    out.expect(tables.iter().map(Vec::len).sum());
    for (i, table) in tables.iter().enumerate() {
        out.write_all(match (i, flat) {
            (0, true) => b"x,y\n",
            (0, false) => b"x,y,z\n",
            _ => b"\n",
        })?;
        print_each(out, 0..table.len(), |buffer, row| {
            let point = table[row];
            buffer.number(point.x).text(",").number(point.y);
            if !flat {
                buffer.text(",").number(point.z);
            }
            buffer.push(b'\n');
        })?;
    }
    Ok(())
}
