"""Checks of a bed: its stock of solids, and what holds or moves them."""

import math
from collections.abc import Iterator

from bedmodel.case.faults import ROUNDING, Fault, exactly_one
from bedmodel.case.sections import Sections
from bedmodel.case.values import Table
from bedmodel.closures.fluidization import NARROWEST_TUBE, static_voidage
from bedmodel.display import show_plain
from bedmodel.materials.fluid import Fluid
from bedmodel.materials.particles import Particle

_STOCK = ("static_height", "mass", "total_mass")


def settled_bed(case: Sections, particle: Particle) -> tuple[float, float | None]:
    """The static voidage, and the static height if the case gives a stock of solids."""
    bed, bore = case.bed, case.tube.diameter
    voidage = bed.static_voidage or static_voidage(particle.diameter, bore, particle.shape)
    mass = bed.mass if bed.total_mass is None else bed.total_mass / case.tube.count
    if mass is None:
        return voidage, bed.static_height
    return voidage, mass / (particle.density * (1 - voidage) * math.pi / 4 * bore**2)


def per_tube_hint(case: Sections) -> str:
    """What to add to a message about too many solids."""
    if case.bed.mass is None or case.tube.count == 1:
        return ""
    return f" (bed.mass is per tube; bed.total_mass is that of all {case.tube.count:g} tubes)"


def bed_faults(case: Sections, particle: Particle | None, fluid: Fluid | None) -> Iterator[Fault]:
    """Everything that is wrong with a case's bed."""
    if case.particles is None and any(case.bed.__dict__.values()):
        yield Fault("bed", "there are no particles; add [particles] or remove [bed]")
    yield from _stock(case, particle)
    if case.bed.circulation:
        yield from _circulation(case, fluid)
    if case.bed.fixed and case.bed.restraint_height:
        yield Fault("bed.restraint_height", "a fixed bed has its own screens; remove one of them")
    if case.particles is None or case.bed.fixed:
        return
    cure = "add bed.fixed = true"
    if case.bed.circulation or case.bed.restraint_height:
        other = "[bed.circulation]" if case.bed.circulation else "bed.restraint_height"
        cure = f"put bed.fixed = true in place of {other}"
    if case.flow.direction == "down":
        yield Fault("flow.direction", f"a downward flow needs a fixed bed or an empty tube; {cure}")
    if isinstance(case.flow.mass_rate, Table):
        yield Fault(
            "flow.mass_rate",
            "a bed that can fluidize would rise and settle with the flow, and the model keeps its "
            f"zones as they are; give one rate, or {cure}",
        )


def _stock(case: Sections, particle: Particle | None) -> Iterator[Fault]:
    bed = case.bed
    if bed.has_stock:
        yield from exactly_one(case, "bed", *_STOCK)
    elif bed.restraint_height and not (bed.circulation or bed.fixed):
        yield Fault("bed.restraint_height", "a restraint needs a stock; add static_height or mass")
    height = bed.static_height
    if particle and particle.diameter * NARROWEST_TUBE <= case.tube.diameter:
        voidage, height = settled_bed(case, particle)
        if isinstance(case.models.expansion, float) and case.models.expansion <= voidage:
            yield Fault("models.expansion", f"it must be above the static voidage, {voidage:.3g}")
    if height and height > (bed.restraint_height or math.inf) * ROUNDING:
        yield Fault(
            "bed.restraint_height",
            f"it is below the static bed's {show_plain(height, 'm', 6)}; raise it or use fewer "
            f"solids" + per_tube_hint(case),
        )


def _circulation(case: Sections, fluid: Fluid | None) -> Iterator[Fault]:
    yield from exactly_one(case, "bed.circulation", "voidage", "solids_rate")
    bed, cure = case.bed, "remove it, or [bed.circulation]"
    for name in _STOCK:
        if getattr(bed, name):
            yield Fault(
                f"bed.{name}", f"a circulating bed fills the tube, and has no stock; {cure}"
            )
    if bed.restraint_height:
        yield Fault("bed.restraint_height", f"a restraint stops the circulation; {cure}")
    if bed.fixed:
        yield Fault("bed.fixed", f"a fixed bed does not circulate; {cure}")
    if case.transient:
        yield Fault("transient", f"a circulating bed is modelled in its steady state alone; {cure}")
    if case.wall.immersed:
        yield Fault("wall.immersed", f"a circulating bed is heated through the tube's wall; {cure}")
    if fluid and fluid.phase == "gas":
        yield Fault(
            "bed.circulation", f"it is modelled for liquids, and {fluid.name} is a gas; remove it"
        )
