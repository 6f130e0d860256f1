"""RESERVE_WHY: the message behind a cell's error."""

from __future__ import annotations

from typing import Any

from .refusals import CODES, ERROR_NAMES, MESSAGES

ERROR_RESULTS = 4
BAD_PARAMETER = 504


def explain(cell: Any) -> str:
    """The refusal that the cell shows, or the error cell that it stems from; "" for no error."""
    if not cell.getError():
        return ""
    chain = [cell]
    while chain[-1].getError() not in CODES and (source := _error_among_inputs(chain)):
        chain.append(source)
    origin = chain[-1]
    if origin.getError() in MESSAGES:
        return MESSAGES[origin.getError()]
    if origin.getError() in CODES:
        return "This error is from an earlier calculation. Recalculate with Ctrl+Shift+F9."
    place = origin.AbsoluteName.replace("$", "")
    # While a formula is being calculated, an error cell's own text may be just "...".
    error = ERROR_NAMES.get(origin.getError(), f"Err:{origin.getError()}")
    if any(link.getError() == BAD_PARAMETER for link in chain[:-1]):
        return (
            f"{place} holds {error}, and LibreOffice passes no range with an error in it. "
            'Correct or clear it; for #N/A in future cells, use IFNA(range;"") in an array formula.'
        )
    return f"{place} holds {error}, which is not from xlreserve. Correct its formula."


def _error_among_inputs(chain: list[Any]) -> Any:
    """An error cell that the last cell of the chain refers to, and that is not in the chain."""
    seen = {cell.AbsoluteName for cell in chain}
    last = chain[-1]
    array = last.Spreadsheet.createCursorByRange(last)
    array.collapseToCurrentArray()
    inputs = array.getCellByPosition(0, 0).queryPrecedents(False)
    errors = inputs.queryFormulaCells(ERROR_RESULTS).Cells
    return next((cell for cell in errors if cell.AbsoluteName not in seen), None)
