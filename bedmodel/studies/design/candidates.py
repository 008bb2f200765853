"""The exchanger of one tube count: its length, its charge and its height.

A design needs dozens of lengths, so it follows the transfer units, which grow almost in step with
the length, where `size` scans every value.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context
from functools import partial
from typing import NamedTuple

from bedmodel.case import keys
from bedmodel.case.materials import build_particle
from bedmodel.case.schema import Case
from bedmodel.display import show
from bedmodel.errors import ImpossibleError, InputError, SolveError
from bedmodel.solver.results.result import Result, wall_coefficient_of
from bedmodel.solver.setup.problem import resolve
from bedmodel.solver.setup.schedule import flow_area_of
from bedmodel.studies.design.pumping import distributor_drop
from bedmodel.studies.design.request import BAFFLE_SPACING, DesignLimits, DesignRequest
from bedmodel.studies.design.window import BedType, Exchanger, Malfunction, malfunction_of
from bedmodel.studies.pinch import mixing_pinch
from bedmodel.studies.targets import LONGEST, SHORTEST

#: The charge and the height get this share more than they need, which covers the grid's error.
GRID_MARGIN = 2e-4
TALLEST = 1000.0
#: Above this voidage, a slight error in it moves the surface of a stationary bed a long way.
HIGHEST_VOIDAGE = 0.9
#: The longest way through a folded tube, in m.
LONGEST_WAY = 900.0
_MOST_STEPS = 60
#: One step changes the length by at most this factor.
_STRIDE = 10.0
#: A length with no steady state may have a neighbour with one, so this many are tried.
_NUDGES = 3
#: Baffles are at most a shell's diameter apart. Kern's drop falls with this power of their spacing.
WIDEST_BAFFLES, _DROP_POWER = 1.0, 2.81


class UnworkableError(SolveError):
    """A tube count cannot meet the target and keep its bed over the range of flows."""

    def __init__(self, text: str, too_fast: bool = False, share: float | None = None) -> None:
        super().__init__(f"at {100 * share:.4g} % of the flow, {text}" if share else text)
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
    #: What the shell's stream loses, and the baffles' spacing over the shell's diameter.
    shell_drop: float
    baffles: float


class BrokenLimit(NamedTuple):
    """A limit as it is given, and what a candidate needs instead."""

    given: float
    needed: float
    unit: str


def broken_limits(limits: DesignLimits, candidate: Candidate) -> dict[str, BrokenLimit]:
    """The limits that a candidate exceeds, by the names of their arguments."""
    every = {
        ("lengths" if limits.lengths else "max_length"): BrokenLimit(
            limits.length, candidate.height, "m"
        ),
        "max_pressure_drop": BrokenLimit(limits.pressure_drop, candidate.pressure_drop, "Pa"),
        "max_shell_pressure_drop": BrokenLimit(limits.shell_drop, candidate.shell_drop, "Pa"),
    }
    return {name: limit for name, limit in every.items() if limit.needed > limit.given}


def flag(name: str) -> str:
    """An argument as the command spells it."""
    return f"--{name.replace('_', '-')}"


class Rating(NamedTuple):
    """A finished candidate, with its runs at the case's flow and at the ends of the range.

    `needed_length` is the heated length that just meets the target, nominally.
    """

    candidate: Candidate
    result: Result
    low: Result
    high: Result
    needed_length: float

    @property
    def overdesign(self) -> float:
        """The share by which the heated area is larger than that."""
        return self.candidate.heated_length / self.needed_length - 1


class Length(NamedTuple):
    """A heated length, and the last run that was made on the way to it."""

    value: float
    near: Result


def _excess(request: DesignRequest, result: Result) -> float:
    """The logarithm of a run's transfer units over those that the target needs."""
    done = max(request.target.progress(result), 1e-12)
    if request.outside is None:
        return math.log(done)
    inlet = result.inlet_temperature
    reached = (result.outlet_temperature - inlet) / (request.outside - inlet)
    if not 0 < max(reached, reached / done) < 1 - 1e-12:
        return math.log(done)
    return math.log(math.log1p(-reached) / math.log1p(-reached / done))


def _out_of_range(result: Result, length: float, too_long: bool) -> SolveError:
    if not too_long:
        return SolveError(mixing_pinch(result) or f"{show(length, 'm')} of tube are not enough")
    if length > SHORTEST:
        return SolveError(f"less than one {BAFFLE_SPACING} of tube is enough; shorten that")
    return SolveError(f"less than {show(length, 'm')} of tube is enough")


