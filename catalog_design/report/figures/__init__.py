"""The figures of a result. `sketches` says which of them it has."""
