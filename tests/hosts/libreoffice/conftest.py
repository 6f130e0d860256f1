import pytest

from tests.calc import Calc


@pytest.fixture(scope="session")
def running_calc():
    with Calc() as calc:
        yield calc


@pytest.fixture
def calc(running_calc):
    """LibreOffice with an empty workbook."""
    running_calc.new()
    return running_calc
