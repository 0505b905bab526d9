"""The lightest verified EN steel sections for trusses, frames and plates."""
