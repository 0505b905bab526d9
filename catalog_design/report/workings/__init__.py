"""Checks worked line by line. `governing` says which of them a result has."""
