"""The report: one HTML page that needs no other file."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bedmodel.case.schema import Case
from bedmodel.display import show
from bedmodel.errors import BedModelError, InputError
from bedmodel.output.files.writing import PathLike, check_target, write_bytes
from bedmodel.output.report import report_sections as sections
from bedmodel.output.report.datasheet import datasheet
from bedmodel.output.report.markup import STYLE, listed, note, safe
from bedmodel.solver import solve
from bedmodel.solver.results.result import Result
from bedmodel.studies.uncertainty.bands import can_be_trimmed, with_band
from bedmodel.version import __version__

_MARK = '<meta name="generator" content="bedmodel'
_UNCHECKED = "† marks what has not been checked against its original paper."
#: A stored outlet that is further than this from a new run's, in K, is pointed out.
_SAME_OUTLET = 0.01


def check_report(path: PathLike) -> Path:
    """Refuse to write over anything but an earlier report."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"cannot write the report to {path}; end the name in .html, and print that"
        )

    def is_report(old: Path) -> bool:
        with old.open("rb") as file:
            return _MARK.encode() in file.read(300)

    return check_target(path, "a bedmodel report", is_report)


def _judged(result: Result) -> Result:
    """A result with its bands and second opinions. A stored one keeps those that it has.

    Those of a datasheet take the charge as trimmed.
    """
    case = result.case
    trim = case.wall.jacket is not None and can_be_trimmed(result, case)
    if result.bands and not trim:
        return result
    try:
        judged = with_band(result, trim_charge=trim)
    except BedModelError:  # An earlier release ran the case; the page says that this one does not.
        if not _solves(case):
            return result
        raise
    return replace(judged, second_opinions=result.second_opinions or judged.second_opinions)


def _solves(case: Case) -> bool:
    try:
        solve(case)
    except BedModelError:
        return False
    return True


def _rerun_doubts(stored: Result) -> Iterator[str]:
    """The studies solve a stored result's case again, and other defaults may then apply."""
    if stored.case.transient:
        return
    try:
        outlet = solve(stored.case).outlet_temperature
    except BedModelError as error:
        yield f"this result is a stored one, and its case no longer solves: {error}"
        return
    if abs(outlet - stored.outlet_temperature) > _SAME_OUTLET:
        yield (
            f"this result is a stored one, and a new run of its case gives an outlet of "
            f"{show(outlet, 'K')}; the studies and second opinions belong to the new run, so "
            "report the case itself to have all from one run"
        )


def _body(result: Result, preamble: str) -> Iterator[str]:
    if result.case.wall.jacket:
        yield from datasheet(result, preamble)
        yield sections.profiles(result)
        yield from sections.studies(result)
        yield sections.inputs(result)
    else:
        yield preamble
        yield sections.answers(result)
        yield sections.warnings(result)
        yield sections.second_opinions(result)
        yield sections.inputs(result)
        yield sections.profiles(result)
        yield from sections.studies(result)
    yield sections.grid(result)
    yield sections.sources(result)


def report(source: Case | Result, path: PathLike) -> Result:
    """Write one self-contained HTML page on a case. That of a jacketed case is a datasheet.

    Parameters
    ----------
    source : Case or Result
        A case, which is solved, or a result, which is shown as it is.
    path : str or path
        A name that ends in .html. Only an earlier report is replaced.

    Returns
    -------
    Result
        The result that the page shows, with its band and second opinions where it has any.

    Raises
    ------
    InputError
        If the case cannot be built, or the path cannot be written or holds something else.
    SolveError
        If the case has no solution. A study that fails says so on the page.

    Examples
    --------
    >>> bedmodel.report(bedmodel.load_example("packed"), "packed.html").regime
    'packed'
    """
    target = check_report(path)
    result = _judged(source if isinstance(source, Result) else solve(source))
    kind = "datasheet" if result.case.wall.jacket else "report"
    title = safe(result.case.title or f"bedmodel {kind}")
    preamble = note(f"A {kind} by bedmodel {__version__}. {_UNCHECKED}")
    preamble += listed(_rerun_doubts(source) if isinstance(source, Result) else ())
    parts = [
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">{_MARK} {__version__}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{STYLE}</style></head><body><h1>{title}</h1>",
        *_body(result, preamble),
        "</body></html>\n",
    ]
    write_bytes(target, "\n".join(parts).encode())
    return result
