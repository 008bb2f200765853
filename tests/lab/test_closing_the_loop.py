"""Mixing from thermocouples, expansion from packed heights, and the options of `fit`."""

import math
import tomllib

import numpy as np
import pytest

from bedmodel import InputError, compare, fit, solve
from bedmodel.validation import exact
from tests.support import at_flux, at_peclet, plain, shipped

PLACES = [0.1, 0.3, 0.5, 0.7, 0.9]
PROBES = ",".join(f"T at {1000 * x:g} mm [K]" for x in PLACES)


@pytest.fixture
def table(tmp_path):
    def write(header, *rows):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "t.csv").write_text("\n".join(lines), "utf-8")
        return tmp_path / "t.csv"

    return write


def factor_for(peclet):
    """What takes the dispersion of a Péclet number of 20 to that of another."""
    key = "models.fluid_dispersion"
    return at_peclet(peclet)[key] / at_peclet(20)[key]


@pytest.mark.parametrize(("peclet", "verdict"), [(4, "fails"), (100, "holds")])
def test_dispersion_from_the_closed_form(table, peclet, verdict):
    rng, rig = np.random.default_rng(2), plain(at_flux(4e4) | at_peclet(20))
    exactly = np.array([300 + 20 * exact.flux_share(x, peclet) for x in PLACES])
    path = table(PROBES, *(exactly + rng.normal(0, 0.03, 5) for _ in range(2)))
    found = fit(rig, path, "dispersion")
    (factor,) = found.parameters
    assert factor.low < factor_for(peclet) < factor.high < 1.5 * factor.low
    assert (found.verdict, found.peclet) == (verdict, pytest.approx(peclet, rel=0.1))
    assert tomllib.loads(found.paste)["models"] == {
        "dispersion_factor": pytest.approx(factor.value, rel=1e-4)
    }


def test_dispersion_from_one_thermocouple_that_is_moved(table):
    rows = [(100 * x, 300 + 20 * exact.flux_share(x, 5)) for x in PLACES]
    path = table("Height (cm),Temperature (K)", *rows)
    found = fit(plain(at_flux(4e4) | at_peclet(20)), path, "dispersion")
    assert found.parameters[0].value == pytest.approx(factor_for(5), rel=5e-3)


def test_dispersion_at_a_held_wall_does_not_rest_on_the_cases_coefficient(table):
    row = [300 + 50 * exact.wall_share(x, 3, 2.5) for x in (*PLACES, 1)]
    found = fit(plain(at_peclet(20)), table(f"{PROBES},T_out [K]", row), "dispersion")
    assert found.parameters[0].value == pytest.approx(factor_for(3), rel=5e-3)


def test_a_bed_that_is_stirred_throughout_gives_no_dispersion(table):
    with pytest.raises(InputError, match="cannot determine the dispersion"):
        fit(
            plain(at_flux(4e4) | at_peclet(20)),
            table(PROBES, [320, 320.1, 319.9, 320, 320]),
            "dispersion",
        )


def packed(velocity):
    """The balance of the solids, with u_i = 0.3 m/s and n = 2.6."""
    voidage = (velocity / 0.3) ** (1 / 2.6)
    return (0.3 * 0.6 - 0.5 * (1 - voidage)) / (voidage - 0.4)


def test_packed_heights_by_hand(table):
    bed = {"static_height": 0.3, "static_voidage": 0.4, "restraint_height": 0.5}
    rig = plain({"bed": bed})
    rows = [(u, 1000 * max(packed(u), 0)) for u in (0.08, 0.11, 0.14, 0.18, 0.24)]
    path = table("u [m/s],Height of packed section (mm)", *rows)
    assert [p.value for p in fit(rig, path).parameters] == pytest.approx([2.6, 0.3], rel=1e-4)
    known = {"models.expansion": "richardson-zaki", "models.expansion_exponent": 2.6}
    done = compare(rig.with_values(known | {"bed.terminal_velocity": 0.3}), path)
    best = done.ranking[0]
    assert (done.quantity, best.name, best.rows) == (
        "packed_height",
        "richardson-zaki",
        (2, 3, 4, 5),
    )
    assert best.mean_relative_error < 1e-6


def test_packed_heights_of_a_heated_bed_are_not_counted_warm_twice(table):
    rig = shipped("semifluidized", {"models.expansion": "richardson-zaki"})
    true = rig.with_values({"bed.terminal_velocity": 0.28, "models.expansion_exponent": 2.9})
    rows = [
        (u, solve(true.with_values({"flow.velocity": u})).packed_height) for u in (0.13, 0.16, 0.2)
    ]
    found = fit(rig, table("u [m/s],h_pa [m]", *rows), "packed-height")
    assert [p.value for p in found.parameters] == pytest.approx([2.9, 0.28], rel=1e-3)


DESIGN = [(a, b, 5 + a + 2 * b, 1) for a in (-1, 1) for b in (-1, 1)] * 2


@pytest.mark.parametrize(
    "option", ["--set=a=1", "--fix=a=1", "--closure=haid", "--method=local", "--at=95/160"]
)
def test_a_factorial_fit_refuses_what_it_cannot_use(cli, table, option):
    done = cli("fit", table("A,B,y,z", *DESIGN), "--what=factorial", option)
    assert done.status == 2 and f"no use for {option.partition('=')[0]}" in done.err


def test_a_factorial_fit_takes_column_names(cli, table):
    names = "--column=z=ignore", "--column=A=X1", "--column=B=X2"
    data = cli("fit", table("A,B,y,z", *DESIGN), "--what=factorial", *names, "--json").json
    assert [p["value"] for p in data["parameters"]] == pytest.approx([5, 1, 2, 0], abs=1e-9)
    assert [c["meaning"] for c in data["columns"]] == ["factor", "factor", "response", None]
    assert "murthy_coefficients" in data["paste"]


def test_the_lines_to_paste_are_ascii(table):
    rows = [
        (t, rate, 0.4 * math.exp(-t / 50) * rate**0.6) for t in (20, 60) for rate in (1, 10, 99)
    ]
    paste = fit(None, table("T [C],gamma [1/s],tau [Pa]", *rows), "rheology").paste
    assert paste.isascii()
    fluid = shipped(
        "aghajani-water", {f"fluid.{k}": v for k, v in tomllib.loads(paste)["fluid"].items()}
    )
    assert fluid.fluid.consistency.at(293.15) == pytest.approx(0.4 * math.exp(-0.4), rel=1e-5)
