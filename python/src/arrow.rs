//! Arrow's PyCapsule interface, by which other libraries take batches without a copy.

use crate::failure::Failure;
use crate::job::Job;
use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{Array, RecordBatch, RecordBatchIterator, StructArray};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use xwrt::table::arrow_schema::{ArrowError, Schema, SchemaRef};

pub(crate) type Capsule<'py> = Bound<'py, PyCapsule>;

fn to_c(schema: &Schema) -> Result<FFI_ArrowSchema, Failure> {
    schema.try_into().map_err(|error: ArrowError| Failure::Typed("TableError", error.to_string()))
}

pub(crate) fn schema_capsule<'py>(py: Python<'py>, schema: &Schema) -> PyResult<Capsule<'py>> {
    PyCapsule::new_with_value(py, to_c(schema)?, c"arrow_schema")
}

/// The consumer may call from any thread, with the GIL or without.
pub(crate) fn stream_capsule(py: Python<'_>, schema: SchemaRef, job: Job<RecordBatch>) -> PyResult<Capsule<'_>> {
    to_c(&schema)?;
    let next = move || {
        let outcome = Python::try_attach(|py| job.next(py).map_err(|error| describe(py, &error)));
        let outcome = outcome.unwrap_or_else(|| Err("Python is shutting down".to_owned()));
        outcome.map_err(|text| ArrowError::ExternalError(text.into())).transpose()
    };
    let batches = RecordBatchIterator::new(std::iter::from_fn(next), schema);
    PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(batches)), c"arrow_array_stream")
}

/// Only a C string gets through a stream. So Ctrl-C is signalled again, to be raised once the consumer returns.
fn describe(py: Python<'_>, error: &PyErr) -> String {
    let text = error.to_string().replace('\0', "\u{fffd}");
    if error.is_instance_of::<PyKeyboardInterrupt>(py) {
        // If that fails too, the consumer's own error still ends the call.
        drop(py.import("_thread").and_then(|module| module.call_method0("interrupt_main")));
    }
    text
}

#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Batch(pub(crate) RecordBatch);

#[pymethods]
impl Batch {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<(Capsule<'py>, Capsule<'py>)> {
        // The interface lets a producer pass over the request.
        drop(requested_schema);
        let array = FFI_ArrowArray::new(&StructArray::from(self.0.clone()).into_data());
        Ok((schema_capsule(py, &self.0.schema())?, PyCapsule::new_with_value(py, array, c"arrow_array")?))
    }
}
