"""Sizing: the value of one input that gives a target outlet temperature or duty."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.values import Quantity
from bedmodel.display import percent, show
from bedmodel.errors import BedModelError, InputError
from bedmodel.solver import solve
from bedmodel.solver.audit.bed import bare_share
from bedmodel.solver.results.result import Result, Summary, summary_values
from bedmodel.solver.setup.problem import resolve
from bedmodel.solver.setup.schedule import flow_area_of
from bedmodel.studies.common import argument, listed, steady_case, without_bed
from bedmodel.studies.confidence import assess, doubt_clause, wall_error
from bedmodel.studies.second_opinions import alternative_cases
from bedmodel.studies.size_search import DOUBT, Caution, Found, SizingRequest, find, find_near
from bedmodel.studies.targets import (
    COUNT,
    LENGTH,
    VARIABLES,
    VELOCITY,
    Target,
    read_target,
    read_variable,
    values_around,
    with_length,
)

__all__ = ["VARIABLES", "Sizing", "size", "with_length"]

CONFIDENCE = Quantity("", "0.9", low=0.001, high=0.999, closed=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class Sizing(Summary):
    """The `value` of `key` that meets the target, with the summary of the run at that value.

    With a confidence, that run is still the nominal one, so it passes the target.
    `second_opinions` has the nominal `value` by each other wall correlation: NaN if there is none.
    `trials` holds values around it and the outlet temperature or duty of each, for the figure.
    """

    key: str
    value: float
    target_quantity: str
    target: float
    confidence: float | None
    other_values: tuple[float, ...]
    pumping_power: float
    velocity_over_minimum_fluidization: float | None
    velocity_over_terminal: float | None
    empty_tube_length: float | None
    answer: str
    result: Result = field(repr=False)
    trials: Array = field(repr=False)


def _no_known_error() -> InputError:
    return InputError(
        "confidence: this design rests on no wall closure with a known error; leave it out, or "
        "add your own margin with models.wall_factor"
    )


def _caution(case: Case, level: float | None) -> Caution | None:
    if level is None:
        return None
    if case.bed.circulation:
        raise InputError(
            "confidence: no measurement has checked the circulating bed, so its error is not "
            "known; leave it out, and take the plain tube as the cautious bound"
        )
    if (error := wall_error(case)) is None:
        raise _no_known_error()
    return Caution(error, 1 - level)


def _empty_length(case: Case, target: Target) -> float | None:
    if case.wall.immersed:
        return None
    try:
        return find(SizingRequest(without_bed(case), LENGTH, target)).values[0]
    except BedModelError:
        return None


def _second_opinions(request: SizingRequest, result: Result, value: float) -> dict[str, float]:
    """The nominal value by each other correlation. Each starts from the case as it was given."""
    opinions = {}
    for name, rival in alternative_cases(result).items():
        case = request.case.with_values({"models": rival.models, "solver": rival.solver})
        found = find_near(replace(request, case=case, caution=None), value)
        if found is None:
            opinions[name] = math.nan
        else:
            opinions[name] = round(found) if request.key == COUNT else found
    return opinions


def _what_others_give(request: SizingRequest, opinions: dict[str, float]) -> str:
    values = [value for value in opinions.values() if not math.isnan(value)]
    text = ""
    if values:
        ends = dict.fromkeys([request.show(min(values)), request.show(max(values))])
        text += f"; the other correlations give {' to '.join(ends)}"
    if failed := [name for name, value in opinions.items() if math.isnan(value)]:
        text += f"; by {listed(failed)} the target is out of reach"
    return text


def _duty_is_given(case: Case) -> bool:
    """Whether the same heat passes at any wall coefficient."""
    return case.wall.flux is not None and case.wall.ambient is None


def _notes(found: Found, result: Result, value: float, others: list[float]) -> Iterator[str]:
    """What is to be known about a value besides that it meets the target."""
    request = found.request
    if request.caution and _duty_is_given(request.case):
        yield "At a given flux the wall coefficient does not affect the target."
    if request.tall:
        yield f"The tube keeps its height of {show(request.case.height, 'm')}, to hold the bed."
    if request.key == COUNT and (charge := request.case.bed.total_mass):
        yield (
            f"The charge is held at the case's {show(charge, 'kg')}, which is "
            f"{show(charge / value, 'kg')} a tube."
        )
    if request.key == COUNT and value - 1 in found.lost_beds:
        yield "Fewer tubes would lose their bed."
    if result.regime == "packed" and resolve(request.case).inlet_regime != "packed":
        yield "The bed is then packed, and does not fluidize."
    if result.case.particles and (bare := bare_share(result.case, result.bed_height)):
        yield (
            f"The case's stock of solids leaves {100 * bare:.0f} % of the heated wall bare; "
            "`bedmodel design` chooses the charge too."
        )
    if others:
        doubt = f", {DOUBT}" if found.search.doubtful.intersection(others) else ""
        yield f"The target is also met at {', '.join(map(request.show, others))}{doubt}."


def _comparison(result: Result, empty: float) -> str:
    """What the same tubes would need without particles."""
    need = f"an empty tube would need a heated length of {show(empty, 'm')}"
    if result.case.bed.circulation or result.case.bed.fixed:
        return f"At the same velocity {need}."
    return (
        f"At the bed's own low velocity {need}; `bedmodel design` compares fairly, with a plain "
        "tube at its usual velocity."
    )


def _nearest_first(request: SizingRequest, values: list[float]) -> list[float]:
    """Some values in order of their distance from the case's own."""
    case, key = request.case, request.key
    own = resolve(case).velocity if key == VELOCITY else keys.lookup(case, key)
    return sorted(values, key=lambda x: abs(math.log(abs(x / own))) if own and x else 0.0)


