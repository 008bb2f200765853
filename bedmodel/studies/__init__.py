"""The questions that people bring. Each study answers one by solving variants of a case."""
