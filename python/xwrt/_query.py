"""XPath queries."""

from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import starmap
from typing import Any, NamedTuple

from . import _native, _settings
from ._errors import DocumentError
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

    @property
    def member(self) -> str | None:
        """The member of a collection that it is in, and that `offset` counts in. It is no item of the tuple."""
        return None


class _MatchInMember(Match):
    member: str | None = None

    def __repr__(self) -> str:
        return f"{repr(Match._make(self))[:-1]}, member={self.member!r})"


def _match(member: str | None, fields: tuple[str, int, str, str]) -> Match:
    if member is None:
        return Match._make(fields)
    match = _MatchInMember._make(fields)
    match.member = member
    return match


def query(
    source: Source,
    expression: str,
    *,
    text: bool = False,
    standalone: bool = False,
    member: str | bytes | None = None,
    include: _settings.Patterns = None,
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

    In a tar or zip file each member is a document, and `member` or `include` chooses among them. Without `member`,
    a float, a str or a bool comes as a dict with a value for each.
    """
    parsed = _native.Query(expression, dict(namespaces or {}), _settings.texts(variables), standalone)
    bases = _settings.bases(patch_from, storage_options)
    reading = _settings.reading(threads, memory_limit, output_limit, model, bases, dtd, strict)
    opened, selection = source_of(source, storage_options), _settings.selection(member, include)

    def results() -> Iterator[Any]:
        with closing(parsed.run(opened, selection, reading, text)) as items:
            yield from starmap(_match, items) if parsed.selects_nodes and not text else items

    if parsed.selects_nodes:
        return results()
    values = dict(results())
    if member is not None and not values:
        raise DocumentError(f"the member {member!r} is no XML document, or include leaves it out")
    return values.popitem()[1] if member is not None or None in values else values
