"""Measured tables: reading, reducing, comparing and fitting; and the evidence for the model."""
