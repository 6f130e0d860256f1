"""Where the files that ship beside the code are."""

from pathlib import Path
from typing import Literal


def data_folder(name: Literal["vba", "workbook_templates", "examples"]) -> Path:
    """A top-level folder of a checkout, or the copy of it inside an installed wheel."""
    package = Path(__file__).resolve().parent
    in_checkout = (package.parent / "pyproject.toml").is_file() and not (package / "_data").is_dir()
    return package.parent / name if in_checkout else package / "_data" / name
