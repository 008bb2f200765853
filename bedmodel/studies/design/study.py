"""The design of an exchanger, from its duty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from bedmodel.case.schema import Case
from bedmodel.case.sections import VELOCITY
from bedmodel.errors import BedModelError
from bedmodel.solver.results.result import Result, Summary, summary_values
from bedmodel.solver.run import guarded
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.common import argument
from bedmodel.studies.confidence import assess
from bedmodel.studies.design import checks, wording
from bedmodel.studies.design.candidates import Candidate, Rating
from bedmodel.studies.design.counts import CountSearch
from bedmodel.studies.design.length import length_for
from bedmodel.studies.design.plain_tube import PlainTube, compared
from bedmodel.studies.design.pumping import distributor_drop, pumping_of
from bedmodel.studies.design.refusals import NoDesignError, refusal
from bedmodel.studies.design.request import (
    DesignRequest,
    FlowRange,
    Given,
    read_flow_range,
    read_limits,
    read_request,
    suspects_a_chosen_size,
    without_loop_and_shell,
)
from bedmodel.studies.design.window import BedType, Exchanger, OperatingWindow, window_around
from bedmodel.studies.pinch import out_of_reach
from bedmodel.studies.second_opinions import alternative_cases
from bedmodel.studies.targets import LENGTH


@dataclass(frozen=True, kw_only=True, eq=False)
class Design(Summary):
    """A machine that meets a target, with the summary of its run. `case` reproduces that.

    With a confidence the run is still the nominal one, so it passes the target. Flows are in kg/s,
    and None where the model knows of no limit. `heated_length_opinions` has the nominal length by
    each other wall correlation: NaN if there is none.
    """

    count: int
    heated_length: float
    height: float
    total_mass: float
    static_height: float | None
    shell_diameter: float | None
    target_quantity: str
    target: float
    confidence: float | None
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


def _length_by(request: DesignRequest, chosen: Candidate, rival: Case) -> float:
    """The nominal heated length of the same tubes by other closures, or NaN."""
    other = replace(request, case=request.case.with_values({"models": rival.models}))
    try:
        return length_for(other, lambda x: other.tubes(chosen.count, x), chosen.heated_length).value
    except BedModelError:
        return math.nan


def _cautious_length(request: DesignRequest, rating: Rating) -> float | None:
    """The length of a circulating bed whose wall has only a plain tube's coefficient."""
    if (coefficient := rating.result.plain_tube_coefficient) is None or request.outside is None:
        return None
    plain = request.case.with_values(
        {
            "models.wall_coefficient": coefficient,
            "models.wall_factor": None,
            "models.fluidized_wall_factor": None,
        }
    )
    length = _length_by(request, rating.candidate, plain)
    return None if math.isnan(length) else length


def _designed(counts: CountSearch, rating: Rating, plain_velocity: float) -> Design:
    request, chosen = counts.request, rating.candidate
    result, doubts = assess(rating.result)
    with guarded():
        problem = resolve(result.case)
    exchanger = request.exchanger(result.case)
    window = window_around(exchanger, *request.flow_range)
    unheated = checks.unheated_maximum_flow(exchanger)
    pump = pumping_of(result, distributor_drop(request.bed_type, result.pressure_drop))
    fastest = pumping_of(rating.high, pump.distributor * request.flow_range.high**2)
    lengths = {}
    if request.outside is not None:
        rivals = alternative_cases(result).items()
        lengths = {name: _length_by(request, chosen, rival) for name, rival in rivals}
    cautious = _cautious_length(request, rating)
    plain, comparison = None, ""
    if request.bed_type is not BedType.PLAIN:
        plain, comparison = compared(request, plain_velocity, result)
    sentences = [
        wording.claim(request, chosen, doubts, lengths, cautious),
        wording.why_this_count(counts, chosen),
        wording.about_the_bed(request, rating),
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
        target_quantity=request.target.quantity,
        target=request.target.value,
        confidence=round(1 - request.caution.quantile, 12) if request.caution else None,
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
    case: Case,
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
) -> Design:
    """Choose the tube count, the length, the charge and the height for an outlet or a duty.

    The total flow is the case's. A `voidage` or a `velocity` fixes the count; without them the
    design is the smallest that keeps its bed over `flow_range`, within the limits. Raises
    SolveError, with the limit that binds and what would do, if there is no design.
    """
    request = read_request(
        case,
        outlet=outlet,
        duty=duty,
        voidage=voidage,
        velocity=velocity,
        limits=read_limits(max_length, max_pressure_drop),
        flow_range=read_flow_range(flow_range),
        confidence=confidence,
    )
    usual = request.usual_velocity
    if plain_velocity is not None:
        usual = argument("plain_velocity", VELOCITY, plain_velocity)
    if request.bed_type is BedType.PLAIN:
        request = replace(request, usual_velocity=usual)
    with guarded():
        if reason := out_of_reach(without_loop_and_shell(request.case), LENGTH, request.target):
            raise NoDesignError(f"no design gives {request.target}: {reason}")
        counts = CountSearch(request)
        if (rating := counts.build()) is None:
            raise refusal(counts)
    return _designed(counts, rating, usual)
