"""Installing, removing and checking the extension.

Each function takes an optional `profile`: a folder to use in place of LibreOffice's own profile.
Nothing outside that folder is then changed.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from xlreserve.errors import ReserveError
from xlreserve.hosts.libreoffice import extension, virtualenv
from xlreserve.hosts.libreoffice.addin.engine import Engine
from xlreserve.hosts.libreoffice.addin.refusals import Refusal
from xlreserve.hosts.libreoffice.office import Office, find_office

FILE_NAME = "xlreserve.oxt"
INSTALL = "xlreserve install --libreoffice"
NO_OFFICE = (
    "LibreOffice was not found. Install it (on Debian or Ubuntu: apt install libreoffice-calc "
    "python3-uno), or put the folder that holds soffice and unopkg on PATH; the Snap and Flatpak "
    "builds are not supported."
)
NO_PYTHON = (
    "The LibreOffice in {} has no Python support. Install it (on Debian or Ubuntu: apt install "
    "python3-uno; on Fedora: dnf install libreoffice-pyuno)."
)


def install(profile: Path | None = None) -> str:
    """Install the extension, in place of any earlier one. Returns a message for the user."""
    office = _closed_office(profile)
    if not office.has_python:
        raise ReserveError(NO_PYTHON.format(office.program))
    _check_engine()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, FILE_NAME)
        extension.build(path)
        office.unopkg("add", "--force", str(path))
    if profile is None:
        virtualenv.add_hook(office)
    whom = f" for all users, who must be able to run {sys.executable}" if office.shared else ""
    done = f"Installed the LibreOffice extension{whom}. In Calc, try =RESERVE_VERSION()."
    return " ".join([done, *virtualenv.advice(office)])


def uninstall(profile: Path | None = None) -> str:
    """Remove the extension. Returns a message for the user."""
    office = _closed_office(profile)
    if profile is None:
        virtualenv.remove_hook()
    if extension.IDENTIFIER not in office.unopkg("list"):
        whom = "all users" if office.shared else "this user"
        return f"The LibreOffice extension is not installed for {whom}."
    office.unopkg("remove", extension.IDENTIFIER)
    # unopkg only marks the files as removed. Its next run deletes them, but not its backup.
    office.unopkg("list")
    for backup in list(office.profile_folder.glob(f"user/extensions/tmp/*/*/{FILE_NAME}")):
        shutil.rmtree(backup.parent)
    return "Removed the LibreOffice extension."


def diagnose(profile: Path | None = None) -> list[str]:
    """The lines of a report on LibreOffice and the extension. A fault comes with its remedy."""
    office = find_office(profile)
    if office is None:
        return [NO_OFFICE]
    if not office.has_python:
        return [NO_PYTHON.format(office.program)]
    try:
        return [f"LibreOffice is in {office.program}, with Python support.", *_state(office)]
    except (ReserveError, OSError) as error:
        return [str(error)]


def _state(office: Office) -> list[str]:
    folder = office.unpacked(FILE_NAME)
    if folder is None:
        return [f"The LibreOffice extension is not installed. To install it, run: {INSTALL}"]
    if f'"{extension.version()}"' not in (folder / "description.xml").read_text("utf-8"):
        return [
            "The LibreOffice extension is stale: it was made by another release of xlreserve or "
            f"for another Python. Close LibreOffice and run: {INSTALL}"
        ]
    _check_engine()
    return ["The LibreOffice extension is installed and up to date.", *virtualenv.advice(office)]


def _closed_office(profile: Path | None) -> Office:
    office = find_office(profile)
    if office is None:
        raise ReserveError(NO_OFFICE)
    if office.lock.exists():
        raise ReserveError(
            "LibreOffice is running. Close all its windows and try again; if it crashed and is "
            f"not running, delete {office.lock}."
        )
    return office


def _check_engine() -> None:
    """Start the engine as the extension will, so that a fault shows here and not in a cell."""
    engine = Engine(extension.engine_command())
    try:
        engine.call("RESERVE_VERSION", [])
    except Refusal as refusal:
        raise ReserveError(str(refusal)) from None
    finally:
        engine.stop()
