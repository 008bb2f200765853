"""The sweep command."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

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
    note,
    open_case,
    pairs,
    progress_bar,
    warn,
    write_figure,
)
from bedmodel.cli.tables import open_sweep_table
from bedmodel.cli.units import asked_units
from bedmodel.cli.workers import worker_pool
from bedmodel.display import shown_in
from bedmodel.errors import InputError, SolveError, suggest


def sweep(
    case_file: CaseFile,
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUES", help="A,B,C or START:STOP:COUNT[:log]. Repeat it for a grid."),
    ] = None,
    table: Annotated[
        Path | None, Option(metavar="FILE", help="Or a table whose columns are case keys.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.h5", help="Store it, for xarray.")
    ] = None,
    csv: CsvFile = None,
    plot: PlotFile = None,
    quantities: Annotated[
        list[str] | None,
        Option("--quantity", metavar="NAME", help="A key of run's JSON to draw. Repeatable."),
    ] = None,
    workers: Annotated[
        int | None, Option(min=1, max=512, help="Processes. By default, one for each core.")
    ] = None,
    columns: Columns = None,
    sheet: SheetName = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Solve many variants of a case. With -o or --csv, an interrupted sweep resumes."""
    from bedmodel.output.files import csv_files, hdf5, sweep_files
    from bedmodel.output.text.study_tables import sweep_rows
    from bedmodel.solver.results.result import SCALARS
    from bedmodel.studies.sweeping import sweeps
    from bedmodel.studies.sweeping.batches import TEXTS, variant
    from bedmodel.studies.sweeping.journal import open_journal

    case = open_case(case_file, settings, plot)
    for name in set(quantities or []) - set(SCALARS):
        raise InputError(f"--quantity {name}: unknown; {suggest(name, SCALARS)}")
    if output and output.suffix.lower() == ".csv" and not csv:
        output, csv = None, output
    if output and csv and output.absolute() == csv.absolute():
        raise InputError(f"-o and --csv both name {csv}; give each a file of its own")
    if output:
        hdf5.check_output(output, "sweep")
    if csv:
        csv_files.check_csv(csv, TEXTS)
    read = open_sweep_table(table, case, columns, sheet) if table else None
    if read:
        warn(read.notices)
    rows = read.rows if read else None
    grid = pairs("--vary", vary) or None
    partial = Path(f"{output or csv}.partial") if output or csv else None
    try:
        with ExitStack() as stack:
            journal = stack.enter_context(open_journal(partial)) if partial else None
            if partial:  # the files hold each case's warnings
                stack.enter_context(shown_in("si"))
            with worker_pool(workers) as pool, progress_bar("sweep") as progress:
                done = sweeps.sweep(
                    case, grid, rows=rows, executor=pool, journal=journal, progress=progress
                )
            if done.resumed:
                note(f"resumed with {done.resumed} cases from {partial}")
            if output:
                sweep_files.save_sweep(done, output)
                note(f"wrote {output}")
            if csv:
                sweep_files.write_sweep_csv(done, csv)
                note(f"wrote {csv}")
            if journal:
                journal.delete()
    except KeyboardInterrupt:
        note("interrupted" + ("; run the same command again to resume" if partial else ""))
        raise Exit(130) from None
    if plot:
        from bedmodel.output.figures.sweep_plots import DEFAULT_QUANTITIES, sweep_figure

        with asked_units():
            write_figure(sweep_figure(done, tuple(quantities or DEFAULT_QUANTITIES)), plot)
    data = done.to_dict() | ({"rows": list(done.rows())} if as_json else {})
    if read:
        data |= {"columns": read.columns, "sheet": read.sheet}
    answer(data, as_json, done.answer, sweep_rows(done, every_row and not as_json))
    if done.failed == done.cases:
        variant(case, done.plan.row(0))  # bad input, if it is that
        raise SolveError("no case of the sweep has a result")
