"""Packing and unpacking in memory."""

import io
from collections.abc import Iterable
from contextlib import closing

from . import _native, _settings
from ._model import Model
from ._source import Bytes, as_bytes, source_of

# A longer archive is not tried as a small document.
_SMALL_ARCHIVE = 64 << 10


def compress(
    data: Bytes,
    level: int = 6,
    *,
    model: Model | None = None,
    patch_from: _settings.Sources = None,
    threads: int = 0,
    block_size: int | None = None,
    memory_limit: int | None = None,
) -> bytes:
    """Packs any bytes into an archive, at a level from 0 to 14; with `patch_from`, into a patch on that base."""
    bases = _settings.bases(patch_from)
    return _native.compress(as_bytes(data), _settings.packing(level, threads, block_size, memory_limit, model, bases))


def decompress(
    data: Bytes,
    *,
    model: _settings.Models = None,
    patch_from: _settings.Sources = None,
    threads: int = 0,
    memory_limit: int | None = None,
    output_limit: int | None = None,
) -> bytes:
    """Unpacks an archive. Set both limits for archives from strangers."""
    bases = _settings.bases(patch_from)
    data, reading = as_bytes(data), _settings.reading(threads, memory_limit, output_limit, model, bases)
    if len(data) <= _SMALL_ARCHIVE and (small := _native.decompress_small(data, reading)) is not None:
        return small
    with closing(_native.unpack(source_of(data), reading)) as chunks:
        return joined(chunks)


def joined(chunks: Iterable[bytes]) -> bytes:
    """Unlike `bytes.join`, this never holds the result twice."""
    whole = io.BytesIO()
    whole.writelines(chunks)
    return whole.getvalue()
