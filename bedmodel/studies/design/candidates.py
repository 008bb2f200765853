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
from bedmodel.studies.design.length import length_for, progress
from bedmodel.studies.design.pumping import distributor_drop
from bedmodel.studies.design.request import DesignRequest
from bedmodel.studies.design.window import BedType, Exchanger, Malfunction, malfunction_of

#: The charge and the height get this share more than they need, which covers the grid's error.
GRID_MARGIN = 2e-4
TALLEST = 1000.0
#: Above this voidage, a slight error in it moves the surface of a stationary bed a long way.
DILUTE_VOIDAGE = 0.9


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


class Rating(NamedTuple):
    """A finished candidate, with its runs at the case's flow and at the ends of the range."""

    candidate: Candidate
    result: Result
    low: Result
    high: Result


def rounded_up(value: float, figures: int) -> float:
    """The next number with so many significant figures."""
    return float(Context(figures, ROUND_CEILING).create_decimal(repr(float(value))))


def _unworkable(malfunction: Malfunction, share: float) -> UnworkableError:
    return UnworkableError(
        f"at {100 * share:.4g} % of the flow, {malfunction.text}", malfunction.too_fast
    )


def _working(exchanger: Exchanger, share: float) -> Result:
    if isinstance(outcome := exchanger.tried(share), Malfunction):
        raise _unworkable(outcome, share)
    return outcome


def _highest_surface(request: DesignRequest, charged: Case) -> float:
    """The height of the bed at the highest flow, in a tube that is tall enough."""
    height, share = 1.5 * charged.height, request.flow_range.high
    while True:
        result = request.exchanger(charged.with_values({"tube.height": height})).run(share)
        if not result.solids_mass or not result.solids_lost or height == TALLEST:
            break
        height = min(1.5 * height * (1 + result.solids_lost / result.solids_mass), TALLEST)
    if malfunction := malfunction_of(result, request.bed_type):
        raise _unworkable(malfunction, share)
    return result.bed_height


def _charged(request: DesignRequest, filled: Case, margin: float) -> tuple[Case, Result]:
    """Charge the tubes for the lowest flow, and raise them for the highest. Also the former run."""
    low = _working(request.exchanger(filled), request.flow_range.low)
    case = filled.with_values({"bed.total_mass": rounded_up(low.solids_mass * (1 + margin), 5)})
    height = max(_highest_surface(request, case), filled.height)
    return case.with_values({"tube.height": rounded_up(height * (1 + margin), 5)}), low


def _candidate(request: DesignRequest, case: Case, near: Result, friction: float) -> Candidate:
    bottom, top = case.heated_span
    length = case.tube.heated_length or top - bottom
    area = case.tube.count * math.pi * case.tube.diameter * length
    dilute = False
    if case.bed.total_mass and case.particles:
        volume = case.bed.total_mass / build_particle(case.particles).density
        dilute = 1 - volume / (flow_area_of(case) * case.height) > DILUTE_VOIDAGE
    return Candidate(
        count=case.tube.count,
        heated_length=length,
        height=case.height,
        area=area,
        pressure_drop=friction + distributor_drop(request.bed_type, friction),
        voidage=near.mean_voidage,
        cost=1 / wall_coefficient_of(near) if request.outside is None else area,
        dilute=dilute,
    )


def preliminary_design(request: DesignRequest, count: int, guess: float) -> Candidate:
    """A count's machine, closely enough to compare it. `guess` is a heated length."""
    if request.bed_type is BedType.CIRCULATING:
        _check_circulation(request, count, guess)
    length, near = length_for(request, lambda x: request.judged(request.tubes(count, x)), guess)
    if malfunction := malfunction_of(near, request.bed_type):
        raise _unworkable(malfunction, 1.0)
    case = request.tubes(count, length)
    if request.bed_type is BedType.STATIONARY:
        case, low = _charged(request, case, GRID_MARGIN)
        # The friction is the weight of the charge, at any flow.
        return _candidate(request, case, near, low.pressure_drop)
    _working(request.exchanger(case), request.flow_range.low)
    if request.bed_type is BedType.PACKED:
        _working(request.exchanger(case), request.flow_range.high)
    return _candidate(request, case, near, near.pressure_drop * case.height / near.case.height)


def _check_circulation(request: DesignRequest, count: int, length: float) -> None:
    slowest = {"flow.mass_rate": request.flow_range.low * request.mass_rate}
    try:
        resolve(request.tubes(count, max(length, request.case.height)).with_values(slowest))
    except InputError as error:
        malfunction = Malfunction(f"the solids do not circulate ({error})", False)
        raise _unworkable(malfunction, request.flow_range.low) from None


def final_design(request: DesignRequest, rough: Candidate) -> Rating:
    """The machine in round figures, proved by its own runs over the range of flows."""

    def built(length: float, margin: float = GRID_MARGIN) -> Case:
        case = request.tubes(rough.count, length)
        return (
            _charged(request, case, margin)[0] if request.bed_type is BedType.STATIONARY else case
        )

    exact = length_for(request, lambda x: request.judged(built(x)), rough.heated_length, 1e-5).value
    failure = UnworkableError("the target is missed")
    for more in (1, 4, 16, 64):
        case = built(rounded_up(exact * (1 + 2e-6 * more**2), 5), GRID_MARGIN * more)
        try:
            result, low, high = (
                _working(request.exchanger(case), x) for x in (1.0, *request.flow_range)
            )
        except UnworkableError as error:
            failure = error
            continue
        result = request.solve(case)
        if (
            progress(request, request.solve(request.judged(case)) if request.caution else result)
            >= 1
        ):
            return Rating(
                _candidate(request, case, result, result.pressure_drop), result, low, high
            )
    raise failure
