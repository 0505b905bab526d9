"""The tables of a result. `contents` says which of them it has."""
