"""What a run gives back. Everything is in SI and kelvin."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from enum import IntEnum, auto
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.case.schema import Case
from bedmodel.display import printable
from bedmodel.errors import InputError
from bedmodel.notebook import InNotebook, new_dataset
from bedmodel.notices import Notice, codes_of
from bedmodel.version import __version__

if TYPE_CHECKING:
    import xarray


class Topic(IntEnum):
    """The groups of a summary's rows, in the order in which they are printed."""

    TEMPERATURES = auto()
    HEAT = auto()
    COEFFICIENTS = auto()
    WALL = auto()
    FLOW = auto()
    BED = auto()
    PRESSURE = auto()
    RESPONSE = auto()
    CHECK = auto()


def _scalar(
    topic: Topic,
    unit: str,
    label: str,
    shown: Callable[["Summary"], object] | None = None,
    *,
    main: bool = False,
    **options: Any,
) -> Any:
    """Declare a number of the summary, for JSON, files, sweeps, the terminal and the docs.

    It gets a row wherever it is not None, unless `shown` decides that. A difference of
    temperatures has the unit "delta K", which files write as K.
    A `main` row is one that a user acts on, and is printed without --all.
    """
    metadata = {"units": unit, "long_name": label, "topic": topic, "shown": shown, "main": main}
    metadata["file_units"] = unit.removeprefix("delta ")
    return field(metadata=metadata, **options)


_optional = partial(_scalar, default=None)


def _has_bed(summary: "Summary") -> bool:
    return summary.bed_height > 0


def _is_transient(summary: "Summary") -> bool:
    return summary.heat_stored is not None


def _dataset(unit: str, label: str, axis: str = "z", **options: Any) -> Any:
    return field(metadata={"units": unit, "long_name": label, "axis": axis}, repr=False, **options)


#: The numbers that a user acts on, which get a band; and those that a transient adds.
BANDED = (
    "outlet_temperature",
    "heat_duty",
    "max_wall_temperature",
    "min_wall_temperature",
    "bed_height",
    "packed_height",
    "pressure_drop",
)
BANDED_IN_TIME = ("heat_stored", "max_pressure_drop", "time_to_63_percent", "time_to_95_percent")


@dataclass(frozen=True)
class Interval:
    """The 5 and 95 % points of a number, over all sources of error."""

    low: float
    high: float


