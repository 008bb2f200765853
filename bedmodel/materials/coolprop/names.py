"""Reading a CoolProp name. CoolProp ignores a concentration that it has no use for; we refuse."""

import math
import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from bedmodel.errors import InputError
from bedmodel.materials.coolprop.library import FAILURES, State, library, listed, reason

#: How far from 1 the sum of a blend's mole fractions may be.
SUM_TOLERANCE = 1e-6
#: The solution in water that a pure fluid with a concentration may stand for.
SOLUTION_OF = {
    "Ethanol": "MEA",
    "Methanol": "MMA",
    "Ammonia": "MAM",
    "PropyleneGlycol": "MPG",
    "Water": "MITSW",
}
_NUMBER = r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
_FRACTION = re.compile(rf"(.+?)\s*\[{_NUMBER}\]")
_PERCENTAGE = re.compile(rf"(.+?)\s*-{_NUMBER}%")


@dataclass(frozen=True)
class Substance:
    """A fluid in CoolProp's spelling. `fractions` are a blend's, by mole, or a solution's one."""

    name: str
    backend: str
    components: tuple[str, ...]
    fractions: tuple[float, ...] = ()

    @property
    def blend(self) -> bool:
        """Whether it has several components."""
        return len(self.components) > 1

    def state(self) -> State:
        """A new CoolProp state of it."""
        state = library().AbstractState(self.backend, "&".join(self.components))
        if self.blend:
            state.set_mole_fractions(self.fractions)
        elif self.fractions and _by_volume(self.components[0]):
            state.set_volu_fractions(self.fractions)
        elif self.fractions:
            state.set_mass_fractions(self.fractions)
        return state


@cache
def _by_volume(solution: str) -> bool:
    """Whether a solution's concentration is by volume, and not by mass.

    CoolProp 6.6 to 7.2 cannot be asked, but every version refuses a fraction on the other basis.
    """
    state = library().AbstractState("INCOMP", solution)
    try:
        state.set_mass_fractions([_concentrations(solution)[1]])
    except FAILURES:
        return True
    return False


@cache
def _real_fluids() -> dict[str, str]:
    """The name of each fluid with an equation of state, by every spelling in lower case."""
    names = listed("FluidsList")
    aliases = {
        alias.lower(): name
        for name in names
        # An alias may hold a comma itself, as in "1,2-dichloroethane".
        for alias in re.split(
            r"(?<!\b\d),\s*|,(?!\d)\s*", library().get_fluid_param_string(name, "aliases")
        )
        if alias
    }
    return aliases | {name.lower(): name for name in names}


def _by_lower_case(key: str) -> dict[str, str]:
    return {name.lower(): name for name in listed(key)}


def _nearest(stem: str, names: list[str]) -> str:
    spelled = {name.lower(): name for name in names}
    if near := get_close_matches(stem.lower(), spelled, n=1):
        return f"did you mean '{spelled[near[0]]}'?"
    return "see `bedmodel list fluids`, or CoolProp's own list of fluids"


def _split(part: str) -> tuple[str, float | None]:
    """A component's name, and its fraction if it has one."""
    part = part.strip()
    if match := _FRACTION.fullmatch(part):
        return match[1], float(match[2])
    if match := _PERCENTAGE.fullmatch(part):
        return match[1], float(match[2]) / 100
    if "[" in part or "%" in part:
        raise InputError(f"cannot read the concentration in '{part}'; write NAME-30% or NAME[0.3]")
    return part, None


def _concentrations(solution: str) -> tuple[float, float]:
    """The lowest and the highest that CoolProp has data for."""
    read = library().AbstractState("INCOMP", solution).trivial_keyed_output
    return read(library().ifraction_min), read(library().ifraction_max)


def _solution(name: str, share: float | None) -> Substance:
    low, high = _concentrations(name)
    if share is None and high == 1:  # a product that can be used neat
        share = 1.0
    if share is None or not low - 1e-12 <= share <= high + 1e-12:
        basis = "volume" if _by_volume(name) else "mass"
        raise InputError(
            f"INCOMP::{name} needs a concentration of {100 * low:g} to {100 * high:g} % by "
            f"{basis} in its name, as in coolprop:INCOMP::{name}-{50 * (low + high):.0f}%"
        )
    return Substance(
        f"INCOMP::{name}-{100 * share:g}%", "INCOMP", (name,), (min(max(share, low), high),)
    )


