"""The sections that the report of any case may have."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from bedmodel.case import keys
from bedmodel.case.sigmas import Sigma
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.case.values import POSITIONS, Table, Varying
from bedmodel.display import percent, shortened, show, show_range
from bedmodel.output.figures.plots import plot
from bedmodel.output.report.markup import (
    attempted,
    breakable,
    listed,
    note,
    picture,
    section,
    table,
    text,
)
from bedmodel.output.text import study_tables
from bedmodel.output.text.tables import Rows, band_note, summary_rows
from bedmodel.solver import solve
from bedmodel.solver.results.result import SCALARS, Result
from bedmodel.studies.common import Study
from bedmodel.studies.curves import curve
from bedmodel.studies.grid_error import grid_error
from bedmodel.studies.linear_check import linearity
from bedmodel.studies.semifluid.study import semifluid
from bedmodel.studies.uncertainty.bands import with_opinions

_EQUATIONS = (
    "ε ρ ∂h/∂t + G ∂h/∂z = ∂/∂z(k<sub>f</sub> ∂T/∂z) + h<sub>p</sub> a (θ − T) "
    "+ a<sub>w</sub> α<sub>f</sub> (T<sub>w</sub> − T)<br>"
    "(1 − ε) ρ<sub>p</sub> c<sub>p,p</sub> ∂θ/∂t{carried} = ∂/∂z(k<sub>s</sub> ∂θ/∂z) "
    "− h<sub>p</sub> a (θ − T) + a<sub>w</sub> α<sub>s</sub> (T<sub>w</sub> − θ)"
)
_CARRIED = " + u<sub>s</sub> ρ<sub>p</sub> c<sub>p,p</sub> ∂θ/∂z"
_MOST_TABLE_ROWS = 20


def answers(result: Result) -> str:
    """The summary that `run` prints."""
    rows = summary_rows(replace(result, second_opinions={}))  # They have their own section.
    return section("Answers", table(rows), note(band_note(result)))


def warnings(result: Result, *further: str) -> str:
    """The run's warnings, and any further ones."""
    return section("Warnings", listed([*result.warnings, *further]) or text("None for this run."))


def _opinions(result: Result) -> Iterator[str]:
    if result.case.transient and "wall_coefficient" in result.closures:
        yield text("These are of the steady state that the last values would lead to.")
        result = with_opinions(solve(result.case.steady()))
    own = result.mean_wall_coefficient
    if not (result.second_opinions and own):
        yield text(
            "There are none. They compare the local correlations for the wall of a fluidized bed, "
            "and this run either rests on no such correlation or has no other that applies."
        )
        return
    rows: Rows = [
        ("correlation", "mean wall coefficient (inner area)", "difference"),
        ("the one used here", show(own, "W/(m2 K)"), ""),
    ]
    for name, value in result.second_opinions.items():
        rows.append((name, show(value, "W/(m2 K)"), percent(value / own - 1, signed=True)))
    if plain := result.plain_tube_coefficient:
        name = "cautious bound: a plain tube"
        rows.append((name, show(plain, "W/(m2 K)"), percent(plain / own - 1, signed=True)))
    yield table(rows, headed=True)
    yield note("The others take no fitted factor, and may be outside their own ranges.")


def second_opinions(result: Result) -> str:
    """What the other correlations make of the wall coefficient."""
    return attempted("Second opinions", partial(_opinions, result))


def _input_rows(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in data.items():
        key = prefix + name
        if isinstance(value, Mapping):
            yield from _input_rows(value, f"{key}.")
        elif isinstance(value, Table):
            reader = keys.reader_of(key)
            assert isinstance(reader, Varying)
            along = POSITIONS[reader.against].unit
            rows = [f"{show(y, reader.value.unit)} at {show(x, along)}" for x, y in value.rows]
            yield key, "; ".join(shortened(rows, _MOST_TABLE_ROWS))
        elif key == "particles.sieve":
            yield key, "; ".join(f"{show_range(row[:2], 'm')}: {percent(row[2])}" for row in value)
        elif isinstance(value, tuple | bool) and not isinstance(value, Sigma):
            yield key, json.dumps(value)
        elif isinstance(value, StandardRate):
            yield key, value.shown
        elif isinstance(value, float):
            yield key, show(value, keys.unit_of(key))
        elif key != "title":
            yield key, str(value)


def inputs(result: Result) -> str:
    """Every key of the case."""
    rows: Rows = list(_input_rows(keys.as_data(result.case, exact=True)))
    return breakable(section("Inputs", table(rows)))


def profiles(result: Result) -> str:
    """The figure of the run."""
    return section("Along the tube", picture(plot(result), "The fields of the run"))


def _verdict(study: Study, result: Result) -> str:
    """A study's answer, with the warnings that the run itself does not have."""
    told = {(warning.code, warning.subject) for warning in result.warnings}
    fresh = (warning for warning in study.warnings if (warning.code, warning.subject) not in told)
    return text(study.answer) + listed(fresh)


def _linearity(result: Result) -> list[str]:
    study = linearity(result.case)
    levels, causes = study_tables.linearity_tables(study)
    return [_verdict(study, result), table(levels, headed=True), table(causes)]


def _curve(result: Result) -> list[str]:
    study = curve(result.case)
    return [_verdict(study, result), picture(plot(study), "Wall coefficient against velocity")]


def _semifluid(result: Result) -> list[str]:
    study = semifluid(result.case)
    return [_verdict(study, result), picture(plot(study), "The packed section against velocity")]


def studies(result: Result) -> Iterator[str]:
    """The studies that apply. A datasheet has its window in place of the laboratory's two."""
    case, bed = result.case, result.case.bed
    if case.transient:
        return
    if case.wall.jacket is None and result.mean_wall_coefficient is not None:
        if case.wall.flux != 0 and result.heat_duty and not bed.circulation:
            yield attempted("Is the bulk temperature linear?", partial(_linearity, result))
        if case.particles and not (bed.restraint_height or bed.fixed):
            yield attempted("Other velocities", partial(_curve, result))
    if bed.restraint_height:
        yield attempted("The packed section", partial(_semifluid, result))


def _grid(result: Result) -> list[str]:
    estimate = grid_error(result)
    rows: Rows = []
    for name, change in estimate.changes.items():
        label, unit = SCALARS[name]["long_name"], SCALARS[name]["units"]
        rows.append((label, show(change, "delta K" if unit == "K" else unit, 1)))
    words = (
        f"The answers change by this much between {estimate.cells[0]} and {estimate.cells[1]} "
        "cells. At second order the finer grid's error is a third of that."
    )
    return [text(words), table(rows)]


def grid(result: Result) -> str:
    """How much of the answers is the grid's doing."""
    return attempted("Grid error", partial(_grid, result))


def sources(result: Result) -> str:
    """The equations, and the closures that the run used."""
    rows: Rows = [(kind.replace("_", " "), source) for kind, source in result.closures.items()]
    if result.terminal_velocity:
        source = "Haider and Levenspiel's drag, Richardson and Zaki's wall factor"
        rows.append(("terminal velocity", source))
    friction = "the bed's weight; Ergun where packed; a smooth pipe where empty"
    carried = ""
    if result.case.bed.circulation:
        friction, carried = "the weight of the solids, and a smooth pipe's", _CARRIED
    equations = f"<p>{_EQUATIONS.format(carried=carried)}</p>"
    return section("Equations and sources", equations, table([*rows, ("friction", friction)]))
