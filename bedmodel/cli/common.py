"""Options and printing that the commands share."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from bedmodel.cli.units import asked_units
from bedmodel.errors import InputError
from bedmodel.notices import Notice, codes_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bedmodel.case.reading import Completion
    from bedmodel.case.schema import Case

CaseFile = Annotated[
    Path, Argument(metavar="CASE", help="A TOML case file, or a result file to rerun.")
]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Set a case key; 'none' removes it. Repeatable."),
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object, in SI and kelvin.")]
EveryRow = Annotated[bool, Option("--all", help="Print every row, not only those to act on.")]
Columns = Annotated[
    list[str] | None,
    Option("--column", metavar="HEADER=NAME", help="Say what a column is. Repeatable."),
]
SheetName = Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook.")]
Thermocouple = Annotated[
    str, Option(metavar="FRACTION", help="The thermocouple's share of the heated span.")
]
CsvFile = Annotated[Path | None, Option("--csv", metavar="FILE", help="Write the rows, in SI.")]
PlotFile = Annotated[
    Path | None, Option("--plot", metavar="FILE", help="Draw the figure: .png, .svg or .pdf.")
]

#: The warnings about the running command's files, which its answer's JSON takes in.
_file_warnings: list[Notice] = []


def open_case(
    path: Path, settings: list[str] | None, plot: Path | None = None, complete: "Completion" = dict
) -> "Case":
    """Read the case of a command, and check its figure's path before any work is done."""
    from bedmodel.case import keys
    from bedmodel.case.reading import parse_settings, read_file
    from bedmodel.case.schema import Case
    from bedmodel.output.files import hdf5

    values = parse_settings(settings or [])
    if hdf5.is_hdf5(path):
        from bedmodel.output.files.reruns import rerun_warnings

        case = Case(**keys.put(hdf5.stored_case(path), values))
        warn(rerun_warnings(path, case, values))
    else:
        case = read_file(path, values, complete)
    check_plot(plot)
    return case


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    """Read the NAME=VALUE texts of a repeatable option."""
    found = {name.strip(): value for name, _, value in (t.partition("=") for t in texts or [])}
    if len(found) < len(texts or []) or not all(found.values()):
        raise InputError(f"{option} takes each name once, as NAME=VALUE")
    return found


def check_plot(path: Path | None) -> None:
    """Refuse a figure's path that could not be written."""
    if path is not None:
        from bedmodel.output.figures.canvas import check_figure_path

        check_figure_path(path)


def draw(result: object, path: Path | None) -> None:
    """Save a result's figure if a path is given."""
    if path is not None:
        from bedmodel.output.figures.plots import plot

        with asked_units():
            write_figure(plot(result), path)


def write_figure(figure: "Figure", path: Path) -> None:
    """Save a figure, and say so."""
    from bedmodel.output.figures.canvas import save_figure

    notices = save_figure(figure, path)
    note(f"wrote {path}")
    warn(notices)


def note(text: str) -> None:
    """Tell the user something, apart from the results."""
    from bedmodel.display import printable

    print(printable(text), file=sys.stderr)


def warn(notices: Iterable[Notice]) -> None:
    """Print warnings that are no part of a result, and keep them for the command's JSON."""
    for notice in notices:
        note(f"warning: {notice}")
        _file_warnings.append(notice)


def forget_warnings() -> None:
    """Start a command without the warnings of an earlier one in this process."""
    _file_warnings.clear()


def answer(data: object, as_json: bool, *blocks: str | Iterable[Sequence[str]] | None) -> None:
    """Print the data's warnings; then the data as JSON, or else the blocks: texts and tables."""
    from bedmodel.solver.results.result import as_plain

    plain = as_plain(data)
    for warning in plain.get("warnings", ()):
        note(f"warning: {warning}")
    if _file_warnings:
        plain["warnings"] = [*_file_warnings, *plain.get("warnings", ())]
        plain["warning_codes"] = [*codes_of(_file_warnings), *plain.get("warning_codes", ())]
    if as_json:
        print(json.dumps(plain, indent=2, allow_nan=False))
    elif blocks:
        print("\n\n".join(_as_text(block) for block in blocks if block))


def _as_text(block: str | Iterable[Sequence[str]]) -> str:
    from bedmodel.display import printable
    from bedmodel.output.text.tables import aligned

    if isinstance(block, str):
        return printable(block)
    return aligned([printable(cell) for cell in row] for row in block)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Show the share that is done on stderr, once the work has lasted a second.

    A terminal gets a bar, and a log gets a line every ten seconds.
    """
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, auto_refresh=False)
    task, live = bar.add_task(label, total=1.0), sys.stderr.isatty()
    due = time.monotonic() + 1

    def show(share: float) -> None:
        nonlocal due
        if time.monotonic() < due:
            return
        due = time.monotonic() + (0.1 if live else 10)
        if live:
            bar.start()
            bar.update(task, completed=share, refresh=True)
        else:
            note(f"{label}: {100 * share:.0f} % done")

    try:
        yield show
    finally:
        if live:
            bar.stop()
