//! Shares a table out among tasks.

use super::method::Method;
use super::schema::STAMP;
use super::{Cause, Error, Table};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size};
use crate::query::columns::{BlockRun, Halt, divide};
use std::ops::Range;

/// A share of a table's rows: all of one input, or the rows that start in a run of an archive's blocks.
/// Such a run reads the archive's index, its own blocks, and as many more as its last row reaches into.
///
/// ```
/// use xwrt::table::Table;
///
/// let xml = format!("<log>{}</log>", "<entry level='3'>ok</entry>".repeat(1000));
/// let archive = xwrt::compress(xml.as_bytes(), &xwrt::Options::new().block_size(4096))?;
/// let table = Table::new("//entry")?.bytes("log", archive);
///
/// let parts = table.parts(8000)?;
/// let mut schema = table.clone().part(&parts[0]).schema()?;
/// for part in &parts[1..] {
///     schema.merge(&table.clone().part(part).schema()?)?;
/// }
/// let mut rows = 0;
/// for part in &parts {
///     for batch in table.clone().part(part).with_schema(schema.clone()).batches()? {
///         rows += batch?.num_rows();
///     }
/// }
/// assert_eq!(rows, 1000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A run fails with [`Cause::Indivisible`] if its end is not what the next one takes for its start, as
/// when a block ends inside a huge comment, or if the document is not well-formed. So if no part
/// fails, the rows are exactly those of the whole table.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Part {
    pub(super) input: usize,
    pub(super) run: Option<BlockRun>,
}

impl Part {
    /// The numbers of its blocks; `None` if it is a whole input.
    pub fn blocks(&self) -> Option<Range<usize>> {
        self.run.as_ref().map(|run| run.blocks.clone())
    }

    /// Bytes to hand to another process that has the same version of this library.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        put_bytes(&mut out, STAMP);
        put_size(&mut out, self.input);
        if let Some(BlockRun { blocks, declarations }) = &self.run {
            [blocks.start, blocks.end].into_iter().for_each(|number| put_size(&mut out, number));
            declarations.iter().for_each(|bytes| put_bytes(&mut out, bytes));
        }
        out
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::read(&mut Reader::new(bytes)).map_err(|_| Cause::NotSaved.into())
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self, Fault> {
        ensure(reader.bytes()? == STAMP, "another version's")?;
        let input = reader.size(usize::MAX)?;
        if reader.rest().is_empty() {
            return Ok(Self { input, run: None });
        }
        let blocks = reader.size(usize::MAX)?..reader.size(usize::MAX)?;
        let declarations = [reader.bytes()?.to_vec(), reader.bytes()?.to_vec()];
        Ok(Self { input, run: Some(BlockRun { blocks, declarations }) })
    }
}

impl Table {
    /// Whether its rows and columns can be judged from the middle of a file. They can if they are
    /// paths of names, with predicates that compare a row's own values with constants.
    pub fn is_divisible(&self) -> bool {
        Method::new(self).is_ok_and(|method| method.path.is_some())
    }

    /// Its parts, in order. If it [is divisible](Self::is_divisible), an archive of several blocks
    /// makes runs of at least `len` original bytes, but for the last; any other input is one part.
    pub fn parts(&self, len: u64) -> Result<Vec<Part>, Error> {
        let (method, mut parts) = (Method::new(self)?, Vec::new());
        for (input, dump) in self.dumps.iter().enumerate() {
            let runs = || match (&method.path, self.input(dump)?.archive()?) {
                (Some(path), Some(mut archive)) if archive.block_count() > 1 => {
                    divide(&mut archive, len, path, &self.reading).map_err(Halt::into_cause)
                }
                _ => Ok(Vec::new()),
            };
            match runs() {
                Ok(runs) if !runs.is_empty() => {
                    parts.extend(runs.into_iter().map(|run| Part { input, run: Some(run) }))
                }
                Ok(_) | Err(Cause::Indivisible) => parts.push(Part { input, run: None }),
                Err(cause) => return Err(Error::within(&dump.name, cause)),
            }
        }
        Ok(parts)
    }
}
