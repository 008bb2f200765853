"""Whether a refrigerant boils all along the tubes, and well below its critical heat flux."""

from collections.abc import Iterator

from bedmodel.closures.outside import critical_heat_flux
from bedmodel.display import show
from bedmodel.notices import Notice
from bedmodel.solver.audit import codes
from bedmodel.solver.engines.solution import Solution

#: Vapour blankets a bundle sooner than one tube, so this share of a tube's limit counts as near.
NEAR_CRITICAL_FLUX = 0.3
#: A wall that is this many kelvin below the boiling point takes heat from the refrigerant.
REVERSED = 0.01


class Boiling:
    """Keeps the longest stretch that did not boil, in m, and the highest flux with its limit."""

    def __init__(self) -> None:
        self._idle = self._warmest = self._share = self._flux = 0.0

    def see(self, solution: Solution) -> None:
        """Take in one moment."""
        outer_side, heated = solution.problem.outer_side, solution.layout.heated
        if outer_side is None or (refrigerant := outer_side.refrigerant) is None:
            return
        top, condition = solution.boundary.outside, solution.coefficients.wall_condition
        boiling = solution.problem.boiling_point(top, solution.layout.centres)[heated]
        excess = solution.temperatures.wall[heated] - boiling
        if (idle := float(solution.layout.widths[heated][excess < -REVERSED].sum())) > self._idle:
            self._idle, self._warmest = idle, float(boiling.max())
        flux = (condition.jacket_coefficient[heated] * excess).max() / outer_side.outer_over_inner
        limit = critical_heat_flux(refrigerant.pressure(top), refrigerant.critical_pressure)
        if flux / limit > self._share:
            self._share, self._flux = float(flux / limit), float(flux)

    def warnings(self) -> Iterator[Notice]:
        """Judge what has been seen."""
        if self._idle:
            yield codes.NOT_BOILING(
                f"the refrigerant does not boil over {show(self._idle, 'm')} of the tubes, which "
                f"are colder than it; under its own head it boils at up to "
                f"{show(self._warmest, 'K')}, so use more and shorter tubes, or lower "
                "wall.jacket.temperature",
                "heat_duty",
            )
        if self._share > NEAR_CRITICAL_FLUX:
            yield codes.CRITICAL_FLUX(
                f"the flux into the refrigerant reaches {show(self._flux, 'W/m2')}, or "
                f"{100 * self._share:.0f} % of one tube's critical heat flux, and vapour blankets "
                "a bundle sooner; raise wall.jacket.temperature",
                "jacket_coefficient",
            )
