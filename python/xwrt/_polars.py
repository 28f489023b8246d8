"""A table as a Polars `LazyFrame`, which hands its columns and its comparisons down."""

import datetime
import io
import json
from collections.abc import Iterator
from contextlib import closing
from typing import Any, TypeAlias

import polars
from polars.io.plugins import register_io_source

from . import _native
from ._bounds import Bounds, written

_Ranges: TypeAlias = dict[str, tuple[Any, Any]]
"""For some columns, the least and the greatest value of a row that passes; None where there is no end."""

# Whether `column OPERATOR constant` makes the constant the least value, and the greatest.
_ENDS = {"Eq": (True, True), "EqValidity": (True, True)}
_ENDS |= dict.fromkeys(["Gt", "GtEq"], (True, False)) | dict.fromkeys(["Lt", "LtEq"], (False, True))


def lazy_frame(table: _native.Table) -> polars.LazyFrame:
    def schema() -> polars.Schema:
        return polars.Schema(table.schema())

    def scan(
        columns: list[str] | None, predicate: polars.Expr | None, limit: int | None, _batch_size: int | None
    ) -> Iterator[polars.DataFrame]:
        whole = schema()
        wanted = whole.names() if columns is None else columns
        # A frame without columns would lose its number of rows.
        read = [*wanted, *([] if predicate is None else predicate.meta.root_names())] or whole.names()[:1]
        bounds = [] if predicate is None else bounds_of(predicate, whole)
        with closing(table.selected(list(dict.fromkeys(read)), bounds, limit).batches()) as batches:
            for frame in map(polars.DataFrame, batches):
                yield (frame if predicate is None else frame.filter(predicate)).select(wanted or read)

    return register_io_source(scan, schema=schema, is_pure=True)


def bounds_of(predicate: polars.Expr, schema: polars.Schema) -> Bounds:
    """They only spare work, so whatever is not understood gives none. Polars may change its JSON in any release."""
    try:
        ranges = _ranges(json.loads(predicate.meta.serialize(format="json")), schema)
    except (polars.exceptions.PolarsError, ArithmeticError, RecursionError, ValueError):
        return []
    return [(name, written(least), written(greatest)) for name, (least, greatest) in ranges.items()]


def _ranges(node: Any, schema: polars.Schema) -> _Ranges:
    match node:
        case {"BinaryExpr": {"left": left, "op": "And" | "LogicalAnd", "right": right}}:
            return _intersection(_ranges(left, schema), _ranges(right, schema))
        case {"BinaryExpr": {"left": left, "op": "Or" | "LogicalOr", "right": right}}:
            return _hull(_ranges(left, schema), _ranges(right, schema))
        case {"BinaryExpr": {"left": left, "op": str(operator), "right": right}} if operator in _ENDS:
            ends = _ENDS[operator]
            return _range(left, right, ends, schema) or _range(right, left, ends[::-1], schema)
        case {"Function": {"input": [column, least, greatest], "function": {"Boolean": {"IsBetween": _}}}}:
            above = _range(column, least, _ENDS["Gt"], schema)
            return _intersection(above, _range(column, greatest, _ENDS["Lt"], schema))
        case {"Function": {"input": [column, values], "function": {"Boolean": {"IsIn": _}}}}:
            return _range(column, values, _ENDS["Eq"], schema)
        # DuckDB's IN, which is null for a null.
        case {"Ternary": {"truthy": {"Literal": {"Scalar": {"Null": _}}}, "falsy": otherwise}}:
            return _ranges(otherwise, schema)
        case _:
            return {}


def _range(column: Any, constant: Any, ends: tuple[bool, ...], schema: polars.Schema) -> _Ranges:
    name = _column_name(column, schema)
    if name is None or not (isinstance(constant, dict) and "Literal" in constant):
        return {}
    literal = polars.select(polars.Expr.deserialize(io.StringIO(json.dumps(constant)), format="json")).to_series()
    found = literal.explode() if isinstance(literal.dtype, polars.List) else literal
    values = [_comparable(value, schema[name]) for value in found]
    if not values or None in values:
        return {}
    return {name: (min(values) if ends[0] else None, max(values) if ends[1] else None)}


def _column_name(node: Any, schema: polars.Schema) -> str | None:
    """Of a column, perhaps under a cast that keeps its order and, to the second, its values."""
    match node:
        case {"Column": str(name)}:
            return name
        case {"Cast": {"expr": {"Column": str(name)}, "dtype": {"Literal": "Float64"}}} if schema[name].is_numeric():
            return name
        case {"Cast": {"expr": {"Column": str(name)}, "dtype": {"Literal": {"Datetime": [_, None]}}}}:
            return name if schema[name] == polars.Date else None
        case {"Function": {"input": [{"Column": str(name)}], "function": {"TemporalExpr": {"CastTimeUnit": _}}}}:
            return name
        case _:
            return None


def _comparable(value: Any, kind: polars.DataType) -> Any:
    """A constant as a value of the column's kind, or None."""
    if written(value) is None:
        return None
    if isinstance(value, str):
        return value if kind == polars.String else None
    if isinstance(value, datetime.datetime):
        if isinstance(kind, polars.Datetime) and (kind.time_zone is None) == (value.tzinfo is None):
            return value.astimezone(datetime.timezone.utc) if value.tzinfo else value
        return value.date() if kind == polars.Date and value.tzinfo is None else None
    return value if (kind == polars.Date if isinstance(value, datetime.date) else kind.is_numeric()) else None


def _intersection(left: _Ranges, right: _Ranges) -> _Ranges:
    def tighter(pick: Any, name: str, end: int) -> Any:
        return pick((one[name][end] for one in (left, right) if one[name][end] is not None), default=None)

    return left | right | {name: (tighter(max, name, 0), tighter(min, name, 1)) for name in left if name in right}


def _hull(left: _Ranges, right: _Ranges) -> _Ranges:
    def looser(pick: Any, name: str, end: int) -> Any:
        ends = left[name][end], right[name][end]
        return None if None in ends else pick(ends)

    return {name: (looser(min, name, 0), looser(max, name, 1)) for name in left if name in right}
