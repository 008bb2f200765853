"""The state at which a case's volume rate is counted."""

from bedmodel.basics import ATMOSPHERE, celsius
from bedmodel.case import codes
from bedmodel.case.keys import lookup
from bedmodel.case.materials import build_fluid
from bedmodel.case.sections import FluidSection, Jacket, Sections
from bedmodel.case.standard_volumes import Reference, StandardRate
from bedmodel.case.values import Table
from bedmodel.errors import InputError
from bedmodel.notices import Notice


def inlet_temperature(case: Sections) -> float:
    """The inlet temperature; of a transient, the one at its end."""
    inlet = case.flow.inlet_temperature
    if isinstance(inlet, Table):
        return inlet.at(case.transient.duration if case.transient else 0.0, before=True)
    return inlet


def reference_density(case: Sections, reference: Reference) -> float:
    """The density of the case's gas at a reference state. A liquid is refused."""
    return _gas_density(case.fluid, case.flow.pressure, inlet_temperature(case), reference, "flow")


def _gas_density(
    section: FluidSection, pressure: float, inlet: float, reference: Reference, owner: str
) -> float:
    fluid = build_fluid(section, pressure, inlet)
    if fluid.phase != "gas":
        raise InputError(
            f"{owner}.volume_rate: a normal or standard volume is a measure of gas, and "
            f'{fluid.name} is a liquid here; give the actual volume, like "3 L/min", or mass_rate'
        )
    if section.name and section.density is None:
        there = build_fluid(section, ATMOSPHERE, reference.temperature)
        if there.phase == "gas":
            return float(there.at(reference.temperature).density)
    # A density that the case gives, or a vapour that would condense, goes by the ideal gas law.
    return float(fluid.at(inlet).density) * ATMOSPHERE / pressure * inlet / reference.temperature


def volume_density(case: Sections, inlet_density: float) -> float:
    """The density that turns `flow.volume_rate` into a mass rate."""
    if isinstance(case.flow.volume_rate, StandardRate):
        return reference_density(case, case.flow.volume_rate.reference)
    return inlet_density


def jacket_mass_rate(jacket: Jacket, inlet: float) -> float:
    """The mass rate of a jacket's stream, in whichever form it is given. 0 if there is none."""
    if jacket.fluid is None or (volume := jacket.volume_rate) is None:
        return jacket.mass_rate or 0.0
    pressure = jacket.pressure or ATMOSPHERE
    if isinstance(volume, StandardRate):
        return volume * _gas_density(jacket.fluid, pressure, inlet, volume.reference, "wall.jacket")
    return volume * float(build_fluid(jacket.fluid, pressure, inlet).at(inlet).density)


def reference_notice(subject: str, reference: Reference) -> Notice:
    """Say at which state a flow is counted."""
    return codes.REFERENCE_STATE(
        f"{subject} is counted at {celsius(reference.temperature)} and 101.325 kPa; if your "
        "meter has another reference state, give the mass rate"
    )


def volume_notices(case: Sections) -> list[Notice]:
    """What a run says about that state."""
    return [
        reference_notice(key, rate.reference)
        for key in ("flow.volume_rate", "wall.jacket.volume_rate")
        if isinstance(rate := lookup(case, key), StandardRate)
    ]
