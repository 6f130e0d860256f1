import pickle

import numpy as np

from tests.support import simulated
from xlreserve import udfs
from xlreserve.functions.cache import Cache, contents
from xlreserve.models.registry import Model


def test_a_sheet_of_formulas_fits_once(monkeypatch):
    fits, fit = [], Model.fit
    monkeypatch.setattr(Model, "fit", lambda *args: fits.append(args) or fit(*args))
    for count in range(1, 100):
        udfs.RESERVE_QUANTILE(simulated(7, seed=991), count / 100, None, None, count / 1000)
    udfs.RESERVE_SUMMARY(simulated(7, seed=991), "Mack", None, "timing=end")
    assert len(fits) == 1


def test_an_edit_in_place_is_seen():
    rows = simulated(6)
    before = udfs.RESERVE_ESTIMATE(rows)
    rows[-1][0] *= 2
    assert udfs.RESERVE_ESTIMATE(rows) > before


def test_changing_a_result_does_not_change_the_next():
    rows = simulated(6)
    udfs.RESERVE_SUMMARY(rows)[1][1] = "changed"
    assert udfs.RESERVE_SUMMARY(rows)[1][1] == rows[0][-1]


def test_keys_tell_types_and_shapes_apart():
    same_bytes = [np.float64(1.0), np.float64(1.0).view(np.int64)]
    values = [[[1.0]], [[True]], [["1.0"]], *([[value]] for value in same_bytes)]
    values += [np.ones((2, 3)), np.ones((3, 2))]
    assert len({contents(value) for value in values}) == len(values)


def test_the_cache_is_bounded_in_entries_and_bytes():
    cache = Cache(max_entries=3, max_bytes=100)
    for key in range(10):
        cache.get(key, lambda: "old", lambda _: 1)
    assert len(cache) == 3
    cache.get("large", lambda: "kept", lambda _: 100)
    assert len(cache) == 1
    assert cache.get(9, lambda: "new", lambda _: 0) == "new"


def test_a_long_selection_has_a_short_key_that_sees_every_cell():
    rows = [[None] * 10 for _ in range(20_000)]
    before = contents(rows)
    rows[-1][-1] = 1.0
    assert contents(rows) != before
    assert len(pickle.dumps(before)) < 100
