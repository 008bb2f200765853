"""Solve a case."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.case.slips import refuse_impossible
from bedmodel.errors import InputError, SolveError
from bedmodel.solver.audit.judgement import Audit
from bedmodel.solver.engines import Engine, load_engine
from bedmodel.solver.results.fields import fields_of, grid_of, profiles_of
from bedmodel.solver.results.pressure import pressure_along
from bedmodel.solver.results.result import Fields, Outcome, Result, Summary, arrays_of
from bedmodel.solver.results.summary import summarise
from bedmodel.solver.results.wall_extremes import wall_extremes
from bedmodel.solver.setup.jacket import check_bundle_fits
from bedmodel.solver.setup.mesh import DEFAULT_CELLS
from bedmodel.solver.setup.problem import Problem, resolve
from bedmodel.solver.steady.iteration import solve_steady
from bedmodel.solver.transient.integration import (
    MOST_IN_FILE,
    MOST_IN_MEMORY,
    Progress,
    integrate,
)
from bedmodel.solver.transient.recording import FieldWriter


@contextmanager
def guarded() -> Iterator[None]:
    """Turn arithmetic that breaks down, or memory that runs out, into a SolveError."""
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        raise SolveError(
            f"the solution broke down ({error}); check the case for a value that is far out of "
            "scale, such as a bare number that was not meant in SI"
        ) from error
    except MemoryError:
        raise SolveError(
            "out of memory; lengthen transient.output_interval, lower solver.cells, or stream with "
            "solve_to_file"
        ) from None


def require_case(case: object) -> None:
    """Refuse a path, a result or anything else where a case belongs."""
    if not isinstance(case, Case):
        raise InputError("this takes a Case; make one with load_case(path) or Case(...)")


def runnable(case: Case) -> Problem:
    """Resolve a case, and refuse what cannot be. A stored result's case resolves in any event."""
    refuse_impossible(case)
    problem = resolve(case)
    if problem.outer_side and problem.outer_side.shell:
        check_bundle_fits(problem.outer_side.shell, case.tube.count)
    return problem


def _steady(problem: Problem, engine: Engine, write: FieldWriter) -> Outcome:
    case = problem.case
    solution = solve_steady(problem, case.solver.cells or DEFAULT_CELLS, engine)
    pressure = pressure_along(problem, solution)
    wall = wall_extremes(problem, solution)
    audit = Audit(problem, solution)
    audit.see(solution, pressure, wall)
    audit.see_closures(solution)
    summary = summarise(problem, solution, pressure, wall, audit.findings())
    write(fields_of(profiles_of(solution, pressure.profile), solution))
    return Outcome(summary, grid_of(solution.layout))


def stream(
    case: Case, write: FieldWriter, progress: Progress | None = None, limit: int = MOST_IN_FILE
) -> Outcome:
    """Solve a case. Its fields are written as they are made: at most `limit` values each."""
    require_case(case)
    with guarded():
        problem, engine = runnable(case), load_engine(case.solver.engine)
        if case.transient is None:
            return _steady(problem, engine, write)
        return integrate(problem, engine, write, progress, limit)


def solve_summary(case: Case, progress: Progress | None = None) -> Summary:
    """Solve a case for its summary alone."""
    return stream(case, lambda fields: None, progress).summary


def solve_variant(case: Case, wall_rise: float = 0.0, pass_length: float | None = None) -> Result:
    """Solve a steady case with what only a study can give it: see the fields of `Problem`."""
    batches: list[Fields] = []
    with guarded():
        problem = replace(runnable(case), wall_rise=wall_rise, pass_length=pass_length)
        outcome = _steady(problem, load_engine(case.solver.engine), batches.append)
    return Result.of(case, outcome, batches[0])


def solve(case: Case, *, progress: Progress | None = None) -> Result:
    """Solve a case, steady or transient.

    Parameters
    ----------
    case : Case
        What to solve.
    progress : callable, optional
        Is called with the share of a transient that is done, from 0 to 1.

    Returns
    -------
    Result
        The summary and the fields, in SI and kelvin.

    Raises
    ------
    InputError
        If the case lacks something, or cannot be built.
    SolveError
        If it has no solution, or one in which a fluid would boil or freeze.

    Examples
    --------
    >>> result = bedmodel.solve(bedmodel.load_example("aghajani-water"))
    >>> result.regime, round(result.heat_duty, 1)
    ('fluidized', 603.2)
    """
    pieces: dict[str, list[Array]] = {}

    def keep(batch: Fields) -> None:
        for name, values in arrays_of(batch).items():
            pieces.setdefault(name, []).append(values)

    outcome = stream(case, keep, progress, MOST_IN_MEMORY)
    with guarded():
        fields = Fields(**{name: np.concatenate(pieces.pop(name)) for name in list(pieces)})
    return Result.of(case, outcome, fields)
