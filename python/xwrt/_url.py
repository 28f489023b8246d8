"""Sources at a URL, read by ranges through fsspec."""

import errno
import os
import re
import threading
from collections.abc import Mapping
from typing import Any, TypeAlias

from ._optional import optional

StorageOptions: TypeAlias = Mapping[str, Any] | None

# fsspec chains file systems with `::`. A single letter before the colon is a drive.
_URL = re.compile(r"(\w+::)*[A-Za-z][\w+.-]+://")
# After so many requests that each go on from the last, the reading is taken for a scan of the whole file.
_SCAN_REQUESTS = 4
_LEAST_BYTES = 512
_MOST_AHEAD = 16 << 20
_SHORT_BYTES = 8 << 10
_MOST_SHORT = 1024


def is_url(source: object) -> bool:
    return isinstance(source, str) and _URL.match(source) is not None and not os.path.exists(source)


class Remote:
    """A file in one of fsspec's file systems. fsspec's own file objects would fetch megabytes for each small read."""

    def __init__(self, url: str, options: StorageOptions) -> None:
        self._filesystem, self._path = optional("fsspec").url_to_fs(url, **(options or {}))
        self._lock = threading.Lock()
        # What requests have given, by where it starts: the last long answer, and the short ones. Those are headers
        # and indexes, which each reading of a table asks for again.
        self._long: tuple[int, bytes] = (0, b"")
        self._short: dict[int, bytes] = {}
        # Where the last request ended; the requests and the bytes in the run that it belongs to.
        self._run = (0, 0, 0)

    def open(self, mode: str) -> Any:
        return self._filesystem.open(self._path, mode)

    def size(self) -> int | None:
        """None if it can only be read as a stream."""
        info = self._filesystem.info(self._path)
        if info["type"] == "directory":
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), self._path)
        return None if info.get("partial") is False else info.get("size") or None

    def _held(self, offset: int, most: int) -> bytes:
        for at, data in [self._long, *reversed(self._short.items())]:
            if at <= offset < at + len(data):
                return data[offset - at : offset - at + most]
        return b""

    def read(self, offset: int, most: int, size: int) -> bytes:
        with self._lock:
            if held := self._held(offset, most):
                return held
            _, requests, fetched = self._run if self._run[0] == offset else (0, 0, 0)
        ahead = min(fetched, _MOST_AHEAD) if requests >= _SCAN_REQUESTS else _LEAST_BYTES
        end = min(offset + max(most, ahead), size)
        data, at = bytes(self._filesystem.cat_file(self._path, offset, end)), offset
        if len(data) == size:
            # A server that does not know ranges sends the whole file.
            at = 0
        elif len(data) != end - offset:
            raise OSError(f"{self._path}: asked for {end - offset} bytes and got {len(data)}; has the file changed?")
        with self._lock:
            self._run = (end, requests + 1, fetched + len(data))
            if len(data) <= _SHORT_BYTES and len(self._short) < _MOST_SHORT:
                self._short[at] = data
            else:
                self._long = (at, data)
        return data[offset - at : offset - at + most]
