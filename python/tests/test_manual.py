"""The examples of the manual and the package's description work in the order shown."""

import re
import shutil

import pytest
from conftest import ROOT, start_spark


@pytest.fixture
def cluster(tmp_path):
    session = start_spark("local-cluster[2, 1, 512]", tmp_path / "warehouse")
    yield session
    session.stop()


def run(page, names):
    for example in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        exec(compile(example, str(page), "exec"), names)


def test_the_description():
    names = {}
    run(ROOT / "python/PACKAGE.md", names)
    assert names["archive"]


def test_the_manual_on_a_cluster(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "wratislavia/sample.xml", "data.xml")
    names = {"spark": cluster}
    run(ROOT / "docs/python.md", names)
    assert not cluster.sparkContext._jsc.sc().isLocal()
    assert names["days"].rdd.getNumPartitions() > 1
    assert names["days"].toArrow().to_pylist() == names["weather"].to_arrow().to_pylist()
