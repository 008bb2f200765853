"""The energy equations in each cell: unknowns, coefficients and the scheme."""
