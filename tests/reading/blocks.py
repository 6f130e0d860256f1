"""One small triangle, and the ways of laying it out that the reading tests share."""

import numpy as np
import pytest

from xlreserve import ReserveError
from xlreserve.reading import read_triangle

PAID = [
    [100.0, 180.0, 210.0, 225.0, 230.0],
    [110.0, 205.0, 245.0, 260.0, None],
    [120.0, 210.0, 250.0, None, None],
    [130.0, 240.0, None, None, None],
    [140.0, None, None, None, None],
]
YEARS = [2020.0, 2021.0, 2022.0, 2023.0, 2024.0]
MONTHS = [12.0, 24.0, 36.0, 48.0, 60.0]
INDEX = [1.0, 2.0, 3.0, 4.0, 5.0]

BY_QUARTER = [
    [10.0, 30.0, 55.0, 80.0, 95.0, 104.0, 110.0, 113.0, 115.0, 116.0, 117.0, 118.0],
    [12.0, 33.0, 62.0, 85.0, 103.0, 111.0, 119.0, 121.0, None, None, None, None],
    [11.0, 35.0, 60.0, 88.0, None, None, None, None, None, None, None, None],
]


def labelled(rows=PAID, origins=YEARS, ages=MONTHS, corner="Origin"):
    body = [[o, *row] for o, row in zip(origins, rows, strict=True)] if origins else rows
    header = [[corner, *ages] if origins else list(ages)] if ages else []
    return [list(row) for row in header + body]


def filled(rows, future):
    return [[future if cell is None else cell for cell in row] for row in rows]


def changed(rows, row, column, cell):
    rows = [list(line) for line in rows]
    rows[row][column] = cell
    return rows


def increments(rows):
    steps = np.diff(np.array(rows, float), prepend=0).tolist()
    return [[None if np.isnan(step) else step for step in row] for row in steps]


def by_valuation(rows=PAID, step=1, before=None):
    return [[before] * (step * i) + row[: len(row) - step * i] for i, row in enumerate(rows)]


def long_rows(rows=PAID, origins=YEARS, ages=MONTHS):
    return [
        [origin, age, cell]
        for origin, row in zip(origins, rows, strict=True)
        for age, cell in zip(ages, row, strict=True)
        if cell is not None
    ]


def assert_reads(cells, amounts=PAID, valuation_ages=None, periods_per_year=1, **options):
    triangle = read_triangle(cells, **options)
    np.testing.assert_array_equal(triangle.cumulative, np.array(amounts, float), strict=True)
    assert list(triangle.valuation_ages) == list(valuation_ages or range(len(amounts))[::-1])
    assert triangle.periods_per_year == periods_per_year
    return triangle


def assert_refused(cells, *words, **options):
    with pytest.raises(ReserveError) as refusal:
        read_triangle(cells, **options)
    assert all(word in str(refusal.value) for word in words), refusal.value


def warnings(triangle):
    return [note for note in triangle.notes if note.level == "Warning"]
