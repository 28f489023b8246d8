"""Paths, URLs, bytes and file objects as inputs that the native half reads from any thread."""

import errno
import functools
import gzip
import io
import os
import stat
import threading
import weakref
from typing import Protocol, TypeAlias, cast

from . import _native
from ._url import Remote, StorageOptions, is_url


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


def _says_it_can_seek(file: object) -> bool:
    """gzip's file objects always say so, and a failed seek spoils them. So what lies under one is asked too."""
    try:
        if not cast(io.IOBase, file).seekable():
            return False
    except (AttributeError, OSError):
        return False
    under = file.fileobj if isinstance(file, gzip.GzipFile) else getattr(file, "raw", None)
    return under is None or _says_it_can_seek(under)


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


def of_file(file: Readable, name: str | None = None, *, rewinds: bool = True) -> _native.Source:
    """A file that cannot seek is read from where it is, as is any other unless `rewinds`."""
    name = name or printable(str(getattr(file, "name", "<file object>")))
    if not _says_it_can_seek(file):
        return _stream(name, file, b"")
    seekable, lock = cast(io.IOBase, file), _lock_of(file)

    def read(offset: int, most: int) -> bytes:
        with lock:
            seekable.seek(start + offset)
            return _read(file, most)

    with lock:
        # The step back finds out a file that only seeks forward, before the seek to the end would drain it.
        first = _read(file, 1)
        try:
            position = seekable.tell() - len(first)
            seekable.seek(position)
            first = b""
            seekable.seek(0, os.SEEK_END)
        except (AttributeError, NotImplementedError, OSError, ValueError):
            return _stream(name, file, first)
        start = 0 if rewinds else position
        return _native.Source.of_function(name, read, max(seekable.tell() - start, 0))


def _stream(name: str, file: Readable, first: bytes) -> _native.Source:
    held = io.BytesIO(first)
    return _native.Source.of_function(name, lambda _, most: held.read(most) or _read(file, most), None)


def _of_url(url: str, options: StorageOptions) -> _native.Source:
    remote = Remote(url, options)
    if (size := remote.size()) is None:
        return _stream(printable(url), _Owned(remote.open("rb")), b"")
    return _native.Source.of_function(printable(url), functools.partial(remote.read, size=size), size)


def printable(name: str) -> str:
    """A file's name need not be Unicode."""
    return name.encode(errors="backslashreplace").decode()


def source_of(source: Source, storage_options: StorageOptions = None) -> _native.Source:
    if isinstance(source, Bytes):
        return _native.Source.of_bytes("<bytes>", as_bytes(source))
    if isinstance(source, str | os.PathLike):
        path = os.fsdecode(source)
        if is_url(source):
            return _of_url(path, storage_options)
        if isinstance(source, str) and path.lstrip().startswith("<") and not os.path.exists(path):
            raise TypeError("a str is taken for a path; pass a document as bytes")
        if not stat.S_ISREG(os.stat(path).st_mode):
            return _stream(printable(path), _Owned(open(path, "rb")), b"")
        # It is opened again for each reading. This raises the usual error, with the file's name.
        open(path, "rb").close()
        return _native.Source.of_path(printable(path), os.path.realpath(path))
    if not hasattr(source, "read"):
        raise TypeError(f"expected a path, a URL, bytes or a binary file object, not {type(source).__name__}")
    return of_file(source)


def contents(source: Source, storage_options: StorageOptions = None) -> bytes:
    if not isinstance(source, str | os.PathLike):
        return as_bytes(source if isinstance(source, Bytes) else source.read())
    with Remote(str(source), storage_options).open("rb") if is_url(source) else open(source, "rb") as file:
        return as_bytes(file.read())


class _Owned:
    """A stream that is closed when its last reader has gone."""

    def __init__(self, file: io.BufferedIOBase) -> None:
        self.read = file.read
        weakref.finalize(self, file.close)
