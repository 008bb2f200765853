"""The warnings of the studies."""

from bedmodel.notices import Code

NO_BAND = Code(
    "no-band",
    "Within its known errors the case often boils, freezes or has no solution.",
    "Move the design away from the limit that the text names.",
)
NO_SECOND_OPINION = Code(
    "no-second-opinion",
    "By another wall correlation the case has no solution.",
    "Move the design away from the limit that the text names.",
)
TUBE_REFILLED = Code(
    "tube-refilled",
    "No stock of solids is given, so each velocity gets the charge that just fills the tube.",
    "Give `bed.static_height` or `bed.mass` to follow one charge.",
)
NO_PEAK = Code(
    "no-peak",
    "The wall coefficient is highest at an end of the range of velocities.",
    "Choose the velocity by other needs.",
)
POINTS_FAILED = Code(
    "points-failed",
    "Some points of a curve or a sweep have no result.",
    "Read each point's `error`.",
)
POINTS_WARNED = Code(
    "points-warned",
    "Some cases of a sweep have warnings.",
    "Read each row's `warnings` and `warning_codes`.",
)
UNHEATED_ONSET = Code(
    "unheated-onset",
    "The onset of packing is that of the unheated bed.",
    "Pass less heat, so that the heated bed has a solution.",
)
MEASURED_FLUX_UNUSED = Code(
    "measured-flux-unused",
    "A measured maximum flux does not move the heights.",
    "Give `bed.terminal_velocity`.",
)
