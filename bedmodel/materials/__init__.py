"""Fluids and particles."""
