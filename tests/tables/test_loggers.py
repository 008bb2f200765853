"""Time series, made from known steady values with a lag and with noise."""

import math

import numpy as np
import pytest

from bedmodel import InputError, read_table, reduce
from tests.support import at_flux, plain

RIG = plain(at_flux(4e4))
HEADER = "Time (s),u [m/s],T_in [K],T_w [K]"
#: Each velocity, with the wall coefficient at it.
SETTINGS = [(0.06, 3000), (0.1, 4000), (0.106, 4100), (0.2, 5000)]


def samples(settings, count, lag=None, seed=1):
    """The wall moves toward its steady value at each setting. The noise is 1 % and 0.05 K."""
    rng, wall, rows = np.random.default_rng(seed), 300.0, []
    for velocity, coefficient in settings:
        steady = 300 + 95 / 160 * 2 / velocity + 4e4 / coefficient
        for _ in range(count):
            wall += (steady - wall) * (1 - math.exp(-1 / (lag or count / 15)))
            noise = rng.normal(0, [0.01 * velocity, 0.05, 0.05])
            rows.append([len(rows), *(noise + np.array([velocity, 300, wall]))])
    return rows


def coefficients(done):
    return [row.wall_coefficient for row in done.rows]


@pytest.mark.parametrize(("count", "tolerance"), [(40, 0.02), (1100, 0.004)])
def test_each_steady_stretch_is_one_row(write, count, tolerance):
    rows = samples(SETTINGS, count)
    rows[count - 5][3], rows[2 * count - 9][1], rows[3 * count - 2][2] = 9.9e37, 0, ""
    done = reduce(RIG, write(HEADER, *rows))
    assert coefficients(done) == pytest.approx([c for _, c in SETTINGS], rel=tolerance)
    assert [s.last_line for s in done.stretches] == pytest.approx(
        [1 + count * n for n in (1, 2, 3, 4)], abs=3
    )
    assert done.warning_codes == ("log-averaged",)


def test_a_file_for_each_run_with_times_of_day(cli, write):
    paths = []
    for number, setting in enumerate(SETTINGS):
        rows = samples([setting], 120, seed=number)
        stamped = [[f"2024-05-01 10:{t // 60:02}:{t % 60:02}", *rest] for t, *rest in rows]
        paths.append(write(HEADER.replace("Time (s)", "Stamp"), *stamped, name=f"{number}.csv"))
    assert coefficients(reduce(RIG, paths)) == pytest.approx([c for _, c in SETTINGS], rel=0.01)


def test_a_stretch_that_never_settles_is_left_out(write):
    rows = samples(SETTINGS[:1], 300) + samples(SETTINGS[1:2], 300, lag=400)
    done = reduce(RIG, write(HEADER, *([time, *row[1:]] for time, row in enumerate(rows))))
    assert coefficients(done) == pytest.approx([3000], rel=0.01)
    assert "file rows 302-601" in done.warnings[0]
    with pytest.raises(InputError, match="never settle"):
        read_table(write(HEADER, *samples(SETTINGS[:1], 300, lag=400)))


def test_runs_with_a_time_are_not_averaged(write):
    every_minute = [(60 * n, 0.05 + 0.002 * n, 300, 330) for n in range(30)]
    repeats = [(1800 * n, 0.1, 300, 330) for n in range(30)]
    for rows in (every_minute, repeats):
        assert len(read_table(write(HEADER, *rows)).rows) == 30


def test_a_long_table_of_runs_keeps_every_row_and_tells_its_progress(write):
    rows, shares = [(0.1, 319.875), (0.2, 315.9375)] * 1100, []
    done = reduce(RIG, write("u [m/s],T_w [K]", *rows), progress=shares.append)
    assert coefficients(done) == pytest.approx([5000, 4000] * 1100)
    assert (done.rows[-1].row, done.runs[-1].row, len(done.runs)) == (2200,) * 3
    assert shares == sorted(shares) and shares[-1] > 0.99
