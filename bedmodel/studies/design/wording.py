"""A design in sentences."""

import math

from bedmodel.display import show
from bedmodel.studies.common import listed
from bedmodel.studies.confidence import but
from bedmodel.studies.design.brief import Brief
from bedmodel.studies.design.counts import FASTEST_CIRCULATION, Counts, count_range
from bedmodel.studies.design.machine import DILUTE, Candidate, Machine
from bedmodel.studies.design.refusals import broken_limits, flag, tubes
from bedmodel.studies.design.window import Kind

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
    brief: Brief,
    chosen: Candidate,
    doubts: tuple[str, ...],
    lengths: dict[str, float],
    cautious_length: float | None,
) -> str:
    """What the machine does, with every doubt in the same sentence."""
    verb = "gives" if chosen.count == 1 else "give"
    text = (
        f"{tubes(chosen.count)} heated over {show(chosen.heated_length, 'm')} {verb} {brief.target}"
    )
    if brief.outside is None:
        return f"{text}, since a given flux passes at any wall coefficient."
    if brief.caution:
        text += f" with {100 * (1 - brief.caution.quantile):.3g} % confidence"
    text += but(doubts) + _other_lengths(lengths)
    if cautious_length:
        text += (
            f"; if the particles only kept the wall clean, it would be {show(cautious_length, 'm')}"
        )
    return f"{text}."


def _what_binds(counts: Counts, chosen: Candidate) -> str:
    """What keeps a searched count from one that costs less."""
    brief = counts.brief
    cheaper = [
        other
        for other in counts.working.values()
        if other.cost < chosen.cost and (other.dilute or counts.excess(other))
    ]
    if other := min(cheaper, key=lambda c: abs(c.count - chosen.count), default=None):
        if names := broken_limits(brief.limits, other):
            return f" within {' and '.join(map(flag, names))}"
        return f" at a voidage of at most {DILUTE:g}"
    if chosen.count == counts.room:
        return " in this shell"
    if brief.kind is Kind.CIRCULATING and 1 < chosen.count == count_range(brief)[0]:
        return f" at no more than {FASTEST_CIRCULATION:g} m/s"
    return ""


def why_this_count(counts: Counts, chosen: Candidate) -> str:
    """How the count was chosen."""
    brief = counts.brief
    if brief.velocity or brief.voidage:
        return (
            f"The count is the nearest to the given {'velocity' if brief.velocity else 'voidage'}."
        )
    if brief.kind in (Kind.STATIONARY, Kind.CIRCULATING):
        best = "the highest wall coefficient" if brief.outside is None else "the smallest area"
        binds = _what_binds(counts, chosen)
        return f"That is {best}{binds} that keeps the bed over {brief.flow_range} of the flow."
    if reason := counts.why_not_fewer(chosen.count):
        if brief.kind is Kind.PLAIN and math.isfinite(brief.limits.length):
            reason += "; that is for one pass, and several would let short tubes run fast"
        return f"The count is the lowest that will do: {reason}."
    if brief.kind is Kind.PLAIN or chosen.count != brief.case.tube.count:
        return f"The count is set by the usual velocity of {show(brief.usual_velocity, 'm/s')}."
    return "The packing keeps the case's velocity; give --max-pressure-drop to let it run faster."


def about_the_bed(brief: Brief, machine: Machine) -> str:
    """The charge, and how far to trust it."""
    result = machine.result
    mass = show(result.solids_mass, "kg")
    if brief.kind is Kind.PLAIN:
        return ""
    if brief.kind is Kind.CIRCULATING:
        return f"The tubes hold {mass} of solids, and the downcomer needs its own."
    if brief.kind is Kind.FIXED:
        return f"The packing weighs {mass}."
    if brief.kind is Kind.PACKED:
        return f"The flow does not fluidize the bed, which is designed as a packing of {mass}."
    shift = VOIDAGE_ERROR / (1 - machine.high.mean_voidage)
    return (
        f"The charge of {mass} and the height of {show(result.case.height, 'm')} have no margin "
        f"beyond {brief.flow_range}, and an error of {VOIDAGE_ERROR:g} in the voidage moves the "
        f"bed's surface by about {100 * shift:.0f} %."
    )
