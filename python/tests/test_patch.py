"""Patches: a version stored against an earlier one."""

import gzip
import io
import random

import pytest
from conftest import Pipe
from test_spark_plan import scan

import xwrt


def version(day: int) -> bytes:
    """Rows that do not compress, and one more each day."""
    chance = random.Random(1)
    rows = (f'<row id="{n}"><key>{chance.getrandbits(128):x}</key></row>\n' for n in range(2000 + day))
    return f"<feed>\n{''.join(rows)}</feed>\n".encode()


MONDAY, TUESDAY, WEDNESDAY = map(version, range(3))


@pytest.fixture(scope="module")
def patch():
    return xwrt.compress(TUESDAY, patch_from=MONDAY)


def test_a_base_is_known_by_its_content(patch, tmp_path):
    assert len(patch) < len(xwrt.compress(TUESDAY)) / 50
    (tmp_path / "base").write_bytes(xwrt.compress(MONDAY, 1))
    for base in [MONDAY, [MONDAY], gzip.compress(MONDAY), tmp_path / "base", io.BytesIO(MONDAY), Pipe(MONDAY)]:
        assert xwrt.decompress(patch, patch_from=base) == TUESDAY
    assert xwrt.decompress(xwrt.compress(b"<a/>"), patch_from=MONDAY) == b"<a/>"


def test_every_reader_takes_a_base(patch):
    with xwrt.open(patch, patch_from=MONDAY) as file:
        assert file.read() == TUESDAY
        assert (file.seek(-8, io.SEEK_END), file.read()) == (len(TUESDAY) - 8, b"</feed>\n")
    assert xwrt.query(patch, "count(//row)", patch_from=MONDAY) == 2001
    assert xwrt.read_table(patch, "//row", patch_from=MONDAY).to_arrow() == xwrt.read_table(TUESDAY, "//row").to_arrow()


def test_a_chain(patch):
    later = xwrt.compress(WEDNESDAY, patch_from=[MONDAY, patch])
    assert xwrt.decompress(later, patch_from=[MONDAY, patch]) == xwrt.decompress(later, patch_from=TUESDAY) == WEDNESDAY
    with pytest.raises(xwrt.PatchError):
        xwrt.decompress(later, patch_from=patch)


def test_it_is_the_commands_patch(tmp_path, command):
    base, new = tmp_path / "monday.xml", tmp_path / "tuesday.xwrt"
    base.write_bytes(MONDAY)
    with xwrt.open(new, "w", patch_from=base, block_size=16 << 10) as file:
        file.write(TUESDAY)
    assert command("-dc", "--patch-from", base, new) == TUESDAY
    rows, tasks = scan(new, patchFrom=str(base))
    assert (len(rows), tasks > 1) == (2001, True)
    with pytest.raises(xwrt.PatchError, match=r"monday\.xml.*patch_from") as caught:
        xwrt.open(new).read()
    assert str(tmp_path) not in str(caught.value)


@pytest.mark.parametrize(
    "base", [None, MONDAY.replace(b"<feed>", b"<feed\n>")[:-1], xwrt.compress(MONDAY)[:-99]], ids=range(3)
)
def test_a_missing_or_wrong_base(patch, base):
    for read in [
        lambda: xwrt.decompress(patch, patch_from=base),
        lambda: xwrt.query(patch, "count(//key[. = 1])", patch_from=base),
        lambda: xwrt.read_table(patch, "//row", patch_from=base).to_arrow(),
    ]:
        with pytest.raises(xwrt.PatchError, match="base"):
            read()


def test_a_base_is_never_written_over(tmp_path):
    base = tmp_path / "base"
    base.write_bytes(MONDAY)
    with pytest.raises(FileNotFoundError):
        xwrt.open(base, "w", patch_from=tmp_path / "none")
    with base.open("rb") as file:
        for same in [str(base), [MONDAY, base], file]:
            with pytest.raises(xwrt.OptionError, match="base"):
                xwrt.open(base, "w", patch_from=same)
    assert base.read_bytes() == MONDAY
