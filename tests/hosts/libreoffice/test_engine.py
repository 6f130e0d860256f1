"""The parts of the extension that need no LibreOffice."""

import sys
from textwrap import dedent

import pytest

from xlreserve import __version__
from xlreserve.hosts.libreoffice import extension, server
from xlreserve.hosts.libreoffice.addin import refusals
from xlreserve.hosts.libreoffice.addin.arguments import TALL, plain_arguments
from xlreserve.hosts.libreoffice.addin.engine import Engine
from xlreserve.hosts.libreoffice.addin.formulas import calls
from xlreserve.hosts.libreoffice.addin.refusals import Refusal, error_code, error_value


def call_once(command, name="RESERVE_VERSION"):
    engine = Engine(command)
    try:
        return engine.call(name, [])
    finally:
        engine.stop()


def test_a_workbooks_folder_and_pythonpath_supply_no_modules(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the wrong numpy')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONHOME", str(tmp_path))
    assert call_once(extension.engine_command()) == __version__


def test_only_registered_functions_are_called():
    assert "has no main" in server.answer("main", [])["refusal"]


def test_a_call_that_is_cut_short_is_repeated_and_chatter_is_skipped(tmp_path):
    script = dedent("""
        import os, sys
        input()
        print("Welcome")
        print('{"value": 7}\\n' if os.path.exists(sys.argv[1]) else '{"value"', end="")
        open(sys.argv[1], "w")
    """)
    assert call_once([sys.executable, "-c", script, str(tmp_path / "seen")]) == 7


def test_an_engine_that_keeps_dying_is_reported():
    with pytest.raises(Refusal, match="stopped without an answer"):
        call_once([sys.executable, "-c", "input()"])


def test_messages_never_share_a_code(monkeypatch):
    monkeypatch.setattr(refusals, "MESSAGES", {})
    messages = [f"Refusal {i}" for i in range(2000)]
    codes = [error_code(error_value(message)) for message in messages]
    assert [refusals.MESSAGES[code] for code in codes] == messages
    assert error_code(error_value(messages[-1])) == codes[-1]
    assert not set(refusals.CODES) & set(refusals.ERROR_NAMES)


def test_errors_in_an_array_are_not_blanks():
    rows = ((1.0, "", float("nan")),)
    assert plain_arguments(None, ["triangle"], [rows]) == [[[1.0, None, "#VALUE!"]]]
    with pytest.raises(Refusal, match="The first cause"):
        plain_arguments(None, ["triangle"], [((error_value("The first cause"),),)])


def test_whole_columns_are_cut_to_one_height():
    short = ((1.0,),) + (("",),) * TALL
    long = (("",), ("",), (0.0,)) + (("",),) * (TALL - 2)
    cut = plain_arguments(None, ["a", "b", "c"], [short, long, short[:4]])
    assert cut == [[[1.0], [None], [None]], [[None], [None], [0.0]], [[1.0]] + [[None]] * 3]


def test_calls_are_found_through_nesting_text_and_arrays():
    formula = """{=IF(1;org.x.F("a;"")";{1;2|3;4};;SUM(1;f($'b;('.A1)));"F(9)")+GF(8)}"""
    assert calls(formula, "F") == [
        ("$'b;('.A1",),
        ('"a;"")"', "{1;2|3;4}", "", "SUM(1;f($'b;('.A1))"),
    ]
