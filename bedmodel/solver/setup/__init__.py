"""Setting a problem up: its closures, its mesh and its zones."""
