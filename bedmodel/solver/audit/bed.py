"""Whether the bed stays in the tube and in its regime, and how sure its height is."""

from collections.abc import Iterator

from bedmodel import closures
from bedmodel.basics import Array
from bedmodel.case.bed_checks import per_tube_hint
from bedmodel.case.schema import Case
from bedmodel.closures import drag
from bedmodel.closures.conditions import Conditions
from bedmodel.display import show, show_plain
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.engines.solution import Solution
from bedmodel.solver.results.pressure import Pressure
from bedmodel.solver.results.wall_extremes import Bounds
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.zones import LEAST_SOLIDS, Layout, bed_heights, voidage_by_law

#: The share by which the two liquid laws' heights may differ before a run says so.
HEIGHT_DISAGREEMENT = 0.10
#: (ρ_p − ρ) d in kg/m², below which Geldart puts a powder into his group A.
FINE_POWDER = 0.225
#: The share of a fouling wall that may be bare, and of the solids that a transient may ignore.
BARE, SPILLED = 0.05, 0.02


def bed_warnings(problem: Problem, solution: Solution, pressure: Pressure) -> Iterator[Notice]:
    """Judge the solution that the zones were laid out for."""
    if (particle := problem.system.particle) is None:
        return
    if problem.case.bed.fixed:
        yield from _overflow(problem, solution.layout)
        return
    if problem.loop:
        yield codes.CIRCULATION_UNCHECKED(
            "the model of a circulating bed is our own, and no measurement has checked it; before "
            "you order, confirm it in a pilot tube, or size for the plain tube's coefficient",
            "mean_wall_coefficient",
        )
    layout, inlet = solution.layout, problem.inlet
    yield from _uncertain_velocities(problem, solution)
    if layout.regime == "empty":
        liquid = problem.system.fluid.phase == "liquid"
        cure = ", or add [bed.circulation] to return them" if liquid else ""
        yield codes.SOLIDS_BLOWN_OUT(
            f"the velocity, {show_plain(float(inlet.velocity), 'm/s')}, is not below the "
            f"terminal velocity, "
            f"{show_plain(float(inlet.terminal_velocity), 'm/s')}: the solids are lost and the "
            f"tube is empty; "
            f"lower the flow{cure}",
            "velocity",
        )
        return
    yield from _overflow(problem, layout)
    yield from _bare_wall(problem, layout)
    if pressure.relieved > 0.01 * pressure.friction:
        yield codes.FRICTION_CAPPED(
            f"Ergun's equation gives {show(pressure.friction + pressure.relieved, 'Pa')}, which "
            "would lift the bed, so the friction is held to its weight; the bed may be fluidized "
            'already, so measure u_mf, or try models.minimum_fluidization = "ergun"',
            "pressure_drop",
        )
    if problem.whole_column and layout.regime != "semifluidized":
        yield codes.RESTRAINT_NOT_REACHED(
            "the bed does not reach the restraint, but the wall coefficient is that of a "
            "semifluidized column and is applied up to the restraint; raise the flow, or choose "
            "another models.wall_coefficient",
            "bed_height",
        )
    limit = drag.SPHERE_REYNOLDS_LIMIT if particle.sphericity == 1 else drag.OTHER_REYNOLDS_LIMIT
    if not problem.case.bed.terminal_velocity and inlet.terminal_reynolds > limit:
        yield codes.OUT_OF_RANGE(
            f"Haider and Levenspiel's drag: outside its fitted range, Re_∞ = "
            f"{float(inlet.terminal_reynolds):.3g} (range 0 to {limit:g}); measure "
            "bed.terminal_velocity",
            "terminal_reynolds",
            closure="haider-levenspiel",
        )
    by_paper = problem.closures["expansion"].name == "aghajani"
    if solution.free_voidage is not None and problem.stock and by_paper:
        yield from _second_height(problem, solution, solution.free_voidage)


def _overflow(problem: Problem, layout: Layout) -> Iterator[Notice]:
    if layout.lost > 1e-6:
        restraint = "" if problem.case.bed.fixed else ", add bed.restraint_height"
        yield codes.BED_OVERFLOWS(
            f"the bed overflows the tube, and {100 * layout.lost:.3g} % of the solids are lost; "
            f"raise tube.height{restraint} or use fewer solids" + per_tube_hint(problem.case),
            "solids_lost",
        )


def bare_share(case: Case, bed_height: float) -> float:
    """The share of the heated wall that lies above the bed, or 0 if it is too small to mention."""
    bottom, top = case.heated_span
    share = min((top - bed_height) / (top - bottom), 1.0)
    return share if share > BARE else 0.0


def _bare_wall(problem: Problem, layout: Layout) -> Iterator[Notice]:
    """A bed that is there to scour the wall, and does not reach all of it."""
    outer_side = problem.outer_side
    if (
        outer_side is None
        or outer_side.bare_fouling <= outer_side.fouling
        or layout.regime != "fluidized"
    ):
        return
    if bare := bare_share(problem.case, layout.faces[layout.bed_top]):
        yield codes.WALL_BARE(
            f"the bed leaves {100 * bare:.0f} % of the heated wall bare, where it has "
            "bare_fouling and an empty tube's coefficient; add solids, or raise the flow",
            "bed_height",
        )


