"""Bars, beams and plate rings, each behind the interface of `family`."""
