//! How a table's rows are read: a column at a time where its expressions allow, and otherwise by the walker.

use super::dump::Dump;
use super::{Cause, Error, Table, walker};
use crate::query::columns::{BlockRun, Halt, Projection, RowPath, Scan, Shred};
use crate::query::rows::Relative;
use crate::query::{Summary, Warning};

type Convert<'a, T> = &'a (dyn Fn(Shred) -> Result<T, Cause> + Sync);
pub(super) type Sink<'a, T> = &'a mut dyn FnMut(T) -> Result<(), Cause>;

#[derive(Debug, Clone)]
pub(super) struct Method {
    /// `None` if only the walker can find the rows or work out the columns.
    pub(super) path: Option<RowPath>,
    pub(super) projection: Projection,
    /// Each column that was asked for, with its field.
    pub(super) picked: Vec<(String, usize)>,
}

impl Method {
    pub(super) fn new(table: &Table) -> Result<Self, Cause> {
        let mut path = table.rows.row_path(table.columns.iter().map(|column| &column.1), table.reading.is_strict);
        let (mut projection, mut picked) = (Projection::default(), Vec::new());
        projection.grows = table.columns.is_empty();
        for (number, (name, expression)) in table.columns.iter().enumerate() {
            let steps = expression.forward();
            let field = match steps.as_ref().and_then(|steps| projection.plain_column(steps)) {
                Some(field) => field,
                None => {
                    // Names that go by namespace get a field for each step too, so that their lists line up.
                    let field = projection.computed_column(number, expression.named_steps().unwrap_or(1))?;
                    path = steps.and_then(|steps| projection.follow(field, &steps)).and(path);
                    field
                }
            };
            picked.push((name.clone(), field));
        }
        Ok(Self { path, projection, picked })
    }
}

impl Table {
    /// Returns a summary for each input that it reads.
    pub(super) fn scan<T: Send>(
        &self,
        method: &Method,
        convert: Convert<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<Vec<Summary>, Error> {
        let (dumps, run) = match &self.part {
            Some(part) => (self.dumps.get(part.input..=part.input).ok_or(Cause::SchemaMismatch)?, part.run.as_ref()),
            None => (&self.dumps[..], None),
        };
        let scan = |dump: &Dump| {
            self.scan_one(dump, run, method, convert, sink).map_err(|cause| {
                let offset = matches!(cause, Cause::BadBytes).then(|| self.first_bad_byte(dump)).flatten();
                Error { offset, ..Error::within(&dump.name, cause) }
            })
        };
        dumps.iter().map(scan).collect()
    }

    /// Where the first byte is, in the values of its columns, that is no character. It takes a pass of its own.
    fn first_bad_byte(&self, dump: &Dump) -> Option<u64> {
        let (mut input, mut columns) = (self.input(dump).ok()?, self.expressions());
        input.reading.checks_values = true;
        columns.extend(columns.is_empty().then(Relative::everything));
        let summary = self.rows.rows(&mut input, &columns, &mut |_| Ok(())).ok()?;
        let in_a_name =
            |warning: &Warning| if let Warning::Undecodable { offset, .. } = warning { Some(*offset) } else { None };
        summary.unread.invalid_at.or_else(|| summary.warnings.iter().find_map(in_a_name))
    }

    fn expressions(&self) -> Vec<Relative> {
        self.columns.iter().map(|(_, expression)| expression.clone()).collect()
    }

    /// As [`Query::explain`](crate::query::Query::explain), for one reading of each input. Unless the schema is known, an
    /// input with more rows than can be kept is read twice: for the types, and for the values.
    pub fn explain(&self) -> Result<String, Error> {
        let explain = |dump: &Dump| {
            let explained =
                self.input(dump).and_then(|mut input| Ok(self.rows.explain_rows(&mut input, &self.expressions())?));
            let label = if self.dumps.len() > 1 { format!("{}:\n", dump.name) } else { String::new() };
            explained.map(|text| label + &text).map_err(|cause| Error::within(&dump.name, cause))
        };
        self.dumps.iter().map(explain).collect()
    }

    fn scan_one<T: Send>(
        &self,
        dump: &Dump,
        run: Option<&BlockRun>,
        method: &Method,
        convert: Convert<'_, T>,
        sink: Sink<'_, T>,
    ) -> Result<Summary, Cause> {
        let (projection, mut given) = (Some(&method.projection), 0);
        if let Some(run) = run {
            let scan = Scan { path: method.path.as_ref().ok_or(Cause::Indivisible)?, projection, convert, sink };
            return scan.run(&mut self.input(dump)?, run).map_err(Halt::into_cause);
        }
        if let Some(path) = &method.path {
            let counting = |shred: Shred| Ok((shred.rows, convert(shred)?));
            let mut give = |(rows, result)| {
                given += rows;
                sink(result)
            };
            match (Scan { path, projection, convert: &counting, sink: &mut give }).whole(&mut self.input(dump)?) {
                Err(Halt::Declined) => {}
                outcome => return outcome.map_err(Halt::into_cause),
            }
        }
        let mut input = self.input(dump)?;
        // Columns give up at a broken tag, which may have been a row's. To the walker it is text between the rows.
        input.reading.checks_all = method.path.is_some() || self.reading.is_strict;
        input.reading.checks_values = true;
        walker::read(self, method, &mut input, given, &mut |shred| sink(convert(shred)?))
    }
}
