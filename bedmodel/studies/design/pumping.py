"""What the pump or the fan has to deliver."""

from typing import NamedTuple

from bedmodel.basics import GRAVITY
from bedmodel.case.materials import build_fluid
from bedmodel.case.schema import Case
from bedmodel.case.volume_flow import inlet_temperature
from bedmodel.solver.results.result import Result
from bedmodel.solver.setup.schedule import flow_area_of
from bedmodel.studies.design.window import BedType

#: The customary pressure drop of a distributor, as a share of the fluidized bed's.
DISTRIBUTOR_SHARE = 0.3


class Pumping(NamedTuple):
    """Pressures in Pa, the head in metres of the entering fluid, and the hydraulic power in W."""

    distributor: float
    pressure: float
    head: float
    power: float


def needs_fan(case: Case) -> bool:
    """Whether the tubes carry a gas, for which one orders a pressure and not a head."""
    return build_fluid(case.fluid, case.flow.pressure, inlet_temperature(case)).phase == "gas"


def distributor_drop(bed_type: BedType, bed_drop: float) -> float:
    """Only a fluidized bed needs a distributor."""
    return DISTRIBUTOR_SHARE * bed_drop if bed_type.is_fluidized else 0.0


def pumping_of(result: Result, distributor: float) -> Pumping:
    """From below the distributor to the tubes' outlet: friction, distributor and static head."""
    volume_rate = result.velocity * flow_area_of(result.case)
    density = result.mass_rate / volume_rate
    pressure = result.pressure_drop + distributor + result.static_head
    return Pumping(distributor, pressure, pressure / (density * GRAVITY), pressure * volume_rate)
