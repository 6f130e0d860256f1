"""A near-exact approximation to S: the lower bound, with what conditioning left out put back.

Given the lower bound's variable L, the moments of S are in closed form. A shifted lognormal curve
is fitted to them and mixed over L. Where L leaves much unexplained, one or two leading directions
of what is left are conditioned on as well.
"""

from functools import cached_property

import numpy as np

from xlreserve.aliases import Floats
from xlreserve.distributions.curves import Curves, Tabulated, normal_rule, score_grid
from xlreserve.distributions.factors import ManyFactors
from xlreserve.distributions.terms import Terms, blocks, unit_lognormals
from xlreserve.distributions.variance import conditional_variances, exact_sd, variance_notes
from xlreserve.notes import Note

MAX_DENSE_TERMS = 1000
MAX_SKEWNESS_PRODUCTS = 2e9
"""The third moment takes terms^3 products at each node. Past this, a floor sets the shift."""

EXTRA_STEPS = [0.7, 1.1]
"""The quadrature step along each further direction that may be conditioned on."""

TAIL_SCORES = np.array([-2.6, 2.6])
MAX_ACCURATE_LOG_VARIANCE = 0.3
MAX_ACCURATE_TOTAL_LOG_VARIANCE = 1.25


class Analytic(Tabulated):
    def __init__(self, terms: Terms) -> None:
        self.terms, self.mean = terms, terms.mean
        self.notes = (*_accuracy_notes(terms), *variance_notes(terms))

    @cached_property
    def sd(self) -> float:
        return exact_sd(self.terms)

    def tabulate(self) -> Curves:
        terms = self.terms
        count, main = len(terms.shares), terms.loadings()
        grid = score_grid(np.abs(main).max())
        along_main = unit_lognormals(main, grid)
        if count > MAX_DENSE_TERMS:
            means = terms.shares[:, None] * along_main
            totals = np.abs(means).sum(axis=0)
            means /= totals
            variances = conditional_variances(terms, main, means)
            cvs = _floor_cvs(terms, means, variances, terms.log_variances - main**2)
            return _mixture(terms, grid, np.ones(1), means.sum(axis=0), variances, cvs, totals)

        residual = terms.log_covariances(np.arange(count)) - np.outer(main, main)
        extra = np.zeros((0, count))
        while len(extra) < len(EXTRA_STEPS) and _leaves_much(terms, main, residual):
            direction = _leading_direction(terms, residual)
            extra = np.vstack([extra, direction])
            residual -= np.outer(direction, direction)
        if count <= len(extra) + 1 and not terms.gamma:
            return ManyFactors(terms, np.vstack([main, extra])).tabulate()
        nodes, probabilities = normal_rule(EXTRA_STEPS[: len(extra)], 6.5)
        along_extra = np.exp(extra.T @ nodes)
        along_extra *= (terms.shares / (along_extra @ probabilities))[:, None]
        growth = np.expm1(residual)
        skewed = count**3 * len(probabilities) * len(grid) <= MAX_SKEWNESS_PRODUCTS
        parts = []
        for part in blocks(len(probabilities), along_main.size):
            means = (along_extra[:, part, None] * along_main[:, None]).reshape(count, -1)
            totals = np.abs(means).sum(axis=0)
            means /= totals
            spread = growth @ means
            variances = np.maximum((means * spread).sum(axis=0), 0.0)
            if skewed:
                cvs = _skewness_cvs(growth, means, spread, variances)
            else:
                cvs = _floor_cvs(terms, means, variances, np.diag(residual))
            parts.append((means.sum(axis=0), variances, cvs, totals))
        return _mixture(terms, grid, probabilities, *np.concatenate(parts, axis=1))


def _leaves_much(terms: Terms, main: Floats, residual: Floats) -> bool:
    """Whether the shape of S given L could move a tail percentile by as much as 0.1%.

    The measure is the conditional CV, times the cube of its share of the local spread. A few terms
    are further from lognormal than many, and have the stricter threshold.
    """
    means = terms.shares[:, None] * unit_lognormals(main, TAIL_SCORES)
    means /= np.abs(means).sum(axis=0)
    variances = np.maximum((means * (np.expm1(residual) @ means)).sum(axis=0), 1e-300)
    effects = np.sqrt(variances) * (variances / (variances + (main @ means) ** 2)) ** 1.5
    effective_count = 1 / (terms.shares @ terms.shares)
    return bool(effects.max() > min(0.015, 0.0005 * effective_count))


