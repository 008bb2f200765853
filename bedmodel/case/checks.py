"""Checks that span several keys: of the tube, the time, the particles, the wall and the fluids."""

import math
from collections.abc import Iterator

import numpy as np

from bedmodel.basics import ATMOSPHERE, celsius
from bedmodel.case.bed_checks import bed_faults
from bedmodel.case.faults import ROUNDING, Fault, exactly_one, unread
from bedmodel.case.keys import THICKNESSES, lookup, tables_in_time
from bedmodel.case.materials import (
    MissingPropertiesError,
    build_fluid,
    build_particle,
    particle_value,
)
from bedmodel.case.sections import MOST_OUTPUT_TIMES, FluidSection, Jacket, Particles, Sections
from bedmodel.case.values import Table, values_of
from bedmodel.closures.fluidization import NARROWEST_TUBE
from bedmodel.display import show_plain
from bedmodel.errors import InputError
from bedmodel.materials.builtin import FLUIDS
from bedmodel.materials.coolprop.refrigerant import refrigerant_named
from bedmodel.materials.fluid import Fluid
from bedmodel.materials.particles import MATERIALS, Particle
from bedmodel.materials.steam import STEAM_TEMPERATURES

_STREAM = ("fluid", "mass_rate", "inlet_temperature", "direction")
_NO_BAFFLES = Fault("wall.jacket.shell.baffle_spacing", "only a stream crosses baffles; remove it")


def cross_faults(case: Sections) -> list[Fault]:
    """Everything that is wrong between the keys of a case."""
    faults = [
        *exactly_one(case, "flow", "velocity", "mass_rate", "volume_rate"),
        *_tube_size(case),
        *_wall_faults(case),
        *_geometry(case),
        *_time(case),
    ]
    fluid = _check_fluid(case.fluid, case.flow.pressure, case.flow.inlet_temperature, "", faults)
    if (jacket := case.wall.jacket) and jacket.fluid and jacket.inlet_temperature:
        pressure = jacket.pressure or ATMOSPHERE
        _check_fluid(jacket.fluid, pressure, jacket.inlet_temperature, "wall.jacket.", faults)
    particle = None
    if case.particles is not None:
        faults += (incomplete := list(_particle_keys(case.particles)))
        if not incomplete and not unread(case.particles, "material", "sieve", "sieve_mean"):
            particle = build_particle(case.particles)
            faults += _fit(case, particle, fluid)
    return faults + list(bed_faults(case, particle, fluid))


def _tube_size(case: Sections) -> Iterator[Fault]:
    tube, thickness = case.tube, case.wall_thickness
    if tube.gauge and (key := next((key for key in THICKNESSES if lookup(case, key)), None)):
        yield Fault("tube.gauge", f"it and {key} both give the wall's thickness; keep one")
    if tube.outer_diameter is None:
        if tube.given_bore is None:
            cure = 'add it, like diameter = "24 mm", or outer_diameter and gauge'
            yield Fault("tube.diameter", f"missing; {cure}")
    elif tube.given_bore is not None:
        yield Fault("tube.outer_diameter", "it and diameter, the bore, are both given; keep one")
    elif not (thickness or tube.gauge):
        cure = 'add it, like gauge = "16 BWG", or tube.wall.thickness'
        yield Fault("tube.gauge", f"missing, and outer_diameter needs it; {cure}")
    elif tube.diameter <= 0:
        yield Fault(
            "tube.outer_diameter",
            f"{tube.outer_diameter:g} m leaves no bore within a wall of {thickness:g} m; check "
            "both, and their units",
        )


def _geometry(case: Sections) -> Iterator[Fault]:
    tube, heater, (bottom, top) = case.tube, case.wall.immersed, case.heated_span
    sized = tube.heated_length is not None or (case.wall.flux == 0 and tube.height is not None)
    if heater is None and not sized:
        yield Fault("tube.heated_length", 'missing; add it, like heated_length = "160 mm"')
    elif heater and tube.height is None and tube.heated_length is None:
        yield Fault("tube.height", 'missing; add the column\'s height, like height = "1 m"')
    elif top > case.height * ROUNDING:
        key = "wall.immersed.height" if heater else "tube.height"
        yield Fault(
            key,
            f"the heating ends at {show_plain(top, 'm', 6)}, above the tube's top; raise "
            f"tube.height",
        )
    elif top - bottom < 1e-6 * case.height:
        yield Fault("tube.height", "the heated span is under a millionth of it; check the units")
    if heater and bottom < 0:
        yield Fault("wall.immersed.height", "the heater cuts the distributor; raise its axis")
    if heater and heater.diameter >= tube.diameter:
        yield Fault("wall.immersed.diameter", "the heater is as wide as the column; check its unit")
    if heater and case.wall.jacket:
        yield Fault(
            "wall.jacket", "an immersed heater has no jacket; give heat_flux or temperature"
        )
    if (case.bed.restraint_height or 0) > case.height * ROUNDING:
        yield Fault("bed.restraint_height", "it is above the tube's top; raise tube.height")


