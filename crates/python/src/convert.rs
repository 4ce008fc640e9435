//! Between Python's values and the library's.

use batten::script::host::{Datum, MAX_SIZE};
use numpy::{PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::Handle;
use crate::errors::refusal;
use crate::job::Job;

/// No argument is nested so deeply, unless it holds itself.
const MAX_DEPTH: usize = 64;

pub fn from_python(value: &Bound<PyAny>, job: &mut Job) -> PyResult<Datum> {
    Reader { job, room: MAX_SIZE }.read(value, MAX_DEPTH)
}

struct Reader<'a> {
    job: &'a mut Job,
    /// The elements that may yet come. Lists that share their elements can stand for any number.
    room: usize,
}

impl Reader<'_> {
    fn read(&mut self, value: &Bound<PyAny>, depth: usize) -> PyResult<Datum> {
        static PLAIN: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

        let depth =
            depth.checked_sub(1).ok_or_else(|| refusal("an argument is nested too deeply"))?;
        self.spend(1)?;
        Ok(if let Ok(real) = value.cast::<PyFloat>() {
            Datum::Real(real.value())
        } else if let Ok(truth) = value.cast::<PyBool>() {
            Datum::Bool(truth.is_true())
        } else if value.is_instance_of::<PyInt>() {
            let large = |_| Datum::Real(value.extract().unwrap_or(f64::INFINITY));
            value.extract().map_or_else(large, Datum::Whole)
        } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
            value.py().check_signals()?;
            Datum::List(
                value.try_iter()?.map(|it| self.read(&it?, depth)).collect::<PyResult<_>>()?,
            )
        } else if value.is_none() {
            Datum::Nothing
        } else if let Ok(text) = value.cast::<PyString>() {
            Datum::Text(text.to_str()?.into())
        } else if let Ok(handle) = value.cast::<Handle>() {
            Datum::Shape(handle.get().0.clone())
        } else if let Ok(fields) = value.cast::<PyDict>() {
            let fields =
                fields.copy()?.into_iter().map(|(k, v)| Ok((k.to_string(), self.read(&v, depth)?)));
            Datum::Record(fields.collect::<PyResult<_>>()?)
        } else if let Ok(array) = value.cast_exact::<PyArrayDyn<f64>>()
            && array.is_c_contiguous()
            && let Ok(values) = array.to_vec()
        {
            self.spend(
                array.shape().iter().fold(1, |count, &axis| axis.max(1).saturating_mul(count)),
            )?;
            Datum::Reals(array.shape().into(), values)
        } else if value.is_callable() {
            Datum::Function(self.job.callback(value.clone().unbind()))
        } else {
            self.read(
                &PLAIN.import(value.py(), "batten._values", "plain")?.call1((value,))?,
                depth,
            )?
        })
    }

    fn spend(&mut self, elements: usize) -> PyResult<()> {
        let too_many = || refusal(format!("an argument has over {MAX_SIZE} elements"));
        self.room = self.room.checked_sub(elements).ok_or_else(too_many)?;
        Ok(())
    }
}

pub fn to_python(py: Python<'_>, datum: Datum) -> PyResult<Bound<'_, PyAny>> {
    static SHAPE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    static RECORD: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

    match datum {
        Datum::Nothing | Datum::Function(_) => py.None().into_bound_py_any(py),
        Datum::Bool(truth) => truth.into_bound_py_any(py),
        Datum::Whole(whole) => whole.into_bound_py_any(py),
        Datum::Real(real) => real.into_bound_py_any(py),
        Datum::Text(text) => text.into_bound_py_any(py),
        Datum::Shape(shape) => {
            SHAPE.import(py, "batten._shapes", "wrapped")?.call1((Handle(shape),))
        }
        Datum::Reals(axes, values) => Ok(PyArray1::from_vec(py, values).reshape(axes)?.into_any()),
        Datum::List(list) => list
            .into_iter()
            .map(|it| to_python(py, it))
            .collect::<PyResult<Vec<_>>>()?
            .into_bound_py_any(py),
        Datum::Record(fields) => {
            let fields = fields.into_iter().map(|(key, value)| Ok((key, to_python(py, value)?)));
            RECORD
                .import(py, "batten._values", "Record")?
                .call1((fields.collect::<PyResult<Vec<_>>>()?,))
        }
    }
}
