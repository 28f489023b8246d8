"""Packing, unpacking and models."""

import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import orders

import xwrt


@pytest.mark.parametrize("level", [0, 1, 6, 9])
@pytest.mark.parametrize("data", [b"", b"<a/>", random.Random(1).randbytes(70_000), orders(4000)], ids=len)
def test_any_bytes_come_back(data, level):
    assert xwrt.decompress(xwrt.compress(data, level)) == data


def test_buffers_are_taken():
    assert xwrt.decompress(bytearray(xwrt.compress(memoryview(b"-<a/>")[1:]))) == b"<a/>"
    with pytest.raises(TypeError):
        xwrt.compress("<a/>")


def test_the_archive_is_the_commands(xml, tmp_path, command):
    (tmp_path / "a.xml").write_bytes(xml)
    assert xwrt.compress(xml) == command("-c", tmp_path / "a.xml")


@pytest.mark.parametrize(
    ("spoil", "error"),
    [
        (lambda archive: archive[:-9], xwrt.CutShortError),
        (lambda archive: archive[:500] + bytes([archive[500] ^ 1]) + archive[501:], xwrt.ArchiveError),
        (lambda archive: archive + b"some junk", xwrt.ArchiveError),
        (lambda _: b"<plain>text</plain>", xwrt.ArchiveError),
    ],
)
def test_damage_is_an_error(archive, spoil, error):
    with pytest.raises(error) as caught:
        xwrt.decompress(spoil(archive))
    assert type(caught.value) is error
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize("options", [{"level": 15}, {"level": -1}, {"block_size": 5}, {"threads": -2}])
def test_bad_options_are_named(options):
    with pytest.raises(xwrt.OptionError, match=next(iter(options))[:5]):
        xwrt.compress(b"<a/>", **options)


def test_limits(xml, archive):
    assert xwrt.decompress(archive, output_limit=len(xml)) == xml
    for limits in [{"output_limit": len(xml) - 1}, {"output_limit": 10}, {"memory_limit": 1000}]:
        with pytest.raises(xwrt.LimitError):
            xwrt.decompress(archive, **limits)


@pytest.fixture(scope="module")
def model():
    return xwrt.Model.train(orders(3, start) for start in range(0, 300, 3))


def test_threads_share_a_model(model):
    documents = [orders(3, start) for start in range(500, 600)]
    with ThreadPoolExecutor(4) as pool:
        archives = list(pool.map(lambda one: xwrt.compress(one, model=model), documents))
        assert list(pool.map(lambda one: xwrt.decompress(one, model=[model]), archives)) == documents
    assert sum(map(len, archives)) < sum(len(xwrt.compress(one)) for one in documents) / 2
    assert xwrt.query(archives[0], "count(//row)", model=model) == 3
    assert xwrt.read_table(archives[0], "//row", model=model).num_rows == 3
    assert xwrt.open(archives[0], model=model).read() == documents[0]
    with pytest.raises(xwrt.ModelError, match=model.id):
        xwrt.decompress(archives[0])


def test_a_model_is_saved_and_loaded(model, tmp_path):
    (tmp_path / "m").write_bytes(bytes(model))
    assert xwrt.Model(tmp_path / "m").id == pickle.loads(pickle.dumps(model)).id == model.id
    for make in [lambda: xwrt.Model(bytes(model)[:-1]), lambda: xwrt.Model(b"<a/>"), lambda: xwrt.Model.train([])]:
        with pytest.raises(xwrt.ModelError):
            make()


def test_training_takes_folders(model, tmp_path):
    for start in range(0, 300, 3):
        (tmp_path / f"{start}.xml").write_bytes(orders(3, start))
    assert xwrt.Model.train([tmp_path]).id == model.id


def test_nothing_else_is_imported():
    code = "import sys, xwrt; xwrt.read_table(b'<a b=\"1\"/>', '/a').types; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout.split()
    assert "xwrt._native" in modules
    assert not {"pyarrow", "pandas", "pyspark"} & set(modules)
