//! Shares a table out among tasks.

use super::method::Method;
use super::named_source::NamedSource;
use super::schema::STAMP;
use super::{Cause, Error, Table};
use crate::base::fault::{Fault, ensure};
use crate::base::wire::{Reader, put_bytes, put_size, put_varint};
use crate::query::columns::{BlockRun, Halt, divide};
use std::ops::Range;

/// A share of a table's rows: all of one input, some members of a collection, or the rows that start in a run of an
/// archive's blocks. Such a run reads the archive's index, its own blocks, and as many more as its last row reaches into.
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
    pub(super) extent: Extent,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    Blocks(BlockRun),
    /// By their numbers.
    Members(Range<u64>),
}

/// What tells an extent in a part's bytes.
const WHOLE: u8 = 0;
const BLOCKS: u8 = 1;
const MEMBERS: u8 = 2;

impl Part {
    /// The numbers of its blocks; `None` if it is a whole input, or members of one.
    pub fn blocks(&self) -> Option<Range<usize>> {
        if let Extent::Blocks(run) = &self.extent { Some(run.blocks.clone()) } else { None }
    }

    /// Bytes to hand to another process that has the same version of this library.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        put_bytes(&mut out, STAMP);
        put_size(&mut out, self.input);
        match &self.extent {
            Extent::Whole => out.push(WHOLE),
            Extent::Blocks(BlockRun { blocks, declarations }) => {
                out.push(BLOCKS);
                [blocks.start, blocks.end].into_iter().for_each(|number| put_size(&mut out, number));
                declarations.iter().for_each(|bytes| put_bytes(&mut out, bytes));
            }
            Extent::Members(numbers) => {
                out.push(MEMBERS);
                [numbers.start, numbers.end].into_iter().for_each(|number| put_varint(&mut out, number));
            }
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
        let extent = match reader.array()? {
            [WHOLE] => Extent::Whole,
            [BLOCKS] => {
                let blocks = reader.size(usize::MAX)?..reader.size(usize::MAX)?;
                Extent::Blocks(BlockRun { blocks, declarations: [reader.bytes()?.to_vec(), reader.bytes()?.to_vec()] })
            }
            [MEMBERS] => Extent::Members(reader.varint()?..reader.varint()?),
            _ => return Err(Fault::Corrupt("no part")),
        };
        Ok(Self { input, extent })
    }
}

impl Table {
    /// Whether its rows and columns can be judged from the middle of a file. They can if they are
    /// paths of names, with predicates that compare a row's own values with constants.
    pub fn is_divisible(&self) -> bool {
        Method::new(self).is_ok_and(|method| method.path.is_some())
    }

    /// Its parts, in order, each of about `len` original bytes or more. A collection is divided as
    /// [`Collection::parts`](crate::collection::Collection::parts) does. An archive of several blocks makes runs if the
    /// table [is divisible](Self::is_divisible) and skips no broken documents. Any other input is one part.
    ///
    /// A [limit](Self::limit) holds for each part alone.
    pub fn parts(&self, len: u64) -> Result<Vec<Part>, Error> {
        let (method, mut parts) = (Method::new(self)?, Vec::new());
        for (input, source) in self.sources.iter().enumerate() {
            match self.extents(source, &method, len).map_err(|cause| Error::within(&source.name, cause)) {
                Ok(extents) if !extents.is_empty() => {
                    parts.extend(extents.into_iter().map(|extent| Part { input, extent }))
                }
                Err(error) if !(self.skips_broken && error.is_of_a_broken_document()) => return Err(error),
                _ => parts.push(Part { input, extent: Extent::Whole }),
            }
        }
        Ok(parts)
    }

    /// None if it cannot be divided.
    fn extents(&self, source: &NamedSource, method: &Method, len: u64) -> Result<Vec<Extent>, Cause> {
        if let Some(collection) = source.collection(&self.options)? {
            return Ok(collection.parts(len)?.into_iter().map(Extent::Members).collect());
        }
        let mut input = self.input(source)?;
        let (Some(path), Some(mut archive)) = (&method.path, input.archive()?) else { return Ok(Vec::new()) };
        if self.skips_broken || archive.block_count() <= 1 {
            return Ok(Vec::new());
        }
        match divide(&mut archive, len, path, &self.reading) {
            Ok(runs) => Ok(runs.into_iter().map(Extent::Blocks).collect()),
            Err(Halt::Declined) => Ok(Vec::new()),
            Err(Halt::Failed(cause)) => Err(cause),
        }
    }
}
