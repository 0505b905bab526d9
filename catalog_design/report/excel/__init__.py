"""The report as a workbook. `book` puts its sheets together."""
