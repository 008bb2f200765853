"""A stored result that is run again says which closures differ."""

import json
import re

import h5py
import pytest

from bedmodel import save_result, solve
from tests.support import CASES, DATA, ordinary, shipped

OLD = DATA / "format-1" / "steady.h5"
OPEN = {"models": None}


def changed(data):
    pairs = zip(data["warning_codes"], data["warnings"], strict=True)
    return [text for code, text in pairs if code == "closures-changed"]


def options_in(data):
    return [option for text in changed(data) for option in re.findall(r"--set (\S+)", text)]


def store_as_0_1(name, given, implied):
    """Store a result whose case, like those of 0.1, does not name the closures `implied`."""
    case = shipped(name, OPEN).with_values(given)
    result = solve(case.with_values({f"models.{key}": value for key, value in implied.items()}))
    save_result(result, "old.h5")
    closures = dict(result.closures)
    if result.regime == "fluidized" and not case.bed.static_height:
        closures.pop("empty_wall_coefficient", None)
    with h5py.File("old.h5", "r+") as file:
        file.attrs.update(
            bedmodel_version="0.1.0", case=json.dumps(case.to_dict()), closures=json.dumps(closures)
        )
    return result


@pytest.mark.parametrize(
    ("name", "given", "implied"),
    [
        ("aghajani-water", {}, {"expansion": "aghajani"}),
        ("packed", {}, {"packed_wall_coefficient": "yagi-wakao"}),
        (
            "aghajani-water",
            {"particles": None, "flow.velocity": 0.03},
            {"empty_wall_coefficient": "aghajani"},
        ),
        ("al-rubeai-sand", {}, {"wall_coefficient": "vreedenberg"}),
        ("aghajani-water", {"models.expansion": "richardson-zaki"}, {"wall_voidage": "bed"}),
        ("aghajani-water", {"models.expansion": 0.7}, {"wall_voidage": "bed"}),
        (
            "aghajani-water",
            {"models.expansion": 0.98},
            {"wall_voidage": "bed", "empty_wall_coefficient": "aghajani"},
        ),
    ],
)
def test_the_options_bring_the_stored_result_back(cli, name, given, implied):
    stored = store_as_0_1(name, given, implied)
    rerun = cli("run", "old.h5", "--json").json
    options = options_in(rerun)
    assert options == [f"models.{key}={value}" for key, value in implied.items()]
    answers = pytest.approx([stored.mean_wall_coefficient, stored.mean_voidage], rel=1e-3)
    assert [rerun["mean_wall_coefficient"], rerun["mean_voidage"]] != answers
    restored = cli("run", "old.h5", "--json", *(f"--set={option}" for option in options)).json
    assert restored["mean_wall_coefficient"] == stored.mean_wall_coefficient
    assert not changed(restored)


@pytest.mark.parametrize(
    "command",
    [
        ["run"],
        ["size", "--outlet=40C"],
        ["curve", "--points=4"],
        ["sweep", "--vary=tube.count=19", "--workers=1"],
        ["report", "--set=title=again"],
    ],
)
def test_each_command_warns_of_a_file_of_release_0_1(cli, command):
    done = cli(*command, OLD, "--json")
    assert options_in(done.json) == ["models.expansion=aghajani"]
    assert done.err.count("expansion is 'anchored' and was 'aghajani'") == 1


@pytest.mark.parametrize("setting", ["models.expansion=anchored", "models.expansion=0.7"])
def test_a_closure_that_the_user_sets_is_no_surprise(cli, setting):
    assert not changed(cli("run", OLD, "--set", setting, "--json").json)


def test_a_default_that_follows_a_changed_rig_is_no_surprise(cli):
    cli("run", CASES / "al-rubeai-sand.toml", "--set=models=none", "-o", "r.h5")
    held = cli("run", "r.h5", "--set=bed.restraint_height=0.4", "--json").json
    assert held["closures"]["expansion"].startswith("richardson-zaki") and not changed(held)


def test_an_older_sweep_says_that_it_does_not_record_its_closures(cli):
    (text,) = changed(cli("run", DATA / "format-1" / "sweep.h5", "--json").json)
    assert "does not record" in text
    cli("sweep", CASES / "packed.toml", "--vary=tube.count=1", "--workers=1", "-o", "s.h5")
    assert not changed(cli("run", "s.h5", "--json").json)


def test_a_gas_packing_of_0_2_is_told_how_to_leave_out_radiation(cli):
    dark = solve(ordinary("wide-packed", {"particles.emissivity": 0}))
    save_result(dark, "old.h5")
    with h5py.File("old.h5", "r+") as file:
        case = json.dumps(ordinary("wide-packed").to_dict())
        file.attrs.update(bedmodel_version="0.2.0", case=case)
    assert options_in(cli("run", "old.h5", "--json").json) == ["particles.emissivity=0"]
    again = cli("run", "old.h5", "--set=particles.emissivity=0", "--json").json
    assert again["heat_duty"] == dark.heat_duty and not changed(again)
