import math

import pytest
from scipy.optimize import brentq

from bedmodel import InputError, linearity
from bedmodel.validation.exact import wall_share
from tests.support import at_flux, at_peclet, ordinary, plain, shipped

AT = 95 / 160


def excess(peclet, x=AT):
    return (1 - math.exp(-peclet * (1 - x))) / peclet


def test_against_the_closed_form():
    # The rise is 20 K, and the wall is 10 K above the fluid.
    study = linearity(plain(at_flux(4e4) | at_peclet(8)))
    assert (study.peclet, study.linear_fraction) == pytest.approx((8, AT))
    for level, peclet in ((study, 8), (study.half_dispersion, 16), (study.twice_dispersion, 4)):
        error = -20 * excess(peclet)
        assert level.rise_fraction == pytest.approx(AT + excess(peclet), abs=1e-4)
        assert level.bulk_temperature_error == pytest.approx(error, rel=1e-3)
        assert level.wall_coefficient_error == pytest.approx(10 / (10 - error) - 1, rel=1e-3)
    assert study.worst_position == 0
    worst = 10 / (10 + 20 * excess(8, 0.05)) - 1
    assert study.worst_wall_coefficient_error == pytest.approx(worst, rel=1e-4)
    assert study.worst_bulk_temperature_error == pytest.approx(-20 * excess(8, 0), rel=1e-3)
    assert study.causes == pytest.approx(
        dict.fromkeys(study.causes, 0) | {"mixing": study.bulk_temperature_error}, abs=1e-8
    )
    assert not study.meets_tolerance and "fails" in study.answer


@pytest.mark.parametrize("values", [at_peclet(8), {}])
@pytest.mark.parametrize(("tolerance", "kelvin"), [("0.1 K", 0.1), ("5 %", 10 / 0.95 - 10)])
def test_the_required_peclet_number(values, tolerance, kelvin):
    study = linearity(plain(at_flux(4e4) | values), tolerance=tolerance)
    assert study.required_peclet == pytest.approx(
        brentq(lambda p: 20 * excess(p) - kelvin, 1, 1e3), rel=1e-3
    )


@pytest.mark.parametrize("at", [0, "1/3", 1])
def test_plug_flow_has_no_deviation(at):
    study = linearity(plain(at_flux(4e4) | {"fluid.conductivity": 1e-9}), at)
    errors = (
        study.bulk_temperature_error,
        study.wall_coefficient_error,
        study.worst_bulk_temperature_error,
    )
    assert errors == pytest.approx((0, 0, 0), abs=1e-9)
    assert "holds" in study.answer


def test_a_held_wall_bends_the_profile_and_mixing_spoils_the_log_mean():
    plug = linearity(plain())
    error = 50 * (AT * -math.expm1(-2) + math.expm1(-2 * AT))
    assert plug.causes["wall_condition"] == pytest.approx(error, rel=1e-3)
    assert plug.log_mean_error == pytest.approx(0, abs=1e-4) and plug.required_peclet is None
    mixed = linearity(plain(at_peclet(3)))
    assert mixed.log_mean_error == pytest.approx(
        -math.log(1 - wall_share(1, 3, 2)) / 2 - 1, rel=1e-3
    )


def test_the_causes_add_up_and_each_is_found_alone():
    study = linearity(shipped("jacimovski-steam"))
    assert sum(study.causes.values()) == pytest.approx(study.bulk_temperature_error)
    assert all(abs(value) > 0.1 for value in study.causes.values())
    table = {"fluid.specific_heat": [["300 K", 2000], ["400 K", 4000]]}
    varying = linearity(plain(at_flux(5e4) | table))
    line = AT * (2e4**0.5 - 100) - ((1e4 + 1e4 * AT) ** 0.5 - 100)
    assert varying.causes["property_variation"] == pytest.approx(line, rel=1e-3)


def test_no_heat_is_refused():
    with pytest.raises(InputError, match="no heat"):
        linearity(plain(at_flux(0)))


# At Pe = 16, 8 and 4 the line is off by 1.25, 2.40 and 4.02 K.
@pytest.mark.parametrize(
    ("tolerance", "verdict", "meets"),
    [
        ("1 K", "fails", False),
        ("2 K", "undecided", False),
        ("3 K", "undecided", True),
        ("5 K", "holds", True),
    ],
)
def test_the_verdict_needs_all_three_amounts_of_dispersion(tolerance, verdict, meets):
    study = linearity(plain(at_flux(4e4) | at_peclet(8)), tolerance=tolerance)
    assert (study.to_dict()["verdict"], study.meets_tolerance) == (verdict, meets)
    assert [word for word in ("holds", "fails", "undecided") if word in study.answer] == [verdict]
    assert ("bedmodel fit --what dispersion" in study.answer) == (verdict == "undecided")


def test_the_worst_place_lies_between_the_cells():
    # 1 − e^(−2x) is farthest from its chord where their slopes are equal.
    study = linearity(plain({"solver.cells": 40}))
    assert study.worst_position == pytest.approx(-math.log(-math.expm1(-2) / 2) / 2, abs=1e-3)


@pytest.mark.parametrize(
    ("case", "at"),
    [
        (shipped("aghajani-water"), 0),
        (shipped("bundle"), 1),
        (shipped("jacimovski-steam"), AT),
        (shipped("semifluidized", {"wall": {"heat_flux": 5e4}}), 0.8),
        (ordinary("wide-packed"), AT),
    ],
)
def test_no_number_depends_on_the_grid(case, at):
    coarse, fine = (linearity(case.with_values({"solver.cells": n}), at) for n in (100, 800))
    assert coarse.worst_position == pytest.approx(fine.worst_position, abs=1e-3)
    for name, value in fine.to_dict().items():
        if isinstance(value, float) and name != "worst_position":
            assert getattr(coarse, name) == pytest.approx(value, rel=3e-3, abs=3e-4), name


def test_the_loss_to_the_room_is_a_cause():
    # The wall's 1000 W/(m² K) to a room at the inlet's temperature is 800 from the fluid: NTU 0.4.
    room = {"wall.ambient": {"temperature": "300 K", "coefficient": 1000}}
    study = linearity(plain(at_flux(4e4) | room))
    error = 40 * (AT * -math.expm1(-0.4) + math.expm1(-0.4 * AT))
    assert study.causes == pytest.approx(
        dict.fromkeys(study.causes, 0) | {"heat_loss": error}, abs=1e-3
    )
    assert study.peclet == pytest.approx(4e5 / (0.7 * 0.6))


def test_places_count_along_a_downward_flow():
    fixed = {"bed.fixed": True, "models.packed_wall_coefficient": 4000, "tube.height": 1.3}
    study = linearity(plain(fixed | {"flow.direction": "down"}), 0.2)
    assert study.rise_fraction == pytest.approx(math.expm1(-0.4) / math.expm1(-2), rel=1e-3)
    assert study.worst_position == pytest.approx(-math.log(-math.expm1(-2) / 2) / 2, abs=1e-3)


def test_a_circulating_bed_is_refused():
    with pytest.raises(InputError, match=r"bed\.circulation"):
        linearity(plain({"bed.circulation.solids_rate": 0.01}))
