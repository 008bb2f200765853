"""What drives a case from outside, at each time."""

import math
from itertools import pairwise
from typing import NamedTuple

from bedmodel.case.schema import Case
from bedmodel.case.values import Table
from bedmodel.materials.steam import saturation_temperature

#: A flow at rest keeps this share of the largest one, which spares the scheme a case of its own.
AT_REST = 1e-12


class Drive(NamedTuple):
    """The boundary values at one time.

    `outside` is the flux, or else the temperature of the wall, the steam or the stream's inlet.
    """

    inlet: float
    outside: float


class Stroke(NamedTuple):
    """The flow at one time: its share of the largest flow, and whether it runs downward."""

    share: float
    downward: bool


def _value(given: float | Table, time: float, before: bool) -> float:
    return given.at(time, before) if isinstance(given, Table) else float(given)


class Schedule(NamedTuple):
    """The boundary values as constants or as tables against time, up to the time `end`.

    `flow` is a table of shares of the largest flow, negative against the case's own direction.
    """

    inlet: float | Table
    outside: float | Table
    flow: Table | None
    downward: bool
    end: float

    def at(self, time: float | None = None, before: bool = True) -> Drive:
        """The values at a time, by default the end. At a step, `before` picks the side."""
        time = self.end if time is None else time
        return Drive(_value(self.inlet, time, before), _value(self.outside, time, before))

    def stroke(self, time: float | None = None, before: bool = True) -> Stroke:
        """The flow at a time. With no time it is the largest flow, in the case's own direction."""
        if self.flow is None or time is None:
            return Stroke(1.0, self.downward)
        # A flow that passes through 0 has the direction of the side that is asked for.
        beside = self.flow.at(time + (-1e-12 if before else 1e-12) * self.end, before)
        downward = not self.downward if beside < 0 else self.downward
        return Stroke(max(abs(self.flow.at(time, before)), AT_REST), downward)

    @property
    def knots(self) -> list[float]:
        """The start, the end, and each time between at which a value bends or the flow turns."""
        tables = [
            given for given in (self.inlet, self.outside, self.flow) if isinstance(given, Table)
        ]
        marks = {time for table in tables for time, _ in table.rows}
        for (start, first), (stop, second) in pairwise(self.flow.rows if self.flow else ()):
            if first * second < 0:
                marks.add(start + (stop - start) * first / (first - second))
        return sorted({0.0, self.end} | {mark for mark in marks if mark < self.end})

    def jumps_at(self, time: float) -> bool:
        """Whether any value steps at a time."""
        sides = [(self.at(time, before), self.stroke(time, before)) for before in (True, False)]
        return sides[0] != sides[1]


def flow_area_of(case: Case) -> float:
    """The cross-section of all tubes."""
    return case.tube.count * math.pi / 4 * case.tube.diameter**2


def largest_rate(case: Case) -> float | None:
    """The mass rate, or the largest one of its table. One that never flows gets a slow creep."""
    rate = case.flow.denoised_rate
    if not isinstance(rate, Table):
        return rate
    return max(abs(value) for _, value in rate.rows) or 1e-2 * flow_area_of(case)


def schedule_of(case: Case) -> Schedule:
    """The boundary values of a case."""
    outside = case.wall.temperature or case.wall.flux or 0.0
    if jacket := case.wall.jacket:
        outside = jacket.temperature or jacket.inlet_temperature or 0.0
        if jacket.steam_pressure:
            outside = saturation_temperature(jacket.steam_pressure)
    flow = None
    if isinstance(rate := case.flow.denoised_rate, Table) and (largest := largest_rate(case)):
        flow = Table(tuple((time, value / largest) for time, value in rate.rows))
    end = case.transient.duration if case.transient else 0.0
    return Schedule(case.flow.inlet_temperature, outside, flow, case.flow.direction == "down", end)
