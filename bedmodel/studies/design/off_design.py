"""An exchanger away from its design point: at other flows, cold, clean, or short of solids."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bedmodel.basics import ZERO_CELSIUS
from bedmodel.bisection import bisect
from bedmodel.case import keys
from bedmodel.case.values import Kelvin, plain
from bedmodel.display import figures, show
from bedmodel.errors import BedModelError, InputError
from bedmodel.solver import solve
from bedmodel.solver.audit.sieve import Cut, judge_cuts
from bedmodel.solver.results.result import Result
from bedmodel.solver.run import guarded
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.design.request import FlowRange
from bedmodel.studies.design.window import BedType, Exchanger, Malfunction, malfunction_of

#: A plant starts up from this temperature, and may have lost this share of its particles.
ROOM, LOST = ZERO_CELSIUS + 20, 0.2
_FOULINGS = ("wall.jacket.fouling", "wall.jacket.bare_fouling", "wall.jacket.outer_fouling")


@dataclass(frozen=True, kw_only=True)
class OffDesign:
    """One run: the exchanger's case with some dotted keys set to other `values`, in SI.

    `name` is stable, and `label` is for people. `remark` says what goes wrong, unless the bed
    `holds`. The numbers are None if there is no solution.
    """

    name: str
    label: str
    values: dict[str, object]
    outlet_temperature: float | None = None
    bed_height: float | None = None
    pressure_drop: float | None = None
    holds: bool
    remark: str = ""


def _with_safe_flow(cold: Exchanger, malfunction: Malfunction) -> Malfunction:
    """What goes wrong at a cold start, with the whole percent of the flow that is still safe."""

    def safe(percent: int) -> bool:
        outcome = cold.tried(percent / 100)
        return not (isinstance(outcome, Malfunction) and outcome.too_fast)

    text = f"{malfunction.text}; start at {bisect(safe, 0, 100)[0]} % flow or less"
    return malfunction._replace(text=text)


def _row(exchanger: Exchanger, name: str, label: str, values: dict[str, object]) -> OffDesign:
    given = {key: plain(value) for key, value in values.items()}
    try:
        result = solve(exchanger.case.with_values(values))
    except BedModelError as error:
        stalled = exchanger.bed_type is BedType.CIRCULATING and isinstance(error, InputError)
        remark = "the solids stop circulating" if stalled else str(error)
        return OffDesign(name=name, label=label, values=given, holds=False, remark=remark)
    malfunction = malfunction_of(result, exchanger.bed_type)
    if name == "cold_start" and malfunction:
        # No wall fouls while no heat passes, so only a flow that is too fast does harm.
        cold = replace(exchanger, case=result.case)
        malfunction = _with_safe_flow(cold, malfunction) if malfunction.too_fast else None
    return OffDesign(
        name=name,
        label=label,
        values=given,
        outlet_temperature=result.outlet_temperature,
        bed_height=result.bed_height,
        pressure_drop=result.pressure_drop,
        holds=malfunction is None,
        remark=malfunction.text if malfunction else "",
    )


def _cold_start(exchanger: Exchanger, result: Result) -> tuple[str, dict[str, object]]:
    """No heat passes, and the fluid has the room's temperature if it is colder than the feed.

    A fluid that has no data there, or another phase, starts as cold as it ever runs.
    """
    with guarded():
        fluid = resolve(exchanger.case).system.fluid
    coldest = max(fluid.limits[0], fluid.doubts.barriers[0], fluid.freezing_point or 0.0)
    lowest = ROOM if coldest < ROOM else round(result.outlet_temperature, 2)
    temperature = Kelvin(min(result.inlet_temperature, lowest))
    values: dict[str, object] = {
        "wall": None,
        "tube.wall": None,
        "flow.inlet_temperature": temperature,
        "flow.mass_rate": exchanger.mass_rate,
    }
    return f"cold start at {show(temperature, 'K')}", values


def _short_of_solids(exchanger: Exchanger, result: Result) -> dict[str, object] | None:
    bed = exchanger.case.bed
    if bed.circulation and bed.circulation.voidage:
        return {"bed.circulation.voidage": 1 - (1 - LOST) * (1 - bed.circulation.voidage)}
    if exchanger.bed_type is BedType.STATIONARY:
        return {"bed.total_mass": (1 - LOST) * result.solids_mass}
    return None


def _fates(exchanger: Exchanger, share: float) -> list[Cut]:
    try:
        result = exchanger.run(share)
    except BedModelError:  # the row of that flow says why
        return []
    with guarded():
        temperatures = np.append(result.fluid_temperature, result.inlet_temperature)
        return judge_cuts(resolve(result.case), temperatures)


def _sieve_rows(exchanger: Exchanger, result: Result, flows: FlowRange) -> Iterator[OffDesign]:
    """Each cut's fate. The run of one that is blown out is that of the bed without it."""
    if not (exchanger.bed_type.is_fluidized and keys.lookup(exchanger.case, "particles.sieve")):
        return
    slowest, fastest = (_fates(exchanger, share) for share in flows)
    leaves = exchanger.bed_type is BedType.STATIONARY and not exchanger.case.bed.restraint_height
    for slow, fast in zip(slowest, fastest, strict=False):
        values: dict[str, object] = {}
        remark = f"it lies still at {100 * flows.low:.4g} % flow" * (slow.fate == "lies still")
        if leaves and fast.fate == "blown out":
            remark = f"it is blown out at {100 * flows.high:.4g} % flow"
            left = 1 - fast.share
            if others := [(*cut[:2], cut.share / left) for cut in fastest if cut != fast]:
                values = {
                    "particles.sieve": tuple(others),
                    "bed.total_mass": left * result.solids_mass,
                }
        sizes = f"{show(fast.fine_opening, 'm')} to {show(fast.coarse_opening, 'm')}"
        row = _row(exchanger, "sieve_cut", f"{figures(100 * fast.share, 3)} % of {sizes}", values)
        yield replace(row, holds=not remark, remark=remark)


def off_design(exchanger: Exchanger, result: Result, flows: FlowRange) -> tuple[OffDesign, ...]:
    """The rows that apply to an exchanger. `result` is its run at the design point."""
    runs: list[tuple[str, str, dict[str, object]]] = [
        (name, f"{100 * share:.4g} % flow", {"flow.mass_rate": share * exchanger.mass_rate})
        for name, share in zip(("lowest_flow", "highest_flow"), flows, strict=True)
    ]
    runs.append(("cold_start", *_cold_start(exchanger, result)))
    if exchanger.case.wall.jacket:
        runs.append(("clean_walls", "clean walls", dict.fromkeys(_FOULINGS)))
    if fewer := _short_of_solids(exchanger, result):
        runs.append(("particles_lost", "a fifth of the particles lost", fewer))
    return (*(_row(exchanger, *run) for run in runs), *_sieve_rows(exchanger, result, flows))
