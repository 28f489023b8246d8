"""Divides files into tasks, and finds the schema that all of their rows share."""

import functools
import json
import os
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, dataclass, replace
from typing import TypeAlias

from pyspark.sql.datasource import InputPartition

from .. import _native
from .._errors import IndivisibleError
from ._files import File
from ._listing import Partition
from ._request import Request


@dataclass
class Task(InputPartition):
    """The rows that start in a run of a file's blocks, or of its members; with no part, all of its rows."""

    file: File
    partition: Partition
    part: bytes | None = None
    limit: int | None = None

    def table(self, request: Request, schema: bytes | None = None) -> _native.Table:
        whole = request.table([self.file.source()], self.limit)
        return whole.part(self.part, None if schema is None else _native.Schema(schema))


Survey: TypeAlias = Callable[[Task], bytes | None]
Mapper: TypeAlias = Callable[[Survey, list[Task]], Iterable[bytes | None]]


def _survey(request: Request, task: Task) -> bytes | None:
    """The schema of a task's rows, or None if they cannot be read apart."""
    try:
        table = task.table(request)
        if request.options.schema is not None and task.part is not None:
            # A given schema needs no reading, and only reading tells whether the part stands alone.
            table.row_count()
        return table.schema().to_bytes()
    except IndivisibleError:
        if task.part is None:
            raise
        return None


def on_threads(survey: Survey, tasks: list[Task]) -> list[bytes | None]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(survey, tasks))


def _one_task(why: str) -> None:
    warnings.warn(f"xwrt: {why}", RuntimeWarning, stacklevel=2)


@dataclass(frozen=True)
class Plan:
    schema: bytes
    tasks: list[Task]

    @classmethod
    def of(cls, request: Request, run: Mapper = on_threads) -> "Plan":
        """`run` decides where the tasks are surveyed."""
        files = [Task(*found) for location in request.locations for found in request.listing.files(location)]
        if request.options.limit is not None:
            return cls._of_first_rows(request, files, request.options.limit)
        is_divisible = request.table([]).is_divisible

        def divide(whole: Task) -> list[Task]:
            file = whole.file
            parts = request.table([file.source()]).parts(request.partition_bytes)
            if len(parts) == 1 and not is_divisible:
                _one_task("these rows or columns cannot be judged from the middle of a document, so each is one task")
            elif len(parts) == 1 and file.size > request.partition_bytes:
                _one_task(f"{file.path} is one task: it has no blocks or members that can be read apart")
            return [replace(whole, part=part) for part in parts] if len(parts) > 1 else [whole]

        def surveyed(groups: list[list[Task]]) -> list[list[bytes | None]]:
            tasks = [task for group in groups for task in group]
            schemas = iter(run(functools.partial(_survey, request), tasks) if tasks else [])
            return [[next(schemas) for _ in group] for group in groups]

        groups = list(map(divide, files))
        schemas = surveyed(groups)
        failed = [number for number, found in enumerate(schemas) if None in found]
        for number in failed:
            _one_task(f"{files[number].file.path} is one task: a block starts inside markup, or a tag is broken")
            groups[number] = [files[number]]
        for number, found in zip(failed, surveyed([groups[number] for number in failed]), strict=True):
            schemas[number] = found
        each = (_native.Schema(schema) for found in schemas for schema in found if schema is not None)
        return cls(functools.reduce(_native.Schema.merged, each).to_bytes(), [task for one in groups for task in one])

    @classmethod
    def _of_first_rows(cls, request: Request, files: list[Task], limit: int) -> "Plan":
        """Which rows come first can only be found in order, so each file is one task."""
        tasks, schemas = [], []
        for whole in files:
            tasks.append(replace(whole, limit=limit))
            table = tasks[-1].table(request)
            schemas.append(table.schema())
            if (limit := limit - table.row_count()) == 0:
                break
        return cls(functools.reduce(_native.Schema.merged, schemas).to_bytes(), tasks)

    def to_text(self) -> str:
        """Options are all that a data source can be given."""
        tasks = [(astuple(task.file), task.partition, task.part and task.part.hex(), task.limit) for task in self.tasks]
        return json.dumps([self.schema.hex(), tasks])

    @classmethod
    def from_text(cls, text: str) -> "Plan":
        schema, saved = json.loads(text)
        tasks = [Task(File(*file), values, part and bytes.fromhex(part), limit) for file, values, part, limit in saved]
        return cls(bytes.fromhex(schema), tasks)
