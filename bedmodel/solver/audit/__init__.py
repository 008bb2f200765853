"""Judging a solution: what it rests on, and where it is weak."""
