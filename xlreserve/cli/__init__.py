"""The command line. Each module here holds commands, and imports what is heavy when it runs."""

import sys
from collections.abc import Sequence

import click

from xlreserve import progress
from xlreserve.errors import ReserveError
from xlreserve.version import __version__


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="xlreserve")
def commands() -> None:
    """Stochastic loss reserving: reserves, prediction errors and discounted percentiles."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. A refusal is one line on standard error and exit status 1."""
    try:
        with progress.shown():
            commands.main(arguments, prog_name="xlreserve")
    except (ReserveError, OSError) as error:
        click.echo(f"xlreserve: {' '.join(str(error).split())}", err=True)
        sys.exit(1)