def _time(case: Sections) -> Iterator[Fault]:
    if (transient := case.transient) is None:
        for key in tables_in_time(case):
            yield Fault(key, "a table against time needs a [transient] section; add one")
    elif transient.duration / (transient.output_interval or math.inf) > MOST_OUTPUT_TIMES:
        yield Fault(
            "transient.output_interval",
            f"it asks for more than the limit of {MOST_OUTPUT_TIMES} output times; lengthen it",
        )
    if transient and isinstance(start := transient.initial_temperature, Table):
        lowest, highest = start.rows[0][0], start.rows[-1][0]
        if lowest >= case.height or highest > 2 * case.height:
            yield Fault(
                "transient.initial_temperature",
                f"its heights run from {lowest:g} to {show_plain(highest, 'm', 6)} in a tube of "
                f"{show_plain(case.height, 'm', 6)}; "
                'a bare number is in metres, so write them like "50 cm"',
            )
    rate = case.flow.mass_rate
    at_rest = isinstance(rate, Table) and rate.at(0.0, before=True) == 0
    if transient and at_rest and transient.initial_temperature is None:
        yield Fault(
            "transient.initial_temperature",
            "missing; add it, since a flow that starts at rest has no steady state",
        )


def _particle_keys(section: Particles) -> Iterator[Fault]:
    if unread(section, "material"):
        return
    for name in ("density", "specific_heat"):
        if particle_value(section, name) is None:
            yield Fault(f"particles.{name}", 'missing; add it, or a material such as "glass"')
    if section.sieve and section.diameter:
        yield Fault("particles.sieve", "diameter and sieve are both given; keep one")
    elif not section.sieve and particle_value(section, "diameter") is None:
        yield Fault("particles.diameter", 'missing; add it, like diameter = "3 mm", or a sieve')
    if section.sieve_mean and not section.sieve:
        yield Fault("particles.sieve_mean", "there is no sieve analysis; add one or remove this")
    material = MATERIALS.get(section.material or "")
    if section.length and not unread(section, "shape"):
        if particle_value(section, "shape") != "cylinder" or section.diameter is None:
            yield Fault(
                "particles.length", 'it goes with shape = "cylinder" and a diameter; add them'
            )
    elif section.shape == "cylinder" and not (
        section.length or section.sphericity or (material and material.shape == "cylinder")
    ):
        yield Fault(
            "particles.shape",
            "add the cylinder's length, or its sphericity if diameter is the volume-equivalent one",
        )


def _fit(case: Sections, particle: Particle, fluid: Fluid | None) -> Iterator[Fault]:
    if particle.diameter * NARROWEST_TUBE > case.tube.diameter > 0:
        yield Fault(
            "particles.diameter",
            f"{show_plain(particle.diameter, 'm', 6)} is too big for a tube of "
            f"{show_plain(case.tube.diameter, 'm', 6)}, which "
            f"must be {NARROWEST_TUBE} particles wide; a bare number is in metres, so write it "
            'like "3 mm"',
        )
    inlet = min(values_of(case.flow.inlet_temperature))
    # Screens hold particles that would float, but a power-law viscosity rests on their settling.
    if fluid is not None and not (case.bed.fixed and fluid.newtonian):
        density = float(fluid.at(293.15 if math.isnan(inlet) else inlet).density)
        if particle.density <= density:
            yield Fault(
                "particles.density",
                f"{show_plain(particle.density, 'kg/m3', 6)} is not above the fluid's "
                f"{show_plain(density, 'kg/m3', 4)}, so the "
                "particles would float; use denser particles, or check the unit",
            )


def _wall_faults(case: Sections) -> Iterator[Fault]:
    """Everything that is wrong with a case's wall."""
    wall = case.wall
    # A case without [wall] is insulated, but an empty [wall] has lost its key.
    only_the_room = wall.ambient and wall.heat_flux is None and wall.flux == 0 and not wall.immersed
    if "wall" in case.model_fields_set and not only_the_room:
        yield from exactly_one(case, "wall", "heat_flux", "temperature", "jacket")
    if wall.jacket and wall.jacket.refrigerant is not None:
        yield from _refrigerant(wall.jacket)
    elif wall.jacket:
        yield from _jacket(wall.jacket)
        yield from _film(wall.jacket)
    yield from _metal(case)
    stores = case.transient and case.tube.wall and case.tube.wall.density
    if wall.immersed and (wall.ambient or stores):
        yield Fault(
            "wall.ambient" if wall.ambient else "tube.wall",
            "with an immersed heater, the heater is the model's only surface; remove one of them",
        )


