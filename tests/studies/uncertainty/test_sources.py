"""Each source of error, its σ, and the section [uncertainty]."""

import math
from statistics import median

import pytest

from bedmodel import Case, InputError, load_case, load_result, save_result, solve, with_band
from bedmodel.studies.uncertainty.sources import sources_of
from tests.support import CASES, jacketed, ordinary, plain, shipped

WALL, SETTLING = "models.fluidized_wall_factor", "models.settling_factor"
Z95 = 1.6448536


def sigmas(case):
    return {key: source.sigma for key, source in sources_of(case).items()}


@pytest.mark.parametrize(
    ("name", "values", "key", "sigma"),
    [
        ("aghajani-water", {}, WALL, 0.19),
        ("aghajani-cmc", {}, WALL, 0.21),
        ("murthy-air", {}, WALL, 0.18),
        ("al-rubeai-sand", {"models": None}, WALL, 0.20),
        ("aghajani-water", {"models.wall_coefficient": "kato"}, WALL, 0.45),
        ("seawater-heater", {}, WALL, 0.35),
        ("aghajani-water", {}, SETTLING, 0.15),
        ("seawater-heater", {}, SETTLING, 0.20),
        ("aghajani-water", {"bed.terminal_velocity": 0.3}, SETTLING, 0.05),
        ("al-rubeai-sand", {"bed.minimum_fluidization_velocity": None}, SETTLING, 0.34),
        ("al-rubeai-sand", {}, SETTLING, 0.05),
        ("aghajani-water", {}, "models.dispersion_factor", 0.46),
        ("packed", {}, "models.packed_wall_factor", 0.25),
        ("jacimovski-steam", {}, "models.empty_wall_factor", 0.15),
        ("shell-and-tube-cooler", {}, "models.outer_film_factor", 0.20),
    ],
)
def test_default_sigma(name, values, key, sigma):
    assert sigmas(shipped(name, values))[key] == pytest.approx(sigma)


def test_the_error_passes_from_one_fit_to_the_other():
    assert sigmas(ordinary("nearly-newtonian", {"fluid.flow_index": 0.975}))[WALL] == pytest.approx(
        0.2
    )


def test_a_constant_has_no_error_and_zero_turns_a_source_off():
    assert "models.outer_film_factor" not in sigmas(shipped("bundle"))
    assert WALL not in sigmas(plain()) and SETTLING not in sigmas(plain())
    assert WALL not in sigmas(shipped("bundle", {"uncertainty": {WALL: 0}}))


def test_the_band_reaches_the_other_correlations_unless_the_case_says_otherwise():
    case = shipped("aghajani-water", {"models.wall_factor": 2})
    result = with_band(solve(case))
    gap = math.log(result.mean_wall_coefficient / median(result.second_opinions.values()))
    assert sources_of(case, result)[WALL].sigma == pytest.approx(gap / 1.645)
    given = case.with_values({"uncertainty": {WALL: "10 %"}})
    assert sources_of(given, result)[WALL].sigma == pytest.approx(0.1)


def test_the_settling_factor_acts_as_measured_velocities_do():
    base = solve(shipped("semifluidized"))
    measured = {
        "bed.minimum_fluidization_velocity": 1.2 * base.minimum_fluidization_velocity,
        "bed.terminal_velocity": 1.2 * base.terminal_velocity,
    }
    by_factor, by_hand = (solve(shipped("semifluidized", v)) for v in ({SETTLING: 1.2}, measured))
    assert by_factor.packed_height == pytest.approx(by_hand.packed_height, rel=1e-9)
    assert by_factor.packed_height < 0.5 * base.packed_height


def test_each_factor_multiplies_its_own_zone_or_film():
    bed = {"static_height": 0.3, "static_voidage": 0.4, "restraint_height": 0.5}
    constants = {"models.packed_wall_coefficient": 3000, "models.empty_wall_coefficient": 500}
    factors = {"models.packed_wall_factor": 2, "models.empty_wall_factor": 3}
    result = solve(plain({"bed": bed} | constants | factors))
    assert set(zip(result.zone, result.wall_coefficient, strict=True)) == {
        (1, 4000),
        (2, 6000),
        (0, 1500),
    }
    stream = {"fluid": {"name": "water", "viscosity": 1e-3}, "mass_rate": 1e3, "direction": "co"}
    shell = plain(jacketed(inlet_temperature="350 K", shell={}, **stream))
    films = [
        solve(shell.with_values({"models.outer_film_factor": f})).jacket_coefficient
        for f in (1, 0.5)
    ]
    assert films[1] == pytest.approx(films[0] / 2, rel=1e-4)


