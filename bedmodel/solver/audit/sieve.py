"""The fate of each cut of a sieve analysis, in a bed that is solved at its mean size."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.materials import build_particle
from bedmodel.closures.conditions import Conditions
from bedmodel.display import figures, show, show_plain
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.results.wall_extremes import Bounds
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import Layout


class Cut(NamedTuple):
    """A cut between two openings, its share of the mass, and the velocities in which it fluidizes.

    Those are superficial velocities at the inlet, for the least favourable temperature.
    """

    fine_opening: float
    coarse_opening: float
    share: float
    lowest_velocity: float
    highest_velocity: float
    fate: Literal["lies still", "fluidized", "blown out"]


def judge_cuts(problem: Problem, temperatures: Array) -> list[Cut]:
    """Each cut by itself, at the mean of its openings and the worst of some temperatures."""
    particles, velocity = problem.case.particles, float(problem.inlet.velocity)
    if particles is None or particles.sieve is None or not problem.can_lift:
        return []
    total, cuts = sum(share for _, _, share in particles.sieve), []
    for *openings, share in (cut for cut in particles.sieve if cut[2] > 0):
        alone = particles.model_copy(update={"sieve": None, "diameter": sum(openings) / 2})
        c = Conditions(replace(problem.system, particle=build_particle(alone)), temperatures)
        lowest = velocity * float(np.max(c.minimum_fluidization_velocity / c.velocity))
        highest = velocity * float(np.min(c.terminal_velocity / c.velocity))
        cut = Cut(min(openings), max(openings), share / total, lowest, highest, "fluidized")
        if velocity > highest:
            cut = cut._replace(fate="blown out")
        elif velocity < lowest:
            cut = cut._replace(fate="lies still")
        cuts.append(cut)
    return sorted(cuts)


def _worded(cuts: list[Cut], end: str) -> str:
    """The subject of a sentence about some cuts."""
    which = f"the {end} cut" if len(cuts) == 1 else f"the {len(cuts)} {end} cuts"
    sizes = f"{show(cuts[0].fine_opening, 'm')} to {show(cuts[-1].coarse_opening, 'm')}"
    return f"{which}, {sizes} and {figures(100 * sum(c.share for c in cuts), 3)} % of the mass,"


def sieve_warnings(problem: Problem, layout: Layout, seen: Bounds) -> Iterator[Notice]:
    """`seen` has the temperatures of the fluid."""
    if problem.case.bed.fixed or problem.inlet_regime == "empty":
        return
    temperatures = np.concatenate([seen.low, seen.high, [problem.inlet.temperature]], axis=None)
    cuts = judge_cuts(problem, temperatures)
    blown = [cut for cut in cuts if cut.fate == "blown out"]
    if blown and not (problem.loop or problem.case.bed.restraint_height):
        yield codes.CUT_BLOWN_OUT(
            f"{_worded(blown, 'finest')} {'is' if len(blown) == 1 else 'are'} blown out above "
            f"{show_plain(blown[0].highest_velocity, 'm/s')}, though the bed is solved as if it "
            f"kept all; "
            "screen out the fines, or lower the velocity",
            "solids_lost",
        )
    still = [cut for cut in cuts if cut.fate == "lies still"]
    if still and layout.regime != "packed":
        yield codes.CUT_LIES_STILL(
            f"{_worded(still, 'coarsest')} {'lies' if len(still) == 1 else 'lie'} still on the "
            f"distributor below {show_plain(still[-1].lowest_velocity, 'm/s')}, though the bed "
            f"is solved as "
            "if all moved; screen out the coarse particles, or raise the velocity",
            "minimum_fluidization_velocity",
        )
