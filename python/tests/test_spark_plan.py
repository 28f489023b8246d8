"""The data source without a JVM, called as Spark calls it. A case takes milliseconds here and seconds there."""

import datetime
import json
import pickle

import pyarrow
import pytest
from conftest import orders
from pyspark.sql import datasource as api

import xwrt
from xwrt.spark import XwrtDataSource


def scan(path, rows="//row", filters=(), **options):
    """The rows, and the number of tasks."""
    source = XwrtDataSource({"path": str(path), "rows": rows, "partitionBytes": "1", **options})
    schema = source.schema()
    reader = pickle.loads(pickle.dumps(source)).reader(schema)
    assert list(reader.pushFilters(list(filters))) == list(filters)
    tasks = reader.partitions()
    return [row for task in tasks for batch in reader.read(task) for row in batch.to_pylist()], len(tasks)


def saved(tmp_path, xml, name="a.xwrt"):
    (tmp_path / name).write_bytes(xwrt.compress(xml, 1, block_size=2048))
    return tmp_path / name


def whole(path, rows="//row", **options):
    return pyarrow.table(xwrt.read_table(path, rows, **options)).to_pylist()


PROLOG = '<!DOCTYPE shop [<!ENTITY e "entity"><!ATTLIST row kind CDATA "plain">]>'
TEXT = orders(300).decode()


@pytest.mark.parametrize(
    "xml",
    [
        TEXT.encode(),
        (PROLOG + TEXT.replace("&amp;", "&e;")).encode(),
        (PROLOG + TEXT).encode("utf-16"),
        ('<?xml version="1.0" encoding="ISO-8859-1"?>' + TEXT).encode("latin-1"),
        TEXT.replace('"150"', '"text"').encode(),
        TEXT.replace("<stock>100</stock>", "<part>long</part>" * 900).encode(),
    ],
    ids=["plain", "dtd", "utf-16", "latin-1", "one odd value", "a row across blocks"],
)
def test_the_rows_are_those_of_one_process(tmp_path, xml):
    rows, tasks = scan(saved(tmp_path, xml))
    assert rows == whole(xml)
    assert tasks > 10


def test_what_cannot_be_divided_is_one_task(tmp_path):
    comment = TEXT.replace("</shop>", f"<!--{'<row/>' * 2000}--></shop>").encode()
    for xml, rows in [(TEXT.encode(), "//row[position() > 7]"), (comment, "//row")]:
        with pytest.warns(RuntimeWarning, match="one task"):
            assert scan(saved(tmp_path, xml), rows) == (whole(xml, rows), 1)


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        (api.EqualTo(("@id",), 4000), lambda row: row["@id"] == 4000),
        (api.GreaterThanOrEqual(("stock",), 7900), lambda row: (row["stock"] or 0) >= 7900),
        (api.In(("@id",), (10, 20)), lambda row: row["@id"] in (10, 20)),
        (api.LessThan(("@day",), datetime.date(2000, 3, 5)), lambda row: row["@day"] < datetime.date(2000, 3, 5)),
    ],
)
def test_filters_spare_rows_but_lose_none(path, condition, holds):
    rows, _ = scan(path, filters=[condition, api.Not(api.EqualTo(("@id",), -1))], pushFilters="true")
    assert list(filter(holds, rows)) == list(filter(holds, whole(path))) != []
    assert len(rows) < 2000


def test_a_task_fetches_little_more_than_its_blocks(tmp_path, monkeypatch):
    from xwrt.spark import _files

    path, fetched = tmp_path / "a.xwrt", []
    path.write_bytes(xwrt.compress(orders(20_000), 0, block_size=64 << 10))
    source = XwrtDataSource({"path": str(path), "rows": "//row", "partitionBytes": "1"})
    reader, data = source.reader(source.schema()), path.read_bytes()

    def read(at, most):
        fetched.append(len(data[at : at + most]))
        return data[at : at + most]

    monkeypatch.setattr(_files.File, "source", lambda _: xwrt._native.Source.of_function("a", read, len(data)))
    assert list(reader.read(reader.partitions()[20]))
    assert sum(fetched) < len(data) / 3


