"""An error gives the true cause, and a doubt the size of its gap."""

import math

import pandas
import pytest

from bedmodel import InputError, compare, load_case, reduce
from tests.support import DATA, at_flux, plain

TABLES = DATA / "tables"


@pytest.mark.parametrize(
    ("case", "table", "cause", "bystander"),
    [
        ("packed.toml", "packed.csv", "csv: the bed is fixed", "Sensor gain"),
        ("air.toml", "noknee.csv", "csv: there is no clear knee", "volume_rate"),
    ],
)
def test_the_error_gives_the_true_cause(case, table, cause, bystander):
    with pytest.raises(InputError, match=cause) as refusal:
        reduce(load_case(TABLES / case), TABLES / table)
    assert bystander not in str(refusal.value)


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
