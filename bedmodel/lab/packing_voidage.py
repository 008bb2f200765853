"""The voidage of a packing, from its pressure drops by Ergun's equation."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.closures import drag
from bedmodel.closures.conditions import Conditions
from bedmodel.display import show
from bedmodel.errors import InputError
from bedmodel.lab import codes, hydraulics, methods
from bedmodel.lab import pressure_drops as drops
from bedmodel.lab.minimum_fluidization import find_minimum_fluidization
from bedmodel.lab.reduction import MOST_KEPT, THERMAL
from bedmodel.lab.regression import Fit, fit_of, regress
from bedmodel.lab.runs import Run, causes, each_row, make_runs, row_notes
from bedmodel.solver.results.pressure import pipe_gradient
from bedmodel.tables.measurements import Measurements

#: The voidages that are searched, and those that raise no warning.
POSSIBLE, USUAL = (hydraulics.LEAST_VOIDAGE, 0.99), (0.3, 0.7)
_CHECK = (
    "check the units, the particles' size and the bed's height, and that the taps span no screen"
)
_OTHER_READINGS = THERMAL | {
    "power",
    "wall.heat_flux",
    "bed_height",
    "packed_height",
    "expansion_ratio",
    "voidage",
}


def only_pressure_drops(table: Measurements) -> bool:
    """Whether a table has pressure drops, and nothing on its wall or its bed's expansion."""
    return "pressure_drop" in table.headers and not _OTHER_READINGS & set(table.headers)


def _by_mass(run: Run) -> bool:
    return bool(run.case.bed.mass or run.case.bed.total_mass)


class _Packings:
    """The rows' drops as a function of the voidage. A given mass stands higher as it loosens."""

    def __init__(self, points: Sequence[tuple[Run, Conditions]]) -> None:
        runs, states = zip(*points, strict=True)
        self._flow = np.array([(c.velocity, c.density, c.viscosity) for c in states]).T
        self._size = states[0].sphericity * states[0].diameter
        self._pipe = np.array([pipe_gradient(state) for state in states])
        self._span = np.array([drops.tap_span(run) for run in runs])
        self._stock = np.array([run.problem.stock if _by_mass(run) else np.inf for run in runs])
        self._longest = np.array(
            [drops.room_for_bed(run) if _by_mass(run) else drops.packed_length(run) for run in runs]
        ).clip(max=self._span)

    def pressure_drops(self, voidage: float) -> Array:
        """Ergun's friction over the packing between the taps, and the tube's over the rest."""
        length = np.minimum(self._stock / (1 - voidage), self._longest)
        velocity, density, viscosity = self._flow
        gradient = drag.ergun(velocity, density, viscosity, voidage, self._size)
        return np.asarray(gradient * length + self._pipe * (self._span - length))


def _at_rest(run: Run, knee: float | None) -> tuple[Run, Conditions]:
    """A run of a packing, with its state. Raises the reason if it is none."""
    if impossible := hydraulics.impossibility(run):
        raise InputError(impossible)
    if not run.readings.get("pressure_drop"):
        raise InputError("the pressure drop is blank or 0")
    if drops.tap_span(run) <= 0:
        raise InputError("the tap_distance is not positive")
    if not run.case.bed.fixed:
        if knee and not run.case.bed.minimum_fluidization_velocity:
            run = run.changed({"bed.minimum_fluidization_velocity": knee})
        if run.problem.inlet_regime != "packed" or not drops.is_unlifted(run):
            raise InputError(
                "the bed has lifted or nearly so; if screens hold it, say bed.fixed = true"
            )
    bulk = methods.bulk_temperature(run, methods.heated_span(run, 0.5), 0.5)
    return run, run.conditions(bulk)


