"""Warnings, and the runs that must end in an error."""

import re

import fluids
import pytest

from bedmodel import Case, InputError, SolveError, solve, with_band
from bedmodel.solver.steady import iteration
from tests.support import CASES, at_flux, fault, jacketed, ordinary, plain, shipped


def about(text, name, values):
    return [warning for warning in solve(shipped(name, values)).warnings if text in warning]


@pytest.mark.parametrize(
    "name",
    [
        "aghajani-water",
        "aghajani-syrup",
        "packed",
        "bundle",
        "semifluidized",
        "shell-and-tube-cooler",
    ],
)
def test_a_run_inside_every_range_is_quiet(name):
    assert solve(shipped(name)).warnings == ()


def test_a_range_warns_once_with_quantity_value_and_range():
    (warning,) = about("d/D", "aghajani-water", {"particles.diameter": "6 mm"})
    assert "d/D = 0.25 (range 0 to 0.17)" in warning
    assert about("d/D", "aghajani-water", {"particles.diameter": "1.2 mm"}) == []


@pytest.mark.parametrize(
    ("text", "name", "values"),
    [
        ("boiling", "aghajani-water", {"wall.heat_flux": None, "wall.temperature": "110 C"}),
        ("freezing", "aghajani-water", {"wall.heat_flux": None, "wall.temperature": "-5 C"}),
        ("of the fluid reaches 21.0 °C", "aghajani-cmc", {"flow.inlet_temperature": "20 C"}),
        ("of the wall reaches", "aghajani-cmc", {"wall.heat_flux": 9e4}),
        ("40.0 °C to 60.0 °C", "packed", {"wall.temperature": "90 C"}),
        ("u_mf at z", "semifluidized", {"flow.velocity": 0.028, "models.expansion": "aghajani"}),
        ("u_t at z", "aghajani-syrup", {"flow.velocity": 0.3165, "wall.heat_flux": -1e4}),
        ("the tube is empty", "aghajani-water", {"flow.velocity": 1}),
        ("made for a gas", "aghajani-water", {"models.solids_dispersion": "bubbling"}),
    ],
)
def test_warning(text, name, values):
    assert len(about(text, name, values)) == 1


def test_pressure_lifts_the_boiling_warning():
    values = {"wall.heat_flux": None, "wall.temperature": "110 C", "flow.pressure": "3 bar"}
    assert about("boiling", "aghajani-water", values) == []


def test_both_heights_are_given_when_the_laws_disagree():
    (warning,) = about("uncertain", "semifluidized", {"models.expansion": "aghajani"})
    ours, theirs = map(float, re.findall(r"gives ([\d.]+) m", warning))
    laws = [{"models.expansion": law} for law in ("aghajani", "anchored")]
    heights = [solve(shipped("semifluidized", law)).packed_height for law in laws]
    assert [ours, theirs] == pytest.approx(heights, rel=0.01)


@pytest.mark.parametrize(("flux", "text"), [(1.2e6, "boiling"), (-8e5, "freezing")])
def test_a_bulk_that_changes_phase_is_an_error(flux, text):
    with pytest.raises(SolveError, match=text):
        solve(shipped("aghajani-water", {"wall.heat_flux": flux}))


def test_a_jacket_stream_that_freezes_is_an_error():
    stream = jacketed(
        fluid="water", mass_rate=1e-3, inlet_temperature="5 C", direction="co", coefficient=1e3
    )
    with pytest.raises(SolveError, match=r"jacket stream.*freezing"):
        solve(plain(stream | {"flow.inlet_temperature": "250 K"}))


def test_a_flux_that_needs_a_wall_below_absolute_zero_is_an_error():
    with pytest.raises(SolveError, match="absolute zero"):
        solve(plain(at_flux(-1e5) | {"models.wall_coefficient": 100}))


