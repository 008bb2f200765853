"""Designs whose every number can be worked by hand: constant properties, and plug flow."""

import math

import pytest

from bedmodel import SolveError, design, solve
from tests.support import MASS_RATE, WALL_ERROR_ALONE, at_flux, jacketed, plain

GRAVITY, SECTION = 9.80665, math.pi / 4 * 0.02**2
#: 30 tubes' worth of the plain case's flow, with ε = √(u/0.2).
BUNDLE = {
    "flow.mass_rate": 30 * MASS_RATE,
    "models.expansion": "richardson-zaki",
    "models.expansion_exponent": 2,
    "models.empty_wall_coefficient": 6000,
    "bed.terminal_velocity": 0.2,
    "bed.minimum_fluidization_velocity": 0.04,
}
OUTLET, TRANSFER_UNITS = "340 K", math.log(5)
NO_BED = {"particles": None, "bed": None}


def length(count, coefficient=4000):
    return TRANSFER_UNITS * 30 * MASS_RATE * 4000 / (coefficient * math.pi * 0.02 * count)


def solids(count, share):
    return 1 - math.sqrt(share * 3 / count / 0.2)


def height(count):
    return length(count) * solids(count, 0.9) / solids(count, 1.1)


def test_length_charge_height_window_and_pump():
    found = design(plain(BUNDLE), OUTLET, velocity=0.1, flow_range=(0.8, "120 %"))
    stock = length(30) * solids(30, 0.8)
    tall = stock / solids(30, 1.2)
    assert found.count == 30
    assert found.heated_length == pytest.approx(length(30), rel=2e-4)
    assert found.total_mass == pytest.approx(2500 * 30 * SECTION * stock, rel=1e-3)
    assert found.height == pytest.approx(tall, rel=1e-3)
    assert found.minimum_flow == pytest.approx(0.8 * 30 * MASS_RATE, rel=1e-3)
    assert found.maximum_flow == pytest.approx(1.2 * 30 * MASS_RATE, rel=1e-3)
    assert found.unheated_maximum_flow == pytest.approx(found.maximum_flow, rel=1e-3)
    weight = stock * 1500 * GRAVITY
    assert found.distributor_pressure_drop == pytest.approx(0.3 * weight, rel=2e-3)
    assert found.pump_head == pytest.approx(1.3 * 1.5 * stock + tall, rel=2e-3)
    highest = (1 + 0.3 * 1.2**2) * 1.5 * stock + tall
    assert found.pump_head_at_highest_flow == pytest.approx(highest, rel=2e-3)
    assert found.hydraulic_power == pytest.approx(30 * MASS_RATE * GRAVITY * found.pump_head)


def test_a_voidage_fixes_the_count():
    assert design(plain(BUNDLE), OUTLET, voidage=math.sqrt(3 / 40 / 0.2)).count == 40


def test_the_plain_rival_has_its_own_velocity_and_fouling():
    jacket = jacketed(temperature="350 K", coefficient=5000, fouling=1e-5, bare_fouling=4e-4)
    found = design(plain(BUNDLE | jacket), OUTLET, velocity=0.1, max_length=4)
    rival, way = found.plain_tube, length(2, 1 / (1 / 6000 + 4e-4 + 1 / 5000))
    assert found.heated_length == pytest.approx(length(30, 1 / (1 / 4000 + 21e-5)), rel=2e-4)
    assert (rival.count, rival.velocity) == (2, pytest.approx(1.5))
    assert rival.heated_length == pytest.approx(way, rel=2e-4)
    assert rival.passes == math.ceil(way / 4)
    slower = design(plain(BUNDLE), OUTLET, velocity=0.1, plain_velocity="1 m/s")
    assert slower.plain_tube.count == 3


def test_a_limit_on_pressure_drop_slows_the_rival():
    found = design(plain(BUNDLE), OUTLET, max_pressure_drop="4.5 kPa")
    assert found.plain_tube.count == 3  # Blasius gives 11 kPa in two tubes, and 3.6 in three.
    assert "below its usual 1.5 m/s (fewer tubes would exceed --max-pressure-drop)" in found.answer


def test_a_rival_that_cannot_reach_its_velocity_is_called_unfair():
    assert "flatters the bed" in design(plain(), OUTLET).answer


def test_tubes_without_particles_are_the_fewest_within_the_limit():
    case = plain(BUNDLE | NO_BED)
    assert design(case, OUTLET).count == 2
    found = design(case, OUTLET, max_length=2)
    assert found.count == math.ceil(length(1, 6000) / 2)
    assert found.plain_tube is found.maximum_flow is None
    assert found.distributor_pressure_drop == 0


def test_a_gas_has_a_velocity_of_its_own():
    air = {"fluid": {"name": "air"}, "flow.velocity": 1.5, "tube.count": 100}
    assert design(plain(BUNDLE | NO_BED | {"flow.mass_rate": None} | air), OUTLET).count == 10