def _stock_remark(run: Run, voidage: float) -> str:
    """What the voidage does to the stock of solids. Raises if the case cannot take it."""
    try:
        problem = run.changed({"bed.static_voidage": voidage}).problem
    except InputError as error:
        raise InputError(
            f"the pressure drops give a voidage of {voidage:.3f}, which the case cannot take "
            f"({error}); {_CHECK}"
        ) from None
    if not (problem.stock and problem.static_height):
        height = show(drops.room_for_bed(run), "m")
        return f"The case has no stock of solids, so the packing is taken to be {height} high."
    if _by_mass(run):
        return f"The bed keeps its mass, and so stands {show(problem.static_height, 'm')} high."
    mass = problem.stock * problem.inlet.particle_density * problem.flow_area
    return f"The bed keeps its height, and so holds {show(mass, 'kg')} of solids."


def _refuse_without_packing(case: Case, table: Measurements) -> None:
    if "pressure_drop" not in table.headers:
        raise InputError(
            f"{table.path} has no pressure drops to find the voidage from; name their column with "
            "--column 'HEADER=pressure_drop', or for bed heights say --what expansion"
        )
    if case.particles is None:
        raise InputError(
            "the tube is empty, so there is no voidage to fit; add [particles] if it is packed, or "
            "use `bedmodel reduce` to set its pressure drops beside the model's"
        )
    if header := table.headers.get("bed.static_voidage"):
        raise InputError(
            f"'{header}' gives the voidage that is to be fitted; say --column '{header}=ignore'"
        )


def fit_voidage(case: Case, table: Measurements) -> Fit:
    """Least squares on the logarithm of the drop, in the rows whose bed is fixed or at rest."""
    _refuse_without_packing(case, table)
    runs, refused = make_runs(case, table, table.rows)
    onset = find_minimum_fluidization(runs[:: len(runs) // MOST_KEPT + 1])
    knees = (onset.velocity, *(branch.minimum_fluidization_velocity for branch in onset.apart))
    knee = min(filter(None, knees), default=None)
    points, reasons = each_row(lambda run: _at_rest(run, knee), {r.row: r for r in runs})
    notes = [*table.notes, *row_notes(refused | reasons)]
    if not points:
        cause = causes(notes, "it has no rows")
        raise InputError(f"{table.path}: {cause}; so no row is of a packing")
    runs = [run for run, _ in points]
    if len({(run.case.particles, run.case.tube.diameter) for run in runs}) > 1:
        raise InputError(
            "a voidage belongs to one packing, and the rows are of several; split them"
        )
    packings, measured = _Packings(points), np.array([r.readings["pressure_drop"] for r in runs])

    def misses(x: Array) -> Array:
        return np.asarray(np.log(packings.pressure_drops(x[0]) / measured))

    best = least_squares(misses, [0.4], bounds=POSSIBLE, xtol=1e-12)
    if not POSSIBLE[0] + 1e-3 < best.x[0] < POSSIBLE[1] - 1e-3:
        raise InputError(
            f"no voidage from {POSSIBLE[0]} to {POSSIBLE[1]} gives these pressure drops; {_CHECK}"
        )
    # The interval is that of the linear problem at the optimum.
    slopes = np.asarray(best.jac)[:, 0]
    found = regress({"static_voidage": slopes}, slopes * best.x[0] - best.fun)[0]["static_voidage"]
    if not 0 < found.low <= found.high < 1:
        raise InputError(
            f"the data cannot determine static_voidage ({found.low:.2f} to {found.high:.2f}); "
            "add rows"
        )
    if not USUAL[0] <= found.value <= USUAL[1]:
        text = f"a voidage of {found.value:.3f} is not among the usual {USUAL[0]} to {USUAL[1]}"
        notes.append(codes.VOIDAGE_UNUSUAL(f"{text}; {_CHECK}"))
    paste = ["[bed]", f"static_voidage = {found.value:.5g}"]
    pairs = measured, packings.pressure_drops(found.value)
    done = fit_of([found], paste, "pressure drop", [r.row for r in runs], pairs, notes, unit="Pa")
    headline = f"The packing's voidage is fitted to its pressure drops. {done.headline}"
    absorbed = "The voidage absorbs any error in the particles' size and sphericity."
    answer = f"{headline} {absorbed} {_stock_remark(runs[0], found.value)}"
    return replace(done, headline=headline, answer=answer)
