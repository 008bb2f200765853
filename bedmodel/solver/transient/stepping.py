"""One step in time: a two-stage, second-order, L-stable implicit Runge-Kutta method.

Each stage is one backward Euler solve of the scheme, with the heat that the cells store added.
The stored heat itself is what is integrated, so energy is conserved with any properties.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.closures.conditions import Conditions
from bedmodel.solver.engines import Engine
from bedmodel.solver.engines.solution import Solution, along_flow, solve_about
from bedmodel.solver.equations.coefficients import Storage
from bedmodel.solver.equations.fluxes import flush_time, storage_weights
from bedmodel.solver.equations.temperatures import FLUID, JACKET, Temperatures
from bedmodel.solver.results.fields import profiles_of
from bedmodel.solver.results.pressure import Pressure, pressure_along
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.schedule import BoundaryValues
from bedmodel.solver.steady.relaxation import LocalDamping
from bedmodel.solver.transient.stores import Stores

GAMMA = 1 - math.sqrt(0.5)
MOST_SOLVES = 40
#: At a peak of the specific heat, a stage's guesses are damped after this many solves. A
#: temperature may then miss the one that its heat stands for by this share of the tolerance.
PLAIN_SOLVES, MISMATCH = 6, 0.01


@dataclass(frozen=True, eq=False)
class Stage:
    """The state at a time, per unit of cross-section.

    `heat` is what each store holds in each cell. `net_flux` is the heat that is supplied and
    carried in, less what is carried out and lost.
    """

    time: float
    solution: Solution
    heat: Array
    net_flux: float = 0.0

    @cached_property
    def pressure(self) -> Pressure:
        """The pressure along the tube."""
        return pressure_along(self.solution.problem, self.solution)

    @cached_property
    def profiles(self) -> Array:
        """Its `Profiles`, stacked."""
        return np.array(profiles_of(self.solution, self.pressure.profile))


class Step(NamedTuple):
    """A step. `middle` lies at the share GAMMA of it.

    `slope` is the temperatures' rate of change at its end, `error` the estimate for each store, and
    `bounds` the range that the physics allows them.
    """

    start: Stage
    middle: Stage
    end: Stage
    slope: Temperatures
    error: Array
    bounds: tuple[float, float]


class StepControl(NamedTuple):
    """How to solve a stage.

    It is solved again if it ends more than `tolerance` kelvin from where it was linearised.
    `monotone` is asked for while a jump is still passing through the fluid.
    """

    tolerance: float
    monotone: bool = False


def between(stages: Array, shares: Array) -> Array:
    """The method's own second-order interpolant of values at a step's start, middle and end."""
    start = stages[0]
    bulge = shares * (1 - shares) / (2 * (1 - GAMMA) * GAMMA**2)
    weights = np.array([bulge, shares - GAMMA * bulge]).T
    changes = weights @ (stages[1:] - start).reshape(2, -1)
    values: Array = start + changes.reshape(-1, *start.shape)
    return values


def _within_its_heat(
    problem: Problem, guess: Temperatures, solved: Temperatures
) -> tuple[Array, float]:
    """The next guess of a stage, and by how much a temperature misses the one of its heat.

    Newton's method leaps to and fro across a peak of the specific heat. So a fluid with such a peak
    goes no further than the heat of its linearised step would take it.
    """
    fluids = {FLUID: problem.system.fluid}
    if problem.stream:
        fluids[JACKET] = problem.stream.fluid
    values, miss = solved.values.copy(), 0.0
    for row, fluid in fluids.items():
        if fluid.peaked:
            start, end = guess.values[row], solved.values[row]
            by_heat = fluid.heated_like(start, end)
            miss = max(miss, float(np.abs(by_heat - end).max()))
            values[row] = np.where(np.abs(by_heat - start) < np.abs(end - start), by_heat, end)
    return values, miss


class Stepper:
    """Advances the temperatures on the zones and the voidage of a steady solution."""

    def __init__(self, problem: Problem, bed: Solution, engine: Engine) -> None:
        self.problem, self.bed, self.engine = problem, bed, engine
        self.stores = Stores(problem, bed)
        self.capacity = self.stores.capacity(bed.conditions)
        flow = bed.coefficients.fluid_flow
        #: The times in which the largest flow passes the tube, and could carry off all its heat.
        self._residence = float((self.capacity[FLUID] / flow.capacity).sum())
        self.turnover = float((self.capacity / flow.capacity).sum())
        c = along_flow(bed.coefficients, bed.downward)
        capacity = along_flow(self.capacity, bed.downward)
        shares = storage_weights(c.widths, bed.balances.weights)
        self._shortest = float(flush_time(shares, capacity, c.fluid_flow).max()) / GAMMA

    def time_scales(self, begin: float, finish: float) -> tuple[float, float]:
        """Between two knots: the shortest useful step, and the time that the fluid takes to pass.

        A shorter step resolves a moving front no better, and may make it ripple.
        """
        schedule, c = self.problem.schedule, self.bed.coefficients
        share = max(schedule.at(begin, before=False).flow_share, schedule.at(finish).flow_share)
        if share == 1:
            return self._shortest, self._residence
        # A flow so slow that conduction outruns it across every cell carries no front.
        carried = c.fluid_flow.capacity * share * c.widths > self.bed.conditions.conductivity
        return self._shortest / share if carried.any() else 0.0, self._residence / share

    def stage(
        self,
        time: float,
        guess: Temperatures,
        known: Array,
        interval: float,
        control: StepControl,
        before: bool = True,
    ) -> Stage | None:
        """Solve heat = known + interval · (the rate of gain at the end). None if that is too far.

        At a step of the schedule, `before` picks the side.
        """
        problem, bed, stores = self.problem, self.bed, self.stores
        boundary = problem.boundary_values(time, before)
        system, damp = problem.system_at(boundary), LocalDamping()
        peaked = system.fluid.peaked or bool(problem.stream and problem.stream.fluid.peaked)
        for solves in range(1, MOST_SOLVES + 1):
            conditions = Conditions(system, guess.fluid, guess.wall)
            heat, capacity = stores.heat(guess), stores.capacity(conditions)
            storage = Storage(heat, capacity, known, interval, control.monotone)
            solution = solve_about(
                problem,
                self.engine,
                boundary,
                bed.layout,
                bed.free_voidage,
                guess,
                conditions,
                storage,
            )
            change = solution.temperatures.values - guess.values
            following, miss = _within_its_heat(problem, guess, solution.temperatures)
            if np.abs(change).max() <= control.tolerance and miss <= MISMATCH * control.tolerance:
                carried_in = solution.coefficients.fluid_flow.inlet - solution.outflow
                net_flux = solution.supplied + carried_in - solution.heat_loss
                heat = heat + capacity * stores.of(Temperatures(change))
                return Stage(time, solution, heat, net_flux)
            if peaked and solves > PLAIN_SOLVES:
                following = damp(following, following - guess.values)
            guess = Temperatures(following)
        return None

    def step(
        self, start: Stage, time: float, slope: Temperatures | None, control: StepControl
    ) -> Step | None:
        """Step to a time. `slope` is the last step's, and None after a jump."""
        length, origin, stored = time - start.time, start.solution.temperatures, self.stores.of
        interval = GAMMA * length
        guess = origin if slope is None else origin.advanced(slope, interval)
        if not (middle := self.stage(start.time + interval, guess, start.heat, interval, control)):
            return None
        first = origin.slope_to(middle.solution.temperatures, interval)
        if slope is None:  # what stores no heat may just have jumped
            first = self.stores.put(Temperatures(np.zeros_like(first.values)), stored(first))
        guess = middle.solution.temperatures.advanced(first, length - interval)
        known = start.heat + (1 - GAMMA) / GAMMA * (middle.heat - start.heat)
        if not (end := self.stage(time, guess, known, interval, control)):
            return None
        last = Temperatures(
            first.values + guess.slope_to(end.solution.temperatures, interval).values
        )
        if slope is None:
            error = interval * (stored(last) - stored(first))
        else:
            bend = stored(first) - (1 - GAMMA) * stored(slope) - GAMMA * stored(last)
            error = 2 / 3 * length * bend
        boundaries = (
            self.problem.boundary_values(start.time, before=False),
            self.problem.boundary_values(time),
        )
        return Step(start, middle, end, last, error, self._bounds(origin, boundaries))

    def _bounds(
        self, origin: Temperatures, boundaries: tuple[BoundaryValues, BoundaryValues]
    ) -> tuple[float, float]:
        """The range of the starting and driving temperatures. A flux opens one side of it."""
        stored = self.stores.of(origin)
        drivers = [float(stored.min()), float(stored.max())]
        for inlet, outside, *_ in boundaries:
            if self.problem.wall_kind == "flux":
                outside = math.copysign(math.inf, outside) if outside else inlet
            drivers += [inlet, outside]
        if ambient := self.problem.case.wall.ambient:
            drivers.append(ambient.temperature)
        return min(drivers), max(drivers)

    def bounded(self, step: Step, slack: float) -> Step | None:
        """Move the heat that lies beyond the step's bounds into the front that it came from.

        No linear method of second order is free of overshoot at a jump. This keeps the energy,
        and changes less than the error that it removes. None if no front can take the heat.
        """
        solution = step.end.solution
        stored, (low, high) = self.stores.of(solution.temperatures), step.bounds
        if low - slack <= stored.min() and stored.max() <= high + slack:
            return step
        limited, capacity = stored.clip(low, high), self.stores.capacity(solution.conditions)
        low, high = limited.min(), limited.max()
        front = (limited - low) * (high - limited)
        surplus, room = np.vdot(capacity, stored - limited), np.vdot(capacity, front)
        if abs(surplus) * (high - low) >= 0.2 * room:
            return None
        limited += surplus / room * front
        moved = replace(solution, temperatures=self.stores.put(solution.temperatures, limited))
        heat = step.end.heat + capacity * (limited - stored)
        return step._replace(end=replace(step.end, solution=moved, heat=heat))
