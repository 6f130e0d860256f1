"""What one cell holds."""

ERROR_CODES = {
    -2146826288: "#NULL!",
    -2146826281: "#DIV/0!",
    -2146826273: "#VALUE!",
    -2146826265: "#REF!",
    -2146826259: "#NAME?",
    -2146826252: "#NUM!",
    -2146826246: "#N/A",
    -2146826243: "#SPILL!",
}


def error_text(cell: object) -> str | None:
    """The name of the error in a cell, such as "#REF!"; None if the cell holds no error."""
    if isinstance(cell, str):
        return cell if cell in ERROR_CODES.values() else None
    return ERROR_CODES.get(cell) if isinstance(cell, int) else None
