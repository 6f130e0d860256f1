"""Type aliases that every layer shares."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

Label: TypeAlias = float | str
"""An origin or an age as the user wrote it. Dates are ISO text."""

Cells: TypeAlias = list[list[Any]]
"""Rows of cells as a host hands them over: None, numbers, text, booleans, dates."""

Table: TypeAlias = list[list[float | str]]
"""A result: rows of numbers and text, with "" for no value."""
