"""xwrt.open."""

import io
import os
import random

import pytest
from conftest import Pipe
from lxml import etree

import xwrt


def test_written_in_pieces_it_is_the_same_archive(xml, archive, tmp_path):
    with xwrt.open(tmp_path / "a", "wb", level=3, block_size=64 << 10) as file:
        file.writelines(xml.splitlines(keepends=True))
        assert file.tell() == len(xml)
    assert (tmp_path / "a").read_bytes() == archive


def test_reading(xml, archive, path):
    for source in [path, str(path), archive, io.BytesIO(archive), Pipe(archive)]:
        with xwrt.open(source) as file:
            assert file.readline() + file.read(10) + file.read() == xml
            assert file.read() == b""
    with xwrt.open(path) as file:
        assert len(etree.parse(file).getroot()) == 8000
    with pytest.raises(ValueError, match="closed"):
        file.read()


def test_bytes_name_a_file_as_in_lzma(tmp_path):
    for name in [b"plain.xwrt", b"\xf8l.xwrt"]:
        path = os.path.join(bytes(tmp_path), name)
        with xwrt.open(path, "w") as file:
            file.write(b"<a/>")
            assert os.path.samestat(os.fstat(file.fileno()), os.stat(path))
        with xwrt.open(path, "rt") as file:
            assert (file.read(), file.name) == ("<a/>", path)
            assert os.path.samestat(os.fstat(file.fileno()), os.stat(path))
    with pytest.raises(FileNotFoundError):
        xwrt.open(b"missing.xwrt")
    with pytest.raises(io.UnsupportedOperation):
        xwrt.open(xwrt.compress(b"<a/>")).fileno()


def test_text_and_append(tmp_path):
    for mode, text in [("xt", "caf\xe9\n"), ("at", "th\xe9\n")]:
        with xwrt.open(tmp_path / "a", mode, encoding="latin-1") as file:
            file.write(text)
    with xwrt.open(tmp_path / "a", "rt", encoding="latin-1") as file:
        assert list(file) == ["caf\xe9\n", "th\xe9\n"]
    with pytest.raises(FileExistsError):
        xwrt.open(tmp_path / "a", "x")


def test_seeking_is_as_in_the_original(xml, path):
    chance, plain = random.Random(2), io.BytesIO(xml)
    with xwrt.open(path) as file:
        for _ in range(200):
            to = chance.choice([0, plain.tell(), len(xml) + 5, chance.randrange(len(xml))])
            whence = chance.randrange(3)
            offset, size = to - [0, plain.tell(), len(xml)][whence], chance.choice([1, 999, 300_000])
            assert file.seek(offset, whence) == plain.seek(offset, whence)
            assert file.read(size) == plain.read(size)
            assert file.tell() == plain.tell()


def test_a_pipe_cannot_seek(archive):
    with xwrt.open(Pipe(archive)) as file, pytest.raises(io.UnsupportedOperation):
        file.seek(5)


def test_a_file_object_is_used_from_its_position_and_left_open():
    outer = io.BytesIO()
    outer.write(b"head")
    with xwrt.open(outer, "w") as file:
        file.write(b"<a/>")
    outer.seek(4)
    with xwrt.open(outer) as file:
        assert file.seek(-2, io.SEEK_END) == 2
        assert file.read() == b"/>"
    assert not outer.closed


def test_damage_never_passes_for_the_end(archive):
    with xwrt.open(archive[: len(archive) // 2]) as file:
        with pytest.raises(EOFError):
            file.read()
        with pytest.raises(xwrt.Error):
            file.read()


def test_a_failed_write_leaves_no_whole_archive(xml):
    class Flaky(io.BytesIO):
        calls = 0

        def write(self, data):
            self.calls += 1
            if self.calls == 2:
                raise ConnectionError("gone")
            return super().write(data)

    target = Flaky()
    with pytest.raises(ConnectionError), xwrt.open(target, "w", level=1, block_size=4096) as file:
        file.writelines(xml.splitlines(keepends=True))
    with pytest.raises(xwrt.CutShortError):
        xwrt.decompress(target.getvalue())


@pytest.mark.parametrize(
    ("mode", "options"),
    [("rw", {}), ("w", {"level": 99}), ("w", {"encoding": "ascii"}), ("wt", {"encoding": "?"}), ("r", {"level": 1})],
)
def test_bad_arguments_spoil_no_file(path, archive, mode, options):
    with pytest.raises((xwrt.OptionError, LookupError)):
        xwrt.open(path, mode, **options)
    assert path.read_bytes() == archive
