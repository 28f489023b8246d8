"""Table.lazy(), in Polars and through it in DuckDB."""

import datetime
import random

import duckdb
import polars
import pytest
from polars import col
from polars.testing import assert_frame_equal

import xwrt

ROWS = 3000
START = datetime.datetime(1969, 12, 25)


def row(n: int, chance: random.Random) -> str:
    """Values that rise, so that blocks can be skipped; some are missing, and some empty."""
    time = START + datetime.timedelta(hours=n, microseconds=chance.randrange(10**6))
    values = {
        "n": n - 100,
        "f": f"{n / 8 - 20 + chance.random():.3f}",
        "day": time.date(),
        "time": time.isoformat(timespec="microseconds"),
        "utc": f"{time.isoformat(timespec='microseconds')}123+02:00",
        "text": f"t{n // 500}",
        "noise": f"{chance.getrandbits(200):x}",
    }
    kept = {name: "" if chance.random() < 0.03 else value for name, value in values.items() if chance.random() < 0.9}
    return f"<row id='{n}'>{''.join(f'<{name}>{value}</{name}>' for name, value in kept.items())}</row>"


@pytest.fixture(scope="module")
def packed():
    chance = random.Random(1)
    return xwrt.compress(f"<all>{''.join(row(n, chance) for n in range(ROWS))}</all>".encode(), 3, block_size=64 << 10)


@pytest.fixture(scope="module")
def table(packed):
    return xwrt.read_table(packed, "//row")


@pytest.fixture(scope="module")
def eager(table):
    return polars.DataFrame(table)


def condition(chance: random.Random, eager: polars.DataFrame, depth: int) -> tuple[polars.Expr, str]:
    """The same for Polars and in SQL."""
    if depth and chance.random() < 0.7:
        (one, one_sql), (other, other_sql) = (condition(chance, eager, depth - 1) for _ in range(2))
        return chance.choice(
            [
                (one & other, f"({one_sql} and {other_sql})"),
                (one | other, f"({one_sql} or {other_sql})"),
                (one & ~other, f"({one_sql} and not {other_sql})"),
            ]
        )
    name = chance.choice(["@id", "n", "f", "day", "time", "utc", "text"])
    low, high = sorted(chance.choices(eager[name].drop_nulls(), k=2))
    column, quoted = col(name), f'"{name}"'
    choices = [
        (column == low, f"{quoted} = '{low}'"),
        (column != low, f"{quoted} <> '{low}'"),
        (column < low, f"{quoted} < '{low}'"),
        (column <= high, f"{quoted} <= '{high}'"),
        (polars.lit(low) < column, f"'{low}' < {quoted}"),
        (column >= high, f"{quoted} >= '{high}'"),
        (column.is_between(polars.lit(low), polars.lit(high)), f"{quoted} between '{low}' and '{high}'"),
        (column.is_null(), f"{quoted} is null"),
        (column.eq_missing(None), f"{quoted} is not distinct from null"),
    ]
    if name != "utc":
        choices.append((column.is_in([low, high]), f"{quoted} in ('{low}', '{high}')"))
        choices.append((column.is_in([low, None], nulls_equal=True), f"({quoted} = '{low}' or {quoted} is null)"))
    if name == "n":
        choices.append((column > low + 0.5, f"n > {low + 0.5}"))
    if name == "day":
        noon = datetime.datetime.combine(low, datetime.time(12))
        choices += [(column < noon, f"day < timestamp '{noon}'"), (column > noon, f"day > timestamp '{noon}'")]
    return chance.choice(choices)


def test_random_predicates_give_the_eager_result(table, eager):
    chance, lazy = random.Random(2), table.lazy()
    for _ in range(100):
        (predicate, sql), columns = condition(chance, eager, 2), chance.sample(eager.columns, 2)
        assert_frame_equal(lazy.filter(predicate).select(columns).collect(), eager.filter(predicate).select(columns))
        found = duckdb.sql(f'select "@id" from lazy where {sql} order by 1').fetchall()
        assert found == duckdb.sql(f'select "@id" from eager where {sql} order by 1').fetchall(), sql


@pytest.mark.parametrize(
    "work",
    [
        lambda frame: frame,
        lambda frame: frame.select(polars.len()),
        lambda frame: frame.select(polars.lit(1)),
        lambda frame: frame.head(5),
        lambda frame: frame.head(0),
        lambda frame: frame.head(2000).filter(col("n") > 1500),
        lambda frame: frame.filter(col("n") > 1500).head(3),
        lambda frame: frame.filter(col("n") > 10**9).select("f"),
        lambda frame: frame.filter(col("n") > col("n").mean()),
        lambda frame: frame.filter(col("f") < float("nan")),
        lambda frame: frame.filter(col("f") < 1e300, col("n") > -1e-300),
        lambda frame: frame.join(frame, left_on="n", right_on="@id").sort("@id"),
    ],
)
@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_other_plans(table, eager, work, engine):
    assert_frame_equal(work(table.lazy()).collect(engine=engine), work(eager))


def test_a_limit_comes_before_the_engines_filter(packed, eager):
    lazy = xwrt.read_table(packed, "//row", limit=1000).lazy()
    assert lazy.filter(col("@id") >= 900).collect()["@id"].to_list() == list(range(900, 1000))
    assert len(lazy.head(2000).collect()) == 1000


def test_lists_and_structs():
    table = xwrt.read_table(b"<a><r><t k='1'>x</t><t k='2'/><n>1</n></r><r><n>2</n></r></a>", "//r", nested=True)
    assert_frame_equal(table.lazy().filter(col("n") < 2).select("t").collect(), polars.DataFrame(table)[:1, ["t"]])


def test_an_error_reaches_the_engines_caller(tmp_path, packed):
    (tmp_path / "a").write_bytes(packed)
    lazy = xwrt.read_table(tmp_path / "a", "//row").lazy()
    assert "noise" in lazy.collect_schema()
    (tmp_path / "a").write_bytes(packed[:-999])
    with pytest.raises(Exception, match="cut short"):
        lazy.collect()
