//! Tables, their parts and their schemas.

use crate::arrow::{Batch, Capsule, schema_capsule, stream_capsule};
use crate::failure::{Failure, caught};
use crate::job::{Item, Items, Job, Outlet, Stop, lock, run};
use crate::settings::{Names, Reading, bindings};
use crate::source::Source;
use arrow_array::RecordBatch;
use pyo3::prelude::*;
use std::sync::{Arc, Mutex, mpsc};
use xwrt::table::{self, Part};

#[pyclass(frozen, module = "xwrt._native")]
pub(crate) struct Schema(table::Schema);

#[pymethods]
impl Schema {
    #[new]
    fn new(bytes: &[u8]) -> Result<Self, Failure> {
        caught(|| Ok(Self(table::Schema::from_bytes(bytes)?)))
    }

    fn to_bytes(&self) -> Vec<u8> {
        self.0.to_bytes()
    }

    fn merged(&self, later: &Self) -> Result<Self, Failure> {
        let mut schema = self.0.clone();
        caught(|| Ok(schema.merge(&later.0)?))?;
        Ok(Self(schema))
    }

    #[getter]
    fn rows(&self) -> u64 {
        self.0.rows()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> PyResult<Capsule<'py>> {
        schema_capsule(py, &self.0.arrow())
    }
}

#[pyclass(frozen, module = "xwrt._native")]
#[derive(Clone)]
pub(crate) struct Table {
    /// It has no inputs: each reading adds them, so that it can be stopped alone.
    settings: table::Table,
    sources: Vec<Source>,
    schema: Arc<Mutex<Option<table::Schema>>>,
}

impl Table {
    fn open(&self, stop: &Stop) -> table::Table {
        let add = |table: table::Table, source: &Source| {
            let (source, stop) = (source.clone(), stop.clone());
            table.source(source.name.clone(), move || source.open(&stop))
        };
        let table = self.sources.iter().fold(self.settings.clone(), add);
        lock(&self.schema).clone().into_iter().fold(table, table::Table::with_schema)
    }

    fn keep_schema(&self, opened: &table::Table) -> Result<table::Schema, Failure> {
        let schema = opened.schema()?;
        Ok(lock(&self.schema).insert(schema).clone())
    }

    /// Sends the batches as `wrap` makes them, once the schema is kept and `on_start` has been called.
    fn read<T>(&self, outlet: &Outlet<T>, wrap: fn(RecordBatch) -> T, on_start: impl FnOnce()) -> Result<(), Failure> {
        let opened = self.open(&outlet.stop);
        let mut batches = opened.batches()?;
        self.keep_schema(&opened)?;
        on_start();
        for batch in &mut batches {
            outlet.send(wrap(batch?))?;
        }
        Ok(self.sources.iter().zip(batches.summaries()).try_for_each(|(one, all)| outlet.warn(&one.name, all))?)
    }
}

#[pymethods]
impl Table {
    #[new]
    fn new(
        sources: Vec<Source>,
        rows: &str,
        columns: Vec<(String, String)>,
        namespaces: Names,
        variables: Names,
        is_all_text: bool,
        reading: Reading,
    ) -> Result<Self, Failure> {
        caught(|| {
            let table = table::Table::with_bindings(rows, &bindings(namespaces, variables))?;
            let table = columns.into_iter().try_fold(table, |table, (name, path)| table.column(name, &path))?;
            let table = table.all_text(is_all_text).options(reading.options).strict(reading.is_strict);
            Ok(Self { settings: reading.dtd.iter().fold(table, table::Table::dtd), sources, schema: Arc::default() })
        })
    }

    #[getter]
    fn is_divisible(&self) -> bool {
        self.settings.is_divisible()
    }

    fn parts(&self, py: Python<'_>, len: u64) -> PyResult<Vec<Vec<u8>>> {
        let this = self.clone();
        run(py, move |outlet| Ok(this.open(&outlet.stop).parts(len)?.iter().map(Part::to_bytes).collect()))
    }

    /// The same table with only the rows of a part, under the schema of the whole, and within bounds.
    fn narrowed(
        &self,
        part: Option<&[u8]>,
        schema: Option<PyRef<'_, Schema>>,
        bounds: Vec<(String, Option<String>, Option<String>)>,
    ) -> Result<Self, Failure> {
        let part = part.map(Part::from_bytes).transpose()?;
        let mut settings = part.iter().fold(self.settings.clone(), table::Table::part);
        for (column, least, greatest) in &bounds {
            settings = settings.between(column, least.as_deref(), greatest.as_deref());
        }
        let schema = Arc::new(Mutex::new(schema.map(|schema| schema.0.clone())));
        Ok(Self { settings, sources: self.sources.clone(), schema })
    }

    fn schema(&self, py: Python<'_>) -> PyResult<Schema> {
        let this = self.clone();
        run(py, move |outlet| this.keep_schema(&this.open(&outlet.stop)).map(Schema))
    }

    fn batches(&self) -> PyResult<Items> {
        let this = self.clone();
        Job::start(1, move |outlet| this.read(outlet, |batch| Item::Batch(Batch(batch)), || ())).map(Items)
    }

    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Capsule<'py>> {
        let (this, (sender, started)) = (self.clone(), mpsc::channel());
        let job = Job::start(1, move |outlet| this.read(outlet, |batch| batch, || sender.send(()).unwrap_or(())))?;
        // Waiting here lets a failure in the first pass be raised with its own class.
        if !run(py, move |_| Ok(started.recv().is_ok()))? {
            job.next(py)?;
        }
        let schema = lock(&self.schema).clone().ok_or_else(Failure::after_failure)?;
        stream_capsule(py, schema.arrow(), job)
    }
}
