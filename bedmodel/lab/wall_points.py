"""Measured wall coefficients, each with the zone that it is of, and predictions of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.closures import Closure
from bedmodel.errors import InputError
from bedmodel.lab.inverse import cells_of, leading_zone, simulate, with_constant
from bedmodel.lab.methods import is_local
from bedmodel.lab.reduced_row import ReducedRow
from bedmodel.lab.reduction import THERMAL, Reduction, reduce
from bedmodel.lab.runs import Run, causes, each_row, row_notes
from bedmodel.notices import Notice
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS
from bedmodel.solver.results.result import wall_coefficient_of
from bedmodel.solver.setup import selection
from bedmodel.studies.linear_check import probe
from bedmodel.tables.measurements import Measurements


@dataclass(frozen=True)
class WallPoint:
    """`at` is the thermocouple's share of the heated span, or None for a mean coefficient.

    `alone` says that no other zone shares the heated span. `blended` says that one does, and that
    the coefficient is a mean over them all.
    """

    run: Run
    reduced: ReducedRow
    measured: float
    zone: str
    at: float | None
    alone: bool
    blended: bool

    @property
    def kind(self) -> str:
        """The kind of closure that governs the point."""
        return WALL_KINDS[self.zone]

    def predict(self, closure: Closure) -> tuple[float, list[Notice]]:
        """The same coefficient by a closure, with no fitted factor, and that closure's warnings."""
        result = simulate(self.run, selection.choosing(closure))
        warnings = [warning for warning in result.warnings if warning.kind == closure.kind]
        if self.at is not None:
            return probe(result, self.at).wall_coefficient, warnings
        if self.blended or not (cells := cells_of(self.run, result, self.zone)).any():
            return wall_coefficient_of(result), warnings
        # The uniform coefficient that passes as much heat, in series with a jacket's resistance.
        outer, widths = self.run.problem.outer_resistance, np.diff(result.z_faces)[cells]
        passing = np.average(1 / (1 / result.wall_coefficient[cells] + outer), weights=widths)
        return float(1 / (1 / passing - outer)), warnings


def _point(done: Reduction, rows: Mapping[int, ReducedRow], run: Run) -> WallPoint:
    measured = rows[run.row].wall_coefficient or 0.0
    place = done.position if is_local(run, done.method) else None
    result = with_constant(run, measured)
    zone = leading_zone(run, result, place)
    alone = bool((cells_of(run, result, zone) == (result.wall_coefficient > 0)).all())
    blended = not alone and place is None and done.method != "inverse"
    return WallPoint(run, rows[run.row], measured, zone, place, alone, blended)


def wall_points(
    case: Case, data: Measurements, method: str | None, at: str | float
) -> tuple[list[WallPoint], list[Notice]]:
    """The usable rows of a table, and notes on the others.

    Readings are reduced by the inverse method by default, so that a closure that matches them
    makes the model reproduce the rig.
    """
    if not {*THERMAL, "power", "wall.heat_flux"} & set(data.headers):
        raise InputError(
            f"{data.path} has no wall or outlet temperatures and no coefficients; add some, or for "
            "bed heights say --what expansion"
        )
    default = None if "wall_coefficient" in data.headers else "inverse"
    done = reduce(case, data, method=method or default, at=at)
    rows = {row.row: row for row in done.rows if row.wall_coefficient}
    runs = {run.row: run for run in done.runs if run.row in rows}
    points, reasons = each_row(partial(_point, done, rows), runs)
    notes = [*done.warnings, *row_notes(reasons)]
    if not points:
        cure = "add the wall's and the outlet's temperatures, or choose another --what"
        raise InputError(f"{data.path}: {causes(notes, cure)}; so no row gives a coefficient")
    return points, notes
