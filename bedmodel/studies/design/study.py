"""The design of an exchanger, from its duty."""

import math
import os
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace
from functools import partial
from pathlib import Path

from bedmodel.case import keys
from bedmodel.case.reading import read_file
from bedmodel.case.schema import Case
from bedmodel.case.sections import VELOCITY
from bedmodel.display import show, show_plain
from bedmodel.errors import BedModelError
from bedmodel.solver.results.result import Result, Summary, summary_values
from bedmodel.solver.run import guarded, require_case
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.common import argument
from bedmodel.studies.design import checks
from bedmodel.studies.design.candidates import (
    HIGHEST_VOIDAGE,
    Candidate,
    Rating,
    broken_limits,
    flag,
    length_for,
)
from bedmodel.studies.design.counts import FASTEST_CIRCULATION, CountSearch, count_range
from bedmodel.studies.design.off_design import OffDesign, off_design
from bedmodel.studies.design.plain_tube import PlainTube, compared
from bedmodel.studies.design.promises import Promises
from bedmodel.studies.design.pumping import distributor_drop, pumping_of
from bedmodel.studies.design.refusals import NoDesignError, refusal, tubes
from bedmodel.studies.design.request import (
    BAFFLE_SPACING,
    DesignRequest,
    FlowRange,
    Given,
    read_flow_range,
    read_limits,
    read_request,
    suspects_a_chosen_size,
    with_placeholders,
    without_loop_and_shell,
)
from bedmodel.studies.design.review import datasheet_keys
from bedmodel.studies.design.window import BedType, Exchanger, OperatingWindow, window_around
from bedmodel.studies.pinch import out_of_reach
from bedmodel.studies.second_opinions import NO_WALL_FACTORS, second_opinions
from bedmodel.studies.targets import LENGTH
from bedmodel.studies.uncertainty.sampling import Chances


@dataclass(frozen=True, kw_only=True, eq=False)
class Design(Summary):
    """A machine that meets a target, with the summary of its run. `case` reproduces that.

    With a confidence the run is still the nominal one, so it beats the target. Flows are in kg/s,
    and None where the model knows of no limit. `heated_length_opinions` has the nominal length by
    each other wall correlation: NaN if there is none. The `bands` and the `chances` take a
    stationary bed's charge as trimmed to its `surface_height`.
    """

    count: int
    heated_length: float
    height: float
    total_mass: float
    static_height: float | None
    shell_diameter: float | None
    baffle_spacing: float | None
    overdesign: float
    lengths: tuple[float, ...]
    target_quantity: str
    target: float
    confidence: float | None
    chances: Chances
    surface_height: float | None
    flow_range: FlowRange
    minimum_flow: float | None
    maximum_flow: float | None
    unheated_maximum_flow: float | None
    distributor_pressure_drop: float
    pump_pressure: float
    pump_pressure_at_highest_flow: float
    pump_head: float
    pump_head_at_highest_flow: float
    hydraulic_power: float
    heated_length_opinions: dict[str, float]
    cautious_length: float | None
    plain_tube: PlainTube | None
    off_design: tuple[OffDesign, ...]
    headline: str
    answer: str
    case: Case = field(repr=False)
    result: Result = field(repr=False)
    exchanger: Exchanger = field(repr=False)
    window: OperatingWindow = field(repr=False)
    #: The counts that were tried and keep their bed: those within the limits, and the others.
    within_limits: tuple[Candidate, ...] = field(repr=False)
    beyond_limits: tuple[Candidate, ...] = field(repr=False)

    @property
    def plant(self) -> Exchanger:
        """Release 0.2's name for `exchanger`."""
        return self.exchanger


def _claim(request: DesignRequest, rating: Rating) -> str:
    """What the machine does."""
    chosen = rating.candidate
    margins = [f"{100 * request.confidence:.3g} % confidence"] if request.confidence else []
    if rating.overdesign >= 0.005:
        margins.append(f"{100 * rating.overdesign:.0f} % overdesign")
    verbs = ("reaches", "reach") if margins else ("gives", "give")
    heated = show(chosen.heated_length, "m")
    size = f"heated over {heated}"
    if (height := show(chosen.height, "m")) != heated:
        size = f"of {height}, {size},"
    text = f"{tubes(chosen.count)} {size} {verbs[chosen.count > 1]} {request.target}"
    if request.outside is None:
        return f"{text}, since a given flux is delivered at any wall coefficient."
    return f"{text} with {' and '.join(margins)}." if margins else f"{text}."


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
        return f" at a voidage of at most {HIGHEST_VOIDAGE:g}"
    if chosen.count == counts.most_in_shell:
        return " in this shell"
    if request.bed_type is BedType.CIRCULATING and 1 < chosen.count == count_range(request)[0]:
        return f" at no more than {show_plain(FASTEST_CIRCULATION, 'm/s', 6)}"
    return ""


