//! Models, and their training.

use crate::job::run;
use crate::source::Source;
use pyo3::prelude::*;

#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Model(pub(crate) xwrt::Model);

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python<'_>, source: Source) -> PyResult<Self> {
        run(py, move |outlet| Ok(Self(xwrt::Model::read(source.reader(&outlet.stop)?)?)))
    }

    #[getter]
    fn id(&self) -> String {
        self.0.id().to_string()
    }

    fn to_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

/// Trains on an iterable of sources, which it takes one at a time.
#[pyfunction]
pub(crate) fn train(py: Python<'_>, samples: &Bound<'_, PyAny>) -> PyResult<Model> {
    let mut trainer = xwrt::Trainer::new();
    for sample in samples.try_iter()? {
        let sample: Source = sample?.extract()?;
        trainer = run(py, move |outlet| {
            trainer.add(sample.reader(&outlet.stop)?)?;
            Ok(trainer)
        })?;
    }
    run(py, |_| Ok(Model(trainer.finish()?.model)))
}
