"""The sources of error of a case. Each is a case key, so a sample is an ordinary case."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from bedmodel.basics import Array
from bedmodel.case import keys
from bedmodel.case.materials import particle_value
from bedmodel.case.schema import Case
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.case.values import Kelvin, Table, quantity_of
from bedmodel.closures.liquid_wall import HIGHEST_INDEX
from bedmodel.display import show
from bedmodel.errors import InputError
from bedmodel.materials.fluid import PROPERTY_NAMES
from bedmodel.solver.results.result import Summary
from bedmodel.solver.run import guarded
from bedmodel.solver.setup.problem import Problem, resolve

FLUIDIZED_WALL = "models.fluidized_wall_factor"
SETTLING = "models.settling_factor"
MIXING = "models.dispersion_factor"
PACKED_WALL = "models.packed_wall_factor"
EMPTY_WALL = "models.empty_wall_factor"
OUTER_FILM = "models.outer_film_factor"
#: How a sentence names each default source.
NAMES = {
    SETTLING: "the particles' settling",
    FLUIDIZED_WALL: "the fluidized bed's wall coefficient",
    OUTER_FILM: "the outer film",
    MIXING: "axial mixing",
    PACKED_WALL: "the packing's wall coefficient",
    EMPTY_WALL: "the empty tube's wall coefficient",
}
ASSUMED = "assumed"
#: The 95 % point of the normal distribution.
EDGE = 1.645
#: No sample of a source lies further off than this many σ.
_FARTHEST = 4.5
#: Errors of these keys leave the regime as it is. Another's amount is taken as this share.
_IDLE, _SOME_SHARE = ("models.", "wall.", "tube.heated", "tube.height"), 0.1
#: A source counts once it has this share of some number's variance.
_COUNTS = 0.02


@dataclass(frozen=True)
class Source:
    """One error. `sigma` is that of a key's logarithm, unless it has a `unit`, which is SI."""

    sigma: float
    basis: str
    unit: str | None = None
    name: str = field(default="", repr=False)

    def __str__(self) -> str:
        if self.unit is None:
            return f"{100 * self.sigma:.3g} %"
        return show(self.sigma, "delta K", 3) if self.unit == "K" else show(self.sigma, self.unit)


def _is_correlation(problem: Problem, kind: str) -> bool:
    return kind in problem.closures and not problem.closures[kind].is_constant


def _fluidized_wall(problem: Problem, nominal: Summary | None) -> Source:
    closure = problem.closures["wall_coefficient"]
    surface = "immersed" if problem.case.wall.immersed else "wall"
    known = closure.error
    if known and problem.system.fluid.phase in closure.phases and surface in closure.surfaces:
        ends = known.power_law, known.newtonian
        sigma = float(np.interp(problem.inlet.flow_index, (HIGHEST_INDEX, 1), ends))
        candidates = [Source(sigma, f"'{closure.name}': {known.basis}")]
    else:
        candidates = [Source(0.45, "typical of the correlations in Aghajani's Table 4")]
    if problem.loop:
        candidates.append(Source(0.35, f"{ASSUMED}, for a circulating bed"))
    if nominal and nominal.second_opinions and nominal.mean_wall_coefficient:
        gap = math.log(nominal.mean_wall_coefficient / median(nominal.second_opinions.values()))
        candidates.append(Source(abs(gap) / EDGE, "widened to reach the other correlations"))
    return max(candidates, key=lambda source: source.sigma)


def _settling(problem: Problem) -> Source:
    bed, gas = problem.case.bed, problem.system.fluid.phase == "gas"
    if bed.terminal_velocity:
        return Source(0.05, f"{ASSUMED}, for a measured u_t")
    # A free gas bed's height and coefficient follow from u_mf alone.
    if gas and bed.minimum_fluidization_velocity and not bed.restraint_height:
        return Source(0.05, f"{ASSUMED}, for a measured u_mf")
    if gas:
        return Source(0.34, "Wen and Yu's scatter")
    return Source(0.15 if problem.inlet.sphericity == 1 else 0.20, "Richardson and Zaki's runs")


