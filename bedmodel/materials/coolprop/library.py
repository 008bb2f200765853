"""The way to CoolProp, which is optional and takes seconds to import."""

from typing import Any, TypeAlias

from bedmodel.errors import InputError

#: One of CoolProp's `AbstractState` objects.
State: TypeAlias = Any
#: What CoolProp raises for a name, a state or a property that it cannot give.
FAILURES = (ValueError, RuntimeError, IndexError)


def library() -> Any:
    """The module `CoolProp.CoolProp`."""
    try:
        from CoolProp import CoolProp
    except ImportError:
        raise InputError("CoolProp is not installed; run: pip install CoolProp") from None
    return CoolProp


def release() -> tuple[int, int]:
    """CoolProp's major and minor version."""
    major, minor = library().get_global_param_string("version").split(".")[:2]
    return int(major), int(minor)


def listed(key: str) -> list[str]:
    """One of CoolProp's lists of names."""
    return str(library().get_global_param_string(key)).split(",")


def reason(error: Exception) -> str:
    """CoolProp's own words for a failure, in short."""
    return " ".join(str(error).split())[:200]
