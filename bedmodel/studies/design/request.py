"""What a design is asked for: the target, the limits and the range of flows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from bedmodel.case.codes import UNUSUAL_VALUE
from bedmodel.case.schema import Case
from bedmodel.case.sections import LENGTH as LENGTH_READER
from bedmodel.case.sections import VELOCITY, VOIDAGE
from bedmodel.case.values import Quantity
from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.solver.results.result import Result
from bedmodel.solver.run import guarded, solve_variant
from bedmodel.solver.setup.circulation import circulating_voidage
from bedmodel.solver.setup.mesh import DEFAULT_CELLS
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.common import argument, bed_velocities, steady_case
from bedmodel.studies.design.window import BedType, Exchanger, bed_type_of
from bedmodel.studies.targets import CONFIDENCE, Target, read_target, with_length
from bedmodel.studies.uncertainty.sources import SETTLING, sources_of

Given = str | float | None

#: The customary velocities in a plain tube, in m/s.
USUAL_VELOCITY = {"liquid": 1.5, "gas": 15.0}
#: Tubes are sold in lengths of up to about this many metres.
LONGEST_SOLD = 12.0
PRESSURE_DROP = Quantity("Pa", '"0.5 bar"', difference=True)
LOW_FLOW = Quantity("", "80%:110%", low=0.05, high=1, closed=True)
HIGH_FLOW = Quantity("", "80%:110%", low=1, high=10, closed=True)
SHELL_DIAMETER = "wall.jacket.shell.diameter"
BAFFLE_SPACING = "wall.jacket.shell.baffle_spacing"


class FlowRange(NamedTuple):
    """The lowest and the highest flow, as shares of the case's."""

    low: float
    high: float

    def __str__(self) -> str:
        return f"{100 * self.low:.4g}-{100 * self.high:.4g} %"


class DesignLimits(NamedTuple):
    """The longest tube, and the most that tubes and distributor may lose at the case's flow."""

    length: float = math.inf
    pressure_drop: float = math.inf


class Margins(NamedTuple):
    """The factors by which the length, the charge and the height pass their first estimates."""

    length: float = 1.0
    charge: float = 1.0
    height: float = 1.0


@dataclass(frozen=True, kw_only=True)
class DesignRequest:
    """`case` has the total flow, and no stock of solids. Velocities are those at the inlet."""

    case: Case
    bed_type: BedType
    target: Target
    limits: DesignLimits
    flow_range: FlowRange
    mass_rate: float
    #: The velocity that the whole flow would have in one tube.
    one_tube_velocity: float
    usual_velocity: float
    #: The temperature that the fluid approaches. There is none at a given flux.
    outside: float | None
    velocity: float | None = None
    voidage: float | None = None
    confidence: float | None = None
    #: How far the logarithm of the particles' velocities may be off, at that confidence.
    settling_error: float = 0.0
    margins: Margins = field(default_factory=Margins)
    #: Plain tubes may be folded into passes of this length.
    pass_length: float | None = None

    def solve(self, case: Case) -> Result:
        """The run of some tubes, folded if they may be."""
        return solve_variant(case, pass_length=self.pass_length)

    def tubes(self, count: int, length: float) -> Case:
        """The case with some tubes, which the bed just fills."""
        case = self.case.with_values({"tube.count": count})
        return at_its_voidage(with_length(case, length))

    def settled(self, case: Case, side: int) -> Case:
        """A case whose particles settle as slowly (-1) or as fast (+1) as the confidence allows."""
        if not self.settling_error:
            return case
        factor = case.models.settling_factor * math.exp(side * self.settling_error)
        return case.with_values({SETTLING: factor})

    @property
    def aim(self) -> float:
        """The chance that a confident design aims at, so that it ends no lower than asked."""
        assert self.confidence is not None
        return self.confidence + 0.03 * (1 - self.confidence)

    def exchanger(self, case: Case) -> Exchanger:
        """A machine, to be run at other flows."""
        return Exchanger(case, self.bed_type, self.mass_rate)

    def in_any_shell(self) -> "DesignRequest":
        """The same request, with a shell that follows the count."""
        return replace(self, case=self.case.with_values({SHELL_DIAMETER: None}))

    def on_default_grid(self) -> "DesignRequest":
        """The same request on the default engine and grid, which will do for comparing counts."""
        cells = self.case.solver.cells
        solver = {"cells": cells and min(cells, DEFAULT_CELLS)}
        return replace(self, case=self.case.with_values({"solver": solver}))

    def at_any_velocity(self) -> "DesignRequest":
        """The same request, with the count left to the search. It fluidizes the bed if it can."""
        free = replace(self, velocity=None, voidage=None)
        if self.bed_type is BedType.PACKED and self.one_tube_velocity >= self.bed_velocities()[0]:
            case = self.case.with_values({"tube.height": None})
            return replace(free, case=case, bed_type=BedType.STATIONARY)
        return free

    def bed_velocities(self) -> tuple[float, float]:
        """u_mf and u_t at the inlet."""
        return bed_velocities(without_loop_and_shell(self.case))

    def count_at(self, velocity: float) -> int:
        """The tube count that comes nearest to a velocity."""
        fewer = max(math.floor(self.one_tube_velocity / velocity), 1)
        return min(fewer, fewer + 1, key=lambda n: abs(self.one_tube_velocity / n - velocity))


