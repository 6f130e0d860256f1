"""What the lognormal model does with payments that have no logarithm."""

from typing import NamedTuple

import numpy as np

from xlreserve.aliases import Mask
from xlreserve.errors import ReserveError, unknown_name
from xlreserve.models.assumptions import Assumptions
from xlreserve.models.predictor import included_cells
from xlreserve.notes import Note
from xlreserve.triangle import Triangle

TREATMENTS = ("refuse", "drop", "shift")
MOST_NAMED = 3


class Treatment(NamedTuple):
    """The cells to fit, the future cells to leave at 0, and what to add to every payment."""

    usable: Mask | None = None
    nil: Mask | None = None
    shift: float = 0.0
    notes: tuple[Note, ...] = ()


def treat_nonpositive(triangle: Triangle, assumptions: Assumptions) -> Treatment:
    """Apply the option `nonpositive`. It changes nothing if every fitted payment is positive."""
    if assumptions.nonpositive not in TREATMENTS:
        raise unknown_name("value of nonpositive", assumptions.nonpositive, TREATMENTS)
    included = included_cells(triangle, assumptions)
    positive = included & (triangle.incremental > 0)
    offending = included & ~positive
    if not positive.any():
        raise ReserveError(
            "The lognormal model takes the logarithm of each payment, and this triangle has no "
            "positive payment to fit. Use mack or bf."
        )
    if not offending.any():
        return Treatment()
    if assumptions.nonpositive == "drop":
        return _drop(triangle, assumptions, positive, offending)
    if assumptions.nonpositive == "shift":
        return _shift(triangle, included, positive)
    cells = np.argwhere(offending).tolist()
    named = "; ".join(
        f"{triangle.incremental[origin, age]:,.10g} at {triangle.place(origin, age)}"
        for origin, age in cells[:MOST_NAMED]
    )
    others = f"; and {len(cells) - MOST_NAMED} more" if len(cells) > MOST_NAMED else ""
    raise ReserveError(
        f"The lognormal model needs positive payments, but finds {named}{others}. Set "
        "nonpositive=drop or nonpositive=shift (both bias the reserve), name cells in exclude, "
        "or use odp or mack."
    )


def _drop(
    triangle: Triangle, assumptions: Assumptions, positive: Mask, offending: Mask
) -> Treatment:
    """Leave the cells out. An origin or age left with nothing for its own parameter pays 0."""
    message = (
        "Payments that are not positive are left out of the fit "
        f"({offending.sum()} of {(positive | offending).sum()}), which biases the reserve upwards."
    )
    notes = [Note("Warning", message)]
    notes += [
        Note("Info", "The payment is not positive and is left out of the fit.", origin, age)
        for origin, age in np.argwhere(offending).tolist()
    ]
    origins, ages = triangle.shape
    nil = np.zeros((origins, max(assumptions.periods or 0, ages)), dtype=bool)
    future = triangle.future(nil.shape[1])
    if not assumptions.origin_groups and assumptions.structure not in ("ptf", "zehnwirth"):
        empty = offending.any(axis=1) & ~positive.any(axis=1) & future.any(axis=1)
        nil[empty] = True
        message = "There is no positive payment, so the reserve is 0. Model bf would give one."
        notes += [Note("Warning", message, origin) for origin in np.flatnonzero(empty).tolist()]
    if not assumptions.development_groups:
        own = ages if assumptions.structure in ("chain", "ptf") else assumptions.switch or 0
        empty = offending.any(axis=0) & ~positive.any(axis=0) & future[:, :ages].any(axis=0)
        message = "No origin has a positive payment at this age, so none is projected for it."
        for age in np.flatnonzero(empty & (np.arange(ages) < own)).tolist():
            nil[:, age] = True
            notes.append(Note("Warning", message, age=age))
    return Treatment(usable=positive, nil=nil, notes=tuple(notes))


def _shift(triangle: Triangle, included: Mask, positive: Mask) -> Treatment:
    """Raise the lowest payment to the lower quartile of the positive ones.

    Lifting it only just above 0 would make its logarithm an outlier that inflates the variance.
    """
    payments = triangle.incremental
    shift = float(np.quantile(payments[positive], 0.25) - payments[included].min())
    message = (
        f"{shift:,.6g} is added to every payment before taking logarithms, and taken off every "
        "projected one. The reserve depends on that amount and can be biased either way."
    )
    return Treatment(shift=shift, notes=(Note("Warning", message),))
