//! What a table is made of: its inputs, its rows and its columns.

use super::convert::Origin;
use super::formats::StartCompressor;
use super::named_source::NamedSource;
use super::schema::Requested;
use super::schema::declared::Declared;
use super::{Cause, Compression, Error, Part, Schema};
use crate::collection::Selection;
use crate::query::columns::MAX_COLUMNS;
use crate::query::rows::Relative;
use crate::query::{self, Bindings, Dtd, Query};
use crate::xml::Reading;
use crate::{DecodeOptions, Source};
use std::collections::BTreeMap;
use std::io::{self, Read, Seek};
use std::path::PathBuf;
use std::sync::OnceLock;

/// So many inputs are searched for a hint.
const HINTED_INPUTS: usize = 16;

/// A table that is read when it is asked for, as often as it is asked for. Its inputs are whatever a
/// query takes, and their rows follow each other.
///
/// It remembers its schema once that is found, until it is changed.
#[derive(Debug, Clone)]
#[must_use]
pub struct Table {
    pub(super) rows: Query,
    pub(super) rows_text: String,
    pub(super) bindings: Bindings,
    pub(super) columns: Vec<(String, Relative)>,
    /// The text of each column's expression by the column's name, unless it is that name.
    pub(super) expressions: BTreeMap<String, String>,
    pub(super) requested: Requested,
    pub(super) trims: bool,
    pub(super) skips_broken: bool,
    /// For the inputs that are added next.
    selection: Option<Selection>,
    pub(super) limit: Option<u64>,
    pub(super) has_dictionaries: bool,
    pub(super) compression: Option<StartCompressor>,
    pub(super) is_all_text: bool,
    pub(super) is_verbatim: bool,
    pub(super) options: DecodeOptions,
    pub(super) reading: Reading,
    pub(super) sources: Vec<NamedSource>,
    pub(super) part: Option<Part>,
    /// Columns, each with the least and the greatest value that is of interest.
    pub(super) bounds: Vec<(String, [Option<String>; 2])>,
    pub(super) schema: OnceLock<Schema>,
}

impl Table {
    /// A table with a row for each node that the XPath expression `rows` finds, and no inputs yet.
    pub fn new(rows: &str) -> Result<Self, Error> {
        Self::with_bindings(rows, &Bindings::new())
    }

    /// The same, with variables and namespace prefixes for the rows and the columns. Unless it is bound here, `$file`
    /// is the name of the input, or of its member.
    pub fn with_bindings(rows: &str, bindings: &Bindings) -> Result<Self, Error> {
        let query = Some(Query::with_bindings(rows, &bindings.clone().with_file(""))?).filter(Query::selects_nodes);
        Ok(Self {
            rows: query.ok_or(query::Error::NotNodes)?,
            rows_text: rows.to_owned(),
            bindings: bindings.clone(),
            columns: Vec::new(),
            expressions: BTreeMap::new(),
            requested: Requested::default(),
            trims: false,
            skips_broken: false,
            selection: None,
            limit: None,
            has_dictionaries: false,
            compression: None,
            is_all_text: false,
            is_verbatim: false,
            options: DecodeOptions::new(),
            reading: Reading::default(),
            sources: Vec::new(),
            part: None,
            bounds: Vec::new(),
            schema: OnceLock::new(),
        })
    }

    fn changed(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        Self { schema: OnceLock::new(), ..self }
    }

    /// Adds a file.
    pub fn path(self, path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        self.source(path.display().to_string(), move || Source::open(&path))
    }

    /// Adds an input that is in memory. Its name is for errors.
    pub fn bytes(self, name: impl Into<String>, bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        self.with_input(NamedSource::of_source(name.into(), Source::bytes(bytes)))
    }

    /// Adds the source that `open` gives, each time that it is read. So thousands of files are never open at once.
    pub fn source(
        self,
        name: impl Into<String>,
        open: impl Fn() -> io::Result<Source> + Send + Sync + 'static,
    ) -> Self {
        self.with_input(NamedSource::new(name.into(), open))
    }

