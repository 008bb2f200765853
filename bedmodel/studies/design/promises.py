"""A design's three promises, and the margins with which each holds as often as asked.

It meets its target, covers its wall at the lowest flow, and keeps its solids at the highest. The
charge of a stationary bed is taken as trimmed at start-up, until its surface stands as designed.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.display import chance
from bedmodel.solver.samples import Sample
from bedmodel.studies.design.candidates import (
    GRID_MARGIN,
    Candidate,
    Rating,
    UnworkableError,
    final_design,
    length_for,
)
from bedmodel.studies.design.request import DesignRequest, Margins
from bedmodel.studies.design.window import BedType
from bedmodel.studies.uncertainty.bands import banded, with_opinions
from bedmodel.studies.uncertainty.sampling import Chances, Ensemble, distribution, quantile
from bedmodel.studies.uncertainty.sources import sources_of

_MOST_ROUNDS = 6
#: A chance may pass the confidence by this share of the risk that is allowed.
_CLOSE = 0.15


def _at_flow(case: Case, share: float) -> Case:
    """The case at a share of its flow, in the form that it and its [uncertainty] give."""
    key = "flow.mass_rate" if case.flow.mass_rate else "flow.volume_rate"
    if isinstance(rate := keys.lookup(case, key), StandardRate):
        return case.with_values({key: StandardRate(share * rate, rate.reference)})
    return case.with_values({key: share * rate})


def _charge(ensemble: Ensemble) -> Array:
    """The solids that each sample holds up to its surface: NaN unless they are fluidized."""
    fluidized = [sample.regime == "fluidized" and not sample.error for sample in ensemble.samples]
    return np.where(fluidized, ensemble.numbers("solids_mass"), np.nan)


class Promises:
    """The samples of a rated machine. `result` is its run, with its bands.

    `progress` has many equally likely shares of the way to the target. `cover` has the charge over
    that which covers the wall, and `room` that which the tubes keep over the charge. Each promise
    holds from 1 on.
    """

    def __init__(self, request: DesignRequest, rating: Rating) -> None:
        self.request, self.rating = replace(request, baffles=rating.candidate.baffles), rating
        result = with_opinions(rating.result)
        case, sources = result.case, sources_of(result.case, result)
        trimmed = request.bed_type is BedType.STATIONARY

        def ensemble(share: float, surface: float | None = None) -> Ensemble:
            return Ensemble(_at_flow(case, share), sources, surface, request.confidence)

        def holds(ensemble: Ensemble, regime: str) -> Array:
            return ensemble.happens(lambda sample: sample.regime == regime)

        self._own = own = ensemble(1.0, result.bed_height if trimmed else None)
        self.result = banded(result, sources, own, trimmed)
        self.progress = own.progress(request.target)
        self.cover = self.room = np.ones(1)
        lowest, highest = request.flow_range
        if trimmed:
            covering = _charge(ensemble(lowest, case.heated_span[1]))
            kept = _charge(ensemble(highest, case.height))
            self.cover = self._ratio(_charge(own), covering)
            self.room = self._ratio(kept, _charge(own))
        elif request.bed_type is BedType.CIRCULATING:
            self.cover = holds(ensemble(lowest), "circulating")
        elif request.bed_type is BedType.PACKED:
            self.room = holds(ensemble(highest), "packed")

    def _ratio(self, above: Array, below: Array) -> Array:
        """Many equally likely ratios of two charges: 0 where the bed is not fluidized."""
        errors, ratios = self._own.errors, above / below
        unusable = distribution(errors, np.isnan(ratios).astype(float)).round()
        return np.where(unusable > 0, 0.0, distribution(errors, ratios))

    @property
    def kept(self) -> tuple[float, ...]:
        """The chance of each promise."""
        return tuple(float(np.mean(x >= 1 - 1e-9)) for x in (self.progress, self.cover, self.room))

    @property
    def chances(self) -> Chances:
        """The wall is judged at the lowest flow, and the solids at the highest."""
        met, covered, kept = self.kept

        def is_other(sample: Sample) -> bool:
            return sample.regime not in (None, self.result.regime)

        return Chances(
            target_met=met,
            solids_lost=1 - kept,
            wall_bare=1 - covered,
            other_regime=float(self._own.happens(is_other).mean()),
            failed=float(self._own.happens(lambda sample: sample.error).mean()),
        )

    def better_margins(self) -> Margins:
        """The margins with which each promise would hold as often as the request aims at."""
        request, chosen = self.request, self.rating.candidate
        progress = quantile(self.progress, 1 - request.aim)
        cover, room = (quantile(x, min(1 - request.aim, 0.5)) for x in (self.cover, self.room))
        self._check(progress, cover, room)
        length = 1.0
        if request.outside is not None:
            # The sample at the confidence does no more than nominal tubes that are this short.
            partway = replace(request, target=request.target.part_of_the_way(progress))
            tubes = partial(request.tubes, chosen.count)
            short = length_for(partway, tubes, self.rating.needed_length, 1e-4).value
            length = chosen.heated_length / short
        _, charge, height = request.margins
        return Margins(
            length, charge * (1 + GRID_MARGIN) / cover, height * (1 + GRID_MARGIN) / room
        )

    def _check(self, progress: float, cover: float, room: float) -> None:
        met, covered, kept = self.kept
        lowest, highest = self.request.flow_range
        if not room > 0:
            text = f"the bed stays as it is with a chance of only {chance(kept)}"
            raise UnworkableError(text, too_fast=True, share=highest)
        if not cover > 0:
            text = f"the bed keeps moving with a chance of only {chance(covered)}"
            raise UnworkableError(text, share=lowest)
        if not progress > 0 or (self.request.outside is None and progress < 1 - 1e-9):
            reason = next((s.error for s in self._own.samples if s.error), "the inputs are unsure")
            raise UnworkableError(f"the target is met with a chance of {chance(met)}: {reason}")


def confident_design(request: DesignRequest, rough: Candidate) -> tuple[Promises, Margins]:
    """The machine of a count whose promises hold as often as asked, and the margins for that."""
    asked, enough = request.confidence or 0.0, None
    for _ in range(_MOST_ROUNDS):
        promises = Promises(request, final_design(request, rough))
        margins = promises.better_margins()
        if min(promises.kept) >= asked:
            enough = promises, margins
            factors = zip(promises.kept, request.margins, margins, strict=True)
            if promises.rating.overdesign + 1 > 1.002 * margins.length > request.margins.length:
                next(factors)  # an overdesign, or a listed length, sets the area
            if all(
                p <= asked + _CLOSE * (1 - asked) or new > old - 1e-4 for p, old, new in factors
            ):
                break
        request = replace(request, margins=margins)
    if enough is None:
        raise UnworkableError(f"no margins give each promise a chance of {chance(asked)}")
    return enough
