"""The operating window: the flows between which a machine keeps its bed."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from bedmodel.case.schema import Case
from bedmodel.errors import BedModelError, InputError
from bedmodel.solver import solve
from bedmodel.solver.audit import codes
from bedmodel.solver.results.result import Result

#: Limits are sought between these shares of the case's own flow, and found to this precision.
LEAST_SHARE, MOST_SHARE, PRECISION = 0.02, 50.0, 2e-4


class Kind(StrEnum):
    """What the tubes hold. A packed bed lies loose, and a fixed one between screens."""

    STATIONARY = "stationary"
    CIRCULATING = "circulating"
    PACKED = "packed"
    FIXED = "fixed"
    PLAIN = "plain"


def kind_of(case: Case, packed: bool) -> Kind:
    """The kind of a case. `packed` says whether a loose bed is meant to lie still."""
    if case.particles is None:
        return Kind.PLAIN
    if case.bed.circulation:
        return Kind.CIRCULATING
    if case.bed.fixed:
        return Kind.FIXED
    return Kind.PACKED if packed else Kind.STATIONARY


class Trouble(NamedTuple):
    """What goes wrong at a flow, and whether less flow through each tube would cure it."""

    text: str
    too_fast: bool


def _stationary_trouble(result: Result) -> Trouble | None:
    told = result.warning_codes
    if result.case.bed.restraint_height:
        if result.regime == "semifluidized" and result.velocity >= (result.terminal_velocity or 0):
            return Trouble("all solids are packed under the restraint", True)
    elif result.regime == "empty" or codes.CROSSES_TERMINAL_VELOCITY.name in told:
        return Trouble("the velocity passes u_t and carries the solids away", True)
    elif result.solids_lost > 0 and result.regime != "packed":
        return Trouble("solids leave at the top", True)
    if result.regime == "packed" or codes.CROSSES_MINIMUM_FLUIDIZATION.name in told:
        return Trouble("the velocity is below u_mf and the bed settles", False)
    if result.bed_height < result.case.heated_span[1] * (1 - 1e-9):
        return Trouble("the bed leaves part of the heated wall bare", False)
    return None


def trouble_in(result: Result, kind: Kind) -> Trouble | None:
    """How a run fails to keep its bed, if it does."""
    if kind is Kind.STATIONARY:
        return _stationary_trouble(result)
    crosses = codes.CROSSES_MINIMUM_FLUIDIZATION.name in result.warning_codes
    if kind is Kind.PACKED and (result.regime != "packed" or crosses):
        return Trouble("the velocity passes u_mf and lifts the packing", True)
    return None


@dataclass(frozen=True)
class Plant:
    """A machine whose flow is turned up and down. The jacket and the charge stay as they are."""

    case: Case
    kind: Kind
    mass_rate: float

    def run(self, share: float) -> Result:
        """The run at a share of the flow."""
        return solve(self.case.with_values({"flow.mass_rate": share * self.mass_rate}))

    def tried(self, share: float) -> Result | Trouble:
        """The run at a share of the flow if it keeps the bed, or else what goes wrong."""
        try:
            result = self.run(share)
        except BedModelError as error:
            # A loop that is sound at one flow is refused at another only because it stands still.
            if self.kind is Kind.CIRCULATING and isinstance(error, InputError):
                return Trouble("the solids stop circulating", False)
            return Trouble(f"there is no solution ({error})", too_fast=share > 1)
        return trouble_in(result, self.kind) or result


class Edge(NamedTuple):
    """The last flow that works, in kg/s, and what happens beyond it."""

    flow: float
    beyond: str


class Window(NamedTuple):
    """The two edges of the flows that work. None where the model knows of no limit."""

    low: Edge | None
    high: Edge | None


def edge_of(plant: Plant, good: float, upward: bool, step: float = 0.1) -> Edge | None:
    """Go outward from a share of the flow that works, in growing steps, until it no longer does."""
    while True:
        bad = good * (1 + step) if upward else good / (1 + step)
        bad = min(max(bad, LEAST_SHARE), MOST_SHARE)
        if isinstance(trouble := plant.tried(bad), Trouble):
            break
        if bad in (LEAST_SHARE, MOST_SHARE):
            return None
        good, step = bad, 4 * step
    while abs(bad / good - 1) > PRECISION:
        middle = (good * bad) ** 0.5
        if isinstance(found := plant.tried(middle), Trouble):
            bad, trouble = middle, found
        else:
            good = middle
    return Edge(good * plant.mass_rate, trouble.text)


def window_around(plant: Plant, low: float, high: float) -> Window:
    """The window around two shares of the flow that work."""
    # A stationary bed is designed up to its edges, which then lie close by.
    step = 8 * PRECISION if plant.kind is Kind.STATIONARY else 0.25
    can_lift = plant.kind in (Kind.STATIONARY, Kind.PACKED)
    return Window(
        edge_of(plant, low, False, step), edge_of(plant, high, True, step) if can_lift else None
    )


def working_share(plant: Plant) -> float | None:
    """A share of the flow that works: the case's own if it does, and None if none does."""
    low, share, high = LEAST_SHARE, 1.0, MOST_SHARE
    while high / low > 1 + PRECISION:
        if not isinstance(trouble := plant.tried(share), Trouble):
            return share
        low, high = (low, share) if trouble.too_fast else (share, high)
        share = (low * high) ** 0.5
    return None


def window_of(plant: Plant) -> Window | None:
    """The window of any machine, or None if no flow works."""
    share = working_share(plant)
    return None if share is None else window_around(plant, share, share)


def runs_across(plant: Plant, window: Window | None, points: int = 36) -> list[Result]:
    """Runs from below the window to above it, for a figure. Flows with no solution are left out."""
    edges = [edge.flow / plant.mass_rate for edge in window or () if edge]
    first, last = 0.75 * min([0.9, *edges]), 1.15 * max([1.1, *edges])
    runs = []
    for share in sorted({*np.linspace(first, last, points).tolist(), *edges, 1.0}):
        try:
            runs.append(plant.run(share))
        except BedModelError:
            continue
    return runs
