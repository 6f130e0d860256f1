"""`xlreserve report` and `xlreserve template`."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from xlreserve.aliases import Cells
from xlreserve.cli.files import file_options
from xlreserve.errors import ReserveError
from xlreserve.workbooks.catalogue import TEMPLATES, template_file

if TYPE_CHECKING:
    from xlreserve.workbooks.report import Request

READING_FLAGS = {
    "sheet": "Sheet",
    "cell_range": "Range",
    "encoding": "Encoding",
    "decimal": "Decimal mark",
}

force_option = click.option("--force", is_flag=True, help="Replace the workbook if it exists.")


def output_option(default: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    kind = click.Path(dir_okay=False, path_type=Path)
    text = f"The workbook to write. Default: {default} in the current folder."
    return click.option("-o", "--output", type=kind, metavar="OUT.xlsx", help=text)


def check_output(output: Path, force: bool, source: Path | None = None) -> None:
    """Refuse, before any work is done, a place where the workbook must not or cannot go."""
    if source and output.exists() and output.samefile(source):
        raise ReserveError(
            f"{output} is the input, which is never replaced. Choose another with -o."
        )
    if output.suffix.lower() != ".xlsx":
        raise ReserveError(f"{output} must end in .xlsx, or a spreadsheet will not open it.")
    if output.exists() and not force:
        raise ReserveError(f"{output} exists. Replace it with --force, or choose another with -o.")
    if not output.parent.is_dir():
        raise ReserveError(f"There is no folder {output.parent}. Create it, or choose another.")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@output_option("FILE's name with -report.xlsx")
@click.option("--model", default="", help="mack (default), odp, lognormal, bf, ...")
@click.option("--rate", default="", help='An annual rate such as 3%, or spot rates: "2% 2.5% 3%".')
@click.option("--volatility", default="", help="The annual volatility of the investment return.")
@click.option("--options", multiple=True, help='Such as "basis=incremental; tail=1.05".')
@click.option("--live", is_flag=True, help="Write formulas, which need the add-in, and not values.")
@click.option(
    "--by",
    multiple=True,
    metavar="COLUMN",
    help="Reserve each segment of a long table. Repeat it for several columns.",
)
@force_option
@file_options
def report(
    file: Path,
    output: Path | None,
    model: str,
    rate: str,
    volatility: str,
    options: tuple[str, ...],
    live: bool,
    by: tuple[str, ...],
    force: bool,
    reader: Callable[[Path], Cells],
) -> None:
    """Print a triangle's reserve and percentiles, and write a workbook with charts."""
    from xlreserve.workbooks.report import Request

    cells = reader(file)
    output = output or Path(f"{file.stem}-report.xlsx")
    check_output(output, force, file)
    request = Request(file.name, model, rate, volatility, "; ".join(options), _origin(file, by))
    if by:
        _report_segments(output, cells, request, by, live)
    else:
        _report_triangle(output, cells, request, live)
    click.echo(f"\nWrote {output}")


def _origin(file: Path, by: tuple[str, ...]) -> dict[str, str]:
    """What it takes to find the same data again."""
    flags = click.get_current_context().params
    origin = {"File": str(file)}
    if file.is_file():
        origin["SHA-256 of the file"] = hashlib.sha256(file.read_bytes()).hexdigest()
    origin |= {label: str(flags[flag]) for flag, label in READING_FLAGS.items() if flags.get(flag)}
    return origin | ({"Segments by": ", ".join(by)} if by else {})


def _report_triangle(output: Path, cells: Cells, request: "Request", live: bool) -> None:
    from xlreserve.workbooks import report, text

    click.echo(text.digest(report.write(output, cells, request, live)))


def _report_segments(
    output: Path, cells: Cells, request: "Request", by: tuple[str, ...], live: bool
) -> None:
    from xlreserve.reading.segments import split_segments
    from xlreserve.workbooks import segments, text

    click.echo(text.overview(segments.write(output, split_segments(cells, by), request, live)))


@click.command(
    epilog="\b\nNAME is one of:\n"
    + "\n".join(f"  {name:<12}{title}" for name, title in TEMPLATES.items())
)
@click.argument("name", required=False)
@output_option("NAME.xlsx")
@force_option
def template(name: str | None, output: Path | None, force: bool) -> None:
    """Write a template workbook to paste a triangle into. With no NAME, list them."""
    if name is None:
        click.echo("\n".join(f"{name:<12}{title}" for name, title in TEMPLATES.items()))
        return
    from xlreserve.workbooks.book import save

    source = template_file(name)
    output = output or Path(source.name)
    check_output(output, force, source)
    save(output, source.read_bytes())
    click.echo(f"Wrote {output}. Its formulas need the add-in: see `xlreserve install --help`.")


COMMANDS: list[click.Command] = [report, template]
