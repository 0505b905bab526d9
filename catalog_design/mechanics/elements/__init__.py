"""One module per kind of element."""
