"""From a solution to the scalars of a result."""

from typing import NamedTuple

from bedmodel.notices import Notice
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.equations.wall_coefficient import wall_factor
from bedmodel.solver.results.exchanger import heated_mean, with_jacket
from bedmodel.solver.results.pressure import Pressure, restraint_force
from bedmodel.solver.results.result import Summary
from bedmodel.solver.results.wall_extremes import Bounds
from bedmodel.solver.setup.problem import Problem

#: An energy imbalance is taken relative to at least the heat of this rise, in K. Below it, the
#: last digit of a temperature near 300 K is all that the imbalance would show.
SMALLEST_RISE = 1e-3


class Findings(NamedTuple):
    """What the audit of a run found: the closures that were used, and the warnings."""

    closures: dict[str, str]
    warnings: tuple[Notice, ...]


def _mean_wall_coefficient(solution: Solution) -> float | None:
    """None if part of an insulated wall has no closure."""
    total = solution.coefficients.wall_parts.total
    return heated_mean(solution, total) if total[solution.layout.heated].all() else None


def _plain_tube_coefficient(problem: Problem, solution: Solution) -> float | None:
    """What a circulating bed's tube would have at the same velocity, if its solids did nothing."""
    if problem.loop is None or problem.insulated:
        return None
    closure = problem.closure("empty_wall_coefficient")
    return wall_factor(problem, closure) * heated_mean(solution, closure(solution.state))


def summarise(
    problem: Problem,
    solution: Solution,
    pressure: Pressure,
    wall: Bounds,
    findings: Findings,
) -> Summary:
    """The summary of a solution. Its imbalance is that of a steady state."""
    layout, system, inlet, area = solution.layout, problem.system, problem.inlet, problem.flow_area
    boundary = solution.boundary
    outlet, duty = solution.outlet_temperature, solution.wall_heat * area
    gained = problem.mass_rate * (
        system.fluid.enthalpy(outlet) - system.fluid.enthalpy(boundary.inlet)
    )
    least = SMALLEST_RISE * problem.mass_rate * float(inlet.specific_heat)
    height = float(layout.faces[layout.bed_top])
    load = area * system.particle.density if system.particle else 0.0
    lifted = terminal = None
    if problem.can_lift:
        lifted, terminal = (
            float(inlet.minimum_fluidization_velocity),
            float(inlet.terminal_velocity),
        )
    flow = problem.schedule.flow
    share = flow.at(problem.schedule.end, before=True) if flow else 1.0
    summary = Summary(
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
        inlet_temperature=boundary.inlet,
        velocity=share * problem.velocity,
        mass_rate=share * problem.mass_rate,
        area=float(solution.coefficients.heated_area.sum()) * area,
        minimum_fluidization_velocity=lifted,
        terminal_velocity=terminal,
        solids_mass=load * solution.solids,
        solids_lost=load * layout.lost * (problem.stock or 0.0),
        jacket_outlet_temperature=solution.jacket_outlet_temperature,
        solids_rate=load * problem.loop.solids_velocity if problem.loop else None,
        mixed_inlet_temperature=solution.mixed_temperature,
        plain_tube_coefficient=_plain_tube_coefficient(problem, solution),
        restraint_force=restraint_force(problem, solution),
        heat_loss=solution.heat_loss * area if problem.case.wall.ambient else None,
        closures=findings.closures,
        warnings=findings.warnings,
    )
    return with_jacket(summary, solution)
