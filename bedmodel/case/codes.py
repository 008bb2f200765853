"""The warnings of reading a case."""

from bedmodel.notices import Code

REFERENCE_STATE = Code(
    "reference-state",
    "A gas flow is a normal or standard volume, whose reference state differs between makers.",
    "Compare the state with your meter's.",
)
UNUSUAL_VALUE = Code(
    "unusual-value",
    "A value of the case is far from what its key usually has, as after a slip of unit.",
    "Check the value, and write it with its unit.",
)