def _leading_direction(terms: Terms, residual: Floats) -> Floats:
    """The loadings on the first principal component of what is left, weighted by value."""
    roots = np.sqrt(np.abs(terms.shares))
    eigenvalues, vectors = np.linalg.eigh(residual * np.outer(roots, roots))
    return residual @ (roots * vectors[:, -1]) / np.sqrt(eigenvalues[-1])


def _skewness_cvs(growth: Floats, means: Floats, spread: Floats, variances: Floats) -> Floats:
    """The CV of the lognormal curve that has the sum's skewness, for each column of `means`.

    With E = exp(R) - 1 the third central moment is 3 sum m_i (E m)_i^2 + trace((E diag(m))^3).
    """
    third = 3 * (means * spread * spread).sum(axis=0)
    count = len(growth)
    for columns in blocks(means.shape[1], count * count):
        chosen = means[:, columns].T
        scaled = growth * chosen[:, None, :]
        squares = (scaled.reshape(-1, count) @ growth).reshape(scaled.shape)
        squares *= scaled
        third[columns] += (squares.sum(axis=2) * chosen).sum(axis=1)
    variances = np.maximum(variances, 1e-100)
    # The root of cv^3 + 3 cv = skewness, but never a shift that would take a positive sum below 0.
    cvs = 2 * np.sinh(np.arcsinh(third / variances**1.5 / 2) / 3)
    return np.maximum(cvs, np.sqrt(variances))


def _floor_cvs(terms: Terms, means: Floats, variances: Floats, residuals: Floats) -> Floats:
    """The CV of the sum's excess over the weighted geometric mean of its positive terms."""
    positive = terms.shares > 0
    shares = terms.shares[positive] / terms.shares[positive].sum()
    cells = means[positive]
    logs = shares @ np.log(np.maximum(cells, 1e-300)) - shares @ np.log(shares)
    gaps = cells.sum(axis=0) - np.exp(logs - shares @ residuals[positive] / 2)
    return np.sqrt(variances) / np.maximum(gaps, 1e-15)


def _mixture(
    terms: Terms,
    grid: Floats,
    probabilities: Floats,
    means: Floats,
    variances: Floats,
    cvs: Floats,
    totals: Floats,
) -> Curves:
    """One curve along L for each quadrature node and each quantile of the fitted lognormal.

    The last four arrays run over nodes, then the grid; `totals` is the unit of the others.
    Integrating L exactly and the lognormal by quadrature stays smooth when little variance is left.
    """
    cvs = np.clip(cvs, 1e-8, 1e4)
    sigmas = np.sqrt(np.log1p(cvs * cvs))
    step, reach = (0.3, 8.0) if len(probabilities) == 1 else (0.8, 7.0)
    (scores,), weights = normal_rule([step], reach)
    growth = np.expm1(scores[:, None] * sigmas)
    bias = weights @ growth
    values = means + (growth - bias) * (np.sqrt(variances) / cvs / (1 + bias))
    values = (terms.offset + terms.scale * totals * values).reshape(-1, len(grid))
    joint = np.outer(weights, probabilities).ravel()
    kept = joint > 1e-13 * joint.max()
    return Curves(grid, values[kept], joint[kept] / joint[kept].sum())


def _accuracy_notes(terms: Terms) -> tuple[Note, ...]:
    sizes = np.abs(terms.shares)
    own = float(sizes @ terms.predictor_variances if terms.matched else terms.noise[0])
    total = float(sizes @ terms.log_variances)
    if len(sizes) == 1 and not terms.gamma:
        return ()
    if own > MAX_ACCURATE_LOG_VARIANCE * (1 + 1e-9):
        cause = f"The log variance is {own:.2f}, above {MAX_ACCURATE_LOG_VARIANCE}"
    elif total > MAX_ACCURATE_TOTAL_LOG_VARIANCE:
        cause = f"With estimation error and returns the log variance is {total:.2f}"
    else:
        return ()
    advice = "so analytic percentiles may be out by more than 0.3%. Compare method=simulation."
    return (Note("Warning", f"{cause}, {advice}"),)
