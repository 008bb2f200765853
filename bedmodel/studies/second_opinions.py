"""The same case by the other correlations for the wall of a fluidized bed."""

import math
from collections.abc import Callable

from bedmodel.case.schema import Case
from bedmodel.closures import Closure
from bedmodel.errors import BedModelError
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup import selection
from bedmodel.solver.setup.problem import resolve

#: A second opinion is a rough figure, so it gets no finer a grid than this.
MOST_CELLS = 800
NO_WALL_FACTORS = {"models.wall_factor": None, "models.fluidized_wall_factor": None}


def with_wall_closure(case: Case, closure: Closure) -> Case:
    """The case with another wall closure, and without the factors that were fitted to its own."""
    return case.with_values(selection.choosing(closure) | NO_WALL_FACTORS)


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


def second_opinions(result: Result, answer: Callable[[Case], float]) -> dict[str, float]:
    """The answer to one question by each other correlation: NaN where it has none."""
    opinions = {}
    for name, case in alternative_cases(result).items():
        try:
            opinions[name] = answer(case)
        except BedModelError:
            opinions[name] = math.nan
    return opinions
