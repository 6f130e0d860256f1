"""The flags that say how to read a command's FILE."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from xlreserve.aliases import Cells


def file_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags for reading files, and hand the command one `reader` keyword in their place."""

    @click.option("--sheet", help="The workbook's sheet, by name or number.")
    @click.option("--range", "cell_range", help="The cells to read, such as B3:L13.")
    @functools.wraps(command)
    def with_reader(*args: Any, sheet: str | None, cell_range: str | None, **kwargs: Any) -> Any:
        def reader(path: Path) -> Cells:
            from xlreserve.reading.files import read_cells

            return read_cells(path, sheet=sheet, cell_range=cell_range)

        return command(*args, reader=reader, **kwargs)

    return with_reader
