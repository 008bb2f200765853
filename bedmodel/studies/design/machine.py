"""The machine of one tube count: its length, its charge and its height."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from typing import NamedTuple

from bedmodel.case.materials import build_particle
from bedmodel.case.schema import Case
from bedmodel.errors import InputError, SolveError
from bedmodel.solver.results.result import Result, wall_coefficient_of
from bedmodel.solver.setup.problem import resolve
from bedmodel.solver.setup.schedule import flow_area_of
from bedmodel.studies.design.brief import Brief
from bedmodel.studies.design.length import length_for, progress
from bedmodel.studies.design.pumping import distributor_drop
from bedmodel.studies.design.window import Kind, Plant, Trouble, trouble_in

#: The charge and the height get this share more than they need, which covers the grid's error.
SPARE = 2e-4
TALLEST = 1000.0
#: Above this voidage, a slight error in it moves the surface of a stationary bed a long way.
DILUTE = 0.9


class UnworkableError(SolveError):
    """A tube count cannot meet the target and keep its bed over the range of flows."""

    def __init__(self, text: str, too_fast: bool = False) -> None:
        super().__init__(text)
        self.too_fast = too_fast


@dataclass(frozen=True)
class Candidate:
    """One count's machine. `area` is the inner one, and `pressure_drop` includes the distributor.

    `cost` is what a design keeps small: the area, or at a given flux the wall's resistance.
    """

    count: int
    heated_length: float
    height: float
    area: float
    pressure_drop: float
    voidage: float
    cost: float
    #: Whether a stationary bed is dilute at the highest flow.
    dilute: bool


class Machine(NamedTuple):
    """A finished candidate, with its runs at the case's flow and at the ends of the range."""

    candidate: Candidate
    result: Result
    low: Result
    high: Result


def rounded_up(value: float, figures: int) -> float:
    """The next number with so many significant figures."""
    return float(Context(figures, ROUND_CEILING).create_decimal(repr(float(value))))


def _unworkable(trouble: Trouble, share: float) -> UnworkableError:
    return UnworkableError(f"at {100 * share:.4g} % of the flow, {trouble.text}", trouble.too_fast)


def _working(plant: Plant, share: float) -> Result:
    if isinstance(outcome := plant.tried(share), Trouble):
        raise _unworkable(outcome, share)
    return outcome


def _highest_surface(brief: Brief, charged: Case) -> float:
    """The height of the bed at the highest flow, in a tube that is tall enough."""
    height, share = 1.5 * charged.height, brief.flow_range.high
    while True:
        result = brief.plant(charged.with_values({"tube.height": height})).run(share)
        if not result.solids_mass or not result.solids_lost or height == TALLEST:
            break
        height = min(1.5 * height * (1 + result.solids_lost / result.solids_mass), TALLEST)
    if trouble := trouble_in(result, brief.kind):
        raise _unworkable(trouble, share)
    return result.bed_height


def _charged(brief: Brief, filled: Case, spare: float) -> tuple[Case, Result]:
    """Charge the tubes for the lowest flow, and raise them for the highest. Also the former run."""
    low = _working(brief.plant(filled), brief.flow_range.low)
    case = filled.with_values({"bed.total_mass": rounded_up(low.solids_mass * (1 + spare), 5)})
    height = max(_highest_surface(brief, case), filled.height)
    return case.with_values({"tube.height": rounded_up(height * (1 + spare), 5)}), low


def _candidate(brief: Brief, case: Case, near: Result, friction: float) -> Candidate:
    bottom, top = case.heated_span
    length = case.tube.heated_length or top - bottom
    area = case.tube.count * math.pi * case.tube.diameter * length
    dilute = False
    if case.bed.total_mass and case.particles:
        volume = case.bed.total_mass / build_particle(case.particles).density
        dilute = 1 - volume / (flow_area_of(case) * case.height) > DILUTE
    return Candidate(
        count=case.tube.count,
        heated_length=length,
        height=case.height,
        area=area,
        pressure_drop=friction + distributor_drop(brief.kind, friction),
        voidage=near.mean_voidage,
        cost=1 / wall_coefficient_of(near) if brief.outside is None else area,
        dilute=dilute,
    )


def sketch(brief: Brief, count: int, guess: float) -> Candidate:
    """A count's machine, closely enough to compare it. `guess` is a heated length."""
    if brief.kind is Kind.CIRCULATING:
        _check_circulation(brief, count, guess)
    length, near = length_for(brief, lambda x: brief.judged(brief.tubes(count, x)), guess)
    if trouble := trouble_in(near, brief.kind):
        raise _unworkable(trouble, 1.0)
    case = brief.tubes(count, length)
    if brief.kind is Kind.STATIONARY:
        case, low = _charged(brief, case, SPARE)
        # The friction is the weight of the charge, at any flow.
        return _candidate(brief, case, near, low.pressure_drop)
    _working(brief.plant(case), brief.flow_range.low)
    if brief.kind is Kind.PACKED:
        _working(brief.plant(case), brief.flow_range.high)
    return _candidate(brief, case, near, near.pressure_drop * case.height / near.case.height)


def _check_circulation(brief: Brief, count: int, length: float) -> None:
    slowest = {"flow.mass_rate": brief.flow_range.low * brief.mass_rate}
    try:
        resolve(brief.tubes(count, max(length, brief.case.height)).with_values(slowest))
    except InputError as error:
        trouble = Trouble(f"the solids do not circulate ({error})", False)
        raise _unworkable(trouble, brief.flow_range.low) from None


def finish(brief: Brief, rough: Candidate) -> Machine:
    """The machine in round figures, proved by its own runs over the range of flows."""

    def built(length: float, spare: float = SPARE) -> Case:
        case = brief.tubes(rough.count, length)
        return _charged(brief, case, spare)[0] if brief.kind is Kind.STATIONARY else case

    exact = length_for(brief, lambda x: brief.judged(built(x)), rough.heated_length, 1e-5).value
    failure = UnworkableError("the target is missed")
    for more in (1, 4, 16, 64):
        case = built(rounded_up(exact * (1 + 2e-6 * more**2), 5), SPARE * more)
        try:
            result, low, high = (_working(brief.plant(case), x) for x in (1.0, *brief.flow_range))
        except UnworkableError as error:
            failure = error
            continue
        result = brief.solve(case)
        if progress(brief, brief.solve(brief.judged(case)) if brief.caution else result) >= 1:
            return Machine(_candidate(brief, case, result, result.pressure_drop), result, low, high)
    raise failure
