"""The built add-in, running in pyOpenVBA's model of Excel. This is not Excel.

The model has no functions of an add-in in cells, no DLLs, no links and no Function Wizard. They are
supplied here, as Microsoft's reference describes them. Windows Python under Wine imports this too.
"""

import io
import json
import re
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.apps.excel import (
    ExcelApplication,
    SheetView,
    _calc,
    _dimensions,
    _io,
    _model,
    _worksheet_functions,
)
from pyopenvba.apps.excel._engine_book import EngineBook, scalar
from pyopenvba.formula._calc import nodes, registry, values
from pyopenvba.interpreter import _runtime
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method
from pyopenvba.interpreter._values import (
    EMPTY,
    MISSING,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    error,
)

from tests.support import cells as example_cells
from xlreserve.functions import FUNCTIONS

VALUE_ERROR, REF_ERROR, NA_ERROR = VBAErrorValue(2015), VBAErrorValue(2023), VBAErrorValue(2042)
ERROR_BASE, OMITTED = -2146828288, -2147352572
MANUAL, AUTOMATIC = -4135, -4105

# Only VBA can assign to a ByRef argument in the model.
DLL_SHIM = """
Public Function XLPyDLLActivateAuto(result, ByVal commandLine As String, ByVal mode As Long) As Long
    Dim reply
    reply = HostActivate(commandLine, mode)
    If IsObject(reply(0)) Then Set result = reply(0) Else result = reply(0)
    If VarType(reply(0)) = vbString Then XLPyDLLActivateAuto = &H80004005
End Function
"""


class HostError(Exception):
    """What a DLL or a COM call reports when it fails."""


def example_arguments(function):
    return [example_cells(a) if str(a).endswith(".csv") else a for a in function.example]


def to_com(value):
    """A VBA value as pywin32 would present it."""
    if isinstance(value, VBAArray):
        if value.dimensions == 1:
            return tuple(map(to_com, value.items))
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return tuple(tuple(map(to_com, value.items[row::height])) for row in range(height))
    if isinstance(value, VBAErrorValue):
        return ERROR_BASE + value.number
    if isinstance(value, VBADate):
        return value.to_datetime()
    assert not isinstance(value, VBAObject), "An object would cross COM as a live reference."
    if value is MISSING or value is EMPTY:
        return OMITTED if value is MISSING else None
    return int(value) if isinstance(value, VBAInt) else value


def to_vba(value):
    if not isinstance(value, list | tuple):
        return EMPTY if value is None else value
    if not isinstance(value[0], list | tuple):
        return VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
    items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)


class Server(VBAObject):
    def __init__(self, call):
        self.call = call

    @method
    def CallUDF(self, module=MISSING, name=MISSING, arguments=MISSING):
        try:
            return to_vba(self.call(module, name, to_com(arguments)))
        except HostError as failure:
            raise error(462, str(failure)) from None


