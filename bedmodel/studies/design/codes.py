"""The warnings of a design."""

from bedmodel.notices import Code

WHOLE_TUBES = Code(
    "whole-tubes",
    "No whole number of tubes comes near the velocity or the voidage that was asked for.",
    "Choose another `tube.diameter`.",
)
LONG_TUBES = Code(
    "long-tubes", "The tubes are longer than those that are usually sold.", "Give `--max-length`."
)
SHORT_TUBES = Code(
    "short-tubes",
    "The heated length is only a few bores, where the model's one dimension does not hold.",
    "Use a narrower tube, or a higher `--velocity`.",
)
DILUTE_BED = Code(
    "dilute-bed",
    "At the highest flow the bed is so dilute that its height cannot be trusted.",
    "Use more tubes or heavier particles, or let the solids circulate.",
)
UNHEATED_OVERFLOW = Code(
    "unheated-overflow",
    "While no heat passes, the design flow carries solids out of the tubes.",
    "Start up at a lower flow, or raise the upper end of `--flow-range`.",
)
WEAK_DISTRIBUTOR = Code(
    "weak-distributor",
    "At the lowest flow the distributor takes too little to share it evenly between the tubes.",
    "Size the distributor for the lowest flow.",
)
WEAK_CIRCULATION = Code(
    "weak-circulation",
    "At the lowest flow the liquid is slower than the particles fall, somewhere in the tube.",
    "Raise `--velocity`, or use lighter particles.",
)
TUBE_DROP = Code(
    "tube-drop",
    "The tubes lose more pressure than is usually allowed.",
    "Give `--max-pressure-drop`.",
)
