"""Which of PuLP's solvers there are. PuLP is imported only when one is asked for."""

import warnings
from functools import cache

from catalog_design.model import Fault, InputError

CBC = ("PULP_CBC_CMD", "COIN_CMD")
# These take no integers, or nothing but integers, and would solve another program.
_UNSUITABLE = ("CPSAT", "GLOP", "CLARABEL")


@cache
def check_solver(name: str) -> str:
    """PuLP's own spelling of a solver that is installed. `CBC` stands for either of its names."""
    import pulp

    known = [solver for solver in dict.fromkeys(pulp.listSolvers()) if solver not in _UNSUITABLE]
    spellings = CBC if name.strip().upper() == "CBC" else (name.strip().upper(),)
    meant = [solver for solver in known if solver.upper() in spellings]
    if usable := next(filter(_available, meant), None):
        return str(usable)
    problem = "is not installed" if meant else "is not one of PuLP's solvers for mixed integers"
    available = ", ".join(filter(_available, known))
    raise InputError([Fault(f"solver '{name}' {problem}; available are: {available}")])


def _available(name: str) -> bool:
    import pulp

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return bool(pulp.getSolver(name, msg=False).available())
        except Exception:  # Each solver has its own way to fail without a library or a licence.
            return False
