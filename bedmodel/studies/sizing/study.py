"""Sizing: the value of one input that gives a target outlet temperature or duty."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.display import percent, show
from bedmodel.errors import BedModelError
from bedmodel.solver import solve
from bedmodel.solver.audit.bed import bare_share
from bedmodel.solver.results.result import Result, Summary, summary_values
from bedmodel.solver.setup.problem import resolve
from bedmodel.solver.setup.schedule import flow_area_of
from bedmodel.studies.common import argument, steady_case, without_bed
from bedmodel.studies.second_opinions import second_opinions
from bedmodel.studies.sizing.confidence import confident_value
from bedmodel.studies.sizing.search import (
    DOUBT,
    SizingRequest,
    SizingSearch,
    find,
    find_near,
)
from bedmodel.studies.targets import (
    CONFIDENCE,
    COUNT,
    LENGTH,
    VARIABLES,
    Target,
    own_value,
    read_target,
    read_variable,
    values_around,
)
from bedmodel.studies.uncertainty.bands import with_band


@dataclass(frozen=True, kw_only=True, eq=False)
class Sizing(Summary):
    """The `value` of `key` that meets the target, with the summary of the run at that value.

    With a confidence, that run is still the nominal one, so it does better than the target.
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
    headline: str
    answer: str
    #: What the answer rests on, or leaves for the user to put right.
    remarks: tuple[str, ...] = field(repr=False)
    result: Result = field(repr=False)
    trials: Array = field(repr=False)


def _empty_length(case: Case, target: Target) -> float | None:
    if case.wall.immersed:
        return None
    try:
        return find(SizingRequest(without_bed(case), LENGTH, target)).solutions[0]
    except BedModelError:
        return None


def _notes(
    search: SizingSearch, result: Result, value: float, others: list[float]
) -> Iterator[str]:
    """What is to be known about a value besides that it meets the target."""
    request = search.request
    if request.tall:
        yield f"The tube keeps its height of {show(request.case.height, 'm')}, to hold the bed."
    if request.key == COUNT and (charge := request.case.bed.total_mass):
        yield (
            f"The charge is held at the case's {show(charge, 'kg')}, which is "
            f"{show(charge / value, 'kg')} a tube."
        )
    if request.key == COUNT and value - 1 in search.lost_beds:
        yield "Fewer tubes would lose their bed."
    if result.regime == "packed" and resolve(request.case).inlet_regime != "packed":
        yield "The bed is then packed, and does not fluidize."
    if result.case.particles and (bare := bare_share(result.case, result.bed_height)):
        yield (
            f"The case's stock of solids leaves {100 * bare:.0f} % of the heated wall bare; "
            "`bedmodel design` chooses the charge too."
        )
    if others:
        doubt = f", {DOUBT}" if search.doubtful.intersection(others) else ""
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
    own = own_value(request.case, request.key)
    return sorted(values, key=lambda x: abs(math.log(abs(x / own))) if own and x else 0.0)


def _trials(search: SizingSearch, value: float) -> Array:
    """The measure from almost no heating or size up to twice that of the value."""
    request = search.request
    grid = values_around(request.case, request.key, value, np.linspace(0.05, 2, 40))
    return np.array([(x, search.at(x)) for x in grid.tolist()], np.float64)


def size(
    case: Case,
    outlet: str | None = None,
    *,
    duty: str | float | None = None,
    vary: str = LENGTH,
    confidence: str | float | None = None,
) -> Sizing:
    """Find the value of one input that gives an outlet temperature or a duty.

    No value is offered at which the bed is lost. Of several, it is the nearest to the case's.

    Parameters
    ----------
    case : Case
        The exchanger. A transient one is taken at its final values.
    outlet : str, optional
        The outlet temperature to reach, with its unit, such as "60 °C".
    duty : str or float, optional
        The heat to pass, in place of `outlet`. A bare number is in W, and a negative one cools.
    vary : str, default "tube.heated_length"
        The key to vary, or its name in words: the heated length, `tube.count`, `flow.velocity`,
        `wall.heat_flux`, `wall.temperature`, or a jacket's `temperature`, `inlet_temperature`,
        `mass_rate` or `steam_pressure`.
    confidence : str or float, optional
        The chance of meeting the target, over every source of error: 0.9, or "90 %".

    Returns
    -------
    Sizing
        The `value` in SI and kelvin, the `answer` in words, and the `result` at that value.

    Raises
    ------
    InputError
        If there is not just one target, or the case has no such input.
    SolveError
        If no value meets the target. It gives the reason and the reachable range.

    Examples
    --------
    >>> sizing = bedmodel.size(bedmodel.load_example("bundle"), "60 °C")
    >>> sizing.key, round(sizing.value, 2), round(sizing.outlet_temperature, 2)
    ('tube.heated_length', 1.35, 333.15)
    """
    case = steady_case(case)
    target, key = read_target(case, outlet, duty), read_variable(case, vary)
    sentences = []
    if key == COUNT and case.flow.velocity and target.unit == "K":
        rate = resolve(case).mass_rate
        case = case.with_values({"flow.mass_rate": rate})
        sentences.append(f"The total flow is held at the case's {show(rate, 'kg/s')}.")
    level = None if confidence is None else argument("confidence", CONFIDENCE, confidence)
    search = find(SizingRequest(case, key, target))
    request = search.request
    value, *others = _nearest_first(request, search.solutions)
    nominal = value
    if level is not None:
        value, others = confident_value(request, nominal, level), []
    result = with_band(solve(request.design(value)))

    def nominal_value_by(other: Case) -> float:
        as_given = case.with_values({"models": other.models, "solver": other.solver})
        return find_near(replace(request, case=as_given), nominal)

    opinions = second_opinions(result, nominal_value_by)
    empty = _empty_length(result.case, target)

    sentences += _notes(search, result, value, others)
    verb = "is the fewest that reaches" if key == COUNT else "gives"
    claim = f"A {VARIABLES[key]} of {request.show(value)} {verb} {target}"
    if level is not None:
        claim += f" with {percent(level).replace('.0', '')} confidence"
        claim += f"; nominally it takes {request.show(nominal)}" if value != nominal else ""
    remarks, sentences = tuple(sentences), [f"{claim}.", *sentences]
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
        headline=sentences[0],
        remarks=remarks,
        answer=" ".join(sentences),
        result=result,
        trials=_trials(search, value),
    )
