"""Reads the files that readers.rs has had the command write, in the current folder."""

import datetime as dt
import json

import duckdb
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

FIRST = {
    "@id": 2**53 + 1,
    "@ok": True,
    "@day": dt.date(2024, 2, 29),
    "@at": dt.datetime(2024, 1, 1, 10, 0, 0, 500000, dt.UTC),
    "zip": "02134",
    "km": 30.272701,
    "note": 'a,"b"\nż',
    "t": ["", ""],
    "t/@k": ["a", "b"],
    "t/@v": [1, None],
}
SECOND = dict.fromkeys(FIRST) | {"@id": 2, "note": "", "t": [], "t/@k": [], "t/@v": []}
ROWS = [FIRST, SECOND] * 3000

for table in [
    pa.ipc.open_stream("d.arrows").read_all(),
    pa.ipc.open_file("d.feather").read_all(),
    pyarrow.parquet.read_table("d.parquet"),
    pa.table(duckdb.sql("from 'd.parquet'")),
]:
    table.validate(full=True)
    assert table.to_pylist() == ROWS, table.slice(0, 2)

for name, delimiter in [("d.csv", ","), ("d.tsv", "\t"), ("d.csv.gz", ",")]:
    parse = pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True)
    convert = pyarrow.csv.ConvertOptions(strings_can_be_null=True, quoted_strings_can_be_null=False)
    by_duckdb = duckdb.sql(f"from read_csv('{name}', allow_quoted_nulls = false)")
    for table in [
        pyarrow.csv.read_csv(name, None, parse, convert),
        pa.table(by_duckdb),
    ]:
        found = [(row["id"], row["day"], row["note"], json.loads(row["t/@v"])) for row in table.to_pylist()]
        assert found == [(row["@id"], row["@day"], row["note"], row["t/@v"]) for row in ROWS], found[:2]

for name in ["d.jsonl", "d.jsonl.zst"]:
    lines = duckdb.sql(f"""select "@id", zip, km, note, "t/@v" from '{name}'""").fetchall()
    assert lines == [(row["@id"], row["zip"], row["km"], row["note"], row["t/@v"]) for row in ROWS], lines[:2]

for table in [pyarrow.parquet.read_table("nested.parquet"), pa.table(duckdb.sql("from 'nested.parquet'"))]:
    assert table["t"].to_pylist() == [[{"@k": "a", "@v": 1}, {"@k": "b", "@v": None}], []] * 3000, table.slice(0, 2)
