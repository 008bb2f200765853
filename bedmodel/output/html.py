"""The report: one HTML page that needs no other file."""

import base64
import json
from collections.abc import Callable, Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.values import Table, Varying
from bedmodel.display import figures, percent, shortened, show, show_range
from bedmodel.errors import BedModelError, InputError
from bedmodel.output import study_tables
from bedmodel.output.canvas import rendered
from bedmodel.output.files import PathLike, check_target, write_bytes
from bedmodel.output.plots import plot
from bedmodel.output.tables import Rows, band_note, summary_rows
from bedmodel.solver import solve
from bedmodel.solver.results.result import SCALARS, Result
from bedmodel.studies.common import Study
from bedmodel.studies.confidence import with_band
from bedmodel.studies.curves import curve
from bedmodel.studies.grid_error import grid_error
from bedmodel.studies.linear_check import linearity
from bedmodel.studies.semifluidization import semifluid
from bedmodel.version import __version__

_MARK = '<meta name="generator" content="bedmodel'
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; max-width: 50rem; margin: 2rem auto;
       padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin-bottom: .2rem; }
h2 { font-size: 1.15rem; border-bottom: 1px solid #999; margin-top: 1.8rem; break-after: avoid; }
table { border-collapse: collapse; width: 100%; margin: .6rem 0; }
td, th { text-align: left; vertical-align: top; padding: .12rem .8rem .12rem 0;
         border-bottom: 1px solid #e4e4e4; }
.pairs td:first-child { width: 42%; }
img { display: block; max-width: 100%; max-height: 44rem; margin: auto; }
ul { border-left: 4px solid #d55e00; padding-left: 1.6rem; }
.note { color: #555; }
section, tr { break-inside: avoid; }
@page { margin: 16mm; }
@media print { body { margin: 0; font-size: 10pt; max-width: none; } img { max-height: 135mm; } }
"""
_EQUATIONS = (
    "ε ρ ∂h/∂t + G ∂h/∂z = ∂/∂z(k<sub>f</sub> ∂T/∂z) + h<sub>p</sub> a (θ − T) "
    "+ a<sub>w</sub> α<sub>f</sub> (T<sub>w</sub> − T)<br>"
    "(1 − ε) ρ<sub>p</sub> c<sub>p,p</sub> ∂θ/∂t = ∂/∂z(k<sub>s</sub> ∂θ/∂z) "
    "− h<sub>p</sub> a (θ − T) + a<sub>w</sub> α<sub>s</sub> (T<sub>w</sub> − θ)"
)
_FRANK = (
    "These numbers are predictions from published correlations. None of the source papers "
    "tabulates a wall coefficient for a liquid bed, so bedmodel's has not been checked against "
    "measurements. † marks what has not been checked against its original paper."
)
_MOST_TABLE_ROWS = 20


def _table(rows: Rows, headed: bool = False) -> str:
    lines = [
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for index, row in enumerate(rows)
        for tag in ["th" if headed and index == 0 else "td"]
    ]
    return f'<table class="{"grid" if headed else "pairs"}">{"".join(lines)}</table>'


def _text(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>'


def _picture(result: object, description: str) -> str:
    figure = plot(result)
    figure.suptitle("")
    data = base64.b64encode(rendered(figure, "png")).decode()
    return f'<img alt="{escape(description)}" src="data:image/png;base64,{data}">'


def _section(title: str, *parts: str) -> str:
    return f"<section><h2>{escape(title)}</h2>\n" + "\n".join(parts) + "</section>"


def _listed(warnings: tuple[str, ...]) -> str:
    items = "".join(f"<li>{escape(warning)}</li>" for warning in warnings)
    return f"<ul>{items}</ul>" if items else ""


def _verdict(study: Study, result: Result) -> str:
    """A study's answer, with the warnings that the run itself does not have."""
    told = {(warning.code, warning.subject) for warning in result.warnings}
    fresh = (warning for warning in study.warnings if (warning.code, warning.subject) not in told)
    return _text(study.answer) + _listed(tuple(fresh))


def _inputs(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in data.items():
        key = prefix + name
        if isinstance(value, dict):
            yield from _inputs(value, f"{key}.")
        elif isinstance(value, Table):
            reader = keys.reader_of(key)
            assert isinstance(reader, Varying)
            along = "s" if reader.against == "time" else "K"
            rows = [f"{show(y, reader.value.unit)} at {show(x, along)}" for x, y in value.rows]
            yield key, "; ".join(shortened(rows, _MOST_TABLE_ROWS))
        elif key == "particles.sieve":
            yield key, "; ".join(f"{show_range(row[:2], 'm')}: {percent(row[2])}" for row in value)
        elif isinstance(value, tuple):
            yield key, json.dumps(value)
        elif isinstance(value, float):
            yield key, show(value, keys.unit_of(key))
        elif key != "title":
            yield key, str(value)


def _grid(result: Result) -> list[str]:
    estimate = grid_error(result)
    rows: Rows = [
        (SCALARS[name]["long_name"], f"{figures(change, 1)} {SCALARS[name]['units']}")
        for name, change in estimate.changes.items()
    ]
    text = (
        f"The answers change by this much between {estimate.cells[0]} and {estimate.cells[1]} "
        "cells. At second order the finer grid's error is a third of that."
    )
    return [_text(text), _table(rows)]


def _linearity(result: Result) -> list[str]:
    study = linearity(result.case)
    levels, causes = study_tables.linearity_tables(study)
    return [_verdict(study, result), _table(levels, headed=True), _table(causes)]


def _curve(result: Result) -> list[str]:
    study = curve(result.case)
    return [_verdict(study, result), _picture(study, "Wall coefficient against velocity")]


def _semifluid(result: Result) -> list[str]:
    study = semifluid(result.case)
    return [_verdict(study, result), _picture(study, "The packed section against velocity")]


def _studies(result: Result) -> Iterator[str]:
    case, steady = result.case, result.time is None
    wanted: list[tuple[str, Callable[[Result], list[str]], object]] = [
        ("Is the bulk temperature linear?", _linearity, steady and result.heat_duty),
        ("Other velocities", _curve, steady and case.particles and not case.bed.restraint_height),
        ("The packed section", _semifluid, steady and case.bed.restraint_height),
        ("Grid error", _grid, True),
    ]
    for title, study, applies in wanted:
        if applies:
            try:
                yield _section(title, *study(result))
            except BedModelError as error:
                yield _section(title, _text(f"Not available: {error}."))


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


def report(source: Case | Result, path: PathLike) -> Result:
    """Write the report of a case or a result, and return the result that it shows."""
    target = check_report(path)
    result = source if isinstance(source, Result) else solve(source)
    result = result if result.band else with_band(result)
    title = escape(result.case.title or "bedmodel report")
    sources: Rows = [(kind.replace("_", " "), text) for kind, text in result.closures.items()]
    sources += [
        ("terminal velocity", "Haider and Levenspiel's drag, Richardson and Zaki's wall factor"),
        ("friction", "the bed's weight; Ergun where packed; a smooth pipe where empty"),
    ]
    parts = [
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">{_MARK} {__version__}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body><h1>{title}</h1>",
        _text(f"bedmodel {__version__}. {_FRANK}", "note"),
        _section("Answers", _table(summary_rows(result)), _text(band_note(result), "note")),
        _section("Warnings", _listed(result.warnings) or _text("None for this run.")),
        _section("Inputs", _table(list(_inputs(keys.as_data(result.case, exact=True))))),
        _section("Along the tube", _picture(result, "The fields of the run")),
        *_studies(result),
        _section("Equations and sources", f"<p>{_EQUATIONS}</p>", _table(sources)),
        "</body></html>\n",
    ]
    write_bytes(target, "\n".join(parts).encode())
    return result
