"""Any valid case ends in sound fields or in a named error."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import HealthCheck, given, note, settings
from hypothesis import strategies as st

from bedmodel import SolveError, solve
from bedmodel.errors import ImpossibleError
from scripts.envelope import draw, overshoot
from tests.support import check_conservation, shipped

SEEDED = {"derandomize": True, "database": None, "deadline": None}
#: Cases of `scripts/envelope.py` that find no steady state without the damped restarts, or without
#: bracketing the bed's boundary.
NEED_DAMPING = [62, 1911, 2144]
NEED_BRACKETING = [1091, 2142, 3236]


def check_sound(result):
    for name in ("fluid_temperature", "wall_temperature", "wall_heat_flux", "pressure"):
        assert np.isfinite(getattr(result, name)).all()
    assert result.voidage.min() > 0.38 and result.voidage.max() <= 1
    assert overshoot(result) < 1e-6
    assert len(result.warnings) <= 8
    check_conservation(result)


def test_steady_envelope():
    solved, impossible, failed = [], [], []

    @settings(max_examples=200, suppress_health_check=list(HealthCheck), **SEEDED)
    @given(st.randoms(use_true_random=False))
    def attempt(rng):
        case = draw(rng)
        note(case.to_dict())
        try:
            check_sound(solve(case))
            solved.append(case)
        except ImpossibleError:
            impossible.append(case)
        except SolveError as error:
            assert "no steady state" in str(error)
            failed.append(case.to_dict())

    attempt()
    assert failed == []
    assert len(solved) >= 190 and len(impossible) <= 10


@pytest.mark.parametrize("index", NEED_DAMPING + NEED_BRACKETING)
def test_cases_that_need_a_fallback_converge(index):
    check_sound(solve(draw(random.Random(f"1-{index}"))))


def test_transient_envelope():
    finished = 0
    for seed in range(25):
        case = draw(random.Random(seed))
        duration = 3 * case.height / case.flow.velocity
        start = f"{case.flow.inlet_temperature + 2} K"
        values = {"transient": {"duration": duration, "initial_temperature": start}}
        try:
            result = solve(case.with_values(values | {"solver.cells": 40}))
        except ImpossibleError:
            continue
        finished += 1
        assert np.isfinite(result.fluid_temperature).all()
        assert result.energy_imbalance < 1e-6
    assert finished >= 20


def test_cases_do_not_affect_each_other():
    names = ["aghajani-cmc", "jacimovski-steam", "murthy-air", "bundle", "aghajani-syrup"]
    values = {"flow.pressure": "1.37 bar"}  # no other test has made these fluids

    def run(name):
        return solve(shipped(name, values)).to_dict()

    with ThreadPoolExecutor(2) as pool:
        threaded = list(pool.map(run, names * 4))
    forward, backward = [run(n) for n in names], [run(n) for n in reversed(names)]
    assert threaded == forward * 4 == backward[::-1] * 4
