"""From a solution to the scalars of a result."""

from typing import NamedTuple

from bedmodel.notices import Notice
from bedmodel.solver.equations.wall_coefficient import wall_factor
from bedmodel.solver.results.exchanger import exchanger_of, heated_mean
from bedmodel.solver.results.outlets import heat_loss, jacket_outlet, outlet_temperature
from bedmodel.solver.results.pressure import Pressure, restraint_force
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
    drive: Drive,
    wall: Span,
    findings: Findings,
) -> Summary:
    """The summary of a solution. Its imbalance is that of a steady state."""
    layout, rig, inlet, area = solution.layout, problem.rig, problem.inlet, problem.flow_area
    outlet, duty = outlet_temperature(solution), solution.wall_heat * area
    gained = problem.mass_rate * (rig.fluid.enthalpy(outlet) - rig.fluid.enthalpy(drive.inlet))
    least = SMALLEST_RISE * problem.mass_rate * float(inlet.specific_heat)
    height = float(layout.faces[layout.bed_top])
    load = area * rig.particle.density if rig.particle else 0.0
    lifted = terminal = None
    if problem.can_lift:
        lifted, terminal = (
            float(inlet.minimum_fluidization_velocity),
            float(inlet.terminal_velocity),
        )
    flow = problem.schedule.flow
    share = flow.at(problem.schedule.end, before=True) if flow else 1.0
    exchanger = exchanger_of(problem, solution, drive)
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
        velocity=share * problem.velocity,
        mass_rate=share * problem.mass_rate,
        area=float(solution.coefficients.area.sum()) * area,
        minimum_fluidization_velocity=lifted,
        terminal_velocity=terminal,
        solids_mass=load * solution.solids,
        solids_lost=load * layout.lost * (problem.stock or 0.0),
        jacket_outlet_temperature=jacket_outlet(problem, solution),
        overall_coefficient=exchanger.overall_coefficient,
        outer_area=exchanger.outer_area,
        resistance_shares=exchanger.resistance_shares,
        jacket_coefficient=exchanger.jacket_coefficient,
        jacket_pressure_drop=exchanger.jacket_pressure_drop,
        steam_temperature=exchanger.steam_temperature,
        steam_rate=exchanger.steam_rate,
        solids_rate=load * problem.loop.solids_velocity if problem.loop else None,
        mixed_inlet_temperature=solution.balanced.mixed_temperature,
        plain_tube_coefficient=_plain_tube_coefficient(problem, solution),
        restraint_force=restraint_force(problem, solution),
        heat_loss=heat_loss(problem, solution) * area if problem.case.wall.ambient else None,
        closures=findings.closures,
        warnings=findings.warnings,
    )
