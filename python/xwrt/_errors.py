"""The exceptions. The native half looks them up by name."""

import sys
import warnings
from types import FrameType


class Error(Exception):
    """The base of all errors but the system's, which are OSError and MemoryError."""


class OptionError(Error, ValueError):
    """An argument is outside its range, or does not go with the others."""


class ArchiveError(Error):
    """The input is no archive or collection, or a damaged one."""


class CutShortError(ArchiveError, EOFError):
    """The archive ends too soon."""


class UnsupportedError(ArchiveError):
    """The archive needs a newer xwrt."""


class LimitError(Error):
    """The work would pass `memory_limit` or `output_limit`."""


class ModelError(Error):
    """A model is missing, wrong or damaged, or there is nothing to train one on."""


class PatchError(Error):
    """The base of a patch is missing, wrong or damaged."""


class MemberError(Error, LookupError):
    """A collection has no regular file of that name."""


class QueryError(Error, ValueError):
    """An XPath expression is malformed, or gives no nodes where they are needed."""


class DocumentError(Error):
    """The XML or its DTD cannot be read as asked."""


class TableError(Error):
    """The rows do not make a table, or do not fit its schema."""


class IndivisibleError(TableError):
    """A part of an archive cannot be read apart from the blocks around it."""


class InternalError(Error):
    """A bug in xwrt."""


class DocumentWarning(UserWarning):
    """There is an answer, but something is amiss in the input."""


def warn(message: str) -> None:
    """Warns in the name of the nearest caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DocumentWarning, stacklevel=level)
