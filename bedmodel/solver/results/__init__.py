"""From a solution to the numbers and fields of a result."""