@pytest.mark.parametrize(
    ("key", "given", "outlet"),
    [
        ("flow.inlet_temperature", "2 K", lambda z: 350 - (50 - 2 * z) * math.exp(-2)),
        ("flow.inlet_temperature", "3.6 °F", lambda z: 350 - (50 - 2 * z) * math.exp(-2)),
        ("flow.mass_rate", "5 %", lambda z: 350 - 50 * math.exp(-2 * math.exp(0.05 * z))),
        ("models.wall_coefficient", 400, lambda z: 350 - 50 * math.exp(-2 - 0.2 * z)),
        ("tube.heated_length", "1 cm", lambda z: 350 - 50 * math.exp(-2 - 0.02 * z)),
    ],
)
def test_a_share_is_log_normal_and_an_amount_normal(key, given, outlet):
    band = with_band(solve(plain({"uncertainty": {key: given}}))).band
    assert (band.low, band.high) == pytest.approx((outlet(-Z95), outlet(Z95)), abs=3e-3)


def test_a_named_fluid_and_a_named_material_may_have_a_tolerance():
    case = shipped("aghajani-water", {"uncertainty": {"fluid.specific_heat": "10 %"}})
    result = with_band(solve(case))
    rise = result.outlet_temperature - result.inlet_temperature
    high = result.bands["outlet_temperature"].high - result.inlet_temperature
    assert high == pytest.approx(rise * math.exp(0.1 * Z95), rel=0.01)
    quiet = {SETTLING: 0, "particles.density": "10 %"}
    band = with_band(solve(shipped("bundle", {"uncertainty": quiet}))).bands["pressure_drop"]
    assert band.high > 1.5 * band.low


def test_the_section_reads_in_every_spelling_and_is_kept(tmp_path, cli):
    text = (CASES / "bundle.toml").read_text("utf-8")
    path = tmp_path / "case.toml"
    lines = '[Uncertainty]\n"particles.diameter" = "5 %"\nflow.Inlet-Temperature = "2 K"\n'
    path.write_text(f"{text}\n{lines}", "utf-8")
    case = load_case(path, {"uncertainty.particles.diameter": "0.1 mm"})
    assert case.to_dict()["uncertainty"] == {
        "flow.inlet_temperature": "2.0 K",
        "particles.diameter": "0.0001 m",
    }
    assert Case(**case.to_dict()) == case
    result = with_band(solve(case))
    save_result(result, "r.h5")
    assert (load_result("r.h5").case, load_result("r.h5").bands) == (case, result.bands)
    assert cli("design", path, "--outlet=50C", "--velocity=0.1", "-o", "d.toml").status == 0
    assert load_case("d.toml").uncertainty == load_case(path).uncertainty
    ran = cli(
        "uncertainty", path, '--set=uncertainty."particles.diameter"=none', "--samples=16", "--json"
    )
    assert "particles.diameter" not in ran.json["sources"]


@pytest.mark.parametrize(
    ("lines", "text"),
    [
        ({"particles.diamter": "5 %"}, "did you mean 'diameter'"),
        ({"flow.inlet_temperature": "5 %"}, 'write it like "2 K"'),
        ({"flow.inlet_temperature": 2}, 'write it like "2 K"'),
        ({"tube.count": "5 %"}, "no measured number"),
        ({"fluid.name": "5 %"}, "no measured number"),
        ({"particles.diameter": "-5 %"}, "at least 0"),
        ({"particles.diameter": "2 kg"}, "particles.diameter"),
        ({"particles.diameter": 0.05}, "more than the value itself"),
        ({"bed.restraint_height": "5 %"}, "gives no number for that key"),
        ({WALL: 19}, "above the limit"),
        ("5 %", "it must be a section"),
    ],
)
def test_a_bad_line_names_its_key_and_cure(lines, text):
    with pytest.raises(InputError, match="uncertainty") as error:
        with_band(solve(shipped("bundle", {"uncertainty": lines})))
    assert text in str(error.value)
