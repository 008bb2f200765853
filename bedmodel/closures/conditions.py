"""The quantities that closures may name as arguments or in their ranges."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from bedmodel.basics import GRAVITY, Array, Real
from bedmodel.closures import drag
from bedmodel.closures.registry import Closure
from bedmodel.closures.tube import forced_convection
from bedmodel.materials.fluid import Fluid, Properties
from bedmodel.materials.particles import Particle

#: How messages name a quantity that has a fitted range, and its unit.
LABELS = {
    "archimedes": ("Ar", ""),
    "diameter": ("particle diameter d", "m"),
    "diameter_ratio": ("d/D", ""),
    "expansion_ratio": ("expansion ratio R", ""),
    "flux_ratio": ("G/G_msf", ""),
    "inlet_density_ratio": ("ρ_p/ρ", ""),
    "inlet_heat_ratio": ("c_p,p/c_p", ""),
    "minimum_fluidization_reynolds": ("Re_mf", ""),
    "particle_density": ("particle density", "kg/m³"),
    "particle_reynolds": ("Re_p", ""),
    "prandtl": ("Pr", ""),
    "reynolds": ("Re", ""),
    "solids_reynolds": ("G d ρ_p/(μρ)", ""),
    "velocity": ("velocity", "m/s"),
    "viscosity": ("viscosity", "Pa s"),
    "voidage": ("voidage", ""),
}


@dataclass(frozen=True)
class Rig:
    """What is the same all along the tube.

    The two scales carry measured velocities from the inlet to other temperatures. `constants`
    holds the rest of what closures may name, such as `static_voidage` or `contact_fraction`.
    """

    fluid: Fluid
    particle: Particle | None
    tube_diameter: float
    mass_flux: float
    minimum_fluidization: Closure
    minimum_fluidization_scale: float = 1.0
    terminal_scale: float = 1.0
    constants: Mapping[str, Any] = field(default_factory=dict)


class Conditions:
    """The local state of a rig at some fluid temperatures.

    It is filled in the order in which the physics allows. The constructor gives what follows
    from temperature alone. The caller then sets `height`, finds and sets `voidage` and `lift`,
    and sets `entrance` before it asks for a wall coefficient.
    """

    height: Real
    voidage: Real
    lift: Real
    entrance: tuple[Real, Real]
    uniform_flux: bool
    static_voidage: float

    def __init__(self, rig: Rig, temperature: Real, wall_temperature: Real | None = None) -> None:
        self.__dict__.update(rig.constants)
        self.rig = rig
        self.tube_diameter = rig.tube_diameter
        self.newtonian = rig.fluid.newtonian
        self._wall_temperature = wall_temperature
        properties = rig.fluid.at(temperature)
        self.density, self.specific_heat, self.conductivity = properties[:3]
        self.enthalpy = properties.enthalpy
        self.velocity = rig.mass_flux / self.density
        if (particle := rig.particle) is None:
            self.viscosity = self._viscosity(properties)
        else:
            self._add_particle(particle, properties)
        self.prandtl = self.viscosity * self.specific_heat / self.conductivity
        self.reynolds = rig.mass_flux * rig.tube_diameter / self.viscosity

    def _add_particle(self, particle: Particle, properties: Properties) -> None:
        rig, size = self.rig, particle.diameter
        self.diameter = size
        self.sphericity = particle.sphericity
        self.particle_density = particle.density
        self.particle_specific_heat = particle.specific_heat
        self.particle_conductivity = particle.conductivity
        self.diameter_ratio = size / rig.tube_diameter
        self._properties = properties
        if self.newtonian:
            self.viscosity = properties.consistency
        else:
            self.settling_velocity, self.viscosity = self._settling(particle, properties)
        self.particle_reynolds = rig.mass_flux * size / self.viscosity
        self.particle_scale = self.conductivity / size

    def _settling(self, particle: Particle, fluid: Properties) -> tuple[Array, Array]:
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

    def _viscosity(self, fluid: Properties) -> Array:
        """The viscosity: for a power-law liquid at the shear rate u_∞/d, or else 8u/D."""
        if self.newtonian:
            return fluid.consistency
        if self.rig.particle is not None:
            return self._settling(self.rig.particle, fluid)[1]
        shear = 8 * self.rig.mass_flux / (fluid.density * self.tube_diameter)
        return fluid.consistency * shear ** (fluid.flow_index - 1)

    @cached_property
    def settling_velocity(self) -> Array:
        """u_∞, in an unbounded fluid."""
        assert self.rig.particle is not None
        return self._settling(self.rig.particle, self._properties)[0]

    @cached_property
    def terminal_velocity(self) -> Array:
        """u_t, with the wall's effect."""
        wall = drag.wall_effect(self.diameter, self.tube_diameter)
        return self.settling_velocity * (wall * self.rig.terminal_scale)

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
        velocity: Array = self.rig.minimum_fluidization(self) * self.rig.minimum_fluidization_scale
        return velocity

    @cached_property
    def minimum_fluidization_reynolds(self) -> Array:
        """Re_mf."""
        return self.particle_reynolds * self.minimum_fluidization_velocity / self.velocity

    @cached_property
    def solids_reynolds(self) -> Array:
        """G d ρ_p/(μρ)."""
        return self.particle_reynolds * self.particle_density / self.density

    @cached_property
    def wall_prandtl(self) -> Array:
        """Pr at the wall's temperature, or at the fluid's where that is not known."""
        if self._wall_temperature is None:
            return self.prandtl
        wall = self.rig.fluid.at(self._wall_temperature)
        return self._viscosity(wall) * wall.specific_heat / wall.conductivity

    def _convection_at(self, reynolds: Real) -> Real:
        return forced_convection(
            reynolds,
            self.prandtl,
            self.wall_prandtl,
            self.conductivity,
            self.tube_diameter,
            self.entrance,
            self.uniform_flux,
        )

    @cached_property
    def convection(self) -> Real:
        """α_c."""
        return self._convection_at(self.reynolds)

    @cached_property
    def terminal_convection(self) -> Real:
        """α_c at the terminal velocity."""
        return self._convection_at(self.reynolds * self.terminal_velocity / self.velocity)
