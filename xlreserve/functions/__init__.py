"""The worksheet functions: arguments in, tables out. Importing a module registers its functions."""

from xlreserve.functions import (  # noqa: F401
    bivariate,
    diagnostics,
    lognormal,
    one_year,
    percentiles,
    reserves,
    utilities,
    views,
)
from xlreserve.functions.registry import REGISTERED as FUNCTIONS

__all__ = ["FUNCTIONS"]
