"""Cells, files and claim listings to a Triangle."""

from xlreserve.reading.reader import LABELS, read_triangle

__all__ = ["LABELS", "read_triangle"]
