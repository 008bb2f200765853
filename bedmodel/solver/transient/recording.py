"""From steps in time to the output times: fields, histories and response times."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.keys import tables_in_time
from bedmodel.case.sections import Transient
from bedmodel.case.values import Table
from bedmodel.solver.results.fields import Profiles, fields_of
from bedmodel.solver.results.result import Fields, History
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.transient.stepping import GAMMA, Stage, Step, Stepper, between

#: Takes a steady run's fields, or those of a transient's next few output times.
FieldWriter = Callable[[Fields], None]

DEFAULT_OUTPUTS = 100
#: The shares of the response whose times are reported.
ONE_TIME_CONSTANT, NEARLY_ALL = 1 - math.exp(-1), 0.95
_BATCH = 20_000


def output_times(transient: Transient) -> Array:
    """0, the multiples of the interval, and the duration."""
    duration = transient.duration
    interval = transient.output_interval or duration / DEFAULT_OUTPUTS
    return np.append(interval * np.arange(math.ceil(duration / interval * (1 - 1e-12))), duration)


def _onset(problem: Problem, initial: float | Table | None) -> float:
    """The time of the first disturbance: 0, unless the start is at rest until a schedule moves."""
    inlet, outside, *_ = problem.boundary_values(0.0)
    idle = 0 if problem.wall_kind == "flux" else initial
    ambient = problem.case.wall.ambient
    losing = ambient is not None and ambient.temperature != initial
    if initial is not None and (inlet != initial or outside != idle or losing):
        return 0.0
    moves = [
        time
        for table in tables_in_time(problem.case).values()
        for (time, value), (_, later) in pairwise(table.rows)
        if later != value
    ]
    return min(moves, default=0.0)


class Totals(NamedTuple):
    """The outlet temperature, the duty, and the net heat that has entered so far."""

    outlet: float
    duty: float
    net_heat: float


class Recorder:
    """Turns steps into output times, and keeps the histories and the response times."""

    def __init__(
        self, stepper: Stepper, start: Stage, transient: Transient, write: FieldWriter
    ) -> None:
        self._problem, self._bed, self._write = stepper.problem, stepper.bed, write
        self.times, self._done = output_times(transient), 0
        self._histories = np.empty((len(self.times), len(Totals._fields)))
        #: The totals at the end of the last step.
        self.totals = self._totals(start, 0.0)
        if isinstance(initial := transient.initial_temperature, Table):
            outlet = 0.0 if start.solution.downward else self._problem.case.height
            self.totals = self.totals._replace(outlet=float(initial.at(outlet)))
        elif initial is not None:
            self.totals = self.totals._replace(outlet=float(initial))
        self._pending: list[Array] = []
        self._record(np.array([start.profiles]), np.array([self.totals]))
        self._onset = _onset(self._problem, transient.initial_temperature)
        self._origin = self.totals.outlet
        self._response = self._bed.outlet_temperature - self._origin
        if self._problem.schedule.flow:  # there is no one final state to respond to
            self._response = 0.0
        #: The time to each share of the response that has been reached.
        self.response_times: dict[float, float] = {}
        #: The largest net heat, and the largest share of the response, so far.
        self.most_heat = self.farthest = 0.0

    @property
    def history(self) -> History:
        """The histories, once every step has been taken."""
        outlet, duty, net_heat = self._histories.T.copy()
        rates = None
        if isinstance(rate := self._problem.case.flow.denoised_rate, Table):
            rates = np.array([rate.at(time, before=True) for time in self.times])
        return History(
            mass_rate_history=rates,
            time=self.times,
            inlet_history=np.array(
                [self._problem.boundary_values(time).inlet for time in self.times]
            ),
            outlet_history=outlet,
            duty_history=duty,
            net_heat_history=net_heat,
        )

    def _totals(self, stage: Stage, net_heat: float) -> Totals:
        outlet = stage.solution.outlet_temperature
        return Totals(outlet, stage.solution.wall_heat * self._problem.flow_area, net_heat)

    def _record(self, profiles: Array, totals: Array) -> None:
        """Keep some output times: `Profiles` and `Totals`, each stacked along a first axis."""
        self._histories[self._done : self._done + len(totals)] = totals
        self._done += len(totals)
        self._pending.append(profiles)
        waiting = sum(map(len, self._pending)) * profiles.shape[-1]
        if waiting >= _BATCH or self._done == len(self.times):
            batch, self._pending = Profiles(*np.concatenate(self._pending).swapaxes(0, 1)), []
            self._write(fields_of(batch, self._bed))

    def _time_response(self, totals: list[Totals], begin: float, length: float) -> None:
        self.farthest = max(self.farthest, (self.totals.outlet - self._origin) / self._response)
        for level in (ONE_TIME_CONSTANT, NEARLY_ALL):
            if level not in self.response_times and self.farthest >= level:
                shares = np.linspace(0, 1, 65)
                outlets = between(np.array([stage.outlet for stage in totals]), shares)
                reached = (outlets - self._origin) / self._response
                share = np.interp(level, np.maximum.accumulate(reached), shares)
                self.response_times[level] = float(begin + share * length - self._onset)

    def take(self, step: Step) -> None:
        """Record the output times that lie in a step."""
        begin, length = step.start.time, step.end.time - step.start.time
        early, late = (
            stage.net_flux * length * self._problem.flow_area for stage in (step.middle, step.end)
        )
        before = self.totals
        middle = self._totals(step.middle, before.net_heat + GAMMA * early)
        self.totals = self._totals(step.end, before.net_heat + (1 - GAMMA) * early + GAMMA * late)
        totals = [before, middle, self.totals]
        self.most_heat = max(self.most_heat, abs(self.totals.net_heat))
        if abs(self._response) > 1e-6:
            self._time_response(totals, begin, length)
        if (stop := int(self.times.searchsorted(step.end.time, "right"))) == self._done:
            return
        stages = np.array([s.profiles for s in (step.start, step.middle, step.end)])
        low, high = step.bounds
        while self._done < stop:
            last = min(stop, self._done + 1 + _BATCH // stages.shape[-1])
            shares = (self.times[self._done : last] - begin) / length
            frames, sums = between(stages, shares), between(np.array(totals), shares)
            profiles, (outlets, *_) = Profiles(*frames.swapaxes(0, 1)), sums.T
            for values in (profiles.fluid, profiles.particle, profiles.wall, outlets):
                values[:] = values.clip(low, high)
            self._record(frames, sums)
