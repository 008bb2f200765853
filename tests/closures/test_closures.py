"""Every closure, by name and directly, against its formula worked by hand or another library."""

import inspect
import math
from types import SimpleNamespace

import fluids
import ht
import numpy as np
import pytest
from scipy.optimize import brentq

from bedmodel import closures
from bedmodel.closures import (
    analogy,
    drag,
    expansion,
    fluidization,
    gas_wall,
    liquid_wall,
    mixing,
    packed_wall,
    tube,
)
from bedmodel.closures.conditions import LABELS
from bedmodel.closures.convection import Entrance, forced_convection, laminar_nusselt
from bedmodel.closures.registry import KINDS, PARAMETERS

G = 9.80665
# Round numbers, not one consistent state: each closure is a function of its own arguments.
STATE = SimpleNamespace(
    velocity=0.1, terminal_velocity=0.4, minimum_fluidization_velocity=0.04, terminal_reynolds=1e3,
    static_voidage=0.4, voidage=0.7, height=0.2, fluidization_number=2.5,
    diameter=0.003, tube_diameter=0.024,
    sphericity=0.9, archimedes=1e6, density=1000.0, viscosity=1e-3, conductivity=0.6,
    specific_heat=4000.0, prandtl=8.0, wall_prandtl=4.0, reynolds=1e4, particle_reynolds=300.0,
    particle_scale=200.0, particle_density=2500.0, particle_specific_heat=800.0,
    particle_conductivity=1.0, flow_index=1.0, convection=900.0,
    wall_convection=900.0, tube_convection=900.0, wall_voidage=0.7, stagnant_conductivity=0.8,
    mass_flux=100.0, packed_root=0.1, minimum_fluidization_reynolds=120.0,
    terminal_convection=2000.0,
    entrance=Entrance(0.5, 0.25), uniform_flux=True, heater_diameter=0.025, flux_ratio=0.75,
    inlet_density_ratio=2450.0, inlet_heat_ratio=1.077, expansion_ratio=2.75,
    inlet_conductivity=0.03, contact_fraction=None, expansion_exponent=None, j_mf=0.1, j_1=0.01,
    nusselt_constant=0.3, nusselt_reynolds_exponent=0.6, nusselt_prandtl_exponent=0.4,
    murthy_coefficients=None,
)  # fmt: skip


def beta(voidage, lifted=0.04, terminal=0.4, static=0.4):
    """Grbavčić's drag ratio, as the paper prints it."""
    c1 = (1 + (lifted**2 / (terminal**2 * static**3)) ** 2) ** -0.5
    lam = math.sqrt(1 - c1**2) - c1
    x = (voidage - static) / (1 - static)
    return 1 - math.sqrt(1 - c1**2) / lam + math.sqrt(1 - (lam * x + c1) ** 2) / lam


def molerus_by_hand():
    length, speed = (1e-3 / (1500 * G**0.5)) ** (2 / 3), 0.06 * (2e6 / (0.6 * G)) ** (1 / 3)
    stirring = 1 + 33.3 / (1.5 ** (1 / 3) * speed)
    contact = 1 + 0.375 * (1 + 0.28 * 0.36 * (2 / 3) ** 0.5 * speed**2 / 1.5)
    by_gas = 0.165 * (16 / 3) ** (1 / 3) / (1 + 0.05 / 1.5)
    return (0.075 / (stirring * contact) + by_gas) * 0.6 / length


