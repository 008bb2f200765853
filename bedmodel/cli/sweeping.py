"""The sweep command."""

import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from bedmodel.cli.common import (
    AsJson,
    CaseFile,
    Columns,
    CsvFile,
    PlotFile,
    Settings,
    SheetName,
    answer,
    note,
    open_case,
    open_table,
    pairs,
    progress_bar,
)
from bedmodel.errors import InputError, SolveError, suggest


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it however it ends."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _pool(workers: int | None) -> Iterator[Executor | None]:
    from concurrent.futures import ProcessPoolExecutor

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    if (count := workers or cores or 1) == 1:
        yield None
        return
    with ProcessPoolExecutor(count, initializer=_serve_parent) as pool:
        yield pool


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
    as_json: AsJson = False,
) -> None:
    """Solve many variants of a case. With -o or --csv, an interrupted sweep resumes."""
    from bedmodel.output import csv_files, hdf5, sweep_files
    from bedmodel.output.study_tables import sweep_rows
    from bedmodel.solver.results.result import SCALARS
    from bedmodel.studies import sweeps

    case = open_case(case_file, settings, plot)
    for name in set(quantities or []) - set(SCALARS):
        raise InputError(f"--quantity {name}: unknown; {suggest(name, SCALARS)}")
    if output and output.suffix.lower() == ".csv" and not csv:
        output, csv = None, output
    if output:
        hdf5.check_output(output, "sweep")
    if csv:
        csv_files.check_csv(csv, sweeps.TEXTS)
    rows = None
    if table:
        from bedmodel.lab.runs import case_rows

        read = open_table(table, columns, sheet)
        rows = case_rows(read)
        for text in read.notes:
            note(f"warning: {text}")
    journal = Path(f"{output or csv}.partial") if output or csv else None
    try:
        with _pool(workers) as pool, progress_bar("sweep") as progress:
            grid = pairs("--vary", vary) or None
            done = sweeps.sweep(
                case, grid, rows=rows, executor=pool, journal=journal, progress=progress
            )
    except KeyboardInterrupt:
        note("interrupted" + ("; run the same command again to resume" if journal else ""))
        raise Exit(130) from None
    if done.resumed:
        note(f"resumed with {done.resumed} cases from {journal}")
    for path, write in ((output, sweep_files.save_sweep), (csv, sweep_files.write_sweep_csv)):
        if path:
            write(done, path)
            note(f"wrote {path}")
    if journal:
        journal.unlink()
    if plot:
        from bedmodel.output.canvas import save_figure
        from bedmodel.output.sweep_plots import DEFAULT_QUANTITIES, sweep_figure

        save_figure(sweep_figure(done, tuple(quantities or DEFAULT_QUANTITIES)), plot)
        note(f"wrote {plot}")
    data = done.to_dict() | ({"rows": list(done.rows())} if as_json else {})
    answer(data, as_json, sweep_rows(done), done.answer)
    if done.failed == done.cases:
        sweeps.variant(case, done.plan.row(0))  # bad input, if it is that
        raise SolveError("no case of the sweep has a result")
