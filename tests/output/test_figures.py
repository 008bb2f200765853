"""Each figure draws its result's numbers, in the units that its axes name."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bedmodel
from bedmodel import plot, solve
from tests.support import CASES, at_flux, plain, shipped

CELSIUS = 273.15
READINGS = CASES / "synthetic-readings.csv"
SIZES = {"m": 1, "mm": 1e-3, "Pa": 1, "kPa": 1e3, "bar": 1e5, "W": 1, "kW": 1e3}


def line(panel, label):
    (found,) = (item for item in panel.lines if item.get_label() == label)
    return found


def shows(drawn, x, y, atol=1e-9):
    assert_allclose(drawn.get_xdata(), x, atol=1e-9)
    assert_allclose(np.array(drawn.get_ydata(), float), y, atol=atol)


def unit_size(label):
    return SIZES[label.rpartition(",")[2].strip()]


def column(points, name):
    return np.array([getattr(point, name) for point in points], float)


def plug_flow(z, velocity=0.1):
    """The plain case's closed form, in °C."""
    return 350 - 50 * np.exp(-0.2 * np.asarray(z) / velocity) - CELSIUS


def test_run():
    result = solve(plain())
    (heat, room, wall), z = plot(result).axes, result.z
    shows(line(heat, "fluid"), z, plug_flow(z), atol=0.05)
    shows(line(heat, "wall"), z, 350 - CELSIUS)
    shows(line(heat, "particles"), z, result.particle_temperature - CELSIUS)
    shows(line(wall, "total"), z, 4000)
    voidage, faces, _ = room.patches[0].get_data()
    assert_allclose(voidage, 0.7)
    assert_allclose(faces, result.z_faces)


def test_run_with_a_jacket_stream():
    stream = {"fluid": "water", "mass_rate": 0.1, "inlet_temperature": "350 K", "direction": "co"}
    result = solve(plain({"wall": {"jacket": stream | {"coefficient": 5000}}}))
    drawn = line(plot(result).axes[0], "jacket stream")
    shows(drawn, result.z, result.jacket_temperature - CELSIUS)


def test_transient():
    start = {"duration": 6, "initial_temperature": "320 K", "output_interval": 1}
    result = solve(plain({"transient": start, "solver.cells": 20}))
    ends, duty, along = plot(result).axes
    shows(line(ends, "inlet"), range(7), 300 - CELSIUS)
    shows(line(ends, "outlet"), range(7), result.outlet_history - CELSIUS)
    shows(duty.lines[0], range(7), result.duty_history / unit_size(duty.get_ylabel()))
    shows(line(along, "0 s"), result.z, 320 - CELSIUS)
    shows(line(along, "3 s"), result.z, result.fluid_temperature[3] - CELSIUS)
    shows(along.lines[7], result.z, result.particle_temperature[3] - CELSIUS)


def test_size():
    (panel,) = plot(bedmodel.size(plain(), "325 K")).axes
    metres, trials = unit_size(panel.get_xlabel()), line(panel, "predicted")
    assert len(trials.get_xdata()) > 2
    assert_allclose(trials.get_ydata(), plug_flow(trials.get_xdata() * metres), atol=0.05)
    assert_allclose(line(panel, "target").get_ydata(), 325 - CELSIUS)
    assert_allclose(line(panel, "value found").get_xdata(), np.log(2) / 2 / metres, rtol=1e-3)


def test_curve():
    study = bedmodel.curve(shipped("aghajani-water"), points=8)
    (wall, room, drop), points = plot(study).axes, study.curve
    velocity, pascals = column(points, "velocity"), unit_size(drop.get_ylabel())
    shows(line(wall, "total"), velocity, column(points, "wall_coefficient"))
    shows(line(wall, "renewal"), velocity, column(points, "renewal"))
    shows(line(wall, "empty tube"), velocity, column(points, "empty_wall_coefficient"))
    shows(line(wall, "best"), study.best_velocity, study.best_wall_coefficient)
    shows(room.lines[0], velocity, column(points, "voidage"))
    shows(drop.lines[0], velocity, column(points, "pressure_drop") / pascals)
    edges = [edge.get_xdata()[0] for edge in room.lines[1:]]
    assert edges == [study.minimum_fluidization_velocity, study.terminal_velocity]


def test_linearity():
    bulk, error = plot(bedmodel.linearity(plain(), 0.25)).axes
    x, (inlet, outlet) = line(bulk, "solved").get_xdata(), plug_flow([0, 1])
    shows(line(bulk, "solved"), x, plug_flow(x), atol=0.05)
    shows(line(bulk, "straight line"), [0, 1], [inlet, outlet], atol=0.05)
    shows(error.lines[1], x, inlet + x * (outlet - inlet) - plug_flow(x), atol=0.05)
    assert_allclose(line(bulk, "thermocouple").get_xdata(), 0.25)