def at_its_voidage(case: Case) -> Case:
    """A loop by its voidage, since at another flow it keeps its charge and not its solids rate."""
    if not (case.bed.circulation and case.bed.circulation.solids_rate):
        return case
    with guarded():
        problem = resolve(case)
        law = problem.closures["expansion"]
        if law.is_constant or problem.loop is None:
            return case
        voidage = circulating_voidage(law, problem.inlet, np.ones(1), problem.loop)
    return case.with_values({"bed.circulation.voidage": float(voidage[0])})


def without_loop_and_shell(case: Case) -> Case:
    """A case without its loop and its shell's sizes, which may not suit a guessed count."""
    return case.with_values(dict.fromkeys(("bed.circulation", SHELL_DIAMETER, BAFFLE_SPACING)))


def suspects_a_chosen_size(warning: Notice) -> bool:
    """Whether a warning suspects a slip of unit in a size that the design has chosen itself."""
    chosen = ("tube.heated_length", "tube.height", "bed.total_mass")
    return UNUSUAL_VALUE.marks(warning) and warning.quantity in chosen


def read_flow_range(given: str | Sequence[str | float]) -> FlowRange:
    """Two shares, as a pair or as text such as 80%:110%."""
    ends = given.split(":") if isinstance(given, str) else given
    if not isinstance(ends, Sequence) or len(ends) != 2:
        raise InputError("flow_range: give the lowest and the highest flow, like 80%:110%")
    low, high = ends
    return FlowRange(argument("flow_range", LOW_FLOW, low), argument("flow_range", HIGH_FLOW, high))


def read_limits(max_length: Given, max_pressure_drop: Given) -> DesignLimits:
    """The limits that are given."""
    return DesignLimits(
        _optional("max_length", LENGTH_READER, max_length) or math.inf,
        _optional("max_pressure_drop", PRESSURE_DROP, max_pressure_drop) or math.inf,
    )


def _optional(name: str, reader: Quantity, given: Given) -> float | None:
    return None if given is None else float(argument(name, reader, given))


def _check_case(case: Case) -> None:
    if case.wall.immersed:
        raise InputError(
            "wall.immersed: a design heats through the walls of its tubes; remove it, or use `size`"
        )
    if case.wall.flux == 0:
        raise InputError("wall: it passes no heat; give it a jacket, a temperature or a heat_flux")
    if case.bed.restraint_height:
        raise InputError(
            "bed.restraint_height: a design makes the tubes tall enough to need no restraint; "
            "remove it, or use `size` and `semifluid` for a semifluidized bed"
        )


def _check_voidage(
    case: Case, bed_type: BedType, voidage: float, static: float, both: bool
) -> None:
    if not bed_type.is_fluidized:
        raise InputError("voidage: only a fluidized bed has one to choose; give a velocity instead")
    if isinstance(case.models.expansion, float):
        raise InputError("voidage: models.expansion is a constant; give a velocity instead")
    if both and bed_type is BedType.STATIONARY:
        raise InputError("voidage: in a stationary bed the velocity fixes it; give one of the two")
    if voidage <= static:
        raise InputError(f"voidage: it must be above the static voidage, {static:.3g}; raise it")


def read_request(
    case: Case,
    outlet: str | None,
    duty: Given,
    voidage: Given,
    velocity: Given,
    limits: DesignLimits,
    flow_range: FlowRange,
    confidence: Given,
) -> DesignRequest:
    """Check what is asked, and strip the case of what the design will choose."""
    case = steady_case(case)
    _check_case(case)
    case = case.with_values(dict.fromkeys(("bed.static_height", "bed.mass", "bed.total_mass")))
    tubes_alone = without_loop_and_shell(case)
    with guarded():
        problem = resolve(tubes_alone)
    if case.flow.velocity:
        case = case.with_values({"flow.mass_rate": problem.mass_rate})
    one_tube = problem.velocity * case.tube.count
    u, eps = _optional("velocity", VELOCITY, velocity), _optional("voidage", VOIDAGE, voidage)
    bed_type = bed_type_of(case, packed=False)
    if bed_type is BedType.STATIONARY and eps is None:
        bed_type = bed_type_of(case, packed=(u or one_tube) < bed_velocities(tubes_alone)[0])
    if eps is not None:
        _check_voidage(case, bed_type, eps, problem.inlet.static_voidage, both=u is not None)
        if bed_type is BedType.CIRCULATING:
            case, eps = case.with_values({"bed.circulation.voidage": eps}), None
    if bed_type is BedType.STATIONARY:
        case = case.with_values({"tube.height": None})
    request = DesignRequest(
        case=case,
        bed_type=bed_type,
        target=read_target(tubes_alone, outlet, duty),
        limits=limits,
        flow_range=flow_range,
        mass_rate=problem.mass_rate,
        one_tube_velocity=one_tube,
        usual_velocity=USUAL_VELOCITY[problem.system.fluid.phase],
        outside=problem.boundary_values().outside if case.wall.flux is None else None,
        velocity=u,
        voidage=eps,
        confidence=_optional("confidence", CONFIDENCE, confidence),
    )
    if request.confidence is None or case.particles is None or case.bed.fixed:
        return request
    # Which sources a bed has depends on its velocity, which is yet to be chosen.
    fluidized = tubes_alone.with_values({"flow.velocity": bed_velocities(tubes_alone)[0]})
    settling = sources_of(fluidized).get(SETTLING)
    reach = max(NormalDist().inv_cdf(request.aim), 0.0)
    return replace(request, settling_error=reach * settling.sigma if settling else 0.0)
