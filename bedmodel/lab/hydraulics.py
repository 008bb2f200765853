"""Voidage and minimum fluidization velocity from bed heights and pressure drops."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import nnls

from bedmodel.basics import GRAVITY, Array
from bedmodel.lab import codes
from bedmodel.lab.inverse import with_constant
from bedmodel.lab.runs import Run, one_bed
from bedmodel.notices import Notice

#: A bed whose voidage is within this of the static one has not lifted.
AT_REST = 0.005
#: A pressure drop within this share of the bed's weight is that weight.
SCATTER = 0.05


def _weight(run: Run, solids: float) -> float:
    """The pressure drop that holds up a volume of solids per unit of cross-section."""
    state = run.conditions()
    return float(solids * (state.particle_density - state.density) * GRAVITY)


def regime(run: Run) -> str:
    """A run's regime. Whether the bed has reached a restraint goes by the readings if it can."""
    problem, restraint = run.problem, run.case.bed.restraint_height
    if problem.start == "packed" or not (restraint and problem.stock):
        return problem.start
    if run.readings.get("pressure_drop", 0.0) > (1 + SCATTER) * _weight(run, problem.stock):
        return "semifluidized"
    if height := run.readings.get("bed_height"):
        return "semifluidized" if height >= 0.999 * restraint else "fluidized"
    return with_constant(run.changed({"wall": {"heat_flux": 0}}), 1.0).regime


def voidage_from_height(run: Run) -> float | None:
    """1 − stock/height."""
    height, stock = run.readings.get("bed_height"), run.problem.stock
    return 1 - stock / height if height and stock else None


def voidage_from_pressure_drop(run: Run) -> float | None:
    """1 − Δp/(H (ρ_p − ρ) g) for a fluidized bed, with Δp net of the fluid's own head.

    H is the distance between the taps, or the bed's height if that is less. Taps that feel the
    whole stock of solids may span more than the bed, and so say nothing without its height.
    """
    stock, drop = run.problem.stock, run.readings.get("pressure_drop")
    if drop is None or regime(run) != "fluidized":
        return None
    bed = run.readings.get("bed_height", run.case.height if stock is None else np.inf)
    height = min(run.readings.get("tap_distance", np.inf), bed)
    if not 0 < height < np.inf or (
        bed == np.inf and drop > (1 - SCATTER) * _weight(run, stock or 0)
    ):
        return None
    return 1 - drop / _weight(run, height)


def measured_voidage(run: Run) -> float | None:
    """The voidage as given, or else from the height, or else from the pressure drop."""
    found = (run.readings.get("voidage"), voidage_from_height(run), voidage_from_pressure_drop(run))
    return next((value for value in found if value is not None), None)


def expansion_points(runs: Sequence[Run]) -> tuple[list[tuple[Run, float]], dict[int, str]]:
    """The runs that show an expanded bed, with its voidage, and why each other run does not."""
    points, reasons = [], {}
    for run in runs:
        voidage = measured_voidage(run) if run.problem.rig.particle else None
        known = run.case.bed.minimum_fluidization_velocity or voidage is None
        if run.problem.start == "packed" and known:
            reasons[run.row] = "the bed is packed"
        elif regime(run) == "semifluidized":
            reasons[run.row] = "the bed has reached the restraint"
        elif voidage is None:
            reasons[run.row] = (
                "there is no voidage; give a column voidage, or bed_height with the case's "
                "bed.static_height or bed.mass, or pressure_drop"
            )
        elif not 0.1 < voidage < 1:
            reasons[run.row] = f"a voidage of {voidage:.3g} is impossible; check the units"
        elif voidage <= run.problem.inlet.static_voidage + AT_REST:
            reasons[run.row] = "the bed is packed"
        else:
            points.append((run, voidage))
    return points, reasons


def _knee(velocity: Array, drop: Array, level: bool) -> float | None:
    """Where the best rising branch, a u + b u², meets the best plateau or falling line."""

    def rising(count: int) -> tuple[Polynomial, float]:
        u = velocity[:count]
        factors, misfit = nnls(np.c_[u, u * u], drop[:count])
        return Polynomial([0.0, *factors]), float(misfit) ** 2

    # A knee must explain the curve clearly better than either branch does alone.
    best, knee = 0.25 * min(rising(len(drop))[1], float(drop.var()) * len(drop)), None
    for split in range(2, len(drop) - 1):
        u, rest = velocity[split:], drop[split:]
        plateau = Polynomial([rest.mean()])
        if not level and u[-1] > u[0] and (line := np.polyfit(u, rest, 1))[0] < 0:
            plateau = Polynomial(line[::-1])
        branch, misfit = rising(split)
        misfit += float(((plateau(u) - rest) ** 2).sum())
        roots = np.asarray((branch - plateau).trim().roots(), complex)
        meetings = [root.real for root in roots.tolist() if not root.imag and root.real > 0]
        if misfit < best and meetings and velocity[0] < meetings[0] < velocity[-1]:
            best, knee = misfit, float(meetings[0])
    return knee


def lift_velocity(runs: Sequence[Run]) -> tuple[float | None, list[Notice]]:
    """u_mf from the knee of the pressure drop against velocity, or a note on why not."""
    points = sorted(
        (float(run.problem.inlet.velocity), run.readings["pressure_drop"])
        for run in runs
        if "pressure_drop" in run.readings
        and run.problem.rig.particle
        and regime(run) != "semifluidized"
    )
    if not points:
        return None, []
    if not one_bed(runs):
        return None, [
            codes.NO_MINIMUM_FLUIDIZATION(
                "no u_mf is found from the pressure drops: the rows are of different beds"
            )
        ]
    velocity, drop = np.array(points).T
    level = runs[0].problem.stock is not None and "tap_distance" not in runs[0].readings
    if knee := _knee(velocity, drop, level):
        return knee, []
    return None, [
        codes.NO_MINIMUM_FLUIDIZATION(
            "the pressure drops give no u_mf: that takes a clear knee, with two rows on each side"
        )
    ]