def _why_this_count(counts: CountSearch, chosen: Candidate) -> str:
    """How the count was chosen."""
    request = counts.request
    if request.velocity or request.voidage:
        given = "velocity" if request.velocity else "voidage"
        return f"The count is the nearest to the given {given}."
    if request.bed_type.is_fluidized and request.limits.lengths and request.outside is not None:
        return f"That is the least tubing that keeps the bed over {request.flow_range} of the flow."
    if request.bed_type.is_fluidized:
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


def _about_the_bed(request: DesignRequest, result: Result) -> str:
    """The charge."""
    mass = show(result.solids_mass, "kg")
    if request.bed_type is BedType.PLAIN:
        return ""
    if request.bed_type is BedType.CIRCULATING:
        return f"The tubes hold {mass} of solids, and the downcomer needs its own."
    if request.bed_type is BedType.FIXED:
        return f"The packing weighs {mass}."
    if request.bed_type is BedType.PACKED:
        return f"The flow does not fluidize the bed, which is designed as a packing of {mass}."
    low, high = (show(end, "kg") for end in astuple(result.bands["solids_mass"]))
    return (
        f"Trim the charge until the bed stands at {show(result.bed_height, 'm')}, which takes "
        f"{low} to {high}."
    )


def _length_by(request: DesignRequest, chosen: Candidate, other: Case) -> float:
    """The nominal heated length of the same tubes, by the closures of another case."""
    request = replace(request, case=request.case.with_values({"models": other.models}))
    return length_for(request, partial(request.tubes, chosen.count), chosen.heated_length).value


def _cautious_length(request: DesignRequest, rating: Rating) -> float | None:
    """The length of a circulating bed whose wall has only a plain tube's coefficient."""
    if (coefficient := rating.result.plain_tube_coefficient) is None or request.outside is None:
        return None
    plain = request.case.with_values({"models.wall_coefficient": coefficient} | NO_WALL_FACTORS)
    try:
        return _length_by(request, rating.candidate, plain)
    except BedModelError:
        return None


def _designed(counts: CountSearch, rating: Rating, plain_velocity: float) -> Design:
    chosen = rating.candidate
    request = replace(counts.request, baffles=chosen.baffles)
    promises = counts.promises or Promises(request, rating)
    result = promises.result
    with guarded():
        problem = resolve(result.case)
    exchanger = request.exchanger(result.case)
    window = window_around(exchanger, *request.flow_range)
    unheated = checks.unheated_maximum_flow(exchanger)
    pump = pumping_of(result, distributor_drop(request.bed_type, result.pressure_drop))
    fastest = pumping_of(rating.high, pump.distributor * request.flow_range.high**2)
    lengths = {}
    if request.outside is not None:
        lengths = second_opinions(result, partial(_length_by, request, chosen))
    cautious = _cautious_length(request, rating)
    plain, comparison = None, ""
    if request.bed_type is not BedType.PLAIN:
        plain, comparison = compared(request, plain_velocity, result, rating.overdesign)
    sentences = [
        _claim(request, rating),
        _why_this_count(counts, chosen),
        _about_the_bed(request, result),
        comparison,
    ]
    warnings = (
        *(warning for warning in result.warnings if not suspects_a_chosen_size(warning)),
        *checks.design_warnings(request, rating),
        *checks.start_up_warnings(request.mass_rate, unheated),
    )
    shell = problem.outer_side.shell if problem.outer_side else None
    tried = [counts.working[count] for count in sorted(counts.working)]
    return Design(
        **summary_values(replace(result, warnings=warnings)),
        count=chosen.count,
        heated_length=chosen.heated_length,
        height=chosen.height,
        total_mass=result.case.bed.total_mass or result.solids_mass,
        static_height=problem.static_height,
        shell_diameter=shell.diameter if shell else None,
        baffle_spacing=keys.lookup(result.case, BAFFLE_SPACING),
        overdesign=rating.overdesign,
        lengths=request.limits.lengths,
        off_design=off_design(exchanger, result, request.flow_range),
        headline=sentences[0],
        target_quantity=request.target.quantity,
        target=request.target.value,
        confidence=request.confidence,
        chances=promises.chances,
        surface_height=result.bed_height if request.bed_type is BedType.STATIONARY else None,
        flow_range=request.flow_range,
        minimum_flow=window.low.flow if window.low else None,
        maximum_flow=window.high.flow if window.high else None,
        unheated_maximum_flow=unheated,
        distributor_pressure_drop=pump.distributor,
        pump_pressure=pump.pressure,
        pump_head=pump.head,
        pump_pressure_at_highest_flow=fastest.pressure,
        pump_head_at_highest_flow=fastest.head,
        hydraulic_power=pump.power,
        heated_length_opinions=lengths,
        cautious_length=cautious,
        plain_tube=plain,
        answer=" ".join(filter(None, sentences)),
        case=result.case,
        result=result,
        exchanger=exchanger,
        window=window,
        within_limits=tuple(c for c in tried if not counts.excess(c)),
        beyond_limits=tuple(c for c in tried if counts.excess(c)),
    )


