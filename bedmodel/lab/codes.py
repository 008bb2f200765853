"""The warnings of reducing and fitting."""

from bedmodel.notices import Code

ROWS_LEFT_OUT = Code("rows-left-out", "Some rows cannot be used.", "Mend them, as the text says.")
ROWS_IN_DOUBT = Code(
    "rows-in-doubt",
    "The readings of some rows do not agree with each other or with the case.",
    "Read each row's `warnings`.",
)
HEAT_BALANCE = Code(
    "heat-balance",
    "In one row, the fluid's heat differs from the heater's.",
    "Check the flow, the thermocouples and the insulation.",
)
IMPOSSIBLE_VOIDAGE = Code(
    "impossible-voidage",
    "In one row, the voidage cannot be.",
    "Check the units and the stock of solids.",
)
NO_MINIMUM_FLUIDIZATION = Code(
    "no-minimum-fluidization",
    "The pressure drops give no u_mf.",
    "Measure one bed on both sides of the knee.",
)
TEMPERATURE_SPREAD = Code(
    "temperature-spread",
    "The rows span temperatures, and the fit holds at one.",
    "Fit each temperature apart.",
)
NOT_A_FACTOR = Code(
    "not-a-factor", "A column does not have two levels.", "Leave it out, or mend its levels."
)
