"""The values that each numeric key usually has, and those that it can have at all.

A key's reader already refuses most slips of unit, such as 40 for a voidage or 4.18 for a specific
heat. These ranges are for the slips that give a number which the reader takes.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bedmodel.basics import ATMOSPHERE
from bedmodel.case.bed_checks import settled_bed
from bedmodel.case.keys import lookup
from bedmodel.case.materials import build_fluid
from bedmodel.case.sections import FluidSection, Sections
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.case.values import values_of
from bedmodel.case.volume_flow import inlet_temperature
from bedmodel.closures.conditions import System
from bedmodel.errors import BedModelError
from bedmodel.materials.fluid import Fluid
from bedmodel.materials.particles import MATERIALS

ANY = math.inf
#: The molar gas constant, in J/(kmol K).
GAS_CONSTANT = 8314.46


class Side(NamedTuple):
    """A fluid where it enters."""

    section: FluidSection
    fluid: Fluid
    pressure: float
    temperature: float

    def value(self, name: str) -> float:
        """One of its properties."""
        return float(getattr(self.fluid.at(self.temperature), name))


@dataclass(frozen=True)
class Setting:
    """What a value is judged against. What is possible is judged before there is a `system`."""

    case: Sections
    system: System | None

    @cached_property
    def sides(self) -> dict[str, Side]:
        """The fluid in the tubes and any stream around them, by the keys of their sections."""
        case, jacket = self.case, self.case.wall.jacket
        state = case.flow.pressure, inlet_temperature(case)
        inside = Side(case.fluid, build_fluid(case.fluid, *state), *state)
        if not (jacket and jacket.fluid and (inlet := jacket.inlet_temperature)):
            return {"fluid": inside}
        state = jacket.pressure or ATMOSPHERE, values_of(inlet)[-1]
        outside = Side(jacket.fluid, build_fluid(jacket.fluid, *state), *state)
        return {"fluid": inside, "wall.jacket.fluid": outside}


#: What a range's ends are multiplied by, for a key: 0 where the range does not apply.
Scale = Callable[[Setting, str], float]


class Range(NamedTuple):
    """The `usual` values of some keys, and the `possible` ones, as multiples of a scale.

    `meant` has the units in which such a number is commonly written. `where` says what the range
    holds for.
    """

    keys: str
    usual: tuple[float, float]
    meant: tuple[str, ...]
    where: str = ""
    scale: Scale = lambda setting, key: 1.0
    possible: tuple[float, float] = (0, ANY)


def _side(setting: Setting, key: str) -> Side:
    """The fluid whose property a key is, or else the one in the tubes."""
    return setting.sides.get(key.rpartition(".")[0], setting.sides["fluid"])


def _liquid(setting: Setting, key: str) -> float:
    return _side(setting, key).fluid.phase == "liquid"


def _gas(setting: Setting, key: str) -> float:
    return _side(setting, key).fluid.phase == "gas"


def _ideal_gas(setting: Setting, key: str) -> float:
    """The density of an ideal gas of 1 kg/kmol."""
    side = _side(setting, key)
    return _gas(setting, key) * side.pressure / (GAS_CONSTANT * side.temperature)


def _thin_liquid(setting: Setting, key: str) -> float:
    """Whether a liquid is mostly water, or lighter than the viscous oils."""
    side = _side(setting, key)
    watery = side.value("specific_heat") > 3500 and side.value("conductivity") > 0.45
    return _liquid(setting, key) and (watery or side.value("density") < 820)


def _named_fluid(setting: Setting, key: str) -> float:
    """The value that a key replaces."""
    side, name = _side(setting, key), key.rpartition(".")[2].replace("viscosity", "consistency")
    if side.section.name is None:
        return 0.0
    named = FluidSection(name=side.section.name, concentration=side.section.concentration)
    try:
        return side._replace(fluid=build_fluid(named, side.pressure, side.temperature)).value(name)
    except BedModelError:  # CoolProp lacks a property, which is why the case gives it.
        return 0.0


def _named_material(setting: Setting, key: str) -> float:
    material = MATERIALS.get(lookup(setting.case, "particles.material") or "")
    return getattr(material, key.rpartition(".")[2], None) or 0.0


def _no_cryogen(setting: Setting, key: str) -> float:
    names = (side.section.name or "" for side in setting.sides.values())
    return not any(name.startswith("coolprop:") for name in names)


def _bore(setting: Setting, key: str) -> float:
    return setting.case.tube.diameter


def _outer_diameter(setting: Setting, key: str) -> float:
    return setting.case.tube.diameter + 2 * setting.case.wall_thickness


def _flow_area(setting: Setting, key: str) -> float:
    """The cross-section of all tubes."""
    return setting.case.tube.count * math.pi / 4 * setting.case.tube.diameter**2


def _jacket_volume(setting: Setting, key: str) -> float:
    """The volume rate at 1 m/s through the tubes' cross-section, and for a gas at 100 m/s."""
    stream = setting.sides.get("wall.jacket.fluid")
    return _flow_area(setting, key) * (100 if stream and stream.fluid.phase == "gas" else 1)


