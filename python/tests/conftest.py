import os
import subprocess
import sys
from pathlib import Path

import pytest

import xwrt

ROOT = Path(__file__).resolve().parents[2]


def orders(count: int, start: int = 0) -> bytes:
    rows = (
        f'<row id="{n}" day="{2000 + n // 400}-03-{n % 28 + 1:02}"><price>{n * 37 % 1000}.5</price>'
        f"<note>caf\xe9 &amp; {n % 7}</note>{f'<stock>{n}</stock>' if n % 3 else ''}{'<tag>a</tag>' * (n % 3)}</row>\n"
        for n in range(start, start + count)
    )
    return f"<shop>\n{''.join(rows)}</shop>\n".encode()


@pytest.fixture(scope="session")
def xml() -> bytes:
    return orders(8000)


@pytest.fixture(scope="session")
def archive(xml) -> bytes:
    return xwrt.compress(xml, 3, block_size=64 << 10)


@pytest.fixture
def path(tmp_path, archive) -> Path:
    (tmp_path / "shop.xml.xwrt").write_bytes(archive)
    return tmp_path / "shop.xml.xwrt"


class Pipe:
    """It cannot seek, and gives less than it is asked for."""

    def __init__(self, data: bytes):
        self.data, self.at = data, 0

    def read(self, size: int = -1) -> bytes:
        chunk = self.data[self.at : self.at + min(size, 1001)]
        self.at += len(chunk)
        return chunk


@pytest.fixture(scope="session")
def command():
    """Runs the xwrt command, and returns its output."""
    program = os.environ.get("XWRT", ROOT / "target/debug/xwrt")
    return lambda *args: subprocess.run([program, *map(str, args)], check=True, stdout=subprocess.PIPE).stdout


def start_spark(master: str, folder: Path):
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="127.0.0.1")
    settings = {
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.warehouse.dir": str(folder),
        "spark.executor.memory": "512m",
        # These jobs are too short to repay the second compiler.
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1",
    }
    spark = SparkSession.builder.master(master).config(map=settings).getOrCreate()
    xwrt.spark.register(spark)
    return spark


@pytest.fixture(scope="session", autouse=True)
def _child_processes_find_the_package():
    import pyspark

    os.environ.update(
        PYTHONPATH=str(Path(xwrt.__file__).parents[1]),
        PYSPARK_PYTHON=sys.executable,
        SPARK_HOME=str(Path(pyspark.__file__).parent),
        SPARK_SCALA_VERSION="2.13",
    )
