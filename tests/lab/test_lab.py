"""reduce, compare and fit. Every table here is synthetic: it is made from known parameters."""

import itertools
import math
import tomllib

import numpy as np
import pytest
from scipy import stats

from bedmodel import InputError, compare, fit, fit_factorial, reduce, solve
from bedmodel.closures.analogy import drag_ratio
from bedmodel.validation import exact
from tests.support import MASS_RATE, at_flux, at_peclet, jacketed, plain, shipped

AT = 95 / 160
STOCK = {"bed.static_height": 0.3, "bed.static_voidage": 0.4}


@pytest.fixture
def table(tmp_path):
    def write(header, *rows):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "t.csv").write_text("\n".join(lines), "utf-8")
        return tmp_path / "t.csv"

    return write


def pasted(case, found):
    sections = tomllib.loads(found.paste)
    return case.with_values({f"{s}.{k}": v for s in sections for k, v in sections[s].items()})


def values_of(found):
    return [parameter.value for parameter in found.parameters]


def test_the_local_method_and_the_groups_by_hand(table):
    path = table("T_out [K],T_w [K],power [W]", (316, 319.5, 4e4 * math.pi * 0.02))
    done = reduce(plain(at_flux(1)), path)
    (row,) = done.rows
    assert (done.method, row.wall_coefficient) == ("local", pytest.approx(4000))
    groups = (row.nusselt, row.reynolds, row.particle_nusselt, row.particle_reynolds, row.prandtl)
    assert groups == pytest.approx((400 / 3, 2000, 20, 300, 20 / 3))
    assert row.j_h == pytest.approx(0.01 * (20 / 3) ** (2 / 3))
    assert "differs from the heater's" in done.warnings[0]


def test_the_log_mean_by_hand_and_with_equal_ends(table):
    rows = (320, 350, 350), (320, 310, 330), (320, 310, 330 + 1e-10), (320, 350, 315)
    done = reduce(plain(), table("T_out [K],Tw_in [K],Tw_out [K]", *rows))
    found = [row.wall_coefficient for row in done.rows]
    assert found[:3] == pytest.approx([2000 * math.log(50 / 30), 4000, 4000], rel=1e-9)
    assert found[3] is None
    assert "data row 4 without a coefficient" in done.warnings[0]


def test_the_inverse_method_sees_through_mixing(table):
    outlet = 300 + 50 * exact.wall_share(1, 3, 2.5)
    path, rig = table("T_out [K],u [m/s]", (outlet, 0.1)), plain(at_peclet(3))
    assert reduce(rig, path, method="inverse").rows[0].wall_coefficient == pytest.approx(
        5000, rel=1e-4
    )
    assert reduce(rig, path).rows[0].wall_coefficient == pytest.approx(
        2000 * math.log(50 / (350 - outlet))
    )
    path = table("T_w [K],q [W/m2]", (308 + 20 * exact.flux_share(AT, 3), 4e4))
    rig = rig.with_values(at_flux(1))
    assert reduce(rig, path, method="inverse").rows[0].wall_coefficient == pytest.approx(
        5000, rel=1e-4
    )


def test_the_inverse_method_with_a_sloping_wall_and_with_steam(table):
    # The difference relaxes from 50 K toward the wall's rise over NTU, 20/2 K.
    path = table("T_out [K],Tw_in [K],Tw_out [K]", (370 - 10 - 40 * math.exp(-2), 350, 370))
    assert reduce(plain(), path, method="inverse").rows[0].wall_coefficient == pytest.approx(
        4000, rel=1e-4
    )
    rig = plain(jacketed(coefficient=4000, temperature="350 K"))
    path = table("T_out [K],m [kg/s]", (350 - 50 / math.e, MASS_RATE))
    assert reduce(rig, path).rows[0].wall_coefficient == pytest.approx(4000, rel=1e-4)


