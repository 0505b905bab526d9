"""The box search: proves that no cheaper design passes. docs/bounds.md derives it."""
