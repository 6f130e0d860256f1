"""A curve through the exact mean and variance."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from xlreserve.aliases import Floats
from xlreserve.distributions.base import NEGLIGIBLE_CV, Distribution, PointMass, normal_density
from xlreserve.distributions.discounting import Discounting
from xlreserve.errors import ReserveError
from xlreserve.notes import Note
from xlreserve.payments import PeriodMoments

MAX_LOG_VARIANCE = 200.0


class Normal(Distribution):
    def __init__(self, mean: float, sd: float) -> None:
        self.mean, self._sd = mean, sd

    @property
    def sd(self) -> float:
        return self._sd

    def _scores(self, amounts: Floats) -> Floats:
        return np.clip(amounts - self.mean, -50 * self.sd, 50 * self.sd) / self.sd

    def quantile(self, p: Floats) -> Floats:
        return self.mean + self.sd * ndtri(p)

    def cdf(self, amounts: Floats) -> Floats:
        return ndtr(self._scores(amounts))

    def stoploss(self, retentions: Floats) -> Floats:
        scores = self._scores(retentions)
        return self.sd * normal_density(scores) + (self.mean - retentions) * ndtr(-scores)

    def density(self, amounts: Floats) -> Floats:
        return normal_density(self._scores(amounts)) / self.sd


class Lognormal(Distribution):
    def __init__(self, mean: float, sd: float) -> None:
        self.mean, self._sd = mean, sd
        cv = sd / mean
        self.sigma = math.sqrt(math.log1p(cv * cv) if cv < 1e100 else 2 * math.log(cv))

    @property
    def sd(self) -> float:
        return self._sd

    def _scores(self, amounts: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):
            return np.log(np.maximum(amounts, 0.0) / self.mean) / self.sigma + self.sigma / 2

    def quantile(self, p: Floats) -> Floats:
        return self.mean * np.exp(self.sigma * (ndtri(p) - self.sigma / 2))

    def cdf(self, amounts: Floats) -> Floats:
        return ndtr(self._scores(amounts))

    def stoploss(self, retentions: Floats) -> Floats:
        scores = self._scores(retentions)
        return np.maximum(self.mean * ndtr(self.sigma - scores) - retentions * ndtr(-scores), 0.0)

    def tvar(self, p: Floats) -> Floats:
        return self.mean * ndtr(self.sigma - ndtri(p)) / (1 - p)

    def density(self, amounts: Floats) -> Floats:
        heights = normal_density(self._scores(amounts)) / self.sigma
        return heights / np.where(amounts > 0, amounts, 1.0)


def from_moments(mean: float, variance: float) -> Distribution:
    """A lognormal curve with this mean and variance, or a normal if the mean is not positive."""
    return from_mean_and_sd(mean, math.sqrt(max(variance, 0.0)))


def from_mean_and_sd(mean: float, sd: float) -> Distribution:
    """As `from_moments`, for amounts whose square need not be a floating-point number."""
    mean, sd = float(mean), float(sd)
    if not (math.isfinite(mean) and math.isfinite(sd)):
        raise ReserveError(
            "The reserve or its variance is too large to compute. "
            "Check the triangle and the volatility, or state the amounts in larger units."
        )
    if sd <= NEGLIGIBLE_CV * abs(mean):
        return PointMass(mean)
    # A mean that is rounding error beside the SD is zero, whichever sign it happens to have.
    if mean > NEGLIGIBLE_CV * sd:
        return Lognormal(mean, sd)
    normal = Normal(mean, sd)
    message = "The mean reserve is not positive, so the percentiles come from a normal curve."
    normal.notes = (Note("Warning", message),)
    return normal


def discounted_moments(payments: PeriodMoments, discounting: Discounting) -> tuple[float, float]:
    """The exact mean and variance of the present value, with returns independent of payments.

    Var = sum over k, l of d_k d_l (C_kl + (C_kl + m_k m_l) (exp(volatility^2 min(t_k, t_l)) - 1)).
    """
    count = len(payments.means)
    factors = discounting.factors(count)
    covariance = payments.covariance
    with np.errstate(over="ignore", invalid="ignore"):
        if discounting.volatility:
            variances = discounting.return_variances(count)
            require_moderate(variances.max(initial=0.0))
            growth = np.expm1(variances)
            products = covariance + np.outer(payments.means, payments.means)
            covariance = covariance + products * np.minimum.outer(growth, growth)
        return float(factors @ payments.means), max(float(factors @ covariance @ factors), 0.0)


def require_moderate(log_variance: float) -> None:
    """Refuse a payment so uncertain that its moments would overflow."""
    if not log_variance <= MAX_LOG_VARIANCE:
        raise ReserveError(
            f"The logarithm of a discounted payment has a variance of {log_variance:.3g}, too "
            "large for any percentile to mean something. Check the volatility (0.1 is 10%), "
            "or use a model with fewer parameters."
        )
