"""Results in a notebook."""

import sys

import pytest
import xarray

import bedmodel
from tests.support import plain, shipped

TRANSIENT = {"transient": {"duration": 5, "initial_temperature": "290 K"}, "solver.cells": 10}


@pytest.mark.parametrize("values", [{}, TRANSIENT])
def test_a_result_as_xarray_is_its_file(values, tmp_path):
    result = bedmodel.solve(plain(values))
    bedmodel.save_result(result, tmp_path / "result.h5")
    with xarray.open_dataset(tmp_path / "result.h5") as stored:
        xarray.testing.assert_equal(result.to_xarray(), stored)
    assert result.to_xarray().fluid_temperature.units == "K"


def test_a_missing_xarray_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(bedmodel.InputError, match="pip install xarray"):
        bedmodel.solve(plain()).to_xarray()


def test_a_result_shows_as_a_table_with_its_warnings():
    page = bedmodel.solve(shipped("aghajani-water", {"flow.velocity": 1}))._repr_html_()
    assert "<table>" in page and ">40.00 °C<" in page and "warning: the velocity" in page


def test_a_study_shows_its_answer_and_its_points_as_text():
    sweep = bedmodel.sweep(plain(), {"flow.velocity": "0.05:0.1:31"})
    assert "and 1 more rows" in sweep._repr_html_() and ">0.05<" in sweep._repr_html_()
    study = bedmodel.curve(shipped("aghajani-water"), points=4)
    assert study._repr_html_().count("<table>") == 2 and study.answer in study._repr_html_()
    hostile = type(study)(**vars(study) | {"answer": "<script>"})
    assert "<script>" not in hostile._repr_html_()
