"""A program as a file that any solver reads."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

import highspy

from catalog_design.model import Fault, InputError
from catalog_design.solvers.highs import load_program
from catalog_design.solvers.program import Program


def write_program(
    program: Program, path: str | Path, names: Mapping[int, str] | None = None
) -> None:
    """In LP or MPS format, by the suffix. A failed write leaves an earlier file whole.

    `names` are for the variables that a reader will look for: letters, digits and underscores.
    """
    path = Path(path)
    if path.suffix.lower() not in (".lp", ".mps"):
        raise InputError([Fault(f"cannot write '{path}': the name must end in .lp or .mps")])
    highs = load_program(program)
    for column in range(len(program.cost)):
        highs.passColName(column, (names or {}).get(column, f"x{column}"))
    try:
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, f"program{path.suffix.lower()}")
            if highs.writeModel(str(draft)) == highspy.HighsStatus.kError:
                raise OSError(0, "HiGHS could not write the file")
            draft.replace(path)
    except OSError as error:
        raise InputError([Fault(f"cannot write '{path}': {error.strerror}")]) from error
