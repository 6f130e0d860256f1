"""A block of cells to a Triangle: the steps, in order."""

from xlreserve.aliases import Cells
from xlreserve.errors import unknown_name
from xlreserve.reading.assembly import assemble
from xlreserve.reading.bare_labels import Labelled
from xlreserve.reading.basis import basis_name
from xlreserve.reading.grid import Grid, read_grid
from xlreserve.reading.layouts import Layout, arrange
from xlreserve.reading.long import long_block
from xlreserve.reading.periods import grain_months
from xlreserve.reading.textbook import read_textbook
from xlreserve.reading.titles import Sheet
from xlreserve.reading.wide import wide_block
from xlreserve.triangle import Triangle

LABELS = ("both", "none", "origins", "ages", "long")

_SYNONYMS = {
    "both": "all yes true",
    "none": "no false neither",
    "origins": "origin rows row left",
    "ages": "age columns column cols top header development",
    "long": "list table",
}


def read_triangle(
    cells: Cells, *, basis: str | None = None, labels: str | None = None, grain: str | None = None
) -> Triangle:
    """Read a triangle from rows of cells, as docs/input.md describes.

    `labels` says which labels the range has, and `grain` the time between ages, in place of what
    is detected. Without a `basis`, amounts that look incremental are refused.
    """
    basis = basis_name(basis) if basis else None
    if not (labels or grain or basis == "incremental") and (plain := read_textbook(cells, basis)):
        return plain
    months = grain_months(grain) if grain else None
    grid = read_grid(cells)
    layout = find_layout(grid, _labels_name(labels) if labels else None, basis == "incremental")
    return assemble(grid, layout, basis, months)


def find_layout(grid: Grid, labels: str | None, incremental: bool) -> Layout:
    """The grid's amounts by origin and age, with whatever labels it gives them."""
    sheet = Sheet(grid)
    block = long_block(sheet, labels == "long") if labels in (None, "long") else None
    if block is None:
        given = Labelled(labels in ("both", "ages"), labels in ("both", "origins"))
        block = wide_block(sheet, given if labels else None)
    return arrange(grid, block, incremental)


def _labels_name(labels: str) -> str:
    word = str(labels).strip().lower()
    for name, synonyms in _SYNONYMS.items():
        if word == name or word in synonyms.split():
            return name
    raise unknown_name("labels", labels, LABELS)
