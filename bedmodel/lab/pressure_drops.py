"""The model's pressure drop between a rig's taps, and how far the measured one is from it.

The drop is friction alone, at one temperature, so it needs no solution of the energy balances. The
lower tap is at the distributor, and the upper one `tap_distance` above it or at the tube's top.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bedmodel.closures.conditions import Conditions
from bedmodel.display import percent
from bedmodel.errors import BedModelError
from bedmodel.lab.hydraulics import weight
from bedmodel.lab.runs import Run
from bedmodel.solver.results.pressure import ergun_gradient, pipe_gradient, weight_gradient
from bedmodel.solver.run import guarded
from bedmodel.solver.setup.zones import bed_heights, voidage_by_law

#: A free bed is plainly at rest while its drop is below this share of its weight.
UNLIFTED = 0.85
#: A curve is levelling off if its fastest row, over the model's, is below this share of the median.
_STILL_RISING = 0.8
#: The faces, as shares of the tube, of the slices in which a fluidized bed's voidage is taken.
_SLICES = np.linspace(0, 1, 41) ** 2


class Drops(NamedTuple):
    """A row's measured pressure drop and the model's, in Pa."""

    measured: float
    model: float


def tap_span(run: Run) -> float:
    """The length of tube between the taps."""
    return run.readings.get("tap_distance", run.case.height)


def room_for_bed(run: Run) -> float:
    """The height above which there are no solids. A bed with no stock has its measured height."""
    measured = None if run.problem.stock else run.readings.get("bed_height")
    return measured or run.case.height


def packed_length(run: Run) -> float:
    """The length of a bed at rest that lies between the taps."""
    return min(run.problem.static_height or np.inf, room_for_bed(run), tap_span(run))


def _fluidized_drop(run: Run, state: Conditions) -> float:
    """The weight of the solids between the taps, and the friction of what lies above them."""
    problem, span, room = run.problem, tap_span(run), room_for_bed(run)
    faces = room * _SLICES
    widths = faces[1:] - faces[:-1]
    law, centres = problem.closures["expansion"], faces[:-1] + widths / 2
    voidage = voidage_by_law(law, state, centres, problem.loop)
    fluidized, packed = bed_heights(problem, faces, voidage) if problem.stock else (room, 0.0)
    fluidized = min(fluidized, room, span)
    packed = min(packed, span - fluidized)
    solids = (1 - voidage) @ np.clip(fluidized - faces[:-1], 0, widths)
    open_tube = span if problem.loop else span - fluidized - packed
    drop = solids * weight_gradient(state, 0.0) + open_tube * pipe_gradient(state)
    return float(drop + packed * ergun_gradient(state, state.static_voidage) if packed else drop)


def _drop(run: Run, state: Conditions) -> float:
    problem, span, restraint = run.problem, tap_span(run), run.case.bed.restraint_height
    if problem.inlet_regime == "fluidized":
        return _fluidized_drop(run, state)
    if problem.inlet_regime == "packed":
        packed = packed_length(run)
    elif restraint and problem.static_height:  # every particle has been carried to the restraint
        packed = max(min(span, restraint) - (restraint - problem.static_height), 0.0)
    else:
        return float(span * pipe_gradient(state))
    gradient = ergun_gradient(state, state.static_voidage)
    if not problem.bed_restrained:
        gradient = np.minimum(gradient, weight_gradient(state, state.static_voidage))
    return float(packed * gradient + (span - packed) * pipe_gradient(state))


def model_pressure_drop(run: Run, state: Conditions) -> float | None:
    """The model's drop in a state, if the run has a measured one and the model has its own."""
    if "pressure_drop" not in run.readings or min(tap_span(run), room_for_bed(run)) <= 0:
        return None
    try:
        with guarded():
            return _drop(run, state)
    except BedModelError:
        return None


def is_unlifted(run: Run) -> bool:
    """Whether a run's measured drop is well short of what would lift the bed between its taps."""
    solids = packed_length(run) * (1 - run.problem.inlet.static_voidage)
    return run.readings["pressure_drop"] < UNLIFTED * weight(run, solids)


def plainly_at_rest(runs: Sequence[Run]) -> bool:
    """Whether a free bed is packed in every run: by its u_mf, by its weight and by its curve."""
    runs = [run for run in runs if run.readings.get("pressure_drop", 0.0) > 0]
    if not runs or not all(r.problem.inlet_regime == "packed" and is_unlifted(r) for r in runs):
        return False
    ratios = [
        run.readings["pressure_drop"] / (model_pressure_drop(run, run.conditions()) or np.inf)
        for run in sorted(runs, key=lambda run: run.problem.velocity)
    ]
    return bool(ratios[-1] > _STILL_RISING * np.median(ratios))


def gap_to_model(drops: Sequence[Drops]) -> str:
    """The words for how far some measured drops are from the model's."""
    gaps = [measured / model - 1 for measured, model in drops]
    low, high = min(gaps), max(gaps)
    if low < 0 < high:
        gap = f"from {percent(-low)} below to {percent(high)} above"
    else:
        sizes = dict.fromkeys(percent(size) for size in sorted((abs(low), abs(high))))
        gap = f"{' to '.join(sizes)} {'above' if high > 0 else 'below'}"
    return f"{'a pressure drop' if len(drops) == 1 else 'pressure drops'} {gap} the model's"
