"""What a design is asked for: the target, the limits and the range of flows."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from bedmodel.case import keys, units
from bedmodel.case.codes import UNUSUAL_VALUE
from bedmodel.case.schema import Case
from bedmodel.case.sections import HIGHEST_FLOW, LOWEST_FLOW, PRESSURE_DROP, VELOCITY, VOIDAGE
from bedmodel.case.sections import LENGTH as LENGTH_READER
from bedmodel.case.values import Quantity, Temperature
from bedmodel.display import show
from bedmodel.errors import InputError
from bedmodel.notices import Notice
from bedmodel.solver.audit.outside import SHELL_DROP
from bedmodel.solver.results.result import Result
from bedmodel.solver.run import guarded, solve_variant
from bedmodel.solver.setup.circulation import circulating_voidage
from bedmodel.solver.setup.jacket import BAFFLE_SPACING as USUAL_BAFFLES
from bedmodel.solver.setup.jacket import CLOSEST_BAFFLES, outer_side_of
from bedmodel.solver.setup.mesh import DEFAULT_CELLS
from bedmodel.solver.setup.problem import Problem, resolve
from bedmodel.solver.setup.schedule import schedule_of
from bedmodel.studies.common import argument, bed_velocities, steady_case
from bedmodel.studies.design.window import BedType, Exchanger, bed_type_of
from bedmodel.studies.targets import CONFIDENCE, JACKET_RATE, Target, read_target, with_length
from bedmodel.studies.uncertainty.sources import SETTLING, sources_of

Given = str | float | None

#: The customary velocities in a plain tube, in m/s.
USUAL_VELOCITY = {"liquid": 1.5, "gas": 15.0}
#: Tubes are sold in lengths of up to about this many metres.
LONGEST_SOLD = 12.0
OVERDESIGN = Quantity("", '"10 %"', high=3, closed=True)
#: Lengths that tubes are commonly sold in, in m. Those in feet are TEMA's.
STANDARD_LENGTHS = {
    "metric": (1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0),
    "us": tuple(round(0.3048 * feet, 4) for feet in (8, 10, 12, 16, 20, 24)),
}
SHELL_DIAMETER = "wall.jacket.shell.diameter"
BAFFLE_SPACING = "wall.jacket.shell.baffle_spacing"


class FlowRange(NamedTuple):
    """The lowest and the highest flow, as shares of the case's."""

    low: float
    high: float

    def __str__(self) -> str:
        return f"{100 * self.low:.4g}-{100 * self.high:.4g} %"


class DesignLimits(NamedTuple):
    """The longest tube, and the most that may be lost: in tubes and distributor, and in the shell.

    If there are `lengths`, the tubes have one of them, and `length` is the last.
    """

    length: float = math.inf
    pressure_drop: float = math.inf
    shell_drop: float = math.inf
    lengths: tuple[float, ...] = ()

    def listed(self, height: float) -> float:
        """The shortest listed length that is enough, or else the height itself."""
        return next((length for length in self.lengths if length >= height), height)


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
    overdesign: float = 0.0
    #: The spacing of the baffles over the shell's diameter, unless the case gives that spacing.
    baffles: float = USUAL_BAFFLES
    #: Plain tubes may be folded into passes of this length.
    pass_length: float | None = None

    def solve(self, case: Case) -> Result:
        """The run of some tubes, folded if they may be."""
        return solve_variant(case, pass_length=self.pass_length)

    def tubes(self, count: int, length: float) -> Case:
        """The case with some tubes, which the bed just fills."""
        case = self.case.with_values({"tube.count": count})
        return at_its_voidage(with_length(case.with_values(self._shell(count, length)), length))

    def _shell(self, count: int, length: float) -> dict[str, object]:
        """The sizes that the case leaves open, in whole millimetres, so that they stay as built."""
        jacket = self.case.wall.jacket
        if jacket is None or jacket.shell is None:
            return {}
        diameter = jacket.shell.diameter or math.ceil(1e3 * snug_shell(self.case, count)) / 1e3
        if not self.chooses_baffles:
            return {SHELL_DIAMETER: diameter}
        spacing = max(math.floor(1e3 * self.baffles * diameter + 1e-6) / 1e3, CLOSEST_BAFFLES)
        return {SHELL_DIAMETER: diameter, BAFFLE_SPACING: min(spacing, length)}

    @property
    def chooses_baffles(self) -> bool:
        """Whether a stream crosses a shell whose baffles the case leaves open."""
        jacket = self.case.wall.jacket
        return bool(jacket and jacket.fluid and jacket.shell and not jacket.shell.baffle_spacing)

    @property
    def oversize(self) -> float:
        """The heated length over that which just meets the target."""
        return (
            max(self.margins.length, 1 + self.overdesign)
            if self.overdesign
            else self.margins.length
        )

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


def snug_shell(case: Case, count: int) -> float:
    """The diameter of the shell that just holds some of a case's tubes."""
    case = without_loop_and_shell(case).with_values({"tube.count": count})
    assert case.wall.jacket is not None
    shell = outer_side_of(case, case.wall.jacket, schedule_of(case).at()).shell
    assert shell is not None
    return shell.snug_diameter


