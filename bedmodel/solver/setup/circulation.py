"""A circulating bed: how fast its solids rise, and the voidage at which they do."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.sections import Circulation
from bedmodel.closures import Closure
from bedmodel.closures.conditions import Conditions, Upflow
from bedmodel.display import show_plain
from bedmodel.errors import InputError

_MOST_STEPS = 200
#: No relative velocity is sought below this share of the liquid's own.
_SLOWEST = 1e-9


class CirculationLoop(NamedTuple):
    """The superficial velocity of the solids, and the mass fluxes of the feed and the return."""

    solids_velocity: float
    feed_flux: float
    returned_flux: float

    def relative_velocity(self, conditions: Conditions, voidage: Array) -> Array:
        """U = u − u_s ε/(1 − ε)."""
        velocity = conditions.velocity
        return np.maximum(
            velocity - self.solids_velocity * voidage / (1 - voidage), _SLOWEST * velocity
        )


def _root(falling: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """Where a falling function passes 0 in each cell, by the Illinois form of false position.

    SciPy's elementwise root finder costs more than a whole solve.
    """
    above, below = np.maximum(falling(low), 1e-300), np.minimum(falling(high), -1e-300)
    root, last_side = high, np.zeros_like(low)
    for _ in range(_MOST_STEPS):
        before, root = root, low + (high - low) * above / (above - below)
        value = falling(root)
        if (np.abs(root - before) <= 1e-13 * root).all():
            break
        higher = value > 0
        side = np.where(higher, 1.0, -1.0)
        kept = np.where(side == last_side, 0.5, 1.0)
        low, above = np.where(higher, root, low), np.where(higher, value, kept * above)
        high, below = np.where(higher, high, root), np.where(higher, kept * below, value)
        last_side = side
    return root


def _by_law(law: Closure, conditions: Conditions, heights: Array, velocity: Array) -> Array:
    voidage: Array = np.minimum(law(Upflow(conditions, heights, velocity)), np.ones_like(velocity))
    return voidage


def circulating_voidage(
    law: Closure, conditions: Conditions, heights: Array, loop: CirculationLoop
) -> Array:
    """The ε that the expansion law gives at the velocity relative to the rising solids."""
    velocity = np.full_like(heights, conditions.velocity)

    def surplus(relative: Array) -> Array:
        voidage = _by_law(law, conditions, heights, relative)
        return (velocity - relative) * (1 - voidage) - loop.solids_velocity * voidage

    fastest = velocity if law.is_constant else np.minimum(velocity, conditions.terminal_velocity)
    return _by_law(law, conditions, heights, _root(surplus, _SLOWEST * velocity, fastest))


def _solids_velocity(law: Closure, feed: Conditions, voidage: float, share: float) -> float:
    """The u_s at which the bed has a voidage, at the feed's temperature."""
    if law.is_constant:
        raise InputError(
            "bed.circulation.voidage: models.expansion is a constant, which fixes the voidage "
            "already; give solids_rate instead"
        )
    height, velocity = np.ones(1), np.full(1, feed.velocity)
    stationary = float(_by_law(law, feed, height, velocity)[0])
    if voidage >= stationary:
        raise InputError(
            f"bed.circulation.voidage: {voidage:g} is not below {stationary:.3g}, at which the bed "
            "stands still in this flow, so no solids rise; lower it, or raise the flow"
        )
    if voidage <= (least := max(feed.static_voidage, share)):
        raise InputError(
            f"bed.circulation.voidage: {voidage:g} is not above {least:.3g}, the voidage of the "
            "packing or of the downcomer; raise it"
        )
    relative = _root(
        lambda u: voidage - _by_law(law, feed, height, u), _SLOWEST * velocity, velocity
    )
    return float((velocity - relative)[0]) / (voidage / (1 - voidage) - share / (1 - share))


def loop_of(
    given: Circulation, law: Closure, feed: Conditions, flow_area: float
) -> CirculationLoop:
    """Resolve a circulation. `feed` is the state of the fresh feed, alone in the tubes."""
    share = feed.static_voidage if given.liquid_share is None else given.liquid_share
    if given.voidage is None:
        rising = (given.solids_rate or 0.0) / (feed.particle_density * flow_area)
    else:
        rising = _solids_velocity(law, feed, given.voidage, share)
    return CirculationLoop(
        rising, feed.system.mass_flux, float(feed.density) * rising * share / (1 - share)
    )


def check_fluidized(loop: CirculationLoop, law: Closure, inlet: Conditions) -> None:
    """Refuse solids that would rise as a packed plug."""
    relative = loop.relative_velocity(inlet, circulating_voidage(law, inlet, np.ones(1), loop))
    if relative[0] < inlet.minimum_fluidization_velocity:
        raise InputError(
            f"bed.circulation: the liquid passes the solids at "
            f"{show_plain(relative[0], 'm/s')}, below u_mf = "
            f"{show_plain(float(inlet.minimum_fluidization_velocity), 'm/s')}, so they are not "
            f"fluidized; "
            "circulate fewer solids, or raise the flow"
        )
