"""The quantities that closures may name as arguments or in their ranges, in SI.

They come in the order in which the physics finds them, and each object is complete once it exists.
`System` is the same all along the tube, `Conditions` follows from temperatures, `Upflow` is what
sets the voidage, and `BedState` has that voidage.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bedmodel.basics import GRAVITY, Array, Real
from bedmodel.closures import drag
from bedmodel.closures.conduction import ASSUMED_CONDUCTIVITY, krupiczka, radiation
from bedmodel.closures.convection import DILUTE_VOIDAGE, Entrance, forced_convection
from bedmodel.display import in_column
from bedmodel.materials.fluid import Fluid, Properties
from bedmodel.materials.particles import Particle

#: How messages name a quantity that has a fitted range, and its unit.
LABELS = {
    "archimedes": ("Ar", ""),
    "diameter": ("particle diameter d", "m"),
    "diameter_ratio": ("d/D", ""),
    "expansion_ratio": ("expansion ratio R", ""),
    "flux_ratio": ("G/G_msf", ""),
    "highest_temperature": ("temperature (radiation is left out)", "K"),
    "inlet_density_ratio": ("ρ_p/ρ", ""),
    "inlet_heat_ratio": ("c_p,p/c_p", ""),
    "minimum_fluidization_reynolds": ("Re_mf", ""),
    "particle_density": ("particle density", "kg/m3"),
    "particle_reynolds": ("Re_p", ""),
    "prandtl": ("Pr", ""),
    "reynolds": ("Re", ""),
    "solids_reynolds": ("G d ρ_p/(μρ)", ""),
    "terminal_reynolds": ("Re_∞", ""),
    "velocity": ("velocity", "m/s"),
    "viscosity": ("viscosity", "Pa s"),
    "voidage": ("voidage", ""),
}


def worded_range(low: float, high: float, unit: str = "") -> str:
    """A fitted range, which may have no upper end, in the bare numbers of a column."""
    start, end = (in_column(value, unit, 6) for value in (low, high))
    return f"{start} to {end}" if math.isfinite(high) else f"from {start}"


#: The quantities that are singular where the heating starts, and that rest on the wall's Pr.
CONVECTIVE = {"convection", "wall_convection", "tube_convection", "terminal_convection", "entrance"}


@dataclass(frozen=True)
class ColumnGroups:
    """Groups that describe a whole column, with the fluid as it enters. NaN where there is none."""

    flux_ratio: float = math.nan
    inlet_density_ratio: float = math.nan
    inlet_heat_ratio: float = math.nan
    inlet_conductivity: float = math.nan
    expansion_ratio: float = math.nan


@dataclass(frozen=True, kw_only=True)
class System:
    """The fluid, the particles, the tube and the flow: what is the same all along the tube.

    The two scales carry measured velocities from the inlet to other temperatures. `wall_law` is
    the expansion law behind `wall_voidage`, if that is not the bed's own.
    """

    fluid: Fluid
    particle: Particle | None
    tube_diameter: float
    mass_flux: float
    static_voidage: float
    uniform_flux: bool
    heater_diameter: float | None
    minimum_fluidization: "Callable[[Conditions], Array]"
    empty_wall: "Callable[[BedState], Real] | None"
    wall_law: "Callable[[Upflow], Real] | None"
    minimum_fluidization_scale: float = 1.0
    terminal_scale: float = 1.0
    column: ColumnGroups = ColumnGroups()


class Conditions:
    """The local state of a system at some temperatures of the fluid and of the wall."""

    system: System
    tube_diameter: float
    static_voidage: float
    newtonian: bool
    temperature: Real
    flow_index: Real
    density: Array
    specific_heat: Array
    conductivity: Array
    enthalpy: Array
    viscosity: Array
    velocity: Array
    prandtl: Array
    reynolds: Array

    def __init__(
        self, system: System, temperature: Real, wall_temperature: Real | None = None
    ) -> None:
        self.system = system
        self.tube_diameter = system.tube_diameter
        self.static_voidage = system.static_voidage
        self.newtonian = system.fluid.newtonian
        self.temperature, self._wall_temperature = temperature, wall_temperature
        self._properties = properties = system.fluid.at(temperature)
        self.density = properties.density
        self.specific_heat = properties.specific_heat
        self.conductivity = properties.conductivity
        self.enthalpy = properties.enthalpy
        self.flow_index = 1.0 if self.newtonian else properties.flow_index
        if self.newtonian or system.particle is None:
            self.viscosity = self._viscosity(properties)
        else:
            self.viscosity = self._settled.viscosity
        self.velocity = system.mass_flux / self.density
        self.prandtl = self.viscosity * self.specific_heat / self.conductivity
        self.reynolds = system.mass_flux * system.tube_diameter / self.viscosity

    def _settling(self, fluid: Properties) -> drag.Settling:
        particle = self.particle
        if fluid.density.max() >= particle.density:
            raise FloatingPointError("the fluid becomes denser than the particles")
        return drag.settling(
            particle.diameter,
            particle.density,
            particle.sphericity,
            fluid.density,
            fluid.consistency,
            None if self.newtonian else fluid.flow_index,
        )

    @cached_property
    def _settled(self) -> drag.Settling:
        return self._settling(self._properties)

    def _viscosity(self, fluid: Properties) -> Array:
        """The viscosity: for a power-law liquid at the shear rate u_∞/d, or else 8u/D."""
        if self.newtonian:
            return fluid.consistency
        if self.system.particle is not None:
            return self._settling(fluid).viscosity
        shear = 8 * self.system.mass_flux / (fluid.density * self.tube_diameter)
        return fluid.consistency * shear ** (fluid.flow_index - 1)

    @cached_property
    def _at_wall(self) -> Properties:
        """The properties at the wall's temperature, or at the fluid's where that is not known."""
        wall = self._wall_temperature
        return self._properties if wall is None else self.system.fluid.at(wall)

    @cached_property
    def wall_prandtl(self) -> Array:
        """Pr at the wall."""
        wall = self._at_wall
        return self._viscosity(wall) * wall.specific_heat / wall.conductivity

    @property
    def grashof(self) -> Array:
        """Gr = g D³ ρ |ρ − ρ_w|/μ²."""
        lift = GRAVITY * self.tube_diameter**3 * np.abs(self.density - self._at_wall.density)
        return lift * self.density / self.viscosity**2

    @property
    def highest_temperature(self) -> Real:
        """The higher of the fluid's and the wall's."""
        wall = self._wall_temperature
        return self.temperature if wall is None else np.maximum(self.temperature, wall)

    @property
    def particle(self) -> Particle:
        """The particle. This and all that follows is only for a system that has one."""
        assert self.system.particle is not None
        return self.system.particle

    @property
    def diameter(self) -> float:
        """d."""
        return self.particle.diameter

    @property
    def sphericity(self) -> float:
        """ψ."""
        return self.particle.sphericity

    @property
    def particle_density(self) -> float:
        """ρ_p."""
        return self.particle.density

    @property
    def particle_specific_heat(self) -> float:
        """c_p,p."""
        return self.particle.specific_heat

    @property
    def particle_conductivity(self) -> float | None:
        """λ_p, if it is known."""
        return self.particle.conductivity

    @cached_property
    def stagnant_conductivity(self) -> Real:
        """k_0 of the packing, which in a gas includes radiation."""
        solid = self.particle_conductivity or ASSUMED_CONDUCTIVITY
        conduction = krupiczka(self.conductivity, solid, self.static_voidage)
        if self.system.fluid.phase == "liquid":
            return conduction
        return conduction + radiation(self.temperature, self.diameter, self.particle.emissivity)

    @property
    def diameter_ratio(self) -> float:
        """d/D."""
        return self.diameter / self.tube_diameter

    @cached_property
    def particle_reynolds(self) -> Array:
        """Re_p."""
        return self.system.mass_flux * self.diameter / self.viscosity

    @cached_property
    def particle_scale(self) -> Array:
        """λ/d, which turns Nu_p into a coefficient."""
        return self.conductivity / self.diameter

    @property
    def settling_velocity(self) -> Array:
        """u_∞, in an unbounded fluid."""
        return self._settled.velocity

    @cached_property
    def terminal_velocity(self) -> Array:
        """u_t, with the wall's effect."""
        wall = drag.wall_effect(self.diameter, self.tube_diameter)
        return self.settling_velocity * (wall * self.system.terminal_scale)

    @cached_property
    def terminal_reynolds(self) -> Array:
        """Re_∞."""
        return self.particle_reynolds * self.settling_velocity / self.velocity

    @cached_property
    def archimedes(self) -> Array:
        """Ar."""
        weight = GRAVITY * self.diameter**3 * self.density * (self.particle_density - self.density)
        return weight / (self.viscosity * self.viscosity)

    @cached_property
    def minimum_fluidization_velocity(self) -> Array:
        """u_mf."""
        return self.system.minimum_fluidization(self) * self.system.minimum_fluidization_scale

    @cached_property
    def minimum_fluidization_reynolds(self) -> Array:
        """Re_mf."""
        return self.particle_reynolds * self.minimum_fluidization_velocity / self.velocity

    @cached_property
    def solids_reynolds(self) -> Array:
        """G d ρ_p/(μρ)."""
        return self.particle_reynolds * self.particle_density / self.density


