"""The full study of a case's errors: bands, chances, and each source's share."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.case.values import Count
from bedmodel.display import chance, show, show_interval
from bedmodel.errors import BedModelError, SolveError
from bedmodel.solver import solve
from bedmodel.solver.results.result import BANDED, BANDED_IN_TIME, SCALARS, Summary
from bedmodel.solver.run import require_case, solve_summary
from bedmodel.solver.samples import PROFILE_SHARES, Sample, SteadySampler, transient_sample
from bedmodel.studies.common import Study, argument
from bedmodel.studies.parallel import run_batches
from bedmodel.studies.targets import Target, read_target
from bedmodel.studies.uncertainty import sources as source_keys
from bedmodel.studies.uncertainty.bands import (
    can_be_trimmed,
    leading_quantity,
    trimmed_surface,
    with_opinions,
)
from bedmodel.studies.uncertainty.sampling import (
    Chances,
    draw_errors,
    is_spoilt,
    quantile,
    shares_of_variance,
)
from bedmodel.studies.uncertainty.sources import (
    Source,
    Variants,
    listed,
    sources_of,
    what_is_covered,
)

SAMPLES, SEED = Count("", "512", low=16, high=1e6), Count("", "1", high=2**53)
#: The default number of samples, of a steady case and of a transient.
STEADY_SAMPLES, TRANSIENT_SAMPLES = 512, 128
_STEADY_BATCH = 128
#: Shares that miss 1 by more than this are explained.
UNEXPLAINED = 0.1
#: A transient's last outlet says little if its band is under this share of the outlet's swing.
SETTLED = 0.05
_BY_FIT = "measure it in one tube, and run `bedmodel fit CASE TABLE`"
#: How each default source is narrowed.
REMEDIES = {
    source_keys.FLUIDIZED_WALL: _BY_FIT,
    source_keys.PACKED_WALL: _BY_FIT,
    source_keys.EMPTY_WALL: _BY_FIT,
    source_keys.SETTLING: "measure the bed's height at a few velocities, and run `bedmodel fit "
    "CASE TABLE --what expansion`",
    source_keys.MIXING: "measure temperatures along the tube, and run `bedmodel fit CASE TABLE "
    "--what dispersion`",
    source_keys.OUTER_FILM: "have the maker rate it or measure it, and run `bedmodel uncertainty "
    "CASE --set wall.jacket.coefficient=VALUE`",
}


@dataclass(frozen=True)
class Spread:
    """The 5, 50 and 95 % points of a number, and its value with no error."""

    low: float
    median: float
    high: float
    nominal: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Uncertainty(Study):
    """`shares` has each source's share of the variance of each number that varies.

    `quantity` is the number that the answer is about, and `values` has it for each sample.
    `profile` has the 5, 50 and 95 % points of the fluid's temperature at the `places`: heights, or
    in a transient the times of the outlet's. The answer ends with its `advice` on what to measure.
    """

    quantity: str
    target: float | None
    samples: int
    seed: int
    trim_charge: bool
    bands: dict[str, Spread]
    chances: Chances
    sources: dict[str, Source]
    shares: dict[str, dict[str, float]]
    covers: str
    headline: str
    advice: str
    #: The sentences of the answer that the user may have to act on.
    remarks: tuple[str, ...] = field(repr=False)
    case: Case = field(repr=False)
    values: Array = field(repr=False)
    places: Array = field(repr=False)
    profile: Array = field(repr=False)


class _Batches:
    """Solves batches of samples. Each worker gets its own copy, and so its own sampler."""

    def __init__(self, variants: Variants, surface: float | None) -> None:
        self.variants, self.surface = variants, surface
        self.sampler: Callable[[Array], Sample] | None = None

    def __call__(self, batch: tuple[int, Array]) -> tuple[int, list[Sample]]:
        if self.variants.case.transient:
            self.sampler = partial(transient_sample, self.variants)
        elif self.sampler is None:
            self.sampler = SteadySampler(self.variants, len(self.variants.sources), self.surface)
        return batch[0], [self.sampler(errors) for errors in batch[1]]

    def __reduce__(self) -> tuple[object, ...]:
        return _Batches, (self.variants, self.surface)


def _solve_samples(
    work: _Batches,
    errors: Array,
    executor: Executor | None,
    progress: Callable[[float], None] | None,
) -> list[Sample]:
    size = 1 if work.variants.case.transient else _STEADY_BATCH
    batches = ((start, errors[start : start + size]) for start in range(0, len(errors), size))
    done: dict[int, list[Sample]] = {}
    for start, samples in run_batches(work, batches, executor):
        done[start] = samples
        if progress:
            progress(min(len(done) * size / len(errors), 1.0))
    return [sample for start in sorted(done) for sample in done[start]]


def _spread(values: Array, nominal: float | None) -> Spread:
    low, median, high = (quantile(values, level) for level in (0.05, 0.5, 0.95))
    return Spread(low, median, high, nominal)


def _chances(samples: list[Sample], nominal: Summary, target: Target | None) -> Chances:
    def share(event: Callable[[Sample], object]) -> float:
        return sum(bool(event(sample)) for sample in samples) / len(samples)

    def meets(sample: Sample) -> bool:
        assert target is not None
        return not is_spoilt(sample) and target.is_reached_by(sample.numbers[target.quantity])

    return Chances(
        target_met=share(meets) if target else None,
        solids_lost=share(lambda sample: sample.solids_lost),
        wall_bare=share(lambda sample: sample.wall_bare),
        other_regime=share(lambda sample: sample.regime not in (None, nominal.regime)),
        failed=share(lambda sample: sample.error),
    )


def _label(key: str) -> str:
    return str(SCALARS[key]["long_name"])


def _sentences(
    quantity: str,
    band: Spread,
    target: Target | None,
    chances: Chances,
    samples: list[Sample],
) -> Iterator[str]:
    low, high = (show(end, SCALARS[quantity]["units"]) for end in (band.low, band.high))
    spread = show_interval(band.low, band.high, SCALARS[quantity]["units"])
    claim = f"The {_label(quantity)} is {low if low == high else f'{spread} (5-95 %)'}"
    if chances.target_met is not None:
        claim += f", and the chance of {target} or better is {chance(chances.target_met)}"
    yield f"{claim}."
    if chances.solids_lost and target:
        yield f"The {chance(chances.solids_lost)} that lose solids count against it."
    if reason := next((sample.error for sample in samples if sample.error), None):
        yield f"{chance(chances.failed)} of the samples fail: {reason}."


def _joint_effects(shares: Mapping[str, Mapping[str, float]]) -> Iterator[str]:
    if joint := [_label(k) for k, of in shares.items() if abs(sum(of.values()) - 1) > UNEXPLAINED]:
        yield (
            f"The shares of the {listed(joint)} do not add up to 1: there the sources act "
            "together, or the bed changes its regime, or the samples are too few."
        )


def _what_to_measure(sources: Mapping[str, Source], shares: Mapping[str, float]) -> str:
    key = max(shares, key=lambda name: shares[name])
    remedy = REMEDIES.get(
        key, "narrow its line in [uncertainty], and run `bedmodel uncertainty` again"
    )
    return (
        f"Measure first {sources[key].name}, which causes {chance(min(shares[key], 1))} of that "
        f"spread: {remedy}."
    )


def _has_settled(history: Array) -> bool:
    """Whether the outlet's last band is too narrow, beside its swing, to say much of the run."""
    low, median, high = history
    return bool(high[-1] - low[-1] < SETTLED * np.ptp(median))


