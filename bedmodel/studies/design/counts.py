"""Choosing the tube count."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bedmodel.bisection import bisect, midpoint
from bedmodel.case import keys
from bedmodel.errors import SolveError
from bedmodel.studies.design.candidates import (
    Candidate,
    Rating,
    UnworkableError,
    broken_limits,
    final_design,
    flag,
    preliminary_design,
)
from bedmodel.studies.design.promises import Promises, confident_design
from bedmodel.studies.design.request import SHELL_DIAMETER, DesignRequest, snug_shell
from bedmodel.studies.design.window import BedType
from bedmodel.studies.targets import MOST_TUBES

#: Industrial circulating beds run at up to this velocity, in m/s. Faster ones wear their tubes.
FASTEST_CIRCULATION = 2.0
#: Counts that differ by less than this share are not told apart.
RESOLUTION = 0.005
FIRST_COUNTS = 7


def most_tubes(request: DesignRequest) -> int:
    """The most tubes that the case's shell holds, if it gives the diameter of one."""
    if (diameter := keys.lookup(request.case, SHELL_DIAMETER)) is None:
        return MOST_TUBES
    return bisect(lambda count: snug_shell(request.case, count) <= diameter, 0, MOST_TUBES + 1)[0]


def count_range(request: DesignRequest) -> tuple[int, int]:
    """The fewest and the most tubes that suit the kind of bed, judged at the inlet."""
    whole, (low, high), case = request.one_tube_velocity, request.flow_range, request.case
    if request.bed_type is BedType.PLAIN:
        return min(request.count_at(request.usual_velocity), MOST_TUBES), MOST_TUBES
    if request.bed_type in (BedType.FIXED, BedType.PACKED):
        # A packing is the better the faster it runs, so something else has to stop it.
        fewest, most = whole / request.usual_velocity, float(MOST_TUBES)
        if math.isinf(request.limits.pressure_drop):
            fewest = max(fewest, case.tube.count)
    else:
        lifted, terminal = request.bed_velocities()
        fewest, most = whole * high / terminal, whole * low / lifted
        if request.bed_type is BedType.CIRCULATING:
            most = whole * low / terminal
            fewest = min(whole * high / FASTEST_CIRCULATION, math.floor(most))
    first = min(max(math.ceil(fewest), 1), MOST_TUBES)
    return first, min(max(math.floor(most), first), MOST_TUBES)


