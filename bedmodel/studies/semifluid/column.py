"""A restrained column at another velocity, or with its restraint at another height."""

from bedmodel.bisection import bisect
from bedmodel.case.schema import Case
from bedmodel.solver import solve
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.common import bed_velocities

VELOCITY, RESTRAINT = "flow.velocity", "bed.restraint_height"


def varied(case: Case, key: str, value: float) -> Case:
    """The case with one of the two set. The tube grows to hold a restraint; the heater stays."""
    if key == VELOCITY:
        return case.with_values({VELOCITY: value})
    if value == case.bed.restraint_height:
        return case
    return case.with_values({RESTRAINT: value, "tube.height": max(case.height, value)})


def span_of(case: Case, key: str) -> tuple[float, float]:
    """Where one of the two is sought: from u_mf to u_t, or up to 100 static heights."""
    if key == VELOCITY:
        return bed_velocities(case)
    static = resolve(case).static_height
    assert static is not None
    return static, 100 * static


def onset_velocity(case: Case, lifted: float, terminal: float, precision: float = 1e-9) -> float:
    """The lowest velocity at which the bed reaches the restraint, between u_mf and u_t."""

    def packs(velocity: float) -> bool:
        return solve(case.with_values({VELOCITY: velocity})).regime == "semifluidized"

    packed, free = bisect(packs, terminal, lifted, precision * (terminal - lifted))
    return lifted if free == lifted else packed
