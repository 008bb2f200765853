"""The warnings of a run."""

from bedmodel.notices import Code

OUT_OF_RANGE = Code(
    "out-of-range",
    "A closure is used outside the range that it was fitted in.",
    "Compare other closures, or fit one to your own measurements.",
)
CLOSURE_MISAPPLIED = Code(
    "closure-misapplied",
    "A closure was made for another phase or another surface.",
    "Choose one that was made for this case, or give a measured value.",
)
CLOSURE_CAVEAT = Code(
    "closure-caveat", "A closure has a known weakness.", "Read it, and compare other closures."
)
FLOW_INDEX = Code(
    "flow-index",
    "The wall model's two fits disagree near a flow index of 1, and it has none above.",
    "Design for the lower of the two values, or measure the coefficient.",
)
RADIAL_RESISTANCE = Code(
    "radial-resistance",
    "`yagi-wakao` leaves out the packing's own resistance, which matters here.",
    "Use `dixon`.",
)
RADIAL_LAG = Code(
    "radial-lag",
    "A transient is too short for the packing's radial profile, which `dixon` takes as built up.",
    "Bound the answer with `yagi-wakao`, or a constant for the film alone.",
)
BUOYANCY = Code(
    "buoyancy",
    "Natural convection matters in a slow, empty tube, and is left out.",
    "Raise the velocity, or treat the coefficient as rough.",
)
HOT_GAS_WALL = Code(
    "hot-gas-wall",
    "A wall much hotter than a gas passes less heat than the closure gives.",
    "Add a margin with `models.wall_factor`.",
)
NOT_BUBBLING = Code(
    "not-bubbling",
    "A gas bed is too dilute for the closures of a bubbling bed.",
    "Lower the velocity, or give a measured coefficient.",
)
CONDUCTIVITY_ASSUMED = Code(
    "conductivity-assumed",
    "The particles' conductivity is not known, and 1 W/(m K) is used.",
    "Give `particles.conductivity`.",
)
FINE_POWDER = Code(
    "fine-powder",
    "The formulas for u_mf are far too low for a fine powder.",
    "Give `bed.minimum_fluidization_velocity`.",
)
SHAPE_UNCERTAIN = Code(
    "shape-uncertain",
    "A height or a loss rests on the estimated u_t of particles that are not spheres.",
    "Give `bed.terminal_velocity`.",
)
FRICTION_CAPPED = Code(
    "friction-capped",
    "Ergun's friction would lift a bed that is taken as packed.",
    "Give a measured u_mf, or use the `ergun` formula for it.",
)
CIRCULATION_UNCHECKED = Code(
    "circulation-unchecked",
    "No measurement has checked the model of a circulating bed.",
    "Design with a margin, down to `plain_tube_coefficient`.",
)
SHELL_LOOSE = Code(
    "shell-loose",
    "The shell is much wider than its bundle, so the stream bypasses the tubes.",
    "Leave out the shell's diameter, or give the outer coefficient.",
)
SHELL_DROP = Code(
    "shell-drop",
    "The shell's stream loses more pressure than is usually allowed.",
    "Widen `wall.jacket.shell.baffle_spacing`.",
)
NOT_BOILING = Code(
    "not-boiling",
    "Part of the tubes is colder than the refrigerant's boiling point under its own head.",
    "Use more and shorter tubes, or lower `wall.jacket.temperature`.",
)
CRITICAL_FLUX = Code(
    "critical-flux",
    "The flux into a refrigerant is near that at which vapour blankets the tubes.",
    "Raise `wall.jacket.temperature`.",
)
WALL_LEFT_OUT = Code(
    "wall-left-out",
    "The outer film is calculated, but the tube's wall has no thickness.",
    "Give the wall's thickness and conductivity.",
)
OVERTURN = Code(
    "overturn",
    "Lighter fluid lies beneath heavier, and the model cannot overturn.",
    "Feed hot fluid from the top, and cold fluid from the bottom.",
)
VACUUM = Code(
    "vacuum", "The pressure falls below 0 above a downward flow's outlet.", "Raise `flow.pressure`."
)
WALL_PHASE_CHANGE = Code(
    "wall-phase-change",
    "A fluid would boil, freeze or condense on the wall, inside the tube or outside it.",
    "Raise the pressure, or make the wall milder.",
)
BEYOND_PROPERTY_DATA = Code(
    "beyond-property-data",
    "A temperature lies outside the fluid's data.",
    "Give the properties over a wider range.",
)
GAS_PRESSURE_LOSS = Code(
    "gas-pressure-loss",
    "A gas loses much of its pressure, but its density does not follow.",
    "Run the case at the mean pressure too.",
)
NEAR_SONIC = Code(
    "near-sonic",
    "A gas flows so fast that it is compressible, which the model leaves out.",
    "Lower the flow, or use more or wider tubes.",
)
SOLIDS_BLOWN_OUT = Code(
    "solids-blown-out",
    "The flow is at or above u_t, so the tube is empty.",
    "Lower the velocity, or add `[bed.circulation]` or a restraint.",
)
BED_OVERFLOWS = Code(
    "bed-overflows",
    "Part of the solids leaves at the top of the tube.",
    "Raise the tube, add a restraint, or use fewer solids.",
)
CUT_BLOWN_OUT = Code(
    "cut-blown-out",
    "A fine cut of the sieve analysis is carried out of the tube.",
    "Screen out the fines, or lower the velocity.",
)
CUT_LIES_STILL = Code(
    "cut-lies-still",
    "A coarse cut of the sieve analysis does not fluidize.",
    "Screen out the coarse particles, or raise the velocity.",
)
OVERFLOWS_IN_TIME = Code(
    "overflows-in-time",
    "A transient keeps the zones of its final state, but on the way the bed would leave the tube.",
    "Start up at a lower flow, or raise the tube.",
)
WALL_BARE = Code(
    "wall-bare",
    "The bed does not reach the top of a jacket's heated wall, which fouls there.",
    "Add solids, or raise the flow.",
)
RESTRAINT_NOT_REACHED = Code(
    "restraint-not-reached",
    "The closure is for a semifluidized column, and the bed is not one.",
    "Raise the flow, or choose another wall closure.",
)
CROSSES_MINIMUM_FLUIDIZATION = Code(
    "crosses-minimum-fluidization",
    "The velocity crosses u_mf along the tube, but the regime stays as at the inlet.",
    "Move the velocity away from u_mf.",
)
CROSSES_TERMINAL_VELOCITY = Code(
    "crosses-terminal-velocity", "The velocity passes u_t along the tube.", "Lower the velocity."
)
NO_EXPANSION = Code(
    "no-expansion",
    "The expansion law gives the static voidage to a fluidized bed.",
    "Choose another law, or give measured velocities.",
)
HEIGHT_UNCERTAIN = Code(
    "height-uncertain",
    "Two expansion laws give very different heights.",
    "Use the better law, or fit one to measured heights.",
)
REVERSE_TRICKLE = Code(
    "reverse-trickle",
    "A reverse flow is so small that it may be a meter's noise, and it moves the outlet.",
    "Write 0 for a rest.",
)
COARSE_GRID = Code("coarse-grid", "The cells smear a thermal front.", "Raise `solver.cells`.")
NO_RESPONSE_TIMES = Code(
    "no-response-times",
    "The outlet of a transient overshoots its final value.",
    "Run a single step to get them.",
)
