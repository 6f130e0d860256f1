"""Finding formulas in a workbook, and calls in a formula.

Formulas are in the API's notation, whatever the user's language: English names, ; between
arguments, and $Sheet.$A$1.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

FORMULA_CELLS = 16
QUOTED = r""""(?:[^"]|"")*"|'(?:[^']|'')*'"""
TOKEN = re.compile(rf"{QUOTED}|[\w.]+\s*\(|[\w.]+|.", re.DOTALL)


def cell_formulas(sheet: Any) -> Iterator[tuple[int, int, str]]:
    """Column, row and text of the formulas that mention RESERVE_. An array's is in braces."""
    for block in sheet.queryContentCells(FORMULA_CELLS).RangeAddresses:
        left, top = block.StartColumn, block.StartRow
        cells = sheet.getCellRangeByPosition(left, top, block.EndColumn, block.EndRow)
        for row, texts in enumerate(cells.getFormulaArray(), top):
            for column, text in enumerate(texts, left):
                if "RESERVE_" in text.upper():
                    yield column, row, text


def defined_names(owner: Any) -> list[Any]:
    """The names that belong to a document or to a sheet."""
    names = owner.NamedRanges
    return [names.getByName(name) for name in names.ElementNames]


@lru_cache(maxsize=16384)
def calls(formula: str, function: str) -> list[tuple[str, ...]]:
    """The text of each argument, for each call of a function in a formula."""
    found = []
    open_calls: list[tuple[str, list[int]]] = []
    for token in TOKEN.finditer(formula):
        text = token[0]
        if text.endswith(("(", "{")):
            open_calls.append((text[:-1].strip().rpartition(".")[2].upper(), [token.end()]))
        elif open_calls and text in (";", ")", "}"):
            name, starts = open_calls[-1]
            starts.append(token.end())
            if text != ";" and open_calls.pop() and name == function:
                spans = range(len(starts) - 1)
                found.append(tuple(formula[starts[i] : starts[i + 1] - 1].strip() for i in spans))
    return found
