//! Curves and surfaces at whole arrays of parameters.

use batten::curves::NurbsCurve;
use batten::mesh::Progress;
use batten::script::host::{Failure, Shape, inside};
use batten::surfaces::{Direction, NurbsSurface};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::Handle;
use crate::errors::exception;
use crate::job::Job;

/// Parameters that are worth handing to another thread.
const BATCH: usize = 1 << 12;

/// The measure of this name at each parameter, or on a surface at each pair of them, in one array.
#[pyfunction]
pub fn evaluate<'py>(
    py: Python<'py>,
    name: String,
    shape: &Handle,
    parameters: PyReadonlyArray1<f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (shape, parameters) = (shape.0.clone(), parameters.as_slice()?.to_vec());
    let is_small = parameters.len() <= BATCH;
    let work = move |progress| {
        let values = match &shape {
            Shape::Curve(curve) => on_curve(&name, curve, &parameters, &progress),
            Shape::Surface(surface) => on_surface(&name, surface, &parameters, &progress),
            other => Err(Failure::Input(format!(
                "expected a curve or a surface, found {}",
                other.kind()
            ))),
        };
        values.map_err(|failure| match failure {
            Failure::Input(message) => Failure::Input(format!("{name}: {message}")),
            other => other,
        })
    };
    let values =
        if is_small { work(Progress::new()).map_err(exception) } else { Job::new().run(py, work) };
    Ok(PyArray1::from_vec(py, values?))
}

fn on_curve(
    name: &str,
    curve: &NurbsCurve<3>,
    parameters: &[f64],
    progress: &Progress,
) -> Result<Vec<f64>, Failure> {
    let places = Places { parameters, domains: [curve.domain()], progress };
    match name {
        "point" => places.measure(|[t]| Some(curve.point(t).coords.data.0[0])),
        "derivative" => places.measure(|[t]| Some(curve.derivative(t).data.0[0])),
        "tangent" => places.measure(|[t]| Some(curve.tangent(t)?.data.0[0])),
        "principal_normal" => places.measure(|[t]| Some(curve.principal_normal(t)?.data.0[0])),
        "curvature" => places.measure(|[t]| Some([curve.curvature(t)?])),
        "torsion" => places.measure(|[t]| Some([curve.torsion(t)?])),
        _ => Err(Failure::Input("a curve has no such measure".into())),
    }
}

fn on_surface(
    name: &str,
    surface: &NurbsSurface,
    parameters: &[f64],
    progress: &Progress,
) -> Result<Vec<f64>, Failure> {
    let places =
        Places { parameters, domains: Direction::BOTH.map(|it| surface.domain(it)), progress };
    match name {
        "point" => places.measure(|[u, v]| Some(surface.point(u, v).coords.data.0[0])),
        "normal" => places.measure(|[u, v]| Some(surface.normal(u, v)?.data.0[0])),
        "curvature" => places.measure(|[u, v]| {
            let k = surface.curvature(u, v)?;
            let ([k1, k2], [a, b]) = (k.principal(), k.directions());
            Some([k.gaussian(), k.mean(), k1, k2, a.x, a.y, a.z, b.x, b.y, b.z])
        }),
        _ => Err(Failure::Input("a surface has no such measure".into())),
    }
}

/// Places of `D` parameters each.
struct Places<'a, const D: usize> {
    parameters: &'a [f64],
    domains: [(f64, f64); D],
    progress: &'a Progress,
}

impl<const D: usize> Places<'_, D> {
    fn measure<const N: usize>(
        &self,
        measure: impl Fn([f64; D]) -> Option<[f64; N]> + Sync,
    ) -> Result<Vec<f64>, Failure> {
        let places = self.parameters.as_chunks::<D>().0;
        let mut values = vec![[0.0; N]; places.len()];
        let fill = |(values, places): (&mut [[f64; N]], &[[f64; D]])| {
            self.progress.check().map_err(|error| Failure::Input(error.to_string()))?;
            for (value, &place) in values.iter_mut().zip(places) {
                let found =
                    measure(self.checked(place)?).filter(|all| all.iter().all(|x| x.is_finite()));
                *value = found
                    .ok_or_else(|| Failure::Input(format!("it is not defined at {place:?}")))?;
            }
            Ok(())
        };
        if places.len() <= BATCH {
            fill((&mut values, places))?;
        } else {
            let batches = values.par_chunks_mut(BATCH).zip(places.par_chunks(BATCH));
            batches.map(fill).find_first(Result::is_err).unwrap_or(Ok(()))?;
        }
        Ok(values.into_flattened())
    }

    fn checked(&self, mut place: [f64; D]) -> Result<[f64; D], Failure> {
        for (t, &(from, to)) in place.iter_mut().zip(&self.domains) {
            if t.is_nan() {
                return Err(Failure::Input("a parameter is not a number".into()));
            } else if !(from..=to).contains(t) {
                *t = inside(*t, (from, to))?;
            }
        }
        Ok(place)
    }
}
