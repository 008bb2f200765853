"""Solve a case."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.errors import InputError, SolveError
from bedmodel.solver import summary
from bedmodel.solver.audit import Audit
from bedmodel.solver.engines import load_engine
from bedmodel.solver.mesh import DEFAULT_CELLS
from bedmodel.solver.pressure import pressure_along
from bedmodel.solver.problem import resolve
from bedmodel.solver.result import Result
from bedmodel.solver.steady import solve_steady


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


def solve(case: Case) -> Result:
    """Solve a case. Raises InputError if it lacks something, SolveError if it has no solution."""
    if not isinstance(case, Case):
        raise InputError("solve takes a Case; make one with load_case(path) or Case(...)")
    with guarded():
        problem = resolve(case)
        drive, engine = problem.drive(), load_engine(case.solver.engine)
        solution = solve_steady(problem, case.solver.cells or DEFAULT_CELLS, engine, drive)
        layout, conditions = solution.layout, solution.conditions
        pressure = pressure_along(layout, conditions, case.flow.pressure)
        scalars = summary.scalars(problem, solution, pressure, drive)
        audit = Audit(problem, layout)
        outlets = scalars["outlet_temperature"], scalars["jacket_outlet_temperature"]
        audit.see_temperatures(solution.temperatures, *outlets)
        audit.see_conditions(conditions)
        raw, voidage = summary.raw_fields(solution), np.asarray(conditions.voidage)
        return Result(
            case=case,
            z=layout.centres,
            z_faces=layout.faces,
            closures=audit.closures,
            warnings=audit.warnings(solution, pressure),
            **scalars,
            **summary.named_fields(raw, layout, voidage, pressure.profile),
        )
