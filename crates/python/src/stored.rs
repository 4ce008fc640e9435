//! A shape as bytes that say what they are: the word `BATTEN`, a version, the CRC-32 of the rest,
//! the kind of shape, and its snapshot.

use batten::curves::NurbsCurve;
use batten::mesh::Mesh;
use batten::script::host::{Datum, Failure, Shape};
use batten::surfaces::kernel::Snapshot;
use batten::surfaces::{Face, Model, NurbsSurface, Shell};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::job::Job;
use crate::{Handle, convert};

const MAGIC: &[u8] = b"BATTEN";
const VERSION: u32 = 1;
const HEADER: usize = MAGIC.len() + 2 * size_of::<u32>();

macro_rules! kinds {
    ($($number:literal: $variant:ident($kind:ty),)*) => {
        fn save(shape: &Shape, out: &mut Vec<u8>) {
            match shape {
                $(Shape::$variant(shape) => {
                    out.push($number);
                    shape.save(out);
                })*
            }
        }

        fn load(input: &mut &[u8]) -> Option<Shape> {
            match u8::load(input)? {
                $($number => <$kind>::load(input).map(Shape::from),)*
                _ => None,
            }
        }
    };
}

kinds! {
    0: Curve(NurbsCurve<3>),
    1: Surface(NurbsSurface),
    2: Face(Face),
    3: Shell(Shell),
    4: Model(Model),
    5: Mesh(Mesh),
}

/// The shape, exactly.
#[pyfunction]
pub fn to_bytes<'py>(py: Python<'py>, shape: &Handle) -> PyResult<Bound<'py, PyBytes>> {
    let shape = shape.0.clone();
    let bytes = Job::new().run(py, move |_| {
        let mut out = vec![0; HEADER];
        save(&shape, &mut out);
        let checksum = crc32fast::hash(&out[HEADER..]);
        out[..HEADER]
            .copy_from_slice(&[MAGIC, &VERSION.to_le_bytes(), &checksum.to_le_bytes()].concat());
        Ok(out)
    })?;
    Ok(PyBytes::new(py, &bytes))
}

/// The shape that gave these bytes.
#[pyfunction]
pub fn from_bytes<'py>(py: Python<'py>, data: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    let data = data.to_vec();
    let shape = Job::new().run(py, move |_| opened(&data).map_err(Failure::Input))?;
    convert::to_python(py, Datum::Shape(shape))
}

fn opened(data: &[u8]) -> Result<Shape, String> {
    const DAMAGED: &str = "the bytes of the shape are damaged";
    let mut rest = data.strip_prefix(MAGIC).ok_or("the bytes are not a shape of Batten's")?;
    let [version, checksum] = <[u32; 2]>::load(&mut rest).ok_or(DAMAGED)?;
    if version != VERSION {
        return Err(format!(
            "the shape is stored in version {version}, and this Batten reads up to {VERSION}"
        ));
    }
    let shape = (checksum == crc32fast::hash(rest)).then(|| load(&mut rest));
    Ok(shape.flatten().filter(|_| rest.is_empty()).ok_or(DAMAGED)?)
}
