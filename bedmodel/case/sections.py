"""The sections of a case file and their keys. Values are held in SI and kelvin."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, cast

from pydantic import BaseModel, ConfigDict, PlainValidator, model_validator
from pydantic_core import PydanticKnownError

from bedmodel.basics import ATMOSPHERE
from bedmodel.case.formulas import ColumnEntries
from bedmodel.case.gauges import Gauge, thickness_of
from bedmodel.case.sigmas import Sigma, Sigmas
from bedmodel.case.values import (
    Choice,
    Count,
    Duty,
    Flag,
    Quantity,
    Reader,
    Sieve,
    Table,
    Temperature,
    Text,
    Varying,
    closure_or,
    fold,
    one_of,
    parameter_reader,
)
from bedmodel.closures.registry import PARAMETERS
from bedmodel.errors import suggest
from bedmodel.materials.builtin import FLUIDS
from bedmodel.materials.particles import ALIASES, MATERIALS
from bedmodel.materials.steam import STEAM_PRESSURES

MOST_CELLS = 100_000
MOST_OUTPUT_TIMES = 1_000_000
#: In a table, a rate up to this share of the largest, or up to this in kg/s, is a rest.
NOISE_SHARE, NOISE_RATE = 1e-6, 1e-12

LENGTH = Quantity("m", '"160 mm"', high=1000)
SMALL_LENGTH = Quantity("m", '"24 mm"', high=15)
VELOCITY = Quantity("m/s", '"0.1 m/s"', high=300)
MASS_RATE = Quantity("kg/s", '"180 kg/h"')
PRESSURE = Quantity("Pa", '"3 bar"', low=600, high=1e8)
DENSITY = Quantity("kg/m3", '"2700 kg/m3"', high=25_000)
SPECIFIC_HEAT = Quantity("J/(kg K)", '"4.18 kJ/(kg K)"', low=50, high=1e6)
CONDUCTIVITY = Quantity("W/(m K)", '"0.6 W/(m K)"')
COEFFICIENT = Quantity("W/(m2 K)", '"5000 W/(m2 K)"')
DISPERSION = Quantity("m2/s", '"20 cm2/s"', high=1e6, closed=True)
VOIDAGE = Quantity("", "0.4", low=0.1, high=0.999)
FACTOR = Quantity("", "1.2", high=1000)
DURATION = Quantity("s", '"15 min"')
MASS = Quantity("kg", '"1.5 kg"')
FOULING = Quantity("m2 K/W", '"2e-4 m2 K/W"', high=1, closed=True)
CONSISTENCY = Quantity("Pa s", '"0.11 Pa s^n"')
FLOW_INDEX = Quantity("", "0.76", low=0.1, high=1.5)
HEAT_FLUX = Quantity("W/m2", '"50 kW/m2"', low=-1e9, high=1e9)
DUTY = Duty("W", '"20 kW"', low=-1e12)
PRESSURE_DROP = Quantity("Pa", '"0.5 bar"', difference=True)
LOWEST_FLOW = Quantity("", '"80 %"', low=0.05, high=1, closed=True)
HIGHEST_FLOW = Quantity("", '"110 %"', low=1, high=10, closed=True)
SCHEDULED_TEMPERATURE = Varying(Temperature(), "time")
#: An optional key that holds a number or a table.
Tabular = float | Table | None


def key_name(key: object) -> str:
    """A key as the schema spells it."""
    return fold(str(key)).replace("-", "_")


class FluidName(Reader):
    """A built-in fluid, or `coolprop:` and one of CoolProp's."""

    def __call__(self, value: object) -> str:
        prefix, colon, rest = str(value).strip().partition(":")
        if colon and prefix.lower() == "coolprop":
            return f"coolprop:{rest.strip()}"
        if (name := fold(str(value))) not in FLUIDS:
            cure = suggest(name, [*FLUIDS, "coolprop:NAME"])
            raise ValueError(f"the fluid '{value}' is unknown; {cure} (your own fluid has no name)")
        return name


class Start(Varying):
    """A temperature, a table of them against height, or `steady`."""

    def __call__(self, value: object) -> Any:
        return None if fold(str(value)) == "steady" else super().__call__(value)


