"""A run in time: its start, its output times, and what is reported of it."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.keys import tables_in_time
from bedmodel.case.sections import Transient
from bedmodel.errors import InputError, SolveError
from bedmodel.solver.audit.judgement import Audit
from bedmodel.solver.engines import Engine
from bedmodel.solver.results import summary
from bedmodel.solver.results.pressure import pressure_along
from bedmodel.solver.setup.mesh import DEFAULT_CELLS
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.iteration import Solution, first_guess, solve_steady
from bedmodel.solver.transient.pacing import steps
from bedmodel.solver.transient.stepping import GAMMA, Care, Stage, Step, Stepper, between

#: Takes the fields of the next few output times, each with time as its first axis.
Sink = Callable[[dict[str, Array]], None]
#: Takes the share of the work that is done.
Progress = Callable[[float], None]

DEFAULT_OUTPUTS = 100
#: The default grid keeps a cell below this share of a thermal front's own length, up to a limit.
FRONT_SHARE = 0.12
MOST_DEFAULT_CELLS = 2000
#: The most values of one field that are held in memory, and that are written to a file.
MOST_IN_MEMORY = 20_000_000
MOST_IN_FILE = 200_000_000
#: Response times mean nothing if the outlet passes its final value by this share of the response.
OVERRUN = 0.05
_BATCH = 20_000
_LEVELS = {"time_to_63_percent": 1 - math.exp(-1), "time_to_95_percent": 0.95}


def output_times(transient: Transient) -> Array:
    """0, the multiples of the interval, and the duration."""
    duration = transient.duration
    interval = transient.output_interval or duration / DEFAULT_OUTPUTS
    return np.append(interval * np.arange(math.ceil(duration / interval * (1 - 1e-12))), duration)


def _coarseness(bed: Solution) -> float:
    """The largest cell in the bed, over the length on which exchange and mixing spread a front."""
    c, cells = bed.coefficients, bed.layout.bed
    capacity = c.fluid.capacity
    spread = capacity / c.exchange + (c.fluid_conductivity + c.solids_conductivity) / capacity
    return float((c.widths / spread)[cells].max(initial=0.0))


def _final_state(problem: Problem, engine: Engine, outputs: int, limit: int) -> Solution:
    """The steady state of the final values, on the grid that the transient will use."""

    def solve_on(cells: int) -> Solution:
        if outputs * cells > limit:
            raise InputError(
                f"transient.output_interval: {outputs} output times on {cells} cells pass the "
                f"limit of {limit} values a field; lengthen it, or lower solver.cells"
                + (", or stream with solve_to_file" if limit < MOST_IN_FILE else "")
            )
        return solve_steady(problem, cells, engine, problem.drive())

    cells = problem.case.solver.cells
    bed = solve_on(cells or DEFAULT_CELLS)
    wanted = math.ceil(DEFAULT_CELLS * _coarseness(bed) / FRONT_SHARE)
    return bed if cells or wanted <= DEFAULT_CELLS else solve_on(min(wanted, MOST_DEFAULT_CELLS))


def _start(stepper: Stepper, initial: float | None) -> Stage:
    problem, bed = stepper.problem, stepper.bed
    cells = len(bed.layout.widths)
    if initial is None:
        steady = solve_steady(problem, cells, stepper.engine, problem.drive(0.0), bed)
        return Stage(0.0, steady, stepper.heat(steady.temperatures))
    # A stage of no length leaves the temperatures as they are, and finds the wall's and jacket's.
    drive = problem.drive(0.0, before=False)
    uniform = first_guess(problem, cells, drive, initial)
    heat = stepper.heat(uniform)
    if not (
        stage := stepper.stage(
            0.0, drive, uniform, heat, 1e-12 * stepper.turnover, Care(1e-2, True)
        )
    ):
        raise SolveError("the wall's temperature at the start does not settle; reduce the heating")
    temperatures = np.concatenate([uniform[:2], stage.solution.temperatures[2:]])
    return Stage(0.0, replace(stage.solution, temperatures=temperatures), heat)


def _scale(problem: Problem, start: Stage, bed: Solution) -> float:
    """The size in K of the change that the start and the schedules can bring about."""
    c = bed.coefficients
    gain = float((c.area / c.fluid.capacity).sum())
    if problem.resistance is not None:
        gain = min(float((c.wall_parts @ (c.area / c.fluid.capacity)).sum()), 1.0)
    sizes = [float(np.abs(start.solution.temperatures[:2] - bed.temperatures[:2]).max()), 1e-4]
    for key, table in tables_in_time(problem.case).items():
        values = [row[1] for row in table.rows]
        sizes.append((max(values) - min(values)) * (1.0 if key.startswith("flow") else gain))
    return max(sizes)


def _onset(problem: Problem, initial: float | None) -> float:
    """The time of the first disturbance: 0, unless the start is at rest until a schedule moves."""
    inlet, outside = problem.drive(0.0)
    if initial is not None and (inlet, outside) != (
        initial,
        0 if problem.resistance is None else initial,
    ):
        return 0.0
    moves = [
        earlier[0]
        for table in tables_in_time(problem.case).values()
        for earlier, later in pairwise(table.rows)
        if later[1] != earlier[1]
    ]
    return min(moves, default=0.0)


class _Recorder:
    """Turns steps into output times, and keeps the histories and the response times."""

    def __init__(self, stepper: Stepper, start: Stage, transient: Transient, sink: Sink) -> None:
        self.problem, self.bed, self.sink = stepper.problem, stepper.bed, sink
        problem, bed = self.problem, self.bed
        self.pressure = pressure_along(bed.layout, bed.conditions, problem.case.flow.pressure)
        self.times, self.done = output_times(transient), 0
        self.histories = np.empty((3, len(self.times)))
        #: The outlet temperature, the duty and the net heat at the end of the last step.
        self.totals = self._totals(start, 0.0)
        self.totals[0] = transient.initial_temperature or self.totals[0]
        self._pending: list[Array] = []
        self._record(summary.raw_fields(start.solution)[None], self.totals[None])
        self.onset = _onset(problem, transient.initial_temperature)
        self.origin = float(self.totals[0])
        self.response = summary.outlet_temperature(problem, bed) - self.origin
        self.response_times: dict[str, float] = {}
        self.most_heat = self.farthest = 0.0

    def _totals(self, stage: Stage, net: float) -> Array:
        solution, area = stage.solution, self.problem.flow_area
        duty = float(solution.coefficients.area @ solution.heat_flux) * area
        return np.array([summary.outlet_temperature(self.problem, solution), duty, net])

    def _record(self, fields: Array, totals: Array) -> None:
        self.histories[:, self.done : self.done + len(totals)] = totals.T
        self.done += len(totals)
        self._pending.append(fields)
        waiting = sum(map(len, self._pending)) * fields.shape[-1]
        if waiting >= _BATCH or self.done == len(self.times):
            raw, self._pending = np.concatenate(self._pending).swapaxes(0, 1), []
            voidage = np.asarray(self.bed.conditions.voidage)
            self.sink(summary.named_fields(raw, self.bed.layout, voidage, self.pressure.profile))

    def _time_response(
        self, totals: tuple[Array, Array, Array], begin: float, length: float
    ) -> None:
        self.farthest = max(self.farthest, (totals[2][0] - self.origin) / self.response)
        for name, level in _LEVELS.items():
            if name not in self.response_times and self.farthest >= level:
                shares = np.linspace(0, 1, 65)
                reached = (between(*totals, shares)[:, 0] - self.origin) / self.response
                share = np.interp(level, np.maximum.accumulate(reached), shares)
                self.response_times[name] = float(begin + share * length - self.onset)

    def take(self, step: Step) -> None:
        """Record the output times that lie in a step."""
        begin, length = step.start.time, step.end.time - step.start.time
        early, late = (
            s.net_flux * length * self.problem.flow_area for s in (step.middle, step.end)
        )
        net = self.totals[2]
        totals = (
            self.totals,
            self._totals(step.middle, net + GAMMA * early),
            self._totals(step.end, net + (1 - GAMMA) * early + GAMMA * late),
        )
        self.totals, self.most_heat = totals[2], max(self.most_heat, abs(totals[2][2]))
        if abs(self.response) > 1e-6:
            self._time_response(totals, begin, length)
        if (stop := int(self.times.searchsorted(step.end.time, "right"))) == self.done:
            return
        fields = [summary.raw_fields(s.solution) for s in (step.start, step.middle, step.end)]
        while self.done < stop:
            times = self.times[self.done : min(stop, self.done + 1 + _BATCH // fields[0].shape[-1])]
            shares = (times - begin) / length
            frames, sums = (
                between(fields[0], fields[1], fields[2], shares),
                between(*totals, shares),
            )
            for values in (frames[:, :2], sums[:, 0]):
                values.clip(*step.bounds, out=values)
            self._record(frames, sums)


def integrate(
    problem: Problem, engine: Engine, sink: Sink, progress: Progress | None, limit: int
) -> dict[str, Any]:
    """Run a transient, passing its fields to a sink. Return the rest of its result."""
    case = problem.case
    assert case.transient is not None
    times = output_times(case.transient)
    bed = _final_state(problem, engine, len(times), limit)
    stepper, audit = Stepper(problem, bed, engine), Audit(problem, bed.layout)
    start = last = _start(stepper, case.transient.initial_temperature)
    recorder = _Recorder(stepper, start, case.transient, sink)
    audit.see_temperatures(start.solution.temperatures)
    for count, step in enumerate(steps(stepper, start, times, _scale(problem, start, bed))):
        recorder.take(step)
        last, solution = step.end, step.end.solution
        outlets = recorder.totals[0], summary.jacket_outlet(problem, solution)
        audit.see_temperatures(solution.temperatures, *outlets)
        audit.see_conditions(solution.conditions)
        if count % 50 == 49:
            audit.check_phases(recorder.pressure.profile)
        if progress:
            progress(last.time / times[-1])

    area, net = problem.flow_area, float(recorder.totals[2])
    stored = area * float((stepper.heat(last.solution.temperatures) - start.heat).sum())
    least = summary.SMALLEST_RISE * area * float(stepper.capacity.sum())
    warnings = audit.warnings(bed, recorder.pressure)
    if (coarseness := _coarseness(bed)) > 1:
        warnings += (
            f"the cells are {coarseness:.2g} times the length over which a thermal front spreads, "
            "so a front is smeared; raise solver.cells",
        )
    response_times = recorder.response_times
    if recorder.farthest > 1 + OVERRUN:
        response_times = {}
        warnings += (
            "there are no response times: the outlet goes well past its final value on the way; "
            "run a single step for them",
        )
    return {
        **summary.scalars(problem, last.solution, recorder.pressure, problem.drive()),
        **response_times,
        "energy_imbalance": abs(net - stored) / max(recorder.most_heat, least),
        "heat_stored": stored,
        "outlet_temperature": float(recorder.histories[0, -1]),
        "z": bed.layout.centres,
        "z_faces": bed.layout.faces,
        "closures": audit.closures,
        "warnings": warnings,
        "time": times,
        "inlet_history": np.array([problem.drive(time).inlet for time in times]),
        "outlet_history": recorder.histories[0],
        "duty_history": recorder.histories[1],
        "net_heat_history": recorder.histories[2],
    }
