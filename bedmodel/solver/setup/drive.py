"""What drives a case from outside, at each time."""

from typing import NamedTuple

from bedmodel.case.schema import Case
from bedmodel.case.values import Table


class Drive(NamedTuple):
    """The boundary values at one time.

    `outside` is the flux, or else the temperature of the wall, the steam or the stream's inlet.
    """

    inlet: float
    outside: float


def _value(given: float | Table, time: float, before: bool) -> float:
    return given.at(time, before) if isinstance(given, Table) else float(given)


class Schedule(NamedTuple):
    """The boundary values as constants or as tables against time, up to the time `end`."""

    inlet: float | Table
    outside: float | Table
    end: float

    def at(self, time: float | None = None, before: bool = True) -> Drive:
        """The values at a time, by default the end. At a step, `before` picks the side."""
        time = self.end if time is None else time
        return Drive(_value(self.inlet, time, before), _value(self.outside, time, before))


def schedule_of(case: Case) -> Schedule:
    """The boundary values of a case."""
    wall, jacket = case.wall, case.wall.jacket
    given = (jacket.temperature, jacket.inlet_temperature) if jacket else (wall.temperature,)
    outside = next((value for value in (*given, wall.heat_flux) if value is not None), 0.0)
    end = case.transient.duration if case.transient else 0.0
    return Schedule(case.flow.inlet_temperature, outside, end)
