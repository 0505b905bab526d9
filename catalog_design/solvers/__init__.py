"""Sparse mathematical programs and the solvers that take them."""
