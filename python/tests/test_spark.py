"""Real Spark, in one JVM. `test_manual.py` has separate executors."""

import os

import pyarrow
import pytest
from conftest import start_spark
from pyspark.sql import functions

import xwrt


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    # A task may fail once.
    session = start_spark("local[2, 2]", tmp_path_factory.mktemp("spark"))
    yield session
    session.stop()


def test_rows_and_filters(spark, path):
    frame = spark.read.format("xwrt").options(rows="//row", partitionBytes=400_000).load(str(path.parent / "*.xwrt"))
    assert frame.where("`@id` between 4000 and 4009").count() == 10
    # The filter of one query must not narrow the next.
    assert frame.toArrow().to_pylist() == pyarrow.table(xwrt.read_table(path, "//row")).to_pylist()


def test_pushed_filters_spare_rows(spark, path):
    frame = spark.read.format("xwrt").options(rows="//row", partitionBytes=400_000, pushFilters=True).load(str(path))
    query = frame.where("`@id` between 4000 and 4009 and `@day` >= date'2010-01-01'")
    assert len(query.collect()) == 10
    scan = query._jdf.queryExecution().executedPlan().collectLeaves().head()
    assert scan.metrics().apply("numOutputRows").value() < 2000


def test_a_given_schema(spark, path):
    frame = spark.read.format("xwrt").schema("stock int").option("rows", "//row").load(str(path))
    assert frame.agg(functions.max("stock")).first()[0] == 7999


def test_pack_is_exact_and_as_small(spark, tmp_path, xml, command):
    source, target = tmp_path / "a.xml", tmp_path / "a.xwrt"
    source.write_bytes(xml)
    size = xwrt.spark.pack(spark, source, target, block_size=256 << 10)
    assert command("-dc", target) == xml
    assert size == target.stat().st_size < 1.02 * len(xwrt.compress(xml, block_size=256 << 10))
    assert sorted(os.listdir(tmp_path)) == ["a.xml", "a.xwrt"]
    with pytest.raises(FileExistsError):
        xwrt.spark.pack(spark, source, target)
    with pytest.raises(xwrt.OptionError):
        xwrt.spark.pack(spark, source, source, overwrite=True)


@pytest.mark.parametrize("failures", [1, 2])
def test_a_failing_task_leaves_no_partial_target(spark, tmp_path, xml, monkeypatch, failures):
    from xwrt.spark import _pack

    def flaky(*arguments):
        from pyspark import TaskContext

        from xwrt.spark._pack import _pack_run

        written = _pack_run(*arguments)
        if TaskContext.get().partitionId() == 1 and TaskContext.get().attemptNumber() < failures:
            os.truncate(written, 100)
            raise OSError("the disk is gone")
        return written

    monkeypatch.setattr(_pack, "_pack_run", flaky)
    source, target = tmp_path / "a.xml", tmp_path / "a.xwrt"
    source.write_bytes(xml)
    target.write_bytes(b"old")
    if failures == 1:
        xwrt.spark.pack(spark, source, target, 1, block_size=512 << 10, overwrite=True)
        assert xwrt.decompress(target.read_bytes()) == xml
    else:
        with pytest.raises(Exception, match="the disk is gone"):
            xwrt.spark.pack(spark, source, target, 1, block_size=512 << 10, overwrite=True)
        assert target.read_bytes() == b"old"
    assert sorted(os.listdir(tmp_path)) == ["a.xml", "a.xwrt"]


def both_readers(spark, location, schema=None, **options):
    """The schema and the sorted rows from xwrt, and from Spark's own XML reader."""
    for reader in [spark.read.format("xwrt").option("rows", "//r"), spark.read.format("xml").option("rowTag", "r")]:
        frame = (reader.schema(schema) if schema else reader).options(**options).load(str(location))
        yield frame.dtypes, sorted(frame.toArrow().to_pylist(), key=repr)


def test_times_without_a_zone_are_in_the_sessions(spark, tmp_path):
    # Summer, winter, an hour that is skipped, one that comes twice, and a summer after the zone files' last.
    times = ["2024-07-01T12:00:00", "2024-01-01T12:00:00", "2024-03-10T02:30:00", "2024-11-03T01:30:00"]
    rows = [
        f"<r><t>{time}</t><mixed>{time}{'+02:00' * (n % 2)}</mixed><day>{time[:10]}</day>"
        f"<list>{time}</list><list>{time}</list><nanos>{time}.123456789</nanos></r>"
        for n, time in enumerate([*times, "2050-07-01T12:00:00"])
    ]
    (tmp_path / "a.xml").write_text(f"<a>{''.join(rows)}</a>")
    schema = "t timestamp, mixed timestamp, day timestamp, list array<timestamp>, nanos timestamp"
    spark.conf.set("spark.sql.session.timeZone", "America/New_York")
    try:
        ours, theirs = both_readers(spark, tmp_path / "a.xml", schema)
        assert ours == theirs
        xwrt.spark.register(spark)
        frame = spark.read.format("xwrt").schema("t timestamp").option("rows", "//r").load(str(tmp_path / "a.xml"))
        assert frame.rdd.first()[0].timestamp() == 1719849600
    finally:
        spark.conf.set("spark.sql.session.timeZone", "UTC")
        xwrt.spark.register(spark)


def test_paths_are_those_of_sparks_own_reader(spark, tmp_path):
    names = ["a b/t.xml", "a b/e.xml", "a b/uv.xml", "p/y=1/d=2024-01-02/a.xml", "p/y=2/d=2024-01-03/a.xml"]
    for number, name in enumerate(names):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"<r><n>{number}</n></r>")
    for location in [f"file://{tmp_path}/a b/{{[^t],u?}}.xml", tmp_path / "p"]:
        ours, theirs = both_readers(spark, location)
        assert ours == theirs
        assert len(ours[1]) == 2