class FlowRate(Varying):
    """A rate above 0, or a table against time, in which it may also rest and reverse."""

    def __call__(self, value: object) -> float | Table:
        if isinstance(value, Table | Mapping | list | tuple):
            return super().__call__(value)
        if (rate := MASS_RATE.number(value)) <= 0:
            raise ValueError(
                f"{rate:g} kg/s must be above 0. For a rest or a reversal give a table, like "
                '[["60 s", 0.2], ["60 s", 0]]; for a steady downward flow, flow.direction = "down"'
            )
        return MASS_RATE(value)


class SteadyRate(Quantity):
    """A form of the flow rate that cannot follow a table."""

    def __call__(self, value: object) -> float:
        if isinstance(value, Mapping | list | tuple):
            raise ValueError("it must be one number; give a table against time as flow.mass_rate")
        return super().__call__(value)


def _direction(names: tuple[str, str], *endings: str) -> Choice:
    """One of two directions, each of which may be written with one of some endings."""
    return one_of(*names, aliases={name + ending: name for name in names for ending in endings})


class Section(BaseModel):
    """A frozen group of keys. Their letter case is free, and None stands for 'not given'."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _spell_keys(cls, data: object) -> object:
        if not isinstance(data, Mapping):
            return data
        known, spelled = cls.__pydantic_fields__, dict[str, object]()
        for key, value in data.items():
            name = key if key in known else key_name(key)
            if name in spelled:
                raise ValueError(f"'{name}' is there twice, in different spellings; keep one")
            if value is not None:
                spelled[name] = value
        return spelled


class TubeWall(Section):
    """[tube.wall]: the metal or glass, which stores heat in a transient."""

    thickness: Annotated[float | None, Quantity("m", '"1.5 mm"', high=0.5)] = None
    density: Annotated[float | None, DENSITY] = None
    specific_heat: Annotated[float | None, SPECIFIC_HEAT] = None


class Tube(Section):
    """[tube]. `diameter` always reads as the bore, though only what was given is stored."""

    diameter: Annotated[float, SMALL_LENGTH] = cast(float, None)
    outer_diameter: Annotated[float | None, replace(SMALL_LENGTH, example='"1 in"')] = None
    gauge: Annotated[str | None, Gauge()] = None
    heated_length: Annotated[float | None, LENGTH] = None
    heated_start: Annotated[float, Quantity("m", '"320 mm"', high=1000, closed=True)] = 0.0
    height: Annotated[float | None, LENGTH] = None
    count: Annotated[int, Count("", "19", low=1, high=1e6)] = 1
    wall: TubeWall | None = None
    #: The wall's thickness, if an outer diameter needs it. The case may hold it in its jacket.
    _thickness: float = 0.0

    @property
    def given_bore(self) -> float | None:
        """The key `diameter` itself."""
        return cast(float | None, self.__dict__["diameter"])

    def _bore(self) -> float:
        return self.given_bore or (self.outer_diameter or math.nan) - 2 * self._thickness


# Pydantic would take a property in the class's body for the default of the key.
Tube.diameter = property(Tube._bore)  # type: ignore[assignment]


class FluidSection(Section):
    """[fluid]. A property that is given replaces the named fluid's."""

    name: Annotated[str | None, FluidName()] = None
    concentration: Annotated[float | None, Quantity("", '"40 %"', high=1, closed=True)] = None
    density: Annotated[Tabular, Varying(DENSITY, "temperature")] = None
    specific_heat: Annotated[Tabular, Varying(SPECIFIC_HEAT, "temperature")] = None
    conductivity: Annotated[Tabular, Varying(CONDUCTIVITY, "temperature")] = None
    viscosity: Annotated[Tabular, Varying(Quantity("Pa s", '"0.65 mPa s"'), "temperature")] = None
    consistency: Annotated[Tabular, Varying(CONSISTENCY, "temperature")] = None
    flow_index: Annotated[Tabular, Varying(FLOW_INDEX, "temperature")] = None
    phase: Annotated[str | None, one_of("liquid", "gas")] = None
    freezing_point: Annotated[float | None, Temperature()] = None
    boiling_point: Annotated[float | None, Temperature()] = None


