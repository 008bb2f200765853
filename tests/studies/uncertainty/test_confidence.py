"""`size` and `design` with a confidence, against closed forms."""

import math
from statistics import NormalDist

import pytest

from bedmodel import SolveError, design, size, uncertainty
from tests.support import MASS_RATE, at_flux, plain, shipped

ONE = {"uncertainty": {"models.fluidized_wall_factor": 0.2}}
HALF_WAY = math.log(2) / 2  # the plain case's length to 325 K


def margin(confidence):
    return math.exp(0.2 * NormalDist().inv_cdf(confidence))


@pytest.mark.parametrize("confidence", [0.2, 0.5, 0.9, 0.99])
def test_a_length_grows_by_the_quantile_of_the_coefficient(confidence):
    found = size(plain(ONE), "325 K", confidence=confidence)
    assert found.value == pytest.approx(HALF_WAY * margin(confidence), rel=2e-3)


def test_a_wall_temperature_and_a_count():
    wall = size(plain(ONE), "325 K", vary="wall.temperature", confidence=0.9)
    assert wall.value == pytest.approx(300 + 25 / (1 - math.exp(-2 / margin(0.9))), abs=0.02)
    fixed = {
        "bed.fixed": True,
        "models.packed_wall_coefficient": 4000,
        "flow.mass_rate": 100 * MASS_RATE,
    }
    unsure = {"uncertainty": {"models.packed_wall_factor": 0.2}}
    count = size(plain(fixed | unsure), "325 K", vary="tube.count", confidence=0.9)
    assert count.value == math.ceil(100 * HALF_WAY * margin(0.9))


def test_a_given_flux_needs_no_margin():
    case = plain(ONE | at_flux(1e4))
    assert size(case, "310 K", confidence=0.9).value == pytest.approx(2, rel=1e-6)
    assert design(case, "310 K", velocity=0.1, confidence=0.9).heated_length == pytest.approx(
        2, rel=1e-3
    )


def test_solids_that_are_lost_too_often_leave_no_size():
    tubes = {"tube.count": 58, "tube.heated_length": 2.404, "tube.height": 2.987}
    cooler = shipped("shell-and-tube-cooler", tubes | {"bed.total_mass": 59.87})
    with pytest.raises(SolveError, match=r"90 % confidence: the most is 7\d %.*lose solids"):
        size(cooler, "45 C", vary="wall.jacket.mass_rate", confidence=0.9)


def test_a_nominal_design_states_even_chances():
    machine = design(shipped("shell-and-tube-cooler"), "45 C", max_length=3)
    chances = machine.chances
    assert (chances.target_met, chances.wall_bare, chances.solids_lost) == pytest.approx(
        [0.5] * 3, abs=0.06
    )
    assert machine.surface_height == machine.bed_height
    mass = machine.bands["solids_mass"]
    assert (mass.low, mass.high) == pytest.approx((42, 75), abs=1.5)


def test_the_cooler_at_90_percent_as_2048_samples_of_release_0_2_gave_it():
    machine = design(shipped("shell-and-tube-cooler"), "45 C", velocity=0.1463, confidence="90 %")
    assert machine.count == 58
    assert (machine.heated_length, machine.height) == pytest.approx((2.75, 3.8), rel=0.03)
    study = uncertainty(machine.case, "45 C", trim_charge=True)
    assert study.chances.target_met == pytest.approx(0.9, abs=0.02)
