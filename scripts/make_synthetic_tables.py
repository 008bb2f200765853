"""Write the synthetic tables in cases/, which let the lab commands be tried without a rig."""

from pathlib import Path

import numpy as np

import bedmodel
from bedmodel.studies.linear_check import THERMOCOUPLE, probe

CASES = Path(__file__).parents[1] / "cases"


def readings(rng):
    rig = bedmodel.load_case(CASES / "aghajani-water.toml", {"models.wall_factor": 1.15})
    yield "# Synthetic readings for aghajani-water: the model times 1.15, with 0.1 K of noise."
    yield "run,Q (L/min),T_in [°C],T_out [°C],T_wall [°C],q [kW/m2],notes"
    for run, flow in enumerate([0.6, 0.9, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.0], 1):
        result = bedmodel.solve(rig.with_values({"flow.volume_rate": f"{flow} L/min"}))
        exact = [result.outlet_temperature, probe(result, THERMOCOUPLE).wall_temperature]
        outlet, wall = np.array(exact) - 273.15 + rng.normal(0, [0.02, 0.1])
        yield f"{run},{flow},40.0,{outlet:.2f},{wall:.2f},50,{'at rest' * (flow < 1)}"


def heights(rng):
    measured = {"bed.terminal_velocity": 0.27}
    values = {"wall": {"heat_flux": 0}, "models.expansion": "richardson-zaki"}
    rig = bedmodel.load_case(CASES / "jacimovski-steam.toml", measured | values)
    yield "# Synthetic heights for jacimovski-steam: u_i = 0.27 m/s and n = 2.8, with 0.5 % noise."
    yield "u [cm/s],bed height [mm],dp [Pa]"
    for velocity in [0.5, 1, 1.5, 2, 2.5, 4, 6, 8, 10, 12, 14, 16]:
        values = {"flow.velocity": velocity / 100, "models.expansion_exponent": 2.8}
        result = bedmodel.solve(rig.with_values(values))
        height, drop = [1000 * result.bed_height, result.pressure_drop] * rng.normal(1, 0.005, 2)
        yield f"{velocity},{height:.0f},{drop:.0f}"


def profile(rng):
    rig = bedmodel.load_case(CASES / "aghajani-water.toml", {"models.dispersion_factor": 0.3})
    places = [20, 50, 80, 110, 140]
    yield "# Synthetic bulk temperatures for aghajani-water: 0.3 times its mixing, 0.02 K of noise."
    yield ",".join(["Q (L/min)", "T_in [°C]", *(f"T at {z} mm [°C]" for z in places)])
    for flow in [2, 3, 4]:
        result = bedmodel.solve(rig.with_values({"flow.volume_rate": f"{flow} L/min"}))
        exact = np.interp(places, 1000 * result.z, result.fluid_temperature) - 273.15
        yield ",".join([f"{flow},40.0", *(f"{t:.2f}" for t in rng.normal(exact, 0.02))])


if __name__ == "__main__":
    for table in (readings, heights, profile):
        lines = table(np.random.default_rng(1))
        (CASES / f"synthetic-{table.__name__}.csv").write_text("\n".join(lines) + "\n", "utf-8")