def by_hand():
    frequency = 2 * (0.1 / 0.003) * 0.3**1.8 * 0.3**0.2
    friction = (1.82 * 4 - 1.64) ** -2
    gnielinski = ht.turbulent_Gnielinski(1e4, 8, friction) * (1 + 0.25 / 3) * 2**0.11 * 25
    film = 0.2 * 300**0.8 * 2 * 200
    radial = 0.8 + 0.6 * 2400 / (7 * (2 - 0.75**2))
    packing = 0.003 / radial * math.tanh(1.13 * (0.01 / (radial * 4e5)) ** 0.5 * radial / 0.003)
    ergun = brentq(lambda u: fluids.Ergun(0.0027, 0.4, u, 1000, 1e-3) - 0.6 * 1e3 / 27e-3, 1e-3, 1)
    bubble = min(
        0.711 * (G * 0.54 * 0.06**0.4 * 0.2**0.8 / G**0.2) ** 0.5, 0.35 * (G * 0.024) ** 0.5
    )
    index = 0.65 * (2 + 0.5 * 1000**0.65) / (1 + 0.5 * 1000**0.65)
    rowe = 2.35 * (2 + 0.175 * 1000**0.75) / (1 + 0.175 * 1000**0.75)
    carried = brentq(lambda e: 0.04**2 * e**3 * (1 - e) / (0.0384 * beta(e)) - 0.01, 0.4, 0.99)
    renewal = 2 / math.pi**0.5 * (2.4e6 * frequency) ** 0.5
    contact = math.pi * 9e-6 * (2e6 * frequency) ** 0.5
    gunn = 2.45 * (1 + 1.4 * 300**0.2) + (1.33 - 1.68 + 0.588) * 300**0.7 * 2
    andeen = (100 * 0.025 * 2500 / (1000 * 1e-3)) * 1e-6 / (0.003**3 * 2500**2 * G)
    prime = 200 * 0.3 / 0.7
    return {
        "expansion": {
            "anchored": (expansion.anchored, 0.25 ** (math.log(0.4) / math.log(0.1))),
            "aghajani": (expansion.aghajani, 0.25**index * 0.6 + 0.4),
            "richardson-zaki": (expansion.richardson_zaki, 0.25 ** (1 / rowe)),
            "grbavcic": (analogy.grbavcic, carried),
            "two-phase": (expansion.two_phase, 0.4 + 0.6 * 0.06 / (0.06 + bubble)),
        },
        "minimum_fluidization": {
            "wen-yu": (fluidization.wen_yu, ((33.7**2 + 40800) ** 0.5 - 33.7) / 3000),
            "carman-kozeny": (fluidization.carman_kozeny, 0.064 * 0.0027**2 * 1500 * G / 0.108),
            "ergun": (fluidization.ergun, ergun),
            "leva": (fluidization.leva, 7.9e-3 * 0.003**1.82 * 1500**0.94 * 1000**0.88),
        },
        "wall_coefficient": {
            "aghajani": (liquid_wall.aghajani, (900, renewal, contact)),
            "haid": (liquid_wall.haid, 0.0734 * 1000**0.75 * 8**0.63 * prime),
            "muroyama": (liquid_wall.muroyama, 0.137 * 1000**0.729 * 2 * prime),
            "kato": (liquid_wall.kato, 0.044 * 8000**0.78 * prime),
            "nusselt": (liquid_wall.nusselt, 0.3 * 300**0.6 * 8**0.4 * 200),
            "jacimovski": (analogy.jacimovski, (0.01 + 0.09 * beta(0.7)) * 4e5 / 4),
            "murthy": (gas_wall.murthy, 10 * (0.985 - 0.067 + 0.052 + 0.093 + 0.043 - 0.07)),
            "molerus": (gas_wall.molerus, molerus_by_hand()),
            "vreedenberg": (gas_wall.vreedenberg, 0.66 * (6250 * 3 / 7) ** 0.44 * 8**0.3 * 24),
            "andeen-glicksman": (gas_wall.andeen_glicksman, 270 * andeen**0.326 * 8**0.3 * 24),
            "al-rubeai-wide": (gas_wall.al_rubeai_wide, 0.81 * 300**0.94 * 8**0.35 * 200),
            "al-rubeai-narrow": (gas_wall.al_rubeai_narrow, 0.45 * 300**0.65 * 8**0.33 * 200),
        },
        "packed_wall_coefficient": {
            "yagi-wakao": (packed_wall.yagi_wakao, film),
            "dixon": (packed_wall.dixon, 1 / (1 / film + packing)),
        },
        "empty_wall_coefficient": {
            "aghajani": (tube.aghajani, 900),
            "vdi": (tube.vdi, gnielinski * 10 / 9),
            "gnielinski": (tube.gnielinski, gnielinski),
        },
        "interphase": {
            "gunn": (mixing.gunn, gunn * 200),
            "wakao-kaguei": (mixing.wakao_kaguei, ht.Nu_Wakao_Kagei(300, 8) * 200),
        },
        "fluid_dispersion": {
            "chung-wen": (mixing.chung_wen, 2.5 * 3e-4 / (0.2 + 0.011 * 300**0.48)),
            "peclet-2": (mixing.peclet_two, 1.5e-4 / 0.7),
        },
        "solids_dispersion": {
            "dorgelo": (mixing.dorgelo, 1e-3),
            "bubbling": (mixing.bubbling, 0.07),
        },
    }


@pytest.mark.parametrize(
    "closure",
    [closure for kind in KINDS for closure in closures.of_kind(kind)],
    ids=lambda closure: f"{closure.kind}-{closure.name}",
)
def test_closure(closure):
    function, expected = by_hand()[closure.kind][closure.name]
    direct = function(**{n: getattr(STATE, n) for n in inspect.signature(function).parameters})
    assert direct == pytest.approx(expected, rel=1e-9)
    assert evaluate(closure.kind, closure.name) == pytest.approx(expected, rel=1e-9)
    assert closure.source and function.__doc__
    assert set(closure.ranges) <= set(LABELS)


