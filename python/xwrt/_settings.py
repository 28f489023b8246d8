"""Keyword arguments as the native half takes them."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from . import _native
from ._errors import OptionError
from ._model import Model
from ._source import Source, contents

Models: TypeAlias = Model | Sequence[Model] | None
Dtds: TypeAlias = Source | list[Source] | None
Patterns: TypeAlias = str | Sequence[str] | None
Variables: TypeAlias = Mapping[str, str | int] | None


def _out_of_range(**numbers: int | None) -> OptionError:
    given = ", ".join(f"{name}={value}" for name, value in numbers.items() if value is not None)
    return OptionError(f"one of these is negative or far too large: {given}")


def _native_model(model: Model) -> _native.Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected an xwrt.Model, not {type(model).__name__}")
    return model._inner


def packing(
    level: int, threads: int, block_size: int | None, memory_limit: int | None, model: Model | None
) -> _native.Packing:
    try:
        return _native.Packing(
            level, threads, block_size, memory_limit, None if model is None else _native_model(model)
        )
    except OverflowError:
        raise _out_of_range(level=level, threads=threads, block_size=block_size, memory_limit=memory_limit) from None


def reading(
    threads: int,
    memory_limit: int | None,
    output_limit: int | None,
    model: Models,
    dtd: Dtds = None,
    strict: bool = False,
) -> _native.Reading:
    models = [] if model is None else [model._inner] if isinstance(model, Model) else list(map(_native_model, model))
    dtds = [] if dtd is None else list(map(contents, dtd if isinstance(dtd, list) else [dtd]))
    try:
        return _native.Reading(threads, memory_limit, output_limit, models, dtds, strict)
    except OverflowError:
        raise _out_of_range(threads=threads, memory_limit=memory_limit, output_limit=output_limit) from None


def member_name(name: str | bytes) -> bytes:
    return name if isinstance(name, bytes) else str.encode(name, errors="surrogateescape")


def selection(member: str | bytes | None, include: Patterns) -> _native.Selection:
    patterns = [include] if isinstance(include, str) else list(include or [])
    if include is not None and not patterns:
        raise OptionError("include is empty; leave it out to read all members")
    return _native.Selection(None if member is None else member_name(member), patterns)


def texts(variables: Variables) -> dict[str, str]:
    """Variables are strings, which XPath converts where it needs a number."""
    for name, value in (variables or {}).items():
        if isinstance(value, bool) or not isinstance(value, str | int):
            raise TypeError(f"the variable {name} must be a str or an int, not {type(value).__name__}")
    return {name: str(value) for name, value in (variables or {}).items()}