def with_placeholders(data: dict[str, Any], jacket_outlet: object) -> dict[str, Any]:
    """Raw case data, with any value at all for what they lack and a design is about to choose."""
    if not keys.is_given(data, "tube.heated_length"):
        data = keys.put(data, {"tube.heated_length": 1.0, "tube.height": None})
    if jacket_outlet and keys.is_given(data, "wall.jacket.fluid"):
        data = keys.put(data, {JACKET_RATE: 1.0})
    return data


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
    lowest, highest = (replace(end, example="80%:110%") for end in (LOWEST_FLOW, HIGHEST_FLOW))
    return FlowRange(argument("flow_range", lowest, low), argument("flow_range", highest, high))


def _read_lengths(given: str | Sequence[str | float]) -> list[float]:
    """A named list, or lengths such as "3, 4, 6 m", in which a bare number takes the next unit."""
    if isinstance(given, str) and (named := STANDARD_LENGTHS.get(given.strip().lower())):
        return list(named)
    if isinstance(given, str):
        items: list[str | float] = [item.strip() for item in re.split(r"[,;]", given)]
    else:
        items = list(given) if isinstance(given, Sequence) else [given]
    lengths, unit = [], ""
    for item in reversed(items):
        if isinstance(item, str):
            try:
                number, own = units.split_quantity(item)
            except ValueError:
                raise InputError(
                    f"lengths: '{item}' is no length; write them like \"3, 4, 6 m\", or name "
                    f"{' or '.join(STANDARD_LENGTHS)}"
                ) from None
            item = f"{number} {(unit := own or unit)}"
        lengths.append(float(argument("lengths", LENGTH_READER, item)))
    return sorted(set(lengths))


def read_limits(
    case: Case,
    max_length: Given,
    max_pressure_drop: Given,
    max_shell_pressure_drop: Given,
    lengths: str | Sequence[str | float] | None,
) -> DesignLimits:
    """The limits that are given. Baffles that the case gives have none by default."""
    longest = _optional("max_length", LENGTH_READER, max_length) or math.inf
    listed = [] if lengths is None else _read_lengths(lengths)
    if not (allowed := [x for x in listed if x <= longest * (1 + 1e-9)]) and lengths is not None:
        raise InputError("lengths: none of them is within max_length; add a shorter one")
    shell = _optional("max_shell_pressure_drop", PRESSURE_DROP, max_shell_pressure_drop)
    jacket = case.wall.jacket
    if shell and not (jacket and jacket.fluid and jacket.shell):
        raise InputError(
            "max_shell_pressure_drop: only a stream in a [wall.jacket.shell] has one; add that "
            "section, or leave the limit out"
        )
    return DesignLimits(
        length=allowed[-1] if allowed else longest,
        pressure_drop=_optional("max_pressure_drop", PRESSURE_DROP, max_pressure_drop) or math.inf,
        shell_drop=shell or (math.inf if keys.lookup(case, BAFFLE_SPACING) else SHELL_DROP),
        lengths=tuple(allowed),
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


def _jacket_rate(problem: Problem, target: Target, outlet: object) -> float:
    """The rate at which the jacket's stream leaves at a temperature, with the target's duty."""
    if (stream := problem.stream) is None:
        raise InputError("jacket_outlet: only a stream has one; give wall.jacket.fluid, or omit it")
    leaving = float(argument("jacket_outlet", Temperature(), outlet))
    boundary, fluid, duty = problem.boundary_values(), problem.system.fluid, target.value
    if target.unit == "K":
        duty = problem.mass_rate * (fluid.enthalpy(target.value) - fluid.enthalpy(boundary.inlet))
    low, high = sorted((boundary.inlet, boundary.outside))
    if not low < leaving < high:
        raise InputError(
            f"jacket_outlet: {show(leaving, 'K')} is not between the two inlet temperatures; give "
            f"one between {show(low, 'K')} and {show(high, 'K')}"
        )
    rate = duty / (stream.fluid.enthalpy(boundary.outside) - stream.fluid.enthalpy(leaving))
    return float(f"{abs(rate):.6g}")


def _with_shell(case: Case, problem: Problem) -> Case:
    """Steam, or a refrigerant, needs a shell too."""
    jacket, outer_side = case.wall.jacket, problem.outer_side
    if jacket and outer_side and (outer_side.steam or jacket.refrigerant) and not jacket.shell:
        return case.with_values({"wall.jacket.shell": {}})
    return case


def read_request(
    case: Case,
    outlet: str | None,
    duty: Given,
    limits: DesignLimits,
    flow_range: FlowRange,
    *,
    voidage: Given = None,
    velocity: Given = None,
    confidence: Given = None,
    overdesign: Given = None,
    jacket_outlet: str | None = None,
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
    target = read_target(tubes_alone, outlet, duty)
    if jacket_outlet is not None:
        case = case.with_values({JACKET_RATE: _jacket_rate(problem, target, jacket_outlet)})
    if (extra := _optional("overdesign", OVERDESIGN, overdesign)) and case.wall.flux is not None:
        raise InputError("overdesign: at a given flux, more area passes more heat; leave it out")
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
        case=_with_shell(case, problem),
        overdesign=extra or 0.0,
        bed_type=bed_type,
        target=target,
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
