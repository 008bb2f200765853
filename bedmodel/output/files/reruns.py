"""Which closures differ when the case of a stored result is solved again."""

import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

from bedmodel.case.schema import Case
from bedmodel.closures import Closure
from bedmodel.closures.convection import DILUTE_VOIDAGE
from bedmodel.closures.registry import KINDS
from bedmodel.errors import BedModelError
from bedmodel.materials.particles import USUAL_EMISSIVITY
from bedmodel.notices import Notice
from bedmodel.output import codes
from bedmodel.output.files import hdf5
from bedmodel.output.files.writing import PathLike
from bedmodel.solver.run import guarded
from bedmodel.solver.setup.problem import Problem, resolve
from bedmodel.version import __version__

_FLUIDIZED_ZONE = 1
_EMPTY = "empty_wall_coefficient"


class _Stored(NamedTuple):
    """What made a result: the release, and the name of each closure that it used, by kind."""

    version: str
    names: dict[str, str]
    is_dilute: bool
    is_packed: bool


class _Change(NamedTuple):
    """A key of the case, with the value that gives the stored result and the value in use."""

    key: str
    stored: str
    present: str


def _release(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in re.findall(r"\d+", version)[:2])


def _is_dilute(file: Any) -> bool:
    """Whether a fluidized cell is so open that the empty tube's closure has a share in it."""
    if "voidage" not in file or "zone" not in file:
        return False
    last = -1 if file["voidage"].ndim == 2 else ()
    voidage, zone = file["voidage"][last], file["zone"][last]
    return bool(((zone == _FLUIDIZED_ZONE) & (voidage > DILUTE_VOIDAGE)).any())


def _read(path: PathLike) -> _Stored:
    with hdf5.reading(path) as file:
        sources = dict(hdf5.decoded(file, "closures"))
        names = {kind: str(sources[kind]).partition(":")[0] for kind in KINDS if kind in sources}
        packed = bool(hdf5.decoded(file, "summary")["packed_height"])
        return _Stored(hdf5.attribute(file, "bedmodel_version"), names, _is_dilute(file), packed)


def _problem(case: Case) -> Problem | None:
    """A case set up, or None if it cannot be, which solving it will say."""
    try:
        with guarded():
            return resolve(case)
    except BedModelError:
        return None


def _changed_defaults(path: PathLike, stored: _Stored, present: Problem) -> list[_Change]:
    """The closures that differ, less those that do so because the user has changed the rig."""
    chosen = for_stored_rig = present.closures
    with suppress(BedModelError):
        for_stored_rig = (_problem(Case(**hdf5.stored_case(path))) or present).closures
    return [
        _Change(f"models.{kind}", name, chosen[kind].name)
        for kind, name in stored.names.items()
        if kind in chosen
        and kind in for_stored_rig
        and name != chosen[kind].name == for_stored_rig[kind].name
    ]


def _changed_since_0_1(stored: _Stored, case: Case, chosen: dict[str, Closure]) -> list[_Change]:
    """Two choices that release 0.1 did not have, so that its files do not name them."""
    wall, empty, changes = chosen.get("wall_coefficient"), chosen.get(_EMPTY), []
    if wall is None or wall.name != stored.names.get("wall_coefficient"):
        return []
    # Its wall model took the bed's own voidage, whatever the expansion law.
    other_law = stored.names.get("expansion", "aghajani") != "aghajani"
    if wall.name == "aghajani" and other_law and case.models.wall_voidage != "bed":
        changes.append(_Change("models.wall_voidage", "bed", "paper"))
    # Its convection in a dilute bed did not pass over to the empty tube's closure.
    passes_over = stored.is_dilute and {"convection", "wall_convection"} & set(wall.arguments)
    if passes_over and empty and empty.name != "aghajani" and _EMPTY not in stored.names:
        changes.append(_Change(f"models.{_EMPTY}", "aghajani", empty.name))
    return changes


def _sweep_warnings(path: PathLike) -> list[Notice]:
    with hdf5.reading(path, "sweep") as file:
        version = hdf5.attribute(file, "bedmodel_version")
    if _release(version) == _release(__version__):
        return []
    text = (
        f"{path} is a sweep of bedmodel {version}, which does not record its closures, and the "
        f"defaults of {__version__} may differ; to keep that release's, name them with "
        "--set models.KEY=NAME"
    )
    return [codes.CLOSURES_CHANGED(text)]


def rerun_warnings(path: PathLike, case: Case, set_keys: Collection[str] = ()) -> list[Notice]:
    """Warn if `case`, which is a file's own with `set_keys` changed, takes other closures."""
    if hdf5.content_of(path) == "sweep":
        return _sweep_warnings(path)
    stored, present = _read(path), _problem(case)
    if present is None:
        return []
    changes = _changed_defaults(path, stored, present)
    if _release(stored.version) < (0, 2):
        changes += _changed_since_0_1(stored, case, present.closures)
    # Releases before 0.3 left out the radiation within a packing in a gas.
    by_default = case.particles is not None and case.particles.emissivity is None
    radiates = by_default and stored.is_packed and present.system.fluid.phase == "gas"
    if _release(stored.version) < (0, 3) and radiates:
        changes.append(_Change("particles.emissivity", "0", f"{USUAL_EMISSIVITY:g}"))
    changes = [change for change in changes if change.key not in set_keys]
    if not changes:
        return []
    listed = ", ".join(
        f"{c.key.removeprefix('models.')} is '{c.present}' and was '{c.stored}'" for c in changes
    )
    options = " ".join(f"--set {change.key}={change.stored}" for change in changes)
    text = (
        f"the closures differ from those that bedmodel {stored.version} used for {path}: {listed}; "
        f"to get the stored ones, add {options}"
    )
    return [codes.CLOSURES_CHANGED(text)]
