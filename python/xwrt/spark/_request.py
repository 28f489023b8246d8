"""The options of the data source, read and checked."""

import difflib
import json
import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from .. import _native, _settings
from .._errors import OptionError
from .._model import Model
from .._table import Options, column_list, schema_text
from ._convert import time_zone
from ._files import File, find_one
from ._listing import Listing

# Four blocks at the default level: enough work to repay the start of a Python task.
_PARTITION_BYTES = 128 << 20
_OPTIONS = [
    *("path", "paths", "rows", "columns", "alltext", "namespaces", "variables", "dtd", "model", "strict"),
    *("partitionbytes", "memorylimit", "pushfilters", "plan"),
    *("timezone", "recursivefilelookup", "pathglobfilter", "basepath"),
    *("types", "schemafrom", "nested", "trim", "limit", "patchfrom"),
    *("member", "include", "skipbroken"),
]


@dataclass(frozen=True)
class Request:
    """Which rows and columns are wanted. It holds the contents of any DTD and model, so tasks need not fetch them."""

    locations: list[str]
    listing: Listing
    options: Options
    member: str | None
    include: list[str] | None
    dtds: list[bytes]
    models: list[bytes]
    bases: list[File]
    is_strict: bool
    takes_filters: bool
    partition_bytes: int
    memory_limit: int | None
    zone: str | None

    @classmethod
    def of(cls, given: Mapping[str, str]) -> "Request":
        options = {name.lower(): value for name, value in given.items()}
        for name in sorted(options.keys() - _OPTIONS):
            near = "".join(f"; did you mean {one}?" for one in difflib.get_close_matches(name, _OPTIONS, 1))
            raise OptionError(f"the format xwrt has no option {name}{near}")
        if "rows" not in options:
            raise OptionError('say which elements are the rows, as in .option("rows", "//row")')
        locations = _json(options, "paths", list) or []
        locations += [options["path"]] if "path" in options else []
        if not locations:
            raise OptionError('say which files to read, as in .load("dumps/*.xwrt")')

        def files(name: str) -> list[File]:
            return list(map(find_one, _texts(options, name)))

        columns = options.get("columns")
        if columns is None or columns.lstrip().startswith(("{", "[")):
            wanted = _json(options, "columns", dict | list)
        else:
            wanted = [path.strip() for path in columns.split(",")]
        request = cls(
            locations=locations,
            listing=Listing(
                _flag(options, "recursivefilelookup"), options.get("pathglobfilter"), options.get("basepath")
            ),
            options=Options(
                rows=options["rows"],
                columns=column_list(wanted),
                types=list((_json(options, "types", dict) or {}).items()),
                schema=schema_text(find_one(options["schemafrom"]).contents()) if "schemafrom" in options else None,
                namespaces=_json(options, "namespaces", dict) or {},
                variables=_settings.texts(_json(options, "variables", dict)),
                is_all_text=_flag(options, "alltext"),
                is_nested=_flag(options, "nested"),
                trims=_flag(options, "trim"),
                limit=_count(options, "limit", "rows", least=0),
                skips_broken=_flag(options, "skipbroken"),
            ),
            member=options.get("member"),
            include=_texts(options, "include") if "include" in options else None,
            dtds=[file.contents() for file in files("dtd")],
            models=[file.contents() for file in files("model")],
            bases=files("patchfrom"),
            is_strict=_flag(options, "strict"),
            takes_filters=_flag(options, "pushfilters"),
            partition_bytes=_count(options, "partitionbytes", "bytes") or _PARTITION_BYTES,
            memory_limit=_count(options, "memorylimit", "bytes"),
            zone=options.get("timezone"),
        )
        time_zone(request.zone or "UTC")
        request.table([])
        return request

    def table(self, sources: list[_native.Source], limit: int | None = None) -> _native.Table:
        """Spark gives a task one core, so the table takes one thread. `limit` is the task's share of the request's."""
        models = [Model(model) for model in self.models]
        bases = [file.source().base(posixpath.basename(file.path)) for file in self.bases]
        reading = _settings.reading(1, self.memory_limit, None, models, bases, list(self.dtds), self.is_strict)
        return _native.Table(
            sources, replace(self.options, limit=limit), _settings.selection(self.member, self.include), reading
        )


def _json(options: Mapping[str, str], name: str, kind: Any) -> Any:
    if name not in options:
        return None
    try:
        value = json.loads(options[name])
    except ValueError as error:
        raise OptionError(f"the option {name} is not JSON: {error}") from None
    if not isinstance(value, kind):
        raise OptionError(f"the option {name} cannot be a {type(value).__name__}")
    return value


def _texts(options: Mapping[str, str], name: str) -> list[str]:
    """One text, or a JSON list of them. A pattern too may start with a bracket."""
    if name not in options:
        return []
    return list(_json(options, name, list)) if re.match(r'\[\s*["\]]', options[name]) else [options[name]]


def _flag(options: Mapping[str, str], name: str) -> bool:
    value = options.get(name, "false").lower()
    if value not in ("true", "false"):
        raise OptionError(f"the option {name} must be true or false, not {value!r}")
    return value == "true"


def _count(options: Mapping[str, str], name: str, unit: str, least: int = 1) -> int | None:
    value = options.get(name)
    if value is not None and not (value.isdecimal() and least <= int(value) < 1 << 63):
        raise OptionError(f"the option {name} must be a number of {unit} from {least} up, not {value!r}")
    return None if value is None else int(value)
