"""Reducing measurements, and ranking and fitting closures on them."""
