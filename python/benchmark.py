"""Times the Python package beside its peers: benchmark.py XWRT LINEITEM_XML [table] [open] [block] [spark]."""

import functools
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pyarrow
from xml2arrow import XmlToArrowParser

import xwrt

LARGE = 300_000_000


def best(label: str, work: Callable[[], object], runs: int) -> float:
    """The least wall time. The processor time is that run's, in this process and in children that have ended."""
    times = []
    for _ in range(runs):
        wall, cpu = time.perf_counter(), processor_time()
        work()
        times.append((time.perf_counter() - wall, processor_time() - cpu))
    wall, cpu = min(times)
    print(f"{wall * 1e3:10.1f} ms {cpu * 1e3:10.1f} ms CPU  {label}", flush=True)
    return wall


def processor_time() -> float:
    return time.process_time() + os.times().children_user + os.times().children_system


class Bench:
    def __init__(self, command: str, xml: Path, folder: Path) -> None:
        self.command, self.xml, self.folder = command, xml, folder
        self.archive = folder / "lineitem.xwrt"
        self.archive.write_bytes(xwrt.compress(xml.read_bytes()))

    @functools.cached_property
    def large(self) -> tuple[Path, Path]:
        """The rows over and over in one root, plain and packed. No block is long enough to gain much by that."""
        text, plain, packed = self.xml.read_bytes(), self.folder / "large.xml", self.folder / "large.xwrt"
        rows = text[text.index(b"<T>") : text.rindex(b"</T>") + 4]
        with plain.open("wb") as file:
            file.writelines([b"<table>", *[rows] * -(-LARGE // len(rows)), b"</table>"])
        subprocess.run([self.command, plain, "-o", packed], check=True)
        return plain, packed

    def table(self) -> None:
        def read() -> pyarrow.Table:
            return pyarrow.table(xwrt.read_table(self.archive, "//T", threads=1))

        # xml2arrow needs a schema, and has no type for dates.
        types = {"int64": "Int64", "double": "Float64"}
        fields = ", ".join(
            f"{{name: {one.name}, xml_path: /table/T/{one.name}, data_type: {types.get(str(one.type), 'Utf8')}}}"
            for one in read().schema
        )
        config = self.folder / "lineitem.yaml"
        config.write_text(f"tables: [{{name: rows, xml_path: /table, levels: [], fields: [{fields}]}}]")
        parser = XmlToArrowParser(config)
        assert parser.parse(self.xml)["rows"].num_rows == read().num_rows
        ratio = best("xml2arrow", lambda: parser.parse(self.xml), 7) / best("read_table, one thread", read, 7)
        print(f"read_table is {ratio:.1f} times as fast; the target is 5")

    def open(self) -> None:
        def read() -> None:
            with xwrt.open(self.archive) as file:
                file.read()

        def unpack(output: object) -> None:
            subprocess.run([self.command, "-dc", self.archive], stdout=output, check=True)

        def to_file() -> None:
            with tempfile.TemporaryFile(dir=self.folder) as file:
                unpack(file)

        best("the command, output discarded", lambda: unpack(subprocess.DEVNULL), 15)
        ratio = best("xwrt.open().read()", read, 15) / best("the command, to a file", to_file, 15)
        print(f"read() takes {ratio:.2f} of the command's time to a file; the target is 1.10")

    def block(self) -> None:
        """What one core pays for one block, from which the cost of a larger dump follows."""
        text = self.xml.read_bytes()
        print(f"one block: {len(text)} bytes, packed {self.archive.stat().st_size}")
        best("pack", lambda: xwrt.compress(text, threads=1), 3)
        best("find the schema", lambda: xwrt.read_table(self.archive, "//T", threads=1).num_rows, 5)
        for label, columns in [("all columns", None), ("two columns", ["L_SHIPMODE", "L_QUANTITY"])]:
            table = xwrt.read_table(self.archive, "//T", columns, threads=1)
            assert table.num_rows
            best(f"read {label}", table.to_arrow, 5)

    def spark(self) -> None:
        from pyspark.sql import SparkSession

        os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
        settings = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false"}
        spark = SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()
        xwrt.spark.register(spark)
        (plain, packed), answers = self.large, []

        def group(source: str, path: Path, **options: str) -> None:
            frame = spark.read.format(source).options(**options).load(str(path))
            answers.append(sorted(frame.groupBy("L_SHIPMODE").sum("L_QUANTITY").collect()))

        print(f"{plain.stat().st_size} bytes on {spark.sparkContext.defaultParallelism} cores", flush=True)
        best("xwrt, first job of the session", lambda: group("xwrt", packed, rows="//T"), 1)
        ours = best("xwrt", lambda: group("xwrt", packed, rows="//T"), 2)
        best("xwrt, two columns", lambda: group("xwrt", packed, rows="//T", columns="L_SHIPMODE,L_QUANTITY"), 2)
        target = self.folder / "cluster.xwrt"
        best("xwrt.spark.pack", lambda: xwrt.spark.pack(spark, plain, target), 1)
        print(f"its archive is {target.stat().st_size / packed.stat().st_size:.4f} of the command's", flush=True)
        theirs = best("Spark's XML reader", lambda: group("xml", plain, rowTag="T"), 1)
        assert all(answer == answers[0] for answer in answers)
        print(f"the group-by is {theirs / ours:.1f} times as fast; the target is 10")
        spark.stop()


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(sys.argv[1], Path(sys.argv[2]), Path(scratch))
        for name in sys.argv[3:] or ["table", "open", "block", "spark"]:
            getattr(bench, name)()
