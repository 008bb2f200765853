"""Which closure a case uses for each job."""

from bedmodel import closures
from bedmodel.case.keys import lookup
from bedmodel.case.materials import particle_value
from bedmodel.case.schema import Case
from bedmodel.closures import Closure
from bedmodel.closures.parameters import FittedRange
from bedmodel.closures.registry import KINDS, Surface
from bedmodel.errors import InputError

_WHERE = {
    "wall_coefficient": "a free {phase}-fluidized bed",
    "packed_wall_coefficient": "a packed bed",
    "empty_wall_coefficient": "a flow without particles",
}


def surface_of(case: Case) -> Surface:
    """Where the heat enters."""
    return "wall" if case.wall.immersed is None else "immersed"


def _defaults(case: Case, phase: str, sphericity: float) -> dict[str, str | None]:
    gas, held, immersed = phase == "gas", case.bed.restraint_height, case.wall.immersed
    if not gas:
        expansion, wall = "anchored", None if immersed else "aghajani"
    else:
        expansion = "richardson-zaki" if held else "two-phase"
        wall = "murthy" if held and not immersed else "molerus"
    return {
        "expansion": expansion,
        # Wen and Yu's formula knows no shape.
        "minimum_fluidization": "wen-yu" if gas or sphericity == 1 else "ergun",
        "wall_coefficient": wall,
        "packed_wall_coefficient": None if immersed else "dixon",
        "empty_wall_coefficient": None if immersed else "vdi",
        "interphase": "gunn",
        "fluid_dispersion": "peclet-2" if gas else "chung-wen",
        "solids_dispersion": "bubbling" if gas else "dorgelo",
    }


def _exclusive(closure: Closure) -> list[str]:
    """The parameters of a closure that a case may give only if it chooses that closure."""
    return [p.name for p in closure.parameters if not isinstance(p, FittedRange)]


def select(case: Case, phase: str, sphericity: float) -> dict[str, Closure]:
    """The closure of each kind. A kind that the case leaves open and nothing fits is absent."""
    chosen: dict[str, Closure] = {}
    for kind, default in _defaults(case, phase, sphericity).items():
        value = getattr(case.models, kind)
        if isinstance(value, float):
            chosen[kind] = closures.constant(kind, value)
        elif name := value or default:
            chosen[kind] = closures.find(kind, name).given(case.models.parameters)
    for name in case.models.parameters:
        owners = [c for kind in KINDS for c in closures.of_kind(kind) if name in _exclusive(c)]
        if owners and not any(name in closure.values for closure in chosen.values()):
            raise InputError(
                f"models.{name}: no chosen closure uses it; set models.{owners[0].kind} = "
                f'"{owners[0].name}" or remove it'
            )
    return chosen


def lacking(closure: Closure, case: Case) -> str | None:
    """The key that a closure needs and the case does not give, if there is one."""

    def given(key: str) -> bool:
        section, _, name = key.partition(".")
        if section == "particles" and case.particles:
            return particle_value(case.particles, name) is not None
        return lookup(case, key) is not None

    return next((key for key in closure.needs if not given(key)), None)


def no_closure(kind: str, phase: str) -> InputError:
    """The refusal of a heater in a zone that no closure was made for."""
    place = _WHERE[kind].format(phase=phase)
    return InputError(
        f"models.{kind}: no closure covers a heater immersed in {place}; "
        f'give a measured value, like {kind} = "300 W/(m2 K)"'
    )


def applicable(kind: str, case: Case, phase: str) -> list[Closure]:
    """The closures of a kind that were made for a case and have the inputs that they need."""
    return [
        closure.given(case.models.parameters)
        for closure in closures.of_kind(kind)
        if phase in closure.phases
        and surface_of(case) in closure.surfaces
        and not (closure.stationary_only and case.bed.circulation)
        and not lacking(closure, case)
    ]


def choosing(closure: Closure) -> dict[str, object]:
    """The case values that switch to a closure, less the parameters that only its rivals take."""
    rivals = {name for rival in closures.of_kind(closure.kind) for name in _exclusive(rival)}
    unused = sorted(rivals.difference(_exclusive(closure)))
    return {f"models.{closure.kind}": closure.name} | {f"models.{name}": None for name in unused}
