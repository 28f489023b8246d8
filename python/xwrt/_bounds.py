"""An engine's comparisons as ranges of values, by which a table skips blocks."""

import datetime
import math
from typing import TypeAlias

Bounds: TypeAlias = list[tuple[str, str | None, str | None]]
"""Columns, each with the least and the greatest value that is of interest."""


def written(value: object) -> str | None:
    """A number or a time as a document would have it; or a text, which counts where both bounds are the same."""
    if isinstance(value, str):
        return value
    if isinstance(value, datetime.date):
        return value.isoformat()
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
    return repr(value) if is_number else None
