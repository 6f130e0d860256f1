"""The observed claims development result: the same model at two valuations a year apart."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlreserve.aliases import Floats
from xlreserve.errors import ReserveError
from xlreserve.models.assumptions import Assumptions
from xlreserve.models.base import Fit
from xlreserve.models.registry import Model
from xlreserve.triangle import Triangle


class Movement(NamedTuple):
    """One entry for each origin that was there at the opening."""

    opening_ultimate: Floats
    expected: Floats
    actual: Floats
    closing_ultimate: Floats


def past_year(model: Model, closing: Fit) -> Movement:
    """Take the last twelve months off the triangle, and compare."""
    triangle, assumptions = _a_year_earlier(closing.triangle, closing.assumptions)
    try:
        opening = model.fit(triangle, assumptions)
    except ReserveError as error:
        raise ReserveError(f"Without its latest year, the triangle is refused: {error}") from None
    count = len(triangle.origins)
    actual = closing.triangle.latest[:count] - triangle.latest
    return _movement(opening, actual, closing.payments[:count].sum(axis=1))


def next_year(model: Model, opening: Fit, payments: Floats) -> Movement:
    """Add a year's payments (origins by periods of the year) to the triangle, and compare."""
    triangle = opening.triangle
    amounts, width = triangle.cumulative.copy(), len(triangle.ages)
    for origin, age in enumerate(triangle.valuation_ages.tolist()):
        if age < width - 1 and np.isnan(amounts[origin, age]):
            raise ReserveError(
                f"The latest amount at {triangle.place(origin, age)} is missing, so next year's "
                "payments cannot be added to it. Fill that cell."
            )
        inside = payments[origin, : max(width - 1 - age, 0)]
        amounts[origin, age + 1 : age + 1 + len(inside)] = triangle.latest[origin] + inside.cumsum()
    ages = triangle.valuation_ages + triangle.periods_per_year
    later = replace(triangle, cumulative=amounts, valuation_ages=ages)
    trends = opening.assumptions.calendar_groups
    if len(trends) > 1:
        # The new diagonals share the last trend, which is the one that was projected.
        trends += trends[-1:] * triangle.periods_per_year
    closing = model.fit(later, replace(opening.assumptions, calendar_groups=trends))
    # Tail payments that were due in the year have given way to the actual ones.
    still_to_come = closing.payments * (later.calendar(closing.payments.shape[1]) > 0)
    return _movement(opening, payments.sum(axis=1), still_to_come.sum(axis=1))


def _movement(opening: Fit, actual: Floats, closing_reserve: Floats) -> Movement:
    latest, in_year = opening.triangle.latest, opening.periods <= opening.triangle.periods_per_year
    return Movement(
        latest + opening.payments.sum(axis=1),
        (opening.payments * in_year).sum(axis=1),
        actual,
        latest + actual + closing_reserve,
    )


def _a_year_earlier(triangle: Triangle, assumptions: Assumptions) -> tuple[Triangle, Assumptions]:
    ages = triangle.valuation_ages - triangle.periods_per_year
    count = int((ages >= 0).sum())
    if not count:
        raise ReserveError(
            "The triangle holds no more than a year, so there is no opening position. "
            "Give next_payments."
        )
    # An age that no origin had reached stays only if the actuary has selected its factor.
    width = min(max(int(ages.max()), len(assumptions.factors)) + 1, len(triangle.ages))
    known = triangle.calendar() <= -triangle.periods_per_year
    earlier = replace(
        triangle,
        cumulative=np.where(known, triangle.cumulative, np.nan)[:count, :width],
        valuation_ages=ages[:count],
        origins=triangle.origins[:count],
        ages=triangle.ages[:width],
        notes=(),
    )
    by_age, trends = assumptions.development_groups, assumptions.calendar_groups
    if assumptions.structure in ("chain", "ptf"):
        by_age = by_age[: width - 1]
    return earlier, replace(
        assumptions,
        exclude=tuple(cell for cell in assumptions.exclude if known[cell]),
        premium=assumptions.premium[:count],
        loss_ratio=assumptions.loss_ratio[:count],
        origin_groups=assumptions.origin_groups[:count],
        development_groups=by_age,
        calendar_groups=trends[: max(len(trends) - triangle.periods_per_year, 1)],
        boundary=assumptions.boundary[:width],
    )
