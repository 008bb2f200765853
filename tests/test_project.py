"""The layers of the package, and the files of each format version."""

import ast

import pytest

import bedmodel
from bedmodel.output.files.sweep_files import load_sweep_summary
from tests.support import DATA, ROOT

LAYERS = [
    "materials", "materials.coolprop", "closures", "case", "tables",
    "solver.setup", "solver.equations", "solver.engines", "solver.steady", "solver.results",
    "solver.audit", "solver.transient", "solver",
    "studies", "studies.uncertainty", "studies.sizing", "studies.semifluid", "studies.sweeping",
    "studies.design", "lab", "validation",
    "output", "output.files", "output.text", "output.figures", "output.report",
    "explore", "cli",
]  # fmt: skip


def rank(module):
    """A module's layer. The few files beside the folders lie below them all."""
    around = [layer for layer in LAYERS if f"{module}.".startswith(f"bedmodel.{layer}.")]
    return LAYERS.index(max(around, key=len)) if around else -1


def test_every_folder_has_a_layer():
    package = ROOT / "bedmodel"
    folders = {".".join(p.parent.relative_to(package).parts) for p in package.rglob("*.py")}
    assert folders - {""} == set(LAYERS)


def test_a_module_imports_only_from_the_layers_before_it():
    files = [
        p
        for p in (ROOT / "bedmodel").rglob("*.py")
        if p.parent.name != "bedmodel" or p.stem[0] != "_"
    ]
    assert len(files) > 50
    for path in files:
        own = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), own
                base = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for name in (base + alias.name for alias in node.names):
                    if name.startswith("bedmodel."):
                        assert name.split(".")[1] not in bedmodel.__all__, (own, name)
                        assert rank(name) <= rank(own), (own, name)


def test_every_public_name_loads():
    assert all(getattr(bedmodel, name) for name in bedmodel.__all__)


@pytest.mark.parametrize(("name", "shape"), [("steady", (8,)), ("transient", (3, 8))])
def test_format_1_opens_whole_and_reruns(name, shape):
    stored = bedmodel.load_result(DATA / "format-1" / f"{name}.h5")
    assert stored.fluid_temperature.shape == stored.jacket_temperature.shape == shape
    assert stored.case.steady().tube == bedmodel.load_case(DATA / "format-1" / "case.toml").tube
    assert bedmodel.solve(stored.case).heat_duty == pytest.approx(stored.heat_duty, rel=1e-2)


def test_a_format_1_sweep_opens():
    assert load_sweep_summary(DATA / "format-1" / "sweep.h5")["cases"] == 2


def test_format_2_opens_whole():
    steady, transient = (
        bedmodel.load_result(DATA / "format-2" / f"{n}.h5") for n in ("steady", "transient")
    )
    assert steady.case == bedmodel.load_case(DATA / "format-2" / "case.toml")
    assert steady.band and steady.second_opinions and steady.resistance_shares
    assert ("out-of-range", "aghajani") in [(w.code, w.closure) for w in steady.warnings]
    assert transient.mass_rate_history.tolist() == [0.1, 0, -0.1]
    for stored in (steady, transient):
        assert bedmodel.solve(stored.case).heat_duty == pytest.approx(stored.heat_duty, rel=1e-2)
    assert load_sweep_summary(DATA / "format-2" / "sweep.h5")["warning_codes"]


def test_format_3_opens_whole():
    steady, transient = (
        bedmodel.load_result(DATA / "format-3" / f"{n}.h5") for n in ("steady", "transient")
    )
    assert steady.case == bedmodel.load_case(DATA / "format-3" / "case.toml")
    assert steady.case.tube.diameter == pytest.approx((1 - 2 * 0.065) * 0.0254)
    assert steady.case.columns and steady.case.uncertainty and steady.case.datasheet.tag == "E-101"
    band = steady.bands["heat_duty"]
    assert band.low < steady.heat_duty < band.high and steady.log_mean_temperature_difference
    assert transient.fluid_temperature.shape == (3, 8) and transient.max_pressure_drop
    for stored in (steady, transient):
        assert bedmodel.solve(stored.case).heat_duty == pytest.approx(stored.heat_duty, rel=1e-2)
    assert load_sweep_summary(DATA / "format-3" / "sweep.h5")["cases"] == 2
