"""Writes order.txt: the functions that packing and unpacking run, for the linker to place side by side.

    python3 link/update_order.py target/release/xwrt FILE...

The system maps an executable 64 KiB at a time, as it is first run. Spread over the whole command, these functions
would take some ninety such steps, which cost a tenth of the time on a file of a few megabytes.

Give it files of several kinds, of about a megabyte each. It needs valgrind and nm.
An outdated list costs only speed.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

LEVELS = (1, 3, 6)
# A function that fewer runs need would only push the others apart.
MIN_RUNS = 3
# So would a generic function with this many instances, since its pattern matches them all. Those go last.
MANY_INSTANCES = 10


def pattern(symbol: str) -> str:
    """A symbol, with wildcards for the hashes that change from one build to the next."""
    symbol = re.sub(r"17h[0-9a-f]{16}E.*", "17h*", symbol)
    return re.sub(r"Cs[0-9A-Za-z]{8,11}_", "Cs*_", symbol) if symbol.startswith("_R") else symbol


def functions_run(command: list[str], output: Path) -> set[str]:
    """The patterns of the functions that a command runs, which writes to `output`."""
    profile = output.with_suffix(".profile")
    options = ["--demangle=no", "--compress-strings=no", f"--callgrind-out-file={profile}"]
    with output.open("wb") as file:
        subprocess.run(["valgrind", "-q", "--tool=callgrind", *options, *command], stdout=file, check=True)
    return {pattern(symbol) for symbol in re.findall(r"^fn=([A-Za-z_][\w$.]*)", profile.read_text(), re.MULTILINE)}


def main(xwrt: str, files: list[str]) -> None:
    packing: Counter[str] = Counter()
    unpacking: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "archive")
        for file in files:
            for level in LEVELS:
                packing.update(functions_run([xwrt, f"-l{level}", "-T1", "-c", file], archive))
                unpacking.update(functions_run([xwrt, "-d", "-T1", "-c", str(archive)], Path(folder, "document")))
    # The C library's functions have no sections of their own, so they cannot be moved.
    movable = ("_ZN", "_R", "ZSTD_", "HUF_", "FSE_", "HIST_", "lzma_", "lzma2_", "lz_")
    names = [name for name, runs in (packing + unpacking).items() if runs >= MIN_RUNS and name.startswith(movable)]
    instances = Counter(map(pattern, subprocess.check_output(["nm", "-j", xwrt], text=True).split()))
    names.sort(key=lambda name: (-unpacking[name] - packing[name], name))
    # What both jobs run lies between what only unpacking runs and what only packing does.
    names.sort(key=lambda name: (instances[name] >= MANY_INSTANCES, not unpacking[name], packing[name] > 0))
    Path(__file__).with_name("order.txt").write_text("".join(f"{name}\n" for name in names))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
