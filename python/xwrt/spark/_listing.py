"""The files that a path stands for, by the rules of Spark's own readers: Hadoop's patterns and Hive's folders."""

import errno
import re
import urllib.parse
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from pyarrow import fs

from .. import _native
from .._errors import OptionError
from ._files import File, absolute, locate, spellings

Partition: TypeAlias = dict[str, str | None]
"""The values that the `name=value` folders above a file give to its rows."""

_WILDCARD = re.compile(r"[*?[{\\]")
_SLASH_IN_BRACES = re.compile(r"\{.*/.*\}")
_NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True)
class Listing:
    """Spark's options `recursiveFileLookup`, `pathGlobFilter` and `basePath`."""

    is_recursive: bool = False
    name_pattern: str | None = None
    base_path: str | None = None

    def files(self, location: str) -> list[tuple[File, Partition]]:
        """The file, the files in the folder, or those that a pattern matches; in the order of their names."""
        names = _compiled(self.name_pattern or "*")
        for spelling in spellings(location):
            filesystem, path = locate(spelling)
            found = {
                info.path: (File.of(spelling, info), self._partition(top, info))
                for top in _matches(filesystem, path)
                for info in self._within(filesystem, top)
                if names.fullmatch(info.base_name)
            }
            if found:
                return [found[path] for path in sorted(found)]
        raise FileNotFoundError(errno.ENOENT, "no file is there", absolute(location))

    def _within(self, filesystem: fs.FileSystem, info: fs.FileInfo) -> Iterator[fs.FileInfo]:
        if info.is_file:
            yield info
        for entry in filter(_is_data, _entries(filesystem, info)):
            if entry.is_file or self.is_recursive or "=" in entry.base_name:
                yield from self._within(filesystem, entry)

    def _partition(self, top: fs.FileInfo, file: fs.FileInfo) -> Partition:
        base = (top.path if self.base_path is None else locate(absolute(self.base_path))[1]).rstrip("/")
        if not f"{file.path}/".startswith(f"{base}/"):
            raise OptionError(f"{file.path} is not below the basePath, {base}")
        folders = [] if self.is_recursive else file.path[len(base) :].split("/")[:-1]
        pairs = (map(urllib.parse.unquote, folder.split("=", 1)) for folder in folders if "=" in folder)
        return {name: None if value in ("", _NULL_FOLDER) else value for name, value in pairs}


def _is_data(info: fs.FileInfo) -> bool:
    """Other names are markers and unfinished work."""
    name = info.base_name
    return not (name.startswith(".") or (name.startswith("_") and "=" not in name) or name.endswith("._COPYING_"))


def _entries(filesystem: fs.FileSystem, info: fs.FileInfo) -> list[fs.FileInfo]:
    return list(filesystem.get_file_info(fs.FileSelector(info.path))) if info.type == fs.FileType.Directory else []


def _compiled(pattern: str) -> re.Pattern[str]:
    # To Hadoop, two stars are one.
    regex = _native.glob_regex(re.sub(r"(?<!\\)\*+", "*", pattern)).removeprefix("(?-u)")
    # Characters in place of their bytes in UTF-8, so that `?` and a class match a whole one.
    encoded = re.compile(r"(\\x[89a-f][0-9a-f])+")
    return re.compile(encoded.sub(lambda run: bytes.fromhex(run[0].replace("\\x", "")).decode(), regex))


def _matches(filesystem: fs.FileSystem, path: str) -> list[fs.FileInfo]:
    """The files and folders that a pattern matches. What is there under that very name is no pattern."""
    itself, wildcard = filesystem.get_file_info(path), _WILDCARD.search(path)
    if itself.type != fs.FileType.NotFound or wildcard is None:
        return [itself]
    cut = path.rfind("/", 0, wildcard.start()) + 1
    pattern, level = path[cut:].rstrip("/"), [filesystem.get_file_info(path[:cut])]
    whole, found = _compiled(pattern), []
    # Alternatives that hold slashes cannot be matched one folder at a time.
    steps = ["*"] * (pattern.count("/") + 1) if _SLASH_IN_BRACES.search(pattern) else pattern.split("/")
    for step in map(_compiled, steps):
        entries = (entry for folder in level for entry in _entries(filesystem, folder))
        level = [entry for entry in entries if step.fullmatch(entry.base_name)]
        found += [entry for entry in level if whole.fullmatch(entry.path[cut:]) and _is_data(entry)]
    return found
