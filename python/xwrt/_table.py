"""Records as a lazy Arrow table."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from . import _native, _settings
from ._errors import OptionError
from ._optional import optional
from ._source import Source, contents, source_of
from ._url import StorageOptions

if TYPE_CHECKING:
    import pandas
    import polars
    import pyarrow

Columns: TypeAlias = Mapping[str, str] | Sequence[str] | None


class Table:
    """Rows that are read when they are asked for, as often as they are asked for. See `read_table`.

    Whatever takes an Arrow C stream takes it: `polars.DataFrame`, `pyarrow.table`, DuckDB.
    """

    def __init__(self, inner: _native.Table) -> None:
        self._inner = inner

    def __arrow_c_schema__(self) -> object:
        return self._inner.schema().__arrow_c_schema__()

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._inner.stream()

    @property
    def types(self) -> dict[str, str]:
        """The columns' names and types, as `xwrt --schema` prints them."""
        lines = (line.rpartition("\t") for line in str(self._inner.schema()).split("\n") if line)
        return {name: kind for name, _, kind in lines}

    @property
    def num_rows(self) -> int:
        """The number of rows. It is found without reading the values."""
        return self._inner.row_count()

    def explain(self) -> str:
        """How the rows would be read, as `xwrt --explain` prints it. It does not read them."""
        return self._inner.explain()

    def lazy(self) -> "polars.LazyFrame":
        """A frame for Polars or DuckDB. Their queries decode only the columns they use, and skip blocks."""
        optional("polars")
        from ._polars import lazy_frame

        return lazy_frame(self._inner)

    def batches(self) -> "Iterator[pyarrow.RecordBatch]":
        """The rows as they are read, in bounded memory. It needs pyarrow."""
        arrow = optional("pyarrow")
        with closing(self._inner.batches()) as batches:
            yield from map(arrow.record_batch, batches)

    def to_arrow(self) -> "pyarrow.Table":
        """All of the rows. It needs pyarrow."""
        arrow, batches = optional("pyarrow"), list(self.batches())
        return arrow.Table.from_batches(batches, arrow.schema(self))

    def to_pandas(self) -> "pandas.DataFrame":
        """All of the rows, in columns backed by Arrow: nothing is copied, and integers with gaps stay integers."""
        return self.to_arrow().to_pandas(types_mapper=optional("pandas").ArrowDtype)


@dataclass(frozen=True)
class Options:
    """Which rows and columns a table has, as the native half reads it."""

    rows: str
    columns: list[tuple[str, str]]
    types: list[tuple[str, str]]
    schema: str | None
    namespaces: dict[str, str]
    variables: dict[str, str]
    is_all_text: bool
    is_nested: bool
    trims: bool
    limit: int | None
    skips_broken: bool

    def __post_init__(self) -> None:
        if self.limit is not None and not 0 <= self.limit < 1 << 64:
            raise OptionError(f"limit is negative or far too large: {self.limit}")


def schema_text(schema: Mapping[str, str] | Source | None, storage_options: StorageOptions = None) -> str | None:
    if isinstance(schema, Mapping):
        return "".join(f"{name}\t{words}\n" for name, words in schema.items())
    try:
        return None if schema is None else contents(schema, storage_options).decode()
    except UnicodeDecodeError as error:
        raise OptionError(f"the schema is not UTF-8: {error}") from None


def column_list(columns: Columns) -> list[tuple[str, str]]:
    if columns is None:
        return []
    if isinstance(columns, str):
        raise TypeError("columns must be a list of paths, or a mapping from names to expressions")
    if not columns:
        raise OptionError("columns is empty; leave it out to read all of them")
    return list(columns.items()) if isinstance(columns, Mapping) else [(path, path) for path in columns]


def read_table(
    source: Source | list[Source],
    rows: str,
    columns: Columns = None,
    *,
    types: Mapping[str, str] | None = None,
    schema_from: Mapping[str, str] | Source | None = None,
    nested: bool = False,
    trim: bool = False,
    limit: int | None = None,
    all_text: bool = False,
    member: str | bytes | None = None,
    include: _settings.Patterns = None,
    skip_broken: bool = False,
    namespaces: Mapping[str, str] | None = None,
    variables: _settings.Variables = None,
    dtd: _settings.Sources = None,
    strict: bool = False,
    model: _settings.Models = None,
    patch_from: _settings.Sources = None,
    threads: int = 0,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    storage_options: StorageOptions = None,
) -> Table:
    """A table with a row for each node that the XPath expression `rows` finds, in one source or a list of them.

    `columns` maps names to expressions relative to the row, or lists paths. Without it there is a column for each
    attribute and each value in the rows. Types come from all of the input, unless `all_text` turns them off.
    `types` gives some columns a type, and `schema_from` all: it is another table's `types`, or a source with what
    `xwrt --schema` printed. With `nested`, a child with attributes or children is a struct.

    In a tar or zip file each member is a document, and `member` or `include` chooses among them. `skip_broken`
    leaves out a document that cannot be read, with a warning.
    """
    bases = _settings.bases(patch_from, storage_options)
    reading = _settings.reading(threads, memory_limit, output_limit, model, bases, dtd, strict)
    given = source if isinstance(source, list) else [source]
    sources = [source_of(one, storage_options).spooled(reading) for one in given]
    if not sources:
        raise OptionError("the list of sources is empty")
    options = Options(
        rows=rows,
        columns=column_list(columns),
        types=list((types or {}).items()),
        schema=schema_text(schema_from, storage_options),
        namespaces=dict(namespaces or {}),
        variables=_settings.texts(variables),
        is_all_text=all_text,
        is_nested=nested,
        trims=trim,
        limit=limit,
        skips_broken=skip_broken,
    )
    return Table(_native.Table(sources, options, _settings.selection(member, include), reading))
