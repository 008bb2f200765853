"""A jacket resolved into numbers: its resistances, its stream and its shell."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bedmodel.basics import ATMOSPHERE, celsius
from bedmodel.case.materials import build_fluid
from bedmodel.case.schema import Case
from bedmodel.case.sections import Jacket, Shell
from bedmodel.case.volume_flow import jacket_mass_rate
from bedmodel.closures.outside import equivalent_diameter
from bedmodel.display import show, show_plain
from bedmodel.errors import InputError
from bedmodel.materials.coolprop.refrigerant import Refrigerant, refrigerant_named
from bedmodel.materials.fluid import Fluid
from bedmodel.solver.setup.schedule import BoundaryValues, flow_area_of

#: The customary pitch over the tubes' outer diameter, and baffle spacing over the shell's diameter.
PITCH, BAFFLE_SPACING = 1.25, 0.4
#: Baffles stand at least this far apart, in m.
CLOSEST_BAFFLES = 0.05
#: A usual outer film in W/(m² K), for estimates that are made before the real one is known.
USUAL_FILM = 5000.0
#: So many shifts of a layout are tried each way. They include a half and a third of a row.
_SHIFTS = 121


class JacketStream(NamedTuple):
    """A jacket stream. Its mass flux is per unit of tube cross-section."""

    fluid: Fluid
    mass_flux: float
    downward: bool
    pressure: float


@dataclass(frozen=True)
class BaffledShell:
    """Lengths are in m. `snug_diameter` is that of a shell that just holds the bundle."""

    diameter: float
    pitch: float
    layout: str
    baffle_spacing: float
    snug_diameter: float
    outer_diameter: float
    mass_rate: float

    @property
    def equivalent_diameter(self) -> float:
        """D_e."""
        return equivalent_diameter(self.pitch, self.outer_diameter, self.layout)

    @property
    def mass_flux(self) -> float:
        """The flux across the middle of the bundle."""
        gaps = self.diameter * (self.pitch - self.outer_diameter) / self.pitch
        return self.mass_rate / (gaps * self.baffle_spacing)


@dataclass(frozen=True)
class OuterSide:
    """What lies between the bed and the steam, the refrigerant or the stream.

    Resistances are in m² K/W on the inner area. `outer_over_inner` is D_o/D. `film` is the outer
    coefficient on the outer area, if the case gives it. `film_factor` multiplies one that is
    calculated. `steam` says that water condenses there.
    """

    outer_over_inner: float
    fouling: float
    bare_fouling: float
    metal: float
    outer_fouling: float
    film: float | None
    film_factor: float
    steam: bool
    refrigerant: Refrigerant | None
    stream: JacketStream | None
    shell: BaffledShell | None

    @property
    def resistance(self) -> float:
        """The whole of it beside moving particles; with a usual film, unless one is given."""
        film = 1 / ((self.film or USUAL_FILM) * self.outer_over_inner)
        return self.fouling + self.metal + self.outer_fouling + film


def _shell(case: Case, given: Shell, outer: float, mass_rate: float) -> BaffledShell:
    import ht

    layout, pitch, count = (
        given.layout or "triangular",
        given.pitch or PITCH * outer,
        case.tube.count,
    )
    if pitch <= outer:
        raise InputError(
            f"wall.jacket.shell.pitch: {show_plain(pitch, 'm', 6)} is not above the tubes' "
            f"outer diameter, "
            f"{show_plain(outer, 'm', 6)}; widen it, or leave it out for {PITCH} diameters"
        )
    bundle = ht.DBundle_for_Ntubes_HEDH(count, outer, pitch, 90 if layout == "square" else 30)
    snug = bundle + ht.shell_clearance(DBundle=bundle)
    diameter = given.diameter or snug
    bottom, top = case.heated_span
    usual = min(max(BAFFLE_SPACING * diameter, CLOSEST_BAFFLES), top - bottom)
    spacing = given.baffle_spacing or usual
    if spacing > (top - bottom) * (1 + 1e-9):
        raise InputError(
            f"wall.jacket.shell.baffle_spacing: {show_plain(spacing, 'm', 6)} is above the "
            f"heated length, "
            f"{show_plain(top - bottom, 'm', 6)}; shorten it, or leave it out"
        )
    return BaffledShell(diameter, pitch, layout, spacing, snug, outer, mass_rate)


@lru_cache(maxsize=64)
def most_that_fit(reach: float, layout: str) -> int:
    """The most tubes whose centres lie within `reach` pitches of the shell's axis.

    The tube counts of `ht` put a tube on the axis, or are averages. A layout that is shifted off
    the axis may hold more, so the shifts are tried.
    """
    if reach < 0:
        return 0
    spacing, stagger = (1.0, 0.0) if layout == "square" else (math.sqrt(3) / 2, 0.5)
    rows = np.arange(-math.ceil(reach / spacing) - 1, math.ceil(reach / spacing) + 2)
    shifts, most = np.linspace(0, 0.5, _SHIFTS), 0
    for rise in shifts:
        room = reach**2 * (1 + 1e-9) - (spacing * (rows + rise)) ** 2
        half, start = np.sqrt(room[room >= 0]), shifts[:, None] + stagger * rows[room >= 0]
        in_rows = np.floor(half - start) + np.floor(half + start) + 1
        most = max(most, int(in_rows.sum(axis=1).max()))
    return most


def check_bundle_fits(shell: BaffledShell, count: int) -> None:
    """Refuse a shell that cannot hold its tubes, even if they touch it."""
    if shell.diameter >= shell.snug_diameter:
        return
    reach = (shell.diameter - shell.outer_diameter) / (2 * shell.pitch)
    if (most := most_that_fit(reach, shell.layout)) < count:
        raise InputError(
            f"wall.jacket.shell.diameter: {show_plain(shell.diameter, 'm', 6)} cannot hold "
            f"{count} tubes: at most "
            f"{most} of the {count} fit at a pitch of {show(shell.pitch, 'm')}; widen it to about "
            f"{show(shell.snug_diameter, 'm')}, leave it out, or lower tube.count"
        )


def outer_side_of(case: Case, jacket: Jacket, boundary: BoundaryValues) -> OuterSide:
    """Resolve a case's jacket."""
    bore = case.tube.diameter
    outer_over_inner = 1 + 2 * case.wall_thickness / bore
    stream = shell = None
    mass_rate = jacket_mass_rate(jacket, boundary.outside)
    if jacket.fluid:
        pressure = jacket.pressure or ATMOSPHERE
        fluid = build_fluid(jacket.fluid, pressure, boundary.outside)
        downward = (jacket.direction == "counter") != (case.flow.direction == "down")
        stream = JacketStream(fluid, mass_rate / flow_area_of(case), downward, pressure)
        if jacket.shell and not fluid.newtonian:
            raise InputError(
                "wall.jacket.shell: Kern's method is for Newtonian fluids; remove the shell, and "
                "give wall.jacket.coefficient"
            )
    if jacket.shell:
        shell = _shell(case, jacket.shell, bore * outer_over_inner, mass_rate)
    refrigerant = refrigerant_named(jacket.refrigerant) if jacket.refrigerant else None
    if refrigerant and boundary.outside >= boundary.inlet:
        raise InputError(
            f"wall.jacket.temperature: a refrigerant at {celsius(boundary.outside)} does not boil "
            f"on a fluid at {celsius(boundary.inlet)}; lower it, since a refrigerant can only cool"
        )
    steam = not (stream or refrigerant) and bool(jacket.steam_pressure or not jacket.coefficient)
    if steam and boundary.outside <= boundary.inlet:
        key = "steam_pressure" if jacket.steam_pressure else "temperature"
        raise InputError(
            f"wall.jacket.{key}: steam at {celsius(boundary.outside)} does not condense on a "
            f"fluid at {celsius(boundary.inlet)}; raise it, or give a coolant's temperature and "
            "coefficient"
        )
    return OuterSide(
        outer_over_inner=outer_over_inner,
        fouling=jacket.fouling,
        bare_fouling=jacket.fouling if jacket.bare_fouling is None else jacket.bare_fouling,
        metal=bore * math.log(outer_over_inner) / (2 * (jacket.wall_conductivity or 1.0)),
        outer_fouling=(jacket.outer_fouling or 0.0) / outer_over_inner,
        film=jacket.coefficient,
        film_factor=case.models.outer_film_factor,
        steam=steam,
        refrigerant=refrigerant,
        stream=stream,
        shell=shell,
    )
