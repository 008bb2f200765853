"""The local page of `bedmodel explore`. It needs the extra of that name."""
