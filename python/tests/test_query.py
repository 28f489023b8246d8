"""xwrt.query, and the sources that it shares with tables."""

import bz2
import gzip
import io
import os
import tarfile
import threading

import pytest
from conftest import Pipe
from lxml import etree

import xwrt


@pytest.mark.parametrize(
    "expression", ["count(//tag)", "sum(//price)", "string(//row[9]/note)", "//stock = 4", "//stock = 3"]
)
def test_values_are_lxmls(xml, archive, expression):
    expected, found = etree.fromstring(xml).xpath(expression), xwrt.query(archive, expression)
    assert found == expected
    assert isinstance(expected, type(found))


def test_matches(xml, archive):
    (match,) = xwrt.query(archive, "//row[@id = $id]/note", variables={"id": 7000})
    assert match[::2] == ("/shop/row/note", "caf\xe9 & 0")
    assert xml[match.offset :].startswith(match.xml.encode())
    assert list(xwrt.query(archive, "//@id", text=True)) == [str(n) for n in range(8000)]


def test_matches_are_lazy(xml):
    pipe = Pipe(xml * 20)
    assert next(xwrt.query(pipe, "//row", threads=1)).offset == xml.index(b"<row")
    assert pipe.at < len(pipe.data) / 2


def test_every_kind_of_source(xml, archive, path):
    def fifo():
        name = path.with_name("fifo")
        name.unlink(missing_ok=True)
        os.mkfifo(name)
        threading.Thread(target=name.write_bytes, args=[archive]).start()
        return name

    for count in [lambda one: xwrt.query(one, "count(//row)"), lambda one: xwrt.read_table(one, "//row").num_rows]:
        with path.open("rb") as file, xwrt.open(path) as unpacked:
            packed = [gzip.compress(xml), bz2.compress(xml), memoryview(archive), Pipe(archive)]
            for source in [path, str(path), xml, file, file, unpacked, fifo(), *packed]:
                assert count(source) == 8000


class ForwardOnly(io.BytesIO):
    def seek(self, offset, whence=0):
        if whence == 0 and offset < self.tell():
            raise io.UnsupportedOperation("seek")
        return super().seek(offset, whence)


class Unseekable(io.BytesIO):
    def seek(self, *_):
        raise OSError("no seek")

    tell = seek


class Endless(io.BytesIO):
    def seek(self, offset, whence=0):
        if whence == os.SEEK_END:
            raise ValueError("Seek from end not supported")
        return super().seek(offset, whence)


def gzip_on_a_pipe(data):
    return gzip.open(Pipe(gzip.compress(data, 1)))


def member_of_a_stream(data):
    whole, info = io.BytesIO(), tarfile.TarInfo("a")
    info.size = len(data)
    with tarfile.open(fileobj=whole, mode="w") as tar:
        tar.addfile(info, io.BytesIO(data))
    tar = tarfile.open(fileobj=Pipe(whole.getvalue()), mode="r|")  # noqa: SIM115
    return tar.extractfile(tar.next())


def buffered_gzip_on_a_pipe(data):
    return io.BufferedReader(gzip_on_a_pipe(data))


@pytest.mark.parametrize(
    "wrap", [ForwardOnly, Unseekable, Endless, gzip_on_a_pipe, member_of_a_stream, buffered_gzip_on_a_pipe]
)
def test_file_objects_that_misreport_their_seeking(xml, archive, wrap):
    assert xwrt.open(wrap(archive)).read() == xml
    for data in [xml, archive]:
        assert xwrt.query(wrap(data), "count(//row[@id < count(//tag)])") == 7999
        assert xwrt.read_table(wrap(data), "//row").to_arrow().num_rows == 8000


def test_bad_sources(tmp_path):
    for source, error in [
        (tmp_path / "none", FileNotFoundError),
        (tmp_path, IsADirectoryError),
        (io.StringIO("<a/>"), TypeError),
        ("<a/>", TypeError),
        (7, TypeError),
    ]:
        with pytest.raises(error):
            xwrt.query(source, "//a")


def test_a_file_objects_own_exception_gets_through():
    class Broken:
        def read(self, size):
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        xwrt.query(Broken(), "count(//a)")


def test_namespaces():
    feed = b'<f xmlns:p="urn:x"><p:e/></f>'
    (match,) = xwrt.query(feed, "//q:e", namespaces={"q": "urn:x"}, standalone=True)
    assert etree.fromstring(match.xml).tag == "{urn:x}e"


def test_a_bad_expression_fails_at_once():
    with pytest.raises(xwrt.QueryError, match="column"):
        xwrt.query(b"<a/>", "//a[")


def test_doubts_are_warnings_or_errors():
    with pytest.warns(xwrt.DocumentWarning) as caught:
        assert xwrt.query(b"<a><b/>", "count(//b)") == 1
    assert caught[0].filename == __file__
    with pytest.raises(xwrt.DocumentError):
        xwrt.query(b"<a><b/>", "count(//b)", strict=True)
    assert xwrt.query(b"<a>&who;</a>", "string(/a)", dtd=b'<!ENTITY who "me">') == "me"
