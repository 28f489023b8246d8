"""An archive as a file object."""

import builtins
import errno
import io
import operator
import os
from typing import IO, Any, Literal, TypeAlias, overload

from . import _native, _settings
from ._archive import joined
from ._errors import OptionError
from ._model import Model
from ._source import Bytes, Path, as_bytes, of_file, source_of
from ._url import Remote, StorageOptions, is_url

_File: TypeAlias = Path | bytes | os.PathLike[bytes] | IO[bytes] | io.IOBase

# Each call into the native half may start a thread, so small reads and writes are gathered.
_BUFFER = 256 << 10
# Every archive starts with this byte, and no name in UTF-8 does.
_FIRST_BYTE = b"\xf8"


class _Raw(io.RawIOBase):
    def __init__(self, file: Any, owns_file: bool) -> None:
        self._file, self._owns_file, self._position = file, owns_file, 0

    @property
    def name(self) -> Any:
        return self._file.name

    def fileno(self) -> int:
        return int(self._file.fileno())

    def tell(self) -> int:
        return self._position

    def close(self) -> None:
        try:
            if self._owns_file:
                self._file.close()
        finally:
            super().close()


class _Reader(_Raw):
    """Streams on all threads from the start. After a seek, it decodes the blocks that it touches."""

    mode = "rb"

    def __init__(self, file: Any, owns_file: bool, source: _native.Source, reading: _native.Reading) -> None:
        super().__init__(file, owns_file)
        self._source, self._reading = source, reading
        self._stream: _native.Items | None = None
        self._seeker: _native.Seeker | None = None
        # The bytes from the position on that are decoded already, and where the stream has got to.
        self._held, self._streamed = b"", 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._source.can_seek

    def _index(self) -> _native.Seeker:
        self._seeker = self._seeker or _native.Seeker(self._source, self._reading)
        return self._seeker

    def _take(self) -> bytes:
        if self._held:
            chunk, self._held = self._held, b""
        elif self._position == self._streamed:
            self._stream = self._stream or _native.unpack(self._source, self._reading)
            chunk = next(self._stream, b"")
            self._streamed += len(chunk)
        else:
            self._drop_stream()
            chunk = self._index().read(self._position, _BUFFER)
        self._position += len(chunk)
        return chunk

    def _drop_stream(self) -> None:
        if self._stream:
            self._stream.close()
        self._stream, self._streamed = None, 0

    def readinto(self, buffer: Any) -> int:
        chunk, room = self._take(), memoryview(buffer).cast("B")
        size = min(len(chunk), len(room))
        room[:size], self._held = chunk[:size], chunk[size:]
        self._position -= len(self._held)
        return size

    def readall(self) -> bytes:
        return joined(iter(self._take, b""))

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence not in (os.SEEK_SET, os.SEEK_CUR, os.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        base = self._index().len if whence == os.SEEK_END else self._position if whence == os.SEEK_CUR else 0
        position = base + operator.index(offset)
        if position < 0:
            raise ValueError(f"negative seek position {position}")
        if position != self._position:
            self._position, self._held = position, b""
        return position

    def close(self) -> None:
        self._drop_stream()
        self._seeker, self._held = None, b""
        super().close()


class _MemberReader(_Reader):
    """Streams one member of a collection."""

    def find(self, name: bytes) -> None:
        try:
            self._stream = _native.unpack_member(self._source, name, self._reading)
            next(self._stream)
        except BaseException:
            self.close()
            raise

    def seekable(self) -> bool:
        return False


class _Writer(_Raw):
    """Writes one frame, which `close` ends."""

    mode = "wb"

    def __init__(self, file: Any, owns_file: bool, packing: _native.Packing) -> None:
        super().__init__(file, owns_file)
        self._compressor, self._has_failed = _native.Compressor(packing), False

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        if self._has_failed:
            raise OSError("the archive is incomplete after an earlier error or interrupt")
        view = memoryview(data).cast("B")
        self._has_failed = True
        for start in range(0, len(view), 16 * _BUFFER):
            self._put(self._compressor.write(as_bytes(view[start : start + 16 * _BUFFER])))
        self._has_failed = False
        self._position += len(view)
        return len(view)

    def _put(self, data: Bytes) -> None:
        while data:
            count = self._file.write(data)
            if count is None and isinstance(self._file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "the file object must block until it has room")
            data = b"" if count is None else memoryview(data)[count:]

    def close(self) -> None:
        try:
            # With bytes lost, an end would make the archive pass for whole.
            if not self.closed and not self._has_failed:
                self._put(self._compressor.finish())
        finally:
            super().close()


class _Url(io.RawIOBase):
    """Stands for the file under a reader that fetches ranges: it has a name and no descriptor."""

    def __init__(self, name: str) -> None:
        self.name = name


class _BufferedWriter(io.BufferedWriter):
    def close(self) -> None:
        # A second error, from writing the buffer, would hide the first.
        if isinstance(self.raw, _Writer) and self.raw._has_failed:
            self.raw.close()
        super().close()


@overload
def open(
    file: _File,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
    *,
    member: str | bytes | None = None,
    level: int | None = None,
    block_size: int | None = None,
    model: _settings.Models = None,
    patch_from: _settings.Sources = None,
    threads: int = 0,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    storage_options: StorageOptions = None,
) -> IO[bytes]: ...


@overload
def open(
    file: _File,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    member: str | bytes | None = None,
    level: int | None = None,
    block_size: int | None = None,
    model: _settings.Models = None,
    patch_from: _settings.Sources = None,
    threads: int = 0,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    storage_options: StorageOptions = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> IO[str]: ...


def open(
    file: _File,
    mode: str = "rb",
    *,
    member: str | bytes | None = None,
    level: int | None = None,
    block_size: int | None = None,
    model: _settings.Models = None,
    patch_from: _settings.Sources = None,
    threads: int = 0,
    memory_limit: int | None = None,
    output_limit: int | None = None,
    storage_options: StorageOptions = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> IO[Any]:
    """Opens an archive as `lzma.open` does: to read, write, create or append, as bytes or as text.

    `file` is a path, a URL or a binary file object, which is then left open. To read, it may be an archive's bytes.
    Text is UTF-8 unless `encoding` says otherwise. With `member`, it reads that member of a tar or zip file.
    """
    action, kind = mode[:1], mode[1:]
    if action not in ("r", "w", "x", "a") or kind not in ("", "b", "t"):
        raise OptionError(f"invalid mode: {mode!r}")
    idle: dict[str, object] = {} if kind == "t" else {"encoding": encoding, "errors": errors, "newline": newline}
    idle |= (
        {"level": level, "block_size": block_size}
        if action == "r"
        else {"member": member, "output_limit": output_limit}
    )
    if names := [name for name, value in idle.items() if value is not None]:
        raise OptionError(f"{names[0]} has no meaning in mode {mode!r}")

    # Every argument is checked before a file is truncated.
    text: dict[str, Any] = {"encoding": encoding or "utf-8", "errors": errors, "newline": newline}
    if kind == "t":
        io.TextIOWrapper(io.BytesIO(), **text)
    if action != "r" and any(_is_same_file(file, base) for base in _settings.listed(patch_from)):
        raise OptionError("the file to write is a base in patch_from")
    bases = _settings.bases(patch_from, storage_options)
    binary: io.BufferedReader[Any] | io.BufferedWriter
    if action == "r":
        reading = _settings.reading(threads, memory_limit, output_limit, model, bases)
        reader = _Reader if member is None else _MemberReader
        if isinstance(file, str) and is_url(file):
            raw = reader(_Url(file), False, source_of(file, storage_options), reading)
        else:
            opened, owns_file = _opened(file, "rb", storage_options)
            raw = reader(opened, owns_file, of_file(opened, rewinds=False), reading)
        if isinstance(raw, _MemberReader) and member is not None:
            raw.find(_settings.member_name(member))
        binary = io.BufferedReader(raw, _BUFFER)
    elif model is None or isinstance(model, Model):
        packing = _settings.packing(6 if level is None else level, threads, block_size, memory_limit, model, bases)
        binary = _BufferedWriter(_Writer(*_opened(file, action + "b", storage_options), packing), _BUFFER)
    else:
        raise TypeError("an archive is written with one xwrt.Model")
    return io.TextIOWrapper(binary, **text) if kind == "t" else binary


def _is_same_file(one: object, other: object) -> bool:
    def status(file: Any) -> os.stat_result:
        return os.fstat(file.fileno()) if hasattr(file, "fileno") else os.stat(file)

    try:
        return one is other or (is_url(one) and one == other) or os.path.samestat(status(one), status(other))
    except (OSError, TypeError, ValueError):
        return False


def _is_path(file: bytes) -> bool:
    """Whether bytes name a file, rather than hold an archive, what is left of one, or a collection."""
    return b"\0" not in file and (file[:1] not in (b"", _FIRST_BYTE) or os.path.exists(file))


def _opened(file: _File, mode: str, storage_options: StorageOptions) -> tuple[Any, bool]:
    """A file object, and whether it is ours to close."""
    if isinstance(file, str) and is_url(file):
        return Remote(file, storage_options).open(mode), True
    if isinstance(file, str | os.PathLike) or (isinstance(file, bytes) and (mode != "rb" or _is_path(file))):
        return builtins.open(file, mode), True
    if isinstance(file, Bytes) and mode == "rb":
        return io.BytesIO(file), True
    if not hasattr(file, "read" if mode == "rb" else "write") or isinstance(file, io.TextIOBase):
        raise TypeError(f"expected a path or a binary file object, not {type(file).__name__}")
    return file, False
