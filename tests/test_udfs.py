import inspect
from datetime import UTC, datetime
from decimal import Decimal

import pytest

from tests.support import cells
from xlreserve import ReserveError, udfs
from xlreserve.functions import FUNCTIONS
from xlreserve.hosts.excel.conversion import plain_cells


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_has_its_name_help_and_parameters(name):
    udf, function = getattr(udfs, name), FUNCTIONS[name]
    assert udf.__name__ == name and udf.__doc__.startswith(function.summary)
    own, registered = (inspect.signature(f).parameters.values() for f in (udf, function.call))
    assert [(p.name, p.kind, p.default) for p in own] == [
        (p.name, p.kind, p.default) for p in registered
    ]


def test_arguments_go_by_position_or_by_name():
    triangle = cells("taylor_ashe")
    assert udfs.RESERVE_ESTIMATE(triangle) == pytest.approx(18_680_856, abs=0.5)  # Mack (1993)
    discounted = udfs.RESERVE_ESTIMATE(triangle, None, 0.03)
    assert udfs.RESERVE_ESTIMATE(rate=0.03, triangle=triangle) == discounted < 18e6


def test_a_refusal_is_raised():
    with pytest.raises(ReserveError, match="Did you mean mack"):
        udfs.RESERVE_ESTIMATE(cells("taylor_ashe"), "mak")


@pytest.mark.parametrize(
    ("from_com", "expected"),
    [
        (None, None),
        (True, True),
        (5, 5.0),
        (-2146826265.0, -2146826265.0),
        (-2146826265, "#REF!"),
        (-2146826243, "#SPILL!"),
        (-2146826200, "#VALUE!"),  # a kind of error that Excel does not have yet
        (Decimal("1.25"), 1.25),
        (datetime(2020, 3, 1, tzinfo=UTC), datetime(2020, 3, 1)),
    ],
)
def test_a_cell_from_com(from_com, expected):
    for cell in (plain_cells(from_com), plain_cells(((from_com,),))[0][0]):
        assert cell == expected and type(cell) is type(expected)


def test_rows_and_columns_keep_their_shape():
    assert plain_cells(((1.0,), (2.0,))) == [[1.0], [2.0]]
    assert plain_cells(((1.0, 2.0),)) == plain_cells((1.0, 2.0)) == [[1.0, 2.0]]
