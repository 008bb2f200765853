"""The warnings about a fluid's data."""

from bedmodel.notices import Code

BOILING_UNCHECKED = Code(
    "boiling-unchecked",
    "CoolProp does not know where this liquid boils.",
    "Give its `boiling_point` at the working pressure.",
)
ESTIMATED_PROPERTIES = Code(
    "estimated-properties",
    "CoolProp's viscosity and conductivity of a liquid blend are rough estimates.",
    "Give `viscosity` and `conductivity`, or name an INCOMP solution.",
)
NEAR_CRITICAL = Code(
    "near-critical",
    "The specific heat passes its peak near the critical point, where no wall closure was fitted.",
    "Trust the energy balance, and give a measured wall coefficient.",
)
