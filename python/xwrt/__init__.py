"""A lossless XML compressor, with queries and tables on the archive."""

import importlib
from typing import TYPE_CHECKING

from . import _native
from ._archive import compress, decompress
from ._collection import Member, members
from ._errors import (
    ArchiveError,
    CutShortError,
    DocumentError,
    DocumentWarning,
    Error,
    InternalError,
    LimitError,
    MemberError,
    ModelError,
    OptionError,
    PatchError,
    QueryError,
    TableError,
    UnsupportedError,
)
from ._file import open as open
from ._model import Model
from ._query import Match, query
from ._table import Table, read_table

__version__: str = _native.VERSION

# `open` is left out, so that `import *` does not hide the built-in one.
__all__ = [
    "ArchiveError",
    "CutShortError",
    "DocumentError",
    "DocumentWarning",
    "Error",
    "InternalError",
    "LimitError",
    "Match",
    "Member",
    "MemberError",
    "Model",
    "ModelError",
    "OptionError",
    "PatchError",
    "QueryError",
    "Table",
    "TableError",
    "UnsupportedError",
    "compress",
    "decompress",
    "members",
    "query",
    "read_table",
]

if TYPE_CHECKING:
    from . import spark as spark
else:

    def __getattr__(name):
        # PySpark is optional, and slow to import.
        if name == "spark":
            return importlib.import_module(".spark", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
