"""Many cases close to one, each solved for no more than the numbers that get a band."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.errors import BedModelError, ImpossibleError
from bedmodel.solver.audit.extremes import Extremes
from bedmodel.solver.audit.outside import check_steam
from bedmodel.solver.audit.phases import check_phases
from bedmodel.solver.engines import load_engine
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.equations.temperatures import Temperatures
from bedmodel.solver.results.pressure import pressure_along
from bedmodel.solver.results.result import BANDED, BANDED_IN_TIME
from bedmodel.solver.results.wall_extremes import wall_extremes
from bedmodel.solver.run import guarded, stream
from bedmodel.solver.setup.mesh import DEFAULT_CELLS
from bedmodel.solver.setup.problem import resolve
from bedmodel.solver.steady.iteration import solve_near, solve_steady

#: The cells of a steady sample. What they miss of the case's own grid is put right afterwards.
CELLS = 60
#: A sample's profile is given at these shares of the tube's height, or of the duration.
PROFILE_SHARES = np.linspace(0, 1, 101)
#: Each source is first tried alone, this many σ each way.
PROBE = 1.5
#: A sample's last change may be this share of the samples' σ. It leaves a few hundredths of that.
TOLERANCE = 0.2
_BY_GRID = ("outlet_temperature", "heat_duty", "max_wall_temperature", "min_wall_temperature")

#: Makes the case that has some errors, each in σ of its source.
Variant = Callable[[Array], Case]


class Sample(NamedTuple):
    """How one case ends. `numbers` has keys of a summary, and is empty if there is no solution.

    A fluid that boils or freezes has its numbers, and an `error` too. `profile` is the fluid's
    temperature from the bottom to the top, or in a transient the outlet's from start to end.
    """

    numbers: dict[str, float]
    regime: str | None = None
    solids_lost: bool = False
    wall_bare: bool = False
    profile: Array | None = None
    error: str | None = None


def _profile(places: Array, values: Array, end: float) -> Array:
    return np.interp(end * PROFILE_SHARES, places, values)


def _is_bare(case: Case, bed_height: float) -> bool:
    return case.particles is not None and bed_height < case.heated_span[1] * (1 - 1e-9)


def _steady_sample(solution: Solution) -> Sample:
    problem, layout = solution.problem, solution.layout
    pressure, wall = pressure_along(problem, solution), wall_extremes(problem, solution)
    error = None
    try:
        check_steam(problem, solution)
        check_phases(problem, Extremes.of(problem, solution, wall), pressure.real_profile)
    except ImpossibleError as impossible:
        error = str(impossible)
    particle, bed_height = problem.system.particle, float(layout.faces[layout.bed_top])
    numbers = {
        "outlet_temperature": solution.outlet_temperature,
        "heat_duty": solution.wall_heat * problem.flow_area,
        "max_wall_temperature": float(wall.high.max()),
        "min_wall_temperature": float(wall.low.min()),
        "bed_height": bed_height,
        "packed_height": layout.extent(layout.packed),
        "pressure_drop": pressure.friction,
        "solids_mass": solution.solids * problem.flow_area * (particle.density if particle else 0),
    }
    profile = _profile(layout.centres, solution.temperatures.fluid, problem.case.height)
    bare = _is_bare(problem.case, bed_height)
    return Sample(numbers, layout.regime, layout.lost > 0, bare, profile, error)


def transient_sample(variant: Variant, errors: Array) -> Sample:
    """A transient is run in full."""
    try:
        case = variant(errors)
        summary, _, history = stream(case, lambda fields: None)
    except BedModelError as error:
        return Sample({}, error=str(error))
    assert history.time is not None and history.outlet_history is not None
    values = {key: getattr(summary, key) for key in (*BANDED, *BANDED_IN_TIME)}
    return Sample(
        numbers={key: value for key, value in values.items() if value is not None},
        regime=summary.regime,
        solids_lost=summary.solids_lost > 0,
        wall_bare=_is_bare(case, summary.bed_height),
        profile=_profile(history.time, history.outlet_history, history.time[-1]),
    )


class SteadySampler:
    """Solves the variants of a steady case on a coarse grid.

    Each starts from the nominal temperatures, moved by what each of its errors does alone. With a
    `surface`, the charge of each is trimmed until its bed stands at that height.
    """

    def __init__(self, variant: Variant, sources: int, surface: float | None = None) -> None:
        self._variant, self._surface, self._engine = variant, surface, load_engine("banded")
        with guarded():
            problem = resolve(variant(np.zeros(sources)))
            cells = problem.case.solver.cells or DEFAULT_CELLS
            fine, coarse = (
                solve_steady(problem, count, self._engine, surface=surface)
                for count in (cells, min(cells, CELLS))
            )
            #: The sample with no error at all, on the case's own grid.
            self.nominal = _steady_sample(fine)
            rough = _steady_sample(coarse).numbers
            self._grid_errors = {key: rough[key] - self.nominal.numbers[key] for key in _BY_GRID}
            self._start = coarse.temperatures
            self._tolerance = np.full(len(self._start.values), _rise(coarse) * 1e-3 + 1e-7)
            probes = PROBE * np.concatenate([np.eye(sources), -np.eye(sources)])
            self._moves = np.array([self._move(errors) / PROBE for errors in probes])
        self._moves = self._moves.reshape(len(probes), *self._start.values.shape)
        spread = np.sqrt(0.5 * (self._moves**2).sum(axis=0)).mean(axis=1)
        self._tolerance = TOLERANCE * spread + 1e-7

    def _solve(self, errors: Array, guess: Temperatures) -> Solution:
        problem = resolve(self._variant(errors))
        return solve_near(problem, guess, self._tolerance, self._engine, self._surface)

    def _move(self, errors: Array) -> Array:
        """How far some errors move the temperatures: not at all, if they leave no solution."""
        try:
            with guarded():
                return self._solve(errors, self._start).temperatures.values - self._start.values
        except BedModelError:
            return np.zeros_like(self._start.values)

    def __call__(self, errors: Array) -> Sample:
        """The sample of some errors."""
        sides = np.maximum(np.concatenate([errors, -errors]), 0.0)
        guess = Temperatures(self._start.values + np.einsum("i,ijk", sides, self._moves))
        try:
            with guarded():
                sample = _steady_sample(self._solve(errors, guess))
        except BedModelError as error:
            return Sample({}, error=str(error))
        for key, error_of_grid in self._grid_errors.items():
            sample.numbers[key] -= error_of_grid
        return sample


def _rise(solution: Solution) -> float:
    return float(np.abs(solution.temperatures.fluid - solution.boundary.inlet).max())
