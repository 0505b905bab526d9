"""A verdict's numbers in SI units, which tables, figures and worked checks share."""