def _stream_keys(jacket: Jacket) -> list[str]:
    names = (*_STREAM, "volume_rate", "pressure")
    return [name for name in names if getattr(jacket, name) is not None]


def _refrigerant(jacket: Jacket) -> Iterator[Fault]:
    for name in [*_stream_keys(jacket), *["steam_pressure"] * bool(jacket.steam_pressure)]:
        yield Fault(f"wall.jacket.{name}", "a refrigerant needs only its temperature; remove it")
    if jacket.shell and jacket.shell.baffle_spacing:
        yield _NO_BAFFLES
    if jacket.temperature is None:
        cure = 'add that at which the refrigerant boils, like temperature = "-15 °C"'
        yield Fault("wall.jacket.temperature", f"missing; {cure}")
    if not isinstance(jacket.refrigerant, str):
        return
    try:
        refrigerant = refrigerant_named(jacket.refrigerant)
    except InputError as error:
        yield Fault("wall.jacket.refrigerant", str(error))
        return
    temperatures = values_of(jacket.temperature) if jacket.temperature else []
    if text := next(filter(None, map(refrigerant.why_not_at, temperatures)), None):
        yield Fault("wall.jacket.temperature", text)


def _jacket(jacket: Jacket) -> Iterator[Fault]:
    steam = [name for name in ("temperature", "steam_pressure") if getattr(jacket, name)]
    given = _stream_keys(jacket)
    if len(steam) > 1:
        yield Fault("wall.jacket.steam_pressure", "it and temperature are both given; keep one")
    if steam and jacket.shell and jacket.shell.baffle_spacing:
        yield _NO_BAFFLES
    if steam and given:
        yield Fault(
            f"wall.jacket.{given[0]}", f"a jacket has a {steam[0]} (steam) or a stream; keep one"
        )
    elif not steam and not given:
        stream = ", ".join(_STREAM)
        yield Fault("wall.jacket", f"give temperature or steam_pressure, or a stream: {stream}")
    elif not steam:
        if jacket.mass_rate and jacket.volume_rate:
            yield Fault("wall.jacket.volume_rate", "it and mass_rate are both given; keep one")
        for name in _STREAM:
            if name not in given and not (name == "mass_rate" and jacket.volume_rate):
                yield Fault(f"wall.jacket.{name}", "missing; add it to describe the stream")


def _film(jacket: Jacket) -> Iterator[Fault]:
    """Without a coefficient, the outer film must follow from steam or from a shell."""
    if jacket.coefficient is not None or jacket.steam_pressure or (jacket.shell and jacket.fluid):
        return
    missing = 'missing; add it, like coefficient = "5000 W/(m2 K)"'
    if (given := jacket.temperature) is None:
        yield Fault("wall.jacket.coefficient", f"{missing}, or add [wall.jacket.shell]")
        return
    low, high = STEAM_TEMPERATURES
    if min(values_of(given)) < low or max(values_of(given)) > high:
        known = f"steam's own film is known from {celsius(low)} to {celsius(high)}"
        yield Fault("wall.jacket.coefficient", f"{missing}; {known}")


def _metal(case: Sections) -> Iterator[Fault]:
    metal, jacket, thickness = case.tube.wall, case.wall.jacket, case.wall_thickness
    second = jacket.wall_thickness if jacket else 0.0
    if second and not case.tube.gauge and abs(thickness - second) > 1e-6 * thickness:
        yield Fault(
            "tube.wall.thickness",
            f"{show_plain(thickness, 'm', 6)} differs from wall.jacket.wall_thickness, "
            f"{show_plain(second, 'm', 6)}, and they are "
            "one thickness; keep one",
        )
    if jacket and thickness > 0 and jacket.wall_conductivity is None:
        yield Fault(
            "wall.jacket.wall_conductivity", "missing; add it to go with the wall's thickness"
        )
    by_buyer = case.tube.outer_diameter or case.tube.gauge
    if jacket and thickness == 0 and jacket.wall_conductivity is not None and not by_buyer:
        yield Fault("wall.jacket.wall_thickness", "missing; add it to go with wall_conductivity")
    # A thickness serves the heat capacity alone, unless there is a jacket or it sets the bore.
    if metal and (metal.density or metal.specific_heat or not (jacket or by_buyer)):
        values = {
            "density": metal.density,
            "specific_heat": metal.specific_heat,
            "thickness": thickness,
        }
        for name in (name for name, value in values.items() if not value):
            yield Fault(f"tube.wall.{name}", "missing; add it to give the wall its heat capacity")


