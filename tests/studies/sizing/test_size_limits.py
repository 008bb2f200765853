"""What stands between a sizing and its target: a lost bed, or a pinch."""

import math

import pytest

from bedmodel import SolveError, size
from tests.support import LIQUID, MASS_RATE, jacketed, plain

# At ε = 0.7 this stock stands 0.6 m high. The plain case reaches 325 K in ln 2 / 2 = 0.347 m.
STOCK = {"bed.static_height": 0.3, "bed.static_voidage": 0.4}
BARE = {"models.empty_wall_coefficient": 4000}


def test_the_fewest_tubes_keep_their_bed():
    # One tube would carry 10 m/s. Blown out, 35 would do: NTU = 2 N/100 > ln 2.
    values = {"flow.mass_rate": 100 * MASS_RATE, "bed.terminal_velocity": 0.1 * 100 / 59.5}
    study = size(plain(values | BARE), "325 K", vary="count")
    assert (study.value, study.regime) == (60, "fluidized")
    assert "Fewer tubes would lose their bed" in study.answer
    bare = plain({"flow.mass_rate": 100 * MASS_RATE, "particles": None} | BARE)
    assert size(bare, "325 K", vary="count").value == 35


@pytest.mark.parametrize(
    ("values", "vary", "reason"),
    [
        ({"bed.terminal_velocity": 0.2}, "velocity", r"at 0.2885 m/s.*solids are lost"),
        ({"bed.terminal_velocity": 0.09}, "length", r"at 346.6 mm.*solids are lost"),
        (STOCK, "length", r"at 346.6 mm.*overflows.*From 600 mm"),
    ],
)
def test_a_target_that_costs_the_bed_is_refused(values, vary, reason):
    with pytest.raises(SolveError, match=f"and keeps the bed.*{reason}"):
        size(plain(values | BARE), "325 K", vary=vary)


def test_a_given_tube_stays_tall_enough_for_its_bed():
    study = size(plain(STOCK | {"tube.height": 1.0}), "325 K")
    assert study.value == pytest.approx(math.log(2) / 2, rel=1e-4)
    assert (study.solids_lost, study.result.case.height) == (0, 1.0)
    assert "keeps its height of 1 m" in study.answer


def exchanger(direction, rate, values=None):
    """A stream at 350 K, with `rate` times the heat capacity rate of the fluid at 300 K."""
    stream = {"fluid": LIQUID, "mass_rate": rate * MASS_RATE, "inlet_temperature": "350 K"}
    return plain(jacketed(coefficient=4000, direction=direction, **stream)).with_values(
        values or {}
    )


STEAM = plain(jacketed(coefficient=4000, temperature="350 K"))
CAPACITY = 4000 * MASS_RATE


@pytest.mark.parametrize(
    ("case", "question", "pinch"),
    [
        (exchanger("co", 1), {"outlet": "330 K"}, "co-current.*common 51.85 °C"),
        (exchanger("co", 3), {"duty": 40 * CAPACITY}, "co-current.*common 64.35 °C"),
        (exchanger("counter", 0.5), {"outlet": "330 K"}, "jacket's outlet.*outlet of 51.85 °C"),
        (exchanger("counter", 2), {"outlet": "351 K"}, "76.85 °C of the jacket's inlet"),
        (exchanger("counter", 2), {"duty": 51 * CAPACITY}, "jacket's inlet.*6.283 kW"),
        (exchanger("co", 1), {"outlet": "351 K", "vary": "jacket mass rate"}, "jacket's inlet"),
        (exchanger("co", 1), {"duty": 51 * CAPACITY, "vary": "count"}, "jacket's outlet.*6.283 kW"),
        (STEAM, {"outlet": "355 K"}, "76.85 °C of the steam"),
        (STEAM, {"duty": 51 * CAPACITY}, "steam, with a duty of 6.283 kW"),
    ],
)
def test_a_target_past_a_pinch_names_it(case, question, pinch):
    with pytest.raises(SolveError, match=f"past the pinch.*{pinch}"):
        size(case, **question)


def test_returned_solids_pinch_the_stream_sooner():
    # The returned solids carry as much heat capacity as the feed, so the mixed inlet lies half way
    # to the outlet. The stream then gives (350 − mixed)/2, and the rise is at most 20 K, not 25.
    returned = {"solids_rate": 5 * MASS_RATE, "liquid_share": 0}
    values = {"bed.circulation": returned, "models.expansion": 0.45, "flow.mass_rate": MASS_RATE}
    case = exchanger("counter", 0.5, values | {"bed.minimum_fluidization_velocity": 1e-4})
    with pytest.raises(SolveError, match=r"pinch.*36.85 °C of the feed mixed"):
        size(case.with_values({"particles.density": 12500, "models.interphase": 1e8}), "322 K")


def test_a_total_charge_is_shared_among_the_tubes():
    # Solids of 1 kg stand 4.24 m high in one tube, so they need five.
    values = {"bed.total_mass": 1, "flow.mass_rate": MASS_RATE / 2}
    study = size(plain(values | {"bed.minimum_fluidization_velocity": 1e-3}), "310 K", vary="count")
    assert (study.value, study.solids_mass) == (5, pytest.approx(1))
    assert "1 kg, which is 0.2 kg a tube" in study.answer


def test_more_tubes_that_stop_the_fluidization_say_so():
    values = {"flow.mass_rate": MASS_RATE, "models.packed_wall_coefficient": 400}
    study = size(plain(values), "349.99 K", vary="count")
    assert study.regime == "packed" and "then packed" in study.answer


def test_a_cooling_stream_pinches_too():
    case = exchanger("counter", 0.5, {"wall.jacket.inlet_temperature": "280 K"})
    with pytest.raises(SolveError, match=r"pinch at the jacket's outlet.*outlet of 16.85 °C"):
        size(case, "285 K")
    assert size(case, "291 K").outlet_temperature == pytest.approx(291)


def test_an_answer_says_how_much_wall_its_stock_leaves_bare():
    stock = {"bed.static_voidage": 0.4, "bed.static_height": 0.25}
    case = plain(stock | {"models.empty_wall_coefficient": 4000})
    # Two transfer units take 1 m, and the bed stands 0.25 · 0.6/0.3 = 0.5 m high.
    found = size(case, f"{350 - 50 * math.exp(-2)} K")
    assert "leaves 50 % of the heated wall bare" in found.answer