    /// Adds an input that `open` opens, each time that it is read. An error from the reader ends the
    /// work, so that is also the way to cancel it.
    pub fn reader<R: Read + Seek + 'static>(
        self,
        name: impl Into<String>,
        open: impl Fn() -> io::Result<R> + Send + Sync + 'static,
    ) -> Self {
        self.with_input(NamedSource::of_reader(name.into(), open))
    }

    fn with_input(self, mut source: NamedSource) -> Self {
        source.selection = self.selection.clone().unwrap_or_default();
        self.changed(|table| table.sources.push(source))
    }

    /// Reads only these members of its tar and zip files, as [`Input::select`](query::Input::select) does. A further
    /// call holds for the inputs that are added after it.
    pub fn select(self, selection: Selection) -> Self {
        self.changed(|table| {
            if table.selection.replace(selection.clone()).is_none() {
                table.sources.iter_mut().for_each(|source| source.selection = selection.clone());
            }
        })
    }

    /// Whether a document that cannot be read is left out whole, with a [`Note`](super::Note), and is no error. A value
    /// that does not fit its type, a limit that is too low and a failure of the system stay errors.
    pub fn skip_broken(self, skips_broken: bool) -> Self {
        self.changed(|table| table.skips_broken = skips_broken)
    }

    /// Adds a column: any XPath expression, with the row as its context node. A table without one
    /// has a column for each attribute and each value in its rows.
    pub fn column(self, name: impl Into<String>, expression: &str) -> Result<Self, Error> {
        let name = name.into();
        let mut table = self.add_column(name.clone(), expression)?;
        table.expressions.insert(name, expression.to_owned());
        Ok(table)
    }

    /// Adds a column that its path names, as those of a table without chosen columns are.
    pub fn path_column(self, path: &str) -> Result<Self, Error> {
        self.add_column(path.to_owned(), path)
    }

    pub(super) fn add_column(self, name: String, expression: &str) -> Result<Self, Error> {
        let relative = Relative::new(expression, &self.bindings.clone().with_file(""))?;
        if self.columns.iter().any(|(other, _)| *other == name) {
            return Err(Cause::RepeatedName(name).into());
        }
        if self.columns.len() == MAX_COLUMNS {
            return Err(Cause::TooManyColumns.into());
        }
        Ok(self.changed(|table| table.columns.push((name, relative))))
    }

    pub(super) fn expression_of<'a>(&'a self, column: &'a str) -> &'a str {
        self.expressions.get(column).map_or(column, String::as_str)
    }

    /// Takes the columns and their types from the text that a [`Schema`] displays, so the input is read only once.
    ///
    /// A name is that of a [column](Self::column), or else a path from the row. A single value fits a list, a missing
    /// column is null, and one that the schema lacks is left out with a [`Note`](super::Note). Values are converted as
    /// for [`column_type`](Self::column_type).
    ///
    /// ```
    /// use xwrt::table::{Format, Table};
    ///
    /// let table = Table::new("//a")?.schema_from("@id\tinteger\ntag\tlist of text\nsize\tfloat\n")?;
    /// let mut lines = Vec::new();
    /// table.bytes("today", "<a id='07'><tag>x</tag></a>").write(Format::JsonLines, &mut lines)?;
    /// assert_eq!(lines, b"{\"@id\":7,\"tag\":[\"x\"],\"size\":null}\n");
    /// # Ok::<(), xwrt::table::Error>(())
    /// ```
    pub fn schema_from(self, text: &str) -> Result<Self, Error> {
        let columns = Declared::parse_schema(text)?;
        Ok(self.changed(|table| table.requested.schema = Some(columns)))
    }

    /// Gives a column, or a struct's field such as `tag/@k`, a type in the words that a [`Schema`] displays.
    ///
    /// That converts values that inference leaves as text, such as `07`, `True` or `1e5`; one that does not fit is a
    /// [`Cause::Misfit`]. `date:%d/%m/%Y` and `timestamp:FORMAT` name a format in `strftime`'s codes. `timestamp` and
    /// `timestamp (UTC)` cut times to microseconds; `timestamp (ns)` and `timestamp (UTC, ns)` do not.
    pub fn column_type(self, name: impl Into<String>, words: &str) -> Result<Self, Error> {
        let name = name.into();
        let declared = Declared::parse(words, Origin::Column)
            .map_err(|why| Cause::BadSchema(format!("the type of column {name}: {why}")))?;
        Ok(self.changed(|table| table.requested.types.push((name, declared))))
    }

    /// Whether a child with attributes or children is one column of structs, in which its text is `#text`.
    pub fn nested(self, is_nested: bool) -> Self {
        self.changed(|table| table.requested.is_nested = is_nested)
    }

    /// Whether white space around values is stripped, before their types are found.
    pub fn trim(self, trims: bool) -> Self {
        self.changed(|table| table.trims = trims)
    }

    /// Stops after so many rows, and reads no further than they need. Columns and types are those of these rows.
    pub fn limit(self, rows: u64) -> Self {
        self.changed(|table| table.limit = Some(rows))
    }

    /// Keeps only the columns of these names, in this order, and decodes no others. It finds the schema unless that is
    /// known, and their types stay as they are there. With no names, the batches have only their numbers of rows.
    pub fn select_columns<S: Into<String>>(mut self, names: impl IntoIterator<Item = S>) -> Result<Self, Error> {
        self.requested.selected = Some(names.into_iter().map(Into::into).collect());
        let schema = self.schema()?;
        Ok(self.with_schema(schema))
    }

    /// Whether [batches](Self::batches) hold each column of single texts as a dictionary with 32-bit unsigned keys.
    /// An archive keeps a column with few distinct values that way, so they need not be copied.
    pub fn dictionaries(self, has_dictionaries: bool) -> Self {
        Self { has_dictionaries, ..self }
    }

    /// Has [`write`](Self::write) compress what it writes.
    pub fn compression(self, compression: Option<Compression>) -> Self {
        Self { compression: compression.map(Compression::starter), ..self }
    }

    /// Whether every value is text, whatever it looks like.
    pub fn all_text(self, is_all_text: bool) -> Self {
        self.changed(|table| table.is_all_text = is_all_text)
    }

    /// Whether CSV and TSV leave a text that a spreadsheet would run as it is, with no `'` in front.
    pub fn verbatim(self, is_verbatim: bool) -> Self {
        Self { is_verbatim, ..self }
    }

    /// Sets the threads and the limits for decoding.
    pub fn options(self, options: DecodeOptions) -> Self {
        Self { options, ..self }
    }

    /// As [`Input::dtd`](query::Input::dtd).
    pub fn dtd(self, dtd: &Dtd) -> Self {
        self.changed(|table| table.reading.dtd = Some(dtd.clone()))
    }

    /// As [`Input::strict`](query::Input::strict). Such a table is read in order, by one thread.
    pub fn strict(self, is_strict: bool) -> Self {
        self.changed(|table| table.reading.is_strict = is_strict)
    }

    /// Keeps only the rows of one of the [`parts`](Self::parts) of a table with the same inputs.
    pub fn part(self, part: &Part) -> Self {
        self.changed(|table| table.part = Some(part.clone()))
    }

    /// Takes the schema of a table with the same columns, in place of finding it. Rows that do not fit
    /// it are a [`Cause::SchemaMismatch`]. Call this last: a change to the table forgets the schema.
    pub fn with_schema(self, schema: Schema) -> Self {
        Self { schema: schema.into(), ..self }
    }

    /// Says that only the rows matter whose `column` lies between two numbers, dates or timestamps,
    /// both included and written as in a document; or is the text that both bounds are. The reading then skips the
    /// blocks that their summaries rule out, unless it has a [limit](Self::limit). The column need not be
    /// [selected](Self::select_columns). Other rows may still come, so the caller must filter too.
    pub fn between(mut self, column: &str, least: Option<&str>, greatest: Option<&str>) -> Self {
        self.bounds.push((column.to_owned(), [least, greatest].map(|bound| bound.map(str::to_owned))));
        self
    }

    /// What [`Query::hints`] says of the rows. If the schema is known and has rows, what it says of the columns
    /// without any value. They come from the first input that gives any, among the first few.
    pub fn hints(&self) -> Vec<String> {
        let empty = self.schema.get().filter(|schema| schema.rows() > 0).map(|schema| {
            let columns = self.columns.iter().zip(&schema.picked).filter(|(_, (_, field))| schema.is_empty(*field));
            columns.map(|((_, column), _)| column).collect::<Vec<_>>()
        });
        let sources =
            self.sources.iter().take(if empty.as_ref().is_some_and(Vec::is_empty) { 0 } else { HINTED_INPUTS });
        let mut hints = sources.filter_map(|source| self.input(source).ok()).map(|mut input| match &empty {
            Some(columns) => Relative::hints(columns, &mut input),
            None => self.rows.hints(input),
        });
        hints.find(|hints| !hints.is_empty()).unwrap_or_default()
    }

    pub(super) fn input(&self, source: &NamedSource) -> Result<query::Input<'static>, Cause> {
        let mut input = source.open()?.options(self.options.clone()).select(source.selection.clone());
        input.reading = self.reading.clone();
        Ok(input)
    }
}
