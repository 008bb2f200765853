"""What a solution rests on and where it is weak: the closures used, and the warnings."""

from collections.abc import Iterator

import numpy as np

from bedmodel import closures
from bedmodel.basics import Array, celsius
from bedmodel.closures import Closure, drag
from bedmodel.closures.conditions import LABELS, Conditions
from bedmodel.display import figures
from bedmodel.errors import SolveError
from bedmodel.materials.fluid import EXTENSION, Fluid
from bedmodel.solver.equations.coefficients import heated_stretches
from bedmodel.solver.results.pressure import Pressure
from bedmodel.solver.setup.problem import Problem
from bedmodel.solver.setup.selection import surface_of
from bedmodel.solver.setup.zones import LEAST_SOLIDS, Layout, bed_heights, free_voidage
from bedmodel.solver.steady.iteration import Solution

#: The share by which the two liquid laws' heights may differ before a run says so.
HEIGHT_DISAGREEMENT = 0.10
#: The share of a gas's pressure that may be lost before its constant density is in doubt.
GAS_PRESSURE_LOSS = 0.10
#: A range's ends are known to two or three figures.
RANGE_SLACK = 1.005


def _uses(problem: Problem, layout: Layout) -> dict[str, tuple[Closure, slice]]:
    """Each closure that the result depends on, by kind, with the cells where it does."""
    chosen, uses = problem.closures, {}
    if problem.rig.particle and not problem.case.bed.minimum_fluidization_velocity:
        uses["minimum_fluidization"] = chosen["minimum_fluidization"], slice(0, 1)
    for kinds, cells in (
        (("expansion", "solids_dispersion"), layout.fluidized),
        (("interphase", "fluid_dispersion"), layout.bed),
    ):
        if cells.start < cells.stop:
            uses |= {kind: (chosen[kind], cells) for kind in kinds}
    for _, closure, cells in heated_stretches(problem, layout):
        start = uses[closure.kind][1].start if closure.kind in uses else cells.start
        uses[closure.kind] = closure, slice(start, cells.stop)
    return uses


def _phase_change(fluid: Fluid, low: Array, high: Array, pressure: Array | float) -> str | None:
    """Word how a fluid between two temperatures leaves its phase, if it does."""
    coldest = float(low.min())
    if fluid.freezing_point and coldest < fluid.freezing_point - 1e-6:
        limit = celsius(fluid.freezing_point)
        return f"falls to {celsius(coldest)}, below the freezing point of {fluid.name}, {limit}"
    if fluid.boiling_point is None:
        return None
    saturation = fluid.boiling_point(pressure + 0 * high)
    liquid = fluid.phase == "liquid"
    excess = high - saturation if liquid else saturation - low
    worst = int(excess.argmax())
    if excess[worst] <= 0:
        return None
    limit = f"point of {fluid.name} at the local pressure, {celsius(saturation[worst])}"
    if liquid:
        return f"reaches {celsius(high[worst])}, above the boiling {limit}"
    return f"falls to {celsius(coldest)}, below the dew {limit}"