def test_semifluid():
    study = bedmodel.semifluid(shipped("semifluidized"), points=4)
    height, drop, share, outlet = plot(study).axes
    assert len(height.lines) == len(study.series) > 0
    for index, series in enumerate(study.series):
        for panel, name, size, zero in (
            (height, "packed_height", unit_size(height.get_ylabel()), 0),
            (drop, "pressure_drop", unit_size(drop.get_ylabel()), 0),
            (share, "packed_duty_share", 1, 0),
            (outlet, "outlet_temperature", 1, CELSIUS),
        ):
            values = (column(series.curve, name) - zero) / size
            shows(panel.lines[index], column(series.curve, "velocity"), values)
    (shade,) = outlet.collections
    bands = [point.bands["outlet_temperature"] for point in study.curve]
    ends = [end - CELSIUS for band in bands for end in (band.low, band.high)]
    assert np.unique(shade.get_paths()[0].vertices[:, 1]) == pytest.approx(sorted(ends))
    assert len(height.collections) == len(drop.collections) == 1


def test_sweep_along_one_key():
    panel = plot(bedmodel.sweep(plain(), {"tube.heated_length": [3.0, 1.0, 2.0]})).axes[0]
    lengths = np.array([1, 2, 3])
    shows(panel.lines[0], lengths / unit_size(panel.get_xlabel()), plug_flow(lengths), atol=0.05)


def test_sweep_over_a_grid():
    grid = {"tube.heated_length": [3.0, 1.0, 2.0], "wall.heat_flux": [4e4, 2e4]}
    lines, chart, *_ = plot(bedmodel.sweep(plain(at_flux(1e4)), grid)).axes
    lengths = np.array([1, 2, 3])
    outlets = 300 - CELSIUS + np.outer([10, 20], lengths)  # q a_w L / (G c_p)
    for drawn, expected in zip(lines.lines, outlets, strict=True):
        shows(drawn, lengths / unit_size(lines.get_xlabel()), expected, atol=1e-4)
    assert_allclose(chart.collections[0].get_array(), outlets, atol=1e-4)


def test_design():
    found = bedmodel.design(shipped("shell-and-tube-cooler"), "45 C", max_length="3 m")
    area, bed, heat = plot(found).axes
    works = found.within_limits
    shows(line(area, "works"), column(works, "count"), column(works, "area"))
    shows(line(area, "chosen"), found.count, found.area)
    shows(line(bed, "design point"), 100, found.result.bed_height)
    assert_allclose(line(bed, "top of the tubes").get_ydata(), found.case.height)
    assert_allclose(line(heat, "target").get_ydata(), 45)
    shows(line(heat, "design point"), 100, 45, atol=0.05)
    flows, outlets = heat.lines[0].get_data()
    last = solve(found.case.with_values({"flow.mass_rate": flows[-1] / 100 * found.mass_rate}))
    assert outlets[-1] == pytest.approx(last.outlet_temperature - CELSIUS, abs=0.01)
    assert line(bed, "bed's surface").get_ydata()[-1] == pytest.approx(last.bed_height, rel=1e-3)


def test_reduce():
    reduction = bedmodel.reduce(shipped("aghajani-water"), READINGS)
    rows = [row for row in reduction.rows if row.regime == "fluidized"]
    drawn = line(plot(reduction).axes[0], "fluidized")
    shows(drawn, column(rows, "velocity"), column(rows, "wall_coefficient"))


def test_compare():
    comparison = bedmodel.compare(shipped("aghajani-water"), READINGS)
    (panel,) = plot(comparison).axes
    assert panel.get_xlabel().startswith("measured") and len(comparison.ranking) > 1
    for drawn, score in zip(panel.lines, comparison.ranking, strict=False):
        assert drawn.get_label().startswith(score.name)
        shows(drawn, score.measured, score.predicted)


def test_fit():
    found = bedmodel.fit(shipped("aghajani-water"), READINGS)
    (panel,) = plot(found).axes
    shows(line(panel, "rows"), found.measured, found.predicted)
    margin = line(panel, "± 10 %")
    assert_allclose(margin.get_ydata(), 1.1 * np.array(margin.get_xdata()))


def test_fit_of_a_profile():
    found = bedmodel.fit(shipped("aghajani-water"), CASES / "synthetic-profile.csv", "dispersion")
    measured, fitted, *_ = plot(found).axes[0].lines
    heights = [0.02, 0.05, 0.08, 0.11, 0.14]  # the table's first row
    shows(measured, heights, found.measured[:5])
    shows(fitted, heights, found.predicted[:5])
