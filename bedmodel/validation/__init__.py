"""The evidence for the model: exact solutions and what the papers tabulate."""
