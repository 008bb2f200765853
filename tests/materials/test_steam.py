import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from bedmodel.errors import InputError
from bedmodel.materials import steam


@pytest.mark.parametrize("temperature", np.linspace(273.16, 533.15, 27))
def test_saturated_water_is_coolprops(temperature):
    def true(output, quality=0):
        return PropsSI(output, "T", temperature, "Q", quality, "Water")

    expected = [*map(true, "DCLV"), true("H", 1) - true("H")]
    assert list(steam.saturated_water(temperature)) == pytest.approx(expected, rel=1e-3)


# Older CoolProp has no value below the triple point, 611.655 Pa.
@pytest.mark.parametrize("pressure", np.geomspace(612, steam.STEAM_PRESSURES[1], 9))
def test_saturation_temperature_is_coolprops(pressure):
    expected = PropsSI("T", "P", pressure, "Q", 0, "Water")
    assert steam.saturation_temperature(pressure) == pytest.approx(expected, abs=1e-3)


def test_steam_beyond_the_data_is_refused():
    with pytest.raises(InputError, match="260"):
        steam.saturated_water(540.0)
    with pytest.raises(InputError, match=r"46\.9 bar"):
        steam.saturation_temperature(5e6)
