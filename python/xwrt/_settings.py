"""Keyword arguments as the native half takes them."""

import os
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from . import _native
from ._errors import OptionError
from ._model import Model
from ._source import Source, contents, source_of
from ._url import StorageOptions, is_url

Models: TypeAlias = Model | Sequence[Model] | None
Sources: TypeAlias = Source | list[Source] | None
Patterns: TypeAlias = str | Sequence[str] | None
Variables: TypeAlias = Mapping[str, str | int] | None


def _out_of_range(**numbers: int | None) -> OptionError:
    given = ", ".join(f"{name}={value}" for name, value in numbers.items() if value is not None)
    return OptionError(f"one of these is negative or far too large: {given}")


def _native_model(model: Model) -> _native.Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected an xwrt.Model, not {type(model).__name__}")
    return model._inner


def bases(patch_from: Sources, storage_options: StorageOptions = None) -> list[_native.Base]:
    """A patch records the name of its base, but not the folder, nor what a URL has after its path."""
    sources = (source_of(one, storage_options) for one in listed(patch_from))
    return [one.base(os.path.basename(one.name.partition("?")[0] if is_url(one.name) else one.name)) for one in sources]


def listed(sources: Sources) -> list[Source]:
    return [] if sources is None else sources if isinstance(sources, list) else [sources]


def packing(
    level: int,
    threads: int,
    block_size: int | None,
    memory_limit: int | None,
    model: Model | None,
    bases: Sequence[_native.Base] = (),
) -> _native.Packing:
    native_model = None if model is None else _native_model(model)
    try:
        return _native.Packing(level, threads, block_size, memory_limit, native_model, list(bases))
    except OverflowError:
        raise _out_of_range(level=level, threads=threads, block_size=block_size, memory_limit=memory_limit) from None


def reading(
    threads: int,
    memory_limit: int | None,
    output_limit: int | None,
    model: Models,
    bases: Sequence[_native.Base],
    dtd: Sources = None,
    strict: bool = False,
) -> _native.Reading:
    models = [] if model is None else [model._inner] if isinstance(model, Model) else list(map(_native_model, model))
    dtds = list(map(contents, listed(dtd)))
    try:
        return _native.Reading(threads, memory_limit, output_limit, models, list(bases), dtds, strict)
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
