"""Which files a path stands for, and what their folders add. `test_spark.py` compares with Spark's own reader."""

import datetime

import pytest
from test_spark_plan import scan

import xwrt

NAMES = [
    *("f/a.xml", "f/b.xml", "f/t.xml", "f/\xe9.xml", "f/_SUCCESS", "f/.a.crc", "f/c.xml._COPYING_", "f/sub/d.txt"),
    *("g h/a.xml", "g%20i/a.xml", "[x]/a.xml"),
    *("p/y=1/k=a%3Ab/a.xml", "p/y=02/k=__HIVE_DEFAULT_PARTITION__/a.xml", "p/y=1/_temporary/a.xml"),
]


@pytest.fixture
def folder(tmp_path):
    for name in NAMES:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"<row name='{name}'/>", encoding="utf-8")
    return tmp_path


def rows(location, **options):
    return scan(location, partitionBytes="9999", **options)[0]


@pytest.mark.parametrize("prefix", ["", "file:", "file://"])
@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("f", "f/a.xml f/b.xml f/t.xml f/\xe9.xml"),
        ("f/?.xml", "f/a.xml f/b.xml f/t.xml f/\xe9.xml"),
        ("f/[^t].xml", "f/a.xml f/b.xml f/\xe9.xml"),
        ("f/[!a-b\xe9].xml", "f/t.xml"),
        ("f/{a,b}.xml", "f/a.xml f/b.xml"),
        ("f/{a,{t,a}}{,x}.xml", "f/a.xml f/t.xml"),
        ("{f/sub/d.txt,f/a.xml}", "f/a.xml f/sub/d.txt"),
        ("f/s*/", "f/sub/d.txt"),
        ("**/d.txt", ""),
        ("g h/?.xml", "g h/a.xml"),
        ("g%20i/a.xml", "g%20i/a.xml"),
        ("[x]/a.xml", "[x]/a.xml"),
        ("\\[x\\]/*", "[x]/a.xml"),
    ],
)
def test_patterns(folder, prefix, pattern, names):
    if names:
        assert " ".join(row["@name"] for row in rows(f"{prefix}{folder}/{pattern}")) == names
    else:
        with pytest.raises(FileNotFoundError):
            rows(f"{prefix}{folder}/{pattern}")


def test_an_escaped_uri(folder):
    assert rows((folder / "g h").as_uri()) == [{"@name": "g h/a.xml"}]


def test_a_bad_pattern_is_named(folder):
    with pytest.raises(xwrt.OptionError, match=r"\{a,b"):
        rows(folder / "f/{a,b")


def test_partition_folders_are_columns(folder):
    assert [(row["y"], row["k"]) for row in rows(folder / "p")] == [(2, None), (1, "a:b")]
    assert list(rows(folder / "p/y=1")[0]) == ["@name", "k"]
    assert rows(folder / "p/y=1", basePath=str(folder / "p"))[0]["y"] == 1
    with pytest.raises(xwrt.OptionError, match="basePath"):
        rows(folder / "f", basePath=str(folder / "p"))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["1", "2.5"], 1.0),
        (["2024-01-02"], datetime.date(2024, 1, 2)),
        (["2024-01-02 03%3A00%3A00"], datetime.datetime(2024, 1, 2, 1, tzinfo=datetime.timezone.utc)),
        (["1", "x"], "1"),
    ],
)
def test_the_types_of_partitions(tmp_path, values, expected):
    for value in values:
        (tmp_path / f"v={value}").mkdir()
        (tmp_path / f"v={value}/a.xml").write_text("<row>1</row>")
    found = rows(tmp_path, timeZone="+02:00")[0]["v"]
    assert (found, type(found)) == (expected, type(expected))


def test_recursion_and_a_filter_on_names(folder):
    assert rows(folder, recursiveFileLookup="true", pathGlobFilter="*.txt") == [{"@name": "f/sub/d.txt"}]
    assert list(rows(folder / "p", recursiveFileLookup="true")[0]) == ["@name"]
