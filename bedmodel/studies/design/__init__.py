"""From a duty to a machine: the tube count, the length, the charge and the height."""
