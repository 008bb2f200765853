"""Files that hold results, sweeps and cases, written so that nothing is lost."""