def length_for(
    request: DesignRequest, variant: Callable[[float], Case], guess: float, tolerance: float = 2e-3
) -> Length:
    """The length at which a variant meets the target. The last step is within the tolerance."""
    shortest = max(SHORTEST, keys.lookup(request.case, BAFFLE_SPACING) or 0.0)
    longest = LONGEST_WAY if request.pass_length else LONGEST
    short, long = 0.0, math.inf
    failure: SolveError | None = None
    earlier: tuple[float, float] | None = None
    length, nudges = guess, _NUDGES
    for _ in range(_MOST_STEPS):
        length = min(max(length, shortest), longest)
        try:
            result = request.solve(variant(length))
        except SolveError as error:
            if nudges and not isinstance(error, ImpossibleError):
                length, nudges = 1.02 * length, nudges - 1
                continue
            # A fluid that boils or freezes has had too long a tube.
            if length == shortest or length < 1.001 * short:
                raise
            failure, long = error, length
            length = math.sqrt(short * long) if short else length / _STRIDE
            continue
        excess, slope = _excess(request, result), 1.0
        if earlier and earlier[0] != length:
            slope = max((excess - earlier[1]) / math.log(length / earlier[0]), 1e-3)
        step = min(max(-excess / slope, -math.log(_STRIDE)), math.log(_STRIDE))
        if abs(step) < tolerance and shortest <= length * math.exp(step):
            return Length(length * math.exp(step), result)
        if length == (shortest if excess > 0 else longest):
            raise _out_of_range(result, length, too_long=excess > 0)
        if excess > 0:
            long, failure = length, None
        else:
            short = length
        if failure and long < 1.001 * short:
            raise failure
        if long < (1 + tolerance) * short and not failure:
            return Length(long, result)
        earlier, length = (length, excess), length * math.exp(step)
        if not short < length < long:
            length = math.sqrt(short * long)
    raise failure or SolveError("the search for the length does not settle")


def rounded_up(value: float, figures: int) -> float:
    """The next number with so many significant figures."""
    return float(Context(figures, ROUND_CEILING).create_decimal(repr(float(value))))


def _working(exchanger: Exchanger, share: float) -> Result:
    if isinstance(outcome := exchanger.tried(share), Malfunction):
        raise UnworkableError(*outcome, share)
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
        raise UnworkableError(*malfunction, share)
    return result.bed_height


def _charged(request: DesignRequest, filled: Case, spare: float) -> tuple[Case, float]:
    """Charge the tubes for the lowest flow, and raise them for the highest. Also give the friction.

    With a confidence that is done for particles that settle slowly, whose surface moves the most.
    The nominal charge is then the one that stands as high as theirs at the case's own flow.
    """
    margins, slow = request.margins, request.settled(filled, -1)
    low = _working(request.exchanger(slow), request.flow_range.low)
    mass = rounded_up(low.solids_mass * margins.charge * (1 + spare), 5)
    slow = slow.with_values({"bed.total_mass": mass})
    height = max(_highest_surface(request, slow) * margins.height, filled.height)
    room = {"tube.height": rounded_up(height * (1 + spare), 5)}
    if request.settling_error:
        _working(request.exchanger(request.settled(filled, 1)), request.flow_range.low)
        surface = request.solve(slow.with_values(room)).bed_height
        up_to_surface = filled.with_values({"tube.height": max(surface, filled.height)})
        mass = rounded_up(request.solve(up_to_surface).solids_mass, 5)
    # The friction is the weight of the charge, at any flow.
    friction = low.pressure_drop * mass / low.solids_mass
    return filled.with_values({"bed.total_mass": mass, **room}), friction


def _candidate(request: DesignRequest, case: Case, near: Result, friction: float) -> Candidate:
    bottom, top = case.heated_span
    length = case.tube.heated_length or top - bottom
    area = case.tube.count * math.pi * case.tube.diameter * length
    dilute = False
    if case.bed.total_mass and case.particles:
        volume = case.bed.total_mass / build_particle(case.particles).density
        dilute = 1 - volume / (flow_area_of(case) * case.height) > HIGHEST_VOIDAGE
    return Candidate(
        count=case.tube.count,
        heated_length=length,
        height=case.height,
        area=area,
        pressure_drop=friction + distributor_drop(request.bed_type, friction),
        voidage=near.mean_voidage,
        cost=1 / wall_coefficient_of(near) if request.outside is None else area,
        dilute=dilute,
        shell_drop=(near.jacket_pressure_drop or 0.0) * area / near.area,
        baffles=request.baffles,
    )


