"""The packed section of a semifluidized bed, against velocity and restraint height."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from bedmodel import closures
from bedmodel.case.schema import Case
from bedmodel.case.sections import LENGTH
from bedmodel.case.values import Quantity, one_of
from bedmodel.display import show, show_interval, show_range
from bedmodel.errors import BedModelError, InputError, SolveError
from bedmodel.notices import Notice
from bedmodel.solver import solve
from bedmodel.solver.audit.codes import HEIGHT_UNCERTAIN
from bedmodel.solver.results.result import Interval
from bedmodel.solver.setup import selection
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies import codes
from bedmodel.studies.common import (
    JUST_BELOW,
    POINTS,
    Search,
    Study,
    argument,
    bed_velocities,
    duty_shares,
    steady_case,
)
from bedmodel.studies.semifluid.bands import Bands
from bedmodel.studies.semifluid.column import RESTRAINT, VELOCITY, onset_velocity, span_of, varied

#: The default, the paper's, and the textbook's.
LIQUID_LAWS = ("anchored", "aghajani", "richardson-zaki")
RATIO = Quantity("", "2", low=1, high=100)
VARIABLE = one_of(
    "velocity",
    "restraint",
    aliases={VELOCITY: "velocity"}
    | dict.fromkeys(("bed.restraint-height", "restraint-height"), "restraint"),
)


@dataclass(frozen=True)
class SemifluidPoint:
    """One velocity. `error` says why it has no values. The case's own law has `bands`."""

    velocity: float
    packed_height: float | None = None
    pressure_drop: float | None = None
    outlet_temperature: float | None = None
    empty_duty_share: float | None = None
    fluidized_duty_share: float | None = None
    packed_duty_share: float | None = None
    restraint_force: float | None = None
    error: str | None = None
    bands: dict[str, Interval] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Series:
    """One expansion ratio with one expansion law.

    `packed_height` and `restraint_force` are at the case's own velocity. `value` answers the
    inverse question, if this series can.
    """

    expansion_ratio: float
    expansion: str
    onset_velocity: float
    maximum_velocity: float
    packed_height: float | None
    restraint_force: float | None
    value: float | None
    curve: tuple[SemifluidPoint, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class Semifluid(Study):
    """`series` has every ratio and law. The other values are the first ratio's, by the case's law.

    For a wanted packed height, `value` is the value of `key` that gives it. `bands` has the 5 and
    95 % points of these values, and `covers` says what they rest on.
    """

    headline: str
    onset_velocity: float
    maximum_velocity: float
    static_height: float
    packed_height: float | None
    restraint_force: float | None
    key: str | None
    value: float | None
    curve: tuple[SemifluidPoint, ...]
    series: tuple[Series, ...]
    bands: dict[str, Interval]
    covers: str
    case: Case = field(repr=False)


def _point(case: Case, velocity: float) -> SemifluidPoint:
    try:
        result = solve(case.with_values({VELOCITY: velocity}))
    except BedModelError as error:
        return SemifluidPoint(velocity, error=str(error))
    empty, fluidized, packed = duty_shares(result) or (None, None, None)
    values = result.packed_height, result.pressure_drop, result.outlet_temperature
    return SemifluidPoint(velocity, *values, empty, fluidized, packed, result.restraint_force)


def _inverse(case: Case, key: str, wanted: float) -> float:
    """The value of a key that gives a packed height."""
    span, variant = span_of(case, key), partial(varied, case, key)
    search = Search(variant, lambda r: r.packed_height if r.regime == "semifluidized" else 0.0)
    search.scan(np.geomspace(*span, 12))
    noise = 1e-6 * case.height
    ends = [x for x in span if abs(search.values.get(x, -1.0) - wanted) <= noise]
    if found := search.roots(wanted, noise)[0] + ends:
        return found[0]
    heights, unit = search.values.values(), "m" if key == RESTRAINT else "m/s"
    raise SolveError(
        f"no {key} gives a packed height of {show(wanted, 'm')}: from "
        f"{show_range(search.values, unit)}, the reachable range is {show_range(heights, 'm')}"
    )


def _laws(case: Case) -> dict[str, Case]:
    """The case by its own expansion law and, for a liquid, by the other usual ones."""
    problem = resolve(case)
    laws = {problem.closures["expansion"].name: case}
    for name in LIQUID_LAWS if problem.system.fluid.phase == "liquid" else ():
        choice = selection.choosing(closures.find("expansion", name))
        laws.setdefault(name, case.with_values(choice))
    return laws


def semifluid(
    case: Case,
    ratios: Iterable[float | str] | float | str = (),
    *,
    packed_height: str | float | None = None,
    vary: str = "velocity",
    points: int = 21,
) -> Semifluid:
    """Follow the packed section under a restraint, from its onset to the terminal velocity.

    Parameters
    ----------
    case : Case
        A bed with a stock of solids. A transient one is taken at its final values.
    ratios : float, str or iterable of them, optional
        Expansion ratios R = H/h_s: the restraint's height over the static bed's. By default the
        case's own.
    packed_height : str or float, optional
        A height of the packed section for which to solve. A bare number is in m.
    vary : {"velocity", "restraint"}, default "velocity"
        What is varied to give `packed_height`.
    points : int, default 21
        The number of velocities in each series, from 3 to 2000.

    Returns
    -------
    Semifluid
        The `onset_velocity` and `maximum_velocity` in m/s, the `series` of each ratio and
        expansion law, and the `value` in m/s or m that gives `packed_height`. `bands` has the
        5-95 % `low` and `high` of these, and of the packed height at the case's own velocity.

    Raises
    ------
    InputError
        If there is no stock of solids, neither a restraint nor a ratio, or a fixed or
        circulating bed.
    SolveError
        If `packed_height` is out of reach. It gives the reachable range.

    Examples
    --------
    >>> bed = bedmodel.semifluid(bedmodel.load_example("semifluidized"), 2, points=3)
    >>> round(bed.onset_velocity, 3), round(bed.maximum_velocity, 3)
    (0.119, 0.286)
    """
    case = steady_case(case)
    for name in ("fixed", "circulation"):
        if getattr(case.bed, name):
            raise InputError(f"bed.{name}: such a bed does not rise against a restraint; remove it")
    lifted, terminal = bed_velocities(case)
    static, own_velocity = resolve(case).static_height, float(resolve(case).inlet.velocity)
    key = VELOCITY if argument("vary", VARIABLE, vary) == "velocity" else RESTRAINT
    if static is None:
        raise InputError("bed.static_height: missing; add it, or bed.mass")
    ratios = [ratios] if isinstance(ratios, str | int | float) else ratios
    heights = [argument("ratio", RATIO, ratio) * static for ratio in ratios]
    if not (heights := heights or [h for h in [case.bed.restraint_height] if h]):
        raise InputError("bed.restraint_height: missing; add it, or give an expansion --ratio")
    wanted = None if packed_height is None else argument("packed height", LENGTH, packed_height)
    count = argument("points", POINTS, points)
    sampled = Bands()
    series: list[Series] = []
    warnings: list[Notice] = []
    for height in heights:
        column = varied(case, RESTRAINT, height)
        for law, variant in _laws(column).items():
            try:
                onset = onset_velocity(variant, lifted, terminal)
            except SolveError as error:
                onset = onset_velocity(
                    variant.with_values({"wall": {"heat_flux": 0}}), lifted, terminal
                )
                text = f"an onset velocity is that of the unheated bed, since {error}"
                warnings.append(codes.UNHEATED_ONSET(text))
            try:
                value = wanted and _inverse(variant, key, wanted)
            except SolveError:
                if not series:
                    raise
                value = None
            velocities = np.linspace(min(onset, terminal * JUST_BELOW), terminal, count).tolist()
            rows = tuple(_point(variant, velocity) for velocity in velocities)
            if variant is column:
                shading = zip(rows, sampled.along(column, velocities), strict=True)
                rows = tuple(row if row.error else replace(row, bands=b) for row, b in shading)
            here = _point(variant, own_velocity)
            packed = here.packed_height if own_velocity >= lifted else 0.0
            ratio, force = height / static, here.restraint_force
            series.append(Series(ratio, law, onset, terminal, packed, force, value, rows))
    first, column = series[0], varied(case, RESTRAINT, heights[0])
    bands = sampled.of_velocities(column, first.onset_velocity)
    if packed_band := sampled.of_packed_height(column):
        bands["packed_height"] = packed_band
    if wanted and first.value:
        bands["value"] = sampled.of_answer(column, key, wanted, first.value)
    if failures := [point.error for one in series for point in one.curve if point.error]:
        text = f"{len(failures)} points have no result: {failures[0]}"
        warnings = [*warnings[:1], codes.POINTS_FAILED(text)]
    middle = first.curve[count // 2]
    if first.value or not middle.error:
        if first.value and key == RESTRAINT:
            typical = varied(case, RESTRAINT, first.value)
        else:
            typical = varied(column, VELOCITY, first.value or middle.velocity)
        warnings += [w for w in solve(typical).warnings if not HEIGHT_UNCERTAIN.marks(w)]
    if (flux := case.bed.maximum_semifluidization_flux) and not case.bed.terminal_velocity:
        measured = flux / float(resolve(case).inlet.density)
        text = (
            f"the measured maximum flux stands for {show(measured, 'm/s')}, but the heights use "
            f"the estimated {show(terminal, 'm/s')}; set bed.terminal_velocity to use yours"
        )
        warnings.append(codes.MEASURED_FLUX_UNUSED(text))
    sentences = _sentences(first, bands, key, wanted)
    return Semifluid(
        headline=sentences[0],
        answer=" ".join(sentences),
        warnings=tuple(dict.fromkeys([*warnings, *sampled.warnings])),
        onset_velocity=first.onset_velocity,
        maximum_velocity=terminal,
        static_height=static,
        packed_height=first.packed_height,
        restraint_force=first.restraint_force,
        key=key if wanted else None,
        value=first.value,
        curve=first.curve,
        series=tuple(series),
        bands=bands,
        covers=sampled.covers,
        case=case,
    )


def _sentences(
    first: Series, bands: dict[str, Interval], key: str, wanted: float | None
) -> list[str]:
    def banded(name: str, unit: str, level: str = "") -> str:
        value, band = show(getattr(first, name), unit), bands[name]
        low, high = show(band.low, unit), show(band.high, unit)
        if low == high:
            return value
        if math.isinf(band.high):
            return f"{value} ({level}{low} to out of reach)"
        return f"{value} ({level}{show_interval(band.low, band.high, unit)})"

    head, level = f"At R = {first.expansion_ratio:.3g}", "5-95 %: "
    if wanted and key == RESTRAINT:
        height = banded("value", "m", level)
        return [f"A packed height of {show(wanted, 'm')} needs the restraint at {height}."]
    if wanted:
        velocity = banded("value", "m/s", level)
        return [f"{head} a packed height of {show(wanted, 'm')} needs a velocity of {velocity}."]
    force = first.curve[-1].restraint_force
    load = f", with a force of {show(force, 'N')} on the restraint" if force else ""
    answer = (
        f"{head} packing starts at {banded('onset_velocity', 'm/s', level)} and is complete at "
        f"{banded('maximum_velocity', 'm/s')}{load}."
    )
    if "packed_height" in bands and bands["packed_height"].high > 0:
        return [answer, f"The case's own velocity packs {banded('packed_height', 'm')}."]
    return [answer]
