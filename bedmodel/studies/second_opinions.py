"""The same case by the other correlations for the wall of a fluidized bed."""

from bedmodel.case.schema import Case
from bedmodel.closures import Closure
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup import selection
from bedmodel.solver.setup.problem import resolve

#: A second opinion is a rough figure, so it gets no finer a grid than this.
MOST_CELLS = 800


def with_wall_closure(case: Case, closure: Closure) -> Case:
    """The case with another wall closure, and without the factors that were fitted to its own."""
    no_factors = {"models.wall_factor": None, "models.fluidized_wall_factor": None}
    return case.with_values(selection.choosing(closure) | no_factors)


def alternative_cases(result: Result) -> dict[str, Case]:
    """The case of a steady result by each other correlation, if it rests on one.

    A mean value for a whole column has none: it compares with no local coefficient.
    """
    case = result.case
    if case.transient or "wall_coefficient" not in result.closures:
        return {}
    problem = resolve(case)
    own = problem.closures["wall_coefficient"]
    if problem.insulated or own.whole_column:
        return {}
    cells = case.solver.cells and min(case.solver.cells, MOST_CELLS)
    quick = case.with_values({"solver": {"cells": cells}})
    return {
        closure.name: with_wall_closure(quick, closure)
        for closure in problem.applicable("wall_coefficient")
        if closure.second_opinion and closure.name != own.name
    }
