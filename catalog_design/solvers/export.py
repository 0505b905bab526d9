"""A program as a file that any solver reads."""

from collections.abc import Mapping
from pathlib import Path

from catalog_design.drafts import replacing
from catalog_design.model import Fault, InputError
from catalog_design.solvers.program import Program


def write_program(
    program: Program, path: str | Path, names: Mapping[int, str] | None = None
) -> None:
    """In LP or MPS format, by the suffix. A failed write leaves an earlier file whole.

    `names` are for the variables that a reader will look for: letters, digits and underscores.
    PuLP writes the file: CBC overlooks the integers in an LP file that HiGHS has written.
    """
    from catalog_design.solvers.pulp_problem import pulp_problem

    path = Path(path)
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError([Fault(f"cannot write '{path}': the name must end in .lp or .mps")])
    problem, _ = pulp_problem(program, names or {})
    write = problem.writeLP if path.suffix.lower() == ".lp" else problem.writeMPS
    try:
        with replacing(path) as draft:
            write(str(draft))
    except OSError as error:
        raise InputError([Fault(f"cannot write '{path}': {error.strerror}")]) from error
