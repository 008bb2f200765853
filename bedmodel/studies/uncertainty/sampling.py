"""Evenly spread errors, and the distribution that a few samples of them stand for."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import count, islice
from statistics import NormalDist

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.solver.results.result import Interval
from bedmodel.solver.samples import Sample, SteadySampler
from bedmodel.studies.targets import Target
from bedmodel.studies.uncertainty.sources import Source, Variants

#: A quick estimate solves this many samples for each source, and no fewer than for four.
SAMPLES_PER_SOURCE = 16
#: It reads its distribution from this many points between them.
POINTS = 2048
#: So many samples show their distribution themselves.
PLENTY = 512
#: A number that varies by less than this share of itself is taken as exact.
NOISE = 1e-6


def _primes() -> Iterator[int]:
    return (n for n in count(2) if all(n % factor for factor in range(2, n)))


@cache
def _normal_steps(samples: int) -> Array:
    """The middles of equally likely slices of the normal distribution."""
    normal = NormalDist()
    return np.array([normal.inv_cdf((index + 0.5) / samples) for index in range(samples)])


def draw_errors(samples: int, sources: int, seed: int = 0) -> Array:
    """Standard normal errors, by sample and source: a Latin hypercube in scrambled Halton order.

    SciPy has such sequences, but importing them takes longer than a run with its bands.
    """
    rng, errors = np.random.default_rng(seed), np.empty((samples, sources))
    for source, base in enumerate(islice(_primes(), sources)):
        digits, place, order = np.arange(samples), 1.0, np.zeros(samples)
        while place * samples > 1:
            place /= base
            order += place * rng.permutation(base)[digits % base]
            digits //= base
        errors[order.argsort(), source] = _normal_steps(samples)
    return errors


def quantile(values: Array, level: float) -> float:
    """The value that a share of some equally likely ones lie below."""
    if not len(values := values[np.isfinite(values)]):
        return math.nan
    return float(np.interp(level * len(values) - 0.5, np.arange(len(values)), np.sort(values)))


def interval(values: Array) -> Interval:
    """The 5 and 95 % points of some equally likely values."""
    return Interval(quantile(values, 0.05), quantile(values, 0.95))


def distribution(errors: Array, values: Array) -> Array:
    """Many equally likely values, interpolated between those of some samples.

    It is a cubic spline in the distance between errors, in which each source counts by its effect.
    Samples whose value is NaN are passed over.
    """
    if len(values) >= PLENTY:
        return values
    known = np.isfinite(values)
    errors, values, sources = errors[known], values[known], errors.shape[1]
    if len(values) <= 2 * sources + 1 or np.ptp(values) <= 1e-12 * np.abs(values).max():
        return np.resize(np.sort(values), POINTS) if len(values) else np.full(POINTS, np.nan)
    points, ones = draw_errors(POINTS, sources, seed=1), np.ones((len(values), 1))
    fit = np.linalg.lstsq(np.hstack([ones, errors, errors**2]), values - values.mean())[0]
    effects = np.hypot(fit[1 : 1 + sources], 2**0.5 * fit[1 + sources :])
    weights = (effects / effects.max()) ** 1.25

    def terms(at: Array) -> Array:
        a, b = at * weights, errors * weights
        squares = np.maximum((a * a).sum(axis=1)[:, None] + (b * b).sum(axis=1) - 2 * a @ b.T, 0)
        return np.hstack([squares * np.sqrt(squares), np.ones((len(at), 1)), at])

    own = terms(errors)
    own[:, : len(values)] += 1e-9 * np.eye(len(values))
    balance = np.hstack([own[:, len(values) :].T, np.zeros((1 + sources, 1 + sources))])
    # Many samples may share an end, such as no packing at all. Those places are mapped too.
    ends = values.min(), values.max()
    at_ends = [np.isclose(values, end, rtol=1e-10, atol=0) for end in ends]
    targets = np.vstack(
        [np.transpose([values - values.mean(), *at_ends]), np.zeros((1 + sources, 3))]
    )
    change, *near_ends = (terms(points) @ np.linalg.solve(np.vstack([own, balance]), targets)).T
    smooth: Array = (values.mean() + change).clip(*ends)
    for end, at_end, near in zip(ends, at_ends, near_ends, strict=True):
        if at_end.sum() > 1:
            smooth[near > 0.5] = end
    return smooth


def _shares(errors: Array, values: Array) -> Array:
    """Each source's share by itself, from a fit of one broken line for each."""
    known = np.isfinite(values)
    errors, values = errors[known], values[known] - values[known].mean()
    bends = (-1.3, -0.5, 0.5, 1.3) if len(values) > 20 * errors.shape[1] else ()
    lines = np.stack([errors, *(np.maximum(errors - bend, 0.0) for bend in bends)], axis=-1)
    lines -= lines.mean(axis=0)
    slopes = np.linalg.lstsq(lines.reshape(len(values), -1), values)[0].reshape(lines.shape[1:])
    shares: Array = (lines * slopes).sum(axis=-1).var(axis=0) / values.var()
    return shares


