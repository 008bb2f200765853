"""A run in time: its grid, its start, and what is reported of it."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.values import Table
from bedmodel.errors import InputError, SolveError
from bedmodel.solver.audit import codes
from bedmodel.solver.audit.judgement import Audit
from bedmodel.solver.engines import Engine
from bedmodel.solver.engines.solution import Solution, first_guess
from bedmodel.solver.results.fields import grid_of
from bedmodel.solver.results.result import Outcome
from bedmodel.solver.results.summary import SMALLEST_RISE, summarise
from bedmodel.solver.results.wall_extremes import wall_extremes
from bedmodel.solver.setup.mesh import DEFAULT_CELLS
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.iteration import solve_steady
from bedmodel.solver.transient.pacing import steps
from bedmodel.solver.transient.recording import (
    NEARLY_ALL,
    ONE_TIME_CONSTANT,
    FieldWriter,
    Recorder,
    output_times,
)
from bedmodel.solver.transient.stepping import Stage, StepControl, Stepper

#: Takes the share of the work that is done.
Progress = Callable[[float], None]

#: The default grid keeps a cell below this share of a thermal front's own length, up to a limit.
FRONT_SHARE = 0.12
MOST_DEFAULT_CELLS = 2000
#: The most values of one field that are held in memory, and that are written to a file.
MOST_IN_MEMORY = 20_000_000
MOST_IN_FILE = 200_000_000
#: Response times mean nothing if the outlet passes its final value by this share of the response.
OVERRUN = 0.05


def _coarseness(bed: Solution) -> float:
    """The largest cell in the bed, over the length on which exchange and mixing spread a front."""
    c, cells = bed.coefficients, bed.layout.bed
    capacity = c.fluid_flow.capacity
    spread = capacity / c.interphase + (c.fluid_conductivity + c.solids_conductivity) / capacity
    return float((c.widths / spread)[cells].max(initial=0.0))


def _final_state(problem: Problem, engine: Engine, outputs: int, limit: int) -> Solution:
    """The steady state of the final values, on the grid that the transient will use."""

    def solve_on(cells: int) -> Solution:
        if outputs * cells > limit:
            raise InputError(
                f"transient.output_interval: {outputs} output times on {cells} cells exceed the "
                f"limit of {limit} values a field; lengthen it, or lower solver.cells"
                + (", or stream with solve_to_file" if limit < MOST_IN_FILE else "")
            )
        return solve_steady(problem, cells, engine)

    cells = problem.case.solver.cells
    bed = solve_on(cells or DEFAULT_CELLS)
    wanted = math.ceil(DEFAULT_CELLS * _coarseness(bed) / FRONT_SHARE)
    return bed if cells or wanted <= DEFAULT_CELLS else solve_on(min(wanted, MOST_DEFAULT_CELLS))


def _cell_means(table: Table, faces: Array) -> Array:
    """The mean of a table against height over each cell."""
    heights, values = np.array(table.rows).T
    edges = np.union1d(faces, heights[heights < faces[-1]])
    middles = (edges[:-1] + edges[1:]) / 2
    pieces = np.interp(middles, heights, values) * np.diff(edges)
    means: Array = np.add.reduceat(pieces, edges.searchsorted(faces[:-1])) / np.diff(faces)
    return means.clip(values.min(), values.max())


def _start(stepper: Stepper, initial: float | Table | None) -> Stage:
    problem, bed, stores = stepper.problem, stepper.bed, stepper.stores
    cells = len(bed.layout.widths)
    if initial is None:
        steady = solve_steady(problem, cells, stepper.engine, 0.0, bed)
        return Stage(0.0, steady, stores.heat(steady.temperatures))
    # A stage of no length leaves the stores as they are, and finds the other temperatures.
    level = _cell_means(initial, bed.layout.faces) if isinstance(initial, Table) else initial
    given = first_guess(problem, cells, problem.boundary_values(0.0, before=False), level)
    heat, interval = stores.heat(given), 1e-12 * stepper.turnover
    if not (
        stage := stepper.stage(0.0, given, heat, interval, StepControl(1e-2, True), before=False)
    ):
        raise SolveError("the wall's temperature at the start does not settle; reduce the heating")
    temperatures = stores.put(stage.solution.temperatures, stores.of(given))
    return Stage(0.0, replace(stage.solution, temperatures=temperatures), heat)


def _scale(problem: Problem, start: Stage, bed: Solution) -> float:
    """The size in K of the change that the start and the schedules can bring about."""
    c, schedule = bed.coefficients, problem.schedule
    gain = float((c.heated_area / c.fluid_flow.capacity).sum())
    if problem.wall_kind != "flux":
        gain = min(float(c.wall_parts.total @ (c.heated_area / c.fluid_flow.capacity)), 1.0)
    first = start.solution.temperatures.phases
    sizes = [float(np.abs(first - bed.temperatures.phases).max()), 1e-4]
    for given, weight in ((schedule.inlet, 1.0), (schedule.outside, gain)):
        if isinstance(given, Table):
            sizes.append(weight * float(np.ptp([value for _, value in given.rows])))
    if schedule.flow:  # a slower flow takes the bed further, toward the wall or the room
        ambient = problem.case.wall.ambient
        sizes.append(float(np.ptp(bed.temperatures.values)))
        sizes.append(float(np.abs(first - ambient.temperature).max()) if ambient else 0.0)
    return max(sizes)


def integrate(
    problem: Problem, engine: Engine, write: FieldWriter, progress: Progress | None, limit: int
) -> Outcome:
    """Run a transient, and write its fields as they are made."""
    case = problem.case
    assert case.transient is not None
    times = output_times(case.transient)
    bed = _final_state(problem, engine, len(times), limit)
    stepper = Stepper(problem, bed, engine)
    start = last = _start(stepper, case.transient.initial_temperature)
    recorder = Recorder(stepper, start, case.transient, write)
    audit = Audit(problem, bed)
    audit.see(start.solution, start.pressure)
    knots = set(problem.schedule.knots)
    for count, step in enumerate(steps(stepper, start, times, _scale(problem, start, bed))):
        recorder.take(step)
        last = step.end
        audit.see(last.solution, last.pressure)
        if count % 4 == 0 or last.time in knots:  # steps are short beside what these watch
            audit.see_closures(last.solution)
        if progress:
            progress(last.time / times[-1])

    end, pressure = last.solution, last.pressure
    wall = wall_extremes(problem, end)
    audit.see(end, pressure, wall)
    findings = audit.findings()
    warnings = list(findings.warnings)
    if (coarseness := _coarseness(bed)) > 1:
        warnings.append(
            codes.COARSE_GRID(
                f"the cells are {coarseness:.2g} times the length over which a thermal front "
                "spreads, so a front is smeared; raise solver.cells"
            )
        )
    response_times = recorder.response_times
    if recorder.farthest > 1 + OVERRUN:
        response_times = {}
        warnings.append(
            codes.NO_RESPONSE_TIMES(
                "there are no response times: the outlet goes well past its final value on the "
                "way; run a single step for them"
            )
        )
    area, history = problem.flow_area, recorder.history
    assert history.outlet_history is not None
    stored = area * float((stepper.stores.heat(last.solution.temperatures) - start.heat).sum())
    least = SMALLEST_RISE * area * float(stepper.capacity.sum())
    summary = replace(
        summarise(problem, end, pressure, wall, findings),
        warnings=tuple(warnings),
        outlet_temperature=float(history.outlet_history[-1]),
        energy_imbalance=abs(recorder.totals.net_heat - stored) / max(recorder.most_heat, least),
        heat_stored=stored,
        max_pressure_drop=audit.highest_friction,
        time_to_63_percent=response_times.get(ONE_TIME_CONSTANT),
        time_to_95_percent=response_times.get(NEARLY_ALL),
    )
    return Outcome(summary, grid_of(bed.layout), history)
