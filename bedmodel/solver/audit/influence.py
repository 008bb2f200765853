"""Which closures bear on a result enough to be worth a warning."""

import numpy as np

from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.equations.coefficients import solids_capacity
from bedmodel.solver.equations.wall_coefficient import WALL_KINDS
from bedmodel.solver.setup.problem import Problem

#: A closure counts if it decides this share of an answer. An error of half of it is then 1 %.
NOTICEABLE = 0.02


def mixing_matters(problem: Problem, bed: Solution) -> bool:
    """Axial mixing shifts the bulk by 1/Pe of its rise, and the length needed by NTU/Pe."""
    if problem.case.transient or problem.insulated:
        return problem.case.transient is not None
    c, heated = bed.coefficients, bed.layout.heated
    passing = c.wall_parts.total / (1 + problem.outer_resistance * c.wall_parts.total)
    units = (
        float(passing @ (c.heated_area / c.fluid_flow.capacity))
        if problem.case.wall.flux != 0
        else 0.0
    )
    spread = (c.fluid_conductivity + c.solids_conductivity) / c.fluid_flow.capacity
    length = bed.layout.extent(heated)
    return (
        max(units, 1.0) * float((spread @ c.heated_area) / c.heated_area.sum())
        > NOTICEABLE * length
    )


def _wall_matters(problem: Problem, bed: Solution, cells: slice) -> bool:
    c, ambient = bed.coefficients, problem.case.wall.ambient
    if problem.case.wall.flux != 0:
        conductance = c.wall_parts.total * c.heated_area
        return bool(conductance[cells].sum() > NOTICEABLE * conductance.sum())
    if ambient and ambient.coefficient > NOTICEABLE * c.wall_parts.total[cells].mean():
        return True
    return wall_stores_heat(problem, bed, cells)


def wall_stores_heat(problem: Problem, bed: Solution, cells: slice) -> bool:
    """Whether the wall's storage counts beside that of the bed."""
    voidage, state = bed.state.voidage, bed.conditions
    held = voidage * state.density * state.specific_heat + solids_capacity(problem, voidage)
    return bool(problem.wall_capacity * problem.surface > NOTICEABLE * held[cells].mean())


def matters(problem: Problem, bed: Solution, kind: str, cells: slice) -> bool:
    """Whether the closure of a kind, which governs some cells, bears on the result."""
    temperatures = bed.temperatures
    if kind in WALL_KINDS.values():
        return _wall_matters(problem, bed, cells)
    if kind in ("fluid_dispersion", "solids_dispersion"):
        return mixing_matters(problem, bed)
    if kind == "interphase" and problem.case.transient is None:
        gap = np.abs(temperatures.particle - temperatures.fluid)[cells].max()
        rise = np.abs(temperatures.fluid - problem.boundary_values().inlet).max()
        return not problem.insulated and bool(gap > NOTICEABLE * rise)
    if kind == "minimum_fluidization" and problem.inlet_regime == "packed":
        # The formulas scatter by a third, so a bed far below their value is packed in any case.
        return bool(problem.inlet.velocity > 0.3 * problem.inlet.minimum_fluidization_velocity)
    return True
