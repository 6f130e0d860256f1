"""A LibreOffice installation: where it is, what it can do, and its extension manager."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from xlreserve.errors import ReserveError

UNOPKG_SECONDS = 120


@dataclass(frozen=True)
class Office:
    """The folder that holds `soffice`, and a profile to use in place of the user's own."""

    program: Path
    profile: Path | None = None

    @property
    def shared(self) -> bool:
        """Whether extensions are installed for all users, as LibreOffice requires of root."""
        return hasattr(os, "geteuid") and os.geteuid() == 0

    @property
    def has_python(self) -> bool:
        folders = (self.program, self.program.parent / "Resources")
        return any((folder / "pythonloader.py").is_file() for folder in folders)

    @property
    def profile_folder(self) -> Path:
        return self.profile or _own_profile()

    @property
    def lock(self) -> Path:
        """The file that LibreOffice keeps in its profile while it runs."""
        return self.profile_folder / ".lock"

    def unpacked(self, file_name: str) -> Path | None:
        """The folder of an installed extension: the user's own copy, or else the shared one.

        This only reads, whereas `unopkg list` makes a profile, and can hang if LibreOffice runs.
        """
        own = self.profile_folder / "user" / "uno_packages"
        data = self.program.parent / ("Resources" if sys.platform == "darwin" else "share")
        for place in (own, self.profile / "shared" if self.profile else data / "uno_packages"):
            copies = [
                folder
                for folder in place.glob(f"cache/uno_packages/*_/{file_name}")
                if not Path(f"{str(folder.parent)[:-1]}removed").exists()
            ]
            if copies:
                return max(copies, key=lambda folder: folder.parent.stat().st_mtime)
        return None

    def variables(self) -> list[str]:
        """Arguments that keep soffice and unopkg inside `profile`, shared extensions included."""
        if self.profile is None:
            return []
        folder = self.profile.resolve().as_uri()
        return [f"-env:UserInstallation={folder}", f"-env:UNO_SHARED_PACKAGES={folder}/shared"]

    def unopkg(self, command: str, *arguments: str) -> str:
        """Run the extension manager and return what it printed."""
        scope = ["--shared"] if self.shared else []
        try:
            done = subprocess.run(
                [str(_tool(self.program)), command, *scope, *arguments, *self.variables()],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=environment(),
                timeout=UNOPKG_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise ReserveError(
                f"LibreOffice's unopkg did not finish in {UNOPKG_SECONDS} seconds. "
                "Close LibreOffice and try again."
            ) from None
        # On Windows unopkg may write UTF-16.
        output = done.stdout.replace(b"\0", b"").decode(errors="replace")
        if done.returncode:
            raise ReserveError(f"LibreOffice's unopkg {command} failed: {' '.join(output.split())}")
        return output


def find_office(profile: Path | None = None) -> Office | None:
    """The LibreOffice on PATH, or else one in its usual place."""
    commands = filter(None, map(shutil.which, ("soffice", "libreoffice", "unopkg")))
    folders = [Path(command).resolve().parent for command in commands] + _usual_folders()
    return next((Office(folder, profile) for folder in folders if _tool(folder).is_file()), None)


def environment() -> dict[str, str]:
    """Our environment, less what would point LibreOffice's own Python at our interpreter."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    if os.name == "posix":
        # An embedded Python looks for its standard library beside the first python3 on PATH.
        kept["PATH"] = os.pathsep.join([os.defpath, kept.get("PATH", "")]).rstrip(os.pathsep)
    return kept


def _tool(program: Path) -> Path:
    return program / ("unopkg.com" if os.name == "nt" else "unopkg")


def _usual_folders() -> list[Path]:
    if os.name == "nt":
        roots = filter(None, map(os.environ.get, ("PROGRAMFILES", "PROGRAMFILES(X86)")))
        return [Path(root, "LibreOffice", "program") for root in roots]
    if sys.platform == "darwin":
        return [Path("/Applications/LibreOffice.app/Contents/MacOS")]
    return sorted(Path("/opt").glob("libreoffice*/program"), reverse=True)


def _own_profile() -> Path:
    if os.name == "nt":
        return Path(os.environ.get("APPDATA", Path.home()), "LibreOffice", "4")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice", "4")
