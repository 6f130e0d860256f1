"""Stochastic loss reserving."""

from xlreserve.errors import ReserveError
from xlreserve.version import __version__

__all__ = ["ReserveError", "__version__"]
