"""Reading a table of measurements or of case values into SI."""
