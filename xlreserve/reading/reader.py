"""A block of cells to a Triangle."""

import numpy as np

from xlreserve.aliases import Cells
from xlreserve.errors import ReserveError
from xlreserve.triangle import Triangle

LABELS = ("both", "none", "origins", "ages", "calendar", "long")


def read_triangle(
    cells: Cells, *, basis: str | None = None, labels: str | None = None, grain: str | None = None
) -> Triangle:
    """Read a triangle from rows of cells."""
    rows = [[None if cell == "" else cell for cell in row] for row in cells]
    rows = [row for row in rows if any(cell is not None for cell in row)]
    if not rows:
        raise ReserveError("The range is empty: select the triangle.")
    if labels == "both" or not isinstance(rows[0][0], int | float):
        origins, ages = tuple(row[0] for row in rows[1:]), tuple(rows[0][1:])
        rows = [row[1:] for row in rows[1:]]
    else:
        origins = tuple(float(i + 1) for i in range(len(rows)))
        ages = tuple(float(j + 1) for j in range(len(rows[0])))
    try:
        amounts = np.array(rows, dtype=float)
    except ValueError as error:
        raise ReserveError(f"The range holds something other than amounts: {error}.") from None
    if basis == "incremental":
        amounts = amounts.cumsum(axis=1)
    last = amounts.shape[1] - 1 - (~np.isnan(amounts))[:, ::-1].argmax(axis=1)
    step = max(int(last[-2] - last[-1]), 1) if len(last) > 1 else 1
    return Triangle(amounts, last[-1] + step * np.arange(len(last))[::-1], origins, ages, step)
