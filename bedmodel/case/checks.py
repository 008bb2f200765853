"""Checks that span several keys."""

import math
from collections.abc import Iterator

from bedmodel.basics import ATMOSPHERE
from bedmodel.case.bed_checks import bed_faults
from bedmodel.case.faults import ROUNDING, Fault, exactly_one, unread
from bedmodel.case.fluid_checks import check_fluid
from bedmodel.case.keys import tables_in_time
from bedmodel.case.materials import build_particle, particle_value
from bedmodel.case.sections import MOST_OUTPUT_TIMES, Particles, Sections
from bedmodel.case.values import Table
from bedmodel.case.wall_checks import wall_faults
from bedmodel.closures.fluidization import NARROWEST_TUBE
from bedmodel.materials.fluid import Fluid
from bedmodel.materials.particles import MATERIALS, Particle


def cross_faults(case: Sections) -> list[Fault]:
    """Everything that is wrong between the keys of a case."""
    faults = [
        *exactly_one(case, "flow", "velocity", "mass_rate", "volume_rate"),
        *wall_faults(case),
        *_geometry(case),
        *_time(case),
    ]
    fluid = check_fluid(case.fluid, case.flow.pressure, case.flow.inlet_temperature, "", faults)
    if (jacket := case.wall.jacket) and jacket.fluid and jacket.inlet_temperature:
        pressure = jacket.pressure or ATMOSPHERE
        check_fluid(jacket.fluid, pressure, jacket.inlet_temperature, "wall.jacket.", faults)
    particle = None
    if case.particles is not None:
        faults += (incomplete := list(_particle_keys(case.particles)))
        if not incomplete and not unread(case.particles, "material", "sieve", "sieve_mean"):
            particle = build_particle(case.particles)
            faults += _fit(case, particle, fluid)
    return faults + list(bed_faults(case, particle, fluid))


def _geometry(case: Sections) -> Iterator[Fault]:
    tube, heater, (bottom, top) = case.tube, case.wall.immersed, case.heated_span
    sized = tube.heated_length is not None or (case.wall.flux == 0 and tube.height is not None)
    if heater is None and not sized:
        yield Fault("tube.heated_length", 'missing; add it, like heated_length = "160 mm"')
    elif heater and tube.height is None and tube.heated_length is None:
        yield Fault("tube.height", 'missing; add the column\'s height, like height = "1 m"')
    elif top > case.height * ROUNDING:
        key = "wall.immersed.height" if heater else "tube.height"
        yield Fault(key, f"the heating ends at {top:g} m, above the tube's top; raise tube.height")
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
                f"its heights run from {lowest:g} to {highest:g} m in a tube of {case.height:g} m; "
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
    if particle.diameter * NARROWEST_TUBE > case.tube.diameter:
        yield Fault(
            "particles.diameter",
            f"{particle.diameter:g} m is too big for a tube of {case.tube.diameter:g} m, which "
            f"must be {NARROWEST_TUBE} particles wide; a bare number is in metres, so write it "
            'like "3 mm"',
        )
    inlet = case.flow.inlet_temperature
    inlet = min(row[1] for row in inlet.rows) if isinstance(inlet, Table) else inlet
    # Screens hold particles that would float, but a power-law viscosity rests on their settling.
    if fluid is not None and not (case.bed.fixed and fluid.newtonian):
        density = float(fluid.at(293.15 if math.isnan(inlet) else inlet).density)
        if particle.density <= density:
            yield Fault(
                "particles.density",
                f"{particle.density:g} kg/m³ is not above the fluid's {density:.4g} kg/m³, so the "
                "particles would float; use denser particles, or check the unit",
            )