def test_no_convergence_is_an_error_that_says_why(monkeypatch):
    monkeypatch.setattr(iteration, "FAST_ITERATIONS", 2)
    monkeypatch.setattr(iteration, "DAMPED_ITERATIONS", 2)
    monkeypatch.setattr(iteration, "RESTARTS", 0)
    with pytest.raises(SolveError, match=r"no steady state.*still change by"):
        solve(shipped("jacimovski-steam"))


@pytest.mark.parametrize("name", ["jacimovski-steam", "semifluidized"])
def test_the_fallbacks_find_the_same_state(monkeypatch, name):
    fast, run = solve(shipped(name)), iteration._Iteration.run

    def without_zoning(self, layout, free, relax, most, zoning=None):
        return run(self, layout, free, relax, 1 if zoning else most)

    monkeypatch.setattr(iteration, "FAST_ITERATIONS", 1)
    damped = solve(fast.case)
    monkeypatch.setattr(iteration._Iteration, "run", without_zoning)
    for other in (damped, solve(fast.case)):
        for key in ("heat_duty", "bed_height", "packed_height"):
            assert getattr(other, key) == pytest.approx(getattr(fast, key), rel=1e-5)


def test_a_closure_that_lacks_an_input_names_it():
    with pytest.raises(InputError, match=r"particles\.conductivity"):
        solve(shipped("aghajani-water", {"particles.material": "porcelain"}))


def test_a_parameter_that_nothing_uses_is_refused():
    with pytest.raises(InputError, match=r"models\.j_mf.*jacimovski"):
        solve(shipped("aghajani-water", {"models.j_mf": 0.1}))


@pytest.mark.parametrize("voidage", [0.35, 0.38, 0.40])
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("packed", {}),
        ("packed", {"particles.material": "lead-4mm", "flow.velocity": 1e-4}),
        ("thermal-store", {"transient.duration": 30}),
    ],
)
def test_an_ordinary_packing_is_quiet(name, values, voidage):
    assert solve(shipped(name, values | {"bed.static_voidage": voidage})).warnings == ()


@pytest.mark.parametrize(
    ("code", "name", "values"),
    [
        ("flow-index", "nearly-newtonian", {"fluid.flow_index": 1.1}),
        (
            "buoyancy",
            "laminar",
            {"fluid": {"name": "water"}, "flow.velocity": 0.02, "wall.temperature": "90 C"},
        ),
        ("conductivity-assumed", "wide-packed", {"particles.material": "porcelain"}),
        ("hot-gas-wall", "wide-packed", {"particles": None, "wall.temperature": "600 C"}),
        ("not-bubbling", "cold-air", {"bed": None, "flow.velocity": 1.5, "wall.heat_flux": 100}),
        ("fine-powder", "cold-air", {"particles.diameter": "60 um"}),
        ("shape-uncertain", "nearly-newtonian", {"bed.static_height": 0.3}),
        ("shape-uncertain", "nearly-newtonian", {"flow.velocity": 2}),
    ],
)
def test_a_known_weakness_is_said(code, name, values):
    assert (
        code
        not in solve(
            ordinary(name, {"fluid.flow_index": 1} if "newt" in name else {})
        ).warning_codes
    )
    assert solve(ordinary(name, values)).warning_codes.count(code) == 1


def test_mixing_out_of_range_is_said_only_where_mixing_matters():
    def about_mixing(bore, length):
        tube = {"diameter": bore, "heated_length": length}
        values = {"models": None, "flow.velocity": 0.26, "tube": tube}
        result = solve(shipped("aghajani-water", values | {"wall.heat_flux": 1e3}))
        return [w.quantity for w in result.warnings if w.kind == "fluid_dispersion"]

    assert (about_mixing(0.024, 0.1), about_mixing(0.1, 5)) == (["voidage"], [])


@pytest.mark.parametrize(
    "values",
    [
        {"flow.velocity": 0.3},
        {"wall": None, "tube": {"diameter": 0.06, "height": 1}},
        {"fluid.name": "water", "particles.material": "porcelain", "flow.velocity": 0.01},
        {"wall.immersed": {"diameter": 0.01, "length": 0.04, "height": 0.1}},
    ],
)
def test_an_insulated_bed_needs_no_wall_closure(values):
    result = solve(ordinary("cold-air", values))
    assert result.outlet_temperature == pytest.approx(295.15) and result.heat_duty == 0
    assert result.bed_height >= 0.2 and result.warnings == ()


