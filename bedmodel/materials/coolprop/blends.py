"""A blend's phase, and its bubble or dew point, from Michelsen's tangent-plane test.

CoolProp's saturation solver fails or returns false roots for many blends at high pressure, and
may find a wet gas's hydrocarbon dew point instead of its water's. Its fugacities are sound.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from bedmodel.basics import Array, celsius
from bedmodel.bisection import bisect
from bedmodel.errors import InputError
from bedmodel.materials.coolprop.density import reach, reach_either
from bedmodel.materials.coolprop.library import State, library
from bedmodel.materials.coolprop.names import Substance
from bedmodel.materials.coolprop.region import OVERREACH, Region, Sample, point_of, saturation_curve
from bedmodel.materials.fluid import Phase

#: The steps in which a second phase is looked for, and how closely it is then placed, in K.
STRIDE, PRECISION = 4.0, 1e-3
#: Below this temperature, in K, the equation for liquid water has no meaning.
COLDEST_WATER = 235.0
UP, DOWN = 1, -1


class _Blend:
    """Tests whether a blend, on the `branch` of one phase, would split off a second phase.

    With `condenses`, that may be a liquid as well as a vapour.
    """

    def __init__(self, substance: Substance, branch: Phase, condenses: bool) -> None:
        self.branch, self.condenses = branch, condenses
        self.feed, self.trial = substance.state(), substance.state()
        self.fractions = np.array(substance.fractions)
        self.water = np.array([name == "Water" for name in substance.components])
        coolprop = library()
        self.critical_temperature, self.critical_pressure, self.acentric = (
            np.array([self.feed.get_fluid_constant(i, key) for i in range(len(self.fractions))])
            for key in (coolprop.iT_critical, coolprop.iP_critical, coolprop.iacentric_factor)
        )
        self.coldest = float(self.feed.Tmin())
        self.hottest = float(self.critical_temperature.max()) + STRIDE

    def _log_coefficients(self, state: State) -> Array:
        values = [state.fugacity_coefficient(i) for i in range(len(self.fractions))]
        return np.asarray(np.log(np.clip(values, 1e-300, 1e300)))

    def _seeds(self, temperature: float, pressure: float) -> list[tuple[Phase, Array]]:
        """First guesses of a second phase, from Wilson's ratios of vapour to liquid fraction."""
        exponent = 5.373 * (1 + self.acentric) * (1 - self.critical_temperature / temperature)
        ratios = self.critical_pressure / pressure * np.exp(exponent)
        seeds: list[tuple[Phase, Array]] = [("gas", self.fractions * ratios)]
        if self.condenses:
            liquid = self.fractions / ratios
            seeds.append(("liquid", np.where(self.water, 1e-12 * liquid, liquid)))
            if self.water.any() and temperature > COLDEST_WATER:
                seeds.append(("liquid", np.where(self.water, 1.0, 1e-6 * self.fractions)))
        return seeds

    def _grows(
        self, amounts: Array, branch: Phase, target: Array, temperature: float, pressure: float
    ) -> bool:
        """Whether successive substitution from a seed finds a phase of lower Gibbs energy."""
        for _ in range(60):
            shares = np.maximum(amounts / amounts.sum(), 1e-100)
            self.trial.set_mole_fractions(shares.tolist())
            if not reach_either(self.trial, temperature, pressure, branch):
                return False
            logarithms = target - self._log_coefficients(self.trial)
            if shares @ (np.log(shares) - logarithms) < -1e-8:
                return True
            amounts = np.exp(np.minimum(logarithms, 200.0))
            if not np.abs(amounts / amounts.sum() - shares).max() > 1e-6:
                return False
        return False

    def splits(self, temperature: float, pressure: float) -> bool:
        """Whether the blend cannot stay in its one phase."""
        if not reach_either(self.feed, temperature, pressure, self.branch):
            return True
        target = np.log(self.fractions) + self._log_coefficients(self.feed)
        return any(
            self._grows(amounts, branch, target, temperature, pressure)
            for branch, amounts in self._seeds(temperature, pressure)
        )

    def edge(self, start: float, direction: int, pressure: float) -> float | None:
        """The temperature at which the phase ends when it is heated (UP) or cooled (DOWN)."""
        near = min(start, self.hottest)
        outside = self.splits(near, pressure)
        step = -direction * STRIDE if outside else direction * STRIDE
        while self.coldest <= (far := near + step) <= self.hottest + STRIDE:
            if self.splits(far, pressure) != outside:
                good, bad = (far, near) if outside else (near, far)
                return bisect(lambda t: not self.splits(t, pressure), good, bad, PRECISION)[0]
            near = far
        return None


def _stabler_branch(state: State, temperature: float, pressure: float) -> Phase:
    """Whether a blend that is kept in one phase is denser than at its critical point."""
    found: list[tuple[float, float]] = []
    branches: tuple[Phase, ...] = ("gas", "liquid")
    for branch in branches:
        if reach(state, temperature, pressure, branch):
            found.append((state.gibbsmolar(), state.rhomolar()))
    if not found:
        raise ValueError("it finds no density")
    _, density = min(found)
    return "liquid" if density > state.rhomolar_reducing() else "gas"


def _point(state: State, pressure: float, branch: Phase, temperature: float) -> Sample:
    if reach_either(state, temperature, pressure, branch):
        return point_of(state, temperature)
    return Sample(temperature)


def _two_phases(substance: Substance, pressure: float, inlet: float) -> InputError:
    gas = _Blend(substance, "gas", condenses=True)
    dew = gas.edge(gas.hottest, DOWN, pressure)
    known = "" if dew is None else f", below its dew point of {celsius(dew)}"
    return InputError(
        f"{substance.name} is in two phases at {celsius(inlet)}{known}; change the inlet "
        "temperature or the pressure"
    )


def blend_region(substance: Substance, pressure: float, inlet: float) -> Region:
    """The region in which a blend enters."""
    state = substance.state()
    branch = _stabler_branch(state, inlet, pressure)
    point = partial(_point, state, pressure, branch)
    low, high = state.Tmin(), OVERREACH * state.Tmax()

    def edge_curve(direction: int, known: float) -> Callable[[Array], Array]:
        """The bubble or dew point against pressure, from the one that is known at this one."""

        def find(other: float) -> float | None:
            blend = _Blend(substance, branch, condenses=direction == DOWN)
            return known if other == pressure else blend.edge(known, direction, other)

        return saturation_curve(find, pressure, 0.1)

    def edge(direction: int) -> float | None:
        blend = _Blend(substance, branch, condenses=direction == DOWN)
        if blend.splits(inlet, pressure):
            raise _two_phases(substance, pressure, inlet)
        return blend.edge(inlet, direction, pressure)

    if branch == "liquid" and (bubble := edge(UP)) is not None:
        return Region(low, bubble, point, "liquid", edge_curve(UP, bubble))
    if (dew := edge(DOWN)) is None or branch == "liquid":
        return Region(dew or low, high, point, None)
    return Region(dew, high, point, "gas", edge_curve(DOWN, dew))