class Particles(Section):
    """[particles]. A value that is given replaces the material's."""

    material: Annotated[str | None, Choice(MATERIALS.keys, aliases=ALIASES)] = None
    density: Annotated[float | None, DENSITY] = None
    specific_heat: Annotated[float | None, SPECIFIC_HEAT] = None
    conductivity: Annotated[float | None, CONDUCTIVITY] = None
    diameter: Annotated[float | None, Quantity("m", '"3 mm"', low=1e-6, high=1e6)] = None
    sieve: Annotated[tuple[tuple[float, float, float], ...] | None, Sieve()] = None
    sieve_mean: Annotated[str | None, one_of("harmonic", "geometric")] = None
    shape: Annotated[str | None, one_of("sphere", "cylinder")] = None
    sphericity: Annotated[float | None, Quantity("", "0.87", low=0.026, high=1)] = None
    length: Annotated[float | None, Quantity("m", '"3 mm"', low=1e-6, high=1)] = None
    emissivity: Annotated[float | None, Quantity("", "0.8", high=1, closed=True)] = None


class Circulation(Section):
    """[bed.circulation]: the solids leave at the top, and return through a downcomer."""

    voidage: Annotated[float | None, Quantity("", "0.9", low=0.1, high=0.9999)] = None
    solids_rate: Annotated[float | None, Quantity("kg/s", '"500 kg/h"')] = None
    liquid_share: Annotated[float | None, Quantity("", "0.4", high=0.95, closed=True)] = None


class Bed(Section):
    """[bed]"""

    static_height: Annotated[float | None, LENGTH] = None
    mass: Annotated[float | None, MASS] = None
    total_mass: Annotated[float | None, MASS] = None
    restraint_height: Annotated[float | None, LENGTH] = None
    static_voidage: Annotated[float | None, VOIDAGE] = None
    minimum_fluidization_velocity: Annotated[float | None, VELOCITY] = None
    terminal_velocity: Annotated[float | None, VELOCITY] = None
    maximum_semifluidization_flux: Annotated[
        float | None, Quantity("kg/(m2 s)", '"15210 kg/(h m2)"')
    ] = None
    fixed: Annotated[bool | None, Flag()] = None
    circulation: Circulation | None = None

    @property
    def has_stock(self) -> bool:
        """Whether the amount of solids is given, in any form."""
        return bool(self.static_height or self.mass or self.total_mass)


class Flow(Section):
    """[flow]"""

    velocity: Annotated[float | None, SteadyRate(**vars(VELOCITY))] = None
    mass_rate: Annotated[Tabular, FlowRate(replace(MASS_RATE, low=-1e12), "time")] = None
    volume_rate: Annotated[float | None, SteadyRate("m3/s", '"3 L/min"')] = None
    inlet_temperature: Annotated[float | Table, SCHEDULED_TEMPERATURE]
    pressure: Annotated[float, PRESSURE] = ATMOSPHERE
    direction: Annotated[str | None, _direction(("up", "down"), "ward", "wards")] = None

    @property
    def denoised_rate(self) -> float | Table | None:
        """The mass rate, with 0 in its table wherever only rounding stands in for a rest."""
        if not isinstance(table := self.mass_rate, Table):
            return table
        noise = max(NOISE_SHARE * max(abs(rate) for _, rate in table.rows), NOISE_RATE)
        return Table(tuple((time, rate if abs(rate) > noise else 0.0) for time, rate in table.rows))


class Shell(Section):
    """[wall.jacket.shell]: a baffled shell. Each key has a customary default."""

    diameter: Annotated[float | None, Quantity("m", '"400 mm"', high=100)] = None
    pitch: Annotated[float | None, Quantity("m", '"40 mm"', high=20)] = None
    layout: Annotated[
        str | None, one_of("square", "triangular", aliases={"triangle": "triangular"})
    ] = None
    baffle_spacing: Annotated[float | None, LENGTH] = None