def test_a_shell_that_loses_too_much_is_said_by_every_run():
    tight = {"wall.jacket.shell.baffle_spacing": "20 mm"}
    assert "shell-drop" not in solve(shipped("shell-and-tube-cooler")).warning_codes
    assert "shell-drop" in solve(shipped("shell-and-tube-cooler", tight)).warning_codes


@pytest.mark.parametrize(("velocity", "warned"), [(90, False), (115, True)])
def test_a_gas_is_compressible_above_three_tenths_of_the_speed_of_sound(velocity, warned):
    air = {"fluid": {"name": "air"}, "particles": None, "models": None, "flow.velocity": velocity}
    result = solve(plain(air | at_flux(100)))  # Sound travels at 347 m/s in air at 300 K.
    assert ("near-sonic" in result.warning_codes) == warned


def test_a_jacket_says_how_much_of_its_wall_is_not_scoured():
    jacket = jacketed(temperature="350 K", coefficient=5000, bare_fouling=4e-4)
    stock = {"bed.static_voidage": 0.4, "bed.static_height": 0.3}
    (warning,) = [w for w in solve(plain(jacket | stock)).warnings if w.code == "wall-bare"]
    assert "40 %" in warning  # The bed stands 0.3 · 0.6/0.3 = 0.6 m high.
    assert "wall-bare" not in solve(plain(jacket)).warning_codes


@pytest.mark.parametrize(("start", "warned"), [("20 °C", True), ("70 °C", False)])
def test_a_cold_start_that_would_spill_the_bed_is_said(start, warned):
    syrup = {"fluid": {"name": "sucrose", "concentration": 0.6}, "flow.inlet_temperature": "70 °C"}
    bed = {"models": None, "flow.velocity": 0.03, "bed.static_height": 0.5, **at_flux(1e3)}
    steady = plain(syrup | bed)
    assert solve(steady).solids_lost == 0
    cold = solve(steady.with_values({"flow.inlet_temperature": start}))
    assert (cold.solids_lost > 0) == warned
    run = solve(steady.with_values({"transient": {"duration": 5, "initial_temperature": start}}))
    assert ("overflows-in-time" in run.warning_codes) == warned


@pytest.mark.parametrize(
    ("direction", "inlet", "start", "warned"),
    [("down", 80, 20, False), ("up", 20, 80, False), ("up", 80, 20, True)],
)
def test_a_sharp_front_in_a_stable_tank_does_not_overturn(direction, inlet, start, warned):
    tank = Case(
        tube={"diameter": 0.5, "height": 2},
        fluid={"name": "water"},
        flow={"mass_rate": 0.1, "inlet_temperature": f"{inlet} °C", "direction": direction},
        transient={"duration": 300, "initial_temperature": f"{start} °C"},
    )
    assert ("overturn" in solve(tank).warning_codes) == warned


def test_the_analogy_is_no_opinion_on_a_circulating_bed():
    case = shipped("seawater-heater")
    result = with_band(solve(case))
    assert set(result.second_opinions) == {"haid", "kato", "muroyama"}
    chosen = solve(case.with_values({"models.wall_coefficient": "jacimovski"}))
    assert any("stationary bed" in warning for warning in chosen.warnings)


@pytest.mark.parametrize(
    ("name", "values", "cure"),
    [
        ("seawater-heater", {"flow.direction": "down"}, "in place of [bed.circulation]"),
        ("thermal-store", {"flow.mass_rate": 0}, "For a rest or a reversal give a table"),
        ("thermal-store", {"flow.volume_rate": [[0, 1e-4], [9, 0]]}, "as flow.mass_rate"),
        ("thermal-store", {"flow.velocity": [[0, 1e-4], [9, 0]]}, "as flow.mass_rate"),
    ],
)
def test_a_flow_that_cannot_be_has_a_cure_that_works(name, values, cure):
    with pytest.raises(InputError, match=re.escape(cure)):
        shipped(name, values)


