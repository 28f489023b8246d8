"""The GIL, Ctrl-C and the interpreter's exit. Work is held up by a file object, so nothing here is timed."""

import io
import os
import signal
import subprocess
import sys
import threading
import time

import polars
import pyarrow
import pytest

import xwrt


class Stuck(io.BytesIO):
    """Once armed, it presses Ctrl-C in a read that does not return until it is let go."""

    def __init__(self, data):
        super().__init__(data)
        self.is_armed, self.let_go = False, threading.Event()

    def read(self, size=-1):
        if self.is_armed and size:
            self.is_armed = False
            os.kill(os.getpid(), signal.SIGINT)
            assert self.let_go.wait(20)
        return super().read(size)


def surveyed(file):
    table = xwrt.read_table(file, "//row")
    assert table.num_rows
    return table


@pytest.mark.parametrize(
    ("prepare", "work"),
    [
        (xwrt.open, lambda file: file.read()),
        (lambda file: file, lambda file: xwrt.query(file, "count(//row)")),
        (lambda file: xwrt.query(file, "//row"), list),
        (lambda file: xwrt.read_table(file, "//row"), polars.DataFrame),
        (surveyed, xwrt.Table.to_pandas),
        (lambda file: [file], xwrt.Model.train),
    ],
)
def test_ctrl_c_returns_while_the_work_is_stuck(archive, prepare, work):
    file = Stuck(archive)
    prepared = prepare(file)
    file.is_armed = True
    with pytest.raises(KeyboardInterrupt):
        work(prepared)
    file.let_go.set()


def test_ctrl_c_gets_through_an_arrow_stream(archive):
    file = Stuck(archive)
    table = surveyed(file)
    file.is_armed = True
    with pytest.raises(KeyboardInterrupt):
        try:
            pyarrow.table(table)
        finally:
            time.sleep(0.01)
    file.let_go.set()
    assert pyarrow.table(table).num_rows == 8000


def test_other_threads_run_while_bytes_are_packed(xml):
    # With this interval, the other thread runs only if this one gives the GIL up.
    interval, go, has_run = sys.getswitchinterval(), threading.Event(), []
    sys.setswitchinterval(1000)
    try:
        threading.Thread(target=lambda: has_run.append(go.wait())).start()
        go.set()
        xwrt.compress(xml[:200_000], 12)
        assert has_run
    finally:
        sys.setswitchinterval(interval)


def test_python_exits_with_work_under_way(path):
    code = """if True:
        import sys, xwrt
        matches, file = xwrt.query(open(sys.argv[1], "rb"), "//row"), xwrt.open(sys.argv[1])
        stream = xwrt.read_table(open(sys.argv[1], "rb"), "//row").__arrow_c_stream__()
        next(matches), file.read(1)
    """
    done = subprocess.run([sys.executable, "-c", code, path], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")
