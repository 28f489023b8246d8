"""Columns in the types that Spark wants."""

import datetime
import re
import zoneinfo
from collections.abc import Callable

import pyarrow
from pyarrow import compute, types
from pyspark import TaskContext

from .._errors import OptionError

ZONE_SETTING = "spark.sql.session.timeZone"

_LOCAL = pyarrow.timestamp("us")
_ENDS_IN_ZONE = r"\d:\d\d(\.\d*)?(Z|[+-]\d\d(:?\d\d)?)$"
_OFFSET = re.compile(r"(?:UTC?|GMT)?([+-])(\d\d?)(?::?(\d\d))?")
# What Spark tries on the values of partition folders, in turn.
_PARTITION_TYPES = [
    *(pyarrow.int32(), pyarrow.int64(), pyarrow.float64()),
    *(pyarrow.date32(), pyarrow.timestamp("us", "UTC")),
]


def spark_type(kind: pyarrow.DataType) -> pyarrow.DataType:
    """Spark's timestamps end at microseconds, so finer ones become text rather than lose digits."""
    if types.is_list(kind):
        return pyarrow.list_(spark_type(kind.value_type))
    if types.is_struct(kind):
        return pyarrow.struct([(field.name, spark_type(field.type)) for field in kind])
    return pyarrow.string() if types.is_timestamp(kind) and kind.unit == "ns" else kind


def partition_type(values: list[str | None]) -> pyarrow.DataType:
    for kind in _PARTITION_TYPES if any(values) else []:
        try:
            return converted(pyarrow.array(values, pyarrow.string()), kind, lambda: datetime.timezone.utc).type
        except pyarrow.ArrowInvalid:
            continue
    return pyarrow.string()


def converted(array: pyarrow.Array, kind: pyarrow.DataType, zone: Callable[[], datetime.tzinfo]) -> pyarrow.Array:
    """Casts, and fails rather than lose a value. Where an instant is wanted, a time without a zone is in `zone()`."""
    if array.type == kind:
        return array
    if types.is_list(array.type) and types.is_list(kind):
        offsets = compute.subtract(array.offsets, array.offsets[0])
        items = converted(array.values[array.offsets[0].as_py() : array.offsets[-1].as_py()], kind.value_type, zone)
        return pyarrow.ListArray.from_arrays(offsets, items, type=kind, mask=array.is_null())
    if types.is_struct(array.type) and types.is_struct(kind):
        found = dict(zip(array.type.names, array.flatten(), strict=True))
        fields = [converted(found.get(field.name, pyarrow.nulls(len(array))), field.type, zone) for field in kind]
        return pyarrow.StructArray.from_arrays(fields, fields=list(kind), mask=array.is_null())
    if not types.is_timestamp(kind):
        return array.cast(kind)
    if types.is_string(array.type):
        # Spark's own readers drop what is finer than microseconds.
        array = compute.replace_substring_regex(array, r"(\.\d{6})\d+", r"\1")
        if kind.tz is not None:
            has_zone = compute.match_substring_regex(array, _ENDS_IN_ZONE)
            local = converted(compute.if_else(has_zone, None, array).cast(_LOCAL), kind, zone)
            return compute.coalesce(compute.if_else(has_zone, array, None).cast(kind), local)
    elif types.is_timestamp(array.type) and array.type.unit == "ns":
        array = compute.floor_temporal(array, unit="microsecond")
    is_local = types.is_date(array.type) or (types.is_timestamp(array.type) and array.type.tz is None)
    if is_local and kind.tz is not None and array.null_count < len(array):
        array = _in_utc(array.cast(_LOCAL), zone())
    return array.cast(kind)


def _in_utc(times: pyarrow.Array, zone: datetime.tzinfo) -> pyarrow.Array:
    """As in Java, a time that the clocks skip or repeat has the offset from before the change.

    Arrow's `assume_timezone` has no such choice, and its rules end in 2037.
    """
    minutes = compute.floor_temporal(times, unit="minute").dictionary_encode()
    offsets = pyarrow.array(map(zone.utcoffset, minutes.dictionary.to_pylist()), pyarrow.duration("us"))
    return compute.subtract(times, offsets.take(minutes.indices))


def time_zone(name: str) -> datetime.tzinfo:
    """From a region, such as `Europe/Warsaw`, or an offset."""
    try:
        if offset := _OFFSET.fullmatch(name):
            shift = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
            return datetime.timezone(-shift if offset[1] == "-" else shift)
        return datetime.timezone.utc if name in ("Z", "UT", "UTC") else zoneinfo.ZoneInfo(name)
    except (ValueError, OSError, zoneinfo.ZoneInfoNotFoundError):
        raise OptionError(f"no time zone is called {name}; set the option timeZone to a region or an offset") from None


def session_zone(default: str) -> str:
    """Spark tells a task the settings that were made, unless it runs for `DataFrame.rdd`."""
    task = TaskContext.get()
    return (task and task.getLocalProperty(ZONE_SETTING)) or default
