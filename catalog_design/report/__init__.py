"""A result as people and programs read it: words, JSON, tables, figures and the Excel report."""
