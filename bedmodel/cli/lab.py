"""The commands for measured tables, and validate."""

import tomllib
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from bedmodel.cli.common import (
    AsJson,
    CaseFile,
    Columns,
    CsvFile,
    PlotFile,
    Settings,
    SheetName,
    Thermocouple,
    answer,
    check_plot,
    draw,
    note,
    open_case,
    open_table,
    pairs,
)
from bedmodel.errors import InputError

TableFile = Annotated[Path, Argument(metavar="TABLE", help="The readings: CSV, TSV or xlsx.")]
Method = Annotated[
    str | None, Option(metavar="NAME", help="How to reduce readings: local, log-mean or inverse.")
]


def reduce(
    case_file: CaseFile,
    table: TableFile,
    method: Method = None,
    at: Thermocouple = "95/160",
    columns: Columns = None,
    sheet: SheetName = None,
    csv: CsvFile = None,
    plot: PlotFile = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Turn a rig's readings into wall coefficients, Nu, Re, Pr, j_H, voidage and u_mf."""
    from bedmodel.lab import reduction
    from bedmodel.output.lab_tables import reduction_rows, write_reduction

    case = open_case(case_file, settings, plot)
    done = reduction.reduce(case, open_table(table, columns, sheet), method=method, at=at)
    if csv:
        if csv.exists() and csv.samefile(table):
            raise InputError(f"{csv} is the table that is being read; choose another name")
        write_reduction(done, csv)
        note(f"wrote {csv}")
    draw(done, plot)
    answer(done, as_json, reduction_rows(done), done.answer)


def compare(
    case_file: CaseFile,
    table: TableFile,
    what: Annotated[str, Option(metavar="NAME", help="What to rank: wall or expansion.")] = "wall",
    method: Method = None,
    at: Thermocouple = "95/160",
    columns: Columns = None,
    sheet: SheetName = None,
    plot: PlotFile = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Rank the wall closures or the expansion laws against your measurements."""
    from bedmodel.lab import comparison
    from bedmodel.output.lab_tables import comparison_rows

    case = open_case(case_file, settings, plot)
    done = comparison.compare(case, open_table(table, columns, sheet), what, method=method, at=at)
    draw(done, plot)
    answer(done, as_json, comparison_rows(done), done.answer)


def fit(
    files: Annotated[
        list[Path],
        Argument(metavar="[CASE] TABLE", help="Rheology and factorial fits need no case."),
    ],
    what: Annotated[
        str,
        Option(metavar="NAME", help="factor, nusselt, analogy, expansion, rheology or factorial."),
    ] = "factor",
    closure: Annotated[
        str | None, Option(metavar="NAME", help="The closure for a factor. By default, the case's.")
    ] = None,
    fix: Annotated[
        list[str] | None, Option(metavar="NAME=VALUE", help="Hold a, b, j_mf or j_1. Repeatable.")
    ] = None,
    response: Annotated[
        str | None, Option(metavar="COLUMN", help="A factorial's response. By default, the last.")
    ] = None,
    factors: Annotated[
        list[str] | None,
        Option("--factor", metavar="COLUMN", help="A factorial's factor. Repeatable."),
    ] = None,
    order: Annotated[int, Option(min=1, help="The most factors in a factorial's term.")] = 2,
    method: Method = None,
    at: Thermocouple = "95/160",
    columns: Columns = None,
    sheet: SheetName = None,
    plot: PlotFile = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Calibrate a closure or a fluid on your measurements, and print the lines for a case."""
    from bedmodel.lab import factorial, fitting
    from bedmodel.output.lab_tables import fit_rows

    if len(files) > 2:
        raise InputError("fit takes a case and one table; join the tables into one")
    check_plot(plot)
    if by_design := what.lower() == "factorial":
        done = factorial.fit_factorial(
            files[-1], response, factors=factors or (), order=order, sheet=sheet
        )
    else:
        case = open_case(files[0], settings) if files[1:] else None
        table, fixed = open_table(files[-1], columns, sheet), pairs("--fix", fix)
        done = fitting.fit(case, table, what, closure=closure, fixed=fixed, method=method, at=at)
    draw(done, plot)
    paste = done.paste.rstrip()
    if tomllib.loads(paste):
        paste = f"# Put these keys into the case's sections of these names:\n{paste}"
    answer(done, as_json, fit_rows(done, by_design), paste, done.answer)


def validate(as_json: AsJson = False) -> None:
    """Recompute the evidence for the model. Exits 1 if a figure is out of bounds."""
    from bedmodel.output.lab_tables import validation_rows
    from bedmodel.validation import evidence

    done = evidence.validate()
    answer(done, as_json, validation_rows(done), done.answer)
    if done.failed:
        raise Exit(1)
