"""The data source."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import pyarrow
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import datasource as api
from pyspark.sql.pandas.types import from_arrow_schema, to_arrow_schema
from pyspark.sql.types import StructType

from .. import _native
from .._bounds import Bounds, written
from .._errors import TableError
from .._table import Table
from ._convert import ZONE_SETTING, converted, partition_type, session_zone, spark_type, time_zone
from ._files import absolute
from ._plan import Plan, Survey, Task
from ._request import Request


def register(spark: SparkSession) -> None:
    """Makes `spark.read.format("xwrt")` work, and turns on filter pushdown for Python data sources."""
    spark.conf.set("spark.sql.python.filterPushdown.enabled", "true")

    class Registered(XwrtDataSource):
        default_zone = str(spark.conf.get(ZONE_SETTING))

    spark.dataSource.register(Registered)


def read(
    spark: SparkSession, path: str | os.PathLike[str] | list[str | os.PathLike[str]], rows: str, **options: Any
) -> DataFrame:
    """As the registered format, with the same options, but the cluster finds the schema and not the driver."""
    register(spark)
    texts = {name: _option_text(value) for name, value in options.items() if value is not None}
    texts |= {"rows": rows, "paths": json.dumps(list(map(absolute, path if isinstance(path, list) else [path])))}

    def on_cluster(survey: Survey, tasks: list[Task]) -> list[bytes | None]:
        return spark.sparkContext.parallelize(tasks, len(tasks)).map(survey).collect()

    plan = Plan.of(Request.of(texts), on_cluster)
    return spark.read.format("xwrt").options(**texts, plan=plan.to_text()).load()


def _option_text(value: Any) -> str:
    return json.dumps(value, default=os.fspath) if isinstance(value, Mapping | list) else str(value)


def _partition_names(plan: Plan) -> list[str]:
    return list(dict.fromkeys(name for task in plan.tasks for name in task.partition))


class XwrtDataSource(api.DataSource):
    """Reads the records of archives and plain documents as rows."""

    default_zone = "UTC"
    """The session's time zone, for the tasks that Spark does not tell it."""

    @classmethod
    def name(cls) -> str:
        return "xwrt"

    # Spark pickles the source after it has asked for the schema, so these are worked out once.
    @cached_property
    def _request(self) -> Request:
        return Request.of(self.options)

    @cached_property
    def _plan(self) -> Plan:
        return Plan.from_text(self.options["plan"]) if "plan" in self.options else Plan.of(self._request)

    def schema(self) -> StructType:
        found = pyarrow.schema(_native.Schema(self._plan.schema))
        if not found.names:
            raise TableError(
                f"{self._request.options.rows} finds no rows with values; name some columns to read it even so"
            )
        fields = {field.name: spark_type(field.type) for field in found}
        for name in _partition_names(self._plan):
            fields[name] = partition_type([task.partition.get(name) for task in self._plan.tasks])
        return from_arrow_schema(pyarrow.schema(fields), prefer_timestamp_ntz=True)

    def reader(self, schema: StructType) -> api.DataSourceReader:
        return Reader(self._request, self._plan, schema, self.default_zone)


class Reader(api.DataSourceReader):
    def __init__(self, request: Request, plan: Plan, schema: StructType, default_zone: str) -> None:
        self._request, self._plan, self._default_zone = request, plan, default_zone
        self._wanted = to_arrow_schema(schema, timezone="UTC")
        self._bounds: Bounds = []
        found = pyarrow.schema(_native.Schema(plan.schema))
        self._partition_names = _partition_names(plan)
        self._read = [name for name in self._wanted.names if name not in self._partition_names]
        if missing := [name for name in self._read if name not in found.names]:
            raise TableError(f"the rows have no column {missing[0]}; they have {', '.join(found.names)}")
        # After a cast, a comparison may mean something else.
        self._uncast = {name for name in self._read if self._wanted.field(name).type == found.field(name).type}

    def pushFilters(self, filters: list[api.Filter]) -> Iterable[api.Filter]:
        # Spark keeps one reader for each DataFrame, so a query with no filter would get the last one's bounds and
        # lose rows. Nothing here can tell when that happens; hence the option.
        if self._request.takes_filters:
            self._bounds = [bound for one in filters for bound in _bounds_of(one) if bound[0] in self._uncast]
        # Bounds only spare work: Spark must still judge each row.
        return filters

    def partitions(self) -> Sequence[api.InputPartition]:
        return self._plan.tasks

    def read(self, partition: api.InputPartition) -> Iterator[pyarrow.RecordBatch]:
        assert isinstance(partition, Task)
        table = partition.table(self._request, self._plan.schema).selected(self._read, self._bounds, None)
        for batch in Table(table).batches():
            columns = [self._column(field, batch, partition) for field in self._wanted]
            yield pyarrow.RecordBatch.from_arrays(columns, schema=self._wanted)

    def _column(self, field: pyarrow.Field, batch: pyarrow.RecordBatch, task: Task) -> pyarrow.Array:
        if field.name in self._partition_names:
            found = pyarrow.repeat(pyarrow.scalar(task.partition.get(field.name), pyarrow.string()), batch.num_rows)
        else:
            found = batch.column(field.name)
        return converted(found, field.type, lambda: time_zone(self._request.zone or session_zone(self._default_zone)))


def _bounds_of(condition: api.Filter) -> Bounds:
    match condition:
        case api.EqualTo((name,), value) | api.EqualNullSafe((name,), value):
            return [(name, written(value), written(value))]
        case api.GreaterThan((name,), value) | api.GreaterThanOrEqual((name,), value):
            return [(name, written(value), None)]
        case api.LessThan((name,), value) | api.LessThanOrEqual((name,), value):
            return [(name, None, written(value))]
        case api.In((name,), values) if values and all(map(written, values)):
            return [(name, written(min(values)), written(max(values)))]
        case _:
            return []
