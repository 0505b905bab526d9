"""The whole sizing problem as one mixed-integer program, with every M proved from mechanics."""

from catalog_design.search.exact.solve import solve_exactly, write_exact_model

__all__ = ["solve_exactly", "write_exact_model"]
