"""Why there is no design, and what would give one."""

from dataclasses import replace

from bedmodel.case import keys
from bedmodel.display import show
from bedmodel.errors import SolveError
from bedmodel.studies.design.brief import SHELL_DIAMETER, Brief, FlowRange, Limits
from bedmodel.studies.design.counts import Counts, count_range, snug_shell
from bedmodel.studies.design.machine import Candidate, UnworkableError, rounded_up
from bedmodel.studies.design.window import Kind


class NoDesignError(SolveError):
    """No machine does what is asked. `limits` names the arguments or the keys that bind."""

    def __init__(self, text: str, *limits: str) -> None:
        super().__init__(text)
        self.limits = limits


def tubes(count: int) -> str:
    """A count in words."""
    return "1 tube" if count == 1 else f"{count} tubes"


def broken_limits(limits: Limits, candidate: Candidate) -> list[str]:
    """The names of the limits that a candidate passes."""
    names = []
    if candidate.height > limits.length:
        names.append("max_length")
    if candidate.pressure_drop > limits.pressure_drop:
        names.append("max_pressure_drop")
    return names


def flag(name: str) -> str:
    """An argument as the command spells it."""
    return f"--{name.replace('_', '-')}"


def _enough(value: float, unit: str) -> str:
    return show(rounded_up(1.002 * value, 3), unit)


def _described(brief: Brief, candidate: Candidate) -> str:
    velocity = show(brief.one_tube_velocity / candidate.count, "m/s")
    return (
        f"{tubes(candidate.count)} at {velocity}, {show(candidate.height, 'm')} long and losing "
        f"{show(candidate.pressure_drop, 'Pa')}"
    )


def _other_ways(brief: Brief) -> str:
    """A design that the limits allow once a choice of the user's is left to the search."""
    ways = []
    if brief.velocity or brief.voidage:
        name = "--velocity" if brief.velocity else "--voidage"
        ways.append((name, brief.at_any_velocity()))
    if keys.lookup(brief.case, SHELL_DIAMETER):
        ways.append((SHELL_DIAMETER, brief.in_any_shell()))
    for name, freer in ways:
        if machine := Counts(freer).build():
            return f". Without {name} there is a design: {_described(brief, machine.candidate)}"
    return ""


def _beyond_limits(brief: Brief, nearest: Candidate) -> NoDesignError:
    names = broken_limits(brief.limits, nearest)
    given = {
        "max_length": show(brief.limits.length, "m"),
        "max_pressure_drop": show(brief.limits.pressure_drop, "Pa"),
    }
    needed = {
        "max_length": _enough(nearest.height, "m"),
        "max_pressure_drop": _enough(nearest.pressure_drop, "Pa"),
    }
    binding = " and ".join(f"{flag(name)} of {given[name]}" for name in names)
    cure = " and ".join(f"{flag(name)} to {needed[name]}" for name in names)
    slowest = brief.kind is Kind.CIRCULATING and nearest.count == count_range(brief)[1]
    if slowest and "max_length" in names:
        cure += ", or use lighter particles, which circulate in more and slower tubes"
    if brief.kind is Kind.CIRCULATING and "max_pressure_drop" in names:
        cure += ", or raise --voidage, since a thinner bed weighs less"
    return NoDesignError(
        f"no design gives {brief.target} within the limits: {binding} "
        f"{'binds' if len(names) == 1 else 'bind'}. The nearest has {_described(brief, nearest)}; "
        f"raise {cure}{_other_ways(brief)}",
        *names,
    )


def _shell_too_small(counts: Counts, needed: int) -> NoDesignError:
    brief = counts.brief
    return NoDesignError(
        f"no design gives {brief.target} in this shell: {SHELL_DIAMETER} binds. It holds "
        f"{tubes(counts.room)}, and the flow needs at least {needed}, in a shell of "
        f"{_enough(snug_shell(brief, needed), 'm')}; widen it, or leave it out{_other_ways(brief)}",
        SHELL_DIAMETER,
    )


def _unworkable(counts: Counts, asked: int | None) -> NoDesignError:
    brief, tried = counts.brief, sorted(counts.failed)
    slow = [count for count in tried if not counts.too_few(count)]
    fast = [count for count in tried if counts.too_few(count)]
    shown = [asked] if asked else [*fast[-1:], *slow[:1]]
    reasons = ", and ".join(f"with {tubes(count)}, {counts.failed[count]}" for count in shown)
    head = f"no design gives {brief.target}"
    at_some_flow = any(isinstance(counts.failed[count], UnworkableError) for count in shown)
    if at_some_flow:
        head += f" and works over {brief.flow_range} of the flow"
    text = f"{head}: {reasons}"
    if others := _other_ways(brief):
        if asked:
            return NoDesignError(text + others, "velocity" if brief.velocity else "voidage")
        return NoDesignError(text + others, SHELL_DIAMETER)
    one_flow = replace(brief, flow_range=FlowRange(1.0, 1.0), limits=Limits())
    if at_some_flow and one_flow.flow_range != brief.flow_range and Counts(one_flow).choice():
        cure = "--flow-range binds, since there is a design for the case's flow alone; narrow it"
        return NoDesignError(f"{text}. {cure}", "flow_range")
    if at_some_flow and brief.kind is not Kind.PLAIN:
        text += ". Choose other particles, or another tube.diameter"
    return NoDesignError(text)


def refusal(counts: Counts) -> NoDesignError:
    """The error for a search that has built nothing."""
    asked = counts.asked_count()
    if (needed := asked or count_range(counts.brief)[0]) > counts.room:
        return _shell_too_small(counts, needed)
    if nearest := counts.choice():
        return _beyond_limits(counts.brief, nearest)
    return _unworkable(counts, asked)
