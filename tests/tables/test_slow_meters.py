"""Logs whose meters refresh more slowly than the logger, or are damped."""

import numpy as np
import pytest

from bedmodel import load_case, read_table, reduce
from tests.support import DATA

FLOWS = [10, 20, 30, 55, 70, 85]


def test_a_meter_that_refreshes_once_a_second():
    done = reduce(load_case(DATA / "tables" / "air.toml"), DATA / "tables" / "held.csv")
    assert len(done.rows) == 6
    assert done.minimum_fluidization_velocity == pytest.approx(0.0849, abs=5e-5)


@pytest.mark.parametrize("slow_drop", [False, True])
@pytest.mark.parametrize("beat", [1, 4, 12, 12.5, 30])
@pytest.mark.parametrize(
    ("lag", "noise", "digits"),
    [(2, 0, 2), (2, 0, 0), (4, 0, 2), (2, 0.003, 2), (0.01, 0.01, 2), (1, 0.01, 2)],
)
def test_each_setting_is_one_row(write, beat, lag, noise, digits, slow_drop):
    """Each flow is held for 40 refreshes, and the meter's lag is counted in refreshes."""
    rng, shown, rows = np.random.default_rng(1), 10.0, []
    for refresh in range(240):
        true = FLOWS[refresh // 40]
        flow, drop = round(shown * rng.normal(1, noise), digits), 50 * true + rng.normal(0, 5)
        while len(rows) < (refresh + 1) * beat:
            rows.append((len(rows), flow, drop if slow_drop else 50 * true + rng.normal(0, 5)))
        shown += (true - shown) * (1 - np.exp(-1 / lag))
    table = read_table(write("Time (s),Flow (L/min),dP (Pa)", *rows))
    assert [r.values["flow.volume_rate"] * 6e4 for r in table.rows] == pytest.approx(FLOWS, 0.01)
    assert [r.values["pressure_drop"] / 50 for r in table.rows] == pytest.approx(FLOWS, 0.01)


@pytest.mark.parametrize(
    "flows", [range(10, 130, 10), [128, 64, 32, 16, 8, 4, 2, 1], [10, 40, 60, 70, 75, 70, 60, 40]]
)
def test_set_points_that_keep_a_beat_are_no_slow_meter(write, flows):
    rows = [(n, flow, 4700 + n // 12 % 3) for n, flow in enumerate(np.repeat(flows, 12))]
    table = read_table(write("Time (s),Flow (L/min),dP (Pa)", *rows))
    assert [r.values["flow.volume_rate"] * 6e4 for r in table.rows] == pytest.approx(list(flows))


def test_short_set_points_among_long_ones_are_kept(write):
    flows, lengths = [10, 19, 24, 33, 36, 45, 50, 58], [20, 300, 20, 20, 60, 300, 20, 60]
    rows = [(n, flow, 50 * flow) for n, flow in enumerate(np.repeat(flows, lengths))]
    table = read_table(write("Time (s),Flow (L/min),dP (Pa)", *rows))
    assert [r.values["flow.volume_rate"] * 6e4 for r in table.rows] == pytest.approx(flows)
