"""Binding the formulas of a workbook that was written for Excel.

Calc's .xlsx filter does not know an add-in's functions by their plain names, and leaves them
unresolved. Entering such a formula again, under the function's full name, binds it.
"""

from __future__ import annotations

import re
from contextlib import ExitStack, suppress
from typing import Any

from com.sun.star.lang import IllegalArgumentException

from . import ADDIN
from .formulas import QUOTED, cell_formulas, defined_names

# Excel saves a call to an add-in as a link: [1]!NAME( or 'C:\...\xlreserve.xlam'!NAME(.
LINK = r"\[\d+\]!|'(?:[^']|'')*\.xlam'!|\w+\.xlam!|_xludf\."
CALL = re.compile(rf"(?<![\w.])(?:{LINK})?(RESERVE_\w+)(?=\s*\()|{QUOTED}", re.IGNORECASE)


def bind_formulas(document: Any, functions: set[str]) -> None:
    """Bind and recalculate. A workbook with no unbound call is left exactly as it is."""

    def full_name(match: re.Match[str]) -> str:
        name = (match[1] or "").upper()
        return f"{ADDIN}.{name}" if name in functions else match[0]

    def bound(formula: str) -> str:
        return CALL.sub(full_name, formula)

    sheets = list(document.Sheets)
    names = [
        name
        for owner in (document, *sheets)
        for name in defined_names(owner)
        if bound(name.Content) != name.Content
    ]
    cells = [
        (sheet, [(x, y) for x, y, text in cell_formulas(sheet) if bound(text) != text])
        for sheet in sheets
    ]
    if not names and not any(places for _, places in cells):
        return
    with ExitStack() as restore:
        _edit_quietly(document, restore)
        for sheet, places in cells:
            if places and _unprotect(sheet, restore):
                _enter_again(sheet, places, bound)
        # Names last: changing one makes Calc parse its users again, which garbles unbound links.
        for name in names:
            name.Content = bound(name.Content)
        document.calculateAll()


def _edit_quietly(document: Any, restore: ExitStack) -> None:
    """Allow edits that leave no trace: no undo step and no prompt to save."""
    if not document.isModified():
        restore.callback(document.setModified, False)
    for name, value in (("IsChangeReadOnlyEnabled", True), ("IsUndoEnabled", False)):
        restore.callback(document.setPropertyValue, name, document.getPropertyValue(name))
        document.setPropertyValue(name, value)
    restore.callback(document.enableAutomaticCalculation, document.isAutomaticCalculationEnabled())
    document.enableAutomaticCalculation(False)


def _unprotect(sheet: Any, restore: ExitStack) -> bool:
    """Lift, for now, a protection that has no password. Says whether the sheet can be edited."""
    if sheet.isProtected():
        with suppress(IllegalArgumentException):
            sheet.unprotect("")
            restore.callback(sheet.protect, "")
    return not sheet.isProtected()


def _enter_again(sheet: Any, places: list[tuple[int, int]], bound: Any) -> None:
    for place in places:
        cell = sheet.getCellByPosition(*place)
        text = cell.Formula
        if bound(text) == text:
            continue  # Part of an array that has been entered already.
        if text.startswith("{"):
            array = sheet.createCursorByRange(cell)
            array.collapseToCurrentArray()
            array.setArrayFormula(bound(text[1:-1]))
        else:
            cell.Formula = bound(text)