def design(
    case: Case | str | os.PathLike[str],
    outlet: str | None = None,
    *,
    duty: Given = None,
    voidage: Given = None,
    velocity: Given = None,
    max_length: Given = None,
    max_pressure_drop: Given = None,
    flow_range: str | Sequence[str | float] = "90%:110%",
    confidence: Given = None,
    plain_velocity: Given = None,
    overdesign: Given = None,
    lengths: str | Sequence[str | float] | None = None,
    max_shell_pressure_drop: Given = None,
    jacket_outlet: str | None = None,
) -> Design:
    """Choose the tube count, the length, the charge and the height for an outlet or a duty.

    A `voidage` or a `velocity` fixes the count. Without them the design is the smallest that keeps
    its bed over `flow_range`, within the limits.

    Parameters
    ----------
    case : Case or path
        The fluid and its total flow, the bore, the particles and the wall's condition. A case file
        may leave out what the design chooses: the heated length, and with `jacket_outlet` the
        jacket's flow.
    outlet : str, optional
        The outlet temperature to reach, with its unit, such as "60 °C".
    duty : str or float, optional
        The heat to pass, in place of `outlet`. A bare number is in W, and a negative one cools.
    voidage : str or float, optional
        The mean voidage of a fluidized bed, above the static one and below 1.
    velocity : str or float, optional
        The superficial velocity at the inlet. A bare number is in m/s.
    max_length : str or float, optional
        The longest tube, with its unheated part. A bare number is in m.
    max_pressure_drop : str or float, optional
        The most that tubes and distributor may lose at the case's flow. A bare number is in Pa.
    flow_range : str or pair, default "90%:110%"
        The lowest and the highest flow, as shares of the case's: also (0.9, 1.1).
    confidence : str or float, optional
        The chance, over every source of error, of each of three promises: to meet the target, to
        cover the wall at the lowest flow, and to keep the solids at the highest. 0.9, or "90 %".
    plain_velocity : str or float, optional
        The velocity in plain tubes, such as those with which a bed is compared. A bare number is
        in m/s. By default it is 1.5 for a liquid and 15 for a gas.
    overdesign : str or float, optional
        The least share by which the heated area exceeds the one that is needed: 0.1, or "10 %".
    lengths : str or sequence, optional
        The lengths that the tubes may have: "3, 4, 6 m", "metric", "us", or numbers in m. What a
        tube has to spare is heated too, and counts as overdesign.
    max_shell_pressure_drop : str or float, optional
        The most that a shell's stream may lose. A bare number is in Pa. By default it is 70 kPa,
        unless the case gives the baffles' spacing.
    jacket_outlet : str, optional
        The temperature at which the jacket's stream leaves with the target's duty, with its unit.
        It sets that stream's flow.

    Returns
    -------
    Design
        The `count`, `heated_length`, `height` and `total_mass` in SI, the `answer` in words, and
        the `case` that reproduces its `result`.

    Raises
    ------
    InputError
        If there is not just one target, an argument does not suit the type of bed, or the case
        has a restraint, an immersed heater or a wall that passes no heat.
    SolveError
        If there is no design. It names the limit that binds, and what would do.

    Examples
    --------
    >>> case = bedmodel.load_example("shell-and-tube-cooler")
    >>> cooler = bedmodel.design(case, "45 °C", velocity="0.1 m/s")
    >>> cooler.count, round(cooler.heated_length, 1), round(cooler.outlet_temperature - 273.15, 1)
    (85, 1.7, 45.0)
    """
    if isinstance(case, str | os.PathLike):
        case = read_file(Path(case), None, partial(with_placeholders, jacket_outlet=jacket_outlet))
    require_case(case)
    request = read_request(
        case,
        outlet,
        duty,
        read_limits(case, max_length, max_pressure_drop, max_shell_pressure_drop, lengths),
        read_flow_range(flow_range),
        voidage=voidage,
        velocity=velocity,
        confidence=confidence,
        overdesign=overdesign,
        jacket_outlet=jacket_outlet,
    )
    given = None if plain_velocity is None else argument("plain_velocity", VELOCITY, plain_velocity)
    usual = given or request.usual_velocity
    request = replace(request, case=request.case.with_values(datasheet_keys(request, given)))
    if request.bed_type is BedType.PLAIN:
        request = replace(request, usual_velocity=usual)
    with guarded():
        if reason := out_of_reach(without_loop_and_shell(request.case), LENGTH, request.target):
            raise NoDesignError(f"no design gives {request.target}: {reason}")
        counts = CountSearch(request)
        if (rating := counts.build()) is None:
            raise refusal(counts)
    return _designed(counts, rating, usual)
