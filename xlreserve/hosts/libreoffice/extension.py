"""The .oxt file: the code in `addin/`, and declarations made from the function registry."""

import json
import sys
import zipfile
import zlib
from pathlib import Path
from typing import TYPE_CHECKING
from xml.sax.saxutils import escape

from xlreserve.hosts.libreoffice.addin import ADDIN, INTERFACE, LOAD_JOB
from xlreserve.version import __version__

if TYPE_CHECKING:
    from xlreserve.functions.registry import Function

IDENTIFIER = "org.xlreserve.calc"
XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
MEDIA_TYPES = {
    # LibreOffice reads IDL text as a type library, so no SDK is needed to compile it.
    "functions.idl": "application/vnd.sun.star.uno-typelibrary;type=RDB",
    "xlreserve.components": "application/vnd.sun.star.uno-components",
    "CalcAddIns.xcu": "application/vnd.sun.star.configuration-data",
    "Jobs.xcu": "application/vnd.sun.star.configuration-data",
}


def engine_command() -> list[str]:
    """This interpreter, ignoring PYTHON* variables (-E) and the current folder's modules (-P)."""
    return [sys.executable, "-E", "-P", "-m", "xlreserve.hosts.libreoffice.server"]


def version() -> str:
    """The release and a checksum of the contents, by which a stale extension is recognised."""
    return f"{__version__}.{zlib.crc32(json.dumps(_contents()).encode())}"


def build(path: Path) -> None:
    """Write the extension for this interpreter."""
    description = (
        f'{XML}<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{version()}"/>'
        '<display-name><name lang="en">xlreserve</name></display-name></description>'
    )
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in (_contents() | {"description.xml": description}).items():
            archive.writestr(name, text)


def _contents() -> dict[str, str]:
    from xlreserve.functions import FUNCTIONS

    functions = list(FUNCTIONS.values())
    settings = {
        "command": engine_command(),
        "functions": {f.name: [argument.name for argument in f.arguments] for f in functions},
    }
    sources = sorted(Path(__file__).with_name("addin").glob("*.py"))
    return {
        "META-INF/manifest.xml": _manifest(),
        "functions.idl": _interface(functions),
        "xlreserve.components": _components(),
        "CalcAddIns.xcu": _wizard_text(functions),
        "Jobs.xcu": _load_job(),
        "component.py": "from xlreserve_calc.component import g_ImplementationHelper\n",
        "pythonpath/xlreserve_calc/settings.json": json.dumps(settings),
    } | {f"pythonpath/xlreserve_calc/{path.name}": path.read_text("utf-8") for path in sources}


def _method(function: "Function") -> str:
    """A function in IDL. Only `any` takes values, ranges and arrays alike, and may be left out."""
    kind = "com::sun::star::table::XCellRange" if function.name == "RESERVE_WHY" else "any"
    # Calc hides an XPropertySet parameter from the user, and passes the document in it.
    parameters = ["[in] com::sun::star::beans::XPropertySet document"]
    parameters += [f"[in] {kind} arg{i}" for i in range(len(function.arguments))]
    return f"any {function.name}({', '.join(parameters)});\n"


def _interface(functions: list["Function"]) -> str:
    methods = "".join(map(_method, functions))
    *modules, name = INTERFACE.split(".")
    opening = "".join(f"module {module} {{ " for module in modules)
    return f"{opening}interface {name} {{\n{methods}}};{' };' * len(modules)}\n"


def _manifest() -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="{kind}"/>'
        for name, kind in MEDIA_TYPES.items()
    )
    namespace = 'xmlns:manifest="http://openoffice.org/2001/manifest"'
    return f"{XML}<manifest:manifest {namespace}>{entries}</manifest:manifest>"


def _components() -> str:
    return (
        f'{XML}<components xmlns="http://openoffice.org/2010/uno-components">'
        '<component loader="com.sun.star.loader.Python" uri="./component.py">'
        f'<implementation name="{ADDIN}"><service name="{ADDIN}"/>'
        '<service name="com.sun.star.sheet.AddIn"/></implementation>'
        f'<implementation name="{LOAD_JOB}"><service name="{LOAD_JOB}"/></implementation>'
        "</component></components>"
    )


def _wizard_text(functions: list["Function"]) -> str:
    nodes = [
        _item(
            function.name,
            _text("DisplayName", function.name),
            _text("CompatibilityName", function.name),
            _text("Description", function.summary),
            _setting("Category", "Add-In"),
            _group(
                "Parameters",
                *(
                    _item(f"arg{i}", _text("DisplayName", a.name), _text("Description", a.help))
                    for i, a in enumerate(function.arguments)
                ),
            ),
        )
        for function in functions
    ]
    addin = _item(ADDIN, _group("AddInFunctions", *nodes))
    return _configuration("CalcAddIns", _group("AddInInfo", addin))


def _load_job() -> str:
    only_calc = _setting("Context", "com.sun.star.sheet.SpreadsheetDocument")
    job = _item(LOAD_JOB, _setting("Service", LOAD_JOB), only_calc)
    # "fuse" adds to the event's list of jobs, where "replace" would drop other extensions' jobs.
    event = _item("OnLoadFinished", _group("JobList", _item(LOAD_JOB)), operation="fuse")
    return _configuration("Jobs", _group("Jobs", job) + _group("Events", event))


def _configuration(name: str, body: str) -> str:
    return (
        f'{XML}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office">{body}</oor:component-data>'
    )


def _group(name: str, *children: str) -> str:
    return f'<node oor:name="{name}">{"".join(children)}</node>'


def _item(name: str, *children: str, operation: str = "replace") -> str:
    return f'<node oor:name="{name}" oor:op="{operation}">{"".join(children)}</node>'


def _setting(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value>{escape(value)}</value></prop>'


def _text(name: str, value: str) -> str:
    return f'<prop oor:name="{name}"><value xml:lang="en-US">{escape(value)}</value></prop>'
