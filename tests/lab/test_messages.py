"""An error gives the true cause, and a doubt the size of its gap."""

import math

import pandas
import pytest

from bedmodel import InputError, compare, load_case, reduce
from tests.support import DATA, at_flux, fault, plain

TABLES = DATA / "tables"


def test_the_error_gives_the_true_cause():
    with pytest.raises(InputError, match="csv: there is no clear knee") as refusal:
        reduce(load_case(TABLES / "air.toml"), TABLES / "noknee.csv")
    assert "volume_rate" not in str(refusal.value)


def test_an_unused_column_is_not_given_as_the_cause():
    frame = pandas.DataFrame({"Sensor gain": 2, "u (m/s)": [0.01, 0.02], "dp (Pa)": [-230, -580]})
    with pytest.raises(InputError, match=": the pressure drop is negative") as refusal:
        reduce(fault("packed", {"flow.velocity": 0.01}), frame)
    assert "Sensor gain" not in str(refusal.value)


def test_when_no_row_is_left_every_reason_is_given():
    frame = pandas.DataFrame({"u (m/s)": [0, 0.1, 0.2], "T_w (K)": [330, None, None]})
    with pytest.raises(InputError, match=r"is blank \(data rows 2-3.*no flow \(data row 1"):
        compare(plain(at_flux(4e4)), frame)


@pytest.mark.parametrize(
    ("ratios", "gap"), [((2.5, 2.5), "is 60.0 % below"), ((2, 2.5), "is 50.0 % to 60.0 % below")]
)
def test_a_doubt_gives_its_gap_once_for_all_rows(ratios, gap):
    rates = [0.1 * math.pi / 4 * 0.02**2 / ratio for ratio in ratios]
    frame = pandas.DataFrame({"u (m/s)": 0.1, "Q (m3/s)": rates, "T_w (K)": 330})
    done = reduce(plain(at_flux(4e4)), frame)
    assert [gap in warning for warning in done.warnings] == [True]
    assert "is 60.0 % below" in done.rows[1].warnings


@pytest.mark.parametrize("command", ["reduce", "compare", "fit"])
def test_a_case_that_cannot_be_run_is_refused_by_the_lab_commands_too(command, cli, tmp_path):
    (tmp_path / "runs.csv").write_text("m [kg/s],h [W/m2K]\n4,3000\n5,3600\n6,4100\n")
    done = cli(command, DATA / "faults" / "pitch-ratio.toml", tmp_path / "runs.csv")
    assert done.status == 2 and f'write "{1.25 * (25 + 2 * 2)} mm"' in done.err


def test_a_row_whose_tubes_overfill_the_shell_is_left_out():
    shell = {"wall.jacket.shell.pitch": "36 mm", "wall.jacket.shell.diameter": "200 mm"}
    case = load_case(DATA / "faults" / "pitch-ratio.toml").with_values(shell)
    frame = pandas.DataFrame({"m [kg/s]": 5, "tube.count": [19, 60], "h [W/m2K]": 3000})
    fitting, overfull = reduce(case, frame).rows
    assert fitting.wall_coefficient == 3000
    assert overfull.wall_coefficient is None and "cannot hold 60 tubes" in overfull.error