class CountSearch:
    """The counts that have been tried for a request: those that work, and why the others do not."""

    def __init__(self, request: DesignRequest) -> None:
        self.request, self.most_in_shell = request, most_tubes(request)
        self._longest = request.limits.length
        self.working: dict[int, Candidate] = {}
        self.failed: dict[int, SolveError] = {}
        #: With a confidence, the samples of the machine that was built last.
        self.promises: Promises | None = None

    def _guess(self, count: int) -> float:
        known = sorted(self.working)
        if not known:
            return 1.0
        areas = [self.working[n].heated_length * n for n in known]
        area = float(np.interp(math.log(count), np.log(known), areas))
        return area / (count * self.request.oversize)

    def too_few(self, count: int) -> bool:
        """Whether a count has failed because the flow through each tube is too fast."""
        error = self.failed.get(count)
        return isinstance(error, UnworkableError) and error.too_fast

    def at(self, count: int) -> Candidate | None:
        """The candidate of a count, if it works."""
        if count not in self.working and count not in self.failed:
            # Too many tubes for the shell are still tried, to tell which shell they need.
            request = self.request if count <= self.most_in_shell else self.request.in_any_shell()
            guess = self._guess(count)
            try:
                self.working[count] = preliminary_design(request.on_default_grid(), count, guess)
            except SolveError as error:
                self.failed[count] = error
        return self.working.get(count)

    def excess(self, candidate: Candidate) -> float:
        """The share by which a candidate passes a limit, or 0."""
        limits = self.request.limits
        shares = (
            candidate.height / self._longest,
            candidate.pressure_drop / limits.pressure_drop,
            candidate.shell_drop / limits.shell_drop,
        )
        return max(*shares, 1.0) - 1

    def fits(self, count: int) -> bool:
        """Whether a count works, within the limits."""
        return (candidate := self.at(count)) is not None and not self.excess(candidate)

    def best(self) -> Candidate | None:
        """The least costly candidate within the limits, or else the one nearest to them.

        A dilute bed is a last resort.
        """

        def rank(candidate: Candidate) -> tuple[bool, bool, float, float]:
            excess = self.excess(candidate)
            return excess > 0, candidate.dilute, excess, candidate.cost

        return min(self.working.values(), key=rank, default=None)

    def _promising(self, fewer: int, more: int) -> bool:
        """Whether a better candidate may lie between two counts that have been tried."""
        if (best := self.best()) is None:
            return self.too_few(fewer) and not self.too_few(more)
        if best.count in (fewer, more):
            return True
        # The pressure drop has a peak, so a limit on it can leave two stretches of counts.
        cheaper = any(self.working[n].cost < best.cost for n in (fewer, more) if n in self.working)
        return cheaper and self.fits(fewer) != self.fits(more)

    def _smallest(self, fewest: int, most: int) -> Candidate | None:
        for count in np.geomspace(most, fewest, FIRST_COUNTS).round():
            self.at(int(count))
        while True:
            gaps = [gap for gap in pairwise(self.tried()) if self._promising(*gap)]
            fresh = [count for gap in gaps if (count := midpoint(*gap, RESOLUTION, geometric=True))]
            if not fresh:
                return self.best()
            self.at(fresh[0] if len(self.tried()) % 2 else fresh[-1])

    def _fewest(self, fewest: int, most: int) -> Candidate | None:
        """The fewest tubes within the limits. More of them are slower, and so shorter."""
        below = count = fewest
        while not self.fits(count):
            hopeless = count in self.failed and not self.too_few(count)
            if count == most or (hopeless and count >= 8 * fewest):
                return self.best()
            below, count = count, min(2 * count, most)
        return self.working[bisect(self.fits, count, below, RESOLUTION, geometric=True)[0]]

    def _nearest_voidage(self, voidage: float) -> int:
        """More tubes make a denser bed. The voidage may lie beyond those that work."""

        def too_few(count: int) -> bool:
            candidate = self.at(count)
            return candidate.voidage > voidage if candidate else self.too_few(count)

        pair = bisect(too_few, *count_range(self.request), RESOLUTION, geometric=True)
        ends = filter(None, [self.at(count) for count in pair])
        nearest = min(ends, key=lambda c: abs(c.voidage - voidage), default=None)
        broken = [count for count in pair if count in self.failed]
        if nearest is None or (broken and abs(nearest.voidage - voidage) > 0.02):
            return broken[0]
        return nearest.count

    def tried(self) -> list[int]:
        """Every count that has been tried, in order."""
        return sorted([*self.working, *self.failed])

    def why_not_fewer(self, count: int) -> str | None:
        """What is wrong with the next lower count, if one has been tried."""
        if (fewer := max((n for n in self.tried() if n < count), default=None)) is None:
            return None
        if fewer in self.failed:
            return f"with fewer tubes, {self.failed[fewer]}"
        broken = broken_limits(self.request.limits, self.working[fewer])
        return f"fewer tubes would exceed {' and '.join(map(flag, broken))}" if broken else None

    def asked_count(self) -> int | None:
        """The count that a given velocity or voidage fixes."""
        if self.request.velocity:
            return min(self.request.count_at(self.request.velocity), MOST_TUBES)
        if self.request.voidage:
            return self._nearest_voidage(self.request.voidage)
        return None

    def choice(self, *, any_length: bool = False) -> Candidate | None:
        """The candidate to build, which may still lie beyond a limit.

        `any_length` saves the search among the listed lengths.
        """
        if (count := self.asked_count()) is not None:
            return self.at(count) if count <= self.most_in_shell else None
        fewest, most = count_range(self.request)
        if self.most_in_shell < fewest:
            return None
        most = min(most, self.most_in_shell)
        if not self.request.bed_type.is_fluidized:
            return self._fewest(fewest, most)
        return self._smallest(fewest, most) if any_length else self._least_tubing(fewest, most)

    def _least_tubing(self, fewest: int, most: int) -> Candidate | None:
        """The least costly candidate; or among listed lengths, that with the least tube to buy."""
        limits, best = self.request.limits, self._smallest(fewest, most)
        if best is None or self.excess(best) or self.request.outside is None:
            return best

        def tubing(candidate: Candidate) -> tuple[bool, float]:
            return candidate.dilute, candidate.count * limits.listed(candidate.height)

        for length in sorted((x for x in limits.lengths if x < best.height), reverse=True):
            self._longest = length
            if (shorter := self._smallest(fewest, most)) is None or self.excess(shorter):
                break
            best = min(best, shorter, key=tubing)
            if shorter.count * shorter.height > tubing(best)[1] and not best.dilute:
                break  # shorter tubes still would need yet more of them
        self._longest = limits.length
        return best

    def _calibrate(self) -> None:
        """Take the margins for a confidence from the first count that can have any."""
        while rough := self.choice(any_length=True):
            try:
                promises = Promises(self.request, final_design(self.request, rough))
                margins = promises.better_margins()
            except SolveError as error:
                self._reject(rough.count, error)
            else:
                self.request, self.working = replace(self.request, margins=margins), {}
                return

    def _reject(self, count: int, error: SolveError) -> None:
        del self.working[count]
        self.failed[count] = error

    def build(self) -> Rating | None:
        """The finished machine, if there is one within the limits."""
        if self.request.confidence:
            self._calibrate()
        sampled = set[int]()
        while rough := self.choice():
            # A refusal quotes the nearest machine, so with a confidence that is sampled too.
            if self.excess(rough) and (not self.request.confidence or rough.count in sampled):
                return None
            sampled.add(rough.count)
            try:
                if self.request.confidence:
                    self.promises, margins = confident_design(self.request, rough)
                    rating, self.request = (
                        self.promises.rating,
                        replace(self.request, margins=margins),
                    )
                else:
                    rating = final_design(self.request, rough)
            except SolveError as error:
                self._reject(rough.count, error)
                continue
            self.working[rough.count] = rating.candidate
            if not self.excess(rating.candidate):
                return rating
        return None