def _bundle(setting: Setting, key: str) -> float:
    return setting.case.tube.count > 1


def _liquid_at_unit_velocity(setting: Setting, key: str) -> float:
    """The flow at 1 m/s, in the form of a key."""
    if not _liquid(setting, key) or isinstance(lookup(setting.case, key), StandardRate):
        return 0.0
    if key == "flow.mass_rate":
        return _flow_area(setting, key) * _side(setting, key).value("density")
    return _flow_area(setting, key) if key == "flow.volume_rate" else 1.0


def _through_a_fixed_bed(setting: Setting, key: str) -> float:
    return _liquid_at_unit_velocity(setting, key) if setting.case.bed.fixed else 0.0


def _full_tube(setting: Setting, key: str) -> float:
    """The stock that fills the tube at rest, in the form of a key."""
    assert setting.system and setting.system.particle
    height = settled_bed(setting.case, setting.system.particle)[1]
    return float(lookup(setting.case, key) * setting.case.height / height)


def _one_layer(setting: Setting, key: str) -> float:
    assert setting.system and setting.system.particle
    return _full_tube(setting, key) * setting.system.particle.diameter / setting.case.height


def _estimate(setting: Setting, key: str) -> float:
    """The estimate that a measured velocity replaces."""
    system = setting.system
    assert system is not None
    ratio = system.terminal_scale if "terminal" in key else system.minimum_fluidization_scale
    return float(lookup(setting.case, key) / ratio)


def _steam_or_liquid(setting: Setting, key: str) -> float:
    """Whether the jacket holds steam or a liquid. A held temperature that is hot is steam's."""
    if stream := setting.sides.get("wall.jacket.fluid"):
        return stream.fluid.phase == "liquid"
    held = lookup(setting.case, "wall.jacket.temperature")
    if lookup(setting.case, "wall.jacket.refrigerant"):
        return True
    return held is None or (isinstance(held, float) and 350 < held < 480 and _liquid(setting, key))


def _fluids(*names: str) -> str:
    return " ".join(f"{owner}fluid.{name}" for owner in ("", "wall.jacket.") for name in names)


