"""A model as the public interface hands it out."""

from os import PathLike
from pathlib import Path
from typing import TypeAlias

from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.structure import Structure
from catalog_design.workbook import read_model

AnyPath: TypeAlias = str | PathLike[str]


class Model:
    """A workbook that has been read and found stable. `load` makes one."""

    def __init__(self, path: Path, structure: Structure) -> None:
        self._path = path
        self._structure = structure

    @property
    def path(self) -> Path:
        return self._path

    @property
    def title(self) -> str:
        return self._structure.model.settings.title

    @property
    def warnings(self) -> list[str]:
        return list(self._structure.model.warnings)

    def __repr__(self) -> str:
        return f"<Model {str(self._path)!r}>"


def load(path: AnyPath) -> Model:
    """Read a workbook, or a folder of CSV files. Raises InputError with every fault found."""
    source = Path(path).expanduser()
    return Model(source.absolute(), assemble(read_model(source)))


def opened(model: Model | AnyPath) -> tuple[Path, Structure]:
    loaded = model if isinstance(model, Model) else load(model)
    return loaded.path, loaded._structure
