"""Trained models, for many small documents."""

import os
import pathlib
from collections.abc import Callable, Iterable, Iterator

from . import _native
from ._source import Bytes, Source, source_of


class Model:
    """What small documents of one kind have in common. Load it once; any number of threads may share it."""

    def __init__(self, source: Source) -> None:
        """Reads a model file from a path, bytes or a file object."""
        self._inner = _native.Model(source_of(source))

    @classmethod
    def train(cls, samples: Iterable[Source]) -> "Model":
        """Learns from documents, each a path, bytes or a file object. The model contains text from them."""
        model = cls.__new__(cls)
        model._inner = _native.train(map(source_of, _documents(samples)))
        return model

    @property
    def id(self) -> str:
        """The hash by which archives name it."""
        return self._inner.id

    def __bytes__(self) -> bytes:
        """Its file. Keep that for as long as any archive that was packed with it."""
        return self._inner.to_bytes()

    def __reduce__(self) -> tuple[Callable[[bytes], "Model"], tuple[bytes]]:
        return type(self), (bytes(self),)

    def __repr__(self) -> str:
        return f"<xwrt.Model {self.id}>"


def _documents(samples: Iterable[Source]) -> Iterator[Source]:
    if isinstance(samples, str | os.PathLike | Bytes):
        raise TypeError("expected several samples, such as a list of paths")
    for sample in samples:
        if isinstance(sample, str | os.PathLike) and os.path.isdir(sample):
            yield from filter(pathlib.Path.is_file, pathlib.Path(sample).rglob("*"))
        else:
            yield sample
