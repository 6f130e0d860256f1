"""Files to cells."""

import csv
from pathlib import Path

from xlreserve.aliases import Cells
from xlreserve.reading.numbers import parse_number


def read_cells(
    path: str | Path, *, sheet: str | None = None, cell_range: str | None = None
) -> Cells:
    """The cells of a CSV file or of a workbook's sheet."""
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        return [
            [(t or None) if (n := parse_number(t)) is None else n for t in row]
            for row in csv.reader(file)
        ]
