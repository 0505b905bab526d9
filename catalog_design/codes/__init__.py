"""Design rules as plain functions, each citing its clause."""
