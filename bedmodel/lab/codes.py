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
    "In one row, the fluid's heat differs from the heater's or the jacket's.",
    "Check the flow, the thermocouples and the insulation.",
)
HEIGHT_IN_DOUBT = Code(
    "height-in-doubt",
    "In one row, the bed is lower than it is at rest, or higher than it can be.",
    "Check that the column is the bed's height, and the case's stock of solids.",
)
ROW_DISAGREES = Code(
    "row-disagrees",
    "In one row, two columns that state the same thing differ.",
    "Check their units, and the case's bore and stock of solids.",
)
PLATEAU_OFF = Code(
    "plateau-off",
    "The pressure drop levels off far from the bed's weight.",
    "Check the unit, the stock of solids, and whether the taps include the distributor.",
)
WALL_POSITION = Code(
    "wall-position",
    "The mean of several wall thermocouples is taken to stand at one height.",
    "Give their mean position with `--at`, or each one's height in its header.",
)
NO_MINIMUM_FLUIDIZATION = Code(
    "no-minimum-fluidization",
    "The pressure drops give no u_mf.",
    "Measure one bed on both sides of the knee.",
)
SERIES_POOLED = Code(
    "series-pooled",
    "One u_mf is fitted to series of rows whose own differ.",
    "Mark each series' direction, or reduce them apart.",
)
VOIDAGE_UNUSUAL = Code(
    "voidage-unusual",
    "The voidage that fits the pressure drops is not that of a usual packing.",
    "Check the units, the particles' size, the bed's height and the taps.",
)
TEMPERATURE_SPREAD = Code(
    "temperature-spread",
    "The rows span temperatures, and the fit holds at one.",
    "Fit each temperature apart.",
)
NOT_A_FACTOR = Code(
    "not-a-factor", "A column does not have two levels.", "Leave it out, or mend its levels."
)
POINTS_LEFT_OUT = Code(
    "points-left-out",
    "Some measured temperatures lie outside the run's duration or the tube, or are faulty.",
    "Lengthen `transient.duration`, or mend them, as the text says.",
)
TIMES_OF_DAY = Code(
    "times-of-day",
    "The first row's time of day is taken as the start of the run.",
    "If it is not, give the time since the start.",
)
SCHEDULE_DIFFERS = Code(
    "schedule-differs",
    "The logged inlet temperature or flow is not the case's, on which the model runs.",
    "Put the measured one into the case.",
)
OUTLET_MOVES = Code(
    "outlet-moves",
    "The flow is reversed, so the measured outlet is compared with the tube's other end.",
    "If the thermocouple stays at one end, give its height.",
)
DATES_UNCLEAR = Code(
    "dates-unclear",
    "Some dates of a log cannot be read, or may have the day or the month first.",
    "Write them like 2025-03-14.",
)
NO_FOULING = Code(
    "no-fouling",
    "In one row of an exchanger's log, the model gives no fouling or no band.",
    "Check the row's flows and temperatures, and the case.",
)
