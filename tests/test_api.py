import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import xlreserve
from tests.support import EXAMPLES, ROOT, cells
from xlreserve import ReserveError, udfs

FILE = EXAMPLES / "raa.csv"
RESERVE = 52135.22826  # R's ChainLadder
WIDE = pd.read_csv(FILE, index_col=0)
LONG = WIDE.reset_index().melt("origin", var_name="age", value_name="amount").dropna()


@pytest.mark.parametrize(
    "triangle",
    [
        FILE,
        str(FILE),
        WIDE,
        WIDE.rename_axis(None),
        WIDE.astype("Int64"),
        WIDE.set_axis(pd.period_range("1981", periods=10, freq="Y")),
        WIDE.set_axis(pd.date_range("1981-01-01", periods=10, freq="YS")),
        WIDE.reset_index(drop=True),
        pd.read_csv(FILE),
        pd.DataFrame(WIDE.to_numpy()),
        WIDE.to_numpy(),
        WIDE.to_numpy().tolist(),
        LONG,
        LONG.set_index(["origin", "age"])["amount"],
        LONG.astype({"age": int}).pivot_table(index="origin", columns="age"),
    ],
)
def test_any_usual_container_gives_the_same_reserve(triangle):
    assert xlreserve.estimate(triangle) == approx(RESERVE)


def test_a_table_is_a_frame_of_numbers_with_the_users_labels():
    summary = xlreserve.summary(WIDE, rate=0.03)
    assert list(summary.index) == [*range(1981, 1991), "Total"]
    assert summary.loc["Total", "Reserve"] == approx(RESERVE)
    assert summary["CV"].dtype == float and np.isnan(summary.loc[1981, "CV"])


def test_a_triangle_that_comes_out_goes_back_in():
    assert xlreserve.estimate(xlreserve.call("triangle", FILE)) == approx(RESERVE)


def test_keywords_are_options():
    given = xlreserve.estimate(
        WIDE, factors=np.array([np.nan, 1.5]), exclude=["1982@12"], options="last=5"
    )
    assert given == udfs.RESERVE_ESTIMATE(
        cells("raa"), None, None, "factors=_ 1.5; exclude=1982@12; last=5"
    )


def test_several_probabilities_give_a_series():
    levels = xlreserve.quantile(WIDE, np.array([0.5, 0.995]))
    assert levels[0.995] == approx(161993.5249) == xlreserve.quantile(WIDE, 0.995)
    assert xlreserve.bounds(WIDE, [0.9]).loc["Mean", "Lower"] == approx(RESERVE)


@pytest.mark.parametrize("curve", [{1: 0.02, 5: 0.04}, pd.Series({1: 0.02, 5: 0.04})])
def test_a_curve_keeps_its_terms(curve):
    expected = udfs.RESERVE_ESTIMATE(cells("raa"), None, [[1.0, 0.02], [5.0, 0.04]])
    assert xlreserve.estimate(WIDE, rate=curve) == expected


def test_misspelt_names_are_refused():
    with pytest.raises(ReserveError, match="Did you mean summary"):
        xlreserve.call("sumary", WIDE)
    with pytest.raises(ReserveError, match="Did you mean tail"):
        xlreserve.summary(WIDE, tale=1.05)


def test_importing_the_functions_leaves_the_heavy_libraries_for_later():
    heavy = "{'scipy', 'xlsxwriter', 'pyopenvba', 'python_calamine', 'click', 'pandas'}"
    script = f"import sys, xlreserve.functions; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "[]\n"