class IRibbonControl(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @method
    def Tag(self):
        return self.tag


class SheetGroup(VBAObject):
    def __init__(self, sheets):
        self.sheets = sheets

    @method
    def Move(self, Before=MISSING, After=MISSING):
        origin, target = self.sheets[0].book, After.book
        staying = [sheet.name for sheet in origin.sheets_ if sheet not in self.sheets]
        for sheet in self.sheets:
            assert sheet.name.lower() not in [other.name.lower() for other in target.sheets_]
            texts = " ".join(cell.formula or "" for cell in sheet.cells_.values())
            if any(name in texts for name in staying):
                target.links.append(origin.name)
            origin.sheets_.remove(sheet)
            target.sheets_.append(sheet)
            sheet.book = target
        origin.active_sheet_index = 0
        origin.calculator.rebuild()
        target.calculator.rebuild()
        return EMPTY


class Excel:
    """`host` stands for the DLL: load(path) -> bool, and activate(command, mode) -> a CallUDF."""

    current = None

    def __init__(self, addin, host, dynamic_arrays=True):
        Excel.current = self
        self.host, self.dynamic_arrays = host, dynamic_arrays
        self.app = ExcelApplication()
        self.callers, self.described, self.scheduled = [], {}, []
        self.addin = self.app.add_workbook()
        self.addin.name, self.addin.is_addin = Path(addin).name, True
        self.addin.path = str(Path(addin).parent)
        for module in _standard_modules(addin, Path(addin).read_bytes()):
            self.app.add_module(module.source, name=module.name)
        self.app.add_module(DLL_SHIM, name="Dll")
        self.app.interpreter.initialise()
        self.app.interpreter.module("XlrBridge").declares.clear()
        self.app.interpreter._intrinsics = self.app.interpreter._intrinsics | {
            "strptr": lambda _, given, named: given[0],
            "loadlibraryw": lambda _, given, named: VBAInt(int(host.load(given[0])), "Long"),
            "hostactivate": lambda _, given, named: to_vba([self._activate(*given)]),
        }
        self.book = self.new_book()
        self.sheet = SheetView(self.book.sheets_[0])

    def _activate(self, command, mode):
        try:
            call = self.host.activate(command, int(mode))
        except HostError as failure:
            return str(failure)
        return call and Server(call)

    def new_book(self):
        return self.app.add_workbook()

    def put(self, cells, corner="A1", sheet=None):
        """Type values into a block, and return its address."""
        rows = [[f"'{c}" if isinstance(c, str) else c for c in row] for row in cells]
        block = self.range(corner, sheet).Resize(len(rows), len(rows[0]))
        block.vba_set("Value2", to_vba(rows))
        return block.Address(False, False)

    def example_formula(self, function):
        """Put the ranges of a function's example on a new sheet, and return its formula."""
        sheet, texts, row = self.add_sheet(function.name[:31]), [], 1
        for argument in example_arguments(function):
            if isinstance(argument, list):
                texts.append(f"{sheet.name}!{self.put(argument, f'A{row}', sheet)}")
                row += len(argument) + 1
            else:
                texts.append("" if argument is None else json.dumps(argument))
        return f"={function.name}({','.join(texts)})"

    def add_sheet(self, name):
        return SheetView(self.book.add_sheet(name))

    def range(self, address, sheet=None):
        return (sheet or self.sheet).sheet.vba_get("Range", [address])

    def enter(self, address, formula, sheet=None):
        """Enter a formula, and return what it shows: one value, or the rows that it spills."""
        cell = self.range(address, sheet)
        cell.vba_set("Formula2", formula)
        return self.shown(address, sheet)

    def shown(self, address, sheet=None):
        cell = self.range(address, sheet)
        value = cell.vba_get("Value2")
        if cell.vba_get("HasSpill") is True:
            return [list(row) for row in to_com(cell.vba_get("SpillingToRange").vba_get("Value2"))]
        return value

    def click(self, tag):
        """Run a ribbon control, and return the text of the dialogs that it showed."""
        before = len(self.app.dialogs)
        self.app.run("XlreserveOnAction", IRibbonControl(tag))
        return [dialog[1] for dialog in self.app.dialogs[before:]]

    def start_up(self):
        self.app.run("Auto_Open")
        for macro in self.scheduled:
            self.app.run(macro.partition("!")[2])

    def call_from_cell(self, name, context, arguments):
        book = context.book.book
        caller = book.sheet_named(context.sheet).vba_get("Cells", [context.row, context.column])
        given = [_argument(book, context, node) for node in arguments]
        self.callers.append(caller)
        try:
            result = self.app.interpreter.run(name, given)
        finally:
            self.callers.pop()
        if not isinstance(result, VBAArray):
            return scalar(result)
        too_long = any(isinstance(item, str) and len(item) > 255 for item in result.items)
        if too_long and not self.dynamic_arrays:
            return values.VALUE
        return _worksheet_functions._given_array(result)


@cache
def _standard_modules(path, content):
    with ExcelFile(path) as file:
        return [m for m in file.vba_project().modules if m.kind is VBAModuleKind.standard]


def _argument(book, context, node):
    if isinstance(node, nodes.Missing):
        return MISSING
    try:
        value = context.evaluate_array(node)
    except values.ExcelError as failure:
        value = failure.error
    if not isinstance(value, values.Reference):
        return _worksheet_functions.answer(value)
    areas = [_model.Area(a.top, a.left, a.bottom, a.right, a.sheet) for a in value.areas]
    return _model.Range(book.sheet_named(value.areas[0].sheet), areas)


def _add_from_template(workbooks, Template=MISSING):
    if not isinstance(Template, str):
        book = _model.Workbooks.Add(workbooks, Template)
    else:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"{Path(Template).stem}{len(workbooks.books)}.xlsx")
            path.write_bytes(_as_this_excel_reads(Path(Template)))
            book = _io.load_workbook(workbooks.application, path)
        workbooks.books.append(book)
        workbooks.application.activate_book(book)
    book.links = []
    return book


