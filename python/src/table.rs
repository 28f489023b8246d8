//! Tables, their parts and their schemas.

use crate::arrow::{Batch, Capsule, schema_capsule, stream_capsule};
use crate::collection::Selection;
use crate::failure::{Failure, caught};
use crate::job::{Item, Items, Job, Outlet, Stop, lock, run};
use crate::settings::{Names, Reading, bindings};
use crate::source::Source;
use arrow_array::RecordBatch;
use pyo3::prelude::*;
use std::sync::{Arc, Mutex, mpsc};
use xwrt::table::arrow_schema::SchemaRef;
use xwrt::table::{self, Note, Part};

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

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __arrow_c_schema__<'py>(&self, py: Python<'py>) -> PyResult<Capsule<'py>> {
        schema_capsule(py, &self.0.arrow())
    }
}

/// The attributes of `xwrt._table.Options`.
#[derive(FromPyObject)]
struct Options {
    rows: String,
    columns: Vec<(String, String)>,
    types: Vec<(String, String)>,
    schema: Option<String>,
    namespaces: Names,
    variables: Names,
    is_all_text: bool,
    is_nested: bool,
    trims: bool,
    limit: Option<u64>,
    skips_broken: bool,
}

type Bounds = Vec<(String, Option<String>, Option<String>)>;

#[pyclass(frozen, module = "xwrt._native")]
#[derive(Clone)]
pub(crate) struct Table {
    /// It has no inputs: each reading adds them, so that it can be stopped alone.
    settings: table::Table,
    sources: Vec<Source>,
    limit: Option<u64>,
    /// Of all columns, once it is known.
    schema: Arc<Mutex<Option<table::Schema>>>,
    /// The columns that batches have, if not all.
    selected: Option<Vec<String>>,
}

impl Table {
    fn open(&self, stop: &Stop) -> table::Table {
        let add = |table: table::Table, source: &Source| {
            let (source, stop) = (source.clone(), stop.clone());
            table.source(source.name.clone(), move || source.open(&stop))
        };
        let table = self.sources.iter().fold(self.settings.clone(), add);
        let table = self.limit.into_iter().fold(table, table::Table::limit);
        lock(&self.schema).clone().into_iter().fold(table, table::Table::with_schema)
    }

    fn keep_schema(&self, opened: &table::Table) -> Result<table::Schema, Failure> {
        let schema = opened.schema()?;
        Ok(lock(&self.schema).insert(schema).clone())
    }

    /// Sends the batches as `wrap` makes them, once `on_start` has had their schema.
    fn read<T>(
        &self,
        outlet: &Outlet<T>,
        wrap: fn(RecordBatch) -> T,
        on_start: impl FnOnce(SchemaRef),
    ) -> Result<(), Failure> {
        let opened = self.open(&outlet.stop);
        let mut batches = match &self.selected {
            Some(names) => opened.clone().select_columns(names)?.batches()?,
            None => opened.batches()?,
        };
        self.keep_schema(&opened)?;
        on_start(batches.schema());
        for batch in &mut batches {
            outlet.send(wrap(batch?))?;
        }
        // That one is about other programs' reading of a file.
        let is_about_rows = |note: &&Note| !matches!(note, Note::SimilarNames(_));
        batches.notes().iter().filter(is_about_rows).try_for_each(|note| outlet.warn(note.to_string()))?;
        Ok(self.sources.iter().zip(batches.summaries()).try_for_each(|(one, all)| outlet.report(&one.name, all))?)
    }
}

#[pymethods]
impl Table {
    #[new]
    fn new(sources: Vec<Source>, options: Options, selection: Selection, reading: Reading) -> Result<Self, Failure> {
        caught(|| {
            let mut table =
                table::Table::with_bindings(&options.rows, &bindings(options.namespaces, options.variables))?;
            for (name, path) in options.columns {
                table = if name == path { table.path_column(&path) } else { table.column(name, &path) }?;
            }
            table = options.schema.iter().try_fold(table, |table, text| table.schema_from(text))?;
            table =
                options.types.into_iter().try_fold(table, |table, (name, words)| table.column_type(name, &words))?;
            table = table.all_text(options.is_all_text).nested(options.is_nested).trim(options.trims);
            table = table.select(selection.0).skip_broken(options.skips_broken);
            table = table.options(reading.options).strict(reading.is_strict);
            let settings = reading.dtd.iter().fold(table, table::Table::dtd);
            Ok(Self { settings, sources, limit: options.limit, schema: Arc::default(), selected: None })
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

    /// The same table with only the rows of a part, under the schema of the whole.
    fn part(&self, part: Option<&[u8]>, schema: Option<PyRef<'_, Schema>>) -> Result<Self, Failure> {
        let part = part.map(Part::from_bytes).transpose()?;
        let settings = part.iter().fold(self.settings.clone(), table::Table::part);
        Ok(Self { settings, schema: Arc::new(Mutex::new(schema.map(|schema| schema.0.clone()))), ..self.clone() })
    }

    /// The same table with only some columns and its first rows. It may leave out the rows that are not within bounds.
    fn selected(&self, py: Python<'_>, names: Vec<String>, bounds: Bounds, limit: Option<u64>) -> PyResult<Self> {
        // The types are those of all rows, whatever the new limit.
        self.schema(py)?;
        let (limit, mut settings) = (self.limit.into_iter().chain(limit).min(), self.settings.clone());
        for (column, least, greatest) in &bounds {
            settings = settings.between(column, least.as_deref(), greatest.as_deref());
        }
        Ok(Self { settings, limit, selected: Some(names), ..self.clone() })
    }

    fn explain(&self, py: Python<'_>) -> PyResult<String> {
        let this = self.clone();
        run(py, move |outlet| Ok(this.open(&outlet.stop).explain()?))
    }

    fn row_count(&self, py: Python<'_>) -> PyResult<u64> {
        let this = self.clone();
        run(py, move |outlet| {
            let opened = this.open(&outlet.stop);
            this.keep_schema(&opened)?;
            Ok(opened.row_count()?)
        })
    }

    fn schema(&self, py: Python<'_>) -> PyResult<Schema> {
        let this = self.clone();
        run(py, move |outlet| this.keep_schema(&this.open(&outlet.stop)).map(Schema))
    }

    fn batches(&self) -> PyResult<Items> {
        let this = self.clone();
        Job::start(1, move |outlet| this.read(outlet, |batch| Item::Batch(Batch(batch)), drop)).map(Items)
    }

    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Capsule<'py>> {
        let (this, (sender, started)) = (self.clone(), mpsc::channel());
        let on_start = move |schema| drop(sender.send(schema));
        let job = Job::start(1, move |outlet| this.read(outlet, |batch| batch, on_start))?;
        // Waiting here lets a failure in the first pass be raised with its own class.
        let Some(schema) = run(py, move |_| Ok(started.recv().ok()))? else {
            job.next(py)?;
            return Err(Failure::after_failure().into());
        };
        stream_capsule(py, schema, job)
    }
}
