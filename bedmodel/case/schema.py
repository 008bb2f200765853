"""The case: every input of one run, checked."""

import math
from collections.abc import Mapping
from typing import Any, Self

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from bedmodel.case import keys
from bedmodel.case.checks import cross_faults
from bedmodel.case.faults import Fault
from bedmodel.case.sections import Section, Sections, key_name
from bedmodel.case.values import Table, quantity_of
from bedmodel.errors import InputError

MOST_FAULTS = 200


class CaseError(InputError):
    """A case that is wrong, with each of its faults."""

    def __init__(self, faults: list[Fault]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(f"{key}: {text}" if key else text for key, text in self.faults)


class Case(Sections):
    """Every input of one run, checked and frozen.

    Its attributes are the sections and keys of a case file, in SI and kelvin, as in
    `case.flow.velocity`.

    Parameters
    ----------
    **sections : mapping
        Each section of a case file by its name, with its keys: `tube`, `fluid` and `flow`, and as
        needed `particles`, `bed`, `wall`, `models`, `solver` and `transient`. `title` is a text.
        A bare number is in SI, and a text carries its unit. A temperature always needs its unit.

    Raises
    ------
    InputError
        With every fault of the case: its key and the cure.

    Examples
    --------
    >>> case = bedmodel.Case(
    ...     tube={"diameter": "24 mm", "heated_length": 0.16},
    ...     fluid={"name": "water"},
    ...     flow={"velocity": 0.1, "inlet_temperature": "40 °C"},
    ...     wall={"temperature": "70 °C"},
    ... )
    >>> case.tube.diameter, case.flow.inlet_temperature
    (0.024, 313.15)
    """

    def __init__(self, /, **sections: Any) -> None:
        try:
            super().__init__(**sections)
        except ValidationError as error:
            faults = [_fault(details) for details in error.errors()[:MOST_FAULTS]]
            if (untold := error.error_count() - MOST_FAULTS) > 0:
                faults.append(Fault("", f"there are {untold} more faults; is this a case?"))
            else:
                faults += _remaining_faults(sections, faults)
        else:
            faults = cross_faults(self)
        if faults:
            raise CaseError(faults)

    def with_values(self, values: Mapping[str, object]) -> Self:
        """Make a copy with some keys changed.

        Setting one form of a rate, of the stock or of a size drops its other forms.

        Parameters
        ----------
        values : mapping
            Dotted keys and their values. A bare number is in SI, a text carries its unit, and None
            removes the key.

        Returns
        -------
        Case
            The changed copy.

        Raises
        ------
        InputError
            If a key is unknown, or the changed case is wrong.

        Examples
        --------
        >>> case = bedmodel.load_example("aghajani-water")
        >>> flow = case.with_values({"flow.mass_rate": "180 kg/h"}).flow
        >>> round(flow.mass_rate, 3), flow.velocity
        (0.05, None)
        """
        return type(self)(**keys.put(keys.as_data(self, exact=True), values))

    def to_dict(self) -> dict[str, Any]:
        """Give the case as plain data, which `Case(**data)` takes back exactly.

        Returns
        -------
        dict
            The sections and their keys, in SI. A temperature is a text in kelvin.

        Examples
        --------
        >>> case = bedmodel.load_example("aghajani-water")
        >>> case.to_dict()["flow"]["inlet_temperature"]
        '313.15 K'
        >>> bedmodel.Case(**case.to_dict()) == case
        True
        """
        return keys.as_data(self)

    def steady(self, time: float | None = None) -> Self:
        """Make the steady case of a transient's values just before a time.

        Parameters
        ----------
        time : float, optional
            The time in s. By default, the transient's end.

        Returns
        -------
        Case
            The case without `[transient]`. A steady case returns itself.

        Raises
        ------
        InputError
            If the flow rests at that time.

        Examples
        --------
        >>> ramp = [["0 s", "300 K"], ["60 s", "320 K"]]
        >>> values = {"transient.duration": "60 s", "flow.inlet_temperature": ramp}
        >>> bedmodel.load_example("aghajani-water", values).steady(30).flow.inlet_temperature
        310.0
        """
        if self.transient is None:
            return self
        time = self.transient.duration if time is None else time
        values: dict[str, object] = {
            key: keys.from_si(key, table.at(time, before=True))
            for key, table in keys.tables_in_time(self).items()
        }
        if isinstance(rate := self.flow.denoised_rate, Table):
            values |= self._steady_flow(rate.at(time, before=True), time)
        return self.with_values(values | {"transient": None})

    def _steady_flow(self, rate: float, time: float) -> dict[str, object]:
        """A reversed flow is one in the other direction, beside a jacket stream that stays."""
        if rate == 0:
            raise InputError(
                f"flow.mass_rate: it is 0 at {time:g} s, so there is no steady state; set a rate"
            )
        if rate > 0:
            return {}
        direction = "up" if self.flow.direction == "down" else "down"
        values: dict[str, object] = {"flow.mass_rate": -rate, "flow.direction": direction}
        if (jacket := self.wall.jacket) and jacket.direction:
            values["wall.jacket.direction"] = "co" if jacket.direction == "counter" else "counter"
        return values


def _fault(details: ErrorDetails) -> Fault:
    key = ".".join(str(part) for part in details["loc"])[: keys.LONGEST_KEY]
    member = keys.all_keys().get(key)
    match details["type"]:
        case "extra_forbidden":
            return Fault(key, f"unknown key; {keys.cure_for_unknown(key)}")
        case "missing" if isinstance(member, type):
            return Fault(key, f"missing; add a [{key}] section")
        case "missing":
            quantity = quantity_of(member)
            assert quantity is not None
            return Fault(key, f"missing; add it, like {details['loc'][-1]} = {quantity.example}")
        case "model_type":
            return Fault(key, f"it must be a section; write [{key}] with its keys below")
        case "string_type":
            return Fault(key, "it must be text; put it in quotes")
    return Fault(key, details["msg"].removeprefix("Value error, "))


def _salvage(section: type[Section], data: object) -> Any:
    """A section in which each key that cannot be read holds NaN."""
    if isinstance(data, Section):
        return data
    data = {"name": data} if isinstance(data, str) else data
    given = {key_name(k): v for k, v in data.items()} if isinstance(data, Mapping) else {}
    values: dict[str, Any] = {}
    for name, member in keys.members(section).items():
        declared = section.model_fields.get(name)
        if given.get(name) is None and not (declared and declared.is_required()):
            continue
        if isinstance(member, type):
            values[name] = _salvage(member, given.get(name))
        elif member is not None:
            try:
                values[name] = member(given.get(name))
            except ValueError:
                values[name] = math.nan
    return section.model_construct(**values)


def _remaining_faults(sections: Mapping[str, Any], known: list[Fault]) -> list[Fault]:
    """The faults between the keys that could be read, less those that echo a known one."""
    told = {fault.key for fault in known}
    return [
        fault
        for fault in cross_faults(_salvage(Sections, sections))
        if not any(fault.key == key or fault.key.startswith(f"{key}.") for key in told)
    ]
