"""What XML's rules say of a document holds on every route: plain and packed, in queries, tables and Spark's tasks."""

import pytest
from test_spark_plan import scan

import xwrt

pytestmark = pytest.mark.filterwarnings("ignore:xwrt.*one task")

FILLER = "<pad>some text</pad>" * 300


@pytest.fixture(params=[bytes, lambda xml: xwrt.compress(xml, 3, block_size=1024)], ids=["plain", "packed"])
def saved(request, tmp_path):
    def save(xml: bytes):
        (tmp_path / "a").write_bytes(request.param(xml))
        return tmp_path / "a"

    return save


def values(path, rows, column, **options):
    table = xwrt.read_table(path, rows, **options)
    found = table.to_arrow()[column].to_pylist()
    assert table.lazy().select(column).collect()[column].to_list() == found
    assert [
        row[column] for row in scan(path, rows, **{name: str(value) for name, value in options.items()})[0]
    ] == found
    return found


@pytest.mark.parametrize("is_external", [False, True])
def test_attributes_have_their_defaults(saved, tmp_path, is_external):
    declaration, options = '<!ATTLIST g lang CDATA "eng">', {}
    if is_external:
        (tmp_path / "a.dtd").write_text(declaration)
        declaration, options = "", {"dtd": tmp_path / "a.dtd"}
    path = saved(f'<!DOCTYPE d [{declaration}]><d><g lang="ger">Katze</g>{FILLER}<g>cat</g></d>'.encode())
    assert xwrt.query(path, 'count(//g[@lang="eng"])', **options) == 1
    assert [match.xml for match in xwrt.query(path, "//g/@lang", **options)] == ['lang="ger"', 'lang="eng"']
    assert values(path, "//g", "@lang", **options) == ["ger", "eng"]


def test_a_byte_order_mark_wins_over_the_declaration(saved):
    path = saved(f'\ufeff<?xml version="1.0" encoding="ISO-8859-1"?><d>{FILLER}<g>\xe9</g></d>'.encode())
    with pytest.warns(xwrt.DocumentWarning, match="mark"):
        assert xwrt.query(path, "string(//g)") == "\xe9"
    with pytest.warns(xwrt.DocumentWarning, match="mark"):
        assert values(path, "//g", ".") == ["\xe9"]


def test_nil_is_null(saved):
    names = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:xsi="urn:other"'
    rows = "".join(f"<r>{b}</r>{FILLER}" for b in ["<b>x</b>", '<b i:nil="true"/>', '<b xsi:nil="true"/>', "<b/>"])
    assert values(saved(f"<d {names}>{rows}</d>".encode()), "//r", "b") == ["x", None, "", ""]


def test_a_lone_minus_is_no_number(saved):
    assert xwrt.query(saved(b"<d><v>-</v><v>1</v></d>"), "count(//v[. < 5])") == 1


def test_a_bad_byte_is_found(saved):
    with pytest.raises(xwrt.DocumentError, match="byte 7"):
        xwrt.read_table(saved(b"<d><g>a\xff</g></d>"), "//g").to_arrow()
