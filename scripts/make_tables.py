"""Write bedmodel/materials/water_air.json from CoolProp.

Each property is stored as the Chebyshev coefficients of its logarithm against temperature and
pressure. Water's pressure counts from saturation, so the series also covers a superheated wall.
Steam's latent heat is a series against temperature alone.
"""

import json
from pathlib import Path

import CoolProp
import numpy as np
from CoolProp.CoolProp import PropsSI
from numpy.polynomial import chebyshev

OUTPUTS = {"density": "D", "specific_heat": "C", "conductivity": "L", "viscosity": "V"}
TARGET = Path(__file__).parents[1] / "bedmodel" / "materials" / "water_air.json"


def spread(unit, limits):
    return limits[0] + (unit + 1) / 2 * (limits[1] - limits[0])


def rounded(values):
    return np.round(values, 11).tolist()


def tabulate(name, temperatures, pressures, degrees):
    x, y = (a.ravel() for a in np.meshgrid(chebyshev.chebpts1(80), chebyshev.chebpts1(10)))
    temperature, pressure = spread(x, temperatures), spread(y, pressures)
    table = {"temperature": temperatures, "pressure": pressures}
    if name == "Water":
        saturation = PropsSI("P", "T", temperature, "Q", 0, name)
        table["saturation_pressure"] = rounded(chebyshev.chebfit(x, np.log(saturation), 14))
        liquid, vapour = (PropsSI("H", "T", temperature, "Q", q, name) for q in (0, 1))
        table["latent_heat"] = rounded(chebyshev.chebfit(x, np.log(vapour - liquid), 10))
        pressure = pressure + saturation
    basis = chebyshev.chebvander2d(x, y, degrees)
    for key, output in OUTPUTS.items():
        values = PropsSI(output, "T", temperature, "P", pressure, name)
        if name == "Air" and key == "density":
            values = values / pressure
        series = np.linalg.lstsq(basis, np.log(values), rcond=None)[0]
        table[key] = rounded(series.reshape(degrees[0] + 1, -1))
    return table


if __name__ == "__main__":
    tables = {
        "source": f"CoolProp {CoolProp.__version__}",
        "water": tabulate("Water", [273.15, 533.15], [0.0, 2e7], (14, 3)),
        "air": tabulate("Air", [200.0, 1400.0], [0.0, 2e6], (18, 2)),
    }
    TARGET.write_text(json.dumps(tables) + "\n")