def test_patterns_folders_and_options(tmp_path):
    (tmp_path / "x.dtd").write_text('<!ENTITY e "entity">')
    (tmp_path / "in").mkdir()
    (tmp_path / "in/_SUCCESS").write_text("<row><x>no</x></row>")
    saved(tmp_path, b"<a><row><x>1</x></row></a>", "in/1.xwrt")
    saved(tmp_path, b"<a><row y='&e;'><x>1.5</x></row></a>", "in/2.xwrt")
    options = {"dtd": str(tmp_path / "x.dtd"), "partitionBytes": "9999"}
    for location in [tmp_path / "in", tmp_path / "i?/*.xwrt", f"{tmp_path.as_uri()}/in/*"]:
        assert scan(location, **options)[0] == [{"x": 1.0, "@y": None}, {"x": 1.5, "@y": "entity"}]
    assert scan(tmp_path / "in", columns="x", allText="true", **options)[0] == [{"x": "1"}, {"x": "1.5"}]
    named = {"columns": json.dumps({"n": "x"}), "variables": '{"v": 1}'}
    assert scan(tmp_path / "in", "//row[x = $v]", **named, **options)[0] == [{"n": 1}]


def test_nanoseconds_become_text(tmp_path):
    path = saved(tmp_path, b"<row at='2024-01-02T03:04:05.123456789'/>")
    assert scan(path, partitionBytes="9999")[0] == [{"@at": "2024-01-02 03:04:05.123456789"}]


def test_the_options_of_a_table(tmp_path):
    xml = TEXT.replace("<tag>", "<tag at='2024-01-02T03:04:05.123456789'> ").encode()
    path, types = saved(tmp_path, xml), {"@id": "float", "tag/@at": "timestamp"}
    rows, tasks = scan(path, nested="true", trim="true", types=json.dumps(types))
    assert rows == whole(xml, nested=True, trim=True, types=types)
    assert rows[1]["tag"] == [{"@at": datetime.datetime(2024, 1, 2, 3, 4, 5, 123456), "#text": "a"}]
    assert tasks > 10
    assert scan(path, nested="true")[0][1]["tag"][0]["@at"].endswith("456789")


def test_a_schema_from_a_file(tmp_path):
    (tmp_path / "schema").write_text("@id\ttext\nnone\tlist of date\n")
    comment = TEXT.replace("</shop>", f"<!--{'<row/>' * 2000}--></shop>").encode()
    with pytest.warns(RuntimeWarning, match="one task"):
        rows, _ = scan(saved(tmp_path, comment), schemaFrom=str(tmp_path / "schema"))
    assert rows == [{"@id": str(n), "none": []} for n in range(300)]


def test_a_limit_holds_over_files(tmp_path):
    for number in range(3):
        saved(tmp_path, orders(100, 100 * number), f"{number}.xwrt")
    rows, tasks = scan(tmp_path, limit="150")
    assert ([row["@id"] for row in rows], tasks) == (list(range(150)), 2)


def test_mistakes_are_named(path):
    for options, error, words in [
        ({"colums": "a"}, xwrt.OptionError, "did you mean columns"),
        ({"columns": "{"}, xwrt.OptionError, "not JSON"),
        ({"allText": "yes"}, xwrt.OptionError, "true or false"),
        ({"partitionBytes": "1g"}, xwrt.OptionError, "number of bytes"),
        ({"rows": "//["}, xwrt.QueryError, "bad query"),
        ({"rows": "//none"}, xwrt.TableError, "no rows"),
    ]:
        with pytest.raises(error, match=words):
            scan(path, **options)
    with pytest.raises(FileNotFoundError):
        scan(path.parent / "*.none")


def test_a_file_that_changes_is_an_error(path, archive):
    source = XwrtDataSource({"path": str(path), "rows": "//row"})
    reader = source.reader(source.schema())
    path.write_bytes(archive * 2)
    with pytest.raises(xwrt.Error, match="has changed"):
        list(reader.read(reader.partitions()[0]))