def _with_wider_baffles(request: DesignRequest, candidate: Candidate) -> DesignRequest | None:
    """The request with baffles that should bring a shell within its drop, if they may and must."""
    excess = candidate.shell_drop / request.limits.shell_drop
    if excess <= 1 or not request.chooses_baffles or request.baffles >= WIDEST_BAFFLES:
        return None
    return replace(
        request, baffles=min(1.01 * request.baffles * excess ** (1 / _DROP_POWER), WIDEST_BAFFLES)
    )


def preliminary_design(request: DesignRequest, count: int, guess: float) -> Candidate:
    """A count's machine, closely enough to compare it. `guess` is a heated length."""
    candidate = _estimate(request, count, guess)
    if wider := _with_wider_baffles(request, candidate):
        return preliminary_design(wider, count, candidate.heated_length / request.oversize)
    return candidate


def _estimate(request: DesignRequest, count: int, guess: float) -> Candidate:
    if request.bed_type is BedType.CIRCULATING:
        _check_circulation(request, count, guess)
    length, near = length_for(request, partial(request.tubes, count), guess)
    if malfunction := malfunction_of(near, request.bed_type):
        raise UnworkableError(*malfunction, 1.0)
    case = request.tubes(count, length * request.oversize)
    if request.bed_type is BedType.STATIONARY:
        case, friction = _charged(request, case, GRID_MARGIN)
        return _candidate(request, case, near, friction)
    _working(request.exchanger(case), request.flow_range.low)
    if request.bed_type is BedType.PACKED:
        _working(request.exchanger(request.settled(case, -1)), request.flow_range.high)
    return _candidate(request, case, near, near.pressure_drop * case.height / near.case.height)


def _check_circulation(request: DesignRequest, count: int, length: float) -> None:
    slowest = {"flow.mass_rate": request.flow_range.low * request.mass_rate}
    try:
        case = request.tubes(count, max(length, request.case.height))
        resolve(request.settled(case, 1).with_values(slowest))
    except InputError as error:
        text = f"the solids do not circulate ({error})"
        raise UnworkableError(text, share=request.flow_range.low) from None


def built(request: DesignRequest, count: int, length: float, spare: float = GRID_MARGIN) -> Case:
    """The case of some tubes of a heated length, with the charge and the height that they need."""
    case = request.tubes(count, length)
    return _charged(request, case, spare)[0] if request.bed_type is BedType.STATIONARY else case


def _filling(machine: Callable[[float], Case], length: float, height: float) -> float:
    """The longest heated length whose machine is no taller than a height, from one that fits."""
    fits = length
    for _ in range(8):
        if (share := machine(length).height / height) <= 1:
            fits = length
            if share > 1 - 1e-4:
                break
        length = -rounded_up(-length / share * (1 - 2e-5 * (share > 1)), 5)
    return fits


def _proved(request: DesignRequest, count: int, needed: float) -> Rating:
    """The machine in round figures. What a listed length has to spare is heated too."""
    machine, failure = partial(built, request, count), UnworkableError("the target is missed")
    for more in (1, 4, 16, 64):
        spare = GRID_MARGIN * more
        length = rounded_up(needed * request.oversize * (1 + 2e-6 * more**2), 5)
        case = machine(length, spare)
        if (height := request.limits.listed(case.height)) > case.height:
            if request.outside is not None:
                case = machine(_filling(partial(machine, spare=spare), length, height), spare)
            case = case.with_values({"tube.height": height})
        exchanger = request.exchanger(case)
        try:
            _, low, high = (_working(exchanger, share) for share in (1.0, *request.flow_range))
        except UnworkableError as error:
            failure = error
            continue
        result = request.solve(case)
        if request.target.progress(result) >= 1 or request.oversize < 1:
            candidate = _candidate(request, case, result, result.pressure_drop)
            return Rating(candidate, result, low, high, needed)
    raise failure


def final_design(request: DesignRequest, rough: Candidate) -> Rating:
    """The machine of a candidate, proved by its own runs over the range of flows."""
    request, guess = replace(request, baffles=rough.baffles), rough.heated_length / request.oversize
    needed = length_for(request, partial(built, request, rough.count), guess, 1e-5).value
    rating = _proved(request, rough.count, needed)
    if wider := _with_wider_baffles(request, rating.candidate):
        return final_design(wider, replace(rough, baffles=wider.baffles))
    return rating
