"""Checks of the tube's wall and of what lies outside it."""

from collections.abc import Iterator

from bedmodel.basics import celsius
from bedmodel.case.faults import Fault, exactly_one
from bedmodel.case.sections import Jacket, Sections
from bedmodel.case.values import Table
from bedmodel.materials.steam import STEAM_TEMPERATURES

_STREAM = ("fluid", "mass_rate", "inlet_temperature", "direction")


def wall_faults(case: Sections) -> Iterator[Fault]:
    """Everything that is wrong with a case's wall."""
    wall = case.wall
    # A case without [wall] is insulated, but an empty [wall] has lost its key.
    only_the_room = wall.ambient and wall.heat_flux is None and wall.flux == 0 and not wall.immersed
    if "wall" in case.model_fields_set and not only_the_room:
        yield from exactly_one(case, "wall", "heat_flux", "temperature", "jacket")
    if wall.jacket:
        yield from _jacket(wall.jacket)
        yield from _film(wall.jacket)
    yield from _metal(case)
    stores = case.transient and case.tube.wall and case.tube.wall.density
    if wall.immersed and (wall.ambient or stores):
        yield Fault(
            "wall.ambient" if wall.ambient else "tube.wall",
            "with an immersed heater, the heater is the model's only surface; remove one of them",
        )


def _jacket(jacket: Jacket) -> Iterator[Fault]:
    steam = [name for name in ("temperature", "steam_pressure") if getattr(jacket, name)]
    given = [name for name in (*_STREAM, "pressure", "shell") if getattr(jacket, name) is not None]
    if len(steam) > 1:
        yield Fault("wall.jacket.steam_pressure", "it and temperature are both given; keep one")
    if steam and given:
        yield Fault(
            f"wall.jacket.{given[0]}", f"a jacket has a {steam[0]} (steam) or a stream; keep one"
        )
    elif not steam and not given:
        stream = ", ".join(_STREAM)
        yield Fault("wall.jacket", f"give temperature or steam_pressure, or a stream: {stream}")
    elif not steam:
        for name in _STREAM:
            if name not in given:
                yield Fault(f"wall.jacket.{name}", "missing; add it to describe the stream")


def _film(jacket: Jacket) -> Iterator[Fault]:
    """Without a coefficient, the outer film must follow from steam or from a shell."""
    if jacket.coefficient is not None or jacket.steam_pressure or jacket.shell:
        return
    missing = 'missing; add it, like coefficient = "5000 W/(m2 K)"'
    if (given := jacket.temperature) is None:
        yield Fault("wall.jacket.coefficient", f"{missing}, or add [wall.jacket.shell]")
        return
    low, high = STEAM_TEMPERATURES
    values = [value for _, value in given.rows] if isinstance(given, Table) else [given]
    if min(values) < low or max(values) > high:
        known = f"steam's own film is known from {celsius(low)} to {celsius(high)}"
        yield Fault("wall.jacket.coefficient", f"{missing}; {known}")


def _metal(case: Sections) -> Iterator[Fault]:
    metal, jacket, thickness = case.tube.wall, case.wall.jacket, case.wall_thickness
    second = jacket.wall_thickness if jacket else 0.0
    if second and abs(thickness - second) > 1e-6 * thickness:
        yield Fault(
            "tube.wall.thickness",
            f"{thickness:g} m differs from wall.jacket.wall_thickness, {second:g} m, and they are "
            "one thickness; keep one",
        )
    if jacket and thickness > 0 and jacket.wall_conductivity is None:
        yield Fault(
            "wall.jacket.wall_conductivity", "missing; add it to go with the wall's thickness"
        )
    if jacket and thickness == 0 and jacket.wall_conductivity is not None:
        yield Fault("wall.jacket.wall_thickness", "missing; add it to go with wall_conductivity")
    # Behind a jacket a thickness has a use of its own. Elsewhere it serves the heat capacity alone.
    if metal and (metal.density or metal.specific_heat or not jacket):
        values = {
            "density": metal.density,
            "specific_heat": metal.specific_heat,
            "thickness": thickness,
        }
        for name in (name for name, value in values.items() if not value):
            yield Fault(f"tube.wall.{name}", "missing; add it to give the wall its heat capacity")
