"""From a method's name to a distribution."""

from xlreserve.distributions.base import Distribution
from xlreserve.distributions.discounting import Discounting
from xlreserve.errors import ReserveError, unknown_name
from xlreserve.payments import PeriodMoments, RandomPayments

METHODS = ("analytic", "lower", "improved", "upper", "comonotonic", "moments", "simulation")
CONDITIONINGS = ("all", "returns")


def build(
    method: str,
    payments: RandomPayments,
    discounting: Discounting,
    *,
    conditioning: str = "all",
    simulations: int,
    seed: int,
) -> Distribution:
    """The distribution of the present value of `payments`."""
    from xlreserve.distributions import moments

    if method not in METHODS:
        raise unknown_name("method", method, METHODS)
    if method == "moments" and isinstance(payments, PeriodMoments):
        return moments.from_moments(*moments.discounted_moments(payments, discounting))
    raise ReserveError(f"The method {method} is not built yet.")
