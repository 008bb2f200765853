"""From a solution to the fields of a result."""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.results.result import Fields, Grid
from bedmodel.solver.setup.zones import ZONE_NAMES, Layout


class Profiles(NamedTuple):
    """What changes with time in each cell. Each part may have time as its first axis."""

    fluid: Array
    particle: Array
    wall: Array
    jacket: Array
    heat_flux: Array
    convection: Array
    renewal: Array
    contact: Array
    conductivity: Array
    pressure: Array


def profiles_of(solution: Solution, pressure: Array) -> Profiles:
    """The profiles of a solution. Without a jacket stream, the wall stands in for one."""
    c, temperatures = solution.coefficients, solution.temperatures
    jacket, (convection, renewal, contact) = temperatures.jacket, map(np.asarray, c.wall_parts)
    return Profiles(
        fluid=temperatures.fluid,
        particle=temperatures.particle,
        wall=temperatures.wall,
        jacket=temperatures.wall if jacket is None else jacket,
        heat_flux=solution.heat_to_bed / c.wall_area,
        convection=convection,
        renewal=renewal,
        contact=contact,
        conductivity=c.fluid_conductivity + c.solids_conductivity,
        pressure=pressure,
    )


def grid_of(layout: Layout) -> Grid:
    """The cells of a layout."""
    return Grid(z=layout.centres, z_faces=layout.faces)


def _within(cells: slice, values: Array, elsewhere: Array | float) -> Array:
    masked = np.full_like(values, elsewhere)
    masked[..., cells] = values[..., cells]
    return masked


def fields_of(profiles: Profiles, bed: Solution) -> Fields:
    """The fields of some profiles, on the zones and the voidage of a solution."""
    layout, fluid = bed.layout, profiles.fluid
    zone = np.empty_like(fluid)
    for name, cells in layout.zones:
        zone[..., cells] = ZONE_NAMES.index(name)
    jacket = None
    if bed.temperatures.jacket is not None:
        jacket = _within(layout.heated, profiles.jacket, np.nan)
    wall, parts = profiles.wall, [profiles.convection, profiles.renewal, profiles.contact]
    if not layout.whole_wall:
        wall = _within(layout.heated, wall, fluid)
    else:
        parts = [_within(layout.heated, part, 0.0) for part in parts]
    convection, renewal, contact = parts
    return Fields(
        fluid_temperature=fluid,
        particle_temperature=_within(layout.bed, profiles.particle, np.nan),
        wall_temperature=wall,
        wall_heat_flux=profiles.heat_flux,
        wall_coefficient=convection + renewal + contact,
        wall_coefficient_convection=convection,
        wall_coefficient_renewal=renewal,
        wall_coefficient_particle=contact,
        voidage=np.full_like(fluid, bed.state.voidage),
        zone=zone,
        pressure=profiles.pressure,
        axial_conductivity=profiles.conductivity,
        jacket_temperature=jacket,
    )
