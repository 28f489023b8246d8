"""Sources at a URL, on a local HTTP server that counts its requests and the bytes that it sends."""

import datetime
import gzip
import os
import random
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import duckdb
import fsspec
import polars
import pytest
from conftest import orders
from polars import col

import xwrt


class Handler(BaseHTTPRequestHandler):
    """Under /whole it knows no ranges, under /stream no lengths either, and /private needs a token."""

    def do_HEAD(self):
        self.answer(sends_body=False)

    def do_GET(self):
        self.answer(sends_body=True)

    def answer(self, sends_body):
        kind, _, name = self.path.rpartition("/")
        data = self.server.files.get(name)
        if data is None or (kind == "/private" and self.headers["Token"] != "open"):
            return self.send_error(404)
        wanted = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers["Range"] or "")
        if wanted and kind not in ("/whole", "/stream"):
            start, size = int(wanted[1]), len(data)
            data = data[start : int(wanted[2]) + 1]
            self.send_response(206)
            self.send_header("Content-Range", f"bytes {start}-{start + len(data) - 1}/{size}")
        else:
            self.send_response(200)
        if kind != "/stream":
            self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        self.server.sent.append(len(data) * sends_body)
        self.wfile.write(data if sends_body else b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def server(archive, xml):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.sent = {"a.xwrt": archive, "a.xml": xml, "a.xml.gz": gzip.compress(xml, 1)}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        # A client may hang up once it has seen the headers.
        server.handle_error = lambda *_: None
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("kind", ["", "/whole", "/stream"])
def test_every_reader_takes_a_url(server, xml, kind):
    for name in server.files:
        url = f"{server.url}{kind}/{name}"
        assert xwrt.query(url, "count(//row)") == 8000
        assert xwrt.read_table(url, "//row").to_arrow() == xwrt.read_table(xml, "//row").to_arrow()
    with xwrt.open(f"{server.url}{kind}/a.xwrt") as file:
        assert (file.read(), file.name) == (xml, f"{server.url}{kind}/a.xwrt")


def test_a_server_without_ranges_sends_the_file_once(server, archive):
    assert xwrt.read_table(f"{server.url}/whole/a.xwrt", "//row").to_arrow().num_rows == 8000
    assert sum(server.sent) == len(archive)


def test_a_scan_takes_few_requests(server):
    server.files["big.xml"] = orders(100_000)
    server.files["big.xwrt"] = xwrt.compress(server.files["big.xml"], 0, block_size=32 << 10)
    assert xwrt.query(f"{server.url}/big.xml", "count(//row)") == 100_000
    assert xwrt.open(f"{server.url}/big.xwrt").read() == server.files["big.xml"]
    assert len(server.sent) < 40


def test_a_seek_fetches_little(server, xml):
    server.files["a.xwrt"] = archive = xwrt.compress(xml, 0, block_size=32 << 10)
    with xwrt.open(f"{server.url}/a.xwrt") as file:
        file.seek(500_000)
        assert file.read(100) == xml[500_000:500_100]
    assert sum(server.sent) < len(archive) / 3


@pytest.fixture(scope="module")
def items():
    """An archive of four blocks. Its keys and dates rise, and most of its bytes are in other columns."""
    chance = random.Random(1)
    rows = (
        f"<T><key>{n}</key><day>{datetime.date.fromordinal(730000 + n // 10)}</day>"
        f"<price>{chance.randrange(9999)}</price>"
        f"<a>{chance.getrandbits(128):032x}</a><b>{chance.getrandbits(60)}</b></T>"
        for n in range(16_000)
    )
    return xwrt.compress(f"<table>{''.join(rows)}</table>".encode(), 3, block_size=512 << 10)


@pytest.mark.parametrize(
    ("work", "share"),
    [
        (lambda lazy: lazy.filter(col("key") % 2 == 0).select(col("price").sum()).collect(), 1 / 4),
        (lambda lazy: lazy.filter(col("key").is_between(10, 20)).collect(), 1 / 2),
        (lambda lazy: lazy.filter(col("day") < datetime.date.fromordinal(730002)).collect(), 1 / 2),
        (lambda lazy: lazy.head(5).collect(), 1 / 2),
        (lambda lazy: duckdb.sql("select sum(price) from lazy").fetchall(), 1 / 4),
        (
            lambda lazy: duckdb.sql("select max(a), max(b) from lazy where key in (10, 15) or key = 20").fetchall(),
            1 / 2,
        ),
    ],
)
def test_an_engine_fetches_only_its_columns_and_blocks(server, items, work, share):
    server.files["items"] = items
    found = work(xwrt.read_table(f"{server.url}/items", "//T", threads=1).lazy())
    assert sum(server.sent) < len(items) * share
    assert len(server.sent) < 6 * 4
    assert repr(found) == repr(work(polars.DataFrame(xwrt.read_table(items, "//T")).lazy()))


@pytest.mark.skipif("XWRT_CORPUS" not in os.environ, reason="it needs lineitem.xml")
def test_two_of_lineitems_columns_take_a_quarter_of_its_archive(server):
    server.files["a"] = xwrt.compress(Path(os.environ["XWRT_CORPUS"], "lineitem.xml").read_bytes())
    url = f"{server.url}/a"
    lazy = xwrt.read_table(url, "//T").lazy()
    totals = []
    for work in [
        lambda: lazy.filter(col("L_SHIPMODE") == "AIR").select(col("L_EXTENDEDPRICE").sum()).collect().item(),
        lambda: xwrt.query(url, "sum(//T[L_SHIPMODE = 'AIR']/L_EXTENDEDPRICE)"),
    ]:
        totals.append(work())
        assert sum(server.sent) <= len(server.files["a"]) / 4
        assert len(server.sent) < 12
        server.sent.clear()
    assert totals[0] == pytest.approx(totals[1])


def test_storage_options_and_errors(server):
    url, options = f"{server.url}/private/a.xwrt", {"headers": {"Token": "open"}}
    with pytest.raises(FileNotFoundError, match="private"):
        xwrt.query(url, "count(//row)")
    assert xwrt.query(url, "count(//row)", storage_options=options) == 8000
    table = xwrt.read_table(url, "//row", storage_options=options)
    server.files["a.xwrt"] = server.files["a.xwrt"][:100]
    with pytest.raises(OSError, match="changed"):
        table.to_arrow()


def test_other_file_systems_and_writing():
    with xwrt.open("memory://folder/a.xwrt", "wb") as file:
        file.write(b"<a>&who;</a>")
    fsspec.filesystem("memory").pipe_file("a.dtd", b'<!ENTITY who "me">')
    assert xwrt.query("memory://folder/a.xwrt", "string(/a)", dtd="memory://a.dtd") == "me"
    with pytest.raises(IsADirectoryError):
        xwrt.query("memory://folder", "/a")
