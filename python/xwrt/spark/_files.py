"""Files by way of `pyarrow.fs`, named so that any executor can open them."""

import errno
import fnmatch
import os
import re
from dataclasses import dataclass

from pyarrow import fs

from .. import _native
from .._errors import Error

_WILDCARD = re.compile(r"[*?[]")
# A single letter before the colon is a drive.
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:/")


def absolute(location: str | os.PathLike[str]) -> str:
    """An executor has another working directory."""
    location = os.fspath(location)
    return location if _SCHEME.match(location) else os.path.abspath(location).replace(os.sep, "/")


def locate(location: str) -> tuple[fs.FileSystem, str]:
    filesystem, path = fs.FileSystem.from_uri(location) if _SCHEME.match(location) else (fs.LocalFileSystem(), location)
    return filesystem, path


@dataclass(frozen=True)
class File:
    """A file as it was when it was listed."""

    root: str
    """A location in its file system."""
    path: str
    size: int
    modified: int | None

    @classmethod
    def of(cls, root: str, info: fs.FileInfo) -> "File":
        return cls(root, info.path, info.size, info.mtime_ns)

    def check(self) -> fs.FileSystem:
        filesystem, _ = locate(self.root)
        info = filesystem.get_file_info(self.path)
        if not info.is_file:
            raise FileNotFoundError(errno.ENOENT, "the file is gone, or this machine cannot see it", self.path)
        if File.of(self.root, info) != self:
            raise Error(f"{self.path}: the file has changed since the job was planned")
        return filesystem

    def source(self) -> _native.Source:
        """It fetches only the ranges that are asked for."""
        file = self.check().open_input_file(self.path)
        size = self.size
        return _native.Source.of_function(
            self.path, lambda at, most: file.read_at(most, at) if at < size else b"", size
        )

    def contents(self) -> bytes:
        with self.check().open_input_file(self.path) as file:
            return bytes(file.read())


def find(location: str) -> list[File]:
    """The file, the files in the folder, or those that a pattern matches; in the order of their names."""
    location = absolute(location)
    root, patterns = location, []
    is_literal = not _SCHEME.match(location) and os.path.exists(location)
    if not is_literal and (wildcard := _WILDCARD.search(location)):
        cut = location.rindex("/", 0, wildcard.start())
        root, patterns = location[: cut + 1], location[cut + 1 :].split("/")
    filesystem, path = locate(root)

    def inside(folder: fs.FileInfo, pattern: str) -> list[fs.FileInfo]:
        entries = filesystem.get_file_info(fs.FileSelector(folder.path)) if folder.type == fs.FileType.Directory else []
        # As in Spark, such names are markers and unfinished work.
        visible = (entry for entry in entries if not entry.base_name.startswith((".", "_")))
        return [entry for entry in visible if fnmatch.fnmatchcase(entry.base_name, pattern)]

    found = [filesystem.get_file_info(path)]
    for pattern in patterns:
        found = [entry for folder in found for entry in inside(folder, pattern)]
    files = [File.of(root, info) for one in found for info in [one, *inside(one, "*")] if info.is_file]
    if not files:
        raise FileNotFoundError(errno.ENOENT, "no file is there", location)
    return sorted(files, key=lambda file: file.path)


def find_one(location: str) -> File:
    location = absolute(location)
    filesystem, path = locate(location)
    info = filesystem.get_file_info(path)
    if not info.is_file:
        raise FileNotFoundError(errno.ENOENT, "no file is there", location)
    return File.of(location, info)