def test_a_fixed_bed_runs_as_fast_as_its_pressure_drop_allows():
    def ergun(count):
        u = 3 / count
        gradient = 150e-3 * u * 0.6**2 / 0.003**2 + 1750 * u**2 * 0.6 / 0.003
        return gradient / 0.4**3 * length(count, 2000)

    fixed = {"bed": {"fixed": True, "static_voidage": 0.4}, "models.packed_wall_coefficient": 2000}
    case = plain(BUNDLE).with_values(fixed | {"flow.direction": "down", "tube.count": 20})
    assert design(case, OUTLET).count == 20
    found = design(case, OUTLET, max_pressure_drop="0.5 bar")
    assert found.count == next(n for n in range(1, 200) if ergun(n) <= 5e4)
    assert found.pump_pressure == pytest.approx(
        ergun(found.count) - 1000 * GRAVITY * found.height, rel=1e-2
    )


def test_a_loose_packing_is_not_lifted():
    found = design(plain(BUNDLE), OUTLET, velocity=0.03)
    assert (found.regime, found.count) == ("packed", 100)
    assert found.maximum_flow == pytest.approx(found.mass_rate * 0.04 / 0.03, rel=1e-3)


def test_at_a_given_flux_the_duty_fixes_the_area():
    found = design(plain(BUNDLE | at_flux(-2e4)), duty="-40 kW", velocity=0.1)
    assert found.area == pytest.approx(2, rel=1e-4)
    assert found.plain_tube.area == pytest.approx(2, rel=1e-4)


def test_a_confidence_lengthens_by_the_quantile_of_the_error():
    case = plain(BUNDLE | {"models.wall_coefficient": None} | WALL_ERROR_ALONE)
    case = case.with_values({"uncertainty.models.fluidized_wall_factor": 0.19})
    found = design(case, OUTLET, velocity=0.1, confidence=0.9)
    factor = math.exp(-1.29884 * 0.19)  # a design aims at 90.3 %, so as to end no lower than 90
    cautious = found.case.with_values({"models.fluidized_wall_factor": factor})
    assert solve(cautious).outlet_temperature == pytest.approx(340, abs=0.01)
    assert "with 90 % confidence and 28 % overdesign." in found.answer


def test_a_limit_that_binds_is_named_with_what_would_do():
    most = math.floor(0.9 * 3 / 0.04)  # More tubes would settle at the lowest flow.
    with pytest.raises(SolveError, match=f"nearest has {most} tubes") as refusal:
        design(plain(BUNDLE), OUTLET, max_length=0.3)
    assert refusal.value.limits == ("max_length",)
    enough = float(str(refusal.value).rpartition(" to ")[2].removesuffix(" mm")) / 1000
    assert enough == pytest.approx(height(most), rel=1e-2)
    assert design(plain(BUNDLE), OUTLET, max_length=enough).height <= enough


@pytest.mark.parametrize(
    ("options", "limit", "words"),
    [
        ({"max_pressure_drop": 500}, "max_pressure_drop", "raise --max-pressure-drop to"),
        ({"flow_range": "25%:150%"}, "flow_range", "narrow it"),  # u_t is only 5 u_mf
        ({"velocity": 0.19}, "velocity", "at 110 % of the flow, the velocity passes u_t"),
        ({"velocity": 0.1, "max_length": 0.6}, "max_length", "Without --velocity there is"),
    ],
)
def test_other_limits_that_bind(options, limit, words):
    with pytest.raises(SolveError, match=words) as refusal:
        design(plain(BUNDLE), OUTLET, **options)
    assert refusal.value.limits == (limit,)


@pytest.mark.parametrize(
    ("values", "options", "code"),
    [
        ({}, {"velocity": 0.1, "flow_range": "50%:100%"}, "weak-distributor"),
        ({}, {"velocity": 3 / 18}, "dilute-bed"),
        ({"flow.mass_rate": MASS_RATE}, {"velocity": 0.12}, "whole-tubes"),
        ({"models.wall_coefficient": 200}, {"velocity": 0.1}, "long-tubes"),
        ({"models.wall_coefficient": 1e5}, {"velocity": 0.1}, "short-tubes"),
        ({"bed.fixed": True}, {"velocity": 1.0}, "tube-drop"),
    ],
)
def test_cautions(values, options, code):
    assert code in design(plain(BUNDLE | values), OUTLET, **options).warning_codes


def test_a_laminar_boundary_layer_starts_anew_in_each_pass():
    thick = {"fluid.viscosity": 0.1, "models.empty_wall_coefficient": None}
    rival = design(plain(BUNDLE | thick), OUTLET, velocity=0.1, max_length=4).plain_tube
    nusselt = 15.384  # Graetz's mean at Re Pr D/L = 1000, from Shah and London's table.
    assert rival.count == 2
    assert rival.passes > 10
    assert rival.mean_wall_coefficient == pytest.approx(nusselt * 0.6 / 0.02, rel=0.02)


def test_plain_tubes_in_a_shell_have_the_film_of_the_bed():
    stream = {"fluid": "water", "mass_rate": 5, "inlet_temperature": "360 K", "shell": {}}
    found = design(plain(BUNDLE | jacketed(**stream, direction="counter")), OUTLET, velocity=0.1)
    resistance = 1 / 6000 + 1 / found.jacket_coefficient
    assert found.plain_tube.overall_coefficient == pytest.approx(1 / resistance, rel=1e-9)


def test_a_gauge_unit_adds_nothing_to_a_pressure_drop():
    found = design(plain(BUNDLE), OUTLET, max_pressure_drop="0.045 barg")
    assert found.pressure_drop + found.distributor_pressure_drop <= 4500
