//! How a table's rows are read: a column at a time where its expressions allow, and otherwise by the walker.

use super::members::next_document;
use super::named_source::NamedSource;
use super::pushdown::Bound;
use super::walker::Walker;
use super::{Cause, Error, Table, shreds};
use crate::query::columns::{BlockRun, Converted, Halt, Projection, RowPath, Scan, Shred};
use crate::query::rows::Relative;
use crate::query::{Input, Query, Summary, Warning};
use std::borrow::Cow;

/// The variable that holds a document's name.
const FILE: &str = "$file";

pub(super) type Convert<'a, T> = &'a (dyn Fn(Shred) -> Result<T, Cause> + Sync);
pub(super) type Sink<'a, T> = &'a mut dyn FnMut(T) -> Result<(), Cause>;

/// Takes a value out of the box that has kept its type from the scan, which is thus compiled only once.
pub(super) fn unboxed<T: 'static>(converted: Converted) -> T {
    *converted.downcast().expect("`convert` has made it")
}

#[derive(Debug, Clone)]
pub(super) struct Method {
    /// `None` if only the walker can find the rows or work out the columns.
    pub(super) path: Option<RowPath>,
    pub(super) projection: Projection,
    /// Each column that was asked for, with its field.
    pub(super) picked: Vec<(String, usize)>,
    /// Whether it has columns that no expression stands for.
    pub(super) has_unpicked: bool,
    /// What `path` has been narrowed by.
    pub(super) bounds: Vec<Bound>,
    /// The fields of the columns that are `$file` alone, which need no reading.
    file_fields: Vec<usize>,
}

/// A table's expressions for one document.
pub(super) struct Expressions<'a> {
    pub(super) rows: Cow<'a, Query>,
    pub(super) columns: Vec<Cow<'a, Relative>>,
}

/// How much of a machine and of its rows the reading of a document may take.
#[derive(Debug, Clone, Copy)]
pub(super) struct Share {
    pub(super) is_on_one_thread: bool,
    pub(super) rows: u64,
}

impl Method {
    pub(super) fn new(table: &Table) -> Result<Self, Cause> {
        let read = || table.columns.iter().filter(|(name, _)| !table.is_file_column(name));
        let varies =
            table.uses_file(&table.rows_text) || read().any(|(name, _)| table.uses_file(table.expression_of(name)));
        let mut path = table.rows.row_path(read().map(|column| &column.1), table.reading.is_strict).filter(|_| !varies);
        let (mut projection, mut picked, mut file_fields) = (Projection::default(), Vec::new(), Vec::new());
        projection.grows = table.columns.is_empty();
        for (number, (name, expression)) in table.columns.iter().enumerate() {
            let steps = expression.forward();
            let field = match steps.as_ref().and_then(|steps| projection.plain_column(steps)) {
                Some(field) => field,
                None if table.is_file_column(name) => {
                    projection.computed_column(number, 1).inspect(|&field| file_fields.push(field))?
                }
                None => {
                    // Names that go by namespace get a field for each step too, so that their lists line up.
                    let field = projection.computed_column(number, expression.named_steps().unwrap_or(1))?;
                    path = steps.and_then(|steps| projection.follow(field, &steps)).and(path);
                    field
                }
            };
            picked.push((name.clone(), field));
        }
        Ok(Self { path, projection, picked, has_unpicked: false, bounds: Vec::new(), file_fields })
    }
}

impl Table {
    /// Whether an expression may depend on the document's name.
    fn uses_file(&self, expression: &str) -> bool {
        expression.contains(FILE) && self.bindings.clone().with_file("") != self.bindings
    }

    fn is_file_column(&self, name: &str) -> bool {
        self.expression_of(name).trim() == FILE && self.uses_file(FILE)
    }

