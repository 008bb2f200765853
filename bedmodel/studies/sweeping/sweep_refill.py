"""The warning that a sweep over the flow compares different charges of solids."""

from collections.abc import Sequence

from bedmodel.case import keys
from bedmodel.case.schema import Case
from bedmodel.notices import Notice
from bedmodel.studies.codes import TUBE_REFILLED
from bedmodel.studies.sweeping.plan import Plan

_FLOW = ("flow.velocity", "flow.mass_rate", "flow.volume_rate")
#: With a rate given, these keys change the velocity too.
_CROSS_SECTION = ("tube.count", "tube.diameter")
#: Each of these settles how much solid the tube holds.
_STOCK = ("bed.static_height", "bed.mass", "bed.total_mass", "bed.fixed", "bed.circulation")


def refill_warnings(case: Case, plan: Plan, regimes: Sequence[str]) -> list[Notice]:
    """Warn if a bed without a stock was solved at several flows. A failed case has no regime."""
    if any(keys.lookup(case, key) for key in _STOCK):
        return []
    flow_keys = _FLOW if case.flow.velocity else _FLOW + _CROSS_SECTION
    stock_keys = [key for key in plan.values if key.startswith(_STOCK)]
    if not any(key in plan.values for key in flow_keys):
        return []
    flows, seen = set(), set()
    for index, regime in enumerate(regimes):
        row = plan.row(index)
        if regime and all(row[key] in (None, "False") for key in stock_keys):
            flows.add(tuple(row.get(key) for key in flow_keys))
            seen.add(regime)
        # A tube that stays packed, or stays empty, holds the same solids throughout.
        if len(flows) > 1 and seen not in ({"packed"}, {"empty"}):
            text = (
                "the case gives no stock of solids, so the tube is refilled at every velocity and "
                "the cases hold different charges; give bed.static_height or bed.mass to follow one"
            )
            return [TUBE_REFILLED(text)]
    return []
