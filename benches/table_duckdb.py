"""Times SQL through the DuckDB extension beside a Parquet copy, for table.rs: table_duckdb.py XWRT LINEITEM_XML.

It builds the extension, unless XWRT_DUCKDB names one.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

ROOT = Path(__file__).resolve().parents[1]
COPIES, RUNS = 10, 15
QUERIES = {
    "a group-by over two columns": "select L_SHIPMODE, sum(L_EXTENDEDPRICE)::bigint from {} group by all order by all",
    "a count by two columns": "select L_RETURNFLAG, L_LINESTATUS, count(*) from {} group by all order by all",
}


def built_extension() -> str:
    subprocess.run([ROOT / ".ci/portability", "duckdb"], check=True, stdout=sys.stderr)
    return str(ROOT / "target/dist/xwrt.duckdb_extension")


def processor_ms(db: duckdb.DuckDBPyConnection, query: str) -> float:
    """Of all threads, from the text of the query to its last row."""
    started = time.process_time()
    db.execute(query).fetchall()
    return (time.process_time() - started) * 1e3


def main(xwrt: str, lineitem: str) -> None:
    db = duckdb.connect(config={"allow_unsigned_extensions": True, "threads": 1})
    db.load_extension(os.environ.get("XWRT_DUCKDB") or built_extension())
    xml = Path(lineitem).read_bytes()
    start, end = xml.index(b"<T>"), xml.rindex(b"</table>")
    with tempfile.TemporaryDirectory() as folder:
        archive, parquet = Path(folder, "lineitem.xwrt"), Path(folder, "lineitem.parquet")
        subprocess.run(
            [xwrt, "-l6", "-o", archive], input=xml[:start] + xml[start:end] * COPIES + xml[end:], check=True
        )
        ours, theirs = f"read_xwrt('{archive}', '//T')", f"read_parquet('{parquet}')"
        db.execute(f"copy (from {ours}) to '{parquet}'")
        sizes = " and ".join(f"{path.stat().st_size / 1e6:.1f} MB" for path in (archive, parquet))
        print(f"{COPIES} copies of lineitem's rows in DuckDB {duckdb.__version__}, one thread, binding included")
        print(f"A level 6 archive and DuckDB's own Parquet copy, {sizes}; the least processor time in ms")
        for label, query in QUERIES.items():
            pair = [query.format(ours), query.format(theirs)]
            assert db.execute(pair[0]).fetchall() == db.execute(pair[1]).fetchall()
            runs = [[processor_ms(db, one) for one in pair] for _ in range(RUNS)]
            archive_ms, parquet_ms = map(min, zip(*runs, strict=True))
            print(f"{archive_ms:8.1f} {parquet_ms:8.1f} {archive_ms / parquet_ms:5.2f}x  {label}")


if __name__ == "__main__":
    main(*sys.argv[1:])
