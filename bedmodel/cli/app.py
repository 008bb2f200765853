"""The `bedmodel` command."""

import io
import sys
from typing import Annotated

import typer

from bedmodel.cli import exploring, lab, running, studies, sweeping
from bedmodel.cli.common import forget_warnings, note
from bedmodel.cli.units import with_units
from bedmodel.errors import BedModelError, SolveError
from bedmodel.interrupts import dropped_interrupts_repeated
from bedmodel.version import __version__

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"bedmodel {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Heat transfer along a tube that holds a packed, fluidized or semifluidized bed.

    Start with `bedmodel example`. Exit status: 0 done, 2 bad input, 1 no solution.
    """


for _command in (
    running.run,
    exploring.explore,
    studies.design,
    studies.size,
    studies.uncertainty,
    studies.linearity,
    studies.semifluid,
    studies.curve,
    sweeping.sweep,
    studies.report,
    lab.reduce,
    lab.compare,
    lab.fit,
    lab.validate,
    running.show,
    running.example,
    running.list_names,
):
    _name = _command.__name__.removesuffix("_names")
    app.command(_name, short_help=_command.__doc__)(
        _command if _command is running.example else with_units(_command)
    )


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    forget_warnings()
    try:
        with dropped_interrupts_repeated():
            app(arguments, prog_name="bedmodel")
    except (BedModelError, OSError) as error:
        note(f"error: {error}")
        sys.exit(1 if isinstance(error, SolveError) else 2)
    except MemoryError as error:
        error.__traceback__ = None  # This frees the arrays that its frames hold.
        note(
            "error: out of memory; lengthen transient.output_interval, lower solver.cells, or "
            "split the table or the sweep. `run -o` writes a transient without holding it"
        )
        sys.exit(1)