def _trials(found: Found, value: float) -> Array:
    """The measure from almost no heating or size up to twice that of the value."""
    request = found.request
    grid = values_around(request.case, request.key, value, np.linspace(0.05, 2, 40))
    return np.array([(x, found.search.at(x)) for x in grid.tolist()], np.float64)


def size(
    case: Case,
    outlet: str | None = None,
    *,
    duty: str | float | None = None,
    vary: str = LENGTH,
    confidence: str | float | None = None,
) -> Sizing:
    """Find the value of `vary` that gives an outlet temperature, or a duty (negative to cool).

    With a `confidence`, the value meets the target that often, given the wall closure's error.
    No value is offered at which the bed is lost. Raises SolveError, with the reason and the
    reachable range, if no value does.
    """
    case = steady_case(case)
    target, key = read_target(case, outlet, duty), read_variable(case, vary)
    sentences = []
    if key == COUNT and case.flow.velocity and target.unit == "K":
        rate = resolve(case).mass_rate
        case = case.with_values({"flow.mass_rate": rate})
        sentences.append(f"The total flow is held at the case's {show(rate, 'kg/s')}.")
    level = None if confidence is None else argument("confidence", CONFIDENCE, confidence)
    found = find(SizingRequest(case, key, target, _caution(case, level)))
    request = found.request
    value, *others = _nearest_first(request, found.values)
    value = round(value) if key == COUNT else value
    result, doubts = assess(solve(request.design(value)))
    if level is not None and "wall_coefficient" not in result.closures:
        raise _no_known_error()
    opinions = _second_opinions(request, result, value)
    empty = _empty_length(result.case, target)

    sentences += _notes(found, result, value, others)
    verb = "is the fewest that reaches" if key == COUNT else "gives"
    claim = f"A {VARIABLES[key]} of {request.show(value)} {verb} {target}"
    if level is not None:
        claim += f" with {percent(level).replace('.0', '')} confidence"
    if level is not None or not _duty_is_given(case):
        claim += doubt_clause(doubts)
    if not _duty_is_given(case):
        claim += _what_others_give(request, opinions)
    sentences.append(f"{claim}.")
    if empty is not None and case.particles:
        sentences.append(_comparison(result, empty))
    lifted, terminal = result.minimum_fluidization_velocity, result.terminal_velocity
    volume_rate = result.velocity * flow_area_of(result.case)
    return Sizing(
        **summary_values(replace(result, second_opinions=opinions)),
        key=key,
        value=value,
        target_quantity=target.quantity,
        target=target.value,
        confidence=level,
        other_values=tuple(others),
        pumping_power=result.pressure_drop * volume_rate,
        velocity_over_minimum_fluidization=lifted and result.velocity / lifted,
        velocity_over_terminal=terminal and result.velocity / terminal,
        empty_tube_length=empty,
        answer=" ".join(sentences),
        result=result,
        trials=_trials(found, value),
    )
