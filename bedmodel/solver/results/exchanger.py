"""A jacketed run as an exchanger: its overall coefficient, its resistances and its outer side."""

import math
from dataclasses import replace

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.outside import kern_friction
from bedmodel.materials.steam import saturated_water
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.results.result import Summary

#: Two temperatures that are this close, in K, differ by no more than the solver's error.
MET = 1e-5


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


def shell_velocity(solution: Solution) -> float | None:
    """A stream's velocity across the middle of the bundle, at its mean temperature."""
    outer_side, bulk = solution.problem.outer_side, solution.temperatures.jacket
    if not (outer_side and outer_side.shell and outer_side.stream) or bulk is None:
        return None
    density = outer_side.stream.fluid.at(heated_mean(solution, bulk)).density
    return outer_side.shell.mass_flux / float(density)


def log_mean_difference(solution: Solution) -> float | None:
    """That of the four terminal temperatures, in K. None if the two sides meet or cross."""
    boundary, stream = solution.boundary, solution.problem.stream
    outside = [boundary.outside, solution.jacket_outlet_temperature or boundary.outside]
    if stream and stream.downward != boundary.downward:
        outside.reverse()
    first, last = outside[0] - boundary.inlet, outside[1] - solution.outlet_temperature
    if first * last <= 0 or min(abs(first), abs(last)) < MET:
        return None
    if math.isclose(first, last, rel_tol=1e-6):
        return abs(first + last) / 2
    return abs(first - last) / abs(math.log(first / last))


def with_jacket(summary: Summary, solution: Solution) -> Summary:
    """A summary with the figures of its jacket. Coefficients are means on the outer area."""
    problem, c = solution.problem, solution.coefficients
    if (outer_side := problem.outer_side) is None or (outer := c.resistances) is None:
        return summary
    inner = 1 / np.where(c.heated_area > 0, c.wall_parts.total, 1.0)
    whole = inner + outer.total
    clean = inner + outer.wall + outer.outer_film
    parts = {"inner_film": inner, **outer._asdict()}
    steam = solution.boundary.outside if outer_side.steam else None
    heat = solution.supplied * problem.flow_area
    refrigerant, top = outer_side.refrigerant, solution.boundary.outside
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
        log_mean_temperature_difference=log_mean_difference(solution),
        clean_overall_coefficient=heated_mean(solution, 1 / clean) / outer_side.outer_over_inner,
        jacket_velocity=shell_velocity(solution),
        jacket_mass_rate=outer_side.stream and outer_side.stream.mass_flux * problem.flow_area,
        refrigerant_rate=-heat / refrigerant.latent_heat(top) if refrigerant else None,
        steam_temperature=steam,
        steam_rate=steam and heat / saturated_water(steam).latent_heat,
    )