def _nominal_run(case: Case) -> tuple[Summary, Summary | None]:
    """The run with no error, and the steady one whose second opinions may widen a source."""
    if case.transient is None:
        return (result := with_opinions(solve(case))), result
    nominal, steady = solve_summary(case), None
    with suppress(BedModelError):  # a run that ends at rest has no steady state
        steady = with_opinions(solve(case.steady()))
    return nominal, steady


def uncertainty(
    case: Case,
    outlet: str | None = None,
    *,
    duty: str | float | None = None,
    trim_charge: bool = False,
    samples: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[float], None] | None = None,
) -> Uncertainty:
    """Sample every source of error of a case, steady or transient.

    A sample that fails, boils or loses solids counts against the target. The same seed gives the
    same answer on any number of workers.

    Parameters
    ----------
    case : Case
        The case. Its [uncertainty] changes the default sources, and adds those of any input.
    outlet : str, optional
        An outlet temperature to meet or beat, with its unit, such as "45 °C".
    duty : str or float, optional
        A duty to meet or beat, in place of `outlet`. A bare number is in W; a negative one cools.
    trim_charge : bool, default False
        Whether each sample's charge is trimmed until the bed stands at its nominal height.
    samples : int, optional
        How many to solve: by default 512, or 128 of a transient.
    seed : int, default 0
        Picks the samples.
    executor : concurrent.futures.Executor, optional
        Where to solve them, as for `sweep`. By default, in this process.
    progress : callable, optional
        Is called with the share of the samples that is done, from 0 to 1.

    Returns
    -------
    Uncertainty
        The `bands` in SI and kelvin, the `chances`, the `sources`, their `shares`, and the `answer`
        in words.

    Raises
    ------
    InputError
        If there are two targets, [uncertainty] names a key that has no number, or there is no
        charge to trim.
    SolveError
        If the case itself has no solution, or none of its samples has.

    Examples
    --------
    >>> cooler = bedmodel.load_example("shell-and-tube-cooler")
    >>> study = bedmodel.uncertainty(cooler, "45 °C", samples=128)
    >>> shares = study.shares["outlet_temperature"]
    >>> max(shares, key=shares.get), 0.7 < study.chances.target_met < 0.8
    ('models.outer_film_factor', True)
    """
    require_case(case)
    usual = TRANSIENT_SAMPLES if case.transient else STEADY_SAMPLES
    count = usual if samples is None else argument("samples", SAMPLES, samples)
    seed = argument("seed", SEED, seed)
    target = None if outlet is None and duty is None else read_target(case, outlet, duty)
    nominal, steady = _nominal_run(case)
    sources = sources_of(case, steady)
    work = _Batches(
        Variants(case, sources), trimmed_surface(nominal, case) if trim_charge else None
    )
    errors = draw_errors(count if sources else 1, len(sources), seed)
    solved = _solve_samples(work, errors, executor, progress)
    if not (profiles := [sample.profile for sample in solved if sample.profile is not None]):
        raise SolveError(f"no sample has a solution: {solved[0].error}")

    names = (*BANDED, *BANDED_IN_TIME, *["solids_mass"] * trim_charge)
    numbers = {key: np.array([s.numbers.get(key, np.nan) for s in solved]) for key in names}
    # A time that some samples never reach has no band.
    numbers = {k: x for k, x in numbers.items() if np.isfinite(x).sum() == len(profiles)}
    bands = {key: _spread(values, getattr(nominal, key)) for key, values in numbers.items()}
    shares = shares_of_variance(sources, errors, numbers)
    profile = np.quantile(profiles, (0.05, 0.5, 0.95), axis=0)
    wanted = [leading_quantity(case, nominal), "heat_stored", "packed_height", "bed_height"]
    if "heat_stored" in shares and wanted[0] == "outlet_temperature" and _has_settled(profile):
        wanted.insert(0, "heat_stored")
    quantity = target.quantity if target else next((k for k in wanted if k in shares), wanted[0])
    chances = _chances(solved, nominal, target)
    sentences = list(_sentences(quantity, bands[quantity], target, chances, solved))
    untrimmed = not (trim_charge or case.transient) and can_be_trimmed(nominal, case)
    if untrimmed and chances.solids_lost:
        sentences.append("If the charge will be trimmed at start-up, add --trim-charge.")
    advice = _what_to_measure(sources, shares[quantity]) if quantity in shares else ""
    return Uncertainty(
        answer=" ".join([*sentences, *_joint_effects(shares), advice]).strip(),
        headline=sentences[0],
        remarks=tuple(sentences[1:]),
        advice=advice,
        warnings=nominal.warnings,
        quantity=quantity,
        target=target.value if target else None,
        samples=len(solved),
        seed=seed,
        trim_charge=trim_charge,
        bands=bands,
        chances=chances,
        sources=sources,
        shares=shares,
        covers=what_is_covered(sources, shares),
        case=case,
        values=numbers[quantity],
        places=PROFILE_SHARES * (case.transient.duration if case.transient else case.height),
        profile=profile,
    )
