"""The extension in a real DuckDB. Its rows are held to the Parquet files that the command writes.

XWRT_DUCKDB is the extension's path, and XWRT the command's. By default they come from a debug build of the workspace.
"""

import datetime
import gzip
import os
import re
import subprocess
import sys
import threading
import zipfile
from pathlib import Path

import duckdb
import fsspec
import pytest

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
DEBUG = ROOT / "target/debug"
ROWS = 9000


def xwrt(*arguments):
    program = os.environ.get("XWRT", DEBUG / "xwrt")
    return subprocess.run([program, *arguments], check=True, stdout=subprocess.PIPE).stdout


def order(n):
    """Every type, with gaps; texts of all lengths around that of DuckDB's inline strings; lists within lists."""
    state = f"<state>{['new', 'waiting for the buyer', ''][n % 3]}</state>"
    parts = "".join(f"<part no='{k}'>{'<size>1.5</size>' * (n % 3)}</part>" for k in range(n % 4))
    buyer = f"<buyer vip='{n % 2}'><name>\xe9{n}</name></buyer>"
    optional = f"<paid>{str(n % 2 == 0).lower()}</paid>{buyer}{state}" if n % 5 else ""
    return (
        f"<order id='{n}' day='{2000 + n // 400}-03-{n % 28 + 1:02}'><price>{n * 37 % 1000}.5</price>"
        f"<note>{'abcdefghijklmnopqrstuvwxyz'[: n % 27]}</note><at>1969-12-31T23:59:{n % 60:02}.25</at>"
        f"<utc>2024-01-01T00:00:{n % 60:02}+02:00</utc><fine>2024-01-01T00:00:00.{n:09}</fine>"
        f"{optional}{parts}</order>\n"
    )


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("orders")
    (folder / "orders.xml").write_text(f"<all>{''.join(map(order, range(ROWS)))}</all>", encoding="utf-8")
    (folder / "orders.gz").write_bytes(gzip.compress((folder / "orders.xml").read_bytes(), 1))
    xwrt("-l3", "--block-size", "1M", folder / "orders.xml", "-o", folder / "orders.xwrt")
    return folder


@pytest.fixture(scope="session")
def extension(tmp_path_factory):
    if "XWRT_DUCKDB" in os.environ:
        return Path(os.environ["XWRT_DUCKDB"]).resolve()
    path = tmp_path_factory.mktemp("extension") / "xwrt.duckdb_extension"
    subprocess.run([sys.executable, HERE.parent / "package.py", DEBUG / "libxwrt_duckdb.so", path], check=True)
    return path


@pytest.fixture
def db(extension, folder, tmp_path, monkeypatch):
    """A connection, in a folder of its own that has the orders."""
    for file in folder.iterdir():
        (tmp_path / file.name).symlink_to(file)
    monkeypatch.chdir(tmp_path)
    with duckdb.connect(config={"allow_unsigned_extensions": True, "autoinstall_known_extensions": False}) as db:
        db.load_extension(str(extension))
        yield db


def rows(db, query):
    return db.execute(query).fetchall()


def table(db, query):
    return db.sql(query).to_arrow_table()


@pytest.mark.parametrize("name", ["orders.xwrt", "orders.xml", "orders.gz"])
@pytest.mark.parametrize(("flags", "parameters"), [([], ""), (["--nested"], ", nested = true")])
def test_the_rows_are_the_commands(db, name, flags, parameters):
    xwrt("--table", "//order", *flags, name, "-o", "a.parquet")
    ours, theirs = table(db, f"from read_xwrt('{name}', '//order'{parameters})"), table(db, "from 'a.parquet'")
    assert ours.num_rows == ROWS
    assert ours == theirs


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize(
    "query",
    [
        "select count(*) from {}",
        'select note, "@id", note from {}',
        "select paid, sum(price), max(note), count(distinct note) from {} group by all order by all",
        "select state, count(*) from {} where state is distinct from 'new' group by all order by all",
        'select "part/size" from {} where "@id" > 8990',
        "select price from {} limit 3 offset 5000",
        'select count(*) from {0} a join {0} b on a."@id" = b.price + 0.5',
    ],
)
def test_queries_that_use_some_columns(db, threads, query):
    xwrt("--table", "//order", "orders.xwrt", "-o", "a.parquet")
    db.execute(f"set threads = {threads}")
    assert rows(db, query.format("read_xwrt('orders.xwrt', '//order')")) == rows(db, query.format("'a.parquet'"))


