"""Measured wall coefficients, each with the closure that governs it, and predictions of them."""

from dataclasses import dataclass

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.closures import Closure
from bedmodel.errors import BedModelError, InputError
from bedmodel.lab.reduction import ReducedRow, is_local, reduce, simulate, uniform
from bedmodel.lab.runs import Run, row_notes
from bedmodel.lab.table import TableSource, as_table
from bedmodel.solver import selection
from bedmodel.solver.coefficients import WALL_KINDS
from bedmodel.solver.zones import ZONE_NAMES
from bedmodel.studies.linear_check import probe


@dataclass(frozen=True)
class Point:
    """`at` is the thermocouple's share of the heated span, or None for a mean coefficient."""

    run: Run
    reduced: ReducedRow
    measured: float
    kind: str
    at: float | None

    def predict(self, closure: Closure) -> tuple[float, list[str]]:
        """The same coefficient by a closure, with no fitted factor, and that closure's warnings."""
        plain = {"models.wall_factor": 1, "models.fluidized_wall_factor": 1}
        result = simulate(self.run, selection.choosing(closure) | plain)
        warnings = [text for text in result.warnings if text.startswith(f"{closure.kind} ")]
        if self.at is None:
            return result.mean_wall_coefficient, warnings
        return probe(result, self.at).wall_coefficient, warnings


def _kind(run: Run, measured: float, at: float | None) -> str:
    """The kind of closure at the thermocouple, or else the leading one over the heated span."""
    result = uniform(run, measured)
    zones = (
        result.zone[result.wall_coefficient > 0] if at is None else round(probe(result, at).zone)
    )
    present = [name for name in WALL_KINDS if np.any(zones == ZONE_NAMES.index(name))]
    return "wall_coefficient" if run.problem.whole_column else WALL_KINDS[present[0]]


def wall_points(
    case: Case, table: TableSource, method: str | None, at: str | float
) -> tuple[list[Point], list[str]]:
    """The usable rows of a table, and notes on the others.

    Readings are reduced by the inverse method by default, so that a closure that matches them
    makes the model reproduce the rig.
    """
    data = as_table(table)
    default = None if "wall_coefficient" in data.headers else "inverse"
    reduction = reduce(case, data, method=method or default, at=at)
    rows, points, reasons = {row.row: row for row in reduction.rows}, [], {}
    for run in reduction.runs:
        if measured := rows[run.row].wall_coefficient:
            place = reduction.position if is_local(run, reduction.method) else None
            try:
                points.append(
                    Point(run, rows[run.row], measured, _kind(run, measured, place), place)
                )
            except BedModelError as error:
                reasons[run.row] = str(error)
    notes = [*reduction.warnings, *row_notes(reasons)]
    if not points:
        raise InputError(f"{data.path}: no row gives a wall coefficient; {notes[-1]}")
    return points, notes
