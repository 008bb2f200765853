"""The state at which a case's volume rate is counted."""

from bedmodel.case.sections import Sections
from bedmodel.notices import Notice


def volume_density(case: Sections, inlet_density: float) -> float:
    """The density that turns `flow.volume_rate` into a mass rate."""
    return inlet_density


def volume_notices(case: Sections) -> list[Notice]:
    """What a run says about that state."""
    return []