def _fluid_keys(section: FluidSection) -> Iterator[Fault]:
    if section.name is None:
        for name in ("density", "specific_heat", "conductivity"):
            if getattr(section, name) is None:
                yield Fault(name, 'missing; add it, or name a fluid, like name = "water"')
        if section.viscosity is None and section.consistency is None:
            yield Fault("viscosity", "missing; add it, or consistency and flow_index")
    if section.viscosity is not None and (section.consistency or section.flow_index):
        yield Fault("viscosity", "give it, or consistency and flow_index, but not both")
    elif (section.consistency is None) != (section.flow_index is None):
        name = "consistency" if section.consistency is None else "flow_index"
        yield Fault(name, "missing; a power-law liquid needs both consistency and flow_index")
    entry, share = FLUIDS.get(section.name or ""), section.concentration
    if entry and entry.fractions:
        low, high = entry.fractions
        if share is None:
            share = entry.usual_fraction
        if share is None or share * ROUNDING < low or share > high * ROUNDING:
            found = "missing" if share is None else f"{100 * share:g} % is outside the data"
            cure = f'give "{100 * low:g} %" to "{100 * high:g} %" for {section.name}'
            yield Fault("concentration", f"{found}; {cure}")
    elif share is not None and not unread(section, "name"):
        cure = "remove it"
        if section.name is not None and entry is None:
            cure += ", and write it into the name, as in coolprop:INCOMP::MEG-30%"
        yield Fault("concentration", f"only seawater, sucrose and cmc have one; {cure}")


def _inlet_faults(fluid: Fluid, pressure: float, inlets: list[float], flow: str) -> Iterator[str]:
    """What is wrong with the inlet temperatures. `flow` is the section that holds the pressure."""
    coldest, hottest = min(inlets), max(inlets)
    if fluid.freezing_point and coldest < fluid.freezing_point:
        yield f"{fluid.name} freezes at {celsius(fluid.freezing_point)}; raise the temperature"
        return
    if fluid.boiling_point and not math.isnan(pressure):
        saturation = float(fluid.boiling_point(np.array(pressure)))
        if fluid.phase == "liquid" and hottest >= saturation:
            cure = f"lower the temperature or raise {flow}pressure"
            yield f"{fluid.name} boils at {celsius(saturation)}; {cure}"
            return
        if fluid.phase == "gas" and coldest < saturation:
            cure = f"raise the temperature or lower {flow}pressure"
            yield f"the dew point of {fluid.name} is {celsius(saturation)}; {cure}"
            return
    low, high = fluid.doubts.barriers
    if coldest < low or hottest > high:
        yield (
            f"{fluid.name} is known as one phase only from {celsius(low)} to {celsius(high)} at "
            f"this pressure; change the temperature or {flow}pressure"
        )


def _check_fluid(
    section: FluidSection, pressure: float, inlet: float | Table, owner: str, faults: list[Fault]
) -> Fluid | None:
    """Check a fluid and its inlet state. Return it if it can be built."""
    found = [Fault(f"{owner}fluid.{key}", text) for key, text in _fluid_keys(section)]
    flow = owner or "flow."
    entry = FLUIDS.get(section.name or "")
    if entry and pressure > entry.highest_pressure:
        cure = f"the data for {section.name} end at {entry.highest_pressure / 1e5:g} bar"
        found.append(Fault(f"{flow}pressure", f"{cure}; use a coolprop: fluid"))
    faults += found
    if found or unread(section, *FluidSection.model_fields):
        return None
    inlets = values_of(inlet)
    known = not math.isnan(pressure + inlets[0])
    if not known and entry is None and section.name is not None:
        return None
    try:
        fluid = build_fluid(section, ATMOSPHERE if math.isnan(pressure) else pressure, inlets[-1])
    except MissingPropertiesError as error:
        text = f"missing; CoolProp has none for {error.name} in this state, so add it"
        faults += [Fault(f"{owner}fluid.{key}", text) for key in error.keys]
        return None
    except InputError as error:
        faults.append(Fault(f"{owner}fluid.name", str(error)))
        return None
    key = f"{flow}inlet_temperature"
    faults += [Fault(key, text) for text in _inlet_faults(fluid, pressure, inlets, flow)]
    return fluid
