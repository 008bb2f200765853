"""The operating window: the flows between which a machine keeps its bed."""

from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import NamedTuple, cast

import numpy as np

from bedmodel.bisection import bisect, midpoint
from bedmodel.case.schema import Case
from bedmodel.errors import BedModelError, InputError
from bedmodel.solver import solve
from bedmodel.solver.audit import codes
from bedmodel.solver.results.result import Result

#: Limits are sought between these shares of the case's own flow, and found to this precision.
LEAST_SHARE, MOST_SHARE, PRECISION = 0.02, 50.0, 2e-4


class BedType(StrEnum):
    """What the tubes hold. A packed bed lies loose, and a fixed one between screens."""

    STATIONARY = "stationary"
    CIRCULATING = "circulating"
    PACKED = "packed"
    FIXED = "fixed"
    PLAIN = "plain"

    @property
    def is_fluidized(self) -> bool:
        """Whether the flow carries the bed's weight."""
        return self in (BedType.STATIONARY, BedType.CIRCULATING)


def bed_type_of(case: Case, packed: bool) -> BedType:
    """The kind of a case. `packed` says whether a loose bed is meant to lie still."""
    if case.particles is None:
        return BedType.PLAIN
    if case.bed.circulation:
        return BedType.CIRCULATING
    if case.bed.fixed:
        return BedType.FIXED
    return BedType.PACKED if packed else BedType.STATIONARY


class Malfunction(NamedTuple):
    """What goes wrong at a flow, and whether less flow through each tube would cure it."""

    text: str
    too_fast: bool


def _stationary_malfunction(result: Result) -> Malfunction | None:
    told = result.warning_codes
    if result.case.bed.restraint_height:
        if result.regime == "semifluidized" and result.velocity >= (result.terminal_velocity or 0):
            return Malfunction("all solids are packed under the restraint", True)
    elif result.regime == "empty" or codes.CROSSES_TERMINAL_VELOCITY.name in told:
        return Malfunction("the velocity passes u_t and carries the solids away", True)
    elif result.solids_lost > 0 and result.regime != "packed":
        return Malfunction("solids leave at the top", True)
    if result.regime == "packed" or codes.CROSSES_MINIMUM_FLUIDIZATION.name in told:
        return Malfunction("the velocity is below u_mf and the bed settles", False)
    if result.bed_height < result.case.heated_span[1] * (1 - 1e-9):
        return Malfunction("the bed leaves part of the heated wall bare", False)
    return None


def malfunction_of(result: Result, bed_type: BedType) -> Malfunction | None:
    """How a run fails to keep its bed, if it does."""
    if bed_type is BedType.STATIONARY:
        return _stationary_malfunction(result)
    crosses = codes.CROSSES_MINIMUM_FLUIDIZATION.name in result.warning_codes
    if bed_type is BedType.PACKED and (result.regime != "packed" or crosses):
        return Malfunction("the velocity passes u_mf and lifts the packing", True)
    return None


@dataclass(frozen=True)
class Exchanger:
    """A machine whose flow is turned up and down. The jacket and the charge stay as they are."""

    case: Case
    bed_type: BedType
    mass_rate: float

    @property
    def kind(self) -> BedType:
        """Release 0.2's name for `bed_type`."""
        return self.bed_type

    def run(self, share: float) -> Result:
        """The run at a share of the flow."""
        return solve(self.case.with_values({"flow.mass_rate": share * self.mass_rate}))

    def tried(self, share: float) -> Result | Malfunction:
        """The run at a share of the flow if it keeps the bed, or else what goes wrong."""
        try:
            result = self.run(share)
        except BedModelError as error:
            # A loop that is sound at one flow is refused at another only because it stands still.
            if self.bed_type is BedType.CIRCULATING and isinstance(error, InputError):
                return Malfunction("the solids stop circulating", False)
            return Malfunction(f"there is no solution ({error})", too_fast=share > 1)
        return malfunction_of(result, self.bed_type) or result


class FlowLimit(NamedTuple):
    """The last flow that works, in kg/s, and what happens beyond it."""

    flow: float
    beyond: str


class OperatingWindow(NamedTuple):
    """The two limits of the flows that work. None where the model knows of no limit."""

    low: FlowLimit | None
    high: FlowLimit | None


def flow_limit(
    exchanger: Exchanger, good: float, upward: bool, step: float = 0.1
) -> FlowLimit | None:
    """Go outward from a share of the flow that works, in growing steps, until it no longer does."""
    tried = cache(exchanger.tried)
    while True:
        bad = good * (1 + step) if upward else good / (1 + step)
        bad = min(max(bad, LEAST_SHARE), MOST_SHARE)
        if isinstance(tried(bad), Malfunction):
            break
        if bad in (LEAST_SHARE, MOST_SHARE):
            return None
        good, step = bad, 4 * step
    good, bad = bisect(lambda x: isinstance(tried(x), Result), good, bad, PRECISION, geometric=True)
    return FlowLimit(good * exchanger.mass_rate, cast(Malfunction, tried(bad)).text)


def window_around(exchanger: Exchanger, low: float, high: float) -> OperatingWindow:
    """The window around two shares of the flow that work."""
    # A stationary bed is designed up to its edges, which then lie close by.
    step = 8 * PRECISION if exchanger.bed_type is BedType.STATIONARY else 0.25
    can_lift = exchanger.bed_type in (BedType.STATIONARY, BedType.PACKED)
    return OperatingWindow(
        flow_limit(exchanger, low, False, step),
        flow_limit(exchanger, high, True, step) if can_lift else None,
    )


def working_share(exchanger: Exchanger) -> float | None:
    """A share of the flow that works: the case's own if it does, and None if none does."""
    low, high = LEAST_SHARE, MOST_SHARE  # their geometric middle is the case's own flow
    while share := midpoint(low, high, PRECISION, geometric=True):
        if not isinstance(malfunction := exchanger.tried(share), Malfunction):
            return share
        low, high = (low, share) if malfunction.too_fast else (share, high)
    return None


def window_of(exchanger: Exchanger) -> OperatingWindow | None:
    """The window of any machine, or None if no flow works."""
    share = working_share(exchanger)
    return None if share is None else window_around(exchanger, share, share)


def runs_across(
    exchanger: Exchanger, window: OperatingWindow | None, points: int = 36
) -> list[Result]:
    """Runs from below the window to above it, for a figure. Flows with no solution are left out."""
    edges = [edge.flow / exchanger.mass_rate for edge in window or () if edge]
    first, last = 0.75 * min([0.9, *edges]), 1.15 * max([1.1, *edges])
    runs = []
    for share in sorted({*np.linspace(first, last, points).tolist(), *edges, 1.0}):
        with suppress(BedModelError):
            runs.append(exchanger.run(share))
    return runs
