"""Reads a model from a workbook, and writes templates and examples."""

from catalog_design.workbook.echo import model_sheets
from catalog_design.workbook.examples import example_names, write_example
from catalog_design.workbook.overrides import Override
from catalog_design.workbook.reader import input_files, read_model
from catalog_design.workbook.template import write_template

__all__ = [
    "Override",
    "example_names",
    "input_files",
    "model_sheets",
    "read_model",
    "write_example",
    "write_template",
]
