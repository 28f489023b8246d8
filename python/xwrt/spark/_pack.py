"""Packs one huge file on a cluster."""

import errno
import functools
import os
import posixpath
import uuid
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import pairwise

from pyarrow import fs
from pyspark.sql import SparkSession

from .. import _native, _settings
from .._errors import OptionError
from ._files import File, absolute_target, find_one, locate

# Several tasks for each core even out the end of the job. A bound on their blocks keeps a retry cheap.
_TASKS_PER_CORE = 4
_MOST_BLOCKS = 32
_READ_BYTES = 8 << 20


def pack(
    spark: SparkSession,
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    level: int = 6,
    *,
    block_size: int | None = None,
    overwrite: bool = False,
) -> int:
    """Packs a plain file into one ordinary archive, and returns that archive's size.

    Every executor must see the source and the target's folder. The target appears only when it is complete.
    """
    file, target = find_one(os.fspath(source)), absolute_target(target)
    spread = _spread(file, level, block_size)
    filesystem, path = locate(target)

    def check_target() -> None:
        kind = filesystem.get_file_info(path).type
        if kind == fs.FileType.Directory:
            raise IsADirectoryError(errno.EISDIR, "the target is a folder", target)
        if kind != fs.FileType.NotFound and not overwrite:
            raise FileExistsError(errno.EEXIST, "the target exists; overwrite=True replaces it", target)

    is_local = isinstance(filesystem, fs.LocalFileSystem)
    if target == file.root or (is_local and os.path.realpath(path) == os.path.realpath(file.path)):
        raise OptionError("the target is the source")
    check_target()
    blocks, cores = spread.block_count, spark.sparkContext.defaultParallelism
    count = max(min(blocks, cores * _TASKS_PER_CORE), -(-blocks // _MOST_BLOCKS), 1)
    runs = list(pairwise(blocks * number // count for number in range(count + 1)))

    staging = posixpath.join(posixpath.dirname(path), f".xwrt-{uuid.uuid4().hex}")
    filesystem.create_dir(staging)
    try:
        task = functools.partial(_pack_run, file, level, block_size, target, staging)
        chunks = _chunks(filesystem, spark.sparkContext.parallelize(runs, count).map(task).collect())
        whole = f"{staging}/whole"
        _write(filesystem, whole, spread.join(_as_stream(staging, chunks)))
        if is_local:
            with open(whole, "rb+") as written:
                os.fsync(written.fileno())
        file.check()
        check_target()
        filesystem.move(whole, path)
    finally:
        with suppress(OSError):
            filesystem.delete_dir(staging)
    return int(filesystem.get_file_info(path).size)


def _spread(file: File, level: int, block_size: int | None) -> _native.Spread:
    return _native.Spread(file.size, _settings.packing(level, 1, block_size, None, None))


def _pack_run(file: File, level: int, block_size: int | None, target: str, staging: str, run: tuple[int, int]) -> str:
    """Each attempt writes a file of its own, and only the one that Spark accepts is used."""
    path = f"{staging}/{run[0]}-{uuid.uuid4().hex}"
    _write(locate(target)[0], path, _spread(file, level, block_size).pack(file.source(), *run))
    return path


def _write(filesystem: fs.FileSystem, path: str, chunks: _native.Items) -> None:
    with closing(chunks), filesystem.open_output_stream(path, compression=None) as output:
        for chunk in chunks:
            output.write(chunk)


def _chunks(filesystem: fs.FileSystem, paths: list[str]) -> Iterator[bytes]:
    for path in paths:
        with filesystem.open_input_stream(path, compression=None) as packed:
            while chunk := packed.read(_READ_BYTES):
                yield chunk


def _as_stream(name: str, chunks: Iterator[bytes]) -> _native.Source:
    held = memoryview(b"")

    def read(_: int, most: int) -> bytes:
        nonlocal held
        held = held or memoryview(next(chunks, b""))
        taken, held = held[:most], held[most:]
        return taken.tobytes()

    return _native.Source.of_function(name, read, None)
