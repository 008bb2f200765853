"""CoolProp's fluids, sampled into a table over the phase that they have at the inlet."""

from bedmodel.materials.coolprop.building import GAS_DENSITY, coolprop_fluid

__all__ = ["GAS_DENSITY", "coolprop_fluid"]
