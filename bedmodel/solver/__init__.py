"""From a case to a result. The energy equations are in `equations/balances.py`."""

from bedmodel.solver.run import solve

__all__ = ["solve"]
