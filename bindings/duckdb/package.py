"""Makes a DuckDB extension of the built library, by appending the footer that DuckDB checks.

python package.py LIBRARY xwrt.duckdb_extension
"""

import platform
import re
import sys
from pathlib import Path

HERE = Path(__file__).parent
SYSTEMS = {"Linux": "linux", "Darwin": "osx", "Windows": "windows"}
MACHINES = {"x86_64": "amd64", "AMD64": "amd64", "aarch64": "arm64"}
FIELD_BYTES, FIELDS, SIGNATURE_BYTES = 32, 8, 256


def footer() -> bytes:
    (version,) = re.findall(r'^version = "(.*)"', (HERE / "Cargo.toml").read_text(), re.MULTILINE)
    (api_version,) = re.findall(r'API_VERSION: &str = "(.*)"', (HERE / "src/lib.rs").read_text())
    target = f"{SYSTEMS[platform.system()]}_{MACHINES.get(platform.machine(), platform.machine())}"
    # DuckDB reads the fields from the last to the first, which is the footer's own version.
    fields = ["C_STRUCT", version, api_version, target, "4"]
    packed = b"".join(field.encode().ljust(FIELD_BYTES, b"\0") for field in fields)
    return packed.rjust(FIELDS * FIELD_BYTES, b"\0") + bytes(SIGNATURE_BYTES)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    library, extension = map(Path, sys.argv[1:])
    extension.parent.mkdir(parents=True, exist_ok=True)
    # A running DuckDB may have the old file mapped, so that is not written over.
    extension.unlink(missing_ok=True)
    extension.write_bytes(library.read_bytes() + footer())
