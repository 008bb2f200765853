"""Dotted keys such as `flow.velocity`: which there are, and setting them in raw data."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, get_args

from bedmodel.case.sections import Models, Section, Sections, key_name
from bedmodel.case.sigmas import flattened
from bedmodel.case.values import Kelvin, Reader, Table, parameter_reader, plain
from bedmodel.closures.registry import PARAMETERS
from bedmodel.errors import InputError, suggest

LONGEST_KEY = 200
THICKNESSES = ("tube.wall.thickness", "wall.jacket.wall_thickness")
#: Keys that give one quantity in different forms. Setting one of them drops the others.
FORMS = (
    ("flow.velocity", "flow.mass_rate", "flow.volume_rate"),
    ("bed.static_height", "bed.mass", "bed.total_mass"),
    ("bed.circulation.voidage", "bed.circulation.solids_rate"),
    ("wall.jacket.temperature", "wall.jacket.steam_pressure"),
    ("particles.diameter", "particles.sieve"),
    ("datasheet.outlet_temperature", "datasheet.heat_duty"),
    ("wall.jacket.mass_rate", "wall.jacket.volume_rate"),
    ("tube.diameter", "tube.outer_diameter"),
    *(("tube.gauge", key) for key in THICKNESSES),
)
#: Keys that may follow a table against time.
SCHEDULED = (
    "flow.inlet_temperature",
    "flow.mass_rate",
    "wall.heat_flux",
    "wall.temperature",
    "wall.jacket.temperature",
    "wall.jacket.inlet_temperature",
)


#: What a key holds: a subsection, or a value with its reader. Plain text has neither.
Member = type[Section] | Reader | None


def members(section: type[Section]) -> dict[str, Member]:
    """Each key of a section."""
    found: dict[str, Member] = {}
    for name, info in section.model_fields.items():
        types = get_args(info.annotation) or (info.annotation,)
        inner = [t for t in types if isinstance(t, type) and issubclass(t, Section)]
        found[name] = next(iter([*inner, *info.metadata]), None)
    if section is Models:
        found |= {name: parameter_reader(parameter) for name, parameter in PARAMETERS.items()}
    return found


@cache
def _keys_below(section: type[Section], parameters: tuple[str, ...]) -> dict[str, Member]:
    """`parameters` renews the cache when a closure that is added late brings its own."""
    found = members(section)
    for name, member in members(section).items():
        if isinstance(member, type):
            inner = _keys_below(member, parameters)
            found |= {f"{name}.{key}": value for key, value in inner.items()}
    return found


def all_keys() -> dict[str, Member]:
    """Every dotted key, sections included."""
    return _keys_below(Sections, tuple(PARAMETERS))


def cure_for_unknown(key: str) -> str:
    """Point to the section that has a key of this name, or else to the nearest key."""
    parent, _, name = key.rpartition(".")
    siblings = [k.rpartition(".")[2] for k in all_keys() if k.rpartition(".")[0] == parent]
    joined = f".{parent.rpartition('.')[2]}_{name}"  # wall.conductivity is a wall_conductivity
    if parent and (home := next((key for key in all_keys() if key.endswith(joined)), None)):
        return f"did you mean '{home}'?"
    homes = [known for known in all_keys() if known.endswith(f".{name}")]
    nearest = suggest(name, siblings) if siblings else suggest(key, all_keys())
    if homes and not (parent and nearest.startswith("did you")):
        return "did you mean " + " or ".join(f"'{home}'" for home in homes[:3]) + "?"
    return nearest


def full_key(key: str) -> str:
    """The schema's spelling of a dotted key."""
    if key in all_keys():
        return key
    if len(key) > LONGEST_KEY:
        raise InputError(f"{key[:40]}...: no key is that long; name one such as flow.velocity")
    section, _, own = key.partition(".")
    if own and key_name(section) == "uncertainty":
        return "uncertainty." + full_key(own.strip("\"'"))
    spelled = ".".join(key_name(part) for part in key.split("."))
    if spelled not in all_keys():
        raise InputError(f"{key}: unknown key; {cure_for_unknown(spelled)}")
    return spelled


def reader_of(key: str) -> Reader:
    """The reader of a key that holds a value."""
    reader = all_keys().get(full_key(key))
    if not isinstance(reader, Reader):
        raise InputError(f"{key} holds no number or choice; name a key such as flow.velocity")
    return reader


