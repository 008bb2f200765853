"""The boundary values of a case, at each time."""

import math
from itertools import pairwise
from typing import NamedTuple

from bedmodel.case.schema import Case
from bedmodel.case.values import Table
from bedmodel.materials.steam import saturation_temperature

#: A flow at rest keeps this share of the largest one, which spares the scheme a case of its own.
AT_REST = 1e-12


class BoundaryValues(NamedTuple):
    """The boundary values at one time.

    `inlet` is the feed's temperature. `outside` is the wall's flux, or else the temperature of the
    wall, the steam or the jacket stream's inlet. `flow_share` is the share of the largest flow.
    """

    inlet: float
    outside: float
    flow_share: float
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

    def at(self, time: float | None = None, before: bool = True) -> BoundaryValues:
        """The values at a time. At a step, `before` picks the side.

        With no time they are the final ones, but with the largest flow in the case's own direction.
        """
        share, downward = 1.0, self.downward
        if time is None:
            time = self.end
        elif self.flow:
            share = max(abs(self.flow.at(time, before)), AT_REST)
            # A flow that passes through 0 has the direction of the side that is asked for.
            if self.flow.at(time + (-1e-12 if before else 1e-12) * self.end, before) < 0:
                downward = not downward
        inlet, outside = _value(self.inlet, time, before), _value(self.outside, time, before)
        return BoundaryValues(inlet, outside, share, downward)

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
        return self.at(time, before=True) != self.at(time, before=False)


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