ASKS = re.compile(r"\b(measure|raise|lower|give|allow|run it|confirm|see whether|choose)\b")


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_each_warning_of_a_shipped_case_ends_by_asking_something(path):
    warnings = with_band(solve(shipped(path.stem))).warnings
    assert [w for w in warnings if not ASKS.search(w.rpartition("; ")[2])] == []


def outside(case):
    return [w for w in solve(case).warnings if w.quantity == "outer_surface"]


def test_a_shell_that_boils_on_the_tubes_is_said():
    (warning,) = outside(fault("shell-boils"))
    assert warning.code == "wall-phase-change" and "wall.jacket.pressure" in warning
    assert outside(fault("shell-boils", {"wall.jacket.pressure": "3 bar"})) == []


@pytest.mark.parametrize(
    ("fluid", "stream", "inlet", "text"),
    [
        ("water", "5 C", "250 K", "falls to -9.1 °C, below the freezing point"),
        ("coolprop:Water", "150 C", "20 C", "falls to 85.0 °C, below the dew point"),
        ("water", "60 C", "160 C", "reaches 110.0 °C, above the boiling point"),
    ],
)
def test_the_outer_surface_lies_midway_between_equal_films(fluid, stream, inlet, text):
    jacket = jacketed(
        fluid=fluid, mass_rate=1e3, inlet_temperature=stream, direction="co", coefficient=4000
    )
    short = {"flow.inlet_temperature": inlet, "tube.heated_length": 0.01}
    (warning,) = outside(plain(jacket | short))
    assert text in warning


def test_condensate_that_freezes_on_the_tubes_is_said():
    cold = {"flow.inlet_temperature": "220 K", "models.wall_coefficient": 1e5}
    (warning,) = outside(plain(jacketed(steam_pressure="0.05 bar") | cold))
    assert "condensate freezes" in warning


def test_a_fine_cut_that_is_blown_out_is_said():
    (warning,) = solve(fault("fines")).warnings
    assert warning.code == "cut-blown-out" and "0.6 mm to 0.85 mm and 10 % of the mass" in warning
    # The cut is lightest in the cold feed: 0.725 mm glass in seawater at 25 °C, less the wall.
    settling = fluids.v_terminal(0.725e-3, 2700, 1023.6, 9.59e-4, Method="Haider_Levenspiel")
    limit = float(re.search(r"above ([\d.]+) m/s", warning)[1])
    assert limit == pytest.approx(settling * 10 ** (-0.725 / 23.6), rel=0.01)
    held = solve(fault("fines", {"bed.restraint_height": "1.9 m"}))
    assert "cut-blown-out" not in held.warning_codes


@pytest.mark.parametrize(("flow", "warned"), [(13.5, True), (15, False)])
def test_a_coarse_cut_that_lies_still_is_said(flow, warned):
    # By Wen and Yu the coarsest cut lifts at 12.6 m³/h in the feed, and at 14.3 m³/h at 75 °C.
    result = solve(fault("fines", {"flow.volume_rate": f"{flow} m3/h"}))
    assert result.regime == "fluidized"
    assert ("cut-lies-still" in result.warning_codes) == warned


def test_insulation_limits_what_a_radial_lag_can_do():
    def lag(values):
        case = fault("standby-loss", {"particles.emissivity": 0} | values)
        return "".join(w for w in solve(case).warnings if w.code == "radial-lag")

    assert "up to 1.5 times as much heat" in lag({})
    by_flux = lag({"wall": {"heat_flux": -100}, "tube.heated_length": 4})
    assert "as close to the bed" in by_flux and "as much heat" not in by_flux
    assert lag({"wall.ambient.coefficient": 0.05}) == ""
