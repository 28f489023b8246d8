"""xwrt.read_table, with the libraries that take its tables."""

import datetime
import io

import duckdb
import polars
import pyarrow
import pyarrow.ipc
import pytest
from conftest import Pipe, orders

import xwrt


def test_it_is_the_commands_table(path, command):
    expected = pyarrow.ipc.open_stream(command("--table", "//row", "--format", "arrow", path)).read_all()
    table = xwrt.read_table(path, "//row")
    assert pyarrow.table(table) == table.to_arrow() == expected
    assert table.num_rows == 8000
    assert (table.types["@day"], table.types["price"]) == ("date", "float")


# A file object needs the GIL, which some readers hold while they wait.
@pytest.mark.parametrize("wrap", [bytes, io.BytesIO, Pipe])
def test_one_table_serves_every_reader(archive, wrap):
    shop, total = xwrt.read_table(wrap(archive), "//row"), sum(n for n in range(8000) if n % 3)
    assert polars.DataFrame(shop)["stock"].sum() == total
    assert duckdb.sql("select sum(stock) from shop").fetchall() == [(total,)]
    assert duckdb.sql('select count(*) from shop a join shop b on a."@id" = b.stock').fetchall() == [(5333,)]
    frame = shop.to_pandas()
    assert (frame["stock"].sum(), str(frame["stock"].dtype)) == (total, "int64[pyarrow]")
    assert pyarrow.table(shop).slice(2, 1).to_pylist() == [
        {
            "@id": 2,
            "@day": datetime.date(2000, 3, 3),
            "price": 74.5,
            "note": "caf\xe9 & 2",
            "stock": 2,
            "tag": ["a"] * 2,
        }
    ]


def test_columns_and_several_sources():
    sources = [orders(2), xwrt.compress(orders(1, 5))]
    table = xwrt.read_table(sources, "//row[@id > $n]", {"id": "@id", "tags": "count(tag)"}, variables={"n": 0})
    assert table.to_arrow().to_pydict() == {"id": [1, 5], "tags": [1, 2]}
    assert xwrt.read_table(sources, "//row", ["@id"], all_text=True).to_arrow()["@id"].to_pylist() == ["0", "1", "5"]


def test_a_schema_that_holds(tmp_path, command):
    (tmp_path / "a.xml").write_bytes(b"<a><r n='1'><t>x</t><t>y</t><gone>1.5</gone></r></a>")
    (tmp_path / "a.schema").write_bytes(command("--table", "//r", "--schema", tmp_path / "a.xml"))
    first = xwrt.read_table(tmp_path / "a.xml", "//r")
    for schema in [first.types, tmp_path / "a.schema", (tmp_path / "a.schema").read_bytes()]:
        later = xwrt.read_table(b"<a><r n='02'><t>z</t><new/></r></a>", "//r", schema_from=schema)
        with pytest.warns(xwrt.DocumentWarning, match="`new`"):
            assert later.to_arrow().to_pylist() == [{"@n": 2, "t": ["z"], "gone": None}]
        assert later.num_rows == 1
        assert xwrt.read_table(b"<a/>", "//r", schema_from=schema).to_arrow() == first.to_arrow().slice(0, 0)


def test_types_nesting_trimming_and_a_limit():
    xml = b"<a><r d='01/03/2024'><n> 7 </n><t k='1'>x</t></r><r d='soon'><n>many</n></r></a>"
    table = xwrt.read_table(xml, "//r", types={"@d": "date:%d/%m/%Y"}, nested=True, trim=True, limit=1)
    assert table.to_arrow().to_pylist() == [{"@d": datetime.date(2024, 3, 1), "n": 7, "t": {"@k": 1, "#text": "x"}}]
    assert table.num_rows == 1
    with pytest.raises(xwrt.TableError, match=r"<bytes>.*many"):
        xwrt.read_table(xml, "//r", types={"n": "integer"}).to_arrow()
    for options in [{"types": {"n": "intger"}}, {"schema_from": b"n"}, {"schema_from": b"\xff"}, {"limit": -1}]:
        with pytest.raises(xwrt.OptionError):
            xwrt.read_table(xml, "//r", **options)


def test_explain(path, command):
    assert xwrt.read_table(path, "//row").explain().encode() == command("--table", "//row", "--explain", path)


def test_no_rows():
    assert xwrt.read_table(b"<a/>", "//row", ["x"]).to_pandas().shape == (0, 1)
    assert pyarrow.table(xwrt.read_table(b"<a/>", "//row")).shape == (0, 0)


@pytest.mark.parametrize("read", [pyarrow.table, xwrt.Table.to_arrow])
def test_errors_have_their_class(archive, read):
    for source, error in [(b"<a><row>1</row>", xwrt.DocumentError), (archive[:-99], xwrt.CutShortError)]:
        with pytest.raises(error, match="<bytes>"):
            read(xwrt.read_table(source, "//row"))


def test_an_error_in_the_second_pass_is_not_lost(path, archive):
    table = xwrt.read_table(path, "//row")
    assert table.num_rows == 8000
    path.write_bytes(archive[: len(archive) // 2])
    with pytest.raises(xwrt.CutShortError):
        table.to_arrow()
    with pytest.raises(pyarrow.ArrowException, match="CutShortError"):
        pyarrow.table(table)


def test_bad_arguments():
    for arguments, error in [
        (("count(//a)",), xwrt.QueryError),
        (("//a", ["b", "b"]), xwrt.TableError),
        (("//a", []), xwrt.OptionError),
        (("//a", "b"), TypeError),
        (("//a", {"b\0": "b"}), xwrt.TableError),
    ]:
        with pytest.raises(error):
            pyarrow.table(xwrt.read_table(b"<a><b>1</b></a>", *arguments))