def test_only_the_columns_of_a_query_are_read(db):
    Path("a.xml").write_text("<a><r><n>1</n><t>x</t></r><r><n>2</n><t>y</t></r></a>")
    Path("a.schema").write_text("n\tinteger\nt\tinteger\n")
    db.execute("create view a as from read_xwrt('a.xml', '//r', schema_from = 'a.schema')")
    assert rows(db, "select sum(n) from a") == [(3,)]
    with pytest.raises(duckdb.Error, match=r"a\.xml.*x"):
        rows(db, "select sum(t) from a")


def test_lists_and_patterns_of_files(db):
    for number, name in enumerate(["b/2.xml", "b/1.xml", "b/c/3.xml", "[x].xml"]):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(f"<r n='{number}'/>")
    for files, expected in [("'b/*'", [1, 0]), ("'b/**/*.xml'", [1, 0, 2]), ("['[x].xml', 'b/[2].xml']", [3, 0])]:
        assert [n for (n,) in rows(db, f"from read_xwrt({files}, '/r')")] == expected


def test_many_files_hold_few_descriptors(db):
    for number in range(200):
        Path(f"{number}.many").write_text(f"<r n='{number}'/>")
    before = len(os.listdir("/dev/fd"))
    db.execute("prepare total as select sum(\"@n\") from read_xwrt('*.many', '/r')")
    assert rows(db, "execute total") == rows(db, "execute total") == [(19900,)]
    assert len(os.listdir("/dev/fd")) < before + 20


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("'//r', columns = ['@n']", [("07",), ("8",)]),
        ("'//r', columns = {'twice': '@n * 2', 'up': '../@k'}", [(14, 1), (16, 1)]),
        ("'//r', columns = map {'n': '@n'}, types = {'n': 'integer'}", [(7,), (8,)]),
        ("'//r', columns = 'd', types = {'d': 'date:%d/%m/%Y'}, \"limit\" = 1", [(datetime.date(2024, 3, 1),)]),
        ("'//r', columns = 'v', trim = true", [(1,), (2,)]),
        ("'/a', columns = '@k', all_text = true", [("1",)]),
        ("'//r[@n = $n]', columns = 'v', variables = {'n': 8}", [(2,)]),
        ("'//q:e', columns = '.', namespaces = {'q': 'urn:x'}, dtd = 'a.dtd', strict = true", [("me",)]),
        ("'//none', columns = 'v'", []),
    ],
)
def test_named_parameters(db, call, expected):
    Path("a.dtd").write_text('<!ENTITY who "me">')
    Path("a.xml").write_text(
        "<!DOCTYPE a SYSTEM 'a.dtd'><a k='1' xmlns:p='urn:x'><r n='07'><d>01/03/2024</d><v> 1 </v></r>"
        "<r n='8'><v>2</v></r><p:e>&who;</p:e></a>"
    )
    assert rows(db, f"from read_xwrt('a.xml', {call})") == expected


def test_the_manual(db, extension):
    Path("orders.xwrt").unlink()
    Path("data.xml").write_bytes((ROOT / "wratislavia/sample.xml").read_bytes())
    xwrt("-k", "data.xml")
    for example in re.findall(r"```sql\n(.*?)```", (ROOT / "docs/duckdb.md").read_text(), re.DOTALL):
        statements = example.replace("target/dist/xwrt.duckdb_extension", str(extension)).split(";\n")[:-1]
        assert all(rows(db, one) or one.startswith("load") for one in statements)


def test_a_model(db):
    for number in range(9):
        Path(f"{number}.small").write_text(f"<r><n>{number}</n></r>")
    xwrt("--train", *Path().glob("*.small"), "-o", "a.model")
    xwrt("-D", "a.model", "7.small", "-o", "a.xwrt")
    assert rows(db, "from read_xwrt('a.xwrt', '/r', model = 'a.model')") == [(7,)]


def test_a_collection(db, capfd):
    with zipfile.ZipFile("a.zip", "w") as packed:
        for name, text in [
            ("README", "No XML."),
            ("1.xml", "<r n='1'/>"),
            ("2.xml", "<r n='2'>"),
            ("3.txt", "<r n='3'/>"),
        ]:
            packed.writestr(name, text)
    xwrt("--recompress", "-k", "a.zip")
    for name in ["a.zip", "a.tar.xwrt"]:
        query = f"from read_xwrt('{name}', '/r', columns = {{'f': '$file', 'n': '@n'}}"
        with pytest.raises(duckdb.Error, match=r"2\.xml"):
            rows(db, f"{query})")
        assert rows(db, f"{query}, skip_broken = true)") == [("1.xml", 1), ("3.txt", 3)]
        assert "2.xml: skipped" in capfd.readouterr().err
        assert rows(db, f"select count(*) {query}, skip_broken = true)") == [(2,)]
        assert rows(db, f"{query}, include = ['*.txt'])") == rows(db, f"{query}, member = '3.txt')") == [("3.txt", 3)]