class Jacket(Section):
    """[wall.jacket]: condensing steam, a refrigerant that boils at `temperature`, or a stream."""

    coefficient: Annotated[float | None, COEFFICIENT] = None
    wall_thickness: Annotated[float, Quantity("m", '"1 mm"', high=0.5, closed=True)] = 0.0
    wall_conductivity: Annotated[float | None, CONDUCTIVITY] = None
    fouling: Annotated[float, FOULING] = 0.0
    bare_fouling: Annotated[float | None, FOULING] = None
    outer_fouling: Annotated[float | None, FOULING] = None
    steam_pressure: Annotated[float | None, Quantity("Pa", '"3 bar"', *STEAM_PRESSURES)] = None
    temperature: Annotated[Tabular, SCHEDULED_TEMPERATURE] = None
    fluid: FluidSection | None = None
    mass_rate: Annotated[float | None, MASS_RATE] = None
    volume_rate: Annotated[float | None, Quantity("m3/s", '"40 m3/h"')] = None
    inlet_temperature: Annotated[Tabular, SCHEDULED_TEMPERATURE] = None
    direction: Annotated[str | None, _direction(("co", "counter"), "current", "-current")] = None
    pressure: Annotated[float | None, PRESSURE] = None
    refrigerant: Annotated[str | None, Text()] = None
    shell: Shell | None = None

    @model_validator(mode="before")
    @classmethod
    def _name_fluid(cls, data: object) -> object:
        """`fluid = "water"` is short for a table with that name."""
        if not isinstance(data, Mapping):
            return data
        return {
            key: {"name": value} if key_name(key) == "fluid" and isinstance(value, str) else value
            for key, value in data.items()
        }


class Immersed(Section):
    """[wall.immersed]: a horizontal heater with its axis at `height`."""

    diameter: Annotated[float, SMALL_LENGTH]
    length: Annotated[float, LENGTH]
    height: Annotated[float, LENGTH]


class Ambient(Section):
    """[wall.ambient]: the room, and the coefficient from the wall to it on the inner area."""

    temperature: Annotated[float, Temperature()]
    coefficient: Annotated[float, Quantity("W/(m2 K)", '"5 W/(m2 K)"', closed=True)]


class Wall(Section):
    """[wall]"""

    heat_flux: Annotated[Tabular, Varying(HEAT_FLUX, "time")] = None
    temperature: Annotated[Tabular, SCHEDULED_TEMPERATURE] = None
    jacket: Jacket | None = None
    immersed: Immersed | None = None
    ambient: Ambient | None = None

    @property
    def flux(self) -> float | Table | None:
        """The given heat flux: 0 if the wall has no condition, and None if it has another."""
        if self.heat_flux is None and self.temperature is None and self.jacket is None:
            return 0.0
        return self.heat_flux


Model = str | float | None


def _read_parameter(named: tuple[str, object]) -> Any:
    name, value = named
    if name not in PARAMETERS:
        raise PydanticKnownError("extra_forbidden")
    return parameter_reader(PARAMETERS[name])(value)


class Models(Section):
    """[models]: closures by name or as constants. Its further keys are their own parameters."""

    model_config = ConfigDict(extra="allow")

    expansion: Annotated[Model, closure_or("expansion", VOIDAGE)] = None
    minimum_fluidization: Annotated[Model, closure_or("minimum_fluidization", VELOCITY)] = None
    wall_coefficient: Annotated[Model, closure_or("wall_coefficient", COEFFICIENT)] = None
    packed_wall_coefficient: Annotated[
        Model, closure_or("packed_wall_coefficient", COEFFICIENT)
    ] = None
    empty_wall_coefficient: Annotated[Model, closure_or("empty_wall_coefficient", COEFFICIENT)] = (
        None
    )
    interphase: Annotated[Model, closure_or("interphase", COEFFICIENT)] = None
    fluid_dispersion: Annotated[Model, closure_or("fluid_dispersion", DISPERSION)] = None
    solids_dispersion: Annotated[Model, closure_or("solids_dispersion", DISPERSION)] = None
    wall_voidage: Annotated[str | None, one_of("paper", "bed")] = None
    wall_factor: Annotated[float, FACTOR] = 1.0
    fluidized_wall_factor: Annotated[float, FACTOR] = 1.0
    packed_wall_factor: Annotated[float, FACTOR] = 1.0
    empty_wall_factor: Annotated[float, FACTOR] = 1.0
    outer_film_factor: Annotated[float, FACTOR] = 1.0
    settling_factor: Annotated[float, FACTOR] = 1.0
    dispersion_factor: Annotated[float, Quantity("", "2", high=1e6, closed=True)] = 1.0

    __pydantic_extra__: dict[str, Annotated[Any, PlainValidator(_read_parameter)]]

    @model_validator(mode="before")
    @classmethod
    def _name_parameters(cls, data: object) -> object:
        """Pair each further value with its key, which its validator is not told otherwise."""
        if not isinstance(data, Mapping):
            return data
        named = dict(data)
        for key, value in data.items():
            if value is not None and key_name(key) not in cls.__pydantic_fields__:
                named[key] = (key_name(key), value)
        return named

    @property
    def parameters(self) -> dict[str, Any]:
        """The closures' parameters that the case gives."""
        return self.__pydantic_extra__

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name in PARAMETERS:
                return self.__pydantic_extra__.get(name)
            return super().__getattr__(name)


