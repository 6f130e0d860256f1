"""Random future payments, undiscounted: what a fitted model hands to the distributions."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from xlreserve.aliases import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class PeriodMoments:
    """The mean and covariance (process plus estimation error) of future periods 1, 2, ..."""

    means: Floats
    covariance: Floats


@dataclass(frozen=True, eq=False)
class LognormalCells:
    """Future cells exp(predictor + error) - shift, for the whole triangle.

    The predictors are Gaussian with mean `log_medians` and covariance
    `design @ parameter_covariance @ design.T`, which is never formed: `design` is a sparse CSR
    array of cells by parameters. The errors are independent N(0, `cell_variance`). With `process`
    false they give way to half the estimated variance, a gamma variable common to all cells
    (Hoedemakers et al. 2003, (58)). `selected` marks the cells to add up: all, or one origin's.
    """

    log_medians: Floats
    periods: Ints
    design: Any
    parameter_covariance: Floats
    cell_variance: float
    degrees_of_freedom: int
    selected: Mask
    process: bool = True
    shift: float = 0.0


RandomPayments: TypeAlias = PeriodMoments | LognormalCells
