"""What the engineer who signs the order has to know, beyond the warnings of the run."""

from collections.abc import Iterator

import numpy as np

from bedmodel.case.codes import UNUSUAL_VALUE
from bedmodel.closures.conditions import Conditions
from bedmodel.display import figures, show, show_plain
from bedmodel.notices import Notice
from bedmodel.solver.run import guarded
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.design import codes
from bedmodel.studies.design.candidates import Rating
from bedmodel.studies.design.pumping import distributor_drop
from bedmodel.studies.design.refusals import tubes
from bedmodel.studies.design.request import LONGEST_SOLD, DesignRequest
from bedmodel.studies.design.window import BedType, Exchanger, flow_limit, working_share

#: The ends of a tube govern a heated length of less than this many bores.
FEWEST_BORES = 3.0
#: An exchanger's tubes are seldom allowed to lose more than this, in Pa.
TUBE_DROP = 2e5
#: A distributor that takes less than this share of the bed's drop is taken as too weak.
WEAK_DISTRIBUTOR_SHARE = 0.15


def unheated_maximum_flow(exchanger: Exchanger) -> float | None:
    """The highest flow at which a stationary bed keeps its solids while no heat passes."""
    if exchanger.bed_type is not BedType.STATIONARY or exchanger.case.bed.restraint_height:
        return None
    # Only the top of the tube matters here, so the span that has to stay covered is cut short.
    case = exchanger.case
    span = {"tube.heated_start": 0.0, "tube.heated_length": 1e-3 * case.height}
    idle = Exchanger(
        case.with_values({"wall": None, "tube.wall": None, "tube.height": case.height, **span}),
        exchanger.bed_type,
        exchanger.mass_rate,
    )
    share = working_share(idle)
    edge = None if share is None else flow_limit(idle, share, upward=True)
    return edge.flow if edge else None


def start_up_warnings(mass_rate: float, unheated: float | None) -> Iterator[Notice]:
    """A cold liquid is more viscous, and lifts the bed further."""
    if unheated is not None and unheated < mass_rate:
        yield codes.UNHEATED_OVERFLOW(
            f"while no heat passes, as at start-up, solids leave the tubes above "
            f"{100 * unheated / mass_rate:.0f} % of the flow; start up below that, or make the "
            "tubes taller with a higher end of --flow-range",
            "solids_lost",
        )


def _only_about_heat(warning: Notice) -> bool:
    """Whether a warning doubts a closure for the transfer of heat, and not one for the bed."""
    return warning.closure is not None and warning.kind not in ("expansion", "minimum_fluidization")


def _at_the_ends(request: DesignRequest, rating: Rating) -> Iterator[Notice]:
    """The warnings that only the lowest or the highest flow has. No duty is promised there."""
    told = {(warning.code, warning.subject) for warning in rating.result.warnings}
    for share, result in zip(request.flow_range, (rating.low, rating.high), strict=True):
        for warning in result.warnings:
            if _only_about_heat(warning) or UNUSUAL_VALUE.marks(warning):
                continue
            if (warning.code, warning.subject) not in told:
                told.add((warning.code, warning.subject))
                yield warning.reworded(f"at {100 * share:.4g} % of the flow, {warning}")


def _whole_tubes(request: DesignRequest, rating: Rating) -> Iterator[Notice]:
    result = rating.result
    head = f"the nearest whole count, {tubes(rating.candidate.count)}, gives"
    cure = "choose another tube.diameter"
    if request.velocity and abs(result.velocity / request.velocity - 1) > 0.05:
        found, asked = show(result.velocity, "m/s"), show(request.velocity, "m/s")
        yield codes.WHOLE_TUBES(f"{head} {found} and not {asked}; {cure}", "velocity")
    if request.voidage and abs(result.mean_voidage - request.voidage) > 0.02:
        text = f"{head} a voidage of {figures(result.mean_voidage, 3)} and not {request.voidage:g}"
        yield codes.WHOLE_TUBES(f"{text}; {cure}", "voidage")


def _weak_at_low_flow(request: DesignRequest, rating: Rating) -> Iterator[Notice]:
    share, low = request.flow_range.low, rating.low
    head = f"at {100 * share:.4g} % of the flow"
    taken = distributor_drop(request.bed_type, rating.result.pressure_drop) * share**2
    if rating.candidate.count > 1 and 0 < taken < WEAK_DISTRIBUTOR_SHARE * low.pressure_drop:
        yield codes.WEAK_DISTRIBUTOR(
            f"{head} the distributor takes only {100 * taken / low.pressure_drop:.0f} % of the "
            "bed's drop, so some tubes may settle while others run fast; size it for that flow, "
            "which takes more pressure",
            "pressure_drop",
        )
    if request.bed_type is BedType.CIRCULATING:
        with guarded():
            along = Conditions(resolve(low.case).system, low.fluid_temperature)
            least = float(np.min(along.velocity / along.terminal_velocity))
        if least < 1:
            yield codes.WEAK_CIRCULATION(
                f"{head} the liquid has only {100 * least:.0f} % of the particles' falling "
                "velocity, so the circulation rests on the downcomer, which the model leaves out; "
                "raise --velocity, or use lighter particles",
                "velocity",
            )


def design_warnings(request: DesignRequest, rating: Rating) -> Iterator[Notice]:
    """The warnings of a machine over its range of flows."""
    yield from _at_the_ends(request, rating)
    yield from _whole_tubes(request, rating)
    yield from _weak_at_low_flow(request, rating)
    height, length = rating.candidate.height, rating.candidate.heated_length
    if rating.candidate.dilute:
        yield codes.DILUTE_BED(
            f"at {100 * request.flow_range.high:.4g} % of the flow the voidage is "
            f"{rating.high.mean_voidage:.3g}, where a slight error in it moves the bed's surface "
            "a long way; use more tubes or heavier particles, or add [bed.circulation]",
            "height",
        )
    if length < FEWEST_BORES * request.case.tube.diameter:
        yield codes.SHORT_TUBES(
            f"the heated length, {show(length, 'm')}, is under {FEWEST_BORES:g} bores, so the "
            "distributor and the tube's ends govern, which the model leaves out; use a narrower "
            "tube, or a higher --velocity",
            "heated_length",
        )
    if height > LONGEST_SOLD and np.isinf(request.limits.length):
        yield codes.LONG_TUBES(
            f"the tubes are {show(height, 'm')} long, and few are sold above "
            f"{show_plain(LONGEST_SOLD, 'm', 6)}; "
            "give --max-length",
            "height",
        )
    drop = rating.candidate.pressure_drop
    if drop > TUBE_DROP and np.isinf(request.limits.pressure_drop):
        yield codes.TUBE_DROP(
            f"the tubes lose {show(drop, 'Pa')}, and few exchangers may lose over "
            f"{show(TUBE_DROP, 'Pa')}; give --max-pressure-drop, to get more tubes",
            "pressure_drop",
        )
