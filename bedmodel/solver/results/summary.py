"""From a solution to the scalars of a result."""

from typing import NamedTuple

from bedmodel.notices import Notice
from bedmodel.solver.results.outlets import jacket_outlet, outlet_temperature
from bedmodel.solver.results.pressure import Pressure
from bedmodel.solver.results.result import Summary
from bedmodel.solver.results.wall_span import Span
from bedmodel.solver.setup.drive import Drive
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.steady.solution import Solution

#: An energy imbalance is taken relative to at least the heat of this rise, in K. Below it, the
#: last digit of a temperature near 300 K is all that the imbalance would show.
SMALLEST_RISE = 1e-3


class Findings(NamedTuple):
    """What the audit of a run found: the closures that were used, and the warnings."""

    closures: dict[str, str]
    warnings: tuple[Notice, ...]


def _mean_wall_coefficient(solution: Solution) -> float | None:
    """None if part of an insulated wall has no closure."""
    c = solution.coefficients
    total = c.wall_parts.total
    return float(total @ c.area / c.area.sum()) if total[solution.layout.heated].all() else None


def summarise(
    problem: Problem,
    solution: Solution,
    pressure: Pressure,
    drive: Drive,
    wall: Span,
    findings: Findings,
) -> Summary:
    """The summary of a solution. Its imbalance is that of a steady state."""
    layout, rig, inlet, area = solution.layout, problem.rig, problem.inlet, problem.flow_area
    surface, mass_rate = solution.coefficients.area, problem.mass_rate
    outlet = outlet_temperature(problem, solution)
    duty = solution.wall_heat * area
    gained = mass_rate * (rig.fluid.enthalpy(outlet) - rig.fluid.enthalpy(drive.inlet))
    least = SMALLEST_RISE * mass_rate * float(inlet.specific_heat)
    height = float(layout.faces[layout.bed_top])
    load, lifted, terminal = 0.0, None, None
    if rig.particle:
        load = area * rig.particle.density
        lifted, terminal = (
            float(inlet.minimum_fluidization_velocity),
            float(inlet.terminal_velocity),
        )
    return Summary(
        regime=layout.regime,
        outlet_temperature=outlet,
        heat_duty=duty,
        energy_imbalance=abs(duty - gained) / max(abs(duty), least),
        mean_wall_coefficient=_mean_wall_coefficient(solution),
        max_wall_temperature=float(wall.high.max()),
        min_wall_temperature=float(wall.low.min()),
        mean_voidage=1 - solution.solids / height if height else 1.0,
        bed_height=height,
        packed_height=layout.extent(layout.packed),
        pressure_drop=pressure.friction,
        static_head=pressure.static_head,
        inlet_temperature=drive.inlet,
        velocity=float(inlet.velocity),
        mass_rate=mass_rate,
        area=float(surface.sum()) * area,
        minimum_fluidization_velocity=lifted,
        terminal_velocity=terminal,
        solids_mass=load * solution.solids,
        solids_lost=load * layout.lost * (problem.stock or 0.0),
        jacket_outlet_temperature=jacket_outlet(problem, solution),
        closures=findings.closures,
        warnings=findings.warnings,
    )