class Solver(Section):
    """[solver]"""

    cells: Annotated[int | None, Count("", "200", low=8, high=MOST_CELLS)] = None
    engine: Annotated[str, one_of("banded", "fipy")] = "banded"


class Transient(Section):
    """[transient]. Without an initial temperature the start is the steady state."""

    duration: Annotated[float, DURATION]
    initial_temperature: Annotated[Tabular, Start(Temperature(), "height")] = None
    output_interval: Annotated[float | None, DURATION] = None


class Datasheet(Section):
    """[datasheet]: what the exchanger is ordered for. It changes no number of a run."""

    tag: Annotated[str | None, Text()] = None
    revision: Annotated[str | None, Text()] = None
    outlet_temperature: Annotated[float | None, Temperature()] = None
    heat_duty: Annotated[float | None, DUTY] = None
    lowest_flow: Annotated[float | None, LOWEST_FLOW] = None
    highest_flow: Annotated[float | None, HIGHEST_FLOW] = None
    plain_velocity: Annotated[float | None, VELOCITY] = None
    max_length: Annotated[float | None, LENGTH] = None
    max_pressure_drop: Annotated[float | None, PRESSURE_DROP] = None
    max_shell_pressure_drop: Annotated[float | None, PRESSURE_DROP] = None


class Sections(Section):
    """The whole file, before the checks that span keys."""

    title: str = ""
    tube: Tube
    fluid: FluidSection
    particles: Particles | None = None
    bed: Bed = Bed()
    flow: Flow
    wall: Wall = Wall()
    models: Models = Models.model_validate({})
    solver: Solver = Solver()
    transient: Transient | None = None
    datasheet: Datasheet | None = None
    uncertainty: Annotated[Mapping[str, Sigma] | None, Sigmas()] = None
    columns: Annotated[Mapping[str, str] | None, ColumnEntries()] = None

    def model_post_init(self, context: object, /) -> None:
        """Tell a tube that is given by its outer diameter how thick its wall is."""
        if self.tube.outer_diameter:
            self.__dict__["tube"] = tube = self.tube.model_copy()
            tube._thickness = self.wall_thickness

    @property
    def heated_span(self) -> tuple[float, float]:
        """The heights between which heat enters. With no heated length, they reach the top."""
        if heater := self.wall.immersed:
            return heater.height - heater.diameter / 2, heater.height + heater.diameter / 2
        start, length = self.tube.heated_start, self.tube.heated_length
        return start, self.height if length is None else start + length

    @property
    def wall_thickness(self) -> float:
        """The thickness of the tube's wall, from whichever key gives it."""
        if isinstance(gauge := self.tube.gauge, str):
            return thickness_of(gauge)
        own = self.tube.wall.thickness if self.tube.wall else None
        return own or (self.wall.jacket.wall_thickness if self.wall.jacket else 0.0)

    @property
    def height(self) -> float:
        """The tube's height: as given, or else the higher of the heated top and the restraint."""
        heated_top = self.tube.heated_start + (self.tube.heated_length or 0.0)
        return self.tube.height or max(heated_top, self.bed.restraint_height or 0.0)
