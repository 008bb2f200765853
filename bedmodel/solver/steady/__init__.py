"""Solving for the steady state."""
