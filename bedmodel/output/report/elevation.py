"""What the sketch of a datasheet shows of a run."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from bedmodel.errors import BedModelError
from bedmodel.output.sketch import Elevation, Filling, Level, Zone, zones_of
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup.jacket import PITCH
from bedmodel.solver.setup.problem import Problem
from bedmodel.studies.design.review import Review
from bedmodel.studies.design.window import BedType


def baffle_heights(result: Result, problem: Problem) -> list[float]:
    """The whole number of baffles that comes nearest to the spacing; the two ends take the rest."""
    if not (problem.stream and problem.outer_side and (shell := problem.outer_side.shell)):
        return []
    bottom, top = result.case.heated_span
    count = round((top - bottom) / shell.baffle_spacing) - 1
    first = (bottom + top - (count - 1) * shell.baffle_spacing) / 2
    return [first + index * shell.baffle_spacing for index in range(count)]


def _zones(run: Result) -> list[Zone]:
    return zones_of(run.z_faces.tolist(), np.atleast_2d(run.zone)[-1].tolist())


def _surface(flow: str, zones: Sequence[Zone]) -> Level:
    """Under a restraint, the fluidized zone ends at the packing."""
    name = "packing" if any(zone.kind for zone in zones[1:]) else "surface"
    return Level(f"{name} at {flow} flow" if flow else name, zones[0].top)


def _runs(result: Result, review: Review | None) -> dict[str, Result]:
    """Both ends of the flow range, or else the run itself. The off-design table tells a failure."""
    runs = {}
    if review:
        for share in review.flow_range:
            with suppress(BedModelError):
                runs[f"{100 * share:.4g} %"] = review.exchanger.run(share)
    return runs or {"": result}


def elevation(
    result: Result, problem: Problem, bed_type: BedType, review: Review | None
) -> Elevation:
    """The machine, and its bed at both ends of the flow range."""
    assert problem.outer_side is not None
    case, shell = result.case, problem.outer_side.shell
    outer = case.tube.diameter * problem.outer_side.outer_over_inner
    runs = {} if bed_type is BedType.PLAIN else _runs(result, review)
    fillings = [Filling(label, _zones(run)) for label, run in runs.items()]
    levels = [
        _surface(label, zones)
        for label, zones in fillings
        if zones[0].kind and bed_type is not BedType.CIRCULATING
    ]
    floor = "distributor" if bed_type.is_fluidized else "support"
    return Elevation(
        count=case.tube.count,
        outer_diameter=outer,
        pitch=shell.pitch if shell else PITCH * outer,
        height=case.height,
        heated_span=case.heated_span,
        shell_diameter=shell.diameter if shell else None,
        baffles=baffle_heights(result, problem),
        floor=None if bed_type is BedType.PLAIN else floor,
        restraint=case.bed.restraint_height,
        levels=levels,
        fillings=fillings,
    )
