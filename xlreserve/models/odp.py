"""The over-dispersed Poisson model, whose reserve is the chain ladder's."""

from functools import cached_property

import numpy as np

from xlreserve.aliases import Floats
from xlreserve.errors import ReserveError
from xlreserve.models import odp_bootstrap, structures
from xlreserve.models.assumptions import Assumptions
from xlreserve.models.base import Fit, Parameter
from xlreserve.models.design import Design
from xlreserve.models.loglink import LogLinkFit
from xlreserve.models.marginal_totals import MarginalTotals
from xlreserve.models.nil_cells import Nil
from xlreserve.models.predictor import Predictor
from xlreserve.models.quasi import QuasiFit
from xlreserve.notes import Note
from xlreserve.triangle import Triangle

_CHUNK_FLOATS = 25_000


def OverdispersedPoisson(triangle: Triangle, assumptions: Assumptions) -> Fit:
    """The model of Renshaw and Verrall (1998), in closed form wherever it has one."""
    structures.check_options(triangle, assumptions)
    departure = _departure(triangle, assumptions)
    if departure is None:
        return ChainLadderPoisson(triangle, assumptions)
    return IteratedPoisson(triangle, assumptions, departure)


def _departure(triangle: Triangle, assumptions: Assumptions) -> str | None:
    """What, if anything, keeps this fit from being the chain ladder."""
    if assumptions.structure != "chain":
        return f"structure={assumptions.structure}"
    for option in ("origin_groups", "development_groups", "future_trend", "exclude"):
        if getattr(assumptions, option):
            return option
    if assumptions.calendar_groups not in ((), ("0",)):
        return "calendar_groups"
    holes = triangle.observed[:, 1:] & ~triangle.observed[:, :-1]
    if holes.any():
        return f"the blank at {triangle.place(*np.argwhere(holes)[0])}"
    return None


class IteratedPoisson(LogLinkFit):
    """The model with another predictor, or with cells missing."""

    def __init__(self, triangle: Triangle, assumptions: Assumptions, departure: str) -> None:
        super().__init__(triangle, assumptions, 1.0)
        self._departure = departure

    def resample_one_year(self, rng: np.random.Generator, count: int, discount: Floats) -> Floats:
        raise ReserveError(
            f"The one-year view of odp re-reserves by the chain ladder, and with {self._departure} "
            "odp is not the chain ladder. Use plain odp on a full triangle, or mack."
        )


