import json
from typing import NamedTuple

import numpy as np
import pytest

from bedmodel.cli.app import main

pytest.register_assert_rewrite("tests.support")

#: The files that `make quick` leaves out, so that it takes under a minute on two cores.
SLOW = """
    case/test_buyers_keys cli/test_running cli/test_surroundings cli/test_us_units
    closures/test_defaults explore/test_page lab/test_closing_the_loop lab/test_exchanger_log
    lab/test_history lab/test_lab lab/test_narrowing materials/coolprop/test_enthalpy
    materials/coolprop/test_phases output/files/test_hdf5 output/files/test_reruns
    output/files/test_round_trips output/files/test_writing output/report/test_datasheet
    output/report/test_html output/test_figures solver/equations/test_refrigerant
    solver/setup/test_regimes solver/test_envelope solver/transient/test_fixed_beds
    solver/transient/test_moments solver/transient/test_transient studies/design/test_closed_forms
    studies/design/test_orders studies/design/test_what_is_said studies/design/test_written_designs
    studies/semifluid/test_semifluid_bands studies/semifluid/test_semifluidization
    studies/sizing/test_size_limits studies/sizing/test_sizing studies/sweeping/test_sweeps
    studies/test_curves studies/test_second_opinions studies/uncertainty/test_against_draws
    studies/uncertainty/test_confidence studies/uncertainty/test_study tables/test_slow_meters
    test_api test_docs test_notices validation/test_evidence validation/test_evidence_script
"""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Mark the tests of the slow files. A folder that has no others keeps its first test."""
    slow_files = {config.rootpath / "tests" / f"{name}.py" for name in SLOW.split()}
    touched = {item.path.parent for item in items if item.path not in slow_files}
    for item in items:
        if item.path in slow_files and item.path.parent in touched:
            item.add_marker("slow")
        touched.add(item.path.parent)


@pytest.fixture(autouse=True)
def raise_on_floating_point_errors():
    with np.errstate(all="raise", under="ignore"):
        yield


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder. An exception that would be a traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
