import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from xlreserve.distributions.moments import from_moments
from xlreserve.errors import ReserveError

LEVELS = np.array([1e-9, 0.1, 0.5, 0.995])


@pytest.mark.parametrize(
    "peer", [stats.lognorm(0.6, scale=40), stats.norm(-3, 2), stats.norm(0, 2)]
)
def test_against_scipy(peer):
    curve, amounts = from_moments(peer.mean(), peer.var()), peer.ppf(LEVELS)
    assert_allclose(curve.quantile(LEVELS), amounts)
    assert_allclose(curve.cdf(amounts), LEVELS)
    assert_allclose(curve.density(amounts), peer.pdf(amounts))
    tail = peer.expect(lb=amounts[-1], conditional=True)
    assert curve.tvar(LEVELS)[-1] == pytest.approx(tail)
    assert bool(curve.notes) == (peer.mean() <= 0)


def test_an_infinite_variance_is_refused():
    with pytest.raises(ReserveError, match="too large"):
        from_moments(1.0, np.inf)
