"""The members of tar and zip files."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

from . import _native, _settings
from ._source import Source, source_of
from ._url import StorageOptions


@dataclass(frozen=True, slots=True)
class Member:
    """An entry of a collection."""

    name: str
    """As the collection spells it, with surrogates for bytes that are not UTF-8. Make no path of a stranger's."""
    kind: str
    """`file`, `folder`, `symlink`, `hardlink` or `other`."""
    size: int
    modified: int
    """In seconds since the start of 1970."""
    mode: int
    """Its Unix permissions."""
    link: str | None
    """The name that a link leads to."""


def _name(spelling: bytes) -> str:
    return spelling.decode(errors="surrogateescape")


def members(
    source: Source,
    *,
    include: _settings.Patterns = None,
    model: _settings.Models = None,
    patch_from: _settings.Sources = None,
    threads: int = 0,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    storage_options: StorageOptions = None,
) -> Iterator[Member]:
    """The members of a zip file or a tar file, lazily and in order. The tar file may be packed in any way."""
    bases = _settings.bases(patch_from, storage_options)
    reading = _settings.reading(threads, memory_limit, output_limit, model, bases)
    opened, selection = source_of(source, storage_options), _settings.selection(None, include)

    def listed() -> Iterator[Member]:
        with closing(_native.members(opened, selection, reading)) as items:
            for name, kind, size, modified, mode, link in items:
                yield Member(_name(name), kind, size, modified, mode, None if link is None else _name(link))

    return listed()