def unit_of(key: str) -> str:
    """The SI unit of a key that holds a value; empty for a ratio or a name."""
    return reader_of(key).unit or ""


def from_si(key: str, number: float) -> float:
    """A number in SI as a value for a key: a temperature is marked as being in kelvin."""
    return Kelvin(number) if reader_of(key).unit == "K" else float(number)


def values_from_si(values: Mapping[str, object]) -> dict[str, object]:
    """Values for dotted keys, with each number taken as SI and each name left as it is."""
    return {key: from_si(key, v) if isinstance(v, float) else v for key, v in values.items()}


def lookup(section: Section, key: str) -> Any:
    """The value at a dotted key, or None where it or its section is not given."""
    value: Any = section
    for part in key.split("."):
        value = getattr(value, part, None)
    return value


def given_values(section: Section, above: str = "") -> Iterator[tuple[str, Any]]:
    """Each declared key of a section and its subsections that has a value."""
    for name, value in section.__dict__.items():
        if value is None:
            continue
        if isinstance(value, Section):
            yield from given_values(value, f"{above}{name}.")
        else:
            yield above + name, value


def as_data(section: Section, exact: bool = False) -> dict[str, Any]:
    """A section as nested dictionaries: of plain values, or of the held ones if `exact`."""
    data: dict[str, Any] = {}
    for name, value in (section.__dict__ | (section.model_extra or {})).items():
        if isinstance(value, Section):
            data[name] = as_data(value, exact)
            if name == "wall" and not data[name]:  # insulated, which is to have no [wall]
                del data[name]
        elif value is not None:
            data[name] = value if exact else plain(value)
    return data


def tables_in_time(case: Sections) -> dict[str, Table]:
    """The keys that follow a table against time."""
    return {key: table for key in SCHEDULED if isinstance(table := lookup(case, key), Table)}


def is_given(data: Mapping[str, Any], key: str) -> bool:
    """Whether raw case data have a dotted key, in any spelling."""
    return _raw(data, key) is not None


def _raw(data: Mapping[str, Any], key: str) -> Any:
    value: Any = data
    for part in key.split("."):
        spelled = {key_name(k): v for k, v in value.items()} if isinstance(value, Mapping) else {}
        value = spelled.get(part)
    return value


def _put(data: Mapping[str, Any], path: list[str], value: object) -> dict[str, Any]:
    copy = dict(data)
    spelled = path[0] if path[0] in copy else next((k for k in copy if key_name(k) == path[0]), "")
    inner = copy.pop(spelled, None)
    if len(path) > 1:
        if isinstance(inner, str) and path[0] == "fluid":
            inner = {"name": inner}
        if inner is None and value is None:
            return copy
        value = _put(inner if isinstance(inner, Mapping) else {}, path[1:], value)
    return copy if value is None else copy | {path[0]: value}


def _with_sigma(data: Mapping[str, Any], key: str, sigma: object) -> dict[str, object]:
    """The section [uncertainty] of some raw data, with the σ of one key set."""
    given = next((value for name, value in data.items() if key_name(name) == "uncertainty"), None)
    lines = flattened(given) if isinstance(given, Mapping) else ()
    return {".".join(map(key_name, name.split("."))): old for name, old in lines} | {key: sigma}


def put(data: Mapping[str, Any], values: Mapping[str, object]) -> dict[str, Any]:
    """A copy of raw case data with dotted keys set, in their order. None removes a key."""
    changes = {full_key(key): value for key, value in values.items()}
    for forms in FORMS:
        if any(changes.get(key) is not None for key in forms):
            changes = {key: None for key in forms if key not in changes} | changes
    changed = dict(data)
    for key, value in changes.items():
        section, _, own = key.partition(".")
        if own and section == "uncertainty":
            value = _with_sigma(changed, own, value)
            key = section
        changed = _put(changed, key.split("."), value)
    if is_given(changed, "tube.outer_diameter") and not {"tube", *THICKNESSES} & set(changes):
        return _with_thickness_kept(data, changed)
    return changed


def _with_thickness_kept(before: Mapping[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """The bore of a tube with an outer diameter outlasts the section that held its thickness."""
    if any(_raw(after, key) for key in ("tube.gauge", *THICKNESSES)):
        return after
    thickness = next(filter(None, (_raw(before, key) for key in THICKNESSES)), None)
    return _put(after, THICKNESSES[0].split("."), thickness)