def test_voidage_and_the_knee_of_the_pressure_drop(table):
    weight = 0.18 * 1500 * 9.80665
    rows = [(u, 0.3, weight * (u / 0.03 + (u / 0.03) ** 2) / 2) for u in (0.005, 0.015, 0.025)]
    rows += [(u, height, weight) for u, height in ((0.032, 0.36), (0.1, 0.6), (0.2, 0.9))]
    done = reduce(plain(STOCK), table("u [m/s],H [m],dP [Pa]", *rows))
    assert done.minimum_fluidization_velocity == pytest.approx(0.03)
    assert [row.regime for row in done.rows] == ["packed"] * 3 + ["fluidized"] * 3
    assert [row.voidage for row in done.rows] == pytest.approx([0.4] * 3 + [0.5, 0.7, 0.8])
    assert [row.voidage_from_pressure_drop for row in done.rows] == pytest.approx(
        [None] * 3 + [0.5, 0.7, 0.8]
    )
    for part in (
        [*rows[3:], (0.25, 0.95, weight)],
        [(u, 0.3, 1e5 * u + 1e6 * u * u) for u in np.linspace(0.01, 0.1, 8)],
    ):
        assert (
            reduce(
                plain(STOCK), table("u [m/s],H [m],dP [Pa]", *part)
            ).minimum_fluidization_velocity
            is None
        )


def test_no_row_is_dropped_in_silence(table):
    rows = (0.1, 320), ("", 320), (-1, 320), (0.1, "n/a")
    done = reduce(plain(), table("u [m/s],T_out [K]", *rows))
    assert [bool(row.error) for row in done.rows] == [False, True, True, True]
    assert [text.rpartition(" (")[2] for text in done.warnings] == [
        f"data row {n} without a coefficient)" for n in (2, 3, 4)
    ]


def haid(velocity):
    return 0.0734 * (3000 * velocity / 0.3) ** 0.75 * (20 / 3) ** 0.63 * 0.3 / 0.7 * 200


def test_compare_gives_aghajanis_statistics_and_keeps_regimes_apart(table):
    rows = [(u, haid(u) / (1 + error)) for u, error in ((0.06, 0.1), (0.1, -0.02), (0.15, 0.03))]
    rows.append((0.02, 0.2 * 60**0.8 * (20 / 3) ** (1 / 3) * 200))
    scores = {
        score.name: score
        for score in compare(plain(at_flux(1e4)), table("u [m/s],alpha [W/m2K]", *rows)).ranking
    }
    best = scores["haid"]
    assert (best.rows, scores["yagi-wakao"].rows) == ((1, 2, 3), (4,))
    assert (best.mean_relative_error, best.bias) == pytest.approx((0.05, 0.11 / 3))
    assert best.standard_deviation == pytest.approx((0.0038 / 3) ** 0.5)
    assert scores["yagi-wakao"].bias == pytest.approx(0, abs=1e-9)
    errors = [s.mean_relative_error for s in scores.values() if s.kind == "wall_coefficient"]
    assert len(errors) == 5 and errors == sorted(errors)


def test_a_factor_and_its_interval(table):
    noise = np.array([0.05, -0.03, 0.01, -0.03])
    rows = [
        (u, 1.3 * haid(u) * math.exp(e))
        for u, e in zip((0.06, 0.08, 0.1, 0.15), noise, strict=True)
    ]
    rig = plain(at_flux(1e4) | {"models.wall_factor": 2})
    found = fit(rig, table("u [m/s],h [W/m2K]", *rows), closure="Haid")
    low, high = 1.3 * np.exp(stats.t.interval(0.95, 3, scale=stats.sem(noise)))
    (factor,) = found.parameters
    assert (factor.low, factor.value, factor.high) == pytest.approx((low, 1.3, high))
    assert solve(pasted(rig, found)).wall_coefficient[-1] == pytest.approx(
        1.3 * haid(0.1), rel=1e-4
    )


NUSSELT = {
    "nusselt_constant": 0.6,
    "nusselt_reynolds_exponent": 0.5,
    "nusselt_prandtl_exponent": 0.33,
}


@pytest.mark.parametrize(
    ("models", "options", "expected"),
    [
        ({}, {}, [1]),
        ({"fluidized_wall_factor": 0.8}, {}, [0.8]),
        (
            NUSSELT | {"wall_coefficient": "nusselt"},
            {"what": "nusselt", "fixed": {"b": 0.33}},
            [0.6, 0.5, 0.33],
        ),
    ],
)
def test_a_fit_to_a_half_covered_heater_reproduces_the_rig(table, models, options, expected):
    rig = shipped("jacimovski-steam")
    runs = [
        solve(rig.with_values({"flow.velocity": u, "models": models}))
        for u in (0.05, 0.07, 0.09, 0.12)
    ]
    path = table("u [m/s],T_out [K]", *((run.velocity, run.outlet_temperature) for run in runs))
    calibrated = rig.with_values({"models.wall_factor": 1.3, "models.fluidized_wall_factor": 1.1})
    found = fit(calibrated, path, **options)
    assert values_of(found) == pytest.approx(expected, rel=0.05)
    for run in runs:
        again = solve(pasted(calibrated, found).with_values({"flow.velocity": run.velocity}))
        assert again.heat_duty == pytest.approx(run.heat_duty, rel=5e-3)


