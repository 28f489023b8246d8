"""Archives on Spark: a data source that reads them in parallel, and a job that packs one huge file."""

import importlib.util

if missing := [name for name in ("pyspark", "pyarrow") if importlib.util.find_spec(name) is None]:
    raise ModuleNotFoundError(f"xwrt.spark needs {missing[0]}: pip install 'xwrt[spark]'", name=missing[0])

from ._pack import pack
from ._source import XwrtDataSource, read, register

__all__ = ["XwrtDataSource", "pack", "read", "register"]