    /// Variables are constants once an expression is parsed, so one with `$file` is parsed for each document.
    pub(super) fn expressions_for(&self, file: &str) -> Result<Expressions<'_>, Cause> {
        let bindings = || self.bindings.clone().with_file(file);
        let rows = match &self.rows_text {
            text if self.uses_file(text) => Cow::Owned(Query::with_bindings(text, &bindings())?),
            _ => Cow::Borrowed(&self.rows),
        };
        let columns = self.columns.iter().map(|(name, parsed)| match self.expression_of(name) {
            text if self.uses_file(text) => Relative::new(text, &bindings()).map(Cow::Owned),
            _ => Ok(Cow::Borrowed(parsed)),
        });
        Ok(Expressions { rows, columns: columns.collect::<Result<_, _>>()? })
    }

    /// Reads one document, or a run of its blocks.
    pub(super) fn scan(
        &self,
        (source, run): (&NamedSource, Option<&BlockRun>),
        share: Share,
        method: &Method,
        convert: Convert<'_, Converted>,
        sink: Sink<'_, Converted>,
    ) -> Result<Summary, Error> {
        self.scan_by_either_route((source, run), share, method, convert, sink).map_err(|cause| {
            let offset = matches!(cause, Cause::BadBytes).then(|| self.first_bad_byte(source)).flatten();
            Error { offset, ..cause.into() }
        })
    }

    /// Where the first byte is, in the values of its columns, that is no character. It takes a pass of its own.
    fn first_bad_byte(&self, source: &NamedSource) -> Option<u64> {
        let (mut input, mut columns) = (self.input(source).ok()?, self.expressions());
        input.reading.checks_values = true;
        columns.extend(self.columns.is_empty().then(Relative::everything));
        let summary = self.rows.rows(&mut input, &columns, &mut |_| Ok(())).ok()?;
        let in_a_name =
            |warning: &Warning| if let Warning::Undecodable { offset, .. } = warning { Some(*offset) } else { None };
        summary.unread.invalid_at.or_else(|| summary.warnings.iter().find_map(in_a_name))
    }

    /// Those of the columns that are read.
    fn expressions(&self) -> Vec<Relative> {
        self.columns
            .iter()
            .filter(|(name, _)| !self.is_file_column(name))
            .map(|(_, expression)| expression.clone())
            .collect()
    }

    /// As [`Query::explain`](crate::query::Query::explain), for one reading of each input. Unless the schema is known, an
    /// input with more rows than can be kept is read twice: for the types, and for the values.
    pub fn explain(&self) -> Result<String, Error> {
        let table = self.with_given_columns()?.0;
        let (is_scanned, columns) = (Method::new(&table)?.path.is_some(), table.expressions());
        let explain = |source: &NamedSource| {
            let mut text = if self.sources.len() > 1 { format!("{}:\n", source.name) } else { String::new() };
            let mut first = None;
            if let Some(collection) = source.collection(&self.options)? {
                let mut members = collection.members().map_err(Cause::from)?.documents();
                first = next_document(&mut members, &self.options)?.map(|(member, _)| member);
                text +=
                    "input: a collection; its members are read side by side, and small ones in groups by the walker\n";
                let Some(first) = &first else { return Ok(text) };
                text += &format!("its first document, {:?}, alone:\n", first.name);
            }
            let mut input = self.input(first.as_ref().unwrap_or(source))?;
            Ok(text + &self.rows.explain_rows(&mut input, &columns, is_scanned)?)
        };
        self.sources.iter().map(|source| explain(source).map_err(|error: Error| error.in_input(&source.name))).collect()
    }

    fn shared_input(&self, source: &NamedSource, share: Share) -> Result<Input<'static>, Cause> {
        let input = self.input(source)?.limit(share.rows);
        Ok(if share.is_on_one_thread { input.options(self.options.clone().threads(1)) } else { input })
    }

    fn scan_by_either_route(
        &self,
        (source, run): (&NamedSource, Option<&BlockRun>),
        share: Share,
        method: &Method,
        convert: Convert<'_, Converted>,
        sink: Sink<'_, Converted>,
    ) -> Result<Summary, Cause> {
        let mut given = 0;
        if let Some(path) = &method.path {
            let convert = &|mut shred: Shred| {
                method.file_fields.iter().try_for_each(|&field| shreds::fill(&mut shred, field, &source.name))?;
                convert(shred)
            };
            let mut has_sink_failed = false;
            let mut give = |rows, result| {
                given += rows;
                sink(result).inspect_err(|_| has_sink_failed = true)
            };
            let scan = Scan { path, projection: Some(&method.projection), convert, sink: &mut give };
            let mut input = self.shared_input(source, share)?;
            if let Some(run) = run {
                return scan.run(&mut input, run).map_err(Halt::into_cause);
            }
            match scan.whole(&mut input) {
                Err(Halt::Declined) => {}
                // The fault may lie in a row past the limit, at which only the walker stops exactly.
                Err(Halt::Failed(
                    Cause::UnknownEntity(_) | Cause::BadBytes | Cause::TooManyColumns | Cause::TooDeep,
                )) if share.rows < u64::MAX && !has_sink_failed => {}
                outcome => return outcome.map_err(Halt::into_cause),
            }
        } else if run.is_some() {
            return Err(Cause::Indivisible);
        }
        let (mut walker, mut take) = (Walker::new(self, method), |shred| sink(convert(shred)?));
        let summary = self.walk(source, share, &mut walker, given, &mut take)?;
        walker.finish(&mut take).map(|()| summary)
    }

    /// Has `walker` record a document's rows, apart from the first `skipped`.
    pub(super) fn walk(
        &self,
        source: &NamedSource,
        share: Share,
        walker: &mut Walker<'_>,
        skipped: usize,
        take: Sink<'_, Shred>,
    ) -> Result<Summary, Cause> {
        let mut input = self.shared_input(source, share)?;
        // Columns give up at a broken tag, which may have been a row's. To the walker it is text between the rows.
        input.reading.checks_all = walker.method.path.is_some() || self.reading.is_strict;
        input.reading.checks_values = true;
        walker.read(&self.expressions_for(&source.name)?, &mut input, skipped, take)
    }
}
