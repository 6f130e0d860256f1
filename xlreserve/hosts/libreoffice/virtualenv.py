"""Letting LibreOffice start from a shell in which our virtual environment is active.

A Linux distribution's LibreOffice embeds the system's Python, which takes on the environment of
the first python3 on PATH. In a virtual environment it misses its own `uno` module, and then no
Python extension works and Calc opens no workbook. A .pth file there shows it the way back.
"""

import shutil
import subprocess
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

from xlreserve.hosts.libreoffice.office import Office

SYSTEM_PYTHON = Path("/usr/bin/python3")
FIND_UNO = "import uno, os; print(os.path.dirname(uno.__file__))"
HOOK = (
    "# Written by xlreserve install --libreoffice. It acts only inside LibreOffice.\n"
    "import os, sys; os.path.realpath('/proc/self/exe').endswith('/soffice.bin') "
    "and sys.path.append({folder!a})\n"
)
ADVICE = (
    "Start LibreOffice from the desktop, or after deactivating the virtual environment {}: "
    "LibreOffice's own Python cannot run in it, and Calc would open no workbook."
)


def add_hook(office: Office) -> None:
    """Write the .pth file, where it is needed and can work."""
    if sys.prefix == sys.base_prefix or not _embeds_system_python(office):
        return
    script = f"import sys; assert sys.version_info[:2] == {sys.version_info[:2]}; {FIND_UNO}"
    found = subprocess.run([SYSTEM_PYTHON, "-I", "-c", script], capture_output=True, text=True)
    if found.returncode == 0:
        # If the environment is read-only, `advice` says what to do instead.
        with suppress(PermissionError):
            _hook().write_text(HOOK.format(folder=found.stdout.strip()), "ascii")


def remove_hook() -> None:
    _hook().unlink(missing_ok=True)


def advice(office: Office) -> list[str]:
    """A warning, if LibreOffice would fail when started from this shell."""
    python = shutil.which("python3")
    if python is None or not _embeds_system_python(office):
        return []
    active = Path(python).parent.parent
    if not (active / "pyvenv.cfg").is_file() or (active.samefile(sys.prefix) and _hook().exists()):
        return []
    return [ADVICE.format(active)]


def _hook() -> Path:
    return Path(sysconfig.get_path("purelib"), "xlreserve_libreoffice.pth")


def _embeds_system_python(office: Office) -> bool:
    bundled = any(office.program.glob("python-core-*"))
    return sys.platform == "linux" and SYSTEM_PYTHON.exists() and not bundled
