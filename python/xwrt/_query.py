"""XPath queries."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from typing import Any, NamedTuple

from . import _native, _settings
from ._source import Source, source_of
from ._url import StorageOptions


class Match(NamedTuple):
    """A node that a query has found."""

    path: str
    """The names from the root down, as in `/shop/item/@id`."""
    offset: int
    """Where it starts in the original bytes."""
    text: str
    """Its string value."""
    xml: str
    """Its markup, as written."""


def query(
    source: Source,
    expression: str,
    *,
    text: bool = False,
    standalone: bool = False,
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
) -> Any:
    """Evaluates XPath 1.0 on an archive, a plain document, or one in gzip, bzip2, xz or Zstandard.

    The result is a float, a str or a bool; for nodes, a lazy iterator of `Match`. With `text`, the iterator
    gives only their string values, which is faster. With `standalone`, an element's markup gains the namespace
    declarations that it inherits.
    """
    parsed = _native.Query(expression, dict(namespaces or {}), _settings.texts(variables), standalone)
    bases = _settings.bases(patch_from, storage_options)
    reading = _settings.reading(threads, memory_limit, output_limit, model, bases, dtd, strict)
    opened = source_of(source, storage_options)

    def results() -> Iterator[Any]:
        with closing(parsed.run(opened, reading, text)) as items:
            yield from map(Match._make, items) if parsed.selects_nodes and not text else items

    if parsed.selects_nodes:
        return results()
    (value,) = results()
    return value
