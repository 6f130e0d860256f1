"""Numbers as people type them."""

import math


def parse_number(text: str) -> float | None:
    """The number that the text spells, or None."""
    text = "".join(text.split()).replace(",", ".")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    try:
        value = float(text[:-1] + "e-2" if text.endswith("%") else text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None
