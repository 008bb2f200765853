"""A rig that loses heat to the room. Its readings come from the balance in plug flow, by hand."""

import math

import pytest

from bedmodel import reduce
from tests.support import at_flux, plain

AT, FILM, ROOM, AIR = 95 / 160, 4000, 800, 280
#: The perimeter over the flow's heat capacity, in K/m for each W/m².
PER_METRE = 200 / 4e5
SERIES = 1 / (1 / FILM + 1 / ROOM)
LOSING = {
    "wall.ambient": {"temperature": f"{AIR} K", "coefficient": ROOM},
    "tube.heated_start": 0.4,
    "tube.height": 2.0,
}


def toward(limit, start, coefficient, length):
    return limit + (start - limit) * math.exp(-coefficient * PER_METRE * length)


def reduced(tmp_path, rig, header, row, method):
    (tmp_path / "t.csv").write_text(f"u [m/s],{header}\n0.1,{','.join(map(str, row))}")
    return reduce(rig, tmp_path / "t.csv", method=method).rows[0]


@pytest.mark.parametrize(("method", "tolerance"), [("log-mean", 5e-3), ("inverse", 2e-3)])
def test_a_held_wall_between_bare_lengths(tmp_path, method, tolerance):
    end = toward(350, toward(AIR, 300, SERIES, 0.4), FILM, 1)
    row = reduced(tmp_path, plain(LOSING), "T_out [K]", [toward(AIR, end, SERIES, 0.6)], method)
    assert row.wall_coefficient == pytest.approx(FILM, rel=tolerance)


# The profile bends a little, so the local method's straight line is not exact.
@pytest.mark.parametrize(("method", "tolerance"), [("local", 0.08), ("inverse", 2e-3)])
def test_a_heater_that_loses_half_of_its_heat(tmp_path, method, tolerance):
    flux, start = 4e4, toward(AIR, 300, SERIES, 0.4)
    bulk, end = (toward(AIR + flux / ROOM, start, SERIES, length) for length in (AT, 1))
    wall = (flux + FILM * bulk + ROOM * AIR) / (FILM + ROOM)
    rig, outlet = plain(LOSING | at_flux(flux)), toward(AIR, end, SERIES, 0.6)
    for header, values in (("T_w [K],T_out [K]", [wall, outlet]), ("T_w [K]", [wall])):
        row = reduced(tmp_path, rig, header, values, method)
        assert (row.wall_coefficient, row.warnings) == (pytest.approx(FILM, rel=tolerance), "")
    sealed = rig.with_values({"wall.ambient": None})
    row = reduced(tmp_path, sealed, "T_w [K],T_out [K]", [wall, outlet], "local")
    assert row.warning_codes == ("heat-balance",)
