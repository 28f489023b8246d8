"""Files by way of `pyarrow.fs`, named so that any executor can open them."""

import errno
import os
import re
import urllib.parse
from dataclasses import dataclass

from pyarrow import fs

from .. import _native
from .._errors import Error

# A single letter before the colon is a drive. As in Hadoop, a path is not escaped and its `?` is a wildcard; but
# `?name=value` at the end sets options of the file system, as pyarrow has it.
_URI = re.compile(r"(?P<scheme>[A-Za-z][A-Za-z0-9+.-]+):(?=/)(?P<host>//[^/]*)?(?P<path>.*?)(?P<options>\?[a-z_]+=.*)?")


def absolute(location: str | os.PathLike[str]) -> str:
    """An executor has another working directory."""
    location = os.fspath(location)
    return location if _URI.fullmatch(location) else os.path.abspath(location).replace(os.sep, "/")


def locate(location: str) -> tuple[fs.FileSystem, str]:
    if (uri := _URI.fullmatch(location)) is None:
        return fs.LocalFileSystem(), location
    scheme, host, path, options = uri.groups("")
    if scheme.lower() == "file":
        path, options = path + options, ""
    filesystem, path = fs.FileSystem.from_uri(f"{scheme}:{host}{urllib.parse.quote(path)}{options}")
    return filesystem, path


def spellings(location: str) -> list[str]:
    """A URI is first taken as written, as Spark takes it, and then as escaped, as `Path.as_uri` writes it."""
    location = absolute(location)
    uri = _URI.fullmatch(location)
    if uri is None or "%" not in uri["path"]:
        return [location]
    return [location, location[: uri.start("path")] + urllib.parse.unquote(uri["path"]) + (uri["options"] or "")]


def absolute_target(location: str | os.PathLike[str]) -> str:
    """Of a file that need not be there yet: as written if its folder is there and has an escape in its name."""
    written, *escaped = spellings(os.fspath(location))
    filesystem, path = locate(written)
    folder = path.rpartition("/")[0]
    is_as_written = "%" in folder and filesystem.get_file_info(folder).type == fs.FileType.Directory
    return escaped[0] if escaped and not is_as_written else written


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


def find_one(location: str) -> File:
    for spelling in spellings(location):
        filesystem, path = locate(spelling)
        if (info := filesystem.get_file_info(path)).is_file:
            return File.of(spelling, info)
    raise FileNotFoundError(errno.ENOENT, "no file is there", absolute(location))
