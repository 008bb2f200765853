"""The case: its schema, its units, and reading it from a file."""
