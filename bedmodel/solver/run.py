"""Solve a case."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.errors import InputError, SolveError
from bedmodel.solver.audit.judgement import Audit
from bedmodel.solver.engines import Engine, load_engine
from bedmodel.solver.results import summary
from bedmodel.solver.results.pressure import pressure_along
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup.mesh import DEFAULT_CELLS
from bedmodel.solver.setup.problem import Problem, resolve
from bedmodel.solver.steady.iteration import solve_steady
from bedmodel.solver.transient.integration import (
    MOST_IN_FILE,
    MOST_IN_MEMORY,
    Progress,
    Sink,
    integrate,
)


@contextmanager
def guarded() -> Iterator[None]:
    """Turn arithmetic that breaks down into a SolveError, so that it can never become a result."""
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        raise SolveError(
            f"the solution broke down ({error}); check the case for a value that is far out of "
            "scale, such as a bare number that was not meant in SI"
        ) from error


def require_case(case: object) -> None:
    """Refuse a path, a result or anything else where a case belongs."""
    if not isinstance(case, Case):
        raise InputError("this takes a Case; make one with load_case(path) or Case(...)")


def _steady(problem: Problem, engine: Engine) -> dict[str, Any]:
    case, drive = problem.case, problem.drive()
    solution = solve_steady(problem, case.solver.cells or DEFAULT_CELLS, engine, drive)
    layout, conditions = solution.layout, solution.conditions
    pressure = pressure_along(layout, conditions, case.flow.pressure)
    scalars = summary.scalars(problem, solution, pressure, drive)
    audit = Audit(problem, layout)
    outlets = scalars["outlet_temperature"], scalars["jacket_outlet_temperature"]
    audit.see_temperatures(solution.temperatures, *outlets)
    audit.see_conditions(conditions)
    raw, voidage = summary.raw_fields(solution), np.asarray(conditions.voidage)
    return {
        "z": layout.centres,
        "z_faces": layout.faces,
        "closures": audit.closures,
        "warnings": audit.warnings(solution, pressure),
        **scalars,
        **summary.named_fields(raw, layout, voidage, pressure.profile),
    }


def stream(
    case: Case, sink: Sink, progress: Progress | None = None, limit: int = MOST_IN_FILE
) -> dict[str, Any]:
    """Solve a case and return the attributes of its result, less a transient's fields.

    Those go to the sink as they are made. `limit` bounds the number of values of one field.
    """
    require_case(case)
    with guarded():
        problem, engine = resolve(case), load_engine(case.solver.engine)
        if case.transient is None:
            return _steady(problem, engine)
        return integrate(problem, engine, sink, progress, limit)


def solve_with_wall_rise(case: Case, rise: float) -> Result:
    """Solve a steady case whose wall temperature is the mean of one that rises evenly by `rise`."""
    with guarded():
        problem = replace(resolve(case), wall_rise=rise)
        return Result(case=case, **_steady(problem, load_engine(case.solver.engine)))


def solve(case: Case, *, progress: Progress | None = None) -> Result:
    """Solve a case, steady or transient. `progress` is told the share of a transient that is done.

    Raises InputError if the case lacks something, and SolveError if it has no solution.
    """
    batches: list[dict[str, Array]] = []
    values = stream(case, batches.append, progress, MOST_IN_MEMORY)
    for name in list(batches[0]) if batches else ():
        values[name] = np.concatenate([batch.pop(name) for batch in batches])
    return Result(case=case, **values)
