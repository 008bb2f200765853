"""Why there is no design, and what would give one."""

from dataclasses import replace

from bedmodel.case import keys
from bedmodel.display import show
from bedmodel.errors import SolveError
from bedmodel.studies.design.candidates import (
    Candidate,
    UnworkableError,
    broken_limits,
    flag,
    rounded_up,
)
from bedmodel.studies.design.counts import CountSearch, count_range
from bedmodel.studies.design.request import (
    BAFFLE_SPACING,
    SHELL_DIAMETER,
    DesignLimits,
    DesignRequest,
    FlowRange,
    snug_shell,
)
from bedmodel.studies.design.window import BedType


class NoDesignError(SolveError):
    """No machine does what is asked. `limits` names the arguments or the keys that bind."""

    def __init__(self, text: str, *limits: str) -> None:
        super().__init__(text)
        self.limits = limits


def tubes(count: int) -> str:
    """A count in words."""
    return "1 tube" if count == 1 else f"{count} tubes"


def _enough(value: float, unit: str) -> str:
    return show(rounded_up(1.002 * value, 3), unit)


def _wanted(request: DesignRequest) -> str:
    sure = f" with {100 * request.confidence:.3g} % confidence" if request.confidence else ""
    return f"{request.target}{sure}"


def _described(request: DesignRequest, candidate: Candidate) -> str:
    velocity = show(request.one_tube_velocity / candidate.count, "m/s")
    return (
        f"{tubes(candidate.count)} at {velocity}, {show(candidate.height, 'm')} long and losing "
        f"{show(candidate.pressure_drop, 'Pa')}"
    )


def _other_ways(request: DesignRequest) -> str:
    """A design that the limits allow once a choice of the user's is left to the search."""
    ways = []
    if request.velocity or request.voidage:
        name = "--velocity" if request.velocity else "--voidage"
        ways.append((name, request.at_any_velocity()))
    if keys.lookup(request.case, SHELL_DIAMETER):
        ways.append((SHELL_DIAMETER, request.in_any_shell()))
    for name, freer in ways:
        if rating := CountSearch(freer).build():
            return f". Without {name} there is a design: {_described(request, rating.candidate)}"
    return ""


def _beyond_limits(request: DesignRequest, nearest: Candidate) -> NoDesignError:
    broken = broken_limits(request.limits, nearest)
    binding = " and ".join(f"{flag(n)} of {show(x.given, x.unit)}" for n, x in broken.items())
    cure = " and ".join(f"{flag(n)} to {_enough(x.needed, x.unit)}" for n, x in broken.items())
    cure = cure.replace("--lengths to", "the longest of --lengths to")
    slowest = request.bed_type is BedType.CIRCULATING and nearest.count == count_range(request)[1]
    if slowest and {"max_length", "lengths"} & set(broken):
        cure += ", or use lighter particles, which circulate in more and slower tubes"
    if request.bed_type is BedType.CIRCULATING and "max_pressure_drop" in broken:
        cure += ", or raise --voidage, since a thinner bed weighs less"
    if "max_shell_pressure_drop" in broken:
        cure += (
            ", or let less flow through the shell, whose baffles are as wide as they may be"
            if request.chooses_baffles
            else f", or widen or remove {BAFFLE_SPACING}"
        )
    return NoDesignError(
        f"no design gives {_wanted(request)} within the limits: {binding} "
        f"{'binds' if len(broken) == 1 else 'bind'}. The nearest has "
        f"{_described(request, nearest)}; raise {cure}{_other_ways(request)}",
        *broken,
    )


def _shell_too_small(counts: CountSearch, needed: int) -> NoDesignError:
    request = counts.request
    return NoDesignError(
        f"no design gives {_wanted(request)} in this shell: {SHELL_DIAMETER} binds. It holds "
        f"{tubes(counts.most_in_shell)}, and the flow needs at least {needed}, in a shell of "
        f"{_enough(snug_shell(request.case, needed), 'm')}; widen it, or leave it out"
        + _other_ways(request),
        SHELL_DIAMETER,
    )


def _unworkable(counts: CountSearch, asked: int | None) -> NoDesignError:
    request, tried = counts.request, sorted(counts.failed)
    slow = [count for count in tried if not counts.too_few(count)]
    fast = [count for count in tried if counts.too_few(count)]
    shown = [asked] if asked else [*fast[-1:], *slow[:1]]
    reasons = ", and ".join(f"with {tubes(count)}, {counts.failed[count]}" for count in shown)
    head = f"no design gives {_wanted(request)}"
    at_some_flow = any(isinstance(counts.failed[count], UnworkableError) for count in shown)
    if at_some_flow:
        head += f" and works over {request.flow_range} of the flow"
    text = f"{head}: {reasons}"
    if others := _other_ways(request):
        given = "velocity" if request.velocity else "voidage"
        return NoDesignError(text + others, given if asked else SHELL_DIAMETER)
    one_flow = replace(request, flow_range=FlowRange(1.0, 1.0), limits=DesignLimits())
    can_narrow = at_some_flow and one_flow.flow_range != request.flow_range
    if can_narrow and CountSearch(one_flow).choice():
        cure = "--flow-range binds, since there is a design for the case's flow alone; narrow it"
        return NoDesignError(f"{text}. {cure}", "flow_range")
    if at_some_flow and request.bed_type is not BedType.PLAIN:
        text += ". Choose other particles, or another tube.diameter"
    return NoDesignError(text)


def refusal(counts: CountSearch) -> NoDesignError:
    """The error for a search that has built nothing."""
    asked = counts.asked_count()
    if (needed := asked or count_range(counts.request)[0]) > counts.most_in_shell:
        return _shell_too_small(counts, needed)
    if nearest := counts.choice():
        return _beyond_limits(counts.request, nearest)
    return _unworkable(counts, asked)