def _as_this_excel_reads(path):
    """Excel without dynamic arrays ignores their mark, and sees Ctrl+Shift+Enter arrays."""
    content = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(content, "w") as copy:
        for name in source.namelist():
            part = source.read(name)
            unmarked = re.sub(rb' cm="1"', b"", part)
            copy.writestr(name, part if Excel.current.dynamic_arrays else unmarked)
    return content.getvalue()


def _macro_options(app, macro, description, category, argument_descriptions=MISSING):
    excel = Excel.current
    if excel.addin.is_addin and app.active_book in (None, excel.addin):
        raise error(1004, "Cannot edit a macro on a hidden workbook.")
    texts = () if argument_descriptions is MISSING else to_com(argument_descriptions)
    excel.described[macro] = (description, category, texts)


def _change_link(book, old, new, kind):
    book.links[book.links.index(old)] = new


def _only_with_dynamic_arrays(function):
    def guarded(*arguments):
        if not Excel.current.dynamic_arrays:
            raise error(438)
        return function(*arguments)

    return function and guarded


def _supply(cls, name, getter, parameters="", setter=None):
    kind = "method" if parameters else "property"
    cls._vba_members[name.lower()] = MemberSpec(
        name, kind, getter, setter, parameters=tuple(parameters.split())
    )


def _extend_model():
    application, workbook = _model.Application, _model.Workbook
    _supply(application, "Caller", lambda _: (Excel.current.callers or [REF_ERROR])[-1])
    _supply(application, "OnTime", lambda _, at, run: Excel.current.scheduled.append(run), "At Run")
    wizard = "Macro Description Category ArgumentDescriptions"
    _supply(application, "MacroOptions", _macro_options, wizard)
    _supply(_model.Workbooks, "Add", _add_from_template, "Template")
    _supply(workbook, "Date1904", lambda book: vars(book).get("date_1904", False))
    _supply(workbook, "IsAddin", lambda b: b.is_addin, "", lambda b, to: setattr(b, "is_addin", to))
    _supply(workbook, "LinkSources", lambda book, kind: to_vba(book.links or None), "Type")
    _supply(workbook, "ChangeLink", _change_link, "Name NewName Type")
    for name in ("Formula2", "HasSpill"):
        spec = _model.Range._vba_members[name.lower()]
        getter, setter = map(_only_with_dynamic_arrays, (spec.getter, spec.setter))
        _supply(_model.Range, name, getter, "", setter)

    # The model leaves out the cells of a range that lie beyond the last one in use.
    clipped = _model.Range.bounded
    _model.Range.bounded = lambda r: r.first if r.first.rows * r.first.columns < 1e5 else clipped(r)

    one_sheet = _model.Sheets.vba_lookup

    def lookup(sheets, index, items):
        if isinstance(index, VBAArray):
            return SheetGroup([one_sheet(sheets, name, items) for name in index.items])
        return one_sheet(sheets, index, items)

    _model.Sheets.vba_lookup = lookup

    for name, function in FUNCTIONS.items():
        registry.function(
            name,
            registry.LAZY,
            minimum=sum(argument.required for argument in function.arguments),
            maximum=len(function.arguments),
        )(lambda context, *given, name=name: Excel.current.call_from_cell(name, context, given))


def _speed_up_model():
    """Spare the model work that takes it a minute on a report, and that no test looks at."""
    spoil, calculate_all = _calc.Calculator._spoil, _calc.Calculator.calculate_all
    scan_sheet = EngineBook.cells

    def spoil_unless_manual(calculator, changed, seen):
        if calculator.automatic:
            spoil(calculator, changed, seen)

    def calculate_everything(calculator):
        if not calculator.automatic:
            for sheet in calculator.book.sheets_:
                for cell in sheet.cells_.values():
                    cell.stale = bool(cell.formula)
        calculate_all(calculator)

    def cells_in(book, area):
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        if len(rows) * len(columns) > 2000:
            return scan_sheet(book, area)
        found = [(i, j, book.cell(area.sheet, i, j)) for i in rows for j in columns]
        return (cell for cell in found if not isinstance(cell[2], values.Empty))

    _runtime.parse_module = cache(_runtime.parse_module)
    EngineBook.cells = cells_in
    _calc.Calculator._spoil = spoil_unless_manual
    _calc.Calculator.calculate_all = calculate_everything
    _dimensions.SheetDimensions.settle_growth = lambda _: None  # row heights


_extend_model()
_speed_up_model()
