"""Which closure a case uses for each job."""

from dataclasses import replace

from bedmodel import closures
from bedmodel.case.keys import lookup
from bedmodel.case.schema import Case
from bedmodel.case.sections import PARAMETERS, Models
from bedmodel.closures import Closure
from bedmodel.closures.registry import KINDS, Surface
from bedmodel.errors import InputError
from bedmodel.materials.particles import Particle

#: The case key behind each argument that a closure cannot do without.
_NEEDS = {"expansion_ratio": "bed.restraint_height", "heater_diameter": "wall.immersed"} | {
    name: f"models.{name}" for name in PARAMETERS if name.startswith("nusselt")
}
_WHERE = {
    "wall_coefficient": "a free {phase}-fluidized bed",
    "packed_wall_coefficient": "a packed bed",
    "empty_wall_coefficient": "a flow without particles",
}


def surface_of(case: Case) -> Surface:
    """Where the heat enters."""
    return "wall" if case.wall.immersed is None else "immersed"


def _defaults(case: Case, phase: str) -> dict[str, str | None]:
    gas, held, immersed = phase == "gas", case.bed.restraint_height, case.wall.immersed
    if not gas:
        expansion, wall = "aghajani", None if immersed else "aghajani"
    else:
        expansion = "richardson-zaki" if held else "two-phase"
        wall = "vreedenberg" if immersed else "murthy" if held else None
    return {
        "expansion": expansion,
        "minimum_fluidization": "wen-yu",
        "wall_coefficient": wall,
        "packed_wall_coefficient": None if immersed else "yagi-wakao",
        "empty_wall_coefficient": None if immersed else "aghajani",
        "interphase": "gunn",
        "fluid_dispersion": "peclet-2" if gas else "chung-wen",
        "solids_dispersion": "bubbling" if gas else "dorgelo",
    }


def _as_fitted(closure: Closure, models: Models) -> Closure:
    """A closure with the range and the standing that the user's own fit gives it."""
    if closure.name == "nusselt":
        ranges = {
            "particle_reynolds": models.nusselt_reynolds_range,
            "prandtl": models.nusselt_prandtl_range,
        }
        return replace(closure, ranges={name: ends for name, ends in ranges.items() if ends})
    if closure.name == "murthy" and models.murthy_coefficients:
        return replace(closure, source="your own fit, in the form of Murthy et al.", error=None)
    return closure


def select(case: Case, phase: str) -> dict[str, Closure]:
    """The closure of each kind. A kind that the case leaves open and nothing fits is absent."""
    chosen: dict[str, Closure] = {}
    for kind, default in _defaults(case, phase).items():
        value = getattr(case.models, kind)
        if isinstance(value, float):
            chosen[kind] = closures.constant(kind, value)
        elif name := value or default:
            chosen[kind] = _as_fitted(closures.find(kind, name), case.models)
    for name in PARAMETERS:
        if getattr(case.models, name) is None or any(name in c.arguments for c in chosen.values()):
            continue
        user = next(c for kind in KINDS for c in closures.of_kind(kind) if name in c.arguments)
        raise InputError(
            f'models.{name}: no chosen closure uses it; set models.{user.kind} = "{user.name}" '
            "or remove it"
        )
    return chosen


def lacking(closure: Closure, case: Case, particle: Particle | None) -> str | None:
    """The key that a closure needs and the case does not give, if there is one."""
    if "particle_conductivity" in closure.arguments and not (particle and particle.conductivity):
        return "particles.conductivity"
    needed = (_NEEDS[name] for name in _NEEDS if name in closure.arguments)
    return next((key for key in needed if lookup(case, key) is None), None)


def no_closure(kind: str, case: Case, phase: str) -> InputError:
    """The refusal of a heated zone that no closure was made for."""
    place = "a heater immersed in" if case.wall.immersed else "the outer wall of"
    others = ""
    if kind == "wall_coefficient" and phase == "gas":
        others = ", or add [wall.immersed] for a heater in the bed, or bed.restraint_height"
    return InputError(
        f"models.{kind}: no closure covers {place} {_WHERE[kind].format(phase=phase)}; give a "
        f'measured value, like {kind} = "300 W/(m2 K)"{others}'
    )


def applicable(kind: str, case: Case, phase: str, particle: Particle | None) -> list[Closure]:
    """The closures of a kind that were made for a case and have the inputs that they need."""
    return [
        closure
        for closure in closures.of_kind(kind)
        if phase in closure.phases
        and surface_of(case) in closure.surfaces
        and not lacking(closure, case, particle)
    ]


def choosing(closure: Closure) -> dict[str, object]:
    """The case values that switch to a closure, less the parameters that only its rivals take."""
    rivals = {name for rival in closures.of_kind(closure.kind) for name in rival.arguments}
    unused = [name for name in PARAMETERS if name in rivals and name not in closure.arguments]
    return {f"models.{closure.kind}": closure.name} | {f"models.{name}": None for name in unused}
