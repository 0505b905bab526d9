"""The public interface, which the package exports from its top."""

from catalog_design.api.loading import Model, load
from catalog_design.api.result import Result
from catalog_design.api.runs import analyze, check, optimize
from catalog_design.model import InputError

__all__ = ["InputError", "Model", "Result", "analyze", "check", "load", "optimize"]
