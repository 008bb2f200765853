"""The plain exchanger that a bed has to beat."""

import math
from dataclasses import dataclass, replace

from bedmodel.case.codes import UNUSUAL_VALUE
from bedmodel.case.schema import Case
from bedmodel.display import figures, show
from bedmodel.errors import BedModelError
from bedmodel.notices import Notice, codes_of
from bedmodel.solver.results.result import Result
from bedmodel.studies.common import without_bed
from bedmodel.studies.design.counts import CountSearch
from bedmodel.studies.design.refusals import refusal, tubes
from bedmodel.studies.design.request import LONGEST_SOLD, DesignLimits, DesignRequest, Margins
from bedmodel.studies.design.window import BedType

#: A plain tube that reaches less than this share of its usual velocity is no fair rival.
FAIR_VELOCITY_SHARE = 0.75


@dataclass(frozen=True, kw_only=True)
class PlainTube:
    """Tubes of the same bore without particles, for the same target and limits, in SI.

    They run at `usual_velocity`, unless the flow is too small or `slowed_by` gives a reason.
    `count` tubes lie side by side, and `heated_length` is the whole way through one of them. That
    way is folded into `passes`, each within the limit on length. `area` is the inner one.
    """

    count: int
    heated_length: float
    passes: int
    velocity: float
    usual_velocity: float
    slowed_by: str | None
    area: float
    outer_area: float | None
    mean_wall_coefficient: float | None
    overall_coefficient: float | None
    max_wall_temperature: float
    min_wall_temperature: float
    pressure_drop: float
    warnings: tuple[Notice, ...]

    @property
    def warning_codes(self) -> tuple[str, ...]:
        """The code of each warning."""
        return codes_of(self.warnings)


def _plain_case(case: Case, bed: Result) -> Case:
    # Its way is long, and as one downward tube it would pull a vacuum at the top.
    values: dict[str, object] = {"flow.direction": None}
    values["wall.jacket.shell"] = None
    if case.wall.jacket and case.wall.jacket.fluid and case.wall.jacket.shell:
        # A shell around the few tubes of one pass would give a film that no pump could pay for.
        values["wall.jacket.coefficient"] = bed.jacket_coefficient
    return without_bed(case).with_values(values)


def plain_tube(
    request: DesignRequest, velocity: float, bed: Result, overdesign: float
) -> PlainTube:
    """Design the plain rival of a bed. It has the bed's overdesign, and in a shell its film."""
    pass_length = request.limits.length if math.isfinite(request.limits.length) else LONGEST_SOLD
    plain = replace(
        request,
        case=_plain_case(request.case, bed),
        pass_length=pass_length,
        bed_type=BedType.PLAIN,
        usual_velocity=velocity,
        limits=DesignLimits(pressure_drop=request.limits.pressure_drop),
        velocity=None,
        voidage=None,
        confidence=None,
        settling_error=0.0,
        margins=Margins(),
        overdesign=overdesign if overdesign > 1e-3 else 0.0,
    )
    counts = CountSearch(plain)
    if (rating := counts.build()) is None:
        raise refusal(counts)
    result = rating.result
    return PlainTube(
        count=rating.candidate.count,
        heated_length=rating.candidate.heated_length,
        passes=max(math.ceil(rating.candidate.height / pass_length), 1),
        velocity=result.velocity,
        usual_velocity=velocity,
        slowed_by=counts.why_not_fewer(rating.candidate.count),
        area=rating.candidate.area,
        outer_area=result.outer_area,
        mean_wall_coefficient=result.mean_wall_coefficient,
        overall_coefficient=result.overall_coefficient,
        max_wall_temperature=result.max_wall_temperature,
        min_wall_temperature=result.min_wall_temperature,
        pressure_drop=result.pressure_drop,
        warnings=tuple(w for w in result.warnings if not UNUSUAL_VALUE.marks(w)),
    )


def _caveats(request: DesignRequest, plain: PlainTube) -> list[str]:
    caveats, usual = [], show(plain.usual_velocity, "m/s")
    if plain.slowed_by:
        caveats.append(f"it runs below its usual {usual} ({plain.slowed_by})")
    elif plain.velocity < FAIR_VELOCITY_SHARE * plain.usual_velocity:
        caveats.append(f"the flow is too small for {usual} in this bore, which flatters the bed")
    if plain.passes > 1:
        caveats.append(f"it is folded into {plain.passes} passes, taken as loss-free")
    jacket = request.case.wall.jacket
    if jacket and jacket.fouling and jacket.bare_fouling is None:
        caveats.append("it is taken to foul no more than the bed, since no bare_fouling is given")
    if jacket and jacket.fluid and jacket.shell:
        caveats.append("its shell is taken to give the same outer film")
    return caveats


def compared(
    request: DesignRequest, velocity: float, bed: Result, overdesign: float
) -> tuple[PlainTube | None, str]:
    """The plain rival if there is one, and a sentence on it."""
    try:
        plain = plain_tube(request, velocity, bed, overdesign)
    except BedModelError as error:
        return None, f"No plain exchanger does the same ({error})."
    text = (
        f"A plain exchanger at {show(plain.velocity, 'm/s')} needs {tubes(plain.count)} "
        f"heated over {show(plain.heated_length, 'm')}"
    )
    if request.outside is not None:
        text += f", or {figures(plain.area / bed.area, 3)} times the area"
    else:
        wall = plain.max_wall_temperature if bed.heat_duty > 0 else plain.min_wall_temperature
        text += f", which is the same area, and its wall reaches {show(wall, 'K')}"
    if caveats := _caveats(request, plain):
        text += f"; {', and '.join(caveats)}"
    return plain, f"{text}."