class ChainLadderPoisson(QuasiFit):
    """The plain model. Its means keep their signs; their absolute values give the variances."""

    power = 1.0

    def __init__(self, triangle: Triangle, assumptions: Assumptions) -> None:
        self.triangle, self.assumptions = triangle, assumptions
        self._totals = totals = MarginalTotals(triangle)
        self.payments = totals.payments
        origins, ages = np.nonzero(totals.fitted)
        effects = np.array([origins, ages + len(triangle.origins)])
        live = np.bincount(effects.ravel(), minlength=sum(triangle.shape)) > 0
        self.cells = Design(origins, ages, effects, np.eye(len(live))[:, live])
        self.means = self.cells.take(totals.fitted)
        rank = max(int(live.sum()) - 1, 0)
        if rank and totals.broken.any():
            # Such a link can cut the cells into separate tables, each with a level of its own.
            rank = int(np.linalg.matrix_rank(self.cells.gram(), hermitian=True))
        self.degrees_of_freedom = len(self.cells) - rank

    def _model_notes(self) -> list[Note]:
        totals = self._totals
        nil = Nil(totals.latest == 0, (totals.fitted != 0).sum(axis=0) == 0)
        notes = nil.notes(self.triangle)
        signed = "The fitted means keep their sign, and their absolute values give the variances."
        for origin in np.flatnonzero(totals.latest < 0).tolist():
            message = f"The origin's payments sum to a negative amount. {signed}"
            notes.append(Note("Warning", message, origin=origin))
        sums = totals.fitted.sum(axis=0)
        for age in np.flatnonzero(sums < 0).tolist():
            message = f"The payments at this age sum to a negative amount. {signed}"
            notes.append(Note("Warning", message, age=age))
        for link in np.flatnonzero((totals.volumes == 0) & ~nil.ages[1:]).tolist():
            message = "The payments at this age follow no earlier volume, so none is projected."
            notes.append(Note("Warning", message, age=link + 1))
        return notes + self._guard_notes() if self.degrees_of_freedom > 0 else notes

    def _guard_notes(self) -> list[Note]:
        messages = []
        thin = odp_bootstrap.thin_links(self._totals, self.dispersion) & (self._totals.growth != 0)
        if thin.any():
            messages.append(
                f"The volume behind {thin.sum()} of the factors, the first at "
                f"{self.triangle.place(age=int(thin.argmax()))}, is within "
                f"{odp_bootstrap.THIN_VOLUME:g} standard deviations of zero. The errors are rough, "
                "and the bootstrap divides by the real volume there."
            )
        if self._compounds:
            messages.append(
                "Several factors are smaller than their own errors. The bootstrap adds those "
                "errors up instead of multiplying them; do not rely on its percentiles."
            )
        return [Note("Warning", message) for message in messages]

    def parameters(self) -> list[Parameter]:
        """The log-linear parameters. One that stands for a negative amount says so in its name."""
        totals = self._totals
        lost = totals.broken & totals.fitted[:, 1:].any(axis=0)
        lost &= totals.fitted.any(axis=0).cumsum()[:-1] > 0
        if lost.any():
            place = self.triangle.place(age=int(lost.argmax()) + 1)
            raise ReserveError(
                f"The amounts at one end of the link to {place} sum to 0, so the log-linear "
                "parameters are infinite. See RESERVE_FACTORS instead."
            )
        everything = np.ones(self.triangle.shape, dtype=bool)
        predictor = Predictor(self.triangle, self.assumptions, totals.fitted != 0, everything)
        cells, sizes = predictor.observed, np.abs(self.means)
        estimates = predictor.solve(np.log(sizes)).estimates
        # The sandwich, which is the usual inverse of X' W X if no mean is negative.
        bread = np.linalg.inv(cells.gram(self.means))
        names = [
            f"{name} (negative)" if negative else name
            for name, negative in zip(predictor.names, self._negative_parameters(), strict=True)
        ]
        return self._parameter_rows(names, estimates, bread @ cells.gram(sizes) @ bread)

    def _negative_parameters(self) -> list[bool]:
        """Of the origins' means at the first age, then the later ages' ratios to it."""
        fitted = self._totals.fitted
        signs = np.sign(fitted[np.ix_(fitted.any(axis=1), fitted.any(axis=0))])
        if not signs.size:
            return []
        return [*(signs[:, 0] < 0), *(signs[:, 0] @ signs[:, 1:] < 0)]

    @cached_property
    def _unscaled_covariance(self) -> Floats:
        return self._totals.covariance()

    def _origin_gradients(self) -> Floats:
        return self._totals.origin_gradients()

    def _period_gradients(self, origin: int | None) -> Floats:
        return self._totals.period_gradients(self.periods, origin)

    def _leverages(self) -> Floats:
        weights = np.abs(self.means)
        gram = self.cells.gram(weights)
        scale = gram.diagonal() ** -0.5
        scales = scale * scale[:, None]
        inverse = np.linalg.pinv(gram * scales, 1e-12, hermitian=True) * scales
        return weights * self.cells.variances(inverse)

    def _fitted_square(self) -> Floats:
        return np.where(self.triangle.observed, self._totals.fitted, np.nan)

    @property
    def chunk_size(self) -> int:
        return max(128, _CHUNK_FLOATS // max(self.triangle.shape))

    def resample(self, rng: np.random.Generator, count: int, origin: int | None) -> Floats:
        if self._compounds:
            gradients = self._period_gradients(origin)
            return self._bootstrap.first_order(rng, count, self.cash_flow(origin), gradients)
        return self._bootstrap.ultimate(rng, count, self.period_count, origin)

    def resample_one_year(self, rng: np.random.Generator, count: int, discount: Floats) -> Floats:
        if self._compounds:
            raise ReserveError(
                "The factors of odp are too uncertain here to re-reserve: their errors compound "
                "into outcomes without meaning. Use mack, or bf, for the one-year view."
            )
        return self._bootstrap.one_year(rng, count, discount)

    @cached_property
    def _compounds(self) -> bool:
        variances = self.dispersion * self._unscaled_covariance.diagonal()
        return self._totals.compounding(variances) > odp_bootstrap.MOST_COMPOUNDING

    @cached_property
    def _bootstrap(self) -> odp_bootstrap.Bootstrap:
        return odp_bootstrap.Bootstrap(
            self._totals, self.residual_pool, self.dispersion, self.has_process
        )
