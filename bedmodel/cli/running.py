"""The commands for one case: run, show, example and list."""

from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from bedmodel.cli.common import (
    AsJson,
    CaseFile,
    EveryRow,
    PlotFile,
    Settings,
    answer,
    check_plot,
    draw,
    note,
    open_case,
    progress_bar,
)
from bedmodel.cli.units import in_si
from bedmodel.display import shown_in, shown_system
from bedmodel.errors import InputError, suggest

if TYPE_CHECKING:
    from bedmodel.solver.results.result import Summary


def run(
    case_file: CaseFile,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.h5", help="Store the result.")
    ] = None,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Solve a case: the outlet temperature, the duty and the fields along the tube."""
    from bedmodel.output.files import hdf5
    from bedmodel.output.text.tables import run_blocks
    from bedmodel.solver.run import solve, solve_summary
    from bedmodel.studies.uncertainty.bands import with_band

    case = open_case(case_file, settings, plot)
    summary: Summary
    if output:
        hdf5.check_output(output)
    if case.transient:
        with ExitStack() as stack:
            progress, path = stack.enter_context(progress_bar("run")), output
            if plot and not path:
                path = Path(stack.enter_context(TemporaryDirectory()), "result.h5")
            if path:
                with shown_in("si"):
                    summary = hdf5.solve_to_file(case, path, progress=progress)
                if summary.warnings and shown_system() != "si":  # the file has them in SI
                    summary = solve_summary(case, progress)
            else:
                summary = solve_summary(case, progress)
            shown = hdf5.load_result(path, hdf5.PLOTTED_TIMES) if plot and path else None
    else:
        summary = shown = with_band(solve(case))
        if output:
            hdf5.save_result(in_si(shown, lambda: with_band(solve(case))), output)
    if output:
        note(f"wrote {output}")
    draw(shown, plot)
    answer(summary, as_json, *run_blocks(summary, case.title, every_row))


def show(
    file: Annotated[Path, Argument(metavar="FILE.h5", help="A stored result.")],
    plot: PlotFile = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Print or draw a stored result."""
    from bedmodel.output.files import hdf5
    from bedmodel.output.files.sweep_files import load_sweep_summary
    from bedmodel.output.text.tables import run_blocks

    check_plot(plot)
    if hdf5.content_of(file) == "sweep" and not plot:
        stored = load_sweep_summary(file)
        answer(stored, as_json, f"A sweep: {stored['answer']} Open it with xarray.")
        return
    title, summary = hdf5.load_summary(file)
    if plot:
        draw(hdf5.load_result(file, hdf5.PLOTTED_TIMES), plot)
    sources = list(summary.closures.items()) if every_row else None
    answer(summary, as_json, *run_blocks(summary, title, every_row), sources)


def example(
    name: Annotated[str | None, Argument(help="The example to copy. Omit it for a list.")] = None,
    destination: Annotated[
        Path | None, Argument(help="A file or folder. By default, the current folder.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="PATH", help="The same as DESTINATION.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the shipped cases, or copy one to start from."""
    from bedmodel.case.examples import describe, example_path, shipped
    from bedmodel.output.files.writing import check_target, write_bytes

    if name is None:
        rows = [(stem, describe(path)) for stem, path in shipped().items()]
        data = {"examples": [{"name": stem, "description": text} for stem, text in rows]}
        answer(data, as_json, rows, "Copy one with: bedmodel example NAME")
        return
    source, target = example_path(name), output or destination or Path()
    is_folder = target.is_dir() or not target.suffix
    target, content = target / source.name if is_folder else target, source.read_bytes()
    check_target(target, "this example", lambda old: old.read_bytes() == content)
    write_bytes(target, content)
    answer({"path": str(target)}, as_json, f"wrote {target}")


def list_names(
    what: Annotated[
        str | None, Argument(help="fluids, particles, materials or closures. By default, all.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the materials and closures that a case can name."""
    from bedmodel.output.text import catalogue

    tables = {
        "fluids": catalogue.fluid_rows(),
        "particles": catalogue.particle_rows(),
        "closures": catalogue.closure_rows(),
    }
    groups = {name: [name] for name in tables} | {"materials": ["fluids", "particles"]}
    if what is not None and what.lower() not in groups:
        raise InputError(f"cannot list '{what}'; {suggest(what, groups)}")
    chosen = groups[what.lower()] if what else list(tables)
    closures, tables["closures"] = tables["closures"], []
    for *head, source, ranges in closures:  # a range gets a line of its own
        tables["closures"].append((*head, source))
        if ranges != catalogue.NO_RANGE:
            tables["closures"].append(("", "", "", ranges))
    data = catalogue.catalogue()
    answer({name: data[name] for name in chosen}, as_json, *(tables[name] for name in chosen))
