import pytest

from tests.support import cells
from tests.workbooks import support
from xlreserve import ReserveError, udfs
from xlreserve.workbooks import actions

SOURCE = "'Paid! data'!$B$3:$L$13"
STAND_IN = f"{actions.STAND_IN}!$B$3:$L$13"
TRIANGLE = cells("taylor_ashe")
QUICK = "simulations=200"


def check_can_be_inserted(path):
    """What the add-in relies on when it moves the sheets into the user's workbook."""
    book = support.load(path)
    assert book.sheetnames[-1] == actions.STAND_IN
    assert book[actions.STAND_IN]["C4"].value == TRIANGLE[1][1]
    assert not book.defined_names
    assert {sheet.sheet_state for sheet in book} == {"visible"}
    formulas = support.formulas(path)
    assert any(STAND_IN in formula for formula in formulas)
    assert all("RESERVE_" in formula for formula in formulas if actions.STAND_IN in formula)
    # Excel 2019 takes an array formula of 255 characters, and the user's sheet's name adds some.
    assert [
        f for f in support.formulas(path, arrays_only=True) if "RESERVE_" in f and len(f) > 220
    ] == []
    charts = [xml for name, xml in support.parts(path).items() if name.startswith("xl/charts")]
    assert not any(actions.STAND_IN.encode() in xml for xml in charts)


def test_analysis(tmp_path):
    actions.analysis(tmp_path / "out.xlsx", TRIANGLE, SOURCE, "tail=1.05")
    check_can_be_inserted(tmp_path / "out.xlsx")
    sheets = support.values(tmp_path / "out.xlsx")
    reserve = udfs.RESERVE_ESTIMATE(TRIANGLE, None, None, "tail=1.05")
    assert support.beside(sheets["Summary"], "Reserve") == pytest.approx(reserve)
    assert support.beside(sheets["Inputs"], "Range") == SOURCE


@pytest.mark.parametrize("name", actions.TABLES)
def test_a_table_is_one_plain_call(name, tmp_path):
    actions.table(tmp_path / "out.xlsx", name, TRIANGLE, SOURCE, QUICK)
    check_can_be_inserted(tmp_path / "out.xlsx")
    calls = [f for f in support.formulas(tmp_path / "out.xlsx") if STAND_IN in f]
    assert len(calls) == 1 and calls[0].startswith("=RESERVE_")


@pytest.mark.parametrize("name", actions.CHARTS)
def test_a_chart(name, tmp_path):
    actions.chart(tmp_path / "out.xlsx", name, TRIANGLE, SOURCE, QUICK)
    check_can_be_inserted(tmp_path / "out.xlsx")
    assert len(support.charts(tmp_path / "out.xlsx")) == 1


def test_the_checks_explain_a_triangle_that_the_rest_refuse(tmp_path):
    path, increments = tmp_path / "out.xlsx", cells("hoedemakers_incremental")
    actions.table(path, "check", increments, SOURCE)
    rows = support.values(path)["Checks"]
    assert "basis=incremental" in rows[support.find(rows, "Error")][2]
    with pytest.raises(ReserveError, match="basis=incremental"):
        actions.analysis(path, increments, SOURCE)
    with pytest.raises(ReserveError, match="basis=incremental"):
        actions.chart(path, "ultimates", increments, SOURCE)


def test_live_charts_of_very_many_residuals_are_refused(tmp_path):
    with pytest.raises(ReserveError, match="8,000 residuals"):
        actions.chart(tmp_path / "out.xlsx", "normal_qq", support.labelled(130), "A!$A$1:$EA$131")


def test_a_selection_in_pieces_is_refused(tmp_path):
    with pytest.raises(ReserveError, match="one block"):
        actions.analysis(tmp_path / "out.xlsx", TRIANGLE, "Data!$A$1:$B$2,$D$1:$E$2")