def test_a_mean_over_several_zones_is_not_taken_for_the_beds(table):
    path = table("u [m/s],h [W/m2K]", (0.05, 3000), (0.06, 3500), (0.07, 4000))
    with pytest.raises(InputError, match="several zones"):
        fit(shipped("jacimovski-steam"), path, "nusselt", fixed={"b": 0.33})


@pytest.mark.parametrize("offset", [0, 1e-3, -1e-3])
def test_the_inverse_method_finds_a_root_beside_its_guess(table, offset):
    path = table("T_out [K]", (350 - 50 * math.exp(-2 - offset),))
    found = reduce(plain(), path, method="inverse").rows[0].wall_coefficient
    assert found == pytest.approx(2000 * (2 + offset), rel=1e-4)


def test_an_immersed_heater_is_reduced_against_its_well_mixed_bed(table):
    run = solve(shipped("al-rubeai-sand", {"models.wall_coefficient": 150}))
    path = table("T_out [K],T_s [K]", (run.outlet_temperature, run.outlet_temperature + 4446 / 150))
    assert reduce(shipped("al-rubeai-sand"), path).rows[0].wall_coefficient == pytest.approx(
        150, rel=5e-3
    )


def test_rows_at_the_restraint_give_no_false_voidage_and_keep_the_knee(table):
    rig, weight = plain(STOCK | {"bed.restraint_height": 0.7}), 0.18 * 1500 * 9.80665
    rows = [(u, weight * min(u / 0.03, 1), 0.7) for u in (0.01, 0.02, 0.04, 0.06, 0.1)]
    done = reduce(rig, table("u [m/s],dP [Pa],tap_distance [m]", *rows, (0.2, 3 * weight, 0.7)))
    assert done.minimum_fluidization_velocity == pytest.approx(0.03)
    assert done.rows[-1].regime == "semifluidized"
    assert [row.voidage for row in done.rows] == [None] * 6


def nusselt_rows(viscosities):
    groups = [(u, mu, 3 * u / mu, 4000 * mu / 0.6) for u in (0.06, 0.1, 0.2) for mu in viscosities]
    return [(u, mu, 200 * 0.3 * re**0.6 * pr**0.4) for u, mu, re, pr in groups]


def test_nusselt(table):
    header = "u [m/s],fluid.viscosity [Pa s],h [W/m2K]"
    found = fit(plain(), table(header, *nusselt_rows([1e-3, 3e-3])), "nusselt")
    assert values_of(found) == pytest.approx([0.3, 0.6, 0.4])
    result = solve(pasted(plain({"fluid.viscosity": 5e-4}), found))
    assert result.mean_wall_coefficient == pytest.approx(60 * 600**0.6 * (10 / 3) ** 0.4, rel=1e-5)
    assert any("Pr = 3.33 (range 6.667 to 20)" in warning for warning in result.warnings)
    single = table(header, *nusselt_rows([1e-3]))
    with pytest.raises(InputError, match=r"cannot determine b.*--fix b="):
        fit(plain(), single, "nusselt")
    assert values_of(fit(plain(), single, "nusselt", fixed={"b": "0.4"})) == pytest.approx(
        [0.3, 0.6, 0.4]
    )


def test_the_analogys_end_points(table):
    bed = {"static_voidage": 0.4, "minimum_fluidization_velocity": 0.04, "terminal_velocity": 0.4}
    rig, points = plain({"bed": bed}), ((0.06, 0.5), (0.1, 0.7), (0.2, 0.85))
    scale = 4e6 / (20 / 3) ** (2 / 3)
    rows = [(u, e, scale * u * (0.01 + 0.09 * drag_ratio(e, 0.04, 0.4, 0.4))) for u, e in points]
    found = fit(rig, table("u [m/s],voidage,h [W/m2K]", *rows), "analogy")
    assert values_of(found) == pytest.approx([0.1, 0.01])
    assert solve(pasted(rig, found)).mean_wall_coefficient == pytest.approx(rows[1][2])
    with pytest.raises(InputError, match="cannot determine j_1"):
        fit(rig, table("u [m/s],voidage,h [W/m2K]", *[rows[1]] * 3), "analogy")


