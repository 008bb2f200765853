"""How much of an answer is the grid's doing."""

from dataclasses import dataclass

import numpy as np

from bedmodel.solver import solve
from bedmodel.solver.results.result import Result

QUANTITIES = ("outlet_temperature", "heat_duty", "max_wall_temperature", "pressure_drop")


@dataclass(frozen=True)
class GridError:
    """The change of some answers between two grids, in SI.

    It bounds the finer grid's error at any order from 1 up, and is three times it at order 2.
    """

    cells: tuple[int, int]
    changes: dict[str, float]


def grid_error(result: Result) -> GridError:
    """Solve the case again on its own grid and on one half as fine, or twice if it is coarse."""
    cells = len(result.z)
    grids = (cells // 2, cells) if cells >= 16 else (cells, 2 * cells)
    case = result.case
    if case.transient:
        case = case.with_values({"transient.output_interval": None})
    coarse, fine = (solve(case.with_values({"solver.cells": count})) for count in grids)
    changes = {name: abs(getattr(fine, name) - getattr(coarse, name)) for name in QUANTITIES}
    if coarse.outlet_history is not None and fine.outlet_history is not None:
        changes["outlet_temperature"] = float(
            np.abs(fine.outlet_history - coarse.outlet_history).max()
        )
    return GridError(grids, changes)