@dataclass(frozen=True, eq=False)
class Upflow:
    """The flow at some heights. `velocity` is the superficial one, relative to the solids."""

    conditions: Conditions
    height: Array
    velocity: Array

    @cached_property
    def particle_reynolds(self) -> Array:
        """Re_p, on that velocity."""
        c = self.conditions
        return c.particle_reynolds * (self.velocity / c.velocity)


@dataclass(frozen=True, eq=False)
class BedState(Upflow):
    """The cells of a tube whose zones are known.

    `fluidization_number` is u/u_mf where fluidized, and else 1. `packed_root` is the mean of
    √X, with X the distance from where the heated packing starts.
    """

    voidage: Array
    fluidization_number: Real
    entrance: Entrance
    packed_root: Real

    def _convection_at(self, reynolds: Real) -> Real:
        c = self.conditions
        return forced_convection(
            reynolds,
            c.prandtl,
            c.wall_prandtl,
            c.conductivity,
            c.tube_diameter,
            self.entrance,
            c.system.uniform_flux,
        )

    @cached_property
    def tube_convection(self) -> Real:
        """α_c."""
        return self._convection_at(self.conditions.reynolds)

    def _convection_in_bed(self, voidage: Array) -> Real:
        """α_c, which passes evenly to the empty tube's coefficient as the particles thin out."""
        empty = self.conditions.system.empty_wall
        if empty is None or voidage.max() <= DILUTE_VOIDAGE:
            return self.tube_convection
        share = np.maximum(voidage - DILUTE_VOIDAGE, 0.0) / (1 - DILUTE_VOIDAGE)
        return self.tube_convection + share * (empty(self) - self.tube_convection)

    @cached_property
    def convection(self) -> Real:
        """α_c at the bed's voidage."""
        return self._convection_in_bed(self.voidage)

    @cached_property
    def wall_voidage(self) -> Array:
        """The voidage that the wall model of Aghajani et al. takes."""
        law = self.conditions.system.wall_law
        return self.voidage if law is None else np.minimum(law(self), 1.0)

    @cached_property
    def wall_convection(self) -> Real:
        """α_c at that voidage."""
        return self._convection_in_bed(self.wall_voidage)

    @cached_property
    def terminal_convection(self) -> Real:
        """α_c at the terminal velocity."""
        c = self.conditions
        return self._convection_at(c.reynolds * c.terminal_velocity / c.velocity)
