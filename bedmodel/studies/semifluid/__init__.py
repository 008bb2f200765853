"""The packed section of a semifluidized bed."""
