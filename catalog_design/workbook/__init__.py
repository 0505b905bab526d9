"""The workbook layer."""