def test_a_patch(db):
    Path("new.xml").write_bytes(Path("orders.xml").read_bytes().replace(b"id='77'", b"id='-1'"))
    xwrt("--patch-from", "orders.xwrt", "new.xml", "-o", "new.xwrt")
    assert rows(db, "select min(\"@id\") from read_xwrt('new.xwrt', '//order', patch_from = 'orders.gz')") == [(-1,)]
    with pytest.raises(duckdb.Error, match=r"base.*orders\.xwrt"):
        rows(db, "from read_xwrt('new.xwrt', '//order')")


def test_names_that_differ_in_case(db):
    Path("a.xml").write_text("<r><ID>1</ID><id>2</id><id_1>3</id_1><s><A>4</A><a>5</a></s></r>")
    found = table(db, "from read_xwrt('a.xml', '/r', nested = true)").to_pylist()
    assert found == [{"ID": 1, "id_2": 2, "id_1": 3, "s": {"A": 4, "a_1": 5}}]


def test_nanoseconds_with_a_zone(db):
    Path("a.xml").write_text("<r t='1970-01-01T01:00:00.000000007+01:00'/>")
    assert rows(db, "select \"@t\"::timestamp_ns::varchar from read_xwrt('a.xml', '/r')")[0][0].endswith(".000000007")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("'none.xml', '//a'", r"none\.xml"),
        ("'none*', '//a'", "no file matches"),
        ("'.', '//a'", r"\.: "),
        ("[], '//a'", "files must be"),
        ("['orders.xml', null], '//a'", "files must be"),
        ("'orders.xwrt', null", "rows must be"),
        ("'orders.xwrt', '//['", "bad query"),
        ("'orders.xwrt', '//ordre'", "no row matches.*order"),
        ("'orders.xwrt', '//order', types = ['a']", "types must be"),
        ("'orders.xwrt', '//order', types = {'note': 'integer'}", r"orders\.xwrt.*note"),
        ("'orders.xwrt', '//order', memory_limit = 1000", "memory"),
        ("'cut.xwrt', '//order'", r"cut\.xwrt.*cut short"),
    ],
)
def test_mistakes_are_named(db, call, words):
    Path("cut.xwrt").write_bytes(Path("orders.xwrt").read_bytes()[:-99])
    with pytest.raises(duckdb.Error, match=words):
        rows(db, f"from read_xwrt({call})")
    assert rows(db, "select 1") == [(1,)]


def test_warnings_go_to_the_standard_error(db, capfd):
    Path("a.xml").write_text("<a><r>1</r><b></c></a>")
    assert rows(db, "from read_xwrt('a.xml', '//r')") == [(1,)]
    assert "a.xml" in capfd.readouterr().err
    Path("junk.xwrt").write_bytes(Path("orders.xwrt").read_bytes() + b"junk")
    assert rows(db, "select count(\"@id\") from read_xwrt('junk.xwrt', '//order')") == [(ROWS,)]
    assert "junk.xwrt: junk follows the archive" in capfd.readouterr().err


def test_duckdbs_file_systems_and_rules_of_access(db):
    memory = fsspec.filesystem("memory")
    memory.pipe_file("a.xwrt", Path("orders.xwrt").read_bytes())
    db.register_filesystem(memory)
    assert rows(db, "select count(*) from read_xwrt('memory://a.xwrt', '//order')") == [(ROWS,)]
    db.execute("set enable_external_access = false")
    for path, words in [("orders.xml", "disabled"), ("*.xml", "enable_external_access")]:
        with pytest.raises(duckdb.Error, match=words):
            rows(db, f"from read_xwrt('{path}', '//order')")


def test_a_named_pipe(db):
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=[Path("orders.xwrt").read_bytes()], daemon=True).start()
    assert rows(db, "select count(*) from read_xwrt('pipe', '//order')") == [(ROWS,)]


def test_a_connection_closes_with_a_scan_under_way(db):
    for _ in range(10):
        with db.cursor() as cursor:
            assert cursor.execute("select price from read_xwrt('orders.xwrt', '//order')").fetchone() == (0.5,)
