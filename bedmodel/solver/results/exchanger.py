"""A jacketed run as an exchanger: its overall coefficient, its resistances and its outer side."""

from dataclasses import replace

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.outside import kern_friction
from bedmodel.materials.steam import saturated_water
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.results.result import Summary


def heated_mean(solution: Solution, values: Real) -> float:
    """The mean of some values over the heated area."""
    area = solution.coefficients.heated_area
    return float((area * values).sum() / area.sum())


def outer_surface(solution: Solution) -> Array:
    """The temperature of the surface that a jacket's steam or stream touches, in each cell."""
    c, temperatures = solution.coefficients, solution.temperatures
    assert c.resistances is not None
    beyond = (
        c.wall_condition.outside_temperature if temperatures.jacket is None else temperatures.jacket
    )
    return beyond + (temperatures.wall - beyond) * c.resistances.outer_film / c.resistances.total


def shell_pressure_drop(solution: Solution) -> float | None:
    """Kern's, with the properties at the mean temperatures. None if Re is below his chart."""
    outer_side, bulk = solution.problem.outer_side, solution.temperatures.jacket
    if not (outer_side and (shell := outer_side.shell) and outer_side.stream) or bulk is None:
        return None
    fluid, diameter, layout = outer_side.stream.fluid, shell.equivalent_diameter, solution.layout
    mean, at_wall = (fluid.at(heated_mean(solution, t)) for t in (bulk, outer_surface(solution)))
    if (friction := kern_friction(shell.mass_flux * diameter / float(mean.consistency))) is None:
        return None
    crossings = layout.extent(layout.heated) / shell.baffle_spacing
    heads = friction * crossings * shell.diameter / diameter
    thickening = (at_wall.consistency / mean.consistency) ** 0.14
    return float(heads * thickening * shell.mass_flux**2 / (2 * mean.density))


def with_jacket(summary: Summary, solution: Solution) -> Summary:
    """A summary with the figures of its jacket. Coefficients are means on the outer area."""
    problem, c = solution.problem, solution.coefficients
    if (outer_side := problem.outer_side) is None or (outer := c.resistances) is None:
        return summary
    inner = 1 / np.where(c.heated_area > 0, c.wall_parts.total, 1.0)
    whole = inner + outer.total
    parts = {"inner_film": inner, **outer._asdict()}
    steam = solution.boundary.outside if outer_side.steam else None
    heat = solution.supplied * problem.flow_area
    return replace(
        summary,
        overall_coefficient=heated_mean(solution, 1 / whole) / outer_side.outer_over_inner,
        outer_area=summary.area * outer_side.outer_over_inner,
        resistance_shares={
            name: heated_mean(solution, part / whole) for name, part in parts.items()
        },
        jacket_coefficient=heated_mean(solution, 1 / outer.outer_film)
        / outer_side.outer_over_inner,
        jacket_pressure_drop=shell_pressure_drop(solution),
        steam_temperature=steam,
        steam_rate=steam and heat / saturated_water(steam).latent_heat,
    )
