"""An exchanger as it stands, held against what its [datasheet] says that it is for."""

import math
from contextlib import suppress
from dataclasses import dataclass

from bedmodel.case.schema import Case
from bedmodel.case.sections import Datasheet
from bedmodel.case.values import Kelvin
from bedmodel.errors import BedModelError
from bedmodel.solver.audit.outside import SHELL_DROP
from bedmodel.solver.results.result import Result
from bedmodel.solver.run import guarded
from bedmodel.studies.design.candidates import length_for
from bedmodel.studies.design.off_design import OffDesign, off_design
from bedmodel.studies.design.plain_tube import PlainTube, compared
from bedmodel.studies.design.request import (
    DesignLimits,
    DesignRequest,
    FlowRange,
    at_its_voidage,
    read_request,
)
from bedmodel.studies.design.window import BedType, Exchanger, bed_type_of
from bedmodel.studies.targets import Target, read_target, with_length

USUAL_FLOWS = FlowRange(0.9, 1.1)


@dataclass(frozen=True, kw_only=True)
class Review:
    """What a datasheet says beyond the run.

    `overdesign` is None if the case states no `target`, has a restraint, or no length meets it.
    `comparison` is a sentence on the plain exchanger for the same job, even if none can do it.
    """

    exchanger: Exchanger
    flow_range: FlowRange
    off_design: tuple[OffDesign, ...]
    target: Target | None
    overdesign: float | None
    plain_tube: PlainTube | None
    comparison: str


def datasheet_keys(request: DesignRequest, plain_velocity: float | None) -> dict[str, object]:
    """The keys by which a designed case remembers its job."""
    target, limits = request.target, request.limits
    values = {
        target.quantity: Kelvin(target.value) if target.unit == "K" else target.value,
        "lowest_flow": request.flow_range.low,
        "highest_flow": request.flow_range.high,
        "plain_velocity": plain_velocity,
        "max_length": limits.length if math.isfinite(limits.length) else None,
        "max_pressure_drop": limits.pressure_drop if math.isfinite(limits.pressure_drop) else None,
        "max_shell_pressure_drop": None
        if limits.shell_drop in (SHELL_DROP, math.inf)
        else limits.shell_drop,
    }
    return {f"datasheet.{name}": value for name, value in values.items()}


def _overdesign(request: DesignRequest, result: Result) -> float:
    """The exchanger is shortened with its charge and its height, until it just meets the target."""
    case = result.case
    bottom, top = case.heated_span
    charge = result.solids_mass + result.solids_lost

    def shortened(length: float) -> Case:
        scale, scaled = (bottom + length) / top, with_length(case, length)
        if not case.bed.has_stock:
            return scaled
        return scaled.with_values(
            {"bed.total_mass": scale * charge, "tube.height": scale * case.height}
        )

    return (top - bottom) / length_for(request, shortened, top - bottom, 1e-5).value - 1


def review(result: Result) -> Review:
    """Review a steady run. With no target in its case, the plain tubes match its own outlet."""
    case, sheet = result.case, result.case.datasheet or Datasheet()
    flows = FlowRange(sheet.lowest_flow or USUAL_FLOWS.low, sheet.highest_flow or USUAL_FLOWS.high)
    bed_type = bed_type_of(case, packed=result.regime == "packed")
    exchanger = Exchanger(at_its_voidage(case), bed_type, result.mass_rate)
    stated = sheet.outlet_temperature or sheet.heat_duty
    outlet = (
        None if sheet.heat_duty else f"{sheet.outlet_temperature or result.outlet_temperature} K"
    )
    limits = DesignLimits(sheet.max_length or math.inf, sheet.max_pressure_drop or math.inf)
    target = overdesign = plain = None
    comparison = ""
    # `design` takes no restraint, and nothing without a duty; those have no figures of this kind.
    with suppress(BedModelError), guarded():
        target = read_target(case, outlet, sheet.heat_duty) if stated else None
        request = read_request(case, outlet, sheet.heat_duty, limits, flows)
        if stated:
            with suppress(BedModelError):
                overdesign = _overdesign(request, result)
        if bed_type is not BedType.PLAIN:
            velocity = sheet.plain_velocity or request.usual_velocity
            plain, comparison = compared(request, velocity, result, overdesign or 0.0)
    return Review(
        exchanger=exchanger,
        flow_range=flows,
        off_design=off_design(exchanger, result, flows),
        target=target,
        overdesign=overdesign,
        plain_tube=plain,
        comparison=comparison,
    )
