"""What a wall closure leaves out, where that matters."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bedmodel import closures
from bedmodel.basics import Real
from bedmodel.closures.conditions import Conditions
from bedmodel.closures.conduction import ASSUMED_CONDUCTIVITY
from bedmodel.closures.drag import LAMINAR_LIMIT
from bedmodel.closures.liquid_wall import HIGHEST_INDEX
from bedmodel.closures.packed_wall import radial_conductivity
from bedmodel.closures.tube import FULLY_TURBULENT
from bedmodel.display import figures, show, show_plain
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.audit.influence import matters, mixing_matters, wall_stores_heat
from bedmodel.solver.audit.ranges import ClosureUse
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.equations.coefficients import solids_capacity
from bedmodel.solver.equations.wall_coefficient import wall_factor
from bedmodel.solver.setup.problem import Problem

#: From this flow index up to 1, a liquid may follow either of the wall model's two fits.
NEARLY_NEWTONIAN = 0.9
#: The packing's resistance over the film's, and Gr/Re, above which each matters.
RADIAL_SHARE = 0.5
BUOYANT = 100.0
#: The slowest radial mode at a given flux decays in D²/(κ · this), which is (2 × 3.83)².
RADIAL_MODE = 58.7
#: A lag matters once it is this share of a transient.
LAG_SHARE = 0.1
#: So does the heat that it leaves out, once it is this share.
MORE_HEAT = 0.1
#: Above this T_w/T, a heated gas has a tenth less than the coefficient of its bulk properties.
HOT_WALL = 1.25
#: Above this voidage, bubbles would fill about two thirds of a gas bed.
BUBBLING = 0.8


def _mean(values: Real, bed: Solution, cells: slice) -> float:
    widths = bed.layout.widths
    return float(np.full_like(widths, values)[cells] @ widths[cells] / widths[cells].sum())


def _flow_index(problem: Problem, bed: Solution, use: ClosureUse) -> Iterator[Notice]:
    closure, index = use.closure, np.asarray(bed.conditions.flow_index)[use.cells]
    if index.max() > 1:
        text = (
            f"the flow index reaches {index.max():.3g}, and no shear-thickening liquid has been "
            "measured; the Newtonian fit is used"
        )
    elif (near := index[(index > NEARLY_NEWTONIAN) & (index < 1)]).size:
        newtonian, thinning = (
            wall_factor(problem, closure)
            * _mean(closure.supposing(bed.state, flow_index=n).total, bed, use.cells)
            for n in (1.0, HIGHEST_INDEX)
        )
        text = (
            f"at a flow index of {near.max():.4g} its two fits disagree, with "
            f"{show(newtonian, 'W/(m2 K)')} for a Newtonian liquid and "
            f"{show(thinning, 'W/(m2 K)')} for a power-law one; the first takes over from the "
            f"second between {HIGHEST_INDEX} and 1"
        )
    else:
        return
    cure = "design for the lower value, or measure" if index.max() <= 1 else "measure"
    yield use.warning(codes.FLOW_INDEX, f"{text}; {cure} the coefficient", "flow_index")


def _radial_resistance(bed: Solution, use: ClosureUse) -> Iterator[Notice]:
    closure = use.closure
    whole = closures.find(closure.kind, "dixon")
    film = _mean(whole.supposing(bed.state, packed_root=0.0), bed, use.cells)
    both = _mean(whole(bed.state), bed, use.cells)
    if film / both - 1 > RADIAL_SHARE:
        yield use.warning(
            codes.RADIAL_RESISTANCE,
            f"it is the wall film alone, and the packing adds "
            f"{figures(film / both - 1, 2)} times the film's resistance; use 'dixon', which has "
            f"both, and gives {show(both, 'W/(m2 K)')}",
            "wall_coefficient",
        )


def _radial_lag(problem: Problem, bed: Solution, use: ClosureUse) -> Iterator[Notice]:
    """A radial profile builds up by conduction, or as the flow carries the heat along."""
    schedule, closure, cells = problem.schedule, use.closure, use.cells
    moments = [schedule.at(time, side) for time in schedule.knots for side in (True, False)]
    least_flow = min(moments, key=lambda moment: moment.flow_share)
    c = Conditions(problem.system_at(least_flow), bed.temperatures.fluid)
    slowest = replace(bed.state, conditions=c, velocity=c.velocity)
    film = _mean(closure.supposing(slowest, packed_root=0.0), bed, cells)
    voidage = bed.state.voidage
    stored = voidage * c.density * c.specific_heat + solids_capacity(problem, voidage)
    peclet = c.particle_reynolds * c.prandtl
    radial = radial_conductivity(c.stagnant_conductivity, c.conductivity, peclet, c.diameter_ratio)
    conducting = _mean(stored / radial, bed, cells) * c.tube_diameter**2 / RADIAL_MODE
    carrying = (
        _mean(stored / c.specific_heat, bed, cells) * bed.layout.extent(cells) / c.system.mass_flux
    )
    lag, whole = min(conducting, carrying), _mean(closure(slowest), bed, cells)
    if lag <= LAG_SHARE * schedule.end:
        return
    if effect := _lag_effect(problem, bed, cells, film, whole):
        yield use.warning(
            codes.RADIAL_LAG,
            f"the packing's radial resistance takes some {figures(lag, 2)} s to build up, and is "
            f"taken as there at once; after each change, {effect}; for the other bound, run it "
            f'with packed_wall_coefficient = "{figures(film, 3)} W/(m2 K)", the film alone',
            "wall_coefficient",
        )


def _lag_effect(problem: Problem, bed: Solution, cells: slice, film: float, whole: float) -> str:
    """What the film alone would change, if that is much. What lies beyond the wall limits it."""
    wall, ratio = problem.case.wall, film / whole
    if ratio - 1 <= RADIAL_SHARE:
        return ""
    beyond = 0.0 if problem.wall_kind == "held" else None
    if outer := bed.coefficients.resistances:
        beyond = _mean(outer.total, bed, cells)
    if beyond is None and wall.flux != 0:
        return f"the wall lies up to {figures(ratio, 2)} times as close to the bed's temperature"
    if beyond is None and wall.ambient and wall.ambient.coefficient:
        beyond = 1 / wall.ambient.coefficient
    gain = 1.0 if beyond is None else (1 / whole + beyond) / (1 / film + beyond)
    if gain - 1 > MORE_HEAT:
        return f"up to {figures(gain, 2)} times as much heat crosses the wall"
    if problem.wall_kind == "flux" and wall_stores_heat(problem, bed, cells):
        return f"the wall follows the bed up to {figures(ratio, 2)} times as fast"
    return ""


def _buoyancy(bed: Solution, use: ClosureUse) -> Iterator[Notice]:
    c = bed.conditions
    ratio = np.where(c.reynolds < FULLY_TURBULENT, c.grashof / c.reynolds, 0.0)[use.cells].max()
    if ratio > BUOYANT:
        yield use.warning(
            codes.BUOYANCY,
            f"buoyancy is left out, and matters where there are "
            f"no particles (Gr/Re = {figures(ratio, 2)}, above {BUOYANT:g}†); raise the "
            "velocity, keep the heated wall within a bed, or allow a margin",
            "grashof",
        )


def _hot_gas_wall(bed: Solution, use: ClosureUse) -> Iterator[Notice]:
    temperatures = bed.temperatures
    ratio = _mean(temperatures.wall / temperatures.fluid, bed, use.cells)
    if ratio > HOT_WALL and bed.conditions.reynolds[use.cells].max() > LAMINAR_LIMIT:
        yield use.warning(
            codes.HOT_GAS_WALL,
            f"the wall's absolute temperature is {ratio:.2g} "
            "times the gas's, which the closure leaves out; the usual factor (T/T_w)^0.45† would "
            f"lower the coefficient by {100 * (1 - ratio**-0.45):.0f} %, so allow for that with "
            "models.wall_factor",
            "wall_temperature",
        )


def _not_bubbling(bed: Solution, use: ClosureUse) -> Iterator[Notice]:
    if (voidage := _mean(bed.state.voidage, bed, use.cells)) > BUBBLING:
        yield use.warning(
            codes.NOT_BUBBLING,
            f"it is for a bubbling bed, and at a voidage "
            f"of {voidage:.2f} the bed is slugging or being carried off; lower the velocity, or "
            "give a measured coefficient",
            "voidage",
        )


def wall_warnings(problem: Problem, bed: Solution, uses: dict[str, ClosureUse]) -> Iterator[Notice]:
    """Judge the wall closures on the solution that the zones were laid out for."""
    conducts, gas = False, problem.system.fluid.phase == "gas"
    for kind, use in uses.items():
        closure = use.closure
        if not use.on_wall or closure.is_constant or not matters(problem, bed, kind, use.cells):
            continue
        conducts = conducts or "stagnant_conductivity" in closure.arguments
        if "flow_index" in closure.arguments and not problem.system.fluid.newtonian:
            yield from _flow_index(problem, bed, use)
        if "packed_root" in closure.arguments and problem.case.transient:
            yield from _radial_lag(problem, bed, use)
        if closure.name == "yagi-wakao":
            yield from _radial_resistance(bed, use)
        if kind == "empty_wall_coefficient":
            yield from _buoyancy(bed, use)
        if kind == "empty_wall_coefficient" and gas:
            yield from _hot_gas_wall(bed, use)
        if (
            kind == "wall_coefficient"
            and gas
            and closure.phases == ("gas",)
            and not closure.whole_column
        ):
            yield from _not_bubbling(bed, use)
    particle = problem.system.particle
    if particle is None or particle.conductivity or not bed.layout.extent(bed.layout.packed):
        return
    if conducts or (not problem.whole_column and mixing_matters(problem, bed)):
        yield codes.CONDUCTIVITY_ASSUMED(
            f"the particles' conductivity is not known, so "
            f"{show_plain(ASSUMED_CONDUCTIVITY, 'W/(m K)', 6)} is "
            "taken for conduction through the packing; give particles.conductivity",
            "particle_conductivity",
        )
