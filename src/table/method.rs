//! How a table's rows are read: a column at a time where its expressions allow, and otherwise by the walker.

use super::dump::Dump;
use super::{Cause, Error, Table, walker};
use crate::query::Summary;
use crate::query::columns::{BlockRun, Projection, RowPath, Scan, Shred};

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
        let mut path = table.rows.forward().and_then(RowPath::new).filter(|_| !table.reading.is_strict);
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
            self.scan_one(dump, run, method, convert, sink).map_err(|cause| Error::within(&dump.name, cause))
        };
        dumps.iter().map(scan).collect()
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
            let mut input = self.input(dump)?;
            let mut archive = input.archive()?.ok_or(Cause::SchemaMismatch)?;
            return scan.run(&mut archive, run, &self.options, &self.reading);
        }
        if let Some(path) = &method.path {
            let counting = |shred: Shred| Ok((shred.rows, convert(shred)?));
            let mut give = |(rows, result)| {
                given += rows;
                sink(result)
            };
            match (Scan { path, projection, convert: &counting, sink: &mut give }).whole(&mut self.input(dump)?) {
                Err(Cause::Indivisible) => {}
                outcome => return outcome,
            }
        }
        let mut input = self.input(dump)?;
        // Columns give up at a broken tag, which may have been a row's. To the walker it is text between the rows.
        input.reading.checks_all = method.path.is_some() || self.reading.is_strict;
        input.reading.checks_values = true;
        walker::read(self, method, &mut input, given, &mut |shred| sink(convert(shred)?))
    }
}