class Audit:
    """Collects the extremes of one solution or of a history of them, and judges those."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self._problem, self._layout = problem, layout
        self._uses = _uses(problem, layout)
        self._seen: dict[tuple[str, str], tuple[float, float]] = {}
        self._low: Array | None = None
        self._high: Array | None = None
        self._outlets: list[tuple[float, float]] = [(np.inf, -np.inf)] * 2

    @property
    def closures(self) -> dict[str, str]:
        """The name and source of each closure that was used."""
        used = {kind: f"{c.name}: {c.citation}" for kind, (c, _) in self._uses.items()}
        fluid = self._problem.rig.fluid
        return used | {"fluid_properties": f"{fluid.name}: {fluid.source}"}

    def see_temperatures(self, temperatures: Array, *outlets: float | None) -> None:
        """Take in a solution's temperatures, and those at which the fluid and the jacket leave."""
        self._low = temperatures if self._low is None else np.minimum(self._low, temperatures)
        self._high = temperatures if self._high is None else np.maximum(self._high, temperatures)
        for index, value in enumerate(outlets):
            if value is not None:
                low, high = self._outlets[index]
                self._outlets[index] = min(low, value), max(high, value)

    def see_conditions(self, conditions: Conditions) -> None:
        """Take in each quantity that has a fitted range."""
        for kind, (closure, cells) in self._uses.items():
            for name in closure.ranges:
                values = getattr(conditions, name)
                if isinstance(values, np.ndarray) and values.ndim:
                    low, high = float(values[cells].min()), float(values[cells].max())
                else:
                    low = high = float(values)
                before = self._seen.get((kind, name), (low, high))
                self._seen[kind, name] = min(low, before[0]), max(high, before[1])

    def _extremes(self, row: int, outlet: int) -> tuple[Array, Array]:
        assert self._low is not None and self._high is not None
        low, high = self._outlets[outlet]
        return np.append(self._low[row], low), np.append(self._high[row], high)

    def check_phases(self, pressure: Array) -> None:
        """Refuse a bulk that boils, freezes or condenses, or a flux that cannot be drawn."""
        assert self._low is not None
        problem = self._problem
        local = np.append(pressure, problem.case.flow.pressure)
        if fault := _phase_change(problem.rig.fluid, *self._extremes(0, 0), local):
            cure = ", or raise flow.pressure" if "boiling" in fault else ""
            raise SolveError(
                f"the fluid {fault}, and the model has no change of phase; pass less heat or more "
                f"flow{cure}"
            )
        if (stream := problem.stream) and (
            fault := _phase_change(stream.fluid, *self._extremes(2, 1), stream.pressure)
        ):
            raise SolveError(
                f"the jacket stream {fault}, and the model has no change of phase; raise "
                "wall.jacket.mass_rate or change wall.jacket.pressure"
            )
        if self._low.min() <= 0:
            raise SolveError("the wall would have to be below absolute zero; reduce wall.heat_flux")

    def warnings(self, solution: Solution, pressure: Pressure) -> tuple[str, ...]:
        """Judge what has been seen. `solution` is the one that the zones were laid out for."""
        self.check_phases(pressure.profile)
        return (
            *self._temperature_warnings(pressure),
            *_bed_warnings(self._problem, solution),
            *self._closure_warnings(),
        )

    def _temperature_warnings(self, pressure: Pressure) -> Iterator[str]:
        assert self._low is not None and self._high is not None
        problem, heated = self._problem, self._layout.heated
        fluid, wall = problem.rig.fluid, (self._low[-1, heated], self._high[-1, heated])
        if fault := _phase_change(fluid, *wall, pressure.profile[heated]):
            yield f"the wall {fault}; the model leaves out the change of phase at the wall"
        beyond = _beyond_data(fluid, "the fluid", *self._extremes(0, 0))
        wall_matters = any(
            {"convection", "terminal_convection", "wall_prandtl"} & set(closure.arguments)
            for closure, _ in self._uses.values()
        )
        if not beyond and not fault and wall_matters:
            beyond = _beyond_data(fluid, "the wall", *wall)
        if beyond:
            yield beyond
        if (stream := problem.stream) and (
            beyond := _beyond_data(stream.fluid, "the jacket stream", *self._extremes(2, 1))
        ):
            yield beyond
        outlet = problem.case.flow.pressure
        if fluid.phase == "gas" and pressure.friction > GAS_PRESSURE_LOSS * outlet:
            yield (
                f"the pressure drop is {100 * pressure.friction / outlet:.0f} % of the outlet "
                "pressure, but the gas's density is taken at the outlet pressure throughout"
            )

    def _closure_warnings(self) -> Iterator[str]:
        phase, surface = self._problem.rig.fluid.phase, surface_of(self._problem.case)
        for kind, (closure, _) in self._uses.items():
            if kind.endswith("wall_coefficient") and self._problem.case.wall.heat_flux == 0:
                continue
            faults = [closure.caveat] if closure.caveat else []
            if phase not in closure.phases:
                faults.append(f"it was made for a {closure.phases[0]}, and this is a {phase}")
            if surface not in closure.surfaces:
                made_for = "an immersed heater" if surface == "wall" else "the tube's wall"
                faults.append(f"it was made for {made_for}")
            outside = [
                _outside(name, self._seen[kind, name], limits)
                for name, limits in closure.ranges.items()
            ]
            if any(outside):
                faults.append(f"outside its fitted range, {'; '.join(filter(None, outside))}")
            if faults:
                yield f"{kind} '{closure.name}': {'; '.join(faults)}"


def _outside(name: str, seen: tuple[float, float], limits: tuple[float, float]) -> str | None:
    values = [seen[0]] * (seen[0] * RANGE_SLACK < limits[0])
    values += [seen[1]] * (seen[1] > limits[1] * RANGE_SLACK)
    if not values:
        return None
    label, unit = LABELS.get(name, (name.replace("_", " "), ""))
    shown = " to ".join(figures(value, 3) for value in values)
    return f"{label} = {shown} {unit}".rstrip() + f" (range {limits[0]:g} to {limits[1]:g})"