@dataclass(frozen=True)
class Band:
    """That of the outlet, or at a given flux of the wall. `covers` says what it rests on."""

    quantity: str
    low: float
    high: float
    covers: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Summary(InNotebook):
    """The scalars of a run. Those of a transient describe its last moment.

    A value that does not apply to the case is None.
    """

    regime: str
    outlet_temperature: float = _scalar(Topic.TEMPERATURES, "K", "outlet temperature", main=True)
    heat_duty: float = _scalar(Topic.HEAT, "W", "heat duty", main=True)
    energy_imbalance: float = _scalar(Topic.CHECK, "1", "relative energy imbalance")
    mean_wall_coefficient: float | None = _scalar(
        Topic.COEFFICIENTS,
        "W/(m2 K)",
        "mean wall coefficient",
        lambda s: s.heat_duty and s.mean_wall_coefficient,
        main=True,
    )
    max_wall_temperature: float = _scalar(
        Topic.WALL, "K", "highest wall temperature", lambda s: s.heat_duty > 0, main=True
    )
    min_wall_temperature: float = _scalar(
        Topic.WALL, "K", "lowest wall temperature", lambda s: s.heat_duty < 0, main=True
    )
    mean_voidage: float = _scalar(Topic.BED, "1", "mean voidage of the bed", _has_bed, main=True)
    bed_height: float = _scalar(Topic.BED, "m", "bed height", _has_bed, main=True)
    packed_height: float = _scalar(
        Topic.BED, "m", "packed height", lambda s: s.packed_height, main=True
    )
    pressure_drop: float = _scalar(Topic.PRESSURE, "Pa", "frictional pressure drop", main=True)
    static_head: float = _scalar(Topic.PRESSURE, "Pa", "static head of the fluid")
    inlet_temperature: float = _scalar(Topic.TEMPERATURES, "K", "inlet temperature")
    velocity: float = _scalar(Topic.FLOW, "m/s", "superficial velocity at the inlet")
    mass_rate: float = _scalar(Topic.FLOW, "kg/s", "mass flow rate")
    area: float = _scalar(Topic.WALL, "m2", "heat transfer area", lambda s: s.heat_duty)
    minimum_fluidization_velocity: float | None = _scalar(
        Topic.FLOW, "m/s", "minimum fluidization velocity"
    )
    terminal_velocity: float | None = _scalar(Topic.FLOW, "m/s", "terminal velocity")
    solids_mass: float = _scalar(Topic.BED, "kg", "solids held", _has_bed)
    solids_lost: float = _scalar(Topic.BED, "kg", "solids lost", lambda s: s.solids_lost, main=True)
    jacket_outlet_temperature: float | None = _scalar(
        Topic.TEMPERATURES, "K", "jacket outlet temperature", main=True
    )
    time_to_63_percent: float | None = _optional(
        Topic.RESPONSE, "s", "time to 63 % of the response", _is_transient, main=True
    )
    time_to_95_percent: float | None = _optional(
        Topic.RESPONSE, "s", "time to 95 % of the response", _is_transient, main=True
    )
    heat_stored: float | None = _optional(Topic.HEAT, "J", "heat stored", main=True)
    overall_coefficient: float | None = _optional(
        Topic.COEFFICIENTS, "W/(m2 K)", "overall coefficient (outer area)", main=True
    )
    outer_area: float | None = _optional(Topic.WALL, "m2", "heat transfer area (outer)")
    jacket_coefficient: float | None = _optional(
        Topic.COEFFICIENTS, "W/(m2 K)", "outer film coefficient (outer area)"
    )
    jacket_pressure_drop: float | None = _optional(
        Topic.PRESSURE, "Pa", "pressure drop of the shell", main=True
    )
    steam_temperature: float | None = _optional(Topic.TEMPERATURES, "K", "steam temperature")
    steam_rate: float | None = _optional(Topic.HEAT, "kg/s", "steam consumption", main=True)
    solids_rate: float | None = _optional(Topic.BED, "kg/s", "circulating solids", main=True)
    mixed_inlet_temperature: float | None = _optional(
        Topic.TEMPERATURES, "K", "inlet mixed with the return"
    )
    plain_tube_coefficient: float | None = _optional(
        Topic.COEFFICIENTS, "W/(m2 K)", "cautious bound: a plain tube's"
    )
    restraint_force: float | None = _optional(
        Topic.PRESSURE, "N", "force on the restraint", lambda s: s.restraint_force, main=True
    )
    heat_loss: float | None = _optional(Topic.HEAT, "W", "heat loss to the room", main=True)
    max_pressure_drop: float | None = _optional(
        Topic.PRESSURE, "Pa", "highest pressure drop of the run", main=True
    )
    log_mean_temperature_difference: float | None = _optional(
        Topic.TEMPERATURES, "delta K", "log-mean temperature difference"
    )
    clean_overall_coefficient: float | None = _optional(
        Topic.COEFFICIENTS, "W/(m2 K)", "clean overall coefficient (outer area)"
    )
    jacket_velocity: float | None = _optional(Topic.FLOW, "m/s", "velocity across the bundle")
    jacket_mass_rate: float | None = _optional(Topic.FLOW, "kg/s", "jacket mass flow rate")
    refrigerant_rate: float | None = _optional(
        Topic.HEAT, "kg/s", "refrigerant evaporated", main=True
    )
    resistance_shares: dict[str, float] | None = None
    second_opinions: dict[str, float] = field(default_factory=dict)
    bands: dict[str, Interval] = field(default_factory=dict)
    band: Band | None = None
    closures: dict[str, str]
    warnings: tuple[Notice, ...]

    @property
    def warning_codes(self) -> tuple[str, ...]:
        """The code of each warning."""
        return codes_of(self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """The summary as plain data: what `bedmodel run --json` prints.

        Returns
        -------
        dict
            Each key of the summary, in SI and kelvin.

        Examples
        --------
        >>> bedmodel.solve(bedmodel.load_example("packed")).to_dict()["regime"]
        'packed'
        """
        return dict(as_plain(self))


@dataclass(frozen=True, kw_only=True, eq=False)
class Grid:
    """The cells."""

    z: Array = _dataset("m", "height of the cell centre", "scale")
    z_faces: Array = _dataset("m", "height of the cell face", "scale")


@dataclass(frozen=True, kw_only=True, eq=False)
class Fields:
    """The values in each cell. A transient's have time as their first axis."""

    fluid_temperature: Array = _dataset("K", "fluid temperature")
    particle_temperature: Array = _dataset("K", "particle temperature (NaN where there are none)")
    wall_temperature: Array = _dataset("K", "wall temperature (the fluid's where no heat crosses)")
    wall_heat_flux: Array = _dataset("W/m2", "heat flux from the wall into the bed")
    wall_coefficient: Array = _dataset("W/(m2 K)", "wall coefficient (0 where unheated)")
    wall_coefficient_convection: Array = _dataset("W/(m2 K)", "part by convection")
    wall_coefficient_renewal: Array = _dataset("W/(m2 K)", "part by renewal of the fluid")
    wall_coefficient_particle: Array = _dataset("W/(m2 K)", "part by contact with particles")
    voidage: Array = _dataset("1", "voidage")
    zone: Array = _dataset("1", "zone: 0 empty, 1 fluidized, 2 packed")
    pressure: Array = _dataset("Pa", "absolute pressure, static head included")
    axial_conductivity: Array = _dataset("W/(m K)", "axial conductivity of fluid and solids")
    jacket_temperature: Array | None = _dataset(
        "K", "jacket stream temperature (NaN where unheated)", default=None
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class History:
    """The values of a transient at each output time."""

    time: Array | None = _dataset("s", "time", "scale", default=None)
    inlet_history: Array | None = _dataset("K", "inlet temperature", "time", default=None)
    outlet_history: Array | None = _dataset("K", "outlet temperature", "time", default=None)
    duty_history: Array | None = _dataset("W", "heat duty", "time", default=None)
    mass_rate_history: Array | None = _dataset(
        "kg/s", "mass flow rate, if it follows a table", "time", default=None
    )
    net_heat_history: Array | None = _dataset(
        "J", "heat supplied and carried in, less heat out and lost, so far", "time", default=None
    )


class Outcome(NamedTuple):
    """All of a run but its fields, which may be too many to hold."""

    summary: Summary
    grid: Grid
    history: History = History()


@dataclass(frozen=True, kw_only=True, eq=False)
class Result(History, Fields, Grid, Summary):
    """A run's summary, case, grid, fields and history. `solve` and `load_result` give one.

    It is frozen, and in SI and kelvin. Its attributes are `case`, and the keys and the datasets of
    docs/results.md.

    Examples
    --------
    >>> result = bedmodel.solve(bedmodel.load_example("aghajani-water"))
    >>> round(result.outlet_temperature - 273.15, 2), result.fluid_temperature.shape
    (43.22, (200,))
    """

    case: Case = field(repr=False)

    @classmethod
    def of(cls, case: Case, outcome: Outcome, fields: Fields) -> "Result":
        """Join the parts of a run."""
        summary, grid, history = outcome
        return cls(case=case, **vars(summary), **vars(grid), **vars(fields), **vars(history))

    def to_xarray(self) -> "xarray.Dataset":
        """The datasets as xarray would open them from the result file.

        Returns
        -------
        xarray.Dataset
            The datasets in SI and kelvin, on labelled axes.

        Raises
        ------
        InputError
            If xarray is not installed.

        Examples
        --------
        >>> data = bedmodel.solve(bedmodel.load_example("packed")).to_xarray()
        >>> data.fluid_temperature.units
        'K'
        """
        variables = {
            name: (
                axes_of(name, self.time is not None),
                values.copy(),
                {key: DATASETS[name][key] for key in ("units", "long_name")},
            )
            for name, values in arrays_of(self).items()
        }
        attributes = {
            "bedmodel_version": __version__,
            "content": "result",
            "title": printable(self.case.title),
            "case": json.dumps(self.case.to_dict()),
            "summary": json.dumps(self.to_dict()),
        }
        return new_dataset(variables, attributes)

    def __post_init__(self) -> None:
        for name in DATASETS:
            if (values := getattr(self, name)) is not None:
                values.flags.writeable = False


#: The unit and label of each number of the summary, and of each dataset.
SCALARS = {item.name: item.metadata for item in fields(Summary) if item.metadata}
DATASETS = {item.name: item.metadata for item in fields(Result) if "axis" in item.metadata}


def axes_of(name: str, transient: bool) -> tuple[str, ...]:
    """The axes of a dataset. A scale is its own axis."""
    axis = DATASETS[name]["axis"]
    if axis == "scale":
        return (name,)
    return ("time", axis) if transient and axis == "z" else (axis,)


def arrays_of(part: Grid | Fields | History) -> dict[str, Array]:
    """The datasets that a result, or a part of one, has."""
    return {name: values for name in DATASETS if (values := getattr(part, name, None)) is not None}


def wall_coefficient_of(summary: Summary) -> float:
    """The mean wall coefficient, for a study that is about it."""
    if summary.mean_wall_coefficient is None:
        raise InputError(
            "wall: it is insulated and has no coefficient; give it a heat_flux or a temperature, "
            "and the run will say what its closure needs"
        )
    return summary.mean_wall_coefficient


def summary_values(summary: Summary) -> dict[str, Any]:
    """The attributes of the summary alone."""
    return {item.name: getattr(summary, item.name) for item in fields(Summary)}


def as_plain(value: object) -> Any:
    """A value as data that JSON can hold, in which a number that is not finite becomes None.

    A field that a dataclass keeps out of its repr, such as a case or a dataset, is left out.
    """
    if is_dataclass(value):
        data = {}
        for name in (item.name for item in fields(value) if item.repr):
            data[name] = as_plain(getattr(value, name))
            if name == "warnings" and hasattr(value, "warning_codes"):
                data["warning_codes"] = as_plain(value.warning_codes)
        return data
    if isinstance(value, Notice):
        return str(value)
    if isinstance(value, np.ndarray | np.generic):
        return as_plain(value.tolist())
    if isinstance(value, dict):
        return {key: as_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if np.isfinite(value) else None
    return value
