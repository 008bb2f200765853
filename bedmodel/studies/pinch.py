"""Targets that no exchanger can reach, because two temperatures would have to cross."""

from collections.abc import Callable

from bedmodel.case.schema import Case
from bedmodel.display import show
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup.problem import Problem, resolve
from bedmodel.studies.targets import COUNT, JACKET_RATE, LENGTH, STEAM, VELOCITY, Target

#: Two temperatures have met when they differ by this share of the difference at the inlets.
MET = 0.01


class _Pinches:
    """The pinches of a case whose wall is held or jacketed. A duty is positive if it heats."""

    def __init__(self, problem: Problem, target: Target) -> None:
        self.problem, self.target = problem, target
        boundary = problem.boundary_values()
        self.inlet, self.outside = boundary.inlet, boundary.outside

    def gained(self, outlet: float) -> float:
        """The duty that brings the fluid to a temperature."""
        fluid = self.problem.system.fluid
        return self.problem.mass_rate * (fluid.enthalpy(outlet) - fluid.enthalpy(self.inlet))

    def given(self, outlet: float) -> float:
        """The duty that brings the jacket's stream to a temperature."""
        stream = self.problem.stream
        assert stream is not None
        drop = stream.fluid.enthalpy(self.outside) - stream.fluid.enthalpy(outlet)
        return stream.mass_flux * self.problem.flow_area * drop

    def _between_inlets(self, miss: Callable[[float], float]) -> float:
        from scipy.optimize import brentq

        return float(brentq(miss, self.inlet, self.outside))

    def passed(self, outlet: float, duty: float) -> bool:
        """Whether the target lies at or past a limit."""
        limit = outlet if self.target.unit == "K" else duty
        return (self.target.value - limit) / self.target.change >= -1e-9

    def at_outlet(self) -> str | None:
        """The fluid meets the wall, the steam or the entering stream."""
        duty = self.gained(self.outside)
        if not self.passed(self.outside, duty):
            return None
        source = "the steam" if self.problem.case.wall.jacket else "the wall"
        if self.problem.stream:
            source = "the jacket's inlet"
        elif self.problem.outer_side and self.problem.outer_side.refrigerant:
            source = "the refrigerant"
        elif self.problem.case.wall.jacket and self.outside < self.inlet:
            source = "the jacket"
        text = (
            "it lies past the pinch at the outlet, where the fluid can only approach the "
            f"{show(self.outside, 'K')} of {source}"
        )
        return text if self.target.unit == "K" else f"{text}, with a duty of {show(duty, 'W')}"

    def at_inlet(self, any_flow: bool) -> str | None:
        """The stream leaves at the fluid's inlet temperature. `any_flow` frees the fluid's rate."""
        duty, outlet = self.given(self.inlet), self.outside
        if abs(duty) < abs(self.gained(self.outside)):
            outlet = self._between_inlets(lambda t: self.gained(t) - duty)
        elif not any_flow:
            return None
        if not self.passed(outlet, duty):
            return None
        limit = f"a duty of {show(duty, 'W')}"
        if not any_flow:
            limit += f" and an outlet of {show(outlet, 'K')}"
        text = (
            "it lies past the pinch at the jacket's outlet, where its stream can only approach "
            f"the fluid's inlet of {show(self.inlet, 'K')}, with {limit}"
        )
        return text if self.at_outlet() and not any_flow else f"{text}; raise {JACKET_RATE}"

    def side_by_side(self) -> str | None:
        """Co-current streams meet at one temperature."""
        common = self._between_inlets(lambda t: self.gained(t) - self.given(t))
        duty = self.gained(common)
        if not self.passed(common, duty):
            return None
        text = (
            "it lies past the pinch at the outlet, where the co-current streams can only approach "
            f"a common {show(common, 'K')}, with a duty of {show(duty, 'W')}"
        )
        if self.at_outlet():
            return text
        return f"{text}; make the jacket counter-current, or raise {JACKET_RATE}"


def out_of_reach(case: Case, key: str, target: Target) -> str | None:
    """Why no value of a key can meet a target, if the inlet temperatures and flows forbid it."""
    if key == STEAM and target.change < 0:
        return "steam does not cool the fluid"
    if case.wall.flux is not None and case.wall.ambient:
        return None
    if key not in (LENGTH, COUNT, VELOCITY, JACKET_RATE):
        return None
    problem = resolve(case)
    boundary, stream = problem.boundary_values(), problem.stream
    push = boundary.outside if case.wall.flux is not None else boundary.outside - boundary.inlet
    if push * target.change <= 0:
        return f"the wall does not {'heat' if target.change > 0 else 'cool'} the fluid"
    if case.wall.flux is not None:
        return None
    pinches = _Pinches(problem, target)
    if key == VELOCITY or (key == COUNT and case.flow.velocity):
        if target.unit == "K":
            return pinches.at_outlet()
        return pinches.at_inlet(any_flow=True) if stream else None
    if stream is None or key == JACKET_RATE:
        return pinches.at_outlet()
    if case.wall.jacket and case.wall.jacket.direction == "counter":
        return pinches.at_inlet(any_flow=False) or pinches.at_outlet()
    return pinches.side_by_side()


def mixing_pinch(longest: Result) -> str | None:
    """The pinch of a counter-current stream against a feed that is mixed with a return."""
    leaving = longest.jacket_outlet_temperature
    if leaving is None or (mixed := longest.mixed_inlet_temperature) is None:
        return None
    inlets = abs(resolve(longest.case).boundary_values().outside - longest.inlet_temperature)
    if abs(leaving - mixed) > MET * inlets:
        return None
    return (
        "it lies past the pinch at the jacket's outlet, where its stream can only approach the "
        f"{show(leaving, 'K')} of the feed mixed with the returned solids; raise {JACKET_RATE}"
    )