def _incompressible(parts: list[tuple[str, float | None]]) -> Substance:
    if len(parts) > 1:
        raise InputError("INCOMP fluids cannot be blended; name one, like INCOMP::MEG-30%")
    stem, share = parts[0]
    solutions = _by_lower_case("incompressible_list_solution")
    if name := solutions.get(stem.lower()):
        return _solution(name, share)
    pure = _by_lower_case("incompressible_list_pure")
    if not (name := pure.get(stem.lower())):
        cure = _nearest(stem, [*solutions.values(), *pure.values()])
        raise InputError(f"CoolProp has no fluid 'INCOMP::{stem}'; {cure}")
    _refuse_concentration(name, share)
    return Substance(f"INCOMP::{name}", "INCOMP", (name,))


def _refuse_concentration(name: str, share: float | None) -> None:
    if share is None or share == 1:
        return
    example = "MEG-30%"
    if solution := SOLUTION_OF.get(name):
        most = _concentrations(solution)[1]
        example = f"{solution}-{100 * (share if share <= most else most / 2):g}%"
    raise InputError(
        f"{name} has a fixed composition, so CoolProp would ignore the concentration; remove it, "
        f"or name a solution in water, like coolprop:INCOMP::{example} (see `bedmodel list fluids`)"
    )


def _spelled(stem: str, backend: str) -> str:
    """CoolProp's spelling of a component. A backend with names of its own is left to judge."""
    if name := _real_fluids().get(stem.lower()):
        return name
    if backend != "HEOS":
        return stem
    if name := _by_lower_case("predefined_mixtures").get(stem.lower()):
        return name[:-4] + ".mix" if name[:-4] + ".mix" in listed("predefined_mixtures") else name
    try:
        return str(library().get_fluid_param_string(stem, "name"))  # such as a CAS number
    except FAILURES:
        pass
    liquids = listed("incompressible_list_solution") + listed("incompressible_list_pure")
    others = [f"INCOMP::{name}" for name in liquids if name.lower() == stem.lower()]
    others += [name for name in listed("predefined_mixtures") if name == f"{stem.upper()}.mix"]
    cure = f"write coolprop:{others[0]}" if others else _nearest(stem, listed("FluidsList"))
    raise InputError(f"CoolProp has no fluid '{stem}'; {cure}")


def _blend(prefix: str, backend: str, parts: list[tuple[str, float | None]]) -> Substance:
    shares: dict[str, float] = {}
    for name, share in parts:
        if share is None:
            raise InputError(
                f"{name} has no mole fraction; write a blend like Nitrogen[0.79]&Oxygen[0.21]"
            )
        if name in shares:
            raise InputError(f"{name} is in the blend twice; give it one mole fraction")
        shares[name] = share
    if abs((total := math.fsum(shares.values())) - 1) > SUM_TOLERANCE:
        raise InputError(f"the mole fractions add up to {total:.7g}; make them add up to 1")
    present = {name: share for name, share in shares.items() if share > 0}
    if len(present) == 1:
        return Substance(prefix + next(iter(present)), backend, tuple(present))
    text = "&".join(f"{name}[{share:.10g}]" for name, share in present.items())
    return Substance(prefix + text, backend, tuple(present), tuple(present.values()))


def read_name(text: str) -> Substance:
    """The substance that a name stands for, in any letter case and by any alias."""
    given, _, rest = text.rpartition("::")
    # "BICUBIC&HEOS" asks for CoolProp's own tables of HEOS, and we make ours from HEOS itself.
    backend = given.strip().upper().rpartition("&")[2] or "HEOS"
    parts = [_split(part) for part in rest.split("&")]
    if backend == "INCOMP":
        return _incompressible(parts)
    prefix = f"{backend}::" if given else ""
    parts = [(_spelled(stem, backend), share) for stem, share in parts]
    name, share = parts[0]
    if len(parts) > 1:
        substance = _blend(prefix, backend, parts)
    else:
        _refuse_concentration(name, share)
        substance = Substance(prefix + name, backend, (name,))
    try:
        state = substance.state()
        if len(parts) == 1 and name.lower().endswith(".mix"):
            components, fractions = state.fluid_names(), state.get_mole_fractions()
            return Substance(substance.name, backend, tuple(components), tuple(fractions))
    except FAILURES as error:
        raise InputError(
            f"CoolProp cannot give '{substance.name}' ({reason(error)}); check the name, or give "
            "the properties yourself"
        ) from None
    return substance
