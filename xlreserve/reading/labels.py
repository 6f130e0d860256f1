"""Origin and age labels."""

from collections.abc import Sequence

from xlreserve.aliases import Label
from xlreserve.triangle import label_text


def find_label(labels: Sequence[Label], wanted: object) -> int | None:
    """The position of the origin or age that the user means by `wanted`, or None."""
    text = label_text(wanted) if isinstance(wanted, float) else str(wanted).strip()
    return next((k for k, x in enumerate(labels) if label_text(x).lower() == text.lower()), None)
