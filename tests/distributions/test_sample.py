import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from xlreserve.distributions.sample import Sample
from xlreserve.errors import ReserveError


def test_the_numbers_one_to_a_hundred():
    sample = Sample(np.arange(100.0, 0, -1))
    assert sample.quantile(np.array([1e-9, 0.07, 0.071, 0.995])).tolist() == [1, 7, 8, 100]
    assert sample.cdf(np.array([0.5, 7, 7.5, 100])).tolist() == [0, 0.07, 0.07, 1]
    assert_allclose(sample.tvar(np.array([0.9, 0.985])), [95.5, (99 / 2 + 100) / 1.5])
    assert_allclose(sample.stoploss(np.array([0.0, 98.0, 100.0])), [50.5, 0.03, 0])
    assert (sample.mean, sample.sd) == pytest.approx((50.5, np.sqrt(100 * 101 / 12)))


def test_the_density_of_normal_draws():
    sample, amounts = Sample(np.random.default_rng(0).normal(5, 2, 200_000)), np.arange(0.0, 11)
    assert_allclose(sample.density(amounts), stats.norm(5, 2).pdf(amounts), atol=0.004)


@pytest.mark.parametrize("count", [1, 3])
def test_equal_outcomes(count):
    sample = Sample(np.full(count, 0.1))
    assert (sample.mean, sample.sd, sample.density(np.array([0.1]))[0]) == (0.1, 0, 0)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_outcomes_that_overflowed_are_refused(bad):
    with pytest.raises(ReserveError, match="too large"):
        Sample(np.array([1.0, bad, 2.0]))
