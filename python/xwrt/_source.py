"""Paths, bytes and file objects as inputs that the native half reads from any thread."""

import errno
import functools
import io
import os
import shutil
import stat
import tempfile
import threading
import weakref
from typing import Protocol, TypeAlias, cast

from . import _native


class Readable(Protocol):
    def read(self, size: int = ..., /) -> bytes: ...


Bytes: TypeAlias = bytes | bytearray | memoryview
Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | Bytes | Readable

# By the id of a file object. All of its readers share one lock, since they share its position.
_locks: "dict[int, weakref.ref[threading.Lock]]" = {}
_locks_lock = threading.Lock()


def as_bytes(data: Bytes) -> bytes:
    """Anything but `bytes` is copied, since it could change while the GIL is released."""
    return data if isinstance(data, bytes) else memoryview(data).tobytes()


def can_seek(file: object) -> bool:
    return bool(getattr(file, "seekable", lambda: False)())


def _read(file: Readable, most: int) -> bytes:
    data = file.read(most)
    if data is None:
        raise BlockingIOError(errno.EAGAIN, "the file object must block until it has data")
    if isinstance(data, str):
        raise TypeError("the file object must be opened in binary mode")
    return as_bytes(data)


def _lock_of(file: object) -> threading.Lock:
    with _locks_lock:
        known = _locks.get(id(file))
        if (lock := known() if known else None) is None:
            lock = threading.Lock()
            # A callback written in Python, as WeakValueDictionary has, would swallow a Ctrl-C that arrives in it.
            _locks[id(file)] = weakref.ref(lock, functools.partial(_locks.pop, id(file)))
        return lock


def of_file(file: Readable, name: str | None = None, start: int = 0) -> _native.Source:
    """A file that can seek is read from `start`, and any other from where it is."""
    name = name or printable(str(getattr(file, "name", "<file object>")))
    if not can_seek(file):
        return _native.Source.of_function(name, lambda _, most: _read(file, most), None)
    seekable = cast(io.IOBase, file)
    lock = _lock_of(file)

    def read(offset: int, most: int) -> bytes:
        with lock:
            seekable.seek(start + offset)
            return _read(file, most)

    with lock:
        _read(file, 0)
        seekable.seek(0, os.SEEK_END)
        return _native.Source.of_function(name, read, max(seekable.tell() - start, 0))


def printable(name: str) -> str:
    """A file's name need not be Unicode."""
    return name.encode(errors="backslashreplace").decode()


def source_of(source: Source, *, rereads: bool = False) -> _native.Source:
    """With `rereads`, what can be read only once is copied to a temporary file."""
    if isinstance(source, Bytes):
        return _native.Source.of_bytes("<bytes>", as_bytes(source))
    name = None
    if isinstance(source, str | os.PathLike):
        path = os.fsdecode(source)
        if isinstance(source, str) and path.lstrip().startswith("<") and not os.path.exists(path):
            raise TypeError("a str is taken for a path; pass a document as bytes")
        name = printable(path)
        if stat.S_ISREG(os.stat(path).st_mode):
            # It is opened again for each reading. This raises the usual error, with the file's name.
            open(path, "rb").close()
            return _native.Source.of_path(name, os.path.realpath(path))
        source = _Owned(open(path, "rb"))  # noqa: SIM115
    elif not hasattr(source, "read"):
        raise TypeError(f"expected a path, bytes or a binary file object, not {type(source).__name__}")
    if rereads and not can_seek(source):
        copy = tempfile.TemporaryFile()  # noqa: SIM115
        owned = _Owned(copy)
        shutil.copyfileobj(source, copy)
        return of_file(owned, name or "<stream>")
    return of_file(source, name)


class _Owned:
    """A file that is closed when its last reader has gone."""

    def __init__(self, file: io.BufferedIOBase) -> None:
        self.read, self.seek, self.tell, self.seekable = file.read, file.seek, file.tell, file.seekable
        weakref.finalize(self, file.close)
