"""The commands for measured tables, and validate."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from bedmodel.cli import tables as opening
from bedmodel.cli.common import (
    AsJson,
    CaseFile,
    Columns,
    CsvFile,
    EveryRow,
    PlotFile,
    Settings,
    SheetName,
    answer,
    check_plot,
    draw,
    note,
    pairs,
    progress_bar,
)
from bedmodel.cli.units import in_si
from bedmodel.errors import InputError

TableFiles = Annotated[
    list[Path],
    Argument(metavar="TABLE...", help="The readings: CSV, TSV or xlsx. Several files are joined."),
]
Position = Annotated[
    str | None,
    Option(
        metavar="FRACTION", help="The thermocouple's share of the heated span. [default: 95/160]"
    ),
]
Method = Annotated[
    str | None, Option(metavar="NAME", help="How to reduce readings: local, log-mean or inverse.")
]


def _position(at: str | None) -> str | float:
    from bedmodel.studies.linear_check import THERMOCOUPLE

    return THERMOCOUPLE if at is None else at


def _refuse(options: Mapping[str, object], work: str) -> None:
    """Refuse the options that are given and that the work has no use for."""
    if given := [name for name, value in options.items() if value]:
        raise InputError(f"{work} has no use for {' and '.join(given)}; leave it out")


def reduce(
    case_file: CaseFile,
    tables: TableFiles,
    method: Method = None,
    at: Position = None,
    columns: Columns = None,
    sheet: SheetName = None,
    csv: CsvFile = None,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Turn a rig's readings into wall coefficients, Nu, Re, Pr, j_H, voidage, u_mf and fouling."""
    from bedmodel.lab import reduction
    from bedmodel.output.text.lab_tables import exchanger_rows, reduction_rows, write_reduction

    for table in tables:
        if csv and csv.exists() and table.exists() and csv.samefile(table):
            raise InputError(f"{csv} is the table that is being read; choose another name")
    case, data = opening.open_rig_and_table(case_file, tables, settings, columns, sheet, plot)
    with opening.offering_columns(data), progress_bar("reducing") as progress:
        find = partial(
            reduction.reduce, case, data, method=method, at=_position(at), progress=progress
        )
        done = find()
        if csv:
            write_reduction(in_si(done, find), csv)
    if csv:
        note(f"wrote {csv}")
    draw(done, plot)
    # Plain data of every row would take far more memory than a long table does.
    shown = done if as_json else replace(done, rows=())
    tabled = [reduction_rows(done, every_row)]
    if any(row.overall_coefficient for row in done.rows):
        tabled.insert(0, exchanger_rows(done, every_row))
    answer(shown, as_json, done.answer, *(tabled if every_row else tabled[:1]))


def compare(
    case_file: CaseFile,
    tables: TableFiles,
    what: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="wall, expansion, packed-height or history. By default, the table decides.",
        ),
    ] = None,
    method: Method = None,
    at: Position = None,
    columns: Columns = None,
    sheet: SheetName = None,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Rank closures against your runs, or check a transient against temperatures in time."""
    from bedmodel.lab import comparison
    from bedmodel.output.text.history_tables import error_rows, point_rows
    from bedmodel.output.text.lab_tables import comparison_rows

    subject = comparison.subject_of(what, method, place := _position(at))
    case, data, in_time = opening.open_comparison(
        case_file, tables, settings, columns, sheet, plot, subject
    )
    if subject not in (None, "wall"):
        _refuse({"--method": method, "--at": at}, f"the comparison of {what}")
    with opening.offering_columns(data):
        if in_time:
            done = comparison.in_time(case, data)
        else:
            done = comparison.compare(case, data, subject or "wall", method=method, at=place)
    draw(done, plot)
    rows = error_rows(done.series, every_row) if in_time else comparison_rows(done)
    points = point_rows(done.series) if in_time and every_row else None
    answer(done if as_json else replace(done, series=()), as_json, done.answer, rows, points)


def _is_case(path: Path) -> bool:
    return path.suffix.lower() not in (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm")


def fit(
    files: Annotated[
        list[Path],
        Argument(metavar="[CASE] TABLE...", help="Rheology and factorial fits need no case."),
    ],
    what: Annotated[
        str,
        Option(
            metavar="NAME",
            help="factor, nusselt, analogy, expansion, voidage, dispersion, rheology or factorial.",
        ),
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
    order: Annotated[
        int | None, Option(min=1, help="The most factors in a factorial's term. [default: 2]")
    ] = None,
    method: Method = None,
    at: Position = None,
    columns: Columns = None,
    sheet: SheetName = None,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Calibrate a closure or a fluid on your measurements, and print the lines for a case."""
    from bedmodel.lab import factorial, fitting
    from bedmodel.output.text.lab_tables import fit_rows

    check_plot(plot)
    of_a_rig = {"--set": settings, "--method": method, "--at": at}
    if by_design := what.strip().lower() == "factorial":
        _refuse(of_a_rig | {"--fix": fix, "--closure": closure}, "a factorial fit")
        if files[2:] or (files[1:] and not _is_case(files[0])):
            raise InputError("a factorial fit takes one table; join the tables into one")
        if files[1:]:
            note(f"{files[0]} is not used: a factorial fit needs no case")
        table, names = files[-1], opening.column_names(columns)
        with opening.showing_refusal([table]):
            done = factorial.fit_factorial(
                table, response, factors=factors or [], order=order or 2, sheet=sheet, names=names
            )
        opening.show_reading([table], done.columns, done.sheet)
    else:
        purpose, work = fitting.purpose_of(what), f"the fit of {what}"
        _refuse({"--response": response, "--factor": factors, "--order": order}, work)
        if purpose == "rheology":
            _refuse(of_a_rig, work)
            tables = files[1:] if files[1:] and _is_case(files[0]) else files
            case, data = None, opening.open_tables(tables, None, columns, sheet, purpose)
        elif not files[1:]:
            raise InputError(f"a {what} fit needs the rig's case too; give it before the table")
        else:
            case, data = opening.open_rig_and_table(
                files[0], files[1:], settings, columns, sheet, plot, purpose
            )
        if (subject := fitting.subject_of(what, data)) in ("expansion", "voidage", "dispersion"):
            _refuse({"--method": method, "--at": None if subject == "dispersion" else at}, work)
        held, place = pairs("--fix", fix), _position(at)
        with opening.offering_columns(data):
            done = fitting.fit(
                case, data, what, closure=closure, fixed=held, method=method, at=place
            )
    draw(done, plot)
    paste = done.paste.rstrip()
    if tomllib.loads(paste):
        paste = f"# Put these keys into the case's sections of these names:\n{paste}"
    # What follows the headline is a verdict on the rig, which its owner needs.
    verdict = done.answer.removeprefix(done.headline).strip()
    answer(done, as_json, done.headline, fit_rows(done, by_design), verdict, paste)


def validate(every_row: EveryRow = False, as_json: AsJson = False) -> None:
    """Recompute the evidence for the model. Exits 1 if a figure is out of bounds."""
    from bedmodel.output.text.lab_tables import validation_overview, validation_rows
    from bedmodel.validation import evidence

    done = evidence.validate()
    answer(
        done, as_json, done.answer, (validation_rows if every_row else validation_overview)(done)
    )
    if done.failed:
        raise Exit(1)
