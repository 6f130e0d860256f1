import csv
import shlex

import numpy as np
import openpyxl
import pytest
from pytest import approx

from tests.support import column, entry, run_command
from xlreserve import backtest, udfs


def mack_square(rng, size=8, shock=1.0):
    """A square from Mack's model, whose future payments are scaled by `shock`."""
    square = np.empty((size, size))
    square[:, 0] = rng.uniform(900, 1100, size)
    for age in range(1, size):
        paid = rng.normal(square[:, age - 1] / age, np.sqrt(square[:, age - 1]) / age)
        square[:, age] = square[:, age - 1] + paid * np.where(
            np.arange(size) + age >= size, shock, 1
        )
    return square


def long_table(square):
    rows = [[2000.0 + i, j + 1.0, float(amount)] for (i, j), amount in np.ndenumerate(square)]
    return [["Year", "Lag", "Paid"], *rows]


def summary_of(shock):
    rng = np.random.default_rng(4)
    squares = {str(n): long_table(mack_square(rng, 12, shock)) for n in range(150)}
    return backtest.summary(backtest.backtest(squares, {}, [backtest.candidate("mack")]))


def test_a_true_model_passes_and_a_shocked_future_fails():
    fair, shocked = summary_of(1.0), summary_of(1.1)
    assert column(fair, "Critical value") == approx([1.358 / np.sqrt(150)], rel=0.02)
    assert column(fair, "KS distance") < column(fair, "Critical value")
    assert entry(shocked, "mack:moments", "Beyond 95%") > 0.9


@pytest.mark.parametrize("basis", ["cumulative", "incremental"])
def test_the_model_sees_the_past_alone(basis):
    square = mack_square(np.random.default_rng(5))
    given = square if basis == "cumulative" else np.diff(square, prepend=0)
    [outcome] = backtest.backtest(
        {"a": long_table(given)}, {}, [backtest.candidate("odp")], f"basis={basis}"
    )
    past = [
        [c if i + j < 8 else None for j, c in enumerate(r)] for i, r in enumerate(square.tolist())
    ]
    assert outcome.actual == approx(square[:, -1].sum() - np.fliplr(square).trace())
    assert outcome.percentile == approx(udfs.RESERVE_CDF(past, outcome.actual, "odp"))


def test_the_command_lists_refusals_and_draws_the_chart(capsys, tmp_path):
    rng, data, only, book = (
        np.random.default_rng(6),
        *(tmp_path / n for n in ("d.csv", "o.csv", "b.xlsx")),
    )
    rows = [[name, *row, 9000] for name in "abcd" for row in long_table(mack_square(rng))[1:]]
    with data.open("w", newline="") as file:
        csv.writer(file).writerows([["Line", "Year", "Lag", "Paid", "Premium"], *rows[1:]])
    only.write_text("Line\na\nb\nc\n")
    flags = shlex.split("--by line --origin year --age lag --amount paid --premium premium")
    flags += ["--model", "mack", "--model", "capecod"]
    status, out, error = run_command(capsys, "backtest", data, *flags, "--only", only, "-o", book)
    assert status == 0, error
    assert [line.split()[:3] for line in out.splitlines()[1:3]] == [
        ["mack:moments", "2", "1"],
        ["capecod:bootstrap", "2", "1"],
    ]
    sheets = openpyxl.load_workbook(book)
    assert len(sheets["Summary"]._charts) == 2
    assert any(
        "origin 2000, age 1" in str(cell) for row in sheets["Outcomes"].values for cell in row
    )
