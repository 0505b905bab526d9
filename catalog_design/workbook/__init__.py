"""Reads a model from a workbook, and writes templates, examples and a report's input sheets."""

from catalog_design.workbook.examples import example_names, write_example
from catalog_design.workbook.overrides import Override
from catalog_design.workbook.reader import input_files, read_model
from catalog_design.workbook.template import write_template
from catalog_design.workbook.writer import add_model_sheets

__all__ = [
    "Override",
    "add_model_sheets",
    "example_names",
    "input_files",
    "read_model",
    "write_example",
    "write_template",
]
