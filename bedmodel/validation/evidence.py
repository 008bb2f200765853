"""The evidence for the model, recomputed through the real code."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bedmodel.basics import ZERO_CELSIUS
from bedmodel.case.schema import Case
from bedmodel.solver import solve
from bedmodel.solver.results.result import wall_coefficient_of
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.common import JUST_BELOW, Study, bed_velocities, without_bed
from bedmodel.studies.curves import curve
from bedmodel.validation import exact, papers

MEASURED = "measurements"
FITTED = "data that the closure was fitted to"
STATED = "values that the papers calculate or state"
EXACT = "exact solutions"
GROUPS = (MEASURED, FITTED, STATED, EXACT)
KCAL_PER_HOUR = 1.163


@dataclass(frozen=True)
class Evidence:
    """One figure. With `unit` "%" the numbers are shares. Without a bound it is only reported."""

    group: str
    name: str
    value: float
    unit: str = "%"
    low: float | None = None
    high: float | None = None

    @property
    def passed(self) -> bool:
        """Whether the figure keeps within its bounds."""
        return (self.low or -math.inf) <= self.value <= (self.high or math.inf)


@dataclass(frozen=True, kw_only=True, eq=False)
class Validation(Study):
    """Every figure, and the names of those that exceed their bound."""

    evidence: tuple[Evidence, ...]
    failed: tuple[str, ...]


def _mean_error(ours: Sequence[float], theirs: Sequence[float]) -> float:
    return float(np.abs(np.array(ours) / np.array(theirs) - 1).mean())


def _rig(bore: float, fluid: str, celsius: float, **particles: Any) -> Case:
    """An unheated tube of 160 mm."""
    return Case(
        tube={"diameter": bore, "heated_length": 0.16},
        fluid={"name": fluid},
        particles=particles,
        flow={"velocity": 0.01, "inlet_temperature": f"{celsius} C"},
        wall={"heat_flux": 0},
    )


def _murthy() -> Iterator[Evidence]:
    ours, area = [], math.pi / 4 * 0.0508**2
    for material, size, ratio, expansion, inlet, _, _ in papers.MURTHY_RUNS:
        batches = [row for row in papers.MURTHY_MATERIALS if row[0] == material]
        limit = min(batches, key=lambda row: abs(row[1] - size))[2] / 3600
        bed = {"static_height": 0.16 / expansion, "restraint_height": 0.16}
        values = {
            "bed": bed | {"maximum_semifluidization_flux": limit},
            "flow.mass_rate": ratio * limit * area,
            "wall": {"temperature": "30 C"},
        }
        case = _rig(0.0508, "air", inlet, material=material, diameter=size * 1e-6)
        ours.append(wall_coefficient_of(solve(case.with_values(values))) / KCAL_PER_HOUR)
    calculated, measured = zip(*(row[5:] for row in papers.MURTHY_RUNS), strict=True)
    name = "Murthy Table 3, 'murthy' against the 16"
    yield Evidence(
        MEASURED, f"{name} coefficients: mean error", _mean_error(ours, measured), high=0.158
    )
    yield Evidence(
        FITTED, f"{name} calculated ones: mean error", _mean_error(ours, calculated), high=0.05
    )
    rigs = [
        _rig(0.0508, "air", t, material=m, diameter=d * 1e-6)
        for m, d, _, t in papers.MURTHY_MATERIALS
    ]
    fluxes = [3600 * float(resolve(rig).inlet.density) * bed_velocities(rig)[1] for rig in rigs]
    error = _mean_error(fluxes, [row[2] for row in papers.MURTHY_MATERIALS])
    yield Evidence(MEASURED, "Murthy Table 1, ρ u_t against 6 maximum fluxes: mean error", error)


def _jacimovski() -> Iterator[Evidence]:
    beds = papers.JACIMOVSKI_BEDS
    rigs = [
        _rig(0.0254, "water", 20, material="glass", diameter=b[0] / 1e3, density=b[1]) for b in beds
    ]
    states = [resolve(rig).inlet for rig in rigs]
    terminals, lifts = [bed[2] for bed in beds], [bed[3] for bed in beds]
    for label, name, listed in (
        ("u_t, with the wall's effect,", "terminal_velocity", terminals),
        ("u_∞, without it,", "settling_velocity", terminals),
        ("'wen-yu'", "minimum_fluidization_velocity", lifts),
    ):
        error = _mean_error([float(getattr(s, name)) for s in states], listed)
        yield Evidence(
            STATED, f"Jaćimovski Table 1, {label} against 4 velocities: mean error", error
        )
    for law in ("anchored", "aghajani", "richardson-zaki", "grbavcic"):
        for source in ("our", "the table's"):
            ours, theirs = [], []
            for rig, (_, _, terminal, lifted, static, speeds, voidages) in zip(
                rigs, beds, strict=True
            ):
                own = {"terminal_velocity": terminal, "minimum_fluidization_velocity": lifted}
                bed = {} if source == "our" else own | {"static_voidage": static}
                for speed, voidage in zip(speeds, voidages, strict=True):
                    values = {"bed": bed, "flow.velocity": speed * lifted, "models.expansion": law}
                    ours.append(solve(rig.with_values(values)).mean_voidage)
                    theirs.append(voidage * static)
            name = f"Jaćimovski Table 1, '{law}' on {source} u_t against 8 voidages: mean error"
            yield Evidence(MEASURED, name, _mean_error(ours, theirs))


def _aghajani() -> Iterator[Evidence]:
    rigs = {
        name: _rig(0.024, "water", 40, material=name).with_values(
            {"models": papers.AGHAJANI_MODELS}
        )
        for name in papers.AGHAJANI_VOIDAGES
    }
    ours = [resolve(rig).inlet.static_voidage for rig in rigs.values()]
    error = _mean_error(ours, list(papers.AGHAJANI_VOIDAGES.values()))
    yield Evidence(
        STATED, "Aghajani Table 1, 14 static voidages in a 24 mm bore: mean error", error
    )
    ours, theirs = [], list[float]()
    for share, viscosities in papers.SYRUP_VISCOSITIES.items():
        syrup = rigs["glass-3mm"].with_values(
            {"fluid": {"name": "sucrose", "concentration": share}}
        )
        temperatures = np.array(papers.SYRUP_CELSIUS) + ZERO_CELSIUS
        ours += resolve(syrup).system.fluid.at(temperatures).consistency.tolist()
        theirs += viscosities
    name = "Aghajani Table 2, 12 viscosities of syrup: mean error"
    yield Evidence(MEASURED, name, _mean_error(ours, theirs), high=0.03)

    peaks, gaps, gains = [], [], dict[bool, list[float]]({True: [], False: []})
    low, high = papers.AGHAJANI_DIAMETER_RATIOS
    for rig in rigs.values():
        study = curve(rig, points=8)
        peaks.append(study.best_voidage)
        gains[low <= resolve(rig).inlet.diameter_ratio <= high] += [
            point.wall_coefficient / point.empty_wall_coefficient
            for point in study.curve
            if point.regime == "fluidized"
            and point.wall_coefficient
            and point.empty_wall_coefficient
        ]
        edge = rig.with_values({"flow.velocity": study.terminal_velocity * JUST_BELOW})
        ends = [wall_coefficient_of(solve(case)) for case in (edge, without_bed(edge))]
        gaps.append(abs(ends[0] / ends[1] - 1))
    name = "Aghajani's trends, 14 batches in water:"
    yield Evidence(STATED, f"{name} lowest voidage of the peak", min(peaks), "", 0.65, 0.85)
    yield Evidence(STATED, f"{name} highest voidage of the peak", max(peaks), "", 0.65, 0.85)
    gain = "Aghajani's trends, most gain over the empty tube (about 7):"
    yield Evidence(STATED, f"{gain} d/D of their rig", max(gains[True]), "", 5, 9)
    yield Evidence(STATED, f"{gain} other d/D", max(gains[False]), "")
    yield Evidence(STATED, f"{name} gap to the empty tube at u_t", max(gaps), "", high=1e-3)


def _al_rubeai() -> Iterator[Evidence]:
    sands = papers.AL_RUBEAI_SANDS
    rigs = [
        _rig(0.172, "air", 25, material="sand", diameter=d * 1e-6, density=p) for d, p, _ in sands
    ]
    for formula in ("wen-yu", "carman-kozeny", "leva", "ergun"):
        cases = [rig.with_values({"models.minimum_fluidization": formula}) for rig in rigs]
        error = _mean_error([bed_velocities(case)[0] for case in cases], [row[2] for row in sands])
        yield Evidence(
            MEASURED, f"Al-Rubeai Tables 3 and 4, '{formula}' against 6 u_mf: mean error", error
        )


def _exact() -> Iterator[Evidence]:
    # G c_p = 4e5 W/(m² K), a_w L = 200 and ε = 0.7, so NTU = 2.
    liquid = {"density": 1000, "specific_heat": 4000, "conductivity": 1e-9, "viscosity": 1e-3}
    plug = Case(
        tube={"diameter": 0.02, "heated_length": 1},
        fluid=liquid,
        particles={"diameter": 0.003, "density": 2500, "specific_heat": 800},
        flow={"velocity": 0.1, "inlet_temperature": "300 K"},
        wall={"temperature": "301 K"},
        models={"expansion": 0.7, "wall_coefficient": 4000, "solids_dispersion": 0},
    )

    def figure(name: str, error: float, bound: float = 1e-4) -> Evidence:
        return Evidence(EXACT, name, float(error), "", high=bound)

    for name, peclet in (("Plug flow", 1e14), ("Danckwerts dispersion, Pe = 10", 10.0)):
        case = plug.with_values({"models.fluid_dispersion": 0.1 / (0.7 * peclet)})
        held, heated = solve(case), solve(case.with_values({"wall": {"heat_flux": 2000}}))
        error = np.abs(held.fluid_temperature - 300 - exact.wall_share(held.z, peclet, 2)).max()
        yield figure(f"{name}, held wall: error over rise", error / (held.outlet_temperature - 300))
        error = np.abs(heated.fluid_temperature - 300 - exact.flux_share(heated.z, peclet)).max()
        yield figure(f"{name}, given flux: error over rise", error)
    plug = plug.with_values({"models.fluid_dispersion": 0})
    stream = {"fluid": liquid, "mass_rate": math.pi / 100, "inlet_temperature": "301 K"}
    for direction in ("co", "counter"):
        jacket = stream | {"coefficient": 4000, "direction": direction}
        rise = solve(plug.with_values({"wall": {"jacket": jacket}})).outlet_temperature - 300
        error = abs(rise / exact.effectiveness(1, 1, direction == "counter") - 1)
        yield figure(f"Balanced {direction}-current jacket: error over rise", error)
    bed = {"static_height": 0.6, "static_voidage": 0.4, "restraint_height": 1}
    packed = solve(plug.with_values({"bed": bed})).packed_height
    yield figure("Isothermal packed height: relative error", abs(packed / (0.06 / 0.3) - 1))

    # h_p a = 8e5 W/(m³ K): the bed is 20 transfer units long, and the solids' time scale is 1.5 s.
    values = {
        "bed": {"static_voidage": 0.4},
        "flow": {"velocity": 0.01, "inlet_temperature": "301 K"},
        "wall": {"heat_flux": 0},
        "models.interphase": 8e5 / 1200,
        "transient": {"duration": 150, "initial_temperature": "300 K"},
    }
    run = solve(plug.with_values(values))
    assert run.time is not None and run.outlet_history is not None
    error = np.abs(run.outlet_history - 300 - exact.schumann(20.0, (run.time - 40) / 1.5)[0]).max()
    yield figure("Schumann's packed bed, outlet: error over step", error, 2e-3)
    yield figure("Schumann's packed bed: energy imbalance", run.energy_imbalance, 1e-6)


def validate() -> Validation:
    """Recompute the evidence for the model, and hold each figure against its bound.

    The figures rest on the tables of the four source papers and on exact solutions. None checks
    the wall coefficient of a liquid bed against a measurement. A figure beyond its bound raises
    nothing: it is named in `failed`.

    Returns
    -------
    Validation
        `answer` is the verdict, and `failed` the names of the figures beyond their bounds.
        `evidence` holds every figure, with its `group`, `name`, `value`, `unit` and `passed`, and
        its bounds `low` and `high`, each None where there is none. With the unit "%" the value
        and the bounds are shares, so 0.14 is 14 %.

    Raises
    ------
    SolveError
        If one of the built-in cases has no solution, which is a fault of the installation.

    Examples
    --------
    >>> validation = bedmodel.validate()
    >>> validation.failed
    ()
    >>> murthy = validation.evidence[0]
    >>> round(murthy.value, 2), murthy.high
    (0.14, 0.158)
    """
    found = [
        item for part in (_murthy, _jacimovski, _aghajani, _al_rubeai, _exact) for item in part()
    ]
    found.sort(key=lambda item: GROUPS.index(item.group))
    failed = tuple(item.name for item in found if not item.passed)
    verdict = f"{len(failed)} figures are out of bounds." if failed else "Every bound is kept."
    answer = (
        f"{verdict} No paper tabulates a wall coefficient for a liquid bed, so the liquid wall "
        "closures are not checked against measurements."
    )
    return Validation(answer=answer, evidence=tuple(found), failed=failed)
