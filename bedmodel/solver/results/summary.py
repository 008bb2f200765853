"""From a solution to the fields and the scalars of a result."""

from typing import Any

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.results.pressure import Pressure
from bedmodel.solver.setup.problem import Drive, Problem
from bedmodel.solver.setup.zones import ZONE_NAMES, Layout
from bedmodel.solver.steady.iteration import Solution

#: An energy imbalance is taken relative to at least the heat of this rise, in K. Below it, the
#: last digit of a temperature near 300 K is all that the imbalance would show.
SMALLEST_RISE = 1e-3


def raw_fields(solution: Solution) -> Array:
    """By row: the temperatures, the heat flux, the three parts of α, and k_f + k_s."""
    c = solution.coefficients
    conductivity = c.fluid_conductivity + c.solids_conductivity
    return np.concatenate(
        [solution.temperatures, solution.heat_flux[None], c.wall_parts, conductivity[None]]
    )


def named_fields(raw: Array, layout: Layout, voidage: Array, pressure: Array) -> dict[str, Any]:
    """A result's fields from rows of `raw_fields`, each of which may have a time axis."""
    fluid, particle, *jacket, wall, flux, convection, renewal, contact, conductivity = raw

    def within(cells: slice, values: Array, elsewhere: Array | float) -> Array:
        masked = np.empty_like(values)
        masked[...] = elsewhere
        masked[..., cells] = values[..., cells]
        return masked

    zone = np.empty_like(fluid)
    for name, cells in layout.zones:
        zone[..., cells] = ZONE_NAMES.index(name)
    return {
        "fluid_temperature": fluid,
        "particle_temperature": within(layout.bed, particle, np.nan),
        "wall_temperature": within(layout.heated, wall, fluid),
        "wall_heat_flux": flux,
        "wall_coefficient": convection + renewal + contact,
        "wall_coefficient_convection": convection,
        "wall_coefficient_renewal": renewal,
        "wall_coefficient_particle": contact,
        "voidage": voidage + 0 * fluid,
        "zone": zone,
        "pressure": pressure + 0 * fluid,
        "axial_conductivity": conductivity,
    } | ({"jacket_temperature": within(layout.heated, jacket[0], np.nan)} if jacket else {})


def outlet_temperature(problem: Problem, solution: Solution) -> float:
    """The temperature that the enthalpy leaving the tube stands for."""
    rig = problem.rig
    return rig.fluid.temperature_at(solution.linear.outflow(solution.change) / rig.mass_flux)


def jacket_outlet(problem: Problem, solution: Solution) -> float | None:
    """The temperature at which a jacket stream leaves."""
    if (stream := problem.stream) is None:
        return None
    outflow = solution.linear.jacket_outflow(solution.change)
    return stream.fluid.temperature_at(outflow / stream.mass_flux)


def scalars(
    problem: Problem, solution: Solution, pressure: Pressure, drive: Drive
) -> dict[str, Any]:
    """The numbers of a summary. The imbalance is that of a steady state."""
    layout, rig, inlet, area = solution.layout, problem.rig, problem.inlet, problem.flow_area
    surface, mass_rate = solution.coefficients.area, rig.mass_flux * area
    outlet = outlet_temperature(problem, solution)
    duty = float(surface @ solution.heat_flux) * area
    gained = mass_rate * (rig.fluid.enthalpy(outlet) - rig.fluid.enthalpy(drive.inlet))
    least = SMALLEST_RISE * mass_rate * float(inlet.specific_heat)
    wall = solution.temperatures[-1, layout.heated]
    height = float(layout.faces[layout.bed_top])
    solids = float((1 - solution.conditions.voidage) @ layout.widths)
    load = area * rig.particle.density if rig.particle else 0.0
    return {
        "regime": layout.regime,
        "outlet_temperature": outlet,
        "heat_duty": duty,
        "energy_imbalance": abs(duty - gained) / max(abs(duty), least),
        "mean_wall_coefficient": float(
            (solution.coefficients.wall_parts @ surface).sum() / surface.sum()
        ),
        "max_wall_temperature": float(wall.max()),
        "min_wall_temperature": float(wall.min()),
        "mean_voidage": 1 - solids / height if height else 1.0,
        "bed_height": height,
        "packed_height": layout.extent(layout.packed),
        "pressure_drop": pressure.friction,
        "static_head": pressure.static_head,
        "inlet_temperature": drive.inlet,
        "velocity": float(inlet.velocity),
        "mass_rate": mass_rate,
        "area": float(surface.sum()) * area,
        "minimum_fluidization_velocity": rig.particle
        and float(inlet.minimum_fluidization_velocity),
        "terminal_velocity": rig.particle and float(inlet.terminal_velocity),
        "solids_mass": load * solids,
        "solids_lost": load * layout.lost * (problem.stock or 0.0),
        "jacket_outlet_temperature": jacket_outlet(problem, solution),
    }
