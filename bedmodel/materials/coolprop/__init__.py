"""CoolProp's fluids, sampled into a table over the phase that they have at the inlet."""