_SHORT = ("mm", "cm", "inch", "m", "µm")
_LONG = ("mm", "cm", "inch", "ft")
_DENSITY = ("g/cm3", "lb/ft3", "kg/m3")
_HEAT = ("J/(kg K)", "cal/(kg K)")
_CONDUCTIVITY = ("mW/(m K)", "kW/(m K)", "W/(m K)")
_VISCOSITY = ("mPa s", "µPa s", "Pa s")
_RATE = ("kg/h", "kg/min", "g/s", "m3/h", "L/min", "L/s", "cm/s", "mm/s")
_SPEED = ("cm/s", "mm/s", "m/s")
_FILM = ("kW/(m2 K)", "W/(m2 K)")
_RATES = "flow.mass_rate flow.volume_rate"
_FLOW = f"flow.velocity {_RATES}"
_STOCK = "bed.static_height bed.mass bed.total_mass"
_THICKNESS = "tube.wall.thickness wall.jacket.wall_thickness"
_FILMS = (
    "models.wall_coefficient models.packed_wall_coefficient models.empty_wall_coefficient "
    "models.interphase"
)
_FACTORS = (
    "models.wall_factor models.fluidized_wall_factor models.packed_wall_factor "
    "models.empty_wall_factor models.outer_film_factor models.settling_factor"
)
_TEMPERATURES = (
    "flow.inlet_temperature wall.temperature wall.jacket.temperature wall.jacket.inlet_temperature "
    f"transient.initial_temperature {_fluids('boiling_point')}"
)
_LIQUID, _GAS = "for a liquid", "for a gas"
_AS_GAS = "for a gas, which a fluid under 200 kg/m³ is taken for"
_IN_TUBE, _NAMED = "for this tube", "for the fluid that is named"

