"""Codes that a file itself declares to stand for a missing value."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportgen.load.table import text_of
from reportgen.load.words import natural


def without_codes(
    values: "pd.Series[Any]", ranges: Sequence[tuple[Any, Any]]
) -> tuple["pd.Series[Any]", tuple[str, ...]]:
    """The values with those in any range made missing, and the codes that occurred."""
    coded = np.zeros(len(values), bool)
    for low, high in ranges:
        if isinstance(low, str):
            coded |= values.isin([low, high]).to_numpy(bool)
        else:
            numbers = values if values.dtype.kind in "iuf" else values.astype(object)
            within = pd.to_numeric(numbers, errors="coerce").between(low, high)
            coded |= within.to_numpy(bool, na_value=False)
    if not coded.any():
        return values, ()
    found = sorted(map(text_of, values[coded].unique().tolist()), key=natural)
    return values.mask(coded), tuple(found)
