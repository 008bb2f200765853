"""A design in sentences."""

import math

from bedmodel.display import show
from bedmodel.studies.common import listed
from bedmodel.studies.confidence import doubt_clause
from bedmodel.studies.design.candidates import DILUTE_VOIDAGE, Candidate, Rating
from bedmodel.studies.design.counts import FASTEST_CIRCULATION, CountSearch, count_range
from bedmodel.studies.design.refusals import broken_limits, flag, tubes
from bedmodel.studies.design.request import DesignRequest
from bedmodel.studies.design.window import BedType

#: The rms error in voidage of the best expansion law for liquids.
VOIDAGE_ERROR = 0.03


def _other_lengths(lengths: dict[str, float]) -> str:
    found = [value for value in lengths.values() if not math.isnan(value)]
    text = ""
    if found:
        ends = dict.fromkeys(show(value, "m") for value in (min(found), max(found)))
        text += f"; the other correlations give {' to '.join(ends)}"
    if failed := [name for name, value in lengths.items() if math.isnan(value)]:
        text += f"; by {listed(failed)} the target is out of reach"
    return text


def claim(
    request: DesignRequest,
    chosen: Candidate,
    doubts: tuple[str, ...],
    lengths: dict[str, float],
    cautious_length: float | None,
) -> str:
    """What the machine does, with every doubt in the same sentence."""
    verb = "gives" if chosen.count == 1 else "give"
    length = show(chosen.heated_length, "m")
    text = f"{tubes(chosen.count)} heated over {length} {verb} {request.target}"
    if request.outside is None:
        return f"{text}, since a given flux passes at any wall coefficient."
    if request.caution:
        text += f" with {100 * (1 - request.caution.quantile):.3g} % confidence"
    text += doubt_clause(doubts) + _other_lengths(lengths)
    if cautious_length:
        text += (
            f"; if the particles only kept the wall clean, it would be {show(cautious_length, 'm')}"
        )
    return f"{text}."


def _what_binds(counts: CountSearch, chosen: Candidate) -> str:
    """What keeps a searched count from one that costs less."""
    request = counts.request
    cheaper = [
        other
        for other in counts.working.values()
        if other.cost < chosen.cost and (other.dilute or counts.excess(other))
    ]
    if other := min(cheaper, key=lambda c: abs(c.count - chosen.count), default=None):
        if names := broken_limits(request.limits, other):
            return f" within {' and '.join(map(flag, names))}"
        return f" at a voidage of at most {DILUTE_VOIDAGE:g}"
    if chosen.count == counts.most_in_shell:
        return " in this shell"
    if request.bed_type is BedType.CIRCULATING and 1 < chosen.count == count_range(request)[0]:
        return f" at no more than {FASTEST_CIRCULATION:g} m/s"
    return ""


def why_this_count(counts: CountSearch, chosen: Candidate) -> str:
    """How the count was chosen."""
    request = counts.request
    if request.velocity or request.voidage:
        given = "velocity" if request.velocity else "voidage"
        return f"The count is the nearest to the given {given}."
    if request.bed_type in (BedType.STATIONARY, BedType.CIRCULATING):
        best = "the highest wall coefficient" if request.outside is None else "the smallest area"
        binds = _what_binds(counts, chosen)
        return f"That is {best}{binds} that keeps the bed over {request.flow_range} of the flow."
    if reason := counts.why_not_fewer(chosen.count):
        if request.bed_type is BedType.PLAIN and math.isfinite(request.limits.length):
            reason += "; that is for one pass, and several would let short tubes run fast"
        return f"The count is the lowest that will do: {reason}."
    if request.bed_type is BedType.PLAIN or chosen.count != request.case.tube.count:
        return f"The count is set by the usual velocity of {show(request.usual_velocity, 'm/s')}."
    return "The packing keeps the case's velocity; give --max-pressure-drop to let it run faster."


def about_the_bed(request: DesignRequest, rating: Rating) -> str:
    """The charge, and how far to trust it."""
    result = rating.result
    mass = show(result.solids_mass, "kg")
    if request.bed_type is BedType.PLAIN:
        return ""
    if request.bed_type is BedType.CIRCULATING:
        return f"The tubes hold {mass} of solids, and the downcomer needs its own."
    if request.bed_type is BedType.FIXED:
        return f"The packing weighs {mass}."
    if request.bed_type is BedType.PACKED:
        return f"The flow does not fluidize the bed, which is designed as a packing of {mass}."
    shift = VOIDAGE_ERROR / (1 - rating.high.mean_voidage)
    return (
        f"The charge of {mass} and the height of {show(result.case.height, 'm')} have no margin "
        f"beyond {request.flow_range}, and an error of {VOIDAGE_ERROR:g} in the voidage moves the "
        f"bed's surface by about {100 * shift:.0f} %."
    )
