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


def is_url(source: object) -> bool:
    return isinstance(source, str) and _URL.match(source) is not None and not os.path.exists(source)


class Remote:
    """A file in one of fsspec's file systems. fsspec's own file objects would fetch megabytes for each small read."""

    def __init__(self, url: str, options: StorageOptions) -> None:
        self._filesystem, self._path = optional("fsspec").url_to_fs(url, **(options or {}))
        self._lock = threading.Lock()
        # What the last request gave, and where that starts; the requests and bytes of the run that it ends.
        self._held, self._held_at, self._run = b"", 0, (0, 0)

    def open(self, mode: str) -> Any:
        return self._filesystem.open(self._path, mode)

    def size(self) -> int | None:
        """None if it can only be read as a stream."""
        info = self._filesystem.info(self._path)
        if info["type"] == "directory":
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), self._path)
        return None if info.get("partial") is False else info.get("size") or None

    def read(self, offset: int, most: int, size: int) -> bytes:
        with self._lock:
            start, (requests, fetched) = offset - self._held_at, self._run
            if 0 <= start < len(self._held):
                return self._held[start : start + most]
            if start != len(self._held):
                requests, fetched = 0, 0
        ahead = min(fetched, _MOST_AHEAD) if requests >= _SCAN_REQUESTS else _LEAST_BYTES
        end = min(offset + max(most, ahead), size)
        data, at = bytes(self._filesystem.cat_file(self._path, offset, end)), offset
        if len(data) == size:
            # A server that does not know ranges sends the whole file.
            at = 0
        elif len(data) != end - offset:
            raise OSError(f"{self._path}: asked for {end - offset} bytes and got {len(data)}; has the file changed?")
        with self._lock:
            self._held, self._held_at, self._run = data, at, (requests + 1, fetched + len(data))
        return data[offset - at : offset - at + most]
