"""A jacketed run as an exchanger: its overall coefficient, its resistances and its outer side."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array, Real
from bedmodel.closures.outside import kern_friction
from bedmodel.materials.steam import saturated_water
from bedmodel.solver.setup.drive import Drive
from bedmodel.solver.setup.jacket import BaffledShell, Stream
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution


class Exchanger(NamedTuple):
    """The keys of the same names in a summary. Without a jacket, each is None."""

    overall_coefficient: float | None = None
    outer_area: float | None = None
    resistance_shares: dict[str, float] | None = None
    jacket_coefficient: float | None = None
    jacket_pressure_drop: float | None = None
    steam_temperature: float | None = None
    steam_rate: float | None = None


def heated_mean(solution: Solution, values: Real) -> float:
    """The mean of some values over the heated area."""
    area = solution.coefficients.area
    return float((area * values).sum() / area.sum())


def outer_surface(solution: Solution) -> Array:
    """The temperature of the surface that a jacket's steam or stream touches, in each cell."""
    c, temperatures = solution.coefficients, solution.temperatures
    assert c.casing is not None
    beyond = c.outside if temperatures.jacket is None else temperatures.jacket
    return beyond + (temperatures.wall - beyond) * c.casing.outer_film / c.casing.total


def _shell_pressure_drop(
    shell: BaffledShell, stream: Stream, solution: Solution, bulk: Array, surface: Array
) -> float | None:
    """Kern's, with the properties at the mean temperatures. None if Re is below his chart."""
    mean, at_wall = (stream.fluid.at(heated_mean(solution, values)) for values in (bulk, surface))
    diameter, layout = shell.equivalent_diameter, solution.layout
    reynolds = shell.mass_flux * diameter / float(mean.consistency)
    if (friction := kern_friction(reynolds)) is None:
        return None
    crossings = layout.extent(layout.heated) / shell.baffle_spacing
    heads = friction * crossings * shell.diameter / diameter
    thickening = (at_wall.consistency / mean.consistency) ** 0.14
    return float(heads * thickening * shell.mass_flux**2 / (2 * mean.density))


def exchanger_of(problem: Problem, solution: Solution, drive: Drive) -> Exchanger:
    """The figures of a jacket. Coefficients are means on the outer area."""
    c, temperatures = solution.coefficients, solution.temperatures
    if (casing := problem.casing) is None or (outer := c.casing) is None:
        return Exchanger()
    inner = 1 / np.where(c.area > 0, c.wall_parts.total, 1.0)
    whole = inner + outer.total
    parts = {"inner_film": inner, **outer._asdict()}
    drop = steam_rate = None
    if casing.shell and casing.stream and (bulk := temperatures.jacket) is not None:
        surface = outer_surface(solution)
        drop = _shell_pressure_drop(casing.shell, casing.stream, solution, bulk, surface)
    if casing.steam:
        heat = solution.balanced.supplied * problem.flow_area
        steam_rate = heat / saturated_water(drive.outside).latent_heat
    return Exchanger(
        overall_coefficient=heated_mean(solution, 1 / whole) / casing.widening,
        outer_area=float(c.area.sum()) * problem.flow_area * casing.widening,
        resistance_shares={
            name: heated_mean(solution, part / whole) for name, part in parts.items()
        },
        jacket_coefficient=heated_mean(solution, 1 / outer.outer_film) / casing.widening,
        jacket_pressure_drop=drop,
        steam_temperature=drive.outside if casing.steam else None,
        steam_rate=steam_rate,
    )