#: The first range that a key is outside of speaks for it.
RANGES = (
    Range("tube.diameter tube.outer_diameter", (1e-3, 5), _SHORT),
    Range("tube.diameter tube.outer_diameter", (0, 0.45), _SHORT, "in a bundle", _bundle),
    Range("tube.heated_length tube.height bed.restraint_height", (5e-3, 40), (*_LONG, "m")),
    Range("tube.heated_length", (0.05, ANY), ("m",), "in a bundle", _bundle),
    Range("tube.heated_start", (0, 40), _LONG),
    Range(_THICKNESS, (0, 0.75), _SHORT, _IN_TUBE, _bore),
    Range(_THICKNESS, (3e-5, ANY), _SHORT),
    Range("tube.wall.density", (800, ANY), _DENSITY, "for a wall", possible=(25, ANY)),
    Range("tube.wall.specific_heat particles.specific_heat", (0, 2e4), _HEAT),
    Range(_fluids("density"), (400, ANY), _DENSITY, _LIQUID, _liquid, possible=(25, ANY)),
    Range(_fluids("density"), (1.5, 500), _DENSITY, "for a gas at this pressure", _ideal_gas),
    Range(_fluids("specific_heat"), (0, 2e4), _HEAT),
    Range(_fluids("conductivity"), (0.02, 100), _CONDUCTIVITY, _LIQUID, _liquid),
    Range(_fluids("conductivity"), (3e-3, 1), _CONDUCTIVITY, _AS_GAS, _gas),
    Range(_fluids("viscosity"), (2e-6, 1.5e-4), _VISCOSITY, _AS_GAS, _gas),
    Range(_fluids("viscosity"), (1e-5, 20), _VISCOSITY, _LIQUID, _liquid),
    Range(_fluids("viscosity"), (0, 0.2), _VISCOSITY, "for a watery or light liquid", _thin_liquid),
    Range(_fluids("viscosity"), (0.01, 100), _VISCOSITY, _NAMED, _named_fluid),
    Range(_fluids("consistency"), (1e-5, 100), ("mPa s^n", "Pa s^n")),
    Range(
        _fluids("density", "specific_heat", "conductivity"),
        (0.2, 5),
        (*_DENSITY, *_HEAT, *_CONDUCTIVITY),
        _NAMED,
        _named_fluid,
    ),
    Range("particles.density", (25, ANY), _DENSITY, "for a solid", possible=(10, ANY)),
    Range(
        "particles.density particles.specific_heat",
        (0.15, 7),
        (*_DENSITY, *_HEAT),
        "for the material that is named",
        _named_material,
    ),
    Range("particles.conductivity", (0.01, ANY), _CONDUCTIVITY),
    Range("particles.diameter", (1e-5, 0.2), _SHORT),
    Range("particles.length particles.sieve", (0, 1), _SHORT, _IN_TUBE, _bore, possible=(0, 1)),
    Range(_STOCK, (0, 30), (*_LONG, "g"), _IN_TUBE, _full_tube),
    Range(_STOCK, (1, ANY), ("m", "kg", "t"), "for one layer of particles or more", _one_layer),
    Range("bed.minimum_fluidization_velocity", (0.05, 30), _SPEED, "by its estimate", _estimate),
    Range("bed.terminal_velocity", (0.1, 8), _SPEED, "by its estimate", _estimate),
    Range("models.minimum_fluidization", (0, 0.5), _SPEED, _LIQUID, _liquid),
    Range("models.minimum_fluidization", (0, 5), _SPEED, _GAS, _gas),
    Range("bed.maximum_semifluidization_flux", (0, 3000), ("kg/(h m2)",), _LIQUID, _liquid),
    Range("bed.maximum_semifluidization_flux", (0, 300), ("kg/(h m2)",), _GAS, _gas),
    Range(_FLOW, (0, 1.5), _RATE, "for a liquid in this fixed bed", _through_a_fixed_bed),
    Range(_RATES, (0, 8), _RATE, "for a liquid in these tubes", _liquid_at_unit_velocity),
    Range("bed.circulation.solids_rate", (0, 5e3), _RATE, "in these tubes", _flow_area),
    Range("wall.jacket.mass_rate", (0, 1e5), _RATE, "around these tubes", _flow_area),
    Range("wall.jacket.volume_rate", (0, 100), _RATE, "around these tubes", _jacket_volume),
    Range(
        "flow.pressure wall.jacket.pressure wall.jacket.steam_pressure",
        (5e3, 5e7),
        ("kPa", "mbar", "psi"),
    ),
    Range(_TEMPERATURES, (150, ANY), ("°C",), "", _no_cryogen),
    Range(_fluids("freezing_point"), (100, ANY), ("°C",), "", _no_cryogen),
    Range("wall.ambient.temperature", (200, 400), ("°C", "K", "°F"), "for a room"),
    Range("wall.ambient.coefficient", (0.02, ANY), _FILM),
    Range("wall.heat_flux", (200, 1e7), ("kW/m2", "W/m2"), "into a liquid", _liquid),
    Range("wall.heat_flux", (10, 1e6), ("kW/m2", "W/m2"), "into a gas", _gas),
    Range("wall.jacket.coefficient", (30, 1e6), _FILM, "for steam or a liquid", _steam_or_liquid),
    Range("wall.jacket.wall_conductivity", (0.1, 2500), _CONDUCTIVITY, "for a tube"),
    Range(
        "wall.jacket.fouling wall.jacket.bare_fouling wall.jacket.outer_fouling",
        (1e-6, 5e-3),
        ("m2 K/kW", "cm2 K/W", "m2 K/W"),
    ),
    Range("wall.jacket.shell.diameter", (0, 5), _SHORT),
    Range("wall.jacket.shell.pitch", (1.1, 2), _SHORT, _IN_TUBE, _outer_diameter, possible=(0, 5)),
    Range("wall.jacket.shell.baffle_spacing", (0.01, ANY), _SHORT, possible=(2e-3, ANY)),
    Range("wall.immersed.diameter", (1e-4, ANY), _SHORT),
    Range("wall.immersed.length", (0.01, 1), _SHORT, "across this tube", _bore, possible=(0, 1)),
    Range(_FILMS, (30, ANY), _FILM, _LIQUID, _liquid),
    Range(_FILMS, (1, ANY), _FILM, _GAS, _gas),
    Range("models.fluid_dispersion models.solids_dispersion", (0, 1), ("cm2/s", "mm2/s")),
    Range(_FACTORS, (0, 10), ("%",)),
    Range(
        "transient.output_interval",
        (0, 1),
        ("ms", "s"),
        "within transient.duration",
        lambda setting, _: lookup(setting.case, "transient.duration"),
    ),
)
