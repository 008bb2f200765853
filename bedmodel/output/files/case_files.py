"""A design as a commented case file."""

import hashlib
import json
import math
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from bedmodel.case import keys
from bedmodel.case.reading import read_case
from bedmodel.case.sections import Section
from bedmodel.case.standard_volumes import StandardRate
from bedmodel.case.text import toml_string
from bedmodel.case.values import POSITIONS, KeyedValues, Table, Varying, plain
from bedmodel.display import printable, show, shown_in, unit_for
from bedmodel.errors import BedModelError, InputError, SolveError
from bedmodel.output.files.writing import PathLike, check_target, write_bytes
from bedmodel.solver.run import solve_summary
from bedmodel.studies.design.study import Design
from bedmodel.version import __version__

_SEAL = "# `bedmodel design -o` replaces this file only while it is unedited: "
_LARGEST_FILE = 10_000_000
#: These sections mean nothing while they are empty. An empty shell is one of customary sizes.
_OPTIONAL = ("bed", "wall", "models", "solver")
#: What the run of a written case must share with its design, and how closely.
_PROVED = ("mass_rate", "heat_duty", "outlet_temperature", "pressure_drop", "area", "solids_mass")
_SAME = 1e-6


def _with_unit(value: float, unit: str) -> str:
    if not unit or unit == "1":
        return repr(float(value))
    name, scale, zero = ("m3/h", 1 / 3600, 0.0) if unit == "m3/s" else unit_for(value, unit)
    if isinstance(value, StandardRate):
        name, scale = value.reference.usual_unit, value.reference.usual_size
    number = round((value - zero) / scale, 10) if zero else value / scale
    return f'"{number:.13g} {name.replace("²", "2").replace("³", "3")}"'


def _written(key: str, value: object) -> str:
    """A value in TOML, with the unit that an engineer would give it."""
    if isinstance(value, Table):
        reader = keys.reader_of(key)
        assert isinstance(reader, Varying)
        along = POSITIONS[reader.against].unit
        rows = (
            f"[{_with_unit(x, along)}, {_with_unit(y, reader.value.unit)}]" for x, y in value.rows
        )
        return f"[{', '.join(rows)}]"
    if isinstance(value, float) and math.isfinite(value):
        return _with_unit(value, keys.unit_of(key))
    if isinstance(value, str):
        return toml_string(printable(value))
    return _inline(plain(value))


def _inline(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{json.dumps(k)} = {_inline(v)}" for k, v in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str):
        return toml_string(value)
    return "inf" if value == math.inf else json.dumps(value)


def case_lines(section: Section, comments: Mapping[str, str], path: str = "") -> Iterator[str]:
    """The keys that are not at their defaults, some with comments, and then the subsections."""
    values = section.__dict__ | (section.model_extra or {})
    defaults = {name: info.default for name, info in type(section).model_fields.items()}
    own, inner = list[str](), list[str]()
    for name, value in values.items():
        key = f"{path}.{name}".lstrip(".")
        if isinstance(value, Section):
            inner += case_lines(value, comments, key)
        elif isinstance(value, KeyedValues):
            inner += [
                "",
                f"[{key}]",
                *(f"{_inline(k)} = {_inline(v)}" for k, v in plain(value).items()),
            ]
        elif value is not None and (value != defaults.get(name) or key in comments):
            line = f"{name} = {_written(key, value)}"
            own.append(f"{line:<32}  # {comments[key]}" if key in comments else line)
    if path and (own or not (inner or path in _OPTIONAL)):
        yield ""
        yield f"{f'[{path}]':<32}  # {comments[path]}" if path in comments else f"[{path}]"
    yield from own
    yield from inner


@shown_in("si")
def plain_case_text(case: Section) -> str:
    """Any case as TOML."""
    return "\n".join([*case_lines(case, {}), ""]).lstrip()


def _comments(design: Design) -> dict[str, str]:
    low, high = (f"{100 * share:.4g} %" for share in design.flow_range)
    surface = show(design.surface_height, "m")
    comments = {
        "tube.count": f"chosen: {show(design.velocity, 'm/s')} in each",
        "tube.heated_length": "chosen: meets the target",
        "flow.mass_rate": "over all tubes",
        "flow.volume_rate": "over all tubes",
        "bed.total_mass": f"chosen: in all tubes; trim it until the bed stands at {surface}",
        "bed.circulation.voidage": f"at the feed's temperature; circulates at {low} of the flow",
    }
    if design.case.bed.total_mass:
        comments["tube.height"] = f"chosen: holds the bed at {high} of the flow"
    if design.shell_diameter:
        comments["wall.jacket.shell"] = "as built: it stays so if tubes are plugged"
    comments["datasheet"] = "the job, for `bedmodel report`; add tag and revision"
    return comments


def _commented(text: str) -> list[str]:
    return textwrap.wrap(printable(text), 100, initial_indent="# ", subsequent_indent="# ")


def _seal(body: str) -> str:
    return f"{_SEAL}{hashlib.sha256(body.encode()).hexdigest()[:12]}\n"


@shown_in("si")
def case_text(design: Design) -> str:
    """The design's case, with its answer and its warnings as comments."""
    lines = [f"# Designed by bedmodel {__version__}.", *_commented(design.answer)]
    for warning in design.warnings:
        lines += _commented(f"Warning: {warning}.")
    body = "\n".join([*lines, "", *case_lines(design.case, _comments(design)), "", ""])
    return body + _seal(body)


def check_case_path(path: PathLike) -> Path:
    """Refuse to write over anything but an earlier design that nobody has edited."""
    if Path(path).suffix.lower() != ".toml":
        raise InputError(f"cannot write the design's case to {path}; end the name in .toml")

    def is_unedited(old: Path) -> bool:
        if old.stat().st_size > _LARGEST_FILE:
            return False
        text = old.read_text("utf-8", errors="replace")
        body = text.rpartition(_SEAL)[0]
        return text == body + _seal(body)

    return check_target(path, "an unedited design", is_unedited)


def _prove(design: Design, content: bytes, path: Path) -> None:
    """Run what is about to be written, and raise SolveError unless that is the design."""
    head = f"{path} is not written, since its case"
    cure = "this is a fault of bedmodel, so please report it, and try the case in SI units"
    try:
        run = solve_summary(read_case(content, path))
    except BedModelError as error:
        raise SolveError(f"{head} would not run ({error}); {cure}") from None
    for name in _PROVED:
        found, designed = getattr(run, name), getattr(design, name)
        if not math.isclose(found, designed, rel_tol=_SAME):
            raise SolveError(f"{head} gives a {name} of {found:.7g}, not {designed:.7g}; {cure}")


def save_design(design: Design, path: PathLike) -> None:
    """Write a design as a commented case file, once a run of that file has reproduced it.

    Parameters
    ----------
    design : Design
        What `design` returned.
    path : str or path
        A name that ends in .toml. Only an earlier design that nobody has edited is replaced.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If this is no design, or the path cannot be written or holds something else.
    SolveError
        If a run of the file would not give the design. Nothing is written then.

    Examples
    --------
    >>> cooler = bedmodel.design(bedmodel.load_example("shell-and-tube-cooler"), "45 °C")
    >>> bedmodel.save_design(cooler, "cooler.toml")
    >>> round(bedmodel.solve(bedmodel.load_case("cooler.toml")).outlet_temperature - 273.15, 1)
    45.0
    """
    if not isinstance(design, Design):
        raise InputError("this takes a design; make one with design(case, ...)")
    target, content = check_case_path(path), case_text(design).encode()
    _prove(design, content, target)
    write_bytes(target, content)