def test_richardson_zaki_from_heights(table):
    rows = [(0.01, 300), *((0.35 * e**2.6, 180 / (1 - e)) for e in (0.5, 0.6, 0.7, 0.8))]
    rig, path = plain(STOCK), table("u [m/s],bed height [mm]", *rows)
    found = fit(rig, path, "expansion")
    assert values_of(found) == pytest.approx([2.6, 0.35])
    assert found.warnings == ("the bed is packed (data row 1 left out)",)
    fitted = pasted(rig, found)
    assert solve(fitted).mean_voidage == pytest.approx((0.1 / 0.35) ** (1 / 2.6))
    best = compare(fitted, path, "expansion").ranking[0]
    assert (best.name, best.mean_relative_error) == ("richardson-zaki", pytest.approx(0, abs=1e-9))


def test_rheology(table):
    rates = np.array([1, 10, 100, 1000])
    stress = 0.2 * rates**0.7 * np.array([1.02, 0.97, 1.01, 1])
    found = fit(
        None,
        table("shear rate [1/s],shear stress [Pa]", *zip(rates, stress, strict=True)),
        "rheology",
    )
    line = stats.linregress(np.log(rates), np.log(stress))
    assert values_of(found) == pytest.approx([math.exp(line.intercept), line.slope])
    assert found.parameters[1].high - line.slope == pytest.approx(
        stats.t.ppf(0.975, 2) * line.stderr
    )
    rows = [
        (t, g, 1e3 * k * g ** (n - 1))
        for t, k, n in ((20, 0.4, 0.6), (60, 0.1, 0.8))
        for g in rates
    ]
    found = fit(None, table("T [C],gamma [s^-1],viscosity [cP]", *rows), "rheology")
    assert values_of(found) == pytest.approx([0.4, 0.6, 0.1, 0.8])
    assert pasted(shipped("aghajani-water"), found).fluid.flow_index.at(313.15) == pytest.approx(
        0.7
    )


def design(coded=False):
    for x1, x2, x3, x4 in itertools.product((-1, 1), repeat=4):
        nusselt = 0.985 - 0.067 * x1 - 0.052 * x2 + 0.093 * x3 - 0.043 * x4 + 0.07 * x1 * x4
        raw = (0.575 + 0.175 * x1, 2725 + 275 * x2, 0.87 + 0.207 * x3, 3.375 + 0.625 * x4)
        yield (*((x1, x2, x3, x4) if coded else raw), nusselt + 0.004 * x1 * x2 * x3)


@pytest.mark.parametrize("coded", [False, True])
def test_a_factorial_design_gives_murthys_equation_back(table, coded):
    header = "X1,X2,X3,X4,Y" if coded else "G/G_msf,density ratio,heat_ratio,R,Nu"
    found = fit_factorial(table(header, *design(coded)))
    assert values_of(found) == pytest.approx(
        [0.985, -0.067, -0.052, 0.093, -0.043, 0, 0, 0.07, 0, 0, 0], abs=1e-12
    )
    assert found.parameters[1].high + 0.067 == pytest.approx(stats.t.ppf(0.975, 5) * 0.004 / 5**0.5)
    rig = shipped("murthy-air")
    assert solve(pasted(rig, found)).heat_duty == pytest.approx(solve(rig).heat_duty)


def test_a_half_fraction_cannot_give_every_interaction(table):
    path = table("A,B,C,D,yield", *(row for row in design(True) if math.prod(row[:4]) > 0))
    with pytest.raises(InputError, match=r"cannot determine.*--order"):
        fit_factorial(path)
    assert fit_factorial(path, order=1).parameters[3].value == pytest.approx(0.093)


def test_one_row_has_no_interval(table):
    with pytest.raises(InputError, match="at least 2"):
        fit(plain(at_flux(1e4)), table("u [m/s],h [W/m2K]", (0.1, 5000)), closure="haid")
