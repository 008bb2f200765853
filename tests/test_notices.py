"""Warnings are texts that carry a code and a subject."""

import json
import pickle
import shutil

import h5py

import bedmodel
from scripts.make_docs import every_code
from tests.support import CASES, DATA, shipped

COARSE = {"particles.diameter": "5 mm"}


def described(warnings):
    return [(str(w), w.code, w.subject) for w in warnings]


def test_a_warning_is_text_with_a_code_and_a_subject():
    result = bedmodel.solve(shipped("aghajani-water", COARSE))
    warning = next(w for w in result.warnings if w.kind == "wall_coefficient")
    assert isinstance(warning, str) and json.loads(json.dumps(warning)) == warning
    assert (warning.code, warning.closure) == ("out-of-range", "aghajani")
    assert warning.quantity == "diameter_ratio"
    assert described(pickle.loads(pickle.dumps(result)).warnings) == described(result.warnings)


def test_a_result_file_keeps_codes_and_subjects(tmp_path):
    result = bedmodel.solve(shipped("aghajani-water", COARSE))
    bedmodel.save_result(result, tmp_path / "a.h5")
    bedmodel.solve_to_file(result.case, tmp_path / "b.h5")
    for name in ("a.h5", "b.h5"):
        stored = bedmodel.load_result(tmp_path / name)
        assert described(stored.warnings) == described(result.warnings) != []


def test_format_1_warnings_have_no_codes(tmp_path):
    path = shutil.copyfile(DATA / "format-1" / "steady.h5", tmp_path / "old.h5")
    with h5py.File(path, "r+") as file:
        file.attrs["summary"] = json.dumps(json.loads(file.attrs["summary"]) | {"warnings": ["a"]})
    stored = bedmodel.load_result(path)
    assert (stored.warnings, stored.warning_codes) == (("a",), ("uncoded",))


def test_json_has_a_documented_code_for_each_warning(cli):
    names = [code.name for code in every_code()]
    assert len(set(names)) == len(names)
    rig = (CASES / "aghajani-water.toml", "--set", "particles.diameter=5mm", "--json")
    for command in (
        ("run",),
        ("size", "--outlet=45C"),
        ("curve", "--points=4"),
        ("linearity",),
        ("semifluid", "--set=bed.static_height=0.1", "--ratio=2", "--points=3"),
        ("sweep", "--vary=flow.velocity=0.1;-1", "--workers=1"),
    ):
        data = cli(*command, *rig).json
        assert len(data["warning_codes"]) == len(data["warnings"]) > 0
        assert set(data["warning_codes"]) <= set(names) - {"uncoded"}
