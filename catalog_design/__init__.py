"""The lightest verified EN steel sections for trusses, frames and plates.

The names in `__all__` are the public interface. They load on first use, so that importing the
package does not load the numerical stack.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from catalog_design.version import VERSION

if TYPE_CHECKING:
    from catalog_design.api import InputError, Model, Result, analyze, check, load, optimize

__version__ = VERSION
__all__ = ["InputError", "Model", "Result", "analyze", "check", "load", "optimize"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("catalog_design.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
