"""Tar and zip files as the documents that they hold."""

import gzip
import io
import tarfile
import zipfile

import pytest
from conftest import Pipe, orders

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