def _reach(problem: Problem, by_law: bool) -> float:
    """The factor by which the errors may move the velocity against u_mf and u_t."""
    given = problem.case.uncertainty or {}
    sigma = _settling(problem).sigma if by_law and SETTLING not in given else 0.0
    moving = [s for key, s in given.items() if key == SETTLING or not key.startswith(_IDLE)]
    sigma += sum(s.size if s.unit is None else _SOME_SHARE for s in moving)
    return math.exp(_FARTHEST * sigma)


def _zones(problem: Problem, by_law: bool) -> set[str]:
    """The zones that some sample of a case may have."""
    bed, inlet = problem.case.bed, problem.inlet
    if problem.system.particle is None or problem.loop:
        return {problem.inlet_regime}
    zones = {"empty"} if bed.has_stock else set[str]()
    if bed.fixed:
        return zones | {"packed"}
    over_lift = float(inlet.velocity / inlet.minimum_fluidization_velocity)
    over_terminal = float(inlet.velocity / inlet.terminal_velocity)
    far = _reach(problem, by_law) * (1 + 1e-9)
    near = {
        "packed": over_lift < far or bed.restraint_height,
        "fluidized": over_lift > 1 / far and over_terminal < far,
        "empty": over_terminal > 1 / far,
    }
    return zones | {zone for zone, possible in near.items() if possible}


def _default_sources(problem: Problem, nominal: Summary | None) -> Iterator[tuple[str, Source]]:
    """The weightiest come first, where the samples are spread best. A constant has no error."""
    by_law = any(_is_correlation(problem, kind) for kind in ("expansion", "wall_coefficient"))
    zones, heated = _zones(problem, by_law), not problem.insulated
    if "fluidized" in zones and by_law:
        yield SETTLING, _settling(problem)
    if heated and "fluidized" in zones and _is_correlation(problem, "wall_coefficient"):
        yield FLUIDIZED_WALL, _fluidized_wall(problem, nominal)
    if problem.outer_side and problem.outer_side.film is None:
        yield OUTER_FILM, Source(0.20, ASSUMED)
    mixes = _is_correlation(problem, "fluid_dispersion") or (
        "fluidized" in zones and _is_correlation(problem, "solids_dispersion")
    )
    if problem.system.particle and mixes and problem.case.models.dispersion_factor:
        yield MIXING, Source(0.46, "Chung and Wen's scatter")
    if heated and "packed" in zones and _is_correlation(problem, "packed_wall_coefficient"):
        yield PACKED_WALL, Source(0.25, ASSUMED)
    if heated and "empty" in zones and _is_correlation(problem, "empty_wall_coefficient"):
        yield EMPTY_WALL, Source(0.15, ASSUMED)


def sources_of(case: Case, nominal: Summary | None = None) -> dict[str, Source]:
    """The sources of a case, by key. `nominal` is its run, with the second opinions."""
    with guarded():
        sources = dict(_default_sources(resolve(case), nominal))
    for key, given in (case.uncertainty or {}).items():
        sources[key] = Source(given.size, "given in [uncertainty]", given.unit)
    return {
        key: Source(source.sigma, source.basis, source.unit, NAMES.get(key, key))
        for key, source in sources.items()
        if source.sigma
    }


def _implied_value(problem: Problem, key: str) -> float | Table | None:
    """The value that a case leaves to its fluid, its material or an estimate."""
    case, (section, _, name) = problem.case, key.rpartition(".")
    fluids = {"fluid": problem.system.fluid}
    if problem.stream:
        fluids["wall.jacket.fluid"] = problem.stream.fluid
    if fluid := fluids.get(section):
        viscous = ("viscosity",) if fluid.newtonian else ("consistency", "flow_index")
        if name not in (*PROPERTY_NAMES[:3], *viscous):
            return None
        curve = fluid.curves[name.replace("viscosity", "consistency")]
        rows = tuple(zip(map(Kelvin, curve.temperatures), curve.values.tolist(), strict=True))
        return Table(rows) if len(rows) > 1 else rows[0][1]
    if key == "wall.jacket.mass_rate" and problem.stream:
        return problem.stream.mass_flux * problem.flow_area
    if section == "particles" and case.particles:
        value = particle_value(case.particles, name)
        return float(value) if isinstance(value, int | float) else None
    estimated = ("static_voidage", "minimum_fluidization_velocity", "terminal_velocity")
    if section == "bed" and name in estimated and problem.can_lift:
        factor = 1.0 if name == "static_voidage" else case.models.settling_factor
        return float(getattr(problem.inlet, name)) / factor
    return None