def overflow_in_time(problem: Problem, bed: Solution, seen: Bounds) -> Iterator[Notice]:
    """`seen` has the fluid's temperatures in a transient, which keeps the zones of `bed`."""
    open_top = bed.layout.regime == "fluidized" and not problem.case.bed.restraint_height
    if not (problem.case.transient and problem.stock and open_top) or bed.layout.lost:
        return
    layout, law = bed.layout, problem.closures["expansion"]
    # Each cell's extremes need not have come at one time, so this is the worst that may be.
    held = []
    for temperatures in (seen.low, seen.high):
        conditions = Conditions(problem.system, temperatures[: len(layout.widths)])
        held.append((1 - voidage_by_law(law, conditions, layout.centres)) @ layout.widths)
    if (spilled := 1 - min(held) / problem.stock) > SPILLED:
        yield codes.OVERFLOWS_IN_TIME(
            "the run keeps the bed of its final state, but at the temperatures on the way up to "
            f"{100 * spilled:.0f} % of the solids would leave the tube; start up at a lower flow, "
            "or raise tube.height",
            "solids_lost",
        )


def _uncertain_velocities(problem: Problem, solution: Solution) -> Iterator[Notice]:
    """Estimates of u_mf and u_t that are known to be poor for these particles."""
    bed, inlet, layout = problem.case.bed, problem.inlet, solution.layout
    formula = problem.closures["minimum_fluidization"]
    fine = (inlet.particle_density - inlet.density) * inlet.diameter < FINE_POWDER
    estimated = not (bed.minimum_fluidization_velocity or formula.is_constant)
    if (
        fine
        and estimated
        and problem.system.fluid.phase == "gas"
        and problem.inlet_regime == "fluidized"
    ):
        yield codes.FINE_POWDER(
            f"{formula.kind} '{formula.name}': for so fine a powder (Geldart's group A) it may be "
            "up to 75 % low; measure bed.minimum_fluidization_velocity",
            "minimum_fluidization_velocity",
            kind=formula.kind,
            closure=formula.name,
        )
    by_law = "terminal_velocity" in problem.closures["expansion"].arguments
    height_rests = (
        problem.inlet_regime == "fluidized" and (problem.stock or problem.loop) and by_law
    )
    if (
        inlet.sphericity < 1
        and not bed.terminal_velocity
        and (height_rests or problem.inlet_regime == "empty")
    ):
        by_regime = {"empty": "loss of the solids", "circulating": "circulation of the solids"}
        what = by_regime.get(layout.regime, "height of the bed")
        yield codes.SHAPE_UNCERTAIN(
            f"the {what} rests on an estimated terminal velocity, which is 16-33 % below the "
            "measured one for cylinders, prisms and cubes, and 45-50 % for plates; measure "
            "bed.terminal_velocity",
            "terminal_velocity",
        )


def crossings(problem: Problem, solution: Solution) -> Iterator[Notice]:
    """Places where the local velocity contradicts the regime that the inlet decided."""
    if problem.inlet_regime == "empty" or problem.case.bed.fixed:
        return
    layout, c = solution.layout, solution.conditions
    velocity = solution.state.velocity
    resting = velocity * (1 + 1e-9) < c.minimum_fluidization_velocity
    crossed = (
        ~resting[layout.packed] if problem.inlet_regime == "packed" else resting[layout.fluidized]
    )
    if crossed.any():
        yield codes.CROSSES_MINIMUM_FLUIDIZATION(
            f"the velocity crosses the minimum fluidization velocity u_mf at z = "
            f"{show_plain(layout.centres[crossed.argmax()], 'm')}; the bed is taken as "
            f"{problem.inlet_regime} "
            "throughout, as it is at the inlet, so move the flow away from u_mf",
            "velocity",
        )
    if problem.inlet_regime == "packed":
        return
    voidage = solution.state.voidage[layout.fluidized]
    if (carried := voidage >= 1 - LEAST_SOLIDS).any():
        yield codes.CROSSES_TERMINAL_VELOCITY(
            f"the velocity exceeds the terminal velocity u_t at z = "
            f"{show_plain(layout.centres[carried.argmax()], 'm')}; particles there would be "
            f"carried away, "
            "so lower the flow, or add [bed.circulation] to return them",
            "velocity",
        )
    lifted = (velocity > 1.001 * c.minimum_fluidization_velocity)[layout.fluidized]
    if not crossed.any() and (voidage[lifted] <= c.static_voidage).any():
        law = problem.closures["expansion"]
        yield codes.NO_EXPANSION(
            f"expansion '{law.name}' gives no more than the static voidage, "
            f"{c.static_voidage:.3g}, although the bed is fluidized, so that value is used; "
            "choose another models.expansion, or give measured velocities",
            "voidage",
            kind=law.kind,
            closure=law.name,
        )


def _second_height(problem: Problem, solution: Solution, free_voidage: Array) -> Iterator[Notice]:
    """The default law's height at the same temperatures, where it is far from Aghajani's."""
    layout = solution.layout
    law = closures.find("expansion", "anchored")
    other = voidage_by_law(law, solution.conditions, layout.centres)
    ours, theirs = (
        bed_heights(problem, layout.faces, voidage) for voidage in (free_voidage, other)
    )
    if ours.packed or theirs.packed:
        name, first, second = "packed", ours.packed, theirs.packed
    else:
        top = problem.case.height
        name, first, second = "bed", min(ours.fluidized, top), min(theirs.fluidized, top)
    if abs(first - second) > HEIGHT_DISAGREEMENT * first:
        yield codes.HEIGHT_UNCERTAIN(
            f"the {name} height is uncertain: expansion 'aghajani' gives "
            f"{show_plain(first, 'm')} and "
            f"'{law.name}', the better law for heights, gives {show_plain(second, 'm')}; take "
            f"that one, or "
            "fit a law to measured heights",
            f"{name}_height",
            kind="expansion",
            closure="aghajani",
        )