def evaluate(kind, name, **values):
    """A closure, found by its name, on STATE with some values changed."""
    state = SimpleNamespace(**vars(STATE) | values)
    state.conditions = state.system = state.column = state
    own = {key: value for key, value in vars(state).items() if key in PARAMETERS}
    return closures.find(kind, name).given(own)(state)


def test_power_law_frequency_and_contact_fraction():
    parts = evaluate("wall_coefficient", "aghajani", flow_index=0.95, contact_fraction=0.07)
    frequency = 0.9 * (0.1 / 0.003) * 0.3**1.8 * 0.3**1.6
    assert parts.particle == pytest.approx(0.07 * (2e6 * frequency) ** 0.5)


@pytest.mark.parametrize("name", ["haid", "muroyama", "kato"])
def test_second_opinions_never_fall_below_convection(name):
    assert evaluate("wall_coefficient", name, convection=1e5) == 1e5


def test_analogy_default_end_points():
    start = evaluate("wall_coefficient", "jacimovski", j_mf=None, voidage=0.4, velocity=0.04)
    end = evaluate("wall_coefficient", "jacimovski", j_1=None, voidage=1.0, velocity=0.4)
    assert start == pytest.approx(0.2 * 300**0.8 * 2 * 200)
    assert end == pytest.approx(2000)


def test_drag_ratio_constants_and_limit():
    first, second = analogy.drag_constants(0.043, 0.370, 0.462)
    found = (first, second - first, second / (second - first))
    assert found == pytest.approx((0.99075, -0.85505, -0.15870), abs=1e-5)
    assert analogy.drag_ratio(0.55, 0.4**1.5, 1.0, 0.4) == pytest.approx(0.75)


def test_modified_gnielinski_and_its_laminar_floor():
    friction = (1.82 * 4 - 1.64) ** -2
    expected = ht.turbulent_Gnielinski(1e4, 5, friction) * 10 / 9
    assert forced_convection(1e4, 5, 5, 1, 1, Entrance(0, 0), True) == pytest.approx(expected)
    assert forced_convection(8, 5, 5, 1, 1, Entrance(0, 0), True) == pytest.approx(4.364, rel=1e-4)
    assert forced_convection(8, 5, 5, 1, 1, Entrance(0, 0), False) == pytest.approx(3.66, rel=1e-4)
    assert laminar_nusselt(10, True) == pytest.approx((4.364**3 + 1 + 12.02**3) ** (1 / 3))
    assert laminar_nusselt(10, False) == pytest.approx((3.66**3 + 0.343 + 10.07**3) ** (1 / 3))


@pytest.mark.parametrize("diameter", [2e-5, 3e-4, 3e-3, 2e-2])
def test_sphere_settling_against_fluids(diameter):
    velocity, _ = drag.settling(diameter, 2500, 1, np.array(1000.0), np.array(1e-3))
    coefficient = fluids.drag.Haider_Levenspiel(float(velocity) * diameter * 1e6)
    assert velocity == pytest.approx((2 * G * diameter / coefficient) ** 0.5, rel=1e-6)


def test_cylinder_drag_by_hand():
    # At ψ = 0.87: A = 0.237773, B = 0.580555, C = 1.005106, E = 995.64.
    expected = 0.024 * (1 + 0.237773 * 1000**0.580555) + 1.005106 / 1.99564
    assert drag.haider_levenspiel(1000, 0.87) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("k", "n"), [(2.5, 0.55), (0.02, 0.83), (30, 0.15), (0.01, 1.4)])
def test_power_law_settling_balances_the_forces(k, n):
    velocity, viscosity = drag.settling(3e-3, 7800, 1, *map(np.array, (1000.0, k, n)))
    assert viscosity == pytest.approx(k * (velocity / 3e-3) ** (n - 1))
    coefficient = fluids.drag.Haider_Levenspiel(float(3 * velocity / viscosity))
    assert coefficient * velocity**2 == pytest.approx(4 / 3 * G * 3e-3 * 6.8, rel=1e-6)


def test_friction_against_fluids():
    assert drag.ergun(0.02, 1000, 1e-3, 0.4, 3e-3) == pytest.approx(
        fluids.Ergun(dp=3e-3, voidage=0.4, vs=0.02, rho=1000, mu=1e-3)
    )
    for reynolds in (100, 3000, 1e5):
        expected = fluids.friction_factor(reynolds, eD=0)
        assert drag.smooth_pipe_friction(reynolds) == pytest.approx(expected, rel=1e-5)


def test_static_voidage():
    assert fluidization.static_voidage(1, 11, "sphere") == pytest.approx(0.395)
    assert fluidization.static_voidage(1, 11, "cylinder") == pytest.approx(0.405)