def _nominal_value(case: Case, key: str, source: Source) -> tuple[str, object]:
    """The key that a source moves, and its value. A share also holds for a key's other forms."""
    forms = next((forms for forms in keys.FORMS if key in forms), ())
    if source.unit is not None or "circulation" in key or "wall.jacket.temperature" in forms:
        forms = ()
    if key in keys.THICKNESSES and case.tube.gauge:
        return key, case.wall_thickness
    for form in (key, *forms):
        if isinstance(value := keys.lookup(case, form), float | Table | tuple):
            return form, value
    with guarded():
        if (value := _implied_value(resolve(case), key)) is None:
            raise InputError(
                f'[uncertainty] "{key}": the case gives no number for that key; give it one, or '
                "remove the line"
            )
    return key, value


def _check_amount(key: str, value: object, source: Source) -> None:
    quantity = quantity_of(keys.all_keys()[key])
    positive = quantity is not None and quantity.low >= 0 and source.unit is not None
    if positive and isinstance(value, float) and source.sigma > value:
        raise InputError(
            f'[uncertainty] "{key}": a σ of {source} is more than the value itself; a bare number '
            'is an amount in SI, so write a share like "5 %"'
        )


def _moved(value: object, source: Source, error: float) -> object:
    """A number, a table or a sieve analysis, some σ away."""
    if isinstance(value, Table):
        return [(place, _moved(number, source, error)) for place, number in value.rows]
    if isinstance(value, tuple):
        return [(_moved(a, source, error), _moved(b, source, error), x) for a, b, x in value]
    assert isinstance(value, float)
    step = source.sigma * error
    moved = value * math.exp(step) if source.unit is None else value + step
    if isinstance(value, StandardRate):
        return StandardRate(moved, value.reference)
    return Kelvin(moved) if isinstance(value, Kelvin) else moved


class Variants:
    """Makes the case that has some errors, each in σ of its source."""

    def __init__(self, case: Case, sources: Mapping[str, Source]) -> None:
        self.case, self.sources = case, sources
        self._nominal = [_nominal_value(case, key, source) for key, source in sources.items()]
        for (key, value), source in zip(self._nominal, sources.values(), strict=True):
            _check_amount(key, value, source)

    def __call__(self, errors: Array) -> Case:
        """Raises InputError if an error takes its key out of its limits."""
        factors, inputs = dict[str, object](), dict[str, object]()
        moves = zip(self._nominal, self.sources.values(), errors.tolist(), strict=True)
        for (key, value), source, error in moves:
            if key in NAMES:
                factors[key.removeprefix("models.")] = _moved(value, source, error)
            else:
                inputs[key] = _moved(inputs.get(key, value), source, error)
        # No factor can make a case invalid, so those need no checking.
        case = self.case.with_values(inputs) if inputs else self.case
        return case.model_copy(update={"models": case.models.model_copy(update=factors)})


def what_is_covered(
    sources: Mapping[str, Source], shares: Mapping[str, Mapping[str, float]]
) -> str:
    """The one sentence that says which σ are assumed, of those that count, and what is left out."""
    assumed = [
        source.name
        for key, source in sources.items()
        if source.basis.startswith(ASSUMED) and any(of[key] > _COUNTS for of in shares.values())
    ]
    uncovered = ["uneven flow", "unlisted inputs"]
    if not any("fouling" in key for key in sources):
        uncovered.insert(0, "fouling")
    head = f"The σ is assumed for {listed(assumed)}, and no" if assumed else "No"
    return f"{head} band covers {listed(uncovered, 'or')}."


def listed(names: list[str], last: str = "and") -> str:
    """Some names, as a sentence lists them."""
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else names[0]
