"""Tar and zip files as the documents that they hold."""

import gzip
import io
import pickle
import tarfile
import zipfile

import pytest
from conftest import Pipe, orders
from test_spark_plan import scan

import xwrt

TIME = 1_700_000_000
FILES = {
    "README": b"Three shops.",
    "a/1.xml": orders(3000),
    "a/2.nxml": b'<?xml version="1.0" encoding="ISO-8859-1"?><shop><row id="-1"><note>\xe9</note></row></shop>',
    "b/\xe9.xml": '<!DOCTYPE shop [<!ENTITY e "\u0142">]><shop><row id="-2"><note>&e;</note></row></shop>'.encode(
        "utf-16"
    ),
}


def tar_of(files: dict[str, bytes]) -> bytes:
    whole = io.BytesIO()
    with tarfile.open(fileobj=whole, mode="w", format=tarfile.GNU_FORMAT, encoding="utf-8") as tar:
        for name, data in files.items():
            info = tarfile.TarInfo(name)
            info.size, info.mtime, info.mode = len(data), TIME, 0o640
            tar.addfile(info, io.BytesIO(data))
    return whole.getvalue()


def zip_of(files: dict[str, bytes]) -> bytes:
    whole = io.BytesIO()
    with zipfile.ZipFile(whole, "w") as packed:
        for name, data in files.items():
            info = zipfile.ZipInfo(name, (2023, 11, 14, 22, 13, 20))
            info.external_attr = 0o100640 << 16
            packed.writestr(info, data, zipfile.ZIP_DEFLATED)
    return whole.getvalue()


KINDS = {
    "tar": tar_of,
    "gzip": lambda files: gzip.compress(tar_of(files)),
    "archive": lambda files: xwrt.compress(tar_of(files), 3, block_size=64 << 10),
    "zip": zip_of,
}


@pytest.fixture(params=[(kind, wrap) for kind in KINDS for wrap in (bytes, Pipe)], ids=str)
def shops(request):
    """Gives a new source each time that it is called."""
    kind, wrap = request.param
    data = KINDS[kind](FILES)
    return lambda: wrap(data)


def test_members(shops):
    expected = [xwrt.Member(name, "file", len(data), TIME, 0o640, None) for name, data in FILES.items()]
    assert list(xwrt.members(shops())) == expected
    assert list(xwrt.members(shops(), include="*.xml")) == expected[1::2]


def test_open(shops):
    for name, data in FILES.items():
        with xwrt.open(shops(), member=name) as file:
            assert (file.read(5) + file.read(), file.read(), file.seekable()) == (data, b"", False)
    assert "\u0142" in xwrt.open(shops(), "rt", member="b/\xe9.xml", encoding="utf-16").read()
    with pytest.raises(xwrt.MemberError, match=r"c\.xml"):
        xwrt.open(shops(), member="c.xml")


def test_queries(shops):
    assert xwrt.query(shops(), "count(//row)") == {"a/1.xml": 3000, "a/2.nxml": 1, "b/\xe9.xml": 1}
    assert xwrt.query(shops(), "string(//note)", member="a/2.nxml") == "\xe9"
    assert xwrt.query(shops(), "$file", include=["*.nxml", "none"]) == {"a/2.nxml": "a/2.nxml"}
    assert xwrt.query(shops(), "count(//row)", include="none") == {}
    assert list(xwrt.query(shops(), "//row[@id < 0]/note", text=True)) == ["\xe9", "\u0142"]
    match = pickle.loads(pickle.dumps(next(xwrt.query(shops(), "//row[@id < 0]"))))
    path, offset, _, _ = match
    assert (match.member, path, offset) == ("a/2.nxml", "/shop/row", FILES["a/2.nxml"].index(b"<row"))
    with pytest.raises(xwrt.MemberError):
        xwrt.query(shops(), "count(//row)", member="none")
    with pytest.raises(xwrt.Error, match="README"):
        xwrt.query(shops(), "count(//row)", member="README")


def test_a_loose_document_is_no_member(path):
    assert next(xwrt.query(path, "//row")).member is None
    assert xwrt.query(path, "$file", include="none") == str(path)


def test_tables(shops):
    table = xwrt.read_table(shops(), "//row[@id < 1]", {"file": "$file", "id": "@id", "note": "note"})
    expected = {"file": list(FILES)[1:], "id": [0, -1, -2], "note": ["caf\xe9 & 0", "\xe9", "\u0142"]}
    assert table.to_arrow().to_pydict() == table.lazy().collect().to_dict(as_series=False) == expected
    assert xwrt.read_table(shops(), "//row", include="*.xml").num_rows == 3001
    assert xwrt.read_table(shops(), "//row", member="a/2.nxml").to_arrow().num_rows == 1


def test_a_broken_member_is_named():
    data = zip_of({"1.xml": b"<r n='1'/>", "2.xml": b"<r n='x'>", "3.xml": b"<r n='3'><b>&who;</b></r>"})
    with pytest.raises(xwrt.DocumentError, match=r"2\.xml"):
        xwrt.read_table(data, "/r").to_arrow()
    with pytest.raises(xwrt.DocumentError, match=r"2\.xml"):
        xwrt.query(data, "count(/r)", strict=True)
    with pytest.warns(xwrt.DocumentWarning, match=r"[23]\.xml"):
        xwrt.query(data, "count(/r)")
    table = xwrt.read_table(data, "/r", skip_broken=True)
    with pytest.warns(xwrt.DocumentWarning, match=r"[23]\.xml: skipped"):
        assert table.to_arrow()["@n"].to_pylist() == [1]
        # The rows do not depend on which columns an engine asks for.
        assert table.lazy().select("@n").collect()["@n"].to_list() == [1]
        assert table.num_rows == 1


@pytest.mark.filterwarnings("ignore:xwrt.*one task", "ignore:.*skipped")
@pytest.mark.parametrize(("kind", "is_divided"), [("tar", True), ("archive", True), ("zip", True), ("gzip", False)])
def test_spark_divides_a_collection_by_members(tmp_path, kind, is_divided):
    files = {f"{n}.xml": orders(100, 100 * n) for n in range(30)} | {"broken.xml": b"<row>", "other.txt": orders(1)}
    (tmp_path / "shops").write_bytes(KINDS[kind](files))
    columns = '{"file": "$file", "id": "@id", "place": "count(preceding-sibling::row)"}'
    rows, tasks = scan(tmp_path / "shops", columns=columns, include="[0-9b]*", skipBroken="true")
    assert rows == [{"file": f"{n // 100}.xml", "id": n, "place": n % 100} for n in range(3000)]
    assert (tasks > 3) == is_divided
    assert len(scan(tmp_path / "shops", member="7.xml")[0]) == 100


def test_a_name_that_is_not_utf_8_opens_its_member():
    data = tar_of({"caf\udce9.xml": b"<a/>"})
    (member,) = xwrt.members(data)
    assert xwrt.open(data, member=member.name).read() == xwrt.open(data, member=b"caf\xe9.xml").read() == b"<a/>"


def test_mistakes(archive, tmp_path):
    for source in [archive, b"<a/>", Pipe(b"<a/>"), tar_of(FILES)[:3000], zip_of(FILES)[:-30]]:
        with pytest.raises(xwrt.ArchiveError):
            list(xwrt.members(source))
    for include in ["[", []]:
        with pytest.raises(xwrt.OptionError):
            xwrt.members(tar_of(FILES), include=include)
    with pytest.raises(xwrt.OptionError):
        xwrt.open(tmp_path / "a", "w", member="a")
