"""The quick estimates, against plain random draws that are solved in full."""

import math

import numpy as np
import pytest

from bedmodel import BedModelError, design, solve, with_band
from bedmodel.solver.results.result import BANDED
from bedmodel.studies.uncertainty.sources import sources_of
from tests.support import shipped

REGIMES = {
    "packed": lambda: shipped("packed"),
    "fluidized": lambda: shipped("jacimovski-steam"),
    "semifluidized": lambda: shipped("semifluidized"),
    "circulating": lambda: shipped("seawater-heater"),
    "empty": lambda: shipped("shell-and-tube-cooler", {"particles": None, "tube.count": 6}),
}


def drawn(case, sources, rng):
    factors = {key: math.exp(source.sigma * rng.normal()) for key, source in sources.items()}
    return case.with_values(factors)


@pytest.mark.parametrize("regime", REGIMES)
def test_a_runs_bands_are_those_of_2000_draws(regime):
    result = with_band(solve(REGIMES[regime]()))
    assert result.regime == regime
    sources, rng = sources_of(result.case, result), np.random.default_rng(1)
    runs = [solve(drawn(result.case, sources, rng)) for _ in range(2000)]
    for key in BANDED:
        low, high = np.quantile([getattr(run, key) for run in runs], (0.05, 0.95))
        band, rounding = result.bands[key], 1e-7 * abs(high)
        assert (band.low, band.high) == pytest.approx(
            (low, high), abs=(high - low) / 10 + rounding
        ), key


def at_flow(machine, case, share):
    return solve(case.with_values({"flow.mass_rate": share * machine.mass_rate}))


def test_a_90_percent_design_keeps_each_promise_that_often():
    machine = design(shipped("shell-and-tube-cooler"), "45 C", max_length="4 m", confidence=0.9)
    sources, rng, kept = sources_of(machine.case, machine), np.random.default_rng(2), []
    for _ in range(800):
        case = drawn(machine.case, sources, rng)
        filled = case.with_values({"bed": None, "tube.height": machine.surface_height})
        trimmed = case.with_values({"bed.total_mass": (own := solve(filled)).solids_mass})
        low, high = (at_flow(machine, trimmed, share) for share in (0.9, 1.1))
        covered = low.bed_height >= machine.heated_length
        kept.append([own.outlet_temperature <= 318.15, covered, high.solids_lost == 0])
    assert np.mean(kept, axis=0) == pytest.approx([0.9] * 3, abs=0.03)
    chances = machine.chances
    assert (chances.target_met, chances.wall_bare, chances.solids_lost) == pytest.approx(
        (0.9, 0.1, 0.1), abs=0.016
    )
    assert machine.height <= 4


@pytest.mark.parametrize(
    ("name", "values", "outlet", "options"),
    [
        ("seawater-heater", {}, 363.15, {"max_length": 8}),
        ("bundle", {"bed": {"fixed": True}}, 333.15, {}),
        ("bundle", {"particles": None}, 333.15, {}),
    ],
)
def test_other_tubes_meet_their_target_that_often(name, values, outlet, options):
    machine = design(shipped(name, values), f"{outlet} K", confidence=0.9, **options)
    sources, rng, met = sources_of(machine.case, machine), np.random.default_rng(3), []
    for _ in range(600):
        try:
            met.append(solve(drawn(machine.case, sources, rng)).outlet_temperature >= outlet)
        except BedModelError:
            met.append(False)
    assert np.mean(met) == pytest.approx(0.9, abs=0.03)