def shares_of_variance(
    sources: Iterable[str], errors: Array, numbers: Mapping[str, Array]
) -> dict[str, dict[str, float]]:
    """Each source's share of the variance of each number that varies."""
    return {
        key: dict(zip(sources, _shares(errors, values).tolist(), strict=True))
        for key, values in numbers.items()
        if len(known := values[np.isfinite(values)]) and np.ptp(known) > NOISE * np.abs(known).max()
    }


class Ensemble:
    """A few samples of a steady case, from which to read quantiles and chances quickly.

    With a `surface`, each sample's charge is trimmed to it. Ensembles of the same sources and
    `confidence` have the same errors, sample by sample. A `size` sets their number.
    """

    def __init__(
        self,
        case: Case,
        sources: Mapping[str, Source],
        surface: float | None = None,
        confidence: float | None = None,
        size: int | None = None,
    ) -> None:
        self.errors = quick_errors(len(sources), confidence, size)
        sampler = SteadySampler(Variants(case, sources), len(sources), surface)
        self.nominal = sampler.nominal
        self.samples = [sampler(errors) for errors in self.errors]

    def numbers(self, key: str) -> Array:
        """A number of each sample: NaN where there is no solution."""
        return np.array([sample.numbers.get(key, np.nan) for sample in self.samples])

    def distribution(self, key: str) -> Array:
        """Many equally likely values of a number."""
        return distribution(self.errors, self.numbers(key))

    def happens(self, event: Callable[[Sample], object]) -> Array:
        """1 for each of those values with which an event happens, and else 0."""
        flags = np.array([bool(event(sample)) for sample in self.samples], float)
        return distribution(self.errors, flags).round()

    def progress(self, target: Target) -> Array:
        """Many equally likely shares of the way to a target: 0 for a sample that is spoilt."""
        progress = target.progress_of(self.distribution(target.quantity))
        return np.where(self.happens(is_spoilt) > 0, 0.0, progress)

    def band(self, key: str) -> Interval:
        """The band of a number. One that no error moves is the nominal number itself."""
        band, nominal = interval(self.distribution(key)), self.nominal.numbers[key]
        exact = not band.high - band.low > NOISE * abs(nominal)
        return Interval(nominal, nominal) if exact else band


def quick_errors(sources: int, confidence: float | None = None, size: int | None = None) -> Array:
    """The errors of a quick estimate. A few of them lie beyond the confidence that is wanted."""
    rarest = min(confidence, 1 - confidence) if confidence else 0.5
    samples = size or max(SAMPLES_PER_SOURCE * max(sources, 4), math.ceil(4 / rarest))
    return draw_errors(samples if sources else 1, sources)


def is_spoilt(sample: Sample) -> bool:
    """Whether a sample counts against any target: it fails, boils, or loses solids."""
    return sample.error is not None or sample.solids_lost


@dataclass(frozen=True)
class Chances:
    """The share of the samples that meet the target, if there is one, and of each trouble."""

    target_met: float | None
    solids_lost: float
    wall_bare: float
    other_regime: float
    failed: float