def _beyond_data(fluid: Fluid, what: str, low: Array, high: Array) -> str | None:
    first, last = fluid.limits
    coldest, hottest = float(low.min()), float(high.max())
    if first - 1e-6 <= coldest and hottest <= last + 1e-6:
        return None
    reached = hottest if hottest - last > first - coldest else coldest
    return (
        f"the temperature of {what} reaches {celsius(reached)}, outside the range of the property "
        f"data for {fluid.name}, {celsius(first)} to {celsius(last)}; the properties are "
        f"extrapolated for up to {EXTENSION:g} K and held constant beyond that"
    )


def _bed_warnings(problem: Problem, solution: Solution) -> Iterator[str]:
    if (particle := problem.rig.particle) is None:
        return
    layout, c, inlet = solution.layout, solution.conditions, problem.inlet
    if layout.regime == "empty":
        yield (
            f"the velocity, {float(inlet.velocity):.3g} m/s, is not below the terminal velocity, "
            f"{float(inlet.terminal_velocity):.3g} m/s: the solids are lost and the tube is empty"
        )
        return
    if layout.lost > 1e-6:
        yield (
            f"the bed overflows the tube, and {100 * layout.lost:.3g} % of the solids are lost; "
            "raise tube.height, add bed.restraint_height or use fewer solids"
        )
    if problem.start != "empty":
        yield from _crossings(problem, layout, c)
    if problem.whole_column and layout.regime != "semifluidized":
        yield (
            "the bed does not reach the restraint, but the wall coefficient is that of a "
            "semifluidized column and is applied up to the restraint"
        )
    limit = drag.SPHERE_REYNOLDS_LIMIT if particle.sphericity == 1 else drag.OTHER_REYNOLDS_LIMIT
    if not problem.case.bed.terminal_velocity and inlet.terminal_reynolds > limit:
        yield (
            f"Haider and Levenspiel's drag: outside its fitted range, Re_∞ = "
            f"{float(inlet.terminal_reynolds):.3g} (range 0 to {limit:g})"
        )
    if (
        solution.free is not None
        and problem.stock
        and problem.closures["expansion"].name == "aghajani"
    ):
        yield from _second_height(problem, solution, solution.free)


def _crossings(problem: Problem, layout: Layout, c: Conditions) -> Iterator[str]:
    """Places where the local velocity contradicts the regime that the inlet decided."""
    packed = problem.start == "packed"
    cells = layout.packed if packed else layout.fluidized
    crossed = ((c.velocity * (1 + 1e-9) < c.minimum_fluidization_velocity) != packed)[cells]
    if crossed.any():
        yield (
            f"the velocity crosses the minimum fluidization velocity u_mf at z = "
            f"{layout.centres[crossed.argmax()]:.3g} m; the bed is taken as {problem.start} "
            "throughout, as it is at the inlet"
        )
    if packed:
        return
    voidage = np.asarray(c.voidage)[cells]
    if (carried := voidage >= 1 - LEAST_SOLIDS).any():
        yield (
            f"the velocity passes the terminal velocity u_t at z = "
            f"{layout.centres[carried.argmax()]:.3g} m; particles there would be carried away"
        )
    if not crossed.any() and voidage.min() <= c.static_voidage:
        yield (
            f"expansion '{problem.closures['expansion'].name}' gives no more than the static "
            f"voidage, {c.static_voidage:.3g}, although the bed is fluidized, so that value is used"
        )


def _second_height(problem: Problem, solution: Solution, free: Array) -> Iterator[str]:
    """Richardson and Zaki's height at the same temperatures, where it is far from Aghajani's."""
    layout = solution.layout
    law = closures.find("expansion", "richardson-zaki")
    other = free_voidage(law, solution.conditions, layout.centres)
    ours, theirs = (bed_heights(problem, layout.faces, voidage) for voidage in (free, other))
    name, a, b = ("packed", ours[1], theirs[1])
    if not a + b:
        top = problem.case.height
        name, a, b = "bed", min(ours[0], top), min(theirs[0], top)
    if abs(a - b) > HEIGHT_DISAGREEMENT * a:
        yield (
            f"the {name} height is uncertain: expansion 'aghajani' gives {a:.3g} m and "
            f"'richardson-zaki', the better law for heights, gives {b:.3g} m"
        )
